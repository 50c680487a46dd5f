//! Plain words for the errors that beginners meet.

use super::{Context, Diagnostic};

const POWER: &str =
    "in Rust `^` is not a power: write x.powi(2) for a whole exponent, or x.powf(0.5)";
const STARS: &str = "Rust has no `**`: write x.powi(2) for a whole exponent, or x.powf(0.5)";
const FLOAT: &str = "Rust never turns an integer into a float by itself: write 2.0 for 2, \
                     and `n as f64` for an integer variable";
const MOVED: &str = "the value was given away (moved) before this use: \
                     lend it there with `&`, or give away a copy with `.clone()`";
const AMBIGUOUS: &str = "say which type the number has, as in `let x: f64 = 2.0;` or `2.0_f64`";
const MUTABLE: &str = "a variable can change only if it is declared with `let mut`";
const OPTION: &str =
    "in a cell `?` needs a Result: write `.ok_or(\"what is missing\")?` for an Option";
const RESULT: &str = "this is a Result, which holds a value or an error: \
                      put `?` after the call that made it, to get the value";
const SHOW: &str = "`show` has no form for this type: print it with println!(\"{:?}\", …), \
                    or make it the cell's last expression";
const CAPTURE: &str = "a `fn` cannot see the notebook's variables: pass this one as an argument, \
                       or make it a `const`";

pub fn hint(error: &Diagnostic, context: &Context) -> Option<String> {
    let labels = error.spans.iter().filter_map(|span| span.label.as_deref());
    let text = labels.fold(error.message.clone(), |text, label| text + "\n" + label);
    let says = |words: &[&str]| words.iter().any(|word| text.contains(word));
    let place = error.primary().and_then(|bytes| context.source.place(&bytes));
    let marked = place.as_ref().map_or("", |place| place.text());
    let before = place.as_ref().map_or("", |place| &place.cell.code[..place.range.start]);
    let mixes_numbers = says(&["f64", "f32", "{float}", "floating-point"])
        && says(&["integer", "usize", "i32", "i64", "u32", "u64"]);

    let hint = match error.code() {
        "E0425" => return missing(marked, context),
        "E0277" | "E0369" if marked == "^" => POWER,
        "E0614" if before.ends_with('*') => STARS,
        "E0277" if says(&["not `Option`s"]) => OPTION,
        "E0277" if says(&["Show` is not"]) && !says(&["Result<"]) => SHOW,
        "E0277" | "E0308" | "E0599" | "E0609"
            if says(&["found `Result<", "found `&Result<", "`Result<", "`&Result<"])
                && !says(&["expected `Result<", "`?`"]) =>
        {
            RESULT
        }
        "E0271" | "E0277" | "E0308" if mixes_numbers => FLOAT,
        "E0382" => MOVED,
        "E0689" => AMBIGUOUS,
        "E0384" | "E0594" | "E0596" if says(&["not declared as mutable", "immutable variable"]) => {
            MUTABLE
        }
        _ => return None,
    };
    Some(hint.to_owned())
}

/// Why a name that the student has defined is not found.
fn missing(name: &str, context: &Context) -> Option<String> {
    match context.scope.lost.get(name) {
        Some(reason) => Some(format!("`{name}` {reason}")),
        None => context.scope.variables.contains_key(name).then(|| CAPTURE.to_owned()),
    }
}
