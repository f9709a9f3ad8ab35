//! The linear form of a typed law, by nudging what it reads and watching what it gives.
//!
//! One update is (τ, z′) = f(x, v, x_ref, z), where z is the law's memories. The slopes of f, with the arm at rest on
//! its reference, are the matrices of a sampled linear system. The other joints are held still, so only the memories
//! that lie on a way from this joint to its own torque are states of its loop.

use nalgebra::{DMatrix, DVector};

use crate::control::Signals;
use crate::control::laws::law::{LinearLaw, LinearMemory};
use crate::formula::Program;

/// About 1e-6, and 8 and 64 times that. Adding a power of two loses no digits.
const NUDGES: [f64; 3] = [1.0 / (1 << 20) as f64, 1.0 / (1 << 17) as f64, 1.0 / (1 << 14) as f64];
const MOST_STATES: usize = 24;

#[derive(Clone, Copy)]
enum Nudged {
    Position,
    Velocity,
    Reference,
    /// By its place among the program's numbers.
    Memory(usize),
}

/// `update` runs `program` on the numbers that it is given. The error says why the law has no linear form.
pub fn linearise(
    program: &Program,
    mut update: impl FnMut(&mut [f64], &Signals),
    joint: usize,
    pose: &[f64],
    period: f64,
) -> Result<LinearLaw, String> {
    let result = program.lines[program.lines.len() - 1].slot.range();
    let tau = result.start + joint.min(result.len() - 1);
    let memories: Vec<usize> = program.memories.iter().flat_map(|memory| memory.numbers.clone()).collect();
    let zeros = vec![0.0; pose.len()];
    let at_rest =
        Signals { t: 0.0, dt: 0.0, q: pose, v: &zeros, q_ref: pose, v_ref: &zeros, a_ref: &zeros, excess: &zeros };
    // A first update settles each filter on its input.
    let mut settled = program.numbers.clone();
    update(&mut settled, &at_rest);

    let mut after = |nudged: Nudged, by: f64| {
        let (mut numbers, mut q, mut v, mut q_ref) = (settled.clone(), pose.to_vec(), zeros.clone(), pose.to_vec());
        match nudged {
            Nudged::Position => q[joint] += by,
            Nudged::Velocity => v[joint] += by,
            Nudged::Reference => q_ref[joint] += by,
            Nudged::Memory(at) => numbers[at] += by,
        }
        update(&mut numbers, &Signals { dt: period, q: &q, v: &v, q_ref: &q_ref, ..at_rest });
        numbers
    };
    let middle = after(Nudged::Position, 0.0);
    let mut slopes_against = |nudged: Nudged| {
        let nudges = NUDGES.map(|by| [after(nudged, -by), after(nudged, by)]);
        let slope_of = |at: usize| slope(middle[at], nudges.each_ref().map(|[left, right]| [left[at], right[at]]));
        if [tau].iter().chain(&memories).any(|&at| slope_of(at).is_none()) {
            let line = program.lines.iter().find(|line| line.slot.range().any(|at| slope_of(at).is_none()));
            let what = line.map_or("A memory".into(), |line| format!("Line {} (`{}`)", line.number, line.name));
            return Err(format!(
                "{what} jumps, has a corner or is no number at this pose, so the law has no poles here."
            ));
        }
        Ok((0..middle.len()).map(|at| slope_of(at).unwrap_or(0.0)).collect::<Vec<f64>>())
    };

    // Every number's slope against x, v and x_ref, and then against each memory that those reach.
    let mut slopes = Vec::new();
    for input in [Nudged::Position, Nudged::Velocity, Nudged::Reference] {
        slopes.push(slopes_against(input)?);
    }
    let mut reached: Vec<usize> = Vec::new();
    while let Some(&at) = memories.iter().find(|at| !reached.contains(at) && slopes.iter().any(|of| of[**at] != 0.0)) {
        if reached.len() == MOST_STATES {
            return Err(format!("This joint moves more of the law's memories than the limit of {MOST_STATES}."));
        }
        reached.push(at);
        slopes.push(slopes_against(Nudged::Memory(at))?);
    }
    let (inputs, against) = slopes.split_at(3);

    // Of those, the ones that reach the torque, directly or through one another.
    let mut states: Vec<usize> = Vec::new();
    let matters =
        |k: usize, states: &[usize]| against[k][tau] != 0.0 || states.iter().any(|&i| against[k][reached[i]] != 0.0);
    while let Some(k) = (0..reached.len()).find(|&k| !states.contains(&k) && matters(k, &states)) {
        states.push(k);
    }

    let is_lasting = |k: &&usize| program.memories.iter().any(|it| it.is_lasting && it.numbers.contains(&reached[**k]));
    let (size, place) = (states.len(), |i: usize| reached[states[i]]);
    // In the delta form, ż = (z′ − z) / T.
    let memory = LinearMemory {
        a: DMatrix::from_fn(size, size, |i, k| (against[states[k]][place(i)] - f64::from(i == k)) / period),
        b: DMatrix::from_fn(size, 3, |i, k| inputs[k][place(i)] / period),
        c: DVector::from_fn(size, |k, _| against[states[k]][tau]),
        lasting: states.iter().filter(is_lasting).count(),
    };
    Ok(LinearLaw {
        scale: 0.0,
        stiffness: inputs[0][tau],
        damping: inputs[1][tau],
        reference: inputs[2][tau],
        holding: middle[tau],
        memory: (size > 0).then_some(memory),
    })
}

/// From a value, and what it becomes after each nudge to either side. `None` where it has no slope.
///
/// As the nudge shrinks, a smooth curve's slope settles, and its slopes to the left and right come together. At a jump
/// the slope grows, and at a corner the two sides stay apart.
fn slope(middle: f64, sides: [[f64; 2]; 3]) -> Option<f64> {
    let [fine, medium, coarse] = [0, 1, 2].map(|k| (sides[k][1] - sides[k][0]) / (2.0 * NUDGES[k]));
    let bend = |k: usize| ((sides[k][1] - middle) - (middle - sides[k][0])).abs() / NUDGES[k];
    let rounding = 1e-6 * (1.0 + middle.abs() + fine.abs());
    let settles = (fine - medium).abs() <= (medium - coarse).abs() / 2.0 + rounding;
    (fine.is_finite() && settles && bend(0) <= bend(1) / 2.0 + rounding).then_some(fine)
}
