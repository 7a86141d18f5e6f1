//! Elements whose closing tag is missing or names another. Indentation tells where each was meant to end.

use crate::score::bounds::FEW;
use crate::score::proposal::Rewrite;
use crate::score::slip::Slip;
use crate::site::Site;
use crate::syntax::lexer::tags::{Tags, name_of};
use crate::text::{Edit, lines};

/// These have no closing tag in HTML, so people leave it out here too.
const EMPTY: [&str; 6] = ["br", "hr", "img", "input", "link", "meta"];

pub fn slips(site: &Site) -> Vec<Rewrite> {
    let Some(tags) = &site.language.lexer.tags else { return Vec::new() };
    let (open, outdented) = unclosed(site, tags);
    let closings = open.iter().rev().take(FEW).chain(&outdented).filter_map(|&at| closed(site, tags, at));
    let is_wrong = site.tokens[site.focus].kind == tags.wrong;
    closings.chain(open.last().filter(|_| is_wrong).map(|&at| renamed(site, at))).collect()
}

/// The opening tags that are open at the error, and the first that was closed by a tag further left than itself.
fn unclosed(site: &Site, tags: &Tags) -> (Vec<usize>, Option<usize>) {
    let (mut open, mut outdented) = (Vec::new(), None);
    for at in 0..site.focus {
        let kind = site.tokens[at].kind;
        if kind == tags.open {
            open.push(at);
        } else if kind == tags.empty || kind == tags.close {
            outdented = outdented.or(open.pop().filter(|&opener| margin(site, at).len() < margin(site, opener).len()));
        }
    }
    (open, outdented)
}

fn renamed(site: &Site, opener: usize) -> Rewrite {
    let (name, range) = (name_of(site.text_at(opener)), site.tokens[site.focus].range());
    let edits = vec![Edit::new(range.clone(), format!("</{name}>"))];
    let place = if margin(site, site.focus) == margin(site, opener) { "level" } else { "off-level" };
    let message = format!("`{}` does not close `<{name}>`.", site.text_at(site.focus));
    Rewrite::new(Slip::MismatchedTag, site.focus, edits).detail(place, "").says(message).marking(range)
}

fn closed(site: &Site, tags: &Tags, opener: usize) -> Option<Rewrite> {
    let (name, blanks) = (name_of(site.text_at(opener)), margin(site, opener));
    let mut depth = 0;
    let tag_end = (opener..site.focus).find(|&at| {
        depth += site.info_at(at).nesting();
        depth == 0 && site.text_at(at) == ">"
    })?;
    let ends_element = |&at: &usize| {
        let is_own_end = site.tokens[at].kind == tags.wrong && is_on_line_of(site, at, opener);
        is_own_end || !site.tokens[at].is_break() && starts_line(site, at) && margin(site, at).len() <= blanks.len()
    };
    let last = site.token_before((tag_end + 1..site.tokens.len()).find(ends_element).unwrap_or(site.focus))?;
    let end = site.tokens[last].end;
    let edit = if EMPTY.contains(&name) || last == tag_end && name.starts_with(char::is_uppercase) {
        let range = site.tokens[tag_end].range();
        let gap = if site.tokens[tag_end - 1].end == range.start { " " } else { "" };
        Edit::new(range, format!("{gap}/>"))
    } else if is_on_line_of(site, last, tag_end) {
        // What ends the statement has been read as text.
        let text = site.text_at(last);
        let tail = if starts_line(site, opener) { 0 } else { text.len() - text.trim_end_matches([')', ';']).len() };
        Edit::new(end - tail..end - tail, format!("</{name}>"))
    } else {
        Edit::new(end..end, format!("{}{blanks}</{name}>", site.newline()))
    };
    let rewrite = Rewrite::new(Slip::UnclosedTag, opener, vec![edit]);
    Some(rewrite.says(format!("This `<{name}>` is never closed.")).marking(site.tokens[opener].range()))
}

/// Line ends between tags are no tokens, so these go by the text.
fn line_before<'s>(site: &'s Site, at: usize) -> &'s str {
    lines::last(site.slice(site.base..site.tokens[at].start))
}

fn margin<'s>(site: &'s Site, at: usize) -> &'s str {
    let line = line_before(site, at);
    &line[..line.len() - line.trim_start().len()]
}

fn starts_line(site: &Site, at: usize) -> bool {
    line_before(site, at).trim().is_empty()
}

fn is_on_line_of(site: &Site, at: usize, earlier: usize) -> bool {
    site.tokens[at].start - line_before(site, at).len() <= site.tokens[earlier].start
}
