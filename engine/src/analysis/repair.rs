//! Mends one error: asks the correctors, verifies what they propose, and ranks it.

use std::cell::RefCell;

use super::{Method, Options, finishing, open_bracket};
use crate::correctors::gathering::Gatherer;
use crate::dialects::{self, Excuse};
use crate::language::Language;
use crate::score::proposal::Proposal;
use crate::site::trial::{Progress, Verified};
use crate::site::{Reach, Site};
use crate::syntax::checkpoints::Checkpoints;
use crate::syntax::lexer::Token;
use crate::syntax::vocabulary::{Class, Terminal};
use crate::text::Edit;
use crate::text::history::History;

/// The fixes for one error, in no order yet.
pub struct Repair<'a> {
    pub refused: Token,
    /// The first is around the error, unless the text is only unfinished at the cursor.
    pub sites: Vec<Site<'a>>,
    pub candidates: Vec<Candidate>,
}

/// A fix that gets past the error.
pub struct Candidate {
    pub site: usize,
    pub corrector: &'static str,
    pub proposal: Proposal,
    pub edits: Vec<Edit>,
    pub verified: Verified,
    /// By the clues at its edits alone.
    pub price: f32,
}

/// What a repair needs to know beside the text.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub language: &'a Language,
    pub text: &'a RefCell<Checkpoints>,
    pub options: &'a Options,
    pub history: &'a History,
    /// Set while the error is a slip before the cursor: what lies from here on is still being typed, and proves nothing.
    pub horizon: Option<usize>,
    /// Whether to keep many more candidates than could win, as training needs: a fix that is never seen is never learned.
    pub is_thorough: bool,
}

impl<'a> Repair<'a> {
    /// `refused` is where the last parse of the text ended, with `depth` brackets open.
    pub fn of(context: Context<'a>, refused: Token, depth: u32) -> Result<Repair<'a>, Excuse> {
        let Context { language, text, options, .. } = context;
        let error = Progress::at(&refused, depth);
        let mut repair = Repair { refused, sites: Vec::new(), candidates: Vec::new() };
        if let Some(finished) = finishing::at_cursor(context, refused, error)? {
            repair.add(finished);
            return Ok(repair);
        }
        let is_block_closer = language.vocabulary[refused.kind].class == Class::BlockCloser;
        let reach = if is_block_closer && depth == 0 { Reach::BLOCK } else { Reach::USUAL };
        let mut site = Site::around(language, text, error, error, reach);
        dialects::check(&mut site, context.history, usize::MAX)?;
        site.horizon = context.horizon.unwrap_or(usize::MAX);
        let is_left_open = refused.kind == Terminal::END && depth > 0 && site.base > 0;
        let far = (is_left_open && matches!(options.method, Method::Best | Method::Skeleton))
            .then(|| open_bracket::layout_break(language, &mut text.borrow_mut(), depth, error))
            .flatten()
            .filter(|&(opener, _)| opener < site.base)
            .map(|(opener, focus)| {
                let reach = Reach { behind: (focus.offset() - opener + 200).min(Reach::BLOCK.behind), ..Reach::USUAL };
                Gatherer::new(context, Site::around(language, text, focus, error, reach)).ask_correctors()
            });
        // Once the layout has shown where a bracket belongs, the end of a long text is no rival.
        let is_settled = far.as_ref().is_some_and(|far| !far.found.is_empty() && far.site.refused.is_none());
        let near = Gatherer::new(context, site);
        repair.add(if is_settled { near } else { near.ask_correctors() });
        if let Some(far) = far {
            let count = far.found.len();
            repair.add(far);
            // In a tie the place that the layout shows comes first.
            repair.candidates.rotate_right(count);
        }
        Ok(repair)
    }

    pub fn add(&mut self, gatherer: Gatherer<'a>) {
        let site = self.sites.len();
        self.candidates.extend(gatherer.found.into_iter().map(|candidate| Candidate { site, ..candidate }));
        self.sites.push(gatherer.site);
    }
}
