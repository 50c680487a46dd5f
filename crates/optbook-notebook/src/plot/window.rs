//! The part of the plane that a panel shows.

use super::layer::{self, Kind, Layer, Mark, Panel, Point, Source};

/// What the user has said about an axis.
#[derive(Clone, Default)]
pub struct Axis {
    pub label: String,
    pub ends: Option<[f64; 2]>,
    pub log: bool,
    /// Names for the positions 0, 1, ….
    pub categories: Vec<String>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Scales {
    #[default]
    Free,
    /// Equal, unless that would leave a sliver.
    PreferEqual,
    Equal,
}

/// The interval that an axis shows.
#[derive(Clone, Copy)]
pub struct Span {
    pub ends: [f64; 2],
    pub log: bool,
}

/// Larger coordinates overflow in Plotly's arithmetic.
pub const LARGEST: f64 = 1e300;

impl Span {
    /// The coordinate in which the axis is uniform.
    pub fn scaled(&self, value: f64) -> f64 {
        if self.log { value.log10() } else { value }
    }

    fn unscaled(&self, value: f64) -> f64 {
        if self.log { 10f64.powf(value) } else { value }
    }

    pub fn length(&self) -> f64 {
        self.scaled(self.ends[1]) - self.scaled(self.ends[0])
    }

    /// The value that lies this fraction of the way along the axis.
    pub fn at(&self, fraction: f64) -> f64 {
        self.unscaled(self.scaled(self.ends[0]) + fraction * self.length())
    }

    /// The inverse of [`at`](Self::at).
    pub fn fraction(&self, value: f64) -> f64 {
        (self.scaled(value) - self.scaled(self.ends[0])) / self.length()
    }

    pub fn can_show(&self, value: f64) -> bool {
        value.abs() <= LARGEST && (!self.log || value > 0.0)
    }

    fn padded(self, fraction: f64) -> Self {
        let lowest = if self.log { f64::from_bits(1) } else { -2.0 * LARGEST };
        let ends = [self.at(-fraction).max(lowest), self.at(1.0 + fraction).min(2.0 * LARGEST)];
        Self { ends, ..self }
    }

    /// The shortest span that holds every value that the axis can show.
    fn around(values: impl Iterator<Item = f64>, log: bool) -> Option<Self> {
        let unit = Self { ends: if log { [1.0, 10.0] } else { [0.0, 1.0] }, log };
        let shown = values.filter(|&value| unit.can_show(value));
        let [low, high] = shown.map(|v| [v, v]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])?;
        let ends = match high - low > 1e-13 * high.abs() {
            true => [low, high],
            false if log => [low / 10.0, high * 10.0],
            false => [low - 1f64.max(low.abs() / 10.0), high + 1f64.max(high.abs() / 10.0)],
        };
        Some(Self { ends, log })
    }

    fn standard(log: bool) -> Self {
        Self { ends: if log { [0.1, 10.0] } else { [-1.0, 1.0] }, log }
    }
}

#[derive(Clone, Copy)]
pub struct Window {
    pub x: Span,
    pub y: Span,
}

impl Window {
    pub fn at(&self, [u, v]: Point) -> Point {
        [self.x.at(u), self.y.at(v)]
    }

    pub fn fractions(&self, [x, y]: Point) -> Point {
        [self.x.fraction(x), self.y.fraction(y)]
    }

    /// The width over the height.
    pub fn aspect(&self) -> f64 {
        self.x.length() / self.y.length()
    }

    /// The corners, counterclockwise, of a rectangle a little larger than the window.
    pub fn surroundings(&self) -> Vec<Point> {
        [[-0.02, -0.02], [1.02, -0.02], [1.02, 1.02], [-0.02, 1.02]].map(|p| self.at(p)).to_vec()
    }
}

impl Panel {
    pub fn all_layers(&self) -> impl Iterator<Item = &Layer> {
        let frames = self.slider.iter().flat_map(|slider| &slider.frames);
        self.layers.iter().chain(frames.flat_map(|frame| &frame.layers))
    }

