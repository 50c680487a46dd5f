"""What passes from one cell to the next."""

import pytest


def test_variables_persist_without_annotations(kernel):
    kernel.ok("""
        let f = function("x1^2 + 3*x2")?;
        let A = ndarray::Array2::<f64>::eye(2) * 2.0;
        let (mut n, [λ, _], name) = (1usize, [0.5, 1.5], "text");
        let table = std::collections::BTreeMap::from([(1, vec![Some(2u8)])]);
        let range = 2..5;
        let boxed: Box<dyn Fn(&[f64]) -> f64> = Box::new(move |x| λ * x[0]);
        let plot = plotly::Plot::new();
        let reason = argmin::core::TerminationReason::SolverConverged;
    """)
    kernel.ok("n += 1;")
    answer = kernel.ok("""
        println!("{name} {λ:n$.1} {table:?} {reason:?} {}", plot.data().len());
        print!("{:?}", (f.value([2.0, 1.0]), A.dot(&A)[[1, 1]], n, range.len(), boxed(&[4.0])));
    """)
    assert answer.stdout == "text 0.5 {1: [Some(2)]} SolverConverged 0\n(7.0, 4.0, 2, 3, 2.0)"
    assert answer.stderr == ""
    assert {"A: Array2<f64>", "f: Function", "n: usize"} <= set(kernel.value(":vars").splitlines())


def test_closures_that_capture_nothing_persist(kernel):
    defined = kernel.ok("let f = |x: f64| x * x; let root = f64::sqrt; let g = |x| f(x) + 1.0;")
    assert defined.stderr == ""
    assert kernel.value("let f = 0; root(g(3.0) + 6.0) == 4.0") == "true"
    assert kernel.debug("(f, g(2.0))") == "(0, 5.0)"


def test_a_closure_keeps_the_function_that_a_later_variable_hides(kernel):
    kernel.ok("fn f(x: f64) -> f64 { x * x } let g = |x: f64| f(x) + 1.0;")
    kernel.ok("let f = |x: f64| 100.0 * x;")
    assert kernel.debug("(g(2.0), f(2.0))") == "(5.0, 200.0)"
    kernel.ok("let both = |x: f64| f(x) + g(x);")
    assert kernel.debug("both(2.0)") == "205.0"


@pytest.mark.parametrize(
    ("binding", "use"),
    [
        ("&v[1]", "*b"),
        ("|i: usize| v[i]", "b(1)"),
        ("v.iter().map(|x| x + 0)", "b.clone().nth(1).unwrap()"),
        ("(0..3).map(|x| x + 7)", "b.clone().nth(1).unwrap()"),
        ("Box::new(|| v[1]) as Box<dyn Fn() -> i32>", "b()"),
    ],
)
def test_a_binding_that_cannot_persist_works_in_its_cell(kernel, binding, use):
    kernel.ok("let v = vec![7, 8]; let b = 0;")
    answer = kernel.ok(f"let b = {binding}; let after = 1; {use}")
    assert answer.value == "8"
    assert answer.stderr.startswith("note: `b` will not outlast")
    assert answer.stderr.count("\n") == 1
    assert kernel.debug("(v.len(), after)") == "(2, 1)"
    assert "lasted only for cell" in kernel.fails("b", "CompileError").traceback


def test_borrows_of_new_variables_spare_their_owners(kernel):
    answer = kernel.ok("let w = vec![1, 2]; let r = &w; let s = &r[..1]; let _t = w.iter();")
    assert "`r`, `s` will not outlast" in answer.stderr
    assert kernel.value(":vars") == "w: Vec<i32>"


def test_shadowing_changes_the_type_and_cells_rerun_in_any_order(kernel):
    first, second, show = "let x = 2;", 'let x = format!("<{x}>");', "x"
    values = [kernel.value(cell) for cell in [first, second, show, second, show, first, show]]
    assert values == [None, None, "<2>", None, "<<2>>", None, "2"]


