//! Penalty functions, with their minimizers.

use optbook::constrained::{self, ExactPenalty, PenaltyNorm};
use optbook::model::{Function, Problem};
use optbook::numerics::format::{number, point};
use optbook::run::{Method, Run, Status};
use optbook::{AsVector, Error, Result, Vector};

use super::{place, require_log, require_run_on};
use crate::plot::{Color, Figure, Numbers, Symbol, axes, panels};

/// The most weights that a slider shows: each has level curves of its own.
const MOST_WEIGHTS: usize = 30;

/// A penalty function with its weight and its minimizer.
struct Stage {
    alpha: f64,
    penalty: Function,
    x: Vector,
}

/// The minimizers of a run of `QuadraticPenalty`, with a slider over α that shows each P(·; α):
/// its graph for one variable, its level curves for two.
pub fn penalty_path(problem: &Problem, run: &Run) -> Figure {
    Figure::attempt(|| {
        require_log(run, "alpha", "QuadraticPenalty")?;
        require_run_on(problem, run)?;
        let stages = (run.iterates().into_iter().zip(run.numbers("alpha")).take(MOST_WEIGHTS))
            .map(|(x, alpha)| {
                Ok(Stage { alpha, penalty: constrained::quadratic_penalty(problem, alpha)?, x })
            })
            .collect::<Result<Vec<_>>>()?;
        Ok(draw(problem, "P", &stages, &|frame, _| frame))
    })
}

/// The exact penalty function and its minimizer, found from `start`, with a slider over α. For one
/// variable the quadratic penalty function of the same weight is drawn too.
pub fn exact_penalty(
    problem: &Problem,
    norm: PenaltyNorm,
    alphas: impl Numbers,
    start: impl AsVector,
) -> Figure {
    exact(problem, norm, &alphas.into_numbers(), &start.as_vector())
}

fn exact(problem: &Problem, norm: PenaltyNorm, alphas: &[f64], start: &Vector) -> Figure {
    Figure::attempt(|| {
        if !(1..=MOST_WEIGHTS).contains(&alphas.len()) {
            return Err(Error::Unsuitable(format!(
                "give between 1 and {MOST_WEIGHTS} values of α"
            )));
        }
        let stage = |&alpha: &f64| {
            let x = minimizer(ExactPenalty::new(norm, alpha).run(problem, start)?);
            Ok(Stage { alpha, penalty: constrained::exact_penalty(problem, norm, alpha)?, x })
        };
        let stages = alphas.iter().map(stage).collect::<Result<Vec<_>>>()?;
        Ok(draw(problem, &format!("{norm} penalty"), &stages, &|frame, alpha| {
            match constrained::quadratic_penalty(problem, alpha) {
                Ok(smooth) => {
                    frame.graph("quadratic penalty", &smooth).color(Color::GREEN).dashed()
                }
                Err(error) => frame.refuse(error),
            }
        }))
    })
}

/// The last point of a penalty method's run, or NaN if the penalty function had no minimum.
pub(super) fn minimizer(run: Run) -> Vector {
    let has_none =
        matches!(run.status(), Status::Diverged | Status::Unbounded | Status::Interrupted);
    if has_none { run.x() * f64::NAN } else { run.x() }
}

fn draw(
    problem: &Problem,
    name: &str,
    stages: &[Stage],
    beside_graph: &dyn Fn(Figure, f64) -> Figure,
) -> Figure {
    let n = problem.dimension();
    if !(1..=2).contains(&n) {
        return Figure::new().refuse_dimension("this figure", "1 or 2 variables", n);
    }
    let spots: Vec<[f64; 2]> = stages.iter().map(|stage| place(&stage.penalty, &stage.x)).collect();
    let plane = Figure::new().variable_labels(problem.variables()).feasible(problem);
    let mut figure = plane.path("minimizers", &spots).color(Color::BLUE).width(1.25);
    // The window leaves room around the path, and is not stretched by a steep penalty.
    let [x, y] = [0, 1].map(|i| {
        let entries = spots.iter().map(|spot| spot[i]).filter(|entry| entry.is_finite());
        entries.map(|e| [e, e]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or([0.0; 2])
    });
    let margin = |[low, high]: [f64; 2]| if high - low > 1e-3 { high - low } else { 1.0 };
    figure = if n == 1 {
        let (dx, dy) = (margin(x), margin(y));
        let figure =
            figure.graph("f", problem.objective()).color(Color::OBJECTIVE).y_label("value");
        figure.window([x[0] - dx, x[1] + 1.2 * dx], [y[0] - 0.7 * dy, y[1] + 2.0 * dy])
    } else {
        let d = 0.7 * margin([0.0, (x[1] - x[0]).max(y[1] - y[0])]);
        figure.window([x[0] - d, x[1] + d], [y[0] - d, y[1] + d]).equal_scales()
    };
    let mut stages_left = stages.iter().zip(&spots);
    figure.slider("α", stages.iter().map(|stage| stage.alpha), |frame, alpha| {
        let Some((stage, spot)) = stages_left.next() else { return frame };
        let frame = match stage.penalty.dimension() {
            1 => beside_graph(frame.graph(name, &stage.penalty).color(Color::RED), alpha),
            _ => frame.contours(&stage.penalty),
        };
        let outcome = match stage.x.len() {
            _ if stage.x[0].is_nan() => "has no minimum".to_owned(),
            1 => format!("is least at {}", number(stage.x[0])),
            _ => format!("is least at {}", point(&stage.x)),
        };
        let frame = frame.point("", spot).color(Color::RED).symbol(Symbol::Ring).size(15);
        frame.title(format!("α = {}: {name} {outcome}", number(alpha)))
    })
}

/// A function along the segment x(t) = (1 − t) `from` + t `to`, with its first and second
/// derivative by t. It shows in which of them a penalty function breaks.
pub fn penalty_slice(penalty: &Function, from: impl AsVector, to: impl AsVector) -> Figure {
    slice(penalty, &from.as_vector(), &to.as_vector())
}

fn slice(penalty: &Function, from: &Vector, to: &Vector) -> Figure {
    Figure::attempt(|| {
        penalty.check_point("the start of the segment", from)?;
        penalty.check_point("the end of the segment", to)?;
        let d = to - from;
        let x = |t: f64| from + &(t * &d);
        let panel = |title: &str, label: &str, curve: &dyn Fn(f64) -> f64| {
            axes("t", label).curve_on("", 0..1, curve).color(Color::BLUE).title(title)
        };
        Ok(panels([
            panel("Value", "P", &|t| penalty.value(x(t))),
            panel("Slope", "dP/dt", &|t| penalty.gradient(x(t)).dot(&d)),
            panel("Curvature", "d²P/dt²", &|t| penalty.hessian_product(x(t), &d).dot(&d)),
        ])
        .title(format!("From {} at t = 0 to {} at t = 1", point(from), point(to))))
    })
}
