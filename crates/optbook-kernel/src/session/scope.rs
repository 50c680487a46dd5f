//! What earlier cells have defined.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use crate::cell::names::{self, Names};
use crate::cell::source::Source;
use crate::cell::{Item, Role};

#[derive(Clone)]
pub struct Variable {
    pub mutable: bool,
    pub value: Value,
    /// The names in its type or its code.
    pub mentions: Names,
}

#[derive(Clone)]
pub enum Value {
    /// The runtime holds a value of this type.
    Stored(String),
    /// A closure or a function: each cell that uses it evaluates this expression again.
    Remade(Rc<Source>),
}

impl Variable {
    pub fn stored(type_name: String, mutable: bool) -> Self {
        let mentions = names::mentioned_in_text(&type_name);
        Self { mutable, value: Value::Stored(type_name), mentions }
    }

    /// Its type as a student would write it.
    pub fn short_type(&self) -> String {
        let Value::Stored(full) = &self.value else { return "a closure or function".to_owned() };
        let mut short = String::new();
        for part in full.split("::") {
            short.truncate(short.len() - names::last_word(&short).len());
            short += part;
        }
        names::short_arrays(&short)
    }
}

#[derive(Clone, Default)]
pub struct Scope {
    pub variables: BTreeMap<String, Variable>,
    /// In the order of their definition.
    pub items: Vec<Rc<Item>>,
    /// Why a variable is no longer there, as the end of a sentence that starts with its name.
    pub lost: HashMap<String, String>,
}

impl Scope {
    /// Adds definitions. Returns the variables that this loses, whose types are no longer the same.
    pub fn define(&mut self, new: &[Rc<Item>]) -> Vec<String> {
        let is_unchanged = |item: &Item| self.items.iter().any(|old| old.tokens == item.tokens);
        let changed = new.iter().filter(|item| shapes_types(item) && !is_unchanged(item));
        let changed: Names = changed.map(|item| item.identifier().to_owned()).collect();
        self.items.retain(|old| !new.iter().any(|item| item.replaces(old)));
        self.items.extend(new.iter().cloned());

        let mut outdated = Vec::new();
        for (name, variable) in self.variables.iter().filter(|_| !changed.is_empty()) {
            if let Value::Stored(type_name) = &variable.value {
                // Only the student's own types are written `self::Name`.
                let own =
                    variable.mentions.iter().filter(|n| type_name.contains(&format!("self::{n}")));
                let parts = self.reach(own.cloned().collect(), shapes_types);
                if let Some(part) = parts.intersection(&changed).next() {
                    outdated.push((name.clone(), format!("was lost when `{part}` was redefined")));
                }
            }
        }
        for (name, reason) in &outdated {
            self.lose(name, reason);
        }
        // A newer function or constant takes the place of a variable with its name.
        for item in new.iter().filter(|item| item.is_value()) {
            self.variables.remove(&item.name);
        }
        outdated.into_iter().map(|(name, _)| name).collect()
    }

    pub fn lose(&mut self, name: &str, reason: &str) {
        self.variables.remove(name);
        self.lost.insert(name.to_owned(), reason.to_owned());
    }

    /// Loses the variables whose types come from a crate, and returns their names.
    pub fn lose_users_of(&mut self, krate: &str) -> Vec<String> {
        let uses = |v: &Variable| self.reach(v.mentions.clone(), shapes_types).contains(krate);
        let users = self.variables.iter().filter(|(_, variable)| uses(variable));
        let users: Vec<String> = users.map(|(name, _)| name.clone()).collect();
        users.iter().for_each(|name| self.lose(name, &format!("was lost when `{krate}` changed")));
        users
    }

    pub fn set(&mut self, name: &str, variable: Variable) {
        self.lost.remove(name);
        self.variables.insert(name.to_owned(), variable);
    }

    /// The variables that the runtime holds.
    pub fn stored(&self) -> Vec<&str> {
        let stored = self.variables.iter().filter(|(_, v)| matches!(v.value, Value::Stored(_)));
        stored.map(|(name, _)| name.as_str()).collect()
    }

    /// The definitions that code with these names needs. Leaving out the rest keeps a cell quick
    /// to compile in a long session, and safe from a definition that a later change has broken.
    pub fn needed(&self, mut names: Names, own: &[Rc<Item>]) -> Vec<&Rc<Item>> {
        let types = self.items.iter().filter(|item| item.role == Role::Data);
        let types: Names = types.map(|item| item.name.clone()).collect();
        let mut needed = vec![false; self.items.len()];
        loop {
            let wanted = |&i: &usize| {
                let item = &self.items[i];
                !needed[i]
                    && (own.iter().any(|own| Rc::ptr_eq(own, item))
                        || match &item.role {
                            Role::Trait | Role::Import => true,
                            Role::Impl { header, .. } => {
                                header.intersection(&types).all(|name| names.contains(name))
                            }
                            _ => names.contains(item.identifier()),
                        })
            };
            let found: Vec<usize> = (0..self.items.len()).filter(wanted).collect();
            if found.is_empty() {
                break;
            }
            for i in found {
                needed[i] = true;
                names.extend(self.items[i].mentions.iter().cloned());
            }
        }
        let mut items: Vec<_> = self.items.iter().zip(needed).filter(|(_, n)| *n).collect();
        // A fixed order gives a rerun the same text, and macros must precede their uses.
        items.sort_by_key(|(item, _)| (item.role != Role::Macro, &item.name, &item.tokens));
        items.into_iter().map(|(item, _)| item).collect()
    }

    /// `names`, and all that the definitions of those names mention in turn.
    fn reach(&self, mut names: Names, follow: fn(&Item) -> bool) -> Names {
        let mut known = 0;
        while known < names.len() {
            known = names.len();
            for item in self.items.iter().filter(|item| follow(item)) {
                if names.contains(item.identifier()) {
                    names.extend(item.mentions.iter().cloned());
                }
            }
        }
        names
    }
}

/// Whether a definition can decide how a value lies in memory.
fn shapes_types(item: &Item) -> bool {
    match item.role {
        Role::Data | Role::Trait | Role::Import | Role::Macro => true,
        Role::Function => item.tokens.contains("const fn"),
        Role::Impl { .. } => false,
    }
}
