"""Reading and executing notebooks."""

import json
import logging
import re
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode

from . import KERNEL, KernelDidNotStart, WrongInput

MAX_MEGABYTES = 200
ANSI_STYLE = re.compile(r"\x1b\[[0-9;]*m")


@dataclass(frozen=True)
class Failure:
    """A cell that did not run to its end."""

    index: int
    """Its position in `notebook.cells`."""
    kind: Literal["error", "timeout", "died"]
    message: str


def read(path: Path, *, outputs: bool = True) -> NotebookNode:
    """The valid version 4 notebook at `path`; else `WrongInput` says what is wrong with it.

    Without `outputs` they are dropped, and damage to them does not matter.
    """
    content = _read_json(path)
    if not isinstance(content, dict) or "nbformat" not in content:
        raise WrongInput(f"{path} is JSON, but not a notebook; name an .ipynb file")
    try:
        with warnings.catch_warnings():
            # Missing and repeated cell ids are mended, with a warning that helps no student.
            warnings.simplefilter("ignore")
            converted = nbformat.convert(nbformat.reader.reads(json.dumps(content)), 4)
            _forgive(converted, outputs)
            notebook: NotebookNode = nbformat.validator.normalize(converted)[1]
            nbformat.validate(notebook)
    except Exception as error:  # nbformat raises whatever the damage happens to cause
        reason = str(error).partition("\n")[0][:200]
        raise WrongInput(
            f"{path} is a damaged notebook ({reason}); open it in JupyterLab and save it again"
        ) from error
    return notebook


def _forgive(notebook: NotebookNode, outputs: bool) -> None:
    """Mends the slips of other notebook editors, which Jupyter itself overlooks."""
    notebook.nbformat_minor = max(notebook.nbformat_minor, 5)  # the first to allow cell ids
    for cell in notebook.cells:
        cell.setdefault("metadata", NotebookNode())
        if cell.cell_type == "code":
            cell.outputs = cell.get("outputs", []) if outputs else []
            cell.execution_count = cell.get("execution_count") if outputs else None
        else:
            cell.pop("outputs", None)
            cell.pop("execution_count", None)


def _read_json(path: Path) -> object:
    try:
        if path.is_dir():
            raise WrongInput(f"{path} is a folder; name the .ipynb files in it")
        with path.open("rb") as file:
            data = file.read(MAX_MEGABYTES * 10**6 + 1)
    except FileNotFoundError:
        raise WrongInput(f"there is no file {path}") from None
    except OSError as error:
        raise WrongInput(f"cannot read {path}: {error.strerror}") from None
    if len(data) > MAX_MEGABYTES * 10**6:
        raise WrongInput(f"{path} is larger than {MAX_MEGABYTES} MB; clear its outputs")
    if not data.strip():
        raise WrongInput(f"{path} is empty; save the notebook again")
    try:
        try:
            return json.loads(data)  # knows UTF-8 and UTF-16, with or without a byte-order mark
        except UnicodeDecodeError:
            return json.loads(data.decode("cp1252"))
    except (ValueError, RecursionError) as error:
        if re.search(rb"^<<<<<<< ", data, re.MULTILINE):
            raise WrongInput(f"{path} holds a merge conflict; resolve it first") from None
        raise WrongInput(
            f"{path} is not a notebook ({error}); name an .ipynb file that Jupyter saved"
        ) from None


def execute(
    notebook: NotebookNode, folder: Path, *, timeout: int | None = None, keep_going: bool = False
) -> list[Failure]:
    """Runs the cells in a new optbook kernel started in `folder`, replacing their outputs.

    `timeout` is in seconds, for each cell. It stops at the first failure; with `keep_going`, only
    at a timeout or the kernel's death. The error of a cell tagged `raises-exception` is no failure.
    """
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
    quiet = logging.Logger("nbclient", logging.CRITICAL)
    client = NotebookClient(
        notebook, kernel_name=KERNEL, timeout=timeout, record_timing=False, log=quiet
    )
    client.reset_execution_trackers()
    client.km = client.create_kernel_manager()
    try:
        client.start_new_kernel(cwd=str(folder))
        connection = client.start_new_kernel_client()
    except Exception as error:
        raise KernelDidNotStart(f"the kernel did not start ({error})") from error

    failures = []
    with client.setup_kernel():
        if info := client.wait_for_reply(connection.kernel_info()):
            notebook.metadata.language_info = nbformat.from_dict(info["content"]["language_info"])
        # Until the last cell is done the kernel may be busy, and deaf to a polite request.
        client.shutdown_kernel = "immediate"
        for index in range(len(notebook.cells)):
            if failure := _execute_cell(client, index):
                failures.append(failure)
                if failure.kind != "error":
                    return failures
                if not keep_going:
                    break
        client.shutdown_kernel = "graceful"
    return failures


def _execute_cell(client: NotebookClient, index: int) -> Failure | None:
    cell = client.nb.cells[index]
    try:
        client.execute_cell(cell, index, execution_count=client.code_cells_executed + 1)
    except CellTimeoutError:
        return Failure(index, "timeout", f"still running after {client.timeout} s")
    except DeadKernelError:
        return Failure(index, "died", "the kernel died")
    except CellExecutionError as error:
        lines = [line for output in cell.outputs for line in output.get("traceback", [])]
        message = "\n".join(lines) or f"{error.ename}: {error.evalue}"
        return Failure(index, "error", ANSI_STYLE.sub("", message))
    return None
