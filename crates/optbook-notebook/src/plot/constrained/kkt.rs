//! NCP functions, and Newton's method on the KKT conditions.

use optbook::constrained::{self, KktPoint, LocalSqp, Ncp};
use optbook::model::{Expr, Function, Problem};
use optbook::run::{Run, Step};
use optbook::{Error, Result};

use super::{indexed, place, require_log, require_run_on};
use crate::plot::paths::distinct_names;
use crate::plot::{Color, Figure, Landscape, Runs, Symbol, axes, paths};

/// The level curves of an NCP function, with its zero set and its kinks.
pub fn ncp(ncp: Ncp) -> Figure {
    complementarity_plane(ncp).window(-2..3, -2..3).title(format!("φ = {ncp}"))
}

fn complementarity_plane(ncp: Ncp) -> Figure {
    let mut figure = ncp.function().backdrop();
    for (name, along) in [("φ = 0", [1, 0]), ("", [0, 1])] {
        figure = figure.ray(name, [0, 0], along).color(Color::GREEN).width(4);
    }
    if ncp.is_smooth_at(1.0, 1.0) {
        figure.point("kink", [0, 0]).color(Color::RED).symbol(Symbol::Cross).size(12)
    } else {
        figure.line_through("kinks", [0, 0], [1, 1]).color(Color::RED).dashed()
    }
}

/// The path of each pair (−gᵢ(xᵏ), λᵢᵏ) of a run, on the picture of an NCP function. Under strict
/// complementarity every path ends away from the kinks.
pub fn complementarity(problem: &Problem, ncp: Ncp, run: &Run) -> Figure {
    Figure::attempt(|| {
        require_run_on(problem, run)?;
        let steps = || run.steps().iter().filter(|step| !step.lambda.is_empty());
        if steps().next().is_none() {
            return Err(Error::Unsuitable(format!("\"{}\" has recorded no λ", run.method())));
        }
        let mut figure = complementarity_plane(ncp);
        let colors = [Color::BLUE, Color::PURPLE, Color::ORANGE, Color::SKY].into_iter().cycle();
        for ((i, g), color) in problem.inequalities().iter().enumerate().zip(colors) {
            let name = format!("(−{}, {})", indexed("g", i), indexed("λ", i));
            let path: Vec<[f64; 2]> = steps().map(|s| [-g.value(&s.x), s.lambda[i]]).collect();
            figure = figure.path(name, &path).color(color).width(1.5);
            figure = figure.points("", path.last()).color(color).symbol(Symbol::Star).size(14);
        }
        Ok(figure.labels("a = −g", "b = λ").title(run.method()))
    })
}

/// The distance of (xᵏ, λᵏ, μᵏ) from a KKT point. The theorems' rates are for this, not for x alone.
pub fn kkt_errors(runs: impl Runs, solution: &KktPoint) -> Figure {
    let runs = runs.to_runs();
    Figure::attempt(|| errors(&runs, solution))
}

fn errors(runs: &[Run], solution: &KktPoint) -> Result<Figure> {
    let mut figure = axes("k", "‖(x, λ, μ) − (x*, λ*, μ*)‖").log_y().title("The primal-dual error");
    for (i, (run, name)) in runs.iter().zip(distinct_names(runs)).enumerate() {
        figure = figure.sequence(name, solution.errors(run)?);
        // Runs that coincide stay apart.
        figure = if i % 2 == 1 { figure.dashed().symbol(Symbol::Ring).size(13) } else { figure };
    }
    Ok(figure)
}

/// A run of `LocalSqp` on a problem in one or two variables. A slider over k draws each quadratic
/// subproblem on it: the linearized constraints, the model, and all its KKT points.
pub fn subproblems(problem: &Problem, run: &Run) -> Figure {
    Figure::attempt(|| {
        require_run_on(problem, run)?;
        require_log(run, "hessian", "LocalSqp")?;
        if !(1..=2).contains(&problem.dimension()) {
            return Ok(problem.backdrop());
        }
        let count = run.steps().iter().take_while(|s| s.matrices.contains_key("hessian")).count();
        Ok(paths(problem, run).steps(count, |frame, k| {
            let drawn = subproblem(frame.clone(), problem, &run.steps()[k], run.steps().get(k + 1));
            drawn.unwrap_or_else(|error| frame.title(format!("k = {k}: {error}")))
        }))
    })
}

fn subproblem(
    frame: Figure,
    problem: &Problem,
    step: &Step,
    next: Option<&Step>,
) -> Result<Figure> {
    let qp = LocalSqp::subproblem(problem, step)?;
    // The model, raised or turned over so that it touches the objective as written.
    let (n, shift) = (qp.dimension(), step.f - qp.f(&step.x));
    let sign = if problem.is_maximization() { -1.0 } else { 1.0 };
    let model = Function::trace(n, |x| sign * (qp.objective().of(x) + shift));
    let in_plane = |c: &Function, x: &[Expr]| c.of(&x[..n]);
    let mut frame = frame;
    if !qp.inequalities().is_empty() {
        let worst = Function::trace(2, |x| {
            qp.inequalities().iter().map(|g| in_plane(g, x)).reduce(Expr::max).unwrap_or(0.into())
        });
        frame = frame.sublevel("", &worst, 0).color(Color::ORANGE).faint();
        frame = frame.level("linearized g ≤ 0", &worst, 0).color(Color::ORANGE).width(2.5);
    }
    for h in qp.equalities() {
        let line = Function::trace(2, |x| in_plane(h, x));
        frame = frame.level("linearized h = 0", &line, 0).color(Color::ORANGE).width(2.5);
    }
    frame = match n {
        1 => frame.graph("quadratic model", &model),
        _ => frame.level("quadratic model", &model, model.value(&next.unwrap_or(step).x)),
    };
    frame = frame.color(Color::RED).dashed();
    let points = constrained::kkt_points(&qp).unwrap_or_default();
    frame =
        frame.points("KKT points of the QP", points.iter().map(|point| place(&model, &point.x)));
    frame = frame.color(Color::RED).symbol(Symbol::Diamond).size(11);
    let frame = frame.point("xᵏ", place(problem, &step.x)).symbol(Symbol::Ring).size(15);
    Ok(frame.title(match (next, points.len()) {
        (None, _) => format!("k = {}: the subproblem gives no step", step.k),
        (_, 0 | 1) => format!("The subproblem at k = {}", step.k),
        (_, count) => format!("k = {}: the nearest of {count} KKT points is taken", step.k),
    }))
}
