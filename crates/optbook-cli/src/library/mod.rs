//! The prebuilt library that kernels load.
//!
//! `library/KEY/` under the home holds one build, where the key is a hash of compiler and source.
//! `library/current` names the build that new kernels take. Kernels only read these.

mod artifacts;
mod build;
mod kernelspec;
mod toolchain;

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::Context;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

pub use kernelspec::register_kernel;

use crate::source;
use toolchain::Toolchain;

/// Changes whenever an older build would no longer do.
const FORMAT: u32 = 2;
const MANIFEST: &str = "manifest.json";
const INDEX: &str = "index.json";
const METADATA: &str = "crates";

/// A finished build. It is not cleared away while this exists.
pub struct Library {
    folder: PathBuf,
    manifest: Manifest,
    _in_use: File,
}

#[derive(Serialize, Deserialize)]
struct Manifest {
    format: u32,
    toolchain: Toolchain,
    source_hash: String,
    /// The crates that cells may name, each with its file.
    crates: Vec<(String, String)>,
}

/// Whether kernels can use the library as it is.
pub enum LibraryState {
    Ready,
    Missing,
    /// It must be rebuilt, for this reason.
    Stale(String),
}

impl Library {
    /// The current build, if its compiler is still there. This is quick: it reads no source.
    pub fn open(home: &Path) -> Option<Self> {
        Self::current(home).filter(|library| library.manifest.toolchain.is_installed())
    }

    fn current(home: &Path) -> Option<Self> {
        let key = fs::read_to_string(home.join("library/current")).ok()?;
        Self::at(home.join("library").join(key.trim()))
    }

    fn at(folder: PathBuf) -> Option<Self> {
        let file = File::open(folder.join(MANIFEST)).ok()?;
        // Some network file systems have no locks; there nothing is cleared away either.
        let _ = file.lock_shared();
        let manifest: Manifest =
            serde_json::from_slice(&fs::read(folder.join(MANIFEST)).ok()?).ok()?;
        let metadata = manifest.crates.iter().map(|(_, file)| folder.join(METADATA).join(file));
        let is_whole = metadata.chain([folder.join(build::dylib_name())]).all(|file| file.exists());
        (manifest.format == FORMAT && is_whole).then_some(Self { folder, manifest, _in_use: file })
    }

    /// What a kernel needs to know of it.
    pub fn for_kernel(&self) -> optbook_kernel::Library {
        let metadata = self.folder.join(METADATA);
        let crates = self.manifest.crates.iter();
        optbook_kernel::Library {
            rustc: self.manifest.toolchain.rustc.clone(),
            dylib: self.folder.join(build::dylib_name()),
            crates: crates.map(|(name, file)| (name.clone(), metadata.join(file))).collect(),
            metadata,
            prelude: "optbook_notebook::prelude".to_owned(),
            runtime: "optbook_notebook::frontend::runtime".to_owned(),
            index: self.folder.join(INDEX),
        }
    }

    /// Why it must be rebuilt, if it must.
    fn staleness(&self) -> Option<String> {
        let built_with = &self.manifest.toolchain;
        // Without the source or a default compiler, as on a hub, a working build stays in use.
        let (Some(source_hash), Ok(present)) = (source_hash(), Toolchain::find()) else {
            let reason = format!("the compiler has changed: it was {}", built_with.name());
            return (!built_with.is_installed()).then_some(reason);
        };
        if present.version != built_with.version {
            Some(format!(
                "the compiler has changed from {} to {}",
                built_with.name(),
                present.name()
            ))
        } else if present.rustc != built_with.rustc && !built_with.is_installed() {
            Some("the compiler has changed its place".to_owned())
        } else {
            (source_hash != self.manifest.source_hash).then(|| "the source has changed".to_owned())
        }
    }
}

