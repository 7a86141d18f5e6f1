//! The line and the enclosing brackets of each of a site's tokens.

use super::Site;
use super::marking::Marking;
use crate::papers::skeleton::Parenthesis;

const NONE: u32 = u32::MAX;
/// How many open brackets a closer looks through for its partner.
pub const PARTNER_DEPTH: usize = 3;

#[derive(Default)]
pub struct Outline {
    places: Vec<Place>,
    /// The brackets that the skeleton marks.
    pub marks: Vec<Parenthesis>,
    /// How many brackets are at fault, whatever lies outside the site.
    pub certain_marks: usize,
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
        let Marking { mut marks, certain } = Marking::of(&site.language.vocabulary, &site.tokens, site.states[0].depth);
        // A bracket whose partner lies outside the site is not at fault.
        let mut outside = site.states[0].depth;
        let has_blocks = site.states.last().is_some_and(|state| state.depth >= outside) && certain > 0;
        marks.retain(|mark| {
            let is_in_statement = has_blocks && !site.info_at(mark.token).is_block() && mark.token >= site.focus;
            let closes_outer = mark.opens == 0 && outside > 0 && !is_in_statement;
            outside -= u32::from(closes_outer);
            !closes_outer
        });
        if !site.is_end(site.tokens.len() - 1) {
            marks.retain(|mark| mark.opens == 0 || mark.token < site.focus);
        }
        Outline { places, marks, certain_marks: certain }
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
