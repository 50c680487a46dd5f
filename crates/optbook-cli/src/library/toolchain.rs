//! The compiler and Cargo.

use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, ensure};
use serde::{Deserialize, Serialize};

use crate::source;

/// A compiler. Only the very one that built the library can use it.
#[derive(Serialize, Deserialize)]
pub struct Toolchain {
    /// The compiler itself, not rustup's proxy, which chooses by folder and is slower.
    pub rustc: PathBuf,
    /// What `rustc -vV` prints.
    pub version: String,
}

impl Toolchain {
    /// The one that Cargo uses in the source folder.
    pub fn find() -> anyhow::Result<Self> {
        let sysroot = run(tool("RUSTC", "rustc").args(["--print", "sysroot"]))
            .context("Rust is needed: install it from https://rustup.rs")?;
        let rustc = Path::new(sysroot.trim()).join("bin/rustc");
        let version = run(Command::new(&rustc).arg("-vV"))?;
        Ok(Self { rustc, version })
    }

    pub fn is_installed(&self) -> bool {
        run(Command::new(&self.rustc).arg("-vV")).is_ok_and(|version| version == self.version)
    }

    /// Such as `rustc 1.95.0 (59807616e 2026-04-14)`.
    pub fn name(&self) -> &str {
        self.version.lines().next().unwrap_or_default()
    }

    /// The target that it runs on.
    pub fn host(&self) -> &str {
        self.version.lines().find_map(|line| line.strip_prefix("host: ")).unwrap_or_default()
    }
}

/// Cargo, as if called by hand in the source folder.
pub fn cargo() -> Command {
    let mut cargo = tool("CARGO", "cargo");
    // `cargo run` sets these, and build scripts that watch them would be run again.
    for (name, _) in env::vars_os() {
        let set_by_cargo = ["CARGO_MANIFEST_", "CARGO_PKG_", "OUT_DIR"];
        if set_by_cargo.iter().any(|prefix| name.to_string_lossy().starts_with(prefix)) {
            cargo.env_remove(name);
        }
    }
    cargo
}

fn tool(variable: &str, name: &str) -> Command {
    let mut command = Command::new(env::var_os(variable).unwrap_or_else(|| name.into()));
    command.current_dir(source::root());
    command
}

/// Runs a command, and returns what it printed.
pub fn run(command: &mut Command) -> anyhow::Result<String> {
    let program = command.get_program().display().to_string();
    let output =
        command.stdin(Stdio::null()).output().with_context(|| format!("cannot run {program}"))?;
    ensure!(
        output.status.success(),
        "{program} failed:\n{}",
        String::from_utf8_lossy(&output.stderr)
    );
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}
