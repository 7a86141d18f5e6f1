//! From any bytes to a text, and to the form that gives those bytes back.
//!
//! A wrong guess at the encoding shows odd letters and loses nothing, since every decoding here can be undone.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};

use super::form::{ByteOrder, Encoding, Form, Undecoded};

/// How many bytes or characters at the start of a file are looked at to guess what it is.
const SAMPLE: usize = 4096;

/// The text and its form. Valid UTF-8 stays in the allocation that it came in.
pub fn decode(mut bytes: Vec<u8>) -> (String, Form) {
    let marked = |encoding| Form { encoding, byte_order_mark: true, ..Form::default() };
    for order in [ByteOrder::Little, ByteOrder::Big] {
        if let Some(text) = bytes.strip_prefix(&order.arrange([0, 0, 0xFE, 0xFF])).and_then(|rest| utf32(rest, order)) {
            return (text, marked(Encoding::Utf32(order)));
        }
        if let Some(rest) = bytes.strip_prefix(&order.arrange([0xFE, 0xFF])) {
            let (text, form) = utf16(rest, order);
            return (text, Form { byte_order_mark: true, ..form });
        }
    }
    let mut form = Form::default();
    if bytes.starts_with("\u{FEFF}".as_bytes()) {
        bytes.drain(..3);
        form = marked(Encoding::Utf8);
    } else if let Some(order) = unmarked_utf16(&bytes) {
        return utf16(&bytes, order);
    }
    let bytes = match String::from_utf8(bytes) {
        Ok(text) => return (text, form),
        Err(error) => error.into_bytes(),
    };
    let exactly = |page| {
        let (text, form) = code_page(&bytes, page);
        (form.encode(&[&text]).ok()? == bytes).then_some((text, form))
    };
    if let Some(declared) = declared_code_page(&bytes).filter(|_| !form.byte_order_mark).and_then(exactly) {
        return declared;
    }
    if form.byte_order_mark || is_mostly_utf8(&bytes) {
        return (damaged_utf8(&bytes), Form { stand_ins: true, ..form });
    }
    // Windows-1252 covers Latin-1, and loses nothing of any other code page: each byte has its own character.
    likely_code_page(&bytes).and_then(exactly).unwrap_or_else(|| code_page(&bytes, encoding_rs::WINDOWS_1252))
}

/// The code page of a text with whole words outside ASCII, as in Russian or Japanese. Lone accents tell too little.
fn likely_code_page(bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let telling = bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| !line.is_ascii());
    let sample: Vec<u8> = telling.flatten().copied().take(4 * SAMPLE).collect();
    let has_words = sample.windows(3).any(|run| !run.iter().any(u8::is_ascii));
    (has_words && sample.iter().filter(|byte| !byte.is_ascii()).count() >= 6).then(|| {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(&sample, false);
        detector.guess(None, Utf8Detection::Deny)
    })
}

fn code_page(bytes: &[u8], page: &'static encoding_rs::Encoding) -> (String, Form) {
    (
        page.decode_without_bom_handling(bytes).0.into_owned(),
        Form { encoding: Encoding::CodePage(page), ..Form::default() },
    )
}

/// The code page that `coding: NAME` or `coding=NAME` names in the first two lines, as Python, Emacs and Vim read it.
fn declared_code_page(bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(SAMPLE)]).to_ascii_lowercase();
    let rest = start.lines().take(2).find_map(|line| line.split_once("coding:").or(line.split_once("coding=")))?.1;
    let name = rest.trim_start().split(|c: char| !c.is_ascii_alphanumeric() && !matches!(c, '-' | '_')).next()?;
    let label = match name {
        "cp932" => "shift_jis".into(),
        "cp936" => "gbk".into(),
        "cp949" => "euc-kr".into(),
        "cp950" => "big5".into(),
        _ => name.replace('_', "-"),
    };
    let page = encoding_rs::Encoding::for_label(label.as_bytes())?;
    (page.is_ascii_compatible() && page != encoding_rs::UTF_8).then_some(page)
}

