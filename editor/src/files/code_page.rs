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

impl CodePage {
    /// It covers Latin-1, and loses nothing of any other code page: each byte has its own character.
    pub const WESTERN: CodePage = CodePage::Web(encoding_rs::WINDOWS_1252);

    /// The DOS code page with this number, if there is a table for it.
    pub fn dos(number: u16) -> Option<CodePage> {
        DECODING_TABLE_CP_MAP.get(&number).map(|_| CodePage::Dos(number))
    }

    pub fn is_single_byte(self) -> bool {
        !matches!(self, CodePage::Web(page) if !page.is_single_byte())
    }

    /// The text, and whether it has stand-ins; `None` if the bytes are not valid in this code page.
    ///
    /// Some characters have two codes. The one that would not be written back gets stand-ins for its bytes.
    pub fn decode(self, mut bytes: &[u8]) -> Option<(String, bool)> {
        let (mut text, mut stand_ins) = (String::with_capacity(bytes.len()), false);
        while let Some(ascii) = bytes.iter().position(|byte| !byte.is_ascii()) {
            text.push_str(str::from_utf8(&bytes[..ascii]).ok()?);
            bytes = &bytes[ascii..];
            let (code, character) =
                (1..=bytes.len().min(4)).find_map(|length| Some((&bytes[..length], self.read(&bytes[..length])?)))?;
            if self.is_single_byte() || self.encode(character, &mut [0; 4]) == Some(code) {
                text.push(character);
            } else {
                text.extend(code.iter().map(|&byte| Undecoded::Byte(byte).stand_in()));
                stand_ins = true;
            }
            bytes = &bytes[code.len()..];
        }
        text.push_str(str::from_utf8(bytes).ok()?);
        Some((text, stand_ins))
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
