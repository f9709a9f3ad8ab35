//! The files of a LeRobot v3.0 data set that has no videos.

use serde_json::{Map, Value, json};

use super::layout::{Camera, Feature, Layout};
use super::pictures::Pictures;
use super::statistics;
use crate::formats::lerobot::{INFO, OURS};
use crate::input::Result;
use crate::output::Folder;
use crate::output::parquet::{self, Cells, Column};

const DATA: &str = "data/chunk-000/file-000.parquet";
const EPISODES: &str = "meta/episodes/chunk-000/file-000.parquet";
const TASKS: &str = "meta/tasks.parquet";
const STATS: &str = "meta/stats.json";
pub const FILES: [&str; 6] = [INFO, OURS, DATA, EPISODES, TASKS, STATS];

#[derive(Default)]
pub struct Episode {
    /// For each feature, its frames end to end.
    pub numbers: [Vec<f32>; 3],
    /// For each camera.
    pub pictures: Vec<Pictures>,
}

/// Gives the number of frames. There is at least one episode.
pub fn write(mut folder: Folder, layout: &Layout, fps: u32, task: &str, mut episodes: Vec<Episode>) -> Result<usize> {
    let features = layout.features();
    let mut data = Vec::new();
    let mut ends = Vec::new();
    for (index, episode) in episodes.iter().enumerate() {
        let first = ends.last().copied().unwrap_or(0);
        let frames = (episode.numbers[0].len() / features[0].entries.len()) as i64;
        let mut columns = Vec::new();
        for (Feature { name, entries }, values) in features.iter().zip(&episode.numbers) {
            // LeRobot reads a feature of the shape [1] as a number, and not as a list.
            columns.push(match entries.len() {
                1 => Column::plain(name, Cells::Single(values.clone())),
                width => Column::lists(name, width, Cells::Single(values.clone())),
            });
        }
        let stamps = (0..frames).map(|frame| (frame as f64 / f64::from(fps)) as f32).collect();
        columns.extend([
            Column::plain("timestamp", Cells::Single(stamps)),
            whole("frame_index", 0..frames),
            whole("episode_index", (0..frames).map(|_| index as i64)),
            whole("index", first..first + frames),
            whole("task_index", (0..frames).map(|_| 0)),
        ]);
        data.push(columns);
        ends.push(first + frames);
    }
    let frames = ends.last().copied().unwrap_or(0) as usize;

    let (mut list, mut statistics) = (list(&data, &ends, task), overall_statistics(&data, frames));
    let mut described = descriptions(&data[0], &features);
    for (index, Camera { name, channel }) in layout.cameras.iter().enumerate() {
        let samples = |episode: &Episode| episode.pictures[index].samples.iter().map(|&part| f64::from(part)).collect();
        let each: Vec<Vec<f64>> = episodes.iter().map(samples).collect();
        list.extend(episodes_statistics(name, &each, 3, 3, &ends));
        statistics[name] = summed_up(&each.concat(), 3, frames, |x| json!([[x]]));
        let shape = channel.shape();
        described
            .insert(name.clone(), json!({"dtype": "image", "shape": shape, "names": ["height", "width", "channels"]}));
        for (columns, episode) in data.iter_mut().zip(&mut episodes) {
            columns.push(Column::plain(name, Cells::Images(std::mem::take(&mut episode.pictures[index].files))));
        }
    }

    folder
        .write(OURS, pretty(&json!({"armlab": env!("CARGO_PKG_VERSION"), "unit": "deg", "lerobot": layout.json()})))?;
    folder.write(DATA, parquet::bytes(&data, &[])?)?;
    folder.write(EPISODES, parquet::bytes(&[list], &[])?)?;
    folder.write(TASKS, tasks(task)?)?;
    folder.write(STATS, pretty(&statistics))?;
    // This comes last, as it is what makes the folder a data set.
    let info = json!({
        "codebase_version": "v3.0",
        "robot_type": layout.robot_type,
        "total_episodes": episodes.len(),
        "total_frames": frames,
        "total_tasks": 1,
        "chunks_size": 1000,
        "data_files_size_in_mb": 100,
        "video_files_size_in_mb": 200,
        "fps": fps,
        "splits": {"train": format!("0:{}", episodes.len())},
        "data_path": "data/chunk-{chunk_index:03d}/file-{file_index:03d}.parquet",
        "video_path": null,
        "features": described,
    });
    folder.write(INFO, pretty(&info))?;
    folder.commit()?;
    Ok(frames)
}

fn whole(name: &str, values: impl Iterator<Item = i64>) -> Column {
    Column::plain(name, Cells::Whole(values.collect()))
}

