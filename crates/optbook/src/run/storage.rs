//! A run in a file: JSON that reloads exactly, and CSV for other tools.

use std::collections::BTreeSet;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::{Run, Step};
use crate::numerics::format::shortest;
use crate::{Error, Result, Vector};

const FORMAT: &str = "optbook-run";

/// Raise this with any change that the reader of the version before could not take, and keep
/// reading every earlier version.
const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Saved<T> {
    format: String,
    version: u32,
    run: T,
}

impl Run {
    /// The whole run as versioned JSON. NaN and infinities are the strings `"NaN"`, `"inf"`, `"-inf"`.
    pub fn to_json(&self) -> String {
        let saved = Saved { format: FORMAT.to_owned(), version: VERSION, run: self };
        serde_json::to_string(&saved).expect("a run has only string keys")
    }

    /// Reads what [`to_json`](Self::to_json) wrote, with every number exact.
    pub fn from_json(json: &str) -> Result<Self> {
        let json = json.trim_start_matches('\u{feff}');
        let unreadable = |why: &dyn std::fmt::Display| {
            Error::Unsuitable(format!("this is not a run as Run::to_json writes it: {why}"))
        };
        let head: Saved<serde::de::IgnoredAny> =
            serde_json::from_str(json).map_err(|error| unreadable(&error))?;
        if head.format != FORMAT {
            return Err(unreadable(&format!("its format is {:?}", head.format)));
        }
        if head.version > VERSION {
            return Err(Error::Unsuitable(format!(
                "this run has format version {}, and this optbook reads up to {VERSION}; update optbook",
                head.version
            )));
        }
        let saved: Saved<Self> = serde_json::from_str(json).map_err(|error| unreadable(&error))?;
        Ok(saved.run)
    }

    /// Writes [`to_json`](Self::to_json) to a file, replacing any file of that name.
    pub fn save_json(&self, path: impl AsRef<Path>) -> Result<()> {
        write(path.as_ref(), self.to_json())
    }

    /// Reads a file that [`save_json`](Self::save_json) wrote.
    pub fn load_json(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let json = std::fs::read_to_string(path).map_err(|error| Error::file(path, error))?;
        Self::from_json(&json).map_err(|error| Error::file(path, error))
    }

    /// A table with a row for each step: k, f, residual, violation, step_size, kind, then the
    /// entries of x, λ and μ, then the method's further numbers.
    pub fn to_csv(&self) -> String {
        let steps = self.steps();
        let mut columns: Vec<Column> = vec![
            column("k", |step| Some(step.k as f64)),
            column("f", |step| Some(step.f)),
            column("residual", |step| Some(step.residual)),
            column("violation", |step| Some(step.violation)),
            column("step_size", |step| step.step_size),
            ("kind".to_owned(), Box::new(|step| step.kind.as_deref().map(as_text))),
        ];
        type Field = fn(&Step) -> &Vector;
        let vectors: [(&str, Field); 3] =
            [("x", |step| &step.x), ("lambda", |step| &step.lambda), ("mu", |step| &step.mu)];
        for (name, vector) in vectors {
            let length = steps.iter().map(|step| vector(step).len()).max().unwrap_or(0);
            let entry = |i| column(&format!("{name}{}", i + 1), move |s| vector(s).get(i).copied());
            columns.extend((0..length).map(entry));
        }
        let names: BTreeSet<&String> = steps.iter().flat_map(|step| step.numbers.keys()).collect();
        columns
            .extend(names.into_iter().map(|n| column(n, move |step| step.numbers.get(n).copied())));

        const IN_MEMORY: &str = "rows of equal length can be written to memory";
        let mut table = csv::Writer::from_writer(Vec::new());
        table.write_record(columns.iter().map(|(name, _)| name)).expect(IN_MEMORY);
        for step in steps {
            let cells = columns.iter().map(|(_, cell)| cell(step).unwrap_or_default());
            table.write_record(cells).expect(IN_MEMORY);
        }
        String::from_utf8_lossy(&table.into_inner().expect(IN_MEMORY)).into_owned()
    }

    /// Writes [`to_csv`](Self::to_csv) to a file, replacing any file of that name.
    pub fn save_csv(&self, path: impl AsRef<Path>) -> Result<()> {
        write(path.as_ref(), self.to_csv())
    }
}

/// A heading, and how to fill the cell of a step.
type Column<'a> = (String, Box<dyn Fn(&Step) -> Option<String> + 'a>);

fn column<'a>(name: &str, number: impl Fn(&Step) -> Option<f64> + 'a) -> Column<'a> {
    (as_text(name), Box::new(move |step| number(step).map(shortest)))
}

/// Text that a spreadsheet will not take for a formula.
fn as_text(text: &str) -> String {
    let quote = if text.starts_with(['=', '+', '-', '@', '\t', '\r']) { "'" } else { "" };
    format!("{quote}{text}")
}

fn write(path: &Path, contents: String) -> Result<()> {
    std::fs::write(path, contents).map_err(|error| Error::file(path, error))
}
