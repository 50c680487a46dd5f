//! The globalized BFGS method, and the Broyden class around it (MATH378, §3.4.1).

use super::update::{check_lambda, update_inverse};
use crate::model::Function;
use crate::numerics::format::{number, rough};
use crate::numerics::{SymmetricEigen, mat_mul, mat_vec, stack_rows};
use crate::run::{Iteration, Log, Method, Options, Status, Stop, options_field};
use crate::unconstrained::checks::check_positive_definite;
use crate::unconstrained::line_search_method::{Directions, LineSearchMethod};
use crate::unconstrained::step::SharedRule;
use crate::unconstrained::{Position, StepRule, WolfePowell};
use crate::{Error, Matrix, Result, Vector};

/// The most variables for which a dense matrix is kept: it then takes 800 MB.
const MAX_DIMENSION: usize = 10_000;

/// Hₖdᵏ = −∇f(xᵏ), a Wolfe-Powell step, and the BFGS update of Hₖ.
///
/// It keeps Hₖ⁻¹, so that a step costs O(n²). It logs sᵀy as the number `sy`. For n ≤ 50 it also
/// logs the matrix `H`, and its `condition` and `smallest eigenvalue`. If rounding spoils Hₖ so
/// that a search fails, it begins again from H₀ in a step of kind `restart`.
///
/// ```
/// use optbook::prelude::*;
///
/// let f = function("100*(x2 - x1^2)^2 + (1 - x1)^2")?;
/// let run = Bfgs::default().minimize(&f, [-1.2, 1.0])?;
/// assert!(run.converged() && run.numbers("sy").iter().all(|&sy| sy > 0.0));
/// # Ok::<(), optbook::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Bfgs(Broyden);

impl Default for Bfgs {
    fn default() -> Self {
        Self(Broyden::new(1.0))
    }
}

impl Bfgs {
    /// Sets H₀, which must be symmetric and positive definite. The default is the identity.
    pub fn initial(self, h: &Matrix) -> Self {
        Self(self.0.initial(h))
    }

    /// Sets the step rule. One without a condition on the slope can cost Hₖ its definiteness.
    pub fn step_rule(self, rule: impl StepRule + Send + Sync + 'static) -> Self {
        Self(self.0.step_rule(rule))
    }
}

impl Method for Bfgs {
    type Input = Function;

    fn name(&self) -> String {
        self.0.name()
    }

    fn options(&self) -> &Options {
        self.0.options()
    }

    fn options_mut(&mut self) -> &mut Options {
        self.0.options_mut()
    }

    fn begin(&self, f: &Function, start: &Vector) -> Result<Box<dyn Iteration>> {
        self.0.begin(f, start)
    }
}

/// [`Bfgs`] with the update (1 − λ)H^DFP + λH^BFGS. It logs the same.
#[derive(Clone, Debug)]
pub struct Broyden {
    lambda: f64,
    initial: Option<Matrix>,
    step: SharedRule,
    options: Options,
}

impl Broyden {
    /// The member of the class with this λ in [0, 1]: 0 is DFP and 1 is BFGS.
    pub fn new(lambda: f64) -> Self {
        let step = SharedRule::new(WolfePowell::default());
        Self { lambda, initial: None, step, options: Options::default() }
    }

    /// The DFP method, λ = 0.
    pub fn dfp() -> Self {
        Self::new(0.0)
    }

    /// Sets H₀, which must be symmetric and positive definite. The default is the identity.
    pub fn initial(self, h: &Matrix) -> Self {
        Self { initial: Some(h.clone()), ..self }
    }

    /// Sets the step rule. One without a condition on the slope can cost Hₖ its definiteness.
    pub fn step_rule(self, rule: impl StepRule + Send + Sync + 'static) -> Self {
        Self { step: SharedRule::new(rule), ..self }
    }
}

impl Method for Broyden {
    type Input = Function;

    options_field!();

