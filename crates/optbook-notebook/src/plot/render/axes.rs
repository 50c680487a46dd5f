//! A panel's axes in Plotly's layout.

use serde_json::{Value, json};

use super::{View, merge, surface};
use crate::display::escape;
use crate::plot::layer::{Kind, Source};
use crate::plot::window::{Axis, Scales, Span};

/// Adds the axes of a panel that fills this part of the page.
pub fn add(layout: &mut Value, view: &View, domain: [[f64; 2]; 2]) {
    let View { panel, window, .. } = view;
    if panel.surface.is_some() {
        layout[view.id("scene")] = surface::scene(view, domain);
        return;
    }
    // A grid would compete with level curves.
    let grid = panel.scales == Scales::Free;
    let mut x = axis(&panel.x, window.x, grid);
    let mut y = axis(&panel.y, window.y, grid);
    merge(&mut x, &json!({ "domain": domain[0], "anchor": view.id("y") }));
    merge(&mut y, &json!({ "domain": domain[1], "anchor": view.id("x") }));
    if panel.has_equal_scales(window) {
        x["constrain"] = "domain".into();
        merge(&mut y, &json!({ "scaleanchor": view.id("x"), "constrain": "domain" }));
    }
    if counts_steps(view) && !window.x.log && window.x.length() < 8.0 {
        x["dtick"] = 1.into();
    }
    layout[view.id("xaxis")] = x;
    layout[view.id("yaxis")] = y;
}

/// Whether the panel shows sequences over whole numbers, between which a tick would mean nothing.
fn counts_steps(view: &View) -> bool {
    view.panel.layers.iter().any(|layer| {
        let Source::Fixed(marks) = &layer.source else { return false };
        let is_counted = |points: &[[f64; 2]]| points.iter().all(|point| point[0].fract() == 0.0);
        marks.iter().any(|mark| mark.kind == Kind::Sequence && is_counted(&mark.points))
    })
}

fn axis(settings: &Axis, span: Span, grid: bool) -> Value {
    let mut axis = json!({
        "title": { "text": escape::plotly(&settings.label), "standoff": 8, "font": { "size": 14 } },
        "type": if span.log { "log" } else { "linear" },
        "range": span.ends.map(|end| span.scaled(end)),
        "showgrid": grid, "gridcolor": "#eceef1", "zeroline": grid, "zerolinecolor": "#cfd4da",
        "showline": true, "mirror": true, "linecolor": "#aab1ba",
        "ticks": "outside", "ticklen": 4, "tickcolor": "#aab1ba", "tickfont": { "size": 12 },
        "exponentformat": "power", "hoverformat": ".6~g",
    });
    if span.log && span.length() >= 1.5 {
        let strides = [1.0, 2.0, 4.0, 5.0, 10.0, 20.0, 50.0];
        let decades = strides.into_iter().find(|stride| span.length() <= 8.0 * stride);
        merge(&mut axis, &json!({ "dtick": decades.unwrap_or(100.0), "minexponent": 1 }));
        // Plotly enlarges powers of ten by a quarter.
        axis["tickfont"]["size"] = 10.into();
    } else if !span.log && span.ends[1].abs().max(span.ends[0].abs()) > 1.0 {
        axis["minexponent"] = 5.into();
    }
    if !settings.categories.is_empty() {
        let names: Vec<String> = settings.categories.iter().map(|c| escape::plotly(c)).collect();
        let places: Vec<usize> = (0..names.len()).collect();
        let ticks = json!({ "tickvals": places, "ticktext": names, "automargin": true });
        merge(&mut axis, &ticks);
        merge(&mut axis, &json!({ "showgrid": false, "zeroline": false }));
    }
    axis
}
