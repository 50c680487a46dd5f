//! The displays of chapter I: optimality conditions.

use optbook::optimality::{
    Activity, Answer, Cone, Convexity, Definiteness, Farkas, Finding, Fit, LpSolution,
    QuadraticCase, Report, Sylvester, Verdict,
};

use super::cell::to_cell;
use super::text::show_as_text;
use super::{Cell, Table, ToCell, Tone, escape, subscripted, table};
use crate::frontend::{Bundle, Show};

fn verdict_tone(verdict: Verdict) -> Tone {
    match verdict {
        Verdict::Undecided => Tone::Unsure,
        _ if verdict.is_minimum() => Tone::Good,
        _ => Tone::Bad,
    }
}

impl ToCell for Verdict {
    fn to_cell(&self) -> Cell {
        Cell::text(self.to_string()).tone(verdict_tone(*self))
    }
}

impl ToCell for Answer {
    fn to_cell(&self) -> Cell {
        Cell::text(self.to_string()).tone(match self {
            Self::Holds => Tone::Good,
            Self::Fails => Tone::Bad,
            Self::Unknown => Tone::Unsure,
        })
    }
}

/// The answer alone. One that rests on samples says so.
impl ToCell for Finding {
    fn to_cell(&self) -> Cell {
        if self.proved || self.answer == Answer::Unknown {
            return self.answer.to_cell();
        }
        Cell::text(format!("{} (evidence)", self.answer)).tone(Tone::Unsure)
    }
}

impl Show for Report {
    fn bundle(&self) -> Bundle {
        let paragraph =
            |html: String| format!("<p style=\"margin:0.4em 0;max-width:52em\">{html}</p>");
        let headline = verdict_tone(self.verdict).html(&self.headline());
        let mut html = paragraph(format!("<b>{headline}</b> {}", escape::html(&self.reason)));
        html.extend(self.remarks().iter().map(|remark| paragraph(escape::html(remark))));
        let quantities =
            self.quantities().into_iter().map(|(name, text)| (subscripted(&name), text));
        let findings = self.findings().into_iter().map(|(name, f)| (name, f.to_cell(), f.reason));
        let tables: [Table; 2] = [
            table(["at x", "value"]).rows(quantities),
            table(["condition", "answer", "why"]).rows(findings),
        ];
        html.extend(
            tables.iter().map(|t| format!("<div style=\"margin:0.6em 0\">{}</div>", t.html())),
        );
        Bundle::new(self.to_string()).with("text/html", html)
    }
}

show_as_text!(
    Activity,
    Answer,
    Cone,
    Convexity,
    Definiteness,
    Farkas,
    Finding,
    Fit,
    LpSolution,
    QuadraticCase,
    Sylvester,
    Verdict
);

to_cell! {
    Activity, Cone, Convexity, Definiteness, Farkas, QuadraticCase, Sylvester => |value| {
        Cell::text(value.to_string())
    };
}
