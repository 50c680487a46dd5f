//! `optbook run`.

use std::path::{Path, PathBuf};

use super::{Outcome, WrongInput};
use crate::python::{self, Packages};

#[derive(clap::Args)]
pub struct Args {
    /// The notebooks; each runs in a new kernel, in its own folder, and is not changed
    #[arg(required = true, value_name = "NOTEBOOK")]
    notebooks: Vec<PathBuf>,
    /// The time that one cell may take; 0 is no limit
    #[arg(long, value_name = "SECONDS", default_value_t = 600)]
    timeout: u32,
}

pub fn run(args: Args) -> anyhow::Result<Outcome> {
    args.notebooks.iter().try_for_each(|path| require_file(path))?;
    let timeout = PathBuf::from(args.timeout.to_string());
    python::install(Packages::Course)?.run("run", [timeout].into_iter().chain(args.notebooks))
}

/// Refuses a mistyped name now, rather than after minutes of set-up.
pub(super) fn require_file(path: &Path) -> Result<(), WrongInput> {
    match path.try_exists() {
        Ok(false) => Err(WrongInput(format!("there is no file {}", path.display()))),
        _ => Ok(()),
    }
}
