//! The student's copy of the lessons.
//!
//! A record in the copy remembers what each file was when we wrote it. A file is replaced only if
//! its original has changed since and the student has not changed it. Without a record, nothing is.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, bail};
use serde::{Deserialize, Serialize};

use super::fingerprint;
use crate::commands::WrongInput;

const RECORD_VERSION: u64 = 1;

#[derive(Default, Serialize, Deserialize)]
struct Record {
    version: u64,
    /// By path within the lessons, with `/` between folders.
    files: BTreeMap<String, Delivered>,
}

#[derive(Serialize, Deserialize)]
struct Delivered {
    exact: String,
    written: String,
}

/// What became of the files that had a newer original.
#[derive(Default)]
pub struct Changes {
    updated: Vec<String>,
    kept: Vec<String>,
}

impl Changes {
    pub fn print(&self) {
        for name in self.updated.iter().filter(|name| name.ends_with(".ipynb")) {
            println!("Updated {name}");
        }
        for name in &self.kept {
            println!("Kept your {name}; to get the newer one, rename yours and start again");
        }
    }
}

/// Brings the copy in `folder` up to date with `lessons`.
pub fn update(lessons: &Path, folder: &Path) -> anyhow::Result<Changes> {
    let mut names = Vec::new();
    list(lessons, "", &mut names).with_context(|| format!("cannot read {}", lessons.display()))?;
    if !names.iter().any(|name| name.ends_with(".ipynb")) {
        let shown = lessons.display();
        bail!(WrongInput(format!("{shown} holds no notebook; `optbook lessons` makes them")));
    }

    let state = folder.join(".optbook");
    let _lock = lock(&state)
        .with_context(|| format!("cannot write to {}; name another folder", folder.display()))?;
    let record_path = state.join("lessons.json");
    let mut record = read_record(&record_path)?;

    // Notebooks first, since what becomes of one decides about its hints.
    names.sort_by_key(|name| (!name.ends_with(".ipynb"), name.clone()));

    let mut changes = Changes::default();
    let delivered = names.iter().try_for_each(|name| {
        deliver(name, lessons, folder, &mut record, &mut changes)
            .with_context(|| format!("cannot copy {name} to {}", folder.display()))
    });
    staged(&record_path, &serde_json::to_vec_pretty(&record)?)?.persist(&record_path)?;
    delivered.map(|()| changes)
}

fn deliver(
    name: &str,
    lessons: &Path,
    folder: &Path,
    record: &mut Record,
    changes: &mut Changes,
) -> io::Result<()> {
    let original = fs::read(lessons.join(name))?;
    let exact = fingerprint::exact(&original);
    let path = folder.join(name);
    let before = record.files.get(name);
    let unchanged = before.is_some_and(|before| before.exact == exact);

    match path.symlink_metadata() {
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            staged(&path, &original)?.persist_noclobber(&path)?;
        }
        Ok(_) if unchanged => return Ok(()),
        Ok(_) if lesson_of(name).is_some_and(|lesson| changes.kept.contains(&lesson)) => {
            return Ok(());
        }
        found => {
            // A link, a folder or what we cannot read is the student's.
            let ordinary = found.is_ok_and(|found| found.is_file());
            let current = ordinary.then(|| fs::read(&path).ok()).flatten();
            let untouched = (current.as_ref().zip(before))
                .is_some_and(|(current, before)| fingerprint::written(current) == before.written);
            if untouched {
                staged(&path, &original)?.persist(&path)?;
                changes.updated.push(name.to_owned());
            } else if current.as_ref() != Some(&original) {
                changes.kept.push(name.to_owned());
                return Ok(());
            }
        }
    }
    let written = fingerprint::written(&original);
    record.files.insert(name.to_owned(), Delivered { exact, written });
    Ok(())
}

/// The lesson whose hints and solutions are in the file `name`.
fn lesson_of(name: &str) -> Option<String> {
    Some(format!("{}.ipynb", name.strip_suffix(".exercises.json")?))
}

/// Collects the files that a student gets: not the sources, which hold the solutions.
fn list(folder: &Path, prefix: &str, names: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let own_name = entry.file_name().to_string_lossy().into_owned();
        let name = format!("{prefix}{own_name}");
        if own_name.starts_with('.') || name == "sources" || is_source(&entry.path()) {
            continue;
        }
        if entry.file_type()?.is_dir() {
            list(&entry.path(), &format!("{name}/"), names)?;
        } else if entry.path().is_file() {
            names.push(name);
        }
    }
    Ok(())
}

/// Whether a file is Markdown with solutions in it, in UTF-8 or UTF-16.
fn is_source(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("md"))
        && fs::read(path).is_ok_and(|text| {
            let without_wide_bytes: Vec<u8> = text.into_iter().filter(|&byte| byte != 0).collect();
            String::from_utf8_lossy(&without_wide_bytes).contains("BEGIN SOLUTION")
        })
}

fn lock(state: &Path) -> io::Result<File> {
    fs::create_dir_all(state)?;
    let file = File::create(state.join("lock"))?;
    file.lock()?;
    Ok(file)
}

fn read_record(path: &Path) -> anyhow::Result<Record> {
    let stored: serde_json::Value = fs::read(path)
        .ok()
        .and_then(|bytes| serde_json::from_slice(&bytes).ok())
        .unwrap_or_default();
    if stored["version"].as_u64() > Some(RECORD_VERSION) {
        bail!("{} is from a newer optbook; upgrade, or name another folder", path.display());
    }
    Ok(Record { version: RECORD_VERSION, ..serde_json::from_value(stored).unwrap_or_default() })
}

/// A whole file beside `path`, ready to take its name: an interruption leaves no half lesson.
fn staged(path: &Path, bytes: &[u8]) -> io::Result<tempfile::NamedTempFile> {
    let folder = path.parent().unwrap_or(path);
    fs::create_dir_all(folder)?;
    // Unlike tempfile's own way, `create_new` gives the permissions of an ordinary file.
    let mut file = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    file.write_all(bytes)?;
    Ok(file)
}
