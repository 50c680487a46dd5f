"""Tab and Shift-Tab."""

import pytest


@pytest.fixture(scope="module")
def kernel(shared_kernel):
    shared_kernel.ok("""
        let objective = function("x^2")?;
        let λ_max = array![1.0];
        /// A step of my own.
        fn my_step(size: f64) -> f64 { size }
        struct Mine { weight: f64 }
        let mine = Mine { weight: 1.0 };
    """)
    return shared_kernel


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("objec", "objective"),
        ("let fresh = 1; fre", "fresh"),
        ("my_", "my_step"),
        ("probl", "problem"),
        ("Desc", "Descent"),
        ("arr", "array"),
        ("optbook::unc", "unconstrained"),
        ("optbook::run::watch::is_s", "is_solving"),
        ("numerics::nor", "norm"),
        ("Function::tr", "trace"),
        ("Status::Conv", "Converged"),
        ("Armijo::def", "default"),
        ("objective.grad", "gradient"),
        ("λ_max.map", "mapv"),
        ("mine.w", "weight"),
        ("mine.weight.pow", "powi"),
        ("objective.gradient([1.0]).do", "dot"),
        ("Descent::new(Steepest, ExactStep).tolerance(1e-3)\n  .mini", "minimize"),
        (
            "let r = Descent::new(Steepest, ExactStep).minimize(&objective, [1.0; 1])?; r.st",
            "steps",
        ),
        (":va", "vars"),
    ],
)
def test_tab_offers(kernel, code, expected):
    assert expected in kernel.complete(code)["matches"]


def test_tab_offers_only_what_fits(kernel):
    assert kernel.complete("objective.my_")["matches"] == []
    assert kernel.complete("optbook::run::driv")["matches"] == []
    assert "trace" not in kernel.complete("objective.")["matches"]


def test_the_cursor_counts_code_points(kernel):
    before = 'println!("∇🦀"); 1.0 + λ_m'
    reply = kernel.complete(before + " + 2.0", len(before))
    assert reply["matches"] == ["λ_max"]
    assert (reply["cursor_start"], reply["cursor_end"]) == (len(before) - 3, len(before))
    assert kernel.complete("λ_m", 99)["cursor_end"] == 3


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ('/* ∇🦀 */ func|tion("x")', "fn function("),
        ("objective.gradient([1.0, |", "fn gradient(&self"),
        ("objective|", "objective: Function"),
        ("Armijo|::default()", "struct Armijo"),
        ("my_step(|)", "fn my_step(size: f64) -> f64\n\nA step of my own."),
    ],
)
def test_shift_tab_shows_signature_and_docs(kernel, code, expected):
    text = kernel.inspect(code.replace("|", ""), code.index("|"))
    assert text.startswith(expected)
    assert len(text.splitlines()) > 2


def test_every_position_of_unfinished_code_is_answered(kernel):
    code = "let λ = (objective..'🦀')?.::a.b(\"\\\").c( /* :: ]}).) let "
    for cursor in range(len(code) + 1):
        assert kernel.complete(code, cursor)["status"] == "ok"
        assert kernel.answer(kernel.client.inspect(code, cursor)).status == "ok"
    assert kernel.inspect("no_such_name") is None
