//! Three dimensions: the graph of a function of two variables, and marks lifted onto it.

use optbook::model::Function;
use serde_json::{Value, json};

use super::traces::coordinate;
use super::{View, merge};
use crate::display::escape;
use crate::plot::geometry::thin::rounded;
use crate::plot::window::{LARGEST, Span, Window};

const CELLS: usize = 40;

pub fn trace(f: &Function, window: &Window) -> Value {
    let nodes = |span: Span| (0..=CELLS).map(move |i| span.at(i as f64 / CELLS as f64));
    let axis = |span: Span| nodes(span).map(|value| coordinate(value, &span, 1)).collect::<Value>();
    let row = |y| nodes(window.x).map(|x| height(f, x, y)).collect::<Value>();
    let mut trace = json!({
        "type": "surface", "colorscale": "Viridis", "showscale": false, "opacity": 0.8, "name": "",
        "showlegend": false,
        "contours": { "z": { "show": true, "color": "#ffffff", "width": 1 } },
    });
    (trace["x"], trace["y"]) = (axis(window.x), axis(window.y));
    trace["z"] = nodes(window.y).map(row).collect();
    trace
}

fn height(f: &Function, x: f64, y: f64) -> Value {
    let z = f.value([x, y]);
    if z.abs() <= LARGEST { rounded(z, 6).into() } else { Value::Null }
}

/// Turns a trace of the plane into one on the graph of `f`. Other traces stay as they are.
pub fn lift(trace: &mut Value, f: &Function, window: &Window) {
    let (Some(xs), Some(ys)) = (trace["x"].as_array(), trace["y"].as_array()) else { return };
    if trace["type"] != "scatter" {
        return;
    }
    let in_view = |point: &(f64, f64)| {
        window.fractions([point.0, point.1]).iter().all(|share| (-0.01..=1.01).contains(share))
    };
    let points = xs.iter().zip(ys).map(|(x, y)| x.as_f64().zip(y.as_f64()).filter(in_view));
    trace["z"] = points.map(|point| point.map_or(Value::Null, |(x, y)| height(f, x, y))).collect();
    trace["type"] = "scatter3d".into();
    // Plotly draws both lines and markers in other units here.
    if let Some(width) = trace["line"]["width"].as_f64() {
        trace["line"]["width"] = (2.5 * width).into();
    }
    if let Some(size) = trace["marker"]["size"].as_f64() {
        trace["marker"]["size"] = (0.55 * size).into();
    }
}

pub fn scene(view: &View, [x, y]: [[f64; 2]; 2]) -> Value {
    let axis = |label: &str| json!({ "title": { "text": escape::plotly(label) }, "tickfont": { "size": 10 } });
    let mut scene = json!({
        "domain": { "x": x, "y": y }, "aspectmode": "manual",
        "aspectratio": { "x": 1, "y": 1, "z": 0.6 },
        "camera": { "eye": { "x": 0.65, "y": -1.35, "z": 1.15 }, "center": { "x": 0, "y": 0, "z": -0.15 } },
        "xaxis": axis(&view.panel.x.label), "yaxis": axis(&view.panel.y.label), "zaxis": axis("f"),
    });
    let (x, y) = (view.window.x.ends, view.window.y.ends);
    merge(&mut scene, &json!({ "xaxis": { "range": x }, "yaxis": { "range": y } }));
    scene
}
