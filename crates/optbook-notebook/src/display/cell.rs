//! The entries of a table, and what converts to them.

use optbook::model::Function;
use optbook::numerics::format;
use optbook::run::Status;
use optbook::{Matrix, Vector};

use super::lists::elided;
use super::{escape, latex_matrix};

/// What the colour of an entry says. Its words must say it too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tone {
    /// Green: it holds, or it succeeded.
    Good,
    /// Red: it fails.
    Bad,
    /// Amber: it is undecided, or unfinished.
    Unsure,
}

impl Tone {
    /// Text as HTML, on a tint that suits both light and dark themes.
    pub fn html(self, text: &str) -> String {
        self.tinted(&escape::html(text))
    }

    fn tinted(self, html: &str) -> String {
        let tint = match self {
            Self::Good => "0,158,115",
            Self::Bad => "213,94,0",
            Self::Unsure => "230,180,0",
        };
        let style = "padding:1px 6px;border-radius:4px;white-space:nowrap";
        format!("<span style=\"background:rgba({tint},0.28);{style}\">{html}</span>")
    }
}

/// One entry of a [`Table`](super::Table).
#[derive(Clone, Debug, PartialEq)]
pub struct Cell {
    content: Content,
    tone: Option<Tone>,
}

#[derive(Clone, Debug, PartialEq)]
enum Content {
    Text(String),
    /// A number that is already written out.
    Figures(String),
    Number(f64),
    /// The entries of a vector, with `None` for those left out.
    Point(Vec<Option<f64>>),
    Math {
        plain: String,
        latex: String,
    },
}

impl Cell {
    fn of(content: Content) -> Self {
        Self { content, tone: None }
    }

    /// Text, which stays text whatever it holds.
    pub fn text(text: impl Into<String>) -> Self {
        Self::of(Content::Text(text.into()))
    }

    /// A formula in LaTeX without dollar signs, and its plain-text form.
    pub fn math(plain: impl Into<String>, latex: impl Into<String>) -> Self {
        Self::of(Content::Math { plain: plain.into(), latex: latex.into() })
    }

    /// A number to so many significant digits, whatever the table's setting.
    pub fn rounded(value: f64, digits: usize) -> Self {
        Self::of(Content::Figures(format::significant(value, digits.min(17))))
    }

    /// The same entry on a coloured ground.
    pub fn tone(self, tone: Tone) -> Self {
        Self { tone: Some(tone), ..self }
    }

    pub(super) fn is_number(&self) -> bool {
        matches!(self.content, Content::Number(_) | Content::Figures(_))
    }

    pub(super) fn is_empty(&self) -> bool {
        matches!(&self.content, Content::Text(text) if text.is_empty())
    }

    pub(super) fn plain(&self, digits: usize) -> String {
        match &self.content {
            Content::Text(text) | Content::Figures(text) | Content::Math { plain: text, .. } => {
                text.replace(['\n', '\r'], " ")
            }
            Content::Number(value) => format::significant(*value, digits),
            Content::Point(entries) => {
                let entry =
                    |e: &Option<f64>| e.map_or("…".into(), |e| format::significant(e, digits));
                format!("({})", entries.iter().map(entry).collect::<Vec<_>>().join(", "))
            }
        }
    }

    pub(super) fn html(&self, digits: usize) -> String {
        let html = match &self.content {
            Content::Text(text) => escape::html(text).replace('\n', "<br>"),
            Content::Math { latex, .. } => format!("${}$", escape::attribute(latex)),
            _ => self.plain(digits).replace('-', "−"),
        };
        self.tone.map_or_else(|| html.clone(), |tone| tone.tinted(&html))
    }
}

/// What can stand in a table: a number, text, a point, a matrix, a function, a status, or an
/// `Option` of one.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot stand in a table",
    note = "turn it into text with format!(\"{{value:?}}\")"
)]
pub trait ToCell {
    /// The value as an entry.
    fn to_cell(&self) -> Cell;
}

macro_rules! to_cell {
    ($($($type:ty),+ => |$value:ident| $cell:expr;)*) => {$($(
        impl ToCell for $type {
            fn to_cell(&self) -> Cell {
                let $value = self;
                $cell
            }
        }
    )+)*};
}
pub(super) use to_cell;

to_cell! {
    Cell => |cell| cell.clone();
    f64 => |value| Cell::of(Content::Number(*value));
    i32, i64, u32, u64, usize => |count| Cell::of(Content::Figures(count.to_string()));
    str, String, char => |text| Cell::text(text.to_string());
    bool => |holds| Cell::text(if *holds { "yes" } else { "no" });
    Vector, [f64], Vec<f64> => |x| {
        Cell::of(Content::Point(elided(x.len(), 6).map(|i| i.map(|i| x[i])).collect()))
    };
    Matrix => |a| {
        let rows = elided(a.nrows(), 6).map(|i| i.map_or("…".into(), |i| format::point(a.row(i))));
        Cell::math(format!("[{}]", rows.collect::<Vec<_>>().join(", ")), latex_matrix(a))
    };
    Function => |f| Cell::math(f.to_string(), f.latex());
    Status => |status| Cell::text(status.to_string()).tone(match status {
        Status::Converged => Tone::Good,
        Status::Stalled | Status::IterationLimit | Status::Interrupted => Tone::Unsure,
        _ => Tone::Bad,
    });
}

impl<const N: usize> ToCell for [f64; N] {
    fn to_cell(&self) -> Cell {
        self.as_slice().to_cell()
    }
}

/// `None` leaves the entry empty.
impl<T: ToCell> ToCell for Option<T> {
    fn to_cell(&self) -> Cell {
        self.as_ref().map_or_else(|| Cell::text(""), T::to_cell)
    }
}

impl<T: ToCell + ?Sized> ToCell for &T {
    fn to_cell(&self) -> Cell {
        (**self).to_cell()
    }
}

/// A row of a table: a tuple such as `("Newton", 5, 1e-9)`, an array or a `Vec`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a row of a table",
    note = "write a row as a tuple, as in .row((\"Newton\", 5, 1e-9))"
)]
pub trait Row {
    /// The entries, from left to right.
    fn cells(&self) -> Vec<Cell>;
}

impl<T: ToCell, const N: usize> Row for [T; N] {
    fn cells(&self) -> Vec<Cell> {
        self.iter().map(T::to_cell).collect()
    }
}

impl<T: ToCell> Row for Vec<T> {
    fn cells(&self) -> Vec<Cell> {
        self.iter().map(T::to_cell).collect()
    }
}

impl<T: Row> Row for &T {
    fn cells(&self) -> Vec<Cell> {
        (**self).cells()
    }
}

macro_rules! tuple_rows {
    ($(($($type:ident $index:tt),+))*) => {$(
        impl<$($type: ToCell),+> Row for ($($type,)+) {
            fn cells(&self) -> Vec<Cell> {
                vec![$(self.$index.to_cell()),+]
            }
        }
    )*};
}
tuple_rows! {
    (A 0, B 1)
    (A 0, B 1, C 2)
    (A 0, B 1, C 2, D 3)
    (A 0, B 1, C 2, D 3, E 4)
    (A 0, B 1, C 2, D 3, E 4, F 5)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7)
}
