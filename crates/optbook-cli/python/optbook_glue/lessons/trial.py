"""Running a lesson: once as a student finds it, then each exercise's wrong answers and solution.

The notebook takes its outputs from the first part alone, when the kernel has seen no solution.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from pathlib import Path

from ..session import Result, Session
from .model import AnswerCell, CheckCell, Code, Exercise, Lesson
from .notebook import PLOTLY

LESSON_CELLS = "cells"
"""In a selection, the cells that belong to no exercise."""


@dataclass(frozen=True)
class Step:
    """One piece of code that was run."""

    name: str
    line: int
    result: Result
    cell: int | None
    """Its position in `lesson.cells`, if a student finds it there."""


@dataclass
class Trial:
    lesson: Lesson
    timeout: float = 120
    only: Collection[str] = ()
    """Exercise ids and `LESSON_CELLS`; empty for everything."""
    watch: Callable[[Step], None] = lambda _: None
    steps: list[Step] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)

    def run(self, folder: Path) -> "Trial":
        with Session(folder) as self._session:
            ready = self._run_untouched()
            for exercise in ready:
                self._run_answers(exercise)
        return self

    def _selected(self, name: str) -> bool:
        return (not self.only or name in self.only) and self._session.usable

    def _run_untouched(self) -> list[Exercise]:
        """Returns the exercises whose starter and check ran."""
        compiled, ready = set(), []
        for index, cell in enumerate(self.lesson.cells):
            match cell:
                case Code() if self._selected(LESSON_CELLS):
                    self._run_lesson_cell(cell, index)
                case AnswerCell(exercise) if self._selected(exercise.id):
                    name = f"{exercise.id} starter"
                    if self._step(name, exercise.answer_line, exercise.starter, index):
                        compiled.add(exercise.id)
                case CheckCell(exercise) if exercise.id in compiled and self._session.usable:
                    name, line = f"{exercise.id} starter's check", exercise.check_line
                    if step := self._step(name, line, exercise.check, index):
                        self._expect(step, exercise, "not_attempted")
                        ready.append(exercise)
        return ready

    def _run_lesson_cell(self, cell: Code, index: int) -> None:
        step = self._step(" ".join(cell.items) or "cell", cell.line, cell.text, index)
        if step is None:
            return
        self._expect_no_stderr(step)
        if ", strides=[" in step.result.text():
            self._complain(step, "it prints an array's debug form; use show(&x), or {} for {:?}")
        draws = any(PLOTLY in output.get("data", {}) for output in step.result.outputs)
        if cell.items and not draws:
            self._complain(step, "the cell of a syllabus item must draw a figure")

    def _run_answers(self, exercise: Exercise) -> None:
        # An answer and its check go as one cell, to be compiled once. The solution comes last, so
        # that later exercises can build on it.
        for number, wrong in enumerate(exercise.wrong_answers, 1):
            code = f"{exercise.filled(wrong.bodies)}\n{exercise.check}"
            if step := self._step(f"{exercise.id} wrong {number}", wrong.line, code):
                self._expect(step, exercise, "wrong", wrong.says)
        code = f"{exercise.solution}\n{exercise.check}"
        if step := self._step(f"{exercise.id} solution", exercise.answer_line, code):
            self._expect(step, exercise, "solved")
            if "The figure cannot be drawn" in (feedback := step.result.text()):
                self._complain(step, feedback)
            self._expect_no_stderr(step)

    def _step(self, name: str, line: int, code: str, cell: int | None = None) -> Step | None:
        """Runs the code. Returns its step if it ran to its end."""
        if not self._session.usable:
            self.problems.append(f"{self.lesson.source}:{line}: {name}: the kernel is gone")
            return None
        step = Step(name, line, self._session.run(code, self.timeout), cell)
        self.steps.append(step)
        self.watch(step)
        if step.result.status == "ok":
            return step
        self._complain(step, f"it does not run\n{step.result.errors()}")
        return None

    def _expect(self, step: Step, exercise: Exercise, wanted: str, words: str = "") -> None:
        verdict, feedback = step.result.verdict(exercise.id).get("verdict"), step.result.text()
        if verdict != wanted:
            self._complain(step, f"the verdict is {verdict}, and must be {wanted}\n{feedback}")
        elif words not in feedback:
            self._complain(step, f'the feedback does not say "{words}"\n{feedback}')

    def _expect_no_stderr(self, step: Step) -> None:
        """A student takes it for a fault, and nbgrader gives no marks for it."""
        for output in step.result.outputs:
            if output.get("name") == "stderr":
                self._complain(step, f"it must not write to stderr\n{output.text.rstrip()}")

    def _complain(self, step: Step, problem: str) -> None:
        self.problems.append(f"{self.lesson.source}:{step.line}: {step.name}: {problem}")
