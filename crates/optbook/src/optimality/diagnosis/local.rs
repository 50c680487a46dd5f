//! A problem's functions at one point, each number with a bound on its rounding error.

use super::stationarity::Stationarity;
use crate::model::{Derivatives, Function, Problem};
use crate::numerics::{Svd, all_finite, norm, norm_inf, stack_rows};
use crate::optimality::Cone;
use crate::optimality::bounds::{Enclosure, Interval, around, neighbourhood};
use crate::optimality::linear::{ANGLE, largest_entry, unit};
use crate::{Matrix, Vector};

/// One function's value and gradient.
#[derive(Clone)]
pub struct Jet<'a> {
    pub function: &'a Function,
    /// The position among all constraints, inequalities first.
    pub index: usize,
    pub value: Interval,
    /// An entry that may be rounding noise is 0.
    pub gradient: Vector,
    pub noise: Vector,
    /// A closure is assumed to be smooth.
    pub smooth: bool,
}

impl<'a> Jet<'a> {
    pub fn new(function: &'a Function, index: usize, x: &Vector) -> Self {
        let (value, gradient, smooth) = match function.formula() {
            Some(formula) => {
                let enclosure = Enclosure::new(formula, &around(x));
                (enclosure.value(), enclosure.gradient(), enclosure.is_smooth())
            }
            None => {
                let (value, gradient) = estimate(function, x);
                (value, gradient, true)
            }
        };
        Self {
            function,
            index,
            value: if function.value(x).is_finite() { value } else { Interval::exactly(f64::NAN) },
            smooth: smooth && gradient.iter().all(|entry| entry.is_finite()),
            noise: gradient.iter().map(|entry| entry.noise()).collect(),
            gradient: gradient.iter().map(|entry| entry.significant()).collect(),
        }
    }

    pub fn normal(&self) -> Vector {
        unit(&self.gradient)
    }

    /// The Hessian over a box, and a bound on each entry's error.
    pub fn hessian(&self, x: &Vector, region: &[Interval]) -> Option<(Matrix, Matrix)> {
        let (hessian, noise) = match self.function.formula() {
            Some(formula) => {
                let bounds = Enclosure::new(formula, region).hessian();
                (bounds.mapv(Interval::significant), bounds.mapv(Interval::noise))
            }
            None => {
                let hessian = self.function.hessian(x);
                let noise = 1e-5 * (largest_entry(&hessian) + self.value.abs().hi) + 1e-7;
                (hessian, Matrix::from_elem((x.len(), x.len()), noise))
            }
        };
        all_finite(hessian.iter().chain(&noise)).then_some((hessian, noise))
    }
}

/// A closure's value and gradient. Their errors can only be guessed, from the sizes involved.
fn estimate(function: &Function, x: &Vector) -> (Interval, Vec<Interval>) {
    let (value, gradient, reach) = (function.value(x), function.gradient(x), norm_inf(x).max(1.0));
    let size = value.abs() / reach + norm(&gradient) + largest_entry(&function.hessian(x)) * reach;
    let accuracy = if function.derivatives() == Derivatives::HandWritten { 1e-13 } else { 1e-9 };
    let gradient = gradient.iter().map(|&entry| Interval::within(entry, accuracy * size));
    (Interval::within(value, 1e-14 * size * reach), gradient.collect())
}

/// The first-order picture at a point.
pub struct Local<'a> {
    pub problem: &'a Problem,
    pub x: Vector,
    pub f: Jet<'a>,
    /// The active inequalities, then all equalities.
    pub binding: Vec<Jet<'a>>,
    /// How many inequalities are active.
    pub active: usize,
    /// The indices of the constraints that are violated.
    pub violated: Vec<usize>,
    /// The inactive inequalities that are undefined at some points close by.
    pub at_edge: Vec<&'a Function>,
    /// Whether every function has a value.
    pub defined: bool,
    /// The KKT equations, at a feasible point where all functions that matter are smooth.
    pub stationarity: Option<Stationarity>,
}

