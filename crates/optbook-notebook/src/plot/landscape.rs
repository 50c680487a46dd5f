//! The picture of a function, a problem or a system, on which iterates can be drawn.

use optbook::model::{Function, Problem, System};

use super::window::Scales;
use super::{Color, Figure};
use crate::display::subscripted;

/// What a method runs on: a [`Function`], a [`Problem`] or a [`System`].
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a function, a problem or a system",
    note = "a call of `function` or `problem` needs a `?` after it"
)]
pub trait Landscape {
    /// The number of variables.
    fn dimension(&self) -> usize;

    /// Its picture, with no window yet: a graph for one variable, level curves for two.
    fn backdrop(&self) -> Figure;

    /// For one variable, the height of the graph at `x`.
    fn height(&self, x: f64) -> f64;
}

impl Landscape for Function {
    fn dimension(&self) -> usize {
        self.dimension()
    }

    fn backdrop(&self) -> Figure {
        let figure = Figure::new().variable_labels(self.variables());
        match self.dimension() {
            1 => figure.graph("f", self).color(Color::OBJECTIVE).title("The graph of f"),
            2 => figure.contours(self).scales(Scales::PreferEqual).title("Level curves of f"),
            n => figure.refuse_dimension("this figure", "1 or 2 variables", n),
        }
    }

    fn height(&self, x: f64) -> f64 {
        self.value(x)
    }
}

/// A maximization shows its objective as it was written.
impl Landscape for Problem {
    fn dimension(&self) -> usize {
        self.dimension()
    }

    fn backdrop(&self) -> Figure {
        let problem = self.clone();
        let written =
            Function::from_fn(self.dimension(), move |x| problem.written_value(problem.f(x)));
        let figure = written.backdrop().variable_labels(self.variables());
        if self.is_unconstrained() {
            return figure;
        }
        figure.feasible(self).title("The objective and the feasible set")
    }

    fn height(&self, x: f64) -> f64 {
        self.written_value(self.f(x))
    }
}

impl Landscape for System {
    fn dimension(&self) -> usize {
        self.dimension()
    }

    fn backdrop(&self) -> Figure {
        let figure = Figure::new().variable_labels(self.variables());
        match (self.dimension(), self.components().as_slice()) {
            (1, [f]) => {
                let figure = figure.hline("", 0).graph("F", f).color(Color::OBJECTIVE);
                figure.y_label("F").title("The graph of F")
            }
            (1, _) => figure.refuse("a graph needs exactly one equation in its one variable"),
            (2, components) => {
                let plane = figure.scales(Scales::PreferEqual).title("The curve of each equation");
                components.iter().enumerate().fold(plane, |figure, (i, f)| {
                    let name = format!("{} = 0", subscripted(&format!("F{}", i + 1)));
                    let figure = figure.level(name, f, 0).color(Color::CONSTRAINT);
                    if i % 2 == 1 { figure.dashed() } else { figure }
                })
            }
            (n, _) => figure.refuse_dimension("this figure", "1 or 2 variables", n),
        }
    }

    fn height(&self, x: f64) -> f64 {
        self.value(x).first().copied().unwrap_or(f64::NAN)
    }
}

impl<T: Landscape + ?Sized> Landscape for &T {
    fn dimension(&self) -> usize {
        (**self).dimension()
    }

    fn backdrop(&self) -> Figure {
        (**self).backdrop()
    }

    fn height(&self, x: f64) -> f64 {
        (**self).height(x)
    }
}
