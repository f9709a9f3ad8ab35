//! The robot that a Denavit–Hartenberg table describes, with shapes made up to fit.
//!
//! Each row is two steps, and so two links: the joint Rz(θ)·Tz(d), with q added to θ or d, and the common normal
//! Tx(a)·Rx(α). The standard convention takes them in that order, and the modified one the other way round.

mod table;

use nalgebra::{Isometry3, Matrix3, UnitQuaternion, Vector3};

pub use self::table::is_dh_table;
use self::table::{Convention, Kind, Row, TOOL, Table, frame_name, weld_name};
use super::urdf::MAX_MAGNITUDE;
use crate::input::{KeyError, Result, Text};
use crate::robot::{Coordinate, Coupling, Geometry, Inertia, Joint, JointKind, Link, Robot, Shape};

const DARK: Option<[f32; 4]> = Some([0.13, 0.14, 0.16, 1.0]);
const METAL: Option<[f32; 4]> = Some([0.72, 0.74, 0.77, 1.0]);

pub fn read(text: &Text) -> Result<Robot> {
    table::read(text).map(robot)
}

/// From a table that is inside another file.
pub fn of_keys(keys: toml::Table) -> std::result::Result<Robot, KeyError> {
    table::of_keys(keys).map(robot)
}

fn robot(table: Table) -> Robot {
    let length: f64 = table.joint.iter().map(|row| row.a.0.abs() + row.d.0.abs() + travel(row).abs()).sum();
    let radius = if length > 0.0 { length / 50.0 } else { 0.02 };

    let mut links = vec![base(radius)];
    let mut coordinates = Vec::new();
    for (index, row) in table.joint.iter().enumerate() {
        let frame = frame_name(index + 1);
        let between = format!("{frame}_between");
        let [first, second] = match table.convention {
            Convention::Standard => {
                coordinates.push(coordinate(row, links.len()));
                [joint_step(between, row, index, radius, -row.d.0), normal_step(frame, row, radius)]
            }
            Convention::Modified => {
                coordinates.push(coordinate(row, links.len() + 1));
                [normal_step(between, row, radius), joint_step(frame, row, index, radius, 0.0)]
            }
        };
        links.extend([first, Link { inertia: inertia(row), ..second }]);
    }
    links.push(tool(table.tool.map(f64::from).into(), radius));
    for (index, link) in links.iter_mut().enumerate() {
        link.parent = index.checked_sub(1);
    }
    let name = table.name.filter(|name| !name.trim().is_empty()).unwrap_or_else(|| "robot".to_owned());
    Robot {
        tip: links.len() - 1,
        warnings: links.iter().filter_map(|link| link.inertia.warning(&link.name)).collect(),
        made_up_shapes: (0..links.len()).collect(),
        ..Robot::new(name, links, coordinates)
    }
}

/// Rz(θ)·Tz(d). The joint's hub is drawn `hub` along its axis.
fn joint_step(name: String, row: &Row, coordinate: usize, radius: f64, hub: f64) -> Link {
    let z = Vector3::z();
    let by = Coupling { coordinate, ratio: 1.0, offset: 0.0 };
    let joint = Joint {
        name: row.name.clone().unwrap_or_default(),
        parent_from_joint: Isometry3::new(row.d.0 * z, row.theta.0 * z),
        axis: Vector3::z_axis(),
        kind: if row.kind == Kind::Prismatic { JointKind::Prismatic(by) } else { JointKind::Revolute(by) },
    };
    let shaft = cylinder(Vector3::zeros(), -(row.d.0 + travel(row)) * z, radius, None);
    let hub = cylinder((hub - 1.5 * radius) * z, (hub + 1.5 * radius) * z, 1.5 * radius, DARK);
    link(name, joint, shaft.into_iter().chain(hub))
}

/// Tx(a)·Rx(α).
fn normal_step(name: String, row: &Row, radius: f64) -> Link {
    let x = Vector3::x();
    let joint = weld(weld_name(&name), Isometry3::new(row.a.0 * x, row.alpha.0 * x));
    link(name, joint, cylinder(Vector3::zeros(), -row.a.0 * x, radius, None))
}

fn base(radius: f64) -> Link {
    let foot = cylinder(Vector3::zeros(), radius / 2.0 * Vector3::z(), 3.0 * radius, DARK);
    link("base".to_owned(), weld(String::new(), Isometry3::identity()), foot)
}

fn tool(offset: Vector3<f64>, radius: f64) -> Link {
    let stem = cylinder(-offset, Vector3::zeros(), radius / 2.0, METAL);
    link(TOOL.to_owned(), weld(weld_name(TOOL), offset.into()), stem)
}

fn coordinate(row: &Row, link: usize) -> Coordinate {
    let bound = |limit: f64| if limit.abs() > MAX_MAGNITUDE { limit * f64::INFINITY } else { limit };
    let cap = |limit: f64| if limit > 0.0 { bound(limit) } else { f64::INFINITY };
    let [lower, upper] = row.limits.map_or([f64::NEG_INFINITY, f64::INFINITY], |pair| pair.map(|end| bound(end.0)));
    Coordinate {
        name: row.name.clone().unwrap_or_default(),
        link,
        home: 0.0,
        lower,
        upper,
        effort: cap(row.effort.0),
        speed: cap(row.speed.0),
        acceleration: f64::INFINITY,
        damping: row.damping.0,
        friction: row.friction.0,
        armature: row.armature.0,
        spring: 0.0,
    }
}

