//! Any step rule of the course as an argmin line search.

use std::cell::RefCell;

use argmin::core::{
    CostFunction, Error, Gradient, IterState, KV, Problem, Solver, State, TerminationReason,
};
use argmin::solver::linesearch::LineSearch;

use crate::Vector;
use crate::unconstrained::{Ray, SharedRule, StepRule};

type SearchState = IterState<Vector, Vector, (), (), (), f64>;

/// A [`StepRule`] in the place of one of argmin's line searches.
///
/// ```
/// use optbook::argmin::solver::quasinewton::LBFGS;
/// use optbook::prelude::*;
///
/// let f = function("100*(x2 - x1^2)^2 + (1 - x1)^2")?;
/// let solver = LBFGS::new(interop::AsLineSearch::new(WolfePowell::default()), 7);
/// assert!(interop::minimize(solver, &f, [-1.2, 1.0], 100)?.converged());
/// # Ok::<(), optbook::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct AsLineSearch {
    rule: SharedRule,
    name: String,
    direction: Option<Vector>,
    /// What the rule's t = 1 stands for.
    unit: f64,
    /// argmin sets one direction in each iteration, so this count tells a rule its k.
    directions_seen: usize,
}

impl AsLineSearch {
    /// Wraps `rule`.
    pub fn new(rule: impl StepRule + Send + Sync + 'static) -> Self {
        let (name, rule) = (rule.name(), SharedRule::new(rule));
        Self { rule, name, direction: None, unit: 1.0, directions_seen: 0 }
    }
}

impl LineSearch<Vector, f64> for AsLineSearch {
    fn search_direction(&mut self, direction: Vector) {
        self.direction = Some(direction);
        self.directions_seen += 1;
    }

    fn initial_step_length(&mut self, length: f64) -> Result<(), Error> {
        let in_range = length > 0.0 && length.is_finite();
        crate::Error::check_range("the initial step length", length, in_range, "a number > 0")?;
        self.unit = length;
        Ok(())
    }
}

impl<O> Solver<O, SearchState> for AsLineSearch
where
    O: CostFunction<Param = Vector, Output = f64> + Gradient<Param = Vector, Gradient = Vector>,
{
    fn name(&self) -> &str {
        &self.name
    }

    /// The whole search is one step to argmin.
    fn next_iter(
        &mut self,
        problem: &mut Problem<O>,
        mut state: SearchState,
    ) -> Result<(SearchState, Option<KV>), Error> {
        self.rule.check()?;
        let missing = |what| Error::msg(format!("the line search has no {what}"));
        let d = self.unit * self.direction.as_ref().ok_or_else(|| missing("search direction"))?;
        let x = state.take_param().ok_or_else(|| missing("starting point"))?;
        let value = if state.cost.is_finite() { state.cost } else { problem.cost(&x)? };
        let gradient = state.take_gradient().map_or_else(|| problem.gradient(&x), Ok)?;

        // An error from the problem counts as a point outside its domain.
        let (shared, at) = (RefCell::new(problem), |t: f64| &x + t * &d);
        let mut phi = |t| shared.borrow_mut().cost(&at(t)).unwrap_or(f64::NAN);
        let mut slope = |t| shared.borrow_mut().gradient(&at(t)).map_or(f64::NAN, |g| g.dot(&d));
        let mut ray = Ray::from_fn((value, gradient.dot(&d)), &mut phi, &mut slope)
            .at_iteration(self.directions_seen - 1);
        let no_step = || Error::msg(format!("the rule {} found no step", self.name));
        let t = self.rule.step(&mut ray).ok_or_else(no_step)?;

        // Some solvers take the search's best point, so that must be its step even if it rises.
        state.best_cost = f64::INFINITY;
        let state = state.param(at(t)).cost(ray.value(t));
        Ok((state.terminate_with(TerminationReason::SolverConverged), None))
    }
}
