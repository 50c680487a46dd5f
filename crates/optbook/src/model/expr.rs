//! Formulas written with Rust's operators.

use std::cell::RefCell;
use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};
use std::sync::atomic::{AtomicU64, Ordering};

use super::graph::{Graph, Relation};
use super::{Binary, Formula, Node, Unary};

/// A piece of a formula, inside [`Function::trace`](super::Function::trace).
///
/// It is `Copy`, and mixes freely with `f64` and `i32`. Write a power as `x.powi(2)`: in Rust,
/// `^` is not a power.
///
/// # Panics
///
/// An expression that holds a variable belongs to the trace that made it. Using it after that
/// trace has ended, or on another thread, panics.
#[derive(Clone, Copy, Debug)]
pub struct Expr(Handle);

#[derive(Clone, Copy, Debug)]
enum Handle {
    Constant(f64),
    Node { trace: u64, position: usize },
}

/// A constraint inside [`Problem::trace`](super::Problem::trace), from [`Expr::at_most`],
/// [`Expr::at_least`] or [`Expr::equals`].
#[derive(Clone, Copy, Debug)]
pub struct Constraint(pub(super) Expr, pub(super) Relation, pub(super) Expr);

thread_local! {
    /// The graphs of the traces under way, innermost last. Keeping them here lets `Expr` be `Copy`.
    static TRACES: RefCell<Vec<(u64, Graph)>> = const { RefCell::new(Vec::new()) };
}

const ESCAPED: &str = "this Expr belongs to a trace that has ended; \
                       build each formula from the x that its own closure receives";

/// Records operations on its variables for as long as it lives.
pub(super) struct Trace {
    pub variables: Vec<Expr>,
}

impl Trace {
    pub fn begin(dimension: usize) -> Self {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        let id = NEXT_ID.fetch_add(1, Ordering::Relaxed);
        TRACES.with_borrow_mut(|traces| traces.push((id, Graph::default())));
        Self { variables: (0..dimension).map(|i| record(|_| Node::Variable(i))).collect() }
    }

    pub fn formula(&self, expr: Expr) -> Formula {
        with_graph(|trace, graph| {
            let root = expr.position(trace, graph);
            graph.formula(root)
        })
    }

    /// The formula of g or h in the standard form of a constraint.
    pub fn standard_form(&self, Constraint(left, relation, right): Constraint) -> Formula {
        self.formula(record(|place| relation.standard_form(place(left), place(right))))
    }
}

impl Drop for Trace {
    fn drop(&mut self) {
        TRACES.with_borrow_mut(Vec::pop);
    }
}

fn with_graph<T>(work: impl FnOnce(u64, &mut Graph) -> T) -> T {
    TRACES.with_borrow_mut(|traces| {
        let (trace, graph) = traces.last_mut().expect(ESCAPED);
        work(*trace, graph)
    })
}

/// Adds a node to the current trace. `node` is given the means to place its operands.
fn record(node: impl FnOnce(&mut dyn FnMut(Expr) -> usize) -> Node) -> Expr {
    with_graph(|trace, graph| {
        let node = node(&mut |operand| operand.position(trace, graph));
        Expr(Handle::Node { trace, position: graph.add(node) })
    })
}

impl Expr {
    fn position(self, current: u64, graph: &mut Graph) -> usize {
        match self.0 {
            Handle::Constant(value) => graph.add(Node::Constant(value)),
            Handle::Node { trace, position } => {
                assert!(trace == current, "{ESCAPED}");
                position
            }
        }
    }

    pub(crate) fn unary(self, op: Unary) -> Self {
        match self.0 {
            Handle::Constant(a) => op.apply(a).into(),
            Handle::Node { .. } => record(|place| Node::Unary(op, place(self))),
        }
    }

    pub(crate) fn binary(self, op: Binary, other: Self) -> Self {
        match (self.0, other.0) {
            (Handle::Constant(a), Handle::Constant(b)) => op.apply(a, b).into(),
            _ => record(|place| Node::Binary(op, place(self), place(other))),
        }
    }

    /// This expression to a whole power.
    pub fn powi(self, exponent: i32) -> Self {
        self.powf(exponent)
    }

