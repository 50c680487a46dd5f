//! Where optbook keeps its files.

use std::path::PathBuf;

use anyhow::Context;

/// The folder of the library cache and the Python environment.
pub fn home() -> anyhow::Result<PathBuf> {
    match std::env::var_os("OPTBOOK_HOME").filter(|path| !path.is_empty()) {
        Some(path) => Ok(std::path::absolute(path)?),
        None => dirs::data_local_dir()
            .map(|data| data.join("optbook"))
            .context("you have no home folder; set OPTBOOK_HOME to a folder for optbook's files"),
    }
}
