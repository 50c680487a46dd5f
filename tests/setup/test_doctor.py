"""`optbook doctor` finds each fault, and the mend that it names works."""

import json
import os
from pathlib import Path

import pytest


def faults(result):
    assert result.returncode == 1
    lines = result.stdout.splitlines()
    return [line.split()[1] for line in lines if line.startswith("FAULT")]


def test_a_sound_installation_runs_a_cell(optbook):
    result = optbook("doctor")
    assert result.returncode == 0, result.stdout
    assert "ran a cell" in result.stdout


def test_an_empty_home_is_reported_and_stays_empty(optbook, tmp_path):
    result = optbook("doctor", env={"OPTBOOK_HOME": tmp_path, "OPTBOOK_PYTHON": None})
    assert faults(result) == ["library", "Python"]
    assert "optbook install" in result.stdout
    assert list(tmp_path.iterdir()) == []


def test_missing_tools_are_named_with_what_to_install(optbook, tmp_path):
    bare = {"PATH": tmp_path, "OPTBOOK_HOME": tmp_path, "OPTBOOK_PYTHON": None}
    result = optbook("doctor", env=bare)
    assert faults(result) == ["rustc", "cargo", "linker", "library", "Python"]
    for advice in ["rustup.rs", "build-essential", "python3-venv"]:
        assert advice in result.stdout


@pytest.mark.parametrize(
    ("spec", "cause"),
    [
        (None, "knows no kernel"),
        ("{", "damaged"),
        (json.dumps({"argv": ["/nowhere/optbook"]}), "is gone"),
        (json.dumps({"argv": ["sh"]}), "another installation"),
    ],
)
def test_install_mends_a_bad_kernelspec(optbook, tmp_path, spec, cause):
    env = {"JUPYTER_DATA_DIR": tmp_path}
    if spec:
        (tmp_path / "kernels/optbook").mkdir(parents=True)
        (tmp_path / "kernels/optbook/kernel.json").write_text(spec)
    result = optbook("doctor", env=env)
    assert faults(result) == ["kernelspec"]
    assert cause in result.stdout
    assert optbook("install", env=env).returncode == 0
    sound = Path(os.environ["JUPYTER_DATA_DIR"], "kernels/optbook/kernel.json")
    assert (tmp_path / "kernels/optbook/kernel.json").read_text() == sound.read_text()


def test_a_second_install_is_silent_and_writes_nothing(optbook, optbook_home):
    def stamps():
        files = [*optbook_home.glob("*/*"), *optbook_home.glob("*/*/*")]
        return {path: path.lstat().st_mtime_ns for path in files}

    before = stamps()
    result = optbook("install", env={"PIP_NO_INDEX": "1", "CARGO_NET_OFFLINE": "true"})
    assert (result.returncode, result.stderr) == (0, "")
    assert stamps() == before
