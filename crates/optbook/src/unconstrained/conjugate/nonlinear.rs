//! Conjugate gradients for a general function.

use ndarray::Zip;

use crate::model::Function;
use crate::run::{Iteration, Log, Method, Options, Stop, options_field};
use crate::unconstrained::line_search_method::{Directions, LineSearchMethod};
use crate::unconstrained::step::SharedRule;
use crate::unconstrained::{Position, StepRule, StrongWolfePowell};
use crate::{Result, Vector};

/// dᵏ = −gᵏ + βₖdᵏ⁻¹ with gᵏ = ∇f(xᵏ), and strong Wolfe-Powell steps with ρ = 0.1.
///
/// On a quadratic with exact steps, both choices of β give [`LinearCg`](super::LinearCg). Where dᵏ
/// fails to descend, the method takes −gᵏ in a step of kind `restart`. It logs the number `beta`.
///
/// ```
/// use optbook::prelude::*;
///
/// let f = function("100*(x2 - x1^2)^2 + (1 - x1)^2")?;
/// assert!(ConjugateGradient::polak_ribiere().minimize(&f, [-1.2, 1.0])?.converged());
/// # Ok::<(), optbook::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ConjugateGradient {
    formula: Beta,
    step: SharedRule,
    options: Options,
}

#[derive(Clone, Copy, Debug)]
enum Beta {
    FletcherReeves,
    PolakRibierePlus,
}

impl ConjugateGradient {
    /// βₖ = ‖gᵏ‖² / ‖gᵏ⁻¹‖².
    pub fn fletcher_reeves() -> Self {
        Self::with(Beta::FletcherReeves)
    }

    /// βₖ = max(0, gᵏᵀ(gᵏ − gᵏ⁻¹) / ‖gᵏ⁻¹‖²), known as Polak-Ribière+.
    pub fn polak_ribiere() -> Self {
        Self::with(Beta::PolakRibierePlus)
    }

    fn with(formula: Beta) -> Self {
        let step = SharedRule::new(StrongWolfePowell::default().rho(0.1));
        Self { formula, step, options: Options::default() }
    }

    /// Sets the step rule.
    pub fn step_rule(self, rule: impl StepRule + Send + Sync + 'static) -> Self {
        Self { step: SharedRule::new(rule), ..self }
    }
}

impl Method for ConjugateGradient {
    type Input = Function;

    options_field!();

    fn name(&self) -> String {
        match self.formula {
            Beta::FletcherReeves => "Fletcher-Reeves".to_owned(),
            Beta::PolakRibierePlus => "Polak-Ribière+".to_owned(),
        }
    }

    fn begin(&self, f: &Function, start: &Vector) -> Result<Box<dyn Iteration>> {
        LineSearchMethod::begin(f, start, State { formula: self.formula, beta: 0.0 }, &self.step)
    }
}

struct State {
    formula: Beta,
    beta: f64,
}

impl Directions for State {
    fn choose(&mut self, at: &Position, d: &mut Vector, log: &mut Log) -> Result<(), Stop> {
        let (g, last_d) = (&at.gradient, &at.last_direction);
        let descends = self.beta * g.dot(last_d) < g.dot(g);
        if !descends {
            self.restart();
            log.kind("restart");
        }
        log.number("beta", self.beta);
        Zip::from(d).and(g).and(last_d).for_each(|d, g, last_d| *d = -g + self.beta * last_d);
        Ok(())
    }

    fn is_unscaled(&self) -> bool {
        self.beta == 0.0
    }

    fn update(&mut self, at: &Position, _: &mut Log) {
        let (g, last_g) = (&at.gradient, &at.other.gradient);
        self.beta = match self.formula {
            Beta::FletcherReeves => g.dot(g) / last_g.dot(last_g),
            Beta::PolakRibierePlus => ((g.dot(g) - g.dot(last_g)) / last_g.dot(last_g)).max(0.0),
        };
    }

    fn restart(&mut self) -> bool {
        std::mem::take(&mut self.beta) != 0.0
    }
}
