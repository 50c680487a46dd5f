//! Users' text stays text.

use optbook::Result;
use optbook_notebook::prelude::*;

use crate::{html, json};

const TEXT: &str = "</script><b>$5 & $6</b> \\(x\\) %{y}";

#[test]
fn in_a_figure() {
    let figure = plot::axes(TEXT, TEXT)
        .bars(TEXT, [TEXT], [1])
        .label(TEXT, [0, 0])
        .title(TEXT)
        .slider(TEXT, [1], |frame, _| frame.point(TEXT, [0, 0]).title(TEXT));
    let written = json(&figure.clone().beside(figure).title(TEXT)).to_string();
    assert!(written.contains("&lt;b&gt;&#36;5 &amp; &#36;6"));
    assert!(["<b>", "</", "$", "%{"].iter().all(|markup| !written.contains(markup)));
}

#[test]
fn in_a_saved_page_which_loads_nothing() -> Result<()> {
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("figure.html");
    plot::sequence(TEXT, [1, 2]).title(TEXT).save(&path)?;
    let page = std::fs::read_to_string(path).unwrap();
    assert!(page.contains("plotly.js v") && !page.contains("<script src"));
    assert!(!page.contains("<b>$5"));
    Ok(())
}

#[test]
fn in_html() -> Result<()> {
    let run = Descent::new(Steepest, Armijo::default()).minimize(&function("x^2")?, 1.0)?;
    let run = run.named(TEXT);
    let table = table([TEXT]).row([TEXT]).title(TEXT);
    for html in [html(&run), html(compare(&run)), html(&table), html((TEXT, array![1.0]))] {
        assert!(html.contains("&lt;b&gt;<span>$</span>5 &amp; <span>$</span>6"), "{html}");
        assert!(!html.contains("</script>") && !html.contains("\\(x"), "{html}");
    }
    Ok(())
}

#[test]
fn in_latex() {
    assert_eq!(display::escape::latex("a_b $"), r"\text{a}\_\text{b }\$\text{}");
    assert_eq!(display::escape::latex(r"\x}"), r"\text{}\backslash\text{x}\}\text{}");
}
