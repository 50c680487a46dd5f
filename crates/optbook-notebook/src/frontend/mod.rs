//! The link to the kernel: how a cell's displays reach the front end.

mod bundle;
mod link;
mod live;
#[doc(hidden)]
pub mod runtime;

use std::io::{self, Write};

pub use bundle::{Bundle, Show};
use link::Frame;
pub use live::Live;
pub(crate) use runtime::fail;

pub(crate) mod prelude {
    pub use super::{Bundle, Live, Show, clear_output, input, show};
}

/// Displays a value below the cell, in its richest form. Outside a notebook it prints plain text.
pub fn show(value: impl Show) {
    display(&value.bundle(), None);
}

fn display(bundle: &Bundle, id: Option<&str>) {
    match link::get() {
        Some(link) => link.publish(&Frame::Display { data: bundle.formats(), id }),
        None => println!("{}", bundle.text()),
    }
}

/// Erases what the cell has shown so far. Outside a notebook it does nothing.
///
/// With `wait`, the old output stays until the next arrives, so that an animation does not flicker.
pub fn clear_output(wait: bool) {
    if let Some(link) = link::get() {
        link.publish(&Frame::Clear { wait });
    }
}

/// Asks the reader for a line of text. It fails where nobody can answer, as in `optbook run`.
///
/// ```no_run
/// # use optbook_notebook::frontend::input;
/// let start: f64 = input("Start at x = ")?.trim().parse()?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn input(prompt: &str) -> io::Result<String> {
    let answer = match link::get() {
        Some(link) => link.ask(&Frame::Input { prompt }),
        None => {
            print!("{prompt}");
            io::stdout().flush()?;
            io::stdin().lines().next().transpose()?
        }
    };
    runtime::checkpoint();
    answer.ok_or_else(|| io::Error::other(format!("nobody is there to answer {prompt:?}")))
}
