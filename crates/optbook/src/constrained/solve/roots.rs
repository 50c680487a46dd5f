//! Moving along the edge of a root's domain.
//!
//! Where u = 0, the slope of √u is infinite, and no model sees what f does along the edge. With a
//! new variable t ≥ 0 in place of the root, and the constraint t² = u, the edge is a plain bound.

use super::dense::{add_scaled, largest};
use super::iteration::Sqp;
use super::kinks::copy_node;
use super::program::{Point, Slopes};
use super::recovery::SMOOTH_STEPS;
use crate::Vector;
use crate::model::{Binary, Expr, Formula, Function, Node, Problem, Unary};

/// A root whose argument is below this is on the edge of its domain.
const EDGE: f64 = 1e-8;

/// The root u^exponent, where u is the node `argument`.
#[derive(Clone, Copy)]
struct Root {
    argument: usize,
    exponent: f64,
    value: f64,
}

impl Sqp {
    /// A better point, found with a variable of its own for each root that vanishes here.
    pub fn lower_point_along_roots(&mut self) -> Option<(Point, Slopes)> {
        let (problem, start) = rootless_form(&self.program.problem, &self.point.x)?;
        let (scout, _) = self.scout(&problem, &start, SMOOTH_STEPS)?;

        // Rounding may leave u ≤ 0. The last rows are t² − u, so u grows against their normals.
        let (n, rows) = (self.program.dimension(), scout.program.rows.len());
        let mut inwards = vec![0.0; n];
        for i in rows - (start.len() - n)..rows {
            add_scaled(&mut inwards, -1.0, &scout.slopes.normal(i)[..n]);
        }
        let length = largest(&inwards).max(f64::MIN_POSITIVE);
        let nudged = |size: f64| {
            let coordinate = |j: usize| {
                let nudge = size * scout.scaling.variables[j] * (inwards[j] / length);
                self.program.clamp(j, scout.point.x[j] + nudge)
            };
            let point = self.program.point((0..n).map(coordinate).collect());
            self.program.slopes(&point).map(|slopes| (point, slopes))
        };
        let found = (-1..12).find_map(|k| nudged(f64::EPSILON * 4.0_f64.powi(k)))?;
        self.accept_detour(found)
    }
}

/// The problem without the roots that vanish at `x`, if there are any, and its point for `x`.
/// The problem's own variables and constraints come first.
fn rootless_form(problem: &Problem, x: &Vector) -> Option<(Problem, Vector)> {
    let functions = std::iter::once(problem.objective()).chain(problem.inequalities());
    let formulas: Vec<&Formula> =
        functions.chain(problem.equalities()).map(Function::formula).collect::<Option<_>>()?;
    let roots: Vec<_> = formulas.iter().map(|formula| vanishing_roots(formula, x)).collect();
    let values = roots.iter().flatten().flatten().map(|root| root.value);
    let start: Vector = x.iter().copied().chain(values).collect();
    if start.len() == x.len() {
        return None;
    }
    let rootless = Problem::trace(start.len(), |variables| {
        let (x, new) = variables.split_at(x.len());
        let (mut new, mut sides, mut rebuilt) = (new.iter().copied(), Vec::new(), Vec::new());
        for (formula, roots) in formulas.iter().zip(&roots) {
            let mut built: Vec<Expr> = Vec::new();
            for (&node, root) in formula.nodes().iter().zip(roots) {
                let replacement = root.and_then(|root| {
                    let t = new.next()?;
                    let power = t.powf(1.0 / root.exponent);
                    sides.extend([t.at_least(0.0), power.equals(built[root.argument])]);
                    Some(t)
                });
                built.push(replacement.unwrap_or_else(|| copy_node(node, x, &built)));
            }
            rebuilt.push(built[formula.root()]);
        }
        let (g, h) = rebuilt[1..].split_at(problem.inequalities().len());
        let own = g.iter().map(|g| g.at_most(0.0)).chain(h.iter().map(|h| h.equals(0.0)));
        (rebuilt[0], own.chain(sides).collect())
    });
    Some((rootless, start))
}

/// For each node, the root that it is, if that is on the edge of its domain at `x`.
fn vanishing_roots(formula: &Formula, x: &Vector) -> Vec<Option<Root>> {
    let (constants, values) = (formula.constants(), formula.values(|j| x[j]));
    let root = |(&node, &value): (&Node, &f64)| {
        let (argument, exponent) = match node {
            Node::Unary(Unary::Sqrt, a) => (a, 0.5),
            Node::Binary(Binary::Pow, a, b) => (a, constants[b].filter(|&p| 0.0 < p && p < 1.0)?),
            _ => return None,
        };
        let vanishes = constants[argument].is_none() && values[argument] < EDGE;
        vanishes.then_some(Root { argument, exponent, value })
    };
    formula.nodes().iter().zip(&values).map(root).collect()
}
