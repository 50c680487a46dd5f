//! Making and checking a virtual environment of pinned packages.
//!
//! Its folder records how far the work came, so that an interrupted set-up resumes: `created` once
//! the bare environment stands, and `installed`, a copy of the pins, once pip has finished.

use std::fs::{self, File, TryLockError};
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, bail, ensure};

use super::{Python, interpreter};
use crate::commands::WrongInput;

/// Names an existing environment, or its interpreter, to use in place of the private ones.
const OVERRIDE: &str = "OPTBOOK_PYTHON";

/// A set of pinned packages. Each has its own environment, so that the authors' tools never add
/// their extensions to a student's JupyterLab.
#[derive(Clone, Copy)]
pub enum Packages {
    /// JupyterLab, Plotly's renderer, nbclient, nbconvert and jupytext.
    Course,
    /// Those, with Playwright, Pillow, nbgrader, pytest and the linters.
    Authors,
}

impl Packages {
    fn name(self) -> &'static str {
        match self {
            Self::Course => "course",
            Self::Authors => "authors",
        }
    }

    fn pins(self) -> &'static str {
        match self {
            Self::Course => include_str!("../../python/requirements/course.txt"),
            Self::Authors => include_str!("../../python/requirements/authors.txt"),
        }
    }

    /// The modules whose presence is checked at every start.
    fn modules(self) -> Vec<&'static str> {
        let mut modules = vec!["jupyterlab", "jupytext", "nbclient", "nbconvert", "plotly"];
        if let Self::Authors = self {
            modules.extend(["nbgrader", "PIL", "playwright"]);
        }
        modules
    }
}

/// Where a set of packages is, or will be, installed.
pub struct Environment {
    packages: Packages,
    folder: PathBuf,
    /// The user's own interpreter, which we check but never change.
    chosen: Option<PathBuf>,
}

impl Environment {
    /// The environment under `home`, unless `OPTBOOK_PYTHON` names another.
    pub fn locate(home: &Path, packages: Packages) -> anyhow::Result<Self> {
        let chosen = match std::env::var_os(OVERRIDE).filter(|value| !value.is_empty()) {
            Some(value) => Some(chosen_interpreter(value.into())?),
            None => None,
        };
        Ok(Self { packages, folder: home.join("python").join(packages.name()), chosen })
    }

    /// The interpreter, if all is in place; else the error says what is not. It writes nothing.
    pub fn inspect(&self) -> anyhow::Result<Python> {
        let Some(interpreter) = self.chosen.clone() else { return self.inspect_private() };
        let shown = interpreter.display();
        let problem = match interpreter::missing_modules(&interpreter, &self.packages.modules()) {
            Some(missing) if missing.is_empty() => return Ok(Python { interpreter }),
            Some(missing) => format!(
                "which lacks {}. Run `\"{shown}\" -m pip install -r \"{}\"`",
                missing.join(", "),
                crate::source::root()
                    .join(format!(
                        "crates/optbook-cli/python/requirements/{}.txt",
                        self.packages.name()
                    ))
                    .display()
            ),
            None => "which is no Python 3 that runs. Correct it".to_owned(),
        };
        bail!(WrongInput(format!(
            "{OVERRIDE} names {shown}, {problem}, or unset {OVERRIDE} to get a private environment"
        )))
    }

    fn inspect_private(&self) -> anyhow::Result<Python> {
        let shown = self.folder.display();
        let Ok(installed) = fs::read_to_string(self.folder.join("installed")) else {
            let state = if self.folder.exists() { "unfinished" } else { "not installed" };
            bail!("the environment {shown} is {state}");
        };
        ensure!(installed == self.packages.pins(), "{shown} is from another version of optbook");
        let interpreter = interpreter::inside(&self.folder);
        let missing = interpreter::missing_modules(&interpreter, &self.packages.modules())
            .with_context(|| format!("the Python that {shown} was made from is gone"))?;
        ensure!(missing.is_empty(), "{shown} has lost {}", missing.join(", "));
        Ok(Python { interpreter })
    }

    /// Whether this is the user's own environment.
    pub fn is_chosen(&self) -> bool {
        self.chosen.is_some()
    }

    /// Has the next [`Self::ensure`] make a private environment afresh.
    pub fn discard(&self) -> anyhow::Result<()> {
        if self.is_chosen() || !self.folder.exists() {
            return Ok(());
        }
        let _lock = self.lock(&|_| ())?;
        self.remove()
    }

    /// Installs what is missing. When nothing is, it needs neither a network nor the right to write.
    pub fn ensure(&self, progress: &dyn Fn(&str)) -> anyhow::Result<Python> {
        let found = self.inspect();
        if found.is_ok() || self.is_chosen() {
            return found;
        }
        let lock = self.lock(progress)?;
        if let Ok(python) = self.inspect() {
            return Ok(python);
        }
        let resuming = self.can_resume();
        if !resuming {
            self.create(&lock, progress)?;
        }
        self.install_packages(resuming, &lock, progress)?;
        self.inspect()
    }

