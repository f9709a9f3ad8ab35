//! Running armlab, and reading what it writes.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// The program, with no display.
pub fn command() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_armlab"));
    command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
    command
}

pub struct Done {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

/// A scratch folder that commands run in.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Runs a command, which must not panic.
    pub fn armlab(&self, arguments: &[&str]) -> Done {
        let output = command().args(arguments).current_dir(&self.0).output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        assert!(!stderr.contains("panicked"), "{stderr}");
        Done { status: output.status.code().unwrap(), stdout, stderr }
    }

    /// The output of a command that must succeed.
    pub fn ok(&self, arguments: &[&str]) -> String {
        let done = self.armlab(arguments);
        assert_eq!(done.status, 0, "{arguments:?}: {}", done.stderr);
        done.stdout
    }

    /// The JSON output of a command that must succeed.
    pub fn json(&self, arguments: &[&str]) -> Value {
        serde_json::from_str(&self.ok(&[arguments, &["--json"]].concat())).unwrap()
    }

    /// The message of a command that must refuse its input.
    pub fn refusal(&self, arguments: &[&str]) -> String {
        let done = self.armlab(arguments);
        assert_eq!(done.status, 2, "{arguments:?}: {}", done.stderr);
        done.stderr
    }
}

/// The columns of a CSV file, with NaN for a cell that is no number.
pub fn columns(path: &Path) -> HashMap<String, Vec<f64>> {
    let mut reader = csv::Reader::from_path(path).unwrap();
    let names = reader.headers().unwrap().clone();
    let rows: Vec<_> = reader.records().map(Result::unwrap).collect();
    let column = |i: usize| rows.iter().map(|row| row[i].parse().unwrap_or(f64::NAN)).collect();
    names.iter().enumerate().map(|(i, name)| (name.to_owned(), column(i))).collect()
}

/// What `run --out` wrote.
pub struct Run {
    folder: Folder,
    summary: Value,
}

impl Run {
    /// A built-in scene, with `KEY=VALUE` settings.
    pub fn built_in(name: &str, settings: &[&str]) -> Self {
        Self::of(Folder::new(), name, settings)
    }

    /// A scene's text, with `KEY=VALUE` settings.
    pub fn text(scene: &str, settings: &[&str]) -> Self {
        let folder = Folder::new();
        folder.write("scene.toml", scene);
        Self::of(folder, "scene.toml", settings)
    }

    /// The file `scene` in a folder.
    pub fn of(folder: Folder, scene: &str, settings: &[&str]) -> Self {
        let mut arguments = vec!["run", scene, "--out", "out", "--json"];
        arguments.extend(settings.iter().flat_map(|setting| ["--set", setting]));
        let done = folder.armlab(&arguments);
        assert!(done.status < 2, "{}", done.stderr);
        Self { folder, summary: serde_json::from_str(&done.stdout).unwrap() }
    }

    /// A lane's entry in `summary.json`.
    pub fn lane(&self, name: &str) -> &Value {
        self.summary["lanes"].as_array().unwrap().iter().find(|lane| lane["name"] == name).expect(name)
    }

    /// On the scene's challenge.
    pub fn verdict(&self) -> &Value {
        &self.summary["challenge"]["verdict"]
    }

    /// A metric that must apply.
    pub fn metric(&self, lane: &str, metric: &str) -> f64 {
        self.lane(lane)["metrics"][metric].as_f64().unwrap_or_else(|| panic!("lane {lane} has no {metric}"))
    }

    pub fn trace(&self, lane: &str) -> HashMap<String, Vec<f64>> {
        columns(&self.folder.path(&format!("out/{lane}.csv")))
    }
}

#[track_caller]
pub fn assert_near(got: f64, expected: f64, tolerance: f64) {
    assert!((got - expected).abs() <= tolerance, "{got} is not within {tolerance} of {expected}");
}
