//! `armlab fit`: from logs of a real arm to a URDF that predicts its torques.

use super::fit_options::{Args, Timing};
use super::{Outcome, fit_report, print};
use crate::fit::{Alignment, Given, fit, fitted_urdf};
use crate::formats::log::Log;
use crate::formats::urdf_text;
use crate::input::Result;
use crate::output::Kind;
use crate::robot::Robot;

pub fn run(args: &Args) -> Result<Outcome> {
    let report = args.report_path();
    if args.is_for_servos()? {
        #[cfg(feature = "sim")]
        return super::fit_servos::run(args, report.as_deref());
        #[cfg(not(feature = "sim"))]
        return Err(
            crate::input::Error::new("this build cannot simulate servos").help("build it with `--features sim`")
        );
    }
    let given = args.load_robot()?;
    let (mut logs, mut warnings) = args.read_logs(&given)?;
    args.check_outputs(Kind::URDF)?;
    if let Some(timing) = args.timing {
        for log in &mut logs {
            log.held = timing == Timing::Held;
        }
    }
    let alignment = align(args, &given, &mut logs, &mut warnings)?;

    let mut fit = fit(&given, args.gravity, &logs)?;
    print::warnings(&fit.warnings);
    warnings.append(&mut fit.warnings);
    fit.warnings = warnings;
    let alignment = alignment.as_ref();

    // Staging makes the folder that the meshes must be found from.
    let file = Kind::URDF.create(&args.out)?;
    let (text, folder) = urdf_text(args.xacro.source(&args.robot))?;
    let urdf = fitted_urdf(&text, &given, &fit.robot, [&folder, args.out.parent().unwrap_or(&args.out)])?;
    args.save(file.holding(urdf)?, || fit_report::html(&given, &fit, alignment))?;

    if args.json {
        print::json(&fit_report::json(&fit, alignment, &args.out, report.as_deref()))?;
    } else {
        let written = [Some(&args.out), report.as_ref()].into_iter().flatten().map(|path| path.display().to_string());
        print::out(format_args!(
            "{}\n\nWrote {}",
            fit_report::text(&fit, alignment),
            written.collect::<Vec<_>>().join(" and ")
        ))?;
    }
    Ok(Outcome::Done)
}

/// Takes a delay and an offset out of the torques, if the user gave either or asked for it to be found.
fn align(args: &Args, robot: &Robot, logs: &mut [Log], warnings: &mut Vec<String>) -> Result<Option<Alignment>> {
    let offset = args.tau_offset(robot)?;
    if args.delay.is_none() && offset.is_none() {
        return Ok(None);
    }
    let delay = args.delay.clone().unwrap_or(Given::Known(0.0));
    let offset = offset.unwrap_or(Given::Known(vec![0.0; robot.dof()]));
    let alignment = Alignment::find(robot, args.gravity, logs, &delay, &offset)?;
    if matches!(delay, Given::Auto) && alignment.is_at_the_end_of_the_search() {
        let warning = "the search for a delay ran to its end, so the logs may not show one: try the fit without it";
        print::warnings([warning]);
        warnings.push(warning.to_owned());
    }
    alignment.apply(logs);
    Ok(Some(alignment))
}