/// Whether a file that starts so is a program, a picture or the like. A few NULs, or one long run, are still text.
pub fn is_binary(bytes: &[u8]) -> bool {
    let (text, _) = decode(bytes[..bytes.len().min(SAMPLE)].to_vec());
    let mut characters: Vec<char> = text.chars().collect();
    let length = characters.len();
    characters.dedup();
    // Bell to carriage return, and escape, are at home in logs.
    let strange = characters.iter().filter(|c| matches!(c, '\0'..='\x06' | '\x0E'..='\x1A' | '\x1C'..='\x1F')).count();
    strange >= 8 && strange * 25 > length
}

/// Source text is mostly ASCII, so in UTF-16 many units have a zero high byte and hardly any a zero low byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<ByteOrder> {
    let (units, _) = bytes[..bytes.len().min(SAMPLE)].as_chunks::<2>();
    let zeros = |side: usize| units.iter().filter(|unit| unit[side] == 0).count();
    let is_high = |side: usize| zeros(side) >= 2 && zeros(side) * 4 > units.len() && zeros(1 - side) * 8 < zeros(side);
    [(1, ByteOrder::Little), (0, ByteOrder::Big)].into_iter().find(|&(side, _)| is_high(side)).map(|(_, order)| order)
}

/// Text in a code page forms a valid UTF-8 sequence only by accident.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut valid, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().bytes().filter(|&byte| byte >= 0xC0).count();
        invalid += chunk.invalid().len();
    }
    valid >= invalid
}

fn damaged_utf8(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    let stand_in = |byte| Undecoded::Byte(byte).stand_in();
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            match Undecoded::of(character) {
                // The file's own use of a stand-in is spelt out, or it would be saved as one byte.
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
    (text, Form { encoding: Encoding::Utf16(order), byte_order_mark: false, stand_ins, odd_byte })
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
        let cases: [(&[u8], &str, &str); 12] = [
            (b"", "", "UTF-8"),
            (b"a\r\nb\rc\nd\0e", "a\r\nb\rc\nd\0e", "UTF-8"),
            (b"\xEF\xBB\xBF\xC3\xA9", "é", "UTF-8 with BOM"),
            (b"\xFF\xFEa\0\xE9\0", "aé", "UTF-16LE"),
            (b"\xFE\xFF\0a\xD8\x3D\xDE\x00", "a😀", "UTF-16BE"),
            (b"x\0=\0\xE9\0", "x=é", "UTF-16LE"),
            (b"\0x\0=\0\xE9", "x=é", "UTF-16BE"),
            (b"\xFF\xFEa\0\x00\xD8b\0!", "a\u{10D800}b", "UTF-16LE"),
            (b"\xFF\xFE\0\0a\0\0\0", "a", "UTF-32LE"),
            (b"caf\xE9", "café", "Windows-1252"),
            (b"\x93\x80\x94\x81", "“€”\u{81}", "Windows-1252"),
            (b"\xC3\xA9\xFF", "é\u{10FEFF}", "UTF-8 with invalid bytes"),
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
        let cases: [(&[u8], &str, &str); 4] = [
            (b"# -*- coding: cp1251 -*-\n\xF7", "ч", "Windows-1251"),
            (b"#!/bin/python\n# coding=Shift_JIS\n\x95\x5C", "表", "Shift_JIS"),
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
            assert_eq!((decoded.as_str(), form.encoding), (text, Encoding::CodePage(page)));
        }
    }

    #[test]
    fn noise_is_binary_and_text_with_nuls_is_not() {
        let mut random = fastrand::Rng::with_seed(1);
        assert!(is_binary(&std::iter::repeat_with(|| random.u8(..)).take(500).collect::<Vec<_>>()));
        assert!(!is_binary(b"one\0two\0three\n"));
        assert!(!is_binary(&[b"cut short".as_slice(), &[0; 900]].concat()));
        assert!(!is_binary(&b"x\0=\0y\0\n\0".repeat(50)));
    }
}
