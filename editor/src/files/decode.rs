//! From any bytes to a text, and to the form that gives those bytes back.
//!
//! A byte-order mark decides, then a declared coding, then being valid UTF-8. For other bytes chardetng guesses.
//! A wrong guess at the encoding shows odd letters and loses nothing, since every decoding here can be undone.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use darn_engine::Decoding;

use super::code_page::{CodePage, Decoded};
use super::coding::{Coding, Declaration};
use super::form::{ByteOrder, Encoding, Form};
use crate::undecoded::Undecoded;

/// How many bytes at the start of a file are looked at for a declaration, and for signs that it is no text.
const SAMPLE: usize = 4096;
/// The detector reads a few megabytes in a second, so it gets only this much beyond the first byte that is not UTF-8.
const MOST_BYTES_DETECTED: usize = 64 << 10;

/// The text and its form. Valid UTF-8 stays in the allocation that it came in.
pub fn decode(mut bytes: Vec<u8>) -> (String, Form) {
    let marked = |encoding| Form { encoding, byte_order_mark: true, ..Form::default() };
    for order in [ByteOrder::Little, ByteOrder::Big] {
        if let Some(text) = bytes.strip_prefix(&order.arrange([0, 0, 0xFE, 0xFF])).and_then(|rest| utf32(rest, order)) {
            return (text, marked(Encoding::Utf32(order)));
        }
        if let Some(rest) = bytes.strip_prefix(&order.arrange([0xFE, 0xFF])) {
            return utf16(rest, order);
        }
    }
    let mut form = Form::default();
    if bytes.starts_with("\u{FEFF}".as_bytes()) {
        bytes.drain(..3);
        form = marked(Encoding::Utf8);
    }
    let declaration = Declaration::find(&bytes[..bytes.len().min(SAMPLE)]).filter(|_| !form.byte_order_mark);
    // A declaration that Python would not heed may be no more than a word in a string, so valid UTF-8 outweighs it.
    let heeded = declaration.as_ref().filter(|it| it.binds_python || str::from_utf8(&bytes).is_err());
    if let Some((page, decoded)) = heeded.and_then(|declaration| declaration.read(&bytes)) {
        return (decoded.text, Form { encoding: Encoding::CodePage(page), stand_ins: decoded.stand_ins, ..form });
    }
    let error = match String::from_utf8(bytes) {
        Ok(text) => return (text, form),
        Err(error) => error,
    };
    let bytes = error.as_bytes();
    if form.byte_order_mark || declaration.is_some_and(|it| it.coding() == Some(Coding::Utf8)) {
        return (damaged_utf8(bytes), Form { stand_ins: true, ..form });
    }
    let end = bytes.len().min(error.utf8_error().valid_up_to() + MOST_BYTES_DETECTED);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[..end], end == bytes.len());
    guessed(bytes, CodePage::Web(detector.guess(None, Utf8Detection::Deny)))
}

impl Form {
    /// The text of another version of a file that has this form. `None` if this form would not write it as it was.
    pub fn read_version(self, bytes: Vec<u8>) -> Option<String> {
        let (text, form) = match self.encoding {
            // Use the known code page: guessing again could give a different one.
            Encoding::CodePage(page) if str::from_utf8(&bytes).is_err() => guessed(&bytes, page),
            _ => decode(bytes),
        };
        (!form.stand_ins || self.stand_ins && form.encoding == self.encoding).then_some(text)
    }
}

pub(super) fn guessed(bytes: &[u8], page: CodePage) -> (String, Form) {
    let decoding = if may_hide_a_sign(bytes) { Decoding::UncertainSigns } else { Decoding::UncertainLetters };
    let Decoded { text, stand_ins, .. } = page.decode(bytes);
    (text, Form { encoding: Encoding::CodePage(page), stand_ins, decoding, ..Form::default() })
}

/// Whether some byte is ASCII punctuation in one code page, and the second half of a character in another. A backslash
/// before a letter, as in `"café\n"`, leaves the tokens the same either way.
fn may_hide_a_sign(bytes: &[u8]) -> bool {
    (0..bytes.len()).filter(|&at| !bytes[at].is_ascii()).any(|at| match &bytes[at + 1..] {
        [b'\\', next, ..] => !next.is_ascii_alphabetic(),
        [next, ..] => b"@[\\]^`{|}~".contains(next),
        [] => false,
    })
}

