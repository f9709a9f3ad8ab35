//! Writing a fit into the text of the robot's URDF, so that all else in the file stays as it was.

use std::ops::Range;
use std::path::Path;

use roxmltree::Node;

use crate::formats::find_mesh;
use crate::input::{Result, Text, parse_xml};
use crate::output::{escape_html, path_from, push_number};
use crate::platform::files;
use crate::robot::{Inertia, Robot};

/// `text`, which describes `given` and lies in the folder `from`, as `fitted` for a file in the folder `to`.
pub fn fitted_urdf(text: &Text, given: &Robot, fitted: &Robot, [from, to]: [&Path; 2]) -> Result<String> {
    let document = parse_xml(text)?;
    let mut edits = Edits { text: &text.content, changes: Vec::new() };
    let named = |tag, name: &str| {
        let has_name = |node: &Node| attribute(*node, "name").is_some_and(|found| found.value().trim() == name);
        children(document.root_element(), tag).find(has_name)
    };
    for (index, (old, new)) in given.links.iter().zip(&fitted.links).enumerate() {
        if let Some(link) = named("link", &new.name).filter(|_| new.inertia != old.inertia) {
            edits.set_inertial(link, &new.inertia);
        }
        if let Some((joint, coupling)) = named("joint", &new.joint.name).zip(new.joint.coupling()) {
            // A leader's terms are the totals for itself and the joints that mimic it.
            let own = Some(&fitted.coordinates[coupling.coordinate]).filter(|own| own.link == index);
            edits.set_dynamics(joint, own.map(|own| [own.damping, own.friction, own.armature]));
        }
    }
    for file in document.descendants().filter(|node| is(*node, "mesh") || is(*node, "texture")) {
        if let Some(name) = attribute(file, "filename")
            && let Some(moved) = seen_from(name.value().trim(), from, to)
        {
            edits.changes.push((name.range_value(), escape_html(&moved)));
        }
    }
    edits.declare_utf8();
    Ok(edits.apply())
}

fn is(node: Node, tag: &str) -> bool {
    node.tag_name().name().eq_ignore_ascii_case(tag)
}

fn children<'a>(node: Node<'a, 'a>, tag: &'static str) -> impl Iterator<Item = Node<'a, 'a>> {
    node.children().filter(move |child| is(*child, tag))
}

fn attribute<'a>(node: Node<'a, 'a>, name: &str) -> Option<roxmltree::Attribute<'a, 'a>> {
    node.attributes().find(|attribute| attribute.name().eq_ignore_ascii_case(name))
}

fn number(value: f64) -> String {
    let mut text = String::new();
    // Adding zero turns −0 into 0.
    push_number(&mut text, value + 0.0);
    text
}

/// A new name for a file that `name` finds from one folder, if it does not find it from the other.
fn seen_from(name: &str, from: &Path, to: &Path) -> Option<String> {
    let real = |path: &Path| files::canonical(&Path::new(".").join(path));
    let find = |folder| real(&find_mesh(name, folder)?);
    let file = find(from)?;
    let folder = real(to)?;
    // Other programs search for a package, but take a plain path as it is written.
    let found = if name.contains("://") { find(to) } else { real(&to.join(name)) };
    if found.as_ref() == Some(&file) || real(from).as_ref() == Some(&folder) {
        return None;
    }
    Some(path_from(&folder, &file))
}

/// Ranges of a text, and what replaces each.
struct Edits<'a> {
    text: &'a str,
    changes: Vec<(Range<usize>, String)>,
}

