//! Where panels, titles, legend and slider lie. All lengths are in pixels.
//!
//! The legend lies outside the axes: to the right of one panel, and below several.

use serde_json::{Value, json};

use super::{View, axes, merge};
use crate::display::escape;
use crate::plot::{Color, Figure};

/// The widest page, which fits a notebook on a small laptop.
const WIDTH: f64 = 820.0;
/// The room for an axis' ticks and label.
const LEFT: f64 = 68.0;
const BELOW: f64 = 52.0;
const TITLE: f64 = 44.0;
const PANEL_TITLE: f64 = 28.0;
const LEGEND_LINE: f64 = 21.0;
const SLIDER: f64 = 74.0;
/// The characters in a line of the legend.
const LEGEND_CHARACTERS: usize = 30;

pub struct Page {
    columns: usize,
    rows: usize,
    /// The size of one panel's axes.
    cell: [f64; 2],
    top: f64,
    right: f64,
    /// The height of a legend that lies below the panels.
    legend: f64,
    slider: f64,
}

impl Page {
    pub fn new(figure: &Figure, views: &[View], legend: &[String]) -> Self {
        let columns = if views.len() == 4 { 2 } else { views.len().min(3) };
        let rows = views.len().div_ceil(columns);
        let slider =
            if views.iter().any(|view| view.panel.slider.is_some()) { SLIDER } else { 0.0 };
        let entry_widths = legend.iter().map(|name| 52.0 + 7.0 * longest_line(name) as f64);
        let widest_entry = entry_widths.clone().fold(0.0, f64::max);
        let has_title = |view: &View| {
            let frames = view.panel.slider.iter().flat_map(|slider| &slider.frames);
            !view.panel.title.is_empty() || frames.into_iter().any(|frame| !frame.title.is_empty())
        };
        let titled = views.iter().any(has_title);

        if let [view] = views {
            let right = 20.0 + widest_entry;
            let cell = fit(view, [(WIDTH - LEFT - right).min(560.0), 340.0], 420.0);
            let title = 24.0 + 8.2 * view.panel.title.chars().count() as f64;
            let right = right.max((title.min(WIDTH - LEFT) - cell[0]).ceil());
            let top = if titled { TITLE + 4.0 } else { 28.0 };
            return Self { columns, rows, cell, top, right, legend: 0.0, slider };
        }
        let width = ((WIDTH - 20.0) / columns as f64 - LEFT).floor();
        let heights = views.iter().map(|view| fit(view, [width, width.min(290.0)], width)[1]);
        let cell = [width, heights.fold(0.0, f64::max)];
        let top = if figure.title.is_empty() { 16.0 } else { TITLE }
            + if titled { PANEL_TITLE } else { 8.0 };
        let per_line = if entry_widths.sum::<f64>() < WIDTH - LEFT - 20.0 {
            legend.len().max(1)
        } else {
            ((WIDTH - LEFT - 20.0) / widest_entry).max(1.0) as usize
        };
        let tallest = legend.iter().map(|name| name.split("<br>").count()).max().unwrap_or(0);
        let legend = LEGEND_LINE * (legend.len().div_ceil(per_line) * tallest) as f64 + 8.0;
        Self { columns, rows, cell, top, right: 20.0, legend, slider }
    }

    /// The size of the rectangle around all axes, to which Plotly's paper coordinates refer.
    fn paper(&self) -> [f64; 2] {
        let (columns, rows) = (self.columns as f64, self.rows as f64);
        let between_rows = BELOW + PANEL_TITLE + 8.0;
        [
            columns * (self.cell[0] + LEFT) - LEFT,
            rows * (self.cell[1] + between_rows) - between_rows,
        ]
    }

