"""A course's two notebooks of links: its contents, and the index of the texts that it follows."""

import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import quote

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from . import notebook
from .course import Course, natural_order
from .model import Code, Lesson

COMMENT_OR_STRING = re.compile(r'//.*|"(?:\\.|[^"\\])*"')
# `plot::paths(`, `Bfgs::default(` and `function(`, but no method and no macro.
CALL = re.compile(r"(?<![\w.:])((?:\w+::)*\w+)\(")
DEFINITION = re.compile(r"\b(?:fn|struct|enum|let|let mut)\s+(\w+)")
NOT_THE_LIBRARY = {
    *("std", "f64", "usize", "i32", "Some", "Ok", "Err", "Vec", "String", "Box", "Default"),
    *("Vector", "Matrix", "ndarray", "plotly", "show", "Fn", "fn", "derive", "drop"),
}


def build(course: Course, lessons: list[Lesson]) -> dict[Path, NotebookNode]:
    """Both notebooks, by their paths below the course's root."""
    return {
        Path("contents.ipynb"): notebook.assemble("contents", _contents(course, lessons)),
        Path("index.ipynb"): notebook.assemble("index", _index(course, lessons)),
    }


def _contents(course: Course, lessons: list[Lesson]) -> list[NotebookNode]:
    lines = [
        "# Contents",
        "",
        "Take the lessons in order, or look up an example, figure, theorem or algorithm of your "
        "own text in the [index](index.ipynb).",
    ]
    chapter = None
    for lesson in lessons:
        folder = course.relative_notebook(lesson.source).parent.name
        if folder != chapter:
            heading = _chapter_title(folder) if folder else "To finish" if chapter else "To begin"
            lines += ["", f"## {heading}", ""]
            chapter = folder
        count = len(lesson.exercises)
        lines.append(f"- {_link(course, lesson, lesson.title)} ({count} exercises)")
    return [
        new_markdown_cell("\n".join(lines)),
        new_markdown_cell("## Your progress\n\nRun the next cell to see what you have solved."),
        new_code_cell("progress();"),
    ]


def _chapter_title(folder: str) -> str:
    number, name = re.findall(r"(\d*)[-_ ]*(.*)", folder)[0]
    name = name.replace("-", " ").capitalize()
    return f"Chapter {number}: {name}" if number else name


def _index(course: Course, lessons: list[Lesson]) -> list[NotebookNode]:
    cells = {item: (one, cell) for one in lessons for cell in one.code for item in cell.items}
    rows = defaultdict(list)
    for item in course.syllabus():
        if item.id not in cells:
            continue
        lesson, cell = cells[item.id]
        label = lesson.title if cell.section == lesson.title else f"{lesson.id} {cell.section}"
        link = _link(course, lesson, label, cell.section)
        functions = ", ".join(f"`{name}`" for name in library_calls(lesson, cell))
        for text, reference in references(item.sources):
            rows[text].append((reference, f"| {reference} | {link} | {functions} |"))

    introduction = (
        "# Index\n\nFrom the numbers in each text to the section that computes them, and to the "
        "library functions that its cell calls. Back to the [contents](contents.ipynb)."
    )
    tables = [introduction]
    for text in sorted(rows):
        ordered = sorted(rows[text], key=lambda row: natural_order(re.sub(r"^\D+", "", row[0])))
        head = f"## {text}\n\n| in the text | in the course | functions |\n| :-- | :-- | :-- |"
        tables.append("\n".join([head, *dict.fromkeys(row for _, row in ordered)]))
    return [new_markdown_cell(table) for table in tables]


def references(sources: str) -> Iterator[tuple[str, str]]:
    """`Haji: Thm 3.2, 3.4` gives (Haji, Thm 3.2) and (Haji, Thm 3.4)."""
    for group in filter(str.strip, sources.split(";")):
        text, _, listed = group.partition(":")
        kind = ""
        for reference in map(str.strip, listed.split(",")):
            if reference[:1].isdigit():
                reference = kind + reference
            kind = re.split(r"\d", reference)[0]
            yield text.strip(), reference


def library_calls(lesson: Lesson, cell: Code) -> list[str]:
    """The functions and types that the cell calls and that neither Rust nor the lesson defines."""
    own = {name for other in lesson.code for name in DEFINITION.findall(other.text)}
    calls = CALL.findall(COMMENT_OR_STRING.sub("", cell.text))
    names = (re.sub(r"::(new|default)$", "", call) for call in calls)
    foreign = own | NOT_THE_LIBRARY
    return list(dict.fromkeys(name for name in names if name.split("::")[0] not in foreign))


def _link(course: Course, lesson: Lesson, label: str, section: str = "") -> str:
    address = quote(course.relative_notebook(lesson.source).as_posix())
    if section and section != lesson.title:
        # JupyterLab names a heading by its text, with hyphens for spaces.
        address += "#" + quote(re.sub(r"[`*]", "", section).replace(" ", "-"), safe="':,")
    label = re.sub(r"([\[\]|<])", r"\\\1", label)
    return f"[{label}]({address})"
