//! A LeRobot data set's folder, in format v2.1 or v3.0. Its videos are never opened.
//!
//! `meta/info.json` describes the columns. The episodes are listed in `meta/episodes.jsonl`, with a Parquet file each
//! (v2.1), or in `meta/episodes/*/*.parquet`, with many to a file (v3.0).

use std::ops::Range;
use std::path::{Component, Path, PathBuf};

use serde::Deserialize;
use serde_json::Value;

use crate::input::{Error, MEBIBYTE, Parquet, Result, Text};
use crate::platform::files;

pub const ACTION: &str = "action";
pub const STATE: &str = "observation.state";
pub const ENVIRONMENT: &str = "observation.environment_state";
pub const INFO: &str = "meta/info.json";
/// `export` leaves this beside it, to say that the angles are in degrees.
pub const OURS: &str = "meta/armlab.json";
const LARGEST_TEXT: u64 = 256 * MEBIBYTE;

/// What LeRobot calls a robot of this name. It has one name for the SO-100 and the SO-101, and merges only data sets of the
/// same name.
pub fn robot_type(name: &str) -> &str {
    let plain = name.to_lowercase().replace(['_', '-'], "");
    if ["so100", "so101", "soarm10"].iter().any(|start| plain.starts_with(start)) { "so_follower" } else { name }
}

pub struct DataSet {
    folder: PathBuf,
    pub info: Info,
    pub episodes: Vec<Episode>,
    /// What each entry of an action and of a state is called.
    pub action_names: Vec<String>,
    pub state_names: Vec<String>,
    /// What is wrong with the list of episodes. Those that it does have can still be read.
    pub faults: Vec<Error>,
    /// The data file that was last read.
    open: Option<(PathBuf, Result<Data>)>,
}

struct Data {
    columns: Parquet,
    /// The episode of each row.
    labels: Vec<f64>,
}

#[derive(Deserialize)]
pub struct Info {
    pub codebase_version: String,
    pub robot_type: Option<String>,
    pub fps: f64,
    total_episodes: usize,
    pub total_frames: usize,
    data_path: String,
    chunks_size: Option<usize>,
    features: Value,
}

#[derive(Clone, Deserialize)]
pub struct Episode {
    #[serde(rename = "episode_index")]
    pub index: usize,
    pub length: usize,
    #[serde(skip)]
    file: PathBuf,
}

/// One episode as it was written, with a list for each entry of the action and of the state.
pub struct Frames {
    pub t: Vec<f64>,
    pub action: Vec<Vec<f64>>,
    pub state: Vec<Vec<f64>>,
}

impl DataSet {
    /// Whether `path` is a folder with some of a data set's parts.
    pub fn is_at(path: &Path) -> bool {
        files::is_file(&path.join(INFO)) || ["meta", "data"].iter().all(|part| files::is_folder(&path.join(part)))
    }

    pub fn open(folder: &Path) -> Result<Self> {
        let text = Text::read(&folder.join(INFO), LARGEST_TEXT)?;
        let refuse = |what: String| Error::new(what).at(&text.name);
        let info: Info = serde_json::from_str(&text.content)
            .map_err(|cause| refuse(format!("this is no description of a LeRobot data set: {cause}")))?;
        if !(0.1..=1e4).contains(&info.fps) {
            return Err(refuse(format!("`fps` cannot be {}", info.fps)));
        }
        let mut faults = Vec::new();
        let (list, episodes) = match info.codebase_version.as_str() {
            "v2.0" | "v2.1" => episodes_of_v2(folder, &info, &mut faults)?,
            "v3.0" => episodes_of_v3(folder, &info, &mut faults)?,
            other => return Err(refuse(format!("its format is {other}, but armlab reads v2.1 and v3.0"))),
        };
        let frames = episodes.iter().fold(0, |sum: usize, episode| sum.saturating_add(episode.length));
        if (episodes.len(), frames) != (info.total_episodes, info.total_frames) {
            let told = format!("{} episodes and {} frames", info.total_episodes, info.total_frames);
            let listed = format!("`{}` lists {} and {frames}", list.display(), episodes.len());
            faults.push(refuse(format!("the data set is to have {told}, but {listed}")));
        }
        if episodes.is_empty() && !faults.is_empty() {
            return Err(faults.swap_remove(0));
        }
        let action_names = entry_names(&info.features, ACTION).map_err(refuse)?;
        let state_names = entry_names(&info.features, STATE).map_err(refuse)?;
        Ok(Self { folder: folder.to_owned(), info, episodes, action_names, state_names, faults, open: None })
    }