    fn name(&self) -> String {
        match self.lambda {
            0.0 => "DFP".to_owned(),
            1.0 => "BFGS".to_owned(),
            lambda => format!("Broyden (λ = {})", number(lambda)),
        }
    }

    fn begin(&self, f: &Function, start: &Vector) -> Result<Box<dyn Iteration>> {
        let n = f.dimension();
        check_lambda(self.lambda)?;
        if n > MAX_DIMENSION {
            return Err(Error::Unsuitable(format!(
                "{} keeps an n × n matrix, and takes at most {MAX_DIMENSION} variables: \
                 for these {n} use `Lbfgs`",
                self.name()
            )));
        }
        let first = self.initial.as_ref().map(|h| inverse(h, n)).transpose()?;
        let b = first.clone().unwrap_or_else(|| Matrix::eye(n));
        let state = State { lambda: self.lambda, b, first, is_fresh: true, bad_curvature: None };
        LineSearchMethod::begin(f, start, state, &self.step)
    }
}

fn inverse(h: &Matrix, n: usize) -> Result<Matrix> {
    let factors = check_positive_definite("H₀", h, n)?;
    Ok(stack_rows(n, Matrix::eye(n).rows().into_iter().map(|e| factors.solve(&e.to_owned()))))
}

struct State {
    lambda: f64,
    /// Hₖ⁻¹.
    b: Matrix,
    /// H₀⁻¹, unless that is the identity.
    first: Option<Matrix>,
    is_fresh: bool,
    /// The index and the value of the latest sᵀy < 0.
    bad_curvature: Option<(usize, f64)>,
}

impl Directions for State {
    fn choose(&mut self, at: &Position, d: &mut Vector, _: &mut Log) -> Result<(), Stop> {
        *d = -mat_vec(&self.b, &at.gradient);
        match self.bad_curvature {
            Some((k, sy)) if at.gradient.dot(d) >= 0.0 => Err(Status::Stalled.because(format!(
                "d leads uphill, because H has lost positive definiteness: step {k} had \
                 sᵀy = {} < 0, which the Wolfe-Powell rule would have prevented",
                rough(sy)
            ))),
            _ => Ok(()),
        }
    }

    fn is_unscaled(&self) -> bool {
        self.is_fresh && self.first.is_none()
    }

    fn update(&mut self, at: &Position, log: &mut Log) {
        let (Some(t), d) = (at.last_step, &at.last_direction) else { return };
        let s = &at.x - &at.other.x;
        let y = &at.gradient - &at.other.gradient;
        let sy = s.dot(&y);
        log.number("sy", sy);
        // In exact arithmetic s = td. If the two disagree on the sign, s is mere rounding.
        if !sy.is_normal() || (sy > 0.0) != (d.dot(&y) > 0.0) {
            return;
        }
        if sy < 0.0 {
            self.bad_curvature = Some((at.k - 1, sy));
        }
        // Hd = −∇f gives sᵀHs without H.
        let shs = -t * s.dot(&at.other.gradient);
        update_inverse(&mut self.b, &s, &y, shs, self.lambda);
        self.is_fresh = false;
    }

    fn restart(&mut self) -> bool {
        self.b = self.first.clone().unwrap_or_else(|| Matrix::eye(self.b.nrows()));
        self.bad_curvature = None;
        !std::mem::replace(&mut self.is_fresh, true)
    }

    fn describe(&self, log: &mut Log) {
        if !log.keeps_matrix(self.b.len()) {
            return;
        }
        let Some(eigen) = SymmetricEigen::new(&self.b) else { return };
        let values = eigen.values.mapv(f64::recip);
        log.matrix("H", &mat_mul(&(&eigen.vectors * &values), &eigen.vectors.t().to_owned()));
        let least = |values: &Vector| values.fold(f64::INFINITY, |least, &value| value.min(least));
        let sizes = values.mapv(f64::abs);
        log.number("condition", sizes.fold(0.0, |most, &size| size.max(most)) / least(&sizes));
        log.number("smallest eigenvalue", least(&values));
    }
}
