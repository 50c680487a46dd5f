//! Which names a piece of code uses. Where it cannot tell, as in a macro, it lists too many.

use std::collections::BTreeSet;

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::visit::{self, Visit};

pub type Names = BTreeSet<String>;

/// The identifiers that could start a path, and those that format strings name.
pub fn mentioned(syntax: &impl ToTokens) -> Names {
    let mut names = Names::new();
    collect(syntax.to_token_stream(), &mut names);
    names
}

/// [`mentioned`], for code that is still text.
pub fn mentioned_in_text(code: &str) -> Names {
    code.parse().map(|tokens: TokenStream| mentioned(&tokens)).unwrap_or_default()
}

fn collect(tokens: TokenStream, names: &mut Names) {
    let mut punctuation = String::new();
    let mut after_segment = false;
    for token in tokens {
        match &token {
            TokenTree::Punct(mark) => {
                punctuation.push(mark.as_char());
                continue;
            }
            TokenTree::Group(group) => collect(group.stream(), names),
            TokenTree::Literal(literal) => names.extend(format_arguments(&literal.to_string())),
            TokenTree::Ident(name) => {
                let is_member = punctuation == "." || (punctuation == "::" && after_segment);
                if !is_member {
                    names.insert(name.to_string());
                }
            }
        }
        after_segment = matches!(&token, TokenTree::Ident(name)
            if name != "crate" && name != "self" && name != "super");
        punctuation.clear();
    }
}

/// `x` and `width` in `"{x:width$}"`.
fn format_arguments(literal: &str) -> impl Iterator<Item = String> {
    let placeholders = literal.split('{').skip(1).filter_map(|rest| rest.split_once('}'));
    placeholders.flat_map(|(inside, _)| {
        let (name, format) = inside.split_once(':').unwrap_or((inside, ""));
        let sizes = format.split_inclusive('$').filter_map(|part| part.strip_suffix('$'));
        let sizes = sizes.map(|size| last_word(size).trim_start_matches('0'));
        sizes.chain([name.trim()]).map(str::to_owned)
    })
}

pub fn is_word_character(c: char) -> bool {
    c == '_' || c.is_alphanumeric()
}

/// The letters, digits and underscores at the end of `text`.
pub fn last_word(text: &str) -> &str {
    &text[text.trim_end_matches(is_word_character).len()..]
}

/// The variables that a pattern binds, and whether each is `mut`.
pub fn bound_by(pattern: &syn::Pat) -> Vec<(String, bool)> {
    struct Binder(Vec<(String, bool)>);
    impl Visit<'_> for Binder {
        fn visit_pat_ident(&mut self, name: &syn::PatIdent) {
            if name.ident != "None" {
                let mutable = name.mutability.is_some() && name.by_ref.is_none();
                self.0.push((name.ident.to_string(), mutable));
            }
            visit::visit_pat_ident(self, name);
        }
    }
    let mut binder = Binder(Vec::new());
    binder.visit_pat(pattern);
    binder.0
}

/// The names that statements use as values without having bound them.
pub fn free_in_statements(statements: &[syn::Stmt]) -> Names {
    let mut finder = Free::default();
    statements.iter().for_each(|statement| finder.visit_stmt(statement));
    finder.free
}

/// The names that an expression uses as values without having bound them.
pub fn free_in_expression(expression: &syn::Expr) -> Names {
    let mut finder = Free::default();
    finder.visit_expr(expression);
    finder.free
}

#[derive(Default)]
struct Free {
    bound: Vec<String>,
    free: Names,
}

impl Free {
    fn scoped(&mut self, inside: impl FnOnce(&mut Self)) {
        let outside = self.bound.len();
        inside(self);
        self.bound.truncate(outside);
    }

    fn uses(&mut self, name: String) {
        if !self.bound.contains(&name) {
            self.free.insert(name);
        }
    }
}

impl Visit<'_> for Free {
    fn visit_pat(&mut self, pattern: &syn::Pat) {
        self.bound.extend(bound_by(pattern).into_iter().map(|(name, _)| name));
    }

    fn visit_expr(&mut self, expr: &syn::Expr) {
        use syn::Expr;
        match expr {
            Expr::Path(path) => {
                if let Some(name) = path.path.get_ident() {
                    self.uses(name.to_string());
                }
            }
            Expr::Let(test) => {
                self.visit_expr(&test.expr);
                self.visit_pat(&test.pat);
            }
            Expr::ForLoop(each) => self.scoped(|this| {
                this.visit_expr(&each.expr);
                this.visit_pat(&each.pat);
                this.visit_block(&each.body);
            }),
            Expr::If(branch) => {
                self.scoped(|this| {
                    this.visit_expr(&branch.cond);
                    this.visit_block(&branch.then_branch);
                });
                branch.else_branch.iter().for_each(|(_, other)| self.visit_expr(other));
            }
            Expr::Closure(_) | Expr::While(_) => self.scoped(|this| visit::visit_expr(this, expr)),
            _ => visit::visit_expr(self, expr),
        }
    }

    fn visit_local(&mut self, local: &syn::Local) {
        local.init.iter().for_each(|init| self.visit_local_init(init));
        self.visit_pat(&local.pat);
    }

    fn visit_block(&mut self, block: &syn::Block) {
        self.scoped(|this| visit::visit_block(this, block));
    }

    fn visit_arm(&mut self, arm: &syn::Arm) {
        self.scoped(|this| visit::visit_arm(this, arm));
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        mentioned(&call.tokens).into_iter().for_each(|name| self.uses(name));
    }

    fn visit_item(&mut self, _: &syn::Item) {}
}

/// Whether brackets nest deeper than `limit`.
pub fn depth_exceeds(tokens: TokenStream, limit: usize) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Group(group) => limit == 0 || depth_exceeds(group.stream(), limit - 1),
        _ => false,
    })
}

/// `text` with ndarray's usual array types under their short names.
pub fn short_arrays(text: &str) -> String {
    let mut text = text.replace("ndarray::Dim<", "Dim<").replace("Repr<{float}>", "Repr<f64>");
    for n in 1..=3 {
        let array = format!("ArrayBase<OwnedRepr<f64>, Dim<[usize; {n}]>>");
        text = text.replace(&array, &format!("Array{n}<f64>"));
    }
    text.replace("ArrayBase<OwnedRepr<f64>, ...>", "Array<f64, …>")
}

/// The offsets of the brackets that unfinished code leaves open, or `None` if one is mismatched.
pub fn open_brackets(code: &str) -> Option<Vec<usize>> {
    let bytes = code.as_bytes();
    let after = |from: usize, end: &str| code[from..].find(end).map_or(code.len(), |n| from + n);
    let mut open = Vec::new();
    let mut i = 0;
    while i < bytes.len() {
        match bytes[i..] {
            [b'/', b'/', ..] => i = after(i, "\n"),
            [b'/', b'*', ..] => i = after(i, "*/") + 1,
            [b'\'', b'\\', _, b'\'', ..] => i += 3,
            [b'\'', _, b'\'', ..] => i += 2,
            [b'"', ..] => {
                i += 1;
                while i < bytes.len() && bytes[i] != b'"' {
                    i += if bytes[i] == b'\\' { 2 } else { 1 };
                }
            }
            [b'(' | b'[' | b'{', ..] => open.push(i),
            [close @ (b')' | b']' | b'}'), ..] => {
                let pair = (bytes[open.pop()?], close);
                matches!(pair, (b'(', b')') | (b'[', b']') | (b'{', b'}')).then_some(())?;
            }
            _ => {}
        }
        i += 1;
    }
    Some(open)
}
