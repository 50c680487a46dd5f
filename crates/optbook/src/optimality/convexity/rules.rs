//! Proofs of convexity from the way in which a formula is built.

use ndarray::Array2;

use crate::Matrix;
use crate::model::{Binary, Formula, Function, Node, Unary};
use crate::optimality::Cone;
use crate::optimality::bounds::{Enclosure, Interval};
use crate::optimality::copositive::{Budget, Search, Test, search};

/// What is proved of a function. Either property includes that its domain is convex.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shape {
    pub convex: bool,
    pub concave: bool,
}

impl Shape {
    pub const AFFINE: Self = Self { convex: true, concave: true };
    const CONVEX: Self = Self { convex: true, concave: false };
    const CONCAVE: Self = Self { convex: false, concave: true };
    const UNKNOWN: Self = Self { convex: false, concave: false };

    pub fn times(self, factor: f64) -> Self {
        if factor < 0.0 { Self { convex: self.concave, concave: self.convex } } else { self }
    }

    fn plus(self, other: Self) -> Self {
        Self { convex: self.convex && other.convex, concave: self.concave && other.concave }
    }

    fn or(self, other: Self) -> Self {
        Self { convex: self.convex || other.convex, concave: self.concave || other.concave }
    }

    /// An increasing function of this shape, applied to `inner`.
    fn rising(self, inner: Self) -> Self {
        self.plus(inner)
    }

    /// A decreasing function of this shape, applied to `inner`.
    fn falling(self, inner: Self) -> Self {
        self.plus(inner.times(-1.0))
    }
}

/// What can be proved of f on a box.
pub fn shape(f: &Function, region: &[Interval]) -> Shape {
    let Some(formula) = f.formula() else { return Shape::UNKNOWN };
    if f.is_affine() {
        return Shape::AFFINE;
    }
    let mut prover = Prover::new(formula, region);
    for k in 0..formula.nodes().len() {
        let shape = prover.by_rule(k);
        prover.shapes.push(shape);
    }
    match prover.regrouped(formula.root()) {
        Shape::UNKNOWN if prover.enclosure.is_smooth() => {
            hessian_shape(&prover.enclosure.hessian())
        }
        shape => shape,
    }
}

/// The shape of dᵀHd on a cone, where H is known up to the rounding errors in `noise`.
pub fn form_shape(h: &Matrix, noise: &Matrix, cone: &Cone) -> Shape {
    let nonnegative = |h: &Matrix| {
        matches!(
            search(h, noise, cone, Test::Nonnegative, &mut Budget::for_cone(cone)),
            Search::Passed
        )
    };
    Shape { convex: nonnegative(h), concave: nonnegative(&-h) }
}

/// The shape of a function whose Hessians all lie in `bounds`, by Gershgorin's theorem.
fn hessian_shape(bounds: &Array2<Interval>) -> Shape {
    let n = bounds.nrows();
    let convex = |bounds: &Array2<Interval>| {
        let mut least = bounds.mapv(Interval::middle);
        for i in 0..n {
            let spread: f64 = (0..n).filter(|&j| j != i).map(|j| bounds[[i, j]].radius()).sum();
            least[[i, i]] = bounds[[i, i]].lo - spread;
        }
        least.iter().all(|entry| entry.is_finite())
            && form_shape(&least, &Matrix::zeros((n, n)), &Cone::new(n, &[], &[])).convex
    };
    Shape { convex: convex(bounds), concave: convex(&bounds.mapv(|entry| -entry)) }
}

struct Prover<'a> {
    formula: &'a Formula,
    dimension: usize,
    enclosure: Enclosure<'a>,
    degrees: Vec<Option<u32>>,
    shapes: Vec<Shape>,
    /// How many more sums may be regrouped, each of which takes a pass over the formula.
    regroupings: usize,
}

impl<'a> Prover<'a> {
    fn new(formula: &'a Formula, region: &[Interval]) -> Self {
        Self {
            formula,
            dimension: region.len(),
            enclosure: Enclosure::new(formula, region),
            degrees: formula.degrees(),
            shapes: Vec::new(),
            regroupings: 200_000 / (formula.nodes().len() * region.len()).max(1),
        }
    }

    fn has_degree(&self, k: usize, most: u32) -> bool {
        self.degrees[k].is_some_and(|degree| degree <= most)
    }

