//! From a point that was typed, or that a solver returned, to the point that was meant.

use super::Tolerances;
use super::local::Local;
use crate::Vector;
use crate::model::{Binary, Function, Node, Problem, Unary};
use crate::numerics::norm;
use crate::optimality::newton;

/// How many of the objective's kinks are examined.
const MAX_KINKS: usize = 50;

/// The farthest that rounding to six digits moves a point.
const SIX_DIGITS: f64 = 5e-6;

/// How many significant digits, and how many decimals, it takes to write a number.
fn digits(value: f64) -> (i32, i32) {
    let text = format!("{:e}", value.abs());
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    let significant = mantissa.bytes().filter(u8::is_ascii_digit).count() as i32;
    (significant, significant - 1 - exponent.parse().unwrap_or(0))
}

/// Whether every coordinate has at most three digits and two decimals. Nobody gets such a point
/// by accident, so it is taken as exact.
pub fn is_round(x: &Vector) -> bool {
    x.iter()
        .map(|&entry| digits(entry))
        .all(|(significant, decimals)| significant <= 3 && decimals <= 2)
}

/// Whether a coordinate has so many digits that a method must have computed it.
pub fn is_computed(x: &Vector) -> bool {
    x.iter().any(|&entry| digits(entry).0 >= 10)
}

/// Whether `typed` has two decimals or more, and is `exact` rounded to that many.
pub fn is_rounding_of(typed: &Vector, exact: &Vector) -> bool {
    let close =
        |decimals: i32, (a, b): (&f64, &f64)| (a - b).abs() < 0.4999 * 0.1_f64.powi(decimals);
    let most = typed.iter().map(|&entry| digits(entry).1).max().unwrap_or(0);
    // A coordinate written with many digits vouches for its own decimals, a short one for all.
    let decimals = |entry: f64| if digits(entry).0 >= 3 { digits(entry).1 } else { most };
    most >= 2 && typed.iter().zip(exact).all(|pair| close(decimals(*pair.0), pair))
}

pub fn distance(from: &Vector, to: &Vector) -> f64 {
    let gaps = from.iter().zip(to).map(|(a, b)| (a - b).abs() / a.abs().max(1.0));
    gaps.fold(0.0, |most, gap| if gap.is_nan() { f64::INFINITY } else { gap.max(most) })
}

/// `x` with each coordinate replaced by a number of few decimals, if one lies within `radius`.
fn simplified(x: &Vector, radius: f64) -> Vector {
    x.mapv(|entry| {
        let mut rounded =
            [1.0, 10.0, 100.0].into_iter().map(|scale| (entry * scale).round() / scale);
        rounded.find(|r| (r - entry).abs() <= radius * entry.abs().max(1.0)).unwrap_or(entry) + 0.0
    })
}

/// The KKT point that Newton's method has found at `x`, if it is one.
pub fn locate_kkt_point(problem: &Problem, x: &Vector) -> Option<Vector> {
    [1e-4, 1e-7, 1e-12, 0.0]
        .map(|radius| simplified(x, radius))
        .into_iter()
        .find(|y| Local::at(problem, y).is_kkt())
}

/// The distance from `x` to the zeros of c, to first order. It is negative where c is.
fn offset(c: &Function, x: &Vector) -> f64 {
    let reach = (c.gradient(x).abs() * x.mapv(|entry| entry.abs().max(1.0))).sum();
    if c.value(x) == 0.0 { 0.0 } else { c.value(x) / reach }
}

/// For each kink of f within `radius` of `x`, a function that vanishes on it.
fn kinks(f: &Function, x: &Vector, radius: f64) -> Vec<Function> {
    let Some(formula) = f.formula() else { return Vec::new() };
    let sides = formula.nodes().iter().filter_map(|node| match *node {
        Node::Unary(Unary::Abs, a) => Some((a, None)),
        Node::Binary(Binary::Min | Binary::Max, a, b) => Some((a, Some(b))),
        _ => None,
    });
    let differences = sides.take(MAX_KINKS).map(|(a, b)| {
        let formula = formula.clone();
        Function::from_fn(x.len(), move |y| {
            let values = formula.values(|i| y[i]);
            values[a] - b.map_or(0.0, |b| values[b])
        })
    });
    differences.filter(|kink| offset(kink, x).abs() <= radius).collect()
}

