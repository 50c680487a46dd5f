//! The many characters that notes, word processors and PDFs use for the same symbol.

/// The ASCII character that `c` stands for, or else `c` itself.
pub fn plain(c: char) -> char {
    let shifted = |from: char, to: u8| char::from(to + (c as u32 - from as u32) as u8);
    match c {
        '−' | '–' | '—' | '‐' | '‑' | '‒' => '-',
        '·' | '×' | '⋅' | '∙' | '∗' | '•' => '*',
        '÷' | '∕' | '⁄' => '/',
        '∣' => '|',
        'ˆ' => '^',
        '⩽' | '≦' => '≤',
        '⩾' | '≧' => '≥',
        'µ' => 'μ',
        '𝜋' => 'π',
        'ℎ' => 'h',
        '！'..='～' => shifted('！', b'!'),
        '𝐴'..='𝑍' => shifted('𝐴', b'A'),
        '𝑎'..='𝑧' => shifted('𝑎', b'a'),
        _ => c,
    }
}

pub fn is_line_break(c: char) -> bool {
    matches!(c, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// Byte-order marks, soft hyphens, zero-width and direction marks, and DOS's end of file.
pub fn is_invisible(c: char) -> bool {
    matches!(c, '\u{feff}' | '\u{ad}' | '\u{1a}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}')
        || ('\u{2060}'..='\u{2064}').contains(&c)
}

pub fn subscript_digit(c: char) -> Option<char> {
    char::from_digit((c as u32).checked_sub('₀' as u32)?, 10)
}

/// The digit or minus sign that `c` is a raised form of.
pub fn superscript(c: char) -> Option<char> {
    "⁰¹²³⁴⁵⁶⁷⁸⁹⁻".chars().zip("0123456789-".chars()).find(|(raised, _)| *raised == c).map(|p| p.1)
}

/// The numerator and denominator of a fraction such as ½.
pub fn fraction(c: char) -> Option<(f64, f64)> {
    Some(match c {
        '½' => (1.0, 2.0),
        '⅓' => (1.0, 3.0),
        '⅔' => (2.0, 3.0),
        '¼' => (1.0, 4.0),
        '¾' => (3.0, 4.0),
        _ => return None,
    })
}

/// Whether `c` can be part of a name. Modifier letters such as ˣ and ᵀ are exponents, not letters.
pub fn is_letter(c: char) -> bool {
    let raised_or_lowered = matches!(c, 'ª' | 'º' | '\u{2b0}'..='\u{2ff}' | '\u{1d2c}'..='\u{1dbf}' | '\u{2070}'..='\u{209f}');
    c.is_alphabetic() && !raised_or_lowered
}
