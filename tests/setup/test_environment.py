"""The private Python environment, seen through `optbook export`, which needs nothing else."""

import os
import shutil
import signal
import subprocess
import sys
import time

import pytest

OFFLINE = {"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": None}


@pytest.fixture
def fresh(tmp_path):
    return {"OPTBOOK_HOME": tmp_path / "new höme", "OPTBOOK_PYTHON": None}


@pytest.fixture
def export(write_notebook):
    return ["export", write_notebook("empty.ipynb")]


def pretend_python(folder, pretence):
    """Puts a python3 in `folder` that runs `pretence` before any script given with -c."""
    path = folder / "python3"
    path.write_text(f"#!{sys.executable}\nimport sys\n{pretence}\n" + RUN_SCRIPT)
    path.chmod(0o755)


RUN_SCRIPT = "sys.argv[:] = sys.argv[sys.argv.index('-c') + 1:]\nexec(sys.argv[0])\n"


@pytest.mark.parametrize(
    ("pretence", "advice"),
    [
        (None, "there is no Python 3 on the PATH"),
        ("sys.version_info = (3, 8)", "3.10 to 3.13, and the newest on the PATH is 3.8"),
        ("sys.version_info = (3, 12); sys.modules['ensurepip'] = None", "python3.12-venv"),
    ],
)
def test_an_unfit_python_is_named_with_its_mend(optbook, tmp_path, fresh, export, pretence, advice):
    if pretence:
        pretend_python(tmp_path, pretence)
    result = optbook(*export, env={**fresh, "PATH": tmp_path})
    assert result.returncode == 1
    assert advice in result.stderr
    assert "sudo apt install" in result.stderr


def test_a_chosen_environment_is_checked_and_never_changed(optbook, tmp_path, fresh, export):
    bare = tmp_path / "bare"
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", bare], check=True)
    before = sorted(bare.rglob("*"))
    for chosen, advice in [(bare, "lacks jupyterlab"), (tmp_path / "none", "no Python 3")]:
        result = optbook(*export, env={**fresh, "OPTBOOK_PYTHON": chosen})
        assert result.returncode == 2
        assert advice in result.stderr
    assert sorted(bare.rglob("*")) == before
    assert not fresh["OPTBOOK_HOME"].exists()


def test_a_home_that_cannot_be_made_is_named(optbook, fresh, export):
    fresh["OPTBOOK_HOME"].write_text("a file")
    result = optbook(*export, env=fresh)
    assert result.returncode == 1
    assert "set OPTBOOK_HOME" in result.stderr


def test_a_real_installation_survives_what_befalls_it(optbook, start, fresh, export):
    """One test, since each real installation takes most of a minute."""
    environment = fresh["OPTBOOK_HOME"] / "python/course"

    offline = optbook(*export, env={**fresh, **OFFLINE})
    assert offline.returncode == 1
    assert "again to resume" in offline.stderr

    killed = start(*export, env=fresh)
    while not (unpacked := list(environment.glob("lib/*/site-packages/nbformat-*/RECORD"))):
        assert killed.process.poll() is None, killed.output()
        time.sleep(0.01)
    os.killpg(killed.process.pid, signal.SIGKILL)
    assert not (environment / "installed").exists()
    packages = unpacked[0].parent.parent
    shutil.rmtree(packages / "nbformat/v4")  # a package that looks whole, and is not

    both = [start(*export, env=fresh) for _ in range(2)]
    assert [command.process.wait(900) for command in both] == [0, 0], [c.output() for c in both]
    assert sorted("resuming" in command.output() for command in both) == [False, True]
    complete = [environment / "bin/python", "-m", "pip", "check"]
    assert subprocess.run(complete).returncode == 0

    again = optbook(*export, env={**fresh, **OFFLINE, "PYTHONHOME": "/nowhere"})
    assert (again.returncode, again.stderr) == (0, "")

    shutil.rmtree(packages / "plotly")
    assert "has lost plotly" in optbook("doctor", env=fresh).stdout
