use fastrand::Rng;
use optbook::prelude::*;

use crate::random;

#[test]
fn printed_formulas_read_back_as_the_same_function() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..500 {
        let f = random::function_of_three(&mut rng);
        let again = function(&format!("{f:?}")).unwrap();
        let x = random::vector(&mut rng, 3);
        assert_eq!(f.value(&x), again.value(&x), "{f}");
    }
}

#[test]
fn latex_has_the_brackets_that_it_needs_and_no_more() {
    let cases = [
        ("(x1 - 2)^2", r"\left(x_{1} - 2\right)^{2}"),
        ("-x^2", "-x^{2}"),
        ("(-x)^2", r"\left(-x\right)^{2}"),
        ("x - (y - 1)", r"x - \left(y - 1\right)"),
        ("(x + 1)/(2*y)", r"\frac{x + 1}{2\,y}"),
        ("(x/2)^2", r"\left(\frac{x}{2}\right)^{2}"),
        ("x*2", r"x \cdot 2"),
        ("2*(1/x)", r"2 \cdot \frac{1}{x}"),
        ("1e-9*abs(alpha)", r"10^{-9}\,\left|\alpha\right|"),
        ("cbrt(unit_cost)", r"\sqrt[3]{\mathit{unit\_cost}}"),
    ];
    for (text, latex) in cases {
        assert_eq!(function(text).unwrap().latex(), latex);
    }
}

#[test]
fn a_problem_prints_as_it_was_written() {
    let text = "variables x, y\nmaximize x*y\nsubject to\n  x >= 0\n  x + y = 2\nstart 1, 0.5";
    assert_eq!(problem(text).unwrap().to_string(), text);
}

#[test]
fn deep_and_shared_formulas_are_cut_short() {
    let doubling = Function::trace(1, |x| (0..100_000).fold(x[0], |y, _| y.sin() * y.cos()));
    let latex = doubling.latex();
    assert!(latex.len() < 10_000 && latex.contains("\\cdots"));
    assert_eq!(latex.matches("\\left").count(), latex.matches("\\right").count());
}
