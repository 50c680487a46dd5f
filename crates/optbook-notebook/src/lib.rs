//! What a notebook cell sees: the prelude, figures, rich display and exercises.

pub mod display;
pub mod exercise;
pub mod frontend;
pub mod plot;

pub use optbook;
pub use plotly;

/// The names that are in scope before the first cell runs.
pub mod prelude {
    pub use optbook::{self, prelude::*};
    pub use plotly;

    pub use crate::display::prelude::*;
    pub use crate::exercise::prelude::*;
    pub use crate::frontend::prelude::*;
    pub use crate::plot::{self, prelude::*};
}
