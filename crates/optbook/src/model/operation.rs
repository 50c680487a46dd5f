//! The elementary operations of a formula, and their derivatives.

/// A function of one argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unary {
    /// −a.
    Neg,
    /// √a.
    Sqrt,
    /// The real cube root, also of a negative number.
    Cbrt,
    /// eᵃ.
    Exp,
    /// The natural logarithm.
    Log,
    /// The sine.
    Sin,
    /// The cosine.
    Cos,
    /// The tangent.
    Tan,
    /// The inverse tangent.
    Atan,
    /// The hyperbolic tangent.
    Tanh,
    /// |a|. At its kink the derivative is taken to be 0.
    Abs,
}

/// A function of two arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Binary {
    /// a + b.
    Add,
    /// a − b.
    Sub,
    /// a · b.
    Mul,
    /// a / b.
    Div,
    /// aᵇ. A negative base needs a whole exponent.
    Pow,
    /// The smaller of a and b. At a tie the derivative is that of a.
    Min,
    /// The larger of a and b. At a tie the derivative is that of a.
    Max,
}

impl Unary {
    /// The value at `a`.
    #[inline]
    pub fn apply(self, a: f64) -> f64 {
        match self {
            Self::Neg => -a,
            Self::Sqrt => a.sqrt(),
            Self::Cbrt => a.cbrt(),
            Self::Exp => a.exp(),
            Self::Log => a.ln(),
            Self::Sin => a.sin(),
            Self::Cos => a.cos(),
            Self::Tan => a.tan(),
            Self::Atan => a.atan(),
            Self::Tanh => a.tanh(),
            Self::Abs => a.abs(),
        }
    }

    /// The first derivative at `a`, where the value is `y`.
    #[inline]
    pub(crate) fn slope(self, a: f64, y: f64) -> f64 {
        match self {
            Self::Neg => -1.0,
            Self::Sqrt => 0.5 / y.abs(),
            Self::Cbrt => 1.0 / (3.0 * y * y),
            Self::Exp => y,
            Self::Log if a < 0.0 => f64::NAN,
            Self::Log => 1.0 / a.abs(),
            Self::Sin => a.cos(),
            Self::Cos => -a.sin(),
            Self::Tan => 1.0 + y * y,
            Self::Atan => 1.0 / (1.0 + a * a),
            // 1 − y² would cancel to 0 for large a.
            Self::Tanh => a.cosh().powi(-2),
            Self::Abs if a == 0.0 => 0.0,
            Self::Abs => a.signum(),
        }
    }

    /// The second derivative at `a`, where the value is `y` and the first derivative `slope`.
    pub(crate) fn curvature(self, a: f64, y: f64, slope: f64) -> f64 {
        match self {
            Self::Neg | Self::Abs => 0.0,
            Self::Sqrt => -0.5 * slope / a,
            Self::Cbrt => -2.0 * slope / (3.0 * a),
            Self::Exp => y,
            Self::Log => -slope * slope,
            Self::Sin | Self::Cos => -y,
            Self::Tan => 2.0 * y * slope,
            Self::Atan => -2.0 * a * slope * slope,
            Self::Tanh => -2.0 * y * slope,
        }
    }

    /// The name in problem text.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Neg => "-",
            Self::Sqrt => "sqrt",
            Self::Cbrt => "cbrt",
            Self::Exp => "exp",
            Self::Log => "log",
            Self::Sin => "sin",
            Self::Cos => "cos",
            Self::Tan => "tan",
            Self::Atan => "atan",
            Self::Tanh => "tanh",
            Self::Abs => "abs",
        }
    }
}

impl Binary {
    /// The value at `a` and `b`.
    #[inline]
    pub fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a * b,
            Self::Div => a / b,
            Self::Pow => power(a, b),
            // Unlike f64::min and f64::max, these pass a NaN on.
            Self::Min | Self::Max if a.is_nan() || b.is_nan() => f64::NAN,
            Self::Min => a.min(b),
            Self::Max => a.max(b),
        }
    }

    /// The partial derivatives by a and by b, where the value is `y`.
    #[inline]
    pub(crate) fn slopes(self, a: f64, b: f64, y: f64) -> [f64; 2] {
        match self {
            Self::Add => [1.0, 1.0],
            Self::Sub => [1.0, -1.0],
            Self::Mul => [b, a],
            Self::Div => [1.0 / b, -y / b],
            Self::Pow => [power_slope(a, b), times_log(y, a)],
            Self::Min | Self::Max if y.is_nan() => [f64::NAN; 2],
            Self::Min | Self::Max if y == a => [1.0, 0.0],
            Self::Min | Self::Max => [0.0, 1.0],
        }
    }

    /// The second partial derivatives by (a, a), (a, b) and (b, b), where the value is `y`.
    pub(crate) fn curvatures(self, a: f64, b: f64, y: f64) -> [f64; 3] {
        match self {
            Self::Add | Self::Sub | Self::Min | Self::Max => [0.0; 3],
            Self::Mul => [0.0, 1.0, 0.0],
            Self::Div => [0.0, -1.0 / (b * b), 2.0 * y / (b * b)],
            Self::Pow => {
                let lower = power(a, b - 1.0);
                let mixed = lower + b * times_log(lower, a);
                [power_curvature(a, b), mixed, times_log(times_log(y, a), a)]
            }
        }
    }
}

/// aᵇ, by multiplication for the small whole exponents that are most common.
#[inline]
pub(crate) fn power(a: f64, b: f64) -> f64 {
    match b {
        1.0 => a,
        2.0 => a * a,
        3.0 => a * a * a,
        4.0 => (a * a) * (a * a),
        _ => a.powf(b),
    }
}

/// The derivative of aᵇ by a. For b = 0 it is 0 even at a = 0.
#[inline]
pub(crate) fn power_slope(a: f64, b: f64) -> f64 {
    if b == 0.0 { 0.0 } else { b * power(a, b - 1.0) }
}

/// The second derivative of aᵇ by a.
pub(crate) fn power_curvature(a: f64, b: f64) -> f64 {
    if b == 0.0 { 0.0 } else { b * power_slope(a, b - 1.0) }
}

/// y · log a for a power y of a, with its limit 0 where that power vanishes.
fn times_log(y: f64, a: f64) -> f64 {
    if y == 0.0 { 0.0 } else { y * a.ln() }
}
