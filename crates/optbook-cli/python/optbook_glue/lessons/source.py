"""Reading a lesson's Markdown source. docs/writing-lessons.md describes the format."""

import codecs
import math
import re
import shlex
import string
import textwrap
from pathlib import Path
from typing import NoReturn

import yaml
from markdown_it import MarkdownIt
from markdown_it.token import Token

from .. import WrongInput
from .course import Course, sources_in
from .model import KINDS, AnswerCell, CheckCell, Code, Exercise, Lesson, Prose, WrongAnswer

MAX_BYTES = 10**6
FRONT_MATTER = re.compile(r"\s*---[ \t]*\n(.*?\n)---[ \t]*\n", re.DOTALL)
STRAY_SETTING = re.compile(r"\W*solutions?\s*[:=]\s*withh?eld\W*", re.IGNORECASE)
OWN_SOURCES = Path(__file__).resolve().parents[5] / "notebooks/sources"
EXERCISE_HEADING = re.compile(r"Exercise\s*\((?P<kind>\w+)\)\s*:\s*(?P<title>.+)", re.IGNORECASE)
NEXT_REGION = re.compile(r"^[ \t]*// *NEXT[ \t]*$", re.MULTILINE)
# The options that each role of a `rust` block takes.
ROLES = {
    "": {"item", "clear"},
    "ignore": set(),
    "answer": set(),
    "check": {"points"},
    "wrong": {"says"},
}


def read(path: Path) -> Lesson:
    """The lesson in the file; else `WrongInput` names the line and the mend."""
    return _Reader(path).lesson


def _text_of(path: Path) -> str:
    if path.suffix.lower() != ".md":
        raise WrongInput(f"{path} is not a lesson's source; name a Markdown file, NAME.md")
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise WrongInput(f"cannot read {path}: {error.strerror}") from None
    if len(data) > MAX_BYTES:
        raise WrongInput(f"{path} is larger than 1 MB; split the lesson")
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = data.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")
    return re.sub(r"\r\n?", "\n", text).rstrip() + "\n"


def _identify(path: Path) -> tuple[str, str]:
    """The lesson's id and the start of its exercises' ids: 2.3 and 2.3, or week-3 and week-3-.

    Only a course keeps its numbers apart, so a number alone names a lesson of one, or its copy.
    """
    number = re.match(r"\d+(\.\d+)*(?=[-_ ]|$)", path.stem, re.ASCII)
    if number and (Course.of(path) or path.name in (own.name for own in sources_in(OWN_SOURCES))):
        return number[0], number[0]
    name = re.sub(r"[^a-z0-9]+", "-", path.stem.lower())[:40].strip("-") or "lesson"
    return name, f"{name}-"


