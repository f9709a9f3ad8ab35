//! Paths in what armlab writes: from the file that holds them, and in a report with no folders at all.

use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use crate::platform::files;

/// How a file in `folder` names `file`, so that the two can be moved together. Neither need exist yet.
pub fn path_from(folder: &Path, file: &Path) -> String {
    let (Ok(folder), Ok(file)) = (files::absolute(folder.join(".")), files::absolute(file)) else {
        return file.to_string_lossy().into_owned();
    };
    let path = file.strip_prefix(&folder).map(Path::to_owned).unwrap_or_else(|_| {
        // `..` leads out of where a folder really is, whichever link led into it.
        let (folder, file) = (real_folder(&folder), real_file(&file));
        // Folders that share only the root will not be moved together.
        let shared = folder.ancestors().find(|ancestor| file.starts_with(ancestor));
        shared.and_then(Path::parent).and_then(|_| pathdiff::diff_paths(&file, &folder)).unwrap_or(file)
    });
    let path = path.to_string_lossy();
    if Path::new(&*path).is_absolute() { path.into_owned() } else { path.replace(MAIN_SEPARATOR, "/") }
}

fn real_folder(folder: &Path) -> PathBuf {
    files::canonical(folder).unwrap_or_else(|| real_file(folder))
}

fn real_file(file: &Path) -> PathBuf {
    file.parent().zip(file.file_name()).map_or(file.to_owned(), |(folder, name)| real_folder(folder).join(name))
}

/// `text`, with each absolute path in it cut down to its last name. The folders say who made it, and where.
pub fn without_folders(text: &str) -> String {
    let (mut kept, mut rest) = (String::new(), text);
    while let Some(next) = rest.chars().next() {
        let starts_a_word = kept.chars().next_back().is_none_or(is_delimiter) || kept.ends_with("file://");
        match if starts_a_word { length_of_folders(rest) } else { 0 } {
            0 => {
                kept.push(next);
                rest = &rest[next.len_utf8()..];
            }
            length => rest = &rest[length..],
        }
    }
    kept
}

fn is_delimiter(c: char) -> bool {
    c.is_whitespace() || "`'\"“=,([".contains(c)
}

/// Of the absolute path that `text` starts with, if it does. A folder's name may have spaces if it is on this machine.
fn length_of_folders(text: &str) -> usize {
    const LONGEST_PATH: usize = 4096;
    let root = match text.as_bytes() {
        [b'/', next, ..] if *next != b'/' => 1,
        [drive, b':', b'\\' | b'/', ..] if drive.is_ascii_alphabetic() => 3,
        [b'\\', b'\\', ..] => 2,
        _ => return 0,
    };
    let mut length = 0;
    for (at, c) in text.char_indices().skip(root).take(LONGEST_PATH).take_while(|(_, c)| *c != '\n') {
        if matches!(c, '/' | '\\') {
            if text[length..at].contains(is_delimiter) && !files::is_folder(Path::new(&text[..at])) {
                break;
            }
            length = at + 1;
        }
    }
    length
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_folders_of_absolute_paths_are_cut() {
        let top = tempfile::tempdir().unwrap();
        let spaced = top.path().join("Ann O'Neill/my arm");
        std::fs::create_dir_all(&spaced).unwrap();
        let text = format!(
            "`{}`: cannot read /gone/meshes/a.stl, or C:\\Users\\ann\\b.stl",
            spaced.join("a b.urdf").display()
        );
        assert_eq!(without_folders(&text), "`a b.urdf`: cannot read a.stl, or b.stl");
        let plain = "2 rad/s, a / b, 1 /s, logs/a.csv, package://arm/b.stl, https://example.org/a/b";
        assert_eq!(without_folders(plain), plain);
    }

    #[cfg(unix)]
    #[test]
    fn a_path_leads_to_its_file_even_from_a_linked_folder_that_is_not_made_yet() {
        let top = tempfile::tempdir().unwrap();
        let [arm, deep, link] = ["arm.urdf", "a/b", "link"].map(|name| top.path().join(name));
        std::fs::create_dir_all(&deep).unwrap();
        std::os::unix::fs::symlink(&deep, &link).unwrap();
        assert_eq!(path_from(top.path(), &arm), "arm.urdf");
        assert_eq!(path_from(&link.join("new"), &arm), "../../../arm.urdf");
    }
}
