//! Convex cones in the plane, cut off at the window.

use std::f64::consts::{PI, TAU};

use super::clip;
use crate::plot::layer::{GAP, Kind, Mark, Point, is_finite};
use crate::plot::window::Window;

/// Angles closer than this count as equal.
const SAME_ANGLE: f64 = 1e-7;

/// The cone that `generators` span, with its apex moved to `apex`.
pub fn marks(apex: Point, generators: &[Point], window: &Window) -> Vec<Mark> {
    let directions = generators.iter().filter(|d| is_finite(d) && **d != [0.0, 0.0]);
    let mut angles: Vec<f64> = directions.map(|d| d[1].atan2(d[0])).collect();
    angles.sort_by(f64::total_cmp);
    let Some(&lowest) = angles.first() else { return vec![Kind::Markers.at(vec![apex])] };
    angles.push(lowest + TAU);

    // The cone is what the widest gap between neighbouring generators leaves, if that is ≥ π.
    let mut gaps: Vec<(f64, f64)> = angles.windows(2).map(|a| (a[1] - a[0], a[1])).collect();
    gaps.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (gap, first) = gaps[0];
    let last = first - gap;
    let shaded = |corners| Kind::Area { outlined: false }.at(corners);
    if gap < PI - SAME_ANGLE {
        return vec![shaded(window.surroundings())];
    }
    let edges = Kind::Curve.at([first, last].iter().flat_map(|&a| ray(apex, a, window)).collect());
    let is_line = gaps.get(1).is_some_and(|second| second.0 > PI - SAME_ANGLE);
    if is_line || gap > TAU - SAME_ANGLE {
        return vec![edges];
    }
    let left_of = |a: f64, p: &Point| a.cos() * (p[1] - apex[1]) - a.sin() * (p[0] - apex[0]);
    let half = clip(&window.surroundings(), |p| -left_of(first, p));
    vec![shaded(clip(&half, |p| left_of(last, p))), edges]
}

/// The ray at this angle, as far as the window's farther side.
fn ray(apex: Point, angle: f64, window: &Window) -> [Point; 3] {
    let (direction, ends) = ([angle.cos(), angle.sin()], [window.x.ends, window.y.ends]);
    let reach =
        |i: usize| ((ends[i][usize::from(direction[i] > 0.0)] - apex[i]) / direction[i]).abs();
    let length = 1.02 * reach(0).min(reach(1));
    [apex, [0, 1].map(|i| apex[i] + length * direction[i]), GAP]
}
