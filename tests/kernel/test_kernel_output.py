"""Prints, displays and input."""

import pytest
from kernel_client import TIMEOUT


def test_prints_and_displays_come_in_order(kernel):
    answer = kernel.ok("""
        for i in 0..50 {
            print!("{i}");
            show(Bundle::new("d").with("application/x+json", serde_json::json!({"i": [i]})));
        }
        eprint!("last");
        7
    """)
    assert answer.kinds == ["stream", "display_data"] * 50 + ["stream", "execute_result"]
    assert [part["text"] for part in answer.contents("stream")] == [*map(str, range(50)), "last"]
    shown = [part["data"]["application/x+json"] for part in answer.contents("display_data")]
    assert shown == [{"i": [i]} for i in range(50)]


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ('Bundle::new("shown")', "shown"),
        ('Ok::<_, String>(Bundle::new("shown"))', "shown"),
        ("Ok::<_, String>(1..3)", "Ok(1..3)"),
        ("let g = |x| x * 2.5; g(1.0)", "2.5"),
        ("let g = |x| x * 2; (g(1)..3, 0)", "(2..3, 0)"),
        ("let g = |x| x * 2; g(std::time::Duration::from_secs(1))", "2s"),
        ("let mut v = Vec::new(); if false { v.push(1u128) } v.pop()", "None"),
        ("Ok::<(), String>(())", None),
        ("if true { () }", None),
        ("vec![1.5] // a comment", "[1.5]"),
        ("struct S; S", "`S` (a struct or enum needs #[derive(Debug)] to be shown)"),
        ("let unfinished = 1", None),
    ],
)
def test_the_last_expression_takes_its_best_form(kernel, code, expected):
    assert kernel.value(code) == expected


def test_printed_bytes_are_only_ever_text(kernel):
    lines = [
        "EVCXR_EXECUTION_COMPLETE",
        "EVCXR_BEGIN_CONTENT text/html",
        "EVCXR_INPUT_REQUEST:",
        '{"Output":{"Clear":{"wait":false}}}',
    ]
    prints = "".join(f'println!("{{}}", r#"{line}"#);' for line in lines)
    answer = kernel.ok(prints + r'std::io::Write::write_all(&mut std::io::stdout(), b"\xff!")?;')
    assert set(answer.kinds) == {"stream"}
    assert answer.stdout == "\n".join([*lines, "\ufffd!"])


def test_a_flood_is_batched_and_capped(kernel):
    answer = kernel.ok("""
        for _ in 0..200_000 { println!("∇∇∇"); }
        for _ in 0..2000 { show(Bundle::new("d")); }
        std::collections::VecDeque::from(vec![0; 1_000_000])
    """)
    assert answer.stdout == "∇∇∇\n" * 50_000
    assert answer.kinds.count("stream") < 1000
    assert answer.kinds.count("display_data") == 500
    assert answer.stderr.count("cut off") == 2
    assert answer.value.endswith("(cut off after 100000 bytes)")


def test_a_display_is_updated_in_place_even_from_a_later_cell(kernel):
    (shown,) = kernel.ok('let live = Live::show(Bundle::new("0"));').contents("display_data")
    answer = kernel.ok("for i in 1..=2000 { live.update(Bundle::new(i.to_string())); }")
    updates = answer.contents("update_display_data")
    assert len(updates) < 2000
    assert updates[-1]["transient"] == shown["transient"]
    assert updates[-1]["data"] == {"text/plain": "2000"}


def test_clearing_keeps_its_place_in_the_order(kernel):
    answer = kernel.ok('print!("old"); clear_output(true); print!("new");')
    assert answer.kinds == ["stream", "clear_output", "stream"]
    assert answer.contents("clear_output") == [{"wait": True}]


def test_input_asks_the_front_end(kernel):
    request = kernel.client.execute('input("x: ")?', allow_stdin=True)
    assert kernel.client.get_stdin_msg(timeout=TIMEOUT)["content"]["prompt"] == "x: "
    kernel.client.input("λ = 2")
    assert kernel.answer(request).value == "λ = 2"

    refused = kernel.run('input("x: ")?', allow_stdin=False)
    assert "nobody is there" in refused.reply["evalue"]
    assert kernel.value("std::io::stdin().read_line(&mut String::new())?") == "0"


def test_a_thread_that_prints_on_does_not_disturb_later_cells(kernel):
    kernel.ok("""
        let stop = std::sync::Arc::new(std::sync::atomic::AtomicBool::new(false));
        let seen = stop.clone();
        let thread = std::thread::spawn(move || {
            while !seen.load(std::sync::atomic::Ordering::SeqCst) {
                print!(".");
                show(Bundle::new("from a thread"));
                std::thread::sleep(std::time::Duration::from_millis(5));
            }
        });
    """)
    code = "stop.store(true, std::sync::atomic::Ordering::SeqCst); thread.join().is_ok()"
    assert kernel.value(code) == "true"
