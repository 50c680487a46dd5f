//! What the names in a text mean: which are functions, and which variables in what order.

use rustc_hash::FxHashMap;

use super::error::{Parsed, fault};
use super::parser::KEYWORDS;
use crate::model::variables::split_index;
use crate::model::{Binary, Unary, Variables};

#[derive(Clone, Copy)]
pub enum Callee {
    Unary(Unary),
    Binary(Binary),
}

const FUNCTIONS: [(&str, Callee); 14] = [
    ("sqrt", Callee::Unary(Unary::Sqrt)),
    ("cbrt", Callee::Unary(Unary::Cbrt)),
    ("exp", Callee::Unary(Unary::Exp)),
    ("log", Callee::Unary(Unary::Log)),
    ("ln", Callee::Unary(Unary::Log)),
    ("sin", Callee::Unary(Unary::Sin)),
    ("cos", Callee::Unary(Unary::Cos)),
    ("tan", Callee::Unary(Unary::Tan)),
    ("atan", Callee::Unary(Unary::Atan)),
    ("arctan", Callee::Unary(Unary::Atan)),
    ("tanh", Callee::Unary(Unary::Tanh)),
    ("abs", Callee::Unary(Unary::Abs)),
    ("min", Callee::Binary(Binary::Min)),
    ("max", Callee::Binary(Binary::Max)),
];

pub fn callee(name: &str) -> Option<Callee> {
    FUNCTIONS.iter().find(|(known, _)| name.eq_ignore_ascii_case(known)).map(|entry| entry.1)
}

/// Whether a name is a function or π, and so no variable.
pub fn has_fixed_meaning(name: &str) -> bool {
    callee(name).is_some() || name.eq_ignore_ascii_case("pi")
}

/// The candidate that `name` is most likely a slip for.
fn nearest<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let name = name.to_lowercase();
    let near_in_length = candidates.filter(|known| known.len().abs_diff(name.len()) <= 2);
    let distances = near_in_length
        .filter(|known| known.len() <= 40)
        .map(|known| (strsim::damerau_levenshtein(&name, &known.to_lowercase()), known));
    distances.filter(|(distance, _)| 3 * distance <= name.len()).min().map(|entry| entry.1)
}

/// The message for a name that is most likely a slip for a keyword.
pub fn misspelled_keyword(name: &str) -> Option<String> {
    let near = nearest(name, KEYWORDS.iter().map(|entry| entry.0).chain(["subject"]))?;
    let near = if near == "subject" { "subject to" } else { near };
    Some(format!("`{name}` is no keyword; did you mean `{near}`?"))
}

pub fn unknown_function(name: &str) -> String {
    let known = FUNCTIONS.map(|entry| entry.0);
    let guess = nearest(name, known.into_iter()).map(|near| format!(" (did you mean {near}?)"));
    format!(
        "`{name}` is not a function{}; the functions are {}, and a product is written {name}*(…)",
        guess.unwrap_or_default(),
        known.join(" "),
    )
}

/// The variables met so far, numbered in order of first mention until [`Names::resolve`].
#[derive(Default)]
pub struct Names {
    /// Each name, with the offset of its first mention.
    mentioned: Vec<(String, usize)>,
    numbers: FxHashMap<String, usize>,
    declared: FxHashMap<String, usize>,
}

impl Names {
    /// The provisional number of the variable `name`.
    pub fn mention(&mut self, name: &str, offset: usize) -> usize {
        if let Some(&number) = self.numbers.get(name) {
            return number;
        }
        self.numbers.insert(name.to_owned(), self.mentioned.len());
        self.mentioned.push((name.to_owned(), offset));
        self.mentioned.len() - 1
    }

    /// Where the variable `name` first stands, if it is one.
    pub fn first_mention(&self, name: &str) -> Option<usize> {
        self.numbers.get(name).map(|&number| self.mentioned[number].1)
    }

    pub fn name(&self, number: usize) -> &str {
        &self.mentioned[number].0
    }

    pub fn declare(&mut self, name: &str, offset: usize) -> Parsed<()> {
        if has_fixed_meaning(name) {
            return fault(offset, format!("`{name}` has a fixed meaning; rename the variable"));
        }
        match self.declared.insert(name.to_owned(), self.declared.len()) {
            Some(_) => fault(offset, format!("`{name}` is listed twice; remove one")),
            None => Ok(()),
        }
    }

    pub fn is_declared(&self, name: &str) -> bool {
        self.declared.contains_key(name)
    }

    pub fn has_declarations(&self) -> bool {
        !self.declared.is_empty()
    }

    /// The variables in their final order, and the final index of each provisional number.
    pub fn resolve(&self) -> Parsed<(Variables, Vec<usize>)> {
        let mut names: Vec<&str>;
        if self.has_declarations() {
            names = self.declared.keys().map(String::as_str).collect();
            names.sort_by_key(|&name| self.declared[name]);
            self.check_declared(&names)?;
        } else {
            self.check_unambiguous()?;
            names = self.mentioned.iter().map(|(name, _)| name.as_str()).collect();
            names.sort_by_cached_key(|&name| (natural_key(name), name));
        }
        if names.is_empty() {
            return fault(0, "there is no variable here; use one, or list them as in f(x) = 1");
        }
        let index: FxHashMap<&str, usize> = names.iter().copied().zip(0..).collect();
        let order = self.mentioned.iter().map(|(name, _)| index[name.as_str()]).collect();
        Ok((Variables::named(names.into_iter().map(str::to_owned).collect()), order))
    }

