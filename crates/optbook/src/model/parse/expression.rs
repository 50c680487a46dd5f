//! The grammar of a formula, by recursive descent. Sums and products are loops.

use std::f64::consts::PI;

use super::MAX_DEPTH;
use super::error::{Parsed, fault};
use super::lexer::Kind;
use super::names::{self, Callee};
use super::parser::{DECIMAL_COMMA, Parser};
use crate::model::variables::split_index;
use crate::model::{Binary, Node, Unary};

impl Parser {
    /// Reads a formula into the graph, and returns the position of its root.
    pub fn expression(&mut self) -> Parsed<usize> {
        let mut total = self.product()?;
        loop {
            let op = match self.peek() {
                Kind::Symbol('+') => Binary::Add,
                Kind::Symbol('-') => Binary::Sub,
                _ => return Ok(total),
            };
            // In the list `1 -2` the sign starts a new entry.
            if self.space_separates() && !self.ahead(1).spaced {
                return Ok(total);
            }
            self.skip(1);
            let term = self.product()?;
            total = self.graph.add(Node::Binary(op, total, term));
        }
    }

    fn space_separates(&self) -> bool {
        self.in_list && self.depth == 0 && self.ahead(0).spaced
    }

    fn product(&mut self) -> Parsed<usize> {
        let mut total = self.signed()?;
        let mut after_division = false;
        loop {
            let op = if self.eat('*') {
                Binary::Mul
            } else if self.eat('/') {
                Binary::Div
            } else if !self.at_unmarked_factor()? {
                return Ok(total);
            } else if after_division {
                return fault(self.offset(), "a/b c is ambiguous; write (a/b)*c or a/(b*c)");
            } else {
                Binary::Mul
            };
            after_division = op == Binary::Div;
            let factor = self.signed()?;
            total = self.graph.add(Node::Binary(op, total, factor));
        }
    }

    /// Whether a factor follows with no `*` before it, as in `2x` or `(a + b)(a - b)`.
    fn at_unmarked_factor(&self) -> Parsed<bool> {
        match self.peek() {
            _ if self.space_separates() => Ok(false),
            Kind::Name(_) => Ok(self.keyword().is_none()),
            Kind::Symbol('(' | '[' | '{' | '√') => Ok(true),
            Kind::Symbol('|') => Ok(!self.in_bars),
            Kind::Number(_) | Kind::Fraction(..) => fault(
                self.offset(),
                "an operator is missing before this number; write * for a product or ^ for a power",
            ),
            _ => Ok(false),
        }
    }

    /// A power with any signs before it. All recursion passes through here.
    fn signed(&mut self) -> Parsed<usize> {
        if self.depth >= MAX_DEPTH {
            let message = format!(
                "the formula is nested more than {MAX_DEPTH} deep; drop parentheses that it does not need"
            );
            return fault(self.offset(), message);
        }
        self.depth += 1;
        let position = if self.eat('-') {
            let operand = self.signed()?;
            self.graph.add(Node::Unary(Unary::Neg, operand))
        } else if self.eat('+') {
            self.signed()?
        } else if self.eat('√') {
            let radicand = self.signed()?;
            self.graph.add(Node::Unary(Unary::Sqrt, radicand))
        } else {
            self.power()?
        };
        self.depth -= 1;
        Ok(position)
    }

    fn power(&mut self) -> Parsed<usize> {
        let base = self.atom()?;
        let exponent = if let Kind::Superscript(exponent) = *self.peek() {
            self.skip(1);
            self.graph.add(Node::Constant(exponent))
        } else if self.eat('^') {
            let exponent = self.signed()?;
            let base_is_number = matches!(self.graph.node(base), Node::Constant(_));
            let runs_on = matches!(self.previous(), Some(Kind::Number(_)))
                && matches!(self.peek(), Kind::Name(_))
                && !self.ahead(0).spaced;
            if base_is_number && runs_on {
                return fault(self.offset(), "a^2x is ambiguous; write a^(2*x) or a^2*x");
            }
            exponent
        } else {
            return Ok(base);
        };
        Ok(self.graph.add(Node::Binary(Binary::Pow, base, exponent)))
    }

