//! A function with its arguments straight after it and no brackets: `input"Age"`, `range 1, 9`.

use crate::score::bounds::LONGEST_STATEMENT;
use crate::score::proposal::Rewrite;
use crate::score::slip::Slip;
use crate::site::usage::Mention;
use crate::site::{Site, render};
use crate::syntax::vocabulary::Class;

pub fn slips(site: &Site) -> Vec<Rewrite> {
    Vec::from_iter(bare_call(site))
}

fn bare_call(site: &Site) -> Option<Rewrite> {
    let (name, opener) = (site.focus.checked_sub(1)?, site.language.vocabulary.find("(", true)?);
    let class = |at: usize| site.info(site.info_at(at).counts_as).class;
    let is_called = site.usage.count_of_pair(site, Mention::at(site, name), opener, true) > 0;
    let is_known = site.language.advice.known_names.iter().any(|it| it == site.text_at(name));
    if !site.is_name(name) || !matches!(class(site.focus), Class::Name | Class::Value) || !is_called && !is_known {
        return None;
    }
    let mut depth = 0;
    let end = (site.focus..site.tokens.len()).take(LONGEST_STATEMENT).find(|&at| {
        let is_outside = depth == 0;
        depth += site.info_at(at).nesting();
        let ends_arguments = site.tokens[at].is_break()
            || matches!(class(at), Class::Separator | Class::BlockOpener) && site.text_at(at) != ","
            || matches!(site.text_at(at), "for" | "=");
        depth < 0 || is_outside && ends_arguments
    })?;
    let edits = [render::splice(site, site.focus..site.focus, &["("]), render::splice(site, end..end, &[")"])].concat();
    let rewrite = Rewrite::new(Slip::CallWithoutBrackets, site.focus, edits);
    let rewrite = rewrite.detail(if is_called { "called" } else { "known" }, site.word(end));
    Some(rewrite.says(format!("A call of `{}` needs `(` and `)` around its arguments.", site.text_at(name))))
}
