//! Tables, filled by rows or by columns.

use std::fmt;

use super::lists::elided;
use super::{Cell, Row, ToCell, escape};
use crate::frontend::{Bundle, Show};

/// A column takes no more entries than this, so that an endless iterator ends.
const MOST_ENTRIES: usize = 1_000_000;

/// A table. Short rows and columns are filled with empty entries.
///
/// ```
/// use optbook_notebook::prelude::*;
///
/// let by_rows = table(["k", "2⁻ᵏ"]).rows((0..3).map(|k| (k, 0.5f64.powi(k))));
/// let by_columns = Table::new().column("k", 0..3).column("2⁻ᵏ", [1.0, 0.5, 0.25]);
/// assert_eq!(by_rows, by_columns);
/// ```
#[derive(Clone, PartialEq)]
#[must_use = "a table is shown by `show(…)`, or as the last expression of a cell"]
pub struct Table {
    title: String,
    headers: Vec<String>,
    rows: Vec<Vec<Cell>>,
    digits: usize,
    most_rows: usize,
}

/// An empty table with these headers, to be filled by rows.
pub fn table(headers: impl IntoIterator<Item: ToString>) -> Table {
    Table {
        headers: headers.into_iter().map(|header| header.to_string()).collect(),
        ..Table::new()
    }
}

impl Default for Table {
    fn default() -> Self {
        Self { title: String::new(), headers: vec![], rows: vec![], digits: 6, most_rows: 24 }
    }
}

impl Table {
    /// An empty table without headers.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a column on the right.
    pub fn column(self, header: impl AsRef<str>, entries: impl IntoIterator<Item: ToCell>) -> Self {
        self.with_column(header.as_ref(), &mut entries.into_iter().map(|entry| entry.to_cell()))
    }

    fn with_column(mut self, header: &str, cells: &mut dyn Iterator<Item = Cell>) -> Self {
        let width = self.width();
        self.headers.resize(width, String::new());
        self.headers.push(header.to_owned());
        for (i, cell) in cells.take(MOST_ENTRIES).enumerate() {
            if i == self.rows.len() {
                self.rows.push(Vec::new());
            }
            self.rows[i].resize(width, Cell::text(""));
            self.rows[i].push(cell);
        }
        self
    }

    /// Adds a row at the bottom.
    pub fn row(mut self, row: impl Row) -> Self {
        self.push(row);
        self
    }

    /// Adds several rows.
    pub fn rows(mut self, rows: impl IntoIterator<Item: Row>) -> Self {
        for row in rows.into_iter().take(MOST_ENTRIES) {
            self.push(row);
        }
        self
    }

    /// Adds a row in place, as in a loop.
    pub fn push(&mut self, row: impl Row) {
        self.rows.push(row.cells());
    }

    /// Sets the line above the table.
    pub fn title(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// Sets the significant digits of numbers, from 1 to 17. The default is 6.
    pub fn digits(self, digits: usize) -> Self {
        Self { digits: digits.clamp(1, 17), ..self }
    }

    /// Sets how many rows are shown before the middle is left out. The default is 24.
    pub fn max_rows(self, rows: usize) -> Self {
        Self { most_rows: rows.max(3), ..self }
    }

    fn width(&self) -> usize {
        self.rows.iter().map(Vec::len).fold(self.headers.len(), usize::max)
    }

    /// The headers, if any, and the rows to show, each entry written by `write`.
    fn lines(&self, write: fn(&Cell, usize) -> String) -> Vec<Vec<String>> {
        let width = self.width();
        let line = |cells: &[Cell]| {
            let entry = |j| cells.get(j).map_or_else(String::new, |cell| write(cell, self.digits));
            (0..width).map(entry).collect()
        };
        let headers: Vec<Cell> = self.headers.iter().map(Cell::text).collect();
        let rows = elided(self.rows.len(), self.most_rows)
            .map(|i| i.map_or_else(|| vec!["⋮".to_owned(); width], |i| line(&self.rows[i])));
        (!headers.is_empty()).then(|| line(&headers)).into_iter().chain(rows).collect()
    }

    /// For each column, whether it holds only numbers, which are aligned on the right.
    fn numeric_columns(&self) -> Vec<bool> {
        let is_numeric = |j: usize| {
            let mut cells = self.rows.iter().filter_map(|row| row.get(j));
            cells.all(|cell| cell.is_number() || cell.is_empty())
        };
        (0..self.width()).map(is_numeric).collect()
    }

    fn footnote(&self) -> Option<String> {
        let (count, shown) = (self.rows.len(), self.most_rows - 1);
        (count > self.most_rows).then(|| format!("{shown} of {count} rows"))
    }

    /// The table as HTML. It takes its colours from the page.
    pub fn html(&self) -> String {
        let numeric = self.numeric_columns();
        let line = |tag: &str, entries: &[String]| {
            let cell = |(entry, &numeric): (&String, &bool)| {
                let side = if numeric { "right" } else { "left" };
                format!("<{tag} style=\"text-align:{side}\">{entry}</{tag}>")
            };
            format!("<tr>{}</tr>", entries.iter().zip(&numeric).map(cell).collect::<String>())
        };
        let lines = self.lines(Cell::html);
        let (head, body) = lines.split_at(usize::from(!self.headers.is_empty()));
        let head: String = head.iter().map(|entries| line("th", entries)).collect();
        let body: String = body.iter().map(|entries| line("td", entries)).collect();
        let mut html = String::new();
        if !self.title.is_empty() {
            html += &format!(
                "<div style=\"font-weight:600;margin:0.3em 0\">{}</div>",
                escape::html(&self.title)
            );
        }
        html += &format!(
            "<table style=\"margin:0 0 0.3em;table-layout:auto;font-size:13px;\
             font-variant-numeric:tabular-nums\"><thead>{head}</thead><tbody>{body}</tbody></table>"
        );
        if let Some(footnote) = self.footnote() {
            html += &format!("<div style=\"opacity:0.7;font-size:12px\">{footnote}</div>");
        }
        html
    }
}

/// The table in aligned plain text.
impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (lines, numeric) = (self.lines(Cell::plain), self.numeric_columns());
        let width = |j: usize| lines.iter().map(|line| line[j].chars().count()).max().unwrap_or(0);
        let widths: Vec<usize> = (0..numeric.len()).map(width).collect();
        let aligned = |line: &Vec<String>| {
            let entry = |(j, entry): (usize, &String)| {
                let padding = " ".repeat(widths[j] - entry.chars().count());
                if numeric[j] { padding + entry } else { format!("{entry}{padding}") }
            };
            line.iter().enumerate().map(entry).collect::<Vec<_>>().join("  ").trim_end().to_owned()
        };
        let title = (!self.title.is_empty()).then(|| self.title.clone());
        let all = title.into_iter().chain(lines.iter().map(aligned)).chain(self.footnote());
        f.write_str(&all.collect::<Vec<_>>().join("\n"))
    }
}

impl fmt::Debug for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Show for Table {
    fn bundle(&self) -> Bundle {
        Bundle::new(self.to_string()).with("text/html", self.html())
    }
}
