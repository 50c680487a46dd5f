//! The ways to start a figure.

use optbook::model::{Function, Problem};

use super::window::Scales;
use super::{Figure, Interval, Landscape, Numbers};

/// Empty axes with these labels, whose ranges follow what is drawn.
pub fn axes(x_label: impl AsRef<str>, y_label: impl AsRef<str>) -> Figure {
    Figure::new().labels(x_label, y_label)
}

/// An empty window on the (x₁, x₂) plane, with equal scales.
pub fn plane(x: impl Interval, y: impl Interval) -> Figure {
    axes("x₁", "x₂").window(x, y).scales(Scales::PreferEqual)
}

/// The graph of a closure.
pub fn curve(name: impl AsRef<str>, x: impl Interval, f: impl Fn(f64) -> f64) -> Figure {
    Figure::new().x_range(x).curve(name, f)
}

/// The terms of a sequence over k = 0, 1, ….
pub fn sequence(name: impl AsRef<str>, terms: impl Numbers) -> Figure {
    axes("k", "value").sequence(name, terms)
}

/// The graph of a function of one variable. For a problem its feasible set is shaded.
pub fn graph(of: &impl Landscape, x: impl Interval) -> Figure {
    match of.dimension() {
        1 => of.backdrop().x_range(x),
        n => Figure::new().refuse_dimension("a graph", "1 variable", n),
    }
}

/// The level curves of a function of two variables. For a problem its constraints are drawn too,
/// and for a system the curve of each equation.
pub fn contours(of: &impl Landscape, x: impl Interval, y: impl Interval) -> Figure {
    match of.dimension() {
        2 => of.backdrop().window(x, y),
        n => Figure::new().refuse_dimension("a contour plot", "2 variables", n),
    }
}

/// A problem in one or two variables: its objective over its feasible set.
pub fn problem(problem: &Problem, x: impl Interval, y: impl Interval) -> Figure {
    problem.backdrop().window(x, y)
}

/// The graph of a function of two variables, which the reader can turn. Points, paths and curves
/// that are added to it are lifted onto the graph.
pub fn surface(f: &Function, x: impl Interval, y: impl Interval) -> Figure {
    surface_of(f).window(x, y)
}

fn surface_of(f: &Function) -> Figure {
    if f.dimension() != 2 {
        return Figure::new().refuse_dimension("a surface", "2 variables", f.dimension());
    }
    let mut figure = Figure::new().variable_labels(f.variables()).title("The graph of f");
    figure.panel_mut().surface = Some(f.clone());
    // The first colour, blue, would be lost on the surface.
    figure.panel_mut().colors_used = 1;
    figure
}

/// Figures side by side, three to a row; four make a square.
pub fn panels(figures: impl IntoIterator<Item = Figure>) -> Figure {
    let joined = figures.into_iter().reduce(Figure::beside);
    joined.unwrap_or_else(|| Figure::new().refuse("plot::panels needs at least one figure"))
}
