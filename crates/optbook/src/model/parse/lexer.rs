//! Splits text into tokens.

use super::characters::{
    fraction, is_invisible, is_letter, is_line_break, plain, subscript_digit, superscript,
};
use super::error::{Parsed, fault};
use super::lines::join_continued_lines;
use crate::model::graph::Relation;

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Number(f64),
    Fraction(f64, f64),
    /// An exponent in raised digits, as in x².
    Superscript(f64),
    /// A name, with `x₁`, `x_1` and `x_{1}` all spelled `x1`.
    Name(Box<str>),
    Relation(Relation),
    SubjectTo,
    /// One of `+ - * / ^ ( ) [ ] { } | , ; : √`.
    Symbol(char),
    LineBreak,
    End,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub offset: usize,
    /// Whether white space comes before it.
    pub spaced: bool,
    /// Whether it is a number such as `2.`, which may be a label.
    pub ends_in_point: bool,
}

impl Token {
    pub fn is_sign(&self) -> bool {
        matches!(self.kind, Kind::Symbol('+' | '-'))
    }

    pub fn is_relation(&self) -> bool {
        matches!(self.kind, Kind::Relation(_))
    }

    pub fn opens(&self) -> bool {
        matches!(self.kind, Kind::Symbol('(' | '[' | '{'))
    }

    pub fn closes(&self) -> bool {
        matches!(self.kind, Kind::Symbol(')' | ']' | '}'))
    }
}

/// The tokens of `text`. The last is [`Kind::End`].
pub fn tokens(text: &str) -> Parsed<Vec<Token>> {
    let mut lexer = Lexer { text, offset: 0 };
    let mut tokens = Vec::new();
    loop {
        let spaced = lexer.skip_blanks();
        let offset = lexer.offset;
        let kind = lexer.token()?;
        let done = kind == Kind::End;
        let ends_in_point = matches!(kind, Kind::Number(_)) && text[..lexer.offset].ends_with('.');
        tokens.push(Token { kind, offset, spaced, ends_in_point });
        if done {
            return join_continued_lines(&tokens);
        }
    }
}

#[derive(Clone, Copy)]
struct Lexer<'a> {
    text: &'a str,
    offset: usize,
}

