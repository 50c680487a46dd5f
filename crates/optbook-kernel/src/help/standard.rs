//! The little of the standard library that Tab offers: its source is not on every machine.

pub const WORDS: &str = "as break const continue else enum false fn for if impl in let loop match \
    move mut return struct trait true type use while f64 usize i32 bool Box Err None Ok Option \
    Result Some String Vec assert assert_eq format println todo vec";

/// The common methods of a type, or those that a trait gives.
pub fn members(owner: &str) -> &'static str {
    match owner {
        "f64" | "f32" => {
            "abs acos asin atan atan2 cbrt ceil clamp cos cosh exp floor hypot is_finite is_nan ln \
             log10 log2 max min powf powi recip round signum sin sinh sqrt tan tanh total_cmp"
        }
        "Vec" => {
            "clear clone contains extend first get insert into_iter is_empty iter iter_mut last len \
             pop push remove retain reverse sort sort_by to_vec truncate windows"
        }
        "String" | "str" => {
            "chars clone contains is_empty len lines parse push_str replace split starts_with \
             to_string trim"
        }
        "Option" => "expect is_none is_some map ok_or unwrap unwrap_or",
        "Result" => "expect is_err is_ok map ok unwrap unwrap_err",
        "Clone" => "clone",
        "Default" => "default",
        "Display" => "to_string",
        _ => "",
    }
}
