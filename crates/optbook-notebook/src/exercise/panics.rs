//! Turning a panic in a student's code into feedback.

use std::any::Any;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Mutex;

use super::check::Checked;

pub(super) enum Panic {
    /// `todo!()`: the starter is still there.
    Todo,
    /// Any other panic, explained for the student.
    Other(String),
}

/// Held by whoever has replaced the panic hook, which the whole process shares.
static HOOK: Mutex<()> = Mutex::new(());

/// Runs `body` with the panic hook silenced: feedback must not go to stderr.
pub(super) fn catch(body: &dyn Fn() -> Checked) -> Result<Checked, Panic> {
    let replaced = HOOK.try_lock().ok().map(|guard| {
        let hook = panic::take_hook();
        panic::set_hook(Box::new(|_| {}));
        (guard, hook)
    });
    let ending = attempt(body);
    if let Some((_guard, hook)) = replaced {
        panic::set_hook(hook);
    }
    ending.map_err(|message| explain(&message))
}

/// The result of `work`, or the message of its panic.
pub(super) fn attempt<T>(work: &dyn Fn() -> T) -> Result<T, String> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|payload| message(&*payload).to_owned())
}

fn message(payload: &(dyn Any + Send)) -> &str {
    let literal = payload.downcast_ref::<&str>().copied();
    literal.or(payload.downcast_ref::<String>().map(String::as_str)).unwrap_or("no message")
}

fn explain(message: &str) -> Panic {
    if message.starts_with("not yet implemented") {
        return Panic::Todo;
    }
    let mentions = |phrases: &[&str]| phrases.iter().any(|phrase| message.contains(phrase));
    let advice = if mentions(&["out of bounds"]) {
        " Indices start at 0: x₁ is x[0], and the last entry is x[x.len() - 1]."
    } else if mentions(&["IncompatibleShape", "not compatible", "broadcast", "self.len() =="]) {
        " The dimensions of two vectors or matrices do not fit."
    } else {
        ""
    };
    Panic::Other(format!(
        "The code stopped with a panic: {}.{advice}",
        message.trim_end_matches('.')
    ))
}
