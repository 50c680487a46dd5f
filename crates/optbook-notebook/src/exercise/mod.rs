//! Exercises that check themselves.
//!
//! A student meets [`hint`], [`solution`] and [`progress`]. An author writes the body of a check
//! against [`Check`]; `optbook lessons` wraps it in a call of [`check_exercise`].
//!
//! ```
//! use optbook_notebook::exercise::{Verdict, judge};
//!
//! fn minimizer(a: f64, b: f64) -> f64 {
//!     -b / a
//! }
//!
//! let feedback = judge("demo", |c| {
//!     for _ in c.cases(5) {
//!         let (a, b) = (c.number("a", 1.0..4.0), c.number("b", -3.0..3.0));
//!         let x = c.answer("x", minimizer(a, b))?;
//!         c.equal(("f′(x)", a * x + b), ("", 0.0), 1e-9)?;
//!     }
//!     Ok(())
//! });
//! assert_eq!(feedback.verdict(), Verdict::Solved);
//! ```

mod check;
mod conditions;
mod feedback;
mod help;
mod inputs;
mod panics;
mod progress;
mod sidecar;
mod value;

pub use check::{Check, Checked, Failure, judge};
pub use feedback::{Feedback, Verdict};
pub use help::{Help, hint, solution};
pub use progress::{Progress, progress};
pub use value::{Quantity, Value};

use optbook::run::watch;

use crate::frontend::{runtime, show};

pub(crate) mod prelude {
    pub use super::{check_exercise, hint, progress, solution};
}

/// Runs the check of an exercise, shows its feedback, and records a solved exercise.
///
/// `body` is a function, not a closure, so that a verdict cannot depend on a notebook's variables.
///
/// # Panics
/// If it is interrupted. In grading mode (`OPTBOOK_GRADING` or nbgrader's `NBGRADER_EXECUTION` is set) unless the exercise
/// is solved: an error is how a cell tells a grader that it has failed.
pub fn check_exercise(id: &str, body: fn(&Check) -> Checked) {
    let mut feedback = judge(id, body);
    // An interrupt unwinds like a panic, or cuts a run short: neither says anything of the answer.
    runtime::checkpoint();
    assert!(!watch::is_interrupted(), "the check of exercise {id} was interrupted");
    let verdict = feedback.verdict();
    if verdict == Verdict::Solved
        && keeps_progress()
        && let Err(error) = Progress::record(&notebook_folder(), id)
    {
        feedback.notes.push(format!("Your progress could not be saved: {error}."));
    }
    show(&feedback);
    feedback.figures.iter().for_each(show);
    if is_grading() && verdict != Verdict::Solved {
        panic!("{}", feedback.headline());
    }
}

/// Jupyter starts a kernel in the folder of its notebook.
fn notebook_folder() -> std::path::PathBuf {
    std::env::current_dir().unwrap_or_else(|_| ".".into())
}

fn is_grading() -> bool {
    ["OPTBOOK_GRADING", "NBGRADER_EXECUTION"]
        .into_iter()
        .any(|name| std::env::var_os(name).is_some_and(|value| !value.is_empty()))
}

fn keeps_progress() -> bool {
    !is_grading() && std::env::var_os("OPTBOOK_PROGRESS").is_none_or(|value| value != "off")
}
