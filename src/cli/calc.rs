//! `armlab calc`: kinematics and dynamics at one state.

use nalgebra::{DMatrix, Dim, Matrix, RawStorage, Vector3};
use serde::Serialize;

use super::robot_options::{self, RobotOptions, fixed, header, per_joint, row};
use super::{Outcome, print};
use crate::control::Model;
use crate::dynamics::Dynamics;
use crate::input::Result;
use crate::kinematics::{Analysis, Axes, Kinematics};
use crate::output::short_number;
use crate::robot::Robot;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    robot: RobotOptions,
    /// Joint positions, such as 0.5,45deg; one value stands for all joints
    #[arg(long, default_value = "0", allow_hyphen_values = true)]
    q: String,
    /// Joint speeds
    #[arg(long, default_value = "0", allow_hyphen_values = true)]
    v: String,
    /// Joint accelerations, to find the torques for
    #[arg(long, default_value = "0", allow_hyphen_values = true)]
    a: String,
    /// Joint torques, to find the accelerations under
    #[arg(long, default_value = "0", allow_hyphen_values = true)]
    tau: String,
    /// The rows of the Jacobian that count for its singular values and rank [default: a scene's robot.axes, or all]
    #[arg(long)]
    axes: Option<String>,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
}

type Rows = Vec<Vec<f64>>;

#[derive(Serialize)]
struct Report<'a> {
    joints: Vec<&'a str>,
    tip: &'a str,
    #[serde(flatten)]
    state: State,
    #[serde(flatten)]
    geometry: Geometry,
    #[serde(flatten)]
    terms: Terms,
}

#[derive(Serialize)]
struct State {
    q: Vec<f64>,
    v: Vec<f64>,
    a: Vec<f64>,
    tau: Vec<f64>,
}

#[derive(Serialize)]
struct Geometry {
    position: [f64; 3],
    rotation: Rows,
    /// x, y, z, w
    quaternion: [f64; 4],
    jacobian: Rows,
    axes: Vec<&'static str>,
    singular_values: Vec<f64>,
    rank: usize,
    condition: f64,
    determinant: Option<f64>,
    near_singular: bool,
}

#[derive(Serialize)]
struct Terms {
    mass_matrix: Rows,
    coriolis_matrix: Rows,
    gravity: Vec<f64>,
    torque: Vec<f64>,
    /// `None` where M has no inverse.
    acceleration: Option<Vec<f64>>,
    kinetic_energy: f64,
    potential_energy: f64,
}

pub fn run(args: Args) -> Result<Outcome> {
    let Model { mut robot, gravity, axes, .. } = args.robot.load()?;
    args.robot.warn_of_weightless_shapes(&robot);
    // The terms are those of the rigid bodies alone, so a rotor does not make up for a link with no mass.
    robot.coordinates.iter_mut().for_each(|joint| joint.armature = 0.0);
    let state = State {
        q: per_joint("--q", &args.q, &robot, true)?,
        v: per_joint("--v", &args.v, &robot, true)?,
        a: per_joint("--a", &args.a, &robot, true)?,
        tau: per_joint("--tau", &args.tau, &robot, false)?,
    };
    let axes = args.axes.as_deref().map_or(Ok(axes.unwrap_or(Axes::ALL)), robot_options::axes)?;
    let geometry = Geometry::new(&robot, &state.q, axes);
    let terms = Terms::new(&robot, gravity, &state);
    if terms.acceleration.is_none() {
        print::note(why_no_acceleration(&robot));
    }
    let report =
        Report { joints: robot.joint_names().collect(), tip: &robot.links[robot.tip].name, state, geometry, terms };
    if args.json { print::json(&report) } else { print::out(report.readable()) }?;
    Ok(Outcome::Done)
}

fn why_no_acceleration(robot: &Robot) -> String {
    let names: Vec<_> = robot.massless_joints().iter().map(|&i| format!("`{}`", robot.coordinates[i].name)).collect();
    let cause = if names.is_empty() {
        "M is singular here".to_owned()
    } else {
        format!("no mass is moved by {}", names.join(", "))
    };
    format!("warning: {cause}, so there is no acceleration; give the links an <inertial>")
}

fn rows<R: Dim, C: Dim>(matrix: &Matrix<f64, R, C, impl RawStorage<f64, R, C>>) -> Rows {
    (0..matrix.nrows()).map(|i| (0..matrix.ncols()).map(|j| matrix[(i, j)]).collect()).collect()
}

