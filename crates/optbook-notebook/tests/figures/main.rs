//! Figures and displays.

mod gallery;
