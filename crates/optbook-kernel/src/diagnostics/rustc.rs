//! The compiler's diagnostics, as it writes them in JSON.

use std::ops::Range;

use serde::Deserialize;

#[derive(Deserialize)]
pub struct Diagnostic {
    pub(super) message: String,
    pub(super) level: String,
    code: Option<Code>,
    pub(super) spans: Vec<Span>,
    pub(super) children: Vec<Diagnostic>,
}

#[derive(Deserialize)]
struct Code {
    code: String,
}

#[derive(Deserialize)]
pub(super) struct Span {
    file_name: String,
    byte_start: usize,
    byte_end: usize,
    pub is_primary: bool,
    pub label: Option<String>,
    pub suggested_replacement: Option<String>,
    expansion: Option<Box<Expansion>>,
}

#[derive(Deserialize)]
struct Expansion {
    span: Span,
}

impl Span {
    /// Its bytes in the cell's module, or those of the macro call there that it comes from.
    pub fn bytes(&self) -> Option<Range<usize>> {
        self.own_bytes().or_else(|| self.expansion.as_ref()?.span.bytes())
    }

    pub fn own_bytes(&self) -> Option<Range<usize>> {
        self.file_name.starts_with("src/cell_").then_some(self.byte_start..self.byte_end)
    }
}

impl Diagnostic {
    /// Reads a line of the compiler's output, if that is an error and not the count of errors.
    pub fn error_from_json(line: &str) -> Option<Self> {
        let error: Self = serde_json::from_str(line).ok()?;
        let is_error = error.level.starts_with("error");
        (is_error && !error.message.starts_with("aborting due to")).then_some(error)
    }

    /// Such as `E0308`, or nothing.
    pub fn code(&self) -> &str {
        self.code.as_ref().map_or("", |code| &code.code)
    }

    pub fn has_place(&self) -> bool {
        self.primary().is_some()
    }

    /// Where in the cell's module the error lies.
    pub fn primary(&self) -> Option<Range<usize>> {
        self.spans.iter().filter(|span| span.is_primary).find_map(Span::bytes)
    }

    /// The other places that it points at.
    pub fn secondary(&self) -> Vec<Range<usize>> {
        let own = self.spans.iter().filter(|span| !span.is_primary);
        let notes = self.children.iter().filter(|child| child.level == "note");
        own.chain(notes.flat_map(|note| &note.spans)).filter_map(Span::bytes).collect()
    }
}
