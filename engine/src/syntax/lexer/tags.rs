//! Tells a closing tag that names its element from one that names another, which no context-free rule can.

use serde::{Deserialize, Serialize};

use crate::syntax::vocabulary::Terminal;

/// The tokens of a language's tags.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Tags {
    /// `<p`, without its attributes.
    pub open: Terminal,
    /// `/>`.
    pub empty: Terminal,
    /// `</p>`.
    pub close: Terminal,
    /// What a closing tag is read as when it names another element.
    pub wrong: Terminal,
}

impl Tags {
    /// The kind of a token, given the elements that are `open`: a byte for the name of each, the innermost lowest.
    ///
    /// So the state stays small. The price is never a false alarm: a name eight levels out is forgotten, and then any
    /// tag closes it, as does one with the same byte.
    pub fn follow(&self, kind: Terminal, token: &[u8], open: &mut u64) -> Terminal {
        if kind == self.open {
            *open = *open << 8 | u64::from(digest(token));
        } else if kind == self.empty || kind == self.close {
            let innermost = *open as u8;
            *open >>= 8;
            if kind == self.close && innermost != 0 && innermost != digest(token) {
                return self.wrong;
            }
        }
        kind
    }
}

/// Never 0.
fn digest(tag: &[u8]) -> u8 {
    let letters = tag.iter().filter(|&&byte| !is_beside_name(byte.into()));
    (letters.fold(0u32, |sum, &byte| (sum ^ u32::from(byte)).wrapping_mul(0x0100_0193)) % 255) as u8 + 1
}

fn is_beside_name(c: char) -> bool {
    c.is_ascii_whitespace() || matches!(c, '<' | '/' | '>')
}

/// The element that an opening or closing tag names.
pub fn name_of(tag: &str) -> &str {
    tag.trim_matches(is_beside_name)
}
