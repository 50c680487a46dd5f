//! Runs: one in full, its steps, or several side by side.

use optbook::numerics::format::{counted, number, point, rough};
use optbook::run::{Evaluations, Rate, Run, Status, Step};

use super::{Cell, Table, ToCell, escape};
use crate::frontend::{Bundle, Show};
use crate::plot::Runs;

/// A table with one row for each run: how it ended, what it cost and how fast it converged.
pub fn compare(runs: impl Runs) -> Table {
    comparison(&runs.to_runs())
}

fn comparison(runs: &[Run]) -> Table {
    let first = runs.first().map_or("", Run::residual_name);
    let residual =
        if runs.iter().all(|run| run.residual_name() == first) { first } else { "residual" };
    let count = |count: usize| (count > 0).then(|| count.to_cell());
    let columns: [Column<Run>; 10] = [
        ("method", &|run| Some(run.method().to_cell())),
        ("status", &|run| Some(run.status().to_cell())),
        ("steps", &|run| Some(run.iterations().to_cell())),
        ("f", &|run| Some(run.f().to_cell())),
        (residual, &|run| Some(Cell::rounded(run.residual(), 2))),
        ("violation", &|run| (run.violation() != 0.0).then(|| Cell::rounded(run.violation(), 2))),
        ("f calls", &|run| count(run.evaluations().values)),
        ("∇f calls", &|run| count(run.evaluations().gradients)),
        ("∇²f calls", &|run| count(run.evaluations().hessians)),
        ("rate", &|run| rate(run).map(Cell::text)),
    ];
    filled(runs, &columns)
}

/// A table of a run's steps: the iterate, its value and residual, and the step size.
pub fn steps(run: &Run) -> Table {
    let violates = run.steps().iter().any(|step| step.violation != 0.0);
    let columns: [Column<Step>; 7] = [
        ("k", &|step| Some(step.k.to_cell())),
        ("xᵏ", &|step| match step.x.len() {
            0 => None,
            1 => Some(step.x[0].to_cell()),
            _ => Some(step.x.to_cell()),
        }),
        ("f", &|step| Some(step.f.to_cell())),
        (run.residual_name(), &|step| Some(Cell::rounded(step.residual, 3))),
        ("violation", &|step| violates.then(|| Cell::rounded(step.violation, 3))),
        ("tₖ", &|step| step.step_size.map(|t| Cell::rounded(t, 4))),
        ("step", &|step| step.kind.as_ref().map(ToCell::to_cell)),
    ];
    filled(run.steps(), &columns)
}

/// A header, and how to get the entry for an item.
type Column<'a, T> = (&'a str, &'a dyn Fn(&T) -> Option<Cell>);

/// The table of those columns that have an entry.
fn filled<T>(items: &[T], columns: &[Column<T>]) -> Table {
    let used = columns.iter().filter(|(_, entry)| items.iter().any(|item| entry(item).is_some()));
    used.fold(Table::new(), |table, (header, entry)| table.column(header, items.iter().map(entry)))
}

/// The rate of a run that was recorded, and neither fled nor cycled.
fn rate(run: &Run) -> Option<String> {
    let has_limit = !matches!(run.status(), Status::Cycling | Status::Diverged | Status::Unbounded);
    (has_limit && !run.steps().is_empty()).then(|| run.rate().to_string())
}

fn cost(Evaluations { values, gradients, hessians, hessian_products, .. }: Evaluations) -> String {
    let derivatives =
        [(gradients, "gradient"), (hessians, "Hessian"), (hessian_products, "Hessian product")];
    let used = derivatives.into_iter().filter(|(count, _)| *count > 0);
    let counts = std::iter::once((values, "value")).chain(used);
    counts.map(|(count, noun)| counted(count, noun)).collect::<Vec<_>>().join(", ")
}

impl Show for Run {
    fn bundle(&self) -> Bundle {
        let listed = |x: optbook::Vector| (!x.is_empty()).then(|| point(x));
        let facts = [
            ("x", Some(point(self.x()))),
            ("f", Some(number(self.f()))),
            ("violation", (self.violation() != 0.0).then(|| rough(self.violation()))),
            ("λ", listed(self.lambda())),
            ("μ", listed(self.mu())),
            ("evaluations", Some(cost(self.evaluations()))),
            ("rate", rate(self)),
        ];
        let facts = facts.into_iter().filter_map(|(name, fact)| Some((name, fact?)));
        let after = format!("after {}", counted(self.iterations(), "step"));
        let mut plain =
            format!("{}: {} {after}\n  {}", self.method(), self.status(), self.reason());
        let mut html = format!(
            "<div><b>{}</b>: {} {after}</div><div style=\"margin:0.3em 0\">{}</div>",
            escape::html(self.method()),
            self.status().to_cell().html(0),
            escape::html(self.reason()),
        );
        for (name, fact) in facts {
            plain += &format!("\n  {name}: {fact}");
            html += &format!(
                "<div><span style=\"display:inline-block;width:7em;opacity:0.7\">{name}</span>{}</div>",
                escape::html(&fact)
            );
        }
        if !self.steps().is_empty() {
            html += &format!(
                "<details style=\"margin:0.3em 0\"><summary style=\"cursor:pointer\">The steps</summary>{}</details>",
                steps(self).max_rows(14).html()
            );
        }
        Bundle::new(plain).with("text/html", html)
    }
}

impl Show for Status {
    fn bundle(&self) -> Bundle {
        Bundle::new(self.to_string()).with("text/html", self.to_cell().html(0))
    }
}

impl Show for Evaluations {
    fn bundle(&self) -> Bundle {
        Bundle::new(cost(*self))
    }
}

impl Show for Rate {
    fn bundle(&self) -> Bundle {
        Bundle::new(self.to_string())
    }
}