/// Whether a file that starts so is a program, a picture or the like. A few NULs, or one long run, are still text.
pub fn is_binary(bytes: &[u8]) -> bool {
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    // A narrow sum with no branch is done many bytes at a time, and nearly every file ends here.
    if sample.iter().map(|&byte| u16::from((byte <= 0x06) | (0x0E..=0x1F).contains(&byte))).sum::<u16>() < 8 {
        return false;
    }
    let (text, _) = decode(sample.to_vec());
    let mut characters: Vec<char> = text.chars().collect();
    let length = characters.len();
    characters.dedup();
    // The controls from bell to carriage return, and escape, are common in logs.
    let strange = characters.iter().filter(|c| matches!(c, '\0'..='\x06' | '\x0E'..='\x1A' | '\x1C'..='\x1F')).count();
    strange >= 8 && strange * 25 > length
}

pub(super) fn damaged_utf8(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    let stand_in = |byte| Undecoded::Byte(byte).stand_in();
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            match Undecoded::of(character) {
                // A stand-in character that the file really holds becomes a stand-in for each of its bytes, so that it is saved
                // as it was.
                Some(Undecoded::Byte(_)) => text.extend(character.encode_utf8(&mut [0; 4]).bytes().map(stand_in)),
                _ => text.push(character),
            }
        }
        text.extend(chunk.invalid().iter().copied().map(stand_in));
    }
    text
}

fn utf16(bytes: &[u8], order: ByteOrder) -> (String, Form) {
    let (units, rest) = bytes.as_chunks::<2>();
    let characters = || char::decode_utf16(units.iter().map(|&unit| u16::from_be_bytes(order.arrange(unit))));
    let stand_ins = characters().any(|character| character.is_err());
    let stand_in = |unit| Undecoded::Surrogate(unit).stand_in();
    let mut text = String::with_capacity(units.len());
    for character in characters() {
        match character {
            Ok(own) if stand_ins && matches!(Undecoded::of(own), Some(Undecoded::Surrogate(_))) => {
                text.extend(own.encode_utf16(&mut [0; 2]).iter().copied().map(stand_in));
            }
            Ok(character) => text.push(character),
            Err(error) => text.push(stand_in(error.unpaired_surrogate())),
        }
    }
    let odd_byte = rest.first().copied();
    (text, Form { encoding: Encoding::Utf16(order), byte_order_mark: true, stand_ins, odd_byte, ..Form::default() })
}

