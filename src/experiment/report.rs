//! A run's table and its HTML report.

use crate::output::{Chart, PALETTE, Page, Series, Style, Thinned};
use crate::scene::{Metric, Presentation, Setup, Verdict, overrides};
use crate::sim::{Sample, Signal, Summary};

const BUCKETS: usize = 400;
/// A long chain's later joints are in the traces, and not plotted.
const MOST_JOINTS: usize = 12;

const WHOLE_ARM: [Signal; 7] = [
    Signal::Clearance,
    Signal::SeenError,
    Signal::Force,
    Signal::TipError,
    Signal::Gap,
    Signal::Payload,
    Signal::Energy,
];
const EACH_JOINT: [Signal; 5] =
    [Signal::Position, Signal::Reference, Signal::Torque, Signal::AppliedTorque, Signal::Measured];

/// What the report plots of one lane, thinned as the run goes.
pub struct Curves {
    whole_arm: [Thinned; WHOLE_ARM.len()],
    joints: Vec<[Thinned; EACH_JOINT.len()]>,
}

impl Curves {
    pub fn new(setup: &Setup) -> Self {
        let empty = |_| Thinned::new(BUCKETS);
        let joints = vec![EACH_JOINT.map(empty); setup.model.start.len().min(MOST_JOINTS)];
        Self { whole_arm: WHOLE_ARM.map(empty), joints }
    }

    pub fn add(&mut self, sample: &Sample) {
        let add = |curves: &mut [Thinned], signals: &[Signal], joint| {
            for (curve, signal) in curves.iter_mut().zip(signals) {
                curve.push(sample.t, signal.read(sample, joint).unwrap_or(f64::NAN));
            }
        };
        add(&mut self.whole_arm, &WHOLE_ARM, 0);
        for (joint, curves) in self.joints.iter_mut().enumerate() {
            add(curves, &EACH_JOINT, joint);
        }
    }
}

/// A column a lane, and a row for each metric that applies to any of them.
pub fn metrics_table(setups: &[Setup], lanes: &[Summary]) -> Vec<Vec<String>> {
    let row =
        |name: String, cell: &dyn Fn(&Summary) -> String| std::iter::once(name).chain(lanes.iter().map(cell)).collect();
    let mut rows =
        vec![row("Lane".into(), &|lane| lane.name.clone()), row("Status".into(), &|lane| lane.ending.word().into())];
    let unit = setups.first().map_or("rad", Setup::joint_unit);
    for &metric in Metric::ALL.iter().filter(|&&metric| lanes.iter().any(|lane| lane.metrics.get(metric).is_some())) {
        rows.push(row(metric.heading(unit), &|lane| {
            let joint = lane.worst_joint.iter().find(|(which, _)| *which == metric);
            metric.show(lane.metrics.get(metric)) + &joint.map_or(String::new(), |(_, name)| format!(" ({name})"))
        }));
    }
    rows
}

/// Each of the lanes' warnings once, with the names of those that it is about unless it is about all.
fn warnings(lanes: &[Summary]) -> Vec<String> {
    let mut lines = Vec::new();
    for warning in lanes.iter().flat_map(|lane| &lane.warnings) {
        let about = lanes.iter().filter(|lane| lane.warnings.contains(warning));
        let line = match &about.map(|lane| format!("`{}`", lane.name)).collect::<Vec<_>>()[..] {
            all if all.len() == lanes.len() => warning.clone(),
            [one] => format!("in lane {one}, {warning}"),
            some => format!("in lanes {}, {warning}", some.join(", ")),
        };
        if !lines.contains(&line) {
            lines.push(line);
        }
    }
    lines
}

