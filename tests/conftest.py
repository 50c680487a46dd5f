"""Fixtures of every end-to-end test: the command, and an installation with the kernel registered.

OPTBOOK_BIN, OPTBOOK_HOME and JUPYTER_DATA_DIR are used if they are set. Else the command is built,
and installed under the target folder, away from the user's own installation.
"""

import json
import os
import shutil
import subprocess
from functools import cache
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).resolve().parent.parent


@cache
def target_folder():
    command = ["cargo", "metadata", "--no-deps", "--format-version=1"]
    return Path(json.loads(subprocess.check_output(command, cwd=CHECKOUT))["target_directory"])


@pytest.fixture(scope="session")
def checkout():
    """The root of the repository."""
    return CHECKOUT


@pytest.fixture(scope="session")
def optbook_bin():
    """The path of the `optbook` command."""
    if given := os.environ.get("OPTBOOK_BIN"):
        return Path(given).resolve()
    subprocess.run(["cargo", "build", "--release"], cwd=CHECKOUT, check=True)
    return Path(shutil.which("optbook", path=target_folder() / "release"))


@pytest.fixture(scope="session", autouse=True)
def optbook_home(optbook_bin):
    """An installed OPTBOOK_HOME. It and JUPYTER_DATA_DIR are in the environment of every test."""
    with pytest.MonkeyPatch.context() as patch:
        for name, folder in [("OPTBOOK_HOME", "home"), ("JUPYTER_DATA_DIR", "jupyter")]:
            path = os.environ.get(name) or target_folder() / "tests" / folder
            patch.setenv(name, str(Path(path).resolve()))
        subprocess.run([optbook_bin, "install"], check=True)
        yield Path(os.environ["OPTBOOK_HOME"])


@pytest.fixture(scope="session")
def optbook(optbook_bin, optbook_home):
    """`optbook("run", path, env={…}, cwd=…)` runs the command and returns the finished process.

    `env` is laid over the environment, and a value of None removes its variable.
    """

    def run(*arguments, env=None, timeout=900, **options):
        merged = {**os.environ, **(env or {})}
        return subprocess.run(
            [optbook_bin, *arguments],
            env={name: str(value) for name, value in merged.items() if value is not None},
            capture_output=True,
            encoding="utf-8",
            timeout=timeout,
            **options,
        )

    return run


@pytest.fixture(scope="session")
def chromium():
    """The path of Chromium. Without one the test is skipped, but fails in CI."""
    names = [os.environ.get("OPTBOOK_CHROMIUM"), "chromium", "chromium-browser", "google-chrome"]
    for name in filter(None, names):
        if path := shutil.which(name):
            return path
    message = "no Chromium: install it, or set OPTBOOK_CHROMIUM to its path"
    if os.environ.get("OPTBOOK_REQUIRE_CHROMIUM"):
        pytest.fail(message)
    pytest.skip(message)
