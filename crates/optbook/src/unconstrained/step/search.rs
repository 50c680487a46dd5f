//! One line search by itself, to be looked at.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Ray, StepRule};
use crate::model::Function;
use crate::numerics::format::{counted, number, point};
use crate::numerics::{all_finite, exact};
use crate::run::Trial;
use crate::unconstrained::{Position, verdict};
use crate::{Error, Result, Vector};

/// The inequalities that make a step size acceptable.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Conditions {
    /// The σ of φ(t) ≤ φ(0) + σtφ′(0).
    #[serde(with = "exact")]
    pub sigma: f64,
    /// The ρ of φ′(t) ≥ ρφ′(0), if that is demanded.
    #[serde(with = "exact")]
    pub rho: Option<f64>,
    /// Whether φ′(t) ≤ −ρφ′(0) is demanded too.
    pub strong: bool,
}

impl Conditions {
    /// Sufficient decrease alone.
    pub fn armijo(sigma: f64) -> Self {
        Self { sigma, rho: None, strong: false }
    }

    /// Sufficient decrease, and a slope that has risen enough.
    pub fn wolfe_powell(sigma: f64, rho: f64) -> Self {
        Self { sigma, rho: Some(rho), strong: false }
    }

    /// Sufficient decrease, and a slope that is small in magnitude.
    pub fn strong_wolfe_powell(sigma: f64, rho: f64) -> Self {
        Self { sigma, rho: Some(rho), strong: true }
    }
}

/// What a step rule did on one ray, from [`StepRule::search`].
#[derive(Clone, Debug)]
pub struct LineSearch {
    rule: String,
    conditions: Option<Conditions>,
    f: Function,
    x: Vector,
    d: Vector,
    at_zero: (f64, f64),
    trials: Vec<Trial>,
    outcome: Result<f64, String>,
}

impl LineSearch {
    pub(super) fn run(rule: &dyn StepRule, f: &Function, x: &Vector, d: &Vector) -> Result<Self> {
        rule.check()?;
        let mut at = Position::start(f, "the point", x)?;
        Error::check_size("the direction", d.len(), x.len())?;
        if !all_finite(d) {
            return Err(Error::Undefined(format!("the direction {} is not finite", point(d))));
        }
        let noise = verdict::least_noise(at.value);
        let mut phi = Ray::from_position(&mut at, d, noise);
        let found = rule.step(&mut phi);
        let (at_zero, trials) = (phi.at_zero(), phi.trials().to_vec());
        let outcome =
            verdict::step_or_stop(found, &phi).map_err(|stop| verdict::conclude(&at, stop).reason);
        let (f, x, d) = (f.clone(), x.clone(), d.clone());
        let (rule, conditions) = (rule.name(), rule.conditions());
        Ok(Self { rule, conditions, f, x, d, at_zero, trials, outcome })
    }

    /// The name of the rule.
    pub fn rule(&self) -> String {
        self.rule.clone()
    }

    /// The inequalities of the rule, if it states any.
    pub fn conditions(&self) -> Option<Conditions> {
        self.conditions
    }

    /// The step size that the rule chose, if it found one.
    pub fn step(&self) -> Option<f64> {
        self.outcome.as_ref().ok().copied()
    }

    /// Why the rule found no step, if it found none.
    pub fn failure(&self) -> Option<String> {
        self.outcome.clone().err()
    }

    /// Every step size that the rule tried, in order.
    pub fn trials(&self) -> Vec<Trial> {
        self.trials.clone()
    }

    /// φ(0) and φ′(0).
    pub fn at_zero(&self) -> (f64, f64) {
        self.at_zero
    }

    /// The point x + td.
    pub fn point(&self, t: f64) -> Vector {
        &self.x + t * &self.d
    }

    /// φ(t).
    pub fn value(&self, t: f64) -> f64 {
        self.f.value(self.point(t))
    }

    /// φ′(t).
    pub fn slope(&self, t: f64) -> f64 {
        self.f.gradient(self.point(t)).dot(&self.d)
    }

    /// Whether `t` satisfies the rule's inequalities. False if the rule states none.
    pub fn accepts(&self, t: f64) -> bool {
        let (value, slope) = self.at_zero;
        self.conditions.is_some_and(|Conditions { sigma, rho, strong }| {
            let is_flat = |rho: f64| {
                let here = self.slope(t);
                here >= rho * slope && (!strong || here <= -rho * slope)
            };
            t > 0.0 && self.value(t) <= value + sigma * t * slope && rho.is_none_or(is_flat)
        })
    }

    /// The intervals of acceptable steps within (0, `end`]. One that is narrower than a
    /// thousandth of that range may be missed, unless a trial lies in it.
    pub fn acceptable_set(&self, end: f64) -> Vec<(f64, f64)> {
        let mut grid: Vec<f64> = (0..=1000).map(|i| end * f64::from(i) / 1000.0).collect();
        grid.extend(self.trials.iter().map(|trial| trial.t).filter(|t| (0.0..end).contains(t)));
        grid.sort_by(f64::total_cmp);
        let verdicts: Vec<(f64, bool)> = grid.into_iter().map(|t| (t, self.accepts(t))).collect();
        let changes = verdicts.windows(2).filter(|pair| pair[0].1 != pair[1].1);
        let edges: Vec<f64> = changes.map(|pair| self.edge(pair[0].0, pair[1].0)).collect();
        edges.chunks(2).map(|ends| (ends[0], ends.get(1).copied().unwrap_or(end))).collect()
    }

    /// Where the verdict changes between `a` and `b`, by bisection.
    fn edge(&self, mut a: f64, mut b: f64) -> f64 {
        let at_a = self.accepts(a);
        for _ in 0..24 {
            let t = (a + b) / 2.0;
            *(if self.accepts(t) == at_a { &mut a } else { &mut b }) = t;
        }
        a
    }
}

impl fmt::Display for LineSearch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (rule, trials) = (&self.rule, counted(self.trials.len(), "trial"));
        match &self.outcome {
            Ok(t) => write!(f, "{rule}: t = {} after {trials}", number(*t)),
            Err(reason) => write!(f, "{rule}: no step after {trials}; {reason}"),
        }
    }
}
