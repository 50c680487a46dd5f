//! A mark as a Plotly trace.

use optbook::numerics::format;
use serde_json::{Value, json};

use super::merge;
use crate::display::escape;
use crate::plot::Symbol;
use crate::plot::geometry::thin;
use crate::plot::layer::{GAP, Kind, Mark, Point};
use crate::plot::style::Style;
use crate::plot::window::{Span, Window};

/// A sequence has markers up to this length.
const FEW: usize = 60;

/// A long sequence with more bends than this in the window is drawn as a band.
const MOST_BENDS: usize = 500;

/// Of more markers than this, an evenly spaced sample is drawn.
const MOST_MARKERS: usize = 3000;

/// A white rim that keeps text legible over lines.
const HALO: &str = "1px 1px 1px #fff, -1px -1px 1px #fff, 1px -1px 1px #fff, -1px 1px 1px #fff";

pub fn trace(mark: &Mark, style: &Style, window: &Window) -> Value {
    let shown = |&[x, y]: &Point| window.x.can_show(x) && window.y.can_show(y);
    let points: Vec<Point> = mark.points.iter().map(|p| if shown(p) { *p } else { GAP }).collect();
    let selected = selection(&mark.kind, &points, window);
    let is_band = selected.is_none();
    let kept = selected.unwrap_or_else(|| thin::envelope(&shares(&points, window)));
    // Data can be read by hovering; a shape need only look right.
    let is_shape = matches!(mark.kind, Kind::Area { .. } | Kind::Contour { .. } | Kind::Curve);
    let digits = if is_shape { 1 } else { 6 };
    let column = |i: usize, span: &Span| -> Value {
        // Plotly drops a trace without points from the legend.
        let none = kept.is_empty().then_some(Value::Null);
        kept.iter().map(|&k| coordinate(points[k][i], span, digits)).chain(none).collect()
    };
    let mut trace = json!({ "type": "scatter", "name": "" });
    (trace["x"], trace["y"]) = (column(0, &window.x), column(1, &window.y));
    merge(&mut trace, &appearance(&mark.kind, style, &kept, points.len()));
    if is_band {
        let fill = style.color.css(0.45 * style.opacity);
        merge(&mut trace, &json!({ "fill": "toself", "fillcolor": fill, "hoveron": "points" }));
    }
    trace
}

/// The indices of the points to draw; `None` for data that oscillate too fast for a line.
fn selection(kind: &Kind, points: &[Point], window: &Window) -> Option<Vec<usize>> {
    let shaping = || thin::shaping(&shares(points, window), usize::MAX);
    let (all, is_long) = (0..points.len(), points.len() > thin::LONG);
    match kind {
        Kind::Line | Kind::Sequence if is_long && points.is_sorted_by(is_not_right_of) => {
            thin::shaping_in_view(&shares(points, window), MOST_BENDS)
        }
        Kind::Line | Kind::Sequence if is_long => shaping(),
        Kind::Area { .. } | Kind::Contour { .. } | Kind::Curve | Kind::Graph => shaping(),
        Kind::Path => Some(thin::representative(points)),
        Kind::Markers => Some(all.step_by(points.len().div_ceil(MOST_MARKERS).max(1)).collect()),
        _ => Some(all.collect()),
    }
}

fn shares(points: &[Point], window: &Window) -> Vec<Point> {
    points.iter().map(|&point| window.fractions(point)).collect()
}

fn is_not_right_of(a: &Point, b: &Point) -> bool {
    a[0].partial_cmp(&b[0]) != Some(std::cmp::Ordering::Greater)
}

/// `value` with the digits that place it to a ten-thousandth of the axis, and at least `digits`.
pub fn coordinate(value: f64, span: &Span, digits: usize) -> Value {
    if !span.can_show(value) {
        return Value::Null;
    }
    let relative = if span.log { 1.0 / span.length() } else { value.abs() / span.length() };
    let needed = (relative.log10().ceil() + 5.0).clamp(0.0, 17.0) as usize;
    match thin::rounded(value, needed.max(digits)) {
        _ if needed.max(digits) == 1 && !span.log && relative < 1e-6 => 0.into(),
        whole if whole.fract() == 0.0 && whole.abs() < 1e15 => (whole as i64).into(),
        rounded => rounded.into(),
    }
}