class _Reader:
    def __init__(self, path: Path) -> None:
        lesson_id, self.prefix = _identify(path)
        self.lesson = Lesson(path, lesson_id)
        self.exercise: Exercise | None = None
        self.section = ""
        self.prose: list[str] = []

        text = self.without_front_matter(_text_of(path))
        self.lines = text.split("\n")
        for number, line in enumerate(self.lines, 1):
            if STRAY_SETTING.fullmatch(line):
                self.refuse(number, "this setting belongs at the very top, between two lines `---`")
        tokens = MarkdownIt("commonmark").disable(["inline", "html_block"]).parse(text)
        done = 0
        for token, following in zip(tokens, [*tokens[1:], *tokens[:1]], strict=True):
            is_heading = token.type == "heading_open" and token.markup.startswith("#")
            if not token.map or not (is_heading or token.type == "fence"):
                continue
            start, end = token.map
            if token.level > 0:
                if re.match(r"rust\s+(?!ignore)\w|hint|explanation", token.info.strip()):
                    self.refuse(start + 1, "this block is in a list or quote; do not indent it")
                continue
            self.prose += self.lines[done:start]
            done = end
            if is_heading:
                self.heading(token.markup, following.content, start + 1)
            else:
                self.fence(token, start + 1, end)
        self.prose += self.lines[done:]
        self.end_prose()
        self.end_exercise()
        if not self.lesson.title:
            self.refuse(1, "the lesson has no title; begin it with a line `# Title`")

    def refuse(self, line: int, reason: str) -> NoReturn:
        raise WrongInput(f"{self.lesson.source}:{line}: {reason}")

    def without_front_matter(self, text: str) -> str:
        if not (found := FRONT_MATTER.match(text)):
            return text
        try:
            settings = dict(yaml.safe_load(found[1]) or {})
        except (yaml.YAMLError, TypeError, ValueError):
            self.refuse(1, "the lines between `---` and `---` must read `name: value`")
        settings.pop("jupyter", None)  # jupytext's own header
        if settings not in ({}, {"solutions": "withheld"}):
            self.refuse(1, "the only setting is `solutions: withheld`")
        self.lesson.shows_solutions = not settings
        return "\n" * found[0].count("\n") + text[found.end() :]

    def end_prose(self) -> None:
        if text := "\n".join(self.prose).strip("\n").rstrip():
            self.lesson.cells.append(Prose(text))
        self.prose = []

    def heading(self, hashes: str, title: str, line: int) -> None:
        self.end_prose()
        self.end_exercise()
        if hashes == "#" and not self.lesson.title:
            self.lesson.title = title
        if found := EXERCISE_HEADING.fullmatch(title):
            kind, count = found["kind"].lower(), len(self.lesson.exercises)
            if kind not in KINDS:
                self.refuse(line, f"`{kind}` is no kind of exercise; use {', '.join(KINDS)}")
            if count == len(string.ascii_lowercase):
                self.refuse(line, "a lesson has at most 26 exercises; split it")
            exercise_id = self.prefix + string.ascii_lowercase[count]
            self.exercise = Exercise(exercise_id, kind, found["title"], line)
            self.lesson.exercises.append(self.exercise)
            title = f"Exercise {exercise_id} ({kind}): {found['title']}"
        self.section = title
        self.prose.append(f"{hashes} {title}")

    def fence(self, token: Token, line: int, end: int) -> None:
        self.require_closed(token, line, end)
        text = textwrap.dedent(token.content).strip("\n").rstrip()
        language, *rest = re.split(r"[\s,]+", token.info.strip(), maxsplit=1)
        language = language.lower()
        if language == "hint":
            self.current(line, language).hints.append(text)
        elif language == "explanation":
            exercise = self.current(line, language)
            exercise.explanation = f"{exercise.explanation}\n\n{text}".strip()
        elif language in ("answer", "check", "wrong"):
            self.refuse(line, f"write ```rust {language}")
        elif language in ("hints", "solution", "explain"):
            self.refuse(line, f"`{language}` would show in the notebook; use hint or explanation")
        elif language == "rust":
            self.rust(text, line, *self.options("".join(rest), line))
        else:
            self.prose += self.lines[line - 1 : end]

    def require_closed(self, token: Token, line: int, end: int) -> None:
        closed = end > line and re.fullmatch(rf"\s*{token.markup}+\s*", self.lines[end - 1])
        if not closed or re.search(rf"^{token.markup}\w", token.content, re.MULTILINE):
            self.refuse(
                line,
                f"this block is not closed; end it with {token.markup}, "
                "or fence it with ```` if it holds a block of its own",
            )

    def options(self, info: str, line: int) -> tuple[str, dict[str, str]]:
        words = shlex.shlex(info.replace("“", '"').replace("”", '"'), posix=True)
        words.whitespace_split, words.quotes, words.commenters = True, '"', ""
        try:
            options = {name: value for name, _, value in (word.partition("=") for word in words)}
        except ValueError:
            self.refuse(line, "a quotation mark is not closed")
        role = next((name for name in options if name in ROLES), "")
        for name in options.keys() - ROLES[role] - {role}:
            self.refuse(
                line,
                f'`{name}` does not belong here; after ```rust write item="ID", clear, ignore, '
                'answer, check [points=N] or wrong [says="WORDS"]',
            )
        return role, options

    def rust(self, text: str, line: int, role: str, options: dict[str, str]) -> None:
        if not text:
            self.refuse(line, "this block is empty; fill or remove it")
        if role != "answer" and re.search(r"(BEGIN|END) SOLUTION", text):
            self.refuse(line, "solution markers belong in a ```rust answer block alone")
        if role == "ignore":
            self.prose += ["```rust", text, "```"]
        elif role == "answer":
            self.answer(self.current(line, role), text, line)
        elif role == "check":
            self.check(self.current(line, role), text, line, options.get("points", "1"))
        elif role == "wrong":
            bodies = [textwrap.dedent(body).strip("\n") for body in NEXT_REGION.split(text)]
            wrong = WrongAnswer(tuple(bodies), line, options.get("says", ""))
            self.current(line, role).wrong_answers.append(wrong)
        else:
            items = tuple(re.findall(r"[^\s,]+", options.get("item", "")))
            self.end_prose()
            self.lesson.cells.append(Code(text, line, self.section, items, "clear" not in options))

    def current(self, line: int, role: str) -> Exercise:
        if self.exercise is None:
            self.refuse(
                line,
                f"this `{role}` block is in no exercise; one runs from a heading such as "
                "`### Exercise (compute): Title` to the next heading",
            )
        return self.exercise

    def answer(self, exercise: Exercise, text: str, line: int) -> None:
        if exercise.answer:
            self.refuse(line, "an exercise has one answer block; start another with a heading")
        exercise.answer, exercise.answer_line = text, line
        markers = re.findall(r"(BEGIN|END)\s+SOLUTION", text, re.IGNORECASE)
        if not markers or markers != ["BEGIN", "END"] * len(exercise.solution_bodies):
            self.refuse(
                line, "put the solution between a line `// BEGIN SOLUTION` and `// END SOLUTION`"
            )
        self.end_prose()
        self.lesson.cells.append(AnswerCell(exercise))

    def check(self, exercise: Exercise, text: str, line: int, points: str) -> None:
        if exercise.check_body or not exercise.answer:
            self.refuse(line, "an exercise has one check block, after its answer block")
        try:
            exercise.points = float(points)
        except ValueError:
            exercise.points = math.nan
        if not 0 <= exercise.points <= 1000:
            self.refuse(line, f"points={points} is not a number from 0 to 1000")
        exercise.check_body, exercise.check_line = text, line
        self.end_prose()
        self.lesson.cells.append(CheckCell(exercise))

    def end_exercise(self) -> None:
        exercise, self.exercise = self.exercise, None
        if exercise is None:
            return
        parts = {
            "rust answer": exercise.answer,
            "rust check": exercise.check_body,
            "hint": exercise.hints,
            "rust wrong": exercise.wrong_answers,
        }
        for name in (name for name, part in parts.items() if not part):
            self.refuse(exercise.line, f"exercise {exercise.id} needs a ```{name} block")
        regions = len(exercise.solution_bodies)
        for wrong in exercise.wrong_answers:
            if len(wrong.bodies) != regions:
                self.refuse(
                    wrong.line,
                    f"the answer has {regions} solution region(s); give a body for each, "
                    "with a line `// NEXT` between two",
                )
