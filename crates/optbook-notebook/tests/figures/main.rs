//! Figures and displays.

mod displays;
mod gallery;
mod geometry;
mod mistakes;
mod runs;
mod text;

use optbook_notebook::prelude::*;
use serde_json::Value;

type Point = [f64; 2];

fn json(figure: &Figure) -> Value {
    figure.to_json().unwrap()
}

fn traces(figure: &Figure) -> Vec<Value> {
    json(figure)["data"].as_array().unwrap().clone()
}

/// The first trace with this name.
fn named(figure: &Figure, name: &str) -> Value {
    traces(figure).into_iter().find(|trace| trace["name"] == name).expect(name)
}

/// A trace's points, as the pieces between its gaps.
fn pieces(trace: &Value) -> Vec<Vec<Point>> {
    let column = |key: &str| trace[key].as_array().unwrap().iter().map(Value::as_f64);
    let points: Vec<_> = column("x").zip(column("y")).map(|(x, y)| Some([x?, y?])).collect();
    let pieces = points.split(Option::is_none).filter(|piece| !piece.is_empty());
    pieces.map(|piece| piece.iter().flatten().copied().collect()).collect()
}

fn points(trace: &Value) -> Vec<Point> {
    pieces(trace).concat()
}

fn html(value: impl Show) -> String {
    value.bundle().formats()["text/html"].as_str().unwrap().to_owned()
}
