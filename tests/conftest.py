"""Fixtures of every end-to-end test: the command, and an installation with the kernel registered.

OPTBOOK_BIN, OPTBOOK_HOME and JUPYTER_DATA_DIR are used if they are set. Else the command is built,
and installed under the target folder, away from the user's own installation.
"""

import json
import os
import re
import shutil
import subprocess
import time
from functools import cache
from pathlib import Path

import nbformat
import pytest

CHECKOUT = Path(__file__).resolve().parent.parent


@cache
def target_folder():
    command = ["cargo", "metadata", "--no-deps", "--format-version=1"]
    return Path(json.loads(subprocess.check_output(command, cwd=CHECKOUT))["target_directory"])


def environment(changes):
    merged = {**os.environ, **(changes or {})}
    return {name: str(value) for name, value in merged.items() if value is not None}


class Background:
    """A run of the command that a test watches."""

    def __init__(self, command, env, log):
        self.log = log
        with log.open("w") as file:
            self.process = subprocess.Popen(
                command, env=environment(env), stdout=file, stderr=file, start_new_session=True
            )

    def output(self):
        return self.log.read_text(encoding="utf-8")

    def wait_for(self, pattern, timeout=600):
        """The first text that it prints which matches `pattern`."""
        deadline = time.monotonic() + timeout
        while True:
            ended = self.process.poll() is not None or time.monotonic() > deadline
            if match := re.search(pattern, self.output()):
                return match[0]
            assert not ended, f"{pattern} is not in:\n{self.output()}"
            time.sleep(0.05)

    def address(self):
        """The address that `optbook lab` prints."""
        return self.wait_for(r"http://\S+token=\w+(?=\n)")

    def stop(self):
        self.process.terminate()
        try:
            self.process.wait(timeout=60)
        finally:
            self.process.kill()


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
        return subprocess.run(
            [optbook_bin, *arguments],
            env=environment(env),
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


@pytest.fixture
def start(optbook_bin, tmp_path_factory):
    """`start("lab", folder, env={…})` starts the command, which is stopped when the test ends."""
    started = []

    def start(*arguments, env=None):
        log = tmp_path_factory.mktemp("output") / "log"
        started.append(Background([optbook_bin, *arguments], env, log))
        return started[-1]

    yield start
    for command in started:
        command.stop()


@pytest.fixture
def write_notebook(tmp_path):
    """`write_notebook("a.ipynb", cell, …)` saves a notebook; a string is a cell of code."""

    def write(name, *cells):
        cells = [nbformat.v4.new_code_cell(c) if isinstance(c, str) else c for c in cells]
        kernelspec = {"name": "optbook", "display_name": "optbook", "language": "rust"}
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        notebook = nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernelspec})
        nbformat.write(notebook, path)
        return path

    return write
