//! The stopping rules, on fixed-point iterations whose fate is known.

use optbook::prelude::*;
use optbook::run::{Evaluations, Iterate, Iteration, Log, Options, Stop};

/// x ← map(x), with |f′(x)| as its residual.
#[derive(Clone)]
pub struct FixedPoint {
    map: fn(f64) -> f64,
    options: Options,
}

struct Orbit {
    map: fn(f64) -> f64,
    f: Function,
    x: Vector,
}

impl Method for FixedPoint {
    type Input = Function;

    fn name(&self) -> String {
        "fixed point".to_owned()
    }

    fn options(&self) -> &Options {
        &self.options
    }

    fn options_mut(&mut self) -> &mut Options {
        &mut self.options
    }

    fn begin(&self, f: &Function, start: &Vector) -> optbook::Result<Box<dyn Iteration>> {
        Ok(Box::new(Orbit { map: self.map, f: f.clone(), x: start.clone() }))
    }
}

impl Iteration for Orbit {
    fn current(&self) -> Iterate<'_> {
        Iterate::new(&self.x, self.f.value(&self.x), norm(self.f.gradient(&self.x)))
    }

    fn advance(&mut self, log: &mut Log) -> Result<(), Stop> {
        let next = self.x.mapv(self.map);
        log.direction(&(&next - &self.x));
        log.step_size(1.0);
        log.kind("=map, \"plain\"");
        log.number("reciprocal", 1.0 / self.x[0]);
        log.matrix("hessian", &self.f.hessian(&self.x));
        self.x = next;
        Ok(())
    }

    fn evaluations(&self) -> Evaluations {
        Evaluations::default()
    }
}

pub fn method(map: fn(f64) -> f64) -> FixedPoint {
    FixedPoint { map, options: Options::default() }
}

pub fn run(method: FixedPoint, objective: &str) -> Run {
    method.minimize(&function(objective).unwrap(), [1.0]).unwrap()
}

#[test]
fn each_fate_gets_its_status() {
    let cases = [
        (method(|x| x / 2.0), "x^2", Status::Converged),
        (method(|x| -0.99 * x), "x^2", Status::Converged),
        (method(|x| -x), "x^2", Status::Cycling),
        (method(|x| x % 3.0 + 1.0), "x^2", Status::Cycling),
        (method(|x| (x + 0.5) / 2.0), "x^2", Status::Stalled),
        (method(|x| -2.0 * x), "x^2", Status::Diverged),
        (method(|x| x - 2.0), "sqrt(x)", Status::Diverged),
        (method(|x| 2.0 * x), "-x", Status::Unbounded),
        (method(|x| x - 1.0), "log(x)", Status::Unbounded),
        (method(|x| x + 1.0), "-x", Status::IterationLimit),
        (method(|x| x + 1e-12), "x^2", Status::IterationLimit),
        (method(|x| -(1.0 - 1e-6) * x), "x^2", Status::IterationLimit),
    ];
    for (i, (method, objective, status)) in cases.into_iter().enumerate() {
        let run = run(method, objective);
        assert_eq!(run.status(), status, "case {i}: {run}");
    }
}

#[test]
fn step_k_holds_the_move_that_leaves_iterate_k() {
    let run = run(method(|x| x / 2.0).tolerance(0.25), "x^2");
    assert_eq!(run.reason(), "‖∇f‖ = 0.25 ≤ 0.25");
    assert_eq!(run.errors([0.0]), [1.0, 0.5, 0.25, 0.125]);
    assert_eq!(run.steps()[1].direction, Some(array![-0.25]));
    assert_eq!((run.iterations(), run.steps()[3].direction.clone()), (3, None));
}

#[test]
fn recording_changes_what_is_kept_and_nothing_else() {
    let [full, numbers, off] = [Recording::Full, Recording::Numbers, Recording::Off]
        .map(|recording| run(method(|x| x / 2.0).recording(recording), "x^2"));
    assert_eq!((full.x(), full.iterations()), (off.x(), off.iterations()));
    assert_eq!(full.values(), numbers.values());
    assert!(numbers.iterates().is_empty() && off.steps().is_empty());
}

#[test]
fn a_tolerance_that_is_no_bound_is_a_wrong_call() {
    for tolerance in [-1.0, f64::NAN, f64::INFINITY] {
        let result = method(|x| x).tolerance(tolerance).minimize(&function("x").unwrap(), [1.0]);
        assert!(result.unwrap_err().to_string().contains("tolerance"));
    }
}
