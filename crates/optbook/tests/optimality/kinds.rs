//! Points that are easy to misjudge, by kind. Each truth was worked out from the mathematics.

use optbook::model::parse_point;
use optbook::prelude::*;
use serde_json::Value;

use crate::{assert_near, diagnose};

/// Checks lines of the form `problem | point | verdicts | finding=answer …`, where the verdicts
/// allowed are letters: global, strict local, not a minimum, undecided, infeasible.
#[track_caller]
fn check(table: &str) {
    let mut wrong = Vec::new();
    for line in table.lines().map(str::trim).filter(|line| !line.is_empty()) {
        let cells = Vec::from_iter(line.split('|').map(str::trim));
        let p = problem(cells[0]).unwrap();
        let report =
            optimality::analyze(&p, parse_point(cells[1], p.variables()).unwrap()).unwrap();
        let json: Value = serde_json::to_value(&report).unwrap();
        let mut facts =
            cells.get(3).unwrap_or(&"").split_whitespace().flat_map(|fact| fact.split_once('='));
        if !cells[2].contains(&json["verdict"].as_str().unwrap()[..1])
            || facts.any(|(name, answer)| json[name]["answer"] != answer)
        {
            wrong.push(format!("{line}\n{report}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n\n"));
}

#[test]
fn scales() {
    check(
        "min 1e-30*x s.t. -1 <= x <= 1                        | 0     | n  | kkt=fails
         min x^2 + 1e-12*y                                    | 0, 0  | n
         min x - 1e-20*y s.t. x >= 0, y >= 0                  | 0, 0  | n
         min x + 1e-20*y s.t. x >= 0, y >= 0                  | 0, 0  | g
         min x + 1e-12*y s.t. x >= 0                          | 0, 0  | n
         min x + y + 1e-10*y s.t. x + y >= 0                  | 0, 0  | n
         min x^2 - 1e-20*y^2                                  | 0, 0  | n  | second_order_necessary=fails
         min 1e12*x^2 + 1e-12*y^2 - y^4                       | 0, 0  | s
         min 1e20 + x                                         | 0     | n
         min 1e20 + (x - 1)^2                                 | 0     | n
         min x s.t. 1e-15*(x - 1) >= 0                        | 0     | i
         min x s.t. 1e-15*(x + 1) >= 0                        | 0     | n
         min x s.t. x >= -1e-9                                | 0     | n
         min x s.t. x >= 1e-9                                 | 0     | i
         min 1e9*(x + y) s.t. 1e-9*(x^2 + y^2 - 2) = 0        | -1,-1 | gs | licq=holds
         min 1e-9*(x + y) s.t. 1e12*(x^2 + y^2 - 2) = 0       | 1, 1  | n
         min (0.1 + 0.2)*x - 0.3*x + x^2                      | 0     | g
         min (x - 1e8)^2 + y s.t. y >= 1e-8                   | 1e8, 1e-8 | g
         min x - x^2 s.t. y >= 0, y <= 1e-12*x                | 0, 0  | gsu
         min x - 1e-9*y^2 s.t. x >= 0                         | 0, 0  | n
         min 1e-12*x - x^2 s.t. x >= 0                        | 0     | s
         min x^2 + y s.t. y >= 0, y + 1e-9*x >= 0             | 0, 0  | g
         min x^2 + y s.t. y + 1e-12*x >= 0, y >= 0            | 0, 0  | g
         min log(1 + exp(x)) - x                              | 50    | nu
         min (1 - tanh(x))^2                                  | 30    | nu
         min exp(x + y) - x - y                               | 1, -1 | g
         min exp(-x)                                          | 800   | n
         min tanh(x)                                          | 400   | n",
    );
}

#[test]
fn inexact_points() {
    check(
        "min x + y s.t. x^2 + y^2 = 1            | -0.7071068, -0.7071068 | gs | kkt=holds
         min x + y s.t. x^2 + y^2 <= 1           | -0.707107, -0.707107   | g
         min x + y s.t. x^2 + y^2 <= 1           | -0.7071, -0.7071       | u
         min x + y s.t. x^2 + y^2 = 1            | 0.70710678, 0.70710678 | n  | kkt=holds
         min x s.t. x^2 + y^2 = 1                | 0.70710678, 0.70710678 | n  | kkt=fails
         min x s.t. x >= 0                       | 1e-9                   | g
         min x s.t. x >= 0                       | -1e-9                  | g
         min x s.t. x >= 0                       | -0.001                 | i
         min (x - 1)^2                           | 1.001                  | n
         min (3x - 1)^2 s.t. x <= 0.3333338      | 0.33333335             | g
         min x^4                                 | 0.001                  | n
         min x^4                                 | 0.0012345678901        | u
         min (x - 1e6)^2 + (y - 2e-6)^2 + (x*y - 2)^2 - (x - 1e6)^4 | 1e6, 2e-6 | s
         min x^4                                 | 1e-8                   | g
         min x^3                                 | 1e-8                   | n
         min (3x - 1)^3                          | 0.33333334             | nu
         min x^3 - x^2 + x/3                     | 0.33333334             | nu
         min x^3 - 3x^2 + 3x                     | 1.00000001             | nu
         min x^4 - 4x^3 + 6x^2 - 4x              | 1.000001               | gsu
         min sin(x) - x                          | -1e-9                  | nu
         min sin(x)                              | 4.712389               | g
         min x + y^2 s.t. y >= 0, y <= x^3       | 1e-8, 0                | u  | abadie=fails
         min x + y^2 s.t. y >= 0, y <= x^3       | -0.001, 0              | i
         min x + y s.t. (x^2 + y^2 - 1)^2 = 0    | -0.70710678, -0.70710678 | gsu | licq=fails
         min sqrt(x) s.t. x >= 0                 | -1e-12                 | g
         min 100*(y - x^2)^2 + (1 - x)^2         | 0.9999999, 0.9999998   | g
         min x*log(x)                            | 0.3678794              | g
         min x1*x4*(x1 + x2 + x3) + x3 s.t. x1*x2*x3*x4 >= 25, x1^2 + x2^2 + x3^2 + x4^2 = 40, x1 >= 1 | 1, 4.7429996, 3.8211500, 1.3794083 | s",
    );
}

#[test]
fn six_digits_as_a_report_prints_them() {
    check(
        "min x + y s.t. x^2 + y^2 <= 2, y >= 0   | -1.41421, 0        | g | kkt=holds
         min x + y s.t. x^2 + y^2 = 4            | 1.41421, 1.41421   | n | kkt=holds
         min x^2 + y^2 s.t. x*y >= 2             | 1.41421, 1.41421   | gs
         min x s.t. x^2 + y^2 = 4                | 1.41421, 1.41421   | n | licq=holds
         min (y + 100)^2 + 0.01x^2 s.t. y >= cos(x) | 3.14128, -1     | s
         min (x - 1)^2                           | 1.00001            | n
         min (x - 0.001004)^2                    | 0.001              | nu",
    );
    let p = problem("min x s.t. 3x^2 <= 5").unwrap();
    let exactly = optimality::analyze_with(&p, -1.29099, Tolerances::default().point(0.0));
    assert_eq!(exactly.unwrap().verdict, Verdict::NotAMinimum);
}

#[test]
fn an_irrational_cusp_is_found_from_any_number_of_digits() {
    for (tip, value) in [("pi", std::f64::consts::PI), ("sqrt(2)", std::f64::consts::SQRT_2)] {
        for decimals in 5..=15 {
            check(&format!(
                "min x s.t. y <= (x - {tip})^3, y >= 0  | {value:.decimals$}, 0 | gsu | licq=fails
                 min -x s.t. y <= ({tip} - x)^3, y >= 0 | {value:.decimals$}, 0 | gsu | licq=fails
                 min x s.t. (x - {tip})^3 >= 0          | {value:.decimals$}    | gsu | licq=fails"
            ));
        }
    }
}

#[test]
fn thin_gaps_break_abadies_condition() {
    check(
        "min x s.t. y >= x^4, y <= 0                     | 0, 0     | gsu | abadie=fails
         min x s.t. y >= x^6, y <= 0                     | 0, 0     | gsu | abadie=fails
         min x s.t. y >= x^2 + x^4, 3y <= 3x^2           | 0, 0     | gsu | abadie=fails
         min x s.t. y <= x^5, y >= 0                     | 0, 0     | gsu | abadie=fails
         min x s.t. y <= 1e-6*x^3, y >= 0                | 0, 0     | gsu | abadie=fails
         min x s.t. y - 100 <= (x - 100)^3, y >= 100     | 100, 100 | gsu | abadie=fails
         min x s.t. (x - 2y)*(x - 2.5y) >= 0             | 0, 0     | n   | abadie=fails
         min x s.t. y <= x^4, y >= 0                     | 0, 0     | n   | abadie=holds
         min -x s.t. y <= x^5, y >= 0, x >= 0            | 0, 0     | n   | abadie=holds
         min x s.t. y = x^2, z = x^3, y + z = x^2 + x^3  | 0, 0, 0  | nu  | abadie=holds",
    );
}

#[test]
fn a_near_miss_names_the_point_that_was_missed() {
    let near = diagnose("min x^4", 1e-3).near_miss.unwrap();
    assert_eq!((near.point, near.verdict), (array![0.0], Verdict::GlobalMinimum));
    let p = problem("min x + y s.t. x^2 + y^2 = 1").unwrap();
    let near = optimality::analyze(&p, [-0.707, -0.707]).unwrap().near_miss.unwrap();
    assert_near(near.point, [-std::f64::consts::FRAC_1_SQRT_2; 2], 1e-14);
    let with =
        |point| optimality::analyze_with(&p, [-0.707, -0.707], Tolerances::default().point(point));
    assert!(with(1e-3).unwrap().verdict.is_minimum());
    assert_eq!(with(0.0).unwrap().verdict, Verdict::Infeasible);
}

#[test]
fn kinks_and_edges() {
    check(
        "min abs(x)                                  | 0    | g
         min -abs(x)                                 | 0    | n
         min abs(x) + 0.5x                           | 0    | g
         min abs(x) + 2x                             | 0    | n
         min abs(x) + 1e-15*y                        | 0, 0 | n
         min abs(x) - y^2                            | 0, 0 | n
         min x^2 - abs(x)                            | 0    | n
         min max(x, -2x)                             | 0    | g
         min max(x, 2x)                              | 0    | n
         min min(x^2, x)                             | 0    | n
         min abs(x - y) + (x - 1)^2 + 0.5*(x - y)    | 1, 1 | g
         min 3*abs(x - 2y) + x                       | 0, 0 | n
         min sqrt(x^2 + y^2) + 0.5x                  | 0, 0 | g
         min sqrt(x^2 + y^2) + 0.8x + 0.8y           | 0, 0 | n
         min sqrt(x) s.t. x >= 0                     | 0    | g
         min -sqrt(x) s.t. x >= 0                    | 0    | n
         min x - sqrt(x)                             | 0    | n
         min cbrt(x)                                 | 0    | n
         min x^1.5 + x s.t. x >= 0                   | 0    | g
         min abs(3x - 1)                             | 0.33333333 | g
         min max(x^2 + y^2, (x - 1)^2 + y^2)         | 0.5, 0 | g
         min abs(x) + 2*abs(y) s.t. x + y = 1        | 0, 1 | n
         min x s.t. sqrt(x) <= 1                     | 0    | gsu
         min x s.t. abs(x) <= 1                      | 0    | n
         min x s.t. abs(x) + abs(y) <= 1             | -1, 0 | g
         min x + 2y s.t. abs(x) + abs(y) <= 1        | -1, 0 | n
         min y s.t. y >= -abs(x)                     | 0, 0 | n
         min -log(x) s.t. x >= 1                     | -1   | i",
    );
}

#[test]
fn degenerate_constraints() {
    check(
        "min x + y s.t. x^2 + y^2 = 2, 2x^2 + 2y^2 = 4         | -1,-1 | gs | licq=fails mfcq=fails abadie=holds
         min x + y s.t. x^2 + y^2 = 2, 2x^2 + 2y^2 = 4         | 1, 1  | n
         min x + y s.t. x^2 + y^2 <= 2, x^2 + y^2 >= 2         | 1, -1 | n  | mfcq=fails abadie=holds
         min x s.t. y <= sin(x), y >= sin(x)                   | 0, 0  | n
         min x s.t. x - x <= 0, 0*x = 0                        | 0     | n  | licq=fails abadie=holds
         min x^2 s.t. 0*x <= 0                                 | 0     | g  | slater=fails
         min -x^2 s.t. y = 0, 2y = 0                           | 0, 0  | n  | second_order_necessary=fails
         min y - x^2 s.t. y >= 0, y <= 0                       | 0, 0  | n
         min -x^2 s.t. x^2 <= 0                                | 0     | gs
         min -x^2 s.t. x^4 <= 0                                | 0     | gsu
         min x s.t. x^3 >= 0                                   | 0     | gsu | abadie=fails
         min x s.t. x^3 <= 0                                   | 0     | n
         min x + y s.t. x*y = 0                                | 0, 0  | n
         min x*y + x^2 + y^2 - 9*x*y s.t. x*y = 0              | 0, 0  | gs
         min x + y s.t. x*y = 0, x >= 0, y >= 0                | 0, 0  | g  | mfcq=fails abadie=fails
         min -x s.t. y >= 0, y <= x^3                          | 0, 0  | n
         min -x s.t. y >= 0, y <= (1 - x)^3, x >= 0            | 1, 0  | gsu | abadie=fails kkt=fails
         min y s.t. (x - 1)^2 + y^2 <= 1, (x + 1)^2 + y^2 <= 1 | 0, 0  | gs | slater=fails abadie=fails
         min y s.t. x^2 + y^2 <= 1, x + y >= sqrt(2)           | 0.70710678, 0.70710678 | gsu
         min x s.t. y >= x^2, y <= 2x^2                        | 0, 0  | nu | abadie=holds
         min y s.t. y >= x^2, y >= -x^2                        | 0, 0  | gs | second_order_sufficient=holds
         min y s.t. y >= -3x^2, y >= x^2 - x^4                 | 0, 0  | s  | second_order_necessary=holds
         min y s.t. y >= -x^2, y >= -2x^2                      | 0, 0  | n  | second_order_necessary=fails
         min z s.t. z >= x^2 - 2y^2, z >= y^2 - 2x^2           | 0,0,0 | n  | second_order_necessary=fails
         min z s.t. z >= 2x^2 - y^2, z >= 2y^2 - x^2           | 0,0,0 | gs | second_order_sufficient=holds
         min z s.t. z >= 2*sqrt(3)*x*y - 2y^2, z >= y^2 - 3x^2, z >= -2*sqrt(3)*x*y - 2y^2 | 0,0,0 | gsu
         min z s.t. z >= x^2 - y^2, z >= y^2 - x^2, z >= 2*x*y, z >= -2*x*y | 0,0,0 | gs | second_order_sufficient=holds
         min -z s.t. z <= 1 - x, z <= 1 + x, z <= 1 - y, z <= 1 + y | 0,0,1 | g | licq=fails mfcq=holds",
    );
}

#[test]
fn convex_and_nearly_convex_problems() {
    check(
        "min x^4 + y^4 s.t. x + y = 0                | 0, 0 | g  | slater=holds
         min exp(x) + exp(y) s.t. x + y >= 0         | 0, 0 | g  | convex=holds
         min (x - y)^2 s.t. x + y = 2, x >= 0        | 1, 1 | g  | slater=holds
         min x s.t. x + y = 0, x >= 0, y >= 0        | 0, 0 | g  | slater=fails
         min x s.t. x^2 <= 0                         | 0    | g  | kkt=fails
         min x s.t. x^2 + (y - 1)^2 <= 1, y <= 0     | 0, 0 | g  | kkt=fails
         min x^2 - y^2 s.t. y <= x, y >= -x          | 0, 0 | g  | second_order_sufficient=fails
         min x^2 - y^2 s.t. y <= 1.01x, y >= -x      | 0, 0 | n
         min x - x^2 s.t. x >= 0, y >= 0             | 0, 0 | u
         min x^3 s.t. x >= 0                         | 0    | g
         min x^3 s.t. x <= 0                         | 0    | n
         min 1/x + x s.t. x >= 0.1                   | 1    | g
         min 1/x + x                                 | 1    | s
         min x^2 s.t. x^2 - 3x >= -2                 | 2    | s  | slater=unknown
         min x s.t. x^2 = 1                          | 1    | s
         min -x^2 s.t. -1 <= x <= 2                  | -1   | s
         min x^4 - x^5                               | 0    | s
         min x^4 - 4x^3 + 6x^2 - 4x                  | 1    | gs
         min abs(x) - x^2                            | 0    | s
         min x^2 - x^3                               | 0    | s
         min x^2 - y^4                               | 0, 0 | n
         min x^3 - 3*x*y^2                           | 0, 0 | n
         min (y - x^2)*(y - 2x^2)                    | 0, 0 | nu
         min x^2 + y^2 s.t. x^2 + y^2 >= 1           | 0.6, 0.8 | g
         min x^2 + 2y^2 s.t. x^2 + y^2 = 1           | 1, 0 | g
         min x^2*y^2                                 | 0, 1 | g
         min -x*y*z s.t. x + y + z = 3               | 1,1,1 | s
         max x*y s.t. x + y = 2                      | 1, 1 | g
         max x^2                                     | 0    | n
         max log(x) + log(y) s.t. x + y <= 2         | 1, 1 | g
         min x s.t. x^2 <= 1                         | 5    | i  | slater=holds
         min 0*x s.t. x^2 <= 1                       | 1    | g",
    );
}

#[test]
fn a_closure_gives_evidence_and_no_proof() {
    let f = Function::from_fn(2, |x| (x[0] - 1.0).powi(2) + x[1].cosh());
    let report = optimality::classify(&f, [1, 0]).unwrap();
    assert_eq!(report.verdict, Verdict::Undecided);
    assert!(report.second_order_sufficient.holds() && !report.second_order_sufficient.proved);
    assert!(optimality::classify(&f, [0, 0]).unwrap().kkt.fails());
}

#[test]
fn a_plateau_is_no_minimum() {
    for f in ["log(1 + exp(x)) - x", "(1 - tanh(x))^2", "-exp(x)/(1 + exp(x))"] {
        for x in 10..45 {
            assert!(!diagnose(&format!("min {f}"), [x]).verdict.is_minimum(), "{f} at {x}");
            let report = diagnose(&format!("min {f} + y s.t. y >= 0"), [x, 0]);
            assert!(!report.verdict.is_minimum(), "{f} + y at {x}");
        }
    }
}

#[test]
fn a_tiny_slope_is_not_lost_beside_an_active_constraint() {
    let report = diagnose("min 1e-40*x + y s.t. y >= 0", [0, 0]);
    assert!(report.kkt.fails() && !report.verdict.is_minimum());
}
