//! Where panels, titles, legend and slider lie. All lengths are in pixels.
//!
//! The legend lies outside the axes: to the right of one panel, and below several.

use serde_json::{Value, json};

use super::legend::Legend;
use super::{View, axes, merge};
use crate::display::escape;
use crate::plot::{Color, Figure};

/// The widest page, which fits a notebook on a small laptop.
const WIDTH: f64 = 820.0;
/// The room for an axis' ticks and label.
const LEFT: f64 = 74.0;
const BELOW: f64 = 52.0;
const TITLE: f64 = 44.0;
const PANEL_TITLE: f64 = 28.0;

const SLIDER: f64 = 74.0;

pub struct Page {
    columns: usize,
    rows: usize,
    /// The size of one panel's axes.
    cell: [f64; 2],
    top: f64,
    right: f64,
    /// The height of a legend that lies below the panels.
    legend: f64,
    /// Whether each legend lists its entries side by side. There is one, or one for each panel.
    horizontal: Vec<bool>,
    slider: f64,
}

impl Page {
    pub fn new(figure: &Figure, views: &[View], legends: &[Legend]) -> Self {
        let columns = if views.len() == 4 { 2 } else { views.len().min(3) };
        let rows = views.len().div_ceil(columns);
        let slider =
            if views.iter().any(|view| view.panel.slider.is_some()) { SLIDER } else { 0.0 };
        let has_title = |view: &View| {
            let frames = view.panel.slider.iter().flat_map(|slider| &slider.frames);
            !view.panel.title.is_empty() || frames.into_iter().any(|frame| !frame.title.is_empty())
        };
        let titled = views.iter().any(has_title);

        if let [view] = views {
            let right = 20.0 + legends[0].width().min(WIDTH / 2.0);
            let cell = fit(view, [(WIDTH - LEFT - right).min(560.0), 340.0], 420.0);
            let title = 24.0 + 8.2 * view.panel.title.chars().count() as f64;
            let right = right.max((title.min(WIDTH - LEFT) - cell[0]).ceil());
            let top = if titled { TITLE + 4.0 } else { 28.0 };
            return Self {
                columns,
                rows,
                cell,
                top,
                right,
                legend: 0.0,
                horizontal: vec![false],
                slider,
            };
        }
        let width = ((WIDTH - 20.0) / columns as f64 - LEFT).floor();
        let heights = views.iter().map(|view| fit(view, [width, width.min(290.0)], width)[1]);
        let cell = [width, heights.fold(0.0, f64::max)];
        let top = if figure.title.is_empty() { 16.0 } else { TITLE }
            + if titled { PANEL_TITLE } else { 8.0 };
        let room = if legends.len() == 1 { WIDTH - LEFT - 20.0 } else { width + LEFT / 2.0 };
        let abreast = |legend: &Legend| match legends.len() {
            _ if legend.fits_a_line(room) => usize::MAX,
            1 => (room / legend.width()) as usize,
            _ => 1,
        };
        let horizontal = legends.iter().map(|legend| abreast(legend) > 1).collect();
        let legend = legends.iter().map(|l| l.height(abreast(l))).fold(0.0, f64::max) + 12.0;
        Self { columns, rows, cell, top, right: 20.0, legend, horizontal, slider }
    }

    /// The size of the rectangle around all axes, to which Plotly's paper coordinates refer.
    fn paper(&self) -> [f64; 2] {
        let (columns, rows) = (self.columns as f64, self.rows as f64);
        let own_legends = if self.horizontal.len() > 1 { self.legend } else { 8.0 };
        let between_rows = BELOW + own_legends + PANEL_TITLE;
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
        });
        for (view, &horizontal) in views.iter().zip(&self.horizontal) {
            let [x, y] =
                if self.horizontal.len() > 1 { self.domain(view.index) } else { [[0.0; 2]; 2] };
            let [x, y] = match views.len() {
                1 => [1.0 + 10.0 / width, 1.0],
                _ => [x[0], y[0] - BELOW / height],
            };
            layout[view.id("legend")] = json!({
                "x": x, "xanchor": "left", "y": y, "yanchor": "top", "font": { "size": 12 },
                "orientation": if horizontal { "h" } else { "v" }, "traceorder": "normal",
            });
        }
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
