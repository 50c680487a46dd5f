//! The method of feasible directions: Haji, chapter 3.

use std::fmt;

use ndarray::{Axis, concatenate, s};
use serde::{Deserialize, Serialize};

use super::KktPoint;
use super::quadratic::indices;
use super::state::{State, state_field};
use crate::model::Problem;
use crate::model::sets::Polyhedron;
use crate::numerics::format::{number, point, rough};
use crate::numerics::{LinearProgram, LpOutcome, all_finite, exact, norm};
use crate::run::{Iteration, Log, Method, Options, Status, Stop, Trial, options_field};
use crate::{AsVector, Error, Result, Vector};

/// Minimizes f subject to inequalities and linear equalities through feasible points only.
///
/// A linear program finds a direction that lowers f and leads away from every constraint that is
/// within δ of being active. If it promises too little, δ is halved instead. The proof of
/// convergence needs convex functions and a point with all gᵢ < 0.
///
/// The start must be feasible. The residual is the larger of δ and the KKT residual, with
/// least-squares multipliers. The default tolerance is 10⁻⁶: decreases of f are about its square.
///
/// Each iterate logs the number `"delta"`. Each step logs the number `"eta"` and the vector
/// `"active"`, and is of the kind `"move"` or `"halve δ"`. A step of kind `"halt"` sets δ = 0,
/// where η = 0 and no halving can change that.
///
/// ```
/// use optbook::prelude::*;
///
/// let p = problem("min (x1 - 2)^2 + (x2 - 1)^2  s.t.  x1^2 <= x2, x1 + x2 <= 2")?;
/// let run = FeasibleDirections::default().minimize(&p, [-1.0, 2.0])?;
/// assert!(run.converged() && norm(run.x() - array![1.0, 1.0]) < 1e-5);
/// # Ok::<(), optbook::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct FeasibleDirections {
    delta: f64,
    weights: Option<Vector>,
    options: Options,
}

/// The solution of the linear program (3.3) at a point.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DirectionLp {
    /// The point.
    #[serde(with = "exact")]
    pub x: Vector,
    /// How near to active a constraint had to be to count.
    #[serde(with = "exact")]
    pub delta: f64,
    /// The δ-active set: the indices i, from 0, with gᵢ(x) ≥ −δ.
    pub active: Vec<usize>,
    /// The direction, with entries between −1 and 1.
    #[serde(with = "exact")]
    pub p: Vector,
    /// The least η ≤ 0. If it is negative, p is feasible and lowers f.
    #[serde(with = "exact")]
    pub eta: f64,
}

impl Default for FeasibleDirections {
    fn default() -> Self {
        Self { delta: 1.0, weights: None, options: Options::default() }.tolerance(1e-6)
    }
}

impl FeasibleDirections {
    /// Sets δ₀ > 0. The default is 1.
    pub fn delta(self, delta: f64) -> Self {
        Self { delta, ..self }
    }

    /// Sets the weights ξ₀, ξ₁, …, ξₘ > 0 of f and of each inequality. The default is 1 for all.
    pub fn weights(self, xi: impl AsVector) -> Self {
        Self { weights: Some(xi.into_vector()), ..self }
    }

    /// Step 1 alone: the linear program's solution at the feasible point `x`, for δ = δ₀.
    pub fn direction(&self, problem: &Problem, x: impl AsVector) -> Result<DirectionLp> {
        let x = x.as_vector();
        choose_direction(problem, &x, self.delta, &self.checked_weights(problem, &x)?)
    }

    fn checked_weights(&self, problem: &Problem, x: &Vector) -> Result<Vector> {
        let is_positive = |value: f64| value > 0.0 && value.is_finite();
        Error::check_range("δ", self.delta, is_positive(self.delta), "δ > 0")?;
        let count = 1 + problem.inequalities().len();
        let xi = self.weights.clone().unwrap_or_else(|| Vector::ones(count));
        Error::check_size("ξ, which has an entry for f and each inequality,", xi.len(), count)?;
        xi.iter().try_for_each(|&xi| Error::check_range("ξ", xi, is_positive(xi), "ξ > 0"))?;
        if let Some(j) = problem.equalities().iter().position(|h| !h.is_affine()) {
            return Err(Error::Unsuitable(format!(
                "the method of feasible directions moves along straight lines, so equalities must \
                 be linear, but {} is not: use `solve`",
                problem.equality_text(j)
            )));
        }
        problem.check_point("the starting point", x)?;
        let (rows, origin) = (Polyhedron::linearizing(problem, x), Vector::zeros(x.len()));
        match rows.rows().find(|&i| rows.violation(i, &origin) > 1e-9) {
            None => Ok(xi),
            Some(i) => Err(Error::Unsuitable(format!(
                "the method of feasible directions needs a feasible start, but {} violates {} by \
                 {}: choose another start, or use `solve`",
                point(x),
                problem.constraint_text(i),
                rough(rows.violation(i, &origin))
            ))),
        }
    }
}

