//! Getting a cell through the compiler.
//!
//! Most cells build at the first try. One that moves or borrows a variable is rejected in the code
//! that would keep it, and is built again without that.

use std::collections::HashMap;
use std::rc::Rc;

use jupyter_protocol::ReplyError;

use super::program::{Plan, Program, Site};
use super::scope::Scope;
use super::{Session, listed};
use crate::cell::names::open_brackets;
use crate::cell::source::{CellText, Snippet, Source};
use crate::cell::{Cell, Item, Role, Unparsed};
use crate::diagnostics::{self, Context, Diagnostic, simple_error};
use crate::evaluator::{Build, Profile};
use crate::server::Output;

/// A cell that is ready to run.
pub struct Compiled {
    pub number: usize,
    /// The types of the new variables, by their position in [`Cell::bindings`].
    pub types: Rc<HashMap<usize, String>>,
    pub plan: Plan,
    /// Older definitions that no longer compile, and were dropped.
    pub broken: Vec<String>,
}

impl Session {
    /// `scope` has the cell's definitions already.
    pub(super) fn compile(
        &mut self,
        cell: &Cell,
        text: &Rc<CellText>,
        scope: &mut Scope,
        output: &mut Output,
    ) -> Result<Compiled, ReplyError> {
        let (mut plan, mut broken) = (Plan::default(), Vec::new());
        let bindings = &cell.bindings();
        // Why the broken definitions do not compile.
        let mut causes = Vec::new();
        loop {
            let library = &self.engine.get(output)?.library;
            let program = Program::new(cell, scope, &plan, library, self.optimization > 0);
            let errors = match self.build(&program.source, program.keeps, output)? {
                Build::Loaded { number, types } => {
                    return Ok(Compiled { number, types, plan, broken });
                }
                Build::Rejected(errors) => errors,
            };
            let mut progress = false;
            for error in errors.iter() {
                progress |= plan.learn(error, &program);
                if let Some(item) = broken_definition(error, &program, cell)
                    && let Some(i) = scope.items.iter().position(|old| Rc::ptr_eq(old, item))
                {
                    let context = Context { source: &program.source, cell: text, scope, bindings };
                    causes.extend(diagnostics::render(error, &context));
                    broken.push(scope.items.remove(i).name.clone());
                    progress = true;
                }
            }
            if progress {
                continue;
            }
            if let Some(error) = errors.iter().find_map(|error| unusable_variable(error, &program))
            {
                return Err(error);
            }
            let context = Context { source: &program.source, cell: text, scope, bindings };
            let mut reply = diagnostics::compile_error(&errors, &context);
            if !causes.is_empty() {
                let names = listed(&broken);
                let lead = format!("The cause may be that {names} no longer compiles:");
                reply.traceback.extend([String::new(), lead].into_iter().chain(causes));
            }
            return Err(reply);
        }
    }

    /// Has the compiler word a syntax error, which it does far better than the kernel's parser.
    pub(super) fn syntax_error(
        &mut self,
        text: &Rc<CellText>,
        unparsed: Unparsed,
        output: &mut Output,
    ) -> ReplyError {
        const FUNCTION: &str = "#[cfg(any())] fn cell() {\n";
        let (before, after, fallback) = match unparsed {
            Unparsed::TooLarge(message) => return simple_error("CompileError", &message),
            Unparsed::Unbalanced if open_brackets(&text.code).is_some_and(|o| o.is_empty()) => {
                (FUNCTION, "}", "a character or a quote here is not Rust".to_owned())
            }
            // Brackets around the cell would pair up with the student's.
            Unparsed::Unbalanced => ("", "", "a bracket or a quote does not match".to_owned()),
            Unparsed::Syntax(message) => (FUNCTION, "}", message),
        };
        let mut source = Source::default();
        source.push(before);
        source.push_snippet(&Snippet::whole(text), false);
        source.push(if after.is_empty() { "" } else { "\n" });
        source.push(after);
        match self.build(&source, false, output) {
            Ok(Build::Rejected(errors)) if errors.iter().any(Diagnostic::has_place) => {
                let context =
                    Context { source: &source, cell: text, scope: &self.scope, bindings: &[] };
                diagnostics::compile_error(&errors, &context)
            }
            Ok(_) => simple_error("CompileError", &fallback),
            Err(error) => error,
        }
    }

    fn build(
        &mut self,
        source: &Source,
        name_types: bool,
        output: &mut Output,
    ) -> Result<Build, ReplyError> {
        let profile = Profile { optimization: self.optimization, name_types };
        let build = self.engine.get(output)?.evaluator.build(source, profile, output);
        build.map_err(|stop| self.stopped(stop))
    }
}

/// An older definition at fault that the cell did not ask for by name. It must not block the cell.
fn broken_definition<'a>(
    error: &Diagnostic,
    program: &'a Program,
    cell: &Cell,
) -> Option<&'a Rc<Item>> {
    let (primary, secondary) = program.sites_of(error);
    let is_conflict = matches!(error.code(), "E0119" | "E0592");
    let mut sites = primary.into_iter().chain(secondary.into_iter().filter(|_| is_conflict));
    sites.find_map(|site| match site {
        Site::Definition(item)
            if matches!(item.role, Role::Impl { .. } | Role::Import | Role::Trait)
                && !cell.items.iter().any(|own| Rc::ptr_eq(own, item)) =>
        {
            Some(item)
        }
        _ => None,
    })
}

/// The error for a variable whose type turns out to have no name that a cell may write.
fn unusable_variable(error: &Diagnostic, program: &Program) -> Option<ReplyError> {
    let in_generated_code = program.source.place(&error.primary()?).is_none();
    let (Some(Site::Load(name)), _) = program.sites_of(error) else { return None };
    in_generated_code.then(|| {
        let text = format!(
            "`{name}` cannot be used outside the cell that defines it, because its type has no \
             public name. Define it again in this cell, or give it a type, as in \
             `let {name}: Vec<_> = ….collect();`"
        );
        simple_error("CompileError", &text)
    })
}
