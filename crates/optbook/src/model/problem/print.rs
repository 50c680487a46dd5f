//! A problem as it was written, in plain text and in LaTeX.

use std::fmt;

use super::Problem;
use crate::model::graph::Relation;
use crate::model::print::{Style, first_lines, print};
use crate::model::{Function, Node};
use crate::numerics::format;

impl Problem {
    /// The inequality with index `i` as it was written, such as `x2 >= 0`.
    pub fn inequality_text(&self, i: usize) -> String {
        self.inequality(i, Style::Plain)
    }

    /// The equality with index `j` as it was written.
    pub fn equality_text(&self, j: usize) -> String {
        self.equality(j, Style::Plain)
    }

    /// The inequality with index `i` in LaTeX, without dollar signs.
    pub fn inequality_latex(&self, i: usize) -> String {
        self.inequality(i, Style::Latex)
    }

    /// The equality with index `j` in LaTeX, without dollar signs.
    pub fn equality_latex(&self, j: usize) -> String {
        self.equality(j, Style::Latex)
    }

    /// The problem in LaTeX, without dollar signs. A long list of constraints is cut short.
    pub fn latex(&self) -> String {
        let sense = if self.maximizes { "max" } else { "min" };
        let mut text = format!("\\{sense} \\quad & {}", self.written_objective(Style::Latex));
        for (i, line) in first_lines(self.written(Style::Latex), "\\vdots").iter().enumerate() {
            let label = if i == 0 { "\\text{s.t.} \\quad " } else { "" };
            text += &format!(" \\\\ {label}& {line}");
        }
        format!("\\begin{{aligned}} {text} \\end{{aligned}}")
    }

    fn inequality(&self, i: usize, style: Style) -> String {
        let form = self.constraints.inequality_forms[i];
        constraint(&self.inequalities()[i], form, Relation::AtMost, style)
    }

    fn equality(&self, j: usize, style: Style) -> String {
        constraint(
            &self.equalities()[j],
            self.constraints.equality_forms[j],
            Relation::Equal,
            style,
        )
    }

    fn written(&self, style: Style) -> impl Iterator<Item = String> {
        let inequalities = (0..self.inequalities().len()).map(move |i| self.inequality(i, style));
        inequalities.chain((0..self.equalities().len()).map(move |j| self.equality(j, style)))
    }

    fn written_objective(&self, style: Style) -> String {
        if let Some(formula) = self.objective.formula().filter(|_| self.maximizes)
            && let Node::Unary(_, negated) = formula.nodes()[formula.root()]
        {
            return print(formula, negated, self.variables(), style);
        }
        self.objective.printed(style)
    }
}

/// The two sides as `form` had them, or else the function compared with 0 by `standard`.
fn constraint(f: &Function, form: Option<Relation>, standard: Relation, style: Style) -> String {
    if let Some((formula, relation)) = f.formula().zip(form)
        && let Node::Binary(_, a, b) = formula.nodes()[formula.root()]
    {
        let sides = if relation == Relation::AtLeast { [b, a] } else { [a, b] };
        let [left, right] = sides.map(|side| print(formula, side, f.variables(), style));
        return format!("{left} {} {right}", style.relation(relation));
    }
    format!("{} {} 0", f.printed(style), style.relation(standard))
}

/// The problem as text that [`problem`](crate::model::problem()) reads back.
impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<_> = (0..self.dimension()).map(|i| self.variables().name(i)).collect();
        let sense = if self.maximizes { "maximize" } else { "minimize" };
        write!(
            f,
            "variables {}\n{sense} {}",
            names.join(", "),
            self.written_objective(Style::Plain)
        )?;
        if !self.is_unconstrained() {
            f.write_str("\nsubject to")?;
        }
        for line in self.written(Style::Plain) {
            write!(f, "\n  {line}")?;
        }
        if let Some(start) = &self.start {
            let entries: Vec<_> = start.iter().copied().map(format::shortest).collect();
            write!(f, "\nstart {}", entries.join(", "))?;
        }
        Ok(())
    }
}

impl fmt::Debug for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
