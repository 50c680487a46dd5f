//! The whole set-up: the library, the Python environment and the kernel's registration.

use super::progress::Steps;
use super::{Environment, Packages, Python};
use crate::home::home;
use crate::library;

/// Sets up whatever is missing, so that notebooks can run.
pub fn install(packages: Packages) -> anyhow::Result<Python> {
    let home = home()?;
    Steps::default().run("Library", |progress| library::ensure(&home, progress))?;
    library::register_kernel(&home)?;
    python_only(packages)
}

/// Sets up the Python environment alone, for a command that starts no kernel.
pub fn python_only(packages: Packages) -> anyhow::Result<Python> {
    let environment = Environment::locate(&home()?, packages)?;
    Steps::default().run("JupyterLab", |progress| environment.ensure(progress))
}
