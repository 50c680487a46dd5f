use optbook::model::parse_point;
use optbook::prelude::*;

#[test]
fn operators_bind_as_in_mathematics() {
    let cases = [
        ("-x^2", -9.0),
        ("2^x^2", 512.0),
        ("2**x**2", 512.0),
        ("2^-x", 0.125),
        ("x - 1 - 1", 1.0),
        ("36/x/2", 6.0),
        ("1 + 2*x^2", 19.0),
        ("2*-x", -6.0),
        ("2x^2", 18.0),
        ("(x + 1)(x - 1)", 8.0),
        ("x(1 - x)", -6.0),
        ("2|1 - x| - |x|", 1.0),
        ("max(1, x, 2) + min(0,x)", 3.0),
        ("1e2*x + .5 + 1.5E-1*0", 300.5),
        ("√(x + 1) + ½x", 3.5),
        ("LN(x/3) + Cos(PI)", -1.0),
    ];
    for (text, value) in cases {
        assert_eq!(function(text).unwrap().value(3.0), value, "{text}");
    }
}

#[test]
fn pasted_text_reads_like_clean_text() {
    let clean = problem("min x1^2 + 4*x1*x2 - x2^-1 s.t. 2*x1 <= 3, x2 >= 1, x1 = x2").unwrap();
    let variants = [
        "min x₁² + 4x₁x₂ − x₂⁻¹  s.t.  2·x₁ ≤ 3, x₂ ≥ 1, x₁ == x₂",
        "MINIMISE x_1^2 + 4 x_1 x_2 – x_2^-1 Subject To 2×x_1 =< 3; x_2 => 1; x_1 = x_2;",
        "\u{feff}Minimize:\tx1**2\u{a0}+ 4*x1*x2\r\n\r\n  - x2^(-1)\r\nsubject to:\r\n2x1<=3\r\nx2>=1\r\nx1=x2",
        "min f(x) = x_{1}^{2} + 4𝑥₁𝑥₂ - x2^-1\rS.T. 2x1 <=\r3, # a note\rx2 >= 1\rx1\u{200b} = x2\r",
        "variables x1 x2\nminimize\n  x1^2 +\n  4*x1*(x2\n) - x2^-1\nsuch that 2x1 <= 3, x2 >= 1, x1 = x2",
    ];
    let x = [0.5, 4.0];
    for text in variants {
        let p = problem(text).unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(p.variables(), clean.variables(), "{text}");
        assert_eq!((p.f(x), p.g(x), p.h(x)), (8.0, array![-2.0, -3.0], array![-3.5]), "{text}");
    }
}

#[test]
fn variables_come_in_natural_or_declared_order() {
    let names = |text| function(text).unwrap().variables().to_string();
    assert_eq!(names("x10 + x2 + y + x1"), "x1, x2, x10, y");
    assert_eq!(names("f(y, x, z) = x + y"), "y, x, z");
    assert_eq!(names("variables xy, x, y; xy + x"), "xy, x, y");
    assert_eq!(names("x_₁ + x₁ + x_1 + x__1"), "x1, x__1");
    assert_eq!(names("α + unit_cost + x1_2"), "unit_cost, x1_2, α");
}

#[test]
fn constraints_take_the_standard_form_in_the_order_written() {
    let p =
        problem("max x s.t. 1 <= x <= 5, 7 >= y >= 2, x, y >= 0, x + y = 9, start 3, 4").unwrap();
    let x = p.start().unwrap();
    assert_eq!(p.g(&x), array![-2.0, -2.0, -2.0, -3.0, -3.0, -4.0]);
    assert_eq!(p.h(&x), array![-2.0]);
    assert_eq!((p.f(&x), p.written_value(p.f(&x))), (-3.0, 3.0));
}

#[test]
fn a_line_that_starts_with_a_sign_may_be_a_constraint() {
    let p = problem("min x\ns.t.\n x <= 1\n -x <= 2\n -y\n <= 3").map(|p| p.g([0, 0]));
    assert_eq!(p.unwrap(), array![-1.0, -2.0, -3.0]);
}

#[test]
fn min_is_a_keyword_first_and_a_function_after() {
    let p = problem("min (x - 1)^2 + min(x, 0) s.t. max(x, 2) <= 3").unwrap();
    assert_eq!((p.f(-1.0), p.g(-1.0)), (3.0, array![-1.0]));
}

#[test]
fn compact_lists_are_not_taken_for_decimal_commas() {
    let p = problem("min x+y,0<=x<=1,0<=y<=2,x>=0,2*x+y<=4,start 0,1").unwrap();
    assert_eq!((p.inequalities().len(), p.start()), (6, Some(array![0.0, 1.0])));
}

#[test]
fn bounds_are_recognised_however_they_are_written() {
    let p = problem("min x s.t. 2*y >= 1, x + y <= 1, x^2 <= 4, 3 - x >= 0").unwrap();
    let bounds: Vec<_> =
        p.bounds().iter().map(|b| b.map(|b| (b.variable, b.value, b.slope))).collect();
    assert_eq!(bounds, [Some((1, 0.5, -2.0)), None, None, Some((0, 3.0, 1.0))]);
}

#[test]
fn points_are_read_as_people_type_them() {
    let f = function("x + y").unwrap();
    let texts = ["1,-0.5", "(1, −0.5)", "[1; -1/2]", "1 -0.5", " sqrt(1), -½ ", "(3 - 1)/2, -5e-1"];
    for text in texts {
        assert_eq!(parse_point(text, f.variables()).unwrap(), array![1.0, -0.5], "{text}");
    }
}

#[test]
fn a_sum_of_a_hundred_thousand_terms_is_read_differentiated_and_printed() {
    let n = 100_000;
    let terms: Vec<_> = (1..=n).map(|i| format!("(x{i} - 1)^2")).collect();
    let f = function(&terms.join(" + ")).unwrap();
    let origin = Vector::zeros(n);
    assert_eq!(f.value(&origin), 1e5);
    assert_eq!(f.gradient(&origin), Vector::from_elem(n, -2.0));
    assert_eq!(f.hessian_product(&origin, Vector::ones(n)), Vector::from_elem(n, 2.0));
    assert!(f.latex().ends_with("\\cdots") && f.to_string().ends_with('…'));
}

#[test]
fn functions_join_a_problem_only_in_its_variables() {
    let p = problem("min x + y").unwrap();
    let error = p.clone().with_inequality(&function("y^2").unwrap()).unwrap_err();
    assert!(error.to_string().contains("g(x, y)"));
    let p = p.with_inequality(&Function::trace(2, |x| x[1] - 1)).unwrap();
    assert_eq!(p.inequality_text(0), "y - 1 <= 0");
}
