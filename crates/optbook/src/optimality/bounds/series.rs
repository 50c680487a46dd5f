//! A formula along a ray, as a power series. It is one-sided, so it exists at kinks too.

use super::{Interval, around};
use crate::Vector;
use crate::model::{Binary, Formula, Node, Unary};

/// The known coefficients of c₀ + c₁t + c₂t² + …, for small t ≥ 0.
#[derive(Clone, Debug)]
pub struct Series(Vec<Interval>);

impl Series {
    /// How many coefficients are computed.
    pub const TERMS: usize = 13;

    /// The series of f(x + tˢd) with s = `stretch`. An even s resolves square roots at 0, and a
    /// multiple of 3 cube roots. `None` if there is no such series, or f is undefined on the ray.
    pub fn along(formula: &Formula, x: &Vector, d: &[Interval], stretch: usize) -> Option<Self> {
        let (x, constants) = (around(x), formula.constants());
        let mut all: Vec<Self> = Vec::with_capacity(constants.len());
        for (node, constant) in formula.nodes().iter().zip(&constants) {
            let series = match (*node, *constant) {
                (Node::Constant(c), _) | (_, Some(c)) => Self::constant(Interval::rounded(c, c)),
                (Node::Variable(i), _) => {
                    let mut series = Self::constant(x[i]);
                    series.0[stretch] = d[i];
                    series
                }
                (Node::Unary(op, a), _) => all[a].unary(op)?,
                (Node::Binary(op, a, b), _) => match constants[b] {
                    Some(p) if op == Binary::Pow => all[a].power(p)?,
                    _ => all[a].binary(op, &all[b])?,
                },
            };
            let usable = !series.0.is_empty() && series.0.iter().all(|c| c.is_finite());
            all.push(usable.then_some(series)?);
        }
        all.pop()
    }

    /// How many coefficients are known.
    pub fn known(&self) -> usize {
        self.0.len()
    }

    /// The order and value of the first coefficient from c_`from` on that is not rounding noise.
    pub fn leading(&self, from: usize) -> Option<(usize, f64)> {
        let order = (from..self.known()).find(|&k| !self.0[k].holds_zero())?;
        Some((order, self.0[order].middle()))
    }

    /// The sum of these series, each times its weight.
    pub fn combination(terms: impl IntoIterator<Item = (Interval, Self)>) -> Self {
        terms.into_iter().fold(Self::constant(Interval::ZERO), |sum, (weight, series)| {
            sum.plus(&Self::constant(weight).times(&series))
        })
    }

    fn constant(value: Interval) -> Self {
        Self((0..Self::TERMS).map(|k| if k == 0 { value } else { Interval::ZERO }).collect())
    }

    fn scaled(&self, factor: f64) -> Self {
        Self(self.0.iter().map(|&c| c * factor).collect())
    }

