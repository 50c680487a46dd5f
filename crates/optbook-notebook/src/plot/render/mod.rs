//! A figure as Plotly's JSON.

mod axes;
mod frames;
mod legend;
mod page;
mod surface;
mod traces;

use serde_json::{Value, json};

use self::page::Page;
use super::Figure;
use super::geometry::contours;
use super::layer::{Layer, Panel};
use super::window::Window;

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
        let drawn: Vec<_> = layers.iter().map(|layer| layer.marks(&self.window)).collect();
        let every_mark: Vec<_> = drawn.iter().flat_map(|marks| marks.iter()).collect();
        for (rank, (layer, marks)) in layers.iter().zip(&drawn).enumerate() {
            let labels = contours::labels(marks, &every_mark, &self.window);
            for (i, mark) in marks.iter().chain(&labels).enumerate() {
                let mut trace = traces::trace(mark, &layer.style, &self.window);
                trace["showlegend"] = (i == 0 && !layer.name.is_empty()).into();
                if !layer.name.is_empty() {
                    trace["name"] = legend::text(&layer.name).into();
                    trace["legendgroup"] = legend::group(&layer.name, layer.style.color).into();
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

    let legends = legend::arrange(&mut data, &views);
    let page = Page::new(figure, &views, &legends);
    let mut layout = page.layout(figure, &views);
    let frames = animation.finish(&slots, &page, &mut layout);
    for (name, patch) in &figure.restyles {
        let name = legend::text(name);
        data.iter_mut().filter(|trace| trace["name"] == name).for_each(|trace| merge(trace, patch));
    }
    figure.layouts.iter().for_each(|patch| merge(&mut layout, patch));

    let config = json!({
        "displaylogo": false, "showSendToCloud": false,
        "modeBarButtonsToRemove": ["select2d", "lasso2d"],
    });
    let mut whole = json!({ "data": null, "layout": layout, "config": config });
    whole["data"] = data.into();
    if !frames.is_empty() {
        whole["frames"] = frames.into();
    }
    whole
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
