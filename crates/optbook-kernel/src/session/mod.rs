//! Running cells one after another, each with what the earlier ones defined.

mod commands;
mod compile;
mod engine;
mod keep;
mod program;
pub mod scope;

use std::cell::OnceCell;
use std::collections::HashMap;
use std::path::PathBuf;
use std::rc::Rc;

use jupyter_protocol::ReplyError;

pub use commands::COMMANDS;

use crate::Options;
use crate::cell::source::CellText;
use crate::cell::{self, Cell, Completeness};
use crate::diagnostics::{runtime_error, simple_error};
use crate::evaluator::{Failure, FailureKind, Stop};
use crate::help::{ApiIndex, Help};
use crate::server::Output;
use engine::LazyEngine;
use scope::Scope;

pub struct Session {
    /// The folder in which cells run.
    folder: PathBuf,
    engine: LazyEngine,
    scope: Scope,
    optimization: u8,
    /// The crates of `:dep`, with their specifications.
    dependencies: HashMap<String, String>,
    index: OnceCell<ApiIndex>,
}

impl Session {
    pub fn new(options: Options, scratch: PathBuf) -> Self {
        Self {
            folder: std::env::current_dir().unwrap_or_default(),
            engine: LazyEngine::new(options, scratch),
            scope: Scope::default(),
            optimization: 0,
            dependencies: HashMap::new(),
            index: OnceCell::new(),
        }
    }

    pub fn execute(
        &mut self,
        code: &str,
        count: usize,
        output: &mut Output,
    ) -> Result<(), ReplyError> {
        // The compiler drops these too, and its positions must be ours.
        let code = code.trim_start_matches('\u{feff}').replace("\r\n", "\n");
        let (commands, code) = commands::split(&code);
        commands.into_iter().try_for_each(|command| self.command(command, output))?;

        let text = Rc::new(CellText { count, code });
        match Cell::parse(&text) {
            Ok(cell) if cell.items.is_empty() && cell.statements.is_empty() => Ok(()),
            Ok(cell) => self.run(&cell, &text, output),
            Err(unparsed) => Err(self.syntax_error(&text, unparsed, output)),
        }
    }

    pub fn help(&self) -> Help<'_> {
        let library = self.engine.library();
        let index = library.map(|l| self.index.get_or_init(|| ApiIndex::load(&l.index)));
        Help::new(&self.scope, library.zip(index))
    }

    fn run(
        &mut self,
        cell: &Cell,
        text: &Rc<CellText>,
        output: &mut Output,
    ) -> Result<(), ReplyError> {
        // A cell that does not compile changes nothing.
        let mut scope = self.scope.clone();
        let mut outdated = scope.define(&cell.items);
        let compiled = self.compile(cell, text, &mut scope, output)?;
        self.scope = scope;
        outdated.retain(|name| cell.bindings().iter().all(|new| new.name != *name));
        note_lost(output, &outdated, "the type was redefined");
        note_lost(output, &compiled.broken, "a newer definition does not fit");

        let evaluator = &mut self.engine.get(output)?.evaluator;
        let finished = match evaluator.run(compiled.number, &self.scope.stored(), output) {
            Ok(finished) => finished,
            Err(stop) => return Err(self.stopped(stop)),
        };
        self.scope.settle(cell, &compiled, &finished, text.count, output);

        let Some(Failure { kind, message, place, statement }) = finished.failure else {
            return Ok(());
        };
        let statement = statement.and_then(|number| cell.statements.get(number));
        let place = place.and_then(|place| evaluator.locate(&place));
        let (name, message) = match kind {
            FailureKind::Error => ("Error", message.as_str()),
            FailureKind::Panic => ("Panic", message.as_str()),
            FailureKind::Interrupt => {
                ("Interrupted", "the cell was stopped; earlier variables are kept")
            }
        };
        Err(runtime_error(name, message, place, statement.map(|s| &s.code.place), text))
    }

    /// Words why a cell has no result, and forgets the variables if they went with their process.
    fn stopped(&mut self, stop: Stop) -> ReplyError {
        let (name, what) = match stop {
            Stop::Failed(message) => return simple_error("KernelError", &message),
            Stop::Interrupted => {
                return simple_error("Interrupted", "compilation was stopped; nothing is lost");
            }
            Stop::Killed => {
                ("Interrupted", "the cell would not stop, so its process was ended".into())
            }
            Stop::Died(status) if status.contains("SIGSEGV") || status.contains("SIGBUS") => {
                let cause = "most likely a stack overflow, from endless recursion or a huge array";
                ("Crash", format!("the cell crashed ({status}): {cause}"))
            }
            Stop::Died(status) => {
                ("Crash", format!("the process that runs cells ended ({status})"))
            }
        };
        let lost: Vec<String> = self.scope.stored().into_iter().map(str::to_owned).collect();
        lost.iter().for_each(|name| self.scope.lose(name, "was lost when its process ended"));
        let consequence = match lost.is_empty() {
            true => "No variables were lost.".to_owned(),
            false => format!("Variables lost: {}. Run their cells again.", listed(&lost)),
        };
        simple_error(name, &format!("{what}\n{consequence} Functions and types are kept."))
    }
}

/// Whether a console should run `code` or wait for more lines.
pub fn completeness(code: &str) -> Completeness {
    cell::completeness(&commands::split(code).1)
}

fn listed(names: &[String]) -> String {
    names.iter().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ")
}

fn note_lost(output: &mut Output, names: &[String], reason: &str) {
    if !names.is_empty() {
        output.note(&format!("lost {}: {reason}", listed(names)));
    }
}