    fn lock(&self, progress: &dyn Fn(&str)) -> anyhow::Result<File> {
        let path = self.folder.with_extension("lock");
        let parent = path.parent().unwrap_or(&path);
        let file = fs::create_dir_all(parent)
            .and_then(|()| File::options().read(true).append(true).create(true).open(&path))
            .with_context(|| {
                format!(
                    "cannot install JupyterLab in {}; set OPTBOOK_HOME to a folder that you may \
                     write to, or ask its owner to run `optbook install`",
                    parent.display()
                )
            })?;
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            progress("waiting for another optbook that is installing it");
        }
        file.lock().with_context(|| format!("cannot lock {}", path.display()))?;
        Ok(file)
    }

    fn can_resume(&self) -> bool {
        self.folder.join("created").exists()
            && !self.folder.join("installed").exists()
            && interpreter::missing_modules(&interpreter::inside(&self.folder), &["pip"])
                == Some(Vec::new())
    }

    fn remove(&self) -> anyhow::Result<()> {
        // The records go first: half a folder must not pass for a whole one.
        fs::write(self.folder.join("installed"), "")
            .and_then(|()| fs::remove_file(self.folder.join("created")).or(Ok(())))
            .and_then(|()| fs::remove_dir_all(&self.folder))
            .with_context(|| format!("cannot remove {}", self.folder.display()))
    }

    fn create(&self, lock: &File, progress: &dyn Fn(&str)) -> anyhow::Result<()> {
        let base = interpreter::find()?;
        progress("making a private Python environment");
        if self.folder.exists() {
            self.remove()?;
        }
        let mut venv = interpreter::command(&base);
        venv.args(["-I", "-m", "venv"]).arg(&self.folder);
        if let Err(output) = run_locked(venv, lock, |_| ())? {
            bail!("Python could not make {}:\n{}", self.folder.display(), last_lines(&output));
        }
        Ok(fs::write(self.folder.join("created"), "")?)
    }

    fn install_packages(
        &self,
        resuming: bool,
        lock: &File,
        progress: &dyn Fn(&str),
    ) -> anyhow::Result<()> {
        let pins = self.folder.join("requirements.txt");
        fs::write(&pins, self.packages.pins())?;
        progress(if resuming { "resuming the installation" } else { "fetching packages" });

        let mut pip = interpreter::command(&interpreter::inside(&self.folder));
        // The pins are complete, so there is nothing to resolve, and wheels need no compiler.
        pip.args(["-I", "-u", "-m", "pip", "install", "--no-deps", "--only-binary=:all:"])
            .args(["--no-compile", "--no-user", "--no-input", "--disable-pip-version-check"])
            .args(["--progress-bar=off", "--retries=3"])
            // The package that pip was unpacking may look whole. Downloads come from its cache.
            .args(resuming.then_some("--ignore-installed"))
            .arg("--requirement")
            .arg(&pins);
        let mut fetched = 0;
        let ended = run_locked(pip, lock, |line| {
            if let Some(requirement) = line.strip_prefix("Collecting ") {
                fetched += 1;
                let name = requirement.split("==").next().unwrap_or(requirement);
                progress(&format!("fetching package {fetched}, {name}"));
            } else if line.starts_with("Installing collected packages") {
                progress("unpacking the packages");
            }
        })?;
        if let Err(output) = ended {
            bail!("pip could not install JupyterLab:\n{}\n{}", last_lines(&output), mend(&output));
        }
        Ok(fs::rename(pins, self.folder.join("installed"))?)
    }
}

fn chosen_interpreter(value: PathBuf) -> std::io::Result<PathBuf> {
    if value.is_dir() {
        std::path::absolute(interpreter::inside(&value))
    } else if value.components().count() > 1 {
        std::path::absolute(value)
    } else {
        Ok(value)
    }
}

/// Runs `command` to its end; the inner error is all that it printed.
fn run_locked(
    mut command: Command,
    lock: &File,
    mut on_line: impl FnMut(&str),
) -> anyhow::Result<Result<(), String>> {
    let (reader, writer) = std::io::pipe()?;
    // With the lock as its input, a child that outlives a killed optbook still keeps others out.
    command.stdin(lock.try_clone()?).stdout(writer.try_clone()?).stderr(writer);
    let mut child = command.spawn().context("cannot start Python")?;
    drop(command); // closes our ends of the pipe
    let mut output = String::new();
    for line in BufReader::new(reader).split(b'\n') {
        let line = String::from_utf8_lossy(&line?).into_owned();
        on_line(&line);
        output.extend([&line, "\n"]);
    }
    Ok(if child.wait()?.success() { Ok(()) } else { Err(output) })
}

fn last_lines(output: &str) -> String {
    let lines: Vec<_> = output.lines().map(|line| format!("  {line:.300}")).collect();
    lines[lines.len().saturating_sub(4)..].join("\n")
}

fn mend(pip_output: &str) -> String {
    let mentions = |signs: &[&str]| signs.iter().any(|sign| pip_output.contains(sign));
    let cause = if mentions(&["No space left", "quota exceeded"]) {
        "The disk is full: free 1 GB, or set OPTBOOK_HOME to a folder on another disk.".to_owned()
    } else if mentions(&["Retrying", "ConnectionError", "timed out", "SSLError"]) {
        "The first set-up needs the network: check the connection (behind a proxy, set \
         HTTPS_PROXY; for a mirror, PIP_INDEX_URL)."
            .to_owned()
    } else {
        format!(
            "The packages need pip to reach its index, and are known to install on Python {}.",
            interpreter::tried_versions()
        )
    };
    format!("{cause} Run this command again to resume.")
}
