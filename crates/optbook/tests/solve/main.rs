//! The default solver.

#[path = "../support/mod.rs"]
mod support;

use optbook::prelude::*;
use support::Measure;

#[test]
fn the_measure_tells_a_kkt_point_from_others() {
    let p = problem("min x1 + x2  s.t.  x1 >= 0, x2 >= 0").unwrap();
    assert!(Measure::at(&p, &array![0.0, 0.0]).is_kkt_point());
    assert!(support::close(Measure::at(&p, &array![0.0, 1.0]).kkt, 1.0));
    assert!(!Measure::at(&p, &array![-1.0, 0.0]).is_feasible());
}
