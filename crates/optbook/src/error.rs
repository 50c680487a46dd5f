//! What a wrong call returns.

use std::fmt;
use std::path::PathBuf;

use crate::model::ParseError;

/// A result whose error is this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A wrong call. A method that ran and failed is no error: its [`Run`](crate::run::Run) says so.
#[derive(thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Text that is not a formula, a problem or a point.
    #[error(transparent)]
    Parse(#[from] ParseError),

    /// A vector or matrix of the wrong size.
    #[error("{what} has size {found}, but it must have size {expected}")]
    Dimension {
        /// What has the wrong size, such as "the starting point".
        what: String,
        /// The size that would fit.
        expected: usize,
        /// The size that it has.
        found: usize,
    },

    /// A parameter outside the range that its method allows.
    #[error("{name} = {value} is out of range: choose {range}")]
    Parameter {
        /// The parameter's name.
        name: String,
        /// The value given.
        value: f64,
        /// The values allowed, such as "0 < σ < 1".
        range: String,
    },

    /// A function or derivative that has no finite value where one is needed.
    #[error("{0}")]
    Undefined(String),

    /// An input that the method cannot take, with the reason and what to use instead.
    #[error("{0}")]
    Unsuitable(String),

    /// A computation that floating-point arithmetic could not complete.
    #[error("{0}")]
    Numerical(String),

    /// A file that could not be read, understood or written.
    #[error("{}: {reason}", path.display())]
    File {
        /// The file.
        path: PathBuf,
        /// What went wrong.
        reason: String,
    },
}

/// Prints the message, since `unwrap` and a failing `main` show this form.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Error {
    /// Fails with [`Error::Dimension`] unless `found` is `expected`.
    pub(crate) fn check_size(what: &str, found: usize, expected: usize) -> Result<()> {
        if found == expected {
            return Ok(());
        }
        Err(Self::Dimension { what: what.to_owned(), expected, found })
    }

    /// Fails with [`Error::Parameter`] unless `in_range` holds.
    pub(crate) fn check_range(name: &str, value: f64, in_range: bool, range: &str) -> Result<()> {
        if in_range {
            return Ok(());
        }
        Err(Self::Parameter { name: name.to_owned(), value, range: range.to_owned() })
    }

    pub(crate) fn file(path: impl Into<PathBuf>, reason: impl fmt::Display) -> Self {
        Self::File { path: path.into(), reason: reason.to_string() }
    }
}
