//! Numbers and points: lines, markers, sequences, paths, bars and labels.

use optbook::AsVector;

use super::{Checked, all_planar, check_count};
use crate::plot::layer::{Kind, Point};
use crate::plot::{Color, Figure, Numbers, Points, Symbol};

impl Figure {
    /// A line through the points (xᵢ, yᵢ). It breaks at a value that is not finite.
    pub fn line(self, name: impl AsRef<str>, xs: impl Numbers, ys: impl Numbers) -> Self {
        self.mark(name.as_ref(), None, Kind::Line, paired(&xs.into_numbers(), &ys.into_numbers()))
    }

    /// A marker at each point (xᵢ, yᵢ).
    pub fn markers(self, name: impl AsRef<str>, xs: impl Numbers, ys: impl Numbers) -> Self {
        let points = paired(&xs.into_numbers(), &ys.into_numbers());
        self.mark(name.as_ref(), None, Kind::Markers, points)
    }

    /// Markers at the points (xᵢ, yᵢ), joined by a line.
    pub fn series(self, name: impl AsRef<str>, xs: impl Numbers, ys: impl Numbers) -> Self {
        let points = paired(&xs.into_numbers(), &ys.into_numbers());
        self.mark(name.as_ref(), None, Kind::Sequence, points)
    }

    /// The terms of a sequence over k = 0, 1, …. A long, fast oscillation is drawn as a band.
    pub fn sequence(self, name: impl AsRef<str>, terms: impl Numbers) -> Self {
        self.mark(name.as_ref(), None, Kind::Sequence, indexed(&terms.into_numbers()))
    }

    /// Points of the plane with a marker on each, joined in order, such as `run.iterates()`.
    pub fn path(self, name: impl AsRef<str>, points: impl Points) -> Self {
        self.mark(name.as_ref(), None, Kind::Path, all_planar(&points.into_points())).width(1.5)
    }

    /// A line through points of the plane, without markers.
    pub fn polyline(self, name: impl AsRef<str>, points: impl Points) -> Self {
        self.mark(name.as_ref(), None, Kind::Curve, all_planar(&points.into_points()))
    }

    /// A marker at each of several points of the plane.
    pub fn points(self, name: impl AsRef<str>, points: impl Points) -> Self {
        self.mark(name.as_ref(), None, Kind::Markers, all_planar(&points.into_points()))
    }

    /// A black marker at one point.
    pub fn point(self, name: impl AsRef<str>, at: impl AsVector) -> Self {
        self.mark(name.as_ref(), Some(Color::BLACK), Kind::Markers, all_planar(&[at.into_vector()]))
    }

    /// The black star that marks a solution.
    pub fn solution(self, name: impl AsRef<str>, at: impl AsVector) -> Self {
        self.point(name, at).symbol(Symbol::Star).size(15)
    }

    /// Text above and to the right of a point. See [`below`](Self::below) and [`left`](Self::left).
    pub fn label(self, text: impl AsRef<str>, at: impl AsVector) -> Self {
        let kind = Kind::Label(text.as_ref().to_owned());
        self.mark("", Some(Color::BLACK), kind, all_planar(&[at.into_vector()]))
    }

    /// A bar for each category. Further calls put their bars next to these.
    pub fn bars(
        self,
        name: impl AsRef<str>,
        categories: impl IntoIterator<Item: ToString>,
        heights: impl Numbers,
    ) -> Self {
        let categories = categories.into_iter().take(MOST_BARS + 1).map(|c| c.to_string());
        self.named_bars(name.as_ref(), categories.collect(), &heights.into_numbers())
    }

    fn named_bars(mut self, name: &str, categories: Vec<String>, heights: &[f64]) -> Self {
        if categories.len() > MOST_BARS {
            return self.refuse_layer(name, &format!("there is room for {MOST_BARS} bars at most"));
        }
        let known = &mut self.panel_mut().x.categories;
        let position = |category: String| {
            known.iter().position(|other| *other == category).unwrap_or_else(|| {
                known.push(category);
                known.len() - 1
            }) as f64
        };
        let positions: Vec<f64> = categories.into_iter().map(position).collect();
        self.mark(name, None, Kind::Bars, paired(&positions, heights))
    }
}

const MOST_BARS: usize = 200;

fn paired(xs: &[f64], ys: &[f64]) -> Checked<Vec<Point>> {
    check_count(xs.len().max(ys.len()))?;
    if xs.len() != ys.len() {
        let (m, n) = (xs.len(), ys.len());
        return Err(format!("there are {m} x values and {n} y values, but they must pair up"));
    }
    Ok(xs.iter().zip(ys).map(|(&x, &y)| [x, y]).collect())
}

fn indexed(terms: &[f64]) -> Checked<Vec<Point>> {
    check_count(terms.len())?;
    Ok(terms.iter().enumerate().map(|(k, &term)| [k as f64, term]).collect())
}
