//! Values, tables and runs, in plain and rich form.

use optbook::Result;
use optbook_notebook::prelude::*;

use crate::html;

fn plain(value: impl Show) -> String {
    value.bundle().text().to_owned()
}

fn typeset(value: impl Show) -> String {
    value.bundle().formats()["text/latex"].as_str().unwrap().to_owned()
}

#[test]
fn simple_values_read_as_written() {
    assert_eq!(plain(0.1 + 0.2), "0.30000000000000004");
    assert_eq!(plain((1, "two", Some(3.5), None::<f64>, true)), "(1, two, 3.5, None, true)");
    assert_eq!(plain(vec![1e-9, f64::NEG_INFINITY]), "[1e-9, -∞]");
    assert_eq!(plain(array![[1.0, -20.0], [0.5, 3.0]]), "[  1  -20]\n[0.5    3]");
}

#[test]
fn mathematics_is_typeset() -> Result<()> {
    assert!(typeset(function("x1^2")?).contains("f(x_{1}) = x_{1}^{2}"));
    assert!(typeset(array![2.5e-9, f64::INFINITY]).contains(r"2.5 \cdot 10^{-9},\; \infty"));
    assert!(typeset(Matrix::eye(2)).contains(r"1 & 0 \\ 0 & 1"));
    Ok(())
}

#[test]
fn long_values_leave_out_their_middle() {
    let large = Function::trace(5000, |x| sum(x.iter().map(|x| x.powi(2))));
    let numbers: Vec<usize> = (0..100_000).collect();
    for (bundle, mention) in [
        (Vector::ones(100_000).bundle(), "100000 entries"),
        (Matrix::eye(500).bundle(), "500 × 500"),
        (numbers.bundle(), "99999]"),
        (Table::new().column("k", &numbers).bundle(), "23 of 100000 rows"),
        (large.bundle(), "x5000"),
    ] {
        assert!(bundle.text().contains(mention), "{}", bundle.text());
        assert!(serde_json::to_string(bundle.formats()).unwrap().len() < 8000, "{mention}");
    }
    assert_eq!(plain(Matrix::zeros((0, 3))), "0 × 3 matrix");
}

#[test]
fn a_table_aligns_and_fills_its_columns() {
    let table = Table::new().column("name", ["a"]).column("x", [1.0 / 3.0, 20.0]).digits(2);
    assert_eq!(
        plain(table.row(("b", 1, true))),
        "name     x\na     0.33\n        20\nb        1  yes"
    );
}

#[test]
fn a_run_shows_its_verdict_cost_and_rate() -> Result<()> {
    // xᵏ = 2⁻ᵏ, which first falls below 10⁻⁸ at k = 27.
    let run = Descent::new(Steepest, ConstantStep(0.5)).minimize(&function("x^2/2")?, 1.0)?;
    for text in [plain(&run), html(&run)] {
        for fact in ["converged", "27 steps", "≤ 1e-8", "gradients", "linear, with factor 0.5"] {
            assert!(text.contains(fact), "{text} lacks {fact}");
        }
    }
    assert!(html(&run).contains("13 of 28 rows"));
    let comparison = plain(compare([&run, &run.clone().named("other")]));
    assert!(comparison.lines().nth(2).unwrap().starts_with("other"));
    assert!(!comparison.contains("violation"));
    Ok(())
}
