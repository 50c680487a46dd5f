"""A kernel behind a real Jupyter client, which checks the protocol on every request."""

import re
import time
from dataclasses import dataclass

import psutil
from jupyter_client.manager import KernelManager
from jupyter_kernel_test.msgspec_v5 import validate_message

TIMEOUT = 60


@dataclass
class Answer:
    """A reply's content, and what was published between busy and idle."""

    reply: dict
    messages: list

    @property
    def status(self):
        return self.reply["status"]

    @property
    def kinds(self):
        return [message["msg_type"] for message in self.messages]

    def contents(self, kind):
        return [message["content"] for message in self.messages if message["msg_type"] == kind]

    def stream(self, name):
        return "".join(part["text"] for part in self.contents("stream") if part["name"] == name)

    @property
    def stdout(self):
        return self.stream("stdout")

    @property
    def stderr(self):
        return self.stream("stderr")

    @property
    def value(self):
        results = self.contents("execute_result")
        return results[0]["data"]["text/plain"] if results else None

    @property
    def traceback(self):
        return re.sub(r"\x1b\[[0-9;]*m", "", "\n".join(self.reply.get("traceback", [])))


class Kernel:
    def __init__(self, **launch):
        self.manager = KernelManager(kernel_name="optbook")
        self.manager.start_kernel(**launch)
        self.client = self.manager.client()
        self.client.start_channels()
        self.published = []
        self.timeout = TIMEOUT

    def __enter__(self):
        self.client.wait_for_ready(TIMEOUT)
        return self

    def __exit__(self, *_):
        self.client.stop_channels()
        if self.manager.has_kernel:
            self.manager.shutdown_kernel()

    @property
    def process(self):
        return psutil.Process(self.manager.provisioner.pid)

    def wait_for(self, request, wanted):
        """Reads what is published until a message for `request` satisfies `wanted`."""
        seen = 0
        while True:
            for message in self.published[seen:]:
                if message["parent_header"].get("msg_id") == request and wanted(message):
                    return message
            seen = len(self.published)
            self.published.append(self.client.get_iopub_msg(timeout=self.timeout))

    def answer(self, request):
        """Waits for the reply and the idle of a request that has been sent."""
        reply = self.client.get_shell_msg(timeout=self.timeout)
        while reply["parent_header"]["msg_id"] != request:
            # Only the client's own probes at start-up may still be unread.
            assert reply["msg_type"] == "kernel_info_reply"
            reply = self.client.get_shell_msg(timeout=self.timeout)
        self.wait_for(request, lambda m: m["content"].get("execution_state") == "idle")
        own = [m for m in self.published if m["parent_header"].get("msg_id") == request]
        self.published = [m for m in self.published if m["parent_header"].get("msg_id") != request]
        for message in own:
            if message["msg_type"] not in ("update_display_data", "comm_close"):
                validate_message(message, message["msg_type"], request)
        states = [message["content"].get("execution_state") for message in own]
        assert states == ["busy", *[None] * (len(own) - 2), "idle"]
        return Answer(reply["content"], [m for m in own[1:-1] if m["msg_type"] != "execute_input"])

    def run(self, code, **options):
        return self.answer(self.client.execute(code, **options))

    def ok(self, code, **options):
        answer = self.run(code, **options)
        assert answer.status == "ok", answer.traceback
        return answer

    def fails(self, code, name):
        answer = self.run(code)
        assert answer.reply.get("ename") == name, answer.traceback
        assert answer.kinds[-1] == "error"
        assert not re.search(r"__cell|__state|__run|src/cell_", answer.traceback), answer.traceback
        return answer

    def value(self, code):
        return self.ok(code).value

    def debug(self, expression):
        """The `Debug` text of an expression, whatever form it would be shown in."""
        return self.ok(f'print!("{{:?}}", {expression});').stdout

    def start(self, code):
        """Sends a cell, and returns its request once the cell is running."""
        request = self.client.execute(f'println!("started");\n{code}')
        first = self.wait_for(request, lambda m: m["msg_type"] in ("stream", "error"))
        assert first["msg_type"] == "stream", first["content"]
        return request

    def complete(self, code, cursor=None):
        return self.answer(self.client.complete(code, cursor)).reply

    def inspect(self, code, cursor=None):
        return self.answer(self.client.inspect(code, cursor)).reply["data"].get("text/plain")


def eventually(condition):
    deadline = time.monotonic() + TIMEOUT
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return result
