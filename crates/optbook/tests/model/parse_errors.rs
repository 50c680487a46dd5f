use fastrand::Rng;
use optbook::Error;
use optbook::model::{ParseError, parse_point};
use optbook::prelude::*;

fn error_of(text: &str) -> ParseError {
    match problem(text) {
        Err(Error::Parse(error)) => error,
        other => panic!("{text:?} gave {other:?}"),
    }
}

/// Each one-line text fails at its column, with its mend.
fn assert_refused(cases: &[(&str, usize, &str)]) {
    for &(text, column, mend) in cases {
        let error = error_of(text);
        assert!(error.message().contains(mend), "{text}: {error}");
        assert_eq!((error.line(), error.column()), (1, column), "{text}: {error}");
    }
}

#[test]
fn an_error_points_at_its_column_and_names_the_mend() {
    let cases = [
        ("min x s.t. x < 1", 14, "write `<=`"),
        ("min x s.t. x != 1", 14, "<=, >= or ="),
        ("min x s.t. x <= 0,5", 18, "decimal comma"),
        ("min 0,5*x^2", 6, "decimal comma"),
        ("min x s.t. 0,5 <= x", 13, "decimal comma"),
        ("min x s.t. 1 <= 2,5*x <= 3", 18, "decimal comma"),
        ("min (x - 0,5)^2", 11, "decimal comma"),
        ("min max(x, 0,5)", 13, "decimal comma"),
        ("min x, start 0,5", 15, "decimal comma"),
        ("min x1x2", 5, "x1*x2"),
        ("min x^2 - xy", 11, "x*y"),
        ("min 2pix", 6, "pi*x"),
        ("min sinx", 5, "sin(x)"),
        ("min sin x", 5, "parentheses"),
        ("min sqr(x)", 5, "did you mean sqrt?"),
        ("min e^x", 5, "exp(x)"),
        ("min x(1) + x(2)", 5, "x1"),
        ("min 1/2x", 8, "ambiguous"),
        ("min 2^3x", 8, "ambiguous"),
        ("min X1 + x1", 10, "differ only in case"),
        ("min (x + 1", 5, "never closed"),
        ("min x + 1)", 10, "found `)`"),
        ("min x +", 8, "end of the text"),
        ("min x 2", 7, "operator is missing"),
        ("min 1e999*x", 5, "too large"),
        ("minimze x", 1, "did you mean `minimize`?"),
        ("x^2", 1, "`minimize` or `maximize`"),
        ("", 1, "`minimize` or `maximize`"),
        ("min 1", 1, "no variable"),
        ("min x <= 1", 7, "s.t."),
        ("min x s.t. x + 1", 17, "<=, >= or ="),
        ("min x s.t. 0 <= x >= 1", 19, "two constraints"),
        ("min x s.t. -inf <= x", 13, "infinite bound"),
        ("min x, max x", 8, "only one"),
        ("min x + y, start 1", 18, "needs 2, for x, y"),
        ("variables width; min widht", 22, "did you mean width?"),
        ("variables x, x; min x", 14, "twice"),
        ("min λ² + $", 10, "U+0024"),
    ];
    assert_refused(&cases);
}

#[test]
fn text_that_would_read_as_another_problem_is_refused() {
    let cases = [
        ("min x s.t. x >= 2   (2)", 21, "label"),
        ("min x s.t. x >= 2 (3.1a), x <= 3", 19, "label"),
        ("min x^2  (P)  s.t. x >= 2", 10, "label"),
        ("min x s.t. (2) x - y <= 3", 12, "label"),
        ("min x s.t. 2. -x <= 3", 12, "label"),
        ("min x1 + x2 s.t. x >= 0", 18, "apart from `x1`"),
        ("min x1 + x2 s.t. x_i >= 0", 18, "apart from `x1`"),
        ("min x + y s.t. x >= 0  y >= 0", 24, "put a comma"),
        ("min x s.t. x + y = 1  -x + y = 0", 23, "put a comma"),
        ("min x s.t. 0 <= x, y <= 1", 18, "box"),
        ("min x s.t. pi >= x, y, z >= -sqrt(2), x + y = 1", 19, "box"),
        ("min x^2, subjet to x >= 1", 10, "`subject to`"),
        ("min x^2, with x >= 1, with x <= 2", 10, "`with` is no keyword"),
        ("minimize the function x^2", 10, "`the` is no keyword"),
        ("min x s.t. x <= 5 kg", 19, "`kg` is no keyword"),
        ("min 2πrh + πr^2", 7, "r*h"),
        ("min x^T x", 7, "no vectors"),
        ("min E^x", 5, "exp(x)"),
        ("min x x^2 + 1", 5, "under `min`"),
    ];
    assert_refused(&cases);
    assert_eq!(error_of("min x s.t. x + y >= 1\n -x - 2y\n + 3z <= 4").line(), 2);
}

