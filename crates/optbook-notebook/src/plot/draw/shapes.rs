//! Geometry: arrows, polygons, ellipses, and the lines and cones that reach the window's edge.

use std::f64::consts::TAU;
use std::sync::Arc;

use optbook::numerics::{SymmetricEigen, format};
use optbook::{AsVector, Matrix, Vector};

use super::{Checked, all_planar, planar};
use crate::plot::geometry::{cone, sample};
use crate::plot::layer::{GAP, Kind, Mark, Point, Source};
use crate::plot::window::Window;
use crate::plot::{Color, Figure, Interval, Number, Points};

const OUTLINED: Kind = Kind::Area { outlined: true };

impl Figure {
    /// The segment between two points.
    pub fn segment(self, name: impl AsRef<str>, from: impl AsVector, to: impl AsVector) -> Self {
        let ends = all_planar(&[from.into_vector(), to.into_vector()]);
        self.mark(name.as_ref(), None, Kind::Curve, ends)
    }

    /// The arrow from `tail` to `tail` + `vector`.
    pub fn arrow(self, name: impl AsRef<str>, tail: impl AsVector, vector: impl AsVector) -> Self {
        let points = arrows(&[tail.into_vector()], &[vector.into_vector()]);
        self.mark(name.as_ref(), None, Kind::Arrows, points)
    }

    /// An arrow for each tail and its vector, or for each vector if there is just one tail.
    pub fn arrows(self, name: impl AsRef<str>, tails: impl Points, vectors: impl Points) -> Self {
        let points = arrows(&tails.into_points(), &vectors.into_points());
        self.mark(name.as_ref(), None, Kind::Arrows, points)
    }

    /// The shaded polygon with these corners.
    pub fn polygon(self, name: impl AsRef<str>, corners: impl Points) -> Self {
        self.mark(name.as_ref(), None, OUTLINED, all_planar(&corners.into_points())).width(1.5)
    }

    /// A circle.
    pub fn circle(self, name: impl AsRef<str>, center: impl AsVector, radius: impl Number) -> Self {
        self.mark(name.as_ref(), None, Kind::Curve, circle(&center.as_vector(), radius.real()))
    }

    /// A shaded disk.
    pub fn disk(self, name: impl AsRef<str>, center: impl AsVector, radius: impl Number) -> Self {
        let points = circle(&center.as_vector(), radius.real());
        self.mark(name.as_ref(), None, OUTLINED, points).width(1.5)
    }

    /// The ellipse (x − c)ᵀQ(x − c) = r² of a positive definite 2 × 2 matrix Q.
    pub fn ellipse(
        self,
        name: impl AsRef<str>,
        center: impl AsVector,
        q: &Matrix,
        radius: impl Number,
    ) -> Self {
        self.mark(name.as_ref(), None, Kind::Curve, ellipse(&center.as_vector(), q, radius.real()))
    }

    /// A thin grey line at this height, across the window.
    pub fn hline(self, name: impl AsRef<str>, y: impl Number) -> Self {
        self.guide(name.as_ref(), [f64::NAN, y.real()])
    }

    /// A thin grey vertical line, across the window.
    pub fn vline(self, name: impl AsRef<str>, x: impl Number) -> Self {
        self.guide(name.as_ref(), [x.real(), f64::NAN])
    }

    fn guide(self, name: &str, at: Point) -> Self {
        let draw = move |window: &Window| {
            let fixed = |end: Point| [0, 1].map(|i| if at[i].is_nan() { end[i] } else { at[i] });
            vec![Kind::Curve.at(vec![fixed(window.at([0.0, 0.0])), fixed(window.at([1.0, 1.0]))])]
        };
        self.unbounded(name, Some(Color::GREY), at, draw).width(1.25)
    }

    /// Shades an interval of the horizontal axis, over the window's whole height.
    pub fn band(self, name: impl AsRef<str>, interval: impl Interval) -> Self {
        self.bands(name, &[interval.ends()])
    }

    /// Shades several intervals of the horizontal axis. Their ends may be infinite.
    pub fn bands(self, name: impl AsRef<str>, intervals: &[[f64; 2]]) -> Self {
        self.shade_intervals(name.as_ref(), intervals.to_vec())
    }

    fn shade_intervals(self, name: &str, intervals: Vec<[f64; 2]>) -> Self {
        self.unbounded(name, None, GAP, move |window| {
            let ([left, right], [bottom, top]) = (window.x.ends, window.y.ends);
            let rectangle = |ends: &[f64; 2]| {
                let [a, b] = ends.map(|end| end.clamp(left, right));
                [[a, bottom], [b, bottom], [b, top], [a, top], GAP]
            };
            vec![Kind::Area { outlined: false }.at(intervals.iter().flat_map(rectangle).collect())]
        })
    }

