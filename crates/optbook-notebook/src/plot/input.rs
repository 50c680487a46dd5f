//! What a figure accepts as numbers, points, intervals and runs.

use std::ops::{Range, RangeInclusive};

use optbook::run::Run;
use optbook::{AsVector, Vector};

/// An `f64` or an integer.
#[diagnostic::on_unimplemented(message = "`{Self}` is not a number")]
pub trait Number: Copy {
    /// The number as an `f64`.
    fn real(self) -> f64;
}

impl Number for f64 {
    fn real(self) -> f64 {
        self
    }
}

macro_rules! integers {
    ($($integer:ty),*) => {$(
        impl Number for $integer {
            fn real(self) -> f64 {
                self as f64
            }
        }
    )*};
}
integers!(i32, i64, u32, u64, usize);

impl<T: Number> Number for &T {
    fn real(self) -> f64 {
        (*self).real()
    }
}

/// A list of numbers: an array, a `Vec`, a [`Vector`], a range such as `0..5`, or any iterator.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a list of numbers",
    note = "write [1.0, 2.0], 0..5 or run.values()"
)]
pub trait Numbers {
    /// The numbers, in order.
    fn into_numbers(self) -> Vec<f64>;
}

impl<I: IntoIterator<Item: Number>> Numbers for I {
    fn into_numbers(self) -> Vec<f64> {
        let mut numbers = Vec::new();
        // One more than the limit, so that an endless iterator ends and is refused.
        for number in self.into_iter().take(MOST_POINTS + 1) {
            numbers.push(number.real());
        }
        numbers
    }
}

/// A list of points, such as `[[0.0, 1.0], [2.0, 3.0]]` or `run.iterates()`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a list of points",
    note = "write [[0.0, 1.0], [2.0, 3.0]] or run.iterates()"
)]
pub trait Points {
    /// The points, in order.
    fn into_points(self) -> Vec<Vector>;
}

impl<I: IntoIterator<Item: AsVector>> Points for I {
    fn into_points(self) -> Vec<Vector> {
        let mut points = Vec::new();
        for point in self.into_iter().take(MOST_POINTS + 1) {
            points.push(point.into_vector());
        }
        points
    }
}

/// The longest list that a figure takes.
pub(super) const MOST_POINTS: usize = 2_000_000;

/// An interval of the real line: `-1.5..2.0`, `0..10` or `[-1.5, 2.0]`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an interval",
    note = "write an interval as -1.5..2.0"
)]
pub trait Interval {
    /// The lower and the upper end.
    fn ends(self) -> [f64; 2];
}

impl<T: Number> Interval for Range<T> {
    fn ends(self) -> [f64; 2] {
        [self.start.real(), self.end.real()]
    }
}

impl<T: Number> Interval for RangeInclusive<T> {
    fn ends(self) -> [f64; 2] {
        [self.start().real(), self.end().real()]
    }
}

impl<T: Number> Interval for [T; 2] {
    fn ends(self) -> [f64; 2] {
        [self[0].real(), self[1].real()]
    }
}

/// One run or several: `&run`, `[&a, &b]` or `&runs`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a run or a list of runs",
    note = "write &run or [&a, &b]; a call of `minimize` needs a `?` after it"
)]
pub trait Runs {
    /// The runs, in order.
    fn to_runs(&self) -> Vec<Run>;
}

impl Runs for Run {
    fn to_runs(&self) -> Vec<Run> {
        vec![self.clone()]
    }
}

impl<T: Runs> Runs for [T] {
    fn to_runs(&self) -> Vec<Run> {
        let mut runs = Vec::new();
        for item in self {
            runs.append(&mut item.to_runs());
        }
        runs
    }
}

impl<T: Runs, const N: usize> Runs for [T; N] {
    fn to_runs(&self) -> Vec<Run> {
        self.as_slice().to_runs()
    }
}

impl<T: Runs> Runs for Vec<T> {
    fn to_runs(&self) -> Vec<Run> {
        self.as_slice().to_runs()
    }
}

impl<T: Runs + ?Sized> Runs for &T {
    fn to_runs(&self) -> Vec<Run> {
        (**self).to_runs()
    }
}
