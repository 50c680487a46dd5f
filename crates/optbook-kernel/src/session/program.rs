//! The module that is compiled for a cell.

use std::ops::Range;
use std::rc::Rc;

use super::scope::{Scope, Value};
use crate::Library;
use crate::cell::names::Names;
use crate::cell::source::Source;
use crate::cell::{Cell, Ending, Item};
use crate::diagnostics::Diagnostic;
use crate::evaluator::LIBRARY_CRATE;

/// What only the compiler can tell about a cell. It starts empty and grows with each rejection.
#[derive(Default)]
pub struct Plan {
    /// Earlier variables that the cell moves.
    pub consumed: Names,
    /// New variables that are moved, or never given a value.
    pub moved: Names,
    /// New variables that borrow, and so cannot outlive the cell.
    pub borrowing: Names,
    /// The last expression was taken for one with `Show` before its type was inferred.
    pub debug_only: bool,
}

/// A stretch of the module in which an error is for the kernel to act on.
#[derive(Clone)]
pub enum Site {
    /// An earlier variable is brought in.
    Load(String),
    /// An earlier variable is returned.
    PutBack(String),
    /// A new variable is kept, or dropped if it borrows.
    Keep(String),
    Definition(Rc<Item>),
    /// The last expression is displayed.
    Present,
}

pub struct Program {
    pub source: Source,
    sites: Vec<(Range<usize>, Site)>,
    /// Whether it keeps a new variable, whose type must then be read.
    pub keeps: bool,
}

impl Program {
    pub fn new(
        cell: &Cell,
        scope: &Scope,
        plan: &Plan,
        library: &Library,
        optimized: bool,
    ) -> Self {
        let mut program = Self { source: Source::default(), sites: Vec::new(), keeps: false };
        let used = scope.variables.iter().filter(|(name, _)| cell.free.contains(*name));
        let used: Vec<_> = used.collect();
        let mut mentions = cell.mentions.clone();
        mentions.extend(used.iter().flat_map(|(_, variable)| variable.mentions.iter().cloned()));

        program.source.push(&format!(
            "extern crate {LIBRARY_CRATE} as _;\nuse {}::*;\nuse {} as __runtime;\n\
             use __runtime::traits::*;\n",
            library.prelude, library.runtime
        ));
        for item in scope.needed(mentions, &cell.items) {
            program.site(Site::Definition(Rc::clone(item)), |source| item.write(source, optimized));
        }
        program.source.push(
            "pub fn __start(link: [i32; 3]) { unsafe { __runtime::serve(link, __run) } }\n\
             fn __run(__state: &mut __runtime::Cell) {\n",
        );

        // Closures are remade before any variable has its name, so that none captures one by accident.
        let mutability = |mutable| if mutable { "mut " } else { "" };
        let mut naming = String::new();
        for (number, (name, variable)) in used.iter().enumerate() {
            if let Value::Remade(code) = &variable.value {
                program.site(Site::Load((*name).clone()), |source| {
                    source.push(&format!("let __remade{number} = "));
                    source.append(code);
                    source.push(";");
                });
                let mutability = mutability(variable.mutable);
                naming += &format!("let {mutability}{name} = __remade{number};\n");
            }
        }
        program.source.push(&naming);
        let mut taken = Vec::new();
        for (name, variable) in used {
            let Value::Stored(type_name) = &variable.value else { continue };
            let pattern = format!("{}{name}", mutability(variable.mutable));
            let take =
                format!("let {pattern} = unsafe {{ __state.take::<{type_name}>({name:?}) }};");
            program.site(Site::Load(name.clone()), |source| source.push(&take));
            if plan.consumed.contains(name) {
                let backup = format!("(&&__runtime::Value(&{name})).__back_up()");
                program.source.push(&format!("__state.back_up({name:?}, {backup});\n"));
            } else {
                taken.push(name);
            }
        }

        program.source.push(
            "__state.attempt(::std::boxed::Box::new(\
             |__state: &mut __runtime::Cell| -> __runtime::Outcome {\n",
        );
        program.statements(cell, plan, optimized);
        program.keep(cell, plan);
        program.source.push("::std::result::Result::Ok(())\n}));\n");
        for name in taken {
            let put_back = format!("__state.put_back({name:?}, {name});");
            program.site(Site::PutBack(name.clone()), |source| source.push(&put_back));
        }
        program.source.push("}\n");
        program
    }

