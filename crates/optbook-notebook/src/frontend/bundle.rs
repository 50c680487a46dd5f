//! One display in several formats.

use serde_json::{Map, Value};

/// One display in several formats, keyed by MIME type. Plain text is always among them.
#[derive(Clone, Debug, PartialEq)]
pub struct Bundle(Map<String, Value>);

impl Bundle {
    /// A display with its plain-text form.
    pub fn new(text: impl Into<String>) -> Self {
        Self(Map::new()).with("text/plain", text.into())
    }

    /// Adds a richer form, such as `text/html`.
    pub fn with(mut self, mime: &str, data: impl Into<Value>) -> Self {
        self.0.insert(mime.to_owned(), data.into());
        self
    }

    /// The plain-text form.
    pub fn text(&self) -> &str {
        self.0.get("text/plain").and_then(Value::as_str).unwrap_or_default()
    }

    /// Every form, by MIME type.
    pub fn formats(&self) -> &Map<String, Value> {
        &self.0
    }
}

/// A value that a notebook can display.
pub trait Show {
    /// The value in each format that it has.
    fn bundle(&self) -> Bundle;
}

impl Show for Bundle {
    fn bundle(&self) -> Bundle {
        self.clone()
    }
}

impl<T: Show + ?Sized> Show for &T {
    fn bundle(&self) -> Bundle {
        (**self).bundle()
    }
}
