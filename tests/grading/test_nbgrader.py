"""Real nbgrader on a lesson, with the configuration that `optbook lessons --nbgrader` writes."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
from nbgrader.api import Gradebook

from optbook_glue.lessons import notebook, source

NAME = "0-start-here"


def test_the_solution_earns_full_marks_and_the_starter_none(
    optbook, checkout, tmp_path, monkeypatch
):
    # nbgrader calls `alembic` from the PATH, as in an activated environment.
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)

    def nbgrader(*arguments):
        command = [sys.executable, "-m", "nbgrader", *arguments, NAME]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=1800)
        assert done.returncode == 0, done.stderr

    def answers(content):
        return [cell for cell in content.cells if cell.metadata.get("nbgrader", {}).get("solution")]

    lesson = source.read(checkout / f"notebooks/sources/{NAME}.md")
    assert optbook("lessons", lesson.source, "--nbgrader", tmp_path).returncode == 0
    nbgrader("generate_assignment")

    release = tmp_path / "release" / NAME
    handed_out = nbformat.read(release / f"{NAME}.ipynb", as_version=4)
    starters = [cell.source for cell in answers(notebook.build(lesson))]
    assert [cell.source for cell in answers(handed_out)] == starters
    assert "```rust" not in (release / f"{NAME}.exercises.json").read_text("utf-8")

    shutil.copytree(release, tmp_path / "submitted/starter" / NAME)
    for cell, exercise in zip(answers(handed_out), lesson.exercises, strict=True):
        cell.source = exercise.solution
    solved = shutil.copytree(release, tmp_path / "submitted/solution" / NAME)
    nbformat.write(handed_out, solved / f"{NAME}.ipynb")

    # The first answer is wrong and its check emptied; the last is right and its check deleted.
    handed_out.cells = [cell for cell in handed_out.cells if "nbgrader" in cell.metadata][:-1]
    first = lesson.exercises[0]
    handed_out.cells[0].source = first.filled(first.wrong_answers[0].bodies)
    handed_out.cells[1].source = "// nothing to check"
    tampered = shutil.copytree(release, tmp_path / "submitted/tampered" / NAME)
    nbformat.write(handed_out, tampered / f"{NAME}.ipynb")
    nbgrader("autograde")

    total = sum(exercise.points for exercise in lesson.exercises)
    with Gradebook(f"sqlite:///{tmp_path / 'gradebook.db'}") as book:
        marks = [book.find_submission(NAME, student) for student in ("solution", "starter")]
        assert [(mark.score, mark.max_score) for mark in marks] == [(total, total), (0, total)]
        lost = first.points + lesson.exercises[-1].points
        assert book.find_submission(NAME, "tampered").score == total - lost
    assert not list(tmp_path.rglob(".optbook-progress*"))