    /// Node k as a weighted sum of nodes that are not themselves sums or multiples.
    fn terms(&self, k: usize) -> Vec<(usize, f64)> {
        let (constants, mut terms) = (&self.enclosure.constants, Vec::new());
        let mut weights = std::collections::BTreeMap::from([(k, 1.0)]);
        while let Some((k, weight)) = weights.pop_last() {
            let mut pass =
                |to: usize, factor: f64| *weights.entry(to).or_insert(0.0) += weight * factor;
            match self.formula.nodes()[k] {
                _ if constants[k].is_some() => terms.push((k, weight)),
                Node::Unary(Unary::Neg, a) => pass(a, -1.0),
                Node::Binary(op @ (Binary::Add | Binary::Sub), a, b) => {
                    pass(a, 1.0);
                    pass(b, if op == Binary::Add { 1.0 } else { -1.0 });
                }
                Node::Binary(Binary::Mul, a, b) if let Some(c) = constants[a] => pass(b, c),
                Node::Binary(Binary::Mul, a, b) if let Some(c) = constants[b] => pass(a, c),
                Node::Binary(Binary::Div, a, b) if let Some(c) = constants[b] => pass(a, 1.0 / c),
                _ => terms.push((k, weight)),
            }
        }
        terms
    }

    /// The shape of node k, with its quadratic terms judged together by their Hessian.
    fn regrouped(&self, k: usize) -> Shape {
        if self.shapes[k] == Shape::AFFINE {
            return Shape::AFFINE;
        }
        let (quadratic, rest): (Vec<_>, Vec<_>) =
            self.terms(k).into_iter().partition(|&(term, _)| self.has_degree(term, 2));
        let rest =
            rest.iter().fold(Shape::AFFINE, |sum, &(k, w)| sum.plus(self.shapes[k].times(w)));
        if rest == Shape::UNKNOWN {
            return self.shapes[k];
        }
        let h = self.enclosure.hessian_of(&quadratic);
        let everywhere = Cone::new(self.dimension, &[], &[]);
        let form =
            form_shape(&h.mapv(Interval::significant), &h.mapv(Interval::noise), &everywhere);
        self.shapes[k].or(rest.plus(form))
    }

    /// The shape of an argument of a nonlinear function.
    fn argument(&mut self, k: usize) -> Shape {
        if self.shapes[k] == Shape::UNKNOWN && self.regroupings > 0 {
            self.regroupings -= 1;
            self.shapes[k] = self.regrouped(k);
        }
        self.shapes[k]
    }

    fn by_rule(&mut self, k: usize) -> Shape {
        if self.has_degree(k, 1) {
            return Shape::AFFINE;
        }
        match self.formula.nodes()[k] {
            Node::Unary(Unary::Neg, a) => self.shapes[a].times(-1.0),
            Node::Unary(Unary::Exp, a) => Shape::CONVEX.rising(self.argument(a)),
            Node::Unary(Unary::Log, a) if self.is_sum_of_exponentials(a) => Shape::CONVEX,
            Node::Unary(Unary::Log, a) => Shape::CONCAVE.rising(self.argument(a)),
            Node::Unary(Unary::Sqrt, a) => self.power(a, 0.5),
            Node::Unary(Unary::Abs, a) => self.even(a),
            Node::Unary(op, a) => self.bounded_curve(op, a),
            Node::Binary(op, a, b) => self.binary(op, a, b),
            _ => Shape::UNKNOWN,
        }
    }

    fn binary(&mut self, op: Binary, a: usize, b: usize) -> Shape {
        let nodes = self.formula.nodes();
        let is_log_of = |log: usize, of: usize| nodes[log] == Node::Unary(Unary::Log, of);
        match (op, self.enclosure.constants[a], self.enclosure.constants[b]) {
            (Binary::Add, ..) => self.shapes[a].plus(self.shapes[b]),
            (Binary::Sub, ..) => self.shapes[a].plus(self.shapes[b].times(-1.0)),
            (Binary::Mul, Some(c), _) => self.shapes[b].times(c),
            (Binary::Mul | Binary::Div, _, Some(c)) => self.shapes[a].times(c),
            (Binary::Mul, ..) if a == b => self.even(a),
            (Binary::Mul, ..) => {
                // The entropy u log u, times a constant.
                let mut pairs = [(a, b), (b, a)].into_iter();
                let entropy = pairs.find_map(|(factor, log)| match self.terms(factor)[..] {
                    _ if !self.has_degree(factor, 1) => None,
                    _ if is_log_of(log, factor) => Some(Shape::CONVEX),
                    [(u, weight)] if is_log_of(log, u) => Some(Shape::CONVEX.times(weight)),
                    _ => None,
                });
                entropy.unwrap_or(Shape::UNKNOWN)
            }
            (Binary::Div, Some(c), _) => self.power(b, -1.0).times(c),
            (Binary::Div, ..) if self.is_square(a) && self.enclosure.ranges[b].lo >= 0.0 => {
                Shape::CONVEX.falling(self.argument(b))
            }
            (Binary::Pow, _, Some(p)) => self.power(a, p),
            (Binary::Pow, Some(base), _) if base > 0.0 => {
                Shape::CONVEX.rising(self.argument(b).times(base.ln()))
            }
            (Binary::Max, ..) => Shape::CONVEX.rising(self.argument(a).plus(self.argument(b))),
            (Binary::Min, ..) => Shape::CONCAVE.rising(self.argument(a).plus(self.argument(b))),
            _ => Shape::UNKNOWN,
        }
    }

