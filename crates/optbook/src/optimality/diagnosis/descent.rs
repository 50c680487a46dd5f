//! Power series along rays, which need no constraint qualification and no smoothness.

use super::local::Local;
use super::rounding::is_round;
use crate::Vector;
use crate::model::Function;
use crate::numerics::{SymmetricEigen, format, norm};
use crate::optimality::bounds::{Interval, Series};
use crate::optimality::linear::{axis, columns, tidy_direction};

/// How many formula nodes may be expanded in all.
const BUDGET: usize = 60_000;

/// A direction d such that x + td is feasible and lower than x for all small t > 0, with the
/// argument. The `hints` are tried first.
pub fn falling_ray(local: &Local, hints: Vec<Vector>) -> Option<(Vector, String)> {
    let functions = local.binding.iter().chain([&local.f]).map(|jet| jet.function);
    let size = functions.map(|f| Some(f.formula()?.nodes().len())).sum::<Option<usize>>()?;
    let stretches: &[usize] = if local.stationarity.is_some() { &[1] } else { &[1, 2, 6] };
    let directions = hints.into_iter().chain(directions(local)).filter(|d| norm(d) > 0.0);
    directions.take((BUDGET / size).clamp(8, 400)).find_map(|d| {
        let d = tidy_direction(&d);
        let (power, factor) = stretches.iter().find_map(|&stretch| falls_along(local, &d, stretch))?;
        let power = if power == 1.0 { String::new() } else { format!("^{}", format::significant(power, 3)) };
        let reason = format!(
            "Along d = {}, x + td stays feasible for small t > 0, and f changes by about {}·t{power}.",
            format::point(&d),
            format::number(factor)
        );
        Some((d, reason))
    })
}

/// The directions worth a try: edges of the cones, flat directions of f, axes and small mixtures.
fn directions(local: &Local) -> Vec<Vector> {
    let n = local.x.len();
    let mut basic = Vec::new();
    if let Some(found) = &local.stationarity {
        for cone in [local.cone(|k| found.weights[k] > 0.0), local.cone(|_| false)] {
            basic.extend(cone.generators().iter().flat_map(|all| all.directions()));
        }
        let flattest = SymmetricEigen::new(&local.f.function.hessian(&local.x));
        basic.extend(
            flattest.iter().flat_map(|e| columns(&e.vectors)).take(3).flat_map(|d| [-&d, d]),
        );
    }
    basic.extend((0..n).flat_map(|i| [axis(n, i), -axis(n, i)]));
    let mut rng = fastrand::Rng::with_seed(1);
    let mixtures = Vec::from_iter((0..200).map(|k: usize| {
        let parts = (0..2 + k % 3).map(|_| tidy_direction(&basic[rng.usize(..basic.len())]));
        parts.fold(Vector::zeros(n), |sum, d| sum + d)
    }));
    [basic, mixtures].concat()
}

/// The leading term c·tᵖ of f(x + td) − f(x) as (p, c), if it is negative and the ray is feasible.
fn falls_along(local: &Local, d: &Vector, stretch: usize) -> Option<(f64, f64)> {
    let expand = |function: &Function, doubt: f64| {
        let d = Vec::from_iter(d.iter().map(|&entry| Interval::within(entry, doubt * entry.abs())));
        Series::along(function.formula()?, &local.x, &d, stretch)
    };
    // The fall must survive a far larger change of d than the constraints are forgiven.
    let (order, factor) =
        expand(local.f.function, 1e-15)?.leading(1).filter(|term| term.1 < 0.0)?;
    expand(local.f.function, 1e-9)?.leading(1).filter(|term| term.0 == order)?;
    // Close to a degenerate point, terms of higher order depend on digits that are not known.
    let exact = is_round(&local.x);
    let feasible = local.binding.iter().enumerate().all(|(k, c)| {
        expand(c.function, 1e-14).is_some_and(|series| match series.leading(1) {
            Some((order, factor)) => {
                k < local.active && factor < 0.0 && (exact || order <= stretch)
            }
            None => c.function.degree().is_some_and(|degree| {
                degree as usize * stretch < series.known() && (exact || degree <= 1)
            }),
        })
    });
    let defined = local.at_edge.iter().all(|g| expand(g, 1e-14).is_some());
    (feasible && defined && (exact || order <= stretch))
        .then_some((order as f64 / stretch as f64, factor))
}

/// Whether, in one variable, each of the two sides of the point is infeasible or higher.
pub fn rises_on_both_sides(local: &Local) -> bool {
    let leading = |function: &Function, side: f64| {
        let d = [Interval::exactly(side)];
        let expand = |stretch| Series::along(function.formula()?, &local.x, &d, stretch);
        [1, 2, 6].into_iter().find_map(expand)?.leading(1).map(|(_, factor)| factor)
    };
    let is_ruled_out = |side: f64| {
        let violated = local.binding.iter().enumerate().any(|(k, c)| {
            leading(c.function, side).is_some_and(|factor| factor > 0.0 || k >= local.active)
        });
        violated || leading(local.f.function, side).is_some_and(|factor| factor > 0.0)
    };
    local.x.len() == 1 && is_round(&local.x) && is_ruled_out(1.0) && is_ruled_out(-1.0)
}
