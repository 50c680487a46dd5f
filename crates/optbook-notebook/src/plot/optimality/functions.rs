//! Fits, chords and Taylor models.

use optbook::model::Function;
use optbook::numerics::format;
use optbook::optimality::{Fit, chord_gap, taylor};
use optbook::{AsVector, Vector};

use crate::plot::{Color, Figure, axes};

/// The data, the fitted polynomial and the residuals.
pub fn fit(fit: &Fit) -> Figure {
    let figure = axes("t", "y").markers("data", &fit.t, &fit.y).color(Color::BLACK).size(9);
    let mut figure = figure.graph("least-squares fit", &fit.polynomial()).color(Color::BLUE);
    // Beyond a few dozen points the residuals would only blur the picture.
    for i in (0..fit.t.len()).filter(|_| fit.t.len() <= 50) {
        let (t, y, name) = (fit.t[i], fit.y[i], if i == 0 { "residuals" } else { "" });
        figure = figure.segment(name, [t, y], [t, y + fit.residuals[i]]).color(Color::RED);
    }
    figure.title(format!("A least-squares fit with ½‖r‖² = {}", format::number(fit.cost)))
}

/// The chord from `x` to `y` and the tangent at `x`, with the graph of f along their line. A convex
/// f lies between the two. The chord is red if it dips below the graph.
pub fn chord(f: &Function, x: impl AsVector, y: impl AsVector) -> Figure {
    chord_between(f, &x.as_vector(), &y.as_vector())
}

fn chord_between(f: &Function, x: &Vector, y: &Vector) -> Figure {
    Figure::attempt(|| {
        let gaps = (1..50).map(|k| chord_gap(f, x, y, f64::from(k) / 50.0));
        let gaps = gaps.collect::<optbook::Result<Vec<_>>>()?;
        let (from, to, d) = (f.value(x), f.value(y), y - x);
        let dips = gaps.iter().any(|gap| *gap < -1e-12 * (from.abs() + to.abs()));
        // One variable is its own axis. With more, t runs from 0 at x to 1 at y.
        let (label, a, b) = match x.len() {
            1 if x != y => (f.variables().name(0), x[0], y[0]),
            _ => ("t in x + t(y − x)".to_owned(), 0.0, 1.0),
        };
        let (share, margin) = (|s: f64| (s - a) / (b - a), 0.15 * (b - a).abs());
        let slope = f.gradient(x).dot(&d);
        let figure = axes(label, "f").x_range([a.min(b) - margin, a.max(b) + margin]);
        let mut figure = figure.curve("f", |s| f.value(x + &d * share(s))).color(Color::OBJECTIVE);
        if slope.is_finite() {
            figure =
                figure.curve("tangent", |s| from + slope * share(s)).color(Color::BLUE).dashed();
        }
        let (name, color) =
            if dips { ("chord, below f", Color::REJECTED) } else { ("chord", Color::ACCEPTED) };
        let figure = figure.segment(name, [a, from], [b, to]).color(color);
        Ok(figure.points("", [[a, from], [b, to]]).color(color).title(f.to_string()))
    })
}

/// The errors of the linear and the quadratic model at x + td, on logarithmic axes, where they are
/// lines of slope 2 and 3.
pub fn taylor_errors(f: &Function, x: impl AsVector, d: impl AsVector) -> Figure {
    errors_along(f, &x.as_vector(), &d.as_vector())
}

fn errors_along(f: &Function, x: &Vector, d: &Vector) -> Figure {
    Figure::attempt(|| {
        optbook::optimality::directional_derivative(f, x, d)?;
        let steps = Vec::from_iter((0..=16).map(|k| 10_f64.powf(-f64::from(k) / 4.0)));
        let mut figure =
            axes("t", "error at x + td").log_log().title("The errors of the Taylor models");
        for (order, name, power) in [(1, "linear model", "t²"), (2, "quadratic model", "t³")] {
            let model = taylor(f, x, order)?;
            let error = |t: f64| (f.value(x + d * t) - model.value(x + d * t)).abs();
            let law = |t: &f64| error(1e-2) * (t / 1e-2).powi(order as i32 + 1);
            figure = figure.markers(name, &steps, steps.iter().map(|&t| error(t)));
            figure = figure
                .line(format!("a multiple of {power}"), &steps, steps.iter().map(law))
                .same_color()
                .dashed();
        }
        Ok(figure)
    })
}
