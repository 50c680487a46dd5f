//! The grammar of a whole text: a function, a system of equations or a problem.

use super::error::{Parsed, fault};
use super::lexer::Kind;
use super::names::misspelled_keyword;
use super::parser::{DECIMAL_COMMA, Keyword, Parser};
use super::slips;
use crate::model::graph::Relation;
use crate::model::variables::split_index;
use crate::model::{Function, Node, Problem, System, Unary, Variables};

/// A constraint: the position of its standard form in the graph, and how it was written.
type Written = (usize, Relation);

impl Parser {
    pub fn function(&mut self) -> Parsed<Function> {
        self.optional_declarations()?;
        if self.keyword().is_some() {
            return fault(
                self.offset(),
                "this is a problem, not a function; read it with problem(…)",
            );
        }
        self.optional_head()?;
        let root = self.expression()?;
        if matches!(self.peek(), Kind::Relation(_) | Kind::SubjectTo) {
            let message =
                "a function has no constraint or equation; use problem(…) or equations(…)";
            return fault(self.offset(), message);
        }
        if *self.peek() == Kind::LineBreak {
            self.skip(1);
        }
        if *self.peek() != Kind::End {
            return self.expected("an operator or the end of the formula");
        }
        let (variables, order) = self.variables()?;
        Ok(self.function_at(root, &variables, &order))
    }

    pub fn system(&mut self) -> Parsed<System> {
        self.optional_declarations()?;
        let mut roots = Vec::new();
        while roots.is_empty() || *self.peek() != Kind::End {
            let mut root = self.expression()?;
            if let Kind::Relation(relation) = *self.peek() {
                if relation != Relation::Equal {
                    return fault(self.offset(), "a system has only equations; write =");
                }
                self.skip(1);
                let right = self.expression()?;
                root = self.graph.add(relation.standard_form(root, right));
            }
            roots.push(root);
            if self.at_tight_comma() || !(self.at_separator() || *self.peek() == Kind::End) {
                return self.expected("a comma or a new line");
            }
            self.skip_separators();
        }
        let (variables, order) = self.variables()?;
        let components = roots.iter().map(|&root| self.function_at(root, &variables, &order));
        Ok(System::from_components(components.collect(), variables))
    }

    pub fn problem(&mut self) -> Parsed<Problem> {
        let (mut objective, mut start, mut constraints) = (None, None, Vec::new());
        loop {
            self.skip_separators();
            let keyword = if objective.is_none() { self.keyword_ahead(0) } else { self.keyword() };
            match keyword {
                Some(Keyword::Variables) => self.optional_declarations()?,
                Some(Keyword::Start) if start.is_none() => {
                    self.skip_keyword();
                    start = Some(self.point()?);
                }
                Some(sense @ (Keyword::Minimize | Keyword::Maximize)) if objective.is_none() => {
                    objective = Some((self.objective(sense)?, sense));
                }
                Some(_) => {
                    return fault(self.offset(), "a problem has only one of these; remove one");
                }
                None if *self.peek() == Kind::End => break,
                None if objective.is_none() => return self.missing_objective(),
                None if *self.peek() == Kind::SubjectTo => self.skip_keyword(),
                None => constraints.extend(self.constraint()?),
            }
        }
        let Some((root, sense)) = objective else { return self.missing_objective() };
        let (variables, order) = self.variables()?;
        let mut problem = Problem::new(&self.function_at(root, &variables, &order));
        if sense == Keyword::Maximize {
            problem.mark_as_maximization();
        }
        for (root, relation) in constraints {
            problem.push_written(self.function_at(root, &variables, &order), relation);
        }
        match start {
            Some(start) => problem
                .with_start(start.for_variables(&variables)?)
                .or_else(|error| fault(0, error.to_string())),
            None => Ok(problem),
        }
    }

    fn function_at(&self, root: usize, variables: &Variables, order: &[usize]) -> Function {
        let formula = self.graph.formula(root).renumber(|number| order[number]);
        Function::from_formula(formula, variables.clone())
    }

    /// Skips a keyword, and the `:`, `=` or line break that may follow it.
    fn skip_keyword(&mut self) {
        self.skip(1);
        for optional in [Kind::Symbol(':'), Kind::Relation(Relation::Equal), Kind::LineBreak] {
            self.skip((*self.peek() == optional).into());
        }
    }

    /// Fails if the next word is a misspelled keyword.
    fn refuse_misspelled_keyword(&self) -> Parsed<()> {
        match self.peek() {
            Kind::Name(name) if !self.names.is_declared(name) => {
                misspelled_keyword(name).map_or(Ok(()), |message| fault(self.offset(), message))
            }
            _ => Ok(()),
        }
    }

    fn missing_objective<T>(&self) -> Parsed<T> {
        self.refuse_misspelled_keyword()?;
        self.expected("`minimize` or `maximize` and the objective")
    }

    fn optional_declarations(&mut self) -> Parsed<()> {
        if self.keyword() != Some(Keyword::Variables) {
            return Ok(());
        }
        self.skip_keyword();
        let mut listed = false;
        while let Kind::Name(name) = self.peek().clone()
            && self.keyword_ahead(0).is_none()
        {
            self.names.declare(&name, self.offset())?;
            listed = true;
            self.skip(1);
            if self.eat(',') && *self.peek() == Kind::LineBreak {
                self.skip(1);
            }
        }
        if !listed {
            return self.expected("the names of the variables");
        }
        self.skip_separators();
        Ok(())
    }

