"""A running kernel that is given one piece of code at a time, and the verdicts that it shows."""

import os
import queue
import subprocess
import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from jupyter_client.manager import KernelManager
from nbformat import NotebookNode, from_dict
from nbformat.v4 import output_from_msg

from . import KERNEL
from .notebooks import ANSI_STYLE, KernelDidNotStart

VERDICT = "application/vnd.optbook.verdict.v1+json"
OUTPUT_MESSAGES = {"stream", "display_data", "execute_result", "error"}
START_SECONDS = 120
INTERRUPT_SECONDS = 15
# A loop that prints must not fill the memory: only this much of a cell's output is kept.
MAX_OUTPUTS = 200
MAX_STREAM_CHARACTERS = 100_000


@dataclass
class Result:
    """What one piece of code did."""

    status: Literal["ok", "error", "timeout", "died"] = "ok"
    outputs: list[NotebookNode] = field(default_factory=list)
    seconds: float = 0.0
    _displays: dict[str, NotebookNode] = field(default_factory=dict)

    def verdict(self, exercise: str) -> dict[str, Any]:
        """The exercise's last verdict, or {}. A check shows its own after the student's code."""
        shown = [output.get("data", {}).get(VERDICT) for output in self.outputs]
        own = [one for one in shown if isinstance(one, dict) and one.get("exercise") == exercise]
        return own[-1] if own else {}

    def text(self) -> str:
        """The outputs as plain text."""
        return "\n".join(_plain(output).rstrip("\n") for output in self.outputs)

    def errors(self) -> str:
        """Why the code did not run to its end."""
        if self.status == "timeout":
            return f"still running after {self.seconds:.0f} s"
        if self.status == "died":
            return "the kernel died"
        return "\n".join(_plain(one) for one in self.outputs if one.output_type == "error")

    def receive(self, message: dict[str, Any]) -> None:
        """Does with one of the kernel's messages what a front end would."""
        kind, content = message["msg_type"], message["content"]
        display_id = (content.get("transient") or {}).get("display_id")
        if kind == "error":
            self.status = "error"
        if kind in OUTPUT_MESSAGES:
            self._add(output := output_from_msg(message))
            if display_id:
                self._displays[display_id] = output
        elif kind == "update_display_data" and display_id in self._displays:
            self._displays[display_id].data = from_dict(content["data"])
        elif kind == "clear_output":
            self.outputs.clear()

    def _add(self, output: NotebookNode) -> None:
        last = self.outputs[-1] if self.outputs else NotebookNode()
        if output.output_type == "stream" and last.get("name") == output.name:
            last.text = (last.text + output.text)[-MAX_STREAM_CHARACTERS:]
        else:
            self.outputs.append(output)
            del self.outputs[:-MAX_OUTPUTS]


def _plain(output: NotebookNode) -> str:
    if output.output_type == "stream":
        return str(output.text)
    if output.output_type == "error":
        text = "\n".join(output.traceback) or f"{output.ename}: {output.evalue}"
        return ANSI_STYLE.sub("", text)
    return str(output.data.get("text/plain", ""))


class Session:
    """An optbook kernel in `folder`. It never records progress."""

    def __init__(self, folder: Path, *, grading: bool = False) -> None:
        self._folder = folder
        self._variables: Mapping[str, str] = {
            "OPTBOOK_PROGRESS": "off",
            "OPTBOOK_GRADING": "1" if grading else "",
            "NBGRADER_EXECUTION": "",
        }
        self._stuck = False

    def __enter__(self) -> "Session":
        self._start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stop()

    @property
    def usable(self) -> bool:
        """False once the kernel has died or has ignored an interrupt."""
        return not self._stuck and bool(self._manager.is_alive())

    def restart(self) -> None:
        self._stop()
        self._start()

    def run(self, code: str, timeout: float) -> Result:
        """Runs the code, and interrupts it after `timeout` seconds."""
        result, started = Result(), time.monotonic()
        self._stuck = True
        request = self._client.execute(code, allow_stdin=False, stop_on_error=False)
        finished = self._collect(request, result, started + timeout)
        result.seconds = time.monotonic() - started
        if not finished and self._manager.is_alive():
            self._manager.interrupt_kernel()
            finished = self._collect(request, result, time.monotonic() + INTERRUPT_SECONDS)
            result.status = "timeout"
        elif not finished:
            result.status = "died"
        self._stuck = not finished
        return result

    def _collect(self, request: str, result: Result, deadline: float) -> bool:
        """Gathers outputs until the kernel is idle. False if it dies or the deadline comes."""
        while time.monotonic() < deadline:
            try:
                message = self._client.get_iopub_msg(timeout=0.25)
            except queue.Empty:
                if not self._manager.is_alive():
                    return False
                continue
            if message["parent_header"].get("msg_id") != request:
                continue
            if message["content"].get("execution_state") == "idle":
                return True
            result.receive(message)
        return False

    def _start(self) -> None:
        self._manager = KernelManager(kernel_name=KERNEL)
        try:
            # Our own stdout may be a table that another program reads.
            self._manager.start_kernel(
                cwd=str(self._folder),
                env={**os.environ, **self._variables},
                stdout=subprocess.DEVNULL,
            )
            self._client = self._manager.client()
            self._client.start_channels()
            self._client.wait_for_ready(timeout=START_SECONDS)
        except Exception as error:
            if self._manager.has_kernel:
                self._manager.shutdown_kernel(now=True)
            raise KernelDidNotStart(
                f"the kernel did not start ({error}); `optbook doctor` says how to mend this"
            ) from error
        self._stuck = False

    def _stop(self) -> None:
        self._client.stop_channels()
        if self._manager.has_kernel:
            self._manager.shutdown_kernel(now=self._stuck)
