//! A fit's result for the terminal, as JSON, and as a page.

use std::path::Path;

use serde_json::json;

use super::print;
use crate::fit::{Alignment, Comparison, Evidence, Fit, PARTS, Parameter};
use crate::output::{Chart, PALETTE, Page, Series, Style, short_number};
use crate::robot::Robot;

pub fn text(fit: &Fit) -> String {
    let mut sections = vec![headline(fit), print::columns(&joint_table(fit)), coverage(fit)];
    for (evidence, title) in [(Evidence::InCombination, "Known only in combination"), (Evidence::Unseen, "Not seen")] {
        let owners = fit.parameters.chunk_by(|a, b| a.of == b.of).filter_map(|own| {
            let names: Vec<&str> = own.iter().filter(|it| it.evidence == evidence).map(|it| it.name).collect();
            (!names.is_empty()).then(|| format!("\n  {}: {}", own[0].of, names.join(" ")))
        });
        sections.extend(
            Some(owners.collect::<String>()).filter(|list| !list.is_empty()).map(|list| format!("{title}:{list}")),
        );
    }
    sections.join("\n\n")
}

pub fn json(fit: &Fit, urdf: &Path, report: Option<&Path>) -> serde_json::Value {
    let joints = fit.robot.coordinates.iter().zip(&fit.joints).map(|(joint, errors)| {
        let figures = json!({
            "torque": errors.map(|it| it.torque),
            "before": errors.map(|it| it.before),
            "after": errors.map(|it| it.after),
            "damping": joint.damping,
            "friction": joint.friction,
            "armature": joint.armature,
        });
        (joint.name.clone(), figures)
    });
    json!({
        "urdf": urdf.to_string_lossy(),
        "report": report.map(Path::to_string_lossy),
        "before": fit.before,
        "after": fit.after,
        "judged_at": fit.judged_at,
        "cutoff": fit.cutoff,
        "delay": fit.alignment.delay,
        "tau_offset": fit.alignment.offset,
        "cutoffs": fit.cutoffs.iter().map(|[cutoff, error]| json!({"cutoff": cutoff, "error": error})).collect::<Vec<_>>(),
        "joints": joints.collect::<serde_json::Map<_, _>>(),
        "determined": fit.determined,
        "parameters": fit.parameters,
        "warnings": fit.warnings,
    })
}

pub fn html(given: &Robot, fit: &Fit) -> String {
    let mut page = Page::new(format!("Fit of {}", given.name));
    page.paragraph(&headline(fit));
    fit.warnings.iter().for_each(|warning| page.paragraph(&format!("Warning: {warning}.")));
    page.table(&joint_table(fit));
    page.paragraph(&format!(
        "The logs were cut into {PARTS} parts. Each part is predicted by a fit to the others, in the figures above and \
         the plots below. The robot that was written is fitted to all of them."
    ));
    for comparison in &fit.comparisons {
        let charts: Vec<String> = (0..given.dof()).filter_map(|j| torque_chart(given, comparison, j)).collect();
        if !charts.is_empty() {
            page.heading(&format!("Measured and predicted torque: {}", comparison.name));
            page.figures(charts);
        }
    }
    page.heading("The filter");
    page.paragraph(
        "Too high a cut-off lets in noisy acceleration, which shrinks the inertias. Too low a one takes out the motion.",
    );
    page.figures([cutoff_chart(fit)]);
    page.heading("Parameters");
    page.paragraph(&coverage(fit));
    page.paragraph(
        "A link includes all that is welded to it. mx is its mass times the x of its centre, and inertias are about \
         its origin. Quote only what is determined.",
    );
    let header = ["link or joint", "parameter", "given", "fitted", "unit", "in the logs"].map(String::from).to_vec();
    page.table(&[header].into_iter().chain(fit.parameters.iter().map(parameter_row)).collect::<Vec<_>>());
    page.html()
}

fn unit(robot: &Robot, joint: usize) -> &'static str {
    if robot.slides(joint) { "N" } else { "N·m" }
}

fn overall_unit(robot: &Robot) -> &'static str {
    if (0..robot.dof()).all(|j| unit(robot, j) == unit(robot, 0)) { unit(robot, 0) } else { "N·m or N" }
}

