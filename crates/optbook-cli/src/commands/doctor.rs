//! `optbook doctor`. It changes nothing.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, anyhow, ensure};

use super::Outcome;
use crate::home::home;
use crate::library::{self, LibraryState};
use crate::python::{self, Environment, Packages};
use crate::source;

const INSTALL: &str = "run `optbook install`";
const RUSTUP: &str = "install Rust from https://rustup.rs, then open a new terminal";
const LINKER: &str = "install a C compiler (Debian, Ubuntu: `sudo apt install build-essential`; \
                      macOS: `xcode-select --install`)";

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args) -> anyhow::Result<Outcome> {
    let home = home()?;
    println!("optbook {} in {}\n", env!("CARGO_PKG_VERSION"), home.display());

    let mut report = Report { healthy: true };
    report.check("source", source_state(), INSTALL);
    if !report.healthy {
        return Ok(Outcome::Unsuccessful);
    }
    report.check("rustc", version("rustc"), RUSTUP);
    report.check("cargo", version("cargo"), RUSTUP);
    if cfg!(unix) {
        report.check("linker", version("cc"), LINKER);
    }
    report.check("library", library_state(&home), INSTALL);

    let environment = Environment::locate(&home, Packages::Course)?;
    match environment.inspect() {
        Ok(python) => {
            report.check("Python", version(python.interpreter()), INSTALL);
            // A kernel would build a missing library, which is not for a check to do.
            let mut jupyter = python.command("doctor");
            jupyter.arg(&home).args(report.healthy.then_some("--try-kernel"));
            report.healthy &= jupyter.status().context("cannot start Python")?.success();
        }
        Err(error) if environment.is_chosen() => {
            report.check("Python", Err(error), "correct or unset OPTBOOK_PYTHON");
        }
        Err(error) => match python::find_interpreter() {
            Ok(_) => report.check("Python", Err(error), INSTALL),
            Err(needed) => report.check("Python", Err(error), &needed.to_string()),
        },
    }

    if report.healthy {
        println!("\nAll is well.");
        return Ok(Outcome::Done);
    }
    println!("\nMend the first fault, then run `optbook doctor` again.");
    Ok(Outcome::Unsuccessful)
}

struct Report {
    healthy: bool,
}

impl Report {
    /// `doctor.py` prints its lines in the same form.
    fn check(&mut self, part: &str, finding: anyhow::Result<String>, mend: &str) {
        match finding {
            Ok(found) => println!("ok     {part:<10} {found}"),
            Err(fault) => {
                println!("FAULT  {part:<10} {fault:#}\n       to mend:   {mend}");
                self.healthy = false;
            }
        }
    }
}

fn source_state() -> anyhow::Result<String> {
    let shown = source::root().display().to_string();
    ensure!(source::is_ready(), "this version's lessons and library are not in {shown}");
    Ok(shown)
}

fn version(program: impl AsRef<Path>) -> anyhow::Result<String> {
    let program = program.as_ref();
    let output = Command::new(program).arg("--version").current_dir(source::root()).output();
    let output = output.map_err(|_| anyhow!("there is no {} on the PATH", program.display()))?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr).trim());
    Ok(String::from_utf8_lossy(&output.stdout).lines().next().unwrap_or_default().to_owned())
}

fn library_state(home: &Path) -> anyhow::Result<String> {
    match library::inspect(home) {
        LibraryState::Ready => Ok("up to date".to_owned()),
        LibraryState::Missing => Err(anyhow!("not built")),
        LibraryState::Stale(reason) => Err(anyhow!("out of date: {reason}")),
    }
}
