//! Displays that change in place.

use std::hash::{BuildHasher, RandomState};

use super::link::{self, Frame};
use super::{Show, display};

/// A display that can be replaced in place, also from a later cell.
///
/// ```
/// # use optbook_notebook::frontend::{Bundle, Live};
/// let status = Live::show(Bundle::new("starting"));
/// status.update(Bundle::new("done"));
/// ```
#[derive(Clone, Debug)]
pub struct Live {
    id: String,
}

impl Live {
    /// Displays a value, and returns the handle that replaces it.
    pub fn show(value: impl Show) -> Self {
        // Random, because a notebook keeps the displays of earlier kernels.
        let id = format!("{:016x}", RandomState::new().hash_one(()));
        display(&value.bundle(), Some(&id));
        Self { id }
    }

    /// Replaces what is displayed. Outside a notebook it prints plain text.
    pub fn update(&self, value: impl Show) {
        let bundle = value.bundle();
        match link::get() {
            Some(link) => link.publish(&Frame::Update { data: bundle.formats(), id: &self.id }),
            None => println!("{}", bundle.text()),
        }
    }
}
