//! Text in the quotes of a character, and `/n` for `\n`.

use darn_engine::Edit;
use darn_engine::checker::check::{Finding, Model, Proposal};
use darn_engine::checker::hir::NodeId;

pub fn at(model: &Model, literal: NodeId) -> Option<Finding> {
    let (text, range) = (model.hir.text(literal), model.hir.range(literal));
    let inside = text.strip_prefix(['\'', '"'])?.strip_suffix(['\'', '"'])?;
    if let Some(before) =
        inside.strip_suffix("/n").filter(|before| !before.ends_with(['y', 'Y']) && !before.contains('/'))
    {
        let slash = range.start + 1 + before.len();
        let finding = Finding::doubt("wrong-quotes", slash..slash + 2, "A new line is written `\\n`, not `/n`.");
        return Some(finding.offering([Proposal::new([Edit::new(slash..slash + 1, "\\")])]));
    }
    // C takes it for a number. Four capitals are the usual way to write a tag.
    let is_tag = inside.len() == 4 && !inside.contains(char::is_lowercase);
    let is_escape = inside.strip_prefix('\\').is_some_and(|rest| !rest.contains(' '));
    let is_refused = model.inferred.reports.binary_search_by_key(&range.start, |it| model.hir.start(it.node)).is_ok();
    if text.starts_with('"') || inside.chars().nth(1).is_none() || is_escape || is_tag || is_refused {
        return None;
    }
    let requoted = (!inside.contains('"')).then(|| Proposal::new([Edit::new(range.clone(), format!("\"{inside}\""))]));
    Some(
        Finding::doubt("wrong-quotes", range, "Single quotes hold one character; text goes in double quotes.")
            .offering(requoted),
    )
}