    /// This expression to any power, which may be an expression too.
    pub fn powf(self, exponent: impl Into<Self>) -> Self {
        self.binary(Binary::Pow, exponent.into())
    }

    /// The smaller of two expressions.
    pub fn min(self, other: impl Into<Self>) -> Self {
        self.binary(Binary::Min, other.into())
    }

    /// The larger of two expressions.
    pub fn max(self, other: impl Into<Self>) -> Self {
        self.binary(Binary::Max, other.into())
    }

    /// The constraint `self` ≤ `other`.
    pub fn at_most(self, other: impl Into<Self>) -> Constraint {
        Constraint(self, Relation::AtMost, other.into())
    }

    /// The constraint `self` ≥ `other`.
    pub fn at_least(self, other: impl Into<Self>) -> Constraint {
        Constraint(self, Relation::AtLeast, other.into())
    }

    /// The constraint `self` = `other`.
    pub fn equals(self, other: impl Into<Self>) -> Constraint {
        Constraint(self, Relation::Equal, other.into())
    }
}

macro_rules! functions {
    ($($name:ident $op:ident $doc:literal,)*) => {
        impl Expr {
            $(
                #[doc = $doc]
                pub fn $name(self) -> Self {
                    self.unary(Unary::$op)
                }
            )*
        }
    };
}

functions! {
    sqrt Sqrt "The square root.",
    cbrt Cbrt "The real cube root.",
    exp Exp "The exponential function.",
    ln Log "The natural logarithm.",
    sin Sin "The sine.",
    cos Cos "The cosine.",
    tan Tan "The tangent.",
    atan Atan "The inverse tangent.",
    tanh Tanh "The hyperbolic tangent.",
    abs Abs "The absolute value.",
}

impl From<f64> for Expr {
    fn from(value: f64) -> Self {
        Self(Handle::Constant(value))
    }
}

impl From<i32> for Expr {
    fn from(value: i32) -> Self {
        f64::from(value).into()
    }
}

impl From<&f64> for Expr {
    fn from(value: &f64) -> Self {
        (*value).into()
    }
}

impl From<&Expr> for Expr {
    fn from(expr: &Expr) -> Self {
        *expr
    }
}

impl Neg for Expr {
    type Output = Expr;
    fn neg(self) -> Expr {
        self.unary(Unary::Neg)
    }
}

impl Neg for &Expr {
    type Output = Expr;
    fn neg(self) -> Expr {
        -*self
    }
}

macro_rules! operator {
    ($op:ident $method:ident, $assign:ident $assign_method:ident) => {
        operator!($op $method: [T: Into<Expr>] Expr, T);
        operator!($op $method: [T: Into<Expr>] &Expr, T);
        operator!($op $method: [] f64, Expr);
        operator!($op $method: [] f64, &Expr);
        operator!($op $method: [] &f64, Expr);
        operator!($op $method: [] &f64, &Expr);
        operator!($op $method: [] i32, Expr);
        operator!($op $method: [] i32, &Expr);

        impl<T: Into<Expr>> $assign<T> for Expr {
            fn $assign_method(&mut self, other: T) {
                *self = self.binary(Binary::$op, other.into());
            }
        }
    };
    ($op:ident $method:ident: [$($generics:tt)*] $left:ty, $right:ty) => {
        impl<$($generics)*> $op<$right> for $left {
            type Output = Expr;
            fn $method(self, other: $right) -> Expr {
                Expr::from(self).binary(Binary::$op, other.into())
            }
        }
    };
}

operator!(Add add, AddAssign add_assign);
operator!(Sub sub, SubAssign sub_assign);
operator!(Mul mul, MulAssign mul_assign);
operator!(Div div, DivAssign div_assign);

impl<T: Into<Expr>> Sum<T> for Expr {
    fn sum<I: Iterator<Item = T>>(terms: I) -> Self {
        terms.map(T::into).reduce(Add::add).unwrap_or(0.into())
    }
}

impl<T: Into<Expr>> Product<T> for Expr {
    fn product<I: Iterator<Item = T>>(factors: I) -> Self {
        factors.map(T::into).reduce(Mul::mul).unwrap_or(1.into())
    }
}

/// The sum of any number of expressions.
pub fn sum(terms: impl IntoIterator<Item = impl Into<Expr>>) -> Expr {
    terms.into_iter().sum()
}
