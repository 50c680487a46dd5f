//! Tab and Shift-Tab, from the types of the variables and an index of the library.

mod index;
mod sources;
mod standard;

use std::path::PathBuf;

pub use index::ApiIndex;

use crate::Library;
use crate::cell::names::{is_word_character, last_word, open_brackets};
use crate::session::COMMANDS;
use crate::session::scope::{Scope, Value};
use index::{Entry, Found, Kind};

/// How many calls of a chain, or `let`s, are followed back to find a type.
const LONGEST_CHAIN: usize = 64;

pub struct Help<'a> {
    scope: &'a Scope,
    library: Option<&'a ApiIndex>,
    prelude: &'a str,
    crates: &'a [(String, PathBuf)],
    /// The student's own definitions.
    own: ApiIndex,
}

/// What the text before a name makes of it.
enum Place {
    Anywhere,
    Module(String),
    /// After `Type::`.
    Associated(String),
    /// After `value.`, where the value has this type.
    Member(String),
    Unknown,
}

impl<'a> Help<'a> {
    pub fn new(scope: &'a Scope, library: Option<(&'a Library, &'a ApiIndex)>) -> Self {
        let mut own = ApiIndex::default();
        scope.items.iter().for_each(|item| own.add_definition(item.code.place.text()));
        let (prelude, crates) = library.map_or(("", &[][..]), |(l, _)| (&l.prelude, &l.crates));
        Self { scope, library: library.map(|(_, index)| index), prelude, crates, own }
    }

