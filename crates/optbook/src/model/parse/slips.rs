//! Text that the grammar can read, but that was most likely meant otherwise.
//!
//! A space is a product, so a label, a stray word or a forgotten comma would become a factor, and
//! another problem would be solved without a word. Each check looks at tokens that have been read.

use rustc_hash::FxHashMap;

use super::error::{Parsed, fault};
use super::lexer::{Kind, Token};
use super::names::{Names, callee, has_fixed_meaning, misspelled_keyword};
use super::parser::keyword_of;
use crate::model::variables::split_index;

const LABEL: &str = "this looks like a label; remove it, or make it a comment with #. \
                     If it is a factor, write *";

/// `min x x^2`, where the first x stood under the `min`.
pub fn check_objective(objective: &[Token], names: &Names) -> Parsed<()> {
    if let [first, second, ..] = objective
        && matches!(first.kind, Kind::Name(_))
        && first.kind == second.kind
    {
        let message = "leave out the variable that stands under `min`, or write * for a product";
        return fault(first.offset, message);
    }
    check_trailing_label(objective, names)
}

/// Checks one constraint. `rest` is all that follows it.
pub fn check_constraint(constraint: &[Token], rest: &[Token], names: &Names) -> Parsed<()> {
    check_trailing_label(constraint, names)?;
    check_chain(constraint)?;
    check_box(constraint, rest)
}

/// `(2) x <= 1` and `2. x <= 1`. `tokens` start with a constraint that is yet to be read.
pub fn check_leading_label(tokens: &[Token]) -> Parsed<()> {
    let after_label = match tokens {
        [number, next, ..] if number.ends_in_point => next,
        [open, Token { kind: Kind::Number(_), .. }, close, next, ..] if encloses(open, close) => {
            next
        }
        _ => return Ok(()),
    };
    let is_label = after_label.spaced && (starts_factor(after_label) || after_label.is_sign());
    if is_label { fault(tokens[0].offset, LABEL) } else { Ok(()) }
}

/// `x <= 1  (2)`, `(ii)` or `(2a)`.
fn check_trailing_label(statement: &[Token], names: &Names) -> Parsed<()> {
    let is_label = |token: &Token| match &token.kind {
        Kind::Name(name) => names.first_mention(name) == Some(token.offset) && is_bare(name, names),
        kind => matches!(kind, Kind::Number(_)),
    };
    for length in [4, 5] {
        if let Some(start) = statement.len().checked_sub(length)
            && let [before, open, inside @ .., close] = &statement[start..]
            && is_spaced_product(before, open)
            && encloses(open, close)
            && inside.iter().all(is_label)
        {
            return fault(open.offset, LABEL);
        }
    }
    Ok(())
}

/// `x >= 0  y >= 0`, which reads as the chain x ≥ 0·y ≥ 0.
fn check_chain(constraint: &[Token]) -> Parsed<()> {
    let sides: Vec<_> = constraint.split(Token::is_relation).collect();
    let [first, middle @ .., last] = sides.as_slice() else { return Ok(()) };
    match middle.iter().find_map(|side| gap_in(side)) {
        Some(gap) if !(is_constant(first) && is_constant(last)) => fault(
            gap.offset,
            "a new constraint seems to start here; put a comma before it. In a chain, write * for \
             a product, and a space after + and -",
        ),
        _ => Ok(()),
    }
}

/// A token outside all brackets that could start a formula of its own.
fn gap_in(side: &[Token]) -> Option<&Token> {
    let mut open_brackets = 0;
    (1..side.len()).find_map(|i| {
        let (before, token) = (&side[i - 1], &side[i]);
        open_brackets += i32::from(before.opens()) - i32::from(before.closes());
        let is_leading_sign =
            token.is_sign() && token.spaced && side.get(i + 1).is_some_and(|next| !next.spaced);
        let is_gap = is_spaced_product(before, token) || (ends_factor(before) && is_leading_sign);
        (open_brackets == 0 && is_gap).then_some(token)
    })
}

