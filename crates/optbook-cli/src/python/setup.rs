//! The whole set-up: the library, the Python environment and the kernel's registration.

use super::progress::Steps;
use super::{Environment, Packages, Python};
use crate::home::home;

/// Sets up whatever is missing, so that notebooks can run.
pub fn install(packages: Packages) -> anyhow::Result<Python> {
    python_only(packages)
}

/// Sets up the Python environment alone, for a command that starts no kernel.
pub fn python_only(packages: Packages) -> anyhow::Result<Python> {
    let environment = Environment::locate(&home()?, packages)?;
    Steps::default().run("JupyterLab", |progress| environment.ensure(progress))
}
