//! `NAME.exercises.json`, which `optbook lessons` writes beside `NAME.ipynb`.

use std::fs;
use std::path::{Path, PathBuf};

use serde::Deserialize;

const SUFFIX: &str = ".exercises.json";
const VERSION: u64 = 1;

/// One lesson's exercises. Hints and solutions are Markdown.
#[derive(Clone, Debug, Deserialize)]
pub(super) struct Sidecar {
    pub lesson: String,
    pub title: String,
    /// How many folders the notebook lies below the top of its course.
    pub depth: usize,
    pub exercises: Vec<Entry>,
}

#[derive(Clone, Debug, Deserialize)]
pub(super) struct Entry {
    pub id: String,
    pub title: String,
    pub hints: Vec<String>,
    /// Absent when the teacher withholds it.
    pub solution: Option<String>,
}

/// The lessons around a notebook.
#[derive(Clone, Debug, Default)]
pub(super) struct Course {
    pub root: PathBuf,
    /// Those in the notebook's own folder come first.
    pub lessons: Vec<Sidecar>,
    /// A sentence on each sidecar that could not be read.
    pub unreadable: Vec<String>,
}

impl Course {
    /// The course of a notebook in `folder`: the lessons at its top and one folder below.
    pub fn around(folder: &Path) -> Self {
        let mut course = Self::default();
        course.read_folder(folder, |_| true);
        let depth = course.lessons.iter().map(|lesson| lesson.depth).max().unwrap_or(0);
        course.root = folder.ancestors().nth(depth).unwrap_or(folder).to_owned();

        let root = course.root.clone();
        if root != folder {
            course.read_folder(&root, |lesson| lesson.depth == 0);
        }
        for chapter in entries(&root).iter().filter(|path| path.is_dir() && *path != folder) {
            course.read_folder(chapter, |lesson| lesson.depth == 1);
        }
        course
    }

    pub fn exercises(&self) -> impl Iterator<Item = &Entry> {
        self.lessons.iter().flat_map(|lesson| &lesson.exercises)
    }

    fn read_folder(&mut self, folder: &Path, belongs: fn(&Sidecar) -> bool) {
        for path in entries(folder) {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            if !name.ends_with(SUFFIX) || name.starts_with('.') {
                continue;
            }
            match read(&path) {
                Ok(lesson) => {
                    let known = self.lessons.iter().any(|known| known.lesson == lesson.lesson);
                    if belongs(&lesson) && !known {
                        self.lessons.push(lesson);
                    }
                }
                Err(cause) => self.unreadable.push(format!("{name} cannot be read: {cause}.")),
            }
        }
    }
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let listing = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut paths: Vec<_> = listing.map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

fn read(path: &Path) -> Result<Sidecar, Box<dyn std::error::Error>> {
    let text = fs::read_to_string(path)?;
    let json: serde_json::Value = serde_json::from_str(text.trim_start_matches('\u{feff}'))?;
    if json["version"].as_u64().is_some_and(|version| version > VERSION) {
        return Err("a newer optbook wrote it, so upgrade optbook".into());
    }
    Ok(serde_json::from_value(json)?)
}