/// Says whether the library is ready, and changes nothing.
pub fn inspect(home: &Path) -> LibraryState {
    match Library::current(home) {
        Some(library) => library.staleness().map_or(LibraryState::Ready, LibraryState::Stale),
        None if home.join("library/current").exists() => {
            LibraryState::Stale("its files are incomplete, or from another version".to_owned())
        }
        None => LibraryState::Missing,
    }
}

/// Builds the library unless it is up to date, in which case this is silent and writes nothing.
pub fn ensure(home: &Path, progress: &dyn Fn(&str)) -> anyhow::Result<Library> {
    let fresh = || Library::current(home).filter(|library| library.staleness().is_none());
    if let Some(library) = fresh() {
        return Ok(library);
    }
    match inspect(home) {
        LibraryState::Stale(reason) => progress(&format!("Rebuilding the library: {reason}")),
        _ => progress("Building the library"),
    }
    let root = home.join("library");
    let lock = fs::create_dir_all(&root).and_then(|()| File::create(root.join("lock")));
    let lock = lock.with_context(|| {
        format!("cannot write in {}; its owner must run `optbook install`", root.display())
    })?;
    let _ = lock.lock();
    // Another process may have built it while this one waited.
    if let Some(library) = fresh() {
        return Ok(library);
    }

    let source_hash = source_hash().with_context(|| {
        format!(
            "the library's source is not in {}; run `optbook install`",
            source::root().display()
        )
    })?;
    let toolchain = Toolchain::find()?;
    let key = Sha256::digest(format!("{FORMAT} {source_hash} {}", serde_json::json!(toolchain)));
    let key = &format!("{key:x}")[..16];
    let folder = root.join(key);
    if Library::at(folder.clone()).is_none() {
        let staging = root.join("staging");
        let _ = fs::remove_dir_all(&staging);
        build::build(&staging, toolchain, source_hash, progress)?;
        let _ = fs::remove_dir_all(&folder);
        fs::rename(&staging, &folder)?;
    }
    let library = Library::at(folder).context("the library was built but cannot be read")?;
    write_atomically(&root.join("current"), key.as_bytes())?;
    clear_away_unused(&root);
    Ok(library)
}

/// Removes the builds that no process has open.
fn clear_away_unused(root: &Path) {
    for entry in fs::read_dir(root).into_iter().flatten().flatten() {
        let manifest = File::open(entry.path().join(MANIFEST));
        if manifest.as_ref().is_ok_and(|manifest| manifest.try_lock().is_ok()) {
            let _ = fs::remove_dir_all(entry.path());
        }
    }
}

/// A hash of all that goes into the library, if the source is there.
fn source_hash() -> Option<String> {
    let inputs = ["Cargo.toml", "Cargo.lock", "crates/optbook", "crates/optbook-notebook"];
    let mut pending: Vec<PathBuf> = inputs.iter().map(|input| source::root().join(input)).collect();
    let mut hash = Sha256::new();
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            let is_crate = path.join("Cargo.toml").exists();
            let unused = |name: &str| {
                name.starts_with('.')
                    || (is_crate && ["tests", "benches", "examples", "target"].contains(&name))
            };
            let entries = fs::read_dir(path).ok()?.flatten();
            let entries = entries.filter(|entry| !unused(&entry.file_name().to_string_lossy()));
            let mut entries: Vec<_> = entries.map(|entry| entry.path()).collect();
            entries.sort();
            pending.extend(entries);
        } else {
            hash.update(path.file_name()?.as_encoded_bytes());
            hash.update(fs::read(path).ok()?);
        }
    }
    Some(format!("{:x}", hash.finalize()))
}

/// Replaces a file in one step, unless it has these contents already.
fn write_atomically(path: &Path, contents: &[u8]) -> anyhow::Result<()> {
    if fs::read(path).is_ok_and(|present| present == contents) {
        return Ok(());
    }
    let draft = path.with_extension(format!("{}.part", std::process::id()));
    File::create(&draft)
        .and_then(|mut file| file.write_all(contents))
        .and_then(|()| fs::rename(&draft, path))
        .with_context(|| format!("cannot write {}", path.display()))
}
