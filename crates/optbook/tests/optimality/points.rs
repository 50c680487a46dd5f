//! The collection of points with known diagnoses.

use serde_json::Value;

use crate::{assert_near, diagnose};

#[test]
fn every_point_of_the_collection_is_diagnosed() {
    for line in include_str!("../data/points.jsonl").lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let list = |key: &str| serde_json::from_value::<Vec<String>>(case[key].clone()).unwrap();
        let numbers = |value: &Value| serde_json::from_value::<Vec<f64>>(value.clone()).unwrap();
        let mut text = format!(
            "variables {}\nmin {}",
            list("variables").join(", "),
            case["minimize"].as_str().unwrap()
        );
        if !list("constraints").is_empty() {
            text += &format!("\nsubject to\n{}", list("constraints").join("\n"));
        }
        let report = diagnose(&text, numbers(&case["at"]));
        let json = serde_json::to_value(&report).unwrap();
        let right = json["verdict"] == case["truth"]
            || (report.verdict.is_minimum() && case["truth"] == "minimum")
            || (json["verdict"] == "undecided" && case["must_decide"] == false);
        assert!(right, "{text}\n{report}");
        for (key, expected) in case["expect"].as_object().unwrap() {
            let found = match key.as_str() {
                "lambda" | "mu" => {
                    assert_near(numbers(&json["multipliers"][key]), numbers(expected), 1e-12);
                    continue;
                }
                "kkt" => report.kkt.holds().into(),
                "multipliers_unique" => (json["multipliers"]["set"] == "unique").into(),
                _ => json[key]["answer"].clone(),
            };
            assert_eq!(&found, expected, "{key} of {text}\n{report}");
        }
        let restored: optbook::optimality::Report = serde_json::from_value(json).unwrap();
        assert_eq!(restored.to_string(), report.to_string());
    }
}

#[test]
fn a_correction_is_reported_in_the_measure_of_the_tolerance() {
    use optbook::prelude::*;

    let p = problem("min (x - 999.9)^2").unwrap();
    let report = optimality::analyze_with(&p, 1000.0, Tolerances::default().point(1e-3)).unwrap();
    // The point moves by 0.1, which is 10⁻⁴ of its size.
    let moved = format!("relative distance of {},", numerics::format::rough(1e-4));
    assert!(report.remarks()[0].contains(&moved), "{report}");
}
