//! The `optbook` command.

mod commands;
mod home;
mod library;
mod python;
mod source;

use std::io;
use std::process::ExitCode;

use clap::Parser;

use commands::{Command, Outcome, WrongInput};

/// A course in nonlinear optimization that runs.
#[derive(Parser)]
#[command(name = "optbook", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

fn main() -> ExitCode {
    match Cli::parse().command.run() {
        Ok(Outcome::Done) => ExitCode::SUCCESS,
        Ok(Outcome::Unsuccessful) => ExitCode::from(1),
        // The reader has seen enough, as in `optbook check … | head`.
        Err(error) if is_broken_pipe(&error) => ExitCode::from(1),
        Err(error) => {
            eprintln!("error: {error:#}");
            let wrong_input = error.chain().any(|cause| cause.is::<WrongInput>());
            ExitCode::from(if wrong_input { 2 } else { 1 })
        }
    }
}

fn is_broken_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}
