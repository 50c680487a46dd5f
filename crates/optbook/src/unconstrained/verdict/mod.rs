//! Saying truly how a run ended. None of this belongs to the printed algorithms.
//!
//! Its evaluations of f are not counted, so that a run's counts are those of the algorithm.

mod critical;
mod failure;
mod rounding;

pub use failure::step_or_stop;
pub use rounding::{Rounding, least_noise};

use super::Position;
use crate::model::Derivatives;
use crate::numerics::format::rough;
use crate::run::{Status, Stop};

/// The most variables for which a gradient is checked unasked: that takes 4n values of f.
const MAX_CHECKED: usize = 1000;

/// The last word on a run that ends at `at`.
pub fn conclude(at: &Position, mut stop: Stop) -> Stop {
    if stop.status == Status::Converged {
        let Some(evidence) = critical::evidence_against_a_minimum(at) else { return stop };
        stop = Status::NotAMinimum.because(format!("{}, but {evidence}", stop.reason));
    } else if stop.status == Status::Stalled && !stop.reason.contains("‖∇f‖") {
        stop.reason += &format!(" (‖∇f‖ = {})", rough(at.gradient_norm));
    }
    if let Some(remark) = remark_on_the_gradient(at, stop.status) {
        stop.reason += &format!("; {remark}");
    }
    stop
}

fn remark_on_the_gradient(at: &Position, status: Status) -> Option<String> {
    let f = at.f.function();
    if status == Status::Interrupted || !at.value.is_finite() || !at.gradient_norm.is_finite() {
        return None;
    }
    match f.derivatives() {
        Derivatives::HandWritten if at.x.len() <= MAX_CHECKED => {
            let check = f.check_gradient(&at.x);
            // Next to a solution, the differences are themselves mostly noise.
            let matters = |&i: &usize| (check.gradient[i] - check.estimate[i]).abs() > 1e-7;
            if check.mismatches.iter().any(matters) {
                Some(format!("check your hand-written gradient: by `check_gradient`, {check}"))
            } else {
                let passes = "the hand-written gradient passes `check_gradient` here";
                (status == Status::Stalled && check.passed()).then(|| passes.to_owned())
            }
        }
        Derivatives::HandWritten if status == Status::Stalled => {
            Some("test the hand-written gradient with `f.check_gradient(x)`".to_owned())
        }
        Derivatives::FiniteDifferences if status == Status::Stalled => Some(
            "the gradient comes from finite differences, whose accuracy is limited: \
             supply it with `with_gradient`, or loosen the tolerance"
                .to_owned(),
        ),
        _ => None,
    }
}
