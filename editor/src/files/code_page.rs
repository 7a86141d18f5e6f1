//! Code pages: those of the web, and those of DOS. In each, ASCII is itself, and a character is written without regard
//! to those before it.

use std::fmt;

use oem_cp::code_table::DECODING_TABLE_CP_MAP;
use oem_cp::code_table_type::TableType;

use crate::undecoded::Undecoded;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum CodePage {
    Web(&'static encoding_rs::Encoding),
    /// By its number, such as 850.
    Dos(u16),
}

/// What some bytes are in a code page.
pub(super) struct Decoded {
    pub text: String,
    pub stand_ins: bool,
    pub is_valid: bool,
}

impl CodePage {
    /// It covers Latin-1, and loses nothing of any other code page: each byte has its own character.
    pub const WESTERN: CodePage = CodePage::Web(encoding_rs::WINDOWS_1252);

    /// The DOS code page with this number, if there is a table for it.
    pub fn dos(number: u16) -> Option<CodePage> {
        DECODING_TABLE_CP_MAP.get(&number).map(|_| CodePage::Dos(number))
    }

    fn is_single_byte(self) -> bool {
        !matches!(self, CodePage::Web(page) if !page.is_single_byte())
    }

    /// An invalid byte gets a stand-in. Where a character has two codes, so do the bytes of the code that saving
    /// would not write.
    pub fn decode(self, mut bytes: &[u8]) -> Decoded {
        let mut decoded = Decoded { text: String::with_capacity(bytes.len()), stand_ins: false, is_valid: true };
        loop {
            let (ascii, rest) = bytes.split_at(encoding_rs::Encoding::ascii_valid_up_to(bytes));
            decoded.text.push_str(&String::from_utf8_lossy(ascii));
            if rest.is_empty() {
                return decoded;
            }
            let found = (1..=rest.len().min(4)).find_map(|length| Some((length, self.read(&rest[..length])?)));
            let code;
            (code, bytes) = rest.split_at(found.map_or(1, |(length, _)| length));
            match found {
                Some((_, character)) if self.is_single_byte() || self.encode(character, &mut [0; 4]) == Some(code) => {
                    decoded.text.push(character);
                }
                _ => {
                    decoded.text.extend(code.iter().map(|&byte| Undecoded::Byte(byte).stand_in()));
                    decoded.stand_ins = true;
                    decoded.is_valid &= found.is_some();
                }
            }
        }
    }

    /// The character that a code outside ASCII stands for.
    fn read(self, code: &[u8]) -> Option<char> {
        match (self, code) {
            (CodePage::Web(page), _) => page.decode_without_bom_handling_and_without_replacement(code)?.chars().next(),
            (CodePage::Dos(number), &[byte]) => match DECODING_TABLE_CP_MAP.get(&number)? {
                TableType::Complete(table) => Some(table[usize::from(byte & 0x7F)]),
                TableType::Incomplete(table) => table[usize::from(byte & 0x7F)],
            },
            (CodePage::Dos(_), _) => None,
        }
    }

    /// The code of a character, if it has one.
    pub fn encode(self, character: char, buffer: &mut [u8; 4]) -> Option<&[u8]> {
        if character.is_ascii() {
            return Some(character.encode_utf8(buffer).as_bytes());
        }
        let CodePage::Web(page) = self else {
            buffer[0] = (0x80..=0xFF).find(|&byte| self.read(&[byte]) == Some(character))?;
            return Some(&buffer[..1]);
        };
        let text = character.to_string();
        let (bytes, ..) = page.encode(&text);
        // Reading it back catches near misses too: Shift JIS would write `¥` as a backslash.
        if page.decode_without_bom_handling(&bytes).0 != text {
            return None;
        }
        let written = buffer.get_mut(..bytes.len())?;
        written.copy_from_slice(&bytes);
        Some(written)
    }
}

impl fmt::Display for CodePage {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            CodePage::Web(page) => out.write_str(&page.name().replace("windows", "Windows")),
            CodePage::Dos(number) => write!(out, "CP{number}"),
        }
    }
}
