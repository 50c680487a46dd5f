//! What a figure is made of: panels hold layers, and a layer draws marks in one style.

use std::sync::Arc;

use optbook::model::Function;
use serde_json::Value;

use super::geometry::sample;
use super::style::Style;
use super::window::{Axis, Scales, Window};

pub type Point = [f64; 2];

/// Separates the pieces of a line.
pub const GAP: Point = [f64::NAN; 2];

pub fn is_finite(point: &Point) -> bool {
    point[0].is_finite() && point[1].is_finite()
}

/// Points, and how to draw them. Each mark becomes one Plotly trace.
#[derive(Clone)]
pub struct Mark {
    pub kind: Kind,
    pub points: Vec<Point>,
}

#[derive(Clone, PartialEq)]
pub enum Kind {
    /// An area. Its outline is drawn too, unless the layer has a mark for that.
    Area {
        outlined: bool,
    },
    /// A level curve, fainter the higher it lies.
    Contour {
        level: f64,
        opacity: f64,
    },
    Bars,
    /// A line whose points mean nothing by themselves.
    Curve,
    /// The graph of a function: a curve whose poles must not set the window.
    Graph,
    /// Data joined by a line.
    Line,
    /// The terms of a sequence, with a marker on each while they are few.
    Sequence,
    /// Iterates, each with a marker and its index.
    Path,
    /// A ring around an iterate, and a line to the next if there is one.
    Step,
    /// A line for each tail, head and gap.
    Arrows,
    Markers,
    /// The values on level curves.
    Levels(Vec<String>),
    Label(String),
}

impl Kind {
    pub fn at(self, points: Vec<Point>) -> Mark {
        Mark { kind: self, points }
    }

    /// Marks of a greater height are drawn later, and so on top.
    pub fn height(&self) -> u8 {
        match self {
            Self::Area { .. } | Self::Bars => 0,
            Self::Contour { .. } | Self::Levels(_) => 1,
            Self::Curve | Self::Graph | Self::Line | Self::Sequence | Self::Path => 2,
            Self::Arrows | Self::Step => 3,
            Self::Markers => 4,
            Self::Label(_) => 5,
        }
    }
}

pub type Draw = Arc<dyn Fn(&Window) -> Vec<Mark> + Send + Sync>;

#[derive(Clone)]
pub enum Source {
    Fixed(Arc<[Mark]>),
    /// Spans the window's width, and has a say in its height.
    Graph(Function),
    /// Reaches the window's edges, so it is drawn last. The window holds `anchor`'s finite entries.
    Unbounded {
        anchor: Point,
        draw: Draw,
    },
}

/// One entry of the legend, or none if the name is empty.
#[derive(Clone)]
pub struct Layer {
    pub name: String,
    pub style: Style,
    pub source: Source,
}

impl Layer {
    pub fn marks(&self, window: &Window) -> Arc<[Mark]> {
        match &self.source {
            Source::Fixed(marks) => marks.clone(),
            Source::Graph(f) => Arc::new([graph(f, window.x.ends, window.x.log)]),
            Source::Unbounded { draw, .. } => draw(window).into(),
        }
    }
}

pub fn graph(f: &Function, ends: [f64; 2], log: bool) -> Mark {
    Kind::Graph.at(sample::graph(&|x| f.value(x), ends, log))
}

/// One pair of axes with all that is drawn on it.
#[derive(Clone, Default)]
pub struct Panel {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub scales: Scales,
    pub layers: Vec<Layer>,
    /// How many colours of the series have been handed out.
    pub colors_used: usize,
    pub slider: Option<Slider>,
    /// The function onto whose graph everything is lifted, in three dimensions.
    pub surface: Option<Function>,
    /// Traces made with the `plotly` crate.
    pub traces: Vec<Value>,
}

#[derive(Clone)]
pub struct Slider {
    pub name: String,
    pub frames: Vec<Frame>,
    /// The frame that is shown first.
    pub start: usize,
}

/// What one position of a slider adds to its panel.
#[derive(Clone)]
pub struct Frame {
    pub label: String,
    pub title: String,
    pub layers: Vec<Layer>,
}