#[test]
fn text_that_only_resembles_a_slip_is_read() {
    // Each has the variables 2 and 3, and one inequality or two.
    let cases: [(&str, &[f64]); 10] = [
        ("min x s.t. 1 <= x y <= 7", &[-5.0, -1.0]),
        ("min x s.t. x <= 2*y - 1 <= 9", &[-3.0, -4.0]),
        ("min x s.t. 0 <= x, y <= x^2", &[-2.0, -1.0]),
        ("min y s.t. 0 <= x, x <= 1", &[-2.0, 1.0]),
        ("min y s.t. 0 <= x\n y <= 1", &[-2.0, 2.0]),
        ("min x + y s.t. x <= 2 (y)", &[-4.0]),
        ("min x s.t. 2. * x <= sin (0) + y", &[1.0]),
        ("min 2 height + 3 width s.t. height <= 2 width", &[-4.0]),
        ("variables x, x1; min x s.t. x <= x1", &[-1.0]),
        ("min x\n + y\n -x <= 1\n + y", &[-6.0]),
    ];
    for (text, g) in cases {
        let p = problem(text).unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(p.g([2, 3]).to_vec(), g, "{text}");
    }
}

#[test]
fn an_error_shows_its_line_with_a_mark() {
    let error = error_of("minimize x\r\n\r\nsubject to\r\n\tx > 0\r\n");
    assert_eq!((error.line(), error.column()), (4, 4));
    assert!(error.to_string().ends_with("\n   x > 0\n     ^"), "{error}");
    assert!(error_of("min x\nsubjct to\n x <= 1").message().contains("`subject to`"));
}

#[test]
fn a_forgotten_comparison_does_not_merge_two_lines() {
    assert_eq!(error_of("min x s.t.\n x + y\n -x <= 0").line(), 2);
}

#[test]
fn a_point_with_decimal_commas_is_refused() {
    let f = function("a + b + c + d").unwrap();
    let error = parse_point("0,5; 1,5", f.variables()).unwrap_err();
    assert!(error.to_string().contains("decimal comma"));
}

#[test]
fn text_beyond_the_limits_is_refused() {
    for nesting in ["(", "-", "sin(", "2^", "√", "|"] {
        let text = format!("min {}x", nesting.repeat(100_000));
        assert!(error_of(&text).message().contains("nested more than 200"), "{nesting}");
    }
    assert!(error_of(&" ".repeat(17 << 20)).message().contains("16 MiB"));
    assert!(function(&format!("{}x{}", "(".repeat(150), ")".repeat(150))).is_ok());
}

/// Set `OPTBOOK_FUZZ_CASES` for a longer search.
#[test]
fn any_text_is_refused_or_read_and_then_survives_printing() {
    let pieces: Vec<&str> =
        "min ~max ~ s.t. ~start ~variables ~x~x1~y~x~y~e~f(x) =~pi~1~0~2.5~1e-9~+~-~*~/~^~\
         (~)~(~)~[~]~|~,~, ~;~:~<=~>=~=~<~ ~ ~\n~\r~#~_~{~}~.~²~⁻~₁~½~√~sin(~max(~λ~\u{feff}~😀"
            .split('~')
            .collect();
    let cases = std::env::var("OPTBOOK_FUZZ_CASES").map_or(20_000, |cases| cases.parse().unwrap());
    let (mut rng, mut accepted) = (Rng::with_seed(3), 0);
    let variables = function("x + y").unwrap().variables().clone();
    for _ in 0..cases {
        let tail: String = (0..rng.usize(..8)).map(|_| *rng.choice(&pieces).unwrap()).collect();
        let _ = (function(&tail), equations(&tail), parse_point(&tail, &variables));
        let head = rng.choice(["", "min ", "min x", "min x s.t. y", "max x, y <= 1"]).unwrap();
        let text = format!("{head}{tail}");
        let Ok(p) = problem(&text) else { continue };
        let again = problem(&p.to_string()).unwrap_or_else(|error| panic!("{text:?}: {error}"));
        assert_eq!(p.to_string(), again.to_string(), "{text:?}");
        accepted += 1;
    }
    assert!(accepted > cases / 50);
}
