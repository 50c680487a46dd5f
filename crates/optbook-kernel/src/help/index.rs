//! The public names of some crates, with their signatures and documentation, read from source.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

/// How many re-exports are followed. It also ends a cycle of glob imports.
const LONGEST_CHAIN: usize = 12;

/// What Tab and Shift-Tab know of the library.
#[derive(Default, Serialize, Deserialize)]
pub struct ApiIndex {
    /// By path, private ones included: re-exports lead through them.
    pub(super) modules: BTreeMap<String, Module>,
    /// Methods, fields and variants, by the bare name of their type or trait.
    pub(super) members: BTreeMap<String, Vec<Entry>>,
    /// The traits that a type implements, and the type that an alias stands for.
    pub(super) inherits: BTreeMap<String, Vec<String>>,
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Module {
    pub entries: Vec<Entry>,
    /// Each `pub use` as its name and its path. A glob's name is `*`.
    pub exports: Vec<(String, String)>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Entry {
    pub name: String,
    pub kind: Kind,
    pub signature: String,
    pub docs: String,
    /// The bare name of the type that it returns or has, inside any `Result` or `Option`.
    pub yields: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) enum Kind {
    Module,
    Type,
    /// A function, constant, variant or macro.
    Value,
    Method,
    Field,
}

/// What a path leads to.
#[derive(Clone)]
pub(super) struct Found<'a> {
    pub entry: Option<&'a Entry>,
    /// Its own path, if it is a module.
    pub module: Option<String>,
}

impl ApiIndex {
    /// Writes the index as JSON.
    pub fn save(&self, path: &Path) -> anyhow::Result<()> {
        Ok(std::fs::write(path, serde_json::to_vec(self)?)?)
    }

    /// Cells run without an index, so a damaged one is merely empty.
    pub(crate) fn load(path: &Path) -> Self {
        let bytes = std::fs::read(path).unwrap_or_default();
        serde_json::from_slice(&bytes).unwrap_or_default()
    }

    /// The public names in a module.
    pub(super) fn names_in(&self, module: &str) -> Vec<&str> {
        let mut names = Vec::new();
        let (mut pending, mut seen) = (vec![module.to_owned()], Vec::new());
        while let Some(path) = pending.pop() {
            let Some(module) = self.modules.get(&path).filter(|_| !seen.contains(&path)) else {
                continue;
            };
            names.extend(module.entries.iter().map(|entry| entry.name.as_str()));
            for (name, target) in &module.exports {
                match name.as_str() {
                    "*" => pending.extend(self.follow(&path, target, 0).and_then(|f| f.module)),
                    name => names.push(name),
                }
            }
            seen.push(path);
        }
        names
    }

    /// What `name` is in a module.
    pub(super) fn find(&self, path: &str, name: &str, depth: usize) -> Option<Found<'_>> {
        let module = self.modules.get(path).filter(|_| depth < LONGEST_CHAIN)?;
        let entry = module.entries.iter().find(|entry| entry.name == name);
        let child =
            Some(format!("{path}::{name}")).filter(|child| self.modules.contains_key(child));
        let exported = || {
            let mut named = module.exports.iter().filter(|(export, _)| export == name);
            named.find_map(|(_, target)| self.follow(path, target, depth + 1))
        };
        let globbed = || {
            module.exports.iter().filter(|(export, _)| export == "*").find_map(|(_, target)| {
                self.find(&self.follow(path, target, depth + 1)?.module?, name, depth + 1)
            })
        };
        match entry {
            Some(_) => Some(Found { entry, module: child }),
            // A private module may share its name with a function that it exports.
            None => exported().or_else(globbed),
        }
    }

    /// What a `use` path in a module leads to.
    fn follow(&self, from: &str, target: &str, depth: usize) -> Option<Found<'_>> {
        let segments: Vec<&str> = target.split("::").filter(|s| !s.is_empty()).collect();
        let mut found = Found { entry: None, module: Some(from.to_owned()) };
        for (i, &segment) in segments.iter().enumerate() {
            let at = found.module?;
            let child = format!("{at}::{segment}");
            let module = |path: &str| Found { entry: None, module: Some(path.to_owned()) };
            found = match segment {
                "self" => module(&at),
                "crate" => module(at.split("::").next()?),
                "super" => module(at.rsplit_once("::")?.0),
                _ if i + 1 < segments.len() && self.modules.contains_key(&child) => module(&child),
                _ if i == 0 && self.modules.contains_key(segment) => module(segment),
                _ => self
                    .find(&at, segment, depth + 1)
                    .or_else(|| self.modules.contains_key(&child).then(|| module(&child)))?,
            };
        }
        Some(found)
    }
}
