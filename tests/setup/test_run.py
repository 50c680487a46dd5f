"""`optbook run`."""

import json
import signal
import time

import psutil
import pytest
from nbformat.v4 import new_code_cell

from optbook_glue import WrongInput, notebooks


def test_a_notebook_runs_in_its_folder_and_is_not_changed(optbook, write_notebook, tmp_path):
    expected = new_code_cell("assert_eq!(1, 2);", metadata={"tags": ["raises-exception"]})
    path = write_notebook(
        "dössier 1/-a.ipynb", "let x = 6 * 7;", expected, 'std::fs::write("x", x.to_string())?;'
    )
    before = path.read_bytes()
    (tmp_path / "nbformat.py").write_text("raise SystemExit(9)")
    result = optbook("run", path.relative_to(tmp_path), cwd=tmp_path)
    assert result.returncode == 0, result.stderr
    assert (path.parent / "x").read_text() == "42"
    assert path.read_bytes() == before


def test_each_failure_names_its_cell_and_the_other_notebooks_still_run(optbook, write_notebook):
    paths = [
        write_notebook("panics.ipynb", "1", 'panic!("{}", 6 * 7);', 'std::fs::write("x", "")?;'),
        write_notebook("wrong.ipynb", "let x: f64 = nowhere;"),
        write_notebook("fine.ipynb", "1"),
    ]
    result = optbook("run", *paths)
    assert result.returncode == 1
    for text in ["panics.ipynb, cell 2", "42", "wrong.ipynb, cell 1", "cannot find value"]:
        assert text in result.stderr
    assert "1 of 3 notebooks" in result.stdout
    assert not paths[0].with_name("x").exists()


def test_an_endless_cell_is_stopped(optbook, write_notebook):
    path = write_notebook("loop.ipynb", "loop { std::thread::park(); }")
    result = optbook("run", "--timeout=3", path)
    assert result.returncode == 1
    assert "still running after 3 s" in result.stderr


def test_ctrl_c_is_no_success(start, write_notebook):
    code = 'std::fs::write("started", "")?; loop { std::thread::park(); }'
    path = write_notebook("loop.ipynb", code)
    command = start("run", path, path)
    while not path.with_name("started").exists():
        assert command.process.poll() is None, command.output()
        time.sleep(0.05)
    children = psutil.Process(command.process.pid).children(recursive=True)
    command.process.send_signal(signal.SIGINT)
    assert command.process.wait(120) == 130
    assert "Traceback" not in command.output()
    assert psutil.wait_procs(children, timeout=30)[1] == []


PYTHON = {"kernelspec": {"name": "python3", "display_name": "Python", "language": "python"}}
EMPTY = {"nbformat": 4, "nbformat_minor": 5, "metadata": {}, "cells": []}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "there is no file"),
        (json.dumps({**EMPTY, "metadata": PYTHON}), "runs only Rust"),
        ("fn main() {}", "is not a notebook"),
    ],
)
def test_wrong_input_is_refused_before_anything_runs(optbook, write_notebook, content, cause):
    first = write_notebook("first.ipynb", "1")
    wrong = first.with_name("wrong.ipynb")
    if content is not None:
        wrong.write_text(content)
    result = optbook("run", first, wrong)
    assert (result.returncode, result.stdout) == (2, "")
    assert cause in result.stderr


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        ("[1]", "not a notebook"),
        ("[" * 10**5, "not a notebook"),
        ("{\n<<<<<<< HEAD\n", "merge conflict"),
        (json.dumps({**EMPTY, "cells": 3}), "damaged"),
        (json.dumps({**EMPTY, "cells": [{"cell_type": "code"}]}), "damaged"),
        (json.dumps({**EMPTY, "nbformat": 99}), "damaged"),
    ],
    ids=lambda text: text[:20],
)
def test_damage_is_named(tmp_path, content, cause):
    (tmp_path / "a.ipynb").write_text(content)
    with pytest.raises(WrongInput, match=cause):
        notebooks.read(tmp_path / "a.ipynb")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_notebook_reads_however_an_editor_saved_it(write_notebook, encoding):
    path = write_notebook("a.ipynb", "// café × 2")
    path.write_text(path.read_text(encoding="utf-8"), encoding=encoding, newline="\r\n")
    assert notebooks.read(path).cells[0].source == "// café × 2"
