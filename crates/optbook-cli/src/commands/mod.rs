//! The subcommands, a file each.

mod check;
mod doctor;
mod export;
mod grade;
mod install;
mod kernel;
mod lab;
mod lessons;
mod new;
mod run;
mod solve;

use std::fmt;

/// How a command that ran has ended: exit code 0 or 1.
pub enum Outcome {
    Done,
    Unsuccessful,
}

/// An error in what the user gave: exit code 2. The text names the cause and the mend.
#[derive(Debug)]
pub struct WrongInput(pub String);

impl fmt::Display for WrongInput {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for WrongInput {}

#[derive(clap::Subcommand)]
pub enum Command {
    /// Set up what is missing and open the course in JupyterLab
    Lab(lab::Args),
    /// Set up the library, JupyterLab and the kernel, without opening anything
    Install(install::Args),
    /// Check the installation and say how to mend it
    Doctor(doctor::Args),
    /// Solve the problem in a file
    Solve(solve::Args),
    /// Diagnose a point of the problem in a file
    Check(check::Args),
    /// Execute notebooks without a browser, and fail on an error
    Run(run::Args),
    /// Write a notebook as one HTML file that needs no network
    Export(export::Args),
    /// Make an assignment crate
    New(new::Args),
    /// Rerun submitted notebooks against the original checks
    Grade(grade::Args),
    /// Generate notebooks from lesson sources
    Lessons(lessons::Args),
    /// Run the Jupyter kernel (Jupyter calls this)
    Kernel(kernel::Args),
}

impl Command {
    pub fn run(self) -> anyhow::Result<Outcome> {
        if !matches!(self, Self::Solve(_) | Self::Check(_) | Self::Doctor(_) | Self::Kernel(_)) {
            crate::source::unpack()?;
        }
        match self {
            Self::Lab(args) => lab::run(args),
            Self::Install(args) => install::run(args),
            Self::Doctor(args) => doctor::run(args),
            Self::Solve(args) => solve::run(args),
            Self::Check(args) => check::run(args),
            Self::Run(args) => run::run(args),
            Self::Export(args) => export::run(args),
            Self::New(args) => new::run(args),
            Self::Grade(args) => grade::run(args),
            Self::Lessons(args) => lessons::run(args),
            Self::Kernel(args) => kernel::run(args),
        }
    }
}
