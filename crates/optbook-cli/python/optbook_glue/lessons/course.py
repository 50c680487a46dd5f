"""A course: a folder `sources` that holds `syllabus.csv`, whose notebooks go beside that folder."""

import csv
import re
from dataclasses import dataclass
from pathlib import Path

from .. import WrongInput

SYLLABUS = "syllabus.csv"


@dataclass(frozen=True)
class Item:
    """Something that a lesson must compute and draw, in a cell tagged `item:ID`."""

    id: str
    lesson: str
    sources: str
    """Such as `Lecture notes: Ex 8.8b, Fig 8.2; MATH378: §3.3.2`."""


@dataclass(frozen=True)
class Course:
    sources: Path

    @classmethod
    def of(cls, source: Path) -> "Course | None":
        for folder in source.resolve().parents[:2]:
            if folder.name == "sources" and (folder / SYLLABUS).is_file():
                return cls(folder)
        return None

    @property
    def root(self) -> Path:
        return self.sources.parent

    def relative_notebook(self, source: Path) -> Path:
        return source.resolve().relative_to(self.sources).with_suffix(".ipynb")

    def syllabus(self) -> list[Item]:
        path = self.sources / SYLLABUS
        try:
            with path.open(encoding="utf-8-sig", newline="") as file:
                rows = csv.DictReader(file, restval="")
                return [Item(row["id"], row["lesson"], row["sources"]) for row in rows]
        except (KeyError, UnicodeDecodeError):
            raise WrongInput(f"{path} must be UTF-8 with the columns id,lesson,sources") from None


def sources_in(folder: Path) -> list[Path]:
    """The lessons' sources in a folder and one below, in the order of their numbers."""
    found = [*folder.glob("*.md"), *folder.glob("[!.]*/*.md")]
    wanted = [path for path in found if path.stem.upper() != "README" and path.name[0] != "."]
    return sorted(wanted, key=lambda path: natural_order(path.stem))


def natural_order(text: str) -> list[tuple[int, str]]:
    """A key under which 2.9 comes before 2.10."""
    parts = re.findall(r"(\d*)(\D*)", text, re.ASCII)
    return [(int(digits or -1), rest) for digits, rest in parts]
