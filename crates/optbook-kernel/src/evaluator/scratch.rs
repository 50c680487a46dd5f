//! A kernel's temporary folder.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::Context;

const PREFIX: &str = "optbook-kernel-";
const LOCK: &str = "lock";

/// A folder that is locked for as long as its kernel lives.
pub struct Scratch {
    path: PathBuf,
    _lock: File,
}

impl Scratch {
    /// Makes the folder, and removes those that dead kernels have left.
    pub fn create() -> anyhow::Result<Self> {
        let parent = parent();
        sweep(&parent);
        let path = tempfile::Builder::new()
            .prefix(PREFIX)
            .permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700))
            .tempdir_in(&parent)
            .with_context(|| format!("cannot write in {}; set TMPDIR", parent.display()))?
            .keep();
        // It gets its name only once it is locked, or another kernel could sweep it.
        let unnamed = path.join("unlocked");
        let lock = File::create(&unnamed)?;
        lock.lock()?;
        fs::rename(unnamed, path.join(LOCK))?;
        Ok(Self { path, _lock: lock })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        remove(&self.path);
    }
}

/// Removes a folder in which a dying compiler may still write.
pub fn remove(path: &Path) {
    for _ in 0..20 {
        if fs::remove_dir_all(path).is_ok() || !path.exists() {
            return;
        }
        std::thread::sleep(std::time::Duration::from_millis(25));
    }
}

/// evcxr's command to load a cell splits at spaces, and rust-analyzer wants UTF-8.
fn parent() -> PathBuf {
    let usable = |path: &PathBuf| path.to_str().is_some_and(|text| !text.contains([' ', '\n']));
    std::env::temp_dir().canonicalize().ok().filter(usable).unwrap_or_else(|| "/tmp".into())
}

fn sweep(parent: &Path) {
    for entry in fs::read_dir(parent).into_iter().flatten().flatten() {
        let ours = entry.file_name().to_string_lossy().starts_with(PREFIX);
        if ours && File::open(entry.path().join(LOCK)).is_ok_and(|lock| lock.try_lock().is_ok()) {
            let _ = fs::remove_dir_all(entry.path());
        }
    }
}
