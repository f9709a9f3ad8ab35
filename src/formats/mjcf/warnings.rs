//! Warnings, gathered so that each cause is one line however many parts of the file it concerns.

use std::collections::BTreeSet;

/// More than these would hide the other warnings.
const MOST_CAUSES: usize = 20;
const MOST_NAMED: usize = 8;

#[derive(Default)]
pub struct Warnings {
    causes: Vec<(&'static str, BTreeSet<String>)>,
    /// Those that are about one thing each.
    single: Vec<String>,
}

impl Warnings {
    pub fn add(&mut self, cause: &'static str, part: impl Into<String>) {
        match self.causes.iter_mut().find(|(known, _)| *known == cause) {
            Some((_, parts)) => _ = parts.insert(part.into()),
            None => self.causes.push((cause, BTreeSet::from([part.into()]))),
        }
    }

    /// For what does not change how the arm moves.
    pub fn unused(&mut self, part: impl Into<String>) {
        self.add("these parts of the file are not used", part);
    }

    pub fn say(&mut self, warning: String) {
        self.single.push(warning);
    }

    pub fn lines(self) -> Vec<String> {
        let mut lines = Vec::new();
        for (cause, parts) in self.causes {
            let named: Vec<&str> = parts.iter().take(MOST_NAMED).map(String::as_str).collect();
            let more = parts.len() - named.len();
            let more = if more > 0 { format!(" and {more} more") } else { String::new() };
            lines.push(format!("{cause}: {}{more}", named.join(", ")));
        }
        let more = self.single.len().saturating_sub(MOST_CAUSES);
        lines.extend(self.single.into_iter().take(MOST_CAUSES));
        lines.extend((more > 0).then(|| format!("there are {more} more warnings")));
        lines
    }
}
