//! From a name or a path to a robot, whatever the format of its file.

use std::path::{Path, PathBuf};

use super::source::{Detail, RobotSource, is_xml, read_robot_file};
use super::xacro::{self, Context, Expanded};
use super::{BUILT_IN, built_in, dh, mjcf, urdf};
use crate::input::{Error, Result, Text, did_you_mean, parse_toml};
use crate::platform::files;
use crate::robot::Robot;

/// A robot's file, ready for the reader of its format.
enum Opened {
    Urdf(Text),
    Xacro(Expanded),
    Mjcf(Text),
    Dh(Text),
}

impl Opened {
    fn text(&self) -> &Text {
        let (Self::Urdf(text) | Self::Xacro(Expanded { text, .. }) | Self::Mjcf(text) | Self::Dh(text)) = self;
        text
    }
}

impl Robot {
    /// Loads a built-in robot by name, or a URDF, xacro, MJCF or Denavit–Hartenberg file.
    pub fn load(source: impl AsRef<Path>) -> Result<Self> {
        Self::load_whole(source)
    }

    /// The same, from a source that may have arguments.
    pub(crate) fn load_whole(source: impl Into<RobotSource>) -> Result<Self> {
        load(&source.into(), Detail::Everything)
    }

    /// Loads all that a simulation needs, but no shape that is only for looking at.
    pub(crate) fn load_solids(source: impl Into<RobotSource>) -> Result<Self> {
        load(&source.into(), Detail::Solids)
    }

    /// Loads the joints and inertias alone, and so opens no mesh but one that a mass comes from.
    pub(crate) fn load_without_shapes(source: impl Into<RobotSource>) -> Result<Self> {
        load(&source.into(), Detail::NoShapes)
    }

    /// The same, from plain URDF that is in no file.
    pub(crate) fn parse_without_shapes(text: &Text) -> Result<Self> {
        urdf::read(text, &|offset| text.place(offset), Path::new(""), Detail::NoShapes)
    }
}

/// Any robot as plain URDF, and the folder from which its meshes are looked for.
pub fn urdf_text(source: impl Into<RobotSource>) -> Result<(Text, PathBuf)> {
    let source = source.into();
    let text = match open(&source)? {
        Opened::Urdf(text) | Opened::Xacro(Expanded { text, .. }) => text,
        Opened::Mjcf(text) => {
            let (robot, meshes) = mjcf::read(&text, folder(&source.path), Detail::Everything)?;
            Text::new(format!("{} (as URDF)", text.name), urdf::write(&robot, &meshes))
        }
        Opened::Dh(text) => Text::new(format!("{} (as URDF)", text.name), urdf::write(&dh::read(&text)?, &[])),
    };
    Ok((text, folder(&source.path).to_owned()))
}

/// A robot that has no meshes, as plain URDF.
pub fn urdf_of(robot: &Robot) -> Text {
    Text::new(format!("{} (as URDF)", robot.name), urdf::write(robot, &[]))
}

/// Whether a file holds a robot, sound or not, as against a scene.
pub fn is_robot_file(path: &Path) -> bool {
    let named =
        ["urdf", "xacro"].iter().any(|ending| path.extension().is_some_and(|it| it.eq_ignore_ascii_case(ending)));
    named
        || read_robot_file(path)
            .is_ok_and(|text| is_xml(&text) || parse_toml(&text).is_ok_and(|table| dh::is_dh_table(&table)))
}

fn load(source: &RobotSource, detail: Detail) -> Result<Robot> {
    let folder = folder(&source.path);
    let opened = open(source)?;
    let mut robot = match &opened {
        Opened::Urdf(text) => urdf::read(text, &|offset| text.place(offset), folder, detail),
        Opened::Xacro(expanded) => expanded.read_with(|text, place| urdf::read(text, place, folder, detail)),
        Opened::Mjcf(text) => mjcf::read(text, folder, detail).map(|(robot, _)| robot),
        Opened::Dh(text) => dh::read(text),
    }
    .map_err(|error| opened.text().explain(error))?;
    robot.warnings.extend(opened.text().warning.clone());
    if let Opened::Xacro(expanded) = opened {
        robot.warnings.extend(expanded.warnings);
    } else {
        for (name, _) in &source.arguments {
            robot
                .warnings
                .push(format!("the argument `{name}` is not used, as `{}` is not xacro", source.path.display()));
        }
    }
    robot.built_in = source.path.to_str().and_then(built_in::find).map(|built_in| built_in.name);
    Ok(robot)
}