fn utf32(bytes: &[u8], order: ByteOrder) -> Option<String> {
    let (units, []) = bytes.as_chunks::<4>() else { return None };
    units.iter().map(|&unit| char::from_u32(u32::from_be_bytes(order.arrange(unit)))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_form_is_recognised_and_written_back() {
        let cases: [(&[u8], &str, &str); 11] = [
            (b"", "", "UTF-8"),
            (b"a\r\nb\rc\nd\0e", "a\r\nb\rc\nd\0e", "UTF-8"),
            (b"\xEF\xBB\xBF\xC3\xA9", "é", "UTF-8 with BOM"),
            (b"\xFF\xFEa\0\xE9\0", "aé", "UTF-16LE"),
            (b"\xFE\xFF\0a\xD8\x3D\xDE\x00", "a😀", "UTF-16BE"),
            (b"\xFF\xFEa\0\x00\xD8b\0!", "a\u{10D800}b", "UTF-16LE"),
            (b"\xFF\xFE\0\0a\0\0\0", "a", "UTF-32LE"),
            (b"caf\xE9", "café", "Windows-1252"),
            (b"\x93Hello\x94 costs 5 \x80", "“Hello” costs 5 €", "Windows-1252"),
            (b"\xEF\xBB\xBF\xC3\xA9\xFF", "é\u{10FEFF}", "UTF-8 with BOM"),
            (b"# coding: utf-8\n\xC3\xA9\xFF", "# coding: utf-8\né\u{10FEFF}", "UTF-8 with invalid bytes"),
        ];
        for (bytes, expected, name) in cases {
            let (text, form) = decode(bytes.to_vec());
            assert_eq!((text.as_str(), form.to_string().as_str()), (expected, name));
            assert_eq!(form.encode(&[&text]).unwrap(), bytes);
        }
    }

    #[test]
    fn any_bytes_come_back_as_they_were() {
        let awkward: [&[u8]; 12] = [
            b"\xFF\xFE",
            b"\xFE\xFF",
            b"\xEF\xBB\xBF",
            b"\0\0",
            b"a\0",
            b"\0a",
            b"\0\xD8",
            b"\xDC\0",
            b"\xF6\xDB\x00\xDC",
            "\u{10FE80}".as_bytes(),
            "\u{10D800}".as_bytes(),
            "é".as_bytes(),
        ];
        let mut random = fastrand::Rng::with_seed(4);
        for _ in 0..10_000 {
            let mut bytes = Vec::new();
            for _ in 0..random.usize(..10) {
                match awkward.get(random.usize(..16)) {
                    Some(piece) => bytes.extend(*piece),
                    None => bytes.push(random.u8(..)),
                }
            }
            let (text, form) = decode(bytes.clone());
            assert_eq!(form.encode(&[&text]).unwrap(), bytes, "{form}");
            for (text, form) in crate::files::readings(&bytes) {
                assert_eq!(form.encode(&[&text]).unwrap(), bytes, "{form}");
            }
        }
    }

    #[test]
    fn a_code_page_names_the_character_that_it_cannot_hold() {
        let (_, form) = decode(b"caf\xE9".to_vec());
        assert_eq!(form.cannot_hold("€é→λ"), Some('→'));
        assert_eq!(form.cannot_hold("€é"), None);
    }

    #[test]
    fn a_declared_code_page_is_used_only_if_it_gives_the_bytes_back() {
        let cases: [(&[u8], &str, &str); 12] = [
            (b"# -*- coding: cp1251 -*-\n\xF7", "ч", "Windows-1251"),
            (b"#!/bin/python\n# coding=Shift_JIS\n\x95\x5C", "表", "Shift_JIS"),
            (b"# coding: cp850\n\x94\xE1", "öß", "CP850"),
            (b"# coding: IBM437\r\n\x9B", "¢", "CP437"),
            (b"# coding: shiftjis\n\x95\x5C", "表", "Shift_JIS"),
            (b"# coding: ms932\n\xED\x5C", "\u{10FEED}\u{10FE5C}", "Shift_JIS"),
            (b"# coding: gbk\n\x81\x30\x81\x30", "\u{10FE81}\u{10FE30}\u{10FE81}\u{10FE30}", "GBK"),
            (b"# coding: latin-1-unix\n\xC3\xA9", "Ã©", "Windows-1252"),
            (b"/* coding: l2 */\n\xB3", "ł", "ISO-8859-2"),
            (b"f(encoding=l2)\n\xC3\xA9", "é", "UTF-8"),
            (b"# coding: gbk\n\xFF", "ÿ", "Windows-1252"),
            (b"# coding: utf-16\n\xE9", "é", "Windows-1252"),
        ];
        for (bytes, last_line, name) in cases {
            let (text, form) = decode(bytes.to_vec());
            assert_eq!((text.lines().last(), form.to_string().as_str()), (Some(last_line), name));
            assert_eq!(form.encode(&[&text]).unwrap(), bytes);
        }
        assert_eq!(decode(cases[1].0.to_vec()).1.cannot_hold("表¥"), Some('¥'));
    }

    #[test]
    fn whole_words_give_their_code_page_away() {
        for (page, text) in [
            (encoding_rs::WINDOWS_1251, "writeln('Введите число');"),
            (encoding_rs::SHIFT_JIS, "puts(\"九九の表を表示します\");"),
            (encoding_rs::GBK, "puts(\"请输入一个整数\");"),
            (encoding_rs::WINDOWS_1252, "// “Été” à Genève: créée, größer"),
        ] {
            let (decoded, form) = decode(page.encode(text).0.into());
            assert_eq!((decoded.as_str(), form.encoding), (text, Encoding::CodePage(CodePage::Web(page))));
        }
    }

    #[test]
    fn noise_is_binary_and_text_with_nuls_is_not() {
        let mut random = fastrand::Rng::with_seed(1);
        assert!(is_binary(&std::iter::repeat_with(|| random.u8(..)).take(500).collect::<Vec<_>>()));
        assert!(!is_binary(b"one\0two\0three\n"));
        assert!(!is_binary(&[b"cut short".as_slice(), &[0; 900]].concat()));
        assert!(!is_binary(&[b"\xFF\xFE".as_slice(), &b"x\0=\0y\0\n\0".repeat(50)].concat()));
    }
}
