//! From any bytes to a text, and to the form that gives those bytes back.
//!
//! A wrong guess at the encoding shows odd letters and loses nothing, since every decoding here can be undone.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};

use super::code_page::CodePage;
use super::coding::{Declaration, has_high_control};
use super::form::{ByteOrder, Encoding, Form};
use crate::undecoded::Undecoded;

/// How many bytes or characters at the start of a file are looked at to guess what it is.
const SAMPLE: usize = 4096;

/// The code pages that an undeclared file may be in, the likelier first.
const LIKELY_PAGES: [CodePage; 22] = {
    use CodePage::{Dos, Web};
    use encoding_rs::*;
    [
        CodePage::WESTERN,
        Web(WINDOWS_1250),
        Web(ISO_8859_2),
        Web(BIG5),
        Web(SHIFT_JIS),
        Web(GBK),
        Web(EUC_KR),
        Web(EUC_JP),
        Web(WINDOWS_1251),
        Web(WINDOWS_1253),
        Web(WINDOWS_1254),
        Web(WINDOWS_1255),
        Web(WINDOWS_1256),
        Web(WINDOWS_1257),
        Web(WINDOWS_1258),
        Web(WINDOWS_874),
        Web(ISO_8859_5),
        Web(KOI8_U),
        Web(MACINTOSH),
        Dos(850),
        Dos(852),
        Dos(866),
    ]
};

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
    // A declaration that Python would not heed may be no more than a word in a string, so valid UTF-8 outweighs it.
    if let Some((page, text, stand_ins)) = Declaration::find(&bytes[..bytes.len().min(SAMPLE)])
        .filter(|declaration| !form.byte_order_mark && (declaration.binds_python || str::from_utf8(&bytes).is_err()))
        .and_then(|declaration| declaration.read(&bytes))
    {
        return (text, Form { encoding: Encoding::CodePage(page), stand_ins, ..form });
    }
    let bytes = match String::from_utf8(bytes) {
        Ok(text) => return (text, form),
        Err(error) => error.into_bytes(),
    };
    // Text in a code page forms a valid UTF-8 sequence only by accident.
    let (valid, invalid) = utf8_counts(&bytes);
    if !form.byte_order_mark && valid < invalid {
        let mut pages = likely_code_page(&bytes).map(CodePage::Web).into_iter().chain([CodePage::WESTERN]);
        if let Some(guess) = pages.find_map(|page| guessed(&bytes, page)) {
            return guess;
        }
    }
    let guessed = !form.byte_order_mark && valid <= 3 * invalid;
    (damaged_utf8(&bytes), Form { stand_ins: true, guessed, ..form })
}

/// The texts that these bytes are in the code pages in common use, the likelier first.
pub fn readings(bytes: &[u8]) -> impl Iterator<Item = (String, Form)> {
    // A word processor's quotes are letters to DOS and the Macintosh, but those do not come in pairs.
    let has_curly_quotes = bytes.split(|&byte| byte == b'\n').any(|line| {
        let has_pair = |open: u8| line.iter().skip_while(|&&byte| byte != open).any(|&byte| byte == open + 1);
        has_pair(0x91) || has_pair(0x93)
    });
    let is_possible = move |page: &CodePage| {
        !has_curly_quotes || !page.is_single_byte() || page.decode(b"\x93").is_some_and(|(text, _)| text == "“")
    };
    let pages = LIKELY_PAGES.into_iter().filter(is_possible);
    pages.filter_map(|page| guessed(bytes, page)).filter(|(text, _)| !has_high_control(text))
}

fn guessed(bytes: &[u8], page: CodePage) -> Option<(String, Form)> {
    let (text, stand_ins) = page.decode(bytes)?;
    Some((text, Form { encoding: Encoding::CodePage(page), stand_ins, guessed: true, ..Form::default() }))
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
    // Bell to carriage return, and escape, are at home in logs.
    let strange = characters.iter().filter(|c| matches!(c, '\0'..='\x06' | '\x0E'..='\x1A' | '\x1C'..='\x1F')).count();
    strange >= 8 && strange * 25 > length
}

/// Source text is mostly ASCII, so in UTF-16 many units have a zero high byte and hardly any a zero low byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<ByteOrder> {
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    let (units, _) = memchr::memchr(0, sample).map(|_| sample.as_chunks::<2>())?;
    let zeros = |side: usize| units.iter().filter(|unit| unit[side] == 0).count();
    let is_high = |side: usize| zeros(side) >= 2 && zeros(side) * 4 > units.len() && zeros(1 - side) * 8 < zeros(side);
    [(1, ByteOrder::Little), (0, ByteOrder::Big)].into_iter().find(|&(side, _)| is_high(side)).map(|(_, order)| order)
}

/// How many characters outside ASCII are valid UTF-8, and how many bytes are not.
fn utf8_counts(bytes: &[u8]) -> (usize, usize) {
    let (mut valid, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().bytes().filter(|&byte| byte >= 0xC0).count();
        invalid += chunk.invalid().len();
    }
    (valid, invalid)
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
    (text, Form { encoding: Encoding::Utf16(order), byte_order_mark: false, stand_ins, odd_byte, guessed: false })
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
            for (text, form) in readings(&bytes) {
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
        assert!(!is_binary(&b"x\0=\0y\0\n\0".repeat(50)));
    }
}
