//! Lists the project's files for `src/source.rs` to carry, so that the command needs no checkout.

use std::fmt::Write;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::{env, fs, io};

const CARRIED: [&str; 6] =
    ["Cargo.toml", "Cargo.lock", "LICENSE", "crates", "kernelspec", "notebooks"];
const LEFT_OUT: [&str; 3] = ["tests", "target", "__pycache__"];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let root = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("../..").canonicalize()?;
    let mut files = Vec::new();
    for name in CARRIED {
        collect(root.join(name), &mut files)?;
    }
    files.sort();

    let (mut entries, mut hash) = (String::new(), DefaultHasher::new());
    for file in &files {
        let name = file.strip_prefix(&root)?;
        (name, fs::read(file)?).hash(&mut hash);
        writeln!(entries, "({name:?}, include_bytes!({file:?})),")?;
        // Not the folders, in which Python and Jupyter leave files. A new file that matters comes
        // with a change to an old one: its parent module, or the table of contents.
        println!("cargo::rerun-if-changed={}", file.display());
    }
    let code = format!(
        "const STAMP: &str = \"{:016x}\";\nstatic FILES: &[(&str, &[u8])] = &[\n{entries}];\n",
        hash.finish()
    );
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("bundle.rs"), code)?)
}

fn collect(path: PathBuf, files: &mut Vec<PathBuf>) -> io::Result<()> {
    if !path.is_dir() {
        files.push(path);
        return Ok(());
    }
    for entry in fs::read_dir(path)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if !name.starts_with('.') && !LEFT_OUT.contains(&name.as_str()) {
            collect(entry.path(), files)?;
        }
    }
    Ok(())
}
