//! Plain words for the errors that beginners meet.

use super::{Context, Diagnostic};

const POWER: &str =
    "in Rust `^` is not a power: write x.powi(2) for a whole exponent, or x.powf(0.5)";
const STARS: &str = "Rust has no `**`: write x.powi(2) for a whole exponent, or x.powf(0.5)";
const FLOAT: &str = "Rust never turns an integer into a float by itself: write 2.0 for 2, \
                     and `n as f64` for an integer variable";
const INDEX: &str = "an index or a length is a `usize`, and a variable's type is fixed when its \
                     cell ends: define it as in `let n: usize = 3;`, or write `n as usize`";
const EXPONENT: &str = "write x.powi(2) for a whole exponent, and x.powf(0.5) for any other";
const NORM: &str = "the length of a vector is `norm(&v)`";
const CALL: &str = "a Function is not called: write `f.value([1.0, 2.0])` or `f.gradient(&x)`";
const ERROR_TEXT: &str = "`?` needs an error that has `Display`: write `.unwrap()` for this one";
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

/// How the compiler words an `i32` as the index or the length of a slice or an array.
const WRONG_INDEX: [&str; 4] =
    ["indexed by `i32`", "expected `usize`, found `i32`", ": NdIndex<", " as ShapeBuilder>"];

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
        "E0277" if marked == "?" && says(&["Display"]) => ERROR_TEXT,
        "E0271" | "E0277" | "E0308" if says(&WRONG_INDEX) => INDEX,
        "E0308" if before.ends_with("powi(") => EXPONENT,
        "E0599" if marked == "pow" => EXPONENT,
        "E0599" if marked == "norm" => NORM,
        "E0618" => return not_callable(marked, error, context),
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
        None => is_variable(name, context).then(|| CAPTURE.to_owned()),
    }
}

/// Whether an earlier cell has left the variable, or this one binds it outside any block.
fn is_variable(name: &str, context: &Context) -> bool {
    context.scope.variables.contains_key(name)
        || context.bindings.iter().any(|new| new.name == name)
}

/// A variable is called: it may hide a function of its name, as in `let problem = problem(…)`.
fn not_callable(name: &str, error: &Diagnostic, context: &Context) -> Option<String> {
    if error.message.ends_with("Function`") && name != "function" {
        return Some(CALL.to_owned());
    }
    is_variable(name, context).then(|| {
        format!(
            "`{name}` is your variable. If it hides a function, give it another name, and run \
             `:clear` to forget the variables"
        )
    })
}
