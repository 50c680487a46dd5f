//! What the code that the kernel writes around a cell calls. Not for use by hand.

mod cell;
mod failure;
pub(super) mod interrupt;
#[cfg(unix)]
mod serve;
mod value;

pub use cell::{Backup, Cell, Kept};
pub(crate) use failure::fail;
pub use failure::{Failure, Outcome};
pub use interrupt::checkpoint;
#[cfg(unix)]
pub use serve::serve;
pub use value::{Value, traits};
