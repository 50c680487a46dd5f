//! Telling whether a student has changed a file.

use serde_json::{Map, Value};
use sha2::{Digest, Sha256};

/// What Jupyter writes when a notebook is merely opened, run or folded.
const NOTEBOOK_NOISE: &[&str] = &["kernelspec", "language_info"];
const CELL_NOISE: &[&str] = &["collapsed", "execution", "jupyter", "scrolled", "trusted"];

/// The hash of the bytes.
pub fn exact(bytes: &[u8]) -> String {
    format!("{:x}", Sha256::digest(bytes))
}

/// The hash of what a person wrote: of a notebook without its outputs, else of the bytes.
pub fn written(bytes: &[u8]) -> String {
    match serde_json::from_slice(bytes).ok().and_then(without_noise) {
        Some(notebook) => exact(notebook.to_string().as_bytes()),
        None => exact(bytes),
    }
}

fn without_noise(mut notebook: Value) -> Option<Value> {
    let fields = notebook.as_object_mut()?;
    fields.remove("nbformat_minor")?;
    remove_metadata(fields, NOTEBOOK_NOISE);
    for cell in fields.get_mut("cells")?.as_array_mut()? {
        let cell = cell.as_object_mut()?;
        cell.retain(|key, _| !["execution_count", "id", "outputs"].contains(&key.as_str()));
        remove_metadata(cell, CELL_NOISE);
        if let Value::Array(lines) = cell.get("source")? {
            let text: Option<String> = lines.iter().map(Value::as_str).collect();
            cell.insert("source".into(), text?.into());
        }
    }
    notebook.sort_all_objects();
    unify_numbers(&mut notebook);
    Some(notebook)
}

fn remove_metadata(owner: &mut Map<String, Value>, noise: &[&str]) {
    if let Some(Value::Object(metadata)) = owner.get_mut("metadata") {
        metadata.retain(|key, _| !noise.contains(&key.as_str()));
    }
}

/// A browser saves `1.0` as `1`.
fn unify_numbers(value: &mut Value) {
    match value {
        Value::Number(number) => *value = number.as_f64().into(),
        Value::Array(items) => items.iter_mut().for_each(unify_numbers),
        Value::Object(fields) => fields.values_mut().for_each(unify_numbers),
        _ => {}
    }
}