    /// The start of a name at the end of `before`, and the names that it could be.
    pub fn complete<'code>(&self, before: &'code str) -> (&'code str, Vec<String>) {
        let typed = last_word(before);
        let context = &before[..before.len() - typed.len()];
        let mut names: Vec<&str> = Vec::new();
        match self.place(context, 0) {
            _ if context.rsplit('\n').next() == Some(":") => names.extend(COMMANDS.as_slice()),
            Place::Anywhere => {
                names.extend(self.scope.variables.keys().map(String::as_str));
                names.extend(declared(context).map(|(name, _)| name));
                names.extend(self.own.names_in(""));
                names.extend(standard::WORDS.split_whitespace());
                if let Some(library) = self.library {
                    names.extend(library.names_in(self.prelude));
                    names.extend(self.crates.iter().map(|(name, _)| name.as_str()));
                }
            }
            Place::Module(path) => {
                names.extend(self.indexes().flat_map(|index| index.names_in(&path)))
            }
            Place::Associated(owner) => {
                let members = self.members(&owner).filter(|member| member.kind != Kind::Field);
                names.extend(members.map(|member| member.name.as_str()));
                names.extend(self.standard_members(&owner));
            }
            Place::Member(owner) => {
                let members = self.members(&owner).filter(|member| member.kind != Kind::Value);
                names.extend(members.map(|member| member.name.as_str()));
                names.extend(self.standard_members(&owner).filter(|&name| name != "default"));
            }
            Place::Unknown => {}
        }
        names.retain(|name| name.starts_with(typed));
        names.sort_unstable();
        names.dedup();
        (typed, names.into_iter().map(str::to_owned).collect())
    }

    /// Describes the name at the cursor, or else the call whose brackets the cursor is in.
    pub fn inspect(&self, code: &str, cursor: usize) -> Option<String> {
        let end = code.len() - code[cursor..].trim_start_matches(is_word_character).len();
        let calls = open_brackets(&code[..cursor]).unwrap_or_default().into_iter().rev();
        std::iter::once(end)
            .chain(calls)
            .find_map(|end| self.describe(code[..end].trim_end_matches('!')))
    }

    fn describe(&self, code: &str) -> Option<String> {
        let name = last_word(code);
        let context = &code[..code.len() - name.len()];
        if let (Place::Anywhere, Some(variable)) =
            (self.place(context, 0), self.scope.variables.get(name))
        {
            let of_type = self.type_of(code, 0).and_then(|name| self.global(&name)?.entry);
            let docs = of_type.map_or("", |entry| &entry.docs);
            return Some(
                format!("{name}: {}\n\n{docs}", variable.short_type()).trim_end().to_owned(),
            );
        }
        let entry = self.resolve(code, 0)?.entry?;
        let mut text = format!("{}\n\n{}", entry.signature, entry.docs).trim_end().to_owned();
        if entry.kind == Kind::Type {
            let members =
                self.indexes().filter_map(|index| index.members.get(&entry.name)).flatten();
            text += "\n";
            members.take(40).for_each(|member| text += &format!("\n    {}", member.signature));
        }
        Some(text.trim_end().to_owned())
    }

    fn place(&self, context: &str, depth: usize) -> Place {
        let context = context.trim_end();
        if let Some(path) = context.strip_suffix("::") {
            match self.resolve(path, depth + 1) {
                Some(Found { module: Some(module), .. }) => Place::Module(module),
                _ => Place::Associated(last_word(path).to_owned()),
            }
        } else if let Some(value) = context.strip_suffix('.').filter(|value| !value.ends_with('.'))
        {
            self.type_of(value, depth + 1).map_or(Place::Unknown, Place::Member)
        } else {
            Place::Anywhere
        }
    }

    /// What the name at the end of `code` refers to.
    fn resolve(&self, code: &str, depth: usize) -> Option<Found<'_>> {
        let name =
            Some(last_word(code)).filter(|name| !name.is_empty() && depth < LONGEST_CHAIN)?;
        match self.place(&code[..code.len() - name.len()], depth) {
            Place::Anywhere => self.global(name),
            Place::Module(path) => self.indexes().find_map(|index| index.find(&path, name, 0)),
            Place::Associated(owner) | Place::Member(owner) => {
                let entry = self.members(&owner).find(|member| member.name == name)?;
                Some(Found { entry: Some(entry), module: None })
            }
            Place::Unknown => None,
        }
    }

    fn global(&self, name: &str) -> Option<Found<'_>> {
        let krate = || {
            let is_crate = self.library?.modules.contains_key(name);
            is_crate.then(|| Found { entry: None, module: Some(name.to_owned()) })
        };
        self.own
            .find("", name, 0)
            .or_else(|| self.library?.find(self.prelude, name, 0))
            .or_else(krate)
    }

    /// The bare name of the type of the expression at the end of `code`.
    fn type_of(&self, code: &str, depth: usize) -> Option<String> {
        let mut code = code.trim_end().trim_end_matches('?');
        let is_call = code.ends_with(')');
        if is_call {
            code = &code[..*open_brackets(&code[..code.len() - 1])?.last()?];
        }
        let name = Some(last_word(code)).filter(|_| depth < LONGEST_CHAIN)?;
        let context = &code[..code.len() - name.len()];
        match self.place(context, depth) {
            Place::Associated(owner) if name == "default" => return Some(owner),
            Place::Member(owner) if matches!(name, "clone" | "unwrap" | "expect") => {
                return Some(owner);
            }
            Place::Anywhere if !is_call => {
                // A `let` in this cell, which has not run yet, hides an earlier variable.
                let local = declared(context).filter(|(declared, _)| *declared == name).last();
                let local = local.and_then(|(_, end)| self.type_of(&context[..end?], depth + 1));
                if let Some(found) = local.or_else(|| self.variable_type(name)) {
                    return Some(found);
                }
            }
            Place::Associated(owner) | Place::Member(owner) => {
                let yields =
                    self.members(&owner).find(|member| member.name == name)?.yields.clone();
                return yields.map(|name| if name == "Self" { owner } else { name });
            }
            _ => {}
        }
        self.resolve(code, depth + 1)?.entry?.yields.clone()
    }

    fn variable_type(&self, name: &str) -> Option<String> {
        let Value::Stored(full) = &self.scope.variables.get(name)?.value else { return None };
        Some(last_word(full.split('<').next()?).to_owned())
    }

    fn indexes(&self) -> impl Iterator<Item = &ApiIndex> {
        std::iter::once(&self.own).chain(self.library)
    }

    /// A type, its traits, and what it is an alias of.
    fn family(&self, owner: &str) -> Vec<String> {
        let mut family = vec![owner.to_owned()];
        let mut done = 0;
        while let Some(heir) = family.get(done).cloned() {
            for parent in self.indexes().filter_map(|index| index.inherits.get(&heir)).flatten() {
                family.extend((!family.contains(parent)).then(|| parent.clone()));
            }
            done += 1;
        }
        family
    }

    fn members(&self, owner: &str) -> impl Iterator<Item = &Entry> + use<'_, 'a> {
        self.family(owner).into_iter().flat_map(move |owner| {
            self.indexes().filter_map(move |index| index.members.get(&owner)).flatten()
        })
    }

    fn standard_members(&self, owner: &str) -> impl Iterator<Item = &str> + use<'_> {
        self.family(owner)
            .into_iter()
            .flat_map(|owner| standard::members(&owner).split_whitespace())
    }
}

/// The name in each `let` of some code, and the offset of the semicolon that ends it.
fn declared(code: &str) -> impl Iterator<Item = (&str, Option<usize>)> {
    code.match_indices("let ")
        .map(|(start, _)| {
            let rest = code[start + 4..].trim_start().trim_start_matches("mut ");
            let name = &rest[..rest.len() - rest.trim_start_matches(is_word_character).len()];
            let mut ends = code[start..].match_indices(';').map(|(length, _)| start + length);
            (
                name,
                ends.find(|&end| {
                    open_brackets(&code[start..end]).is_some_and(|open| open.is_empty())
                }),
            )
        })
        .filter(|(name, _)| !name.is_empty())
}