    /// Skips a head such as `f(x, y) =`, which lists the variables. In `f(x) = x1 + x2`,
    /// x is the whole vector, and the head lists nothing.
    fn optional_head(&mut self) -> Parsed<()> {
        if !matches!(self.peek(), Kind::Name(name) if super::names::callee(name).is_none()) {
            return Ok(());
        }
        let (mut names, mut distance, mut separator) = (Vec::new(), 1, '(');
        while self.ahead(distance).kind == Kind::Symbol(separator)
            && let Kind::Name(name) = &self.ahead(distance + 1).kind
        {
            names.push((name.clone(), self.ahead(distance + 1).offset));
            (distance, separator) = (distance + 2, ',');
        }
        if self.ahead(distance).kind != Kind::Symbol(')')
            || self.ahead(distance + 1).kind != Kind::Relation(Relation::Equal)
        {
            return Ok(());
        }
        self.skip(distance + 2);
        let is_vector = matches!(names.as_slice(), [(name, _)] if {
            let kinds = (0..).map(|distance| &self.ahead(distance).kind);
            kinds.take_while(|kind| **kind != Kind::End).any(|kind| {
                matches!(kind, Kind::Name(used) if used != name && split_index(used).0 == &**name)
            })
        });
        if is_vector || self.names.has_declarations() {
            return Ok(());
        }
        names.iter().try_for_each(|(name, offset)| self.names.declare(name, *offset))
    }

    /// The function to be minimized.
    fn objective(&mut self, sense: Keyword) -> Parsed<usize> {
        self.skip_keyword();
        self.optional_head()?;
        let start = self.split().0.len();
        let root = self.expression()?;
        slips::check_objective(&self.split().0[start..], &self.names)?;
        if matches!(self.peek(), Kind::Relation(_)) {
            let message =
                "the objective cannot hold a comparison; write `s.t.` before the constraints";
            return fault(self.offset(), message);
        }
        if self.at_tight_comma() {
            return fault(self.offset(), DECIMAL_COMMA);
        }
        self.expect_end_of_statement()?;
        Ok(match sense {
            Keyword::Maximize => self.graph.add(Node::Unary(Unary::Neg, root)),
            _ => root,
        })
    }

    fn expect_end_of_statement(&self) -> Parsed<()> {
        let ends = matches!(self.peek(), Kind::End | Kind::SubjectTo) || self.keyword().is_some();
        if ends || self.at_separator() {
            return Ok(());
        }
        self.expected("an operator, a comma or a new line")
    }

    /// One comparison, a chain such as `0 <= x <= 1`, or a shared bound such as `x, y >= 0`.
    fn constraint(&mut self) -> Parsed<Vec<Written>> {
        let (offset, misspelled) = (self.offset(), self.refuse_misspelled_keyword());
        let (start, mut sharing) = (self.split().0.len(), Vec::new());
        slips::check_leading_label(self.split().1)?;
        while matches!(self.peek(), Kind::Name(_)) && self.ahead(1).kind == Kind::Symbol(',') {
            sharing.push(self.expression()?);
            self.skip(1);
        }
        let mut sides = match self.expression() {
            Ok(side) => vec![side],
            Err(fault) => return misspelled.and(Err(fault)),
        };
        let Kind::Relation(relation) = *self.peek() else {
            misspelled?;
            return self.expected("<=, >= or = in this constraint");
        };
        while let Kind::Relation(next) = *self.peek() {
            if next != relation {
                let message = "the comparisons in a chain must be alike; write two constraints";
                return fault(self.offset(), message);
            }
            self.skip(1);
            sides.push(self.expression()?);
        }
        if self.at_tight_comma() && !self.tight_comma_separates(relation, sides.len()) {
            return fault(self.offset(), DECIMAL_COMMA);
        }
        self.expect_end_of_statement()?;
        let (read, rest) = self.split();
        slips::check_constraint(&read[start..], rest, &self.names)?;

        let mut pairs: Vec<_> = sides.windows(2).map(|pair| (pair[0], pair[1])).collect();
        if relation == Relation::AtLeast {
            pairs.reverse();
        }
        if !sharing.is_empty() {
            if sides.len() > 2 || !matches!(self.graph.node(sides[0]), Node::Variable(_)) {
                return fault(offset, "this constraint has no comparison; add <=, >= or =");
            }
            pairs.splice(0..0, sharing.into_iter().map(|variable| (variable, sides[1])));
        }
        let add = |(left, right)| (self.graph.add(relation.standard_form(left, right)), relation);
        Ok(pairs.into_iter().map(add).collect())
    }

    /// Whether the comma of `…0,5…` can only be a separator: a constraint follows it, and with
    /// a decimal point the two would not read as one two-sided constraint.
    fn tight_comma_separates(&self, relation: Relation, sides: usize) -> bool {
        let following = (1..).map(|distance| &self.ahead(distance).kind);
        let relations: Vec<_> = following
            .take_while(|kind| {
                !matches!(kind, Kind::Symbol(',' | ';') | Kind::LineBreak | Kind::End)
            })
            .filter(|kind| matches!(kind, Kind::Relation(_)))
            .collect();
        let reads_as_chain =
            sides == 2 && relation != Relation::Equal && relations == [&Kind::Relation(relation)];
        !relations.is_empty() && !reads_as_chain
    }
}
