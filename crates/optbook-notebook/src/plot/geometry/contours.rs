//! A contour plot: which levels to draw, and where to write their values.

use std::collections::BTreeSet;

use optbook::numerics::format;

use super::curves;
use super::grid::Grid;
use crate::plot::layer::{Kind, Mark, Point, is_finite};
use crate::plot::window::Window;

const LEVELS: usize = 12;

/// The level curves, darkest at the lowest level.
pub fn marks(grid: &Grid, levels: Option<Vec<f64>>) -> Vec<Mark> {
    let mut levels = levels.unwrap_or_else(|| choose_levels(&grid.values));
    levels.retain(|level| level.is_finite());
    levels.sort_by(f64::total_cmp);
    levels.dedup();
    let mark = |(i, curve)| {
        let opacity = 0.62 - 0.4 * i as f64 / levels.len() as f64;
        Kind::Contour { level: levels[i], opacity }.at(curve)
    };
    curves::levels(grid, &levels).into_iter().enumerate().map(mark).collect()
}

/// The values of the level curves among `marks`, written clear of each other and of `others`.
pub fn labels(marks: &[Mark], others: &[&Mark], window: &Window) -> Option<Mark> {
    let mut taken: Vec<Point> = Vec::new();
    let mut obstacles = None;
    let (mut places, mut texts) = (Vec::new(), Vec::new());
    for (i, mark) in marks.iter().enumerate() {
        let Kind::Contour { level, .. } = mark.kind else { return None };
        let obstacles = obstacles.get_or_insert_with(|| occupied(others, window));
        if (marks.len() <= 7 || i % 2 == 1)
            && let Some(place) = roomiest(&mark.points, &taken, obstacles, window)
        {
            taken.push(window.fractions(place));
            places.push(place);
            texts.push(format::number(level).replace('-', "−"));
        }
    }
    (!texts.is_empty()).then(|| Kind::Levels(texts).at(places))
}

/// A square of a coarse chessboard over the window, about the size of a label.
type Square = [i32; 2];

fn square(share: Point) -> Square {
    share.map(|share| (30.0 * share.clamp(-1.0, 2.0)).floor() as i32)
}

/// The squares that lines and markers pass through.
fn occupied(marks: &[&Mark], window: &Window) -> BTreeSet<Square> {
    let mut squares = BTreeSet::new();
    let is_drawn = |mark: &&&Mark| !matches!(mark.kind, Kind::Area { .. } | Kind::Contour { .. });
    for mark in marks.iter().filter(is_drawn) {
        let mut last: Option<Point> = None;
        for b in mark.points.iter().map(|&point| window.fractions(point)) {
            let a = last.filter(|a| is_finite(a) && mark.kind != Kind::Markers).unwrap_or(b);
            let steps = (40.0 * (b[0] - a[0]).hypot(b[1] - a[1])).ceil().clamp(1.0, 200.0);
            let between = |s: usize| [0, 1].map(|i| a[i] + s as f64 / steps * (b[i] - a[i]));
            squares.extend((1..=steps as usize).map(|s| square(between(s))));
            last = Some(b);
        }
    }
    squares
}

/// Round levels: evenly spaced, unless most of the window lies low, as around a minimum. Then the
/// area below level i grows like i², which spaces a bowl's rings evenly however steep its walls.
fn choose_levels(values: &[f64]) -> Vec<f64> {
    let mut sorted: Vec<f64> =
        values.iter().step_by(7).copied().filter(|v| v.is_finite()).collect();
    sorted.sort_unstable_by(f64::total_cmp);
    let (Some(&low), Some(&high)) = (sorted.first(), sorted.last()) else { return Vec::new() };
    if high - low <= 1e-13 * high.abs() {
        return Vec::new();
    }
    let quantile = |share: f64| sorted[(share * (sorted.len() - 1) as f64) as usize];
    let middle = (quantile(0.5) - low) / (high - low);
    let bulk = (quantile(0.9) - quantile(0.1)) / (high - low);
    if (0.4..0.8).contains(&middle) && bulk > 0.25 {
        let step = round_step((high - low) / (LEVELS / 2) as f64);
        let first = (low / step).floor() + 1.0;
        let levels = (0..3 * LEVELS).map(|i| tidy((first + i as f64) * step));
        return levels.take_while(|&level| level < high).collect();
    }
    let level = |i: usize| {
        let share = i as f64 / (LEVELS as f64 + 0.4);
        quantile(if middle < 0.4 { share * share } else { share })
    };
    let rounded = |i: usize| {
        let step = round_step((level(i) - level(i - 1)) / 2.0);
        if step > 0.0 { tidy((level(i) / step).round() * step) } else { level(i) }
    };
    (1..=LEVELS).map(rounded).collect()
}

/// The largest of 1, 2 and 5 times a power of ten that is at most `limit`.
fn round_step(limit: f64) -> f64 {
    let power = 10f64.powf(limit.log10().floor());
    [5.0, 2.0].into_iter().map(|m| m * power).find(|&step| step <= limit).unwrap_or(power)
}

/// Removes the rounding error of a product such as 3 · 0.1.
fn tidy(level: f64) -> f64 {
    super::thin::rounded(level, 14)
}

/// The free point of a curve farthest from the window's edges and the labels so far, if any.
fn roomiest(
    curve: &[Point],
    taken: &[Point],
    obstacles: &BTreeSet<Square>,
    window: &Window,
) -> Option<Point> {
    let room = |point: Point| {
        let [u, v] = window.fractions(point);
        let [i, j] = square([u, v]);
        if (i - 1..=i + 1).any(|i| obstacles.range([i, j - 1]..=[i, j + 1]).next().is_some()) {
            return 0.0;
        }
        let to_edge = u.min(1.0 - u).min(v).min(1.0 - v);
        taken.iter().map(|p| (p[0] - u).hypot(p[1] - v)).fold(2.0 * to_edge, f64::min)
    };
    let candidates = curve.iter().step_by(4).filter(|p| is_finite(p)).map(|&p| (room(p), p));
    let best = candidates.max_by(|a, b| a.0.total_cmp(&b.0));
    best.filter(|(room, _)| *room > 0.08).map(|(_, point)| point)
}
