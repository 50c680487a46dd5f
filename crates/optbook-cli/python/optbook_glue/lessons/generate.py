"""From a lesson's source to the files that students get. Each function lists what went wrong."""

import base64
import json
import re
import shutil
import textwrap
from dataclasses import dataclass
from pathlib import Path

from nbformat import NotebookNode

from .. import WrongInput, notebooks
from . import audit, notebook
from .course import Course
from .model import Code, Lesson
from .notebook import PLOTLY
from .options import Options
from .trial import LESSON_CELLS, Step, Trial

DATA = "data"
"""The folder beside a notebook for the files that its cells read."""


@dataclass(frozen=True)
class Target:
    """Where a lesson's notebook goes."""

    path: Path
    depth: int
    course: Course | None

    @classmethod
    def of(cls, source: Path, out: Path | None = None) -> "Target":
        course = Course.of(source)
        if course is None:
            return cls((out or source.parent) / source.with_suffix(".ipynb").name, 0, None)
        relative = course.relative_notebook(source)
        return cls((out or course.root) / relative, len(relative.parts) - 1, course)


def check(lesson: Lesson, target: Target) -> list[str]:
    """Compares the stored notebook and sidecar with the source, running nothing."""
    problems = notebook.differences(notebook.build(lesson), target.path)
    path = notebook.sidecar_path(target.path)
    try:
        stored = json.loads(path.read_bytes())
    except (OSError, ValueError):
        stored = None
    if stored != notebook.sidecar(lesson, target.depth, with_solutions=lesson.shows_solutions):
        problems.append(f"{path} is missing or differs from its source")
    return [f"{problem}; run `optbook lessons {lesson.source}`" for problem in problems]


def generate(lesson: Lesson, target: Target, options: Options) -> list[str]:
    """Runs the lesson and its exercises, and writes its files if nothing is wrong."""
    built = notebook.build(lesson)
    problems = audit.leaks(lesson, built)
    if target.course:
        syllabus = target.course.syllabus()
        problems += audit.foreign_items(lesson, syllabus)
        if missing := audit.missing_items(lesson, syllabus):
            print(f"note: lesson {lesson.id} has no cell yet for {', '.join(missing)}")
    if problems:
        return problems
    if not options.force and not options.only:
        notebook.refuse_to_overwrite_work(target.path)

    if options.keep_outputs:
        problems = _reuse_outputs(built, target.path)
    else:
        problems = _run(lesson, built, target, options)
    if problems or options.only:
        return problems

    text = notebook.serialize(built)
    problems = audit.leaks(lesson, built) + audit.machine_paths(lesson, built)
    if problems := problems + audit.oversize(lesson, built, text):
        return problems
    notebook.save(target.path, text)
    sidecar = notebook.sidecar(lesson, target.depth, with_solutions=lesson.shows_solutions)
    notebook.save_json(notebook.sidecar_path(target.path), sidecar)
    size, count = len(text.encode()) // 1000, len(lesson.exercises)
    solutions = "included" if lesson.shows_solutions else "withheld"
    print(f"wrote {target.path} ({size} kB, {count} exercises, solutions {solutions})")
    return []


def for_nbgrader(lesson: Lesson, course_folder: Path, *, force: bool) -> list[str]:
    """Writes the lesson, solutions included, as an assignment of an nbgrader course."""
    path = course_folder / "source" / lesson.name / f"{lesson.name}.ipynb"
    if not force:
        notebook.refuse_to_overwrite_work(path)
    notebook.save(path, notebook.serialize(notebook.build(lesson, with_solutions=True)))
    # nbgrader hands every file of this folder to the students.
    hints = notebook.sidecar(lesson, 0, with_solutions=False)
    notebook.save_json(notebook.sidecar_path(path), hints)
    if (data := Target.of(lesson.source).path.with_name(DATA)).is_dir():
        shutil.copytree(data, path.with_name(DATA), dirs_exist_ok=True)
    print(f"wrote {path}")

    ours, theirs = Path(__file__).with_name("nbgrader_config.py"), course_folder
    theirs /= ours.name
    if not theirs.exists():
        notebook.save(theirs, ours.read_bytes())
        print(f"wrote {theirs}")
    elif b"todo!()" not in theirs.read_bytes():
        print(f"note: {theirs} is left as it is; add to it the settings of {ours}")
    return []


