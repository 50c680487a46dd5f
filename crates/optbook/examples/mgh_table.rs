//! Prints the tables of `docs/unconstrained.md`: every general method on the problems of Moré,
//! Garbow and Hillstrom. With `--reasons` it also says why each run that did not converge ended.

#[path = "../tests/support/mod.rs"]
mod support;

use optbook::prelude::*;
use support::{Case, Measure};

type AnyMethod = Box<dyn Method<Input = Function>>;

fn methods() -> Vec<(&'static str, AnyMethod)> {
    vec![
        ("gradient", Box::new(Descent::new(Steepest, Armijo::default()))),
        ("exact", Box::new(Descent::new(Steepest, ExactStep))),
        ("Nesterov", Box::new(Accelerated::convex(1.0).backtracking().adaptive_restart())),
        ("Newton", Box::new(Newton::default())),
        ("glob. Newton", Box::new(GlobalizedNewton::default())),
        ("as printed", Box::new(GlobalizedNewton::default().printed())),
        ("mod. Newton", Box::new(GlobalizedNewton::default().modified_hessian())),
        ("inexact", Box::new(InexactNewton::default())),
        ("glob. inexact", Box::new(GlobalizedInexactNewton::default())),
        ("BFGS", Box::new(Bfgs::default())),
        ("Broyden ½", Box::new(Broyden::new(0.5))),
        ("DFP", Box::new(Broyden::dfp())),
        ("L-BFGS", Box::new(Lbfgs::default())),
        ("FR", Box::new(ConjugateGradient::fletcher_reeves())),
        ("PR+", Box::new(ConjugateGradient::polak_ribiere())),
    ]
}

/// The number of steps, in brackets if the best known value was missed, and how the run ended.
fn cell(case: &Case, run: &Run) -> String {
    let ending = match run.status() {
        Status::Converged => "",
        Status::IterationLimit => " L",
        Status::Stalled => " S",
        Status::NotAMinimum => " N",
        Status::Cycling => " C",
        _ => " D",
    };
    let text = format!("{}{ending}", run.iterations());
    if case.is_best(run.f()) { text } else { format!("({text})") }
}

fn print_row(head: &str, cells: impl Iterator<Item = String>) {
    println!("| {head} | {} |", cells.collect::<Vec<_>>().join(" | "));
}

fn main() -> optbook::Result<()> {
    let mut methods = methods();
    for (_, method) in &mut methods {
        method.options_mut().recording = Recording::Off;
    }
    print_row("problem", methods.iter().map(|(name, _)| name.to_string()));
    print_row("---", methods.iter().map(|_| "--:".to_owned()));

    let mut results = Vec::new();
    for case in support::mgh() {
        let (problem, start) = (case.problem(), case.start.to_vector());
        let runs = methods.iter().map(|(_, method)| method.run(problem.objective(), &start));
        let runs = runs.collect::<optbook::Result<Vec<Run>>>()?;
        print_row(&case.name, runs.iter().map(|run| cell(&case, run)));
        results.push((case, problem, runs));
    }

    let print_count = |head: &str, counts: &dyn Fn(&Case, &Problem, &Run) -> bool| {
        let count = |i| results.iter().filter(|(case, p, runs)| counts(case, p, &runs[i])).count();
        print_row(head, (0..methods.len()).map(|i| count(i).to_string()));
    };
    print_count("**best value reached**", &|case, _, run| case.is_best(run.f()));
    print_count("**and converged**", &|case, _, run| case.is_best(run.f()) && run.converged());
    print_count("**false successes**", &|_, problem, run| {
        run.converged() && !Measure::at(problem, &run.x()).is_kkt_point()
    });

    if std::env::args().any(|argument| argument == "--reasons") {
        for (case, _, runs) in &results {
            for run in runs.iter().filter(|run| !run.converged()) {
                println!("{}, {}: f = {:e}; {}", case.name, run.method(), run.f(), run.reason());
            }
        }
    }
    Ok(())
}
