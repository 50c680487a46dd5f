//! The cost of a formula's gradient beside that of its value, as the formula grows.

use optbook::prelude::*;

use crate::best_time;

pub fn gradients() {
    println!("The chained Rosenbrock formula, in nanoseconds for each variable");
    for n in [1000, 10_000, 100_000] {
        let terms = (1..n).map(|i| format!("100*(x{} - x{i}^2)^2 + (1 - x{i})^2", i + 1));
        let text = terms.collect::<Vec<_>>().join(" + ");
        let f = function(&text).unwrap();
        let (x, mut gradient) = (Vector::linspace(-1.0, 1.0, n), Vector::zeros(n));
        let [parse, value, slope, product] = [
            best_time(|| function(&text)),
            best_time(|| f.value(&x)),
            best_time(|| f.gradient_into(&x, &mut gradient)),
            best_time(|| f.hessian_product(&x, &x)),
        ]
        .map(|seconds| 1e9 * seconds / n as f64);
        println!(
            "  n = {n}: parse {parse:.0}, value {value:.1}, gradient {slope:.1} ({:.1} values), \
             Hessian product {product:.0}",
            slope / value
        );
    }
}
