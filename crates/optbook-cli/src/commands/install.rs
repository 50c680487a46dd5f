//! `optbook install`.

use super::Outcome;
use crate::home::home;
use crate::python::{self, Environment, Packages};

#[derive(clap::Args)]
pub struct Args {
    /// Make the private Python environment afresh
    #[arg(long)]
    reinstall: bool,
    /// Install the tools of lesson authors and of the tests, in an environment of their own
    #[arg(long)]
    authors: bool,
    /// Print only the path of the environment's Python, for scripts
    #[arg(long)]
    print_python: bool,
}

pub fn run(args: Args) -> anyhow::Result<Outcome> {
    let home = home()?;
    let packages = if args.authors { Packages::Authors } else { Packages::Course };
    if args.reinstall {
        Environment::locate(&home, packages)?.discard()?;
    }
    let python = python::install(packages)?;
    if args.print_python {
        println!("{}", python.interpreter().display());
    } else {
        println!("optbook is installed in {}.", home.display());
        println!(
            "Open the course with `optbook lab`, or choose the kernel optbook in any Jupyter."
        );
    }
    Ok(Outcome::Done)
}
