"""What must be true of a lesson and its notebook, beyond running. Each function lists faults."""

import json
import re
import tempfile
from pathlib import Path

from nbformat import NotebookNode

from .course import Item
from .model import Lesson

MAX_BYTES = 10**6
# A shorter solution, such as `0.5` or `"cycles"`, turns up in a lesson by chance.
TELLING_LENGTH = 40


def foreign_items(lesson: Lesson, syllabus: list[Item]) -> list[str]:
    own = [item.id for item in syllabus if item.lesson == lesson.id]
    return [
        f"{lesson.source}:{cell.line}: `{item}` is no syllabus item of lesson {lesson.id}, "
        f"which has {', '.join(own) or 'none'}"
        for cell in lesson.code
        for item in cell.items
        if item not in own
    ]


def missing_items(lesson: Lesson, syllabus: list[Item]) -> list[str]:
    tagged = {item for cell in lesson.code for item in cell.items}
    return [item.id for item in syllabus if item.lesson == lesson.id and item.id not in tagged]


def leaks(lesson: Lesson, notebook: NotebookNode) -> list[str]:
    """The solutions and hints that a student could read in the notebook."""
    visible = _squeezed("".join(_readable(cell) for cell in notebook.cells))
    return [
        f"{lesson.source}:{exercise.line}: the notebook spells out {what} of exercise "
        f"{exercise.id}; reword one of the two"
        for exercise in lesson.exercises
        for what, secrets in (
            ("the solution", exercise.solution_bodies),
            ("a hint", exercise.hints),
        )
        for secret in map(_squeezed, secrets)
        if len(secret) >= TELLING_LENGTH and secret in visible
    ]


def machine_paths(lesson: Lesson, notebook: NotebookNode) -> list[str]:
    folders = {Path.home(), Path(tempfile.gettempdir()), lesson.source.resolve().parent}
    names = [*(f"{folder}/" for folder in folders if folder.name), "/home/", "/Users/"]
    pattern = re.compile(rf"(?<![\w.])({'|'.join(map(re.escape, names))})\S*")
    return [
        f"{lesson.source}: the output of cell {number} shows a path of this machine, {found[0]}"
        for number, cell in enumerate(notebook.cells, 1)
        if (found := pattern.search(_readable_outputs(cell)))
    ]


def oversize(lesson: Lesson, notebook: NotebookNode, stored: str) -> list[str]:
    if (size := len(stored.encode())) < MAX_BYTES:
        return []
    weights = [len(json.dumps(cell, separators=(",", ":"))) for cell in notebook.cells]
    cells = zip(weights, (getattr(cell, "line", 0) for cell in lesson.cells), strict=True)
    largest = [f"line {line}: {weight // 1000} kB" for weight, line in sorted(cells)[:-4:-1]]
    return [
        f"{lesson.source}: the notebook would take {size // 1000} kB, and must stay under 1000; "
        f"plot fewer points or frames ({', '.join(largest)})"
    ]


def _readable(cell: NotebookNode) -> str:
    return f"{cell.source}\n{_readable_outputs(cell)}"


def _readable_outputs(cell: NotebookNode) -> str:
    texts = []
    for output in cell.get("outputs", []):
        data = output.get("data", {})
        texts += [
            output.get("text", ""),
            *(data[mime] for mime in data if mime.startswith("text/")),
        ]
    return "\n".join(texts)


def _squeezed(text: str) -> str:
    return "".join(text.split())