def test_a_rerun_really_runs_but_is_not_built(kernel):
    kernel.ok("let mut n = 0;")
    assert kernel.value("n += 1; n") == "1"
    before = kernel.process.cpu_times().children_user
    assert [kernel.value("n += 1; n") for _ in range(3)] == ["2", "3", "4"]
    assert kernel.process.cpu_times().children_user == before


def test_a_moved_variable_is_named(kernel):
    kernel.ok("let v = vec![1]; let other = 2;")
    assert "lost `v`" in kernel.ok("let w = v;").stderr
    assert "`v` was moved in cell" in kernel.fails("v", "CompileError").traceback
    assert kernel.debug("(&w, other)") == "([1], 2)"


def test_a_failed_cell_leaves_earlier_variables_as_they_were(kernel):
    kernel.ok("let v = vec![1]; let x = 1;")
    kernel.fails('let x = "new"; let w = v; let y: i32 = x.parse()?;', "Error")
    assert kernel.debug("(&v, x)") == "([1], 1)"
    assert "because cell" in kernel.fails("w", "CompileError").traceback


def test_redefining_a_function_reaches_its_callers(kernel):
    kernel.ok("fn f(x: f64) -> f64 { x } fn g(x: f64) -> f64 { 2.0 * f(x) }")
    assert kernel.value("fn f(x: f64) -> f64 { x + 1.0 } g(0.25)") == "2.5"
    assert kernel.value("fn f() -> u8 { 3 } f()") == "3"
    assert "cell [" in kernel.fails("g(1.0)", "CompileError").traceback


def test_a_function_or_constant_takes_the_place_of_a_variable(kernel):
    kernel.ok("let f = 1; let N = 1;")
    assert kernel.value("const N: u8 = 2; fn f() -> u8 { 3 } N * f()") == "6"


def test_redefining_a_struct_loses_only_what_holds_it(kernel):
    point = "#[derive(Debug)] struct P { x: f64 } impl P { fn get(&self) -> f64 { self.x } }"
    kernel.ok(f"{point} struct Pair(P, P);")
    kernel.ok("let pair = Pair(P { x: 1.0 }, P { x: 2.0 }); let n = 5;")
    assert kernel.ok(point).stderr == ""
    assert kernel.debug("pair.1.get()") == "2.0"
    notes = kernel.ok("#[derive(Debug)] struct P { y: u8 }").stderr
    assert "lost `pair`" in notes
    assert "lost `impl P`" in notes
    assert kernel.debug("(P { y: 1 }, n)") == "(P { y: 1 }, 5)"


def test_imports_traits_and_macros_persist_and_may_shadow_the_prelude(kernel):
    cell = """
        use std::{f64::consts::*, fmt::Write};
        trait Twice { fn twice(&self) -> f64; }
        impl Twice for f64 { fn twice(&self) -> f64 { double!(*self) } }
        macro_rules! double { ($x:expr) => { 2.0 * $x } }
        fn norm(_: u8) -> u8 { 1 }
        struct Run(u8);
    """
    kernel.ok(cell)
    kernel.ok(cell)
    kernel.ok('let mut s = String::new(); write!(s, "{}", norm(Run(0).0))?;')
    assert kernel.debug("(PI.twice() == TAU, &s)") == '(true, "1")'


def test_a_students_step_rule_works_in_later_cells(kernel):
    kernel.ok("""
        #[derive(Clone)]
        struct Half;
        impl StepRule for Half {
            fn step(&self, _: &mut Ray) -> Option<f64> { Some(0.5) }
        }
    """)
    kernel.ok('let method = Descent::new(Steepest, Half); let f = function("(x - 3)^2")?;')
    assert kernel.debug("method.minimize(&f, [0.0])?.x()[0]") == "3.0"


def test_optimizing_keeps_variables(kernel):
    kernel.ok("struct S(u64); let s = S(3);")
    assert kernel.value("cfg!(debug_assertions)") == "true"
    try:
        kernel.ok(":opt 2\nlet total = vec![(0..1000).sum::<u64>() + s.0];")
        assert kernel.value("cfg!(debug_assertions)") == "false"
    finally:
        kernel.ok(":opt 0")
    assert kernel.value("total[0] - s.0") == "499500"
