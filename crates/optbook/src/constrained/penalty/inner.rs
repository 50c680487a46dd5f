//! The unconstrained minimizations inside a penalty method.

use std::fmt;
use std::sync::Arc;

use crate::constrained::state::State;
use crate::model::Function;
use crate::numerics::format::number;
use crate::numerics::{Cholesky, SymmetricEigen, norm};
use crate::run::{Log, Method, Recording, Run, Status, Stop};
use crate::unconstrained::{Armijo, Descent, DirectionRule, Position};
use crate::{Matrix, Vector};

/// The user's method of chapter II, or `None` for the default.
#[derive(Clone, Default)]
pub struct Inner(Option<Arc<dyn Method<Input = Function> + Send + Sync>>);

/// A minimizer of a penalty function, as far as the inner method got.
pub struct Minimizer {
    pub x: Vector,
    iterations: usize,
}

impl Minimizer {
    /// Where no minimization has succeeded yet.
    pub fn at(x: &Vector) -> Self {
        Self { x: x.clone(), iterations: 0 }
    }

    pub fn describe(&self, log: &mut Log) {
        log.number("inner iterations", self.iterations as f64);
    }
}

impl Inner {
    pub fn new(method: impl Method<Input = Function> + Send + Sync + 'static) -> Self {
        Self(Some(Arc::new(method)))
    }

    /// Fails if the user's method has wrong parameters, or cannot start on `penalty`.
    pub fn check(&self, penalty: &Function, start: &Vector) -> crate::Result<()> {
        self.0.as_ref().map_or(Ok(()), |method| method.begin(penalty, start).map(drop))
    }

    fn run(&self, penalty: &Function, start: &Vector, tolerance: f64) -> crate::Result<Run> {
        match &self.0 {
            Some(method) => method.run(penalty, start),
            None => Descent::new(ShiftedNewton, Armijo::default())
                .tolerance(0.01 * tolerance.min(1e-8))
                .max_iterations(500)
                .recording(Recording::Off)
                .run(penalty, start),
        }
    }

    /// Minimizes `penalty`, whose weight is `alpha`, from the current iterate. A run that stalls
    /// is no failure: its point is as good as rounding allows, and the outer test judges it.
    pub fn minimize(
        &self,
        penalty: &Function,
        alpha: f64,
        state: &mut State,
        tolerance: f64,
    ) -> Result<Minimizer, Stop> {
        let mut found = Minimizer::at(&state.at.x);
        for _ in 0..5 {
            let run = self.run(penalty, &found.x, tolerance);
            let run = run.map_err(|error| Status::Stalled.because(error.to_string()))?;
            state.evaluations += run.evaluations();
            found = Minimizer { x: run.x(), iterations: found.iterations + run.iterations() };
            // Rounding can stall a run on its way to infinity.
            let has_fled = !run.converged() && norm(&found.x) > 1e9 * (1.0 + norm(&state.at.x));
            match if has_fled && run.status() != Status::Unbounded {
                Status::Diverged
            } else {
                run.status()
            } {
                Status::Interrupted => return Err(Status::Interrupted.because(run.reason())),
                Status::Unbounded if state.problem.violation(&found.x) <= tolerance => {
                    let f = number(state.problem.f(&found.x));
                    return Err(Status::Unbounded.because(format!("f is {f} at a feasible point")));
                }
                Status::Unbounded | Status::Diverged => {
                    return Err(Status::Diverged.because(format!(
                        "for α = {} the penalty function has fallen to {} with no minimum in \
                         sight; a larger α may give it one",
                        number(alpha),
                        number(run.f())
                    )));
                }
                Status::NotAMinimum => match lower_point(penalty, &found.x) {
                    Some(lower) => found.x = lower,
                    None => break,
                },
                _ => break,
            }
        }
        Ok(found)
    }
}

/// Whether the default method lowers the function r > 0 noticeably from `x`.
pub fn can_lower(r: &Function, x: &Vector) -> bool {
    Inner::default().run(r, x, 0.0).is_ok_and(|run| run.f() < (1.0 - 1e-6) * r.value(x))
}

/// A point below the saddle `x`, along the direction of least curvature.
fn lower_point(penalty: &Function, x: &Vector) -> Option<Vector> {
    let v = SymmetricEigen::new(&penalty.hessian(x))?.vectors.column(0).to_owned();
    let steps = (1..30).flat_map(|i| [0.5f64.powi(i), -0.5f64.powi(i)]);
    steps.map(|t| x + &(t * &v)).find(|y| penalty.value(y) < penalty.value(x))
}

/// Newton's direction for ∇²P + τI. The shift τ is 0 where that gives a sensible step. A penalty
/// function is often flat inside the feasible set and steep outside, where falling back on the
/// gradient would zigzag.
struct ShiftedNewton;

impl DirectionRule for ShiftedNewton {
    fn direction(&self, at: &Position) -> Vector {
        let (hessian, downhill, reach) = (at.hessian(), -at.gradient(), 1.0 + norm(at.x()));
        let least = (1e-3 * norm(&downhill) / reach).max(f64::MIN_POSITIVE);
        let mut shifts = std::iter::once(0.0).chain((0..60).map(|i| least * 4f64.powi(i)));
        let newton = |tau: f64| {
            let d =
                Cholesky::new(&(&hessian + tau * Matrix::eye(hessian.nrows())))?.solve(&downhill);
            (norm(&d) <= if tau == 0.0 { 1e3 * reach } else { reach }).then_some(d)
        };
        shifts.find_map(newton).unwrap_or(downhill)
    }
}

impl fmt::Debug for Inner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.as_ref().map_or("shifted Newton".to_owned(), |method| method.name()))
    }
}
