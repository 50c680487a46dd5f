//! What must hold for all problems, on seeded random ones.

use fastrand::Rng;
use optbook::optimality::{analyze, chord_gap, convexity_on};
use optbook::prelude::*;

/// A problem in x and y whose constraints are all active at 0. Small whole coefficients, many of
/// them zero, make degenerate points common.
#[derive(Clone)]
struct Sample {
    objective: String,
    constraints: Vec<(String, &'static str)>,
}

fn polynomial(rng: &mut Rng) -> String {
    let terms = ["x", "y", "x^2", "x*y", "y^2", "x^3", "y^3"];
    let terms = terms.map(|term| format!("{}*{term}", [-2, -1, 0, 0, 0, 0, 1, 2][rng.usize(..8)]));
    let kept = terms.into_iter().filter(|term| !term.starts_with('0'));
    kept.fold("0*x".to_owned(), |sum, term| format!("{sum} + ({term})"))
}

impl Sample {
    fn new(rng: &mut Rng, relations: &[&'static str]) -> Self {
        let constraint = |rng: &mut Rng| (polynomial(rng), relations[rng.usize(..relations.len())]);
        let constraints = (0..rng.usize(..4)).map(|_| constraint(rng)).collect();
        Self { objective: polynomial(rng), constraints }
    }

    fn problem(&self) -> Problem {
        let lines = self.constraints.iter().map(|(c, relation)| format!("\n{c} {relation} 0"));
        let heading = if self.constraints.is_empty() { "" } else { "\nsubject to" };
        let constraints = String::from_iter(lines);
        problem(&format!("variables x, y\nmin {}{heading}{constraints}", self.objective)).unwrap()
    }
}

fn answers(report: &Report) -> impl PartialEq + std::fmt::Debug {
    let findings = [
        &report.licq,
        &report.mfcq,
        &report.slater,
        &report.kkt,
        &report.second_order_necessary,
        &report.second_order_sufficient,
    ];
    (report.verdict, report.multiplier_set(), findings.map(|finding| finding.answer))
}

#[test]
fn scaling_and_reordering_change_nothing() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..1500 {
        let sample = Sample::new(&mut rng, &["<=", "<=", "="]);
        let mut other = sample.clone();
        rng.shuffle(&mut other.constraints);
        for text in other.constraints.iter_mut().map(|c| &mut c.0).chain([&mut other.objective]) {
            *text = format!("{:e}*({text})", 10_f64.powf(60.0 * rng.f64() - 30.0));
        }
        let [p, q] = [sample.problem(), other.problem()];
        let [a, b] = [&p, &q].map(|p| analyze(p, [0, 0]).unwrap());
        assert_eq!(answers(&a), answers(&b), "\n{p}\n{a}\n\n{q}\n{b}");
    }
}

#[test]
fn moving_the_origin_never_reverses_a_verdict() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..700 {
        let sample = Sample::new(&mut rng, &["<=", "<=", "="]);
        let mut moved = sample.clone();
        for text in moved.constraints.iter_mut().map(|c| &mut c.0).chain([&mut moved.objective]) {
            *text =
                text.replace('x', "(0.6*u + 0.8*v - 1/3)").replace('y', "(0.8*u - 0.6*v - 1/7)");
            *text = text.replace('u', "x").replace('v', "y");
        }
        let (p, error) = (moved.problem(), [0.0, 1e-8][rng.usize(..2)]);
        let a = analyze(&sample.problem(), [0, 0]).unwrap();
        let b =
            analyze(&p, [0.6 / 3.0 + 0.8 / 7.0 + error, 0.8 / 3.0 - 0.6 / 7.0 - error]).unwrap();
        // Next to a degenerate point there can be others, of any kind.
        let regular = a.licq.holds() && a.second_order_sufficient.holds();
        let same_point = norm(&b.point - array![0.2 + 0.8 / 7.0, 0.8 / 3.0 - 0.6 / 7.0]) < 1e-13;
        let reversed = a.verdict != Verdict::Undecided
            && b.verdict != Verdict::Undecided
            && a.verdict.is_minimum() != b.verdict.is_minimum();
        assert!(!(reversed && same_point), "{p}\n{a}\n\n{b}");
        assert!(!regular || b.verdict.is_minimum(), "{p}\n{a}\n\n{b}");
    }
}

/// Points about `radius` from 0, on rays and on parabolas that touch rays of simple slope.
fn neighbours(radius: f64) -> impl Iterator<Item = [f64; 2]> {
    let rays = (0..2000).map(|k| f64::from(k) * std::f64::consts::TAU / 2000.0);
    let slopes = (-4..=4).flat_map(|a| (-4..=4).map(move |b| (f64::from(a), f64::from(b))));
    let curves = slopes.flat_map(move |(a, b)| {
        (-40..=40).map(move |bend| {
            let (t, s) = (radius / 4.0, f64::from(bend) * radius * radius / 64.0);
            [a * t - b * s, b * t + a * s]
        })
    });
    rays.map(move |angle| [radius * angle.cos(), radius * angle.sin()]).chain(curves)
}

