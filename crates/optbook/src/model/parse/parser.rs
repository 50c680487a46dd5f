//! The parser's state, and its movement over the tokens.

use super::error::{Parsed, fault};
use super::lexer::{self, Kind, Token};
use super::names::Names;
use super::{MAX_BYTES, ParseError, decode, slips};
use crate::model::Variables;
use crate::model::graph::Graph;

pub struct Parser {
    tokens: Vec<Token>,
    next: usize,
    pub graph: Graph,
    pub names: Names,
    /// How deeply the expression being read is nested.
    pub depth: usize,
    /// Whether the innermost bracket is a bar, so that the next bar closes it.
    pub in_bars: bool,
    /// Whether a space separates entries, as it may in a point.
    pub in_list: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Keyword {
    Variables,
    Minimize,
    Maximize,
    Start,
}

pub const KEYWORDS: [(&str, Keyword); 9] = [
    ("variables", Keyword::Variables),
    ("variable", Keyword::Variables),
    ("minimize", Keyword::Minimize),
    ("minimise", Keyword::Minimize),
    ("min", Keyword::Minimize),
    ("maximize", Keyword::Maximize),
    ("maximise", Keyword::Maximize),
    ("max", Keyword::Maximize),
    ("start", Keyword::Start),
];

/// The keyword that `name` spells, in any letter case.
pub fn keyword_of(name: &str) -> Option<Keyword> {
    KEYWORDS.iter().find(|(word, _)| name.eq_ignore_ascii_case(word)).map(|entry| entry.1)
}

pub const DECIMAL_COMMA: &str = "this looks like a decimal comma; write a decimal point, as in 0.5, \
                                 or put a space after a comma that separates";

impl Parser {
    /// Reads the whole of `text` with `rule`.
    pub fn read<T>(text: &str, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Result<T, ParseError> {
        if text.len() > MAX_BYTES {
            return fault(0, decode::too_long()).map_err(|fault| ParseError::locate("", fault));
        }
        let parse = |tokens| {
            let (graph, names) = Default::default();
            rule(&mut Self {
                tokens,
                next: 0,
                graph,
                names,
                depth: 0,
                in_bars: false,
                in_list: false,
            })
        };
        lexer::tokens(text).and_then(parse).map_err(|fault| ParseError::locate(text, fault))
    }

    /// The token `distance` places after the next one.
    pub fn ahead(&self, distance: usize) -> &Token {
        &self.tokens[(self.next + distance).min(self.tokens.len() - 1)]
    }

    pub fn peek(&self) -> &Kind {
        &self.ahead(0).kind
    }

    pub fn previous(&self) -> Option<&Kind> {
        Some(&self.tokens[self.next.checked_sub(1)?].kind)
    }

    /// The tokens that have been read, and those that have not.
    pub fn split(&self) -> (&[Token], &[Token]) {
        self.tokens.split_at(self.next)
    }

    /// The variables in their final order, and the final index of each provisional number.
    pub fn variables(&self) -> Parsed<(Variables, Vec<usize>)> {
        let resolved = self.names.resolve()?;
        slips::check_words(&self.tokens, &self.names)?;
        Ok(resolved)
    }

    pub fn offset(&self) -> usize {
        self.ahead(0).offset
    }

    pub fn skip(&mut self, count: usize) {
        self.next = (self.next + count).min(self.tokens.len() - 1);
    }

    pub fn at(&self, symbol: char) -> bool {
        *self.peek() == Kind::Symbol(symbol)
    }

    pub fn eat(&mut self, symbol: char) -> bool {
        let found = self.at(symbol);
        self.skip(found.into());
        found
    }

    pub fn at_separator(&self) -> bool {
        matches!(self.peek(), Kind::Symbol(',' | ';') | Kind::LineBreak)
    }

    pub fn skip_separators(&mut self) {
        while self.at_separator() {
            self.skip(1);
        }
    }

    /// Whether the next token is a comma squeezed between two numbers, as in `0,5`.
    pub fn at_tight_comma(&self) -> bool {
        let is_whole = |kind: &Kind| matches!(kind, Kind::Number(value) if value.fract() == 0.0);
        self.at(',')
            && self.previous().is_some_and(is_whole)
            && matches!(self.ahead(1).kind, Kind::Number(_))
            && !self.ahead(0).spaced
            && !self.ahead(1).spaced
    }

    /// The keyword that the token `distance` places ahead spells.
    pub fn keyword_ahead(&self, distance: usize) -> Option<Keyword> {
        let Kind::Name(name) = &self.ahead(distance).kind else { return None };
        keyword_of(name)
    }

    /// The keyword that comes next. Before a parenthesis, `min` and `max` are functions.
    pub fn keyword(&self) -> Option<Keyword> {
        let is_call = matches!(self.peek(), Kind::Name(name) if name.len() == 3)
            && self.ahead(1).kind == Kind::Symbol('(');
        self.keyword_ahead(0).filter(|_| !is_call)
    }

    /// Fails at the next token, with a message that says what it should have been.
    pub fn expected<T>(&self, what: &str) -> Parsed<T> {
        if self.at_tight_comma() {
            return fault(self.offset(), DECIMAL_COMMA);
        }
        let found = match self.peek() {
            Kind::Number(_) | Kind::Fraction(..) => "a number".to_owned(),
            Kind::Superscript(_) => "an exponent".to_owned(),
            Kind::Name(name) => format!("`{name}`"),
            Kind::Symbol(symbol) => format!("`{symbol}`"),
            Kind::Relation(_) => "a comparison".to_owned(),
            Kind::SubjectTo => "`subject to`".to_owned(),
            Kind::LineBreak => "the end of the line".to_owned(),
            Kind::End => "the end of the text".to_owned(),
        };
        fault(self.offset(), format!("expected {what}, but found {found}"))
    }
}
