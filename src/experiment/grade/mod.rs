//! Marking what students hand in: find the files, tell whose they are, and run each student's latest try.

mod delivery;
mod mark;
mod roster;
mod sites;
mod students;
mod table;

use std::path::PathBuf;

use self::delivery::Delivery;
pub use self::mark::Grade;
pub use self::roster::Roster;
pub use self::table::write;
use crate::platform::parallel;
use crate::scene::Exercise;

pub struct Marks {
    /// One for each student: first those on the roster, in its order.
    pub grades: Vec<Grade>,
    /// The files that are nobody's hand-in.
    pub passed_over: Vec<String>,
}

/// Each of `paths` is a file, a folder or a zip.
pub fn grade_all(exercise: &Exercise, paths: &[PathBuf], roster: Option<&Roster>) -> Marks {
    let delivery = Delivery::open(paths, exercise.path());
    let (mut students, passed_over) = students::sort_out(delivery.files);
    if let Some(roster) = roster {
        students = roster.call(students);
    }
    students::tell_apart(&mut students);
    Marks { grades: parallel::map(&students, |student| Grade::of(student, exercise)), passed_over }
}
