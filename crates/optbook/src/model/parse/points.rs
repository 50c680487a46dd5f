//! The grammar of a point: constant formulas with commas, semicolons or spaces between them.

use super::error::{Parsed, fault};
use super::lexer::Kind;
use super::parser::{DECIMAL_COMMA, Parser};
use crate::Vector;
use crate::model::{Node, Variables};
use crate::numerics::format::counted;

/// A point as it was written, before the number of variables is known.
pub struct WrittenPoint {
    entries: Vec<f64>,
    offset: usize,
    tight_comma: Option<usize>,
}

impl WrittenPoint {
    pub fn for_variables(self, variables: &Variables) -> Parsed<Vector> {
        match self.tight_comma {
            _ if self.entries.len() == variables.count() => Ok(self.entries.into()),
            Some(offset) if self.entries.len() > variables.count() => {
                fault(offset, format!("{}; {DECIMAL_COMMA}", self.mismatch(variables)))
            }
            _ => fault(self.offset, self.mismatch(variables)),
        }
    }

    fn mismatch(&self, variables: &Variables) -> String {
        let (found, needed) = (counted(self.entries.len(), "number"), variables.count());
        format!("the point has {found}, but it needs {needed}, for {variables}")
    }
}

impl Parser {
    /// A text that holds one point and nothing else.
    pub fn lone_point(&mut self, variables: &Variables) -> Parsed<Vector> {
        let point = self.point()?;
        self.skip_separators();
        if *self.peek() != Kind::End {
            return self.expected("the end of the point");
        }
        point.for_variables(variables)
    }

    pub fn point(&mut self) -> Parsed<WrittenPoint> {
        let mut point =
            WrittenPoint { entries: Vec::new(), offset: self.offset(), tight_comma: None };
        let enclosed = self.at_enclosed_list();
        self.skip(enclosed.into());
        self.in_list = true;
        let mut has_other_separator = false;
        loop {
            point.entries.push(self.constant()?);
            let is_tight = self.at_tight_comma();
            point.tight_comma = point.tight_comma.or(is_tight.then(|| self.offset()));
            let has_comma = self.eat(',');
            let separated = has_comma || self.eat(';');
            if separated && *self.peek() == Kind::LineBreak && !self.line_is_a_statement() {
                self.skip(1);
            }
            let starts_entry = match self.peek() {
                Kind::Number(_) | Kind::Fraction(..) | Kind::Symbol('+' | '-' | '(' | '√') => {
                    true
                }
                Kind::Name(_) => self.keyword_ahead(0).is_none(),
                _ => false,
            };
            if !starts_entry {
                break;
            }
            has_other_separator |= !has_comma;
        }
        self.in_list = false;
        if enclosed && !(self.eat(')') || self.eat(']') || self.eat('}')) {
            return self.expected("a closing bracket");
        }
        match point.tight_comma {
            Some(offset) if has_other_separator => fault(offset, DECIMAL_COMMA),
            _ => Ok(point),
        }
    }

    /// Whether the line after the next line break has a relation, and so is no part of a point.
    fn line_is_a_statement(&self) -> bool {
        let kinds = (1..).map(|distance| &self.ahead(distance).kind);
        let mut line = kinds.take_while(|kind| !matches!(kind, Kind::LineBreak | Kind::End));
        line.any(|kind| matches!(kind, Kind::Relation(_)))
    }

    /// Whether a bracket opens here that holds the whole list, unlike that of `(1 + 2)/3, 4`.
    fn at_enclosed_list(&self) -> bool {
        let mut open = 0;
        for distance in 0.. {
            match self.ahead(distance).kind {
                Kind::Symbol('(' | '[' | '{') => open += 1,
                _ if open == 0 => return false,
                Kind::Symbol(',' | ';') if open == 1 => return true,
                Kind::Symbol(')' | ']' | '}') if open == 1 => {
                    return matches!(self.ahead(distance + 1).kind, Kind::LineBreak | Kind::End);
                }
                Kind::Symbol(')' | ']' | '}') => open -= 1,
                Kind::End => break,
                _ => {}
            }
        }
        false
    }

    fn constant(&mut self) -> Parsed<f64> {
        let offset = self.offset();
        let root = self.expression()?;
        let formula = self.graph.formula(root);
        for node in formula.nodes() {
            if let Node::Variable(number) = *node {
                let name = self.names.name(number);
                return fault(
                    offset,
                    format!("`{name}` is not a number; write a point as in 1, -0.5"),
                );
            }
        }
        let value = formula.values(|_| f64::NAN)[formula.root()];
        if value.is_finite() { Ok(value) } else { fault(offset, "this entry has no finite value") }
    }
}
