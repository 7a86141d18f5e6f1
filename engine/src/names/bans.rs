//! What a definition says `forbid` of: it parses, and is not allowed.

use super::finding::Finding;
use super::matching::Matcher;
use super::tree::Tree;
use super::{MOST_BYTES, MOST_FINDINGS};
use crate::language::Language;

/// In the order of the text; none if it does not parse. Each marks the first token of what is forbidden.
pub fn find(language: &Language, text: &str) -> Vec<Finding> {
    let bans = &language.naming.bans;
    let is_wanted = !bans.is_empty() && text.len() <= MOST_BYTES;
    let Some(tree) = is_wanted.then(|| Tree::of(language, text)).flatten() else { return Vec::new() };
    let mut findings = Vec::new();
    for (shape, message) in bans {
        let matcher = Matcher::new(&tree, &|_, _| false);
        let nodes = tree.downwards().filter(|&node| matcher.matches(shape, node, &mut Vec::new()));
        let firsts = nodes.filter_map(|node| tree.tokens(node).first());
        findings.extend(firsts.map(|&token| Finding::new("forbidden", tree.range(token), message)));
    }
    findings.sort_by_key(|finding| finding.marks[0].start);
    findings.dedup_by_key(|finding| finding.marks[0].start);
    findings.truncate(MOST_FINDINGS);
    findings
}
