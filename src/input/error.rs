//! The one error type: what is wrong, where, and what to do about it.

use std::fmt;

/// Something wrong with what armlab was given. Its `Display` names the cause and, where known, the place and the fix.
#[derive(Clone, Debug, PartialEq)]
pub struct Error {
    message: String,
    place: Option<String>,
    help: Option<String>,
    /// A scene key and a value for it that would mend the fault.
    remedy: Option<Box<(&'static str, f64)>>,
}

/// The result of anything that reads a user's input.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn new(message: impl fmt::Display) -> Self {
        Self { message: message.to_string(), place: None, help: None, remedy: None }
    }

    /// Says where: `file`, `file:line:column` or an option. The first place given is the most exact, and is kept.
    pub(crate) fn at(mut self, place: impl fmt::Display) -> Self {
        self.place.get_or_insert_with(|| place.to_string());
        self
    }

    pub(crate) fn is_placed(&self) -> bool {
        self.place.is_some()
    }

    /// Says what to do.
    pub(crate) fn help(mut self, help: impl fmt::Display) -> Self {
        self.help = Some(help.to_string());
        self
    }

    /// Notes that setting a scene's `key` to `value` would mend the fault, for a program to offer.
    pub(crate) fn mended_by(mut self, key: &'static str, value: f64) -> Self {
        self.remedy = Some(Box::new((key, value)));
        self
    }

    /// The value of `key` that would mend the fault.
    pub(crate) fn remedy(&self, key: &str) -> Option<f64> {
        self.remedy.as_ref().filter(|remedy| remedy.0 == key).map(|remedy| remedy.1)
    }

    /// The cause and the place, for a warning.
    pub(crate) fn in_one_line(&self) -> String {
        self.place.as_ref().map_or_else(|| self.message.clone(), |place| format!("{} ({place})", self.message))
    }

    /// Adds a line to the help.
    pub(crate) fn more_help(mut self, more: impl fmt::Display) -> Self {
        self.help = Some(self.help.map_or_else(|| more.to_string(), |help| format!("{help}\n  = {more}")));
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.message)?;
        if let Some(place) = &self.place {
            write!(f, "\n  ┌─ {place}")?;
        }
        if let Some(help) = &self.help {
            write!(f, "\n  = {help}")?;
        }
        Ok(())
    }
}

impl std::error::Error for Error {}

/// Help for a name that is not among `known`: the nearest if one is near, or else the choices.
pub fn did_you_mean<S: AsRef<str>>(typed: &str, known: impl IntoIterator<Item = S>) -> String {
    const MOST_LISTED: usize = 40;
    let known: Vec<String> = known.into_iter().map(|name| name.as_ref().to_owned()).collect();
    let typed: String = typed.chars().take(200).flat_map(char::to_lowercase).collect();
    let distance = |name: &&String| strsim::damerau_levenshtein(&typed, &name.to_lowercase());
    match known.iter().min_by_key(distance) {
        None => "there are none to choose from".to_owned(),
        Some(nearest) if distance(&nearest) <= typed.len().div_ceil(3) => format!("did you mean `{nearest}`?"),
        Some(_) => {
            let listed: Vec<_> = known.iter().take(MOST_LISTED).map(|name| format!("`{name}`")).collect();
            format!("choose from {}{}", listed.join(", "), if known.len() > MOST_LISTED { ", …" } else { "" })
        }
    }
}
