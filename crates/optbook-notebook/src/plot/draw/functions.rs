//! Graphs, level curves and regions, of closures and of `Function`s.
//!
//! A closure may borrow, so it is sampled at once, on the window as it then stands. A `Function`
//! is kept, and sampled when the figure is shown.

use std::cell::RefCell;

use optbook::model::{Function, Problem};

use optbook::{AsVector, Vector};

use super::all_planar;
use crate::plot::figure::is_interval;
use crate::plot::geometry::grid::{Field, Grid};
use crate::plot::geometry::{contours, curves, region, sample};
use crate::plot::layer::{GAP, Kind, Mark, Point, Source};
use crate::plot::window::{Span, Window};
use crate::plot::{Color, Figure, Interval, Number, Numbers};

const NO_RANGE: &str =
    "the figure has no range yet: call .x_range(a..b) or .window(a..b, c..d) first";
const SHADED: Kind = Kind::Area { outlined: false };

impl Figure {
    /// The graph of a closure, over the horizontal range as it stands.
    pub fn curve(self, name: impl AsRef<str>, f: impl Fn(f64) -> f64) -> Self {
        self.sampled(name.as_ref(), None, &f)
    }

    /// The graph of a closure over an interval of its own.
    pub fn curve_on(self, name: impl AsRef<str>, x: impl Interval, f: impl Fn(f64) -> f64) -> Self {
        self.sampled(name.as_ref(), Some(x.ends()), &f)
    }

    /// A theorem's bound as a function of k or x: a dashed black [`curve`](Self::curve).
    pub fn bound(self, name: impl AsRef<str>, bound: impl Fn(f64) -> f64) -> Self {
        self.curve(name, bound).color(Color::BOUND).dashed().width(1.5)
    }

    fn span(&self, own: Option<[f64; 2]>) -> Option<Span> {
        let log = self.panel().x.log;
        own.map(|ends| Span { ends, log }).or_else(|| self.panel().x_span())
    }

    fn sampled(self, name: &str, ends: Option<[f64; 2]>, f: &dyn Fn(f64) -> f64) -> Self {
        match self.span(ends) {
            Some(Span { ends, .. }) if !is_interval(ends) => self.refuse_interval(ends),
            Some(x) => {
                self.marks(name, None, vec![Kind::Graph.at(sample::graph(f, x.ends, x.log))])
            }
            None => self.refuse_layer(name, NO_RANGE),
        }
    }

    /// The graph of a function of one variable, across the window.
    pub fn graph(self, name: impl AsRef<str>, f: &Function) -> Self {
        match f.dimension() {
            1 => self.layer(name.as_ref(), None, Source::Graph(f.clone())),
            n => self.refuse_dimension("a graph", "1 variable", n),
        }
    }

    /// The curve t ↦ (x(t), y(t)).
    pub fn parametric<P: AsVector>(
        self,
        name: impl AsRef<str>,
        t: impl Interval,
        point: impl Fn(f64) -> P,
    ) -> Self {
        self.traced(name.as_ref(), t.ends(), &|t| point(t).into_vector())
    }

    fn traced(self, name: &str, ends: [f64; 2], point: &dyn Fn(f64) -> Vector) -> Self {
        if !is_interval(ends) {
            return self.refuse_interval(ends);
        }
        let points: Vec<Vector> = sample::evenly(ends, false).map(point).collect();
        self.mark(name, None, Kind::Curve, all_planar(&points))
    }

    /// Shades the area between the graphs of two closures.
    pub fn between(
        self,
        name: impl AsRef<str>,
        lower: impl Fn(f64) -> f64,
        upper: impl Fn(f64) -> f64,
    ) -> Self {
        self.strip(name.as_ref(), &lower, &upper)
    }

    fn strip(self, name: &str, lower: &dyn Fn(f64) -> f64, upper: &dyn Fn(f64) -> f64) -> Self {
        let Some(x) = self.span(None) else { return self.refuse_layer(name, NO_RANGE) };
        let columns: Vec<_> =
            sample::evenly(x.ends, x.log).map(|x| [x, lower(x), upper(x)]).collect();
        let mut outline = Vec::new();
        for piece in columns.split(|column| column.iter().any(|value| !value.is_finite())) {
            outline.extend(piece.iter().map(|&[x, low, _]| [x, low]));
            outline.extend(piece.iter().rev().map(|&[x, _, high]| [x, high]).chain([GAP]));
        }
        self.marks(name, None, vec![SHADED.at(outline)])
    }

    /// The curve h(x, y) = 0. It fixes the window as it stands.
    pub fn implicit(self, name: impl AsRef<str>, h: impl Fn(f64, f64) -> f64) -> Self {
        self.on_window(name.as_ref(), &|[x, y]| h(x, y), zero_curve)
    }

    /// Shades the set g(x, y) ≤ 0. It fixes the window as it stands.
    pub fn region(self, name: impl AsRef<str>, g: impl Fn(f64, f64) -> f64) -> Self {
        self.on_window(name.as_ref(), &|[x, y]| g(x, y), sublevel_set).width(1.5)
    }