impl Geometry {
    fn new(robot: &Robot, q: &[f64], axes: Axes) -> Self {
        let kinematics = Kinematics::at(robot, q);
        let (tip, jacobian) = (kinematics.world_from_tip(), kinematics.jacobian());
        let analysis = Analysis::new(&jacobian, axes);
        Self {
            position: tip.translation.into(),
            rotation: rows(tip.rotation.to_rotation_matrix().matrix()),
            quaternion: tip.rotation.coords.into(),
            jacobian: rows(&jacobian),
            axes: axes.names().collect(),
            rank: analysis.rank,
            condition: analysis.condition(),
            determinant: analysis.determinant(),
            near_singular: analysis.near_singular(),
            singular_values: analysis.singular_values,
        }
    }

    fn singularity(&self) -> String {
        let values: Vec<String> = self.singular_values.iter().copied().map(fixed).collect();
        let determinant = self.determinant.map(|value| format!(", determinant {}", fixed(value))).unwrap_or_default();
        let verdict = match (self.rank < values.len(), self.near_singular) {
            (true, _) => ": singular",
            (_, true) => ": near a singularity",
            _ => "",
        };
        let (axes, condition) = (self.axes.join(", "), short_number(self.condition));
        let rank = format!("rank {} of {}, condition {condition}{determinant}{verdict}", self.rank, values.len());
        format!("singular values in {axes}: {}\n{rank}", values.join("  "))
    }
}

impl Terms {
    fn new(robot: &Robot, gravity: Vector3<f64>, State { q, v, a, tau }: &State) -> Self {
        let (mut dynamics, mut mass) = (Dynamics::new(robot, gravity), DMatrix::default());
        let [mut gravity, mut torque, mut acceleration] = [(); 3].map(|()| vec![0.0; q.len()]);
        dynamics.mass_matrix(q, &mut mass);
        dynamics.gravity(q, &mut gravity);
        dynamics.inverse(q, v, a, &mut torque);
        dynamics.forward(q, v, tau, &mut acceleration);
        let sound = robot.massless_joints().is_empty() && acceleration.iter().all(|value| value.is_finite());
        let energy = dynamics.energy(q, v);
        Self {
            mass_matrix: rows(&mass),
            coriolis_matrix: rows(&dynamics.coriolis_matrix(q, v)),
            gravity,
            torque,
            acceleration: sound.then_some(acceleration),
            kinetic_energy: energy.kinetic,
            potential_energy: energy.potential,
        }
    }
}

fn labelled(labels: &[&str], rows: &[Vec<f64>]) -> Vec<Vec<String>> {
    labels.iter().zip(rows).map(|(label, values)| row(format!("  {label}"), values.iter().copied())).collect()
}

impl Report<'_> {
    fn readable(&self) -> String {
        let Self { joints, tip, state, geometry, terms } = self;
        let by_joint = |title: &str, labels: &[&str], rows: &[Vec<f64>]| {
            [vec![header(title, joints.iter().copied())], labelled(labels, rows)].concat()
        };
        let given = [&state.q, &state.v, &state.a, &state.tau].map(Vec::clone);
        let found: Rows = [&terms.gravity, &terms.torque].into_iter().chain(&terms.acceleration).cloned().collect();
        // One table, so that each joint keeps its column all the way down.
        let by_joint = [
            by_joint("state", &["q", "v", "a", "tau"], &given),
            by_joint("Jacobian J", &Axes::ALL.names().collect::<Vec<_>>(), &geometry.jacobian),
            by_joint("mass matrix M", joints, &terms.mass_matrix),
            by_joint("Coriolis matrix C", joints, &terms.coriolis_matrix),
            by_joint("dynamics", &["gravity g", "torque M·a + C·v + g", "acceleration under tau"], &found),
        ];
        let mut pose = vec![row("  position", geometry.position)];
        pose.extend(labelled(&["rotation", "", ""], &geometry.rotation));
        pose.push(row("  quaternion x, y, z, w", geometry.quaternion));
        let pose = format!("tip `{tip}`\n{}", print::columns(&pose));
        let energy = [row("kinetic energy", [terms.kinetic_energy]), row("potential energy", [terms.potential_energy])];
        let by_joint = print::columns(&by_joint.join(&Vec::new()));
        [pose, by_joint, print::columns(&energy), geometry.singularity()].join("\n\n")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::robot::Inertia;

    #[test]
    fn a_joint_that_moves_no_mass_costs_only_the_acceleration() {
        let mut robot = Robot::load("rr").unwrap();
        let fore = robot.coordinates[1].link;
        robot.links[fore..].iter_mut().for_each(|link| link.inertia = Inertia::default());
        let [q, v, a, tau] = [(); 4].map(|()| vec![0.0; 2]);
        let terms = Terms::new(&robot, Vector3::z() * -9.81, &State { q, v, a, tau });
        assert!(terms.acceleration.is_none() && terms.gravity[0] > 0.0 && terms.gravity[1] == 0.0);
        assert!(why_no_acceleration(&robot).contains(&robot.coordinates[1].name));
    }
}
