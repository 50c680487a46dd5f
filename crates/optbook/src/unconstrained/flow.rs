//! The gradient flow and the accelerated flow (Lecture notes, (7.2) and (7.10)).

use std::fmt;

use ivp::prelude::{FirstOrderSystem, Ivp, Method as Integrator, Status as Outcome};
use serde::{Deserialize, Serialize};

use super::Position;
use super::accelerated::check_alpha;
use super::checks::check_positive;
use crate::model::Function;
use crate::numerics::format::{number, point};
use crate::numerics::{all_finite, exact, norm, stack_rows};
use crate::run::watch;
use crate::{AsVector, Error, Matrix, Result, Vector};

/// The most steps that the integrator may take.
const MAX_STEPS: usize = 200_000;

/// The most variables for which the implicit integrator, which factors matrices, is used.
const MAX_IMPLICIT: usize = 100;

/// The most numbers that the samples of a trajectory may hold.
const MAX_ENTRIES: usize = 1 << 25;

/// A differential equation whose solutions lead downhill, integrated with error control by the
/// Dormand-Prince method, or by the implicit Radau method if it proves stiff.
///
/// ```
/// use optbook::prelude::*;
///
/// let path = Flow::gradient().follow(&function("x^2/2")?, 1.0, 2.0)?;
/// assert!((path.x()[0] - (-2_f64).exp()).abs() < 1e-8);
/// # Ok::<(), optbook::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Flow {
    /// The α of the accelerated flow.
    alpha: Option<f64>,
    start_time: f64,
    velocity: Option<Vector>,
    samples: usize,
    tolerance: f64,
}

impl Flow {
    /// ẋ = −∇f(x), from t₀ = 0.
    pub fn gradient() -> Self {
        Self { alpha: None, start_time: 0.0, velocity: None, samples: 501, tolerance: 1e-10 }
    }

    /// ẍ + (α/t)ẋ + ∇f(x) = 0 for α ≥ 3, from rest at t₀ = 0.01. Step k of an accelerated method
    /// with step size γ corresponds to the time k√γ.
    pub fn accelerated(alpha: f64) -> Self {
        Self { alpha: Some(alpha), start_time: 0.01, ..Self::gradient() }
    }

    /// Sets t₀, which is at least 0, and above 0 for the accelerated flow.
    pub fn start_time(self, start_time: f64) -> Self {
        Self { start_time, ..self }
    }

    /// Sets ẋ(t₀) for the accelerated flow.
    pub fn velocity(self, velocity: impl AsVector) -> Self {
        Self { velocity: Some(velocity.into_vector()), ..self }
    }

    /// Sets at how many evenly spaced times the solution is kept. The default is 501.
    pub fn samples(self, samples: usize) -> Self {
        Self { samples, ..self }
    }

    /// Sets the relative error allowed in each step of the integrator. The default is 10⁻¹⁰.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// The solution with x(t₀) = `start`, up to the time `end`. If it cannot be followed that far,
    /// the part that could is returned, and [`Trajectory::failure`] says why.
    pub fn follow(&self, f: &Function, start: impl AsVector, end: f64) -> Result<Trajectory> {
        self.integrate(f, &start.as_vector(), end)
    }

    fn check(&self, n: usize, end: f64) -> Result<()> {
        let Self { start_time, samples, tolerance, .. } = *self;
        if let Some(alpha) = self.alpha {
            check_alpha(alpha)?;
            check_positive("t₀", start_time)?;
        } else if self.velocity.is_some() {
            let reason = "the gradient flow takes no starting velocity: its velocity is −∇f";
            return Err(Error::Unsuitable(reason.to_owned()));
        }
        if let Some(velocity) = &self.velocity {
            Error::check_size("the starting velocity", velocity.len(), n)?;
            Error::check_range(
                "‖ẋ(t₀)‖",
                norm(velocity),
                all_finite(velocity),
                "a finite velocity",
            )?;
        }
        Error::check_range("t₀", start_time, start_time >= 0.0, "t₀ ≥ 0")?;
        let later = format!("a finite time after t₀ = {}", number(start_time));
        Error::check_range("the end time", end, end > start_time && end.is_finite(), &later)?;
        let most = MAX_ENTRIES / n.max(32);
        let range = format!("from 2 to {most}");
        Error::check_range(
            "the number of samples",
            samples as f64,
            (2..=most).contains(&samples),
            &range,
        )?;
        let in_range = (1e-14..1.0).contains(&tolerance);
        Error::check_range("the tolerance", tolerance, in_range, "1e-14 ≤ tolerance < 1")
    }

