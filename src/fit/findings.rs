//! The result of a fit, and reasons not to trust it.

use super::alignment::Alignment;
use super::comparison::Comparison;
use super::evidence::Parameter;
use crate::output::short_number;
use crate::robot::Robot;

/// A fitted robot, and how far to trust it. Every error is an RMS torque, after the filter at `judged_at`.
#[derive(Clone, Debug)]
pub struct Fit {
    /// Fitted to all the data.
    pub robot: Robot,
    /// What was taken out of the torques first.
    pub alignment: Alignment,
    /// The RMS of all the torque that was measured.
    pub torque: f64,
    /// The given robot's error, over all joints.
    pub before: f64,
    /// The error on each part of the logs of a fit that never saw that part, not even to choose its filter.
    pub after: f64,
    /// The same for each joint. `None` for one whose torque says nothing, because it stood still.
    pub joints: Vec<Option<JointErrors>>,
    /// The chosen filter's cut-off, in Hz.
    pub cutoff: f64,
    /// The cut-off at which all errors are measured, in Hz.
    pub judged_at: f64,
    /// Each cut-off tried, and its error on data kept out.
    pub cutoffs: Vec<[f64; 2]>,
    pub parameters: Vec<Parameter>,
    /// How many independent combinations of the parameters the logs determine.
    pub determined: usize,
    /// One for each log.
    pub comparisons: Vec<Comparison>,
    pub warnings: Vec<String>,
}

#[derive(Clone, Copy, Debug)]
pub struct JointErrors {
    /// The RMS of the measured torque itself.
    pub torque: f64,
    pub before: f64,
    pub after: f64,
}

impl Fit {
    /// Such a fit has failed.
    pub fn explains_little(&self) -> bool {
        self.after > 0.5 * self.torque
    }
}

/// Reasons not to trust a fit.
pub fn doubts(given: &Robot, fit: &Fit) -> Vec<String> {
    let mut doubts = Vec::new();
    for (joint, errors) in fit.robot.joint_names().zip(&fit.joints) {
        if errors.is_none() {
            doubts.push(format!("joint `{joint}` never moves freely, so its torque is not used"));
        }
    }
    if fit.explains_little() {
        doubts.push(
            "the fit explains little of the torque that it did not see: check the order of the columns, each joint's \
             zero and direction, and gravity, or log more varied motion"
                .to_owned(),
        );
    } else {
        doubts.extend(unexplained_joints(fit));
    }
    if !fit.explains_little() && fit.after > fit.before + 0.002 * fit.torque {
        doubts.push("on data kept out, the given robot does better than the fit: keep it, or log more".to_owned());
    }
    let [before, after] =
        [given, &fit.robot].map(|robot| robot.links.iter().map(|link| link.inertia.mass).sum::<f64>());
    if before > 0.0 && (after - before).abs() > before / 3.0 {
        doubts.push(format!(
            "the fit takes the arm's mass from {} to {} kg. Unless it carries a load, the torques may not be in N·m at \
             the joints: for currents or a motor's own torque, give --tau-scale",
            short_number(before),
            short_number(after)
        ));
    }
    doubts
}

/// The large joints can hide a small one that is wrong. An error of 0.7 of the torque is half of its mean square.
fn unexplained_joints(fit: &Fit) -> Vec<String> {
    let largest = fit.joints.iter().flatten().map(|errors| errors.torque).fold(0.0, f64::max);
    let mut doubts = Vec::new();
    for (joint, errors) in fit.robot.joint_names().zip(&fit.joints) {
        let Some(JointErrors { torque, after, .. }) = *errors else { continue };
        if after > 0.7 * torque && after > 1e-4 * largest {
            doubts.push(format!(
                "joint `{joint}` stays mostly unexplained, with an error of {} in a torque of {}: check its column, \
                 its sign and its scale",
                short_number(after),
                short_number(torque)
            ));
        }
    }
    doubts
}
