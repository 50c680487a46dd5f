//! Chapter II: methods for min f(x) without constraints.

mod checks;
mod descent;
mod direction;
mod line_search_method;
mod position;
mod step;
mod verdict;

pub use descent::Descent;
pub use direction::{DirectionRule, Preconditioned, Steepest};
pub use position::{Position, Previous};
pub use step::{
    Armijo, Conditions, ConstantStep, ExactStep, LineSearch, NumericalExactStep, Ray, StepRule,
    StepSequence, StrongWolfePowell, WolfePowell, powers_of,
};

/// The names of this chapter that `optbook::prelude` brings in.
pub mod prelude {
    pub use super::{
        Armijo, ConstantStep, Descent, DirectionRule, ExactStep, LineSearch, NumericalExactStep,
        Position, Preconditioned, Ray, Steepest, StepRule, StepSequence, StrongWolfePowell,
        WolfePowell, powers_of,
    };
    pub use crate::run::{Convergence, Rate};
}
