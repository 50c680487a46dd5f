//! Formulas, their derivatives and their text; the numerics underneath; runs.

mod derivatives;
mod files;
mod numerics;
mod parse_errors;
mod parsing;
mod printing;
mod random;
mod runs;
mod stored_runs;
