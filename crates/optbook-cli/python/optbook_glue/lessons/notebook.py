"""The notebook and the sidecar that a lesson becomes, and how they are stored."""

import copy
import hashlib
import json
import os
import re
import uuid
from collections import Counter
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from .. import KERNEL, WrongInput, notebooks
from .model import AnswerCell, Cell, CheckCell, Code, Exercise, Lesson, Prose

VERSION = 1
PLOTLY = "application/vnd.plotly.v1+json"
SIDECAR_SUFFIX = ".exercises.json"


def build(lesson: Lesson, *, with_solutions: bool = False) -> NotebookNode:
    """The lesson's notebook, without outputs. Its cells are those of `lesson.cells`, in order."""
    return assemble(lesson.name, [_cell(cell, with_solutions) for cell in lesson.cells])


def assemble(name: str, cells: list[NotebookNode]) -> NotebookNode:
    """A notebook whose cell ids do not change when other cells do."""
    seen: Counter[str] = Counter()
    for cell in cells:
        base = cell.metadata.get("nbgrader", {}).get("grade_id") or _digest([cell])[:10]
        seen[base] += 1
        cell.id = base if seen[base] == 1 else f"{base}-{seen[base]}"
    metadata = {
        "kernelspec": {"name": KERNEL, "display_name": "Rust (optbook)", "language": "rust"},
        "language_info": {"name": "rust", "mimetype": "text/rust", "file_extension": ".rs"},
        "optbook": {"version": VERSION, "lesson": name, "digest": _digest(cells)},
    }
    return NotebookNode(new_notebook(cells=cells, metadata=nbformat.from_dict(metadata)))


def _cell(cell: Cell, with_solutions: bool) -> NotebookNode:
    metadata: dict[str, Any]
    match cell:
        case Prose(text):
            return NotebookNode(new_markdown_cell(text))
        case Code(text, items=items):
            metadata = {"tags": [f"item:{item}" for item in items]} if items else {}
        case AnswerCell(exercise):
            text = exercise.answer if with_solutions else exercise.starter
            metadata = {"deletable": False, "nbgrader": _nbgrader(exercise, "answer")}
        case CheckCell(exercise):
            text = exercise.check
            metadata = {
                "deletable": False,
                "editable": False,
                "jupyter": {"source_hidden": True},
                "nbgrader": _nbgrader(exercise, "check") | {"points": exercise.points},
                "optbook": {"exercise": exercise.id},
            }
    return NotebookNode(new_code_cell(text, metadata=nbformat.from_dict(metadata)))


def grade_id(exercise_id: str, role: str) -> str:
    """nbgrader's name of an exercise's `answer` or `check` cell."""
    return f"{exercise_id.replace('.', '_')}-{role}"


def _nbgrader(exercise: Exercise, role: str) -> dict[str, Any]:
    return {
        "schema_version": 3,
        "grade_id": grade_id(exercise.id, role),
        "grade": role == "check",
        "locked": role == "check",
        "solution": role == "answer",
        "task": False,
    }


def _digest(cells: list[NotebookNode]) -> str:
    content = json.dumps([[cell.cell_type, cell.source] for cell in cells])
    return hashlib.sha256(content.encode()).hexdigest()[:32]


def sidecar(lesson: Lesson, depth: int, *, with_solutions: bool) -> dict[str, Any]:
    """What `hint`, `solution` and `progress` read."""

    def entry(exercise: Exercise) -> dict[str, Any]:
        solution = f"{exercise.explanation}\n\n```rust\n{exercise.solution}\n```".strip()
        return {
            "id": exercise.id,
            "kind": exercise.kind,
            "title": exercise.title,
            "hints": exercise.hints,
            "solution": solution if with_solutions else None,
        }

    return {
        "version": VERSION,
        "lesson": lesson.id,
        "title": lesson.title,
        "depth": depth,
        "exercises": [entry(exercise) for exercise in lesson.exercises],
    }


def sidecar_path(notebook: Path) -> Path:
    return notebook.with_suffix(SIDECAR_SUFFIX)


def differences(built: NotebookNode, path: Path) -> list[str]:
    """How the stored notebook departs from the one just built, outputs apart."""
    if not path.exists():
        return [f"{path} is missing"]
    stored = notebooks.read(path)

    def outline(cell: NotebookNode) -> tuple[Any, ...]:
        return cell.get("id"), cell.cell_type, cell.source, cell.metadata

    for number, (ours, theirs) in enumerate(zip(built.cells, stored.cells, strict=False), 1):
        if outline(ours) != outline(theirs):
            return [f"{path} differs from its source, first at cell {number}"]
    if len(built.cells) != len(stored.cells):
        return [f"{path} has {len(stored.cells)} cells, its source {len(built.cells)}"]
    return [] if built.metadata == stored.metadata else [f"{path} has other metadata"]


def refuse_to_overwrite_work(path: Path) -> None:
    """Raises unless `path` is free or holds a generated notebook that nobody has typed in."""
    if not path.exists():
        return
    try:
        stored = notebooks.read(path)
        typed = [cell for cell in stored.cells if cell.source]
        if stored.metadata.get("optbook", {}).get("digest") == _digest(typed):
            return
    except WrongInput:
        pass
    raise WrongInput(
        f"{path} was edited, or not generated from a source; move it away, or add --force"
    )


def serialize(notebook: NotebookNode) -> str:
    """As Jupyter writes it, but with each figure on one line: a number a line triples the size."""
    notebook, figures = copy.deepcopy(notebook), {}
    for data in plotly_outputs(notebook):
        placeholder = f"figure-{uuid.uuid4().hex}"
        figures[placeholder] = json.dumps(data[PLOTLY], ensure_ascii=False, separators=(",", ":"))
        data[PLOTLY] = placeholder
    text = nbformat.writes(notebook) + "\n"
    return re.sub(r'"(figure-[0-9a-f]{32})"', lambda at: figures.get(at[1], at[0]), text)


def plotly_outputs(notebook: NotebookNode) -> list[dict[str, Any]]:
    """The data of each output that is a figure."""
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
    return [output.data for output in outputs if PLOTLY in output.get("data", {})]


def save_json(path: Path, content: dict[str, Any]) -> None:
    save(path, json.dumps(content, ensure_ascii=False, indent=1) + "\n")


def save(path: Path, content: str | bytes) -> None:
    """Writes the whole file or nothing."""
    partial = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        partial.write_bytes(content.encode() if isinstance(content, str) else content)
        partial.replace(path)
    except OSError as error:
        raise WrongInput(f"cannot write {path}: {error.strerror}") from None