    /// Whether `export` wrote it.
    pub fn is_ours(&self) -> bool {
        files::is_file(&self.folder.join(OURS))
    }

    pub fn indices(&self) -> Vec<usize> {
        self.episodes.iter().map(|episode| episode.index).collect()
    }

    /// What each entry of a feature is called.
    pub fn entry_names(&self, feature: &str) -> Result<Vec<String>> {
        entry_names(&self.info.features, feature).map_err(|what| Error::new(what).at(self.folder.join(INFO).display()))
    }

    /// The names of a feature's entries, and a list for each through one episode.
    pub fn feature(&mut self, episode: usize, name: &str) -> Result<(Vec<String>, Vec<Vec<f64>>)> {
        let names = self.entry_names(name)?;
        let (data, rows, _) = self.rows(episode)?;
        let all = data.numbers(name, rows, names.len())?;
        let lists =
            (0..names.len()).map(|entry| all.iter().skip(entry).step_by(names.len()).copied().collect()).collect();
        Ok((names, lists))
    }

    /// The table that holds an episode, its rows there, and the table's file.
    fn rows(&mut self, index: usize) -> Result<(&Parquet, Range<usize>, PathBuf)> {
        let missing = || Error::new(format!("there is no episode {index}")).at(self.folder.display());
        let Episode { length, file, .. } =
            self.episodes.iter().find(|it| it.index == index).ok_or_else(missing)?.clone();
        self.open.take_if(|(path, _)| *path != file);
        let (_, open) = self.open.get_or_insert_with(|| (file.clone(), Data::read(&file)));
        let Data { columns: data, labels } = open.as_ref().map_err(Error::clone)?;
        let refuse = |what: String| Error::new(format!("episode {index} {what}")).at(file.display());
        let first = labels.iter().position(|&label| label == index as f64).unwrap_or(0);
        let found = labels[first..].iter().take_while(|&&label| label == index as f64).count();
        if found != length {
            return Err(refuse(format!("has {found} frames here, but {length} in the list of episodes")));
        }
        if length == 0 {
            return Err(refuse("has no frames".into()));
        }
        Ok((data, first..first + length, file))
    }

    pub fn frames(&mut self, index: usize) -> Result<Frames> {
        let (data, rows, file) = self.rows(index)?;
        let mut t = data.numbers("timestamp", rows, 1)?;
        if let Some(frame) = (1..t.len()).find(|&frame| t[frame] <= t[frame - 1]) {
            let cause = format!("episode {index} has a time stamp that does not rise, at frame {frame}");
            return Err(Error::new(cause).at(file.display()));
        }
        // A stamp is the frame's number over the rate, rounded to single precision.
        for (frame, t) in t.iter_mut().enumerate() {
            let exact = frame as f64 / self.info.fps;
            if (*t - exact).abs() <= 1e-6 * exact {
                *t = exact;
            }
        }
        Ok(Frames { t, action: self.feature(index, ACTION)?.1, state: self.feature(index, STATE)?.1 })
    }
}

impl Data {
    fn read(file: &Path) -> Result<Self> {
        let columns = Parquet::read(file)?;
        Ok(Self { labels: columns.numbers("episode_index", 0..columns.rows(), 1)?, columns })
    }
}

