//! Taking a student's answers, and the conditions on them.

use optbook::{Matrix, Vector};

use super::check::{Check, Checked};
use super::value::{DIGITS, Quantity, Value, words};

/// How closely an answer must match a slip for it to be recognised.
const SLIP_TOLERANCE: f64 = 1e-6;

/// Slips that any failed equation may show: left = factor · right.
const USUAL_FACTORS: [(f64, &str); 3] = [
    (-1.0, "The two sides differ only in sign. Look for a lost minus, or another sign convention."),
    (2.0, "The left side is twice the right. Look for a missing ½, or a 2 too many."),
    (0.5, "The left side is half the right. Look for a missing 2, or a ½ too many."),
];

impl Check {
    /// Records what the student's code returned, and fails if it is NaN or infinite.
    pub fn answer<T: Value>(&self, name: &str, value: T) -> Checked<T> {
        self.accept(name, value.quantity()).map(|_| value)
    }

    /// Like [`answer`](Self::answer), for a vector, array or `Vec` that must have length `n`.
    pub fn answer_vector(&self, name: &str, n: usize, value: impl Value) -> Checked<Vector> {
        match self.accept(name, value.quantity())? {
            Quantity::Vector(x) if x.len() == n => Ok(x),
            other => self.wrong_shape(name, &other, &Quantity::Vector(Vector::zeros(n))),
        }
    }

    /// Like [`answer`](Self::answer), for a matrix that must have `(rows, columns)`.
    pub fn answer_matrix(
        &self,
        name: &str,
        shape: (usize, usize),
        value: impl Value,
    ) -> Checked<Matrix> {
        match self.accept(name, value.quantity())? {
            Quantity::Matrix(a) if a.dim() == shape => Ok(a),
            other => self.wrong_shape(name, &other, &Quantity::Matrix(Matrix::zeros(shape))),
        }
    }

