//! Lessons 1.5 to 1.7: multipliers, constraint qualifications and duality.

use optbook::optimality::{analyze, kkt_points, restore_feasibility};
use optbook::prelude::*;

use crate::{assert_near, diagnose};

const RUNNING: &str = "min (x1 - 2)^2 + (x2 - 1)^2 s.t. x1^2 - x2 <= 0, x1 + x2 - 2 <= 0";

#[test]
fn linear_on_circle() {
    let p = problem("min x1 + x2 s.t. x1^2 + x2^2 = 2").unwrap();
    let found = kkt_points(&p, [-2, -2], [2, 2]).unwrap();
    assert_eq!(found.len(), 2);
    for (report, sign) in found.iter().zip([-1.0, 1.0]) {
        assert_near(&report.point, [sign, sign], 0.0);
        assert_near(report.mu().unwrap(), -0.5 * sign, 1e-14);
        assert_eq!(report.verdict.is_minimum(), sign < 0.0);
    }
}

#[test]
fn linear_on_disk() {
    let text = "min x1 + x2 s.t. x1^2 + x2^2 <= 2";
    assert_near(diagnose(text, [-1, -1]).lambda().unwrap(), 0.5, 1e-14);
    for x in [[1, 1], [0, 0]] {
        assert_near(diagnose(text, x).kkt.witness.unwrap(), [-1, -1], 1e-14);
    }
}

#[test]
fn elimination() {
    let third = 1.0 / 3.0;
    let report = diagnose("min x^2 + y^2 + z^2 s.t. z = 1 - x - y", [third; 3]);
    assert_near(report.mu().unwrap(), -2.0 * third, 1e-14);
    assert!(diagnose("min x^2 + y^2 + (1 - x - y)^2", [third; 2]).verdict.is_minimum());
}

#[test]
fn farkas() {
    let a = array![[2.0, 1.0], [1.0, 2.0]];
    let Farkas::Combination(x) = optimality::farkas(&a, [3, 3]).unwrap() else { panic!() };
    assert_near(x, [1, 1], 1e-14);
    let Farkas::Separation(d) = optimality::farkas(&a, [1, 0]).unwrap() else { panic!() };
    assert_near(d, [-0.5, 1.0], 1e-14);
}

#[test]
fn a_point_on_an_edge_of_the_cone_has_the_other_weight_exactly_zero() {
    let a = array![[2.0, 1.0], [1.0, 2.0]];
    for t in 1..50 {
        let edge = &a.column(0) * (f64::from(t) / 7.0);
        let Farkas::Combination(x) = optimality::farkas(&a, &edge).unwrap() else { panic!() };
        assert_eq!(x[1], 0.0, "b = {edge}");
    }
}

#[test]
fn kkt_licq() {
    let report = diagnose(RUNNING, [1, 1]);
    assert!(report.licq.holds() && report.strict_complementarity.holds());
    assert_near(report.lambda().unwrap(), [2.0 / 3.0; 2], 1e-14);
    assert_eq!((report.f, report.multiplier_set()), (1.0, Some(MultiplierSet::Unique)));
}

#[test]
fn mfcq_without_licq() {
    let p = problem("min x2 s.t. x1^2 - x2 <= 0, -x2 <= 0").unwrap();
    let report = analyze(&p, [0, 0]).unwrap();
    assert_near(report.licq.witness.unwrap(), [-1, 1], 1e-14);
    let d = report.mfcq.witness.unwrap();
    assert_near(&d, [0, 1], 1e-14);
    assert_near(restore_feasibility(&p, &d * 0.1).unwrap(), &d * 0.1, 0.0);
    let all = report.multipliers.unwrap();
    assert_eq!((all.set, all.vertices.len()), (MultiplierSet::Bounded, 2));
    assert_near(&all.vertices[0] + &all.vertices[1], [1, 1], 1e-14);
    assert_near(&all.vertices[0] * &all.vertices[1], [0, 0], 0.0);
}

#[test]
fn abadie_without_mfcq() {
    let report = diagnose("min x1^2 + x2 s.t. x2 <= 0, -x2 <= 0", [0, 0]);
    assert!(report.mfcq.fails() && report.abadie.holds() && report.abadie.proved);
    let all = report.multipliers.unwrap();
    assert_eq!(all.set, MultiplierSet::Unbounded);
    assert_near(&all.vertices[0], [0, 1], 1e-14);
    assert_near(&all.rays[0], [1, 1], 1e-14);
}

#[test]
fn weakly_active() {
    let report = diagnose("min x^2 s.t. -x <= 0", 0.0);
    assert_eq!(report.activity, [Activity::WeaklyActive]);
    assert!(report.strict_complementarity.fails());
}

#[test]
fn slater() {
    let inside = diagnose(RUNNING, [1, 1]).slater.witness.unwrap();
    assert!(problem(RUNNING).unwrap().g(inside).iter().all(|&g| g < 0.0));
    let report = diagnose("min x s.t. x^2 <= 0", 0.0);
    assert!(report.slater.fails() && report.kkt.fails() && report.verdict.is_minimum());
}

#[test]
fn kkt_sufficient() {
    let report = diagnose(RUNNING, [1, 1]);
    assert!(report.convex.holds());
    assert_eq!(report.verdict, Verdict::GlobalMinimum);
}

#[test]
fn lp_duality() {
    let a = array![[1.0, 1.0, 1.0, 0.0], [1.0, 3.0, 0.0, 1.0]];
    let pair = LpPair::new([-1, -2, 0, 0], &a, [4, 6]).unwrap();
    let solution = pair.solve().unwrap();
    assert_near(&solution.x, [3, 1, 0, 0], 1e-12);
    assert_near(&solution.y, [-0.5, -0.5], 1e-12);
    assert_near([solution.primal_value, solution.dual_value], [-5, -5], 1e-12);
    let primal = analyze(&pair.primal(), &solution.x).unwrap();
    assert_near(primal.mu().unwrap(), [0.5, 0.5], 1e-12);
    assert_near(primal.lambda().unwrap(), [0.0, 0.0, 0.5, 0.5], 1e-12);
    assert_near(analyze(&pair.dual(), &solution.y).unwrap().lambda().unwrap(), [3, 1, 0, 0], 1e-12);
}
