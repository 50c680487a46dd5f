"""Grades as a table, CSV or JSON."""

import csv
import io
import json
from dataclasses import asdict

from .marking import Grade

VERSION = 1
SIGNS = {"solved": "✓", "wrong": "✗", "not_attempted": "○", "error": "!", "timeout": "∞"}
LEGEND = "✓ solved   ✗ wrong   ○ not attempted   ! error   ∞ out of time   - not run"


def as_table(grades: list[Grade]) -> str:
    rows = [["submission", "lesson", "points", "exercises", "note"]]
    for grade in grades:
        marks = " ".join(
            f"{mark.exercise[-1]}{SIGNS.get(mark.verdict, '-')}" for mark in grade.marks
        )
        points = f"{grade.points:g}/{grade.out_of:g}"
        rows.append([*map(_printable, (grade.file, grade.lesson, points, marks, grade.note))])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    return "\n".join([*lines, "", LEGEND, ""])


def as_csv(grades: list[Grade]) -> str:
    exercises = list(dict.fromkeys(mark.exercise for grade in grades for mark in grade.marks))
    rows = [["submission", "lesson", "points", "out_of", *exercises, "note"]]
    for grade in grades:
        earned = {mark.exercise: f"{mark.points:g}" for mark in grade.marks}
        totals = [grade.file, grade.lesson, f"{grade.points:g}", f"{grade.out_of:g}"]
        rows.append([*totals, *(earned.get(exercise, "") for exercise in exercises), grade.note])
    # Quoted throughout, since a spreadsheet may also split at semicolons.
    writer = csv.writer(text := io.StringIO(), lineterminator="\n", quoting=csv.QUOTE_ALL)
    writer.writerows(map(_inert, row) for row in rows)
    return text.getvalue()


def as_json(grades: list[Grade]) -> str:
    submissions = [asdict(one) | {"points": one.points, "out_of": one.out_of} for one in grades]
    return json.dumps({"version": VERSION, "submissions": submissions}, indent=2) + "\n"


def _printable(text: str) -> str:
    """A file's name is the student's text, and must not steer the terminal."""
    return "".join(letter if letter.isprintable() else "?" for letter in text)


def _inert(text: str) -> str:
    """A spreadsheet would run a field that starts like a formula."""
    text = _printable(text)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
