//! The ways in which a running cell fails.

use std::cell::RefCell;
use std::fmt::Display;
use std::panic::{self, AssertUnwindSafe, Location};

use serde::Serialize;

use super::interrupt::Interrupted;

/// What a cell's statements return.
pub type Outcome = Result<(), Failure>;

/// Why and where a cell stopped.
#[derive(Serialize)]
pub struct Failure {
    kind: Kind,
    message: String,
    place: Option<Place>,
    statement: Option<usize>,
}

#[derive(Serialize)]
enum Kind {
    Error,
    Panic,
    Interrupt,
}

/// File, line and column.
type Place = (String, u32, u32);

fn place(location: &Location) -> Place {
    (location.file().to_owned(), location.line(), location.column())
}

impl Failure {
    pub(super) fn error(error: &dyn Display, location: Option<&Location>) -> Self {
        let place = location.map(place);
        Self { kind: Kind::Error, message: error.to_string(), place, statement: None }
    }

    pub(super) fn in_statement(self, statement: Option<usize>) -> Self {
        Self { statement, ..self }
    }
}

/// This is what lets `?` take any error.
impl<E: Display> From<E> for Failure {
    #[track_caller]
    fn from(error: E) -> Self {
        Self::error(&error, Some(Location::caller()))
    }
}

/// The payload of [`fail`].
struct Refusal(String);

/// Fails the cell as an error would, where none can be returned. Outside a notebook it panics.
#[track_caller]
pub(crate) fn fail(message: String) -> ! {
    match super::super::link::get() {
        Some(_) => panic::resume_unwind(Box::new(Refusal(message))),
        None => panic!("{message}"),
    }
}

thread_local! {
    static LAST_PANIC: RefCell<Option<Place>> = const { RefCell::new(None) };
}

/// Silences panics on this thread, which become error replies. Other threads still print theirs.
pub(super) fn install_panic_hook() {
    let cells = std::thread::current().id();
    panic::set_hook(Box::new(move |info| {
        if std::thread::current().id() == cells {
            LAST_PANIC.set(info.location().map(place));
        } else {
            eprintln!("a thread panicked: {}", info.payload_as_str().unwrap_or("no message"));
        }
    }));
}

/// Runs `work`, and turns a panic or an interrupt into a failure.
pub(super) fn catch(work: impl FnOnce() -> Outcome) -> Outcome {
    LAST_PANIC.set(None);
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        let place = LAST_PANIC.take();
        if let Some(Refusal(message)) = payload.downcast_ref() {
            return Err(Failure::error(message, None));
        }
        let (kind, place) = match payload.is::<Interrupted>() {
            true => (Kind::Interrupt, None),
            false => (Kind::Panic, place),
        };
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let message = text.or(payload.downcast_ref().copied()).unwrap_or("the cell panicked");
        Err(Failure { kind, message: message.to_owned(), place, statement: None })
    })
}
