//! Showing what would otherwise steer the terminal, reorder a line or not be seen at all.
//!
//! Whatever comes from a file or its name passes through here on its way to the screen.

use std::borrow::Cow;
use std::path::Path;

use crate::undecoded::Undecoded;

/// What to show in the place of a character that must not be sent as it is; `None` for all others.
///
/// It is ASCII, so its length is its width: `^[` for a control, `<U+202E>` for a bidi control or an invisible
/// character, `<E9>` for a byte that is not UTF-8. Tabs and line ends are controls too: lay those out before asking.
pub fn substitute(character: char) -> Option<String> {
    match character {
        ' '..='~' => None,
        '\0'..='\x7F' => Some(format!("^{}", char::from(character as u8 ^ 0x40))),
        // The joiners U+200C and U+200D are left alone: emoji and Persian need them.
        '\u{80}'..='\u{9F}'
        | '\u{AD}'
        | '\u{61C}'
        | '\u{180E}'
        | '\u{200B}'
        | '\u{200E}'..='\u{200F}'
        | '\u{2028}'..='\u{202E}'
        | '\u{2060}'..='\u{206F}'
        | '\u{FEFF}'
        | '\u{FFF9}'..='\u{FFFB}' => Some(format!("<U+{:04X}>", u32::from(character))),
        _ => Undecoded::of(character).map(|unit| match unit {
            Undecoded::Byte(byte) => format!("<{byte:02X}>"),
            Undecoded::Surrogate(unit) => format!("<{unit:04X}>"),
        }),
    }
}

/// The text with every [`substitute`] made, so that it stays on one line.
pub fn text(text: &str) -> Cow<'_, str> {
    if text.chars().all(|character| substitute(character).is_none()) {
        return Cow::Borrowed(text);
    }
    let mut shown = String::with_capacity(text.len() + 8);
    for character in text.chars() {
        match substitute(character) {
            Some(substitute) => shown.push_str(&substitute),
            None => shown.push(character),
        }
    }
    Cow::Owned(shown)
}

/// Like [`text`], but tabs stay, and every kind of line end becomes LF.
pub fn lines(lines: &str) -> String {
    let lines = lines.replace("\r\n", "\n").replace('\r', "\n");
    let shown = |character| substitute(character).filter(|_| !matches!(character, '\t' | '\n'));
    lines.chars().map(|character| shown(character).unwrap_or_else(|| character.into())).collect()
}

/// A path as [`text`] shows it, with the bytes that are not UTF-8 spelt out.
pub fn path(path: &Path) -> String {
    let mut shown = String::new();
    for chunk in path.as_os_str().as_encoded_bytes().utf8_chunks() {
        shown.push_str(&text(chunk.valid()));
        shown.extend(chunk.invalid().iter().map(|byte| format!("<{byte:02X}>")));
    }
    shown
}

#[cfg(test)]
mod tests {
    use super::text;

    #[test]
    fn controls_are_spelt_out_and_writing_is_left_alone() {
        assert_eq!(text("\x1B[2J\0\x7F\n\u{9B}"), "^[[2J^@^?^J<U+009B>");
        assert_eq!(text("a\u{202E}b\u{2066}\u{200B}\u{10FEE9}"), "a<U+202E>b<U+2066><U+200B><E9>");
        assert_eq!(text("é 漢 👩\u{200D}🔬 שלום"), "é 漢 👩\u{200D}🔬 שלום");
    }
}
