//! The current point of a method, with what is known there.

use std::mem::swap;

use crate::model::Function;
use crate::numerics::{all_finite, format, norm};
use crate::run::{Counted, Iterate, Status, Stop};
use crate::{Error, Matrix, Result, Vector};

/// Where a method stands: what a [`DirectionRule`](super::DirectionRule) may ask.
#[derive(Clone, Debug)]
pub struct Position {
    pub(super) f: Counted,
    pub(super) k: usize,
    pub(super) x: Vector,
    pub(super) value: f64,
    pub(super) gradient: Vector,
    pub(super) gradient_norm: f64,
    /// The point before this one. A line search writes its trial points over it.
    pub(super) other: Spare,
    pub(super) last_direction: Vector,
    /// The step size that led here. Without one, `other` and `last_direction` mean nothing.
    pub(super) last_step: Option<f64>,
}

/// Room for a point and its gradient, so that a step allocates nothing.
#[derive(Clone, Debug)]
pub(super) struct Spare {
    pub x: Vector,
    pub gradient: Vector,
}

/// The iterate before the current one, and the step from it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Previous {
    /// xᵏ⁻¹.
    pub x: Vector,
    /// ∇f(xᵏ⁻¹).
    pub gradient: Vector,
    /// dᵏ⁻¹.
    pub direction: Vector,
    /// tₖ₋₁.
    pub step_size: f64,
}

impl Position {
    /// Iterate 0 at `x`, for trying a direction rule by itself.
    pub fn new(f: &Function, x: impl crate::AsVector) -> Result<Self> {
        Self::start(f, "the point", &x.as_vector())
    }

    pub(super) fn start(f: &Function, what: &str, x: &Vector) -> Result<Self> {
        f.check_point(what, x)?;
        let f = Counted::new(f);
        let x = x.as_standard_layout().into_owned();
        let (value, gradient) = (f.value(&x), f.gradient(&x));
        if !all_finite(&gradient) {
            let (gradient, x) = (format::point(gradient), format::point(x));
            return Err(Error::Undefined(format!(
                "the gradient is {gradient} at {what} {x}: choose a point where f is differentiable"
            )));
        }
        let zeros = || Vector::zeros(x.len());
        let (other, last_direction) = (Spare { x: zeros(), gradient: zeros() }, zeros());
        let gradient_norm = norm(&gradient);
        let last_step = None;
        Ok(Self { f, k: 0, x, value, gradient, gradient_norm, other, last_direction, last_step })
    }

    /// The index k of the iterate, from 0.
    pub fn k(&self) -> usize {
        self.k
    }

    /// The point xᵏ.
    pub fn x(&self) -> Vector {
        self.x.clone()
    }

    /// f(xᵏ).
    pub fn value(&self) -> f64 {
        self.value
    }

    /// ∇f(xᵏ).
    pub fn gradient(&self) -> Vector {
        self.gradient.clone()
    }

    /// ∇²f(xᵏ). Each call evaluates it anew.
    pub fn hessian(&self) -> Matrix {
        self.f.hessian(&self.x)
    }

    /// ∇²f(xᵏ)v, without forming the Hessian.
    pub fn hessian_product(&self, v: &Vector) -> Vector {
        self.f.hessian_product(&self.x, v)
    }

    /// The iterate before this one, unless k = 0.
    pub fn previous(&self) -> Option<Previous> {
        self.last_step.map(|step_size| Previous {
            x: self.other.x.clone(),
            gradient: self.other.gradient.clone(),
            direction: self.last_direction.clone(),
            step_size,
        })
    }

    pub(super) fn iterate(&self) -> Iterate<'_> {
        Iterate::new(&self.x, self.value, self.gradient_norm)
    }

    /// Moves to the point in `other`, where f is `value`, and keeps the old point there.
    pub(super) fn accept_other(&mut self, value: f64) {
        swap(&mut self.x, &mut self.other.x);
        swap(&mut self.gradient, &mut self.other.gradient);
        self.value = value;
        self.gradient_norm = norm(&self.gradient);
        self.k += 1;
    }

    /// Moves to `x`, whatever f is there.
    pub(super) fn move_to(&mut self, x: Vector) {
        let value = self.f.value(&x);
        self.f.gradient_into(&x, &mut self.other.gradient);
        self.other.x = x;
        self.accept_other(value);
    }

    /// Stops a method that has come to a point without a gradient.
    pub(super) fn require_gradient(&self) -> Result<(), Stop> {
        if self.gradient_norm.is_finite() {
            return Ok(());
        }
        let (gradient, x) = (format::point(&self.gradient), format::point(&self.x));
        Err(Status::Stalled
            .because(format!("the gradient at {x} is {gradient}, which gives no direction")))
    }
}
