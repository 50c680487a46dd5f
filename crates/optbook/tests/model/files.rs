use std::path::PathBuf;

use optbook::prelude::*;

fn load(name: &str, bytes: &[u8]) -> optbook::Result<Problem> {
    let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}.opt"));
    std::fs::write(&path, bytes).unwrap();
    Problem::load(path)
}

#[test]
fn every_usual_encoding_gives_the_same_problem() {
    let text = "# café\r\nminimize 2·x²\r\nsubject to\u{a0}x >= 1\r\n";
    let utf16 =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let marked = format!("\u{feff}{text}");
    let files: [(&str, Vec<u8>); 7] = [
        ("utf8", text.into()),
        ("utf8-bom", marked.as_str().into()),
        ("utf16le", utf16(text, u16::to_le_bytes)),
        ("utf16be", utf16(text, u16::to_be_bytes)),
        ("utf16le-bom", utf16(&marked, u16::to_le_bytes)),
        ("utf16be-bom", utf16(&marked, u16::to_be_bytes)),
        // These characters have the same numbers in Windows-1252 as in Unicode.
        ("windows-1252", text.chars().map(|c| c as u8).collect()),
    ];
    for (name, bytes) in files {
        let p = load(name, &bytes).unwrap();
        assert_eq!((p.f(3.0), p.g(3.0)), (18.0, array![-2.0]), "{name}");
    }
}

#[test]
fn errors_name_the_file() {
    let message = |result: optbook::Result<Problem>| result.unwrap_err().to_string();
    assert!(message(load("typo", b"min x +")).contains("typo.opt, line 1, column 8"));
    assert!(
        message(load("word", b"PK\x03\x04\x14\0\x06\0\x08\x01\x02\x03")).contains("not plain text")
    );
    assert!(message(Problem::load("no such file.opt")).starts_with("no such file.opt: "));
}
