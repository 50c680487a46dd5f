//! The figure, with its titles, axes, panels and slider.

use std::fmt::Display;
use std::sync::Arc;

use optbook::model::Variables;
use optbook::numerics::format;
use serde_json::Value;

use super::layer::{Frame, Layer, Mark, Panel, Slider, Source};
use super::style::Style;
use super::window::{LARGEST, Scales};
use super::{Color, Interval, Numbers};
use crate::display::subscripted;

/// The most positions that a slider can have.
const MOST_FRAMES: usize = 200;

/// A Plotly figure. Cloning it is cheap.
///
/// The functions of [`plot`](super) start one. Each method that draws takes the name for the legend
/// first, or `""` for none, and may be followed by methods that style what it drew:
///
/// ```
/// use optbook_notebook::prelude::*;
///
/// let figure = plot::curve("eˣ", -2..2, |x| x.exp())
///     .curve("tangent", |x| 1.0 + x)
///     .dashed()
///     .point("", [0, 1])
///     .title("A convex function lies above its tangents");
/// figure.to_json()?;
/// # Ok::<(), optbook::Error>(())
/// ```
#[derive(Clone)]
#[must_use = "a figure is shown by `show(…)`, or as the last expression of a cell"]
pub struct Figure {
    /// Never empty. Drawing goes to the last.
    pub(super) panels: Vec<Arc<Panel>>,
    /// The title above several panels.
    pub(super) title: String,
    /// Changes to the finished layout, and to the traces of a given name.
    pub(super) layouts: Vec<Arc<Value>>,
    pub(super) restyles: Vec<(String, Arc<Value>)>,
    /// The first wrong call.
    pub(super) mistake: Option<String>,
}

impl Default for Figure {
    fn default() -> Self {
        Self::of(Panel::default()).labels("x", "y")
    }
}

impl Figure {
    /// An empty figure with the axes x and y.
    pub fn new() -> Self {
        Self::default()
    }

    fn of(panel: Panel) -> Self {
        let panels = vec![Arc::new(panel)];
        Self { panels, title: String::new(), layouts: vec![], restyles: vec![], mistake: None }
    }

    /// Marks the figure as the result of a wrong call, which showing or saving it will report.
    pub fn refuse(mut self, reason: impl Display) -> Self {
        self.mistake.get_or_insert_with(|| reason.to_string());
        self
    }

    /// The figure that `build` makes, or one that reports its error.
    pub(crate) fn attempt(build: impl FnOnce() -> optbook::Result<Self>) -> Self {
        build().unwrap_or_else(|error| Self::new().refuse(error))
    }

    pub(super) fn panel(&self) -> &Panel {
        self.panels.last().expect("a figure has a panel")
    }

    pub(super) fn panel_mut(&mut self) -> &mut Panel {
        Arc::make_mut(self.panels.last_mut().expect("a figure has a panel"))
    }

    /// Adds a layer, in the next colour of the series unless it has its own.
    pub(super) fn layer(mut self, name: &str, color: Option<Color>, source: Source) -> Self {
        let panel = self.panel_mut();
        let style = Style::new(color.unwrap_or(Color::series(panel.colors_used)), color.is_none());
        panel.colors_used += usize::from(color.is_none());
        panel.layers.push(Layer { name: name.to_owned(), style, source });
        self
    }

    pub(super) fn marks(self, name: &str, color: Option<Color>, marks: Vec<Mark>) -> Self {
        self.layer(name, color, Source::Fixed(marks.into()))
    }

    /// Sets the title: of the whole, if there are several panels.
    pub fn title(mut self, title: impl AsRef<str>) -> Self {
        let slot =
            if self.panels.len() > 1 { &mut self.title } else { &mut self.panel_mut().title };
        *slot = title.as_ref().to_owned();
        self
    }

    /// Labels both axes.
    pub fn labels(self, x: impl AsRef<str>, y: impl AsRef<str>) -> Self {
        self.x_label(x).y_label(y)
    }

    /// Labels the horizontal axis.
    pub fn x_label(mut self, label: impl AsRef<str>) -> Self {
        self.panel_mut().x.label = label.as_ref().to_owned();
        self
    }

    /// Labels the vertical axis.
    pub fn y_label(mut self, label: impl AsRef<str>) -> Self {
        self.panel_mut().y.label = label.as_ref().to_owned();
        self
    }

    /// Labels the axes with two variables, or with one variable and f.
    pub(crate) fn variable_labels(self, variables: &Variables) -> Self {
        let name = |i| subscripted(&variables.name(i));
        match variables.count() {
            1 => self.labels(name(0), format!("f({})", name(0))),
            2 => self.labels(name(0), name(1)),
            _ => self,
        }
    }

    /// Sets both ranges. Without them, a figure shows all that is drawn.
    pub fn window(self, x: impl Interval, y: impl Interval) -> Self {
        self.x_range(x).y_range(y)
    }

    /// Sets the horizontal range. On a logarithmic axis too it is given in values, as `1e-8..1.0`.
    pub fn x_range(self, range: impl Interval) -> Self {
        self.range(false, range.ends())
    }

    /// Sets the vertical range.
    pub fn y_range(self, range: impl Interval) -> Self {
        self.range(true, range.ends())
    }

    fn range(mut self, vertical: bool, ends: [f64; 2]) -> Self {
        let panel = self.panel_mut();
        let axis = if vertical { &mut panel.y } else { &mut panel.x };
        if is_interval(ends) {
            axis.ends = Some(ends);
            return self;
        }
        self.refuse_interval(ends)
    }

