"""Errors point into the student's code, and say what to do."""

import pytest


def test_a_compile_error_points_at_its_place(kernel):
    answer = kernel.fails('let λ = 1;\r\nfor _ in 0..λ { let y: u8 = "λ"; }', "CompileError")
    assert answer.reply["evalue"] == "mismatched types"
    lines = answer.traceback.splitlines()
    assert "  --> line 2, column 29" in lines
    code = next(line for line in lines if line.startswith("  2 |"))
    assert next(line for line in lines if "^" in line).index("^^^") == code.index('"λ"')


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("let x: f64 = 2.0; x^2", "hint: in Rust `^` is not a power"),
        ("let x: f64 = 2.0; x ** 2", "hint: Rust has no `**`"),
        ("let x: f64 = 2.0; 2 * x", "hint: Rust never turns an integer"),
        ("f64::sqrt(2)", "hint: Rust never turns an integer"),
        ("let v = vec![1]; let w = v; v.len()", "hint: the value was given away"),
        ('let f = function("x"); f.value([1.0])', "hint: this is a Result"),
        ("let x = [1].first()?;", "hint: in a cell `?` needs a Result"),
        ("fn g() -> f64 { earlier }", "hint: a `fn` cannot see"),
        ("let a = 2.0; fn g(x: f64) -> f64 { a * x }", "hint: a `fn` cannot see"),
        ("vec![1.0; 5][count]", "hint: an index or a length is a `usize`"),
        ("Vector::zeros(3)[count]", "hint: an index or a length is a `usize`"),
        ("Vector::zeros(count)", "hint: an index or a length is a `usize`"),
        ("earlier.powi(2.0)", "hint: write x.powi(2) for a whole"),
        ("earlier.pow(2)", "hint: write x.powi(2) for a whole"),
        ("array![3.0, 4.0].norm()", "hint: the length of a vector"),
        ('let f = function("x")?; f(1.0)', "hint: a Function is not called"),
        ('let problem = 1; problem("min x")', "hint: `problem` is your variable"),
        ("#[derive(Debug)] struct E; Err::<u8, E>(E)?", "hint: `?` needs an error"),
        ("let d = 3;\nd / 0", "--> line 2, column 1"),
        ("show(1..2);", "hint: `show` has no form"),
        ("earlier = 2.0;", "hint: a variable can change only"),
        ("HashMap::<u8, u8>::new()", "use std::collections::HashMap;"),
        ("let a = 1\nlet b = 2;", "expected `;`"),
        ("fn f() { (1, 2 }", "mismatched closing delimiter"),
        ("let x = 1 − 2;", "Minus Sign"),
        ("(" * 300 + ")" * 300, "nests brackets"),
    ],
    ids=lambda text: text[:24],
)
def test_beginners_errors_are_explained(kernel, code, expected):
    kernel.ok("let earlier = 1.0; let count = 2;")
    assert expected in kernel.fails(code, "CompileError").traceback


@pytest.mark.parametrize(
    ("code", "misleading"),
    [
        ("let x = 1 − 2;", "global"),
        ("let s = 'abc';", "global"),
        ("array![3.0, 4.0].norm()", "l1_norm"),
        ("2.0_f64.pow(2)", "num_traits"),
        ("let x: f64 = array![1.0];", "OwnedRepr"),
        ("let a = 2.0; fn g(x: f64) -> f64 { a * x }", "x * x"),
    ],
)
def test_an_error_does_not_lead_astray(kernel, code, misleading):
    assert misleading not in kernel.fails(code, "CompileError").traceback


def test_an_older_impl_that_no_longer_compiles_is_named_as_the_cause(kernel):
    kernel.ok("fn t() -> u8 { 1 } struct Mine; impl Mine { fn get(&self) -> u8 { t() } }")
    kernel.ok("fn t(k: u8) -> u8 { k }")
    assert "takes 1 argument" in kernel.fails("Mine.get()", "CompileError").traceback
    kernel.ok("fn t() -> u8 { 7 }")
    assert kernel.value("Mine.get()") == "7"


def test_a_cell_that_does_not_compile_changes_nothing(kernel):
    kernel.ok("fn f() -> u8 { 1 }")
    kernel.fails("fn f() -> u8 { 2 } missing", "CompileError")
    assert kernel.value("f()") == "1"


def test_there_are_no_warnings(kernel):
    assert kernel.ok("fn Step(x: f64) -> f64 { todo!() } let mut A = (1);").messages == []


def test_a_panic_points_into_the_cell_that_wrote_the_code(kernel):
    count = kernel.ok("let x = 1;\nfn f() -> u8 { todo!() }").reply["execution_count"]
    answer = kernel.fails('println!("before");\nf()', "Panic")
    assert (answer.stdout, answer.stderr) == ("before\n", "")
    assert answer.reply["evalue"] == "not yet implemented"
    assert f"cell [{count}], line 2, column 16" in answer.traceback
    assert kernel.value("x") == "1"


def test_a_panic_in_a_library_points_at_the_statement(kernel):
    code = "let a = array![1.0];\nlet b = a.dot(&array![1.0, 2.0]);"
    assert "--> line 2" in kernel.fails(code, "Panic").traceback


@pytest.mark.parametrize("code", ["todo!()", "{ let x = 1; todo!() }"])
def test_a_last_expression_may_never_return(kernel, code):
    kernel.fails(code, "Panic")


def test_a_wrong_figure_is_an_error(kernel):
    wrong = 'plot::curve("sin", 0..7, f64::sin).restyle("cos", plotly::Bar::new(vec![1], vec![1]))'
    assert 'nothing is named "cos"' in kernel.fails(wrong, "Error").reply["evalue"]


def test_a_caught_panic_is_no_error(kernel):
    answer = kernel.ok("std::panic::catch_unwind(|| assert!(false)).is_err()")
    assert (answer.value, answer.stderr) == ("true", "")


@pytest.mark.parametrize("code", ['let f = function("x +* 2")?;', 'function("x +* 2")'])
def test_a_library_error_is_shown_in_full(kernel, code):
    answer = kernel.fails(code, "Error")
    assert "x +* 2\n" in answer.reply["evalue"]
    assert answer.reply["evalue"] in answer.traceback


@pytest.mark.parametrize("command", [":nonsense", ":opt 9", ":dep", ":doc nothing_at_all"])
def test_a_wrong_command_is_refused(kernel, command):
    kernel.fails(command, "CommandError")
