//! Definitions: functions, types, imports and the like, which are compiled into later cells.

use quote::ToTokens;
use syn::UseTree;

use super::Ending;
use super::names::{self, Names};
use super::source::{Snippet, Source};

/// One definition.
pub struct Item {
    /// The name that it defines, or for an `impl` or a glob import, what it is about.
    pub name: String,
    pub role: Role,
    pub code: Snippet,
    /// Code to compile in place of the student's.
    rewritten: Option<String>,
    /// Its tokens: equal for definitions that differ only in layout.
    pub tokens: String,
    pub mentions: Names,
}

/// What a definition is, as far as that decides when it is needed and what replaces it.
#[derive(PartialEq)]
pub enum Role {
    Function,
    Macro,
    /// A type, constant or module. The layout of a variable may depend on it.
    Data,
    /// Its methods can be called without naming it, so it is always needed.
    Trait,
    /// One name, or a glob. It may bring a trait, so it is always needed.
    Import,
    /// An `impl` block, needed when the definitions in its `header` are. An inherent one
    /// has `members`.
    Impl {
        header: Names,
        members: Option<Names>,
    },
}

impl Item {
    /// The definitions in an item. There is one, unless it imports several names.
    pub fn from_syntax(syntax: &syn::Item, code: Snippet, ending: Ending) -> Vec<Self> {
        use syn::Item::*;
        let tokens = text(syntax);
        let (name, role) = match syntax {
            Use(import) => {
                let imports = imports(import);
                let alone = imports.len() == 1 && ending == Ending::Complete;
                let import = |(name, path): (String, String)| Self {
                    name,
                    role: Role::Import,
                    code: code.clone(),
                    rewritten: (!alone).then(|| format!("use {path};")),
                    mentions: names::mentioned_in_text(&path),
                    tokens: path,
                };
                return imports.into_iter().map(import).collect();
            }
            Fn(function) => (text(&function.sig.ident), Role::Function),
            Macro(syn::ItemMacro { ident: Some(name), .. }) => (format!("{name}!"), Role::Macro),
            Trait(item) => (text(&item.ident), Role::Trait),
            Struct(syn::ItemStruct { ident, .. })
            | Enum(syn::ItemEnum { ident, .. })
            | Union(syn::ItemUnion { ident, .. })
            | Type(syn::ItemType { ident, .. })
            | Const(syn::ItemConst { ident, .. })
            | Static(syn::ItemStatic { ident, .. })
            | Mod(syn::ItemMod { ident, .. }) => (text(ident), Role::Data),
            Impl(block) => implementation(block),
            _ => (tokens.clone(), Role::Import),
        };
        let rewritten = (ending == Ending::Unterminated).then(|| tokens.clone());
        vec![Self { name, role, code, rewritten, tokens, mentions: names::mentioned(syntax) }]
    }

    /// The identifier by which code refers to it.
    pub fn identifier(&self) -> &str {
        self.name.trim_end_matches('!')
    }

    /// Whether it is a function, a constant or a static.
    pub fn is_value(&self) -> bool {
        let declares = |word| self.tokens.contains(&format!("{word} {} :", self.name));
        self.role == Role::Function || ["const", "static"].into_iter().any(declares)
    }

    /// Whether this definition takes the place of an older one.
    pub fn replaces(&self, older: &Self) -> bool {
        self.name == older.name
            && match (&self.role, &older.role) {
                (Role::Impl { members: Some(new), .. }, Role::Impl { members: Some(old), .. }) => {
                    !new.is_disjoint(old) || old.is_empty()
                }
                _ => true,
            }
    }

    pub fn write(&self, source: &mut Source, optimized: bool) {
        match &self.rewritten {
            Some(code) => source.push(code),
            None => source.push_snippet(&self.code, optimized),
        }
    }
}

fn text(syntax: &impl ToTokens) -> String {
    syntax.to_token_stream().to_string()
}

fn implementation(block: &syn::ItemImpl) -> (String, Role) {
    let target = text(&block.self_ty);
    let mut header = names::mentioned(&block.self_ty);
    if let Some((_, path, _)) = &block.trait_ {
        header.extend(names::mentioned(path));
        return (format!("impl {} for {target}", text(path)), Role::Impl { header, members: None });
    }
    let members = block.items.iter().filter_map(|member| match member {
        syn::ImplItem::Fn(method) => Some(text(&method.sig.ident)),
        syn::ImplItem::Const(constant) => Some(text(&constant.ident)),
        _ => None,
    });
    (format!("impl {target}"), Role::Impl { header, members: Some(members.collect()) })
}

/// Each import of a `use` item, as its name and its whole path.
pub fn imports(item: &syn::ItemUse) -> Vec<(String, String)> {
    let mut imports = Vec::new();
    flatten(&item.tree, if item.leading_colon.is_some() { "::" } else { "" }, &mut imports);
    imports
}

fn flatten(tree: &UseTree, prefix: &str, imports: &mut Vec<(String, String)>) {
    let path_to = |name: &syn::Ident| match name == "self" {
        true => prefix.trim_end_matches("::").to_owned(),
        false => format!("{prefix}{name}"),
    };
    match tree {
        UseTree::Path(path) => flatten(&path.tree, &format!("{prefix}{}::", path.ident), imports),
        UseTree::Group(group) => group.items.iter().for_each(|tree| flatten(tree, prefix, imports)),
        UseTree::Glob(_) => imports.push((format!("{prefix}*"), format!("{prefix}*"))),
        UseTree::Name(leaf) => {
            let path = path_to(&leaf.ident);
            imports.push((names::last_word(&path).to_owned(), path));
        }
        UseTree::Rename(leaf) => {
            let path = format!("{} as {}", path_to(&leaf.ident), leaf.rename);
            let name = if leaf.rename == "_" { path.clone() } else { text(&leaf.rename) };
            imports.push((name, path));
        }
    }
}
