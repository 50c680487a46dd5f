//! `optbook check`: the diagnosis of a point.

use std::io::Write;
use std::path::PathBuf;

use optbook::model::{Problem, parse_point};
use optbook::optimality::{MultiplierSet, Report, Tolerances, analyze_with};
use serde_json::json;

use super::{Outcome, WrongInput};

#[derive(clap::Args)]
pub struct Args {
    /// The problem file
    file: PathBuf,
    /// The point, such as 1,0.5 [default: the file's start]
    #[arg(long, value_name = "POINT", allow_hyphen_values = true)]
    at: Option<String>,
    /// Diagnose a KKT point or feasible point this near in place of the one given
    #[arg(long, value_name = "DISTANCE", default_value_t = Tolerances::default().point)]
    tolerance: f64,
    /// Report one this near as a near miss
    #[arg(long, value_name = "DISTANCE", default_value_t = Tolerances::default().near_miss)]
    near_miss: f64,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> anyhow::Result<Outcome> {
    let report = diagnose(&args).map_err(|error| WrongInput(error.to_string()))?;
    let text = if args.json { summary(&report).to_string() } else { report.to_string() };
    writeln!(std::io::stdout(), "{text}")?;
    Ok(Outcome::Done)
}

fn diagnose(args: &Args) -> anyhow::Result<Report> {
    let problem = Problem::load(&args.file)?;
    let point = match (&args.at, problem.start()) {
        (Some(text), _) => parse_point(text, problem.variables())?,
        (None, Some(start)) => start,
        (None, None) => anyhow::bail!(
            "there is no point to check: give the values of {} with --at",
            problem.variables()
        ),
    };
    let tolerances = Tolerances::default().point(args.tolerance).near_miss(args.near_miss);
    Ok(analyze_with(&problem, point, tolerances)?)
}

/// The answers in one word each, and the whole report under `details`.
fn summary(report: &Report) -> serde_json::Value {
    json!({
        "verdict": report.verdict,
        "reason": report.reason,
        "x": report.point.to_vec(),
        "near_miss": report.near_miss,
        "kkt": report.kkt.holds(),
        "lambda": report.lambda().map(|lambda| lambda.to_vec()),
        "mu": report.mu().map(|mu| mu.to_vec()),
        "multipliers_unique": report.multiplier_set() == Some(MultiplierSet::Unique),
        "licq": report.licq.answer,
        "mfcq": report.mfcq.answer,
        "abadie": report.abadie.answer,
        "slater": report.slater.answer,
        "second_order_necessary": report.second_order_necessary.answer,
        "second_order_sufficient": report.second_order_sufficient.answer,
        "details": report,
    })
}
