//! Makes text stay text in HTML, in LaTeX and in figures.

/// Text for the content of an HTML element.
///
/// MathJax looks for formulas in HTML outputs, but not across tags, so each character that could
/// open one gets an element of its own.
pub fn html(text: &str) -> String {
    attribute(text).replace('$', "<span>$</span>").replace('\\', "<span>\\</span>")
}

/// Text for a quoted HTML attribute, or wherever else tags are not allowed.
pub fn attribute(text: &str) -> String {
    tags(text).replace('"', "&quot;").replace('\'', "&#39;")
}

/// Text for a figure. Plotly reads some tags, `$…$` as LaTeX, and `%{…}` as a template.
pub fn plotly(text: &str) -> String {
    tags(text).replace('$', "&#36;").replace("%{", "&#37;{").replace('\n', "<br>")
}

fn tags(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// Text for use inside a LaTeX formula, set upright.
pub fn latex(text: &str) -> String {
    // MathJax reads few commands inside \text, so special characters are set outside it.
    let mut escaped = String::from("\\text{");
    for character in text.chars() {
        match character {
            '$' | '%' | '&' | '#' | '_' | '{' | '}' => {
                escaped += &format!("}}\\{character}\\text{{")
            }
            '\\' => escaped += "}\\backslash\\text{",
            '^' => escaped += "}\\hat{\\ }\\text{",
            '~' => escaped += "}{\\sim}\\text{",
            '<' => escaped += "}{\\lt}\\text{",
            '>' => escaped += "}{\\gt}\\text{",
            '\n' | '\r' => escaped.push(' '),
            _ => escaped.push(character),
        }
    }
    escaped + "}"
}
