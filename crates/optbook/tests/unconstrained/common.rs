//! Comparisons, and random problems whose constants are known by construction.

use fastrand::Rng;
use optbook::numerics::{PivotedQr, SymmetricEigen};
pub use optbook::{Error, Result, prelude::*};

pub fn rosenbrock() -> Function {
    function("100*(x2 - x1^2)^2 + (1 - x1)^2").unwrap()
}

#[track_caller]
pub fn assert_close(found: impl AsVector, expected: impl AsVector, tolerance: f64) {
    let (found, expected) = (found.to_vector(), expected.to_vector());
    assert_eq!(found.len(), expected.len(), "{found} is not {expected}");
    assert!(norm_inf(&found - &expected) <= tolerance, "{found} is not {expected}");
}

#[track_caller]
pub fn assert_ends(run: &Run, status: Status, words: &str) {
    assert!(run.status() == status && run.reason().contains(words), "{run}");
}

/// The iterates of a run in one variable.
pub fn scalars(run: &Run) -> Vec<f64> {
    run.iterates().iter().map(|x| x[0]).collect()
}

pub fn kinds(run: &Run) -> Vec<String> {
    run.steps().iter().filter_map(|step| step.kind.clone()).collect()
}

pub fn tried(search: &LineSearch) -> Vec<f64> {
    search.trials().iter().map(|trial| trial.t).collect()
}

pub fn never_rises(terms: &[f64], rounding: f64) -> bool {
    terms.windows(2).all(|pair| pair[1] <= pair[0] + rounding)
}

pub fn eigenvalues(a: &Matrix) -> Vector {
    SymmetricEigen::new(a).unwrap().values
}

pub fn random_vector(random: &mut Rng, n: usize) -> Vector {
    Vector::from_shape_simple_fn(n, || 2.0 * random.f64() - 1.0)
}

pub fn random_matrix(random: &mut Rng, n: usize) -> Matrix {
    Matrix::from_shape_simple_fn((n, n), || 2.0 * random.f64() - 1.0)
}

/// A symmetric matrix whose eigenvalues go geometrically from `low` to `high`.
pub fn random_definite(random: &mut Rng, n: usize, low: f64, high: f64) -> Matrix {
    let q = PivotedQr::new(&random_matrix(random, n)).unwrap().q;
    (&q * &Vector::geomspace(low, high, n).unwrap()).dot(&q.t())
}

/// A function with μI ≤ ∇²f ≤ LI that is least at 0, where it is 0.
pub struct Convex {
    pub f: Function,
    pub mu: f64,
    pub lipschitz: f64,
    pub start: Vector,
}

impl Convex {
    /// ½xᵀAx + Σ (sin 1 − sin(xᵢ + 1) + xᵢ cos 1 + xᵢ²/2). Each term of the sum has the
    /// second derivative 1 + sin(xᵢ + 1) in [0, 2], and a third that is not 0 at the minimizer.
    pub fn random(seed: u64, n: usize) -> Self {
        let mut random = Rng::with_seed(seed);
        let (mu, high) = (0.2 + random.f64(), 5.0 + 30.0 * random.f64());
        let quadratic =
            Function::quadratic(&random_definite(&mut random, n, mu, high), Vector::zeros(n));
        let (quadratic, (sin, cos)) = (quadratic.unwrap(), 1_f64.sin_cos());
        let f = Function::trace(n, |x| {
            quadratic.of(x) + sum(x.iter().map(|&x| sin - (x + 1.0).sin() + cos * x + x * x / 2.0))
        });
        Self { f, mu, lipschitz: high + 2.0, start: 3.0 * random_vector(&mut random, n) }
    }

    /// Twelve of them, in 2 to 7 variables.
    pub fn samples() -> impl Iterator<Item = Self> {
        (0..12).map(|seed| Self::random(seed, 2 + seed as usize % 6))
    }
}

/// Every method that is meant to converge from afar without knowing a constant of f.
pub fn global_methods() -> Vec<Box<dyn Method<Input = Function>>> {
    vec![
        Box::new(Descent::new(Steepest, Armijo::default())),
        Box::new(Descent::new(Steepest, WolfePowell::default())),
        Box::new(Descent::new(Steepest, ExactStep)),
        Box::new(Accelerated::convex(1.0).backtracking().adaptive_restart()),
        Box::new(GlobalizedNewton::default()),
        Box::new(GlobalizedNewton::default().printed()),
        Box::new(GlobalizedNewton::default().modified_hessian()),
        Box::new(GlobalizedInexactNewton::default()),
        Box::new(Bfgs::default()),
        Box::new(Broyden::dfp()),
        Box::new(Lbfgs::default()),
        Box::new(ConjugateGradient::fletcher_reeves()),
        Box::new(ConjugateGradient::polak_ribiere()),
    ]
}
