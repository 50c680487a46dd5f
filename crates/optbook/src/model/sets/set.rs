//! Any convex set, as one type.

use std::fmt;
use std::sync::Arc;

use super::shapes::{Ball, Bounds, Simplex};
use super::{ConvexSet, Polyhedron};
use crate::model::Function;
use crate::model::closures::or_panic;
use crate::numerics::format::number;
use crate::numerics::{all_finite, norm, norm_inf};
use crate::{AsVector, Error, Matrix, Result, Vector};

/// A nonempty, closed, convex set: a box, a ball, a simplex, a polytope or a [`ConvexSet`] of your
/// own. Cloning it is cheap.
///
/// # Panics
///
/// As for a [`Function`], a point of the wrong length panics.
#[derive(Clone)]
pub struct Set(pub(super) Arc<Shape>);

pub(super) enum Shape {
    Bounds(Bounds),
    Ball(Ball),
    Simplex(Simplex),
    Polyhedron(Polyhedron),
    Other(Box<dyn ConvexSet>),
}

impl Set {
    /// A set of your own.
    pub fn new(set: impl ConvexSet) -> Self {
        Self::boxed(Box::new(set))
    }

    fn boxed(set: Box<dyn ConvexSet>) -> Self {
        Self(Arc::new(Shape::Other(set)))
    }

    /// The box `lower` ≤ x ≤ `upper`. Bounds may be infinite.
    #[doc(alias = "box")]
    pub fn bounds(lower: impl AsVector, upper: impl AsVector) -> Result<Self> {
        Self::checked_bounds(lower.into_vector(), upper.into_vector())
    }

    fn checked_bounds(lower: Vector, upper: Vector) -> Result<Self> {
        Error::check_size("the list of upper bounds", upper.len(), lower.len())?;
        for (i, (&low, &high)) in lower.iter().zip(&upper).enumerate() {
            if !(low <= high && low < f64::INFINITY && high > f64::NEG_INFINITY) {
                let (i, low, high) = (i + 1, number(low), number(high));
                return Err(Error::Unsuitable(format!(
                    "the box is empty: no number lies between {low} and {high}, \
                     the lower and upper bound of coordinate {i}"
                )));
            }
        }
        Ok(Self(Arc::new(Shape::Bounds(Bounds { lower, upper }))))
    }

    /// The ball ‖x − `center`‖ ≤ `radius`.
    pub fn ball(center: impl AsVector, radius: f64) -> Result<Self> {
        let center = center.into_vector();
        check_finite("the center", all_finite(&center))?;
        let in_range = (0.0..f64::INFINITY).contains(&radius);
        Error::check_range("the radius", radius, in_range, "a finite number ≥ 0")?;
        Ok(Self(Arc::new(Shape::Ball(Ball { center, radius }))))
    }

    /// The unit simplex x ≥ 0, x₁ + … + xₙ = 1, for n = `dimension`.
    pub fn simplex(dimension: usize) -> Result<Self> {
        Error::check_range("the dimension", dimension as f64, dimension > 0, "at least 1")?;
        Ok(Self(Arc::new(Shape::Simplex(Simplex { dimension }))))
    }

    /// The polytope Ax ≤ b, which may be unbounded. For equations too, see [`Set::of`].
    pub fn polytope(a: &Matrix, b: impl AsVector) -> Result<Self> {
        let b = b.into_vector();
        Error::check_size("b", b.len(), a.nrows())?;
        check_finite("A and b", all_finite(a) && all_finite(&b))?;
        let polyhedron = Polyhedron { a: a.clone(), inequalities: b.len(), b };
        Self::nonempty(polyhedron, &|i| format!("row {}", i + 1))
    }

    pub(super) fn nonempty(rows: Polyhedron, name: &dyn Fn(usize) -> String) -> Result<Self> {
        match rows.nearest(&Vector::zeros(rows.dimension())) {
            Ok(_) => Ok(Self(Arc::new(Shape::Polyhedron(rows)))),
            Err(failure) => Err(Error::Unsuitable(failure.explain(name))),
        }
    }

    fn shape(&self) -> &dyn ConvexSet {
        match &*self.0 {
            Shape::Bounds(set) => set,
            Shape::Ball(set) => set,
            Shape::Simplex(set) => set,
            Shape::Polyhedron(set) => set,
            Shape::Other(set) => &**set,
        }
    }

    /// The number n of coordinates of a point.
    pub fn dimension(&self) -> usize {
        self.shape().dimension()
    }

    #[track_caller]
    fn expect_length(&self, what: &str, x: &Vector) {
        or_panic(Error::check_size(what, x.len(), self.dimension()));
    }

    /// The point of the set that is nearest to `x`.
    #[track_caller]
    pub fn project(&self, x: impl AsVector) -> Vector {
        let x = x.as_vector();
        self.expect_length("the point", &x);
        let projection = self.shape().project(&x);
        self.expect_length("the result of `project`", &projection);
        projection
    }

    /// A point z of the set where cᵀz is least, or `None` if there is none.
    #[track_caller]
    pub fn minimize_linear(&self, c: impl AsVector) -> Option<Vector> {
        let c = c.as_vector();
        self.expect_length("the vector c", &c);
        let z = all_finite(&*c).then(|| self.shape().minimize_linear(&c))??;
        self.expect_length("the result of `minimize_linear`", &z);
        Some(z)
    }

    /// The distance from `x` to the set.
    #[track_caller]
    pub fn distance(&self, x: impl AsVector) -> f64 {
        let x = x.as_vector();
        norm(self.project(&*x) - &*x)
    }

    /// Whether `x` lies in the set, up to rounding: within 10⁻¹² · max(1, ‖x‖∞) of it.
    #[track_caller]
    pub fn contains(&self, x: impl AsVector) -> bool {
        let x = x.as_vector();
        all_finite(&*x) && self.distance(&*x) <= 1e-12 * norm_inf(&*x).max(1.0)
    }

    /// The function ½ dist²(x), with its gradient x − P(x).
    pub fn squared_distance(&self) -> Function {
        let (set, same) = (self.clone(), self.clone());
        Function::from_fn(self.dimension(), move |x| 0.5 * set.distance(x).powi(2))
            .with_gradient(move |x| x - same.project(x))
    }

    /// Fails unless the set's operations return points of its own dimension at `x`.
    pub(crate) fn check_sizes(&self, x: &Vector) -> Result<()> {
        let (shape, n) = (self.shape(), self.dimension());
        Error::check_size("a point of the set", n, x.len())?;
        Error::check_size("the result of `project`", shape.project(x).len(), n)?;
        let found = shape.minimize_linear(&Vector::ones(n)).map_or(n, |z| z.len());
        Error::check_size("the result of `minimize_linear`", found, n)
    }
}

fn check_finite(what: &str, is_finite: bool) -> Result<()> {
    if is_finite {
        return Ok(());
    }
    Err(Error::Undefined(format!("every entry of {what} must be a finite number")))
}

/// The set in words, such as `the ball of radius 1 around (0, 0)`.
impl fmt::Display for Set {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.shape().name())
    }
}

impl fmt::Debug for Set {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
