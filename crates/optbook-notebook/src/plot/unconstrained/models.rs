//! The linear and quadratic models behind Newton and quasi-Newton steps.

use optbook::model::{Function, System};
use optbook::numerics::Cholesky;
use optbook::numerics::format::{counted, number};
use optbook::run::{Run, Status, Step};
use optbook::{Error, Matrix, Result, Vector};

use super::{check_dimension, check_iterates, span_of};
use crate::plot::{Color, Figure, Landscape, Symbol, paths};

/// How many steps of a run that flees or cycles are drawn, and how many of any other.
const STEPS_OF_A_FAILURE: usize = 3;
const MOST_STEPS: usize = 12;

/// The iterates of a run in one variable that are worth drawing.
fn first_iterates(run: &Run) -> Result<Vec<f64>> {
    check_iterates(run, 1)?;
    let fails = matches!(run.status(), Status::Diverged | Status::Unbounded | Status::Cycling);
    let steps = if fails { STEPS_OF_A_FAILURE } else { MOST_STEPS };
    let iterates = run.steps().iter().take(steps + 1).filter_map(|step| step.x.first().copied());
    Ok(iterates.take_while(|x| x.is_finite()).collect())
}

/// The graph over the iterates, in a window that `heights` widen.
fn graph_around(on: &dyn Landscape, run: &Run, xs: &[f64], heights: &[f64]) -> Figure {
    let [low, high] = span_of(xs.iter().copied(), 0.35);
    let [first, last] = span_of(xs.iter().copied(), 0.1);
    let graph = Vector::linspace(first, last, 50).mapv(|x| on.height(x));
    let steps = counted(run.iterations(), "step");
    on.backdrop()
        .window([low, high], span_of(graph.iter().chain(heights).copied(), 0.2))
        .title(format!("{}: {} after {steps}", run.method(), run.status()))
}

/// Newton's method on one equation: from each iterate up to the graph, and along the tangent back
/// to the axis. A slider stresses one step.
pub fn newton_tangents(system: &System, run: &Run) -> Figure {
    Figure::attempt(|| {
        check_dimension("newton_tangents", system.dimension(), 1)?;
        let xs = first_iterates(run)?;
        let corners = |x: &[f64]| [[x[0], 0.0], [x[0], system.height(x[0])], [x[1], 0.0]];
        let figure = graph_around(system, run, &xs, &[0.0])
            .polyline("steps", xs.windows(2).flat_map(corners))
            .color(Color::BLUE)
            .width(1)
            .points("iterates", xs.iter().map(|&x| [x, 0.0]))
            .color(Color::BLUE);
        if xs.len() < 2 {
            return Ok(figure);
        }
        Ok(figure.steps(xs.len() - 1, |frame, k| {
            let [foot, top, next] = corners(&xs[k..]);
            frame
                .segment("", foot, top)
                .color(Color::RED)
                .dotted()
                .line_through("tangent at xᵏ", top, [next[0] - top[0], -top[1]])
                .color(Color::RED)
                .point("", top)
                .label(format!("xᵏ = {}", number(foot[0])), foot)
                .below()
        }))
    })
}

/// The quadratic model f + ∇fᵀd + ½dᵀHd at each iterate, with a slider over k. H is the matrix
/// that the method logged, or else the Hessian.
///
/// In one variable the model is a parabola. In two, its level curve through xᵏ is drawn: an
/// ellipse around the model's minimizer if H is positive definite.
pub fn newton_models(f: &Function, run: &Run) -> Figure {
    Figure::attempt(|| if f.dimension() == 1 { parabolas(f, run) } else { conics(f, run, false) })
}

/// The ellipses of a quasi-Newton method's models, beside those that the true Hessian would give.
pub fn model_ellipses(f: &Function, run: &Run) -> Figure {
    Figure::attempt(|| {
        if !run.steps().iter().any(|step| step.matrices.contains_key("H")) {
            return Err(Error::Unsuitable(format!(
                "\"{}\" logged no matrix H: plot::model_ellipses is for runs of Bfgs or Broyden",
                run.method()
            )));
        }
        conics(f, run, true)
    })
}

