"""The student's copy of the lessons: new versions arrive, and edits are never lost."""

import json

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_output

LESSON = "1 chapître/1.1.ipynb"
HINTS = "1 chapître/1.1.exercises.json"


@pytest.fixture
def work(tmp_path):
    return tmp_path / "my wörk"


@pytest.fixture
def ship(tmp_path, write_notebook):
    def ship(version):
        cell = new_code_cell(f"// version\n{version}", metadata={"points": 1.0})
        write_notebook(f"lessons/{LESSON}", cell)
        (tmp_path / "lessons" / HINTS).write_text(f"hints {version}")

    ship(1)
    return ship


@pytest.fixture
def copy(optbook, tmp_path, work, ship):
    def copy():
        result = optbook("lab", work, "--copy-only", "--from", tmp_path / "lessons")
        assert result.returncode == 0, result.stderr
        return result.stdout

    return copy


def edit(path, change):
    notebook = nbformat.read(path, 4)
    change(notebook)
    nbformat.write(notebook, path)


def source(path):
    return nbformat.read(path, 4).cells[0].source


def test_everything_is_copied_but_the_sources(copy, tmp_path, work):
    for name in ["sources/1.1.md", ".ipynb_checkpoints/a.ipynb", "data/table.csv"]:
        (tmp_path / "lessons" / name).parent.mkdir()
        (tmp_path / "lessons" / name).write_text("text")
    copy()
    files = {path.relative_to(work).as_posix() for path in work.rglob("*") if path.is_file()}
    assert {f for f in files if not f.startswith(".optbook/")} == {LESSON, HINTS, "data/table.csv"}
    assert (work / LESSON).stat().st_mode == (tmp_path / "lessons" / LESSON).stat().st_mode


def merely_run(notebook):
    notebook.metadata.language_info = {"name": "rust"}
    notebook.cells[0].update(execution_count=7, outputs=[new_output("stream", text="1")])
    notebook.cells[0].metadata.update(trusted=True, scrolled=True, points=1)


def test_a_lesson_that_was_only_run_keeps_its_outputs_until_there_is_a_new_one(copy, ship, work):
    copy()
    edit(work / LESSON, merely_run)
    saved = (work / LESSON).read_bytes()
    copy()
    assert (work / LESSON).read_bytes() == saved
    ship(2)
    assert f"Updated {LESSON}" in copy()
    assert source(work / LESSON).endswith("2")
    assert (work / HINTS).read_text() == "hints 2"


EDITS = {
    "source": lambda path: edit(path, lambda n: n.cells[0].update(source="mine")),
    "new cell": lambda path: edit(path, lambda n: n.cells.append(new_code_cell("mine"))),
    "tag": lambda path: edit(path, lambda n: n.cells[0].metadata.update(tags=["mine"])),
    "author": lambda path: edit(path, lambda n: n.metadata.update(authors=[{"name": "me"}])),
    "damage": lambda path: path.write_bytes(path.read_bytes()[:-40]),
}


@pytest.mark.parametrize("change", EDITS)
def test_an_edited_lesson_is_kept_with_its_own_hints(copy, ship, work, change):
    copy()
    EDITS[change](work / LESSON)
    mine = (work / LESSON).read_bytes()
    assert "Kept" not in copy()
    for version in (2, 3):
        ship(version)
        assert f"Kept your {LESSON}" in copy()
        assert (work / LESSON).read_bytes() == mine
        assert (work / HINTS).read_text() == "hints 1"

    (work / LESSON).rename(work / "mine.ipynb")
    copy()
    assert source(work / LESSON).endswith("3")
    assert (work / HINTS).read_text() == "hints 3"
    assert (work / "mine.ipynb").read_bytes() == mine


@pytest.mark.parametrize("record", ["", "{", "[]", '{"version": 1, "files": 3}'])
def test_a_damaged_record_loses_no_edit(copy, ship, work, record):
    copy()
    EDITS["source"](work / LESSON)
    (work / ".optbook/lessons.json").write_text(record)
    ship(2)
    copy()
    assert source(work / LESSON) == "mine"


def test_a_newer_record_is_left_alone(optbook, copy, tmp_path, work):
    copy()
    record = work / ".optbook/lessons.json"
    record.write_text(json.dumps({"version": 2}))
    result = optbook("lab", work, "--copy-only", "--from", tmp_path / "lessons")
    assert "newer optbook" in result.stderr
    assert json.loads(record.read_text()) == {"version": 2}


def test_files_that_were_there_before_and_links_are_the_students(copy, tmp_path, work):
    (work / LESSON).parent.mkdir(parents=True)
    (work / LESSON).write_text("mine")
    (work / HINTS).symlink_to(tmp_path / "nowhere")
    copy()
    assert (work / LESSON).read_text() == "mine"
    assert (work / HINTS).is_symlink()
    assert not (tmp_path / "nowhere").exists()


def test_copies_made_at_once_agree(start, ship, tmp_path, work):
    copies = [start("lab", work, "--copy-only", "--from", tmp_path / "lessons") for _ in range(6)]
    assert [copy.process.wait(60) for copy in copies] == [0] * 6
    assert not any("Kept" in copy.output() for copy in copies)
    assert (work / LESSON).read_bytes() == (tmp_path / "lessons" / LESSON).read_bytes()


@pytest.mark.parametrize(
    ("folder", "cause"),
    [(f"lessons/{LESSON}", "is a file"), ("lessons/copy/deep", "inside the original")],
)
def test_a_wrong_folder_is_refused(optbook, ship, tmp_path, folder, cause):
    result = optbook("lab", tmp_path / folder, "--copy-only", "--from", tmp_path / "lessons")
    assert (result.returncode, cause in result.stderr) == (2, True)
    assert not (tmp_path / "lessons/copy").exists()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_source_beside_its_notebook_is_not_handed_out(copy, tmp_path, work, encoding):
    (tmp_path / "lessons/homework.md").write_text("// BEGIN SOLUTION", encoding)
    (tmp_path / "lessons/README.md").write_text("Welcome", encoding)
    copy()
    assert [path.name for path in work.glob("*.md")] == ["README.md"]


def test_a_folder_without_notebooks_is_refused(optbook, tmp_path, work):
    (tmp_path / "empty").mkdir()
    result = optbook("lab", work, "--copy-only", "--from", tmp_path / "empty")
    assert result.returncode == 2
    assert "holds no notebook" in result.stderr
