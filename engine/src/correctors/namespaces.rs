//! A namespace that is never closed. Its body is seldom indented, so other things have to tell where it ends.

use crate::score::proposal::Rewrite;
use crate::score::slip::Slip;
use crate::site::Site;
use crate::text::{Edit, lines};

pub fn slips(site: &Site) -> Vec<Rewrite> {
    let is_due = site.is_end(site.focus) && site.language.vocabulary.find("namespace", true).is_some();
    let is_head = |&at: &usize| is_due && site.text_at(at) == "namespace" && site.is_name(at + 1);
    (0..site.focus.saturating_sub(2)).filter(is_head).filter_map(|at| closed(site, at + 1)).collect()
}

/// Closes it before the first item that writes its name in front of another, or else before the `}` that it has taken,
/// if the comment after that `}` names some other namespace.
fn closed(site: &Site, name: usize) -> Option<Rewrite> {
    let opener =
        (name + 1..site.focus).find(|&at| !site.tokens[at].is_break()).filter(|&at| site.text_at(at) == "{")?;
    let (mut depth, mut item_end, mut before_use) = (0, None, None);
    let closer = (opener + 1..site.focus).find(|&at| {
        depth += site.info_at(at).nesting();
        if site.text_at(at) == site.text_at(name) && site.text_at(at + 1) == "::" {
            before_use = before_use.or(item_end);
        } else if depth == 0 && matches!(site.text_at(at), ";" | "}") {
            item_end = Some(at);
        }
        depth < 0
    })?;
    let after = site.tokens[closer].end;
    let (_, named) = site.slice(after..site.line_end(after)).split_once("namespace ")?;
    if named.trim().is_empty() || named.contains(site.text_at(name)) {
        return None;
    }
    let end = site.line_end(site.tokens[before_use.or(item_end)?].end);
    let above = lines::last(site.slice(site.base..site.tokens[name].start));
    let line = format!("{0}{0}{1}}}", site.newline(), &above[..above.len() - above.trim_start().len()]);
    let rewrite = Rewrite::new(Slip::UnclosedNamespace, opener, vec![Edit::new(end..end, line)]).guess();
    let rewrite = rewrite.says(format!("The namespace `{}` is never closed.", site.text_at(name)));
    Some(rewrite.marking(site.tokens[opener].range()))
}