fn inertia(row: &Row) -> Inertia {
    let [xx, yy, zz, xy, xz, yz] = std::array::from_fn(|entry| row.inertia.get(entry).map_or(0.0, |value| value.0));
    let about_centre = Matrix3::new(xx, xy, xz, xy, yy, yz, xz, yz, zz);
    Inertia { mass: row.mass.0, centre: row.centre.map(f64::from).into(), about_centre }
}

/// How far a sliding joint goes, for drawing its rod.
fn travel(row: &Row) -> f64 {
    let upper = row.limits.map(|[_, upper]| upper.0).filter(|&upper| upper <= MAX_MAGNITUDE);
    if row.kind == Kind::Prismatic { upper.unwrap_or(0.5) } else { 0.0 }
}

fn weld(name: String, parent_from_joint: Isometry3<f64>) -> Joint {
    Joint { name, parent_from_joint, axis: Vector3::x_axis(), kind: JointKind::Fixed }
}

/// With no mass, and no parent as yet.
fn link(name: String, joint: Joint, shapes: impl IntoIterator<Item = Geometry>) -> Link {
    let visuals = shapes.into_iter().collect();
    Link { name, parent: None, joint, inertia: Inertia::default(), visuals, collisions: Vec::new() }
}

/// `None` if its ends are one point.
fn cylinder(from: Vector3<f64>, to: Vector3<f64>, radius: f64, colour: Option<[f32; 4]>) -> Option<Geometry> {
    let length = (to - from).norm();
    // There is no one turn from z to −z, and a cylinder needs none.
    let along = UnitQuaternion::rotation_between(&Vector3::z(), &(to - from)).unwrap_or_default();
    let link_from_shape = Isometry3::from_parts(((from + to) / 2.0).into(), along);
    (length > 0.0).then_some(Geometry { link_from_shape, shape: Shape::Cylinder { radius, length }, colour })
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::robot::testing::tip_pose;

    fn load(content: &str) -> Result<Robot> {
        read(&Text::new("dh.toml", content))
    }

    fn assert_same_arm(table: &str, built_in: &str, tip: &str, built_in_from_table: Isometry3<f64>) {
        let (table, mut built_in) = (load(table).unwrap(), Robot::load(built_in).unwrap());
        built_in.set_tip(tip).unwrap();
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        for _ in 0..50 {
            let q: Vec<f64> = (0..built_in.dof()).map(|_| rng.random_range(-3.0..3.0)).collect();
            let (ours, theirs) = (built_in_from_table * tip_pose(&table, &q), tip_pose(&built_in, &q));
            assert!((ours.to_matrix() - theirs.to_matrix()).norm() < 1e-9);
        }
    }

    /// From Universal Robots' "DH parameters for calculations of kinematics and dynamics", whose base faces backwards.
    #[test]
    fn the_published_standard_table_of_the_ur5_is_the_ur5() {
        let table = "convention = 'standard'\njoint = [{d = 0.089159, alpha = '90 deg'}, {a = -0.425}, {a = -0.39225},
            {d = 0.10915, alpha = '90 deg'}, {d = 0.09465, alpha = '-90 deg'}, {d = 0.0823}]";
        assert_same_arm(table, "ur5", "tool", Isometry3::rotation(Vector3::z() * std::f64::consts::PI));
    }

    /// From the Franka Control Interface documentation.
    #[test]
    fn the_published_modified_table_of_the_panda_is_the_panda() {
        let table = "convention = 'modified'\ntool = [0, 0, 0.107]\njoint = [{d = 0.333}, {alpha = '-90 deg'},
            {d = 0.316, alpha = '90 deg'}, {a = 0.0825, alpha = '90 deg'}, {a = -0.0825, d = 0.384, alpha = '-90 deg'},
            {alpha = '90 deg'}, {a = 0.088, alpha = '90 deg'}]";
        assert_same_arm(table, "panda", "panda_link8", Isometry3::identity());
    }

    #[test]
    fn a_slide_adds_to_d_and_mass_sits_in_its_own_frame() {
        let table =
            "convention = 'standard'\n[[joint]]\nname = 'a<\"b'\nkind = 'prismatic'\nd = 1\ntheta = '90 deg'\na = 2
            mass = 3\ncentre = [-0.5, 0, 0]\nlimits = [0, 0.4]";
        let robot = load(table).unwrap();
        assert!((tip_pose(&robot, &[0.25]).translation.vector - Vector3::new(0.0, 2.0, 1.25)).norm() < 1e-12);
        assert_eq!(robot.bodies()[1].inertia.centre, Vector3::new(1.5, 0.0, 0.0));
        assert_eq!((robot.coordinates[0].name.as_str(), robot.coordinates[0].upper), ("a<\"b", 0.4));
    }

    #[test]
    fn a_wrong_row_is_named_and_placed() {
        for (line, cause) in [
            ("a = 1e13", "limit"),
            ("name = 'tool_fixed'", "another joint"),
            ("alfa = 1", "`alpha`"),
            ("mass = -1", "negative"),
            ("limits = [1, 0]", "lower limit"),
        ] {
            let message = load(&format!("convention = 'standard'\n[[joint]]\n{line}")).unwrap_err().to_string();
            assert!(message.contains(cause) && message.contains("dh.toml:3:1"), "{message}");
        }
        assert!(load("[[joint]]\na = 1").unwrap_err().to_string().contains("modified"));
    }
}
