//! L-BFGS and BFGS beside argmin's, on the same closures and to the same tolerance.

use argmin::core::{Executor, State};
use argmin::solver::linesearch::MoreThuenteLineSearch;
use argmin::solver::quasinewton::{BFGS, LBFGS};
use optbook::prelude::*;

use crate::best_time;

const TOLERANCE: f64 = 1e-6;
const MEMORY: usize = 10;

/// The extended Rosenbrock function of Moré, Garbow and Hillstrom, with its usual start.
fn extended_rosenbrock(n: usize) -> (Function, Vector) {
    fn pairs(x: &Vector) -> &[[f64; 2]] {
        x.as_slice().expect("iterates are contiguous").as_chunks().0
    }
    let term = |&[a, b]: &[f64; 2]| 100.0 * (b - a * a).powi(2) + (1.0 - a).powi(2);
    let slopes =
        |&[a, b]: &[f64; 2]| [-400.0 * a * (b - a * a) - 2.0 * (1.0 - a), 200.0 * (b - a * a)];
    let f = Function::from_fn(n, move |x| pairs(x).iter().map(term).sum())
        .with_gradient(move |x| pairs(x).iter().map(slopes).collect::<Vec<_>>().into_flattened());
    (f, Vector::from_shape_fn(n, |i| [-1.2, 1.0][i % 2]))
}

pub fn limited_memory() {
    println!("L-BFGS with memory {MEMORY}, extended Rosenbrock, to ‖∇f‖ ≤ {TOLERANCE:e}");
    for n in [100_000, 1_000_000] {
        let (f, start) = extended_rosenbrock(n);
        let (mut our_steps, mut their_steps) = (0, 0);
        let ours = best_time(|| {
            let method = Lbfgs::default().memory(MEMORY).tolerance(TOLERANCE);
            let run = method.recording(Recording::Off).minimize(&f, &start).unwrap();
            assert!(run.converged(), "{run}");
            our_steps = run.iterations();
        });
        let theirs = best_time(|| {
            let solver = LBFGS::new(MoreThuenteLineSearch::new(), MEMORY);
            let solver = solver.with_tolerance_grad(TOLERANCE).unwrap().with_tolerance_cost(0.0);
            let executor = Executor::new(f.clone(), solver.unwrap());
            let state = executor.configure(|state| state.param(start.clone())).run().unwrap().state;
            assert!(norm(state.get_gradient().unwrap()) <= TOLERANCE);
            their_steps = state.get_iter();
        });
        println!(
            "  n = {n}: {ours:.3} s in {our_steps} steps; argmin {theirs:.3} s in {their_steps}; {:.1} times faster",
            theirs / ours
        );
    }
}

pub fn dense() {
    const STEPS: usize = 10;
    println!("BFGS, extended Rosenbrock, time for one of the first {STEPS} steps");
    for n in [100, 1000] {
        let (f, start) = extended_rosenbrock(n);
        let ours = best_time(|| {
            let method = Bfgs::default().max_iterations(STEPS).recording(Recording::Off);
            assert_eq!(method.minimize(&f, &start).unwrap().iterations(), STEPS);
        });
        let theirs = best_time(|| {
            let result = Executor::new(f.clone(), BFGS::new(MoreThuenteLineSearch::new()))
                .configure(|state| state.param(start.clone()).inv_hessian(Matrix::eye(n)))
                .configure(|state| state.max_iters(STEPS as u64))
                .run();
            assert_eq!(result.unwrap().state.get_iter(), STEPS as u64);
        });
        let [ours, theirs] = [ours, theirs].map(|seconds| 1e3 * seconds / STEPS as f64);
        println!(
            "  n = {n}: {ours:.3} ms; argmin {theirs:.3} ms; {:.1} times faster",
            theirs / ours
        );
    }
}
