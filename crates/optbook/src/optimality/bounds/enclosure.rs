//! A formula's value, gradient and Hessian over a box, by automatic differentiation in intervals.

use ndarray::Array2;

use super::Interval;
use crate::model::{Binary, Formula, Node, Unary};

const ZERO: Interval = Interval::ZERO;
const ONE: Interval = Interval::ONE;

/// The range of every node of a formula over a box.
pub struct Enclosure<'a> {
    nodes: &'a [Node],
    dimension: usize,
    pub constants: Vec<Option<f64>>,
    pub ranges: Vec<Interval>,
}

/// The derivatives of one operation by its operands a and b.
struct Partials {
    operands: [usize; 2],
    first: [Interval; 2],
    /// By (a, a), (a, b) and (b, b).
    second: [Interval; 3],
}

impl<'a> Enclosure<'a> {
    pub fn new(formula: &'a Formula, region: &[Interval]) -> Self {
        let (nodes, constants) = (formula.nodes(), formula.constants());
        let mut ranges: Vec<Interval> = Vec::with_capacity(nodes.len());
        for node in nodes {
            ranges.push(match *node {
                Node::Constant(c) if c.fract() == 0.0 => Interval::exactly(c),
                Node::Constant(c) => Interval::rounded(c, c),
                Node::Variable(i) => region[i],
                Node::Unary(op, a) => ranges[a].unary(op),
                Node::Binary(Binary::Mul, a, b) if a == b => ranges[a].powf(2.0),
                Node::Binary(op, a, b) => match constants[b] {
                    Some(p) if op == Binary::Pow => ranges[a].powf(p),
                    _ => ranges[a].binary(op, ranges[b]),
                },
            });
        }
        Self { nodes, dimension: region.len(), constants, ranges }
    }

    pub fn value(&self) -> Interval {
        self.ranges[self.nodes.len() - 1]
    }

    /// Whether no operation meets a kink, a pole or the edge of its domain in the box.
    pub fn is_smooth(&self) -> bool {
        let range = |k: usize| self.ranges[k];
        let smooth = |node: &Node| match *node {
            Node::Unary(Unary::Sqrt | Unary::Log, a) => range(a).lo > 0.0,
            Node::Unary(Unary::Abs | Unary::Cbrt, a) | Node::Binary(Binary::Div, _, a) => {
                !range(a).holds_zero()
            }
            Node::Unary(Unary::Tan, a) => !range(a).unary(Unary::Cos).holds_zero(),
            Node::Binary(Binary::Min | Binary::Max, a, b) => !(range(a) - range(b)).holds_zero(),
            Node::Binary(Binary::Pow, a, b) => match self.constants[b] {
                Some(p) if p.fract() == 0.0 => p >= 0.0 || !range(a).holds_zero(),
                _ => range(a).lo > 0.0,
            },
            _ => true,
        };
        self.nodes.iter().zip(&self.constants).all(|(node, c)| c.is_some() || smooth(node))
    }

    /// Whether the formula is defined and continuous in the whole box. Kinks are allowed.
    pub fn is_continuous(&self) -> bool {
        let in_domain = |node: &Node| match *node {
            Node::Unary(Unary::Sqrt | Unary::Log, a) => self.ranges[a].lo >= 0.0,
            Node::Binary(Binary::Pow, a, b) => {
                self.ranges[a].lo >= 0.0 || self.constants[b].is_some_and(|p| p.fract() == 0.0)
            }
            _ => true,
        };
        self.ranges.iter().all(|range| range.is_finite()) && self.nodes.iter().all(in_domain)
    }

    /// Whether an operation can become infinite in the box, other than by overflow.
    pub fn may_have_a_pole(&self) -> bool {
        self.nodes.iter().any(|node| match *node {
            Node::Unary(Unary::Log, a) | Node::Binary(Binary::Div, _, a) => {
                self.ranges[a].holds_zero()
            }
            Node::Unary(Unary::Tan, a) => self.ranges[a].unary(Unary::Cos).holds_zero(),
            Node::Binary(Binary::Pow, a, b) => {
                self.ranges[a].holds_zero() && self.ranges[b].lo < 0.0
            }
            _ => false,
        })
    }

    fn partials(&self, k: usize) -> Option<Partials> {
        let y = self.ranges[k];
        let of_one = |a, (slope, curvature)| Partials {
            operands: [a, a],
            first: [slope, ZERO],
            second: [curvature, ZERO, ZERO],
        };
        match self.nodes[k] {
            _ if self.constants[k].is_some() => None,
            Node::Constant(_) | Node::Variable(_) => None,
            Node::Unary(op, a) => Some(of_one(a, unary_partials(op, self.ranges[a], y))),
            Node::Binary(op, a, b) => Some(match self.constants[b] {
                Some(p) if op == Binary::Pow => of_one(a, power_partials(self.ranges[a], p)),
                _ => {
                    let (first, second) = binary_partials(op, self.ranges[a], self.ranges[b], y);
                    Partials { operands: [a, b], first, second }
                }
            }),
        }
    }

