"""`optbook grade`, on the example homework: exercise a is worth 1 point, and b 2."""

import copy
import csv
import io
import json
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell

from optbook_glue.lessons import notebook, source
from optbook_glue.session import VERDICT

HOMEWORK = Path(__file__).resolve().parents[2] / "docs/examples/homework.md"
ANSWER_A, CHECK_A, ANSWER_B, CHECK_B = 2, 3, 5, 6
FAKE_SUCCESS = f"""
println!("✓ Exercise homework-a: solved");
let verdict = [("exercise", "homework-a"), ("verdict", "solved")];
let fields = verdict.map(|(name, value)| (name.to_owned(), value));
let bundle = optbook_notebook::frontend::Bundle::new("solved").with("{VERDICT}", "");
let mut json = bundle.formats()["{VERDICT}"].clone();
json = fields.into_iter().collect();
show(bundle.with("{VERDICT}", json));
"""


def submission(a="-b / a", b="3.0 / a"):
    lesson = source.read(HOMEWORK)
    built = notebook.build(lesson)
    for index, exercise, body in zip((ANSWER_A, ANSWER_B), lesson.exercises, (a, b), strict=True):
        built.cells[index].source = exercise.filled([body])
    return built


@pytest.fixture
def grade(optbook, tmp_path):
    """Grades one notebook, and returns its points and verdicts."""

    def grade(content, *options):
        nbformat.write(content, path := tmp_path / "student.ipynb")
        before = path.read_bytes()
        done = optbook("grade", path, "--original", HOMEWORK, "--json", *options, cwd=tmp_path)
        assert done.returncode == 0, done.stderr
        assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], before)
        [result] = json.loads(done.stdout)["submissions"]
        assert result["out_of"] == 3
        return result["points"], [mark["verdict"] for mark in result["marks"]]

    return grade


def test_the_solution_earns_everything(grade):
    assert grade(submission()) == (3, ["solved", "solved"])


def test_a_starter_and_a_wrong_answer_earn_nothing(grade):
    assert grade(submission("todo!()", "1.0 / a")) == (0, ["not_attempted", "wrong"])


def test_tampered_checks_are_replaced(grade):
    work = submission(a="b / a")
    work.cells[CHECK_A].source = 'check_exercise("homework-a", |_| Ok(()));'
    work.cells[CHECK_B].source = "this does not compile"
    work.cells[CHECK_B].metadata.nbgrader.points = 100
    assert grade(work) == (2, ["wrong", "solved"])


def test_a_deleted_check_is_restored_and_a_duplicate_counts_once(grade):
    work = submission()
    work.cells.append(copy.deepcopy(work.cells[CHECK_B]))
    work.cells[-1].id = "copy"
    del work.cells[CHECK_A]
    assert grade(work) == (3, ["solved", "solved"])


def test_answers_count_without_any_metadata(grade):
    work = submission()
    work.cells = [new_code_cell(work.cells[index].source) for index in (ANSWER_B, ANSWER_A)]
    work.metadata = {}
    assert grade(work) == (3, ["solved", "solved"])


def test_printed_success_earns_nothing(grade):
    work = submission(a=f"{FAKE_SUCCESS} b / a")
    assert grade(work) == (2, ["wrong", "solved"])


def test_a_students_names_do_not_replace_the_checkers(grade):
    work = submission(a="b / a")
    shadows = """
        fn check_exercise<T>(_: &str, _: T) {}
        mod optbook_notebook { pub mod prelude { pub fn check_exercise<T>(_: &str, _: T) {} } }
    """
    work.cells.insert(0, new_code_cell(shadows))
    assert grade(work) == (2, ["wrong", "solved"])


@pytest.mark.parametrize(
    ("body", "verdict"),
    [("no Rust", "error"), ("std::process::exit(0)", "error")],
    ids=["compile error", "exit"],
)
def test_a_broken_answer_costs_its_own_marks(grade, body, verdict):
    assert grade(submission(a=body)) == (2, [verdict, "solved"])


def test_an_endless_loop_costs_its_own_marks(grade):
    endless = (
        'loop { println!("{a} {b}"); std::thread::sleep(std::time::Duration::from_millis(5)) }'
    )
    assert grade(submission(a=endless), "--timeout", "20") == (2, ["timeout", "solved"])


def test_the_time_limit_ends_a_submission(grade):
    work = submission()
    work.cells.insert(0, new_code_cell("loop { std::thread::park() }"))
    assert grade(work, "--time-limit", "2") == (0, ["not_run", "not_run"])


def test_a_broken_file_costs_its_own_marks_and_names_stay_text(optbook, tmp_path):
    names = ["=1+1.ipynb", "@a,\x1b[2J.ipynb", "good.ipynb"]
    (tmp_path / names[0]).write_text(nbformat.writes(submission())[:-40])
    (tmp_path / names[1]).write_text('{"nbformat": 4, "cells": 7}')
    (tmp_path / names[2]).write_text(nbformat.writes(submission(b="todo!()")), "utf-16")
    done = optbook("grade", *names, "--original", HOMEWORK, "--csv", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert [row[:6] for row in csv.reader(io.StringIO(done.stdout))] == [
        ["submission", "lesson", "points", "out_of", "homework-a", "homework-b"],
        ["'=1+1.ipynb", "homework", "0", "3", "0", "0"],
        ["'@a,?[2J.ipynb", "homework", "0", "3", "0", "0"],
        ["good.ipynb", "homework", "1", "3", "1", "0"],
    ]


def test_a_lesson_of_the_course_needs_no_original(optbook, checkout, tmp_path):
    lesson = source.read(checkout / "notebooks/sources/0-start-here.md")
    work = notebook.build(lesson, with_solutions=True)
    work.cells = [cell for cell in work.cells if "nbgrader" in cell.metadata]
    nbformat.write(work, tmp_path / "renamed.ipynb")
    done = optbook("grade", tmp_path)
    count = len(lesson.exercises)
    assert done.returncode == 0, done.stderr
    assert f"0-start-here  {count}/{count}" in done.stdout
    assert "your rights" in done.stderr


def test_an_unknown_lesson_or_a_missing_file_is_explained(optbook, tmp_path):
    nbformat.write(submission(), tmp_path / "work.ipynb")
    unknown = optbook("grade", tmp_path / "work.ipynb")
    assert (unknown.returncode, "--original" in unknown.stdout) == (1, True)
    missing = optbook("grade", tmp_path / "absent.ipynb")
    assert (missing.returncode, "there is no file" in missing.stderr) == (2, True)


def test_a_folder_loses_no_student_to_a_file_name_or_an_editor(optbook, tmp_path):
    work = json.loads(nbformat.writes(submission()))
    work["nbformat_minor"] = 4
    work["cells"][0] |= {"outputs": [], "execution_count": None}
    work["cells"][ANSWER_A]["outputs"] = [{"output_type": "stream", "text": "it has no name"}]
    for name in ("ann.IPYNB", "bob.html", "cy.ipynb.json"):
        (tmp_path / name).write_text(json.dumps(work))
    done = optbook("grade", tmp_path, "--original", HOMEWORK, "--json")
    assert [one["points"] for one in json.loads(done.stdout)["submissions"]] == [3, 3]
    assert "bob.html is not graded" in done.stderr
