//! Finding the meshes, includes and YAML files that a robot file names, without ROS.

use std::collections::{BTreeSet, VecDeque};
use std::path::{Component, Path, PathBuf};

use crate::input::{Error, MEBIBYTE, Result, Text, did_you_mean};
use crate::platform::{files, reads};

/// How many folders, from the robot file's upwards, are searched by guesswork.
const NEARBY: usize = 3;
/// How many folders are searched under `ROS_PACKAGE_PATH`, and how many files for a pattern.
const MAX_FOLDERS: usize = 20_000;
const MAX_STARS: usize = 8;

/// The file that `filename` means to a robot file in `folder`: a path, a `file://` or a `package://` address.
pub fn find_file(filename: &str, folder: &Path) -> Option<PathBuf> {
    let address = Address::new(filename, folder)?;
    let rest = &address.rest;
    let homes_then_above = address.homes().chain(address.folder.ancestors().map(Path::to_owned));
    for home in homes_then_above {
        if let Some(path) = file_under(&home, rest) {
            return Some(path);
        }
    }
    // The file was moved, or came from another machine: try ever shorter ends of its path.
    let nearby: Vec<_> = address.nearby().flat_map(|near| [near.to_owned(), near.join("meshes")]).collect();
    let parts = rest.split('/').count();
    let mut ends = (parts.saturating_sub(8)..parts).filter_map(|skip| rest.splitn(skip + 1, '/').last());
    ends.find_map(|end| nearby.iter().find_map(|near| file_under(near, end)))
}

/// What a xacro file's include or `load_yaml` names.
pub struct Sources {
    /// In order. Only a pattern has more than one.
    pub paths: Vec<PathBuf>,
    /// Why they may not be the files that were meant.
    pub warning: Option<String>,
}

/// Like [`find_file`], for a file that holds part of the robot. A namesake would give another robot, so none is tried.
pub fn find_source(filename: &str, folder: &Path) -> Option<Sources> {
    Address::new(filename, folder)?.sources(&|home, rest| Ok(file_under(home, rest).into_iter().collect())).ok()?
}

/// Like [`find_source`], for a pattern with `*`, `?` or `[…]`.
pub fn find_matches(pattern: &str, folder: &Path) -> Result<Option<Sources>> {
    Address::new(pattern, folder).map_or(Ok(None), |address| address.sources(&matches_under))
}

/// Help for a file that [`find_source`] did not find.
pub fn why_missing(filename: &str, folder: &Path) -> String {
    let Some(address) = Address::new(filename, folder) else { return "its folder does not exist".to_owned() };
    let Some(mut path) = address.homes().next() else {
        let package = address.package.unwrap_or_default();
        return format!("put the package `{package}` beside this one, or add a folder above it to ROS_PACKAGE_PATH");
    };
    for part in Path::new(&address.rest).components() {
        if !files::exists(&path.join(part)) {
            let missing = part.as_os_str().to_string_lossy();
            let help = did_you_mean(&missing, files::entries(&path).iter().map(|entry| name_of(entry)));
            return format!("`{}` holds no `{missing}`: {help}", path.display());
        }
        path.push(part);
    }
    format!("`{}` is not a file", path.display())
}

/// A file's name, taken apart.
struct Address {
    package: Option<String>,
    /// The path within the package, or else the whole path.
    rest: String,
    /// That of the file that names it.
    folder: PathBuf,
}

impl Address {
    fn new(filename: &str, folder: &Path) -> Option<Self> {
        let folder = files::canonical(if folder.as_os_str().is_empty() { Path::new(".") } else { folder })?;
        let filename = filename.trim().replace('\\', "/");
        let filename = filename.strip_prefix("file://").unwrap_or(&filename);
        Some(match split_package(filename) {
            Some((package, rest)) => Self { package: Some(package.to_owned()), rest: rest.to_owned(), folder },
            None => Self { package: None, rest: filename.to_owned(), folder },
        })
    }

    fn nearby(&self) -> impl Iterator<Item = &Path> {
        self.folder.ancestors().take(NEARBY)
    }

