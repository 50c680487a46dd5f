//! The library's speed beside its peers': `cargo bench --workspace --bench peers`.

mod formulas;
mod quasi_newton;

use std::hint::black_box;
use std::time::{Duration, Instant};

fn main() {
    quasi_newton::limited_memory();
    quasi_newton::dense();
    formulas::gradients();
}

/// The least time in seconds that `work` takes, over at least three runs and half a second.
fn best_time<T>(mut work: impl FnMut() -> T) -> f64 {
    let (began, mut best, mut runs) = (Instant::now(), Duration::MAX, 0);
    while runs < 3 || began.elapsed() < Duration::from_millis(500) {
        let start = Instant::now();
        black_box(work());
        best = best.min(start.elapsed());
        runs += 1;
    }
    best.as_secs_f64()
}