    /// The horizontal range that was set, or else that of all that has been drawn.
    pub fn x_span(&self) -> Option<Span> {
        let log = self.x.log;
        let mut xs = Vec::new();
        for layer in self.all_layers().filter(|_| self.x.ends.is_none()) {
            match &layer.source {
                Source::Fixed(marks) => xs.extend(marks.iter().flat_map(extent).map(|p| p[0])),
                Source::Unbounded { anchor, .. } => xs.push(anchor[0]),
                Source::Graph(_) => {}
            }
        }
        self.x.ends.map(|ends| Span { ends, log }).or_else(|| Span::around(xs.into_iter(), log))
    }

    fn y_span(&self, x: Span) -> Option<Span> {
        let log = self.y.log;
        let mut points = Vec::new();
        for layer in self.all_layers().filter(|_| self.y.ends.is_none()) {
            match &layer.source {
                Source::Fixed(marks) => points.extend(marks.iter().flat_map(extent)),
                Source::Unbounded { anchor, .. } => points.push([x.ends[0], anchor[1]]),
                Source::Graph(f) => points.extend(extent(&layer::graph(f, x.ends, x.log))),
            }
        }
        let in_view = points.iter().filter(|p| (-1e-9..=1.0 + 1e-9).contains(&x.fraction(p[0])));
        self.y
            .ends
            .map(|ends| Span { ends, log })
            .or_else(|| Span::around(in_view.map(|p| p[1]), log))
    }

    /// The ranges that were set, completed so that everything drawn is in view.
    pub fn window(&self) -> Window {
        let is_plane = self.scales != Scales::Free;
        let has_graph = self.layers.iter().any(|layer| matches!(layer.source, Source::Graph(_)));
        let x_margin = if is_plane || has_graph { 0.14 } else { 0.03 };
        let mut x = self.x_span().unwrap_or(Span::standard(self.x.log));
        if self.x.ends.is_none() {
            x = x.padded(x_margin);
        }
        let mut y = self.y_span(x).unwrap_or(Span::standard(self.y.log));
        if self.y.ends.is_none() {
            y = y.padded(if is_plane { 0.14 } else { 0.06 });
        }
        let aspect = Window { x, y }.aspect();
        if is_plane && self.x.ends.is_none() && aspect < 1.0 {
            x = x.padded((1.0 / aspect - 1.0) / 2.0);
        } else if is_plane && self.y.ends.is_none() && aspect > 2.0 {
            y = y.padded((aspect / 2.0 - 1.0) / 2.0);
        }
        Window { x, y }
    }

    pub fn has_equal_scales(&self, window: &Window) -> bool {
        match self.scales {
            Scales::Free => false,
            Scales::PreferEqual => (0.25..=6.0).contains(&window.aspect()),
            Scales::Equal => true,
        }
    }
}

/// The points that a window must hold to show a mark.
fn extent(mark: &Mark) -> Vec<Point> {
    let points = mark.points.iter().copied();
    match mark.kind {
        Kind::Bars => {
            points.flat_map(|[x, y]| [[x - 0.5, 0.0], [x + 0.5, y], [x, y / 2.0]]).collect()
        }
        Kind::Graph => without_poles(&mark.points),
        _ => points.collect(),
    }
}

/// A graph, less the values beside a pole, which would flatten all the rest.
fn without_poles(points: &[Point]) -> Vec<Point> {
    let mut ys: Vec<f64> = points.iter().map(|p| p[1]).filter(|y| y.is_finite()).collect();
    if ys.len() == points.len() || ys.is_empty() {
        return points.to_vec();
    }
    ys.sort_by(f64::total_cmp);
    let (low, high) = (ys[ys.len() / 20], ys[ys.len() - 1 - ys.len() / 20]);
    let reach = if high > low { high - low } else { f64::INFINITY };
    points.iter().map(|&[x, y]| [x, y.clamp(low - reach, high + reach)]).collect()
}