    fn domain(&self, index: usize) -> [[f64; 2]; 2] {
        let [width, height] = self.paper();
        let share = |place: usize, count: usize, size: f64| {
            let start = place as f64 * (1.0 - size) / (count - 1).max(1) as f64;
            [start, (start + size).min(1.0)]
        };
        let row_from_below = self.rows - 1 - index / self.columns;
        [
            share(index % self.columns, self.columns, self.cell[0] / width),
            share(row_from_below, self.rows, self.cell[1] / height),
        ]
    }

    /// The distance from the lowest axes to the slider.
    pub fn above_slider(&self) -> f64 {
        BELOW + self.legend - 6.0
    }

    pub fn layout(&self, figure: &Figure, views: &[View]) -> Value {
        let [width, height] = self.paper();
        let bottom = BELOW + self.legend + self.slider;
        let page_width = LEFT + width + self.right;
        let mut layout = json!({
            "width": page_width, "height": self.top + height + bottom,
            "margin": { "l": LEFT, "r": self.right, "t": self.top, "b": bottom },
            "paper_bgcolor": "#fff", "plot_bgcolor": "#fff", "hovermode": "closest",
            "font": { "family": "system-ui, 'Segoe UI', Helvetica, Arial, sans-serif", "size": 13, "color": Color::BLACK.css(1.0) },
            "title": {
                "text": escape::plotly(&figure.title), "font": { "size": 16 },
                "x": LEFT / page_width, "xanchor": "left", "y": 1, "yanchor": "top", "pad": { "t": 18 },
            },
            "showlegend": true,
            "legend": { "traceorder": "normal", "font": { "size": 12 }, "yanchor": "top" },
        });
        let place = match views.len() {
            1 => json!({ "x": 1.0 + 10.0 / width, "y": 1 }),
            _ => json!({ "orientation": "h", "x": 0, "y": -BELOW / height }),
        };
        merge(&mut layout["legend"], &place);
        for view in views {
            axes::add(&mut layout, view, self.domain(view.index));
        }
        let titles: Vec<&str> = views.iter().map(|view| view.panel.title.as_str()).collect();
        merge(&mut layout, &self.titles(&titles));
        layout
    }

    /// The part of a layout that gives each panel its title.
    pub fn titles(&self, titles: &[&str]) -> Value {
        if let [title] = titles {
            return json!({ "title": { "text": escape::plotly(title) } });
        }
        let annotation = |(index, title): (usize, &&str)| {
            let [x, y] = self.domain(index);
            let fitting = 1.85 * (self.cell[0] + LEFT - 10.0) / title.chars().count().max(1) as f64;
            json!({
                "text": escape::plotly(title), "visible": !title.is_empty(), "showarrow": false,
                "font": { "size": fitting.clamp(10.0, 14.0).floor() },
                "xref": "paper", "x": x[0].midpoint(x[1]), "xanchor": "center",
                "yref": "paper", "y": y[1], "yanchor": "bottom", "yshift": 3,
            })
        };
        json!({ "annotations": titles.iter().enumerate().map(annotation).collect::<Value>() })
    }
}

/// The size of a panel's axes: `usual`, or with equal scales the largest that is at most as wide
/// and at most `tallest` high.
fn fit(view: &View, usual: [f64; 2], tallest: f64) -> [f64; 2] {
    if view.panel.surface.is_some() {
        return [usual[0], tallest];
    }
    if !view.panel.has_equal_scales(&view.window) {
        return usual;
    }
    let height = tallest.min(usual[0] / view.window.aspect());
    [(height * view.window.aspect()).round().max(120.0), height.round().max(90.0)]
}

/// A name as Plotly's text, broken into lines between words.
pub fn legend_text(name: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in name.split(' ') {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < LEGEND_CHARACTERS => {
                *line += &format!(" {word}");
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines.iter().map(|line| escape::plotly(line)).collect::<Vec<_>>().join("<br>")
}

fn longest_line(text: &str) -> usize {
    text.split("<br>").map(|line| line.chars().count()).max().unwrap_or(0).min(LEGEND_CHARACTERS)
}
