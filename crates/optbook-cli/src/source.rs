//! Where the lessons, the library's source and the Python glue are.
//!
//! They are in the checkout that the command was built from, for as long as that is there. The
//! command also carries a copy, which it unpacks into optbook's home when it has no checkout.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use anyhow::Context;

use crate::home::home;

include!(concat!(env!("OUT_DIR"), "/bundle.rs"));

const STAMP_FILE: &str = ".stamp";

static CHECKOUT: LazyLock<Option<&Path>> = LazyLock::new(|| {
    let checkout = Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2)?;
    let is_refused = std::env::var_os("OPTBOOK_SOURCE").is_some_and(|source| source == "bundled");
    // The clone of `cargo install --git` is Cargo's, to be cleared away at any time.
    let is_cargos = checkout.join(".cargo-ok").exists();
    let is_there = checkout.join("crates/optbook-cli/python").is_dir();
    (is_there && !is_cargos && !is_refused).then_some(checkout)
});

/// Whether the command uses the copy that it carries.
pub fn is_bundled() -> bool {
    CHECKOUT.is_none()
}

/// The root of the workspace. The carried copy is there only after [`unpack`].
pub fn root() -> PathBuf {
    // Without a home, `unpack` has failed with the reason before anything is read from here.
    CHECKOUT.map_or_else(|| home().unwrap_or_default().join("source"), Path::to_owned)
}

/// Whether [`root`] holds this command's own files.
pub fn is_ready() -> bool {
    !is_bundled() || fs::read_to_string(root().join(STAMP_FILE)).is_ok_and(|stamp| stamp == STAMP)
}

/// Puts the carried copy in place, unless it is there or not needed. Its path stays the same
/// through upgrades, since assignment crates name it.
pub fn unpack() -> anyhow::Result<()> {
    if is_ready() {
        return Ok(());
    }
    let home = home()?;
    replace_copy(&home).with_context(|| {
        format!(
            "cannot unpack optbook into {}; its owner must run `optbook install`",
            home.display()
        )
    })
}

fn replace_copy(home: &Path) -> std::io::Result<()> {
    fs::create_dir_all(home)?;
    let lock = File::create(home.join("source.lock"))?;
    // Some network file systems have no locks.
    let _ = lock.lock();
    if is_ready() {
        return Ok(());
    }
    let staging = home.join("source.part");
    let _ = fs::remove_dir_all(&staging);
    for (name, contents) in FILES.iter().chain(&[(STAMP_FILE, STAMP.as_bytes())]) {
        let path = staging.join(name);
        fs::create_dir_all(path.parent().unwrap_or(&staging))?;
        fs::write(path, contents)?;
    }
    // Only what an earlier command unpacked is removed: on any other folder the renaming fails.
    if root().join(STAMP_FILE).exists() {
        fs::remove_dir_all(root())?;
    }
    fs::rename(staging, root())
}
