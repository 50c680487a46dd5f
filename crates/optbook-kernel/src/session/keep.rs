//! Which of a cell's variables live on.

use std::collections::HashMap;
use std::rc::Rc;

use super::compile::Compiled;
use super::scope::{Scope, Value, Variable};
use super::{listed, note_lost};
use crate::cell::source::Source;
use crate::cell::{Binding, Cell};
use crate::evaluator::Finished;
use crate::server::Output;

impl Scope {
    /// Brings the variables up to date after a cell has run, and says what was lost.
    pub(super) fn settle(
        &mut self,
        cell: &Cell,
        compiled: &Compiled,
        finished: &Finished,
        count: usize,
        output: &mut Output,
    ) {
        let bindings = cell.bindings();
        let succeeded = finished.failure.is_none();
        let mut remade = self.remade(cell);

        let is_replaced = |name: &str| succeeded && bindings.iter().any(|new| new.name == name);
        let stored = self.stored().into_iter().map(str::to_owned);
        let moved: Vec<_> =
            stored.filter(|n| !finished.held.contains(n) && !is_replaced(n)).collect();
        moved.iter().for_each(|name| self.lose(name, &format!("was moved in cell [{count}]")));
        note_lost(output, &moved, "moved by this cell; to keep a value, use `&` or `.clone()`");

        let mut fleeting = Vec::new();
        for (number, Binding { name, mutable, recipe }) in bindings.into_iter().enumerate() {
            let type_name = compiled.types.get(&number).filter(|name| is_nameable(name));
            let is_closure = recipe.as_ref().is_some_and(|recipe| recipe.is_closure);
            let reached = finished.defined.contains(name);
            if !succeeded {
                if !self.variables.contains_key(name) && !moved.contains(name) {
                    self.lose(name, &format!("was not kept, because cell [{count}] failed"));
                }
            } else if let Some(type_name) = type_name.filter(|_| reached) {
                self.set(name, Variable::stored(type_name.clone(), *mutable));
            } else if let Some(variable) = remade.remove(name) {
                self.set(name, variable);
            } else if compiled.plan.moved.contains(name) {
                self.lose(name, &format!("was moved, or had no value, in cell [{count}]"));
            } else if reached || is_closure || compiled.plan.borrowing.contains(name) {
                self.lose(name, &format!("lasted only for cell [{count}], since it {FLEETING}"));
                fleeting.extend((!name.starts_with('_')).then(|| name.clone()));
            } else if !finished.held.contains(name) {
                self.lose(name, &format!("was not kept, because cell [{count}] returned early"));
            }
        }
        if !fleeting.is_empty() {
            let subject = if fleeting.len() == 1 { "it" } else { "each" };
            let names = listed(&fleeting);
            output.note(&format!("{names} will not outlast this cell, since {subject} {FLEETING}"));
        }
    }

    /// The cell's closures and function names that capture nothing but others of their kind.
    fn remade(&self, cell: &Cell) -> HashMap<String, Variable> {
        // The cell's variables so far: `None` for those that cannot be remade.
        let mut visible: HashMap<&str, Option<Variable>> = HashMap::new();
        for binding in cell.statements.iter().flat_map(|statement| &statement.bindings) {
            let variable = remake(binding, |name| match visible.get(name) {
                Some(local) => Some(local.as_ref()),
                None => self.variables.get(name).map(Some),
            });
            visible.insert(&binding.name, variable);
        }
        visible
            .into_iter()
            .filter_map(|(name, variable)| Some((name.to_owned(), variable?)))
            .collect()
    }
}

const FLEETING: &str = "borrows or captures a value, or has a type with no name";

/// `lookup` gives `None` for a name that is not a variable.
fn remake<'a>(
    binding: &Binding,
    lookup: impl Fn(&str) -> Option<Option<&'a Variable>>,
) -> Option<Variable> {
    let recipe = binding.recipe.as_ref()?;
    let mut mentions = recipe.mentions.clone();
    // What it captures is made all at once, so that one does not capture another by accident.
    let (mut names, mut values) = (String::new(), Source::default());
    for name in &recipe.free {
        let Some(captured) = lookup(name) else { continue };
        let Variable { value: Value::Remade(inner), mentions: more, .. } = captured? else {
            return None;
        };
        mentions.extend(more.iter().cloned());
        names += &format!("{name},");
        values.append(inner);
        values.push(",");
    }
    let mut code = Source::default();
    code.push(&format!("{{ let ({names}) = ("));
    code.append(&values);
    code.push("); ");
    code.push(if recipe.is_closure && !recipe.is_move { "move " } else { "" });
    code.push_snippet(&recipe.code, false);
    code.push(" }");
    Some(Variable { mutable: binding.mutable, value: Value::Remade(Rc::new(code)), mentions })
}

/// The compiler writes closures, functions and futures in braces, and `impl Trait` as such.
fn is_nameable(type_name: &str) -> bool {
    !type_name.contains('{') && !type_name.contains("impl ") && !type_name.contains("__run::")
}
