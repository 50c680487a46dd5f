//! Newton's method over a convex set: Haji, chapter 5.

use super::{OverSet, Position, SetMethod};
use crate::constrained::quadratic::Program;
use crate::model::Problem;
use crate::model::sets::{Polyhedron, Set};
use crate::numerics::format::{point, rough};
use crate::numerics::{SymmetricEigen, norm, norm_inf};
use crate::run::{Evaluations, Iterate, Iteration, Log, Method, Options, Status, Stop};
use crate::run::{options_field, watch};
use crate::{Error, Matrix, Result, Vector};

/// Minimizes a convex f over a convex set Ω by stepping towards the point x̄ of Ω where the
/// quadratic model ψ(z) = ⟨f′, z − x⟩ + ½⟨f″(z − x), z − x⟩ is least.
///
/// The step is halved until f(x + αp) − f(x) ≤ εαψ(x̄), or minimizes f over [0, 1]. The model is
/// minimized by the active-set method over a polytope, and by accelerated projected gradients
/// over any other set.
///
/// The residual is ‖x − P(x − ∇f)‖, with P the projection. A start outside the set is replaced by
/// its projection. Each step logs the number `"psi"` and the vector `"target"`, which is x̄. On a
/// [`Problem`], the last iterate gets least-squares multipliers. It takes at most 1000 steps
/// unless told otherwise.
///
/// ```
/// use optbook::prelude::*;
///
/// let p = problem("min exp(x) + exp(y)  s.t.  x + y >= 2")?;
/// let run = ConstrainedNewton::default().minimize(&p, [3.0, 0.0])?;
/// assert!(run.converged() && norm(run.x() - array![1.0, 1.0]) < 1e-8);
/// # Ok::<(), optbook::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ConstrainedNewton {
    epsilon: f64,
    exact: bool,
    options: Options,
}

impl Default for ConstrainedNewton {
    fn default() -> Self {
        Self { epsilon: 0.5, exact: false, options: Options::default() }.max_iterations(1000)
    }
}

impl ConstrainedNewton {
    /// Sets the share 0 < ε < 1 of the model's decrease that a step must achieve. The default is ½.
    pub fn epsilon(self, epsilon: f64) -> Self {
        Self { epsilon, ..self }
    }

    /// Takes the step (5.15) that minimizes f over [0, 1], instead of halving it as in (5.2).
    pub fn exact_step(self) -> Self {
        Self { exact: true, ..self }
    }

    /// The method over `set`, to be run on a function instead of a problem.
    pub fn over(self, set: &Set) -> OverSet {
        OverSet { options: self.options, method: SetMethod::Newton(self), set: set.clone() }
    }

    pub(super) fn begin_at(&self, mut at: Position) -> Result<Box<dyn Iteration>> {
        let Self { epsilon, exact, .. } = *self;
        Error::check_range("ε", epsilon, 0.0 < epsilon && epsilon < 1.0, "0 < ε < 1")?;
        largest_curvature(&at.function.function().hessian(&at.x), &at.x)
            .map_err(|reason| Error::Unsuitable(format!("{reason}: use `solve`")))?;
        measure(&mut at);
        Ok(Box::new(TowardsModels { polyhedron: at.set.polyhedron(), at, epsilon, exact }))
    }
}

impl Method for ConstrainedNewton {
    type Input = Problem;
    options_field!();

    fn name(&self) -> String {
        format!("constrained Newton{}", if self.exact { " (exact step)" } else { "" })
    }

    fn begin(&self, problem: &Problem, start: &Vector) -> Result<Box<dyn Iteration>> {
        self.begin_at(Position::on_problem(problem, start)?)
    }
}

struct TowardsModels {
    at: Position,
    polyhedron: Option<Polyhedron>,
    epsilon: f64,
    exact: bool,
}

impl Iteration for TowardsModels {
    fn current(&self) -> Iterate<'_> {
        self.at.iterate()
    }

    fn advance(&mut self, log: &mut Log) -> Result<(), Stop> {
        let hessian = self.at.function.hessian(&self.at.x);
        let p = self.minimize_model(&hessian).map_err(|reason| Status::Stalled.because(reason))?;
        let psi = self.at.gradient.dot(&p) + 0.5 * p.dot(&hessian.dot(&p));
        log.number("psi", psi);
        log.vector("target", &(&self.at.x + &p));
        self.at.step(&p, self.exact, self.epsilon * psi.min(0.0), log)?;
        measure(&mut self.at);
        Ok(())
    }

    fn evaluations(&self) -> Evaluations {
        self.at.function.evaluations()
    }

    fn residual_name(&self) -> &'static str {
        "‖x − P(x − ∇f)‖"
    }

    fn conclude(&mut self, stop: Stop) -> Stop {
        self.at.conclude(stop)
    }
}

impl TowardsModels {
    /// The direction p = x̄ − x.
    fn minimize_model(&self, hessian: &Matrix) -> Result<Vector, String> {
        let Position { set, x, gradient, .. } = &self.at;
        let curvature = largest_curvature(hessian, x)?;
        let p = if let Some(rows) = &self.polyhedron {
            let steps = Polyhedron { b: &rows.b - &rows.a.dot(x), ..rows.clone() };
            let model = Program::new(hessian.clone(), gradient.clone(), steps);
            model.descend(Vector::zeros(x.len())).ok()
        } else if curvature == 0.0 {
            set.minimize_linear(gradient).map(|z| z - x)
        } else {
            let downhill = |z: &Vector| z - &((gradient + &hessian.dot(&(z - x))) / curvature);
            Some(accelerated_fixed_point(x, |z| set.project(downhill(z))) - x)
        };
        p.ok_or_else(|| {
            "the quadratic model has no minimum on the set, which is unbounded".to_owned()
        })
    }
}

fn measure(at: &mut Position) {
    let moved = &at.x - &at.gradient;
    // The part of ∇f that rounding loses beside a large x still counts.
    let lost = &at.x - &moved - &at.gradient;
    at.residual = norm(&at.x - &at.set.project(moved)) + norm(lost);
}

/// The largest eigenvalue of f″(x), or why the model is not convex.
fn largest_curvature(hessian: &Matrix, x: &Vector) -> Result<f64, String> {
    let eigen = SymmetricEigen::new(hessian);
    let values = eigen.ok_or_else(|| format!("the Hessian is not finite at {}", point(x)))?.values;
    match values.first() {
        Some(&least) if least < -1e-7 * norm_inf(&values) => Err(format!(
            "Newton's method over a set needs a convex objective, but the Hessian has the \
             eigenvalue {} at {}",
            rough(least),
            point(x)
        )),
        _ => Ok(norm_inf(values)),
    }
}

/// Repeats a projected gradient `step` with Nesterov's momentum, restarted whenever that points
/// uphill, until only rounding is left.
fn accelerated_fixed_point(start: &Vector, step: impl Fn(&Vector) -> Vector) -> Vector {
    let (mut z, mut y, mut k) = (start.clone(), start.clone(), 0.0);
    for _ in 0..20_000 {
        let next = step(&y);
        if norm(&next - &y) <= 2.0 * f64::EPSILON * norm(&next) || watch::is_interrupted() {
            return next;
        }
        let change = &next - &z;
        k = if (&y - &next).dot(&change) > 0.0 { 0.0 } else { k + 1.0 };
        y = &next + &(change * (k / (k + 3.0)));
        z = next;
    }
    z
}
