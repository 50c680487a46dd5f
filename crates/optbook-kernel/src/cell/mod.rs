//! A cell's text, taken apart into definitions, statements and a last expression.

mod checkpoints;
mod item;
pub mod names;
pub mod source;

use std::ops::Range;
use std::rc::Rc;

use syn::parse::{ParseStream, Parser};
use syn::spanned::Spanned;
use syn::{Expr, Pat, Stmt};

pub use item::{Item, Role, imports};
use names::Names;
use source::{CellText, Snippet};

/// The deepest nesting of brackets in a cell. Parsers recurse, so there has to be a limit.
const DEEPEST: usize = 256;
/// The most bytes in a cell.
const LONGEST: usize = 1_000_000;

/// A parsed cell.
#[derive(Default)]
pub struct Cell {
    pub items: Vec<Rc<Item>>,
    pub statements: Vec<Statement>,
    /// The names that its statements may expect to be earlier variables.
    pub free: Names,
    /// The names in its statements that may refer to definitions.
    pub mentions: Names,
}

/// A top-level statement that is not a definition.
pub struct Statement {
    pub code: Snippet,
    pub ending: Ending,
    pub bindings: Vec<Binding>,
}

/// How a statement ends.
#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    Complete,
    /// It is the cell's last `let`, and its semicolon was left out.
    Unterminated,
    /// It is the cell's last expression, which is displayed.
    Value,
}

/// A variable that a top-level `let` introduces.
pub struct Binding {
    pub name: String,
    pub mutable: bool,
    pub recipe: Option<Recipe>,
}

/// An initializer that is a closure or a path. The type of a closure or function has no name that
/// a later cell could use, but a later cell can make the value again.
pub struct Recipe {
    pub code: Snippet,
    pub is_closure: bool,
    pub is_move: bool,
    pub free: Names,
    pub mentions: Names,
}

/// Why a cell was not parsed.
pub enum Unparsed {
    TooLarge(String),
    /// A bracket, quote or comment does not match.
    Unbalanced,
    Syntax(String),
}

impl Cell {
    pub fn parse(text: &Rc<CellText>) -> Result<Self, Unparsed> {
        let parsed =
            statements(&text.code).map(|statements| Self::from_statements(text, &statements));
        // Or else every cell's text would be remembered for as long as the kernel lives.
        proc_macro2::extra::invalidate_current_thread_spans();
        parsed
    }

    fn from_statements(text: &Rc<CellText>, statements: &[Stmt]) -> Self {
        let mut cell = Self { free: names::free_in_statements(statements), ..Self::default() };
        for (i, statement) in statements.iter().enumerate() {
            let mut range = range_of(statement);
            let mut ending = match statement {
                Stmt::Expr(_, None) if i + 1 == statements.len() => Ending::Value,
                _ => Ending::Complete,
            };
            if range.end > text.code.len() {
                (range.end, ending) = (text.code.len(), Ending::Unterminated);
            }
            let code = Snippet::new(text, range, checkpoints::find(statement));
            let bindings = match statement {
                Stmt::Item(item) => {
                    cell.items
                        .extend(Item::from_syntax(item, code, ending).into_iter().map(Rc::new));
                    continue;
                }
                Stmt::Local(local) => bindings(local, &code),
                _ => Vec::new(),
            };
            cell.mentions.extend(names::mentioned(statement));
            cell.statements.push(Statement { code, ending, bindings });
        }
        cell
    }

    /// The variables that are in scope at the cell's end, in the order of their definition.
    pub fn bindings(&self) -> Vec<&Binding> {
        let mut seen = Names::new();
        let all = self.statements.iter().flat_map(|statement| &statement.bindings);
        let mut last: Vec<_> = all.rev().filter(|b| seen.insert(b.name.clone())).collect();
        last.reverse();
        last
    }
}

fn range_of(syntax: &impl Spanned) -> Range<usize> {
    syntax.span().byte_range()
}

fn statements(code: &str) -> Result<Vec<Stmt>, Unparsed> {
    if code.len() > LONGEST {
        return Err(Unparsed::TooLarge(format!(
            "this cell is longer than {LONGEST} bytes; read large data from a file"
        )));
    }
    let tokens: proc_macro2::TokenStream = code.parse().map_err(|_| Unparsed::Unbalanced)?;
    if names::depth_exceeds(tokens.clone(), DEEPEST) {
        return Err(Unparsed::TooLarge(format!(
            "this cell nests brackets more than {DEEPEST} deep; name some parts with `let`"
        )));
    }
    // Inner attributes mostly silence warnings, and none are shown.
    let block = |input: ParseStream| {
        input.call(syn::Attribute::parse_inner)?;
        syn::Block::parse_within(input)
    };
    block.parse2(tokens).or_else(|error| {
        block.parse_str(&format!("{code}\n;")).map_err(|_| Unparsed::Syntax(error.to_string()))
    })
}

fn bindings(local: &syn::Local, code: &Snippet) -> Vec<Binding> {
    let mut recipe = match (&local.pat, local.init.as_ref().map(|init| &*init.expr)) {
        (Pat::Ident(name), Some(value @ (Expr::Closure(_) | Expr::Path(_))))
            if name.by_ref.is_none() =>
        {
            Some(Recipe {
                code: code.part(range_of(value)),
                is_closure: matches!(value, Expr::Closure(_)),
                is_move: matches!(value, Expr::Closure(closure) if closure.capture.is_some()),
                free: names::free_in_expression(value),
                mentions: names::mentioned(value),
            })
        }
        _ => None,
    };
    let bound = names::bound_by(&local.pat).into_iter();
    bound.map(|(name, mutable)| Binding { name, mutable, recipe: recipe.take() }).collect()
}

/// Whether a console should run `code` or wait for more lines.
#[derive(Debug, PartialEq)]
pub enum Completeness {
    Complete,
    /// More is needed; this many brackets are open.
    Incomplete(usize),
    Invalid,
}

pub fn completeness(code: &str) -> Completeness {
    let parses = |code: &str| statements(code).map(drop);
    let verdict = match parses(code) {
        Ok(()) => Completeness::Complete,
        Err(Unparsed::Unbalanced) => match names::open_brackets(code) {
            Some(open) => Completeness::Incomplete(open.len()),
            None => Completeness::Invalid,
        },
        // It is merely unfinished if an operand or a body would finish it.
        Err(Unparsed::Syntax(_))
            if ["x", "{}", "x {}"].iter().any(|end| parses(&format!("{code}\n{end}")).is_ok()) =>
        {
            Completeness::Incomplete(0)
        }
        Err(_) => Completeness::Invalid,
    };
    proc_macro2::extra::invalidate_current_thread_spans();
    verdict
}
