//! `<compiler>`: the settings that say how the rest is read, and the poses and ranges that depend on them.

use std::f64::consts::PI;

use nalgebra::{Isometry3, Quaternion, Rotation3, Unit, UnitQuaternion, Vector3};

use super::defaults::Element;
use super::document::Node;
use crate::input::Result;

pub const ORIENTATIONS: [&str; 5] = ["quat", "axisangle", "euler", "xyaxes", "zaxis"];
pub const UNLIMITED: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];
/// What MuJoCo takes for no length or volume at all.
pub const TINY: f64 = 1e-14;

#[derive(Clone, Copy, PartialEq)]
pub enum FromGeoms {
    Never,
    WithoutInertial,
    Always,
}

pub struct Compiler<'a> {
    /// The file's unit of angle, in radians.
    pub angle: f64,
    euler_sequence: &'a str,
    auto_limits: bool,
    pub mesh_folder: Option<&'a str>,
    pub strip_path: bool,
    pub from_geoms: FromGeoms,
    pub inertia_groups: [f64; 2],
    pub least_mass: f64,
    pub least_inertia: f64,
    pub balance_inertia: bool,
    pub total_mass: Option<f64>,
    /// The settings of the models that are attached.
    attached: Vec<Self>,
}

impl<'a> Compiler<'a> {
    pub fn read(root: &'a Node, models: usize) -> Result<Self> {
        let attached = (1..models).map(|model| Self::read_one(root, model)).collect::<Result<_>>()?;
        Ok(Self { attached, ..Self::read_one(root, 0)? })
    }

    /// The settings of the model that `node` was written in.
    pub fn of(&self, node: &Node) -> &Self {
        node.model().checked_sub(1).map_or(self, |attached| &self.attached[attached])
    }

    fn read_one(root: &'a Node, model: usize) -> Result<Self> {
        let settings = Element { node: root, layers: root.all("compiler").filter(|it| it.model() == model).collect() };
        settings.word("coordinate", &["local"])?;
        let euler_sequence = settings.text("eulerseq").unwrap_or("xyz");
        if euler_sequence.len() != 3 || !euler_sequence.chars().all(|axis| "xyzXYZ".contains(axis)) {
            return Err(settings
                .giving("eulerseq")
                .unwrap_or(root)
                .error("`eulerseq` must be three of x, y, z, X, Y, Z"));
        }
        Ok(Self {
            angle: if settings.word("angle", &["degree", "radian"])? == "degree" { PI / 180.0 } else { 1.0 },
            euler_sequence,
            auto_limits: settings.word("autolimits", &["true", "false"])? == "true",
            mesh_folder: settings.layers.iter().rev().find_map(|it| it.text("meshdir").or(it.text("assetdir"))),
            strip_path: settings.word("strippath", &["false", "true"])? == "true",
            from_geoms: match settings.word("inertiafromgeom", &["auto", "true", "false"])? {
                "true" => FromGeoms::Always,
                "false" => FromGeoms::Never,
                _ => FromGeoms::WithoutInertial,
            },
            inertia_groups: settings.numbers("inertiagrouprange")?.unwrap_or([0.0, 5.0]),
            least_mass: settings.not_negative("boundmass")?.unwrap_or(0.0),
            least_inertia: settings.not_negative("boundinertia")?.unwrap_or(0.0),
            balance_inertia: settings.word("balanceinertia", &["false", "true"])? == "true",
            total_mass: settings.number("settotalmass")?.filter(|&mass| mass > 0.0),
            attached: Vec::new(),
        })
    }

    /// A range, if its `switch` (such as `limited`) says that it counts. By default, any that has room in it does.
    pub fn range(&self, element: &Element, name: &str, switch: &str) -> Result<[f64; 2]> {
        let [lower, upper] = element.numbers(name)?.unwrap_or_default();
        match element.word(switch, &["auto", "true", "false"])? {
            "auto" if !self.of(element.node).auto_limits && element.is_set(name) => {
                Err(element.node.error(format!("it has `{name}` but not `{switch}`, and `autolimits` is off")))
            }
            "true" if lower >= upper => Err(element.node.error(format!("its `{name}`, {lower} to {upper}, is empty"))),
            "true" | "auto" if lower < upper => Ok([lower, upper]),
            _ => Ok(UNLIMITED),
        }
    }

