//! Filling an index from Rust source.

use std::path::Path;

use proc_macro2::Span;
use syn::spanned::Spanned;
use syn::{Attribute, Item, Visibility};

use super::index::{ApiIndex, Entry, Kind};
use crate::cell::imports;

/// The most lines of documentation that are kept for one name.
const MOST_LINES: usize = 60;

impl ApiIndex {
    /// Adds the crate whose root file is `root`. A file that cannot be read is left out.
    pub fn add_crate(&mut self, name: &str, root: &Path) {
        self.add_file(name, root, root.parent().unwrap_or(root));
        proc_macro2::extra::invalidate_current_thread_spans();
    }

    /// Adds a student's definition, public or not, to the module with no name.
    pub(super) fn add_definition(&mut self, code: &str) {
        if let Ok(file) = syn::parse_file(code) {
            Reader { index: self, code, public_only: false }.items("", &file.items, None);
        }
        proc_macro2::extra::invalidate_current_thread_spans();
    }

    /// Returns the file's own documentation.
    fn add_file(&mut self, module: &str, file: &Path, folder: &Path) -> Option<String> {
        let code = std::fs::read_to_string(file).ok()?;
        let parsed = syn::parse_file(&code).ok()?;
        Reader { index: self, code: &code, public_only: true }.items(
            module,
            &parsed.items,
            Some(folder),
        );
        Some(docs(&parsed.attrs))
    }
}

struct Reader<'a> {
    index: &'a mut ApiIndex,
    code: &'a str,
    public_only: bool,
}

impl Reader<'_> {
    fn items(&mut self, module: &str, items: &[Item], folder: Option<&Path>) {
        self.index.modules.entry(module.to_owned()).or_default();
        for item in items {
            if let Some(entry) = self.item(module, item, folder) {
                self.index.modules.entry(module.to_owned()).or_default().entries.push(entry);
            }
        }
    }

    fn item(&mut self, module: &str, item: &Item, folder: Option<&Path>) -> Option<Entry> {
        let type_entry = |keyword: &str, name: &syn::Ident, attributes: &[Attribute]| Entry {
            name: name.to_string(),
            kind: Kind::Type,
            signature: format!("{keyword} {name}"),
            docs: docs(attributes),
            yields: Some(name.to_string()),
        };
        match item {
            Item::Fn(f) if self.shows(&f.vis, &f.attrs) => {
                Some(self.function(&f.sig, &f.attrs, ""))
            }
            Item::Const(c) if self.shows(&c.vis, &c.attrs) => {
                let signature = format!("const {}: {}", c.ident, self.text(c.ty.span()));
                Some(Entry { kind: Kind::Value, signature, ..type_entry("", &c.ident, &c.attrs) })
            }
            Item::Struct(s) if self.shows(&s.vis, &s.attrs) => {
                self.fields(s);
                self.derives(&s.ident, &s.attrs);
                Some(type_entry("struct", &s.ident, &s.attrs))
            }
            Item::Enum(e) if self.shows(&e.vis, &e.attrs) => {
                let variants = e.variants.iter().map(|variant| Entry {
                    kind: Kind::Value,
                    signature: format!("{}::{}", e.ident, variant.ident),
                    yields: Some(e.ident.to_string()),
                    ..type_entry("", &variant.ident, &variant.attrs)
                });
                self.members(&e.ident.to_string(), variants.collect());
                self.derives(&e.ident, &e.attrs);
                Some(type_entry("enum", &e.ident, &e.attrs))
            }
            Item::Trait(t) if self.shows(&t.vis, &t.attrs) => {
                let methods = t.items.iter().filter_map(|member| match member {
                    syn::TraitItem::Fn(f) => Some(self.function(&f.sig, &f.attrs, "Self")),
                    _ => None,
                });
                self.members(&t.ident.to_string(), methods.collect());
                Some(type_entry("trait", &t.ident, &t.attrs))
            }
            Item::Type(alias) if self.shows(&alias.vis, &alias.attrs) => {
                self.inherit(&alias.ident.to_string(), bare_name(&alias.ty));
                let signature = format!("type {} = {}", alias.ident, self.text(alias.ty.span()));
                Some(Entry { signature, ..type_entry("", &alias.ident, &alias.attrs) })
            }
            Item::Macro(syn::ItemMacro { ident: Some(name), attrs, .. })
                if attrs.iter().any(|attribute| attribute.path().is_ident("macro_export")) =>
            {
                let (signature, kind) = (format!("{name}!"), Kind::Value);
                let entry = Entry { signature, kind, yields: None, ..type_entry("", name, attrs) };
                let root = module.split("::").next()?.to_owned();
                self.index.modules.entry(root).or_default().entries.push(entry);
                None
            }
            Item::Mod(inner) if inner.ident != "tests" => {
                let docs = self.module(module, inner, folder);
                let entry = type_entry("mod", &inner.ident, &[]);
                let entry = Entry { kind: Kind::Module, docs, yields: None, ..entry };
                self.shows(&inner.vis, &inner.attrs).then_some(entry)
            }
            Item::Use(export) if self.shows(&export.vis, &export.attrs) => {
                let exports =
                    imports(export).into_iter().map(|(name, path)| match path.strip_suffix('*') {
                        Some(module) => ("*".to_owned(), module.to_owned()),
                        None => (name, path.split(' ').next().unwrap_or_default().to_owned()),
                    });
                let exports = exports.filter(|(name, _)| !name.contains(' '));
                self.index.modules.entry(module.to_owned()).or_default().exports.extend(exports);
                None
            }
            Item::Impl(block) => self.implementation(block).and(None),
            _ => None,
        }
    }

    /// Reads a module, and returns its documentation.
    fn module(&mut self, parent: &str, module: &syn::ItemMod, folder: Option<&Path>) -> String {
        let path = format!("{parent}::{}", module.ident);
        let folder = folder.map(|folder| folder.join(module.ident.to_string()));
        let inner_docs = match (&module.content, &folder) {
            (Some((_, items)), _) => {
                self.items(&path, items, folder.as_deref());
                None
            }
            (None, Some(folder)) => [folder.with_extension("rs"), folder.join("mod.rs")]
                .iter()
                .find_map(|file| self.index.add_file(&path, file, folder)),
            (None, None) => None,
        };
        docs(&module.attrs) + &inner_docs.unwrap_or_default()
    }

    fn implementation(&mut self, block: &syn::ItemImpl) -> Option<()> {
        let owner = bare_name(&block.self_ty)?;
        if let Some((_, path, _)) = &block.trait_ {
            self.inherit(&owner, Some(path.segments.last()?.ident.to_string()));
            // A type also has the methods of what it dereferences to.
            for member in &block.items {
                if let syn::ImplItem::Type(target) = member
                    && target.ident == "Target"
                {
                    self.inherit(&owner, bare_name(&target.ty));
                }
            }
            return Some(());
        }
        let methods = block.items.iter().filter_map(|member| match member {
            syn::ImplItem::Fn(f) if self.shows(&f.vis, &f.attrs) => {
                Some(self.function(&f.sig, &f.attrs, &owner))
            }
            _ => None,
        });
        self.members(&owner, methods.collect());
        Some(())
    }

    fn fields(&mut self, item: &syn::ItemStruct) {
        let shown = item.fields.iter().filter(|field| self.shows(&field.vis, &field.attrs));
        let fields = shown.filter_map(|field| {
            let name = field.ident.as_ref()?.to_string();
            let signature = format!("{name}: {}", self.text(field.ty.span()));
            let (docs, yields) = (docs(&field.attrs), yielded(&field.ty));
            Some(Entry { name, kind: Kind::Field, signature, docs, yields })
        });
        self.members(&item.ident.to_string(), fields.collect());
    }

    fn derives(&mut self, name: &syn::Ident, attributes: &[Attribute]) {
        for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident("derive")) {
            let _ = attribute.parse_nested_meta(|derived| {
                self.inherit(&name.to_string(), derived.path.get_ident().map(ToString::to_string));
                Ok(())
            });
        }
    }

    fn function(&self, signature: &syn::Signature, attributes: &[Attribute], owner: &str) -> Entry {
        let yields = match &signature.output {
            syn::ReturnType::Type(_, output) => yielded(output),
            syn::ReturnType::Default => None,
        };
        Entry {
            name: signature.ident.to_string(),
            kind: if signature.receiver().is_some() { Kind::Method } else { Kind::Value },
            signature: self.text(signature.span()),
            docs: docs(attributes),
            yields: yields.map(|name| if name == "Self" { owner.to_owned() } else { name }),
        }
    }

    fn members(&mut self, owner: &str, members: Vec<Entry>) {
        self.index.members.entry(owner.to_owned()).or_default().extend(members);
    }

    fn inherit(&mut self, heir: &str, from: Option<String>) {
        let known = self.index.inherits.entry(heir.to_owned()).or_default();
        if let Some(from) = from.filter(|from| !known.contains(from)) {
            known.push(from);
        }
    }

    fn shows(&self, visibility: &Visibility, attributes: &[Attribute]) -> bool {
        let hides = |attribute: &Attribute| {
            attribute.meta.require_list().is_ok_and(|list| list.tokens.to_string() == "hidden")
        };
        !self.public_only
            || (matches!(visibility, Visibility::Public(_)) && !attributes.iter().any(hides))
    }

    /// The source of some syntax, on one line.
    fn text(&self, span: Span) -> String {
        let words: Vec<_> =
            self.code.get(span.byte_range()).unwrap_or("").split_whitespace().collect();
        words.join(" ").replace("( ", "(").replace(", )", ")").trim_end_matches(',').to_owned()
    }
}