/// The point meant by `start`, with the tolerance that it took to reach it. Reports print six
/// digits, so the default tolerance stretches to the point of which those are the rounding.
pub fn meant<'a>(start: &Local<'a>, tolerance: f64) -> Option<(Local<'a>, f64)> {
    let near = nearby(start, tolerance);
    let stretches = tolerance == Tolerances::default().point
        && start.x.iter().any(|&entry| digits(entry).0 == 6)
        && !near.as_ref().unwrap_or(start).is_candidate();
    let farther = stretches
        .then(|| nearby(start, SIX_DIGITS))
        .flatten()
        .filter(|far| is_rounding_of(&start.x, &far.x) && (near.is_none() || far.is_candidate()));
    farther.map(|far| (far, SIX_DIGITS)).or(near.map(|near| (near, tolerance)))
}

/// A candidate for a minimum within `radius` of the start, or else, if that is infeasible, a
/// feasible point.
pub fn nearby<'a>(start: &Local<'a>, radius: f64) -> Option<Local<'a>> {
    let (problem, x) = (start.problem, &start.x);
    let within = |y: &Vector| distance(x, y) <= radius;
    let accept = |y: &Vector, good: fn(&Local<'a>) -> bool| {
        let mut versions =
            Vec::from([radius.min(1e-7), radius.min(1e-12), 0.0].map(|r| simplified(y, r)));
        versions.dedup();
        versions.iter().filter(|y| within(y)).map(|y| Local::at(problem, y)).find(good)
    };

    // The inequalities that could be active within the radius, nearest first.
    let gap = |g: &Function| if g.value(x) >= 0.0 { 0.0 } else { -offset(g, x) };
    let mut close = Vec::from_iter(
        problem.inequalities().iter().map(|g| (gap(g), g)).filter(|c| c.0 <= radius),
    );
    close.sort_by(|a, b| a.0.total_cmp(&b.0));
    // Hold all of them, then leave out the farthest ones, one group of equal gaps at a time.
    let ends = (0..=close.len())
        .rev()
        .filter(|&k| k == close.len() || k == 0 || close[k].0 > close[k - 1].0);
    let mut choices =
        Vec::from_iter(ends.take(4).map(|k| Vec::from_iter(close[..k].iter().map(|c| c.1))));
    choices.iter_mut().for_each(|held| held.extend(problem.equalities()));

    let roaming = |y: &Vector| distance(x, y) <= 4.0 * radius;
    let stationary = |held: &Vec<&Function>| {
        accept(
            &newton::stationary_point(problem.objective(), held, x, &roaming)?,
            Local::is_candidate,
        )
    };
    let on_all = |good| accept(&newton::project(&[], &choices[0], x, 1e-20)?, good);
    let at_contact = || {
        let held = Some(&choices[0]).filter(|held| held.iter().any(|c| !c.is_affine()))?;
        accept(&newton::contact_point(held, x, &roaming)?, Local::is_candidate)
    };
    let restored = || {
        let (g, h) = (Vec::from_iter(problem.inequalities()), Vec::from_iter(problem.equalities()));
        accept(&newton::project(&g, &h, x, 1e-20)?, Local::is_feasible)
    };
    let on_kinks = || {
        let kinks = kinks(problem.objective(), x, radius);
        let held = Vec::from_iter(choices[0].iter().copied().chain(&kinks));
        accept(
            &newton::project(&[], &held, x, 1e-20).filter(|_| !kinks.is_empty())?,
            Local::is_candidate,
        )
    };
    let simple = simplified(x, radius);
    (norm(&simple - x) > 0.0)
        .then(|| accept(&simple, Local::is_candidate))
        .flatten()
        .or_else(|| choices.iter().find_map(stationary))
        .or_else(|| on_all(Local::is_candidate))
        .or_else(at_contact)
        .or_else(on_kinks)
        .or_else(|| {
            (!start.is_feasible()).then(|| on_all(Local::is_feasible).or_else(restored)).flatten()
        })
        .or_else(|| (!start.is_feasible()).then(|| accept(&simple, Local::is_feasible)).flatten())
}
