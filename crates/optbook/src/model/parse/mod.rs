//! Formulas, problems and points from text, as people type or paste it.

mod characters;
mod decode;
mod error;
mod expression;
mod lexer;
mod lines;
mod names;
mod parser;
mod points;
mod slips;
mod statements;

pub(super) use decode::read_text;
pub use error::ParseError;

use super::{Function, Problem, System, Variables};
use crate::{Result, Vector};
use parser::Parser;

/// The longest text that is read, in bytes. A sum of 10⁵ terms takes about 2 MB.
const MAX_BYTES: usize = 16 << 20;

/// The deepest nesting of parentheses, signs and powers. It bounds the parser's recursion.
const MAX_DEPTH: usize = 200;

/// Reads a function from its formula.
///
/// The operators are `+ - * / ^ **`, and the functions `sqrt cbrt exp log ln sin cos tan atan tanh
/// abs min max`; `pi` is π. `-x^2` is −(x²), `^` binds from right to left, and `2x` is a product.
/// The variables are the names used, in natural order (x2 before x10), unless a head lists them.
///
/// ```
/// use optbook::prelude::*;
///
/// assert_eq!(function("x₁² − 2x₂")?.value([3.0, 1.0]), 7.0);
/// assert_eq!(function("f(x1, x2) = x1^4")?.dimension(), 2);
/// # Ok::<(), optbook::Error>(())
/// ```
pub fn function(text: &str) -> Result<Function> {
    Ok(Parser::read(text, Parser::function)?)
}

/// Reads a problem. Formulas are as for [`function()`].
///
/// ```
/// use optbook::prelude::*;
///
/// let short = problem("min x1 + x2^2  s.t.  x2 >= 0, x2 <= x1^3")?;
/// let long = problem(
///     "variables x1, x2
///      minimize (x1 - 2)^2 + x2^2
///      subject to
///        x1 + x2 = 2
///        -1 <= x1 <= 5   # two inequalities, the lower first
///      start 0, 0",
/// )?;
/// assert_eq!(short.inequalities().len(), long.inequalities().len());
/// # Ok::<(), optbook::Error>(())
/// ```
pub fn problem(text: &str) -> Result<Problem> {
    Ok(Parser::read(text, Parser::problem)?)
}

/// Reads a system of equations, separated by commas or lines. A formula alone means `= 0`.
pub fn equations(text: &str) -> Result<System> {
    Ok(Parser::read(text, Parser::system)?)
}

/// Reads a value for each of `variables`, such as `1, -0.5` or `(sqrt(2), 1/3)`.
pub fn parse_point(text: &str, variables: &Variables) -> Result<Vector> {
    Ok(Parser::read(text, |parser| parser.lone_point(variables))?)
}
