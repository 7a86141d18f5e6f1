//! How well the indentation of some tokens agrees with their brackets.

use super::Site;
use super::marking::Marking;
use super::outline::PARTNER_DEPTH;
use crate::language::definition::indenting::Alignment;
use crate::syntax::lexer::Token;
use crate::syntax::vocabulary::{Class, Terminal};

/// Counts of the ways in which indentation and brackets disagree.
#[derive(Clone, Copy, Debug, Default)]
pub struct Misfits {
    /// Closers that start a line but do not line up with their openers.
    pub closers: i32,
    /// Brackets with a line inside that is indented no further than they are.
    pub contents: i32,
    /// Statements that do not line up with the first one of their block.
    pub siblings: i32,
    /// Braces with no heading in front, that end their line or hold nothing.
    pub bare_blocks: i32,
    /// Brackets without a partner, by the least marking; and how many of those cannot have one outside the site.
    pub unmatched: i32,
    pub certain_marks: usize,
    pub lines: i32,
}

impl Misfits {
    /// The tokens are the site's, perhaps after a fix.
    pub fn of(site: &Site, tokens: &[Token]) -> Misfits {
        struct Open {
            opens: u64,
            anchor: u16,
            /// The indentation of its own line, and of the first line inside it.
            own: u16,
            body: Option<u16>,
            misfit: bool,
        }
        let vocabulary = &site.language.vocabulary;
        let Marking { marks, certain } = Marking::of(vocabulary, tokens, site.states[0].depth);
        let mut misfits = Misfits { unmatched: marks.len() as i32, certain_marks: certain, ..Misfits::default() };
        let indenting = &site.language.about.indenting;
        let is_label = |word: &String| {
            let is_among_its_like = |it: &Alignment| it.words.contains(word) && it.partners.contains(word);
            indenting.headings.contains(word)
                && !indenting.offside
                && indenting.alignments.iter().any(is_among_its_like)
        };
        let mut open: Vec<Open> = Vec::new();
        let mut top_level = None;
        let (mut anchor, mut own, mut starts_line) = (0, 0, false);
        let (mut last, mut has_ended) = (Class::Separator, false);
        for (at, token) in tokens.iter().enumerate() {
            if token.is_break() {
                (anchor, own, starts_line) = (token.indent.width(), token.indent.width(), true);
                misfits.lines += 1;
                continue;
            }
            let info = &vocabulary[token.kind];
            if std::mem::take(&mut starts_line) && token.kind != Terminal::END {
                match open.last_mut() {
                    Some(inner) if inner.opens & info.closes != 0 => {
                        misfits.closers += i32::from(own != inner.anchor && own != inner.own);
                    }
                    // Styles differ on whether `case` and `public` line up with their block or with what is in it.
                    Some(_) if is_label(&info.name) => {}
                    inner => {
                        let body = match inner {
                            Some(inner) => {
                                misfits.contents +=
                                    i32::from(own <= inner.anchor && !std::mem::replace(&mut inner.misfit, true));
                                &mut inner.body
                            }
                            None => &mut top_level,
                        };
                        if matches!(last, Class::Separator | Class::BlockOpener | Class::BlockCloser | Class::Opener) {
                            misfits.siblings += i32::from(body.replace(own).is_some_and(|before| before != own));
                        }
                    }
                }
            }
            if has_ended && info.name == "{" {
                let is_last = |next: &Token| next.is_break() || vocabulary[next.kind].class == Class::BlockCloser;
                misfits.bare_blocks += i32::from(tokens.get(at + 1).is_some_and(is_last));
            }
            (last, has_ended) = (info.class, info.is_block() || info.class == Class::Separator && info.name == ";");
            // A `(` that another slip leaves open would put all the lines below it out of line.
            let is_passed_over = || {
                info.is_bracket()
                    && !info.is_block()
                    && certain > 1
                    && marks.binary_search_by_key(&at, |mark| mark.token).is_ok()
            };
            if is_passed_over() {
                continue;
            }
            let mut is_closer = false;
            if info.closes != 0 {
                let partner = open.iter().rev().take(PARTNER_DEPTH).position(|inner| inner.opens & info.closes != 0);
                if let Some(skipped) = partner {
                    is_closer = true;
                    let at = open.len() - skipped - 1;
                    anchor = if info.is_block() { anchor } else { open[at].anchor };
                    open.truncate(at);
                }
            }
            if info.opens != 0 && (info.middler || !is_closer) {
                open.push(Open { opens: info.opens, anchor, own, body: None, misfit: false });
            }
        }
        misfits
    }
}
