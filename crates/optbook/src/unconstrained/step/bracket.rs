//! The search for a point where φ is low and nearly flat.
//!
//! It keeps an interval [a, b] such that φ is below the Armijo line and still falls steeply at a,
//! and is above that line or rising at b. Then φ(t) − σtφ′(0) has a local minimizer inside, at
//! which both strong Wolfe-Powell conditions hold. The interval shrinks geometrically, so for
//! σ < ρ the search is finite.

use super::Ray;

/// A search gives up on finding an upper end once its step has grown by 2¹⁰⁰ ≈ 10³⁰.
pub const MAX_DOUBLINGS: usize = 100;

/// The relative width at which an interval counts as a point.
const COLLAPSED: f64 = 1e-13;

pub enum Outcome {
    /// Both conditions hold at this step.
    Flat(f64),
    /// The interval has closed in on this step, which lowers φ: a kink, or the limit of rounding.
    Collapsed(f64),
    Failed,
}

impl Outcome {
    pub fn acceptable(self) -> Option<f64> {
        if let Self::Flat(t) = self { Some(t) } else { None }
    }
}

#[derive(Clone, Copy)]
struct End {
    t: f64,
    /// φ(t) − φ(0).
    change: f64,
    /// φ′(t), which is not computed above the Armijo line.
    slope: Option<f64>,
}

/// Looks for t with φ(t) < φ(0) + σtφ′(0) and |φ′(t)| ≤ −ρφ′(0).
pub fn flat_point(phi: &mut Ray, sigma: f64, rho: f64, first_trial: f64) -> Outcome {
    let (_, slope) = phi.at_zero();
    let mut a = End { t: 0.0, change: 0.0, slope: Some(slope) };
    let mut b: Option<End> = None;
    let mut earlier_widths = [f64::INFINITY; 2];
    let mut t = first_trial;
    while phi.descends() && phi.can_try(t) {
        let change = phi.change(t);
        let end = End { t, change, slope: (change < sigma * t * slope).then(|| phi.slope(t)) };
        match end.slope {
            Some(here) if here.abs() <= -rho * slope => return Outcome::Flat(t),
            Some(here) if here < 0.0 => a = end,
            _ => b = Some(end),
        }
        let Some(b) = b else {
            if phi.trials().len() >= MAX_DOUBLINGS {
                break;
            }
            t *= 2.0;
            continue;
        };
        let width = b.t - a.t;
        if width <= COLLAPSED * b.t {
            return Outcome::Collapsed(a.t);
        }
        // Bisect whenever two interpolations have not halved the interval.
        let share =
            if width > 0.5 * earlier_widths[0] { 0.5 } else { interpolate(a, b, phi.noise()) };
        earlier_widths = [earlier_widths[1], width];
        t = a.t + share * width;
    }
    Outcome::Failed
}

/// Where a polynomial through what is known at both ends is least, as a share of the interval.
fn interpolate(a: End, b: End, noise: f64) -> f64 {
    let (width, rise) = (b.t - a.t, b.change - a.change);
    let left = a.slope.unwrap_or(f64::NAN) * width;
    let (share, margin) = match b.slope.map(|slope| slope * width) {
        // The parabola through two values and a slope.
        None => (left / (2.0 * (left - rise)), 0.1),
        // The parabola through two slopes, when the values have too few digits left.
        Some(right) if right - left <= 1e4 * noise => (left / (left - right), 0.01),
        // The cubic through two values and two slopes.
        Some(right) => {
            let z = left + right - 3.0 * rise;
            let w = (z * z - left * right).sqrt();
            (1.0 - (right + w - z) / (right - left + 2.0 * w), 0.01)
        }
    };
    if share.is_nan() { 0.5 } else { share.clamp(margin, 1.0 - margin) }
}