fn appearance(kind: &Kind, style: &Style, kept: &[usize], count: usize) -> Value {
    let color = style.color.css(style.opacity);
    let mut line = json!({ "color": color, "width": style.width });
    if style.dash != "solid" {
        line["dash"] = style.dash.into();
    }
    let marker = |size: f64| {
        let (size, symbol) = (style.size.unwrap_or(size), style.symbol.plotly_name());
        json!({ "color": color, "size": size, "symbol": symbol })
    };
    match kind {
        Kind::Area { outlined } => json!({
            "mode": "lines", "fill": "toself", "fillcolor": style.color.css(0.22 * style.opacity),
            "line": if *outlined { line } else { json!({ "width": 0 }) }, "hoverinfo": "skip",
        }),
        Kind::Contour { level, opacity } => {
            line["color"] = style.color.css(opacity * style.opacity).into();
            line["width"] = (style.width / 2.0).into();
            let text = format!("level {}", format::number(*level));
            json!({ "mode": "lines", "line": line, "hoverinfo": "text", "hovertext": text })
        }
        Kind::Bars => json!({ "type": "bar", "marker": { "color": color } }),
        Kind::Curve | Kind::Graph | Kind::Line => json!({ "mode": "lines", "line": line }),
        Kind::Sequence if count > FEW => json!({ "mode": "lines", "line": line }),
        Kind::Sequence => json!({ "mode": "lines+markers", "line": line, "marker": marker(6.0) }),
        Kind::Path => {
            let index = if kept.len() < count { "customdata" } else { "pointNumber" };
            json!({
                "mode": "lines+markers", "line": line,
                "marker": marker(if count > FEW { 4.0 } else { 6.0 }),
                "customdata": (kept.len() < count).then_some(kept),
                "hovertemplate": format!("k = %{{{index}}}<br>(%{{x}}, %{{y}})"),
            })
        }
        Kind::Step => {
            let ring = json!({
                "color": color, "size": [16, 0], "symbol": "circle-open", "opacity": 1,
                "line": { "width": 2.5 },
            });
            json!({ "mode": "lines+markers", "line": line, "marker": ring, "hoverinfo": "skip" })
        }
        Kind::Arrows => {
            let head = style.size.unwrap_or(8.0 + 2.0 * style.width);
            let sizes: Vec<f64> =
                kept.iter().map(|k| if k % 3 == 1 { head } else { 0.0 }).collect();
            let marker = json!({
                "color": color, "size": sizes, "symbol": "arrow", "angleref": "previous",
                "opacity": 1, "line": { "width": 0 },
            });
            json!({ "mode": "lines+markers", "line": line, "marker": marker })
        }
        Kind::Markers => {
            let mut marker = marker(if count > FEW { 5.0 } else { 9.0 });
            let rim = if style.symbol == Symbol::Ring { style.width } else { 0.75 };
            marker["line"] = json!({ "color": "#fff", "width": rim });
            json!({ "mode": "markers", "marker": marker })
        }
        Kind::Levels(texts) => json!({
            "mode": "text", "text": texts, "hoverinfo": "skip",
            "textfont": { "color": style.color.css(0.85 * style.opacity), "size": 10, "shadow": HALO },
        }),
        // The unseen marker holds the text away from its point.
        Kind::Label(text) => json!({
            "mode": "markers+text", "text": [escape::plotly(text)], "hoverinfo": "skip",
            "textposition": style.text_position, "marker": { "size": 6, "opacity": 0 },
            "textfont": { "color": color, "size": style.size.unwrap_or(14.0), "shadow": HALO },
        }),
    }
}
