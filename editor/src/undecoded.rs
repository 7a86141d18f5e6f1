//! Stand-ins for what a file holds beside characters, so that it can be shown and written back.

/// A unit of a file that is no character. In the text, one private-use character of plane 16 stands in for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Undecoded {
    /// A byte that is not valid in a UTF-8 file, or one of a code that its code page would not write back.
    Byte(u8),
    /// Half a surrogate pair in a UTF-16 file.
    Surrogate(u16),
}

impl Undecoded {
    const BYTES: u32 = 0x10_FE00;
    const SURROGATES: u32 = 0x10_0000;

    /// The unit that this character stands in for, if it is a stand-in.
    pub fn of(character: char) -> Option<Undecoded> {
        match u32::from(character) {
            // The lowest byte of any code is a digit, in GB 18030.
            code @ 0x10_FE30..=0x10_FEFF => Some(Undecoded::Byte((code - Self::BYTES) as u8)),
            code @ 0x10_D800..=0x10_DFFF => Some(Undecoded::Surrogate((code - Self::SURROGATES) as u16)),
            _ => None,
        }
    }

    pub fn stand_in(self) -> char {
        let code = match self {
            Undecoded::Byte(byte) => Self::BYTES + u32::from(byte),
            Undecoded::Surrogate(unit) => Self::SURROGATES + u32::from(unit),
        };
        char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)
    }
}
