//! Minimization over a convex set: Haji, chapters 4 and 5.

mod conditional_gradient;
mod newton;
mod position;

pub use conditional_gradient::ConditionalGradient;
pub use newton::ConstrainedNewton;
use position::Position;

use crate::model::Function;
use crate::model::sets::Set;
use crate::run::{Iteration, Method, Options, options_field};
use crate::{Result, Vector};

/// A method together with the set over which it minimizes a [`Function`], from
/// [`ConditionalGradient::over`] or [`ConstrainedNewton::over`].
#[derive(Clone, Debug)]
pub struct OverSet {
    method: SetMethod,
    set: Set,
    options: Options,
}

#[derive(Clone, Debug)]
enum SetMethod {
    Gradient(ConditionalGradient),
    Newton(ConstrainedNewton),
}

impl Method for OverSet {
    type Input = Function;
    options_field!();

    fn name(&self) -> String {
        match &self.method {
            SetMethod::Gradient(method) => method.name(),
            SetMethod::Newton(method) => method.name(),
        }
    }

    fn begin(&self, f: &Function, start: &Vector) -> Result<Box<dyn Iteration>> {
        let position = Position::new(f, &self.set, start)?;
        match &self.method {
            SetMethod::Gradient(method) => method.begin_at(position),
            SetMethod::Newton(method) => method.begin_at(position),
        }
    }
}
