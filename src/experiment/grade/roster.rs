//! The list of a class, as a teacher types it or a gradebook exports it.

use std::path::Path;

use super::students::Student;
use crate::input::{Error, MEBIBYTE, Result, Text};

/// Headings, in lower case and with no spaces.
const WHOLE_NAME: [&str; 4] = ["name", "fullname", "student", "studentname"];
const FIRST_NAME: [&str; 3] = ["firstname", "givenname", "forename"];
const LAST_NAME: [&str; 3] = ["lastname", "surname", "familyname"];
const ID: [&str; 11] = [
    "id",
    "identifier",
    "username",
    "idnumber",
    "studentid",
    "studentnumber",
    "sisuserid",
    "sisloginid",
    "login",
    "email",
    "emailaddress",
];

pub struct Roster {
    entries: Vec<Entry>,
    pub warning: Option<String>,
}

struct Entry {
    name: String,
    ids: Vec<String>,
}

impl Roster {
    /// With no heading that it knows, the first column has the names, from the first line on.
    pub fn read(path: &Path) -> Result<Self> {
        let Text { name, content, warning } = Text::read(path, 16 * MEBIBYTE)?;
        let first_line = content.lines().next().unwrap_or_default();
        let delimiter = [b'\t', b';'].into_iter().find(|&it| first_line.contains(char::from(it))).unwrap_or(b',');
        let mut reader = csv::ReaderBuilder::new();
        reader.delimiter(delimiter).has_headers(false).flexible(true).trim(csv::Trim::All);
        let rows = reader.from_reader(content.as_bytes()).into_records().collect::<csv::Result<Vec<_>>>();
        let rows = rows.map_err(|cause| Error::new(cause).at(&name))?;
        let headings: Vec<String> = rows.iter().take(1).flatten().map(letters).collect();
        let columns = |known: &[&str]| -> Vec<usize> {
            known.iter().filter_map(|known| headings.iter().position(|heading| heading == known)).collect()
        };
        let (ids, mut names) = (columns(&ID), columns(&WHOLE_NAME));
        names.truncate(1);
        if let surname @ [_, ..] = &columns(&LAST_NAME)[..] {
            let first = columns(&FIRST_NAME);
            names = [if first.is_empty() { &names } else { &first }, surname].concat();
        }
        let has_headings = !names.is_empty() || !ids.is_empty();
        if names.is_empty() {
            names.push(ids.first().copied().unwrap_or(0));
        }
        let mut entries = Vec::new();
        for row in &rows[usize::from(has_headings)..] {
            let cells = |columns: &[usize]| -> Vec<String> {
                columns.iter().filter_map(|&i| row.get(i)).filter(|cell| !cell.is_empty()).map(str::to_owned).collect()
            };
            let name = cells(&names).join(" ");
            // Canvas's gradebook has a row for the marks that there are to get.
            if !name.is_empty() && name != "Points Possible" {
                entries.push(Entry { name, ids: cells(&ids) });
            }
        }
        if entries.is_empty() {
            return Err(Error::new("the roster has no students")
                .at(name)
                .help("give it a column `name`, and a row each"));
        }
        Ok(Self { entries, warning })
    }

    /// A student for each entry, with the files that are theirs, and then those who are not on it.
    pub fn call(&self, present: Vec<Student>) -> Vec<Student> {
        let listed = |entry: &Entry| Student {
            name: entry.name.clone(),
            id: entry.ids.first().cloned().unwrap_or_default(),
            ..Student::default()
        };
        let mut students: Vec<Student> = self.entries.iter().map(listed).collect();
        let found: Vec<Option<usize>> = present.iter().map(|student| self.find(student)).collect();
        let site_ids: Vec<String> = present.iter().map(|student| student.id.clone()).collect();
        for (student, &entry) in present.into_iter().zip(&found) {
            // Two whom the site tells apart are never one, though only one of their name is listed.
            let is_rival =
                |(other, id): (&Option<usize>, &String)| *other == entry && !id.is_empty() && *id != student.id;
            let is_contested = !student.id.is_empty() && found.iter().zip(&site_ids).any(is_rival);
            match entry.filter(|&entry| !is_contested || self.entries[entry].has_id(&student.id)) {
                Some(entry) => students[entry].files.extend(student.files),
                None => students.push(Student { is_stranger: true, ..student }),
            }
        }
        students
    }

    /// The entry that the surest test picks out alone.
    fn find(&self, student: &Student) -> Option<usize> {
        let signatures: Vec<String> = student.files.iter().filter_map(|file| file.signature()).collect();
        let own_words = words(&student.name);
        let is_within = |text: &String| !words(text).is_empty() && words(text).iter().all(|it| own_words.contains(it));
        let tests: [&dyn Fn(&Entry) -> bool; 5] = [
            &|entry| entry.is_called(&student.name) && entry.has_id(&student.id),
            &|entry| entry.is_called(&student.name) || entry.has_id(&student.name),
            &|entry| entry.has_id(&student.id),
            &|entry| is_within(&entry.name) || entry.ids.iter().any(|id| id.len() > 2 && is_within(id)),
            &|entry| signatures.iter().any(|name| entry.is_called(name) || entry.has_id(name)),
        ];
        tests.iter().find_map(|test| {
            let mut matches = (0..self.entries.len()).filter(|&i| test(&self.entries[i]));
            matches.next().filter(|_| matches.next().is_none())
        })
    }
}

impl Entry {
    /// "Ann Lee" is also "Lee, Ann" and "leeann".
    fn is_called(&self, name: &str) -> bool {
        let (own, name) = (words(&self.name), letters(name));
        (0..own.len()).any(|first| [&own[first..], &own[..first]].concat().concat() == name)
    }

    /// Moodle lists 1234 as "Participant 1234", and a user name is often the start of an address.
    fn has_id(&self, id: &str) -> bool {
        let is_it = |own: &str| !own.is_empty() && own.eq_ignore_ascii_case(id);
        self.ids.iter().any(|own| is_it(own) || own.rsplit(' ').take(1).chain(own.split('@').take(1)).any(is_it))
    }
}

fn words(text: &str) -> Vec<String> {
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
}

fn letters(text: &str) -> String {
    words(text).concat()
}
