//! `optbook lessons`. The work is in `python/optbook_glue/lessons`.

use std::path::PathBuf;

use super::{Outcome, WrongInput};
use crate::home::home;
use crate::python::{self, Packages};

#[derive(clap::Args, serde::Serialize)]
#[command(group(clap::ArgGroup::new("runs_nothing").multiple(true)
    .args(["check", "contents", "keep_outputs", "nbgrader"])
    .conflicts_with_all(["preview", "only"])))]
pub struct Args {
    /// Markdown sources, or folders of them [default: the whole course]
    #[arg(value_name = "SOURCE")]
    sources: Vec<PathBuf>,
    /// Also print every output and all feedback, and save the figures in DIR
    #[arg(long, value_name = "DIR")]
    preview: Option<PathBuf>,
    /// Run only these exercises (such as a,c) or the other `cells`, and write no notebook
    #[arg(long, value_name = "PARTS", value_delimiter = ',')]
    only: Vec<String>,
    /// Run nothing: take over changes of text, hints or solutions, and keep the outputs
    #[arg(long, conflicts_with_all = ["check", "contents"])]
    keep_outputs: bool,
    /// Run and write nothing: fail if a notebook differs from its source
    #[arg(long)]
    check: bool,
    /// Write the course's contents and index alone
    #[arg(long)]
    contents: bool,
    /// Write the teacher's version, with solutions, into this nbgrader course folder
    #[arg(long, value_name = "DIR", conflicts_with_all = ["check", "contents", "keep_outputs", "out"])]
    nbgrader: Option<PathBuf>,
    /// Write the notebooks here, not in their usual place
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Store no PNG beside the figures, which spares Chromium
    #[arg(long)]
    no_pictures: bool,
    /// Replace a notebook even if someone has edited it
    #[arg(long)]
    force: bool,
    /// The time limit of one cell
    #[arg(long, value_name = "SECONDS", default_value_t = 120, value_parser = clap::value_parser!(u32).range(1..))]
    timeout: u32,
}

pub fn run(args: Args) -> anyhow::Result<Outcome> {
    if let Some(missing) = args.sources.iter().find(|source| !source.exists()) {
        return Err(WrongInput(format!("there is no file {}", missing.display())).into());
    }
    let mut options = serde_json::to_value(&args).map_err(|error| WrongInput(error.to_string()))?;
    options["cache"] = serde_json::to_value(home()?.join("pictures"))?;

    let runs_nothing = args.check || args.contents || args.keep_outputs || args.nbgrader.is_some();
    let python = if runs_nothing {
        python::python_only(Packages::Course)?
    } else {
        python::install(if args.no_pictures { Packages::Course } else { Packages::Authors })?
    };
    python.run("lessons", [options.to_string()])
}