fn numbers(column: &Column) -> Vec<f64> {
    match &column.cells {
        Cells::Whole(cells) => cells.iter().map(|&x| x as f64).collect(),
        Cells::Single(cells) => cells.iter().map(|&x| x.into()).collect(),
        Cells::Double(cells) => cells.clone(),
        Cells::Text(_) | Cells::Images(_) => Vec::new(),
    }
}

fn pretty(value: &Value) -> String {
    format!("{value:#}\n")
}

fn descriptions(columns: &[Column], features: &[Feature]) -> Map<String, Value> {
    let describe = |column: &Column| {
        let dtype = if matches!(column.cells, Cells::Whole(_)) { "int64" } else { "float32" };
        let names = features.iter().find(|feature| feature.name == column.name).map(|feature| &feature.entries);
        (column.name.clone(), json!({"dtype": dtype, "shape": [column.list.unwrap_or(1)], "names": names}))
    };
    columns.iter().map(describe).collect()
}

/// A row for each episode. `ends` has the number of frames up to the end of each.
fn list(data: &[Vec<Column>], ends: &[i64], task: &str) -> Vec<Column> {
    let mut list = vec![
        whole("episode_index", 0..ends.len() as i64),
        Column::lists("tasks", 1, Cells::Text(vec![task.to_owned(); ends.len()])),
        whole("length", lengths(ends)),
        whole("dataset_from_index", starts(ends)),
        whole("dataset_to_index", ends.iter().copied()),
    ];
    for name in ["data/chunk_index", "data/file_index", "meta/episodes/chunk_index", "meta/episodes/file_index"] {
        list.push(whole(name, ends.iter().map(|_| 0)));
    }
    for (i, Column { name, list: width, .. }) in data[0].iter().enumerate() {
        let each: Vec<_> = data.iter().map(|episode| numbers(&episode[i])).collect();
        list.extend(episodes_statistics(name, &each, width.unwrap_or(1), 1, ends));
    }
    list
}

fn starts(ends: &[i64]) -> impl Iterator<Item = i64> {
    [0].into_iter().chain(ends.iter().copied()).take(ends.len())
}

fn lengths(ends: &[i64]) -> impl Iterator<Item = i64> {
    starts(ends).zip(ends).map(|(start, end)| end - start)
}

/// A feature's statistics in each episode, from which LeRobot works out those of any part of the set. `each` has an
/// episode's numbers, which come `width` at a time.
fn episodes_statistics(name: &str, each: &[Vec<f64>], width: usize, depth: i16, ends: &[i64]) -> Vec<Column> {
    let each: Vec<_> = each.iter().map(|numbers| statistics::of(numbers, width)).collect();
    let mut columns = Vec::new();
    for (k, statistic) in statistics::NAMES.iter().enumerate() {
        let cells = Cells::Double(each.iter().flat_map(|episode| episode[k].clone()).collect());
        columns.push(Column::nested(&format!("stats/{name}/{statistic}"), width, depth, cells));
    }
    columns.push(Column::lists(&format!("stats/{name}/count"), 1, Cells::Whole(lengths(ends).collect())));
    columns
}

fn overall_statistics(data: &[Vec<Column>], frames: usize) -> Value {
    let mut features = Map::new();
    for (i, column) in data[0].iter().enumerate() {
        let all: Vec<f64> = data.iter().flat_map(|episode| numbers(&episode[i])).collect();
        features.insert(column.name.clone(), summed_up(&all, column.list.unwrap_or(1), frames, Value::from));
    }
    features.into()
}

/// The statistics of `numbers` that come `width` at a time, with each `shaped` as the feature needs.
fn summed_up(numbers: &[f64], width: usize, frames: usize, shaped: fn(f64) -> Value) -> Value {
    let mut feature = json!({"count": [frames]});
    for (name, values) in statistics::NAMES.into_iter().zip(statistics::of(numbers, width)) {
        feature[name] = values.into_iter().map(shaped).collect();
    }
    feature
}

/// LeRobot reads this with pandas, and looks a task up by its words. So pandas must be told that those are the index.
fn tasks(task: &str) -> Result<Vec<u8>> {
    let described = |name, pandas_type, numpy_type| json!({"name": name, "field_name": name, "pandas_type": pandas_type, "numpy_type": numpy_type, "metadata": null});
    let pandas = json!({
        "index_columns": ["task"],
        "column_indexes": [],
        "columns": [described("task_index", "int64", "int64"), described("task", "unicode", "object")],
        "pandas_version": "2.0.0",
    });
    let columns = vec![whole("task_index", 0..1), Column::plain("task", Cells::Text(vec![task.to_owned()]))];
    parquet::bytes(&[columns], &[("pandas", pandas.to_string())])
}