impl<'a> Local<'a> {
    pub fn at(problem: &'a Problem, x: &Vector) -> Self {
        let f = Jet::new(problem.objective(), 0, x);
        let m = problem.inequalities().len();
        let (mut binding, mut violated, mut at_edge) = (Vec::new(), Vec::new(), Vec::new());
        let (mut defined, nearby) = (!f.value.lo.is_nan(), neighbourhood(x, 1e-14));
        for (index, function) in problem.constraints().enumerate() {
            let jet = Jet::new(function, index, x);
            defined &= !jet.value.lo.is_nan();
            if jet.value.holds_zero() {
                binding.push(jet);
            } else if jet.value.lo > 0.0 || (index >= m && jet.value.hi < 0.0) {
                violated.push(index);
            } else if let Some(formula) = function.formula().filter(|_| !jet.smooth)
                && !Enclosure::new(formula, &nearby).is_continuous()
            {
                at_edge.push(function);
            }
        }
        let active = binding.iter().filter(|jet| jet.index < m).count();
        let smooth = f.smooth && binding.iter().all(|jet| jet.smooth) && at_edge.is_empty();
        let stationarity = (defined && violated.is_empty() && smooth)
            .then(|| Stationarity::solve(&f, &binding, active))
            .flatten();
        Self { problem, x: x.clone(), f, binding, active, violated, at_edge, defined, stationarity }
    }

    pub fn is_feasible(&self) -> bool {
        self.defined && self.violated.is_empty()
    }

    pub fn is_kkt(&self) -> bool {
        self.stationarity.as_ref().is_some_and(|found| found.solved)
    }

    /// Whether the point could be a minimum for all that first derivatives show.
    pub fn is_candidate(&self) -> bool {
        let degenerate = || !self.is_polyhedral() && rank(&self.binding) < self.binding.len();
        self.is_feasible() && (self.is_kkt() || self.stationarity.is_none() || degenerate())
    }

    pub fn inequalities(&self) -> &[Jet<'a>] {
        &self.binding[..self.active]
    }

    pub fn equalities(&self) -> &[Jet<'a>] {
        &self.binding[self.active..]
    }

    pub fn is_polyhedral(&self) -> bool {
        self.binding.iter().all(|jet| jet.function.is_affine())
    }

    pub fn name(&self, index: usize) -> String {
        match index.checked_sub(self.problem.inequalities().len()) {
            None => format!("g{}", index + 1),
            Some(j) => format!("h{}", j + 1),
        }
    }

    /// Numbers for the binding constraints as a vector (λ, μ), with 0 for the others.
    pub fn spread(&self, values: &Vector) -> Vector {
        let mut all = Vector::zeros(self.problem.constraints().count());
        self.binding.iter().zip(values).for_each(|(jet, &value)| all[jet.index] = value + 0.0);
        all
    }

    /// The linearized cone, cut down to keep the active inequalities that are `held` tight.
    pub fn cone(&self, held: impl Fn(usize) -> bool) -> Cone {
        let normals = |tight: bool| {
            let chosen =
                (0..self.binding.len()).filter(|&k| tight == (k >= self.active || held(k)));
            Vec::from_iter(chosen.map(|k| self.binding[k].normal()))
        };
        Cone::new(self.x.len(), &normals(false), &normals(true))
    }

    /// Whether the gradients are so nearly dependent that their rank, and so the shape of every
    /// cone, could be an effect of rounding. Curves that touch are located to only half the digits.
    pub fn is_delicate(&self) -> bool {
        let with_gradient = self.binding.iter().filter(|jet| norm(&jet.gradient) > 0.0);
        let noise =
            with_gradient.map(|jet| norm(&jet.noise) / norm(&jet.gradient)).fold(0.0, f64::max);
        let clear = if self.is_polyhedral() { 1e-9_f64 } else { 1e-6 }.max(10.0 * noise);
        let cancellation = self.stationarity.as_ref().map_or(0.0, |found| norm_inf(&found.weights));
        singular_values(&self.binding).iter().any(|value| (1e-13..clear).contains(value))
            || cancellation * clear > norm(&self.f.gradient)
    }
}

/// The singular values of the matrix of unit gradients.
fn singular_values(jets: &[Jet]) -> Vector {
    let Some(first) = jets.first() else { return Vector::zeros(0) };
    let normals = stack_rows(first.gradient.len(), jets.iter().map(Jet::normal));
    Svd::new(&normals).map(|svd| svd.values).unwrap_or_default()
}

/// How many of the gradients are independent.
pub fn rank(jets: &[Jet]) -> usize {
    singular_values(jets).iter().filter(|&&value| value > ANGLE).count()
}
