//! `optbook solve`: the problem in a file, solved.

mod methods;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Instant;

use optbook::numerics::format::{counted, number, rough, shortest};
use optbook::prelude::*;
use serde_json::json;

use super::{Outcome, WrongInput};
use methods::Name;

/// The most lines of variables or of multipliers in the readable report.
const LISTED: usize = 30;

#[derive(clap::Args)]
pub struct Args {
    /// A file that holds the problem, such as `minimize x^2 + y^2 subject to x + y = 1`
    file: PathBuf,
    /// A method of the course to use instead of the default solver; --help lists them
    #[arg(long, value_name = "NAME", ignore_case = true)]
    method: Option<Name>,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> anyhow::Result<Outcome> {
    let wrong = |error: optbook::Error| WrongInput(error.to_string());
    let problem = Problem::load(&args.file).map_err(wrong)?;
    let start = default_start(&problem);

    let clock = Instant::now();
    let run = match args.method {
        Some(method) => method.run(&problem, &start),
        None if problem.dimension() > GlobalizedSqp::MAX_VARIABLES => solve(&problem, &start),
        // This is what `solve` runs, less the record of its steps.
        None => Name::GlobalizedSqp.run(&problem, &start),
    };
    let seconds = clock.elapsed().as_secs_f64();
    let run = run.map_err(|error| match error {
        optbook::Error::Numerical(_) => anyhow::Error::from(error),
        optbook::Error::Undefined(reason) if problem.start().is_none() => {
            WrongInput(format!("{reason}, and give it in a line `start …`")).into()
        }
        _ => wrong(error).into(),
    })?;

    let text = if args.json {
        to_json(&problem, &run, seconds)
    } else {
        report(&problem, &run, &args.file)
    };
    match writeln!(std::io::stdout(), "{text}") {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(error.into()),
        _ if run.converged() => Ok(Outcome::Done),
        _ => Ok(Outcome::Unsuccessful),
    }
}

/// A number that is not finite becomes `null`.
fn to_json(problem: &Problem, run: &Run, seconds: f64) -> String {
    let x = run.x();
    let names: Vec<String> = (0..x.len()).map(|j| problem.variables().name(j)).collect();
    let answer = json!({
        "status": run.status().name(),
        "x": x.to_vec(),
        "f": problem.written_value(problem.f(&x)),
        "violation": problem.violation(&x),
        "lambda": run.lambda().to_vec(),
        "mu": run.mu().to_vec(),
        "iterations": run.iterations(),
        "seconds": seconds,
        "method": run.method(),
        "reason": run.reason(),
        "variables": names,
    });
    answer.to_string()
}

fn report(problem: &Problem, run: &Run, file: &Path) -> String {
    let x = run.x();
    let steps = counted(run.iterations(), "iteration");
    let mut lines = vec![
        format!("{}: {} after {steps}", run.method(), run.status()),
        format!("  {}", run.reason()),
    ];
    if problem.is_maximization() {
        lines.push("  (to maximize, f was taken to be minus the objective)".to_owned());
    }
    lines.push(String::new());
    lines.push(format!("objective = {}", number(problem.written_value(problem.f(&x)))));
    lines.extend(listed(
        (0..x.len()).map(|j| format!("{} = {}", problem.variables().name(j), number(x[j]))),
    ));
    if problem.violation(&x) > 0.0 {
        lines.push(format!("largest violation = {}", rough(problem.violation(&x))));
    }
    if !matches!(run.status(), Status::Converged | Status::NotAMinimum | Status::Stalled) {
        return lines.join("\n");
    }

    let (lambda, mu) = (run.lambda(), run.mu());
    if lambda.len() + mu.len() > 0 {
        let line = |symbol, i: usize, value, text| {
            format!("{:<18} {text}", format!("{symbol}{} = {}", i + 1, number(value)))
        };
        let lambda = lambda
            .iter()
            .enumerate()
            .map(|(i, &value)| line('λ', i, value, problem.inequality_text(i)));
        let mu =
            mu.iter().enumerate().map(|(j, &value)| line('μ', j, value, problem.equality_text(j)));
        lines.push(String::new());
        lines.extend(listed(lambda.chain(mu)));
    }
    if x.len() <= LISTED {
        let point: Vec<String> = x.iter().copied().map(shortest).collect();
        lines.push("\nTo see which optimality conditions hold at this point:".to_owned());
        lines.push(format!("  optbook check {} --at={}", quoted(file), point.join(",")));
    }
    lines.join("\n")
}

/// The first lines, and a note of how many more there are.
fn listed(mut lines: impl Iterator<Item = String>) -> Vec<String> {
    let mut first: Vec<String> = lines.by_ref().take(LISTED).collect();
    match lines.count() {
        0 => {}
        more => first.push(format!("… and {more} more: --json gives them all")),
    }
    first
}

/// The path as one word of a shell command.
fn quoted(file: &Path) -> String {
    let text = file.display().to_string();
    let text = if text.starts_with('-') { format!("./{text}") } else { text };
    if text.chars().all(|c| c.is_alphanumeric() || "/._-".contains(c)) {
        return text;
    }
    format!("'{}'", text.replace('\'', r"'\''"))
}
