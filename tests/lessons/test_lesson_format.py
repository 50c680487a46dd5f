"""The format of a source, and what is derived from it. No kernel is started."""

import json
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_output

from optbook_glue import WrongInput
from optbook_glue.lessons import audit, contents, notebook, source
from optbook_glue.lessons.course import Course

HOMEWORK = (Path(__file__).resolve().parents[2] / "docs/examples/homework.md").read_text("utf-8")


@pytest.fixture
def read(tmp_path):
    (course := tmp_path / "course/sources").mkdir(parents=True)
    (course / "syllabus.csv").touch()

    def read(text, name="course/sources/2.3-slug.md", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return source.read(tmp_path / name)

    return read


@pytest.mark.parametrize(
    ("name", "ids"),
    [
        ("course/sources/2.3-slug.md", ["2.3a", "2.3b"]),
        ("4-homework.md", ["4-homework-a", "4-homework-b"]),
        ("2026-10.md", ["2026-10-a", "2026-10-b"]),
        ("0-start-here.md", ["0a", "0b"]),
        ('Week "3".md', ["week-3-a", "week-3-b"]),
    ],
)
def test_ids_come_from_the_file_name(read, name, ids):
    assert [exercise.id for exercise in read(HOMEWORK, name).exercises] == ids


def test_students_get_starters_and_nothing_else(read):
    text = notebook.serialize(notebook.build(read(HOMEWORK)))
    assert "Exercise 2.3a (compute): The minimizer" in text
    assert text.count("todo!()") == 2
    for secret in ["b / a", "3.0 / a", "derivative vanish", "critical point", "SOLUTION"]:
        assert secret not in text


@pytest.mark.parametrize("before", ["", "\n \n"])
def test_withheld_solutions_stay_out_of_the_sidecar(read, before):
    lesson = read(before + HOMEWORK)
    sidecar = json.dumps(notebook.sidecar(lesson, 0, with_solutions=lesson.shows_solutions))
    assert "derivative vanish" in sidecar
    assert "-b / a" not in sidecar


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_from_windows_reads_the_same(read, encoding):
    windows = notebook.build(read(HOMEWORK.replace("\n", "\r\n"), encoding=encoding))
    assert windows == notebook.build(read(HOMEWORK))


def test_cell_ids_survive_an_insertion(read):
    before = notebook.build(read(HOMEWORK))
    added = "## More\n\n```rust\n1\n```\n\n```rust\n1\n```\n\n### Exercise"
    after = notebook.build(read(HOMEWORK.replace("### Exercise", added, 1)))
    ids = [cell.id for cell in after.cells]
    assert {cell.id for cell in before.cells} < set(ids)
    assert len(set(ids)) == len(ids)


def test_only_plain_rust_blocks_become_cells(read):
    text = (
        '# T\n\n```text\n# no heading\n```\n\n```rust ignore\na\n```\n\n```rust item="x y"\nb\n```'
    )
    prose, code = notebook.build(read(text)).cells
    assert prose.source == "# T\n\n```text\n# no heading\n```\n\n```rust\na\n```"
    assert (code.source, code.metadata.tags) == ("b", ["item:x", "item:y"])


def test_a_wrong_answer_fills_every_region(read):
    region = "    // BEGIN SOLUTION\n    0.0\n    // END SOLUTION\n"
    text = HOMEWORK.replace("fn minimizer(", f"fn other() -> f64 {{\n{region}}}\nfn minimizer(")
    exercise = read(text.replace("\nb / a\n", "\n1.0\n// NEXT\nb / a\n")).exercises[0]
    assert exercise.filled(exercise.wrong_answers[0].bodies) == (
        "fn other() -> f64 {\n    1.0\n}\nfn minimizer(a: f64, b: f64) -> f64 {\n    b / a\n}"
    )


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("# Homework: parabolas", "Homework", ":1: the lesson has no title"),
        ("withheld", "hidden", ":1: the only setting"),
        ("---", "Notes\n---", ":3: this setting belongs at the very top"),
        ("(compute)", "(guess)", ":9: `guess` is no kind"),
        ("### Exercise (compute):", "### Task:", ":13: this `answer` block is in no exercise"),
        ("    // END SOLUTION\n", "", ":13: put the solution between"),
        ("```rust answer", "```rust", ":13: solution markers belong"),
        ("```rust answer", "```rust anwser", ":13: `anwser` does not belong"),
        ("}\n```\n\n```rust check", "}\n\n```rust check", ":13: this block is not closed"),
        ("```rust check\n", "```check\n", ":21: write ```rust check"),
        ("```explanation", "```solution", ":38: `solution` would show"),
        ('```rust wrong says="sign"\nb / a\n```', "", ":9: exercise 2.3a needs a ```rust wrong"),
        ('says="sign"', 'says="sign', ":42: a quotation mark"),
        ("\nb / a\n", "\nb\n// NEXT\na\n", ":42: the answer has 1 solution region"),
        ("points=2", "points=nan", "is not a number"),
    ],
)
def test_a_slip_is_named_with_its_line(read, old, new, complaint):
    with pytest.raises(WrongInput) as raised:
        read(HOMEWORK.replace(old, new, 1))
    assert complaint in str(raised.value)


def test_a_leak_or_a_machine_path_in_an_output_is_found(read):
    lesson = read(HOMEWORK)
    built = notebook.build(lesson)
    assert audit.leaks(lesson, built) + audit.machine_paths(lesson, built) == []
    text = f"{lesson.exercises[1].hints[0]} in {lesson.source}"
    built.cells[2].outputs = [new_output("stream", text=text)]
    assert "a hint of exercise 2.3b" in audit.leaks(lesson, built)[0]
    assert "a path of this machine" in audit.machine_paths(lesson, built)[0]


def test_a_figure_is_stored_on_one_line_and_unchanged(read):
    built = notebook.build(read(HOMEWORK))
    figure = {"data": [{"x": [0.1] * 1000, "name": 'λ "\\1"'}]}
    built.cells[2].outputs = [new_output("display_data", {notebook.PLOTLY: figure})]
    text = notebook.serialize(built)
    assert text.count("\n") < 500
    assert nbformat.reads(text, as_version=4) == built


def test_the_index_leads_from_a_number_to_its_section_and_functions(tmp_path):
    (sources := tmp_path / "sources").mkdir()
    (sources / "2-methods").mkdir()
    syllabus = 'id,lesson,sources\nzigzag,2.3,"Text: Thm 4.10, 4.9; Other: §3.2"\n'
    (sources / "syllabus.csv").write_text(syllabus, "utf-8")
    code = (
        'let f = function("exp(x)")?;\nfn own() {}\nown();\nshow(plot::paths(Bfgs::default().go()))'
    )
    path = sources / "2-methods/2.3-slug.md"
    path.write_text(f'# 2.3 Title\n\n## The zigzag\n\n```rust item="zigzag"\n{code}\n```\n')
    built = contents.build(Course(sources), [source.read(path)])
    link = "[2.3 The zigzag](2-methods/2.3-slug.ipynb#The-zigzag)"
    assert built[Path("index.ipynb")].cells[-1].source.splitlines()[-2:] == [
        f"| Thm {number} | {link} | `function`, `plot::paths`, `Bfgs` |"
        for number in ("4.9", "4.10")
    ]
    assert "[2.3 Title](2-methods/2.3-slug.ipynb)" in built[Path("contents.ipynb")].cells[0].source
