//! Hints and worked solutions, on request.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use super::notebook_folder;
use super::sidecar::{Course, Entry};
use crate::display::markdown;
use crate::frontend::{Bundle, show};

/// How many hints have been asked for since the kernel started, by exercise.
static ASKED: Mutex<BTreeMap<String, usize>> = Mutex::new(BTreeMap::new());

/// Shows a hint for an exercise, as in `hint("2.3a")`. Each call shows one more.
pub fn hint(exercise: &str) {
    let mut asked = ASKED.lock().unwrap_or_else(PoisonError::into_inner);
    let count = asked.entry(normalize(exercise)).or_default();
    *count += 1;
    show(Help::in_folder(&notebook_folder()).hints(exercise, *count));
}

/// Shows the worked solution of an exercise, as in `solution("2.3a")`.
pub fn solution(exercise: &str) {
    show(Help::in_folder(&notebook_folder()).solution(exercise));
}

/// The hints and solutions of a course.
#[derive(Clone, Debug)]
pub struct Help(Course);

impl Help {
    /// The help that a notebook in this folder can ask for.
    pub fn in_folder(folder: &Path) -> Self {
        Self(Course::around(folder))
    }

    /// The first `count` hints of an exercise, or why there are none.
    pub fn hints(&self, exercise: &str, count: usize) -> Bundle {
        let Some(Entry { id, hints, solution, .. }) = self.find(exercise) else {
            return self.unknown(exercise);
        };
        let total = hints.len();
        let mut parts: Vec<_> = (hints.iter().take(count).zip(1..))
            .map(|(hint, number)| format!("**Hint {number} of {total}.** {hint}"))
            .collect();
        parts.push(match solution {
            _ if count < total => "*Run this cell again for the next hint.*".to_owned(),
            Some(_) => format!("*No more hints.* `solution({id:?})` *shows the worked solution.*"),
            None => "*No more hints.*".to_owned(),
        });
        markdown(parts.join("\n\n"))
    }

    /// The worked solution of an exercise, or why there is none.
    pub fn solution(&self, exercise: &str) -> Bundle {
        match self.find(exercise) {
            Some(Entry { id, solution: Some(solution), .. }) => {
                markdown(format!("**Solution of exercise {id}.**\n\n{solution}"))
            }
            Some(Entry { id, .. }) => {
                Bundle::new(format!("The solution of exercise {id} is not handed out."))
            }
            None => self.unknown(exercise),
        }
    }

    fn find(&self, exercise: &str) -> Option<&Entry> {
        self.0.exercises().find(|entry| normalize(&entry.id) == normalize(exercise))
    }

    fn unknown(&self, exercise: &str) -> Bundle {
        let wanted = normalize(exercise);
        let lesson = self.0.lessons.iter().find(|lesson| {
            wanted.starts_with(&normalize(&lesson.lesson)) && !lesson.exercises.is_empty()
        });
        let mend = match (lesson, self.0.exercises().next()) {
            (Some(lesson), _) => {
                let ids: Vec<_> = lesson.exercises.iter().map(|entry| entry.id.as_str()).collect();
                format!("Lesson {} has {}.", lesson.lesson, ids.join(", "))
            }
            (None, Some(first)) => format!("Name it as its heading does, such as {:?}.", first.id),
            (None, None) => "Hints and solutions are in the file NAME.exercises.json that comes \
                             with NAME.ipynb: keep the two in one folder."
                .to_owned(),
        };
        let mut lines = vec![format!("There is no exercise {exercise:?} here. {mend}")];
        lines.extend(self.0.unreadable.iter().cloned());
        Bundle::new(lines.join("\n"))
    }
}

/// "Exercise 2.3 A" means 2.3a.
fn normalize(id: &str) -> String {
    let id: String = id.to_lowercase().split_whitespace().collect();
    id.trim_start_matches("exercise").to_owned()
}
