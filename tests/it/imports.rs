//! Imports go one way. This reads the source, as the compiler allows any cycle within a crate.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// A module, or an item in one, from the crate's root: `["sim", "drive", "gear"]`.
type Name = Vec<String>;

/// Every path in a module's code, as written.
type Paths = Vec<Name>;

/// Words, `::`, and any other character alone. Comments, and the tests at a file's end, are left out.
fn tokens(source: &str) -> Vec<String> {
    let code = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let mut tokens: Vec<String> = Vec::new();
    for line in code.lines() {
        let mut last = ' ';
        for c in line.split("//").next().unwrap().chars() {
            let is_word = |c: char| c.is_alphanumeric() || c == '_';
            if (is_word(c) && is_word(last)) || (c == ':' && last == ':') {
                tokens.last_mut().unwrap().push(c);
            } else if !c.is_whitespace() {
                tokens.push(c.into());
            }
            last = c;
        }
    }
    tokens
}

/// Reads `a::{b, c::d}` from the start of `rest` as `a::b` and `a::c::d`.
fn read_tree(rest: &mut &[String], mut path: Name, found: &mut Vec<Name>) {
    while let [first, after @ ..] = *rest {
        *rest = after;
        if first == "{" {
            while rest[0] != "}" {
                read_tree(rest, path.clone(), found);
                let end = rest.iter().position(|token| token == "," || token == "}").unwrap();
                *rest = &rest[end + usize::from(rest[end] == ",")..];
            }
            *rest = &rest[1..];
            return;
        }
        path.push(first.clone());
        match *rest {
            [colons, after @ ..] if colons == "::" => *rest = after,
            _ => break,
        }
    }
    found.push(path);
}

fn read_module(source: &str) -> Paths {
    let (tokens, mut paths) = (tokens(source), Vec::new());
    let mut rest = &tokens[..];
    while rest.len() > 1 {
        if rest[1] == "::" {
            read_tree(&mut rest, Vec::new(), &mut paths);
        } else {
            rest = &rest[1..];
        }
    }
    paths
}

#[derive(Default)]
struct Crate(BTreeMap<Name, Paths>);

impl Crate {
    fn read(&mut self, folder: &Path, name: &[String]) {
        for entry in std::fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            let stem = path.file_stem().unwrap().to_str().unwrap().to_owned();
            let is_for_tests = stem.starts_with("test") || ["fixtures", "fuzz"].contains(&stem.as_str());
            let own = if stem == "mod" || stem == "lib" { name.to_vec() } else { [name, &[stem]].concat() };
            if path.is_dir() && !is_for_tests {
                self.read(&path, &own);
            } else if path.extension().is_some_and(|it| it == "rs") && !is_for_tests {
                self.0.insert(own, read_module(&std::fs::read_to_string(&path).unwrap().replace('\r', "")));
            }
        }
    }

    /// The module that defines what `path` names in the module `from`. `None` if that is not in this crate.
    fn home(&self, from: &[String], path: &[String]) -> Option<Name> {
        let mut module = from.to_vec();
        for (i, word) in path.iter().enumerate() {
            let child = [&module[..], std::slice::from_ref(word)].concat();
            match word.as_str() {
                "crate" => module.clear(),
                "super" => module.truncate(module.len() - 1),
                "self" => {}
                _ if self.0.contains_key(&child) => module = child,
                _ if i == 0 => return None,
                // An item, which the module may only be passing on.
                _ if module == from => break,
                _ => {
                    let mut passed_on = self.0[&module].iter().filter(|it| it.last() == Some(word));
                    return passed_on.find_map(|it| self.home(&module, it)).or(Some(module));
                }
            }
        }
        Some(module)
    }

    /// Each import, between the two files or folders that lie side by side and hold its ends. A folder's `mod.rs` is the
    /// folder itself: it uses its files, and they may use what it defines.
    fn imports(&self) -> BTreeMap<(Name, Name), BTreeSet<String>> {
        let mut imports: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
        for (from, paths) in &self.0 {
            for path in paths {
                let Some(to) = self.home(from, path) else { continue };
                let shared = from.iter().zip(&to).take_while(|(a, b)| a == b).count();
                if shared < from.len() && shared < to.len() {
                    let sides = (from[..=shared].to_vec(), to[..=shared].to_vec());
                    imports.entry(sides).or_default().insert(format!("{} uses {}", from.join("/"), path.join("::")));
                }
            }
        }
        imports
    }

    fn mutual_imports(&self) -> Vec<String> {
        let imports = self.imports();
        let mut mutual = Vec::new();
        for ((a, b), forth) in imports.iter().filter(|((a, b), _)| a < b) {
            if let Some(back) = imports.get(&(b.clone(), a.clone())) {
                mutual.push(format!("{forth:?}, and {back:?}"));
            }
        }
        mutual
    }
}

fn armlab() -> Crate {
    let mut armlab = Crate::default();
    armlab.read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[]);
    armlab
}

#[test]
fn a_module_imports_only_from_those_above_it() {
    let declared = include_str!("../../src/lib.rs").lines().filter_map(|line| line.strip_prefix("mod "));
    let layers: Vec<Name> = declared.map(|name| vec![name.trim_end_matches(';').to_owned()]).collect();
    let layer = |name: &Name| layers.iter().position(|layer| layer == name);
    let mut between_layers = 0;
    for ((from, to), uses) in armlab().imports() {
        if let (Some(from), Some(to)) = (layer(&from), layer(&to)) {
            assert!(to < from, "{uses:#?}");
            between_layers += 1;
        }
    }
    assert!(between_layers > layers.len(), "the imports were not found");
}

#[test]
fn no_two_files_or_folders_import_each_other() {
    let mutual = armlab().mutual_imports();
    assert!(mutual.is_empty(), "{}", mutual.join("\n"));
}

#[test]
fn a_cycle_is_found_through_a_folder_that_passes_a_name_on() {
    let with = |encoders: &str| {
        let files = [
            ("", ""),
            ("encoders", encoders),
            ("drive", "pub use rotor::Rotor;"),
            ("drive/rotor", "pub struct Rotor;"),
            ("drive/motor", "use crate::{drive::Rotor, encoders::{self, Sensed as Read}};"),
        ];
        let name = |path: &str| path.split_terminator('/').map(str::to_owned).collect();
        Crate(files.map(|(path, source)| (name(path), read_module(source))).into()).mutual_imports().len()
    };
    assert_eq!(with("fn read(_: super::drive::Rotor) {}"), 1);
    assert_eq!(with("// use super::drive::Rotor;"), 0);
}
