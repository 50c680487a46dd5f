//! `optbook grade`. The work is in `python/optbook_glue/grade`.

use std::path::PathBuf;

use super::{Outcome, WrongInput};
use crate::python::{self, Packages};
use crate::source;

#[derive(clap::Args, serde::Serialize)]
#[command(after_help = "This runs the students' code with your rights: it can read, change and \
    send whatever you can. Grade under an account or in a container made for the purpose.")]
pub struct Args {
    /// Submitted notebooks, or folders of them
    #[arg(value_name = "NOTEBOOK", required = true)]
    notebooks: Vec<PathBuf>,
    /// The notebook that was handed out, or its source [default: the course's lesson of that name]
    #[arg(long, value_name = "FILE")]
    original: Option<PathBuf>,
    /// Print CSV, with a column for each exercise
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    /// Print JSON, with the reason for each mark
    #[arg(long)]
    json: bool,
    /// The time limit of one cell
    #[arg(long, value_name = "SECONDS", default_value_t = 60, value_parser = clap::value_parser!(u32).range(1..))]
    timeout: u32,
    /// The time limit of one submission
    #[arg(long, value_name = "SECONDS", default_value_t = 900, value_parser = clap::value_parser!(u32).range(1..))]
    time_limit: u32,
}

pub fn run(args: Args) -> anyhow::Result<Outcome> {
    if let Some(missing) = args.notebooks.iter().chain(&args.original).find(|path| !path.exists()) {
        return Err(WrongInput(format!("there is no file {}", missing.display())).into());
    }
    let mut options = serde_json::to_value(&args).map_err(|error| WrongInput(error.to_string()))?;
    options["course"] = serde_json::to_value(source::root().join("notebooks"))?;
    python::install(Packages::Course)?.run("grade", [options.to_string()])
}
