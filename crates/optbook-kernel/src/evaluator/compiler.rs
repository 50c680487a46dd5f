//! How evcxr's calls of Cargo are steered, and what the compiler's answers mean.
//!
//! Cargo calls the compiler through a small script. That gives cells, but not the crates of
//! `:dep`, the library's flags, and saves the diagnostics where evcxr will not act on them.

use std::collections::HashMap;
use std::env;
use std::fs;
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use crate::Library;
use crate::diagnostics::Diagnostic;

/// Until there are flags, evcxr is compiling a test cell of its own.
const WRAPPER: &str = r#"#!/bin/sh
case "$*" in *"--crate-name ctx "*)
    [ -e ../flags ] || exec "$@" -Copt-level=0
    exec "$@" @../flags 2>../diagnostics ;;
esac
exec "$@"
"#;

/// Dependencies are optimized, and the runtime catches panics itself.
const EVCXR_CONFIG: &str = "[evcxr]\nopt_level = \"2\"\npreserve_vars_on_panic = false\n";

/// The name by which cells link the library.
pub const LIBRARY_CRATE: &str = "__library";

/// How one cell is to be compiled.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Profile {
    pub optimization: u8,
    /// Whether the types of new variables are wanted.
    pub name_types: bool,
}

pub struct Compiler {
    scratch: PathBuf,
    flags: Vec<String>,
}

impl Compiler {
    /// Sets this process up for evcxr, which takes its settings from the environment.
    pub fn configure(scratch: &Path, library: &Library) -> io::Result<Self> {
        let wrapper = scratch.join("rustc-wrapper");
        fs::write(&wrapper, WRAPPER)?;
        fs::set_permissions(&wrapper, fs::Permissions::from_mode(0o755))?;
        fs::write(scratch.join("evcxr.toml"), EVCXR_CONFIG)?;
        // The compiler names the types, so rust-analyzer is spared loading a standard library.
        fs::create_dir_all(scratch.join("library/core/src"))?;
        fs::write(scratch.join("library/core/src/lib.rs"), "")?;
        env::set_current_dir(scratch)?;

        let tools = library.rustc.parent().unwrap_or(Path::new("/"));
        let path = env::var_os("PATH").unwrap_or_default();
        let path = env::join_paths([tools.to_owned()].into_iter().chain(env::split_paths(&path)));
        // SAFETY: the sockets are bound, so no other thread calls C code that reads the environment.
        unsafe {
            env::set_var("PATH", path.map_err(io::Error::other)?);
            env::set_var("RUSTUP_TOOLCHAIN", tools.parent().unwrap_or(tools));
            env::set_var("RUSTC", &library.rustc);
            if tools.join("cargo").exists() {
                env::set_var("CARGO", tools.join("cargo"));
            }
            env::set_var("EVCXR_TMPDIR", scratch.join("crate"));
            env::set_var("RUST_SRC_PATH", scratch.join("library"));
            env::set_var("RUSTC_WORKSPACE_WRAPPER", wrapper);
            env::remove_var("RUSTC_WRAPPER");
            env::set_var("CARGO_INCREMENTAL", "0");
            env::set_var("TMPDIR", scratch);
            env::remove_var("CARGO_ENCODED_RUSTFLAGS");
        }

        let mut flags = ["-Awarnings", "-Ccodegen-units=1"].map(str::to_owned).to_vec();
        flags.push(format!("--extern={LIBRARY_CRATE}={}", library.dylib.display()));
        flags.push(format!("-Ldependency={}", library.metadata.display()));
        let crates = library.crates.iter();
        flags.extend(crates.map(|(name, file)| format!("--extern={name}={}", file.display())));
        Ok(Self { scratch: scratch.to_owned(), flags })
    }

    /// Sets how the next cell is compiled.
    pub fn select(&self, profile: Profile) -> io::Result<()> {
        let mut flags = self.flags.clone();
        flags.push(format!("-Copt-level={}", profile.optimization));
        if profile.optimization > 0 {
            flags.extend(["-Cdebug-assertions=off", "-Coverflow-checks=on"].map(str::to_owned));
        }
        if profile.name_types {
            flags.push("--emit=mir=../mir".to_owned());
        }
        fs::write(self.scratch.join("diagnostics"), "")?;
        fs::write(self.scratch.join("flags"), flags.join("\n"))
    }

    /// Where the module of a cell goes.
    pub fn source_path(&self, file: &str) -> PathBuf {
        self.scratch.join("crate/src").join(file)
    }

    /// The errors of the last compilation.
    pub fn errors(&self) -> Vec<Diagnostic> {
        let text = fs::read_to_string(self.scratch.join("diagnostics")).unwrap_or_default();
        text.lines().filter_map(Diagnostic::error_from_json).collect()
    }

    /// The types of the last cell's new variables, by number. MIR declares each with full paths,
    /// as `let _7: path::Kept<0, TYPE>;`, so the build itself names them and no probe is needed.
    pub fn types(&self) -> HashMap<usize, String> {
        let mir = fs::read_to_string(self.scratch.join("mir")).unwrap_or_default();
        let declared = |line: &str| {
            let (_, kept) = line.trim_start().strip_prefix("let ")?.split_once("::Kept<")?;
            let (number, name) = kept.strip_suffix(">;")?.split_once(", ")?;
            Some((number.parse().ok()?, name.replace("__cell::", "self::")))
        };
        mir.lines().filter_map(declared).collect()
    }
}