    pub(super) fn refuse_interval(self, ends: [f64; 2]) -> Self {
        let [low, high] = ends.map(format::number);
        self.refuse(format!("the range {low}..{high} must go from a finite number to a larger one"))
    }

    /// Makes the horizontal axis logarithmic. Values ≤ 0 are then left out.
    pub fn log_x(mut self) -> Self {
        self.panel_mut().x.log = true;
        self
    }

    /// Makes the vertical axis logarithmic. Values ≤ 0 are then left out.
    pub fn log_y(mut self) -> Self {
        self.panel_mut().y.log = true;
        self
    }

    /// Makes both axes logarithmic, so that a power law is a straight line.
    pub fn log_log(self) -> Self {
        self.log_x().log_y()
    }

    /// Makes the vertical axis linear again.
    pub fn linear_y(mut self) -> Self {
        self.panel_mut().y.log = false;
        self
    }

    /// Gives a unit the same length on both axes, so that angles are true.
    pub fn equal_scales(self) -> Self {
        self.scales(Scales::Equal)
    }

    /// Lets each axis have its own scale.
    pub fn free_scales(self) -> Self {
        self.scales(Scales::Free)
    }

    pub(super) fn scales(mut self, scales: Scales) -> Self {
        self.panel_mut().scales = scales;
        self
    }

    /// Puts another figure to the right of this one. Each keeps its title.
    pub fn beside(mut self, other: Figure) -> Self {
        self.panels.extend(other.panels);
        self.layouts.extend(other.layouts);
        self.restyles.extend(other.restyles);
        self.mistake = self.mistake.or(other.mistake);
        self
    }

    /// Adds a slider. For each value, `draw` gets an empty frame and adds what that value shows.
    ///
    /// A frame may have its own title. Panels side by side share one slider, by position.
    ///
    /// ```
    /// use optbook_notebook::prelude::*;
    ///
    /// let figure = plot::curve("f", -1..2, |x| x * x).slider("α", [1, 10, 20], |frame, alpha| {
    ///     frame.curve("P", |x| x * x + alpha / 2.0 * (x - 1.0).powi(2))
    /// });
    /// figure.y_range(0..4).to_json()?;
    /// # Ok::<(), optbook::Error>(())
    /// ```
    pub fn slider(
        self,
        name: impl AsRef<str>,
        values: impl Numbers,
        mut draw: impl FnMut(Figure, f64) -> Figure,
    ) -> Self {
        self.slide(name.as_ref(), &values.into_numbers(), &mut draw)
    }

    /// Adds a slider over the indices k = 0, …, `count` − 1, or over 24 of them if there are more.
    pub fn steps(self, count: usize, mut draw: impl FnMut(Figure, usize) -> Figure) -> Self {
        self.slide("k", &spread_indices(count), &mut |frame, k| draw(frame, k as usize))
    }

    /// Opens the figure with its slider at the last position instead of the first.
    pub fn slider_at_end(mut self) -> Self {
        if let Some(slider) = &mut self.panel_mut().slider {
            slider.start = slider.frames.len() - 1;
        }
        self
    }

    /// Takes the slider away, with all that its frames show.
    pub fn without_slider(mut self) -> Self {
        self.panel_mut().slider = None;
        self
    }

    fn slide(
        mut self,
        name: &str,
        values: &[f64],
        draw: &mut dyn FnMut(Figure, f64) -> Figure,
    ) -> Self {
        if !(1..=MOST_FRAMES).contains(&values.len()) {
            return self.refuse(format!("a slider needs between 1 and {MOST_FRAMES} values"));
        }
        self.panel_mut().slider = None;
        let (panel, window) = (self.panel(), self.panel().window());
        let (x, y, colors_used) = (panel.x.clone(), panel.y.clone(), panel.colors_used);
        let mut blank = Panel { x, y, colors_used, scales: panel.scales, ..Panel::default() };
        if let Some(span) = panel.x_span() {
            let is_plane = panel.scales != Scales::Free;
            blank.x.ends = Some(if is_plane { window.x.ends } else { span.ends });
            blank.y.ends = Some(window.y.ends);
        }
        let (blank, mut frames) = (Self::of(blank), Vec::new());
        for &value in values {
            let mut drawn = draw(blank.clone(), value);
            self.mistake = self.mistake.or(drawn.mistake.take());
            let Panel { title, layers, colors_used, .. } = std::mem::take(drawn.panel_mut());
            self.panel_mut().colors_used = colors_used.max(self.panel().colors_used);
            frames.push(Frame { label: format::number(value), title, layers });
        }
        self.panel_mut().slider = Some(Slider { name: name.to_owned(), frames, start: 0 });
        self
    }
}

pub(super) fn is_interval([low, high]: [f64; 2]) -> bool {
    -LARGEST <= low && low < high && high <= LARGEST
}

/// Up to 24 of the indices below `count`: the first ones all, then ever sparser up to the last.
fn spread_indices(count: usize) -> Vec<f64> {
    const POSITIONS: usize = 24;
    let last = count.saturating_sub(1) as f64;
    let mut indices: Vec<f64> = Vec::new();
    let mut k: f64 = 0.0;
    for left in (1..=POSITIONS.min(count)).rev() {
        indices.push(k);
        let ratio = (last / k.max(1.0)).powf(1.0 / (left - 1) as f64);
        k = (k * ratio).round().max(k + 1.0).min(last);
    }
    indices.dedup();
    indices
}