/// Names are a list, or a list under one key such as `motors`. With none, entries go by number, from 1.
fn entry_names(features: &Value, feature: &str) -> std::result::Result<Vec<String>, String> {
    let width = match features[feature]["shape"].as_array().map(Vec::as_slice) {
        Some([width]) => width.as_u64().filter(|width| (1..=10_000).contains(width)),
        _ => None,
    };
    let width = width.ok_or_else(|| format!("the data set has no `{feature}` that is a list of numbers"))? as usize;
    let names = &features[feature]["names"];
    let names = names.as_object().and_then(|keyed| keyed.values().next()).unwrap_or(names);
    match serde_json::from_value::<Vec<String>>(names.clone()) {
        Ok(names) if names.len() == width => Ok(names),
        Ok(names) if names.len() > 1 => Err(format!("`{feature}` has {width} numbers, but {} names", names.len())),
        _ => Ok((1..=width).map(|number| number.to_string()).collect()),
    }
}

/// Also gives where they are listed.
fn episodes_of_v2(folder: &Path, info: &Info, faults: &mut Vec<Error>) -> Result<(PathBuf, Vec<Episode>)> {
    let list = folder.join("meta/episodes.jsonl");
    let text = Text::read(&list, LARGEST_TEXT)?;
    let mut episodes = Vec::new();
    for (line, json) in (1..).zip(text.content.lines()).filter(|(_, json)| !json.trim().is_empty()) {
        let mut episode: Episode = match serde_json::from_str(json) {
            Ok(episode) => episode,
            Err(cause) => {
                faults.push(Error::new(format!("this is no episode: {cause}")).at(format!("{}:{line}", text.name)));
                continue;
            }
        };
        let chunk = episode.index / info.chunks_size.unwrap_or(1000).max(1);
        episode.file = data_file(folder, info, [("episode_chunk", chunk), ("episode_index", episode.index)])?;
        episodes.push(episode);
    }
    Ok((list, episodes))
}

fn episodes_of_v3(folder: &Path, info: &Info, faults: &mut Vec<Error>) -> Result<(PathBuf, Vec<Episode>)> {
    let list = folder.join("meta/episodes");
    // macOS leaves hidden files of the same ending beside those that it copies.
    let is_hidden = |path: &Path| path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    let mut episodes = Vec::new();
    for path in files::entries(&list).iter().flat_map(|chunk| files::entries(chunk)) {
        if path.extension().is_none_or(|ending| ending != "parquet") || is_hidden(&path) {
            continue;
        }
        match listed_in(&path, folder, info) {
            Ok(listed) => episodes.extend(listed),
            Err(fault) => faults.push(fault),
        }
    }
    Ok((list, episodes))
}

/// The episodes in one file of a v3.0 list.
fn listed_in(path: &Path, folder: &Path, info: &Info) -> Result<Vec<Episode>> {
    let table = Parquet::read(path)?;
    let column = |name: &str| table.numbers(name, 0..table.rows(), 1);
    let (index, length) = (column("episode_index")?, column("length")?);
    let (chunk, file) = (column("data/chunk_index")?, column("data/file_index")?);
    let mut episodes = Vec::new();
    for row in 0..table.rows() {
        let file = data_file(folder, info, [("chunk_index", chunk[row] as usize), ("file_index", file[row] as usize)])?;
        episodes.push(Episode { index: index[row] as usize, length: length[row] as usize, file });
    }
    Ok(episodes)
}

/// Fills in `data_path`, whose fields are Python's, such as `{file_index:03d}`.
fn data_file(folder: &Path, info: &Info, fields: [(&str, usize); 2]) -> Result<PathBuf> {
    let mut path = info.data_path.clone();
    for (name, value) in fields {
        path = path.replace(&format!("{{{name}}}"), &value.to_string());
        for digits in 1..10 {
            path = path.replace(&format!("{{{name}:0{digits}d}}"), &format!("{value:0digits$}"));
        }
    }
    let is_inside = Path::new(&path).components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir));
    if path.contains('{') || !is_inside {
        let error = Error::new(format!("`data_path` names no file inside the data set: {}", info.data_path));
        return Err(error.at(folder.join(INFO).display()));
    }
    Ok(folder.join(path))
}
