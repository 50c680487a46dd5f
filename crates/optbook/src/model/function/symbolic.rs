//! What a function's formula shows, and formulas built from others.

use super::Function;
use crate::model::closures::or_panic;
use crate::model::{Binary, Expr, Node, Unary};
use crate::numerics::all_finite;
use crate::{AsVector, Error, Matrix, Result};

impl Function {
    /// The function ½xᵀQx + cᵀx, as a formula.
    pub fn quadratic(q: &Matrix, c: impl AsVector) -> Result<Self> {
        let c = c.as_vector();
        let n = c.len();
        Error::check_size("a column of Q", q.nrows(), n)?;
        Error::check_size("a row of Q", q.ncols(), n)?;
        Ok(Self::trace(n, |x| {
            let upper = (0..n).flat_map(|i| (i..n).map(move |j| (i, j)));
            let quadratic = upper.map(|(i, j)| {
                let weight = if i == j { 0.5 * q[[i, i]] } else { 0.5 * (q[[i, j]] + q[[j, i]]) };
                (weight, i, Some(j))
            });
            let linear = (0..n).map(|i| (c[i], i, None));
            let terms = quadratic.chain(linear).filter(|(weight, ..)| *weight != 0.0);
            combination(terms.map(|(weight, i, j)| match j {
                Some(j) if j == i => (weight, vec![x[i].powi(2)]),
                Some(j) => (weight, vec![x[i], x[j]]),
                None => (weight, vec![x[i]]),
            }))
        }))
    }

    /// The degree, if the formula is written as a polynomial. Terms that cancel still count.
    pub fn degree(&self) -> Option<u32> {
        self.compiled()?.degree
    }

    /// Whether the formula shows f to be of the form cᵀx + b.
    pub fn is_affine(&self) -> bool {
        self.degree().is_some_and(|degree| degree <= 1)
    }

    /// Whether the formula shows the Hessian to be constant. An affine function counts.
    pub fn is_quadratic(&self) -> bool {
        self.degree().is_some_and(|degree| degree <= 2)
    }

    /// Whether the formula shows f to be infinitely differentiable around `x`: it is defined
    /// there, and no operation sits on a kink or on the edge of its domain. False for a closure.
    pub fn is_smooth_at(&self, x: impl AsVector) -> bool {
        let x = x.as_vector();
        self.expect_point(&x);
        let Some(formula) = self.formula() else { return false };
        let (values, constants) = (formula.values(|i| x[i]), formula.constants());
        let smooth = |node: &Node| match *node {
            Node::Unary(Unary::Abs | Unary::Sqrt | Unary::Cbrt, a) => values[a] != 0.0,
            Node::Binary(Binary::Min | Binary::Max, a, b) => values[a] != values[b],
            Node::Binary(Binary::Pow, a, b) => {
                values[a] > 0.0 || constants[b].is_some_and(|power| power.fract() == 0.0)
            }
            _ => true,
        };
        let mut nodes = formula.nodes().iter().zip(&constants);
        all_finite(&values) && nodes.all(|(node, constant)| constant.is_some() || smooth(node))
    }

    /// The formula with `arguments` in place of its variables, for use inside a trace.
    ///
    /// ```
    /// use optbook::prelude::*;
    ///
    /// let f = function("x^2 + y")?;
    /// let on_a_line = Function::trace(1, |t| f.of(&[t[0], 1.0 - t[0]]));
    /// assert_eq!(on_a_line.value(3.0), 7.0);
    /// # Ok::<(), optbook::Error>(())
    /// ```
    ///
    /// # Panics
    ///
    /// If the function is a closure, or the number of arguments is wrong.
    #[track_caller]
    pub fn of(&self, arguments: &[Expr]) -> Expr {
        or_panic(Error::check_size("the list of arguments", arguments.len(), self.dimension()));
        let formula = self.formula().expect("a closure has no formula that could be traced");
        let mut exprs: Vec<Expr> = Vec::with_capacity(formula.nodes().len());
        for node in formula.nodes() {
            exprs.push(match *node {
                Node::Constant(value) => value.into(),
                Node::Variable(i) => arguments[i],
                Node::Unary(op, a) => exprs[a].unary(op),
                // A constraint `g <= 0` is stored as g − 0.
                Node::Binary(Binary::Sub, a, b) if formula.nodes()[b] == Node::Constant(0.0) => {
                    exprs[a]
                }
                Node::Binary(op, a, b) => exprs[a].binary(op, exprs[b]),
            });
        }
        exprs[formula.root()]
    }
}

/// Σ weight · Π factors, written as a person would: no factor 1, and − for a negative weight.
fn combination(terms: impl Iterator<Item = (f64, Vec<Expr>)>) -> Expr {
    let term = |weight: f64, factors: Vec<Expr>| -> Expr {
        (weight != 1.0).then(|| weight.into()).into_iter().chain(factors).product()
    };
    let total = terms.fold(None, |total: Option<Expr>, (weight, factors)| {
        Some(match total {
            None => term(weight, factors),
            Some(total) if weight < 0.0 => total - term(-weight, factors),
            Some(total) => total + term(weight, factors),
        })
    });
    total.unwrap_or(0.into())
}
