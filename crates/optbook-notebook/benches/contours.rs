//! The time to make a contour figure: `cargo bench --workspace --bench contours`.

use std::hint::black_box;
use std::time::Instant;

use optbook_notebook::prelude::*;

fn main() -> optbook::Result<()> {
    let p = problem("min (x1 - 2)^2 + (x2 - 1)^2 s.t. x1^2 <= x2, x1 + x2 <= 2")?;
    let mut milliseconds = Vec::new();
    for _ in 0..21 {
        let start = Instant::now();
        black_box(plot::problem(&p, -3..3, -1..5).to_json()?.to_string());
        milliseconds.push(1e3 * start.elapsed().as_secs_f64());
    }
    milliseconds.sort_by(f64::total_cmp);
    println!("200 × 200 contours with two constraints, as JSON: {:.1} ms", milliseconds[10]);
    Ok(())
}
