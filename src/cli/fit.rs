//! `armlab fit`: from logs of a real arm to a URDF that predicts its torques.

use std::io::Write;
use std::path::{Path, PathBuf};

use nalgebra::Vector3;

use super::xacro_args::XacroArgs;
use super::{Outcome, fit_report, print};
use crate::fit::{Columns, Log, fit, fitted_urdf};
use crate::input::{Error, Result};
use crate::output::{Staged, write_whole};
use crate::platform::files;
use crate::robot::{Robot, urdf_text};

#[derive(clap::Args)]
pub struct Args {
    /// The robot to start from: a built-in name, or a URDF, xacro, MJCF or DH file
    robot: PathBuf,
    /// CSV files of time, position and torque, in SI units
    #[arg(required = true, value_name = "LOG.csv")]
    logs: Vec<PathBuf>,
    /// Where to write the fitted robot
    #[arg(long, value_name = "FILE.urdf")]
    out: PathBuf,
    /// Where to write the report [default: beside the robot, ending in .html]
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// The time column [default: t]
    #[arg(long, value_name = "COLUMN")]
    t: Option<String>,
    /// The position columns, in the order of the joints [default: q.JOINT]
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',')]
    q: Vec<String>,
    /// The velocity columns [default: v.JOINT, or else found from the positions]
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',')]
    v: Vec<String>,
    /// The torque columns [default: tau.JOINT]
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',')]
    tau: Vec<String>,
    /// When each torque acts [default: held for a trace's own columns, or else measured]
    #[arg(long, value_enum)]
    timing: Option<Timing>,
    /// Joints that stayed at their default position and have no columns, such as a gripper's
    #[arg(long, value_name = "JOINTS", value_delimiter = ',')]
    lock: Vec<String>,
    #[command(flatten)]
    xacro: XacroArgs,
    /// Gravity in the axes of the robot's base, in m/s²
    #[arg(long, value_name = "X,Y,Z", default_value = "0,0,-9.81", allow_hyphen_values = true, value_parser = gravity)]
    gravity: Vector3<f64>,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Timing {
    /// A command, from its row's time until the next row
    Held,
    /// A measurement, at its row's time
    Measured,
}

fn gravity(text: &str) -> Result<Vector3<f64>> {
    let number = |word: &str| word.trim().parse().ok().filter(|value: &f64| value.abs() < 1e6);
    match text.split(',').map(number).collect::<Vec<_>>()[..] {
        [Some(x), Some(y), Some(z)] => Ok(Vector3::new(x, y, z)),
        _ => Err(Error::new("expected three numbers, such as 0,0,-9.81")),
    }
}

pub fn run(args: &Args) -> Result<Outcome> {
    let report = args.report_path();
    args.refuse_to_overwrite(report.as_deref())?;
    let mut given = Robot::load_without_shapes(args.xacro.source(&args.robot))?;
    given.lock(&args.lock).map_err(|error| error.at("--lock"))?;
    print::warnings(&given.warnings);
    let columns = Columns { t: args.t.clone(), q: args.q.clone(), v: args.v.clone(), tau: args.tau.clone() };
    let mut logs = args.logs.iter().map(|path| Log::read(path, &given, &columns)).collect::<Result<Vec<_>>>()?;
    if let Some(timing) = args.timing {
        for log in &mut logs {
            log.held = timing == Timing::Held;
        }
    }
    let mut warnings: Vec<String> = logs.iter().flat_map(|log| log.warnings.clone()).collect();
    print::warnings(&warnings);

    let mut fit = fit(&given, args.gravity, &logs)?;
    print::warnings(&fit.warnings);
    warnings.append(&mut fit.warnings);
    fit.warnings = warnings;

    // Staging makes the folder that the meshes must be found from.
    let mut file = Staged::create(&args.out)?;
    let (text, folder) = urdf_text(args.xacro.source(&args.robot))?;
    let urdf = fitted_urdf(&text, &given, &fit.robot, [&folder, args.out.parent().unwrap_or(&args.out)])?;
    file.write_all(urdf.as_bytes()).map_err(|cause| file.error(cause))?;
    file.commit()?;
    if let Some(report) = &report {
        write_whole(report, fit_report::html(&given, &fit))?;
    }

    if args.json {
        print::json(&fit_report::json(&fit, &args.out, report.as_deref()))?;
    } else {
        let written = [Some(&args.out), report.as_ref()].into_iter().flatten().map(|path| path.display().to_string());
        print::out(format_args!("{}\n\nWrote {}", fit_report::text(&fit), written.collect::<Vec<_>>().join(" and ")))?;
    }
    Ok(Outcome::Done)
}

impl Args {
    /// Nothing can be put beside a device such as /dev/null.
    fn report_path(&self) -> Option<PathBuf> {
        let device = self.out.parent() == Some(Path::new("/dev")) || is_special(&self.out);
        self.report.clone().or_else(|| (!device).then(|| self.out.with_extension("html")))
    }

    fn refuse_to_overwrite(&self, report: Option<&Path>) -> Result<()> {
        let real = |path: &Path| files::canonical(path).or_else(|| files::absolute(path).ok());
        let mut taken: Vec<&Path> = self.logs.iter().chain([&self.robot]).map(PathBuf::as_path).collect();
        for (option, path) in [("--out", Some(self.out.as_path())), ("--report", report)] {
            let Some(path) = path.filter(|path| !is_special(path)) else { continue };
            if taken.iter().any(|other| real(other) == real(path)) {
                let error =
                    Error::new(format!("`{}` is one of this fit's own files, and would be lost", path.display()));
                return Err(error.at(option).help("choose another name"));
            }
            taken.push(path);
        }
        Ok(())
    }
}

/// Whether something is there that is no regular file, such as a pipe.
fn is_special(path: &Path) -> bool {
    files::exists(path) && !files::is_file(path)
}
