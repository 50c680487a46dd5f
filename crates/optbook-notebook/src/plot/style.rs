//! How a layer looks, and the methods that change the one drawn last.

use super::{Color, Figure, Number};

/// The shape of a marker.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Symbol {
    /// ●
    Dot,
    /// ○
    Ring,
    /// ■
    Square,
    /// ◆
    Diamond,
    /// ▲
    Triangle,
    /// ✕
    Cross,
    /// ★
    Star,
}

impl Symbol {
    pub(super) fn plotly_name(self) -> &'static str {
        match self {
            Self::Dot => "circle",
            Self::Ring => "circle-open",
            Self::Square => "square",
            Self::Diamond => "diamond",
            Self::Triangle => "triangle-up",
            Self::Cross => "x",
            Self::Star => "star",
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Style {
    pub color: Color,
    /// Whether the colour was taken from the series, to which it returns if it is replaced.
    pub from_series: bool,
    pub dash: &'static str,
    pub width: f64,
    pub symbol: Symbol,
    pub size: Option<f64>,
    pub opacity: f64,
    pub text_position: &'static str,
}

impl Style {
    pub fn new(color: Color, from_series: bool) -> Self {
        Self {
            color,
            from_series,
            dash: "solid",
            width: 2.0,
            symbol: Symbol::Dot,
            size: None,
            opacity: 1.0,
            text_position: "top right",
        }
    }
}

/// Each of these changes what was drawn last.
impl Figure {
    fn styled(mut self, change: &dyn Fn(&mut Style)) -> Self {
        match self.panel_mut().layers.last_mut() {
            Some(layer) => change(&mut layer.style),
            None => return self.refuse("there is nothing to style yet: draw first, then style"),
        }
        self
    }

    /// Gives it this colour.
    pub fn color(mut self, color: Color) -> Self {
        let panel = self.panel_mut();
        if panel.layers.last().is_some_and(|layer| layer.style.from_series) {
            panel.colors_used -= 1;
        }
        self.styled(&|style| (style.color, style.from_series) = (color, false))
    }

    /// Gives it the colour of what was drawn before it.
    pub fn same_color(self) -> Self {
        match self.panel().layers.iter().rev().nth(1).map(|layer| layer.style.color) {
            Some(color) => self.color(color),
            None => self,
        }
    }

    /// Dashes its line.
    pub fn dashed(self) -> Self {
        self.styled(&|style| style.dash = "7px,5px")
    }

    /// Dots its line.
    pub fn dotted(self) -> Self {
        self.styled(&|style| style.dash = "2px,3px")
    }

    /// Sets the width of its line, in pixels. The default is 2.
    pub fn width(self, pixels: impl Number) -> Self {
        let pixels = pixels.real();
        self.styled(&|style| style.width = pixels)
    }

    /// Sets the size of its markers or its text, in pixels.
    pub fn size(self, pixels: impl Number) -> Self {
        let pixels = pixels.real();
        self.styled(&|style| style.size = Some(pixels))
    }

    /// Sets the shape of its markers.
    pub fn symbol(self, symbol: Symbol) -> Self {
        self.styled(&|style| style.symbol = symbol)
    }

    /// Lets it fade into the background.
    pub fn faint(self) -> Self {
        self.styled(&|style| style.opacity = 0.4)
    }

    /// Puts a label below its point.
    pub fn below(self) -> Self {
        self.styled(&|style| {
            let is_left = style.text_position.ends_with("left");
            style.text_position = if is_left { "bottom left" } else { "bottom right" };
        })
    }

    /// Puts a label to the left of its point.
    pub fn left(self) -> Self {
        self.styled(&|style| {
            let is_below = style.text_position.starts_with("bottom");
            style.text_position = if is_below { "bottom left" } else { "top left" };
        })
    }

    /// Gives it another name in the legend. With `""` it has none.
    pub fn named(mut self, name: impl AsRef<str>) -> Self {
        if let Some(layer) = self.panel_mut().layers.last_mut() {
            layer.name = name.as_ref().to_owned();
        }
        self
    }
}
