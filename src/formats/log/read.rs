//! Reading the episodes of a log from a table.

use std::ops::Range;
use std::path::Path;

use super::columns::Columns;
use super::episode::{Log, the_sound_ones};
use super::format::{Episodes, Format, no_such_episode};
use super::{checks, data_set};
use crate::formats::lerobot::DataSet;
use crate::input::{Error, Result, Table};
use crate::output::short_number;
use crate::robot::Robot;

/// The sound episodes of a CSV file or of a LeRobot folder. There is at least one.
pub fn read_logs(path: &Path, robot: &Robot, format: &Format, episodes: Episodes) -> Result<Vec<Log>> {
    if DataSet::is_at(path) {
        return data_set::read(path, robot, format, episodes);
    }
    let (name, mut warnings) = (path.display().to_string(), Vec::new());
    let mut logs = Table::read(path, &mut warnings, |table| from_table(table, &name, robot, format, episodes))?;
    logs[0].warnings.append(&mut warnings);
    Ok(logs)
}

pub fn from_table(table: &Table, name: &str, robot: &Robot, format: &Format, episodes: Episodes) -> Result<Vec<Log>> {
    let whole = Columns::new(table, name, robot, format).read()?;
    let labels = ["episode", "episode_index"].iter().find_map(|name| table.numbers(table.column(name).ok()?).ok());
    let ranges = split(&whole.t, labels.as_deref().filter(|_| !matches!(episodes, Episodes::First)));
    let all: Vec<usize> = (0..ranges.len()).collect();
    let (chosen, count) = match episodes {
        Episodes::Spread(_) => (&all[..], all.len()),
        Episodes::First => (&all[..], 1),
        Episodes::These(chosen) => (chosen, chosen.len()),
    };
    if let Some(&unknown) = chosen.iter().find(|&&episode| episode >= all.len()) {
        return Err(no_such_episode(unknown, name, &all));
    }
    let read = |&episode: &usize| {
        let log = checked(&whole, ranges[episode].clone(), robot, |row| table.line(row));
        (
            format!("{name}, episode {episode}"),
            log.map(|log| Log { episode: (all.len() > 1).then_some(episode), ..log }),
        )
    };
    let mut warnings = Vec::new();
    let mut logs = the_sound_ones(chosen.iter().map(read), count, &mut warnings)?;
    logs[0].warnings.append(&mut warnings);
    Ok(logs)
}

/// The rows of each episode. One begins where the label changes, or where time starts again.
fn split(t: &[f64], labels: Option<&[f64]>) -> Vec<Range<usize>> {
    let mut episodes = Vec::new();
    let mut first = 0;
    for row in 1..t.len() {
        // One stamp out of order is a fault, and no new start.
        let stays_back = t.get(row + 1).is_some_and(|&next| t[row] <= next && next < t[row - 1]);
        let starts_again = stays_back && t[row] < t[first] + 0.1 * (t[row - 1] - t[first]);
        if starts_again || labels.is_some_and(|labels| labels[row] != labels[row - 1]) {
            episodes.push(first..row);
            first = row;
        }
    }
    episodes.push(first..t.len());
    episodes
}

/// One episode of a `whole` file. `line` gives a row's line in it.
fn checked(whole: &Log, rows: Range<usize>, robot: &Robot, line: impl Fn(usize) -> usize) -> Result<Log> {
    let mut log = Log { name: whole.name.clone(), held: whole.held, units: whole.units.clone(), ..Log::default() };
    let rows = rows_in_order(&mut log, &whole.t, rows, &line)?;
    let pick = |all: &Vec<f64>| rows.iter().map(|&row| all[row]).collect();
    let pick_each = |joints: &Vec<Vec<f64>>| joints.iter().map(pick).collect();
    log.t = pick(&whole.t);
    log.q = pick_each(&whole.q);
    log.v = whole.v.as_ref().map(pick_each);
    log.tau = pick_each(&whole.tau);
    log.goal = whole.goal.as_ref().map(pick_each);

    let line = |row: usize| line(rows[row]);
    if let [first, more @ ..] = &log.jumps()[..] {
        let seconds = short_number(log.t[*first] - log.t[first - 1]);
        let others = if more.is_empty() { String::new() } else { format!(", and {} more after it", more.len()) };
        let so = match &log.goal {
            _ if !log.tau.is_empty() => "nothing is fitted across a gap",
            Some(_) => "a servo keeps its last goal meanwhile",
            None => "it is crossed in a straight line",
        };
        log.warn(line(*first), &format!("a gap of {seconds} s in time{others}; {so}"));
    }
    checks::check(&mut log, robot, |row| format!("{}:{}", whole.name, line(row)))?;
    Ok(log)
}

/// The rows that move time on. A logger that polls faster than its source repeats some.
fn rows_in_order(log: &mut Log, t: &[f64], rows: Range<usize>, line: impl Fn(usize) -> usize) -> Result<Vec<usize>> {
    let place = |row| format!("{}:{}", log.name, line(row));
    if let Some(row) = rows.clone().skip(1).find(|&row| t[row] < t[row - 1]) {
        return Err(Error::new(format!("time runs backwards, from {} to {}", t[row - 1], t[row]))
            .at(place(row))
            .help("sort the rows by time, or number the runs in a column called `episode`"));
    }
    let (kept, repeats): (Vec<_>, Vec<_>) = rows.clone().partition(|&row| row == rows.start || t[row] > t[row - 1]);
    if repeats.len() > kept.len() {
        return Err(Error::new("time stands still: most rows have the time of the row before")
            .at(place(repeats[0]))
            .help("is this the time column, and has it enough decimals?"));
    }
    if let Some(&first) = repeats.first() {
        log.warn(line(first), &format!("a time stamp repeats; such rows are left out ({})", repeats.len()));
    }
    Ok(kept)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_episode_begins_where_time_starts_again_or_the_label_changes_but_not_at_one_bad_stamp() {
        assert_eq!(split(&[5.0, 6.0, 7.0, 8.0, 5.0, 6.0, 7.0], None), [0..4, 4..7]);
        assert_eq!(split(&[0.0, 1.0, 2.0, 3.0], Some(&[7.0, 7.0, 9.0, 9.0])), [0..2, 2..4]);
        assert_eq!(split(&[0.0, 1.0, 2.0, 0.0, 4.0], None).len(), 1);
    }
}
