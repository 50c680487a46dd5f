//! A Jupyter kernel for Rust on evcxr, with a prebuilt library in scope.
//!
//! A cell passes through the modules in this order: `server` receives it, `cell` parses it,
//! `session` wraps it in the definitions and variables that it uses, `evaluator` has evcxr build
//! and run that, and `diagnostics` words what went wrong. `help` answers Tab and Shift-Tab.
//!
//! This crate is a part of the `optbook` command. Other programs reach it through the Jupyter
//! protocol, not through these items.

#![cfg(unix)]

mod cell;
mod diagnostics;
mod evaluator;
mod help;
mod server;
mod session;

use std::ffi::OsString;
use std::path::PathBuf;

pub use evaluator::host::host;
pub use help::ApiIndex;
pub use server::serve;

/// A Rust `dylib` that every cell is linked to, with what the compiler needs to use it.
#[derive(Clone, Debug)]
pub struct Library {
    /// The compiler that built it.
    pub rustc: PathBuf,
    /// The `dylib`.
    pub dylib: PathBuf,
    /// The folder with the metadata of every crate in it.
    pub metadata: PathBuf,
    /// The crates that cells may name, each with its metadata file.
    pub crates: Vec<(String, PathBuf)>,
    /// The module whose names are in scope in every cell.
    pub prelude: String,
    /// The module that holds variables and runs cells.
    pub runtime: String,
    /// A saved [`ApiIndex`].
    pub index: PathBuf,
}

/// Builds the library, and reports its progress.
pub type Rebuild = Box<dyn Fn(&dyn Fn(&str)) -> anyhow::Result<Library> + Send>;

/// What a kernel starts from.
pub struct Options {
    /// The file in which Jupyter gives the ports and the key.
    pub connection_file: PathBuf,
    /// The library, if it is ready.
    pub library: Option<Library>,
    /// What the first cell calls if it is not.
    pub rebuild: Rebuild,
    /// The arguments with which this executable calls [`host`].
    pub host_arguments: Vec<OsString>,
}