    fn on_window(self, name: &str, field: Field, draw: fn(&Grid) -> Vec<Mark>) -> Self {
        if self.span(None).is_none() {
            return self.refuse_layer(name, NO_RANGE);
        }
        let window = self.panel().window();
        let marks = draw(&Grid::sample(field, &window));
        // As an unbounded layer, it has no say in the window of a figure whose frame it is in.
        self.window(window.x.ends, window.y.ends).unbounded(name, None, GAP, move |_| marks.clone())
    }

    /// Level curves of a function of two variables, at levels that suit the window.
    pub fn contours(self, f: &Function) -> Self {
        self.level_curves(f, None)
    }

    /// Level curves at the given levels.
    pub fn contours_at(self, f: &Function, levels: impl Numbers) -> Self {
        self.level_curves(f, Some(levels.into_numbers()))
    }

    fn level_curves(self, f: &Function, levels: Option<Vec<f64>>) -> Self {
        if levels.as_ref().is_some_and(|levels| levels.len() > 100) {
            return self.refuse("a contour plot has room for 100 levels at most");
        }
        let draw = move |grid: &Grid| contours::marks(grid, levels.clone());
        self.of_function("", f, 0.0, draw).color(Color::OBJECTIVE)
    }

    /// The one level curve f = `level`.
    pub fn level(self, name: impl AsRef<str>, f: &Function, level: impl Number) -> Self {
        self.of_function(name.as_ref(), f, level.real(), zero_curve)
    }

    /// Shades the sublevel set f ≤ `level`.
    pub fn sublevel(self, name: impl AsRef<str>, f: &Function, level: impl Number) -> Self {
        self.of_function(name.as_ref(), f, level.real(), sublevel_set).width(1.5)
    }

    fn of_function(
        self,
        name: &str,
        f: &Function,
        level: f64,
        draw: impl Fn(&Grid) -> Vec<Mark> + Send + Sync + 'static,
    ) -> Self {
        if f.dimension() != 2 {
            return self.refuse_dimension("a contour plot", "2 variables", f.dimension());
        }
        let f = f.clone();
        self.unbounded(name, None, GAP, move |window| {
            draw(&Grid::sample(&field(&f, level), window))
        })
    }

    /// A problem's constraints: shades where all inequalities hold, and draws each equality.
    /// With one variable, these are bands and vertical lines.
    pub fn feasible(mut self, problem: &Problem) -> Self {
        if !(1..=2).contains(&problem.dimension()) {
            return self.refuse_dimension(
                "a feasible set",
                "1 or 2 variables",
                problem.dimension(),
            );
        }
        let inequalities = problem.inequalities().to_vec();
        if !inequalities.is_empty() {
            let name = if problem.equalities().is_empty() { "feasible set" } else { "g ≤ 0" };
            let [shaded, edges] = [inequalities.clone(), inequalities];
            self = self
                .unbounded(name, Some(Color::FEASIBLE), GAP, move |window| {
                    let fields: Vec<_> = shaded.iter().map(|g| field(g, 0.0)).collect();
                    let grids: Vec<_> = fields.iter().map(|g| Grid::sample(g, window)).collect();
                    vec![SHADED.at(region::outline(&grids))]
                })
                .unbounded("", Some(Color::CONSTRAINT), GAP, move |window| zeros(&edges, window))
                .width(1.25);
        }
        if !problem.equalities().is_empty() {
            let equalities = problem.equalities().to_vec();
            let draw = move |window: &Window| zeros(&equalities, window);
            self = self.unbounded("h = 0", Some(Color::CONSTRAINT), GAP, draw).width(2.5);
        }
        self
    }

    pub(crate) fn refuse_dimension(self, what: &str, needed: &str, found: usize) -> Self {
        let advice = match found {
            1 => "plot::graph draws a function of one",
            2 => "plot::contours and plot::surface draw a function of two",
            _ => "fix the others, or follow a run with plot::convergence",
        };
        self.refuse(format!("{what} needs {needed}, not {found}: {advice}"))
    }
}

/// f − `level` on the plane. A function of one variable ignores the second coordinate.
fn field(f: &Function, level: f64) -> impl Fn(Point) -> f64 {
    let x = RefCell::new(Vector::zeros(f.dimension()));
    move |point| {
        let mut x = x.borrow_mut();
        for i in 0..x.len() {
            x[i] = point[i];
        }
        f.value(&*x) - level
    }
}

fn zeros(functions: &[Function], window: &Window) -> Vec<Mark> {
    let curve = |f| curves::zeros(&Grid::sample(&field(f, 0.0), window));
    vec![Kind::Curve.at(functions.iter().flat_map(curve).collect())]
}

fn zero_curve(grid: &Grid) -> Vec<Mark> {
    vec![Kind::Curve.at(curves::zeros(grid))]
}

fn sublevel_set(grid: &Grid) -> Vec<Mark> {
    vec![
        SHADED.at(region::outline(std::slice::from_ref(grid))),
        Kind::Curve.at(curves::zeros(grid)),
    ]
}
