//! The tags of HTML, XML and JSX, read as one family of brackets.

use darn_engine::{Indenting, Level};

use super::Outline;
use crate::document::is_word_character;

const OPENER: &str = Indenting::TAGS[0];
const CLOSER: &str = Indenting::TAGS[1];
/// Stands for a whole tag that opens nothing.
const EMPTY: &str = ">";

impl Outline<'_> {
    /// If `code` starts with a tag or ends one: how many of its bytes are read, and the token that they count as.
    pub(super) fn tag(&self, code: &str) -> Option<(usize, &'static str)> {
        let empty_elements = self.about.indenting.empty_elements.as_ref()?;
        let whole = || code.find('>').map_or(code.len(), |at| at + 1);
        if code.starts_with("/>") || code.starts_with("</") {
            return Some((whole(), CLOSER));
        }
        let rest = code.strip_prefix('<').filter(|rest| rest.starts_with(|c: char| c.is_alphabetic() || c == '>'))?;
        let name = rest.split(|c| !is_word_character(c) && c != '-').next()?;
        match self.is_among(name, empty_elements) {
            true => Some((whole(), EMPTY)),
            false => (!self.is_after_operand()).then_some((1 + name.len(), OPENER)),
        }
    }

    /// Whether a `<` here would compare two values.
    fn is_after_operand(&self) -> bool {
        let is_in_element = self.opener_of(CLOSER).is_some_and(|at| at + 1 == self.open.len());
        let last = self.lines.last().map_or("", |line| line.last);
        self.about.level != Level::Colour
            && !is_in_element
            && last != "return"
            && last.ends_with(|c| is_word_character(c) || c == ')' || c == ']')
    }
}