    /// Where an element is in the body or frame that holds it.
    pub fn pose(&self, element: &Element) -> Result<Isometry3<f64>> {
        if let Some([from, to]) = ends(element)? {
            let along = unit(element.node, "fromto", from - to)?;
            return Ok(Isometry3::from_parts(((from + to) / 2.0).into(), z_along(&along)));
        }
        let position = element.vector("pos")?.unwrap_or_default();
        for &layer in element.layers.iter().rev() {
            let given: Vec<_> = ORIENTATIONS.into_iter().filter(|form| layer.text(form).is_some()).collect();
            match given[..] {
                [] => {}
                [form] => return Ok(Isometry3::from_parts(position.into(), self.of(layer).rotation(layer, form)?)),
                [one, other, ..] => {
                    return Err(layer.error(format!("it has both `{one}` and `{other}`")).help("keep one"));
                }
            }
        }
        Ok(position.into())
    }

    fn rotation(&self, node: &Node, form: &str) -> Result<UnitQuaternion<f64>> {
        let element = Element::plain(node);
        Ok(match form {
            "quat" => quaternion(&element, form)?,
            "axisangle" => {
                let [x, y, z, angle] = element.numbers(form)?.unwrap_or_default();
                UnitQuaternion::from_axis_angle(&unit(node, form, Vector3::new(x, y, z))?, angle * self.angle)
            }
            "euler" => self.euler(element.numbers(form)?.unwrap_or_default()),
            "xyaxes" => {
                let axes: [f64; 6] = element.numbers(form)?.unwrap_or_default();
                let x = unit(node, form, Vector3::from_row_slice(&axes[..3]))?;
                let z = unit(node, form, x.cross(&Vector3::from_row_slice(&axes[3..])))?;
                Rotation3::from_basis_unchecked(&[*x, z.cross(&x), *z]).into()
            }
            _ => z_along(&unit(node, form, element.vector(form)?.unwrap_or_default())?),
        })
    }

    /// A small letter is an axis that turns with the body, and a capital is one that stays with the parent.
    fn euler(&self, angles: [f64; 3]) -> UnitQuaternion<f64> {
        let mut rotation = UnitQuaternion::identity();
        for (letter, angle) in self.euler_sequence.bytes().zip(angles) {
            let axis = Vector3::ith_axis(usize::from(letter.to_ascii_lowercase() - b'x'));
            let turn = UnitQuaternion::from_axis_angle(&axis, angle * self.angle);
            rotation = if letter.is_ascii_lowercase() { rotation * turn } else { turn * rotation };
        }
        rotation
    }
}

/// The two points of `fromto`.
pub fn ends(element: &Element) -> Result<Option<[Vector3<f64>; 2]>> {
    let ends = element.numbers::<6>("fromto")?;
    Ok(ends.map(|ends| [Vector3::from_row_slice(&ends[..3]), Vector3::from_row_slice(&ends[3..])]))
}

/// With w first, and of any length.
pub fn quaternion(element: &Element, name: &str) -> Result<UnitQuaternion<f64>> {
    let [w, x, y, z] = element.numbers(name)?.unwrap_or([1.0, 0.0, 0.0, 0.0]);
    let zero = || element.node.error(format!("its `{name}` has no length")).help("for no turn, write \"1 0 0 0\"");
    UnitQuaternion::try_new(Quaternion::new(w, x, y, z), TINY).ok_or_else(zero)
}

pub fn unit(node: &Node, name: &str, vector: Vector3<f64>) -> Result<Unit<Vector3<f64>>> {
    Unit::try_new(vector, TINY).ok_or_else(|| node.error(format!("its `{name}` gives no direction")))
}

/// The least turn that takes z to `direction`. For straight down, that is about x.
fn z_along(direction: &Unit<Vector3<f64>>) -> UnitQuaternion<f64> {
    let across = Vector3::z().cross(direction);
    let axis = Unit::try_new(across, TINY.sqrt()).unwrap_or(Vector3::x_axis());
    UnitQuaternion::from_axis_angle(&axis, across.norm().atan2(direction.z))
}