/// The doc comments, without the lines that examples hide.
fn docs(attributes: &[Attribute]) -> String {
    let comment = |attribute: &Attribute| match &attribute.meta.require_name_value().ok()?.value {
        syn::Expr::Lit(syn::ExprLit { lit: syn::Lit::Str(text), .. }) => Some(text.value()),
        _ => None,
    };
    let comments = attributes.iter().filter(|a| a.path().is_ident("doc")).filter_map(comment);
    let (mut text, mut in_example) = (String::new(), false);
    for comment in comments.take(MOST_LINES) {
        let line = comment.strip_prefix(' ').unwrap_or(&comment);
        if line.starts_with("```") {
            in_example = !in_example;
        } else if !in_example {
            text += &format!("{line}\n");
        } else if line != "#" && !line.starts_with("# ") {
            text += &format!("    {line}\n");
        }
    }
    text
}

/// `Run` for `&optbook::Run`.
fn bare_name(ty: &syn::Type) -> Option<String> {
    match ty {
        syn::Type::Reference(reference) => bare_name(&reference.elem),
        syn::Type::Path(path) => Some(path.path.segments.last()?.ident.to_string()),
        _ => None,
    }
}

/// `Run` for `Result<Run>` too, since the call is followed by `?`.
fn yielded(ty: &syn::Type) -> Option<String> {
    if let syn::Type::Path(path) = ty
        && let Some(last) = path.path.segments.last()
        && (last.ident == "Result" || last.ident == "Option")
        && let syn::PathArguments::AngleBracketed(arguments) = &last.arguments
        && let Some(syn::GenericArgument::Type(inner)) = arguments.args.first()
    {
        return yielded(inner);
    }
    bare_name(ty)
}