#[test]
fn verdicts_agree_with_a_search_of_the_neighbourhood() {
    let (mut rng, mut decided) = (Rng::with_seed(3), 0);
    for _ in 0..600 {
        let p = Sample::new(&mut rng, &["<="]).problem();
        let report = analyze(&p, [0, 0]).unwrap();
        // Radii that are powers of two keep the arithmetic on the simple curves exact.
        let lower_at = |radius: f64| {
            neighbours(radius).any(|x| p.f(x) < -1e-9 * radius.powi(3) && p.violation(x) == 0.0)
        };
        let lower_nearby = lower_at(0.5_f64.powi(10));
        match report.verdict {
            Verdict::GlobalMinimum => {
                assert!(!(lower_nearby || lower_at(1.0) || lower_at(8.0)), "{p}\n{report}")
            }
            Verdict::StrictLocalMinimum => assert!(!lower_nearby, "{p}\n{report}"),
            Verdict::NotAMinimum => assert!(lower_nearby, "{p}\n{report}"),
            _ => continue,
        }
        decided += 1;
    }
    assert!(decided > 540, "only {decided} of 600 were decided");
}

fn expression(rng: &mut Rng, depth: usize) -> String {
    if depth == 0 {
        return ["x", "y", "x - 1", "2y + x", "2", "-0.5"][rng.usize(..6)].to_owned();
    }
    let shapes = [
        "A + B",
        "A - B",
        "A*B",
        "A/B",
        "-A",
        "A^2",
        "A^3",
        "A^1.5",
        "A^-1",
        "A^-2",
        "sqrt(A)",
        "exp(A)",
        "log(A)",
        "abs(A)",
        "max(A, B)",
        "min(A, B)",
        "sin(A)",
        "atan(A)",
        "cbrt(A)",
        "A*log(A)",
        "0.5^A",
    ];
    let [a, b] =
        [depth - 1, rng.usize(..depth)].map(|depth| format!("({})", expression(rng, depth)));
    shapes[rng.usize(..shapes.len())].replace('A', &a).replace('B', &b)
}

#[test]
fn no_chord_refutes_a_proof_of_convexity() {
    let (mut rng, mut proved) = (Rng::with_seed(4), 0);
    for _ in 0..1500 {
        let depth = rng.usize(1..4);
        let f = function(&format!("f(x, y) = {}", expression(&mut rng, depth))).unwrap();
        let (low, high) = [(-3.0, 3.0), (0.0, 3.0), (-3.0, -0.5)][rng.usize(..3)];
        if convexity_on(&f, [low; 2], [high; 2]).unwrap().answer != Answer::Holds {
            continue;
        }
        proved += 1;
        for _ in 0..100 {
            let [x, y] = [(); 2].map(|_| [(); 2].map(|_| low + (high - low) * rng.f64()));
            if let Ok(gap) = chord_gap(&f, x, y, 0.5) {
                let noise = 1e-9 * (1.0 + f.value(x).abs() + f.value(y).abs());
                assert!(gap >= -noise, "{f} on [{low}, {high}]²: gap {gap} from {x:?} to {y:?}");
            }
        }
    }
    assert!(proved > 200, "only {proved} were proved convex");
}

#[test]
fn verdicts_at_kinks_agree_with_a_search() {
    let mut rng = Rng::with_seed(5);
    for _ in 0..1500 {
        let depth = rng.usize(1..4);
        let f = function(&format!("f(x, y) = {}", expression(&mut rng, depth))).unwrap();
        let Ok(report) = optimality::classify(&f, [0, 0]) else { continue };
        let falls = |x: Vector| f.value(x) < report.f - 1e-13 * report.f.abs();
        if report.verdict.is_minimum() {
            let mut around = neighbours(1e-4).take(2000).step_by(50);
            assert!(!around.any(|x| f.value(x) < report.f - 1e-12), "{f}\n{report}");
        } else if let Some(d) = &report.direction {
            assert!((1..30).any(|k| falls(d * 0.5_f64.powi(k))), "{f}\n{report}");
        }
    }
}

#[test]
fn farkas_certificates_check_out() {
    let mut rng = Rng::with_seed(6);
    for _ in 0..500 {
        let shape = (rng.usize(1..5), rng.usize(1..7));
        let a = Matrix::from_shape_fn(shape, |_| f64::from(rng.i32(-2..=2)));
        let b = Vector::from_shape_fn(shape.0, |_| f64::from(rng.i32(-2..=2)));
        let valid = match optimality::farkas(&a, &b).unwrap() {
            Farkas::Combination(x) => x.iter().all(|&x| x >= 0.0) && norm(a.dot(&x) - &b) < 1e-11,
            Farkas::Separation(d) => a.t().dot(&d).iter().all(|&s| s > -1e-11) && b.dot(&d) < -1e-6,
        };
        assert!(valid, "A = {a}, b = {b}");
        // The cone's own description must agree, which tests the double description method.
        let inside = matches!(optimality::farkas(&a, &b).unwrap(), Farkas::Combination(_));
        assert_eq!(Cone::spanned_by(a.columns()).unwrap().contains(&b), inside, "A = {a}, b = {b}");
    }
}
