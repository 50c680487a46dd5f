//! How fast a sequence of errors tends to 0.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Run, Status};
use crate::AsVector;
use crate::numerics::exact;
use crate::numerics::format::{counted, significant};

/// The fewest terms from which anything is concluded. They give two estimates of the order.
const FEWEST_TERMS: usize = 4;

/// The fewest terms from which a trend is read, if the quotients of neighbours show none.
const FEWEST_FOR_A_TREND: usize = 8;

/// The kinds of convergence of the Lecture notes' Definition 8.1, and the cases outside them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Convergence {
    /// Too few terms stand above rounding noise to tell.
    TooShort,
    /// The terms grow, repeat or level off.
    NotConverging,
    /// The quotients eₖ₊₁/eₖ rise towards 1.
    Sublinear,
    /// The quotients stay near some q < 1, at least on average.
    Linear,
    /// The quotients fall towards 0. Quadratic convergence is the case of order 2.
    Superlinear,
}

/// The speed of convergence that a finite sequence suggests. It is evidence, never a proof.
///
/// ```
/// use optbook::prelude::*;
///
/// let rate = Rate::of([1e-1, 1e-2, 1e-4, 1e-8, 2e-16, 1e-16, 3e-16]);
/// assert_eq!(rate.kind, Convergence::Superlinear);
/// assert!((rate.order.unwrap() - 2.0).abs() < 1e-9);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Rate {
    /// The kind of convergence.
    pub kind: Convergence,
    /// The p in eₖ₊₁ ≈ C eₖᵖ: 1 for linear convergence, and for superlinear convergence the last
    /// estimate, provided that the one before agrees with it.
    #[serde(with = "exact")]
    pub order: Option<f64>,
    /// The q in eₖ₊₁ ≈ q eₖ, for linear convergence.
    #[serde(with = "exact")]
    pub factor: Option<f64>,
    /// The r in eₖ ≈ C/kʳ, for sublinear convergence.
    #[serde(with = "exact")]
    pub power: Option<f64>,
    /// How many terms were used. Those after them are 0 or rounding noise.
    pub terms: usize,
}

impl Rate {
    /// Estimates the rate from the errors e₀, e₁, …, such as ‖xᵏ − x*‖. Signs are ignored.
    pub fn of(errors: impl AsVector) -> Self {
        Self::estimate(errors.as_vector().iter().map(|error| error.abs()).collect())
    }

    fn estimate(errors: Vec<f64>) -> Self {
        if errors.iter().any(|error| !error.is_finite()) {
            return Self::new(Convergence::NotConverging, errors.len());
        }
        let logs: Vec<f64> = above_noise(&errors).iter().map(|error| error.ln()).collect();
        if logs.len() < FEWEST_TERMS {
            return Self::new(Convergence::TooShort, logs.len());
        }
        Self::superlinear(&logs).unwrap_or_else(|| Self::at_most_linear(&logs))
    }

    fn new(kind: Convergence, terms: usize) -> Self {
        Self { kind, order: None, factor: None, power: None, terms }
    }

    /// Looks for quotients that keep falling, over the last two thirds of the digits gained.
    fn superlinear(logs: &[f64]) -> Option<Self> {
        let last = logs[logs.len() - 1];
        let level = last + (largest(logs) - last) * 2.0 / 3.0;
        let start = logs.iter().rposition(|&log| log >= level)?.min(logs.len() - FEWEST_TERMS);
        let drops = drops(&logs[start..]);
        let half = drops.len() / 2;
        let (early, late) = (mean(&drops[..half]), mean(&drops[drops.len() - half..]));
        let (quotient, gain) = ((-late).exp(), (late - early).exp());
        let steadily = drops.is_sorted() && gain > 1.25 && quotient < 0.25;
        let erratically = gain > 2.5 && quotient < 0.1;
        let &[.., a, b, c] = drops.as_slice() else { return None };
        let order = (a > 0.0 && c > b && (c / b - b / a).abs() <= 0.25 * c / b).then_some(c / b);
        // A single plunge, as when a quadratic is solved exactly, is no trend.
        let is_trend = steadily || (erratically && b.max(a) > 1.0 && c > 1.0);
        is_trend.then_some(Self { order, ..Self::new(Convergence::Superlinear, logs.len()) })
    }

