"""A lesson as its source describes it."""

import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

KINDS = ("compute", "implement", "construct", "predict")
STUB = "todo!() // your answer here"
REGION = re.compile(
    r"^(?P<indent>[ \t]*)//[/# ]*BEGIN SOLUTION.*\n"
    r"(?P<body>(?:.*\n)*?)"
    r"[ \t]*//[/# ]*END SOLUTION.*$",
    re.MULTILINE,
)


@dataclass(frozen=True)
class Prose:
    text: str


@dataclass(frozen=True)
class Code:
    """A cell of the lesson proper."""

    text: str
    line: int
    section: str
    items: tuple[str, ...] = ()
    keeps_outputs: bool = True


@dataclass(frozen=True)
class WrongAnswer:
    bodies: tuple[str, ...]
    """What stands in place of each solution region."""
    line: int
    says: str = ""
    """Words that its feedback must contain."""


@dataclass
class Exercise:
    id: str
    kind: str
    title: str
    line: int
    answer: str = ""
    """The answer cell with the solution between its markers."""
    answer_line: int = 0
    check_body: str = ""
    check_line: int = 0
    points: float = 1
    hints: list[str] = field(default_factory=list)
    explanation: str = ""
    wrong_answers: list[WrongAnswer] = field(default_factory=list)

    @property
    def solution_bodies(self) -> list[str]:
        return [textwrap.dedent(region["body"]).rstrip() for region in REGION.finditer(self.answer)]

    @property
    def starter(self) -> str:
        return self.filled([STUB] * len(self.solution_bodies))

    @property
    def solution(self) -> str:
        return self.filled(self.solution_bodies)

    def filled(self, bodies: Sequence[str]) -> str:
        """The answer cell with these bodies in its solution regions."""
        remaining = iter(bodies)
        return REGION.sub(lambda at: textwrap.indent(next(remaining), at["indent"]), self.answer)

    @property
    def check(self) -> str:
        """The check cell. Its own `use` wins over any name that a student has defined."""
        # The body is not indented, which would change a string that spans lines.
        return (
            f"// Run this cell to check exercise {self.id}.\n"
            "{ use ::optbook_notebook::prelude::*; "
            f'check_exercise("{self.id}", |c| {{\n\n{self.check_body}\n\nOk(()) }}); }};'
        )


@dataclass(frozen=True)
class AnswerCell:
    exercise: Exercise


@dataclass(frozen=True)
class CheckCell:
    exercise: Exercise


Cell = Prose | Code | AnswerCell | CheckCell


@dataclass
class Lesson:
    source: Path
    id: str
    title: str = ""
    shows_solutions: bool = True
    cells: list[Cell] = field(default_factory=list)
    exercises: list[Exercise] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.source.stem

    @property
    def code(self) -> list[Code]:
        return [cell for cell in self.cells if isinstance(cell, Code)]
