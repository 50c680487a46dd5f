"""`optbook lessons` on a teacher's own source, and the result as a student uses it."""

import re
import shutil

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from optbook_glue import notebooks
from optbook_glue.session import Session


@pytest.fixture(scope="module")
def generated(optbook, checkout, tmp_path_factory):
    folder = tmp_path_factory.mktemp("my course")
    shutil.copy(checkout / "docs/examples/homework.md", folder)
    done = optbook("lessons", "homework.md", "--no-pictures", cwd=folder)
    assert done.returncode == 0, done.stderr
    return folder


@pytest.fixture
def folder(generated, tmp_path):
    return shutil.copytree(generated, tmp_path / "copy")


def edit(path, old, new):
    text = path.read_text("utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), "utf-8")


def test_it_writes_the_notebook_and_sidecar_and_no_progress(generated):
    names = {path.name for path in generated.iterdir()}
    assert names == {"homework.md", "homework.ipynb", "homework.exercises.json"}


@pytest.mark.parametrize("words", ["Throughout", "Where does"], ids=["text", "hint"])
def test_a_change_of_words_is_found_and_taken_over_without_running(optbook, folder, words):
    assert optbook("lessons", "--check", folder).returncode == 0
    edit(folder / "homework.md", words, f"Now: {words}")
    assert optbook("lessons", "--check", folder).returncode == 1
    assert optbook("lessons", "--keep-outputs", folder).returncode == 0
    assert optbook("lessons", "--check", folder).returncode == 0
    assert "not attempted" in (folder / "homework.ipynb").read_text("utf-8")


def test_outputs_of_other_code_are_not_kept(optbook, folder):
    edit(folder / "homework.md", "c.cases(5)", "c.cases(6)")
    done = optbook("lessons", "--keep-outputs", folder)
    assert (done.returncode, "must be run" in done.stderr) == (1, True)


def test_work_in_a_notebook_is_never_overwritten(optbook, folder):
    edit(folder / "homework.ipynb", "todo!() // your answer here", "my_work()")
    done = optbook("lessons", "--no-pictures", folder)
    assert (done.returncode, "--force" in done.stderr) == (2, True)
    assert "my_work()" in (folder / "homework.ipynb").read_text("utf-8")


def test_a_faulty_exercise_is_reported_and_not_written(optbook, folder):
    before = (folder / "homework.ipynb").read_bytes()
    edit(folder / "homework.md", "\nb / a\n", "\n-(b / a)\n")
    edit(folder / "homework.md", "3.0 / a", "1.0 / a")
    edit(folder / "homework.md", "2.0 / a", "2 / a")
    done = optbook("lessons", "--no-pictures", folder)
    assert done.returncode == 1
    assert "homework-a wrong 1: the verdict is solved, and must be wrong" in done.stderr
    assert "homework-b wrong 1: it does not run" in done.stderr
    assert "homework-b solution: the verdict is wrong, and must be solved" in done.stderr
    assert (folder / "homework.ipynb").read_bytes() == before


def test_a_preview_prints_the_outputs_and_draws_the_figures(optbook, chromium, tmp_path):
    code = 'let f = function("x1^2 + 3*x2^2")?;\nprintln!("{}", 6 * 7);\n'
    code += "plot::contours(&f, -1..1, -1..1)"
    (tmp_path / "look.md").write_text(f"# Look\n\n```rust\n{code}\n```\n")
    done = optbook("lessons", "look.md", "--preview", "figures", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert "   42\n" in done.stdout
    assert (tmp_path / "figures/look--sheet-1.png").read_bytes().startswith(b"\x89PNG")
    figure = nbformat.read(tmp_path / "look.ipynb", as_version=4).cells[1].outputs[-1].data
    assert {"image/png", "application/vnd.plotly.v1+json"} <= figure.keys()


def test_the_examples_of_the_manual_work(optbook, checkout, tmp_path):
    manual = (checkout / "docs/writing-lessons.md").read_text("utf-8")
    examples = re.findall(r"^````markdown\n(.*?)^````$", manual, re.DOTALL | re.MULTILINE)
    (tmp_path / "2.3-manual.md").write_text("\n".join(["# Manual", *examples]), "utf-8")
    done = optbook("lessons", tmp_path, "--no-pictures")
    assert done.returncode == 0, done.stderr
    assert "4 exercises" in done.stdout


def test_an_interrupted_check_gives_no_verdict(folder):
    check = nbformat.read(folder / "homework.ipynb", as_version=4).cells[3].source
    answer = """fn minimizer(a: f64, b: f64) -> f64 {
        while std::path::Path::new("wait").exists() { std::thread::yield_now() }
        -b / a
    }"""
    with Session(folder) as session:
        assert session.run(answer, 300).status == "ok"
        assert session.run(check, 300).verdict("homework-a")["verdict"] == "solved"
        (folder / "wait").touch()
        result = session.run(check, 3)
    assert (result.status, result.verdict("homework-a")) == ("timeout", {})


def test_a_student_gets_hints_and_keeps_progress_over_a_restart(folder, monkeypatch):
    def run(*codes):
        notebook = new_notebook(cells=[new_code_cell(code) for code in codes])
        assert notebooks.execute(notebook, folder, timeout=300) == []
        outputs = [output for cell in notebook.cells for output in cell.outputs]
        assert {output.output_type for output in outputs} == {"display_data"}
        return [output.data["text/plain"] for output in outputs]

    monkeypatch.delenv("OPTBOOK_PROGRESS", raising=False)
    check = nbformat.read(folder / "homework.ipynb", as_version=4).cells[3].source
    answer = "fn minimizer(a: f64, b: f64) -> f64 {{ {} }}\n".format
    panic, first, second, solved = run(
        answer("vec![a, b][2]") + check,
        'hint("homework-a")',
        'hint("homework-a")',
        answer("-1.0 / (a / b)") + check,
    )
    assert "not right yet" in panic and "out of bounds" in panic
    assert "Hint 1 of 2" in first and "Hint 2" not in first
    assert "Hint 2 of 2" in second
    assert "homework-a: solved" in solved
    [progress] = run("progress()")
    assert "✓ homework-a  ○ homework-b" in progress
