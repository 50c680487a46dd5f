//! Numbers as they are written in messages and tables.

use super::AsVector;

/// `value` to `digits` significant digits, without trailing zeros: `0.5`, `1234.57`, `3.1e-9`.
pub fn significant(value: f64, digits: usize) -> String {
    if !value.is_finite() {
        return value.to_string().replace("inf", "∞");
    }
    let scientific = format!("{value:.*e}", digits.saturating_sub(1));
    // Adding zero turns −0 into 0.
    let rounded = scientific.parse::<f64>().ok().filter(|r| r.is_finite()).unwrap_or(value) + 0.0;
    shortest(rounded)
}

/// The shortest text that reads back as `value`, with an exponent if it is very small or large.
pub fn shortest(value: f64) -> String {
    if value == 0.0 || (1e-4..1e7).contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

/// `value` to six significant digits.
pub fn number(value: f64) -> String {
    significant(value, 6)
}

/// `value` to two significant digits, which is enough for a residual or a tolerance.
pub fn rough(value: f64) -> String {
    significant(value, 2)
}

/// A point as `(1, 0.5)`, with the middle of a long one left out.
pub fn point(x: impl AsVector) -> String {
    let x = x.as_vector();
    let entries: Vec<String> = if x.len() <= 12 {
        x.iter().copied().map(number).collect()
    } else {
        let head = x.iter().take(6).copied().map(number);
        head.chain(["…".to_owned(), number(x[x.len() - 1])]).collect()
    };
    format!("({})", entries.join(", "))
}

/// A count with its noun: `1 step`, `2 steps`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
