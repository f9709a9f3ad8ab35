//! All that a sweep's runs read: robots and their parts, logs, and whatever else a scene may name.

use std::collections::BTreeMap;

use crate::input::{Error, Result};
use crate::platform::Fingerprint;
use crate::platform::reads::{Read, Source};

#[derive(Default)]
pub struct Inputs {
    contents: BTreeMap<Source, Fingerprint>,
    /// Of a fingerprint for each run. A sum is the same in whatever order threads add to it.
    sum: u64,
}

impl Inputs {
    /// Takes in what one run of the first seed read. It counts by content and order, and never by name or place.
    pub fn add(&mut self, run: usize, read: &[Read]) -> Result<()> {
        let mut of_run = Fingerprint::EMPTY.and((run as u64).to_le_bytes());
        for Read { source, contents } in read {
            let Some(contents) = *contents else { continue };
            self.contents.entry(source.clone()).or_insert(contents);
            of_run = of_run.and(contents.hex());
        }
        self.sum = self.sum.wrapping_add(of_run.0);
        self.verify(read)
    }

    /// Refuses a run that read anything other than what was taken in.
    pub fn verify(&self, read: &[Read]) -> Result<()> {
        for Read { source, contents } in read {
            let known = self.contents.get(source);
            if known == contents.as_ref() {
                continue;
            }
            let name = full_name(source);
            return Err(match known {
                Some(_) => Error::new(format!("`{name}` changed while the sweep was running"))
                    .help("put it back, and the same command carries on; or choose another folder for --out"),
                None => Error::new(format!("only some seeds read `{name}`, so a change in it would go unnoticed"))
                    .help("choose between files with a list of values, and not with a random draw"),
            });
        }
        Ok(())
    }

    pub fn fingerprint(&self) -> Fingerprint {
        Fingerprint(self.sum)
    }

    /// Each one's name, without its folder, and the fingerprint of its contents.
    pub fn listing(&self) -> Vec<(String, String)> {
        let name = |source: &Source| match source {
            Source::File(path) => path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
            Source::Variable(_) => full_name(source),
        };
        self.contents.iter().map(|(source, contents)| (name(source), contents.hex())).collect()
    }
}

fn full_name(source: &Source) -> String {
    match source {
        Source::File(path) => path.display().to_string(),
        Source::Variable(name) => format!("${name}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn file(name: &str, text: &str) -> [Read; 1] {
        [Read { source: Source::File(name.into()), contents: Some(Fingerprint::EMPTY.and(text)) }]
    }

    #[test]
    fn a_run_is_refused_if_a_file_has_changed_or_is_new() {
        let mut inputs = Inputs::default();
        inputs.add(0, &file("log.csv", "1")).unwrap();
        assert!(inputs.verify(&file("log.csv", "1")).is_ok());
        assert!(inputs.verify(&file("log.csv", "2")).unwrap_err().to_string().contains("`log.csv` changed"));
        assert!(inputs.verify(&file("new.csv", "1")).unwrap_err().to_string().contains("some seeds read `new.csv`"));
        assert!(inputs.add(1, &file("log.csv", "2")).is_err());
    }
}
