//! Seeded random formulas and matrices.

use fastrand::Rng;
use optbook::prelude::*;

/// The text of a formula in x1, x2, x3 that uses every operation, and is smooth on most of ℝ³.
pub fn formula(rng: &mut Rng, depth: usize) -> String {
    if depth == 0 {
        return match rng.usize(..4) {
            0 => format!("({})", f64::from(rng.i32(-20..20)) / 8.0),
            i => format!("x{i}"),
        };
    }
    let [a, b] = [depth - 1, rng.usize(..depth)].map(|depth| formula(rng, depth));
    match rng.usize(..20) {
        0 | 1 => format!("({a} + {b})"),
        2 | 3 => format!("({a} - {b})"),
        4 | 5 => format!("({a} * {b})"),
        6 => format!("({a} / (1 + {b}^2))"),
        7 => format!("(-{a})"),
        8 => format!("({a}^{})", rng.usize(..6)),
        9 => format!("((1 + {a}^2)^sin({b}))"),
        10 => format!("((2 + cos({a}))^-1.5)"),
        11 => format!("sqrt(1 + {a}^2)"),
        12 => format!("cbrt(-1 - {a}^2)"),
        13 => format!("exp(tanh({a}))"),
        14 => format!("log(1 + {a}^2)"),
        15 => format!("tan(sin({a}))"),
        16 => format!("atan({a})"),
        17 => format!("abs({a})"),
        18 => format!("min({a}, {b})"),
        _ => format!("max({a}, {b})"),
    }
}

pub fn function_of_three(rng: &mut Rng) -> Function {
    function(&format!("f(x1, x2, x3) = {}", formula(rng, 4))).unwrap()
}

pub fn vector(rng: &mut Rng, n: usize) -> Vector {
    (0..n).map(|_| 2.0 * rng.f64() - 1.0).collect()
}

pub fn matrix(rng: &mut Rng, rows: usize, columns: usize) -> Matrix {
    numerics::stack_rows(columns, (0..rows).map(|_| vector(rng, columns)))
}

pub fn largest_entry(a: &Matrix) -> f64 {
    norm_inf(a.iter().copied().collect::<Vector>())
}
