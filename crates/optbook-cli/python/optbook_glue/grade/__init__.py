"""`optbook grade`: reruns submissions against the original checks."""

import json
import re
import sys
from pathlib import Path

from nbformat import NotebookNode

from .. import WrongInput, notebooks
from ..lessons import notebook, source
from ..lessons.generate import DATA, Target
from . import report
from .marking import Grade, Limits, Original, mark, unmarked

# Browsers and mail programs add the second ending.
NOTEBOOK_NAME = re.compile(r"\.ipynb(\.json|\.txt)?$", re.IGNORECASE)


def main(arguments: list[str]) -> int:
    options = json.loads(arguments[0])
    files = [file for name in options["notebooks"] for file in _submissions(Path(name))]
    original = _original(Path(options["original"])) if options["original"] else None
    limits = Limits(options["timeout"], options["time_limit"])

    print("Running the students' code, with your rights on this machine.", file=sys.stderr)
    grades = []
    for number, file in enumerate(files, 1):
        print(f"submission {number} of {len(files)}", file=sys.stderr)
        try:
            grades.append(_grade(file, original, Path(options["course"]), limits))
        except notebooks.KernelDidNotStart as error:
            print(f"error: {error}", file=sys.stderr)
            grades += [unmarked(rest, original, "not graded") for rest in files[number - 1 :]]
            _print(grades, options)
            return 1
    _print(grades, options)
    return 0 if all(grade.marks for grade in grades) else 1


def _print(grades: list[Grade], options: dict[str, object]) -> None:
    write = report.as_csv if options["csv"] else report.as_table
    sys.stdout.write((report.as_json if options["json"] else write)(grades))


def _submissions(path: Path) -> list[Path]:
    if not path.exists():
        raise WrongInput(f"there is no file {path}")
    if not path.is_dir():
        return [path]
    visible = [
        file
        for file in sorted(path.rglob("*"))
        if file.is_file() and not any(part.startswith(".") for part in file.relative_to(path).parts)
    ]
    files = [file for file in visible if NOTEBOOK_NAME.search(file.name)]
    if not files:
        raise WrongInput(f"{path} holds no .ipynb file")
    for file in sorted(set(visible) - set(files)):
        if not file.name.endswith(".exercises.json") and DATA not in file.relative_to(path).parts:
            print(f"note: {file} is not graded, since it is no .ipynb file", file=sys.stderr)
    return files


def _original(path: Path) -> Original:
    if path.suffix.lower() == ".md":
        return Original.of(Target.of(path).path, notebook.build(source.read(path)))
    return Original.of(path, notebooks.read(path))


def _grade(file: Path, original: Original | None, course: Path, limits: Limits) -> Grade:
    try:
        submission = notebooks.read(file, outputs=False)
    except WrongInput as error:
        original = original or _lesson_named([file.stem], course)
        return unmarked(file, original, str(error).replace(str(file), "it").partition(";")[0])
    original = original or _lesson_named([_lesson_name(submission), file.stem], course)
    if original is None:
        return unmarked(file, None, "it is no lesson of the course; name its --original")
    return mark(file, submission, original, limits)


def _lesson_name(submission: NotebookNode) -> str:
    ours = submission.metadata.get("optbook")
    return str(ours.get("lesson", "")) if isinstance(ours, dict) else ""


def _lesson_named(names: list[str], course: Path) -> Original | None:
    paths = [*course.glob("*.ipynb"), *course.glob("[!.]*/*.ipynb")]
    lessons = {path.stem: path for path in paths if notebook.sidecar_path(path).exists()}
    return next((_original(lessons[name]) for name in names if name in lessons), None)