/// min η subject to ⟨fᵢ′(x), p⟩ ≤ ξᵢη for f and the δ-active gᵢ, Ap = 0 and −1 ≤ pʲ ≤ 1.
fn choose_direction(problem: &Problem, x: &Vector, delta: f64, xi: &Vector) -> Result<DirectionLp> {
    let (n, rows) = (x.len(), Polyhedron::linearizing(problem, x));
    let active: Vec<usize> = (0..rows.inequalities).filter(|&i| rows.b[i] <= delta).collect();
    let mut slopes = vec![problem.objective().gradient(x) / xi[0]];
    slopes.extend(active.iter().map(|&i| &rows.a.row(i) / xi[i + 1]));
    if !all_finite(slopes.iter().flatten()) {
        return Err(Error::Undefined(format!("a gradient is not finite at {}", point(x))));
    }

    // The unknowns are p and η / unit, so that the simplex method sees numbers of one size.
    let unit = slopes.iter().map(norm).fold(f64::INFINITY, f64::min);
    let and_eta = |p: &Vector, eta: f64| concatenate![Axis(0), *p, [eta]];
    let mut lp = LinearProgram::minimize(and_eta(&Vector::zeros(n), 1.0));
    lp.bound_all(-1.0, 1.0).bound(n, -(n as f64), 0.0);
    for slope in &slopes {
        lp.at_most(and_eta(slope, -unit), 0.0);
    }
    let equations = rows.inequalities..rows.b.len();
    for j in equations.clone() {
        lp.equal(and_eta(&rows.a.row(j).to_owned(), 0.0), 0.0);
    }
    let LpOutcome::Optimal { x: solution, .. } = lp.solve()? else {
        return Err(Error::Numerical("the simplex method found no direction".to_owned()));
    };
    // It meets its rows only roughly, so Ap = 0 is restored, and η is what p really achieves.
    let p = rows.span(equations).split(solution.slice(s![..n])).1;
    let eta = slopes.iter().map(|slope| slope.dot(&p)).fold(f64::NEG_INFINITY, f64::max);
    let (p, eta) = if eta < 0.0 { (p, eta) } else { (Vector::zeros(n), 0.0) };
    Ok(DirectionLp { x: x.clone(), delta, active, p, eta })
}

impl Method for FeasibleDirections {
    type Input = Problem;
    options_field!();

    fn name(&self) -> String {
        "feasible directions".to_owned()
    }

    fn begin(&self, problem: &Problem, start: &Vector) -> Result<Box<dyn Iteration>> {
        let xi = self.checked_weights(problem, start)?;
        let mut state = State::new(problem, start)?;
        state.revise(KktPoint::estimated(problem, start.clone()));
        let kkt_residual = state.residual;
        let mut iteration = Inside { state, xi, delta: self.delta, kkt_residual };
        iteration.measure();
        Ok(Box::new(iteration))
    }
}

struct Inside {
    state: State,
    xi: Vector,
    delta: f64,
    kkt_residual: f64,
}

impl Inside {
    fn measure(&mut self) {
        self.state.residual =
            if self.delta > self.kkt_residual { self.delta } else { self.kkt_residual };
    }

    /// Step 2: the first α = 2⁻ᑫ with f(x + αp) ≤ f(x) + ½αξ₀η and x + αp feasible.
    fn step(
        &mut self,
        DirectionLp { x, p, eta, .. }: &DirectionLp,
        log: &mut Log,
    ) -> Result<(), Stop> {
        let State { problem, f, evaluations, .. } = &mut self.state;
        // A start on the boundary may lie outside by rounding.
        let allowed = problem.g(x).mapv(|g| g.max(0.0));
        for alpha in (0..100).map(|q| 0.5f64.powi(q)) {
            let next = x + &(alpha * p);
            let value = problem.f(&next);
            evaluations.values += 1;
            log.trials(&[Trial::new(alpha, value)]);
            let is_feasible = || problem.g(&next).iter().zip(&allowed).all(|(g, most)| g <= most);
            if value <= *f + 0.5 * alpha * self.xi[0] * eta && next != x && is_feasible() {
                log.step_size(alpha);
                let next = KktPoint::estimated(problem, next);
                self.state.move_to(next);
                self.kkt_residual = self.state.residual;
                return Ok(());
            }
        }
        Err(Status::Stalled.because(format!(
            "no step lowers f beyond rounding, though η = {}; the KKT residual is {}",
            rough(*eta),
            rough(self.kkt_residual)
        )))
    }
}

impl Iteration for Inside {
    state_field!("max(δ, KKT residual)");

    fn advance(&mut self, log: &mut Log) -> Result<(), Stop> {
        let State { problem, at, .. } = &self.state;
        let lp = choose_direction(problem, &at.x, self.delta, &self.xi)
            .map_err(|error| Status::Stalled.because(error.to_string()))?;
        log.number("eta", lp.eta);
        log.vector("active", &indices(&lp.active));
        log.direction(&lp.p);
        let g = problem.g(&at.x);
        if lp.eta < -self.delta {
            log.kind("move");
            self.step(&lp, log)?;
        } else if self.delta == 0.0 {
            return Err(Status::Stalled.because(format!(
                "η = 0, yet the KKT residual is {}: no direction leads strictly inside all active \
                 constraints, or rounding hides it",
                rough(self.kkt_residual)
            )));
        } else if lp.eta == 0.0 && lp.active.iter().all(|&i| g[i] >= 0.0) {
            log.kind("halt");
            self.delta = 0.0;
        } else {
            log.kind("halve δ");
            self.delta /= 2.0;
        }
        self.measure();
        Ok(())
    }

    fn describe(&self, log: &mut Log) {
        log.number("delta", self.delta);
    }

    fn conclude(&mut self, stop: Stop) -> Stop {
        self.state.judge(stop)
    }
}

/// Numbers the constraints from 1, as the notes do.
impl fmt::Display for DirectionLp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let active: Vec<String> = self.active.iter().map(|i| format!("g{}", i + 1)).collect();
        let (x, delta, active) = (point(&self.x), number(self.delta), active.join(", "));
        write!(f, "at {x} with δ = {delta}, the δ-active set is {{{active}}}; ")?;
        write!(f, "p = {} gives η = {}", point(&self.p), number(self.eta))
    }
}