    fn statements(&mut self, cell: &Cell, plan: &Plan, optimized: bool) {
        for (number, statement) in cell.statements.iter().enumerate() {
            let (before, after) = match statement.ending {
                Ending::Complete => ("", "\n"),
                Ending::Unterminated => ("", "\n;\n"),
                Ending::Value if plan.debug_only => ("(&&__runtime::Value(&(", ")))"),
                Ending::Value => ("(&&&&&&&__runtime::Value(&(", ")))"),
            };
            self.source.push(&format!("__state.at({number});\n{before}"));
            self.source.push_snippet(&statement.code, optimized);
            self.source.push(after);
            if statement.ending == Ending::Value {
                self.site(Site::Present, |source| source.push(".__present()?;"));
            }
        }
    }

    /// Goes in the order of dropping, so that a borrow has ended before its owner is moved.
    fn keep(&mut self, cell: &Cell, plan: &Plan) {
        for (number, binding) in cell.bindings().into_iter().enumerate().rev() {
            let name = &binding.name;
            let is_closure = binding.recipe.as_ref().is_some_and(|recipe| recipe.is_closure);
            let code = if plan.moved.contains(name) {
                continue;
            } else if is_closure || plan.borrowing.contains(name) {
                format!("{{ let __dropped = {name}; }}")
            } else {
                self.keeps = true;
                format!("__state.keep::<{number}, _>({name:?}, {name});")
            };
            self.site(Site::Keep(name.clone()), |source| source.push(&code));
        }
    }

    fn site(&mut self, site: Site, write: impl FnOnce(&mut Source)) {
        let start = self.source.text.len();
        write(&mut self.source);
        self.sites.push((start..self.source.text.len(), site));
        self.source.push("\n");
    }

    /// The sites that an error points at: first where it lies, if that is one, and then the rest.
    pub fn sites_of(&self, error: &Diagnostic) -> (Option<&Site>, Vec<&Site>) {
        let site = |bytes: Range<usize>| {
            self.sites.iter().find(|(range, _)| range.contains(&bytes.start)).map(|(_, site)| site)
        };
        (error.primary().and_then(site), error.secondary().into_iter().filter_map(site).collect())
    }
}

impl Plan {
    /// Takes in what an error says about the cell's variables. Returns whether that was news.
    pub fn learn(&mut self, error: &Diagnostic, program: &Program) -> bool {
        let (primary, secondary) = program.sites_of(error);
        match (error.code(), primary) {
            ("E0277", _)
                if primary.iter().chain(&secondary).any(|s| matches!(s, Site::Present)) =>
            {
                !std::mem::replace(&mut self.debug_only, true)
            }
            ("E0382", Some(Site::PutBack(name))) => self.consumed.insert(name.clone()),
            ("E0381" | "E0382", Some(Site::Keep(name))) => self.moved.insert(name.clone()),
            // Where a value is moved while it is borrowed, the borrower is the one to give up.
            ("E0505", _) => self.give_up(secondary),
            ("E0373" | "E0521" | "E0597" | "E0716" | "", _) => {
                self.give_up(primary.into_iter().chain(secondary).collect())
            }
            _ => false,
        }
    }

    fn give_up(&mut self, sites: Vec<&Site>) -> bool {
        sites.into_iter().any(|site| match site {
            Site::Keep(name) => self.borrowing.insert(name.clone()),
            _ => false,
        })
    }
}
