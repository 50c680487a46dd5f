//! The method of feasible directions.

use optbook::Vector;
use optbook::constrained::DirectionLp;
use optbook::model::Problem;
use optbook::numerics::format::{number, significant};
use optbook::numerics::norm;
use optbook::run::Run;

use super::{indexed, require_log, require_plane, require_run_on};
use crate::plot::{Color, Figure, Landscape, Symbol, axes};

/// The linear program at one point: its box, the δ-active constraints with their outward normals,
/// the direction of −∇f, and the solution p.
pub fn feasible_direction(problem: &Problem, lp: &DirectionLp) -> Figure {
    Figure::attempt(|| {
        require_plane(problem.dimension())?;
        problem.check_point("the point", &lp.x)?;
        let (x, unit) = (&lp.x, |v: Vector| 0.7 / norm(&v).max(f64::MIN_POSITIVE) * v);
        let corners = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0]];
        let mut figure = near_active(problem.backdrop(), problem, &lp.active, lp.delta)
            .polyline("−1 ≤ pʲ ≤ 1", corners.map(|[a, b]| [x[0] + a, x[1] + b]))
            .color(Color::GREY)
            .dashed()
            .arrow("along −∇f", x, unit(-problem.objective().gradient(x)))
            .color(Color::GREEN);
        for (i, g) in
            problem.inequalities().iter().enumerate().filter(|(i, _)| lp.active.contains(i))
        {
            let normal = unit(g.gradient(x));
            figure =
                figure.arrow("", x, &normal).color(Color::RED).label(indexed("∇g", i), x + &normal);
            figure = if normal[0] < 0.0 { figure.left() } else { figure };
            figure = if normal[1] < 0.0 { figure.below() } else { figure };
        }
        let title = format!("δ = {}, η = {}", number(lp.delta), number(lp.eta));
        let figure = figure.arrow("p", x, &lp.p).color(Color::BLUE).width(3).point("x", x);
        Ok(figure.window(x[0] - 2.2..x[0] + 2.2, x[1] - 1.7..x[1] + 1.7).title(title))
    })
}

/// Stresses the δ-active constraints, and draws the curves g = −δ from which they count.
fn near_active(mut figure: Figure, problem: &Problem, active: &[usize], delta: f64) -> Figure {
    for (i, g) in problem.inequalities().iter().enumerate() {
        figure = figure.level("g = −δ", g, -delta).color(Color::ORANGE).dotted().width(1.5);
        if active.contains(&i) {
            figure = figure.level("δ-active", g, 0).color(Color::ORANGE).width(3);
        }
    }
    figure
}

/// A run of `FeasibleDirections`, with a slider over k that shows δ, the δ-active constraints and
/// the direction p.
pub fn feasible_directions(problem: &Problem, run: &Run) -> Figure {
    Figure::attempt(|| {
        require_plane(problem.dimension())?;
        require_run_on(problem, run)?;
        require_log(run, "delta", "FeasibleDirections")?;
        let iterates = run.iterates();
        let figure = problem.backdrop().path("iterates", &iterates).color(Color::BLUE).width(1.5);
        Ok(figure.steps(iterates.len(), |frame, k| {
            let (step, delta) = (&run.steps()[k], run.steps()[k].numbers["delta"]);
            let active = step.vectors.get("active").into_iter().flatten().map(|&i| i as usize);
            let frame = near_active(frame, problem, &active.collect::<Vec<_>>(), delta);
            let frame = frame.point("", &step.x).symbol(Symbol::Ring).size(15);
            let title = format!("k = {k}: δ = {}", significant(delta, 3));
            match (&step.direction, step.numbers.get("eta"), &step.kind) {
                (Some(p), Some(&eta), Some(kind)) => {
                    (frame.arrow("p", &step.x, p).color(Color::RED))
                        .title(format!("{title}, η = {}: {kind}", significant(eta, 3)))
                }
                _ => frame.title(format!("{title}: {}", run.status())),
            }
        }))
    })
}

/// δₖ and −ηₖ along a run of `FeasibleDirections`. The method moves while −η is above δ, and halves
/// δ otherwise.
pub fn delta_rule(run: &Run) -> Figure {
    Figure::attempt(|| {
        require_log(run, "delta", "FeasibleDirections")?;
        let gains: Vec<f64> = run.numbers("eta").iter().map(|eta| -eta).collect();
        let figure = axes("k", "δ and −η").sequence("δₖ", run.numbers("delta"));
        let halvings = run.steps().iter().filter(|step| step.kind.as_deref() == Some("halve δ"));
        Ok(figure
            .markers("−ηₖ, unless 0", 0..gains.len(), gains)
            .points("δ is halved", halvings.map(|step| [step.k as f64, step.numbers["delta"]]))
            .color(Color::BLUE)
            .symbol(Symbol::Ring)
            .log_y()
            .title("The δ rule"))
    })
}