    /// Compares how fast the logarithms fall in the second, third and last quarter.
    fn at_most_linear(logs: &[f64]) -> Self {
        let (terms, last) = (logs.len(), logs.len() - 1);
        let fall = |from: usize, to: usize| {
            let range = from * last / 4..=to * last / 4;
            -slope(range.map(|k| (k as f64, logs[k])))
        };
        let linear = Self {
            order: Some(1.0),
            factor: Some((-fall(2, 4)).exp()),
            ..Self::new(Convergence::Linear, terms)
        };
        if fall(2, 4) <= 1e-12 {
            let is_clear = terms >= FEWEST_FOR_A_TREND || drops(logs).iter().all(|&d| d <= 0.0);
            let kind = if is_clear { Convergence::NotConverging } else { Convergence::TooShort };
            return Self::new(kind, terms);
        }
        if terms < FEWEST_FOR_A_TREND {
            let drops = drops(&logs[terms - FEWEST_TERMS..]);
            let is_steady = drops.iter().all(|drop| (drop / drops[0] - 1.0).abs() < 0.1);
            return if is_steady { linear } else { Self::new(Convergence::TooShort, terms) };
        }
        // For C/kʳ these three fall off as 1 : 0.58 : 0.42, and for Cqᵏ they are equal.
        let (second, third, fourth) = (fall(1, 2), fall(2, 3), fall(3, 4));
        if fourth < 0.6 * third && (fourth * last as f64 / 4.0).abs() < 0.01 {
            Self::new(Convergence::NotConverging, terms)
        } else if third < 0.85 * second && fourth < 0.85 * third && fourth < 0.5 {
            let power = -slope((last / 2..=last).map(|k| ((k as f64 + 1.0).ln(), logs[k])));
            Self { power: Some(power), ..Self::new(Convergence::Sublinear, terms) }
        } else {
            linear
        }
    }
}

/// The terms before the sequence reaches 0, the precision of the arithmetic, or a floor of noise.
fn above_noise(errors: &[f64]) -> &[f64] {
    let top = largest(errors);
    let resolved = errors.iter().rposition(|&error| error > 1e-14 * top.min(1.0));
    let mut terms = &errors[..resolved.map_or(0, |last| last + 1)];
    terms = &terms[terms.iter().rposition(|&error| error == 0.0).map_or(0, |zero| zero + 1)..];
    let lowest = terms.iter().copied().fold(f64::INFINITY, f64::min);
    if lowest <= 1e-6 * top {
        let floor = terms.iter().position(|&error| error <= 30.0 * lowest).unwrap_or(0);
        let (before, tail) = terms.split_at(floor);
        let wanders = !tail.is_sorted_by(|earlier, later| earlier > later);
        let halts = tail.len() > 1 && before.last().is_some_and(|&last| tail[0] < 0.01 * last);
        if (wanders || halts) && largest(tail) <= 1e-3 * top {
            terms = &terms[..floor];
        }
    }
    // A fast sequence can meet the floor in its very last term, which then falls short.
    if let &[_, .., a, b, c, d] = terms {
        let (order, last_order) = ((b / c).ln() / (a / b).ln(), (c / d).ln() / (b / c).ln());
        if d < 1e-8 * top && c < 0.01 * b && order > 1.2 && last_order < order - 0.2 {
            terms = &terms[..terms.len() - 1];
        }
    }
    terms
}

/// The numbers ln(eₖ/eₖ₊₁), from the logarithms of the terms.
fn drops(logs: &[f64]) -> Vec<f64> {
    logs.windows(2).map(|pair| pair[0] - pair[1]).collect()
}

fn largest(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::NEG_INFINITY, f64::max)
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The slope of the least-squares line through some points.
fn slope(points: impl Iterator<Item = (f64, f64)>) -> f64 {
    let (xs, ys): (Vec<f64>, Vec<f64>) = points.unzip();
    let (x_mean, y_mean) = (mean(&xs), mean(&ys));
    let covariance: f64 = xs.iter().zip(&ys).map(|(x, y)| (x - x_mean) * (y - y_mean)).sum();
    covariance / xs.iter().map(|x| (x - x_mean).powi(2)).sum::<f64>()
}

impl fmt::Display for Rate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.kind, self.order, self.factor, self.power) {
            (Convergence::TooShort, ..) => {
                write!(f, "too short to tell ({} above rounding)", counted(self.terms, "term"))
            }
            (Convergence::NotConverging, ..) => f.write_str("not converging"),
            (Convergence::Sublinear, _, _, Some(r)) => {
                write!(f, "sublinear, like 1/k^{}", significant(r, 2))
            }
            (Convergence::Linear, _, Some(q), _) => {
                // Enough digits to tell 0.9997 from 1.
                let digits = 2.0 - (1.0 - q).log10().clamp(-12.0, -1.0);
                write!(f, "linear, with factor {}", significant(q, digits as usize))
            }
            (Convergence::Superlinear, Some(p), ..) if (p - 2.0).abs() <= 0.15 => {
                write!(f, "quadratic (order {p:.2})")
            }
            (Convergence::Superlinear, Some(p), ..) => write!(f, "superlinear, of order {p:.2}"),
            (Convergence::Sublinear, ..) => f.write_str("sublinear"),
            (Convergence::Linear, ..) => f.write_str("linear"),
            (Convergence::Superlinear, ..) => f.write_str("superlinear"),
        }
    }
}

impl Run {
    /// How fast the residual, or the violation where that is larger, tends to 0.
    ///
    /// Near a regular solution the residual is of the size of the error. If you know the solution,
    /// `Rate::of(run.errors(solution))` measures the error itself.
    pub fn rate(&self) -> Rate {
        if matches!(self.status(), Status::Cycling | Status::Diverged | Status::Unbounded) {
            return Rate::new(Convergence::NotConverging, self.steps().len());
        }
        let measured = self.steps().iter().skip_while(|step| !step.residual.is_finite());
        Rate::estimate(measured.map(|step| step.residual.max(step.violation)).collect())
    }
}
