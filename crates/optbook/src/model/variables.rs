//! The names of a function's variables.

use std::fmt;
use std::sync::Arc;

use crate::numerics::{all_finite, format};
use crate::{Error, Result, Vector};

/// The names of a function's variables, in the order of a point's coordinates.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variables {
    count: usize,
    /// `None` stands for x1, x2, …, which a large problem need not store.
    names: Option<Arc<[String]>>,
}

impl Variables {
    pub(crate) fn numbered(count: usize) -> Self {
        Self { count, names: None }
    }

    pub(crate) fn named(names: Vec<String>) -> Self {
        let count = names.len();
        let numbered = names.iter().zip(1..).all(|(name, i)| *name == format!("x{i}"));
        Self { count, names: (!numbered).then(|| names.into()) }
    }

    /// How many variables there are.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The name of the variable with index `i`, counted from 0. It holds only letters, digits
    /// and underscores.
    pub fn name(&self, i: usize) -> String {
        self.names.as_ref().map_or_else(|| format!("x{}", i + 1), |names| names[i].clone())
    }

    /// The name of the variable with index `i` in LaTeX, such as `x_{1}`.
    pub fn latex(&self, i: usize) -> String {
        let name = self.name(i);
        let (stem, index) = split_index(&name);
        let stem = if GREEK.contains(&stem) {
            format!("\\{stem}")
        } else if stem.chars().count() == 1 {
            stem.to_owned()
        } else {
            format!("\\mathit{{{}}}", stem.replace('_', "\\_"))
        };
        if index.is_empty() { stem } else { format!("{stem}_{{{index}}}") }
    }

    /// Whether these are just x1, x2, …, as for a traced function or a closure.
    pub(crate) fn are_numbered(&self) -> bool {
        self.names.is_none()
    }

    /// Fails unless `x` has an entry for each variable. `what` names it in the message.
    #[inline]
    pub(crate) fn check_length(&self, what: &str, x: &Vector) -> Result<()> {
        if x.len() == self.count {
            return Ok(());
        }
        Error::check_size(&format!("{what}, which gives values to {self},"), x.len(), self.count)
    }

    /// Fails unless `x` has a finite entry for each variable.
    pub(crate) fn check_coordinates(&self, what: &str, x: &Vector) -> Result<()> {
        self.check_length(what, x)?;
        if all_finite(x) {
            return Ok(());
        }
        let x = format::point(x);
        Err(Error::Undefined(format!("{what} is {x}, but every entry must be a finite number")))
    }
}

/// Lists the names, with the middle of a long list left out.
impl fmt::Display for Variables {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.count > 12 {
            return write!(
                f,
                "{}, {}, …, {}",
                self.name(0),
                self.name(1),
                self.name(self.count - 1)
            );
        }
        f.write_str(&(0..self.count).map(|i| self.name(i)).collect::<Vec<_>>().join(", "))
    }
}

/// Splits `x12` into `x` and `12`.
pub(super) fn split_index(name: &str) -> (&str, &str) {
    name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len())
}

const GREEK: [&str; 21] = [
    "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "kappa", "lambda", "mu",
    "nu", "xi", "rho", "sigma", "tau", "upsilon", "phi", "chi", "psi", "omega",
];
