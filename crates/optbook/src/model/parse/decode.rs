//! The text of a file, in whichever encoding an editor saved it.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::MAX_BYTES;
use crate::{Error, Result};

pub fn read_text(path: &Path) -> Result<String> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| match error.kind() {
            ErrorKind::NotFound => {
                Error::file(path, "there is no such file; save the problem in one, and name that")
            }
            ErrorKind::IsADirectory => Error::file(path, "this is a folder; name a file in it"),
            _ => Error::file(path, error),
        })?;
    if bytes.len() > MAX_BYTES {
        return Err(Error::file(path, too_long()));
    }
    // `decode` lets a byte-order mark overrule the guess.
    let (text, ..) = guess_encoding(&bytes).decode(&bytes);
    if text.contains('\0') || text.starts_with("{\\rtf") {
        return Err(Error::file(path, "this is not plain text; save it as a text file in UTF-8"));
    }
    Ok(text.into_owned())
}

pub(super) fn too_long() -> String {
    let limit = MAX_BYTES >> 20;
    format!("the text is longer than {limit} MiB; build a problem this large with Problem::trace")
}

fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    // Problem text is mostly ASCII, so in UTF-16 most high bytes are zero.
    let mostly_zero = |first: usize| {
        4 * bytes.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count() > bytes.len()
    };
    if mostly_zero(1) {
        UTF_16LE
    } else if mostly_zero(0) {
        UTF_16BE
    } else if std::str::from_utf8(bytes).is_ok() {
        UTF_8
    } else {
        WINDOWS_1252
    }
}