    /// The folders that the path may start from, likeliest first. The slow searches are made only if they are reached.
    fn homes(&self) -> Box<dyn Iterator<Item = PathBuf> + '_> {
        let Some(package) = self.package.as_deref() else { return Box::new([self.folder.clone()].into_iter()) };
        let installed = listed("AMENT_PREFIX_PATH").into_iter().map(|prefix| prefix.join("share"));
        let roots = self.folder.ancestors().map(Path::to_owned).chain(listed("ROS_PACKAGE_PATH")).chain(installed);
        let named = roots.map(move |root| if root.ends_with(package) { root } else { root.join(package) });
        let deep =
            folders_under(listed("ROS_PACKAGE_PATH")).filter(move |it| it.ends_with(package) || declares(it, package));
        let beside = self.nearby().flat_map(|near| [near.to_owned()].into_iter().chain(files::entries(near)));
        let renamed = beside.map(move |it| if declares(&it, package) { it } else { it.join(package) });
        Box::new(named.chain(deep).chain(renamed).filter(|home| files::is_folder(home)))
    }

    fn sources(&self, files_under: &dyn Fn(&Path, &str) -> Result<Vec<PathBuf>>) -> Result<Option<Sources>> {
        for home in self.homes() {
            let paths = files_under(&home, &self.rest)?;
            if !paths.is_empty() {
                return Ok(Some(Sources { paths, warning: None }));
            }
            if self.package.as_deref().is_none_or(|package| declares(&home, package)) {
                return Ok(None);
            }
        }
        let Some(package) = self.package.as_deref() else { return Ok(None) };
        for above in self.folder.ancestors() {
            let paths = files_under(above, &self.rest)?;
            let Some(first) = paths.first() else { continue };
            let declared = first.ancestors().skip(1).find_map(declared_name);
            if declared.as_deref().is_some_and(|declared| declared != package) {
                continue;
            }
            let is_download = declared.is_none() && name_of(above).starts_with(&format!("{package}-"));
            let other = declared.unwrap_or_else(|| name_of(above));
            let warning = (other != package && !is_download).then(|| {
                format!("`{}` is taken from the folder `{other}`, as if that were the package `{package}`", self.rest)
            });
            return Ok(Some(Sources { paths, warning }));
        }
        Ok(None)
    }
}

fn split_package(filename: &str) -> Option<(&str, &str)> {
    if let Some(rest) = filename.strip_prefix("$(find ") {
        return rest.split_once(")/");
    }
    let (package, rest) =
        ["package://", "model://"].iter().find_map(|it| filename.strip_prefix(it))?.split_once('/')?;
    Some((package, rest.trim_start_matches('/')))
}

fn listed(variable: &str) -> Vec<PathBuf> {
    std::env::var_os(variable).map_or(Vec::new(), |list| std::env::split_paths(&list).collect())
}

/// `roots` and the folders under them that may be packages, shallowest first. Each comes once, whatever links to it.
fn folders_under(roots: Vec<PathBuf>) -> impl Iterator<Item = PathBuf> {
    let mut waiting = VecDeque::from(roots);
    let mut seen = BTreeSet::new();
    std::iter::from_fn(move || {
        while let Some(folder) = waiting.pop_front() {
            let holds = |name: &str| files::exists(&folder.join(name));
            let ignored = ["CATKIN_IGNORE", "COLCON_IGNORE", "AMENT_IGNORE"].into_iter().any(holds);
            if ignored || !files::canonical(&folder).is_some_and(|real| seen.insert(real)) {
                continue;
            }
            if !holds("package.xml") {
                let inside = files::entries(&folder).into_iter();
                let room = MAX_FOLDERS.saturating_sub(seen.len() + waiting.len());
                waiting.extend(inside.filter(|it| files::is_folder(it) && !name_of(it).starts_with('.')).take(room));
            }
            return Some(folder);
        }
        None
    })
}

/// The name in a folder's `package.xml`.
fn declared_name(folder: &Path) -> Option<String> {
    let manifest = reads::unrecorded(|| Text::read(&folder.join("package.xml"), MEBIBYTE)).ok()?;
    let (_, after) = manifest.content.split_once("<name>")?;
    Some(after.split_once("</name>")?.0.trim().to_owned())
}

fn declares(folder: &Path, package: &str) -> bool {
    declared_name(folder).is_some_and(|name| name == package)
}

fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn file_under(folder: &Path, rest: &str) -> Option<PathBuf> {
    let decoded = percent_encoding::percent_decode_str(rest).decode_utf8_lossy();
    in_any_case(folder, Path::new(rest)).or_else(|| in_any_case(folder, Path::new(&*decoded)))
}

/// The files that a pattern matches, as Python's `glob` finds them and ROS sorts them.
fn matches_under(folder: &Path, pattern: &str) -> Result<Vec<PathBuf>> {
    let options = glob::MatchOptions { require_literal_leading_dot: true, ..glob::MatchOptions::new() };
    let mut paths = vec![folder.to_owned()];
    let mut looked_at = 0;
    for part in Path::new(pattern).components() {
        let written = part.as_os_str().to_string_lossy();
        if written.matches('*').count() > MAX_STARS {
            return Err(Error::new(format!("a name in `{pattern:.200}` has more than the limit of {MAX_STARS} stars")));
        }
        let wildcard =
            glob::Pattern::new(&written.replace("**", "*")).ok().filter(|_| written.contains(['*', '?', '[']));
        let mut inside = Vec::new();
        for path in paths {
            match &wildcard {
                Some(wildcard) if !files::exists(&path.join(part)) => {
                    let entries = files::entries(&path);
                    looked_at += entries.len();
                    inside.extend(entries.into_iter().filter(|it| wildcard.matches_with(&name_of(it), options)));
                }
                _ => inside.extend(Some(path.join(part)).filter(|it| files::exists(it))),
            }
            looked_at += 1;
            if looked_at > MAX_FOLDERS {
                return Err(Error::new(format!(
                    "`{pattern:.200}` looks at more than the limit of {MAX_FOLDERS} files"
                )));
            }
        }
        paths = inside;
    }
    paths.retain(|path| files::is_file(path));
    paths.sort_by(|a, b| a.as_os_str().cmp(b.as_os_str()));
    Ok(paths)
}