impl Edits<'_> {
    fn set_inertial(&mut self, link: Node, inertia: &Inertia) {
        let centre = [inertia.centre.x, inertia.centre.y, inertia.centre.z].map(number).join(" ");
        let i = inertia.about_centre;
        let [xx, xy, xz, yy, yz, zz] = [i.m11, i.m12, i.m13, i.m22, i.m23, i.m33].map(number);
        let new_line = format!("\n{}  ", self.indent(link));
        let lines = [
            "<inertial>".to_owned(),
            format!(r#"  <origin xyz="{centre}" rpy="0 0 0"/>"#),
            format!(r#"  <mass value="{}"/>"#, number(inertia.mass)),
            format!(r#"  <inertia ixx="{xx}" ixy="{xy}" ixz="{xz}" iyy="{yy}" iyz="{yz}" izz="{zz}"/>"#),
            "</inertial>".to_owned(),
        ];
        let element = lines.join(&new_line);
        match children(link, "inertial").next() {
            Some(old) => self.changes.push((old.range(), element)),
            None => self.append(link, &element),
        }
    }

    /// `None` zeroes whatever terms the joint has.
    fn set_dynamics(&mut self, joint: Node, terms: Option<[f64; 3]>) {
        let old = children(joint, "dynamics").next();
        let mut missing = String::new();
        for (name, value) in ["damping", "friction", "armature"].into_iter().zip(terms.unwrap_or_default()) {
            match old.and_then(|old| attribute(old, name)) {
                Some(found) => self.changes.push((found.range_value(), number(value))),
                None if terms.is_some() => missing += &format!(r#" {name}="{}""#, number(value)),
                None => {}
            }
        }
        match old {
            Some(old) => {
                let end = old.attributes().next_back().map_or(self.name(old).end, |last| last.range().end);
                self.changes.push((end..end, missing));
            }
            None if terms.is_some() => self.append(joint, &format!("<dynamics{missing}/>")),
            None => {}
        }
    }

    /// Adds a last child.
    fn append(&mut self, parent: Node, element: &str) {
        let Range { start, end } = parent.range();
        let indent = self.indent(parent);
        let whole = &self.text[start..end];
        if whole.ends_with("/>") {
            let name = &self.text[self.name(parent)];
            self.changes.push((end - 2..end, format!(">\n{indent}  {element}\n{indent}</{name}>")));
        } else {
            let at = start + whole[..whole.rfind("</").unwrap_or(0)].trim_end().len();
            self.changes.push((at..at, format!("\n{indent}  {element}")));
        }
    }

    /// Where an element's tag is named.
    fn name(&self, node: Node) -> Range<usize> {
        let start = node.range().start + 1;
        start..start + self.text[start..].find(|c: char| c.is_whitespace() || c == '/' || c == '>').unwrap_or(0)
    }

    /// The white space that starts an element's line.
    fn indent(&self, node: Node) -> String {
        let line = self.text[..node.range().start].rsplit('\n').next().unwrap_or("");
        line.chars().take_while(|c| matches!(c, ' ' | '\t')).collect()
    }

    /// The text has been decoded, and will be written as UTF-8 whatever it was.
    fn declare_utf8(&mut self) {
        let declaration = self.text.split_once("?>").map_or("", |(head, _)| head);
        let lower = declaration.to_lowercase();
        if lower.starts_with("<?xml ") && lower.contains("encoding") && !lower.contains("utf-8") {
            self.changes.push((0..declaration.len(), r#"<?xml version="1.0" encoding="UTF-8""#.to_owned()));
        }
    }

    fn apply(mut self) -> String {
        self.changes.sort_by_key(|(range, _)| range.start);
        let mut edited = String::new();
        let mut done = 0;
        for (range, replacement) in &self.changes {
            // A change inside an element that has been replaced has nothing left to change.
            if let Some(kept) = self.text.get(done..range.start) {
                edited.extend([kept, replacement]);
                done = range.end;
            }
        }
        edited + &self.text[done..]
    }
}

#[cfg(test)]
mod tests {
    use super::super::parameters;
    use super::*;
    use crate::output::write_whole;

    const GRIPPER: &str = "<?xml version='1.0' encoding='ISO-8859-1'?>
<robot name='g'>
  <!-- a note -->
  <link name='base'><visual><geometry><mesh filename='meshes/a&amp;b.stl'/></geometry></visual></link>
  <link name='left'/>
  <link name='pad'><inertial><mass value='9'/></inertial></link>
  <link name='right'><inertial><mass value='1'/></inertial><contact/></link>
  <joint name='lead' type='continuous'><parent link='base'/><child link='left'/><dynamics K='7' damping='1'/></joint>
  <joint name='weld' type='fixed'><parent link='left'/><child link='pad'/></joint>
  <joint name='follow' type='continuous'>
    <parent link='base'/><child link='right'/><mimic joint='lead' multiplier='2'/><dynamics friction='3'/>
  </joint>
  <gazebo><joint name='lead'/></gazebo>
</robot>";

    #[test]
    fn the_written_robot_is_the_fitted_one_and_all_else_is_kept() {
        let folder = tempfile::tempdir().unwrap();
        let (from, to) = (folder.path().join("robot"), folder.path().join("out/deep"));
        write_whole(&from.join("meshes/a&b.stl"), "").unwrap();
        std::fs::create_dir_all(&to).unwrap();
        let text = Text::new("g.urdf", GRIPPER);
        let given = Robot::from_urdf(&text, &from).unwrap();
        let body = [2.0, 0.1, 0.2, 0.3, 1.0, 1.1, 1.2, 0.01, 0.02, 0.03];
        let theta = [&body[..], &body, &[0.4, 0.5, 0.6]].concat().into();
        let fitted = parameters::applied(&given, &theta);

        let written = fitted_urdf(&text, &given, &fitted, [&from, &to]).unwrap();
        let read = Robot::from_urdf(&Text::new("f.urdf", &written), &to).unwrap();
        assert!((parameters::of(&read) - theta).norm() < 1e-12, "{written}");
        for kept in ["<!-- a note -->", "<contact/>", "K='7'", "<gazebo><joint name='lead'/></gazebo>", "UTF-8"] {
            assert!(written.contains(kept), "{kept} in {written}");
        }
        assert!(written.contains("'../../robot/meshes/a&amp;b.stl'"), "{written}");
        assert!(fitted_urdf(&text, &given, &fitted, [&from, &from]).unwrap().contains("'meshes/a&amp;b.stl'"));
    }
}
