//! Choosing what to open among the files and folders that the user has given.

use std::path::{Path, PathBuf};

use crate::formats;
use crate::formats::lerobot::DataSet;
use crate::input::{Error, Result};
use crate::platform::files;
use crate::robot::Robot;
use crate::scene::{Scene, template, twin};

/// The most files and folders that are looked at, and that are tried.
const MOST_SEEN: usize = 20_000;
const MOST_TRIED: usize = 40;

/// A scene if there is one, or else a replay of a LeRobot data set, or else a new scene for the robot with the most
/// links. Where that was a choice, it also gives a note that says so.
pub fn scene_among(given: &[PathBuf]) -> Result<(Scene, Option<String>)> {
    if let [path] = given
        && !files::is_folder(path)
    {
        return Ok((scene_for(path)?, None));
    }
    let seen = walk(given);
    let candidates = candidates(&seen);
    let mut ranked = Vec::new();
    for path in candidates.iter().take(MOST_TRIED) {
        if formats::is_robot_file(path) {
            ranked.extend(Robot::load_without_shapes(path).ok().map(|robot| (robot.links.len(), path)));
        } else if Scene::load(path).is_ok_and(|scene| scene.keys(Some(0)).contains_key("robot")) {
            ranked.push((usize::MAX, path));
        }
    }
    // A browser gives a folder as the files in it.
    let data_set = seen
        .iter()
        .flat_map(|path| path.ancestors().take(if given.len() > 1 { 3 } else { 1 }))
        .find(|path| DataSet::is_at(path));
    if let Some(folder) = data_set.filter(|_| ranked.iter().all(|(rank, _)| *rank < usize::MAX)) {
        return Ok((twin::of_data_set(folder)?, None));
    }
    // With none that loads, the likeliest one's error is the most use.
    let best = ranked.iter().rev().max_by_key(|(rank, _)| *rank).map(|(_, path)| *path).or(candidates.first());
    let best = best.ok_or_else(|| {
        Error::new("there is no scene or robot among these files")
            .help("a scene ends in .toml, and a robot in .urdf, .xacro or .xml; a LeRobot folder has meta/info.json")
    })?;
    let note = (ranked.len() > 1).then(|| {
        format!("Opened {}, of {} scenes and robots. For another, open that file alone.", best.display(), ranked.len())
    });
    Ok((scene_for(best)?, note))
}

/// The scene in a file or, for a robot's file, a new scene for that robot.
fn scene_for(path: &Path) -> Result<Scene> {
    if formats::is_robot_file(path) { Scene::parse(&template::fresh(path, Path::new(""))?) } else { Scene::load(path) }
}

/// What was given, and all that is inside it, the shallowest first.
fn walk(given: &[PathBuf]) -> Vec<PathBuf> {
    let mut seen = given.to_vec();
    let mut next = 0;
    while next < seen.len() && seen.len() < MOST_SEEN {
        seen.extend(files::entries(&seen[next]));
        next += 1;
    }
    seen
}

/// The files that could be scenes or robots, the likeliest first.
fn candidates(seen: &[PathBuf]) -> Vec<PathBuf> {
    let is_hidden = |path: &Path| path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    let mut candidates = Vec::new();
    for ending in ["toml", "urdf", "xacro", "xml"] {
        let has_ending = |path: &&PathBuf| path.extension().is_some_and(|it| it.eq_ignore_ascii_case(ending));
        candidates.extend(seen.iter().filter(has_ending).filter(|path| !is_hidden(path)).cloned());
    }
    candidates
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::output::write_whole;

    #[test]
    fn a_lerobot_folder_opens_as_a_replay_with_the_real_arm_as_its_ghost() {
        let folder = tempfile::tempdir().unwrap();
        let set = folder.path().join("pick");
        let scene = Scene::parse("duration = 0.2\nworld.engine = 'exact'\nrobot.source = 'so101'").unwrap();
        let export =
            crate::experiment::export::Export { episodes: Some(2), task: "stand".into(), ..Default::default() };
        crate::platform::complete(export.write(&scene, &set, &Default::default())).unwrap();
        for given in [vec![set.clone()], vec![folder.path().to_owned()], walk(std::slice::from_ref(&set)).split_off(3)]
        {
            let setup = scene_among(&given).unwrap().0.setups().unwrap().remove(0);
            assert!(setup.ghost && setup.work.measured().is_some() && setup.servos.len() == 6);
        }
    }

    #[test]
    fn a_folder_opens_its_scene_or_else_its_largest_robot_and_says_when_it_chose() {
        let folder = tempfile::tempdir().unwrap();
        let put = |name: &str, text: &str| write_whole(&folder.path().join(name), text).unwrap();
        let opened = || {
            scene_among(&[folder.path().to_owned()])
                .map(|(scene, note)| (scene.setups().unwrap()[0].model.robot.dof(), note))
        };
        put("mesh.stl", "");
        assert!(opened().unwrap_err().to_string().contains("no scene or robot"));
        put("package.xml", "<package/>");
        put("urdf/two.urdf", &formats::urdf_text("rr").unwrap().0.content);
        assert_eq!(opened().unwrap(), (2, None));
        put("urdf/three.urdf", &formats::urdf_text("rrr").unwrap().0.content);
        assert!(matches!(opened(), Ok((3, Some(note))) if note.contains("three.urdf")));
        put("pyproject.toml", "[project]");
        put("lesson.toml", "robot.source = 'pendulum'");
        assert_eq!(opened().unwrap().0, 1);
    }
}
