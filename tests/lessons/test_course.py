"""Every lesson of the course: its stored notebook, and its exercises through the real kernel."""

from pathlib import Path

import nbformat
import pytest
from nbgrader.nbgraderformat import MetadataValidator

from optbook_glue.lessons import audit, contents, generate, notebook, source
from optbook_glue.lessons.course import Course, sources_in
from optbook_glue.lessons.generate import Target
from optbook_glue.lessons.trial import Trial

COURSE = Course(Path(__file__).resolve().parents[2] / "notebooks/sources")
SOURCES = sources_in(COURSE.sources)
SYLLABUS = COURSE.syllabus()


@pytest.fixture(params=SOURCES, ids=lambda path: path.stem)
def lesson(request):
    return source.read(request.param)


@pytest.fixture
def path(lesson):
    return Target.of(lesson.source).path


@pytest.fixture
def stored(path):
    return nbformat.read(path, as_version=nbformat.NO_CONVERT)


def test_notebook_agrees_with_its_source(lesson):
    assert generate.check(lesson, Target.of(lesson.source)) == []


def test_notebook_is_valid_and_small(path, stored):
    nbformat.validate(stored)
    MetadataValidator().validate_nb(stored)
    assert stored.metadata.kernelspec.name == "optbook"
    assert path.stat().st_size < 1_000_000


def test_every_figure_has_its_picture(stored):
    assert all(data["image/png"].startswith("iVBOR") for data in notebook.plotly_outputs(stored))


def test_nothing_leaks(lesson, path, stored):
    assert audit.leaks(lesson, stored) + audit.machine_paths(lesson, stored) == []
    assert "BEGIN SOLUTION" not in path.read_text(encoding="utf-8")


def test_there_are_four_exercises_and_none_is_attempted(lesson, stored):
    def cells(role):
        return [cell for cell in stored.cells if cell.metadata.get("nbgrader", {}).get(role)]

    answers, checks = cells("solution"), cells("grade")
    assert len(answers) == len(checks) == len(lesson.exercises) >= 4
    assert all("todo!()" in cell.source and not cell.outputs for cell in answers)
    for cell in checks:
        [feedback] = cell.outputs
        assert feedback.output_type == "display_data"
        assert "not attempted" in feedback.data["text/plain"]


def test_lesson_runs_and_only_its_solutions_pass(lesson, path):
    trial = Trial(lesson, timeout=300).run(path.parent)
    assert not trial.problems, "\n".join(trial.problems)
    for exercise in lesson.exercises:
        verdicts = [step.result.verdict(exercise.id).get("verdict") for step in trial.steps]
        wrong = ["wrong"] * len(exercise.wrong_answers)
        assert list(filter(None, verdicts)) == ["not_attempted", *wrong, "solved"]


def test_syllabus_is_whole():
    assert len({item.id for item in SYLLABUS}) == len(SYLLABUS) == 108


@pytest.mark.parametrize("number", dict.fromkeys(item.lesson for item in SYLLABUS))
def test_every_syllabus_item_has_its_cell_and_figure(number):
    drawn = {
        tag
        for path in COURSE.root.glob(f"*/{number}-*.ipynb")
        for cell in nbformat.read(path, as_version=4).cells
        if any(notebook.PLOTLY in output.get("data", {}) for output in cell.get("outputs", []))
        for tag in cell.metadata.get("tags", [])
    }
    assert drawn >= {f"item:{item.id}" for item in SYLLABUS if item.lesson == number}


def test_contents_and_index_are_current():
    for relative, built in contents.build(COURSE, list(map(source.read, SOURCES))).items():
        differences = notebook.differences(built, COURSE.root / relative)
        assert differences == [], "run `optbook lessons --contents`"


def test_every_notebook_has_a_source_and_every_exercise_its_own_name():
    expected = {COURSE.relative_notebook(path) for path in SOURCES}
    expected |= {Path("contents.ipynb"), Path("index.ipynb")}
    found = [*COURSE.root.glob("*.ipynb"), *COURSE.root.glob("[!.]*/*.ipynb")]
    assert {path.relative_to(COURSE.root) for path in found} <= expected
    ids = [exercise.id for path in SOURCES for exercise in source.read(path).exercises]
    assert len(set(ids)) == len(ids)
