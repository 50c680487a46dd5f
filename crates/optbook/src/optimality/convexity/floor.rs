//! Proofs of a global minimum by inspection: every part of the formula is as small as it can be.

use crate::Vector;
use crate::model::{Binary, Function, Node, Unary};
use crate::optimality::bounds::{Enclosure, Interval, around};

/// Whether a node takes its least, and whether its greatest, value over the region at the point.
#[derive(Clone, Copy, Default)]
struct Extreme {
    least: bool,
    greatest: bool,
}

impl Extreme {
    fn times(self, factor: f64) -> Self {
        if factor < 0.0 { Self { least: self.greatest, greatest: self.least } } else { self }
    }

    fn and(self, other: Self) -> Self {
        Self { least: self.least && other.least, greatest: self.greatest && other.greatest }
    }
}

/// Whether f's formula shows f(x) ≤ f(y) for all y in the region, as for a sum of squares that all
/// vanish at x.
pub fn is_at_floor(f: &Function, region: &[Interval], x: &Vector) -> bool {
    let Some(formula) = f.formula() else { return false };
    let (everywhere, here) = (Enclosure::new(formula, region), Enclosure::new(formula, &around(x)));
    let (range, constants) = (&everywhere.ranges, &everywhere.constants);
    let mut found: Vec<Extreme> = Vec::new();

    let values = formula.values(|i| x[i]);
    let vanishes = |k: usize| here.ranges[k].holds_zero() && here.ranges[k].is_finite();
    for (k, node) in formula.nodes().iter().enumerate() {
        let rising_on_positives =
            |a: usize| if range[a].lo >= 0.0 { found[a] } else { Extreme::default() };
        let mut extreme = match *node {
            _ if constants[k].is_some() => Extreme { least: true, greatest: true },
            Node::Variable(i) => {
                Extreme { least: x[i] == region[i].lo, greatest: x[i] == region[i].hi }
            }
            Node::Unary(Unary::Neg, a) => found[a].times(-1.0),
            Node::Unary(Unary::Abs, a) => rising_on_positives(a),
            Node::Unary(op @ (Unary::Sin | Unary::Cos), a) => {
                let slope = if op == Unary::Sin { Unary::Cos } else { Unary::Sin };
                let level =
                    here.ranges[a].unary(slope).holds_zero() && here.ranges[a].radius() < 1e-9;
                Extreme { least: level && values[k] < 0.0, greatest: level && values[k] > 0.0 }
            }
            Node::Unary(Unary::Tan, _) | Node::Constant(_) => Extreme::default(),
            Node::Unary(_, a) => found[a],
            Node::Binary(op, a, b) => match (op, constants[a], constants[b]) {
                (Binary::Add | Binary::Min | Binary::Max, ..) => found[a].and(found[b]),
                (Binary::Sub, ..) => found[a].and(found[b].times(-1.0)),
                (Binary::Mul, Some(c), _) => found[b].times(c),
                (Binary::Mul | Binary::Div, _, Some(c)) => found[a].times(c),
                (Binary::Mul, ..) => rising_on_positives(a).and(rising_on_positives(b)),
                (Binary::Div, Some(c), _) => rising_on_positives(b).times(-c),
                (Binary::Pow, _, Some(p)) if p > 0.0 && p % 2.0 == 1.0 => found[a],
                (Binary::Pow, _, Some(p)) => rising_on_positives(a).times(p),
                _ => Extreme::default(),
            },
        };
        extreme.least |= range[k].lo >= 0.0 && vanishes(k);
        found.push(extreme);
    }
    found[formula.root()].least
}
