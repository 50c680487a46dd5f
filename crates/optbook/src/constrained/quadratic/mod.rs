//! Quadratic programming: Haji, chapter 2.

mod active_set;
mod conjugate;
mod faces;
mod kkt_points;
mod program;
mod projected_cg;
mod projector;

pub use active_set::ActiveSet;
pub(super) use faces::indices;
pub(super) use kkt_points::NoKktPoint;
pub use kkt_points::kkt_points;
pub(super) use program::Program;
pub use projected_cg::ProjectedCg;
pub use projector::Projector;
