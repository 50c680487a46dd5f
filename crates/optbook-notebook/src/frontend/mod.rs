//! The link to the kernel: how a cell's displays reach the front end.

mod bundle;

pub use bundle::{Bundle, Show};

pub(crate) mod prelude {
    pub use super::show;
}

/// Displays a value below the cell, in its richest form. Outside a notebook it prints plain text.
pub fn show(value: impl Show) {
    println!("{}", value.bundle().text());
}
