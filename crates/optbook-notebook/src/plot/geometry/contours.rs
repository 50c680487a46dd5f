//! A contour plot: which levels to draw, and where to write their values.

use optbook::numerics::format;

use super::curves;
use super::grid::Grid;
use crate::plot::layer::{Kind, Mark, Point};
use crate::plot::window::Window;

const LEVELS: usize = 12;

/// The level curves, darkest at the lowest level, and their values.
pub fn marks(grid: &Grid, levels: Option<Vec<f64>>) -> Vec<Mark> {
    let mut levels = levels.unwrap_or_else(|| choose_levels(&grid.values));
    levels.retain(|level| level.is_finite());
    levels.sort_by(f64::total_cmp);
    levels.dedup();
    let (mut marks, mut places, mut texts) = (Vec::new(), Vec::new(), Vec::new());
    for (i, (curve, &level)) in curves::levels(grid, &levels).into_iter().zip(&levels).enumerate() {
        let is_labelled = levels.len() <= 6 || i % 2 == 1;
        if let Some(place) = roomiest(&curve, &places, &grid.window).filter(|_| is_labelled) {
            places.push(place);
            texts.push(format::number(level).replace('-', "−"));
        }
        let opacity = 0.62 - 0.4 * i as f64 / levels.len() as f64;
        marks.push(Kind::Contour { level, opacity }.at(curve));
    }
    marks.push(Kind::Levels(texts).at(places));
    marks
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
        let step = round_step((high - low) / (LEVELS - 3) as f64);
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

/// The point of a curve farthest from the window's edges and the labels so far, if it has room.
fn roomiest(curve: &[Point], taken: &[Point], window: &Window) -> Option<Point> {
    let taken: Vec<Point> = taken.iter().map(|&point| window.fractions(point)).collect();
    let room = |point: Point| {
        let [u, v] = window.fractions(point);
        let to_edge = u.min(1.0 - u).min(v).min(1.0 - v);
        taken.iter().map(|p| (p[0] - u).hypot(p[1] - v)).fold(2.0 * to_edge, f64::min)
    };
    let candidates = curve.iter().step_by(4).filter(|p| p[0].is_finite()).map(|&p| (room(p), p));
    candidates
        .filter(|(room, _)| *room > 0.07)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|best| best.1)
}
