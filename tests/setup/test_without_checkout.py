"""The command on its own, with the lessons and the source that it carries."""

import os
import subprocess
import sys
import tarfile

import pytest


@pytest.fixture
def alone(tmp_path):
    return {
        "OPTBOOK_SOURCE": "bundled",
        "OPTBOOK_HOME": tmp_path / "my hôme",
        "JUPYTER_DATA_DIR": tmp_path / "jupyter",
        "OPTBOOK_PYTHON": sys.executable,
    }


def test_the_package_brings_every_lesson_and_no_source_of_one(checkout, alone, tmp_path):
    package = subprocess.check_output([checkout / "packaging/build"], text=True).strip()
    with tarfile.open(package) as archive:
        [member] = [name for name in archive.getnames() if name.endswith("/optbook")]
        command = tmp_path / "optbook"
        command.write_bytes(archive.extractfile(member).read())
    command.chmod(0o755)
    env = {**os.environ, **{name: str(value) for name, value in alone.items()}}
    subprocess.run([command, "lab", "--copy-only", tmp_path / "lessons"], env=env, check=True)

    def notebooks(folder):
        return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.ipynb")}

    assert notebooks(tmp_path / "lessons") == notebooks(checkout / "notebooks")
    assert not (tmp_path / "lessons/sources").exists()


def test_an_assignment_depends_on_the_unpacked_library(optbook, alone, tmp_path):
    assert optbook("new", tmp_path / "homework", env=alone).returncode == 0
    command = ["cargo", "tree", "--offline", "--depth=1"]
    tree = subprocess.check_output(command, cwd=tmp_path / "homework", text=True)
    assert str(alone["OPTBOOK_HOME"] / "source/crates/optbook") in tree


def test_an_upgrade_replaces_the_copy_but_never_a_folder_of_the_users(optbook, alone, tmp_path):
    source = alone["OPTBOOK_HOME"] / "source"
    source.mkdir(parents=True)
    (source / "notes.txt").write_text("mine")
    assert "cannot unpack" in optbook("new", tmp_path / "a", env=alone).stderr
    assert (source / "notes.txt").read_text() == "mine"

    (source / ".stamp").write_text("an earlier version")
    assert optbook("new", tmp_path / "a", env=alone).returncode == 0
    assert (source / "Cargo.toml").exists()


def test_the_library_builds_from_the_carried_source_and_runs_a_cell(optbook, alone, write_notebook):
    cell = 'assert!(solve(&problem("min x^2 s.t. x >= 1")?, [3.0])?.converged());'
    done = optbook("run", write_notebook("a.ipynb", cell), env=alone, timeout=2400)
    assert done.returncode == 0, done.stdout + done.stderr
