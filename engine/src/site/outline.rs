//! How a site's tokens lie in lines and brackets, and how well its indentation agrees with its brackets.

use super::Site;
use crate::papers::skeleton::{self, Parenthesis};
use crate::syntax::lexer::Token;
use crate::syntax::vocabulary::{Class, Terminal, Vocabulary};

const NONE: u32 = u32::MAX;
/// The skeleton is cubic in what is left of it, so more than this is marked piece by piece.
const LONGEST_EXTRACT: usize = 400;
/// How many open brackets a closer looks through for its partner.
const PARTNER_DEPTH: usize = 3;

#[derive(Default)]
pub struct Outline {
    places: Vec<Place>,
    /// The brackets that the skeleton marks.
    pub marks: Vec<Parenthesis>,
}

#[derive(Clone, Copy)]
struct Place {
    line_start: u32,
    opener: u32,
    partner: u32,
    /// The `BREAK` whose indentation this token's construct starts at. After `) {` that is the line of the `(`.
    anchor: u32,
    anchor_width: u16,
}

impl Outline {
    pub fn of(site: &Site) -> Outline {
        let mut places: Vec<Place> = Vec::with_capacity(site.tokens.len());
        let mut skeleton = Vec::new();
        let mut next = Place { line_start: 0, opener: NONE, partner: NONE, anchor: NONE, anchor_width: 0 };
        for (at, token) in (0u32..).zip(&site.tokens) {
            places.push(next);
            if token.is_break() {
                next = Place { line_start: at + 1, anchor: at, anchor_width: token.indent.width(), ..next };
                continue;
            }
            let info = site.info(token.kind);
            if !info.is_bracket() {
                continue;
            }
            skeleton.extend(Parenthesis::of(info, at as usize));
            let openers = std::iter::successors(index(next.opener), |&at| index(places[at].opener));
            let partner = openers.take(PARTNER_DEPTH).find(|&opener| site.info_at(opener).opens & info.closes != 0);
            if let Some(opener) = partner {
                (places[opener].partner, places[at as usize].partner) = (at, opener as u32);
                let Place { opener, anchor, anchor_width, .. } = places[opener];
                next.opener = opener;
                if !info.is_block() {
                    next = Place { anchor, anchor_width, ..next };
                }
            }
            if info.opens != 0 && (partner.is_none() || info.middler) {
                places[at as usize].opener = next.opener;
                next.opener = at;
            }
        }
        let mut marks = skeleton::marks(skeleton, LONGEST_EXTRACT);
        // A bracket whose partner lies outside the site is not at fault.
        let mut outside = site.states[0].depth;
        marks.retain(|mark| {
            let closes_outer = mark.opens == 0 && outside > 0;
            outside -= u32::from(closes_outer);
            !closes_outer
        });
        if !site.is_end(site.tokens.len() - 1) {
            marks.retain(|mark| mark.opens == 0 || mark.token < site.focus);
        }
        Outline { places, marks }
    }

    pub fn line_start(&self, at: usize) -> usize {
        self.places[at].line_start as usize
    }

    /// The innermost bracket that is open before the token `at`.
    pub fn opener(&self, at: usize) -> Option<usize> {
        index(self.places.get(at)?.opener)
    }

    /// The brackets that are open before the token `at`, innermost first.
    pub fn openers(&self, at: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.opener(at), |&at| self.opener(at))
    }

    pub fn partner(&self, at: usize) -> Option<usize> {
        index(self.places[at].partner)
    }

    /// The indentation of the construct that the token `at` is part of.
    pub fn anchor(&self, at: usize) -> u16 {
        self.places[at].anchor_width
    }

    /// The `BREAK` that has that indentation.
    pub fn anchor_break(&self, at: usize) -> Option<usize> {
        index(self.places[at].anchor)
    }

    pub fn is_marked(&self, at: usize) -> bool {
        self.marks.binary_search_by_key(&at, |mark| mark.token).is_ok()
    }
}

fn index(number: u32) -> Option<usize> {
    (number != NONE).then_some(number as usize)
}

/// Counts of the ways in which indentation and brackets disagree.
#[derive(Clone, Copy, Debug, Default)]
pub struct Misfits {
    /// Closers that start a line but do not line up with their openers.
    pub closers: i32,
    /// Brackets with a line inside that is indented no further than they are.
    pub contents: i32,
    /// Statements that do not line up with the first one of their block.
    pub siblings: i32,
    /// Brackets without a partner.
    pub unmatched: i32,
    pub lines: i32,
}

impl Misfits {
    pub fn of<'t>(vocabulary: &Vocabulary, tokens: impl Iterator<Item = &'t Token>) -> Misfits {
        struct Open {
            opens: u64,
            anchor: u16,
            /// The indentation of its own line, and of the first line inside it.
            own: u16,
            body: Option<u16>,
            misfit: bool,
        }
        let mut misfits = Misfits::default();
        let mut open: Vec<Open> = Vec::new();
        let mut top_level = None;
        let (mut anchor, mut own, mut starts_line) = (0, 0, false);
        let mut last = Class::Separator;
        for token in tokens {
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
            last = info.class;
            let mut is_closer = false;
            if info.closes != 0 {
                match open.iter().rev().take(PARTNER_DEPTH).position(|inner| inner.opens & info.closes != 0) {
                    Some(skipped) => {
                        is_closer = true;
                        misfits.unmatched += skipped as i32;
                        let at = open.len() - skipped - 1;
                        anchor = if info.is_block() { anchor } else { open[at].anchor };
                        open.truncate(at);
                    }
                    None => misfits.unmatched += i32::from(info.opens == 0 || info.middler),
                }
            }
            if info.opens != 0 && (info.middler || !is_closer) {
                open.push(Open { opens: info.opens, anchor, own, body: None, misfit: false });
            }
        }
        Misfits { unmatched: misfits.unmatched + open.len() as i32, ..misfits }
    }
}