    fn check_declared(&self, declared: &[&str]) -> Parsed<()> {
        let Some((name, offset)) = self.mentioned.iter().find(|(name, _)| !self.is_declared(name))
        else {
            return Ok(());
        };
        let mend = if let Some(product) = as_product(name, |part| self.is_declared(part)) {
            format!("write {product} for a product")
        } else if let Some(near) = nearest(name, declared.iter().copied()) {
            format!("did you mean {near}?")
        } else {
            "add it to them, or put a number in its place".to_owned()
        };
        fault(*offset, format!("`{name}` is not among the variables listed; {mend}"))
    }

    /// Refuses names that are more likely a slip than a new variable. Listing them allows them.
    fn check_unambiguous(&self) -> Parsed<()> {
        let mut by_lowercase: FxHashMap<String, &str> = FxHashMap::default();
        let mut by_stem: FxHashMap<&str, &str> = FxHashMap::default();
        for (name, _) in &self.mentioned {
            if let (stem, index) = split_index(name)
                && !index.is_empty()
            {
                by_stem.entry(stem).or_insert(name);
            }
        }
        for (name, offset) in &self.mentioned {
            let lowercase = name.to_lowercase();
            let is_factor = |part: &str| {
                let (stem, index) = split_index(part);
                let looks_like_variable = stem.chars().count() == 1
                    && (!index.is_empty() || matches!(stem, "x" | "y" | "z"));
                looks_like_variable || part == "pi" || self.numbers.contains_key(part)
            };
            let doubt = if let Some(product) = as_product(name, is_factor) {
                format!("`{name}` is ambiguous: write {product} for a product")
            } else if let Some(entry) = vector_names(name).find_map(|stem| by_stem.get(stem)) {
                format!("`{name}` would be a variable apart from `{entry}`: write out each entry")
            } else if let Some(product) = as_two_letters(name, |l| self.numbers.contains_key(l)) {
                format!("`{name}` is ambiguous: write {product} for a product")
            } else if let Some((function, argument)) = as_call(name, is_factor) {
                format!("`{name}` is ambiguous: write {function}({argument}) for a function")
            } else if ["inf", "infinity", "nan"].contains(&lowercase.as_str()) {
                format!("`{name}` is not a number: leave an infinite bound out")
            } else if ["st", "and", "subject", "where"].contains(&lowercase.as_str()) {
                format!(
                    "`{name}` is no keyword: write `s.t.` before constraints, and commas between"
                )
            } else if let Some(other) = by_lowercase.insert(lowercase, name) {
                format!("`{name}` and `{other}` differ only in case: spell them alike")
            } else {
                continue;
            };
            return fault(*offset, format!("{doubt}, or list the names after `variables`"));
        }
        Ok(())
    }
}

/// `x1x2` as `x1*x2`, if the name splits into two or more parts that `is_factor` accepts.
fn as_product(name: &str, is_factor: impl Fn(&str) -> bool) -> Option<String> {
    if name.len() > 40 {
        return None;
    }
    let mut factors = Vec::new();
    let mut rest = name;
    while !rest.is_empty() {
        let ends = rest.char_indices().map(|(start, c)| start + c.len_utf8());
        let mut ends = ends.rev().filter(|&end| end < name.len());
        let splits = |&end: &usize| {
            rest[end..].chars().next().is_none_or(char::is_alphabetic) && is_factor(&rest[..end])
        };
        let (factor, tail) = rest.split_at(ends.find(splits)?);
        factors.push(factor);
        rest = tail;
    }
    Some(factors.join("*"))
}

/// `rh` as `r*h`, if one of the two letters is a variable.
fn as_two_letters(name: &str, is_variable: impl Fn(&str) -> bool) -> Option<String> {
    let (first, second) = name.split_at(name.char_indices().nth(1)?.0);
    let is_letter = second.chars().count() == 1 && second.chars().all(char::is_alphabetic);
    (is_letter && (is_variable(first) || is_variable(second))).then(|| format!("{first}*{second}"))
}

/// The vectors that `name` could stand for: `x`, `xi` and `x_i` may all mean each of x1, x2, ….
fn vector_names(name: &str) -> impl Iterator<Item = &str> {
    let without_index = name.strip_suffix(['i', 'j', 'k']).map(|stem| stem.trim_end_matches('_'));
    [name].into_iter().chain(without_index)
}

/// `sinx` as the function `sin` and its argument `x`.
fn as_call(name: &str, is_factor: impl Fn(&str) -> bool) -> Option<(&str, &str)> {
    let split =
        |(function, _): &(&'static str, Callee)| Some((*function, name.strip_prefix(function)?));
    FUNCTIONS[..12].iter().filter_map(split).find(|(_, argument)| is_factor(argument))
}

/// A key that orders x2 before x10: runs of digits compare as numbers.
fn natural_key(name: &str) -> Vec<(usize, &[u8])> {
    let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { usize::MAX }, run)).collect()
}
