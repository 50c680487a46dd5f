//! The displays of chapter III.

use optbook::Vector;
use optbook::constrained::{DirectionLp, KktPoint, Ncp, PenaltyNorm, Projector};
use optbook::model::sets::Set;
use optbook::numerics::norm_inf;
use optbook::run::{Run, Step};

use super::{Cell, Table, ToCell, latex_matrix, latex_number, latex_vector, subscripted};
use crate::frontend::{Bundle, Show};

/// A table of a constrained run's iterates with their multipliers, and with what its method logs:
/// α for a penalty method, δ and η for feasible directions, and the active constraints.
pub fn multiplier_steps(run: &Run) -> Table {
    let vector = |v: &Vector| match v.len() {
        0 => None,
        1 => Some(v[0].to_cell()),
        // Rounding beside the largest entry would only clutter the table.
        _ => Some(
            v.mapv(|entry| if entry.abs() < 1e-14 * norm_inf(v) { 0.0 } else { entry }).to_cell(),
        ),
    };
    let number = |step: &Step, name| step.numbers.get(name).map(|&value| Cell::rounded(value, 4));
    let action = |step: &Step| match step.vectors.contains_key("face") {
        true => Some(face_change(step)),
        false => step.kind.clone(),
    };
    let columns: [Column; 12] = [
        ("k", &|step| Some(step.k.to_cell())),
        ("α", &|step| number(step, "alpha")),
        ("xᵏ", &|step| vector(&step.x)),
        ("f", &|step| Some(step.f.to_cell())),
        ("λ", &|step| vector(&step.lambda)),
        ("μ", &|step| vector(&step.mu)),
        ("δ", &|step| number(step, "delta")),
        ("η", &|step| number(step, "eta")),
        ("active", &|step| names(step, "active").map(|names| Cell::text(format!("{{{names}}}")))),
        ("direction", &|step| step.direction.as_ref().and_then(vector)),
        ("step size", &|step| step.step_size.map(|t| Cell::rounded(t, 4))),
        ("step", &|step| action(step).map(Cell::text)),
    ];
    let table = columns.iter().fold(Table::new(), |table, (header, entry)| {
        let entries: Vec<Option<Cell>> = run.steps().iter().map(entry).collect();
        if entries.iter().any(Option::is_some) { table.column(header, entries) } else { table }
    });
    table.title(format!("{}: {}", run.method(), run.status()))
}

type Column<'a> = (&'a str, &'a dyn Fn(&Step) -> Option<Cell>);

/// The constraints that a step logs under `list`, as `g₁, h₁`.
fn names(step: &Step, list: &str) -> Option<String> {
    let name = |&i: &f64| match (i as usize).checked_sub(step.lambda.len()) {
        None => subscripted(&format!("g{}", i as usize + 1)),
        Some(j) => subscripted(&format!("h{}", j + 1)),
    };
    Some(step.vectors.get(list)?.iter().map(name).collect::<Vec<_>>().join(", "))
}

/// What a step of the active-set method does, in words.
pub(crate) fn face_change(step: &Step) -> String {
    let listed = |list| names(step, list).filter(|names| !names.is_empty());
    match (listed("dropped"), listed("added")) {
        _ if step.kind.as_deref() == Some("start") => "go to the nearest feasible point".to_owned(),
        (Some(dropped), Some(added)) => format!("drop {dropped}, move, add {added}"),
        (Some(dropped), None) => format!("drop {dropped}, move"),
        (None, Some(added)) => format!("move, add {added}"),
        (None, None) => "move on the same face".to_owned(),
    }
}

fn typeset(text: impl ToString, latex: &str) -> Bundle {
    Bundle::new(text.to_string()).with("text/latex", format!("$\\displaystyle {latex}$"))
}

impl Show for KktPoint {
    fn bundle(&self) -> Bundle {
        let parts = [("x", &self.x), ("\\lambda", &self.lambda), ("\\mu", &self.mu)];
        let parts = parts.iter().filter(|(_, part)| !part.is_empty());
        let parts: Vec<_> =
            parts.map(|(name, v)| format!("{name} = {}", latex_vector(v))).collect();
        typeset(self, &parts.join(",\\quad "))
    }
}

impl Show for Projector {
    fn bundle(&self) -> Bundle {
        let p = self.matrix().mapv(|entry| if entry.abs() < 1e-15 { 0.0 } else { entry });
        typeset(
            self,
            &format!("A = {},\\quad P = {}", latex_matrix(&self.rows()), latex_matrix(&p)),
        )
    }
}

impl Show for DirectionLp {
    fn bundle(&self) -> Bundle {
        let active: Vec<String> = self.active.iter().map(|i| format!("g_{{{}}}", i + 1)).collect();
        let latex = format!(
            "x = {},\\quad \\delta = {},\\quad \\delta\\text{{-active: }} \\{{{}\\}},\\quad p = {},\\quad \\eta = {}",
            latex_vector(&self.x),
            latex_number(self.delta),
            active.join(", "),
            latex_vector(&self.p),
            latex_number(self.eta)
        );
        typeset(self, &latex)
    }
}

impl Show for Ncp {
    fn bundle(&self) -> Bundle {
        typeset(self, &format!("\\varphi(a, b) = {}", self.function().latex()))
    }
}

impl Show for Set {
    fn bundle(&self) -> Bundle {
        Bundle::new(self.to_string())
    }
}

impl Show for PenaltyNorm {
    fn bundle(&self) -> Bundle {
        Bundle::new(self.to_string())
    }
}