impl Lexer<'_> {
    /// Consumes the next visible character, if `read` makes something of it.
    fn take<T>(&mut self, read: impl FnOnce(char) -> Option<T>) -> Option<T> {
        let (skipped, c) =
            self.text[self.offset..].char_indices().find(|(_, c)| !is_invisible(*c))?;
        let value = read(plain(c))?;
        self.offset += skipped + c.len_utf8();
        Some(value)
    }

    fn take_if(&mut self, wanted: impl FnOnce(char) -> bool) -> Option<char> {
        self.take(|c| wanted(c).then_some(c))
    }

    fn eat(&mut self, wanted: char) -> bool {
        self.take_if(|c| c == wanted).is_some()
    }

    fn take_all(&mut self, read: impl Fn(char) -> Option<char>) -> String {
        std::iter::from_fn(|| self.take(&read)).collect()
    }

    fn digits(&mut self) -> String {
        self.take_all(|c| c.is_ascii_digit().then_some(c))
    }

    /// Keeps what `read` consumes only if it succeeds.
    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut ahead = *self;
        read(&mut ahead).inspect(|_| *self = ahead)
    }

    fn skip_blanks(&mut self) -> bool {
        let mut skipped = false;
        while self.take_if(|c| c.is_whitespace() && !is_line_break(c)).is_some() {
            skipped = true;
        }
        if self.eat('#') {
            while self.take_if(|c| !is_line_break(c)).is_some() {}
        }
        skipped
    }

    fn token(&mut self) -> Parsed<Kind> {
        let start = self.offset;
        if let Some(number) = self.attempt(Self::number) {
            return match number.parse::<f64>() {
                Ok(value) if value.is_finite() => Ok(Kind::Number(value)),
                _ => fault(start, "this number is too large; the limit is about 1.8e308"),
            };
        }
        let raised = self.take_all(superscript);
        if !raised.is_empty() {
            return match raised.parse::<i32>() {
                Ok(exponent) => Ok(Kind::Superscript(exponent.into())),
                Err(_) => fault(start, "this exponent is unclear; write it with ^, as in x^(-1)"),
            };
        }
        if ["subject to", "such that", "s. t.", "s. t"].iter().any(|words| self.phrase(words)) {
            return Ok(Kind::SubjectTo);
        }
        if let Some(first) = self.take_if(is_letter) {
            return Ok(Kind::Name(self.name(first).into()));
        }
        let Some(c) = self.take(Some) else { return Ok(Kind::End) };
        Ok(match c {
            _ if is_line_break(c) => Kind::LineBreak,
            '*' if self.eat('*') => Kind::Symbol('^'),
            '≤' => Kind::Relation(Relation::AtMost),
            '≥' => Kind::Relation(Relation::AtLeast),
            '<' if self.eat('=') => Kind::Relation(Relation::AtMost),
            '>' if self.eat('=') => Kind::Relation(Relation::AtLeast),
            '=' if self.eat('<') => Kind::Relation(Relation::AtMost),
            '=' if self.eat('>') => Kind::Relation(Relation::AtLeast),
            '=' => {
                self.eat('=');
                Kind::Relation(Relation::Equal)
            }
            _ if "+-*/^()[]{}|,;:√".contains(c) => Kind::Symbol(c),
            _ => match fraction(c) {
                Some((numerator, denominator)) => Kind::Fraction(numerator, denominator),
                None => return fault(start, unexpected(c)),
            },
        })
    }

    /// Consumes these words in any letter case, with any white space or none between them.
    fn phrase(&mut self, words: &str) -> bool {
        let read = |lexer: &mut Self| {
            for wanted in words.chars() {
                if wanted == ' ' {
                    lexer.skip_blanks();
                } else {
                    lexer.take_if(|c| c.eq_ignore_ascii_case(&wanted))?;
                }
            }
            (words.ends_with('.') || lexer.take_if(char::is_alphanumeric).is_none()).then_some(())
        };
        self.attempt(read).is_some()
    }

    fn number(&mut self) -> Option<String> {
        let mut text = self.digits();
        if self.eat('.') {
            text = format!("{text}.{}", self.digits());
        }
        if text.is_empty() || text == "." {
            return None;
        }
        let exponent = self.attempt(|lexer| {
            lexer.take_if(|c| c == 'e' || c == 'E')?;
            let sign = lexer.take_if(|c| c == '+' || c == '-').unwrap_or('+');
            Some(lexer.digits()).filter(|digits| !digits.is_empty()).map(|d| format!("e{sign}{d}"))
        });
        Some(text + &exponent.unwrap_or_default())
    }

    fn name(&mut self, first: char) -> String {
        let mut name = String::from(first);
        if first == 'π' {
            return "pi".to_owned();
        }
        loop {
            name += &self.take_all(|c| (is_letter(c) || c.is_ascii_digit()).then_some(c));
            if !self.eat('_') {
                // A lowered index ends the name, so that x₁x₂ is a product.
                return name + &self.take_all(subscript_digit);
            }
            let braced = self.attempt(|lexer| {
                let index = lexer.eat('{').then(|| lexer.digits())?;
                (!index.is_empty() && lexer.eat('}')).then_some(index)
            });
            let lowered = || Some(self.take_all(subscript_digit)).filter(|index| !index.is_empty());
            let closed = braced.or_else(lowered);
            let index = closed.clone().unwrap_or_else(|| self.digits());
            // The underscore stays where it separates words, or two indices as in x1_2.
            if index.is_empty() || name.ends_with(|c: char| c.is_ascii_digit() || c == '_') {
                name.push('_');
            }
            name += &index;
            if closed.is_some() {
                return name;
            }
        }
    }
}

fn unexpected(c: char) -> String {
    match c {
        '<' | '>' => format!(
            "a strict inequality `{c}` leaves out the boundary, where a minimum may lie; write `{c}=`"
        ),
        '!' | '≠' => format!("`{c}` is not supported; a constraint uses <=, >= or ="),
        '.' => {
            "a `.` belongs in a number, as in 0.5; write a product with * and a power with ^".into()
        }
        '\\' => "LaTeX commands are not read; write <=, >=, a/b and sqrt(x)".into(),
        '∞' => "there is no infinite number; leave an infinite bound out".into(),
        '%' => "`%` has no meaning here; a comment starts with #".into(),
        '?' | '\u{fffd}' => {
            format!("`{c}` may be a symbol that was lost when the file was saved; type it in ASCII")
        }
        _ => format!(
            "`{}` (U+{:04X}) has no meaning in a formula; the operators are + - * / and ^",
            c.escape_debug(),
            c as u32
        ),
    }
}
