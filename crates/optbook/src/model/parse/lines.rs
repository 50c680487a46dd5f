//! Joins the lines of a formula that runs over several.

use super::error::{Parsed, fault};
use super::lexer::{Kind, Token};

/// Drops blank lines, and the line breaks that fall inside a formula.
pub fn join_continued_lines(tokens: &[Token]) -> Parsed<Vec<Token>> {
    let is_operator = |token: &Token| {
        matches!(token.kind, Kind::Symbol('+' | '-' | '*' | '/' | '^') | Kind::Relation(_))
    };
    let mut open_brackets = 0_usize;
    let whole_lines = join_lines(tokens, |previous, line| {
        let inside_brackets = open_brackets > 0;
        for token in line {
            if token.opens() {
                open_brackets += 1;
            } else if token.closes() {
                open_brackets = open_brackets.saturating_sub(1);
            }
        }
        let unfinished = previous.is_some_and(is_operator);
        inside_brackets || unfinished || (is_operator(&line[0]) && !line[0].is_sign())
    });
    refuse_stray_terms(&whole_lines)?;
    Ok(join_lines(&whole_lines, |_, line| is_signed_term(line)))
}

fn compares(line: &[Token]) -> bool {
    line.iter().any(Token::is_relation)
}

/// A line that starts with a sign goes on from the one before, unless it has a relation.
fn is_signed_term(line: &[Token]) -> bool {
    let own_part = line.split(|token| token.kind == Kind::SubjectTo).next();
    line[0].is_sign() && !own_part.is_some_and(compares)
}

/// Refuses terms that could end the constraint above them, or start the one below.
fn refuse_stray_terms(tokens: &[Token]) -> Parsed<()> {
    let (mut is_after_constraint, mut term) = (false, None);
    for line in tokens.split(|token| token.kind == Kind::LineBreak).filter(|line| !line.is_empty())
    {
        if is_signed_term(line) && !compares(line) {
            term = term.or(is_after_constraint.then_some(line[0].offset));
        } else if let Some(offset) = term.filter(|_| line[0].is_sign()) {
            let message = "this line could belong to the constraint above or below; \
                           join it to the right one";
            return fault(offset, message);
        } else {
            (is_after_constraint, term) = (compares(line), None);
        }
    }
    Ok(())
}

/// Drops the break before each line that `continues`, given the token before it and its own.
fn join_lines(
    tokens: &[Token],
    mut continues: impl FnMut(Option<&Token>, &[Token]) -> bool,
) -> Vec<Token> {
    let mut joined: Vec<Token> = Vec::with_capacity(tokens.len());
    let mut line_break: Option<&Token> = None;
    for line in tokens.split_inclusive(|token| token.kind == Kind::LineBreak) {
        let ends_in_break = line[line.len() - 1].kind == Kind::LineBreak;
        let (line, end) = line.split_at(line.len() - usize::from(ends_in_break));
        let Some((first, rest)) = line.split_first() else { continue };
        if !continues(joined.last(), line) {
            joined.extend(line_break.cloned());
        }
        joined.push(Token { spaced: true, ..first.clone() });
        joined.extend_from_slice(rest);
        line_break = end.first();
    }
    joined
}
