//! Several values in one display: lists, tuples and options.

use serde_json::Value;

use super::escape;
use crate::frontend::{Bundle, Show};

/// The indices to show of `count` things: all if there are `most` or fewer, and otherwise the
/// first ones, `None` for the middle, and the last ones.
pub(super) fn elided(count: usize, most: usize) -> impl Iterator<Item = Option<usize>> {
    let (head, tail) = if count <= most { (count, 0) } else { (most - 1 - most / 3, most / 3) };
    let middle = (count > most).then_some(None);
    (0..head).map(Some).chain(middle).chain((count - tail..count).map(Some))
}

/// Several displays as one, each below the last. A figure among them appears as its title only.
pub fn stack(parts: &[Bundle]) -> Bundle {
    let texts: Vec<&str> = parts.iter().map(Bundle::text).collect();
    let block = |part| format!("<div style=\"margin:0.4em 0\">{}</div>", as_html(part));
    Bundle::new(texts.join("\n")).with("text/html", parts.iter().map(block).collect::<String>())
}

fn as_html(part: &Bundle) -> String {
    let format = |mime| part.formats().get(mime).and_then(Value::as_str);
    match (format("text/html"), format("text/latex")) {
        (Some(html), _) => html.to_owned(),
        (None, Some(latex)) => escape::attribute(latex),
        (None, None) => {
            format!("<span style=\"white-space:pre-wrap\">{}</span>", escape::html(part.text()))
        }
    }
}

/// Values between brackets if each is a line of plain text, and otherwise one below the other.
fn listed(parts: &[Bundle], [open, close]: [char; 2]) -> Bundle {
    if parts.iter().all(|part| part.formats().len() == 1 && !part.text().contains('\n')) {
        let texts: Vec<&str> = parts.iter().map(Bundle::text).collect();
        return Bundle::new(format!("{open}{}{close}", texts.join(", ")));
    }
    stack(parts)
}

fn list(count: usize, item: &dyn Fn(usize) -> Bundle) -> Bundle {
    const MOST: usize = 24;
    let omitted = || Bundle::new(format!("… {} more …", count + 1 - MOST));
    let parts: Vec<Bundle> = elided(count, MOST).map(|i| i.map_or_else(omitted, item)).collect();
    listed(&parts, ['[', ']'])
}

impl<T: Show> Show for [T] {
    fn bundle(&self) -> Bundle {
        list(self.len(), &|i| self[i].bundle())
    }
}

impl<T: Show, const N: usize> Show for [T; N] {
    fn bundle(&self) -> Bundle {
        self.as_slice().bundle()
    }
}

impl<T: Show> Show for Vec<T> {
    fn bundle(&self) -> Bundle {
        self.as_slice().bundle()
    }
}

impl<T: Show> Show for Option<T> {
    fn bundle(&self) -> Bundle {
        self.as_ref().map_or_else(|| Bundle::new("None"), T::bundle)
    }
}

macro_rules! show_tuples {
    ($(($($type:ident $index:tt),+))*) => {$(
        impl<$($type: Show),+> Show for ($($type,)+) {
            fn bundle(&self) -> Bundle {
                listed(&[$(self.$index.bundle()),+], ['(', ')'])
            }
        }
    )*};
}
show_tuples! {
    (A 0, B 1)
    (A 0, B 1, C 2)
    (A 0, B 1, C 2, D 3)
    (A 0, B 1, C 2, D 3, E 4)
    (A 0, B 1, C 2, D 3, E 4, F 5)
}