    fn integrate(&self, f: &Function, start: &Vector, end: f64) -> Result<Trajectory> {
        let n = f.dimension();
        self.check(n, end)?;
        Position::start(f, "the starting point", start)?;
        let mut state = start.to_vec();
        if self.alpha.is_some() {
            state.extend(self.velocity.clone().unwrap_or_else(|| Vector::zeros(n)));
        }
        let mut times = Vector::linspace(self.start_time, end, self.samples).to_vec();
        times[self.samples - 1] = end;
        let field = Field { f, alpha: self.alpha };
        let solve = |integrator, max_steps| {
            Ivp::first_order(&field, self.start_time, end, &state)
                .method(integrator)
                .rtol(self.tolerance)
                .atol(1e-4 * self.tolerance)
                .max_steps(max_steps)
                .t_eval(times.clone())
                .solve()
                .map_err(|error| Error::Numerical(format!("cannot integrate the flow: {error}")))
        };
        let is_small = n <= MAX_IMPLICIT;
        let mut solution =
            solve(Integrator::DOPRI5, if is_small { MAX_STEPS / 10 } else { MAX_STEPS })?;
        if is_small && matches!(solution.status, Outcome::ProbablyStiff | Outcome::NeedLargerNMax) {
            solution = solve(Integrator::RADAU, MAX_STEPS)?;
        }

        let later = solution.iter().filter(|(t, y)| *t > self.start_time && all_finite(*y));
        let (times, states): (Vec<f64>, Vec<&[f64]>) =
            std::iter::once((self.start_time, state.as_slice())).chain(later).unzip();
        let velocities = times.iter().zip(&states).map(|(&t, y)| field.velocity(t, y));
        Ok(Trajectory {
            alpha: self.alpha,
            failure: (times.len() < self.samples).then(|| failure(solution.status)),
            velocities: stack_rows(n, velocities),
            points: stack_rows(n, states.iter().map(|y| &y[..n])),
            values: states.iter().map(|y| f.value(&y[..n])).collect(),
            times: times.into(),
        })
    }
}

fn failure(outcome: Outcome) -> String {
    match outcome {
        _ if watch::is_interrupted() => "it was stopped on request".to_owned(),
        Outcome::NeedLargerNMax | Outcome::ProbablyStiff => format!(
            "the integrator needs too many short steps (it may take {MAX_STEPS}), as happens if \
             f is ill-conditioned or has a kink; choose an earlier end"
        ),
        _ => "the solution runs to infinity or leaves the domain of f".to_owned(),
    }
}

/// The right-hand side, for the state x or (x, ẋ).
struct Field<'a> {
    f: &'a Function,
    alpha: Option<f64>,
}

impl Field<'_> {
    fn velocity(&self, t: f64, state: &[f64]) -> Vec<f64> {
        let mut derivative = vec![0.0; state.len()];
        self.evaluate(t, state, &mut derivative);
        derivative.truncate(self.f.dimension());
        derivative
    }

    fn evaluate(&self, t: f64, state: &[f64], derivative: &mut [f64]) {
        let (x, velocity) = state.split_at(self.f.dimension());
        let mut gradient = Vector::zeros(x.len());
        // The formula of a gradient may have values where f has none, as 1/x has for log x.
        if self.f.value_and_gradient_into(&x.to_vector(), &mut gradient).is_nan() {
            gradient.fill(f64::NAN);
        }
        let (of_x, of_velocity) = derivative.split_at_mut(x.len());
        for (i, g) in gradient.into_iter().enumerate() {
            match self.alpha {
                None => of_x[i] = -g,
                Some(alpha) => {
                    (of_x[i], of_velocity[i]) = (velocity[i], -alpha / t * velocity[i] - g)
                }
            }
        }
    }
}

