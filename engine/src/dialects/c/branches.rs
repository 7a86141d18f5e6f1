//! Errors that conditional compilation can cause: the branches that darn reads need not fit together.

use crate::site::Site;
use crate::syntax::lexer::preprocessor;
use crate::syntax::vocabulary::{Class, Terminal};
use crate::text::gap::GapBuffer;

/// A longer branch is unlikely to exist just to open or close a bracket.
const LONGEST_BRANCH: usize = 12;

pub fn may_explain(site: &Site, text: &GapBuffer) -> bool {
    let refused = site.tokens[site.focus].kind;
    let is_about_brackets = refused == Terminal::END || site.info(refused).class == Class::BlockCloser;
    is_about_brackets && has_split_brackets(site, text) || refused > Terminal::BAD_DIRECTIVE && is_beside_a_branch(site)
}

/// Where directives are comments, as `{$ifdef}` is in Pascal, darn reads every branch. An error soon after one may then
/// be valid code.
pub fn follows_directive_comment(site: &Site) -> bool {
    const REGION: usize = 40;
    /// An error within this many tokens of the end of an item counts as part of that item.
    const JUST_AFTER: usize = 6;
    let starts = &site.language.advice.directive_comments;
    let ends_item =
        |&at: &usize| site.starts_line(at) && site.tokens[at - 1].indent.width() == 0 && site.info_at(at).nesting() < 0;
    let region = site.focus.saturating_sub(REGION)..site.focus.saturating_sub(JUST_AFTER);
    let first = region.clone().rfind(ends_item).unwrap_or(region.start);
    let before = site.slice(site.tokens[first].start..site.tokens[site.focus].start);
    starts.iter().any(|start| before.to_ascii_lowercase().contains(&start.to_ascii_lowercase()))
}

/// Whether such a comment stands anywhere above the error.
pub fn is_below_directive_comment(site: &Site, text: &mut GapBuffer) -> bool {
    let (starts, above) = (&site.language.advice.directive_comments, text.head(site.tokens[site.focus].start));
    let is_at = |at: usize, start: &str| {
        above.get(at..at + start.len()).is_some_and(|it| it.eq_ignore_ascii_case(start.as_bytes()))
    };
    starts.iter().any(|start| {
        start.bytes().next().is_some_and(|first| memchr::memchr_iter(first, above).any(|at| is_at(at, start)))
    })
}

fn is_conditional(name: &[u8]) -> bool {
    name.starts_with(b"if") || name.starts_with(b"el") || name == b"endif"
}

fn directive_name(line: &str) -> Option<&[u8]> {
    let line = line.trim_ascii_start();
    line.starts_with('#').then(|| preprocessor::split(line.as_bytes()).0)
}

/// Whether a branch starts or ends just above the line of the error.
fn is_beside_a_branch(site: &Site) -> bool {
    let above = site.line_start(site.focus).saturating_sub(1);
    let conditionals: Vec<_> =
        site.text_at(above).lines().filter_map(directive_name).filter(|it| is_conditional(it)).collect();
    let is_guard = site.base == 0 && above == 0 && conditionals == [b"ifndef"];
    !conditionals.is_empty() && !is_guard
}

/// Whether two short branches both have unmatched brackets, which a single slip cannot cause.
fn has_split_brackets(site: &Site, text: &GapBuffer) -> bool {
    let text = text.copy_all();
    let mut branch: Option<Vec<&str>> = None;
    let mut count = 0;
    for line in text.lines() {
        match directive_name(line) {
            Some(name) if is_conditional(name) => {
                if let Some(lines) = branch.take().filter(|_| !name.starts_with(b"if")) {
                    let code = lines.join("\n");
                    let depth: i32 = site.language.lexer.tokens_of(&code).map(|it| site.info(it.kind).nesting()).sum();
                    count += usize::from(depth != 0);
                }
                // Branches that need an undefined macro are all passed over.
                let is_settled = site.language.lexer.undefined.iter().any(|name| line.contains(name));
                branch = (name != b"endif" && !is_settled).then(Vec::new);
            }
            _ => {
                branch = branch.filter(|lines| lines.len() < LONGEST_BRANCH);
                branch.iter_mut().for_each(|lines| lines.push(line));
            }
        }
    }
    count >= 2
}
