//! What the legend lists, and the room that it needs in pixels.

use serde_json::Value;

use super::View;
use crate::display::escape;
use crate::plot::Color;

/// The characters in a line of an entry.
const CHARACTERS: usize = 30;
const LINE: f64 = 20.0;

/// The entries of one legend, as Plotly's text.
#[derive(Default)]
pub struct Legend(Vec<String>);

impl Legend {
    fn widths(&self) -> impl Iterator<Item = f64> {
        let longest = |name: &String| name.split("<br>").map(|line| line.chars().count()).max();
        self.0.iter().filter_map(longest).map(|n| 50.0 + 6.8 * n.min(2 * CHARACTERS) as f64)
    }

    /// Its width as a column.
    pub fn width(&self) -> f64 {
        self.widths().fold(0.0, f64::max).ceil()
    }

    pub fn fits_a_line(&self, width: f64) -> bool {
        self.widths().sum::<f64>() <= width
    }

    /// Its height with so many entries side by side.
    pub fn height(&self, abreast: usize) -> f64 {
        let lines = |name: &String| name.split("<br>").count();
        let rows = self.0.chunks(abreast.max(1)).filter_map(|row| row.iter().map(lines).max());
        LINE * rows.sum::<usize>() as f64
    }
}

/// A name as Plotly's text, broken into lines between words.
pub fn text(name: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in name.split(' ') {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < CHARACTERS => {
                *line += &format!(" {word}");
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines.iter().map(|line| escape::plotly(line)).collect::<Vec<_>>().join("<br>")
}

/// The traces of a group share one entry, and a click on it hides them all.
pub fn group(name: &str, color: Color) -> String {
    format!("{} {}", color.css(1.0), escape::plotly(name))
}

/// A trace that asks for an entry.
struct Entry {
    trace: usize,
    panel: usize,
    name: String,
    group: String,
}

/// Lists each group once. The panels share one legend, unless a colour would then have two
/// meanings; in that case each gets its own.
pub fn arrange(data: &mut [Value], views: &[View]) -> Vec<Legend> {
    let entry = |(index, trace): (usize, &Value)| {
        let name = trace["name"].as_str().filter(|_| trace["showlegend"] != false)?.to_owned();
        let group = trace["legendgroup"].as_str().unwrap_or(&name).to_owned();
        let holds =
            |view: &View| trace["xaxis"] == view.id("x") || trace["scene"] == view.id("scene");
        Some(Entry { trace: index, panel: views.iter().position(holds).unwrap_or(0), name, group })
    };
    let entries: Vec<Entry> = data.iter().enumerate().filter_map(entry).collect();
    let is_in = |panel, group| entries.iter().any(|e| e.panel == panel && &e.group == group);
    let clash = |a: &Entry, b: &Entry| a.group.split(' ').next() == b.group.split(' ').next();
    let is_shared = !entries.iter().any(|a| {
        entries
            .iter()
            .any(|b| clash(a, b) && !is_in(a.panel, &b.group) && !is_in(b.panel, &a.group))
    });
    let mut legends: Vec<Legend> = Vec::new();
    legends.resize_with(if is_shared { 1 } else { views.len() }, Legend::default);
    let home = |entry: &Entry| if is_shared { 0 } else { entry.panel };
    for (i, entry) in entries.iter().enumerate() {
        if entries[..i].iter().any(|e| e.group == entry.group && home(e) == home(entry)) {
            data[entry.trace]["showlegend"] = false.into();
        } else {
            data[entry.trace]["legend"] = views[home(entry)].id("legend").into();
            legends[home(entry)].0.push(entry.name.clone());
        }
    }
    legends
}
