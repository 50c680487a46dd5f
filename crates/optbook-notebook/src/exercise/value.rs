//! The values that a check records, compares and prints.

use std::fmt;

use optbook::model::{Function, Problem};
use optbook::numerics::format::significant;
use optbook::run::Status;
use optbook::{Matrix, Vector};

/// Feedback prints this many entries of a vector, or rows of a matrix.
const SHOWN_ENTRIES: usize = 8;

/// Significant digits in feedback, unless two sides need more to be told apart.
pub(super) const DIGITS: usize = 6;

/// A value in the one form that checks work with.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Quantity {
    /// A real number or an integer.
    Number(f64),
    /// A vector.
    Vector(Vector),
    /// A matrix.
    Matrix(Matrix),
    /// Words, a formula or a truth value.
    Text(String),
}

/// What a check accepts as a value: numbers, vectors, arrays, slices and matrices; and, as text,
/// strings, `bool`, [`Status`], [`Function`] and [`Problem`].
pub trait Value {
    /// The value as a [`Quantity`].
    fn quantity(&self) -> Quantity;
}

macro_rules! values {
    ($($type:ty: $value:ident => $quantity:expr;)*) => {$(
        impl Value for $type {
            fn quantity(&self) -> Quantity {
                let $value = self;
                $quantity
            }
        }
    )*};
}

values! {
    f64: x => Quantity::Number(*x);
    i32: n => Quantity::Number(f64::from(*n));
    u32: n => Quantity::Number(f64::from(*n));
    usize: n => Quantity::Number(*n as f64);
    [f64]: x => Quantity::Vector(Vector::from(x.to_vec()));
    Vec<f64>: x => x.as_slice().quantity();
    Vector: x => Quantity::Vector(x.clone());
    ndarray::ArrayView1<'_, f64>: x => Quantity::Vector(x.to_owned());
    Matrix: a => Quantity::Matrix(a.clone());
    ndarray::ArrayView2<'_, f64>: a => Quantity::Matrix(a.to_owned());
    bool: truth => Quantity::Text(truth.to_string());
    str: text => Quantity::Text(text.to_owned());
    String: text => Quantity::Text(text.clone());
    Status: status => Quantity::Text(status.to_string());
    Function: f => Quantity::Text(f.to_string());
    Problem: p => Quantity::Text(p.to_string());
}

impl<const N: usize> Value for [f64; N] {
    fn quantity(&self) -> Quantity {
        self.as_slice().quantity()
    }
}

impl<T: Value + ?Sized> Value for &T {
    fn quantity(&self) -> Quantity {
        (**self).quantity()
    }
}

impl Quantity {
    fn entries(&self) -> Vec<f64> {
        match self {
            Self::Number(x) => vec![*x],
            Self::Vector(x) => x.to_vec(),
            Self::Matrix(a) => a.iter().copied().collect(),
            Self::Text(_) => Vec::new(),
        }
    }

    /// The kind and the dimensions, in words.
    pub(super) fn shape(&self) -> String {
        match self {
            Self::Number(_) => "a number".to_owned(),
            Self::Vector(x) => format!("a vector of length {}", x.len()),
            Self::Matrix(a) => format!("a {} × {} matrix", a.nrows(), a.ncols()),
            Self::Text(_) => "text".to_owned(),
        }
    }

    pub(super) fn is_finite(&self) -> bool {
        self.entries().iter().all(|x| x.is_finite())
    }

    pub(super) fn has_nan(&self) -> bool {
        self.entries().iter().any(|x| x.is_nan())
    }

    /// The number 0 also stands for a zero vector or matrix, as it does on paper.
    pub(super) fn is_comparable(&self, other: &Self) -> bool {
        let stands_for = |a: &Self, b: &Self| *a == Self::Number(0.0) && !b.entries().is_empty();
        self.shape() == other.shape() || stands_for(other, self)
    }

    /// Whether ‖self − factor · other‖∞ ≤ tolerance · max(1, ‖self‖∞, ‖factor · other‖∞).
    pub(super) fn is_near(&self, factor: f64, other: &Self, tolerance: f64) -> bool {
        if let (Self::Text(left), Self::Text(right)) = (self, other) {
            return words(left) == words(right);
        }
        if !(self.is_comparable(other) && self.is_finite() && other.is_finite()) {
            return false;
        }
        let right = other.entries().into_iter().map(|x| factor * x).cycle();
        let (mut distance, mut scale) = (0.0_f64, 1.0_f64);
        for (left, right) in self.entries().into_iter().zip(right) {
            distance = distance.max((left - right).abs());
            scale = scale.max(left.abs()).max(right.abs());
        }
        distance <= tolerance * scale
    }

    /// The value with this many significant digits.
    pub(super) fn print(&self, digits: usize) -> String {
        let row =
            |x: ndarray::ArrayView1<f64>| list(x.iter().map(|&x| significant(x, digits)), ", ");
        match self {
            Self::Number(x) => significant(*x, digits),
            Self::Vector(x) => format!("({})", row(x.view())),
            Self::Matrix(a) => format!("[{}]", list(a.outer_iter().map(row), "; ")),
            Self::Text(text) => text.clone(),
        }
    }
}

impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.print(DIGITS))
    }
}

/// Text without the differences that typing makes: case, spacing, hyphens and a full stop.
pub(super) fn words(text: &str) -> String {
    let text = text.trim().trim_end_matches('.').to_lowercase().replace('_', " ");
    let mut letters: Vec<char> = text.chars().collect();
    for i in 1..letters.len().saturating_sub(1) {
        if letters[i] == '-' && letters[i - 1].is_alphabetic() && letters[i + 1].is_alphabetic() {
            letters[i] = ' ';
        }
    }
    String::from_iter(letters).split_whitespace().collect::<Vec<_>>().join(" ")
}

fn list(items: impl ExactSizeIterator<Item = String>, separator: &str) -> String {
    let hidden = items.len().saturating_sub(SHOWN_ENTRIES);
    let more = (hidden > 0).then(|| format!("… {hidden} more"));
    items.take(SHOWN_ENTRIES).chain(more).collect::<Vec<_>>().join(separator)
}
