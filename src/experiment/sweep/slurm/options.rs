//! The user's own options for `sbatch`. Most go to both jobs as they are, but a few would stop the two working together.

use crate::input::{Error, Result};

/// The short options that take no value, after which a word may hold more options: `-Ha0-3` is `-H -a 0-3`.
const FLAGS: &str = "hHOQsvVW";

#[derive(Debug, Default)]
pub struct Options {
    /// For both jobs.
    pub shared: Vec<String>,
    /// How many shards may run at once: the `%N` of `--array`.
    pub at_once: Option<u32>,
    /// `--wait`, which is for the merge alone, as that ends last.
    pub wait: bool,
    /// Whether `--clusters` chooses where the jobs go.
    pub elsewhere: bool,
    pub warnings: Vec<String>,
}

impl Options {
    pub fn new(words: &[String], shards: usize) -> Result<Self> {
        let mut options = Self::default();
        let mut words = words.iter().cloned();
        while let Some(word) = words.next() {
            if word.starts_with("--") {
                options.take_long(word, &mut words, shards)?;
            } else if word.len() > 1 && word.starts_with('-') {
                options.take_short(&word[1..], &mut words, shards)?;
            } else {
                options.shared.push(word);
            }
        }
        Ok(options)
    }

    fn take_long(&mut self, word: String, rest: &mut impl Iterator<Item = String>, shards: usize) -> Result<()> {
        let (name, value) = word.split_once('=').map_or((&*word, None), |(name, value)| (name, Some(value)));
        // `sbatch` takes any start of a name that no other name has.
        let is = |shortest, whole: &str| name.starts_with(shortest) && whole.starts_with(name);
        if is("--ar", "--array") {
            return self.take_array(value.map(str::to_owned).or_else(|| rest.next()), shards);
        }
        self.elsewhere |= is("--cluster", "--clusters");
        if word == "--wait" {
            self.wait = true;
        } else if !is("--qu", "--quiet") {
            // A quiet `sbatch` would not tell the job's number, and armlab prints nothing else of what it says.
            self.shared.push(word);
        }
        Ok(())
    }

    fn take_short(&mut self, letters: &str, rest: &mut impl Iterator<Item = String>, shards: usize) -> Result<()> {
        for (i, letter) in letters.char_indices() {
            let value = &letters[i + letter.len_utf8()..];
            match letter {
                'W' => self.wait = true,
                'Q' => {}
                _ if FLAGS.contains(letter) => self.shared.push(format!("-{letter}")),
                'a' if value.is_empty() => return self.take_array(rest.next(), shards),
                'a' => return self.take_array(Some(value.to_owned()), shards),
                _ => {
                    self.elsewhere |= letter == 'M';
                    self.shared.push(format!("-{letter}{value}"));
                    // The value of -k may be left out, so it is never the next word.
                    if value.is_empty() && letter != 'k' {
                        self.shared.extend(rest.next());
                    }
                    break;
                }
            }
        }
        Ok(())
    }

    fn take_array(&mut self, value: Option<String>, shards: usize) -> Result<()> {
        let bad = |cause| Error::new(cause).at("--array").help("write `--array=%4` to run at most 4 shards at once");
        let value = value.ok_or_else(|| bad("it has no value".to_owned()))?;
        let (tasks, limit) = value.split_once('%').map_or((&*value, None), |(tasks, limit)| (tasks, Some(limit)));
        let number = |limit: &str| limit.parse().map_err(|_| bad(format!("`{limit}` is not a number of tasks")));
        self.at_once = limit.map(number).transpose()?;
        if !tasks.is_empty() && tasks != format!("0-{}", shards - 1) {
            let chosen = format!("the tasks are those of the {shards} shards that have runs to do");
            self.warnings.push(format!("`{tasks}` in --array is not used: {chosen}"));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(line: &str) -> Result<Options> {
        Options::new(&line.split(' ').map(str::to_owned).collect::<Vec<_>>(), 4)
    }

    #[test]
    fn every_spelling_of_array_gives_its_limit_and_reaches_neither_job() {
        for array in ["--array=0-3%2", "--array 0-3%2", "--arr=%2", "--ar %2", "-a 0-3%2", "-a0-3%2", "-Qa%2"] {
            let options = read(&format!("-p short {array} --time=5")).unwrap();
            assert_eq!(options.shared, ["-p", "short", "--time=5"], "{array}");
            assert_eq!((options.at_once, options.warnings.len()), (Some(2), 0), "{array}");
        }
        assert!(read("--array=1,2").unwrap().warnings[0].contains("`1,2`"));
        assert!(read("--array").is_err() && read("-a %x").is_err());
    }

    #[test]
    fn other_options_and_their_values_are_left_alone() {
        let line = "-Jarray -J -a --account=a -A a --wait-all-nodes=1 --qos=q --cluster-constraint=x -k -é -";
        let options = read(line).unwrap();
        assert_eq!(options.shared.join(" "), line);
        assert!(!options.wait && !options.elsewhere);
        let options = read("-HWM other --quiet").unwrap();
        assert_eq!(options.shared, ["-H", "-M", "other"]);
        assert!(options.wait && options.elsewhere);
    }
}