    /// The whole straight line through a point, along a direction.
    pub fn line_through(
        self,
        name: impl AsRef<str>,
        at: impl AsVector,
        along: impl AsVector,
    ) -> Self {
        let along = along.into_vector();
        self.spanned(name.as_ref(), &at.as_vector(), &[-&along, along])
    }

    /// The ray from a point along a direction.
    pub fn ray(self, name: impl AsRef<str>, from: impl AsVector, along: impl AsVector) -> Self {
        self.spanned(name.as_ref(), &from.as_vector(), &[along.into_vector()])
    }

    /// The convex cone that `generators` span, moved to `apex`: a point, a ray, a line, a wedge, a
    /// half-plane or the plane.
    pub fn cone(self, name: impl AsRef<str>, apex: impl AsVector, generators: impl Points) -> Self {
        self.spanned(name.as_ref(), &apex.as_vector(), &generators.into_points())
    }

    /// The half-plane {x : `normal`ᵀ(x − `at`) ≤ 0}, from which the normal points away.
    pub fn half_plane(
        self,
        name: impl AsRef<str>,
        at: impl AsVector,
        normal: impl AsVector,
    ) -> Self {
        self.behind(name.as_ref(), &at.as_vector(), &normal.as_vector())
    }

    fn behind(self, name: &str, at: &Vector, normal: &Vector) -> Self {
        let generators = match planar(normal) {
            Ok([0.0, 0.0]) => vec![[1.0, 0.0], [-1.0, 1.0], [-1.0, -1.0]],
            Ok([a, b]) => vec![[-b, a], [-a, -b], [b, -a]],
            Err(reason) => return self.refuse_layer(name, &reason),
        };
        self.spanned(name, at, &generators.into_points())
    }

    fn spanned(self, name: &str, apex: &Vector, generators: &[Vector]) -> Self {
        match (planar(apex), all_planar(generators)) {
            (Ok(apex), Ok(generators)) => self
                .unbounded(name, None, apex, move |window| cone::marks(apex, &generators, window)),
            (Err(reason), _) | (_, Err(reason)) => self.refuse_layer(name, &reason),
        }
    }

    pub(in crate::plot) fn unbounded(
        self,
        name: &str,
        color: Option<Color>,
        anchor: Point,
        draw: impl Fn(&Window) -> Vec<Mark> + Send + Sync + 'static,
    ) -> Self {
        self.layer(name, color, Source::Unbounded { anchor, draw: Arc::new(draw) })
    }
}

fn arrows(tails: &[Vector], vectors: &[Vector]) -> Checked<Vec<Point>> {
    let (tails, vectors) = (all_planar(tails)?, all_planar(vectors)?);
    if tails.len() != vectors.len() && tails.len() != 1 {
        let (m, n) = (tails.len(), vectors.len());
        return Err(format!("there are {m} tails and {n} vectors, but they must pair up"));
    }
    // The zero vector has no direction in which its head could point.
    let pairs = tails.iter().cycle().zip(&vectors).filter(|(_, v)| **v != [0.0, 0.0]);
    Ok(pairs.flat_map(|(&[x, y], v)| [[x, y], [x + v[0], y + v[1]], GAP]).collect())
}

fn circle(center: &Vector, radius: f64) -> Checked<Vec<Point>> {
    ellipse(center, &Matrix::eye(2), radius)
}

fn ellipse(center: &Vector, q: &Matrix, radius: f64) -> Checked<Vec<Point>> {
    let center = planar(center)?;
    if !(0.0..f64::INFINITY).contains(&radius) {
        return Err(format!("the radius is {}, but must be ≥ 0", format::number(radius)));
    }
    let eigen = (q.dim() == (2, 2)).then(|| SymmetricEigen::new(&((q + &q.t()) / 2.0))).flatten();
    let Some(SymmetricEigen { values, vectors, .. }) = eigen.filter(|e| e.values[0] > 0.0) else {
        return Err("an ellipse needs a positive definite 2 × 2 matrix".to_owned());
    };
    let point = |angle: f64| {
        let (a, b) = (angle.cos() / values[0].sqrt(), angle.sin() / values[1].sqrt());
        [0, 1].map(|i| center[i] + radius * (a * vectors[[i, 0]] + b * vectors[[i, 1]]))
    };
    Ok(sample::evenly([0.0, TAU], false).map(point).collect())
}