    /// The option that the student has chosen, whatever its case and spacing.
    pub fn choice<'a>(&self, answer: &str, options: &[&'a str]) -> Checked<&'a str> {
        let quoted: Vec<_> = options.iter().map(|option| format!("\"{option}\"")).collect();
        let chosen = options.iter().copied().find(|option| words(option) == words(answer));
        self.some(chosen, &format!("\"{answer}\" is not one of {}.", quoted.join(", ")))
    }

    /// The content of an `Option`; `None` fails the check with this reason.
    pub fn some<T>(&self, value: Option<T>, reason: &str) -> Checked<T> {
        value.ok_or_else(|| self.failure(reason.to_owned()))
    }

    /// Fails the check with this reason unless the condition holds.
    pub fn require(&self, holds: bool, reason: &str) -> Checked {
        if holds { Ok(()) } else { self.fail(reason) }
    }

    /// Requires ‖left − right‖∞ ≤ tolerance · max(1, ‖left‖∞, ‖right‖∞).
    ///
    /// A side is a name and a value; a constant needs no name, as in `("", 0.0)`. On the right,
    /// 0 also stands for a zero vector or matrix. Text is compared whatever its case and spacing.
    pub fn equal(
        &self,
        left: (&str, impl Value),
        right: (&str, impl Value),
        tolerance: f64,
    ) -> Checked {
        self.equation(&(left.0, left.1.quantity()), &(right.0, right.1.quantity()), tolerance)
    }

    /// Requires left ≤ right + tolerance · max(1, |left|, |right|).
    pub fn at_most(&self, left: (&str, f64), right: (&str, f64), tolerance: f64) -> Checked {
        self.order(left, "≤", right, left.1 <= right.1 || near(left.1, right.1, tolerance))
    }

    /// Requires left ≥ right − tolerance · max(1, |left|, |right|).
    pub fn at_least(&self, left: (&str, f64), right: (&str, f64), tolerance: f64) -> Checked {
        self.order(left, "≥", right, left.1 >= right.1 || near(left.1, right.1, tolerance))
    }

    /// Requires left < right, with no tolerance.
    pub fn less(&self, left: (&str, f64), right: (&str, f64)) -> Checked {
        self.order(left, "<", right, left.1 < right.1)
    }

    /// Requires left > right, with no tolerance.
    pub fn greater(&self, left: (&str, f64), right: (&str, f64)) -> Checked {
        self.order(left, ">", right, left.1 > right.1)
    }

    /// Requires that the student's prediction is what the experiment gave.
    pub fn predicted(&self, prediction: impl Value, outcome: impl Value) -> Checked {
        let (prediction, outcome) = (prediction.quantity(), outcome.quantity());
        if prediction.is_near(1.0, &outcome, 1e-9) {
            return Ok(());
        }
        self.fail(&format!("You predicted “{prediction}”, but the experiment gave “{outcome}”."))
    }

    /// Whether two values agree to about six digits. It fails nothing: use it to recognise a slip.
    pub fn near(&self, left: impl Value, right: impl Value) -> bool {
        left.quantity().is_near(1.0, &right.quantity(), SLIP_TOLERANCE)
    }

    fn accept(&self, name: &str, value: Quantity) -> Checked<Quantity> {
        self.record(&format!("your {name}"), value.clone());
        if value.has_nan() {
            self.fail(&format!(
                "Your {name} is not a number (NaN). That comes from 0/0, ∞ − ∞, or the root or \
                 logarithm of a negative number."
            ))
        } else if !value.is_finite() {
            self.fail(&format!("Your {name} is infinite. Look for a division by 0 or an overflow."))
        } else {
            Ok(value)
        }
    }

    fn wrong_shape<T>(&self, name: &str, found: &Quantity, wanted: &Quantity) -> Checked<T> {
        self.fail(&format!("Your {name} is {}, but should be {}.", found.shape(), wanted.shape()))
    }

    fn equation(&self, left: &Side, right: &Side, tolerance: f64) -> Checked {
        if left.1.is_near(1.0, &right.1, tolerance) {
            return Ok(());
        }
        if !left.1.is_comparable(&right.1) {
            let (name, found, wanted) = (label(left), left.1.shape(), right.1.shape());
            return self.fail(&format!("{name} is {found}, but should be {wanted}."));
        }
        // Near 0 every factor would fit.
        if !right.1.is_near(1.0, &Quantity::Number(0.0), 1e3 * SLIP_TOLERANCE) {
            for (factor, advice) in USUAL_FACTORS {
                self.slip(left.1.is_near(factor, &right.1, SLIP_TOLERANCE), advice);
            }
        }
        self.fail(&violation(left, "=", right))
    }

    fn order(&self, left: (&str, f64), sign: &str, right: (&str, f64), holds: bool) -> Checked {
        if holds {
            return Ok(());
        }
        self.fail(&violation(&(left.0, left.1.quantity()), sign, &(right.0, right.1.quantity())))
    }
}

/// One side of a condition: its name, which is empty for a constant, and its value.
type Side<'a> = (&'a str, Quantity);

fn near(left: f64, right: f64, tolerance: f64) -> bool {
    left.quantity().is_near(1.0, &right.quantity(), tolerance)
}

fn label((name, value): &Side) -> String {
    if name.is_empty() { value.to_string() } else { (*name).to_owned() }
}

/// "We need left ≤ right, but left = 2 and right = 1", with digits enough to tell them apart.
fn violation(left: &Side, sign: &str, right: &Side) -> String {
    let digits = (DIGITS..=17).find(|&digits| left.1.print(digits) != right.1.print(digits));
    let values: Vec<_> = [left, right]
        .into_iter()
        .filter(|(name, _)| !name.is_empty())
        .map(|(name, value)| format!("{name} = {}", value.print(digits.unwrap_or(DIGITS))))
        .collect();
    let need = format!("We need {} {sign} {}", label(left), label(right));
    if values.is_empty() { need + "." } else { format!("{need}, but {}.", values.join(" and ")) }
}
