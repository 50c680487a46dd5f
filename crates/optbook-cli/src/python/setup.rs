//! The whole set-up: the library, the Python environment and the kernel's registration.

use super::progress::Steps;
use super::{Environment, Packages, Python};
use crate::home::home;
use crate::library;

/// Sets up whatever is missing, so that notebooks can run.
pub fn install(packages: Packages) -> anyhow::Result<Python> {
    let home = home()?;
    let environment = Environment::locate(&home, packages)?;
    let steps = Steps::default();
    // One mostly waits for the network, the other for the compiler.
    let (python, library) = std::thread::scope(|scope| {
        let python = scope.spawn(|| steps.run("JupyterLab", |say| environment.ensure(say)));
        let library = steps.run("Library", |say| library::ensure(&home, say));
        (python.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)), library)
    });
    library?;
    // Even if pip has failed, a Jupyter of the user's own can now run the lessons.
    library::register_kernel(&home)?;
    python
}

/// Sets up the Python environment alone, for a command that starts no kernel.
pub fn python_only(packages: Packages) -> anyhow::Result<Python> {
    let environment = Environment::locate(&home()?, packages)?;
    Steps::default().run("JupyterLab", |say| environment.ensure(say))
}
