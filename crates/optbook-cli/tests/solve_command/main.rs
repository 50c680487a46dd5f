//! `optbook solve`, as a user runs it.

use std::process::{Command, Output};

use serde_json::{Value, json};

fn solve(problem: &str, arguments: &[&str]) -> Output {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("my problem.opt"), problem).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_optbook"));
    command.current_dir(&folder).args(["solve", "my problem.opt"]).args(arguments).output().unwrap()
}

fn answer(output: &Output) -> Value {
    serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{output:?}"))
}

fn near(value: &Value, expected: f64) -> bool {
    (value.as_f64().unwrap() - expected).abs() < 1e-5
}

#[track_caller]
fn assert_refused(output: &Output, words: &str) {
    assert_eq!(output.status.code(), Some(2), "{output:?}");
    assert!(output.stdout.is_empty());
    assert!(String::from_utf8_lossy(&output.stderr).contains(words), "{output:?}");
}

#[test]
fn the_json_gives_the_objective_as_written() {
    let output = solve("maximize x*y\nsubject to\n x + y = 4\n x <= 1\nstart 0, 0", &["--json"]);
    let found = answer(&output);
    assert!(output.status.success() && found["status"] == "converged");
    assert!(near(&found["x"][0], 1.0) && near(&found["x"][1], 3.0) && near(&found["f"], 3.0));
    assert!(near(&found["lambda"][0], 2.0) && near(&found["mu"][0], 1.0));
    assert!(near(&found["violation"], 0.0));
    assert!(found["iterations"].is_u64() && found["seconds"].is_f64());
    assert_eq!(found["variables"], json!(["x", "y"]));
}

#[test]
fn the_report_leads_to_the_diagnosis() {
    let output = solve("min x + y  s.t.  x >= 1, y >= -2", &[]);
    let text = String::from_utf8(output.stdout).unwrap();
    assert!(text.contains("objective = -1\nx = 1\ny = -2"), "{text}");
    assert!(text.ends_with("optbook check 'my problem.opt' --at=1,-2\n"), "{text}");
}

#[test]
fn without_a_start_one_is_found_in_the_domain() {
    assert!(near(&answer(&solve("min x - log(x)", &["--json"]))["f"], 1.0));
    assert_refused(&solve("min log(x - 1000)", &[]), "`start");
}

#[test]
fn a_run_without_success_exits_with_1() {
    for (problem, status) in [("min x  s.t.  x^2 <= -1", "infeasible"), ("max x", "unbounded")] {
        let output = solve(problem, &["--json"]);
        assert_eq!((output.status.code(), &answer(&output)["status"]), (Some(1), &json!(status)));
    }
}

#[test]
fn wrong_input_exits_with_2() {
    assert_refused(&solve("min x +", &["--json"]), "my problem.opt");
    assert_refused(&solve("min sqrt(x)\nstart -1", &["--json"]), "starting point");
    assert_refused(&solve("min x^2", &["--method", "bgfs"]), "bfgs");
    assert_refused(&solve("min x^2  s.t.  x >= 1", &["--method", "bfgs"]), "without constraints");
    assert_refused(&solve("min x^4  s.t.  x >= 1", &["--method", "active-set"]), "quadratic");
}

#[test]
fn every_method_solves_a_problem_that_suits_it_and_is_documented() {
    let refusal = String::from_utf8(solve("", &["--method", "?"]).stderr).unwrap();
    let names = refusal.split_once("possible values: ").unwrap().1.split_once(']').unwrap().0;
    let f = "min (x - 1)^2 + 2*(y - 2)^2";
    let constraints = ["", "s.t. x + y = 3", "s.t. 0 <= x <= 1, 0 <= y <= 2"];
    for name in names.split(", ") {
        assert!(include_str!("../../../../docs/solve.md").contains(&format!("`{name}`")), "{name}");
        let run = |constraints| {
            solve(&format!("{f} {constraints}\nstart 0, 0"), &["--json", "--method", name])
        };
        let output =
            constraints.into_iter().map(run).find(|output| output.status.code() != Some(2));
        let found = answer(&output.unwrap_or_else(|| panic!("{name} takes nothing")));
        assert!(found["status"] == "converged" && near(&found["x"][1], 2.0), "{name}: {found}");
    }
}
