//! What a student reads below a check cell.

use std::fmt::Write;

use serde::Serialize;
use serde_json::json;

use crate::display::escape;
use crate::frontend::{Bundle, Show};

/// The format in which `optbook grade` and `optbook lessons` read a verdict.
const VERDICT_MIME: &str = "application/vnd.optbook.verdict.v1+json";

/// How an answer stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Verdict {
    /// It met every condition on every input that was tried.
    Solved,
    /// It failed a condition, panicked or ended in an error.
    Wrong,
    /// It still holds a `todo!()`.
    NotAttempted,
}

/// A verdict with its reason.
#[derive(Clone, Debug)]
pub struct Feedback {
    pub(super) id: String,
    pub(super) verdict: Verdict,
    pub(super) reason: Option<String>,
    pub(super) slip: Option<String>,
    /// The inputs and answers of the case that failed.
    pub(super) values: Vec<(String, String)>,
    pub(super) notes: Vec<String>,
    pub(super) figures: Vec<Bundle>,
}

impl Feedback {
    pub(super) fn new(id: &str, verdict: Verdict) -> Self {
        Self {
            id: id.to_owned(),
            verdict,
            reason: None,
            slip: None,
            values: Vec::new(),
            notes: Vec::new(),
            figures: Vec::new(),
        }
    }

    /// How the answer stands.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// What the check shows below the feedback.
    pub fn figures(&self) -> &[Bundle] {
        &self.figures
    }

    pub(super) fn headline(&self) -> String {
        let standing = match self.verdict {
            Verdict::Solved => "solved",
            Verdict::Wrong => "not right yet",
            Verdict::NotAttempted => "not attempted",
        };
        format!("Exercise {}: {standing}", self.id)
    }

    /// The mark and its colour, from Okabe and Ito's colour-blind-safe palette.
    fn mark(&self) -> (char, &'static str) {
        match self.verdict {
            Verdict::Solved => ('✓', "#009e73"),
            Verdict::Wrong => ('✗', "#d55e00"),
            Verdict::NotAttempted => ('○', "#999999"),
        }
    }

    fn sentences(&self) -> impl Iterator<Item = &String> {
        self.slip.iter().chain(&self.reason).chain(&self.notes)
    }

    /// What to do next, with `code` marking up each piece of Rust.
    fn next_step(&self, code: fn(&str) -> String) -> Option<String> {
        // The last hint leads to the solution, unless that is withheld.
        let hint = code(&format!("hint({:?})", self.id));
        match self.verdict {
            Verdict::Solved => None,
            Verdict::Wrong => Some(format!(
                "Edit your answer, run it, then run this check again. For help, run {hint} in a \
                 new cell."
            )),
            Verdict::NotAttempted => Some(format!(
                "Replace {} above, run that cell, then run this check. For help, run {hint} in a \
                 new cell.",
                code("todo!()")
            )),
        }
    }

    fn text(&self) -> String {
        let mut lines = vec![format!("{} {}", self.mark().0, self.headline())];
        lines.extend(self.sentences().cloned());
        lines.extend(self.values.iter().map(|(name, value)| format!("  {name} = {value}")));
        lines.extend(self.next_step(str::to_owned));
        lines.join("\n")
    }

    fn html(&self) -> String {
        let (mark, colour) = self.mark();
        let mut html = format!(
            "<div style=\"border-left:4px solid {colour};background:{colour}14;padding:.5em 1em;\
             line-height:1.6\"><b>{mark} {}</b>",
            escape::html(&self.headline())
        );
        for sentence in self.sentences() {
            // A parse error points at its column, which needs a fixed-width font.
            let tag = if sentence.contains('\n') { "pre" } else { "div" };
            let _ = write!(html, "<{tag}>{}</{tag}>", escape::html(sentence));
        }
        for (name, value) in &self.values {
            let (name, value) = (escape::html(name), escape::html(value));
            let _ = write!(
                html,
                "<div style=\"padding-left:1.5em;white-space:pre-wrap\">{name} = {value}</div>"
            );
        }
        if let Some(step) = self.next_step(|code| format!("<code>{}</code>", escape::html(code))) {
            let _ = write!(html, "<div style=\"opacity:.75;font-size:92%\">{step}</div>");
        }
        html + "</div>"
    }
}

impl Show for Feedback {
    fn bundle(&self) -> Bundle {
        let verdict = json!({"exercise": self.id, "verdict": self.verdict, "reason": self.reason});
        Bundle::new(self.text()).with("text/html", self.html()).with(VERDICT_MIME, verdict)
    }
}