def _run(lesson: Lesson, built: NotebookNode, target: Target, options: Options) -> list[str]:
    trial = Trial(lesson, options.timeout, _selection(lesson, options.only))
    if options.preview:
        trial.watch = _print_step
    # Cells find their data beside the notebook's usual place, wherever this copy goes.
    folder = Target.of(lesson.source).path.parent
    trial.run(folder if folder.is_dir() else lesson.source.parent)

    kept = []
    for count, step in enumerate((step for step in trial.steps if step.cell is not None), 1):
        assert step.cell is not None
        cell, described = built.cells[step.cell], lesson.cells[step.cell]
        if isinstance(described, Code) and not described.keeps_outputs:
            continue
        cell.outputs, cell.execution_count = step.result.outputs, count
        for output in cell.outputs:
            if "execution_count" in output:
                output.execution_count = count
        kept.append(step)
    if not options.no_pictures and (options.preview or not trial.problems):
        return trial.problems + _draw(lesson, trial.steps if options.preview else kept, options)
    return trial.problems


def _selection(lesson: Lesson, only: list[str]) -> set[str]:
    names = {LESSON_CELLS: LESSON_CELLS}
    for exercise in lesson.exercises:
        names[exercise.id] = names[exercise.id[-1]] = exercise.id
    for name in (name for name in only if name not in names):
        known = ", ".join(dict.fromkeys(names.values()))
        raise WrongInput(f"--only {name}: {lesson.source} has {known}")
    return {names[name] for name in only}


def _print_step(step: Step) -> None:
    result = step.result
    mark = "" if result.status == "ok" else f", {result.status.upper()}"
    print(f"── line {step.line}: {step.name} ({result.seconds:.1f} s{mark})")
    if text := result.text():
        print(textwrap.indent(text, "   "), flush=True)


def _draw(lesson: Lesson, steps: list[Step], options: Options) -> list[str]:
    """Puts a PNG beside each figure of the steps, and saves the previews."""
    from . import pictures  # needs the authors' packages

    figures = {}
    for step in steps:
        shown = [one.data for one in step.result.outputs if PLOTLY in one.get("data", {})]
        for number, data in enumerate(shown, 1):
            name = re.sub(r"[^\w.]+", "-", f"line {step.line:03} {step.name}")
            figures[f"{name}-{number}" if len(shown) > 1 else name] = data
    try:
        drawn = pictures.draw([data[PLOTLY] for data in figures.values()], options.cache)
    except pictures.CannotDraw as error:
        return [f"{lesson.source}: {error}"]
    for data, png in zip(figures.values(), drawn, strict=True):
        data["image/png"] = base64.b64encode(png).decode()
    if options.preview:
        named = dict(zip(figures, drawn, strict=True))
        for sheet in pictures.save_previews(options.preview, lesson.id, named):
            print(f"figures: {sheet}")
    return []


def _reuse_outputs(built: NotebookNode, path: Path) -> list[str]:
    def code(content: NotebookNode) -> list[NotebookNode]:
        return [cell for cell in content.cells if cell.cell_type == "code"]

    stored = code(notebooks.read(path)) if path.exists() else []
    if [cell.source for cell in stored] != [cell.source for cell in code(built)]:
        return [f"the code is not that of {path}, so it must be run; drop --keep-outputs"]
    for new, old in zip(code(built), stored, strict=True):
        new.outputs, new.execution_count = old.outputs, old.execution_count
    return []