fn model_matrix(f: &Function, step: &Step) -> Matrix {
    step.matrices.get("H").cloned().unwrap_or_else(|| f.hessian(&step.x))
}

fn parabolas(f: &Function, run: &Run) -> Result<Figure> {
    let xs = first_iterates(run)?;
    let model = |k: usize| {
        let (x, curvature) = (xs[k], model_matrix(f, &run.steps()[k])[[0, 0]]);
        let (value, slope) = (f.value(x), f.gradient(x)[0]);
        Function::trace(1, |y| value + slope * (y[0] - x) + curvature / 2.0 * (y[0] - x).powi(2))
    };
    let landings: Vec<f64> = (1..xs.len()).map(|k| model(k - 1).value(xs[k])).collect();
    let figure = graph_around(f, run, &xs, &landings)
        .points("iterates", xs.iter().map(|&x| [x, f.value(x)]))
        .color(Color::BLUE);
    Ok(figure.steps(landings.len().max(1), |frame, k| {
        let frame = frame.graph("model at xᵏ", &model(k)).color(Color::RED);
        let frame = frame.point("xᵏ", [xs[k], f.value(xs[k])]).symbol(Symbol::Ring).size(14);
        let Some(&next) = xs.get(k + 1) else { return frame };
        frame
            .segment("", [next, landings[k]], [next, f.value(next)])
            .color(Color::RED)
            .dotted()
            .point("xᵏ⁺¹ on the model", [next, landings[k]])
            .color(Color::RED)
            .symbol(Symbol::Diamond)
    }))
}

fn conics(f: &Function, run: &Run, with_hessian: bool) -> Result<Figure> {
    check_dimension(
        if with_hessian { "model_ellipses" } else { "newton_models" },
        f.dimension(),
        2,
    )?;
    check_iterates(run, 2)?;
    let figure = paths(f, run).without_slider();
    // Room for the ellipses, which reach as far beyond a step as the step is long.
    let window = figure.panel().window();
    let figure = figure.window(span_of(window.x.ends, 0.2), span_of(window.y.ends, 0.2));
    Ok(figure.steps((run.iterates().len() - 1).max(1), |mut frame, k| {
        let step = &run.steps()[k];
        let (x, gradient, h) = (&step.x, f.gradient(&step.x), model_matrix(f, step));
        if with_hessian {
            frame = level_of_model(frame, "model with ∇²f", x, &gradient, &f.hessian(x));
            frame = frame.color(Color::GREEN).dashed();
        }
        frame = level_of_model(frame, "model at xᵏ", x, &gradient, &h).color(Color::RED);
        if let Some(d) = &step.direction {
            frame = frame.point("xᵏ + dᵏ", x + d).color(Color::RED).symbol(Symbol::Cross);
        }
        frame.point("xᵏ", x).symbol(Symbol::Ring).size(14)
    }))
}

/// The curve on which the model has the value that it has at x.
fn level_of_model(frame: Figure, name: &str, x: &Vector, gradient: &Vector, h: &Matrix) -> Figure {
    let to_center = Cholesky::new(h).map(|factors| -factors.solve(gradient));
    match to_center.filter(|d| gradient.dot(d) < 0.0) {
        Some(d) => frame.ellipse(name, x + &d, h, (-gradient.dot(&d)).sqrt()),
        None => frame.implicit(name, |x1, x2| {
            let (u, v) = (x1 - x[0], x2 - x[1]);
            let curvature = h[[0, 0]] * u * u + 2.0 * h[[0, 1]] * u * v + h[[1, 1]] * v * v;
            gradient[0] * u + gradient[1] * v + curvature / 2.0
        }),
    }
}