fn open(RobotSource { path: source, arguments }: &RobotSource) -> Result<Opened> {
    let name = source.to_string_lossy();
    if let Some(robot) = built_in::find(&name) {
        return robot.expand(arguments).map(Opened::Xacro);
    }
    if !files::exists(source) && !name.contains(['.', '/', '\\']) {
        let help = did_you_mean(&name, BUILT_IN.iter().map(|robot| robot.name));
        return Err(Error::new(format!("`{name}` is neither a built-in robot nor a file")).help(help));
    }
    let text = read_robot_file(source)?;
    let named = |extension: &str| source.extension().is_some_and(|it| it.eq_ignore_ascii_case(extension));
    if text.content.trim().is_empty() {
        Err(Error::new(format!("`{name}` is empty")))
    } else if is_xml(&text) && (named("xacro") || text.content.contains("<xacro:")) {
        let mut expanded = match xacro::expand(text.clone(), source, &Context { arguments, ..Context::default() }) {
            Err(_) if !named("xacro") && urdf::is_whole_without_xacro(&text) => return Ok(Opened::Urdf(text)),
            expanded => expanded.map_err(|error| text.explain(error))?,
        };
        expanded.text.warning = text.warning;
        Ok(Opened::Xacro(expanded))
    } else if mjcf::is_mjcf(&text) {
        Ok(Opened::Mjcf(text))
    } else if is_xml(&text) || ["urdf", "xacro", "xml"].into_iter().any(named) {
        Ok(Opened::Urdf(text))
    } else if named("toml") || text.content.contains("[[joint]]") {
        Ok(Opened::Dh(text))
    } else {
        Err(Error::new(format!("`{name}` is not a robot file")).help(urdf::FORMATS))
    }
}

fn folder(source: &Path) -> &Path {
    source.parent().unwrap_or(source)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn load_saved(name: &str, bytes: impl AsRef<[u8]>) -> Result<Robot> {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join(name), bytes).unwrap();
        Robot::load(folder.path().join(name))
    }

    #[test]
    fn the_format_is_told_from_the_content_whatever_the_name() {
        let urdf = urdf_text("rr").unwrap().0.content;
        let utf16: Vec<u8> =
            format!("\u{feff}{urdf}").replace('\n', "\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert_eq!(load_saved("MEIN ÄRM.URDF.txt", utf16).unwrap().coordinates, Robot::load("rr").unwrap().coordinates);
        assert_eq!(load_saved("arm.txt", "convention = 'standard'\n[[joint]]\na = 1").unwrap().dof(), 1);
        assert!(load_saved("arm.csv", "x,y").unwrap_err().to_string().contains("not a robot file"));
        assert!(Robot::load("so10").unwrap_err().to_string().contains("did you mean `so101`"));
    }

    #[test]
    fn a_mistake_in_expanded_urdf_is_placed_in_the_xacro() {
        let xacro = "<robot name='r'><xacro:macro name='part' params='name mass'>\n\n  <link name='${name}'>
            <inertial><mass value='${mass}'/></inertial></link></xacro:macro>
            <xacro:part name='a' mass='1'/><xacro:part name='a' mass='2'/></robot>";
        let message = load_saved("r.urdf", xacro).unwrap_err().to_string();
        assert!(message.contains("link `a`") && message.contains("r.urdf:3:3"), "{message}");
    }

    #[test]
    fn an_argument_that_nothing_reads_is_warned_of() {
        let folder = tempfile::tempdir().unwrap();
        let plain = folder.path().join("rr.urdf");
        std::fs::write(&plain, urdf_text("rr").unwrap().0.content).unwrap();
        for (path, cause) in [("rr".into(), "no argument `l9`"), (plain, "is not xacro")] {
            let robot = Robot::load_whole(RobotSource { path, arguments: vec![("l9".into(), "2".into())] }).unwrap();
            assert!(robot.warnings[0].contains(cause), "{:?}", robot.warnings);
        }
    }

    #[test]
    fn leaving_out_what_is_only_seen_keeps_the_solids() {
        let (all, solid) = (Robot::load("so101").unwrap(), Robot::load_solids("so101").unwrap());
        for (all, solid) in all.links.iter().zip(&solid.links) {
            assert_eq!(format!("{:?}", all.solids()), format!("{:?}", solid.solids()));
            assert!(solid.visuals.is_empty());
        }
    }
}
