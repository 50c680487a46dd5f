//! `optbook new`.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, bail};

use super::{Outcome, WrongInput};
use crate::source;

#[derive(clap::Args)]
pub struct Args {
    /// The folder of the crate, new or empty
    dir: PathBuf,
}

pub fn run(Args { dir }: Args) -> anyhow::Result<Outcome> {
    let shown = dir.display();
    if is_taken(&dir) {
        bail!(WrongInput(format!("{shown} exists and is no empty folder; name a new one")));
    }
    let files = [
        ("Cargo.toml", manifest()?),
        // The versions that optbook was tested with. Cargo drops those that the crate has no use for.
        ("Cargo.lock", fs::read_to_string(source::root().join("Cargo.lock"))?),
        ("README.md", include_str!("template/README.md").to_owned()),
        ("src/main.rs", include_str!("template/main.rs").to_owned()),
        (".gitignore", "/target\n".to_owned()),
    ];
    fs::create_dir_all(dir.join("src")).map_err(|error| {
        WrongInput(format!("cannot make {shown} ({error}); name another folder"))
    })?;
    for (name, contents) in files {
        write_new(&dir.join(name), &contents)
            .with_context(|| format!("cannot write {name} in {shown}"))?;
    }
    println!("Made an assignment in {shown}. There, edit src/main.rs and use `cargo run`.");
    Ok(Outcome::Done)
}

/// Hidden files do not count, so that a freshly cloned repository will do.
fn is_taken(dir: &Path) -> bool {
    let is_visible = |entry: fs::DirEntry| !entry.file_name().to_string_lossy().starts_with('.');
    match fs::read_dir(dir) {
        Ok(entries) => entries.flatten().any(is_visible),
        Err(_) => dir.symlink_metadata().is_ok(),
    }
}

fn manifest() -> anyhow::Result<String> {
    let library = source::root().join("crates/optbook");
    // A JSON string is a TOML string too.
    let path = serde_json::to_string(&library)?;
    Ok(include_str!("template/Cargo.toml.in").replace("{library}", &path))
}

/// Leaves a file that is there as it is.
fn write_new(path: &Path, contents: &str) -> io::Result<()> {
    match File::create_new(path) {
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists => Ok(()),
        file => file?.write_all(contents.as_bytes()),
    }
}
