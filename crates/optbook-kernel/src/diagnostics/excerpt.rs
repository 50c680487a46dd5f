//! Lines of a cell with marks beneath them.

use std::rc::Rc;

use crate::cell::source::{CellText, Place};

/// The most characters of a line that are shown on either side of a mark's start.
const WIDTH: usize = 160;

pub const RED: &str = "\x1b[1;31m";
pub const BLUE: &str = "\x1b[34m";
pub const BOLD: &str = "\x1b[1m";
pub const PLAIN: &str = "\x1b[0m";

pub struct Mark {
    pub place: Place,
    pub label: String,
    pub is_primary: bool,
}

/// A place as a line of its cell.
struct Line<'a> {
    number: usize,
    before: &'a str,
    marked: &'a str,
    after: &'a str,
}

impl<'a> Line<'a> {
    /// Of a place that spans several lines, this is the first.
    fn of(place: &'a Place) -> Self {
        let (code, start) = (&place.cell.code, place.range.start);
        let line_start = code[..start].rfind('\n').map_or(0, |newline| newline + 1);
        let line_end = code[start..].find('\n').map_or(code.len(), |length| start + length);
        let from = line_start.max(code.ceil_char_boundary(start.saturating_sub(WIDTH)));
        let to = line_end.min(code.floor_char_boundary(start + WIDTH));
        let end = place.range.end.min(to);
        Self {
            number: code[..start].matches('\n').count() + 1,
            before: &code[from..start],
            marked: &code[start..end],
            after: &code[end..to],
        }
    }
}

/// Draws the marks, those of the present cell first.
pub fn excerpt(mut marks: Vec<Mark>, present: &Rc<CellText>) -> Vec<String> {
    let is_earlier = |place: &Place| !Rc::ptr_eq(&place.cell, present);
    marks.sort_by_key(|m| (is_earlier(&m.place), m.place.cell.count, m.place.range.start));
    let mut lines = Vec::new();
    let mut shown: Option<(&Rc<CellText>, String)> = None;
    for Mark { place, label, is_primary } in &marks {
        let Line { number, before, marked, after } = Line::of(place);
        if shown.as_ref().is_none_or(|(cell, _)| !Rc::ptr_eq(cell, &place.cell)) {
            let same_cell = marks.iter().filter(|mark| Rc::ptr_eq(&mark.place.cell, &place.cell));
            let chief = same_cell.min_by_key(|mark| !mark.is_primary).map_or(place, |m| &m.place);
            lines.push(format!("{BLUE}  -->{PLAIN} {}", position(chief, is_earlier(place))));
        }
        let text =
            format!("{BLUE}{number:>3} |{PLAIN} {before}{marked}{after}").replace('\t', "    ");
        if shown.as_ref().is_none_or(|(cell, old)| !Rc::ptr_eq(cell, &place.cell) || *old != text) {
            lines.push(text.clone());
        }
        let (colour, sign) = if *is_primary { (RED, "^") } else { (BLUE, "-") };
        let (indent, signs) = (" ".repeat(columns(before)), sign.repeat(columns(marked).max(1)));
        let underline = format!("{signs} {label}");
        lines.push(format!("{BLUE}    |{PLAIN} {indent}{colour}{}{PLAIN}", underline.trim_end()));
        shown = Some((&place.cell, text));
    }
    lines
}

fn position(place: &Place, is_earlier: bool) -> String {
    let before = &place.cell.code[..place.range.start];
    let line = before.matches('\n').count() + 1;
    let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
    match is_earlier {
        true => format!("cell [{}], line {line}, column {column}", place.cell.count),
        false => format!("line {line}, column {column}"),
    }
}

fn columns(text: &str) -> usize {
    text.chars().map(|c| if c == '\t' { 4 } else { 1 }).sum()
}

/// The lines that `edits` touch, with the edits made.
pub fn edited(edits: &[(Place, &str)]) -> Option<String> {
    let code = &edits.first()?.0.cell.code;
    let (start, end) = (edits.first()?.0.range.start, edits.last()?.0.range.end);
    let mut at = code[..start].rfind('\n').map_or(0, |newline| newline + 1);
    let mut text = String::new();
    for (place, replacement) in edits {
        text += code.get(at..place.range.start)?;
        text += replacement;
        at = place.range.end;
    }
    text += code.get(end..)?.split('\n').next()?;
    (text.len() <= 2 * WIDTH).then(|| text.trim().to_owned())
}
