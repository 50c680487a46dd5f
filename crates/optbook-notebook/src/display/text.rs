//! Prose, single values, and formulas written by hand.

use optbook::numerics::format;

use crate::frontend::{Bundle, Show};

/// Displays Markdown, which may hold `$…$` formulas.
pub fn markdown(source: impl AsRef<str>) -> Bundle {
    Bundle::new(source.as_ref()).with("text/markdown", source.as_ref())
}

/// Displays a formula, written in LaTeX without dollar signs.
pub fn latex(formula: impl AsRef<str>) -> Bundle {
    typeset(formula.as_ref(), formula.as_ref())
}

/// A display that is the formula `latex`, or else `plain`.
pub(super) fn typeset(plain: impl Into<String>, latex: &str) -> Bundle {
    Bundle::new(plain).with("text/latex", format!("$\\displaystyle {latex}$"))
}

/// A name with its final digits lowered: `x12` becomes `x₁₂`.
pub fn subscripted(name: &str) -> String {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let lower = |digit: char| char::from_u32('₀' as u32 + digit.to_digit(10)?);
    stem.chars().chain(name[stem.len()..].chars().filter_map(lower)).collect()
}

/// With every digit, since a lone number is shown to be inspected.
impl Show for f64 {
    fn bundle(&self) -> Bundle {
        Bundle::new(if self.is_finite() { format::shortest(*self) } else { format::number(*self) })
    }
}

macro_rules! show_as_text {
    ($($type:ty),*) => {$(
        impl Show for $type {
            fn bundle(&self) -> Bundle {
                Bundle::new(self.to_string())
            }
        }
    )*};
}
pub(super) use show_as_text;

show_as_text!(str, String, char, bool, f32, i8, i16, i32, i64, isize, u8, u16, u32, u64, usize);
show_as_text!(optbook::Error);