/// `rest` under `folder`, as Windows and macOS would find it.
fn in_any_case(folder: &Path, rest: &Path) -> Option<PathBuf> {
    let mut path = folder.to_owned();
    for part in rest.components() {
        path.push(part);
        if matches!(part, Component::Normal(_)) && !files::exists(&path) {
            let wanted = name_of(&path).to_lowercase();
            path = files::entries(path.parent()?).into_iter().find(|entry| name_of(entry).to_lowercase() == wanted)?;
        }
    }
    files::is_file(&path).then_some(path)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mesh_is_found_however_its_address_is_written() {
        let temporary = tempfile::tempdir().unwrap();
        let root = temporary.path().canonicalize().unwrap();
        let (own, other, renamed) = ("arm-main/meshes/Bäse 1.STL", "hand/meshes/Bäse 1.STL", "v2/meshes/Bäse 1.STL");
        for file in [own, other, renamed, "arm-main/urdf/arm.urdf", "v2/package.xml"] {
            std::fs::create_dir_all(root.join(file).parent().unwrap()).unwrap();
            std::fs::write(root.join(file), "<name>camera</name>").unwrap();
        }
        let find = |filename: &str| find_file(filename, &root.join("arm-main/urdf"))?.canonicalize().ok();
        for (filename, file) in [
            ("../meshes/Bäse 1.STL", own),
            ("meshes\\bäse 1.stl", own),
            ("package://arm/meshes/B%C3%A4se%201.STL", own),
            ("package://repository/robots/arm/meshes/Bäse 1.STL", own),
            ("C:\\Users\\me\\Bäse 1.STL", own),
            ("file:///home/someone/arm/meshes/Bäse 1.STL", own),
            ("package://hand/meshes/Bäse 1.STL", other),
            ("$(find hand)/meshes/Bäse 1.STL", other),
            (&format!("file://{}", root.join(other).display()), other),
            ("package://camera/meshes/Bäse 1.STL", renamed),
        ] {
            assert_eq!(find(filename), Some(root.join(file)), "{filename}");
        }
        assert_eq!(find("package://arm/meshes/gone.stl"), None);
    }

    /// A folder of files that each declare the package `arm`.
    fn tree(paths: &[&str]) -> tempfile::TempDir {
        let root = tempfile::tempdir().unwrap();
        for path in paths.iter().map(|path| root.path().join(path)) {
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, "<name>arm</name>").unwrap();
        }
        root
    }

    #[test]
    fn a_source_is_never_replaced_by_its_namesake_in_silence() {
        let root = tree(&["v2/package.xml", "v2/size.yaml", "v2/urdf/arm.xacro", "above.yaml"]);
        let folder = root.path().join("v2/urdf");
        assert_eq!(find_source("package://arm/size.yaml", &folder).unwrap().warning, None);
        for missing in ["package://arm/config/size.yaml", "package://arm/above.yaml", "size.yaml", "/gone/arm.xacro"] {
            assert!(find_source(missing, &folder).is_none() && find_file(missing, &folder).is_some(), "{missing}");
        }
        assert!(find_source("package://hand/size.yaml", &folder).is_none(), "that one is the package `arm`'s");
        let warning = find_source("package://hand/above.yaml", &folder).unwrap().warning.unwrap();
        assert!(warning.contains("`hand`"), "{warning}");
        assert!(why_missing("package://arm/urfd/arm.xacro", &folder).contains("did you mean `urdf`"));
        assert!(why_missing("package://hand/hand.xacro", &folder).contains("ROS_PACKAGE_PATH"));
    }

    #[test]
    #[cfg(unix)]
    fn packages_are_found_at_any_depth_in_spite_of_looping_links() {
        let root = tree(&["a/b/c/d/e/package.xml", "old/COLCON_IGNORE", "old/e/package.xml", ".git/package.xml"]);
        std::os::unix::fs::symlink(root.path(), root.path().join("a/b/loop")).unwrap();
        let folders: Vec<_> = folders_under(vec![root.path().to_owned()]).collect();
        assert_eq!(folders.len(), 6);
        assert_eq!(folders.iter().position(|folder| declares(folder, "arm")), Some(5));
    }
}
