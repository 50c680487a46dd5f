"""`optbook export`: a notebook as one HTML file that needs no network."""

import argparse
import os
import sys
from pathlib import Path

from .. import WrongInput, notebooks, run
from .page import identity, page

CELL_TIMEOUT = 600


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser()
    parser.add_argument("notebook", type=Path)
    parser.add_argument("output", type=Path)
    parser.add_argument("--run", action="store_true")
    parser.add_argument("--force", action="store_true")
    options = parser.parse_args(arguments)
    source, output = options.notebook, options.output

    notebook = notebooks.read(source)
    succeeded = True
    try:
        check_destination(output, source, options.force)
        if options.run:
            run.require_rust(notebook, source)
            succeeded = run.run(notebook, source, CELL_TIMEOUT, keep_going=True)
        write_whole(output, page(notebook, source, warn))
    except OSError as error:
        raise WrongInput(
            f"cannot write {output} ({error.strerror}); name another file with --output"
        ) from None

    code = [cell for cell in notebook.cells if cell.cell_type == "code" and cell.source.strip()]
    not_run = sum(cell.execution_count is None and not cell.outputs for cell in code)
    if not_run and not options.run:
        warn(f"{not_run} of {len(code)} code cells were saved without being run; --run runs them")
    print(f"Wrote {output}")
    return 0 if succeeded else 1


def warn(message: str) -> None:
    print(f"note: {message}", file=sys.stderr)


def check_destination(output: Path, source: Path, force: bool) -> None:
    if not output.parent.is_dir():
        raise WrongInput(f"there is no folder {output.parent}; make it, or change --output")
    if output.suffix.lower() == ".ipynb" or (output.exists() and output.samefile(source)):
        raise WrongInput(f"{output} is a notebook's name; name an .html file with --output")
    if output.suffix.lower() == ".pdf":
        raise WrongInput("export writes HTML; name an .html file, and print that from a browser")
    if not output.exists():
        return
    if not output.is_file():
        raise WrongInput(f"{output} is no ordinary file; name an .html file with --output")
    with output.open(encoding="utf-8", errors="replace") as file:
        if not force and identity(source) not in file.read(4096):
            raise WrongInput(
                f"{output} exists and is no earlier export of {source.name}; name another file "
                "with --output, or replace it with --force"
            )


def write_whole(output: Path, text: str) -> None:
    """An interruption or a full disk leaves the earlier export as it was."""
    staged = output.with_name(f".optbook-export-{os.getpid()}")
    try:
        staged.write_text(text, encoding="utf-8", errors="replace", newline="\n")
        staged.replace(output)
    finally:
        staged.unlink(missing_ok=True)
