//! From any bytes to a text, and to the form that gives those bytes back.
//!
//! A wrong guess at the encoding shows odd letters and loses nothing, since every decoding here can be undone.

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
    match String::from_utf8(bytes) {
        Ok(text) => (text, form),
        Err(error) if form.byte_order_mark || is_mostly_utf8(error.as_bytes()) => {
            (damaged_utf8(error.as_bytes()), Form { stand_ins: true, ..form })
        }
        Err(error) => {
            let (text, _) = encoding_rs::WINDOWS_1252.decode_without_bom_handling(error.as_bytes());
            (text.into_owned(), Form { encoding: Encoding::Windows1252, ..form })
        }
    }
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

/// Text in a code page forms a valid UTF-8 sequence only by rare accident.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut valid, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().bytes().filter(|&byte| byte >= 0xC0).count();
        invalid += chunk.invalid().len();
    }
    valid * 4 >= invalid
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
        for _ in 0..20_000 {
            let mut bytes = Vec::new();
            for _ in 0..random.usize(..8) {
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
    fn noise_is_binary_and_text_with_nuls_is_not() {
        let mut random = fastrand::Rng::with_seed(1);
        assert!(is_binary(&std::iter::repeat_with(|| random.u8(..)).take(500).collect::<Vec<_>>()));
        assert!(!is_binary(b"one\0two\0three\n"));
        assert!(!is_binary(&[b"cut short".as_slice(), &[0; 900]].concat()));
        assert!(!is_binary(&b"x\0=\0y\0\n\0".repeat(50)));
    }
}
