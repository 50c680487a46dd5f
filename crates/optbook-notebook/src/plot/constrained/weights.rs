//! What happens as a penalty's weight α grows.

use optbook::constrained::{ExactPenalty, PenaltyNorm, QuadraticPenalty};
use optbook::model::Problem;
use optbook::run::{Method, Run};
use optbook::{AsVector, Error, Result, Vector};

use super::penalties::minimizer;
use super::{indexed, require_log};
use crate::plot::paths::distinct_names;
use crate::plot::{Color, Figure, Interval, Runs, axes};

/// Lecture notes Thm 9.5 on a run of `QuadraticPenalty`: P and f rise with α, and the
/// infeasibility falls.
pub fn penalty_progress(run: &Run) -> Figure {
    Figure::attempt(|| {
        require_log(run, "infeasibility", "QuadraticPenalty")?;
        require_log(run, "penalty", "QuadraticPenalty")?;
        let alphas = run.numbers("alpha");
        let values = axes("αₖ", "value")
            .series("P(xᵏ; αₖ)", &alphas, run.numbers("penalty"))
            .series("f(xᵏ)", &alphas, run.values());
        let infeasibility = axes("αₖ", "‖(g₊, h)‖")
            .series("‖(g₊, h)(xᵏ)‖", &alphas, run.numbers("infeasibility"))
            .color(Color::GREEN);
        Ok(values.log_x().title("P and f").beside(infeasibility.log_log().title("Infeasibility")))
    })
}

/// The multiplier estimates of a penalty method's run over α, and the condition number of the
/// Hessian, which is their price.
pub fn penalty_multipliers(run: &Run) -> Figure {
    Figure::attempt(|| {
        require_log(run, "condition", "QuadraticPenalty on at most 50 variables")?;
        let steps = || run.steps().iter().filter(|step| step.numbers.contains_key("condition"));
        let alphas: Vec<f64> = steps().map(|step| step.numbers["alpha"]).collect();
        let mut estimates = axes("αₖ", "estimate").log_x().title("Multipliers");
        for i in 0..run.lambda().len() {
            estimates = estimates.series(indexed("λ", i), &alphas, steps().map(|s| s.lambda[i]));
        }
        for j in 0..run.mu().len() {
            estimates = estimates.series(indexed("μ", j), &alphas, steps().map(|s| s.mu[j]));
        }
        let condition =
            axes("αₖ", "cond ∇²P").series("cond ∇²P", &alphas, run.numbers("condition"));
        Ok(estimates.beside(condition.color(Color::BLACK).log_log().title("Condition number")))
    })
}

/// The violation of each iterate over the weight α that it took, for runs of penalty methods.
pub fn violation_by_weight(runs: impl Runs) -> Figure {
    by_weight(&runs.to_runs())
}

fn by_weight(runs: &[Run]) -> Figure {
    Figure::attempt(|| {
        let mut figure = axes("αₖ", "violation").log_log().title("The weight that accuracy costs");
        for (run, name) in runs.iter().zip(distinct_names(runs)) {
            require_log(run, "alpha", "a penalty method")?;
            figure = figure.series(name, run.numbers("alpha"), run.violations());
        }
        Ok(figure)
    })
}

/// The violation of the minimizer of each penalty function, found from `start`, over an interval
/// of weights α. A dotted line marks the dual norm of the multipliers, where it must reach 0.
pub fn penalty_thresholds(
    problem: &Problem,
    alphas: impl Interval,
    start: impl AsVector,
) -> Figure {
    let (ends, start) = (alphas.ends(), start.into_vector());
    Figure::attempt(|| thresholds(problem, ends, &start))
}

fn thresholds(problem: &Problem, [low, high]: [f64; 2], start: &Vector) -> Result<Figure> {
    if !(0.0 <= low && low < high && high.is_finite()) {
        return Err(Error::Unsuitable("the weights must be an interval such as 0.1..2.0".into()));
    }
    let grid: Vec<f64> = (0..=60)
        .map(|i| low + (high - low) * f64::from(i) / 60.0)
        .filter(|&alpha| alpha > 0.0)
        .collect();
    let violations = |alphas: &[f64], run: &dyn Fn(f64) -> Result<Run>| -> Result<Vec<f64>> {
        alphas.iter().map(|&alpha| Ok(problem.violation(minimizer(run(alpha)?)))).collect()
    };
    let solved = ExactPenalty::default().run(problem, start)?;
    let mut figure =
        axes("α", "violation of the minimizer").title("Where each penalty turns exact");
    for norm in [PenaltyNorm::L1, PenaltyNorm::L2, PenaltyNorm::LInf] {
        let threshold = Some(norm.threshold(solved.lambda(), solved.mu()))
            .filter(|&alpha| solved.converged() && low < alpha && alpha < high);
        let mut alphas: Vec<f64> = grid.iter().copied().chain(threshold).collect();
        alphas.sort_by(f64::total_cmp);
        let found =
            violations(&alphas, &|alpha| ExactPenalty::new(norm, alpha).run(problem, start))?;
        figure = figure.line(norm.to_string(), alphas, found);
        if let Some(threshold) = threshold {
            figure = figure.vline("", threshold).same_color().dotted();
        }
    }
    let smooth = |alpha| QuadraticPenalty::default().alphas([alpha]).run(problem, start);
    Ok(figure.line("quadratic", &grid, violations(&grid, &smooth)?).color(Color::GREY).dashed())
}
