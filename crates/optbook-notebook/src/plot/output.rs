//! A finished figure: restyled with the `plotly` crate, shown, or saved.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use optbook::numerics::format::number;
use optbook::{Error, Result};
use serde_json::Value;

use super::Figure;
use super::render::render;
use crate::display::escape;
use crate::frontend::{Bundle, Show};

const MIME: &str = "application/vnd.plotly.v1+json";
const MOST_PANELS: usize = 12;

fn parsed(json: &str) -> Value {
    serde_json::from_str(json).expect("the plotly crate writes JSON")
}

impl Figure {
    /// Lays the settings of a `plotly` layout over the figure's own.
    ///
    /// ```
    /// use optbook_notebook::prelude::*;
    /// use plotly::common::Line;
    ///
    /// let figure = plot::curve("sin", 0..7, f64::sin)
    ///     .layout(plotly::Layout::new().height(250).show_legend(false))
    ///     .restyle("sin", plotly::Scatter::<f64, f64>::default().line(Line::new().width(5.0)))
    ///     .trace(plotly::Bar::new(vec![1, 2], vec![0.5, 0.25]));
    /// assert_eq!(figure.to_json()?["layout"]["height"], 250);
    /// # Ok::<(), optbook::Error>(())
    /// ```
    pub fn layout(mut self, layout: plotly::Layout) -> Self {
        self.layouts.push(Arc::new(parsed(&layout.to_json())));
        self
    }

    /// Adds a trace made with the `plotly` crate. The window does not grow to hold it.
    pub fn trace(mut self, trace: Box<dyn plotly::Trace>) -> Self {
        self.panel_mut().traces.push(parsed(&trace.to_json()));
        self
    }

    /// Lays the settings of a `plotly` trace over those of everything with this name.
    pub fn restyle(mut self, name: &str, settings: Box<dyn plotly::Trace>) -> Self {
        if !self.names().contains(&name) {
            let names = self.names().join(", ");
            return self.refuse(format!("nothing is named \"{name}\"; the figure has: {names}"));
        }
        self.restyles.push((name.to_owned(), Arc::new(parsed(&settings.to_json()))));
        self
    }

    /// The names in the legend.
    fn names(&self) -> Vec<&str> {
        let mut names = Vec::new();
        for layer in self.panels.iter().flat_map(|panel| panel.all_layers()) {
            if !layer.name.is_empty() && !names.contains(&layer.name.as_str()) {
                names.push(layer.name.as_str());
            }
        }
        names
    }

    fn check(&self) -> Result<(), String> {
        if let Some(mistake) = &self.mistake {
            return Err(mistake.clone());
        }
        if self.panels.len() > MOST_PANELS {
            return Err(format!("a figure has room for {MOST_PANELS} panels at most"));
        }
        let axes = self.panels.iter().flat_map(|panel| [&panel.x, &panel.y]);
        match axes.filter(|axis| axis.log).filter_map(|axis| axis.ends).find(|ends| ends[0] <= 0.0)
        {
            Some([low, _]) => {
                Err(format!("a logarithmic axis cannot start at {}: start it above 0", number(low)))
            }
            None => Ok(()),
        }
    }

    /// The figure as Plotly's JSON, with `data`, `layout`, `config` and perhaps `frames`; or the
    /// first wrong call that went into it.
    pub fn to_json(&self) -> Result<Value> {
        self.check().map_err(Error::Unsuitable)?;
        Ok(render(self))
    }

    /// A web page that shows the figure, and needs no network.
    pub fn to_html(&self) -> Result<String> {
        // Inside a script, only `<` can end the element or open a comment.
        let json = self.to_json()?.to_string().replace('<', "\\u003c");
        let (title, scripts) =
            (escape::attribute(self.heading()), plotly::Plot::offline_js_sources());
        Ok(format!(
            "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <title>{title}</title>\n{scripts}</head>\n<body>\n<div id=\"figure\"></div>\n\
             <script>Plotly.newPlot(\"figure\", {json});</script>\n</body>\n</html>\n"
        ))
    }

    /// Writes [`to_html`](Self::to_html) to a file whose name ends in `.html`, or
    /// [`to_json`](Self::to_json) to one that ends in `.json`.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.save_at(path.as_ref())
    }

    fn save_at(&self, path: &Path) -> Result<()> {
        let failure = |reason: String| Error::File { path: path.to_owned(), reason };
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let text = match extension.as_str() {
            "html" | "htm" => self.to_html()?,
            "json" => self.to_json()?.to_string(),
            _ => {
                let advice =
                    "end the name in .html or .json; for a PNG, use the figure's camera button";
                return Err(failure(advice.to_owned()));
            }
        };
        std::fs::write(path, text).map_err(|error| failure(error.to_string()))
    }

    fn heading(&self) -> &str {
        let titles = std::iter::once(&self.title).chain(self.panels.iter().map(|p| &p.title));
        titles.map(String::as_str).find(|title| !title.is_empty()).unwrap_or("untitled")
    }
}

/// The title, and what the legend lists.
impl fmt::Display for Figure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Err(mistake) = self.check() {
            return write!(f, "Figure that cannot be drawn: {mistake}");
        }
        write!(f, "Figure: {}", self.heading())?;
        match self.names().as_slice() {
            [] => Ok(()),
            names if names.len() > 12 => write!(f, " ({}; …)", names[..12].join("; ")),
            names => write!(f, " ({})", names.join("; ")),
        }
    }
}

impl fmt::Debug for Figure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// # Panics
///
/// If a wrong call went into the figure, so that the cell fails with that call's message.
impl Show for Figure {
    fn bundle(&self) -> Bundle {
        match self.to_json() {
            Ok(json) => Bundle::new(self.to_string()).with(MIME, json),
            Err(error) => crate::frontend::fail(error.to_string()),
        }
    }
}

impl Show for plotly::Plot {
    fn bundle(&self) -> Bundle {
        Bundle::new("Plotly figure").with(MIME, parsed(&self.to_json()))
    }
}
