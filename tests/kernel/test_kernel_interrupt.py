"""Stopping a cell, and carrying on after one has crashed."""

import signal
from contextlib import suppress

import psutil
import pytest
from kernel_client import TIMEOUT, eventually

ENDLESS_SOLVE = """
    Descent::new(Steepest, ConstantStep(1e-13))
        .max_iterations(usize::MAX)
        .recording(Recording::Off)
        .minimize(&f, [1.0])?
"""


def is_update(message):
    return message["msg_type"] == "update_display_data"


def test_a_solver_shows_progress_and_returns_its_run_so_far(kernel):
    kernel.ok('let f = function("x^2")?; let kept = 1;')
    request = kernel.start(f"let run = {ENDLESS_SOLVE};")
    queued = kernel.client.execute("1")
    kernel.wait_for(request, is_update)
    kernel.manager.interrupt_kernel()
    answer = kernel.answer(request)
    assert answer.status == "ok"
    (line,) = answer.contents("display_data")
    assert "k = " in line["data"]["text/plain"]
    assert all(u["transient"] == line["transient"] for u in answer.contents("update_display_data"))
    assert kernel.answer(queued).status == "aborted"
    assert kernel.debug("(run.status(), run.iterations() > 0, kept)") == "(Interrupted, true, 1)"
    solve_again = "Descent::new(Steepest, ExactStep).minimize(&f, [1.0])?.converged()"
    assert kernel.value(solve_again) == "true"


@pytest.mark.parametrize(
    "code",
    ["loop { n += 1; }", "spin()", 'print!("{:?}", while n > 0 {});', 'input("never answered")?;'],
)
def test_an_endless_loop_stops_and_keeps_variables(kernel, code):
    kernel.ok("let mut n = 1u64; fn spin() { while true { for _ in 0..u64::MAX {} } }")
    request = kernel.start(code)
    kernel.manager.interrupt_kernel()
    assert kernel.answer(request).reply["ename"] == "Interrupted"
    assert kernel.value("n > 0") == "true"


def test_an_endless_loop_of_solves_stops_too(kernel):
    kernel.ok('let f = function("x^2")?;')
    request = kernel.start(f"loop {{ {ENDLESS_SOLVE}; }}")
    kernel.wait_for(request, is_update)
    kernel.manager.interrupt_kernel()
    assert kernel.answer(request).reply["ename"] == "Interrupted"
    assert kernel.debug("f.value([3.0])") == "9.0"


def test_a_cell_that_will_not_stop_is_ended_and_the_loss_is_named(kernel):
    kernel.ok("let precious = 1; fn f() -> u8 { 2 } let g = |x: u8| x + 1;")
    request = kernel.start("std::thread::sleep(std::time::Duration::MAX);")
    kernel.process.send_signal(signal.SIGINT)
    answer = kernel.answer(request)
    assert answer.reply["ename"] == "Interrupted"
    assert "Variables lost: `precious`." in answer.traceback
    assert kernel.value("g(f())") == "3"


def test_a_compilation_stops_and_loses_nothing(kernel):
    def compilers():
        with suppress(psutil.NoSuchProcess):
            family = kernel.process.children(recursive=True)
            # A compiler that has only just started has no signal handlers yet.
            return any(p.name() == "rustc" and p.cpu_times().user > 0.5 for p in family)
        return None

    kernel.ok("let kept = 1;")
    request = kernel.client.execute("#[allow(long_running_const_eval)] const C: u8 = loop {}; C")
    eventually(compilers)
    kernel.manager.interrupt_kernel()
    assert "compilation was stopped" in kernel.answer(request).reply["evalue"]
    eventually(lambda: compilers() is False)
    assert kernel.value("kept") == "1"


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("fn f(n: u64) -> u64 { f(n + 1) + 1 } f(0)", "stack overflow"),
        ("std::process::exit(3)", "exit status: 3"),
        ("std::process::abort()", "SIGABRT"),
    ],
)
def test_the_kernel_recovers_from_a_crash(kernel, code, cause):
    kernel.ok("let x = 1;")
    answer = kernel.fails(f'println!("last words"); {code}', "Crash")
    assert answer.stdout == "last words\n"
    assert cause in answer.traceback
    assert "`x`" in answer.traceback
    kernel.ok("let x = 1;")
    assert kernel.value("x") == "1"


def test_control_and_heartbeat_answer_while_a_cell_runs(kernel):
    request = kernel.start("loop {}")
    with kernel.manager.connect_hb() as heartbeat:
        heartbeat.send(b"any bytes")
        assert heartbeat.poll(TIMEOUT * 1000)
        assert heartbeat.recv() == b"any bytes"
    for kind in ["kernel_info", "interrupt"]:
        kernel.client.control_channel.send(kernel.client.session.msg(f"{kind}_request"))
        reply = kernel.client.get_control_msg(timeout=TIMEOUT)
        assert (reply["msg_type"], reply["content"]["status"]) == (f"{kind}_reply", "ok")
    assert kernel.answer(request).reply["ename"] == "Interrupted"


def test_an_interrupt_between_cells_is_ignored(kernel):
    kernel.client.control_channel.send(kernel.client.session.msg("interrupt_request"))
    kernel.client.get_control_msg(timeout=TIMEOUT)
    assert kernel.value("let mut n = 0; for _ in 0..3 { n += 1; } n") == "3"
