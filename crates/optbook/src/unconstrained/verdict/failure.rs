//! Why a line search found no step.

use crate::numerics::format::{counted, number, rough};
use crate::run::{Status, Stop, Trial, watch};
use crate::unconstrained::Ray;

/// The step size that a rule has `found` on `phi`, or why the run must stop.
pub fn step_or_stop(found: Option<f64>, phi: &Ray) -> Result<f64, Stop> {
    let (_, slope) = phi.at_zero();
    match found {
        _ if slope.is_nan() => Err(Status::Stalled.because("the direction is not a finite vector")),
        Some(t) if t > 0.0 && t.is_finite() => Ok(t),
        Some(t) => Err(Status::Stalled.because(format!(
            "the step rule returned t = {}, but a step size must be a positive number",
            number(t)
        ))),
        None if watch::is_interrupted() => {
            Err(Status::Interrupted.because("stopped on request during a line search"))
        }
        None => Err(endless_fall(phi).unwrap_or_else(|| Status::Stalled.because(obstacle(phi)))),
    }
}

/// Unbounded, if the trials fell enormously, or fell at every one of very many doublings.
fn endless_fall(phi: &Ray) -> Option<Stop> {
    let ((value, _), trials) = (phi.at_zero(), phi.trials());
    let defined = trials.iter().filter(|trial| !trial.value.is_nan());
    let lowest = defined.min_by(|a, b| a.value.total_cmp(&b.value))?;
    let falls = |a: &Trial, b: &Trial| a.t < b.t && a.value > b.value;
    let never_turned = lowest.t > 1e25 * trials[0].t && trials.is_sorted_by(falls);
    (never_turned || value - lowest.value > 1e30 * value.abs().max(1.0)).then(|| {
        Status::Unbounded.because(format!(
            "f appears to have no lower bound along the direction: \
             the line search reached f = {} at t = {}, and found no acceptable step",
            rough(lowest.value),
            rough(lowest.t)
        ))
    })
}

fn obstacle(phi: &Ray) -> String {
    let ((value, slope), trials) = (phi.at_zero(), phi.trials());
    let tried = counted(trials.len(), "trial");
    let is_undefined = |trial: &Trial| !trial.value.is_finite();
    let is_lost = |trial: &Trial| (trial.t * slope).abs() <= 1e3 * phi.noise();
    let is_lower = |trial: &Trial| trial.value < value - 1e3 * phi.noise();
    if !phi.descends() {
        format!("d is not a descent direction by the gradient's test: ∇fᵀd = {} ≥ 0", rough(slope))
    } else if trials.is_empty() && !phi.moves(1.0) {
        "the direction has become too short to move x at all".to_owned()
    } else if trials.is_empty() || phi.is_used_up() {
        format!("the step rule gave up after {tried}")
    } else if trials.iter().rev().take(10).any(is_undefined) {
        "the direction leads out of the domain of f before any step is acceptable".to_owned()
    } else if trials.iter().all(is_lost) {
        "rounding errors in f hide any further decrease; a looser tolerance may be met".to_owned()
    } else if trials.iter().any(is_lower) {
        format!("f falls along d, but none of {tried} met the step rule; f may have a kink there")
    } else {
        format!(
            "none of {tried} lowered f as the slope ∇fᵀd = {} promises; \
             rounding errors, a kink or a wrong gradient can cause this",
            rough(slope)
        )
    }
}
