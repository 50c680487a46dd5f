"""`optbook new`."""

import json
import subprocess
from pathlib import Path

import pytest


def output(*command, cwd=None):
    return subprocess.run(command, cwd=cwd, check=True, stdout=subprocess.PIPE, text=True).stdout


def built_library(checkout):
    """The workspace's build of the library; for the new crate, Cargo would compile it again."""
    lines = output("cargo", "build", "--release", "--message-format=json", cwd=checkout)
    [metadata] = [
        Path(file)
        for message in map(json.loads, lines.splitlines())
        if message["reason"] == "compiler-artifact" and message["target"]["name"] == "optbook"
        for file in message["filenames"]
        if file.endswith(".rmeta")
    ]
    return metadata.with_suffix(".rlib")


def test_the_crate_resolves_builds_runs_and_passes_its_tests(optbook, checkout, tmp_path):
    (tmp_path / "Cargo.toml").write_text("[workspace]\n")
    crate = tmp_path / "my wörk" / "1st assignment"
    assert optbook("new", crate).returncode == 0

    tree = output("cargo", "tree", "--offline", "--depth=1", "--prefix=none", cwd=crate)
    [_, dependency] = tree.splitlines()
    assert dependency.startswith("optbook ")
    assert str(checkout / "crates/optbook") in dependency

    library = built_library(checkout)
    rustc = ["rustc", "--edition=2024", "-Dwarnings", crate / "src/main.rs"]
    rustc += [f"--extern=optbook={library}", f"-Ldependency={library.parent}"]
    output(*rustc, "-o", tmp_path / "program", cwd=checkout)
    output(*rustc, "--test", "-o", tmp_path / "tests", cwd=checkout)
    assert "converged" in output(tmp_path / "program").lower()
    assert "ok. 3 passed" in output(tmp_path / "tests")


@pytest.mark.parametrize("name", ["work", "work/main.rs", "work/main.rs/below"])
def test_existing_work_is_left_alone(optbook, tmp_path, name):
    (tmp_path / "work").mkdir()
    (tmp_path / "work/main.rs").write_text("mine")
    assert optbook("new", tmp_path / name).returncode == 2
    assert [file.read_text() for file in (tmp_path / "work").iterdir()] == ["mine"]


def test_a_fresh_repository_will_do(optbook, tmp_path):
    (tmp_path / ".gitignore").write_text("mine")
    assert optbook("new", ".", cwd=tmp_path).returncode == 0
    assert (tmp_path / "src/main.rs").exists()
    assert (tmp_path / ".gitignore").read_text() == "mine"
