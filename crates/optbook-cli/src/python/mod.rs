//! The private Python environment.