    fn plus(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(&a, &b)| a + b).collect())
    }

    fn times(&self, other: &Self) -> Self {
        let term = |k: usize| (0..=k).fold(Interval::ZERO, |c, i| c + self.0[i] * other.0[k - i]);
        Self((0..self.known().min(other.known())).map(term).collect())
    }

    fn is_negative(&self) -> bool {
        self.leading(0).is_some_and(|(_, c)| c < 0.0)
    }

    /// φ of this series, where `taylor(k)` is φ's k-th Taylor coefficient at c₀.
    fn compose(&self, taylor: impl Fn(usize) -> Interval) -> Self {
        let mut step = self.clone();
        step.0[0] = Interval::ZERO;
        (0..self.known()).rev().fold(Self::constant(Interval::ZERO), |sum, k| {
            sum.times(&step).plus(&Self::constant(taylor(k)))
        })
    }

    /// The series that starts at `start` and has the derivative `slope` · self′.
    fn integrate(&self, start: Interval, slope: &Self) -> Self {
        let derivative = Self((1..self.known()).map(|k| self.0[k] * k as f64).collect());
        let terms = derivative.times(slope).0.into_iter().zip(1..);
        Self([start].into_iter().chain(terms.map(|(c, k)| c * (1.0 / f64::from(k)))).collect())
    }

    fn power(&self, p: f64) -> Option<Self> {
        if p.fract() == 0.0 && (0.0..=64.0).contains(&p) {
            return Some((0..p as u32).fold(Self::constant(Interval::ONE), |y, _| y.times(self)));
        }
        let Some((order, c)) = self.leading(0) else {
            let known = ((self.known() as f64 * p).ceil() as usize).min(Self::TERMS);
            // An argument that only seems to vanish may yet be negative, unless it is exactly 0.
            let vanishes = self.0.iter().all(|&c| c == Interval::ZERO);
            return (p > 0.0 && vanishes).then(|| Self(vec![Interval::ZERO; known]));
        };
        // (tᵏ u)ᵖ = tᵏᵖ uᵖ, where u does not vanish at 0.
        let shift = order as f64 * p;
        if shift < 0.0 || (shift - shift.round()).abs() > 1e-12 || (c < 0.0 && p.fract() != 0.0) {
            return None;
        }
        let unit = Self(self.0[order..].to_vec());
        let binomial = |k: usize| (0..k).map(|i| (p - i as f64) / (i + 1) as f64).product::<f64>();
        let slack = Interval::within(1.0, 32.0 * f64::EPSILON);
        let power = unit.compose(|k| unit.0[0].powf(p - k as f64) * binomial(k) * slack);
        let zeros = std::iter::repeat_n(Interval::ZERO, shift.round() as usize);
        Some(Self(zeros.chain(power.0).take(Self::TERMS).collect()))
    }

    fn unary(&self, op: Unary) -> Option<Self> {
        let (start, one) = (self.0[0].unary(op), Self::constant(Interval::ONE));
        let over_factorial = |c: Interval, k: usize| (1..=k).fold(c, |c, i| c * (1.0 / i as f64));
        Some(match op {
            Unary::Neg => self.scaled(-1.0),
            Unary::Abs => self.scaled(if self.is_negative() { -1.0 } else { 1.0 }),
            Unary::Sqrt => self.power(0.5)?,
            Unary::Cbrt if self.is_negative() => self.scaled(-1.0).power(1.0 / 3.0)?.scaled(-1.0),
            Unary::Cbrt => self.power(1.0 / 3.0)?,
            Unary::Exp => self.compose(|k| over_factorial(start, k)),
            Unary::Log => self.integrate(start, &self.power(-1.0)?),
            Unary::Atan => self.integrate(start, &one.plus(&self.times(self)).power(-1.0)?),
            Unary::Sin | Unary::Cos => {
                let (sin, cos) = (self.0[0].unary(Unary::Sin), self.0[0].unary(Unary::Cos));
                let phase = usize::from(op == Unary::Cos);
                self.compose(|k| over_factorial([sin, cos, -sin, -cos][(k + phase) % 4], k))
            }
            Unary::Tan => self.unary(Unary::Sin)?.binary(Binary::Div, &self.unary(Unary::Cos)?)?,
            Unary::Tanh => {
                let growth = self.scaled(2.0).unary(Unary::Exp)?;
                one.plus(&one.plus(&growth).power(-1.0)?.scaled(-2.0))
            }
        })
    }

    fn binary(&self, op: Binary, b: &Self) -> Option<Self> {
        Some(match op {
            Binary::Add => self.plus(b),
            Binary::Sub => self.plus(&b.scaled(-1.0)),
            Binary::Mul => self.times(b),
            Binary::Div => self.times(&b.power(-1.0)?),
            Binary::Pow => self.unary(Unary::Log)?.times(b).unary(Unary::Exp)?,
            Binary::Min | Binary::Max => {
                let difference = self.plus(&b.scaled(-1.0));
                let chosen = if difference.is_negative() == (op == Binary::Min) { self } else { b };
                Self(chosen.0[..difference.known()].to_vec())
            }
        })
    }
}
