"""`optbook run`: executes notebooks and reports the first failure of each."""

import os
import sys
import time
from pathlib import Path
from textwrap import indent

from nbformat import NotebookNode

from . import WrongInput, notebooks

SOURCE_LINES_SHOWN = 12


def main(arguments: list[str]) -> int:
    timeout, paths = int(arguments[0]), [Path(name) for name in arguments[1:]]
    for path in paths:
        require_rust(notebooks.read(path), path)
    failed = 0
    for path in paths:
        started = time.monotonic()
        succeeded = run(notebooks.read(path), path, timeout)
        failed += not succeeded
        seconds = time.monotonic() - started
        print(f"{'ok    ' if succeeded else 'FAILED'} {path} ({seconds:.1f} s)", flush=True)
    if len(paths) > 1:
        print(f"{len(paths) - failed} of {len(paths)} notebooks ran without an error")
    return 1 if failed else 0


def require_rust(notebook: NotebookNode, path: Path) -> None:
    language = notebook.metadata.get("kernelspec", {}).get("language", "rust")
    if str(language).lower() != "rust":
        raise WrongInput(f"{path} is a {language} notebook, and optbook runs only Rust")


def run(notebook: NotebookNode, path: Path, timeout: int, *, keep_going: bool = False) -> bool:
    """Executes the notebook read from `path`, and tells stderr of the cells that fail."""
    # Only what students do themselves counts as their progress.
    os.environ["OPTBOOK_PROGRESS"] = "off"
    failures = notebooks.execute(
        notebook, path.absolute().parent, timeout=timeout, keep_going=keep_going
    )
    for failure in failures:
        lines = notebook.cells[failure.index].source.splitlines()
        if len(lines) > SOURCE_LINES_SHOWN:
            lines[SOURCE_LINES_SHOWN:] = ["…"]
        source = indent("\n".join(lines), "  | ", lambda _: True)
        print(f"{path}, cell {failure.index + 1}:\n{source}\n{failure.message}", file=sys.stderr)
    return not failures