/// `0 <= x, y <= 1`, which is either a box or two single bounds.
fn check_box(constraint: &[Token], rest: &[Token]) -> Parsed<()> {
    let [bound @ .., relation, Token { kind: Kind::Name(first), .. }] = constraint else {
        return Ok(());
    };
    let is_listed = |pair: &&[Token]| {
        pair[0].kind == Kind::Symbol(',')
            && matches!(&pair[1].kind, Kind::Name(name) if name != first)
    };
    let is_single_bound = relation.is_relation() && is_constant(bound);
    let listed =
        if is_single_bound { rest.chunks_exact(2).take_while(is_listed).count() } else { 0 };
    if listed == 0 || rest[2 * listed].kind != relation.kind {
        return Ok(());
    }
    let other_bound = rest[2 * listed + 1..].split(ends_statement).next().unwrap_or_default();
    if !is_constant(other_bound) {
        return Ok(());
    }
    let message = "this could be a box or single bounds; write 0 <= x <= 1, 0 <= y <= 1 for a box, \
                   or else x >= 0, y <= 1";
    fault(rest[0].offset, message)
}

/// Words that would become variables: `with x >= 1`, `x <= 5 kg`, and the T of `x^T x`.
pub fn check_words(text: &[Token], names: &Names) -> Parsed<()> {
    let is_word = |name: &str| {
        name.chars().nth(1).is_some() && is_bare(name, names) && names.first_mention(name).is_some()
    };
    let mut uses: FxHashMap<&str, usize> = FxHashMap::default();
    for token in text {
        if let Kind::Name(name) = &token.kind
            && is_word(name)
        {
            *uses.entry(name).or_default() += 1;
        }
    }
    let mut has_compared = false;
    for (i, pair) in text.windows(2).enumerate() {
        let (before, token, next) = (&text[i.saturating_sub(1)], &pair[0], &pair[1]);
        has_compared = token.is_relation() || (has_compared && !ends_statement(token));
        let Kind::Name(name) = &token.kind else { continue };
        if &**name == "T" && before.kind == Kind::Symbol('^') && starts_factor(next) {
            return fault(token.offset, "there are no vectors here; write x1^2 + x2^2 for x^T x");
        }
        let Some(&uses) = uses.get(&**name) else { continue };
        let trails = has_compared && uses == 1 && is_spaced_product(before, token);
        if trails || is_spaced_product(token, next) {
            let stray =
                || format!("`{name}` is no keyword; remove it, or write * if it is a variable");
            return fault(token.offset, misspelled_keyword(name).unwrap_or_else(stray));
        }
    }
    Ok(())
}

/// Whether a name has neither an index nor a place among the variables listed.
fn is_bare(name: &str, names: &Names) -> bool {
    split_index(name).1.is_empty() && !name.contains('_') && !names.is_declared(name)
}

fn is_constant(formula: &[Token]) -> bool {
    formula.iter().all(|token| match &token.kind {
        Kind::Name(name) => has_fixed_meaning(name),
        _ => true,
    })
}

fn is_spaced_product(left: &Token, right: &Token) -> bool {
    ends_factor(left) && right.spaced && starts_factor(right)
}

fn starts_factor(token: &Token) -> bool {
    match &token.kind {
        Kind::Name(name) => keyword_of(name).is_none(),
        Kind::Number(_) | Kind::Fraction(..) | Kind::Symbol('√') => true,
        _ => token.opens(),
    }
}

fn ends_factor(token: &Token) -> bool {
    match &token.kind {
        Kind::Name(name) => keyword_of(name).is_none() && callee(name).is_none(),
        Kind::Number(_) | Kind::Fraction(..) | Kind::Superscript(_) => true,
        _ => token.closes(),
    }
}

fn ends_statement(token: &Token) -> bool {
    match &token.kind {
        Kind::Name(name) => keyword_of(name).is_some(),
        kind => matches!(kind, Kind::Symbol(',' | ';') | Kind::LineBreak | Kind::End),
    }
}

fn encloses(open: &Token, close: &Token) -> bool {
    open.opens() && close.closes()
}
