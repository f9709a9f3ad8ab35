//! `armlab fit`: from logs of a real arm to a URDF that predicts its torques.

use super::fit_options::{Args, Timing};
use super::{Outcome, fit_report, print};
use crate::fit::{fit, fitted_urdf};
use crate::formats::urdf_text;
use crate::input::Result;
use crate::output::Kind;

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
    let mut fit = fit(&given, args.gravity, &logs, &args.assumed(&given)?)?;
    print::warnings(&fit.warnings);
    warnings.append(&mut fit.warnings);
    fit.warnings = warnings;

    // Staging makes the folder that the meshes must be found from.
    let file = Kind::URDF.create(&args.out)?;
    let (text, folder) = urdf_text(args.xacro.source(&args.robot))?;
    let urdf = fitted_urdf(&text, &given, &fit.robot, [&folder, args.out.parent().unwrap_or(&args.out)])?;
    args.save(file.holding(urdf)?, || fit_report::html(&given, &fit))?;

    if args.json {
        print::json(&fit_report::json(&fit, &args.out, report.as_deref()))?;
    } else {
        let written = [Some(&args.out), report.as_ref()].into_iter().flatten().map(|path| path.display().to_string());
        print::out(format_args!("{}\n\nWrote {}", fit_report::text(&fit), written.collect::<Vec<_>>().join(" and ")))?;
    }
    Ok(if fit.explains_little() { Outcome::Failed } else { Outcome::Done })
}
