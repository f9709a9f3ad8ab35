//! Measured and predicted torques, side by side for plotting.

use nalgebra::DVector;

use super::record::Record;
use super::regressor::Regressor;
use super::signal::LowPass;
use crate::formats::log::Log;
use crate::output::Thinned;

/// One log's torques against time from its start, smoothed and thinned for plotting.
#[derive(Clone, Debug)]
pub struct Comparison {
    pub name: String,
    /// For each joint: as measured, by the given robot, and by the fit that kept that part of the logs out.
    pub joints: Vec<[Thinned; 3]>,
}

pub fn comparisons(
    logs: &[Log],
    record: &Record,
    regressor: &mut Regressor,
    cutoff: f64,
    given: &DVector<f64>,
    kept_out: &[DVector<f64>],
) -> Vec<Comparison> {
    let dof = regressor.used.len();
    let blank = |log: &Log| Comparison { name: log.title(), joints: vec![[(); 3].map(|()| Thinned::new(400)); dof] };
    let mut comparisons: Vec<Comparison> = logs.iter().map(blank).collect();
    for stretch in &record.stretches {
        let mut joints: Vec<Vec<Moment>> = vec![Vec::new(); dof];
        record.visit(stretch, cutoff, |sample| {
            let y = regressor.at(&sample.q, &sample.v, &sample.a);
            for (j, moments) in joints.iter_mut().enumerate() {
                let measured = sample.tau[j].unwrap_or(f64::NAN);
                let before = y.column(j).dot(given);
                let after = y.column(j).dot(&kept_out[sample.part]);
                moments.push(Moment { t: sample.t, torques: [measured, before, after] });
            }
        });
        let filter = LowPass::new(cutoff, stretch.interval(cutoff));
        for (moments, lines) in joints.iter().zip(&mut comparisons[stretch.log].joints) {
            for run in moments.split(|moment| moment.torques[0].is_nan()).filter(|run| run.len() > 1) {
                draw(run, filter, lines);
            }
        }
    }
    comparisons
}

/// One joint's three torques at one time. The measured one is NaN where more than the motor acts.
#[derive(Clone)]
struct Moment {
    t: f64,
    torques: [f64; 3],
}

/// Adds an unbroken run to each line, and then a break.
fn draw(run: &[Moment], filter: LowPass, lines: &mut [Thinned; 3]) {
    for (which, line) in lines.iter_mut().enumerate() {
        let torques: Vec<f64> = run.iter().map(|moment| moment.torques[which]).collect();
        for (moment, tau) in run.iter().zip(filter.smooth(&torques)) {
            line.push(moment.t, tau);
        }
        line.push(run[run.len() - 1].t, f64::NAN);
    }
}
