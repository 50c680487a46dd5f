//! A formula as data.

use super::{Binary, Unary};

/// One operation of a [`Formula`]. Operands are the positions of earlier nodes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Node {
    /// A number.
    Constant(f64),
    /// The variable with this index.
    Variable(usize),
    /// A function of one earlier node.
    Unary(Unary, usize),
    /// A function of two earlier nodes.
    Binary(Binary, usize, usize),
}

impl Node {
    /// The same operation on other operands.
    pub(crate) fn map_operands(self, mut new: impl FnMut(usize) -> usize) -> Self {
        match self {
            Self::Constant(_) | Self::Variable(_) => self,
            Self::Unary(op, a) => Self::Unary(op, new(a)),
            Self::Binary(op, a, b) => Self::Binary(op, new(a), new(b)),
        }
    }
}

/// An expression as it was written, with equal subexpressions stored once.
///
/// Each node comes after its operands and the last is the whole expression, so any property of a
/// formula can be found in one loop over its nodes, with no recursion.
#[derive(Clone, Debug, PartialEq)]
pub struct Formula {
    pub(super) nodes: Vec<Node>,
}

impl Formula {
    /// The nodes, operands first. There is at least one.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The position of the node that is the whole expression.
    pub fn root(&self) -> usize {
        self.nodes.len() - 1
    }

    /// The value of every node, where variable i has the value `variable(i)`.
    pub(crate) fn values(&self, variable: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut values: Vec<f64> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            values.push(match *node {
                Node::Constant(value) => value,
                Node::Variable(i) => variable(i),
                Node::Unary(op, a) => op.apply(values[a]),
                Node::Binary(op, a, b) => op.apply(values[a], values[b]),
            });
        }
        values
    }

    /// The value of every node that depends on no variable.
    pub(crate) fn constants(&self) -> Vec<Option<f64>> {
        let mut constants: Vec<Option<f64>> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            constants.push(match *node {
                Node::Constant(value) => Some(value),
                Node::Variable(_) => None,
                Node::Unary(op, a) => constants[a].map(|a| op.apply(a)),
                Node::Binary(op, a, b) => {
                    constants[a].zip(constants[b]).map(|(a, b)| op.apply(a, b))
                }
            });
        }
        constants
    }

    /// The degree of every node that is written as a polynomial. Terms that cancel still count.
    pub(crate) fn degrees(&self) -> Vec<Option<u32>> {
        let constants = self.constants();
        let mut degrees: Vec<Option<u32>> = Vec::with_capacity(self.nodes.len());
        for (node, constant) in self.nodes.iter().zip(&constants) {
            let both = |a: usize, b: usize| degrees[a].zip(degrees[b]);
            degrees.push(match *node {
                _ if constant.is_some() => constant.filter(|c| c.is_finite()).map(|_| 0),
                Node::Variable(_) => Some(1),
                Node::Unary(Unary::Neg, a) => degrees[a],
                Node::Binary(Binary::Add | Binary::Sub, a, b) => both(a, b).map(|(a, b)| a.max(b)),
                Node::Binary(Binary::Mul, a, b) => both(a, b).and_then(|(a, b)| a.checked_add(b)),
                Node::Binary(Binary::Div, a, b) => {
                    degrees[a].filter(|_| constants[b].is_some_and(f64::is_normal))
                }
                Node::Binary(Binary::Pow, a, b) => constants[b]
                    .filter(|&power| f64::from(power as u32) == power)
                    .and_then(|power| degrees[a]?.checked_mul(power as u32)),
                _ => None,
            });
        }
        degrees
    }

    /// The same formula with variable i replaced by variable `new(i)`.
    pub(super) fn renumber(mut self, new: impl Fn(usize) -> usize) -> Self {
        for node in &mut self.nodes {
            if let Node::Variable(i) = node {
                *i = new(*i);
            }
        }
        self
    }
}
