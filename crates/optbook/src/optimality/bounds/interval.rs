//! Interval arithmetic.

use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::model::{Binary, Unary};

/// The numbers from `lo` to `hi`.
///
/// Each operation widens its result by its rounding error. A result that underflows keeps its
/// sign instead, so that e⁻¹⁰⁰⁰ is never taken for zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub lo: f64,
    pub hi: f64,
}

impl Interval {
    pub const ZERO: Self = Self::exactly(0.0);
    pub const ONE: Self = Self::exactly(1.0);
    pub const ALL: Self = Self { lo: f64::NEG_INFINITY, hi: f64::INFINITY };

    pub const fn exactly(value: f64) -> Self {
        Self { lo: value, hi: value }
    }

    pub fn within(middle: f64, radius: f64) -> Self {
        Self { lo: middle - radius, hi: middle + radius }
    }

    /// The least interval that holds two rounded results.
    pub fn rounded(a: f64, b: f64) -> Self {
        if a.is_nan() || b.is_nan() {
            return Self::ALL;
        }
        let (lo, hi) = (a.min(b).min(f64::MAX), a.max(b).max(f64::MIN));
        Self { lo: lo - f64::EPSILON * lo.abs(), hi: hi + f64::EPSILON * hi.abs() }
    }

    pub fn middle(self) -> f64 {
        0.5 * self.lo + 0.5 * self.hi
    }

    pub fn radius(self) -> f64 {
        0.5 * self.hi - 0.5 * self.lo
    }

    pub fn is_finite(self) -> bool {
        self.lo.is_finite() && self.hi.is_finite()
    }

    pub fn holds_zero(self) -> bool {
        self.lo <= 0.0 && self.hi >= 0.0
    }

    /// The middle, or 0 if the sign is in doubt.
    pub fn significant(self) -> f64 {
        if self.holds_zero() { 0.0 } else { self.middle() }
    }

    /// How far the true value can lie from [`significant`](Self::significant).
    pub fn noise(self) -> f64 {
        if self.holds_zero() { self.hi.max(-self.lo) } else { self.radius() }
    }

    fn monotone(self, f: impl Fn(f64) -> f64) -> Self {
        Self::rounded(f(self.lo), f(self.hi))
    }

    fn nonnegative_part(self) -> Self {
        if self.hi < 0.0 { Self::exactly(f64::NAN) } else { Self { lo: self.lo.max(0.0), ..self } }
    }

    pub fn abs(self) -> Self {
        Self { lo: self.lo.max(-self.hi).max(0.0), hi: self.hi.max(-self.lo) }
    }

    pub fn recip(self) -> Self {
        if self.lo >= 0.0 {
            self.monotone(|a| 1.0 / a.abs())
        } else if self.hi <= 0.0 {
            -(-self).recip()
        } else {
            Self::ALL
        }
    }

    /// The power, over the part of the interval where it is defined.
    pub fn powf(self, p: f64) -> Self {
        let power = |a: f64| if a == 0.0 { 0.0 } else { keep_sign(a.powf(p)) };
        match p {
            0.0 => Self::ONE,
            _ if p < 0.0 => self.powf(-p).recip(),
            _ if p % 2.0 == 0.0 => self.abs().monotone(power),
            _ if p.fract() == 0.0 => self.monotone(power),
            _ => self.nonnegative_part().monotone(power),
        }
    }

    /// The range of a sine or cosine `wave` that has a crest at `crest`.
    fn wave(self, wave: fn(f64) -> f64, crest: f64) -> Self {
        let meets = |at: f64| ((self.lo - at) / TAU).ceil() <= ((self.hi - at) / TAU).floor();
        let ends = self.monotone(wave);
        Self {
            lo: if meets(crest + PI) { -1.0 } else { ends.lo.max(-1.0) },
            hi: if meets(crest) { 1.0 } else { ends.hi.min(1.0) },
        }
    }

    pub fn unary(self, op: Unary) -> Self {
        match op {
            Unary::Neg => -self,
            Unary::Abs => self.abs(),
            Unary::Sqrt | Unary::Log => self.nonnegative_part().monotone(|a| op.apply(a)),
            Unary::Exp => {
                self.monotone(|a| if a.is_finite() { keep_sign(a.exp()) } else { a.exp() })
            }
            Unary::Cbrt | Unary::Atan | Unary::Tanh => self.monotone(|a| op.apply(a)),
            Unary::Sin => self.wave(f64::sin, FRAC_PI_2),
            Unary::Cos => self.wave(f64::cos, 0.0),
            Unary::Tan if self.unary(Unary::Cos).holds_zero() => Self::ALL,
            Unary::Tan => self.monotone(f64::tan),
        }
    }

    pub fn binary(self, op: Binary, b: Self) -> Self {
        match op {
            Binary::Add => self + b,
            Binary::Sub => self - b,
            Binary::Mul => self * b,
            Binary::Div => self / b,
            Binary::Pow if b.lo == b.hi => self.powf(b.lo),
            Binary::Pow if self.lo < 0.0 => Self::ALL,
            Binary::Pow => (b * self.unary(Unary::Log)).unary(Unary::Exp),
            Binary::Min => Self { lo: self.lo.min(b.lo), hi: self.hi.min(b.hi) },
            Binary::Max => Self { lo: self.lo.max(b.lo), hi: self.hi.max(b.hi) },
        }
    }
}

/// A result that is known not to be zero, kept away from it.
fn keep_sign(value: f64) -> f64 {
    if value.abs() < f64::MIN_POSITIVE { f64::MIN_POSITIVE.copysign(value) } else { value }
}

impl Neg for Interval {
    type Output = Self;
    fn neg(self) -> Self {
        Self { lo: -self.hi, hi: -self.lo }
    }
}

impl Add for Interval {
    type Output = Self;
    fn add(self, b: Self) -> Self {
        match (self, b) {
            (Self::ZERO, other) | (other, Self::ZERO) => other,
            _ => Self::rounded(self.lo + b.lo, self.hi + b.hi),
        }
    }
}

impl Sub for Interval {
    type Output = Self;
    fn sub(self, b: Self) -> Self {
        self + -b
    }
}

impl Mul for Interval {
    type Output = Self;
    fn mul(self, b: Self) -> Self {
        if let (Self::ONE, other) | (other, Self::ONE) = (self, b) {
            return other;
        }
        let times = |a: f64, b: f64| if a == 0.0 || b == 0.0 { 0.0 } else { keep_sign(a * b) };
        let (p, q) = (times(self.lo, b.lo), times(self.lo, b.hi));
        let (r, s) = (times(self.hi, b.lo), times(self.hi, b.hi));
        Self::rounded(p.min(q).min(r).min(s), p.max(q).max(r).max(s))
    }
}

impl Mul<f64> for Interval {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        self * Self::exactly(factor)
    }
}

impl Div for Interval {
    type Output = Self;
    fn div(self, b: Self) -> Self {
        self.mul(b.recip())
    }
}
