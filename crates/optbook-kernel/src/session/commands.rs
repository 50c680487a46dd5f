//! The lines at the top of a cell that start with a colon.

use jupyter_protocol::ReplyError;

use super::Session;
use crate::diagnostics::simple_error;
use crate::server::{Output, plain};

pub const COMMANDS: [&str; 6] = ["clear", "dep", "doc", "help", "opt", "vars"];

const HELP: &str = "\
A cell holds Rust statements and definitions. Its last expression is displayed, and `?` works.
Tab completes a name, and Shift-Tab shows its documentation. These commands go at the top of a cell:

:vars              list the variables and their types
:doc NAME          show the documentation of a name
:opt 2             optimize the cells that follow, for heavy loops of your own (:opt 0 undoes it)
:dep NAME = \"1.0\"  use a crate, given as in Cargo.toml
:clear             forget every variable and definition
:help              show this";

/// Returns the commands, and the cell with empty lines in their place, so that line numbers hold.
pub fn split(code: &str) -> (Vec<&str>, String) {
    let mut commands = Vec::new();
    let mut rest = String::with_capacity(code.len());
    let mut at_top = true;
    for line in code.split_inclusive('\n') {
        let text = line.trim();
        match text.strip_prefix(':').filter(|command| at_top && !command.starts_with(':')) {
            Some(command) => {
                commands.push(command);
                rest += if line.ends_with('\n') { "\n" } else { "" };
            }
            None => {
                at_top &= text.is_empty() || text.starts_with("//");
                rest += line;
            }
        }
    }
    (commands, rest)
}

impl Session {
    pub(super) fn command(&mut self, line: &str, output: &mut Output) -> Result<(), ReplyError> {
        let wrong = |text: &str| Err(simple_error("CommandError", text));
        let (command, argument) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        match (command, argument.trim()) {
            ("help", _) => output.value(plain(HELP)),
            ("vars", _) => {
                let variables = self.scope.variables.iter();
                let lines: Vec<_> =
                    variables.map(|(name, v)| format!("{name}: {}", v.short_type())).collect();
                output.value(plain(match lines.is_empty() {
                    true => "There are no variables.".to_owned(),
                    false => lines.join("\n"),
                }));
            }
            ("doc", name) => match self.help().inspect(name, name.len()) {
                Some(text) => output.page = Some(text),
                None => return wrong(&format!("there is no documentation for `{name}`")),
            },
            ("clear", _) => self.scope = Default::default(),
            ("opt", level) => {
                self.optimization = match level {
                    "" if self.optimization == 0 => 2,
                    "" => 0,
                    _ => match level.parse() {
                        Ok(level @ 0..=3) => level,
                        _ => return wrong("the level of :opt is 0, 1, 2 or 3"),
                    },
                };
                output.value(plain(format!("Optimization level: {}", self.optimization)));
            }
            ("dep", dependency) => {
                let (name, specification) =
                    dependency.split_once('=').unwrap_or((dependency, "\"*\""));
                let name = name.trim();
                if name.is_empty() || !name.chars().all(|c| c.is_alphanumeric() || "-_".contains(c))
                {
                    return wrong("write :dep NAME = \"VERSION\", or :dep NAME = { path = \"…\" }");
                }
                self.depend(name, specification.trim(), output)?;
            }
            _ => return wrong(&format!("there is no command :{command}; :help lists them")),
        }
        Ok(())
    }

    fn depend(&mut self, name: &str, wanted: &str, output: &mut Output) -> Result<(), ReplyError> {
        let identifier = name.replace('-', "_");
        let wanted = self.with_absolute_path(wanted);
        let engine = self.engine.get(output)?;
        if engine.library.crates.iter().any(|(built_in, _)| *built_in == identifier) {
            output.note(&format!("`{name}` comes with the library, so that version is used"));
            return Ok(());
        }
        if self.dependencies.get(name) == Some(&wanted) {
            return Ok(());
        }
        output.note(&format!("fetching and building `{name}`"));
        if let Err(stop) = engine.evaluator.depend(name, &wanted, output) {
            return Err(self.stopped(stop));
        }
        // A value may hold the old version's types, also inside one of the student's own.
        if self.dependencies.insert(name.to_owned(), wanted).is_some() {
            let lost = self.scope.lose_users_of(&identifier);
            super::note_lost(output, &lost, &format!("the version of `{name}` has changed"));
        }
        Ok(())
    }

    /// Makes `path = "…"` relative to the notebook, since evcxr works in another folder.
    fn with_absolute_path(&self, specification: &str) -> String {
        let path = || {
            let (before, after) = specification.split_once("path")?;
            let value = after.trim_start().strip_prefix('=')?.trim_start().strip_prefix('"')?;
            let (path, after) = value.split_once('"')?;
            let path = serde_json::to_string(&self.folder.join(path)).ok()?;
            Some(format!("{before}path = {path}{after}"))
        };
        path().unwrap_or_else(|| specification.to_owned())
    }
}
