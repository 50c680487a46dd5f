use optbook::prelude::*;

use crate::runs::{method, run};

#[test]
fn json_reloads_every_number_exactly() {
    let smooth = run(method(|x| x / 3.0), "x^2");
    assert_eq!(Run::from_json(&smooth.to_json()).unwrap(), smooth);

    let broken = Run::from_json(&run(method(|x| x - 1.0), "sqrt(x)").to_json()).unwrap();
    assert!(broken.f().is_nan());
    assert_eq!(broken.steps()[1].residual, f64::INFINITY);
    assert_eq!(broken.steps()[1].matrices["hessian"], array![[f64::NEG_INFINITY]]);
}

/// Files of this version must open in every later release.
#[test]
fn version_1_opens() {
    let run = Run::from_json(include_str!("run-version-1.json")).unwrap();
    assert_eq!((run.status(), run.method(), run.iterations()), (Status::Converged, "halving", 1));
    assert_eq!((run.x(), run.lambda(), run.mu()), (array![0.0], array![2.0], array![]));
    let first = &run.steps()[0];
    assert_eq!((first.trials[0].value, first.trials[1].slope), (f64::INFINITY, Some(0.0)));
    assert_eq!((first.numbers["alpha"], first.kind.as_deref()), (10.0, Some("gradient")));
    assert_eq!((&first.vectors["y"], &first.matrices["H"]), (&array![1.0], &array![[2.0]]));
}

#[test]
fn other_files_are_refused_with_the_reason() {
    let json = run(method(|x| x / 3.0), "x^2").to_json();
    let message = |json: &str| Run::from_json(json).unwrap_err().to_string();
    assert!(message(&json.replace("\"version\":1", "\"version\":99")).contains("update optbook"));
    assert!(message(&json[..json.len() / 2]).contains("not a run"));
    assert!(message("{}").contains("not a run"));
}

#[test]
fn csv_has_a_row_for_each_iterate_and_keeps_text_as_text() {
    let csv = run(method(|x| x / 2.0).max_iterations(1), "x^2").to_csv();
    let expected = "k,f,residual,violation,step_size,kind,x1,reciprocal\n\
                    0,1,2,0,1,\"'=map, \"\"plain\"\"\",1,1\n\
                    1,0.25,1,0,,,0.5,\n";
    assert_eq!(csv, expected);
}
