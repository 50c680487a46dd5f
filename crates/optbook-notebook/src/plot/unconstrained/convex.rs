//! Convex functions and their flows.

use optbook::model::Function;
use optbook::unconstrained::Trajectory;
use optbook::{AsVector, Result, Vector};

use super::{check_dimension, span_of};
use crate::plot::{Color, Figure, Interval, Landscape, Number, Symbol, axes};

/// A function of one variable between its tangent and the parabola of curvature L that touches it.
/// A slider moves the point of contact.
pub fn descent_lemma(f: &Function, lipschitz: impl Number, x: impl Interval) -> Figure {
    Figure::attempt(|| squeezed(f, lipschitz.real(), x.ends()))
}

fn squeezed(f: &Function, lipschitz: f64, [low, high]: [f64; 2]) -> Result<Figure> {
    check_dimension("descent_lemma", f.dimension(), 1)?;
    let grid = Vector::linspace(low, high, 101);
    let figure = f.backdrop().window([low, high], span_of(grid.iter().map(|&x| f.value(x)), 0.3));
    let contacts = (2..=10).map(|i| low + (high - low) * f64::from(i) / 12.0);
    let figure = figure.title("f lies between its tangent and a parabola");
    Ok(figure.slider("x", contacts, |frame, x| {
        let (value, slope) = (f.value(x), f.gradient(x)[0]);
        let tangent = |y: f64| value + slope * (y - x);
        frame
            .curve("tangent + (L/2)(y − x)²", |y| tangent(y) + lipschitz / 2.0 * (y - x).powi(2))
            .curve("tangent", tangent)
            .dashed()
            .point("", [x, value])
    }))
}

/// A trajectory on the level curves of f, or over the time t if there is one variable.
///
/// Lay a run over level curves with `.path(name, run.iterates())`.
pub fn flow(f: &Function, trajectory: &Trajectory) -> Figure {
    let (name, points) = (trajectory.name(), trajectory.points());
    Figure::attempt(|| {
        check_dimension("flow", f.dimension(), trajectory.x().len())?;
        let figure = if f.dimension() == 1 {
            axes("t", "x(t)").line(&name, trajectory.times(), points.iter().map(|x| x[0]))
        } else {
            let figure = f.backdrop().polyline(&name, &points).width(3);
            figure.points("start", points.first()).color(Color::BLACK).symbol(Symbol::Square)
        };
        Ok(figure.title(&name))
    })
}

/// The energy along a trajectory, with the part t(f − f*) or t²(f − f*) that it bounds.
pub fn energy(
    trajectory: &Trajectory,
    minimizer: impl AsVector,
    least_value: impl Number,
) -> Figure {
    Figure::attempt(|| energies(trajectory, &minimizer.as_vector(), least_value.real()))
}

fn energies(trajectory: &Trajectory, minimizer: &Vector, least: f64) -> Result<Figure> {
    let (power, part) =
        if trajectory.alpha().is_some() { (2, "t²(f − f*)") } else { (1, "t(f − f*)") };
    let times = trajectory.times();
    let scaled = times.iter().zip(trajectory.values()).map(|(t, f)| t.powi(power) * (f - least));
    Ok(axes("t", "energy")
        .line("energy E(t)", &times, trajectory.energies(minimizer, least)?)
        .line(part, &times, scaled)
        .title(format!("{}: the energy", trajectory.name())))
}
