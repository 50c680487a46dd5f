"""A kernel behind a Jupyter client, with a stopwatch."""

import json
import subprocess
import tempfile
import time
from pathlib import Path
from types import TracebackType

import psutil
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import KernelManager

# Stock evcxr builds the whole library before its first result.
TIMEOUT = 3600


class TimedKernel:
    """The registered kernel `optbook`, or the one that `command` starts."""

    def __init__(self, command: list[str] | None = None, folder: Path | None = None) -> None:
        self.manager = KernelManager(kernel_name="optbook")
        with tempfile.TemporaryDirectory() as specs:
            if command:
                spec = {"argv": command, "display_name": "peer", "language": "rust"}
                Path(specs, "peer").mkdir()
                Path(specs, "peer/kernel.json").write_text(json.dumps(spec))
                finder = KernelSpecManager(kernel_dirs=[specs])
                self.manager = KernelManager(kernel_name="peer", kernel_spec_manager=finder)
            self.started = time.perf_counter()
            self.manager.start_kernel(cwd=folder, stderr=subprocess.DEVNULL)
        self.process = psutil.Process(self.manager.provisioner.pid)  # type: ignore[union-attr]
        self.client = self.manager.client()
        self.client.start_channels()
        self.client.wait_for_ready(TIMEOUT)

    def __enter__(self) -> "TimedKernel":
        return self

    def __exit__(self, *_: type[BaseException] | BaseException | TracebackType | None) -> None:
        self.client.stop_channels()
        self.manager.shutdown_kernel()

    def time(self, code: str) -> float | None:
        """The seconds until a cell's last output, or None if it fails."""
        start = time.perf_counter()
        reply = self.client.execute_interactive(code, output_hook=lambda _: None, timeout=TIMEOUT)
        seconds = time.perf_counter() - start
        return seconds if reply["content"]["status"] == "ok" else None

    def run(self, code: str) -> float:
        """The seconds of a cell that must succeed."""
        seconds = self.time(code)
        if seconds is None:
            raise SystemExit(f"this cell failed:\n{code}")
        return seconds

    def megabytes(self) -> float:
        """The resident memory of the kernel and of the process that runs its cells."""
        family = [self.process, *self.process.children(recursive=True)]
        return float(sum(process.memory_info().rss for process in family)) / 1e6