    /// A convex function that is least at 0, such as |a| or a², applied to node a.
    fn even(&mut self, a: usize) -> Shape {
        let (inner, range) = (self.argument(a), self.enclosure.ranges[a]);
        let convex = inner == Shape::AFFINE
            || (inner.convex && range.lo >= 0.0)
            || (inner.concave && range.hi <= 0.0);
        Shape { convex, concave: false }
    }

    fn power(&mut self, a: usize, p: f64) -> Shape {
        let (inner, range) = (self.argument(a), self.enclosure.ranges[a]);
        // A fractional power is defined only where its base is not negative.
        let positive = range.lo >= 0.0 || (p.fract() != 0.0 && inner.concave);
        let parity = if p % 2.0 == 0.0 { 1.0 } else { -1.0 };
        match p {
            1.0 => inner,
            _ if p > 0.0 && p % 2.0 == 0.0 => self.even(a),
            _ if (0.5..1.0).contains(&p) && self.is_squared_norm(a) => Shape::CONVEX,
            _ if positive && p > 1.0 => Shape::CONVEX.rising(inner),
            _ if positive && p > 0.0 => Shape::CONCAVE.rising(inner),
            _ if positive && p < 0.0 => Shape::CONVEX.falling(inner),
            _ if range.hi > 0.0 || p.fract() != 0.0 => Shape::UNKNOWN,
            _ if p > 1.0 => Shape::CONCAVE.rising(inner),
            _ if p < 0.0 => Shape::CONVEX.rising(inner).times(parity),
            _ => Shape::UNKNOWN,
        }
    }

    /// A trigonometric or similar function, whose curvature has one sign on some ranges.
    fn bounded_curve(&mut self, op: Unary, a: usize) -> Shape {
        let (inner, range) = (self.argument(a), self.enclosure.ranges[a]);
        match op {
            Unary::Sin | Unary::Cos if inner == Shape::AFFINE => {
                let values = range.unary(op);
                Shape { convex: values.hi <= 0.0, concave: values.lo >= 0.0 }
            }
            Unary::Atan | Unary::Tanh | Unary::Cbrt => {
                Shape { convex: range.hi <= 0.0, concave: range.lo >= 0.0 }.rising(inner)
            }
            _ => Shape::UNKNOWN,
        }
    }

    /// Whether node k is the square of an affine function.
    fn is_square(&self, k: usize) -> bool {
        match self.formula.nodes()[k] {
            Node::Binary(Binary::Pow, a, b) => {
                self.has_degree(a, 1) && self.enclosure.constants[b] == Some(2.0)
            }
            Node::Binary(Binary::Mul, a, b) => a == b && self.has_degree(a, 1),
            _ => false,
        }
    }

    /// Whether every term of node k is a nonnegative constant, or a positive multiple of a `kind`.
    fn is_sum_of(&self, k: usize, kind: impl Fn(usize) -> bool) -> bool {
        self.terms(k).into_iter().all(|(term, weight)| match self.enclosure.constants[term] {
            Some(c) => weight * c >= 0.0,
            None => weight > 0.0 && kind(term),
        })
    }

    /// Whether node k is ‖Ax + b‖², whose root is convex.
    fn is_squared_norm(&self, k: usize) -> bool {
        self.is_sum_of(k, |term| self.is_square(term))
    }

    fn is_sum_of_exponentials(&self, k: usize) -> bool {
        self.is_sum_of(k, |term| {
            matches!(self.formula.nodes()[term], Node::Unary(Unary::Exp, a) if self.shapes[a].convex)
        })
    }
}
