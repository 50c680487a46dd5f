//! Closed convex sets, known by two operations: projection and linear minimization.
//!
//! ```
//! use optbook::prelude::*;
//!
//! let disk = Set::ball([0.0, 0.0], 5.0)?;
//! assert_eq!(disk.project([6.0, 8.0]), array![3.0, 4.0]);
//! assert_eq!(disk.minimize_linear([1.0, 0.0]), Some(array![-5.0, 0.0]));
//! assert!(disk.contains([3.0, 4.0]));
//! # Ok::<(), optbook::Error>(())
//! ```
//!
//! For a set of your own, implement [`ConvexSet`] and pass it to [`Set::new`].

mod constraints;
mod nearest;
mod polyhedron;
mod row_space;
mod set;
mod shapes;

pub(crate) use nearest::NoNearest;
pub(crate) use polyhedron::Polyhedron;
pub(crate) use row_space::RowSpace;
pub use set::Set;
pub(crate) use shapes::project_on_simplex;

use crate::Vector;

pub(crate) mod prelude {
    pub use super::{ConvexSet, Set};
}

/// What the methods need to know of a nonempty, closed, convex set.
///
/// ```
/// use optbook::prelude::*;
///
/// /// The segment from (0, 0) to (1, 1).
/// struct Diagonal;
///
/// impl ConvexSet for Diagonal {
///     fn dimension(&self) -> usize {
///         2
///     }
///
///     fn project(&self, x: &Vector) -> Vector {
///         let t = (0.5 * (x[0] + x[1])).clamp(0.0, 1.0);
///         array![t, t]
///     }
///
///     fn minimize_linear(&self, c: &Vector) -> Option<Vector> {
///         Some(if c[0] + c[1] < 0.0 { array![1.0, 1.0] } else { array![0.0, 0.0] })
///     }
/// }
///
/// assert!(Set::new(Diagonal).contains([0.5, 0.5]));
/// ```
pub trait ConvexSet: Send + Sync + 'static {
    /// The number n of coordinates of a point.
    fn dimension(&self) -> usize;

    /// The point of the set that is nearest to `x`.
    fn project(&self, x: &Vector) -> Vector;

    /// A point z of the set where cᵀz is least, or `None` if there is none.
    fn minimize_linear(&self, c: &Vector) -> Option<Vector>;

    /// What the set is called in messages and legends.
    fn name(&self) -> String {
        "a convex set".to_owned()
    }
}
