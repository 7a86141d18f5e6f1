//! What the text declares a name to be, by the `names` patterns of the definition.

use std::cell::RefCell;

use memchr::memmem;

use crate::language::definition::advice::{Element, Matcher, NameClass};
use crate::site::Site;
use crate::site::patterns::Tokens;
use crate::syntax::lexer::Token;
use crate::text::lines;

/// A declaration is looked for only among the first few uses of a name, and only on lines of ordinary length.
const MOST_USES: usize = 3;
const LONGEST_LINE: usize = 400;

/// A cache of the names that have been looked up, each with the index of its class.
#[derive(Default)]
pub struct Declared(RefCell<Vec<(String, Option<usize>)>>);

impl Declared {
    /// The class of the name at `at`, by a line above it in the site or at the start of the text.
    pub fn class_of<'a>(&self, site: &Site<'a>, at: usize) -> Option<&'a NameClass> {
        let (classes, name) = (&site.language.advice.name_classes, site.text_at(at));
        if classes.is_empty() {
            return None;
        }
        let mut asked = self.0.borrow_mut();
        if let Some(&(_, class)) = asked.iter().find(|(known, _)| known == name) {
            return Some(&classes[class?]);
        }
        let above = site.slice(site.base..site.tokens[at].start);
        let class = declared_class(site, above, name).or_else(|| declared_class(site, &site.head, name));
        asked.push((name.to_owned(), class));
        Some(&classes[class?])
    }
}

/// Tries the lines of the first few uses of a name.
fn declared_class(site: &Site, text: &str, name: &str) -> Option<usize> {
    let is_edge = |at: usize| text.as_bytes().get(at).is_none_or(|&byte| !byte.is_ascii_alphanumeric() && byte != b'_');
    let uses =
        memmem::find_iter(text.as_bytes(), name).filter(|&at| is_edge(at.wrapping_sub(1)) && is_edge(at + name.len()));
    uses.take(MOST_USES).find_map(|at| {
        let line = Some(&text[lines::around(text, at)]).filter(|line| line.len() < LONGEST_LINE)?;
        let tokens: Vec<Token> = site.language.lexer.tokens_of(line).collect();
        let tokens = Tokens { tokens: &tokens, text: line, base: 0, vocabulary: &site.language.vocabulary };
        let name = [Element::Keep(Matcher::Text(name.to_owned()))];
        site.language.advice.name_classes.iter().position(|class| {
            tokens.matches_anywhere(&class.before.iter().chain(&name).chain(&class.after).collect::<Vec<_>>())
        })
    })
}
