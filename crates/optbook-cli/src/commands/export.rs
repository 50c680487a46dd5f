//! `optbook export`.

use std::path::PathBuf;

use super::Outcome;
use super::run::require_file;
use crate::python::{self, Packages};

#[derive(clap::Args)]
pub struct Args {
    /// The notebook, which is not changed
    notebook: PathBuf,
    /// The file to write [default: the notebook's name with .html]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Run every cell first, rather than show the saved outputs
    #[arg(long)]
    run: bool,
    /// Replace the file even if it is no earlier export of this notebook
    #[arg(long)]
    force: bool,
}

pub fn run(args: Args) -> anyhow::Result<Outcome> {
    require_file(&args.notebook)?;
    let output = args.output.unwrap_or_else(|| args.notebook.with_extension("html"));
    let flags = [args.run.then_some("--run"), args.force.then_some("--force"), Some("--")];
    let arguments = flags.into_iter().flatten().map(PathBuf::from).chain([args.notebook, output]);
    let set_up = if args.run { python::install } else { python::python_only };
    set_up(Packages::Course)?.run("export", arguments)
}
