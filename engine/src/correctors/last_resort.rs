//! When no other corrector has a fix: deletes the refused token, or the last tokens of an unfinished text.

use super::Gatherer;
use crate::papers::step::Step;
use crate::score::bounds::LONGEST_STATEMENT;
use crate::score::proposal::{Proposal, Rewrite};
use crate::score::slip::Slip;
use crate::syntax::vocabulary::Terminal;
use crate::text::Edit;

pub fn propose(gatherer: &mut Gatherer) {
    let site = gatherer.site();
    let is_removable = |at: &usize| site.tokens[*at].kind > Terminal::BREAK;
    let next = (site.focus..site.tokens.len()).find(is_removable);
    gatherer.offer_until_found(next.map(|at| Proposal::Steps(vec![Step::delete(at)])));

    let mut behind: Vec<Step> =
        (0..=site.focus).rev().filter(is_removable).take(LONGEST_STATEMENT).map(Step::delete).collect();
    behind.reverse();
    gatherer.offer_until_found((0..behind.len()).rev().map(|first| Proposal::Steps(behind[first..].to_vec())));

    // The deletions above also remove the blanks beside a token. Those may stand for a removed macro, which a fix must
    // not touch, so this deletes the token alone.
    if is_removable(&site.focus) {
        let edits = vec![Edit::new(site.tokens[site.focus].range(), "")];
        let rewrite = Rewrite::new(Slip::ExtraToken, site.focus, edits);
        gatherer.offer_until_found([rewrite.says("This does not belong here.").guess()]);
    }
}