    fn atom(&mut self) -> Parsed<usize> {
        let node = match self.peek().clone() {
            Kind::Number(value) => Node::Constant(value),
            Kind::Fraction(numerator, denominator) => {
                let [a, b] = [numerator, denominator].map(|c| self.graph.add(Node::Constant(c)));
                Node::Binary(Binary::Div, a, b)
            }
            Kind::Name(name) if self.keyword().is_none() => return self.named(&name),
            Kind::Symbol('(') => return self.bracketed(')'),
            Kind::Symbol('[') => return self.bracketed(']'),
            Kind::Symbol('{') => return self.bracketed('}'),
            Kind::Symbol('|') => {
                let inside = self.bracketed('|')?;
                return Ok(self.graph.add(Node::Unary(Unary::Abs, inside)));
            }
            _ => return self.expected("a number, a variable or `(`"),
        };
        self.skip(1);
        Ok(self.graph.add(node))
    }

    fn bracketed(&mut self, closing: char) -> Parsed<usize> {
        Ok(self.arguments(closing, false)?[0])
    }

    /// What stands between the next token and `closing`: one formula, or several if `many`.
    fn arguments(&mut self, closing: char, many: bool) -> Parsed<Vec<usize>> {
        let opening = self.offset();
        self.skip(1);
        let was_in_bars = std::mem::replace(&mut self.in_bars, closing == '|');
        let mut arguments = vec![self.expression()?];
        let mut tight_comma = None;
        while many && self.at(',') {
            tight_comma = tight_comma.or(self.at_tight_comma().then(|| self.offset()));
            self.skip(1);
            arguments.push(self.expression()?);
        }
        self.in_bars = was_in_bars;
        match tight_comma {
            Some(offset) if arguments.len() > 2 => fault(offset, DECIMAL_COMMA),
            _ if self.eat(closing) => Ok(arguments),
            _ if self.at(',') => self.expected(&format!("`{closing}`")),
            _ => fault(opening, format!("this bracket is never closed; add a `{closing}`")),
        }
    }

    /// A call, the constant π, or a variable.
    fn named(&mut self, name: &str) -> Parsed<usize> {
        let offset = self.offset();
        self.skip(1);
        if let Some(callee) = names::callee(name) {
            return self.call(name, callee, offset);
        }
        if name.eq_ignore_ascii_case("pi") {
            return Ok(self.graph.add(Node::Constant(PI)));
        }
        let declared = self.names.is_declared(name);
        let (stem, _) = split_index(name);
        if (self.at('(') || self.at('[')) && !self.ahead(0).spaced {
            let is_index = matches!(self.ahead(1).kind, Kind::Number(_))
                && matches!(self.ahead(2).kind, Kind::Symbol(')' | ']'));
            if is_index && stem.chars().count() == 1 {
                let message =
                    format!("write an index as in {name}1, or a product as in {name}*(1)");
                return fault(offset, message);
            }
        }
        if self.at('(') && !declared && (stem.chars().count() > 1 || "fgh".contains(stem)) {
            return fault(offset, names::unknown_function(name));
        }
        let is_eulers = match name {
            "e" => matches!(self.peek(), Kind::Symbol('^') | Kind::Superscript(_)),
            "E" => self.at('^') && !matches!(self.ahead(1).kind, Kind::Number(_)),
            _ => false,
        };
        if is_eulers && !declared {
            let message = format!(
                "write exp(x) for the exponential function; \
                 if {name} is a variable, list it after `variables`"
            );
            return fault(offset, message);
        }
        let variable = self.names.mention(name, offset);
        Ok(self.graph.add(Node::Variable(variable)))
    }

    fn call(&mut self, name: &str, callee: Callee, offset: usize) -> Parsed<usize> {
        if !self.at('(') {
            let message =
                format!("write the argument of {name} in parentheses: {name}(x), {name}(x)^2");
            return fault(offset, message);
        }
        match callee {
            Callee::Unary(op) => {
                let argument = self.bracketed(')')?;
                Ok(self.graph.add(Node::Unary(op, argument)))
            }
            Callee::Binary(op) => match self.arguments(')', true)?.as_slice() {
                [first, rest @ ..] if !rest.is_empty() => {
                    Ok(rest.iter().fold(*first, |a, &b| self.graph.add(Node::Binary(op, a, b))))
                }
                _ => {
                    fault(offset, format!("{name} needs two arguments or more, as in {name}(x, 0)"))
                }
            },
        }
    }
}
