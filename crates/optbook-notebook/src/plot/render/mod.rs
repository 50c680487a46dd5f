//! A figure as Plotly's JSON.

mod axes;
mod frames;
mod page;
mod surface;
mod traces;

use std::collections::BTreeSet;

use serde_json::{Value, json};

use self::page::Page;
use super::Figure;
use super::layer::{Layer, Panel};
use super::window::Window;
use crate::display::escape;

/// A panel with its place among the others, and its window.
struct View<'a> {
    panel: &'a Panel,
    index: usize,
    window: Window,
}

impl View<'_> {
    /// Plotly's name for this panel's axis or scene: `x`, `x2`, ….
    fn id(&self, stem: &str) -> String {
        if self.index == 0 { stem.to_owned() } else { format!("{stem}{}", self.index + 1) }
    }

    /// The traces of some layers, each with the height at which it lies.
    fn traces(&self, layers: &[Layer], first_rank: usize) -> Vec<(u8, Value)> {
        let mut all = Vec::new();
        for (rank, layer) in layers.iter().enumerate() {
            for (i, mark) in layer.marks(&self.window).iter().enumerate() {
                let mut trace = traces::trace(mark, &layer.style, &self.window);
                trace["showlegend"] = (i == 0 && !layer.name.is_empty()).into();
                if !layer.name.is_empty() {
                    trace["name"] = page::legend_text(&layer.name).into();
                    trace["legendgroup"] =
                        format!("{} {}", layer.style.color.css(1.0), escape::plotly(&layer.name))
                            .into();
                    trace["legendrank"] = (1000 * self.index + first_rank + rank).into();
                }
                all.push((mark.kind.height(), self.placed(trace)));
            }
        }
        all
    }

    fn placed(&self, mut trace: Value) -> Value {
        if let Some(f) = &self.panel.surface {
            surface::lift(&mut trace, f, &self.window);
            trace["scene"] = self.id("scene").into();
        } else if self.index > 0 {
            merge(&mut trace, &json!({ "xaxis": self.id("x"), "yaxis": self.id("y") }));
        }
        trace
    }
}

pub fn render(figure: &Figure) -> Value {
    let views: Vec<View> = (figure.panels.iter().enumerate())
        .map(|(index, panel)| View { panel, index, window: panel.window() })
        .collect();
    let mut stack = Vec::new();
    for view in &views {
        if let Some(f) = &view.panel.surface {
            stack.push((0, view.placed(surface::trace(f, &view.window)), None));
        }
        let drawn = view.traces(&view.panel.layers, 0).into_iter();
        let added = view.panel.traces.iter().map(|trace| (4, view.placed(trace.clone())));
        stack.extend(drawn.chain(added).map(|(height, trace)| (height, trace, None)));
    }
    let animation = frames::Animation::of(&views);
    stack.extend(animation.opening().map(|(slot, height, trace)| (height, trace, Some(slot))));
    stack.sort_by_key(|(height, ..)| *height);
    let slots: Vec<Option<usize>> = stack.iter().map(|(.., slot)| *slot).collect();
    let mut data: Vec<Value> = stack.into_iter().map(|(_, trace, _)| trace).collect();

    let legend = list_once(&mut data);
    let page = Page::new(figure, &views, &legend);
    let mut layout = page.layout(figure, &views);
    let frames = animation.finish(&slots, &page, &mut layout);
    for (name, patch) in &figure.restyles {
        let name = page::legend_text(name);
        data.iter_mut().filter(|trace| trace["name"] == name).for_each(|trace| merge(trace, patch));
    }
    figure.layouts.iter().for_each(|patch| merge(&mut layout, patch));

    let config = json!({ "displaylogo": false, "modeBarButtonsToRemove": ["select2d", "lasso2d"] });
    let mut whole = json!({ "data": null, "layout": layout, "config": config });
    whole["data"] = data.into();
    if !frames.is_empty() {
        whole["frames"] = frames.into();
    }
    whole
}

/// Leaves one entry in the legend for traces of the same name and colour. Returns the names.
fn list_once(data: &mut [Value]) -> Vec<String> {
    let (mut groups, mut names) = (BTreeSet::new(), Vec::new());
    for trace in data.iter_mut().filter(|trace| trace["showlegend"] != false) {
        let Some(name) = trace["name"].as_str().map(str::to_owned) else { continue };
        if groups.insert(trace["legendgroup"].as_str().unwrap_or(&name).to_owned()) {
            names.push(name);
        } else {
            trace["showlegend"] = false.into();
        }
    }
    names
}

/// Writes `patch` over `target`, object by object.
fn merge(target: &mut Value, patch: &Value) {
    match (target, patch) {
        (_, Value::Null) => {}
        (Value::Object(target), Value::Object(patch)) => {
            for (key, value) in patch.iter().filter(|(_, value)| !value.is_null()) {
                merge(target.entry(key).or_insert(Value::Null), value);
            }
        }
        (target, patch) => *target = patch.clone(),
    }
}
