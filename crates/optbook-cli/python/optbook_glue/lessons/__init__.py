"""`optbook lessons`: from Markdown sources to notebooks."""

import sys
from pathlib import Path

from .. import WrongInput
from ..notebooks import KernelDidNotStart
from . import contents, generate, notebook, source
from .course import SYLLABUS, Course, sources_in
from .generate import Target
from .options import Options


def main(arguments: list[str]) -> int:
    options = Options.parse(arguments[0])
    named = options.sources or [source.OWN_SOURCES]
    courses = [Course(path.resolve()) for path in named if (path / SYLLABUS).is_file()]
    if options.contents and not courses:
        raise WrongInput(f"--contents needs a course's folder of sources, which holds {SYLLABUS}")

    # Every source is read first, so that a slip in the last is not found an hour later.
    paths = [] if options.contents else [path for name in named for path in _sources(name)]
    lessons = [source.read(path) for path in paths]
    problems = []
    for lesson in lessons:
        target = Target.of(lesson.source, options.out)
        if options.check:
            found = generate.check(lesson, target)
        elif options.nbgrader:
            found = generate.for_nbgrader(lesson, options.nbgrader, force=options.force)
        else:
            try:
                found = generate.generate(lesson, target, options)
            except KernelDidNotStart as error:
                return _report([str(error)])
        _report(found)
        problems += found
    if not options.nbgrader and not options.only:
        for course in courses:
            found = _contents(course, options)
            _report(found)
            problems += found

    if problems:
        ending = "" if options.check else "; a lesson with a problem is not written"
        print(f"{len(problems)} problem(s){ending}", file=sys.stderr)
    elif options.check:
        print("the notebooks agree with their sources")
    elif options.only:
        print("no problems; with --only, nothing is written")
    return 1 if problems else 0


def _sources(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    if found := sources_in(path):
        return found
    raise WrongInput(f"{path} holds no lesson's source; name a Markdown file")


def _contents(course: Course, options: Options) -> list[str]:
    lessons = [source.read(path) for path in sources_in(course.sources)]
    problems = []
    for relative, built in contents.build(course, lessons).items():
        path = (options.out or course.root) / relative
        if options.check:
            mend = "run `optbook lessons --contents`"
            problems += [f"{problem}; {mend}" for problem in notebook.differences(built, path)]
            continue
        if not options.force:
            notebook.refuse_to_overwrite_work(path)
        notebook.save(path, notebook.serialize(built))
        print(f"wrote {path}")
    return problems


def _report(problems: list[str]) -> int:
    sys.stdout.flush()
    for problem in problems:
        print(f"error: {problem}", file=sys.stderr)
    return 1 if problems else 0
