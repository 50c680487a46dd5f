//! Fewer points and fewer digits, where the eye cannot tell.

use std::ops::Range;

use crate::plot::layer::{Point, is_finite};

/// How far a simplified curve may stray, as a share of the window: a third of a pixel.
const TOLERANCE: f64 = 8e-4;

/// A sequence up to this length is drawn in full.
pub const LONG: usize = 300;

/// A path up to this length is drawn in full, so that zooming in shows its true steps.
const LONG_PATH: usize = 1000;

/// `value` to so many significant digits.
pub fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits.saturating_sub(1)).parse().unwrap_or(value) + 0.0
}

/// The indices of the points that shape a curve, by Douglas and Peucker's method, and of its gaps.
/// The points are given as shares of the window. `None` if it has more than `most` bends.
pub fn shaping(points: &[Point], most: usize) -> Option<Vec<usize>> {
    let mut bends = 0;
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
        let (mut farthest, mut largest) = (None, TOLERANCE * TOLERANCE);
        for i in first + 1..last {
            let distance = squared_distance(points[i], points[first], points[last]);
            if distance > largest {
                (farthest, largest) = (Some(i), distance);
            }
        }
        if let Some(i) = farthest {
            bends += 1;
            if bends > most {
                return None;
            }
            keep[i] = true;
            pending.extend([(first, i), (i, last)]);
        }
    }
    Some((0..points.len()).filter(|&i| keep[i]).collect())
}

/// From `p` to the segment between `a` and `b`.
fn squared_distance(p: Point, a: Point, b: Point) -> f64 {
    let (d, r) = ([b[0] - a[0], b[1] - a[1]], [p[0] - a[0], p[1] - a[1]]);
    let length = d[0] * d[0] + d[1] * d[1];
    let t = if length > 0.0 { ((r[0] * d[0] + r[1] * d[1]) / length).clamp(0.0, 1.0) } else { 0.0 };
    (r[0] - t * d[0]).powi(2) + (r[1] - t * d[1]).powi(2)
}

/// The indices of the lowest and highest point of each stretch. The first stretches are single
/// points, since a run does most of its travelling early.
fn extremes(points: &[Point]) -> Vec<[usize; 2]> {
    let (n, mut start, mut extremes) = (points.len(), 0, Vec::new());
    while start < n {
        let end = n.min(start + (start / 14).clamp(1, n.div_ceil(30)));
        let finite = (start..end).filter(|&i| is_finite(&points[i]));
        let by_height = |i: &usize, j: &usize| points[*i][1].total_cmp(&points[*j][1]);
        let pair = finite.clone().min_by(by_height).zip(finite.max_by(by_height));
        extremes.extend(pair.map(<[usize; 2]>::from));
        start = end;
    }
    extremes
}

/// The indices of the iterates that stand for a long path: the first ones, then low and high ones
/// in turn, so that a zigzag keeps its width; and the last.
pub fn representative(points: &[Point]) -> Vec<usize> {
    if points.len() <= LONG_PATH {
        return (0..points.len()).collect();
    }
    let in_turn = extremes(points).into_iter().enumerate().map(|(i, pair)| pair[i % 2]);
    let mut kept: Vec<usize> = in_turn.chain([points.len() - 1]).collect();
    kept.dedup();
    kept
}

/// The indices of the points before, in and after the stretch of a line that meets the window.
/// The points are given as shares of the window.
fn parts(points: &[Point]) -> [Range<usize>; 3] {
    let meets = |ends: &[Point]| {
        (0..2).all(|i| ends[0][i].max(ends[1][i]) >= 0.0 && ends[0][i].min(ends[1][i]) <= 1.0)
    };
    let start = points.windows(2).position(meets).unwrap_or(0);
    let end = points.windows(2).rposition(meets).map_or(0, |last| last + 2);
    [0..start, start..end, end..points.len()]
}

/// Like [`shaping`], but only the stretch that meets the window must have at most `most` bends.
/// What oscillates out of sight is thinned as a path is.
pub fn shaping_in_view(points: &[Point], most: usize) -> Option<Vec<usize>> {
    let [before, seen, after] = parts(points);
    let unseen = |part: &[Point]| shaping(part, most).unwrap_or_else(|| representative(part));
    let middle = shaping(&points[seen.clone()], most)?.into_iter().map(|i| i + seen.start);
    let tail = unseen(&points[after.clone()]).into_iter().map(|i| i + after.start);
    Some(unseen(&points[before]).into_iter().chain(middle).chain(tail).collect())
}

/// The outline of the band that a fast oscillation fills: along its highs, and back along its lows.
/// The points are given as shares of the window, whose stretch gets its own fine division.
pub fn envelope(points: &[Point]) -> Vec<usize> {
    let of_part = |part: Range<usize>| {
        let start = part.start;
        extremes(&points[part]).into_iter().map(move |pair| pair.map(|i| i + start))
    };
    let extremes: Vec<[usize; 2]> = parts(points).into_iter().flat_map(of_part).collect();
    let (highs, lows) = (extremes.iter().map(|pair| pair[1]), extremes.iter().map(|pair| pair[0]));
    highs.chain(points.iter().rposition(is_finite)).chain(lows.rev()).collect()
}
