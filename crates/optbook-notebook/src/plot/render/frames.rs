//! Sliders, as Plotly's frames.
//!
//! Plotly's frames change traces, but cannot add or remove them. So the figure gets one slot for
//! each look that some frame needs, and a frame fills the slots with its data or empties them.

use serde_json::{Map, Value, json};

use super::page::Page;
use super::{View, merge};
use crate::display::escape;
use crate::plot::layer::{Frame, Slider};

/// What may differ between the traces of one slot.
const CONTENT: [&str; 7] = ["x", "y", "z", "text", "hovertext", "customdata", "name"];

struct Slot {
    height: u8,
    look: Value,
    group: Option<Value>,
    /// The content in each frame that uses the slot.
    contents: Vec<Option<Map<String, Value>>>,
}

impl Slot {
    fn content(&self, frame: usize) -> Value {
        let Some(mut content) = self.contents[frame].clone() else {
            return json!({ "x": [null], "y": [null] });
        };
        content.retain(|key, value| key != "name" || value != "");
        Value::Object(content)
    }
}

pub struct Animation<'a> {
    views: &'a [View<'a>],
    /// The longest of the panels' sliders. A shorter one stays at its last frame.
    slider: Option<&'a Slider>,
    slots: Vec<Slot>,
}

fn frame_of<'a>(view: &View<'a>, index: usize) -> Option<&'a Frame> {
    let frames = &view.panel.slider.as_ref()?.frames;
    frames.get(index).or(frames.last())
}

impl<'a> Animation<'a> {
    pub fn of(views: &'a [View<'a>]) -> Self {
        let sliders = views.iter().rev().filter_map(|view| view.panel.slider.as_ref());
        let slider = sliders.max_by_key(|slider| slider.frames.len());
        let count = slider.map_or(0, |slider| slider.frames.len());
        let mut slots: Vec<Slot> = Vec::new();
        for (index, view) in (0..count).flat_map(|i| views.iter().map(move |view| (i, view))) {
            let Some(frame) = frame_of(view, index) else { continue };
            for (height, trace) in view.traces(&frame.layers, view.panel.layers.len()) {
                let Value::Object(mut look) = trace else { continue };
                let take = |key: &&str| look.shift_remove_entry(*key);
                let content: Map<String, Value> = CONTENT.iter().filter_map(take).collect();
                // A name may change from frame to frame, and the slot's group must not.
                let group = look.shift_remove("legendgroup");
                let look = Value::Object(look);
                let is_free = |slot: &Slot| slot.contents[index].is_none() && slot.look == look;
                let place = slots.iter().position(is_free).unwrap_or_else(|| {
                    slots.push(Slot { height, look, group, contents: vec![None; count] });
                    slots.len() - 1
                });
                slots[place].contents[index] = Some(content);
            }
        }
        Self { views, slider, slots }
    }

    /// Each slot with its height, and its trace when the figure opens.
    pub fn opening(&self) -> impl Iterator<Item = (usize, u8, Value)> {
        let start = self.slider.map_or(0, |slider| slider.start);
        self.slots.iter().enumerate().map(move |(index, slot)| {
            let mut trace = slot.look.clone();
            let name = slot.contents.iter().flatten().find_map(|content| content.get("name"));
            merge(&mut trace, &json!({ "name": name, "legendgroup": slot.group }));
            merge(&mut trace, &slot.content(start));
            (index, slot.height, trace)
        })
    }

    /// Adds the slider to the layout, and returns the frames. Trace i is the slot `slots[i]`.
    pub fn finish(&self, slots: &[Option<usize>], page: &Page, layout: &mut Value) -> Vec<Value> {
        let Some(slider) = self.slider else { return Vec::new() };
        let (traces, slots): (Vec<usize>, Vec<usize>) =
            slots.iter().enumerate().filter_map(|(trace, slot)| Some((trace, (*slot)?))).unzip();
        let mut frames = Vec::new();
        for index in 0..slider.frames.len() {
            let mut frame = json!({ "name": index.to_string(), "traces": traces });
            frame["data"] = slots.iter().map(|&slot| self.slots[slot].content(index)).collect();
            if let Some(titles) = self.titles(index) {
                frame["layout"] = page.titles(&titles);
            }
            frames.push(frame);
        }
        merge(layout, &frames[slider.start]["layout"]);
        layout["sliders"] = json!([control(slider, page)]);
        frames
    }

    /// The panels' titles in a frame, if any frame has its own.
    fn titles(&self, index: usize) -> Option<Vec<&str>> {
        let sliders = self.views.iter().filter_map(|view| view.panel.slider.as_ref());
        sliders.flat_map(|slider| &slider.frames).find(|frame| !frame.title.is_empty())?;
        let title = |view: &View<'a>| {
            let own = frame_of(view, index).map(|frame| &frame.title);
            own.filter(|title| !title.is_empty()).unwrap_or(&view.panel.title).as_str()
        };
        Some(self.views.iter().map(title).collect())
    }
}

fn control(slider: &Slider, page: &Page) -> Value {
    let at_once =
        json!({ "mode": "immediate", "frame": { "duration": 0 }, "transition": { "duration": 0 } });
    let step = |(index, frame): (usize, &Frame)| json!({ "label": frame.label, "method": "animate", "args": [[index.to_string()], at_once] });
    json!({
        "active": slider.start, "x": 0, "y": 0, "len": 1, "yanchor": "top",
        "pad": { "t": page.above_slider() }, "ticklen": 3, "minorticklen": 0,
        "tickcolor": "#aab1ba", "bgcolor": "#dde3ea", "bordercolor": "#aab1ba", "font": { "size": 11 },
        "currentvalue": {
            "prefix": format!("{} = ", escape::plotly(&slider.name)), "font": { "size": 13 }, "offset": 4,
        },
        "steps": slider.frames.iter().enumerate().map(step).collect::<Value>(),
    })
}
