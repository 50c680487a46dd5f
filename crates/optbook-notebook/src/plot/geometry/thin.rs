//! Fewer points and fewer digits, where the eye cannot tell.

use crate::plot::layer::{Point, is_finite};

/// How far a simplified curve may stray, as a share of the window: a fifth of a pixel.
const TOLERANCE: f64 = 4e-4;

/// A sequence up to this length is drawn in full.
const LONG: usize = 300;

/// `value` to so many significant digits.
pub fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits.saturating_sub(1)).parse().unwrap_or(value) + 0.0
}

/// The indices of the points that shape a curve, by Douglas and Peucker's method, and of its gaps.
/// The points are given as shares of the window.
pub fn shaping(points: &[Point]) -> Vec<usize> {
    let mut keep = vec![false; points.len()];
    let mut pending = Vec::new();
    let mut start = 0;
    for piece in points.split(|point| !is_finite(point)) {
        let end = start + piece.len();
        if !piece.is_empty() {
            keep[end - 1] = true;
            keep[start] = true;
            keep[end.min(points.len() - 1)] = true;
            pending.push((start, end - 1));
        }
        start = end + 1;
    }
    while let Some((first, last)) = pending.pop() {
        let (mut farthest, mut most) = (None, TOLERANCE * TOLERANCE);
        for i in first + 1..last {
            let distance = squared_distance(points[i], points[first], points[last]);
            if distance > most {
                (farthest, most) = (Some(i), distance);
            }
        }
        if let Some(i) = farthest {
            keep[i] = true;
            pending.extend([(first, i), (i, last)]);
        }
    }
    (0..points.len()).filter(|&i| keep[i]).collect()
}

/// From `p` to the segment between `a` and `b`.
fn squared_distance(p: Point, a: Point, b: Point) -> f64 {
    let (d, r) = ([b[0] - a[0], b[1] - a[1]], [p[0] - a[0], p[1] - a[1]]);
    let length = d[0] * d[0] + d[1] * d[1];
    let t = if length > 0.0 { ((r[0] * d[0] + r[1] * d[1]) / length).clamp(0.0, 1.0) } else { 0.0 };
    (r[0] - t * d[0]).powi(2) + (r[1] - t * d[1]).powi(2)
}

/// The indices of the terms that stand for a long sequence: the first ones all, then the extremes
/// of each stretch, so that an oscillation keeps its envelope; and the last.
pub fn representative(points: &[Point]) -> Vec<usize> {
    let n = points.len();
    if n <= LONG {
        return (0..n).collect();
    }
    let mut kept = vec![0, n - 1];
    let mut start = 0;
    while start < n {
        let end = n.min(start + (start / 12).clamp(1, n / 30));
        let finite = (start..end).filter(|&i| is_finite(&points[i]));
        let by_height = |i: &usize, j: &usize| points[*i][1].total_cmp(&points[*j][1]);
        let extremes = [finite.clone().min_by(by_height), finite.max_by(by_height)];
        kept.extend(extremes.map(|extreme| extreme.unwrap_or(start)));
        start = end;
    }
    kept.sort_unstable();
    kept.dedup();
    kept
}