pub fn html(
    shown: &Presentation,
    resolved: &str,
    setups: &[Setup],
    lanes: &[Summary],
    verdict: Option<&Verdict>,
    curves: &[Curves],
) -> String {
    let mut page = Page::new(&shown.title);
    shown.about.split("\n\n").filter(|text| !text.trim().is_empty()).for_each(|text| page.paragraph(text));
    page.heading("Results");
    for line in verdict.map(|verdict| verdict.lines(setups[0].joint_unit())).unwrap_or_default() {
        page.paragraph(&line.replace('`', ""));
    }
    page.table(&metrics_table(setups, lanes));
    for lane in lanes {
        for note in lane.note.into_iter().chain(lane.reason.as_deref()) {
            page.paragraph(&format!("Lane “{}”: {note}.", lane.name));
        }
    }
    page.warnings(warnings(lanes));
    page.heading("The whole arm");
    page.figures(WHOLE_ARM.iter().enumerate().filter_map(|(k, signal)| {
        let lanes = setups.iter().zip(curves).enumerate();
        let lines: Vec<_> =
            lanes.map(|(i, (setup, lane))| series(i, &setup.name, &lane.whole_arm[k], Style::Line)).collect();
        let is_flat = lines.iter().flat_map(|line| &line.points).all(|[_, y]| y.is_nan() || *y == 0.0);
        chart(signal.label(), signal.quantity().unit(false), lines).filter(|_| !is_flat)
    }));
    page.heading("Each joint");
    page.figures(joint_charts(setups, curves));
    add_scene(&mut page, resolved);
    page.html()
}

/// A report is passed round, so its copy of the scene has no model answer, and no student's name or answer.
pub(super) fn add_scene(page: &mut Page, resolved: &str) {
    page.heading("The scene");
    page.paragraph("Every default is filled in. Files are named without their folders.");
    let mut keys: toml::Table = resolved.parse().unwrap_or_default();
    overrides::remove(&mut keys, "lesson.answer");
    overrides::remove(&mut keys, "lesson.student");
    page.code(&keys.to_string());
}

/// Lanes may have different robots, so joints are matched by name.
fn joint_charts(setups: &[Setup], curves: &[Curves]) -> Vec<String> {
    let mut joints: Vec<(&str, bool)> = Vec::new();
    for robot in setups.iter().map(|setup| &setup.model.robot) {
        for (i, name) in robot.joint_names().enumerate().take(MOST_JOINTS) {
            if !joints.iter().any(|(known, _)| *known == name) {
                joints.push((name, robot.slides(i)));
            }
        }
    }
    let charts = joints.into_iter().flat_map(|(name, slides)| {
        let (mut positions, mut references, mut torques) = (Vec::new(), Vec::<Series>::new(), Vec::new());
        for (i, (setup, lane)) in setups.iter().zip(curves).enumerate() {
            let index = setup.model.robot.joint_names().position(|joint| joint == name);
            let Some([q, q_ref, torque, applied, measured]) = index.and_then(|index| lane.joints.get(index)) else {
                continue;
            };
            positions.push(series(i, &setup.name, q, Style::Line));
            if setup.work.measured().is_some() {
                let real = Series { colour: [34; 3], ..series(i, "the real arm", measured, Style::Line) };
                if positions.iter().all(|drawn: &Series| drawn.points != real.points) {
                    positions.push(real);
                }
            }
            references.push(series(i, &format!("{}: reference", setup.name), q_ref, Style::Dashed));
            torques.push(series(i, &setup.name, torque, Style::Line));
            if setup.alters_torque() {
                torques.push(series(i, &format!("{}: applied", setup.name), applied, Style::Dashed));
            }
        }
        if references.windows(2).all(|pair| pair[0].points == pair[1].points) {
            references.truncate(1);
            references.iter_mut().for_each(|shared| (shared.name, shared.colour) = ("reference".into(), [90; 3]));
        }
        positions.extend(references);
        [(Signal::Position, positions), (Signal::Torque, torques)]
            .map(|(signal, lines)| chart(&signal.title(name, slides), signal.quantity().unit(slides), lines))
    });
    charts.flatten().collect()
}

fn series(lane: usize, name: &str, curve: &Thinned, style: Style) -> Series {
    Series {
        name: name.to_owned(),
        colour: PALETTE[lane % PALETTE.len()],
        points: curve.points(),
        style,
        ..Series::default()
    }
}

/// `None` if no lane has anything to show.
fn chart(title: &str, unit: &str, mut series: Vec<Series>) -> Option<String> {
    series.retain(|series| series.points.iter().any(|[_, y]| y.is_finite()));
    let chart =
        Chart { title: title.into(), x_label: "time (s)".into(), y_label: unit.into(), series, ..Chart::default() };
    (!chart.series.is_empty()).then(|| chart.svg())
}