    /// The derivative by each node of the sum of the nodes in `terms`, with their weights.
    fn adjoints(&self, terms: &[(usize, f64)]) -> Vec<Interval> {
        let mut adjoints = vec![ZERO; self.nodes.len()];
        for &(k, weight) in terms {
            adjoints[k] = adjoints[k] + Interval::exactly(weight);
        }
        for k in (0..self.nodes.len()).rev() {
            let Some(Partials { operands, first, .. }) = self.partials(k) else { continue };
            for (operand, slope) in operands.into_iter().zip(first) {
                adjoints[operand] = adjoints[operand] + adjoints[k] * slope;
            }
        }
        adjoints
    }

    /// Each variable in use, with its node.
    fn inputs(&self) -> impl Iterator<Item = (usize, usize)> {
        self.nodes.iter().enumerate().filter_map(|(k, node)| match *node {
            Node::Variable(i) => Some((i, k)),
            _ => None,
        })
    }

    pub fn gradient(&self) -> Vec<Interval> {
        let adjoints = self.adjoints(&[(self.nodes.len() - 1, 1.0)]);
        let mut gradient = vec![ZERO; self.dimension];
        self.inputs().for_each(|(i, k)| gradient[i] = gradient[i] + adjoints[k]);
        gradient
    }

    pub fn hessian(&self) -> Array2<Interval> {
        self.hessian_of(&[(self.nodes.len() - 1, 1.0)])
    }

    /// The Hessian of a weighted sum of nodes: a forward and a reverse sweep for each column.
    pub fn hessian_of(&self, terms: &[(usize, f64)]) -> Array2<Interval> {
        let adjoints = self.adjoints(terms);
        let operations: Vec<(usize, Partials)> =
            (0..self.nodes.len()).filter_map(|k| Some((k, self.partials(k)?))).collect();
        let inputs: Vec<(usize, usize)> = self.inputs().collect();
        let mut hessian = Array2::from_elem((self.dimension, self.dimension), ZERO);
        for &(j, seed) in &inputs {
            let mut tangents = vec![ZERO; self.nodes.len()];
            tangents[seed] = ONE;
            for (k, Partials { operands: [a, b], first, .. }) in &operations {
                tangents[*k] = first[0] * tangents[*a] + first[1] * tangents[*b];
            }
            let mut column = vec![ZERO; self.nodes.len()];
            for (k, Partials { operands, first, second }) in operations.iter().rev() {
                let [da, db] = operands.map(|operand| tangents[operand]);
                for (side, &operand) in operands.iter().enumerate() {
                    let bend = second[side] * da + second[side + 1] * db;
                    column[operand] =
                        column[operand] + column[*k] * first[side] + adjoints[*k] * bend;
                }
            }
            inputs.iter().for_each(|&(i, k)| hessian[[i, j]] = hessian[[i, j]] + column[k]);
        }
        hessian
    }
}

fn power_partials(a: Interval, p: f64) -> (Interval, Interval) {
    (a.powf(p - 1.0) * p, a.powf(p - 2.0) * (p * (p - 1.0)))
}

fn unary_partials(op: Unary, a: Interval, y: Interval) -> (Interval, Interval) {
    match op {
        Unary::Neg => (-ONE, ZERO),
        Unary::Sqrt => power_partials(a, 0.5),
        Unary::Cbrt => (y.powf(-2.0) * (1.0 / 3.0), y.powf(-5.0) * (-2.0 / 9.0)),
        Unary::Exp => (y, y),
        Unary::Log => (a.recip(), -a.powf(-2.0)),
        Unary::Sin => (a.unary(Unary::Cos), -y),
        Unary::Cos => (-a.unary(Unary::Sin), -y),
        Unary::Tan => (ONE + y.powf(2.0), y * (ONE + y.powf(2.0)) * 2.0),
        Unary::Atan => {
            let slope = (ONE + a.powf(2.0)).recip();
            (slope, a * slope.powf(2.0) * -2.0)
        }
        Unary::Tanh => {
            let decay = (a.abs() * -2.0).unary(Unary::Exp);
            let slope = decay * 4.0 / (ONE + decay).powf(2.0);
            (slope, y * slope * -2.0)
        }
        Unary::Abs if a.holds_zero() => (Interval::within(0.0, 1.0), Interval::ALL),
        Unary::Abs => (Interval::exactly(a.lo.signum()), ZERO),
    }
}

fn binary_partials(
    op: Binary,
    a: Interval,
    b: Interval,
    y: Interval,
) -> ([Interval; 2], [Interval; 3]) {
    match op {
        Binary::Add => ([ONE, ONE], [ZERO; 3]),
        Binary::Sub => ([ONE, -ONE], [ZERO; 3]),
        Binary::Mul => ([b, a], [ZERO, ONE, ZERO]),
        Binary::Div => {
            let square = b.powf(-2.0);
            ([b.recip(), -a * square], [ZERO, -square, a * b.powf(-3.0) * 2.0])
        }
        Binary::Pow => {
            let (log, lower) = (a.unary(Unary::Log), y / a);
            let second = [b * (b - ONE) * lower / a, lower * (ONE + b * log), y * log.powf(2.0)];
            ([b * lower, y * log], second)
        }
        Binary::Min | Binary::Max if (a - b).holds_zero() => {
            ([Interval { lo: 0.0, hi: 1.0 }; 2], [Interval::ALL; 3])
        }
        Binary::Min | Binary::Max if (a.lo > b.lo) == (op == Binary::Max) => {
            ([ONE, ZERO], [ZERO; 3])
        }
        Binary::Min | Binary::Max => ([ZERO, ONE], [ZERO; 3]),
    }
}
