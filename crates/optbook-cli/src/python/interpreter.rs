//! Finding a Python to make the private environment from.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::bail;

/// The minor versions of Python 3 that the pins were tried on. Newer ones are a last resort.
const TRIED: RangeInclusive<u32> = 10..=13;

/// A command for `interpreter` that the user's `PYTHONPATH`, `PYTHONHOME` and locale cannot upset.
pub fn command(interpreter: &Path) -> Command {
    let mut command = Command::new(interpreter);
    command.args(["-E", "-X", "utf8"]).stdin(Stdio::null());
    command
}

/// The interpreter of the virtual environment in `folder`.
pub fn inside(folder: &Path) -> PathBuf {
    folder.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" })
}

/// What `script` prints, if it succeeds.
pub fn ask(interpreter: &Path, script: &str, arguments: &[&str]) -> Option<String> {
    // `-c` puts the current directory first on the import path.
    let script = format!("import sys\nsys.path[:] = filter(None, sys.path)\n{script}");
    let output = command(interpreter).arg("-c").arg(script).args(arguments).output().ok()?;
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

/// Those of `modules` that `interpreter` lacks, or `None` if it does not run.
pub fn missing_modules(interpreter: &Path, modules: &[&str]) -> Option<Vec<String>> {
    let script = "from importlib.util import find_spec\n\
                  print(*(name for name in sys.argv[1:] if not find_spec(name)))";
    Some(ask(interpreter, script, modules)?.split_whitespace().map(str::to_owned).collect())
}

/// A Python on the `PATH` that is recent enough and can make virtual environments.
pub fn find() -> anyhow::Result<PathBuf> {
    let versioned = TRIED.rev().map(|minor| format!("python3.{minor}"));
    let names = ["python3".to_owned()].into_iter().chain(versioned).chain(["python".to_owned()]);
    let (mut too_old, mut without_venv, mut untried) = (None, None, None);
    for name in names.map(PathBuf::from) {
        let Some(minor) = minor_version(&name) else { continue };
        if minor < *TRIED.start() {
            too_old = too_old.max(Some(minor));
        } else if missing_modules(&name, &["venv", "ensurepip"]) != Some(Vec::new()) {
            without_venv.get_or_insert(minor);
        } else if TRIED.contains(&minor) {
            return Ok(name);
        } else {
            untried.get_or_insert(name);
        }
    }
    let needed = format!("JupyterLab needs Python {}", tried_versions());
    let mend = "Install it from https://www.python.org/downloads/ or with your package manager \
                (Debian, Ubuntu: `sudo apt install python3 python3-venv`; macOS: `brew install \
                python@3.13`), then run this command again";
    match (untried, without_venv, too_old) {
        (Some(name), ..) => Ok(name),
        (_, Some(minor), _) => bail!(
            "Python 3.{minor} is here without its venv module. Install that (Debian, Ubuntu: \
             `sudo apt install python3.{minor}-venv`), then run this command again"
        ),
        (.., Some(minor)) => bail!("{needed}, and the newest on the PATH is 3.{minor}. {mend}"),
        _ => bail!("{needed}, and there is no Python 3 on the PATH. {mend}"),
    }
}

/// "3.10 to 3.13".
pub fn tried_versions() -> String {
    format!("3.{} to 3.{}", TRIED.start(), TRIED.end())
}

fn minor_version(interpreter: &Path) -> Option<u32> {
    ask(interpreter, "print(sys.version_info[1])", &[])?.parse().ok()
}