fn headline(fit: &Fit) -> String {
    let Alignment { delay, offset } = &fit.alignment;
    // To a tenth of a millisecond, with no minus sign on a zero.
    let mut aligned = format!("The torques act {} ms after their rows", (1e4 * delay).round() / 10.0 + 0.0);
    if offset.iter().any(|&offset| offset != 0.0) {
        let offsets: Vec<String> = offset.iter().copied().map(short_number).collect();
        aligned += &format!(", less offsets of {}", offsets.join(", "));
    }
    let [before, after] = [fit.before, fit.after].map(short_number);
    format!(
        "Torque error on data kept out of the fit: {before} before, {after} after ({}, RMS below {} Hz).\n\
         Validation chose a filter at {} Hz.\n{aligned}. The URDF has no place for that.",
        overall_unit(&fit.robot),
        fit.judged_at,
        fit.cutoff
    )
}

fn coverage(fit: &Fit) -> String {
    format!(
        "The logs determine {} combinations of the {} parameters. The rest stays near the given robot.",
        fit.determined,
        fit.parameters.len()
    )
}

fn joint_table(fit: &Fit) -> Vec<Vec<String>> {
    let header = ["joint", "torque", "error before", "error after", "damping", "friction", "armature"];
    let rows = fit.robot.coordinates.iter().zip(&fit.joints).map(|(joint, errors)| {
        let errors =
            errors.map_or(["–"; 3].map(String::from), |it| [it.torque, it.before, it.after].map(short_number));
        let terms = [joint.damping, joint.friction, joint.armature].map(short_number);
        [joint.name.clone()].into_iter().chain(errors).chain(terms).collect()
    });
    [header.map(String::from).to_vec()].into_iter().chain(rows).collect()
}

fn parameter_row(parameter: &Parameter) -> Vec<String> {
    let evidence = match parameter.evidence {
        Evidence::Determined => {
            &format!("determined to ±{}", short_number(parameter.plus_or_minus.unwrap_or(f64::NAN)))
        }
        Evidence::InCombination => "only in combination",
        Evidence::Unseen => "not seen",
    };
    let [given, fitted] = [parameter.given, parameter.fitted].map(short_number);
    [&parameter.of, parameter.name, &given, &fitted, parameter.unit, evidence].map(String::from).to_vec()
}

fn torque_chart(robot: &Robot, comparison: &Comparison, joint: usize) -> Option<String> {
    let [measured, before, after] = comparison.joints[joint].each_ref().map(|line| line.points());
    if measured.is_empty() {
        return None;
    }
    let line =
        |name: &str, colour, points, style| Series { name: name.into(), colour, points, style, band: Vec::new() };
    let chart = Chart {
        title: robot.coordinates[joint].name.clone(),
        x_label: "time (s)".into(),
        y_label: format!("{} ({})", if robot.slides(joint) { "force" } else { "torque" }, unit(robot, joint)),
        series: vec![
            line("given robot", PALETTE[0], before, Style::Line),
            line("measured", [34; 3], measured, Style::Line),
            line("fitted without this part", PALETTE[1], after, Style::Dashed),
        ],
        ..Chart::default()
    };
    Some(chart.svg())
}

fn cutoff_chart(fit: &Fit) -> String {
    let points: Vec<[f64; 2]> = fit.cutoffs.iter().enumerate().map(|(i, [_, error])| [i as f64, *error]).collect();
    let chosen = points.iter().zip(&fit.cutoffs).filter(|(_, tried)| tried[0] == fit.cutoff).map(|(point, _)| *point);
    let chosen = Series {
        name: "chosen".into(),
        colour: PALETTE[4],
        points: chosen.collect(),
        style: Style::Dots,
        band: vec![],
    };
    let tried = Series { name: "tried".into(), colour: PALETTE[1], points, style: Style::LineAndDots, band: vec![] };
    let chart = Chart {
        title: "Error on data kept out".into(),
        x_label: "cut-off of the fit's filter (Hz)".into(),
        y_label: format!("RMS below {} Hz ({})", fit.judged_at, overall_unit(&fit.robot)),
        series: vec![tried, chosen],
        x_categories: fit.cutoffs.iter().map(|[cutoff, _]| cutoff.to_string()).collect(),
    };
    chart.svg()
}
