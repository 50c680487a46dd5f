//! Telling Jupyter about the kernel.

use std::env;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::Context;
use serde_json::Value;

use super::write_atomically;

const KERNEL_JSON: &str = include_str!("../../../../kernelspec/kernel.json");
const LOGOS: [(&str, &[u8]); 3] = [
    ("logo-32x32.png", include_bytes!("../../../../kernelspec/logo-32x32.png")),
    ("logo-64x64.png", include_bytes!("../../../../kernelspec/logo-64x64.png")),
    ("logo-svg.svg", include_bytes!("../../../../kernelspec/logo-svg.svg")),
];

/// Registers the kernel `optbook`, and returns the folder of its kernelspec. It writes only what
/// has changed.
pub fn register_kernel(home: &Path) -> anyhow::Result<PathBuf> {
    let executable = keep_executable(home).with_context(|| {
        format!("cannot copy the optbook command into {}", home.join("bin").display())
    })?;
    let text = |path: &Path| {
        let text = path.to_str().map(Value::from);
        text.with_context(|| format!("Jupyter needs a path in UTF-8, unlike {}", path.display()))
    };
    let mut spec: Value = serde_json::from_str(KERNEL_JSON)?;
    let arguments = spec["argv"].as_array_mut().context("kernel.json has no argv")?;
    arguments[0] = text(&executable)?;
    arguments.extend(["--home".into(), text(home)?]);

    let folder = jupyter_data()?.join("kernels/optbook");
    fs::create_dir_all(&folder).with_context(|| {
        format!("cannot make {}; set JUPYTER_DATA_DIR to a folder of yours", folder.display())
    })?;
    for (name, contents) in LOGOS {
        write_atomically(&folder.join(name), contents)?;
    }
    write_atomically(&folder.join("kernel.json"), format!("{spec:#}\n").as_bytes())?;
    Ok(folder)
}

/// Keeps a copy of this command under the home, where `cargo clean` does not reach.
fn keep_executable(home: &Path) -> std::io::Result<PathBuf> {
    let running = match cfg!(target_os = "linux") {
        // This still leads to it after Cargo has replaced the file.
        true => PathBuf::from("/proc/self/exe"),
        false => env::current_exe()?,
    };
    let copy = home.join("bin/optbook");
    let identity =
        |path: &Path| fs::metadata(path).and_then(|file| Ok((file.len(), file.modified()?)));
    let (length, modified) = identity(&running)?;
    if identity(&copy).ok() != Some((length, modified)) {
        fs::create_dir_all(home.join("bin"))?;
        let draft = copy.with_extension(format!("{}.part", std::process::id()));
        fs::copy(&running, &draft)?;
        File::open(&draft)?.set_modified(modified)?;
        fs::rename(&draft, &copy)?;
    }
    Ok(copy)
}

/// Jupyter's own choice of the user's data folder.
fn jupyter_data() -> anyhow::Result<PathBuf> {
    if let Some(folder) = env::var_os("JUPYTER_DATA_DIR").filter(|folder| !folder.is_empty()) {
        return Ok(std::path::absolute(folder)?);
    }
    let folder = match cfg!(target_os = "macos") {
        true => dirs::home_dir().map(|home| home.join("Library/Jupyter")),
        false => dirs::data_dir().map(|data| data.join("jupyter")),
    };
    folder.context("you have no home folder; set JUPYTER_DATA_DIR to a folder for Jupyter's files")
}
