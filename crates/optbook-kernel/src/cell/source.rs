//! Pieces of cells, and the way back to them from the file that is compiled.

use std::ops::Range;
use std::rc::Rc;

use super::checkpoints::Checkpoint;

/// A cell as it was typed.
pub struct CellText {
    /// Its execution count.
    pub count: usize,
    pub code: String,
}

/// A stretch of a cell.
#[derive(Clone)]
pub struct Place {
    pub cell: Rc<CellText>,
    pub range: Range<usize>,
}

impl Place {
    pub fn text(&self) -> &str {
        &self.cell.code[self.range.clone()]
    }
}

/// A stretch of a cell that is compiled as one piece.
#[derive(Clone)]
pub struct Snippet {
    pub place: Place,
    checkpoints: Vec<Checkpoint>,
}

impl Snippet {
    pub fn new(cell: &Rc<CellText>, range: Range<usize>, checkpoints: Vec<Checkpoint>) -> Self {
        Self { place: Place { cell: Rc::clone(cell), range }, checkpoints }
    }

    pub fn whole(cell: &Rc<CellText>) -> Self {
        Self::new(cell, 0..cell.code.len(), Vec::new())
    }

    pub fn part(&self, range: Range<usize>) -> Self {
        let inside = self.checkpoints.iter().filter(|point| range.contains(&point.offset));
        Self::new(&self.place.cell, range.clone(), inside.copied().collect())
    }
}

/// A file for the compiler, which knows which of its bytes the student wrote.
#[derive(Clone, Default)]
pub struct Source {
    pub text: String,
    /// Where each piece of the student's code starts in `text`.
    pieces: Vec<(usize, Place)>,
}

impl Source {
    /// Adds generated code.
    pub fn push(&mut self, generated: &str) {
        self.text += generated;
    }

    /// Adds the student's code, with a call in each loop that notices an interrupt. Optimized `for`
    /// loops go without, because the call would keep them from being vectorized.
    pub fn push_snippet(&mut self, snippet: &Snippet, optimized: bool) {
        let Place { cell, range } = &snippet.place;
        let mut start = range.start;
        for point in snippet.checkpoints.iter().filter(|point| !(optimized && point.in_for_loop)) {
            self.push_place(Place { cell: Rc::clone(cell), range: start..point.offset });
            self.push("crate::__cell::__runtime::checkpoint();");
            start = point.offset;
        }
        self.push_place(Place { cell: Rc::clone(cell), range: start..range.end });
    }

    fn push_place(&mut self, place: Place) {
        let start = self.text.len();
        self.text += place.text();
        self.pieces.push((start, place));
    }

    pub fn append(&mut self, other: &Self) {
        let shift = self.text.len();
        self.pieces.extend(other.pieces.iter().map(|(at, place)| (at + shift, place.clone())));
        self.text += &other.text;
    }

    /// The student's code among these bytes, if they start in it.
    pub fn place(&self, bytes: &Range<usize>) -> Option<Place> {
        // An error in all of the last expression takes in the parenthesis that is put around it.
        let is_wrapped = bytes.len() > 2
            && self.text.as_bytes().get(bytes.start) == Some(&b'(')
            && self.pieces.iter().any(|(start, _)| *start == bytes.start + 1);
        let bytes = if is_wrapped { bytes.start + 1..bytes.end - 1 } else { bytes.clone() };
        let holds = |at: usize, (start, place): &(usize, Place)| {
            (*start..=start + place.range.len())
                .contains(&at)
                .then(|| place.range.start + at - start)
        };
        let (start, first) =
            self.pieces.iter().find_map(|p| Some((holds(bytes.start, p)?, &p.1)))?;
        let same_cell =
            self.pieces.iter().filter(|(_, place)| Rc::ptr_eq(&place.cell, &first.cell));
        let end = same_cell.filter_map(|piece| holds(bytes.end, piece)).find(|&end| end >= start);
        Some(Place { cell: Rc::clone(&first.cell), range: start..end.unwrap_or(first.range.end) })
    }

    /// The student's code at a line and column, both counted from 1.
    pub fn place_at(&self, line: usize, column: usize) -> Option<Place> {
        let start: usize =
            self.text.split_inclusive('\n').take(line.checked_sub(1)?).map(str::len).sum();
        let (offset, _) = self.text[start..].char_indices().nth(column.checked_sub(1)?)?;
        self.place(&(start + offset..start + offset))
    }
}
