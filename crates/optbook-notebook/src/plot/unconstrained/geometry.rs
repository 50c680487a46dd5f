//! Directions, paths and norms in the plane.

use optbook::model::Function;
use optbook::ndarray::array;
use optbook::numerics::format::{counted, number};
use optbook::numerics::{Cholesky, norm};
use optbook::run::Run;
use optbook::unconstrained::Norm;
use optbook::{AsVector, Error, Matrix, Result, Vector};

use super::{check_dimension, check_iterates};
use crate::plot::{Color, Figure, Landscape, Runs, axes, contours, panels, paths};

/// The half-plane of the directions d with ∇f(x)ᵀd < 0, the level curve through x, and −∇f(x)
/// scaled to length 1. The window reaches 2 to each side.
pub fn descent_directions(f: &Function, x: impl AsVector) -> Figure {
    Figure::attempt(|| half_plane(f, &x.as_vector()))
}

fn half_plane(f: &Function, x: &Vector) -> Result<Figure> {
    check_dimension("descent_directions", f.dimension(), 2)?;
    f.check_point("the point", x)?;
    let gradient = f.gradient(x);
    let mut figure = contours(f, x[0] - 2.0..x[0] + 2.0, x[1] - 2.0..x[1] + 2.0).equal_scales();
    if norm(&gradient) > 0.0 {
        figure = figure.half_plane("∇f(x)ᵀd < 0", x, &gradient).color(Color::ACCEPTED).arrow(
            "−∇f(x)/‖∇f(x)‖",
            x,
            -&gradient / norm(&gradient),
        );
    }
    let figure = figure.level("f = f(x)", f, f.value(x)).color(Color::OBJECTIVE);
    Ok(figure.point("x", x).title("The descent directions at x"))
}

/// A panel for each run, with its path. All have the window that holds every path.
pub fn side_by_side(on: &impl Landscape, runs: impl Runs) -> Figure {
    let runs = runs.to_runs();
    let window = paths(on, &runs).without_slider().panel().window();
    panels(runs.iter().map(|run| {
        let title = format!("{}: {}", run.method(), counted(run.iterations(), "step"));
        let figure = paths(on, run.clone().named("iterates")).without_slider();
        figure.window(window.x.ends, window.y.ends).title(title)
    }))
}

/// Runs on a quadratic with Hessian A = LLᵀ, beside the same in the coordinates z = Lᵀx. There the
/// level curves are circles, and conjugate directions are perpendicular.
pub fn conjugacy(f: &Function, runs: impl Runs) -> Figure {
    Figure::attempt(|| in_both_coordinates(f, &runs.to_runs()))
}

fn in_both_coordinates(f: &Function, runs: &[Run]) -> Result<Figure> {
    check_dimension("conjugacy", f.dimension(), 2)?;
    let factors =
        Cholesky::new(&f.hessian([0, 0])).filter(|_| f.is_quadratic()).ok_or_else(|| {
            let reason = "plot::conjugacy needs a quadratic with a positive definite Hessian";
            Error::Unsuitable(reason.to_owned())
        })?;
    let lower = factors.lower();
    let center = -factors.solve(&f.gradient([0, 0])).dot(&lower);
    let round = Function::quadratic(&Matrix::eye(2), -center)?;
    let mut stretched = round.backdrop().labels("z₁", "z₂").equal_scales();
    for run in runs {
        check_iterates(run, 2)?;
        stretched = stretched.path("", run.iterates().iter().map(|x| x.dot(&lower)));
    }
    let original = paths(f, runs).without_slider().equal_scales().title("As given");
    Ok(original.beside(stretched.title("Stretched until the level curves are circles")))
}

/// For the norms 1, 2 and ∞: the unit ball, its image under a 2 × 2 matrix A, and the smallest ball
/// around that image, whose radius is ‖A‖.
pub fn unit_balls(a: &Matrix) -> Figure {
    panels([Norm::One, Norm::Two, Norm::Infinity].map(|norm| {
        let Some(longest) = norm.maximizer(a).filter(|_| a.dim() == (2, 2)) else {
            return Figure::new().refuse("plot::unit_balls needs a finite 2 × 2 matrix");
        };
        let directions = (0..=120).map(|i| f64::from(3 * i).to_radians());
        let unit = |u: Vector| &u / norm.of_vector(&u);
        let ball: Vec<Vector> =
            directions.map(|angle| unit(array![angle.cos(), angle.sin()])).collect();
        let size = norm.of_matrix(a);
        axes("x₁", "x₂")
            .polygon("image of the unit ball", ball.iter().map(|x| a.dot(x)))
            .color(Color::ORANGE)
            .polygon("unit ball", &ball)
            .color(Color::BLUE)
            .polyline("ball of radius ‖A‖", ball.iter().map(|x| size * x))
            .color(Color::BOUND)
            .dashed()
            .point("longest Ax", a.dot(&longest))
            .equal_scales()
            .title(format!("{norm}-norm: ‖A‖ = {}", number(size)))
    }))
}
