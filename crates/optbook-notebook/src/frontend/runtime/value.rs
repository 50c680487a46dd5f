//! Doing the best that a value's type allows.
//!
//! Rust has no specialization, but a method call tries its receiver with one `&` fewer at a time.
//! So `(&&&&&&&Value(&x)).__present()` picks the first of the implementations below that fits.

use std::any::type_name;
use std::fmt::{Debug, Display, Write};

use super::super::link::{self, Frame};
use super::super::{Bundle, Show};
use super::{Backup, Failure, Outcome};

/// The most bytes of a value's `Debug` text that are shown.
const LONGEST_TEXT: usize = 100_000;

/// A cell's last expression, or a variable that it moves.
pub struct Value<'a, T: ?Sized>(pub &'a T);

/// The traits that must be in scope for the calls to resolve.
pub mod traits {
    pub use super::{
        BackUpClone as _, BackUpNothing as _, PresentDebug as _, PresentName as _,
        PresentNothing as _, PresentResult as _, PresentShow as _, PresentShowResult as _,
        PresentUnitResult as _,
    };
}

/// Declares a trait with one implementation of `__present`.
macro_rules! present {
    ($name:ident [$($generics:tt)*] $receiver:ty, |$value:pat_param| $body:expr) => {
        pub trait $name {
            fn __present(&self) -> Outcome;
        }

        impl<$($generics)*> $name for $receiver {
            fn __present(&self) -> Outcome {
                let $value = self.0;
                $body
            }
        }
    };
}

// A type that is not yet inferred fits the first, so that one must not pin it down.
present!(PresentShow [T: Show + ?Sized] &&&&&&Value<'_, T>, |value| send(value.bundle()));
present!(PresentNothing [] &&&&&Value<'_, ()>, |_| Ok(()));
present!(PresentShowResult [T: Show, E: Display] &&&&Value<'_, Result<T, E>>, |result| {
    result.as_ref().map_or_else(|error| fail(error), |value| send(value.bundle()))
});
present!(PresentUnitResult [E: Display] &&&Value<'_, Result<(), E>>, |result| {
    result.as_ref().map_or_else(|error| fail(error), |()| Ok(()))
});
present!(PresentResult [T: Debug, E: Display] &&Value<'_, Result<T, E>>, |result| match result {
    Ok(value) => send_debug(&format_args!("Ok({value:?})")),
    Err(error) => fail(error),
});
present!(PresentDebug [T: Debug + ?Sized] &Value<'_, T>, |value| send_debug(&value));
present!(PresentName [T: ?Sized] Value<'_, T>, |_| send_name(type_name::<T>()));

fn fail(error: &dyn Display) -> Outcome {
    Err(Failure::error(error, None))
}

fn send(bundle: Bundle) -> Outcome {
    if let Some(link) = link::get() {
        link.publish(&Frame::Value { data: bundle.formats() });
    }
    Ok(())
}

fn send_debug(value: &dyn Debug) -> Outcome {
    let mut text = Capped(String::new());
    if write!(text, "{value:?}").is_err() {
        text.0 += &format!(" … (cut off after {LONGEST_TEXT} bytes)");
    }
    send(Bundle::new(text.0))
}

fn send_name(name: &str) -> Outcome {
    send(Bundle::new(match name.strip_prefix("ctx::__cell::") {
        _ if name.ends_with("{{closure}}") => "a closure".to_owned(),
        Some(own) => format!("`{own}` (a struct or enum needs #[derive(Debug)] to be shown)"),
        None => format!("`{name}`"),
    }))
}

/// Text that refuses to grow past [`LONGEST_TEXT`].
struct Capped(String);

impl Write for Capped {
    fn write_str(&mut self, more: &str) -> std::fmt::Result {
        let fits = more.floor_char_boundary(LONGEST_TEXT - self.0.len());
        self.0 += &more[..fits];
        if fits == more.len() { Ok(()) } else { Err(std::fmt::Error) }
    }
}

pub trait BackUpClone {
    fn __back_up(&self) -> Backup;
}

impl<T: Clone + 'static> BackUpClone for &Value<'_, T> {
    fn __back_up(&self) -> Backup {
        Backup::of(self.0.clone())
    }
}

pub trait BackUpNothing {
    fn __back_up(&self) -> Backup {
        Backup::NONE
    }
}

impl<T> BackUpNothing for Value<'_, T> {}
