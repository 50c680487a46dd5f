"""The messaging specification, beyond Jupyter's own tests. `Kernel.answer` checks every request for
one busy, then the output, then one idle, and no stray reply."""

import pytest
from jupyter_client.session import Session
from kernel_client import TIMEOUT, Kernel


def send(kernel, kind, content):
    message = kernel.client.session.msg(kind, content)
    kernel.client.shell_channel.send(message)
    return message["header"]["msg_id"]


def last_input(kernel):
    request = kernel.client.history(hist_access_type="tail", n=1)
    return kernel.answer(request).reply["history"][0][2]


def test_silent_cells_publish_nothing_and_are_not_counted(kernel):
    count = kernel.ok("// counted").reply["execution_count"]
    request = kernel.client.execute('let x = 4; println!("unseen"); x', silent=True)
    kernel.wait_for(request, lambda message: message["content"].get("execution_state") == "idle")
    own = [m for m in kernel.published if m["parent_header"].get("msg_id") == request]
    assert [message["msg_type"] for message in own] == ["status", "status"]
    assert kernel.answer(request).reply["execution_count"] == count
    unstored = kernel.ok("x", store_history=False)
    assert (unstored.value, unstored.reply["execution_count"]) == ("4", count)
    assert last_input(kernel) == "// counted"


@pytest.mark.parametrize(("stop_on_error", "expected"), [(True, "aborted"), (False, "ok")])
def test_an_error_stops_the_queue_if_asked(kernel, stop_on_error, expected):
    slow_failure = "std::thread::sleep(std::time::Duration::from_millis(300)); panic!()"
    failing = kernel.client.execute(slow_failure, stop_on_error=stop_on_error)
    queued = [kernel.client.execute("1"), kernel.client.complete("f"), kernel.client.execute("1")]
    assert kernel.answer(failing).reply["ename"] == "Panic"
    assert [kernel.answer(request).status for request in queued] == [expected, "ok", expected]
    assert kernel.value("1") == "1"


def test_user_expressions_are_evaluated(kernel):
    answer = kernel.ok("let x = 2;", user_expressions={"good": "x + 1", "bad": "y"})
    results = answer.reply["user_expressions"]
    assert results["good"]["data"] == {"text/plain": "3"}
    assert results["bad"]["status"] == "error"


def test_optional_fields_may_be_left_out(kernel):
    assert kernel.answer(send(kernel, "execute_request", {"code": "1"})).value == "1"


def test_a_malformed_request_gets_an_error_reply(kernel):
    answer = kernel.answer(send(kernel, "execute_request", {"code": 5}))
    assert answer.reply["ename"] == "MalformedRequest"
    assert kernel.value("1") == "1"


def test_unknown_messages_and_comms_are_declined(kernel):
    unknown = send(kernel, "unheard_of_request", {})
    kernel.wait_for(unknown, lambda message: message["content"].get("execution_state") == "idle")
    opened = send(kernel, "comm_open", {"comm_id": "c", "target_name": "t", "data": {}})
    kernel.wait_for(opened, lambda message: message["msg_type"] == "comm_close")
    assert kernel.answer(kernel.client.comm_info()).reply["comms"] == {}


@pytest.mark.parametrize("channel", ["shell", "control", "stdin"])
def test_wrongly_signed_and_broken_messages_do_nothing(kernel, channel):
    kernel.ok("let x = 1;")
    socket = getattr(kernel.client, f"{channel}_channel").socket
    wrong_key = Session(key=b"not the key")
    wrong_key.send(socket, "execute_request", {"code": "let x = 2;"})
    wrong_key.send(socket, "shutdown_request", {"restart": False})
    broken = [b"not JSON"] * 4
    signed = [b"<IDS|MSG>", kernel.client.session.sign(broken), *broken]
    for parts in [[b""], [b"<IDS|MSG>"], [b"<IDS|MSG>", b"zz", b"{}"], signed]:
        socket.send_multipart(parts)
    assert kernel.value("x") == "1"


def test_restart_forgets_and_shutdown_exits_cleanly():
    with Kernel() as kernel:
        kernel.ok("let x = 1;")
        kernel.manager.restart_kernel()
        kernel.client.wait_for_ready(TIMEOUT)
        assert kernel.fails("x", "CompileError").reply["execution_count"] == 1
        kernel.start("loop {}")
        kernel.client.shutdown(restart=True)
        reply = kernel.client.get_control_msg(timeout=TIMEOUT)
        assert reply["content"] == {"status": "ok", "restart": True}
        assert kernel.manager.provisioner.process.wait(TIMEOUT) == 0


def test_help_lists_the_commands(kernel):
    assert all(name in kernel.value(":help") for name in [":vars", ":dep", ":opt"])
