//! Linking the compiled crates into one shared library.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::ffi::OsString;
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::Context;
use optbook_kernel::ApiIndex;

use super::artifacts::{self, Crate};
use super::toolchain::{Toolchain, run};
use super::{FORMAT, INDEX, MANIFEST, METADATA, Manifest};
use crate::source;

const NAME: &str = "optbook_cells";
const ROOT: &str = "optbook_notebook";
/// The crates that a cell may name.
const OFFERED: [&str; 9] = [
    "optbook_notebook",
    "optbook",
    "argmin",
    "argmin_math",
    "fastrand",
    "ndarray",
    "plotly",
    "serde",
    "serde_json",
];
/// The crates that Tab and Shift-Tab know.
const INDEXED: [&str; 4] = ["optbook_notebook", "optbook", "optbook_linalg", "ndarray"];

pub fn dylib_name() -> String {
    format!("{DLL_PREFIX}{NAME}{DLL_SUFFIX}")
}

/// Fills `folder` with all that a kernel needs, so that `cargo clean` does it no harm.
pub fn build(
    folder: &Path,
    toolchain: Toolchain,
    source_hash: String,
    progress: &dyn Fn(&str),
) -> anyhow::Result<()> {
    if source::is_bundled() {
        progress("Compiling the library, which takes some minutes");
    }
    let mut crates = artifacts::crates(&toolchain)?;
    progress("Linking the library");
    fs::create_dir_all(folder.join(METADATA))?;
    let linker_command = std::thread::scope(|scope| {
        let indexing = std::thread::Builder::new().stack_size(64 << 20);
        let indexing = indexing.spawn_scoped(scope, || index(&crates).save(&folder.join(INDEX)))?;
        let linked = link(folder, &toolchain, &crates);
        indexing.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).and(linked)
    })?;

    // Cargo builds some crates twice, once for build scripts. The linker was given the right ones.
    let name_of = |file: &Path| file.file_name().unwrap_or_default().display().to_string();
    crates.retain(|krate| krate.is_macro || linker_command.contains(&name_of(&krate.code)));
    for Crate { metadata, .. } in &crates {
        fs::copy(metadata, folder.join(METADATA).join(name_of(metadata))).with_context(|| {
            format!("cannot copy {} to {}", metadata.display(), folder.display())
        })?;
    }
    let offered = crates.iter().filter(|c| c.is_direct && OFFERED.contains(&c.name.as_str()));

    let manifest = Manifest {
        format: FORMAT,
        crates: offered.map(|krate| (krate.name.clone(), name_of(&krate.metadata))).collect(),
        toolchain,
        source_hash,
    };
    Ok(fs::write(folder.join(MANIFEST), serde_json::to_vec_pretty(&manifest)?)?)
}

/// A Rust `dylib` exports all that generic code in a cell may call, and the compiler then takes
/// every crate in it from there. So there is one copy of each static.
///
/// Returns the command that the linker was run with.
fn link(folder: &Path, toolchain: &Toolchain, crates: &[Crate]) -> anyhow::Result<String> {
    let root = crates.iter().find(|krate| krate.name == ROOT).context("Cargo built no library")?;
    fs::write(folder.join("lib.rs"), format!("extern crate {ROOT} as _;\n"))?;
    let standard_library = run(Command::new(&toolchain.rustc).args(["--print", "target-libdir"]))?;

    let mut rustc = Command::new(&toolchain.rustc);
    rustc.current_dir(folder).args(["lib.rs", "--edition=2024", "--crate-type=dylib"]);
    rustc.args(["--crate-name", NAME, "-Cprefer-dynamic", "-Cstrip=debuginfo"]);
    for argument in ["-rpath", standard_library.trim()] {
        rustc.args(["-Clink-arg=-Xlinker".to_owned(), format!("-Clink-arg={argument}")]);
    }
    let prefixed =
        |prefix: &str, path: &Path| OsString::from_iter([prefix.as_ref(), path.as_os_str()]);
    rustc.arg(prefixed(&format!("--extern={ROOT}="), &root.code)).arg("--print=link-args");
    let mut folders: Vec<_> = crates.iter().filter_map(|c| c.code.parent()).collect();
    folders.dedup();
    rustc.args(folders.into_iter().map(|folder| prefixed("-Ldependency=", folder)));
    run(&mut rustc)
}

fn index(crates: &[Crate]) -> ApiIndex {
    let mut index = ApiIndex::default();
    for krate in crates.iter().filter(|c| c.is_direct && INDEXED.contains(&c.name.as_str())) {
        index.add_crate(&krate.name, &krate.root);
    }
    index
}
