//! Checks, feedback, hints and progress, without a kernel.

mod conditions;
mod course;
mod inputs;
mod verdicts;

use optbook_notebook::exercise::{Check, Checked, Verdict, judge};
use optbook_notebook::frontend::Show;

fn verdict(body: fn(&Check) -> Checked) -> Verdict {
    judge("test", body).verdict()
}

#[track_caller]
fn assert_solved(body: fn(&Check) -> Checked) {
    let feedback = judge("test", body);
    assert_eq!(feedback.verdict(), Verdict::Solved, "{}", feedback.bundle().text());
}

/// Returns the feedback, which must reject the answer and contain these words.
#[track_caller]
fn assert_wrong(body: fn(&Check) -> Checked, words: &str) -> String {
    let feedback = judge("test", body);
    let text = feedback.bundle().text().to_owned();
    assert_eq!(feedback.verdict(), Verdict::Wrong, "{text}");
    assert!(text.contains(words), "no {words:?} in:\n{text}");
    text
}
