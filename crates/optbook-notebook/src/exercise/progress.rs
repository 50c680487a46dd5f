//! Which exercises are solved.
//!
//! The record is a file at the top of the course with a line of JSON for each solved exercise.
//! Lines are only ever appended, so several kernels can share it and a crash costs one line at most.

use std::collections::BTreeSet;
use std::fmt::Write as _;
use std::fs::{self, OpenOptions};
use std::io::{self, Write as _};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::sidecar::{Course, Entry, Sidecar};
use super::{keeps_progress, notebook_folder};
use crate::display::escape;
use crate::frontend::{Bundle, Show, show};

const FILE: &str = ".optbook-progress.jsonl";

#[derive(Serialize, Deserialize)]
struct Line {
    version: u32,
    solved: String,
}

/// Shows which exercises you have solved, lesson by lesson.
pub fn progress() {
    let mut progress = Progress::in_folder(&notebook_folder());
    if !keeps_progress() {
        progress.solved.clear();
    }
    show(progress);
}

/// The exercises of a course, solved and unsolved.
#[derive(Clone, Debug)]
pub struct Progress {
    course: Course,
    solved: BTreeSet<String>,
}

impl Progress {
    /// The progress in the course that a notebook in this folder belongs to.
    pub fn in_folder(folder: &Path) -> Self {
        let mut course = Course::around(folder);
        course.lessons.sort_by_cached_key(|lesson| {
            let numbers = lesson.lesson.split('.').map(|part| part.parse().unwrap_or(u32::MAX));
            (numbers.collect::<Vec<_>>(), lesson.lesson.clone())
        });
        let bytes = fs::read(course.root.join(FILE)).unwrap_or_default();
        let solved = String::from_utf8_lossy(&bytes)
            .lines()
            .filter_map(|line| serde_json::from_str(line.trim_start_matches('\u{feff}')).ok())
            .map(|line: Line| line.solved)
            .collect();
        Self { course, solved }
    }

    /// Records that an exercise of a notebook in this folder is solved.
    pub fn record(folder: &Path, exercise: &str) -> io::Result<()> {
        let progress = Self::in_folder(folder);
        if progress.is_solved(exercise) {
            return Ok(());
        }
        let path = progress.course.root.join(FILE);
        let torn = fs::read(&path).is_ok_and(|bytes| bytes.last().is_some_and(|&end| end != b'\n'));
        let line = serde_json::to_string(&Line { version: 1, solved: exercise.to_owned() })?;
        let line = format!("{}{line}\n", if torn { "\n" } else { "" });
        OpenOptions::new().create(true).append(true).open(path)?.write_all(line.as_bytes())
    }

    /// Whether the exercise has ever been solved.
    pub fn is_solved(&self, exercise: &str) -> bool {
        self.solved.contains(exercise)
    }

    fn lessons(&self) -> impl Iterator<Item = &Sidecar> {
        self.course.lessons.iter().filter(|lesson| !lesson.exercises.is_empty())
    }

    fn tally<'a>(&self, exercises: impl IntoIterator<Item = &'a Entry>) -> String {
        let solved: Vec<_> = exercises.into_iter().map(|entry| self.is_solved(&entry.id)).collect();
        format!("{} of {}", solved.iter().filter(|&&solved| solved).count(), solved.len())
    }

    fn marked(&self, entry: &Entry) -> String {
        format!("{} {}", if self.is_solved(&entry.id) { '✓' } else { '○' }, entry.id)
    }

    fn headline(&self) -> String {
        if self.lessons().next().is_none() {
            return "No exercises were found: their list is the file NAME.exercises.json that \
                    comes with NAME.ipynb."
                .to_owned();
        }
        format!("You have solved {} exercises.", self.tally(self.course.exercises()))
    }

    fn text(&self) -> String {
        let mut lines = vec![self.headline()];
        for Sidecar { title, exercises, .. } in self.lessons() {
            let marks: Vec<_> = exercises.iter().map(|entry| self.marked(entry)).collect();
            lines.push(format!("{title}: {}  {}", self.tally(exercises), marks.join("  ")));
        }
        lines.extend(self.course.unreadable.iter().cloned());
        lines.join("\n")
    }

    fn html(&self) -> String {
        const CELL: &str = "<td style=\"text-align:left\">";
        let mut html = format!("<p><b>{}</b></p><table style=\"margin-left:0\">", self.headline());
        for Sidecar { title, exercises, .. } in self.lessons() {
            let (title, tally) = (escape::html(title), self.tally(exercises));
            let _ = write!(html, "<tr>{CELL}{title}</td>{CELL}{tally}</td>{CELL}");
            for entry in exercises {
                let colour = if self.is_solved(&entry.id) { "#009e7340" } else { "#99999920" };
                let _ = write!(
                    html,
                    "<span title=\"{}\" style=\"background:{colour};border-radius:3px;\
                     padding:.15em .5em;white-space:nowrap\">{}</span> ",
                    escape::attribute(&entry.title),
                    escape::html(&self.marked(entry))
                );
            }
            html += "</td></tr>";
        }
        html += "</table>";
        for sentence in &self.course.unreadable {
            let _ = write!(html, "<p>{}</p>", escape::html(sentence));
        }
        html
    }
}

impl Show for Progress {
    fn bundle(&self) -> Bundle {
        Bundle::new(self.text()).with("text/html", self.html())
    }
}
