//! Formulas as plain text, which the parser reads back, and as LaTeX.

use std::f64::consts::PI;

use super::graph::Relation;
use super::{Binary, Formula, Node, Unary, Variables};
use crate::numerics::format;

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Plain,
    Latex,
}

impl Style {
    /// The one of two spellings that belongs to this style.
    pub fn pick<T>(self, plain: T, latex: T) -> T {
        if self == Self::Plain { plain } else { latex }
    }

    pub fn relation(self, relation: Relation) -> &'static str {
        match relation {
            Relation::AtMost => self.pick("<=", "\\le"),
            Relation::AtLeast => self.pick(">=", "\\ge"),
            Relation::Equal => "=",
        }
    }
}

/// How tightly an expression holds together, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Sum,
    Negation,
    Product,
    Power,
    Atom,
}

/// Deeper parts are left out, which bounds the recursion.
const MAX_DEPTH: usize = 100;

/// The subexpression at `position`. What a very long one has beyond its first terms is left out.
pub fn print(formula: &Formula, position: usize, variables: &Variables, style: Style) -> String {
    let budget = style.pick(20_000, 150);
    Printer { nodes: formula.nodes(), variables, style, budget, depth: 0 }.node(position)
}

struct Printer<'a> {
    nodes: &'a [Node],
    variables: &'a Variables,
    style: Style,
    /// How many more nodes may be printed. Written out, shared nodes can be exponentially many.
    budget: usize,
    depth: usize,
}

impl Printer<'_> {
    fn binding(&self, position: usize) -> Binding {
        match self.nodes[position] {
            Node::Binary(Binary::Add | Binary::Sub, ..) => Binding::Sum,
            Node::Unary(Unary::Neg, _) => Binding::Negation,
            Node::Constant(value) if value.is_sign_negative() => Binding::Negation,
            Node::Constant(value) if format::shortest(value).contains('e') => {
                self.style.pick(Binding::Atom, Binding::Product)
            }
            Node::Binary(Binary::Div, ..) => self.style.pick(Binding::Product, Binding::Power),
            Node::Binary(Binary::Mul, ..) => Binding::Product,
            Node::Binary(Binary::Pow, ..) => Binding::Power,
            _ => Binding::Atom,
        }
    }

    fn ellipsis(&self) -> &'static str {
        self.style.pick("…", "\\cdots")
    }

    fn bracket(&self, text: &str) -> String {
        self.style.pick(format!("({text})"), format!("\\left({text}\\right)"))
    }

    /// An operand, in parentheses unless it binds at least as tightly as `needed`.
    fn operand(&mut self, position: usize, needed: Binding) -> String {
        let text = self.node(position);
        if self.binding(position) < needed { self.bracket(&text) } else { text }
    }

    /// An operand that follows an operator, where a leading minus sign needs parentheses too.
    fn later_operand(&mut self, position: usize, needed: Binding) -> String {
        let text = self.operand(position, needed);
        if text.starts_with('-') { self.bracket(&text) } else { text }
    }

    fn node(&mut self, position: usize) -> String {
        if self.budget == 0 || self.depth > MAX_DEPTH {
            return self.ellipsis().to_owned();
        }
        self.budget -= 1;
        self.depth += 1;
        let text = match self.nodes[position] {
            Node::Constant(value) => self.constant(value),
            Node::Variable(i) => self.style.pick(self.variables.name(i), self.variables.latex(i)),
            Node::Unary(op, a) => self.unary(op, a),
            Node::Binary(Binary::Add | Binary::Sub, ..) => self.chain(position, Binding::Sum),
            Node::Binary(Binary::Div, a, b) if self.style == Style::Latex => {
                format!("\\frac{{{}}}{{{}}}", self.node(a), self.node(b))
            }
            Node::Binary(Binary::Mul | Binary::Div, ..) => self.chain(position, Binding::Product),
            Node::Binary(Binary::Pow, a, b) => {
                let base = self.operand(a, Binding::Atom);
                match self.style {
                    Style::Plain => format!("{base}^{}", self.operand(b, Binding::Power)),
                    Style::Latex => format!("{base}^{{{}}}", self.node(b)),
                }
            }
            Node::Binary(op @ (Binary::Min | Binary::Max), a, b) => {
                let name = if op == Binary::Min { "min" } else { "max" };
                let arguments = format!("{}, {}", self.node(a), self.node(b));
                format!("{}{name}{}", self.style.pick("", "\\"), self.bracket(&arguments))
            }
        };
        self.depth -= 1;
        text
    }

    fn constant(&self, value: f64) -> String {
        if value == PI {
            return self.style.pick("pi", "\\pi").to_owned();
        }
        if self.style == Style::Plain {
            return format::shortest(value);
        }
        let text = format::significant(value, 10);
        match text.split_once('e') {
            Some(("1", exponent)) => format!("10^{{{exponent}}}"),
            Some((mantissa, exponent)) => format!("{mantissa} \\cdot 10^{{{exponent}}}"),
            None => text,
        }
    }

    fn unary(&mut self, op: Unary, a: usize) -> String {
        if op == Unary::Neg {
            return format!("-{}", self.later_operand(a, Binding::Product));
        }
        let argument = self.node(a);
        match (self.style, op) {
            (Style::Plain, _) => format!("{}({argument})", op.name()),
            (_, Unary::Sqrt) => format!("\\sqrt{{{argument}}}"),
            (_, Unary::Cbrt) => format!("\\sqrt[3]{{{argument}}}"),
            (_, Unary::Abs) => format!("\\left|{argument}\\right|"),
            (_, Unary::Atan) => format!("\\arctan{}", self.bracket(&argument)),
            _ => format!("\\{}{}", op.name(), self.bracket(&argument)),
        }
    }

    /// A sum or a product, read off in a loop because it may have 10⁵ operands.
    fn chain(&mut self, mut first: usize, binding: Binding) -> String {
        let mut rest = Vec::new();
        while let Node::Binary(op, a, b) = self.nodes[first]
            && self.binding(first) == binding
        {
            rest.push((op, b));
            first = a;
        }
        let is_sum = binding == Binding::Sum;
        let mut text = self.operand(first, if is_sum { Binding::Sum } else { Binding::Negation });
        for (op, operand) in rest.into_iter().rev() {
            let exhausted = self.budget == 0;
            let needed = if is_sum { Binding::Product } else { Binding::Power };
            let operand = if exhausted {
                self.ellipsis().to_owned()
            } else {
                self.later_operand(operand, needed)
            };
            let looks_like_a_number =
                operand.starts_with(|c: char| c.is_ascii_digit()) || operand.starts_with("\\frac");
            text += match op {
                Binary::Add => " + ",
                Binary::Sub => " - ",
                Binary::Div => "/",
                _ => self.style.pick("*", if looks_like_a_number { " \\cdot " } else { "\\," }),
            };
            text += &operand;
            if exhausted {
                break;
            }
        }
        text
    }
}

/// As many of the lines as a typeset list should have, then `more` if there are others.
pub fn first_lines(mut lines: impl Iterator<Item = String>, more: &str) -> Vec<String> {
    let mut shown: Vec<String> = lines.by_ref().take(24).collect();
    shown.extend(lines.next().map(|_| more.to_owned()));
    shown
}
