//! `optbook check`, as a user runs it.

use std::process::{Command, Output};

use serde_json::{Value, json};

const CIRCLE: &str = "minimize x + y\nsubject to\n  x^2 + y^2 = 2\n";

fn check(problem: &str, arguments: &[&str]) -> Output {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("problem.opt");
    std::fs::write(&file, problem).unwrap();
    Command::new(env!("CARGO_BIN_EXE_optbook"))
        .arg("check")
        .arg(file)
        .args(arguments)
        .output()
        .unwrap()
}

fn answer(problem: &str, arguments: &[&str]) -> Value {
    let output = check(problem, &[arguments, &["--json"]].concat());
    assert!(output.status.success(), "{output:?}");
    serde_json::from_slice(&output.stdout).unwrap()
}

#[test]
fn the_json_has_every_field_of_the_contract() {
    let found = answer(CIRCLE, &["--at", "1,1"]);
    let expected = json!({
        "verdict": "not_a_minimum", "kkt": true, "lambda": [], "multipliers_unique": true,
        "licq": "holds", "mfcq": "holds", "abadie": "holds", "slater": "unknown",
        "second_order_necessary": "fails", "second_order_sufficient": "fails",
    });
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(&found[key], value, "{key}");
    }
    assert!((found["mu"][0].as_f64().unwrap() + 0.5).abs() < 1e-14);
}

#[test]
fn the_tolerance_can_be_set() {
    let strict = answer(CIRCLE, &["--at", "-1.0002,-1"]);
    assert_eq!(
        (&strict["verdict"], &strict["near_miss"]["point"]),
        (&json!("infeasible"), &json!([-1.0, -1.0]))
    );
    assert_eq!(answer(CIRCLE, &["--at=-1.0002,-1", "--tolerance", "1e-3"])["kkt"], true);
}

#[test]
fn the_text_opens_with_the_verdict_at_the_start_of_the_file() {
    let output = check(&format!("{CIRCLE}start 1, 1\n"), &[]);
    assert!(
        String::from_utf8(output.stdout).unwrap().starts_with("x = (1, 1) is not a local minimum.")
    );
}

#[test]
fn wrong_input_exits_with_2_and_names_the_cause() {
    for (problem, arguments, words) in [
        (CIRCLE, &[][..], "--at"),
        (CIRCLE, &["--at=1"], "x, y"),
        (CIRCLE, &["--at=1,1", "--tolerance=5"], "tolerance"),
        ("minimize log(x)", &["--at=-1"], "defined"),
        ("minimize x +", &["--at=1"], "problem.opt"),
    ] {
        let output = check(problem, arguments);
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.code() == Some(2) && message.contains(words), "{message}");
    }
}
