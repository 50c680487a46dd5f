//! Where a text stops making sense, and how to mend it.

use std::fmt;
use std::path::{Path, PathBuf};

use super::characters::{is_invisible, is_line_break};

/// A fault at a byte offset, before it is located by line and column.
pub(super) struct Fault {
    pub offset: usize,
    pub message: String,
}

pub(super) type Parsed<T> = Result<T, Fault>;

pub(super) fn fault<T>(offset: usize, message: impl Into<String>) -> Parsed<T> {
    Err(Fault { offset, message: message.into() })
}

/// Text that could not be read. It prints the line, with a mark under the column.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseError {
    file: Option<PathBuf>,
    line: usize,
    column: usize,
    message: String,
    excerpt: String,
}

/// How many characters of a long line are shown to either side of the fault.
const CONTEXT: usize = 50;

impl ParseError {
    pub(super) fn locate(text: &str, Fault { offset, message }: Fault) -> Self {
        let (before, after) = text.split_at(offset);
        let line = 1 + before.matches(is_line_break).count() - before.matches("\r\n").count();
        let shown = |part: Option<&str>| -> Vec<char> {
            let visible = part.unwrap_or_default().chars().filter(|&c| !is_invisible(c));
            visible.map(|c| if c.is_control() || c.is_whitespace() { ' ' } else { c }).collect()
        };
        let left = shown(before.rsplit(is_line_break).next());
        let right = shown(after.split(is_line_break).next());
        let mut head: String = left[left.len().saturating_sub(CONTEXT)..].iter().collect();
        let mut tail: String = right.iter().take(CONTEXT).collect();
        if left.len() > CONTEXT {
            head.insert(0, '…');
        }
        if right.len() > CONTEXT {
            tail.push('…');
        }
        let excerpt = format!("  {head}{tail}\n  {}^", " ".repeat(head.chars().count()));
        Self { file: None, line, column: left.len() + 1, message, excerpt }
    }

    pub(crate) fn in_file(self, path: &Path) -> Self {
        Self { file: Some(path.to_owned()), ..self }
    }

    /// The line of the fault, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column of the fault, counted in characters from 1.
    pub fn column(&self) -> usize {
        self.column
    }

    /// What is wrong, and how to mend it.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.file {
            write!(f, "{}, ", file.display())?;
        }
        write!(f, "line {}, column {}: {}\n{}", self.line, self.column, self.message, self.excerpt)
    }
}

impl std::error::Error for ParseError {}
