"""The cache, and what a kernel leaves behind."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from contextlib import ExitStack, suppress
from pathlib import Path

import psutil
import pytest
from kernel_client import Kernel, eventually


@pytest.fixture
def temporary(monkeypatch):
    """The folder in which this test's kernels make theirs."""
    with tempfile.TemporaryDirectory() as folder:
        monkeypatch.setenv("TMPDIR", folder)
        yield Path(folder)


@pytest.fixture
def own_home(optbook_home, tmp_path, monkeypatch):
    """A copy of the installed library in an awkward place, with a kernelspec that leads there."""
    home = tmp_path / "Zoë's home, ünder λ"
    shutil.copytree(optbook_home / "library", home / "library")
    registered = Path(os.environ["JUPYTER_DATA_DIR"], "kernels/optbook/kernel.json")
    spec = json.loads(registered.read_text())
    spec["argv"][spec["argv"].index("--home") + 1] = str(home)
    (home / "kernels/optbook").mkdir(parents=True)
    (home / "kernels/optbook/kernel.json").write_text(json.dumps(spec))
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(home))
    return home


def scratch_folders(temporary):
    return list(temporary.glob("optbook-kernel-*"))


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def test_eight_kernels_start_at_once_on_a_read_only_cache(own_home):
    def state():
        return {path: path.stat().st_mtime_ns for path in own_home.rglob("*")}

    # Root may write anywhere, so the times of the files are compared as well.
    before = state()
    with ExitStack() as stack:
        subprocess.run(["chmod", "-R", "a-w", own_home], check=True)
        stack.callback(subprocess.run, ["chmod", "-R", "u+w", own_home], check=True)
        kernels = [stack.enter_context(kernel) for kernel in [Kernel() for _ in range(8)]]
        cells = [f'function("{i}*x")?.value([2.0]) as u8' for i in range(8)]
        requests = [k.client.execute(cell) for k, cell in zip(kernels, cells, strict=True)]
        values = [k.answer(request).value for k, request in zip(kernels, requests, strict=True)]
        assert values == [str(2 * i) for i in range(8)]
        assert state() == before


def test_cells_have_the_kernels_folder_and_environment(own_home):
    environment = {**os.environ, "TMPDIR": str(own_home), "MINE": "é", "RUSTFLAGS": "--nonsense"}
    environment["PATH"] = "/usr/bin:/bin"
    (own_home / "data.txt").write_text("here")
    with Kernel(cwd=own_home, env=environment) as kernel:
        assert kernel.value('std::fs::read_to_string("data.txt")?') == "here"
        printed = kernel.ok('for (name, value) in std::env::vars() { print!("{name}={value}\\0") }')
    seen = dict(pair.split("=", 1) for pair in printed.stdout.split("\0")[:-1])
    for added in ["JPY_PARENT_PID", "RUST_BACKTRACE"]:
        seen.pop(added)
        environment.pop(added, None)
    assert seen == environment


def test_a_dependency_is_built_and_variables_survive_it(tmp_path):
    crate = tmp_path / "my crate"
    (crate / "src").mkdir(parents=True)
    (crate / "Cargo.toml").write_text('[package]\nname = "my-tools"\nedition = "2024"\n')
    (crate / "src/lib.rs").write_text("pub struct Tool(pub u8);")
    with Kernel(cwd=tmp_path) as kernel:
        kernel.ok("struct Own(u8); let own = Own(1);")
        kernel.fails(':dep absent = { path = "nowhere" }', "KernelError")
        kernel.ok(':dep my-tools = { path = "my crate" }\nlet tool = my_tools::Tool(2);')
        assert kernel.value("own.0 + tool.0") == "3"
        assert "comes with the library" in kernel.ok(':dep ndarray = "0.15"').stderr


@pytest.mark.parametrize("then", ["", "loop {}"])
@pytest.mark.parametrize("end", ["shutdown", "terminate", "kill"])
def test_nothing_outlives_its_kernel(temporary, end, then):
    with Kernel() as kernel:
        kernel.start(f'std::process::Command::new("sleep").arg("600").spawn()?; {then}')
        eventually(lambda: len(kernel.process.children(recursive=True)) == 2)
        family = [kernel.process, *kernel.process.children(recursive=True)]
        assert len(scratch_folders(temporary)) == 1
        if end != "shutdown":
            getattr(kernel.process, end)()
    eventually(lambda: all(map(has_ended, family)) and not scratch_folders(temporary))


def test_a_kernel_ends_with_the_process_that_started_it(temporary):
    launch = "from kernel_client import *; import os; k = Kernel().__enter__(); k.ok('1')"
    launch += "; print(k.process.pid, flush=True); os._exit(0)"
    here = Path(__file__).parent
    kernel = int(subprocess.check_output([sys.executable, "-c", launch], cwd=here))
    eventually(lambda: not psutil.pid_exists(kernel) or has_ended(psutil.Process(kernel)))
    eventually(lambda: not scratch_folders(temporary))


def test_the_next_kernel_sweeps_up_after_the_dead_but_not_the_living(temporary):
    with Kernel() as living, Kernel() as dead:
        dead.ok("1")
        family = [*dead.process.children(recursive=True), dead.process]
        for action in ["suspend", "kill"]:
            for process in family:
                getattr(process, action)()
        eventually(lambda: all(map(has_ended, family)))
        before = set(scratch_folders(temporary))
        assert len(before) == 2
        with Kernel():
            assert len(before & set(scratch_folders(temporary))) == 1
        assert living.value("1") == "1"


def test_a_changed_compiler_rebuilds_the_library_with_a_message(own_home):
    library = own_home / "library"
    old = (library / (library / "current").read_text()).rename(library / "old")
    (library / "current").write_text("old")
    manifest = json.loads((old / "manifest.json").read_text())
    manifest["toolchain"]["version"] = "rustc 1.0.0\n"
    (old / "manifest.json").write_text(json.dumps(manifest))
    with Kernel() as kernel:
        # Cargo may have to wait for another build.
        kernel.timeout = 1200
        answer = kernel.ok('function("x")?.value([2.5])')
    assert "the compiler has changed from rustc 1.0.0" in answer.stderr
    assert answer.value == "2.5"
    assert not old.exists()


def test_the_registered_command_is_a_copy_under_the_home(optbook_home):
    spec = Path(os.environ["JUPYTER_DATA_DIR"], "kernels/optbook/kernel.json")
    command = Path(json.loads(spec.read_text())["argv"][0])
    assert command.is_relative_to(optbook_home)
    assert not command.is_symlink()
