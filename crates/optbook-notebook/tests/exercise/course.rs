use std::fs;
use std::path::PathBuf;

use optbook_notebook::exercise::{Help, Progress};
use optbook_notebook::frontend::Show;
use serde_json::json;

/// A course on disk: lesson 0 at the top, and 2.9 and 2.10 in a chapter.
struct Course(PathBuf);

impl Course {
    fn new() -> Self {
        let course = Self(std::env::temp_dir().join(format!("optbook-{}", fastrand::u64(..))));
        fs::create_dir_all(course.chapter()).unwrap();
        for (lesson, depth) in [("0", 0), ("2.9", 1), ("2.10", 1)] {
            let exercises = [("a", Some("Subtract.")), ("b", None)].map(|(letter, solution)| {
                json!({"id": format!("{lesson}{letter}"), "kind": "compute", "title": "A <title>",
                       "hints": ["Draw it.", "Differentiate."], "solution": solution})
            });
            let sidecar = json!({"version": 1, "lesson": lesson, "title": format!("Lesson {lesson}"),
                                 "depth": depth, "exercises": exercises});
            let folder = if depth == 0 { course.0.clone() } else { course.chapter() };
            fs::write(folder.join(format!("{lesson}.exercises.json")), sidecar.to_string())
                .unwrap();
        }
        course
    }

    fn chapter(&self) -> PathBuf {
        self.0.join("2-unconstrained")
    }
}

impl Drop for Course {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.0);
    }
}

#[test]
fn hints_come_one_at_a_time() {
    let course = Course::new();
    let help = Help::in_folder(&course.chapter());
    let (first, all) = (help.hints("2.9a", 1), help.hints(" Exercise 2.9 A", 7));
    assert!(first.text().contains("Draw it.") && !first.text().contains("Differentiate."));
    assert!(all.text().contains("Differentiate.") && !all.text().contains("Subtract."));
}

#[test]
fn a_solution_is_shown_unless_withheld() {
    let course = Course::new();
    let help = Help::in_folder(&course.0);
    assert!(help.solution("2.10a").text().contains("Subtract."));
    assert!(help.solution("2.10b").text().contains("not handed out"));
}

#[test]
fn a_wrong_name_or_a_missing_file_is_explained() {
    let course = Course::new();
    assert!(Help::in_folder(&course.0).hints("2.9z", 1).text().contains("has 2.9a, 2.9b"));
    fs::write(course.0.join("0.exercises.json"), r#"{"version": 2}"#).unwrap();
    assert!(Help::in_folder(&course.0).hints("0a", 1).text().contains("upgrade optbook"));
    let nowhere = Help::in_folder(&course.0.join("missing"));
    assert!(nowhere.solution("0a").text().contains("NAME.exercises.json"));
}

#[test]
fn progress_is_shared_by_the_course_and_lists_what_is_unsolved() {
    let course = Course::new();
    Progress::record(&course.chapter(), "2.10b").unwrap();
    Progress::record(&course.0, "0a").unwrap();
    Progress::record(&course.0, "0a").unwrap();
    for folder in [course.0.clone(), course.chapter()] {
        assert_eq!(
            Progress::in_folder(&folder).bundle().text(),
            "You have solved 2 of 6 exercises.\n\
             Lesson 0: 1 of 2  ✓ 0a  ○ 0b\n\
             Lesson 2.9: 0 of 2  ○ 2.9a  ○ 2.9b\n\
             Lesson 2.10: 1 of 2  ○ 2.10a  ✓ 2.10b"
        );
    }
}

#[test]
fn a_torn_record_loses_only_its_last_line() {
    let course = Course::new();
    let torn = "{\"version\":1,\"solved\":\"0a\"}\r\n{\"version\":1,\"sol";
    fs::write(course.0.join(".optbook-progress.jsonl"), torn).unwrap();
    Progress::record(&course.0, "0b").unwrap();
    let progress = Progress::in_folder(&course.0);
    assert!(progress.is_solved("0a") && progress.is_solved("0b") && !progress.is_solved("2.9a"));
}
