use optbook_notebook::exercise::{Check, Checked, judge};
use optbook_notebook::frontend::Show;

use crate::{assert_solved, assert_wrong};

#[test]
fn numbers_are_in_range_nonzero_and_printed_exactly() {
    assert_solved(|c| {
        for range in [-2.0..2.0, 1e-6..1e-5, 0.999..1.0, -500.0..9000.0] {
            for _ in c.cases(500) {
                let x = c.number("x", range.clone());
                c.require(range.contains(&x) && x != 0.0, "out of range")?;
                c.require(format!("{x:.5e}").parse() == Ok(x), "too many digits")?;
            }
        }
        Ok(())
    });
}

#[test]
fn an_empty_range_is_reported() {
    assert_wrong(|c| c.answer("x", c.number("x", 1.0..1.0)).map(drop), "cannot draw from 1.0..1.0");
}

#[test]
fn positive_definite_matrices_keep_their_promise() {
    assert_solved(|c| {
        for _ in c.cases(200) {
            let n = c.integer("n", 1..=6);
            let (q, s, x) = (c.positive_definite("Q", n), c.symmetric("S", n), c.vector("x", n));
            c.equal(("Q", &q), ("Qᵀ", q.t()), 0.0)?;
            c.equal(("S", &s), ("Sᵀ", s.t()), 0.0)?;
            c.at_least(("xᵀQx", x.dot(&q.dot(&x))), ("½‖x‖²", 0.5 * x.dot(&x)), 1e-12)?;
        }
        Ok(())
    });
}

#[test]
fn inputs_depend_on_the_exercise_alone() {
    fn print_input(c: &Check) -> Checked {
        let x = c.vector("x", 5);
        c.fail(&x.to_string())
    }
    let input = |id| judge(id, print_input).bundle().text().lines().nth(1).unwrap().to_owned();
    assert_eq!(input("1.1a"), input("1.1a"));
    assert_ne!(input("1.1a"), input("1.1b"));
}

#[test]
fn a_constant_does_not_pass_several_cases() {
    assert_wrong(
        |c| {
            let mut constant = None;
            for _ in c.cases(3) {
                let a = c.number("a", 1.0..9.0);
                c.equal(("answer", *constant.get_or_insert(a)), ("a", a), 1e-9)?;
            }
            Ok(())
        },
        "We need answer = a",
    );
}
