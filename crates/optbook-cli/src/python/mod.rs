//! The private Python environment, and the glue scripts that run in it.
//!
//! A command that needs Jupyter is two calls:
//! `python::install(Packages::Course)?.run("export", arguments)`.

mod environment;
mod interpreter;
mod progress;
mod setup;

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Context;

use crate::commands::Outcome;
use crate::source;

pub use environment::{Environment, Packages};
pub use interpreter::find as find_interpreter;
pub use setup::{install, python_only};

/// An interpreter that has the packages asked for.
pub struct Python {
    interpreter: PathBuf,
}

impl Python {
    /// The interpreter's executable.
    pub fn interpreter(&self) -> &Path {
        &self.interpreter
    }

    /// A command that calls `main(arguments)` of `python/optbook_glue/MODULE.py`.
    pub fn command(&self, module: &str) -> Command {
        let mut command = interpreter::command(&self.interpreter);
        command.arg(source::root().join("crates/optbook-cli/python")).arg(module);
        command
    }

    /// Hands this process over to a glue module, whose exit code becomes ours.
    ///
    /// It returns only if Python could not be started. No destructor runs, so the caller must hold
    /// no temporary file.
    pub fn run(
        &self,
        module: &str,
        arguments: impl IntoIterator<Item = impl AsRef<OsStr>>,
    ) -> anyhow::Result<Outcome> {
        Err(hand_over(self.command(module).args(arguments)))
            .with_context(|| format!("cannot start {}", self.interpreter.display()))
    }
}

/// Signals sent to optbook must reach Python, which owns the kernels.
#[cfg(unix)]
fn hand_over(command: &mut Command) -> std::io::Error {
    std::os::unix::process::CommandExt::exec(command)
}

#[cfg(not(unix))]
fn hand_over(command: &mut Command) -> std::io::Error {
    match command.status() {
        Ok(status) => std::process::exit(status.code().unwrap_or(1)),
        Err(error) => error,
    }
}