impl FirstOrderSystem for Field<'_> {
    fn derivative(&self, t: f64, state: &[f64], derivative: &mut [f64]) {
        if watch::is_interrupted() {
            // The integrator rejects such steps until it gives up, which takes it no time.
            derivative.fill(f64::NAN);
        } else {
            self.evaluate(t, state, derivative);
        }
    }
}

/// A solution of a [`Flow`], at evenly spaced times.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Trajectory {
    #[serde(with = "exact")]
    alpha: Option<f64>,
    #[serde(with = "exact")]
    times: Vector,
    #[serde(with = "exact")]
    points: Matrix,
    #[serde(with = "exact")]
    velocities: Matrix,
    #[serde(with = "exact")]
    values: Vector,
    failure: Option<String>,
}

impl Trajectory {
    /// The name shown in legends.
    pub fn name(&self) -> String {
        self.alpha.map_or("Gradient flow".to_owned(), |alpha| {
            format!("Accelerated flow (α = {})", number(alpha))
        })
    }

    /// The α of an accelerated flow; `None` for the gradient flow.
    pub fn alpha(&self) -> Option<f64> {
        self.alpha
    }

    /// The times t.
    pub fn times(&self) -> Vec<f64> {
        self.times.to_vec()
    }

    /// The points x(t).
    pub fn points(&self) -> Vec<Vector> {
        self.points.rows().into_iter().map(AsVector::into_vector).collect()
    }

    /// The velocities ẋ(t).
    pub fn velocities(&self) -> Vec<Vector> {
        self.velocities.rows().into_iter().map(AsVector::into_vector).collect()
    }

    /// The values f(x(t)).
    pub fn values(&self) -> Vec<f64> {
        self.values.to_vec()
    }

    /// The last point.
    pub fn x(&self) -> Vector {
        self.points().pop().unwrap_or_default()
    }

    /// Why the trajectory ends before the time asked for, if it does.
    pub fn failure(&self) -> Option<String> {
        self.failure.clone()
    }

    /// The energy at each time, for a minimizer x* with the value f*. For convex f it never rises.
    ///
    /// | flow | energy |
    /// | --- | --- |
    /// | gradient | t(f − f*) + ½‖x − x*‖² (Lecture notes, Theorem 7.2) |
    /// | accelerated | t²(f − f*) + ½‖tẋ + (α − 1)(x − x*)‖² (Remark 7.9) |
    pub fn energies(&self, minimizer: impl AsVector, minimum: f64) -> Result<Vec<f64>> {
        self.energies_about(&minimizer.as_vector(), minimum)
    }

    fn energies_about(&self, minimizer: &Vector, minimum: f64) -> Result<Vec<f64>> {
        Error::check_size("the minimizer", minimizer.len(), self.points.ncols())?;
        let energy = |(i, &t): (usize, &f64)| {
            let (gap, error) = (self.values[i] - minimum, &self.points.row(i) - minimizer);
            match self.alpha {
                None => t * gap + 0.5 * norm(error).powi(2),
                Some(alpha) => {
                    let mixed = t * &self.velocities.row(i) + (alpha - 1.0) * error;
                    t * t * gap + 0.5 * norm(mixed).powi(2)
                }
            }
        };
        Ok(self.times.iter().enumerate().map(energy).collect())
    }
}

impl fmt::Display for Trajectory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = |entry: Option<&f64>| entry.copied().map(number).unwrap_or_default();
        let (from, to) = (text(self.times.first()), text(self.times.last()));
        writeln!(f, "{} from t = {from} to t = {to}", self.name())?;
        if let Some(reason) = &self.failure {
            writeln!(f, "  it ends early: {reason}")?;
        }
        write!(f, "  x = {}\n  f = {}", point(self.x()), text(self.values.last()))
    }
}

/// The summary, since the samples would bury it.
impl fmt::Debug for Trajectory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
