//! Errors as a student sees them: in their own code, never in what the kernel wrote around it.

mod excerpt;
mod hints;
mod rustc;

use std::rc::Rc;

use jupyter_protocol::ReplyError;

pub use rustc::Diagnostic;

use crate::cell::Binding;
use crate::cell::names::{last_word, short_arrays};
use crate::cell::source::{CellText, Place, Source};
use crate::session::scope::Scope;
use excerpt::{BOLD, Mark, PLAIN, RED, edited, excerpt};

/// Later errors mostly follow from the first.
const MOST_ERRORS: usize = 5;
const MOST_REMARKS: usize = 4;
const LONGEST_MESSAGE: usize = 20_000;

/// What an error is explained against.
pub struct Context<'a> {
    pub source: &'a Source,
    pub cell: &'a Rc<CellText>,
    pub scope: &'a Scope,
    /// The cell's own variables.
    pub bindings: &'a [&'a Binding],
}

pub fn simple_error(name: &str, message: &str) -> ReplyError {
    let kept = message.floor_char_boundary(LONGEST_MESSAGE);
    let evalue = message[..kept].to_owned() + if kept < message.len() { " …" } else { "" };
    // A message that draws a caret under one of its lines needs its first line unindented too.
    let gap = if evalue.contains('\n') && name == "Error" { "\n" } else { " " };
    let traceback =
        format!("{RED}{name}:{PLAIN}{gap}{evalue}").lines().map(str::to_owned).collect();
    ReplyError { ename: name.to_owned(), evalue, traceback }
}

/// A panic or a failed `?` at `place`, while `statement` of the present cell ran.
pub fn runtime_error(
    name: &str,
    message: &str,
    place: Option<Place>,
    statement: Option<&Place>,
    cell: &Rc<CellText>,
) -> ReplyError {
    let is_inside = |outer: &Place| {
        let within =
            |p: &Place| Rc::ptr_eq(&p.cell, &outer.cell) && outer.range.contains(&p.range.start);
        place.as_ref().is_some_and(within)
    };
    let caller = statement.filter(|statement| !is_inside(statement)).map(|statement| Mark {
        place: statement.clone(),
        label: "while this ran".to_owned(),
        is_primary: place.is_none(),
    });
    let origin = place.map(|place| Mark { place, label: String::new(), is_primary: true });
    let mut error = simple_error(name, message);
    error.traceback.extend(excerpt(origin.into_iter().chain(caller).collect(), cell));
    error
}

pub fn compile_error(errors: &[Diagnostic], context: &Context) -> ReplyError {
    let is_students = |error: &&Diagnostic| !marks(error, context).is_empty();
    let mut errors: Vec<&Diagnostic> = match errors.iter().any(|error| is_students(&error)) {
        true => errors.iter().filter(is_students).collect(),
        false => errors.iter().collect(),
    };
    // A second error at the same place says the same in other words.
    errors.dedup_by(|a, b| a.primary() == b.primary() && (a.has_place() || a.message == b.message));

    let mut traceback = Vec::new();
    for error in errors.iter().take(MOST_ERRORS) {
        traceback.extend((!traceback.is_empty()).then(String::new));
        traceback.extend(render(error, context));
    }
    if errors.len() > MOST_ERRORS {
        traceback.push(format!("… and {} more errors", errors.len() - MOST_ERRORS));
    }
    let evalue = errors.first().map(|error| tidy(&error.message)).unwrap_or_default();
    ReplyError { ename: "CompileError".to_owned(), evalue, traceback }
}

/// The lines of one error.
pub fn render(error: &Diagnostic, context: &Context) -> Vec<String> {
    let code =
        if error.code().starts_with('E') { format!("[{}]", error.code()) } else { String::new() };
    let mut lines = vec![format!("{RED}error{code}{PLAIN}{BOLD}: {}{PLAIN}", tidy(&error.message))];
    lines.extend(excerpt(marks(error, context), context.cell));
    let hint = hints::hint(error, context);
    // Beside a hint, the list of all that implements a trait is only noise, and a guess at a
    // similar name or at a trait to import leads astray.
    let is_noise = |child: &&Diagnostic| {
        let noise = ["implement", "similar name", "exists", "trait", "Failure"];
        hint.is_some() && noise.iter().any(|word| child.message.contains(word))
    };
    let remarks = error.children.iter().filter(|child| !is_noise(child));
    lines.extend(remarks.filter_map(|child| remark(child, context)).take(MOST_REMARKS));
    lines.extend(hint.map(|hint| format!("    = {BOLD}hint: {hint}{PLAIN}")));
    lines
}

fn marks(error: &Diagnostic, context: &Context) -> Vec<Mark> {
    let mark = |span: &rustc::Span| {
        let place = context.source.place(&span.bytes()?)?;
        let label = tidy(span.label.as_deref().unwrap_or_default());
        Some(Mark { place, label, is_primary: span.is_primary })
    };
    error.spans.iter().filter_map(mark).collect()
}

/// A note or a suggestion, unless it is about code that the student cannot see.
fn remark(child: &Diagnostic, context: &Context) -> Option<String> {
    let about_the_build = [
        "__",
        "rustc --explain",
        "Cargo.toml",
        "cargo add",
        "cargo tree",
        "long-type",
        "--verbose",
    ];
    let message = tidy(&child.message);
    if about_the_build.iter().any(|word| message.contains(word)) {
        return None;
    }
    let mut line = format!("    = {}: {}", child.level, message.replace('\n', "\n      "));
    let suggestions =
        child.spans.iter().filter_map(|s| Some((s, s.suggested_replacement.as_deref()?)));
    let mut edits: Vec<(Place, &str)> = Vec::new();
    let mut imports = Vec::new();
    for (span, replacement) in suggestions {
        match context.source.place(&span.own_bytes()?) {
            _ if replacement.starts_with("use ") => imports.push(in_cell(replacement.trim())),
            // Of several alternatives for one place, the first will do.
            Some(place) if edits.iter().any(|(other, _)| other.range == place.range) => {}
            Some(place) if edits.iter().all(|(other, _)| Rc::ptr_eq(&other.cell, &place.cell)) => {
                edits.push((place, replacement));
            }
            _ => return None,
        }
    }
    edits.sort_by_key(|(place, _)| place.range.start);
    let shown: Vec<String> =
        edited(&edits).into_iter().chain(imports.into_iter().take(3)).collect();
    // With its code left out, a note such as "function defined here" says nothing.
    if shown.is_empty() && !child.spans.is_empty() && child.level == "note" {
        return None;
    }
    shown
        .iter()
        .flat_map(|code| code.lines())
        .for_each(|code| line += &format!("\n          {code}"));
    Some(line)
}

/// A message with its types named as a student would write them.
fn tidy(text: &str) -> String {
    const PRELUDE: &str = "::prelude::";
    let mut text = in_cell(text);
    while let Some(start) = text.find(PRELUDE) {
        text.replace_range(start - last_word(&text[..start]).len()..start + PRELUDE.len(), "");
    }
    short_arrays(&text)
}

/// Removes the traces of the module and the file that a cell is compiled in.
fn in_cell(text: &str) -> String {
    let mut text = text.replace("crate::__cell::", "").replace("__cell::", "");
    while let Some(start) = text.find("@src/cell_") {
        let length = text[start..].find('}').unwrap_or(text.len() - start);
        text.replace_range(start..start + length, "");
    }
    text
}
