use ndarray::array;
use optbook::{Matrix, Vector};

use crate::{assert_solved, assert_wrong};

#[test]
fn an_equation_is_absolute_near_zero_and_relative_far_from_it() {
    assert_solved(|c| c.equal(("x", 5e-9), ("", 0.0), 1e-8));
    assert_solved(|c| c.equal(("x", 1e12 + 1.0), ("y", 1e12), 1e-8));
    assert_wrong(|c| c.equal(("x", 2e-8), ("", 0.0), 1e-8), "We need x = 0, but x = 2e-8.");
}

#[test]
fn sides_get_digits_enough_to_differ() {
    assert_wrong(|c| c.equal(("a", 1.000000001), ("b", 1.0), 1e-12), "a = 1.000000001 and b = 1.");
}

#[test]
fn vectors_and_matrices_are_compared_in_every_entry() {
    assert_solved(|c| c.equal(("x", array![1.0, 2.0]), ("y", [1.0, 2.0]), 0.0));
    assert_wrong(
        |c| c.equal(("x", [1.0, 2.0]), ("y", [1.0, 3.0]), 1e-8),
        "x = (1, 2) and y = (1, 3)",
    );
    assert_wrong(
        |c| c.equal(("H", array![[1.0, 2.0], [0.0, 1.0]]), ("I", Matrix::eye(2)), 1e-8),
        "H = [1, 2; 0, 1]",
    );
}

#[test]
fn only_zero_stands_for_a_vector() {
    assert_solved(|c| c.equal(("g", Vector::zeros(3)), ("", 0.0), 0.0));
    assert_wrong(|c| c.equal(("g", [0.0, 1.0]), ("", 0.0), 1e-8), "g = (0, 1)");
    assert_wrong(|c| c.equal(("g", [1.0, 1.0]), ("", 1.0), 1e-8), "should be a number");
    assert_wrong(|c| c.equal(("g", Vector::zeros(0)), ("", 0.0), 1e-8), "length 0");
    assert_wrong(|c| c.equal(("x", [1.0]), ("y", [1.0, 1.0]), 1e-8), "a vector of length 2");
}

#[test]
fn nan_and_infinity_meet_no_condition_by_accident() {
    assert_wrong(|c| c.equal(("x", [f64::NAN, 1.0]), ("y", [1.0, 1.0]), 1e-8), "NaN");
    assert_wrong(|c| c.equal(("x", f64::INFINITY), ("", 1.0), 1e-8), "x = ∞");
    assert_wrong(|c| c.at_most(("x", f64::INFINITY), ("", 1.0), 1e-8), "x = ∞");
    assert_wrong(|c| c.at_most(("x", f64::NAN), ("", 1.0), 1e-8), "NaN");
    assert_wrong(|c| c.at_least(("x", f64::NAN), ("", 1.0), 1e-8), "NaN");
    assert_wrong(|c| c.less(("x", f64::NAN), ("", 1.0)), "NaN");
}

#[test]
fn inequalities_have_a_tolerance_unless_strict() {
    assert_solved(|c| c.at_most(("f", 1.0 + 1e-10), ("", 1.0), 1e-9));
    assert_solved(|c| c.at_least(("λ", -1e-10), ("", 0.0), 1e-9));
    assert_wrong(|c| c.at_least(("λ", -0.5), ("", 0.0), 1e-9), "We need λ ≥ 0, but λ = -0.5.");
    assert_wrong(|c| c.less(("slope", 0.0), ("", 0.0)), "slope < 0");
    assert_wrong(|c| c.greater(("t", 0.0), ("", 0.0)), "t > 0");
}

#[test]
fn an_answer_must_be_finite_and_of_the_right_shape() {
    assert_wrong(|c| c.answer("t", f64::NAN).map(drop), "Your t is not a number");
    assert_wrong(|c| c.answer("x", [1.0, f64::INFINITY]).map(drop), "Your x is infinite");
    assert_wrong(
        |c| c.answer_vector("d", 3, vec![1.0, 2.0]).map(drop),
        "Your d is a vector of length 2, but should be a vector of length 3.",
    );
    assert_wrong(|c| c.answer_matrix("H", (2, 3), Matrix::zeros((3, 2))).map(drop), "a 3 × 2");
}

#[test]
fn a_sign_or_a_factor_of_two_is_recognised() {
    assert_wrong(|c| c.equal(("d", [1.0, -2.0]), ("e", [-1.0, 2.0]), 1e-8), "only in sign");
    assert_wrong(|c| c.equal(("f", 6.0), ("g", 3.0), 1e-8), "missing ½");
    assert_wrong(|c| c.equal(("f", 1.5), ("g", 3.0), 1e-8), "missing 2");
    let tiny = assert_wrong(|c| c.equal(("f", 3e-8), ("g", 1e-8), 1e-12), "We need");
    assert!(!tiny.contains("Look for"), "{tiny}");
}

#[test]
fn typed_words_are_read_as_clean_ones() {
    assert_solved(|c| {
        c.predicted(c.choice(" Not-a  Minimum. ", &["not a minimum"])?, "not a minimum")
    });
    assert_wrong(|c| c.choice("yes", &["a", "b"]).map(drop), "is not one of \"a\", \"b\"");
    assert_wrong(|c| c.predicted("-x", "x"), "You predicted “-x”");
    assert_wrong(|c| c.predicted(3, 4_usize), "the experiment gave “4”");
    assert_wrong(|c| c.predicted(true, false), "“false”");
}

#[test]
fn a_long_vector_is_elided() {
    assert_wrong(|c| c.equal(("x", Vector::ones(1000)), ("", 0.0), 1e-8), "1, … 992 more)");
}
