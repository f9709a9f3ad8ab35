//! A plain name and a line of explanation for each symbol in a lesson.

use super::Symbol;

/// The symbols that mean the same in every lesson.
pub(super) const USUAL: &[[&str; 3]] = &[
    ["q", "Joint position", "A joint's angle, or how far it has slid. Joints are numbered from the base."],
    ["v", "Speed", "How quickly a joint moves. It is also written q̇."],
    ["a", "Acceleration", "How quickly a joint's speed changes. It is also written q̈."],
    ["τ", "Torque", "What a joint's motor puts on it. On a joint that slides, it is a force."],
    ["q_ref", "Reference", "Where the task wants a joint to be. The wanted speed and acceleration are marked alike."],
    ["e", "Error", "The reference less the position."],
    ["ė", "Speed error", "How quickly the error changes."],
    ["∫e", "Integral", "The error, added up over time."],
    ["u", "Feedback", "The sum of the P, I and D terms."],
    ["k_p", "Proportional gain", "The push for each unit of error. It acts as a spring."],
    ["k_i", "Integral gain", "The push for each unit of error that has been added up."],
    ["k_d", "Derivative gain", "The push for each unit of speed error. It acts as a damper."],
    ["ω_n", "Natural frequency", "How quickly it would swing with no damping, in rad/s."],
    ["ζ", "Damping ratio", "Below 1 it overshoots, and above 1 it creeps."],
    ["m", "Mass", "In kilograms."],
    ["b", "Damper", "The force that resists each unit of speed."],
    ["k", "Spring", "The force that pulls back for each unit of stretch."],
    ["l", "Length", "From one joint to the next."],
    ["p", "Tip position", "Where the end of the arm is."],
    ["ṗ", "Tip velocity", "How quickly the end of the arm moves, and which way."],
    ["F", "Tip force", "A force at the end of the arm."],
    ["J", "Jacobian", "The matrix that turns joint speeds into the tip's velocity."],
    ["Jᵀ", "Jacobian transpose", "It turns a force at the tip into joint torques."],
    ["J⁺", "Pseudo-inverse", "It gives the least joint speeds that make a tip velocity."],
    ["M", "Mass matrix", "The inertia that the joints feel. It changes with the pose."],
    ["C", "Coriolis matrix", "Times the speeds, it gives the centrifugal and Coriolis torques."],
    ["g(q)", "Gravity torque", "What it takes to hold the arm still against its weight."],
    ["ID", "Inverse dynamics", "The torque that the model says a motion takes: M·a + C·v + g."],
];

/// The symbol, its name and its meaning.
pub fn explain(symbol: &Symbol) -> Option<[&str; 3]> {
    match symbol {
        Symbol::Usual(name) => USUAL.iter().copied().find(|[known, ..]| known == name),
        Symbol::Own(own) => Some(own.each_ref().map(String::as_str)),
    }
}
