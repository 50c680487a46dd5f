//! What every method has in common: how it is started, when it stops, and what it returns.
//!
//! A [`Method`] holds parameters. Started on a problem it becomes an [`Iteration`], which knows
//! its current point and how to take one step. Stopping and recording happen outside it, the same
//! way for every method, and give a [`Run`].

mod counting;
mod driver;
mod method;
mod options;
mod rate;
mod record;
mod repetition;
mod status;
mod step;
mod storage;
pub mod watch;

pub use counting::{Counted, Evaluations};
pub(crate) use driver::Driver;
pub(crate) use method::options_field;
pub use method::{Iterate, Iteration, Method};
pub use options::{Options, Recording};
pub use rate::{Convergence, Rate};
pub use record::Run;
pub use status::{Status, Stop};
pub use step::{Log, Step, Trial};
