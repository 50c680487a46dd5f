//! `optbook lab`.

mod fingerprint;
mod working_copy;

use std::path::{Path, PathBuf};

use anyhow::{Context, bail};

use super::{Outcome, WrongInput};
use crate::python::{self, Packages};
use crate::source;

#[derive(clap::Args)]
pub struct Args {
    /// The folder of your copy of the lessons [default: optbook-lessons in your home folder]
    dir: Option<PathBuf>,
    /// Only print the address
    #[arg(long)]
    no_browser: bool,
    /// The port to listen on; 0 is any [default: the first free one from 8888]
    #[arg(long)]
    port: Option<u16>,
    /// Only make or update the copy of the lessons, for a Jupyter of your own
    #[arg(long, conflicts_with_all = ["port", "no_browser"])]
    copy_only: bool,
    /// Copy the lessons from this folder, in place of those that come with optbook
    #[arg(long, value_name = "FOLDER")]
    from: Option<PathBuf>,
}

pub fn run(args: Args) -> anyhow::Result<Outcome> {
    let lessons = args.from.unwrap_or_else(|| source::root().join("notebooks"));
    if !lessons.is_dir() {
        bail!(WrongInput(format!(
            "there is no folder of lessons {}; name one with --from",
            lessons.display()
        )));
    }
    let lessons = lessons.canonicalize()?;
    let folder = prepare_folder(args.dir, &lessons)?;
    if folder != lessons {
        working_copy::update(&lessons, &folder)?.print();
    }
    println!("Your lessons are in {}", folder.display());
    if args.copy_only {
        return Ok(Outcome::Done);
    }

    let mut arguments = vec![folder.into_os_string(), lessons.into_os_string()];
    arguments.extend(args.port.map(|port| format!("--port={port}").into()));
    arguments.extend(args.no_browser.then(|| "--no-browser".into()));
    python::install(Packages::Course)?.run("lab", arguments)
}

/// The canonical path of the student's folder, made if need be.
fn prepare_folder(given: Option<PathBuf>, lessons: &Path) -> anyhow::Result<PathBuf> {
    let folder = given
        .or_else(|| Some(dirs::home_dir()?.join("optbook-lessons")))
        .context("you have no home folder; name a folder for the lessons: `optbook lab DIR`")?;
    let folder = std::path::absolute(folder)?;
    let wrong = |why: &str| WrongInput(format!("{} {why}", folder.display()));
    if folder.is_file() {
        bail!(wrong("is a file; name the folder for your lessons, and open it from there"));
    }
    let existing = folder.ancestors().find_map(|ancestor| ancestor.canonicalize().ok());
    if existing.is_some_and(|path| path.starts_with(lessons))
        && !folder.canonicalize().is_ok_and(|path| path == lessons)
    {
        bail!(wrong("is inside the original lessons; name a folder elsewhere"));
    }
    std::fs::create_dir_all(&folder)
        .map_err(|error| wrong(&format!("cannot be made ({error}); name another folder")))?;
    Ok(folder.canonicalize()?)
}
