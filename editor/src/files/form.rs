//! How a text is laid out in bytes, and the way from the text to those bytes.

use std::fmt;
use std::io::{self, Write};

use darn_engine::Decoding;

use super::code_page::CodePage;
use crate::undecoded::Undecoded;

/// What it takes to write a text as it was read. The default, for new files, is UTF-8 without a byte-order mark.
///
/// It displays as its name: `UTF-8`, `UTF-8 with BOM`, `UTF-16LE`, `Windows-1252`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Form {
    pub(super) encoding: Encoding,
    pub byte_order_mark: bool,
    /// Whether the text has stand-ins for [`Undecoded`] units. Without this they are ordinary characters.
    pub(super) stand_ins: bool,
    /// The last byte of a UTF-16 file of odd length. It is kept out of the text, where it would misalign all after it.
    pub(super) odd_byte: Option<u8>,
    /// Not certain if nothing in the file says that it is in this encoding, and it could be in another.
    pub decoding: Decoding,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Encoding {
    #[default]
    Utf8,
    Utf16(ByteOrder),
    Utf32(ByteOrder),
    CodePage(CodePage),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ByteOrder {
    Little,
    Big,
}

impl ByteOrder {
    /// Turns big-endian bytes into this order, or back.
    pub(super) fn arrange<const N: usize>(self, mut bytes: [u8; N]) -> [u8; N] {
        if self == ByteOrder::Little {
            bytes.reverse();
        }
        bytes
    }
}

impl Form {
    /// The first character of `text` that this form cannot hold. The default form holds them all.
    pub fn cannot_hold(&self, text: &str) -> Option<char> {
        match self.encoding {
            Encoding::CodePage(page) => {
                let is_byte =
                    |character| self.stand_ins && matches!(Undecoded::of(character), Some(Undecoded::Byte(_)));
                text.chars().find(|&character| !is_byte(character) && page.encode(character, &mut [0; 4]).is_none())
            }
            _ => None,
        }
    }

    /// Whether the same bytes could be meant as one of the other [`readings`](super::readings).
    pub fn is_guess(&self) -> bool {
        self.decoding != Decoding::Certain
    }

    /// Whether the file had [`Undecoded`] units.
    pub fn has_stand_ins(&self) -> bool {
        self.stand_ins
    }

    /// Whether ASCII is written as itself, as tools that work on lines need.
    pub fn extends_ascii(&self) -> bool {
        matches!(self.encoding, Encoding::Utf8 | Encoding::CodePage(_))
    }

    /// Writes the pieces of a text, one after the other, in this form. Give it a buffered writer.
    ///
    /// Fails halfway at a character that the form cannot hold: ask [`Form::cannot_hold`] first.
    pub fn write(&self, pieces: &[&str], out: &mut impl Write) -> io::Result<()> {
        let mark = if self.byte_order_mark { "\u{FEFF}" } else { "" };
        for piece in [mark].iter().chain(pieces) {
            if self.encoding == Encoding::Utf8 && !self.stand_ins {
                out.write_all(piece.as_bytes())?;
            } else {
                piece.chars().try_for_each(|character| self.write_character(character, out))?;
            }
        }
        out.write_all(self.odd_byte.as_slice())
    }

    fn write_character(&self, character: char, out: &mut impl Write) -> io::Result<()> {
        match (self.encoding, Undecoded::of(character).filter(|_| self.stand_ins)) {
            (Encoding::Utf8 | Encoding::CodePage(_), Some(Undecoded::Byte(byte))) => out.write_all(&[byte]),
            (Encoding::Utf8, _) => out.write_all(character.encode_utf8(&mut [0; 4]).as_bytes()),
            (Encoding::Utf16(order), Some(Undecoded::Surrogate(unit))) => {
                out.write_all(&order.arrange(unit.to_be_bytes()))
            }
            (Encoding::Utf16(order), _) => character
                .encode_utf16(&mut [0; 2])
                .iter()
                .try_for_each(|unit| out.write_all(&order.arrange(unit.to_be_bytes()))),
            (Encoding::Utf32(order), _) => out.write_all(&order.arrange(u32::from(character).to_be_bytes())),
            (Encoding::CodePage(page), _) => {
                out.write_all(page.encode(character, &mut [0; 4]).ok_or(io::ErrorKind::InvalidData)?)
            }
        }
    }
}

impl fmt::Display for Form {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self.encoding {
            Encoding::Utf8 if self.byte_order_mark => "UTF-8 with BOM",
            Encoding::Utf8 if self.stand_ins => "UTF-8 with invalid bytes",
            Encoding::Utf8 => "UTF-8",
            Encoding::Utf16(ByteOrder::Little) => "UTF-16LE",
            Encoding::Utf16(ByteOrder::Big) => "UTF-16BE",
            Encoding::Utf32(ByteOrder::Little) => "UTF-32LE",
            Encoding::Utf32(ByteOrder::Big) => "UTF-32BE",
            Encoding::CodePage(page) => return page.fmt(out),
        })
    }
}
