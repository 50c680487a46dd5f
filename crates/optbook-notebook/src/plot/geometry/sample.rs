//! Sampling along an interval.

use crate::plot::layer::Point;
use crate::plot::window::Span;

/// Divisible by much, so that round numbers, where kinks like to sit, are among the samples.
const INTERVALS: usize = 720;

/// Points from one end to the other, evenly spaced on the axis.
pub fn evenly(ends: [f64; 2], log: bool) -> impl Iterator<Item = f64> {
    let span = Span { ends, log: log && ends[0] > 0.0 };
    (0..=INTERVALS).map(move |i| match i {
        0 => ends[0],
        INTERVALS => ends[1],
        _ => span.at(i as f64 / INTERVALS as f64),
    })
}

/// The graph of `f`, broken at its jumps and poles.
pub fn graph(f: &dyn Fn(f64) -> f64, ends: [f64; 2], log: bool) -> Vec<Point> {
    let samples: Vec<Point> = evenly(ends, log).map(|x| [x, f(x)]).collect();
    let rise = |i: usize| samples.get(i + 1).map_or(0.0, |next| (next[1] - samples[i][1]).abs());
    let mut points = Vec::with_capacity(samples.len());
    for (i, &sample) in samples.iter().enumerate() {
        points.push(sample);
        let is_steepest = rise(i) > rise(i + 1) && (i == 0 || rise(i) >= rise(i - 1));
        if is_steepest && jumps(f, sample, samples[i + 1]) {
            points.push([sample[0], f64::NAN]);
        }
    }
    points
}

/// Whether the rise from `a` to `b` survives when the interval shrinks around its steepest part.
fn jumps(f: &dyn Fn(f64) -> f64, mut a: Point, mut b: Point) -> bool {
    let rise = (b[1] - a[1]).abs();
    if rise <= 1e-9 * a[1].abs() {
        return false;
    }
    for _ in 0..24 {
        let x = a[0].midpoint(b[0]);
        let middle = [x, f(x)];
        if (middle[1] - a[1]).abs() > (b[1] - middle[1]).abs() {
            b = middle;
        } else {
            a = middle;
        }
        if (b[1] - a[1]).abs() < rise / 4.0 {
            return false;
        }
    }
    true
}
