"""The part of `optbook doctor` that asks Jupyter itself.

Packages are imported inside the checks, since they may be what is broken.
"""

import importlib
import os
import shutil
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from . import KERNEL


def main(arguments: list[str]) -> int:
    home = Path(arguments[0])
    repair = "run `optbook install --reinstall`"
    if os.environ.get("OPTBOOK_PYTHON"):
        repair = "install the pinned packages there, or unset OPTBOOK_PYTHON (see docs/setup.md)"
    healthy = check("JupyterLab", packages, repair) and check(
        "kernelspec", lambda: kernelspec(home), "run `optbook install`"
    )
    if healthy and "--try-kernel" in arguments:
        rebuild = f"delete {home / 'library'}, then run `optbook install`"
        healthy = check("kernel", first_cell, rebuild)
    return 0 if healthy else 1


def check(part: str, examine: Callable[[], str], mend: str) -> bool:
    try:
        print(f"ok     {part:<10} {examine()}", flush=True)
    except Exception as fault:
        print(f"FAULT  {part:<10} {fault}\n       to mend:   {mend}", flush=True)
        return False
    return True


def packages() -> str:
    for module in ["jupyterlab.labapp", "jupytext", "nbclient", "nbconvert"]:
        importlib.import_module(module)
    import jupyterlab
    from jupyter_core.paths import jupyter_path

    if not any(map(os.path.isdir, jupyter_path("labextensions", "jupyterlab-plotly"))):
        raise RuntimeError("Plotly's renderer is missing, so figures would stay blank")
    return f"{jupyterlab.__version__}, with Plotly's renderer"


def kernelspec(home: Path) -> str:
    from jupyter_client.kernelspec import KernelSpecManager

    manager = KernelSpecManager()
    if not (folder := manager.find_kernel_specs().get(KERNEL)):
        raise RuntimeError(f"Jupyter knows no kernel {KERNEL}")
    try:
        command = manager.get_kernel_spec(KERNEL).argv
    except ValueError:
        raise RuntimeError(f"{folder} is damaged") from None
    if not command or not shutil.which(command[0]):
        raise RuntimeError(f"{folder} starts a program that is gone")
    if str(home) not in command:
        raise RuntimeError(f"{folder} is for another installation; if it stays so, delete it")
    return str(folder)


def first_cell() -> str:
    from nbformat.v4 import new_code_cell, new_notebook

    from .notebooks import execute

    cell = new_code_cell('assert_eq!(function("x^2")?.value([3.0]), 9.0);')
    started = time.monotonic()
    if failures := execute(new_notebook(cells=[cell]), Path(tempfile.gettempdir()), timeout=120):
        raise RuntimeError(failures[0].message)
    return f"started and ran a cell in {time.monotonic() - started:.1f} s"
