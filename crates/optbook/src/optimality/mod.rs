//! Chapter I: optimality conditions.
//!
//! [`analyze`] diagnoses a point of a problem. Its [`Report`] gives each finding with the theorem
//! used and a certificate, and says `undecided` where nothing was proved.
//!
//! ```
//! use optbook::prelude::*;
//!
//! let p = problem("min x1 + x2  s.t.  x1^2 + x2^2 = 2")?;
//! let report = optimality::analyze(&p, [1.0, 1.0])?;
//! assert!(report.kkt.holds());
//! assert!(report.second_order_necessary.fails());
//! assert_eq!(report.verdict, Verdict::NotAMinimum);
//! # Ok::<(), optbook::Error>(())
//! ```
//!
//! | lesson | functions and types |
//! | --- | --- |
//! | problems and minimizers | [`polynomial_fit`], [`directional_derivative`], [`taylor`] |
//! | convexity | [`convexity()`], [`convexity_on`], [`chord_gap`], [`tangent_gap`], [`least_curvature`] |
//! | unconstrained optimality | [`classify`], [`classify_quadratic`], [`definiteness()`], [`eigenvalues`], [`sylvester`] |
//! | tangent cones | [`Cone`], [`linearized_cone`], [`tangent_directions`], [`difference_quotient`], [`restore_feasibility`] |
//! | multipliers and KKT | [`analyze`], [`kkt_points`], [`farkas`], [`nonnegative_least_squares`] |
//! | duality | [`LpPair`] |
//! | second order | [`Cone::is_positive`], [`Cone::negative_direction`], [`Cone::subspace`] |

pub(crate) mod bounds;
mod calculus;
mod cone;
mod convexity;
mod copositive;
mod definiteness;
mod diagnosis;
mod duality;
mod finding;
mod kkt_points;
mod least_squares;
mod linear;
mod newton;
mod tangent;

pub use calculus::{directional_derivative, taylor};
pub use cone::{Cone, Generators};
pub use convexity::{Convexity, chord_gap, convexity, convexity_on, least_curvature, tangent_gap};
pub use definiteness::{
    Definiteness, QuadraticCase, Sylvester, classify_quadratic, definiteness, eigenvalues,
    sylvester,
};
pub use diagnosis::{
    Activity, MultiplierSet, Multipliers, NearMiss, Report, Tolerances, Verdict, analyze,
    analyze_with, classify, linearized_cone,
};
pub use duality::{LpPair, LpSolution};
pub use finding::{Answer, Finding};
pub use kkt_points::kkt_points;
pub use least_squares::{Farkas, Fit, farkas, nonnegative_least_squares, polynomial_fit};
pub use tangent::{difference_quotient, restore_feasibility, tangent_directions};

pub(crate) mod prelude {
    pub use super::{
        Activity, Answer, Cone, Definiteness, Farkas, LpPair, MultiplierSet, QuadraticCase, Report,
        Tolerances, Verdict,
    };
}
