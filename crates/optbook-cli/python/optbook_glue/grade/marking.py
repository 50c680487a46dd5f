"""Rerunning one submission against the original checks."""

import shutil
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path

from nbformat import NotebookNode

from .. import WrongInput
from ..lessons.generate import DATA
from ..lessons.notebook import grade_id
from ..session import Result, Session


@dataclass(frozen=True)
class Check:
    exercise: str
    points: float
    code: str


@dataclass(frozen=True)
class Original:
    """The notebook that was handed out."""

    name: str
    checks: list[Check]
    data: Path

    @classmethod
    def of(cls, path: Path, notebook: NotebookNode) -> "Original":
        try:
            checks = [
                Check(exercise, float(cell.metadata.nbgrader.points), cell.source)
                for cell in notebook.cells
                if (exercise := cell.metadata.get("optbook", {}).get("exercise"))
            ]
        except (AttributeError, TypeError, ValueError):
            checks = []
        if not checks:
            raise WrongInput(f"{path} has no exercises; name a notebook from `optbook lessons`")
        return cls(path.stem, checks, path.with_name(DATA))


@dataclass(frozen=True)
class Mark:
    exercise: str
    verdict: str
    """solved, wrong, not_attempted, error, timeout or not_run."""
    points: float
    out_of: float
    reason: str = ""


@dataclass
class Grade:
    file: str
    lesson: str = ""
    marks: list[Mark] = field(default_factory=list)
    note: str = ""

    @property
    def points(self) -> float:
        return sum(mark.points for mark in self.marks)

    @property
    def out_of(self) -> float:
        return sum(mark.out_of for mark in self.marks)


@dataclass(frozen=True)
class Limits:
    cell: float
    submission: float


def unmarked(file: Path, original: Original | None, note: str) -> Grade:
    """The grade of a submission that cannot be run."""
    if original is None:
        return Grade(str(file), note=note)
    marks = [Mark(check.exercise, "not_run", 0, check.points) for check in original.checks]
    return Grade(str(file), original.name, marks, note)


def arrange(submission: NotebookNode, checks: list[Check]) -> list[str | Check]:
    """The student's code in order, with the original checks in place of the student's copies.

    A check follows the last copy of itself or of its answer cell, or else comes at the end.
    """
    ids = [_grade_id(cell) for cell in submission.cells]
    check_ids = {grade_id(check.exercise, "check") for check in checks}

    def place(check: Check) -> int:
        own = {grade_id(check.exercise, role) for role in ("answer", "check")}
        return max((index for index, name in enumerate(ids) if name in own), default=len(ids))

    plan: list[tuple[int, str | Check]] = [
        (index, cell.source)
        for index, cell in enumerate(submission.cells)
        if cell.cell_type == "code" and cell.source.strip() and ids[index] not in check_ids
    ]
    plan += [(place(check), check) for check in checks]
    return [step for _, step in sorted(plan, key=lambda placed: placed[0])]


def _grade_id(cell: NotebookNode) -> str:
    nbgrader = cell.metadata.get("nbgrader")
    return str(nbgrader.get("grade_id", "")) if isinstance(nbgrader, dict) else ""


def mark(file: Path, submission: NotebookNode, original: Original, limits: Limits) -> Grade:
    """Runs the submission in a fresh kernel and an empty folder."""
    grade = unmarked(file, original, "")
    marks = {mark.exercise: mark for mark in grade.marks}
    with tempfile.TemporaryDirectory(prefix="optbook-grade-", ignore_cleanup_errors=True) as folder:
        if original.data.is_dir():
            shutil.copytree(original.data, Path(folder, DATA))
        with Session(Path(folder), grading=True) as session:
            runner = _Runner(session, limits)
            for step in arrange(submission, original.checks):
                if runner.remaining() <= 0:
                    grade.note = f"stopped at the time limit of {limits.submission:g} s"
                    break
                if isinstance(step, Check):
                    marks[step.exercise] = _mark(step, runner.run(step.code))
                else:
                    runner.define(step)
    grade.marks = list(marks.values())
    if not grade.note and runner.failed:
        grade.note = f"{runner.failed} cell(s) did not run"
    return grade


class _Runner:
    """Runs cells within the limits, and replaces a kernel that one of them has killed."""

    def __init__(self, session: Session, limits: Limits) -> None:
        self.session, self.limits = session, limits
        self.deadline = time.monotonic() + limits.submission
        self.succeeded: list[str] = []
        self.failed = 0

    def remaining(self) -> float:
        return self.deadline - time.monotonic()

    def define(self, code: str) -> None:
        if self.run(code).status == "ok":
            self.succeeded.append(code)
        else:
            self.failed += 1

    def run(self, code: str) -> Result:
        if not self.session.usable:
            self.session.restart()
            for earlier in self.succeeded:
                if self.session.usable and self.remaining() > 0:
                    self._run(earlier)
        return self._run(code)

    def _run(self, code: str) -> Result:
        return self.session.run(code, min(self.limits.cell, self.remaining()))


def _mark(check: Check, result: Result) -> Mark:
    shown = result.verdict(check.exercise)
    verdict, reason = shown.get("verdict"), str(shown.get("reason") or "")
    # In grading mode a check that is not passed ends in an error, whatever was printed before.
    if verdict == "solved" and result.status == "ok":
        return Mark(check.exercise, "solved", check.points, check.points)
    if result.status == "timeout":
        verdict, reason = "timeout", result.errors()
    elif verdict not in ("wrong", "not_attempted"):
        verdict, reason = "error", result.errors().strip().partition("\n")[0]
    return Mark(check.exercise, str(verdict), 0, check.points, reason[:500])
