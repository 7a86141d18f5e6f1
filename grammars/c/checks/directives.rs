//! Slips in the preprocessor's lines.

use darn_engine::Edit;
use darn_engine::checker::check::{Finding, Model, Proposal};
use darn_engine::checker::hir::NodeId;
use darn_engine::checker::lower::preprocessor::{Directives, Piece};
use darn_engine::checker::resolve::{Meaning, ModuleId};
use darn_engine::checker::spelling::Likeness;

use super::super::scoping::header_of;
use super::Pass;

/// `#define SIZE 10;` and `#define SIZE = 10`.
pub fn punctuation(model: &Model) -> Vec<Finding> {
    let is_suspect = |line: &str| line.contains("define") && line.contains([';', '=']);
    if !model.tree.text.split(['\n', '\r']).any(is_suspect) {
        return Vec::new();
    }
    let is_value = |pieces: &[Piece]| {
        pieces.iter().all(|it| !it.is_name && !it.is_keyword && !matches!(it.text, ";" | "," | "{"))
            && pieces.iter().any(|it| matches!(it.token, "NUMBER" | "STRING" | "CHARACTER"))
    };
    let directives = Directives::read(model.tree);
    let findings = directives.macros.iter().filter(|(_, it)| it.parameters.is_none()).filter_map(|(name, it)| {
        let (sign, cut) = match &it.body[..] {
            [first, rest @ ..] if first.text == "=" && is_value(rest) => (first, first.start..rest[0].start),
            [rest @ .., last] if last.text == ";" && is_value(rest) => (last, last.range()),
            _ => return None,
        };
        let message = format!("This `{}` becomes part of `{name}`, wherever that is used.", sign.text);
        Some(Finding::doubt("macro-punctuation", sign.range(), message).offering([Proposal::new([Edit::new(cut, "")])]))
    });
    findings.collect()
}

/// It is an error if the program uses a name from the header that was meant.
pub fn unknown_header(model: &Model, import: NodeId, word: NodeId) -> Option<Finding> {
    let (hir, written) = (model.hir, model.hir.text(word));
    if !hir.source[..hir.start(word)].ends_with('<') || model.imported(ModuleId::MAIN, import).is_some() {
        return None;
    }
    let small = written.to_lowercase().replace(' ', "");
    // C++'s headers once had `.h`.
    let distance = |header: &str| match Likeness::of(&small, header) {
        _ if small.strip_suffix(".h") == Some(header) => Some(0),
        Likeness::Case | Likeness::Swapped | Likeness::OneSlip => Some(1),
        Likeness::TwoSlips => Some(2),
        _ => None,
    };
    let headers =
        model.naming.usual.iter().filter(|it| model.exports_named(it).iter().any(|it| it.keyword == "module"));
    let (distance, header) = headers.filter_map(|it| Some((distance(it)?, it))).min().filter(|_| small.len() >= 4)?;
    let is_from_it = |it: NodeId| {
        model.meaning(it) == Meaning::Unseen
            && model.exports_named(hir.text(it)).iter().any(|it| header_of(&it.module) == header)
    };
    let is_needed = model.module.nodes().any(|it| hir[it] == darn_engine::checker::hir::Node::Name && is_from_it(it));
    let message = format!("There is no standard header `{written}`; it looks like a slip for `{header}`.");
    let finding = Finding { is_doubt: !is_needed, ..Finding::new("unknown-header", hir.range(word), message) };
    (is_needed || distance < 2).then(|| finding.offering([Proposal::new([Edit::new(hir.range(word), header)])]))
}

/// `bool`, `true` and `false`, in a file that shows no other sign of being C23.
pub fn missing_truth(pass: &Pass, name: NodeId) -> Option<Finding> {
    let model = pass.model;
    let is_included = pass.sources.headers.iter().any(|&it| model.module(it).name == "stdbool.h");
    if is_included || !pass.sources.is_complete || ["nullptr", "constexpr"].iter().any(|it| model.hir.source_has(it)) {
        return None;
    }
    let (line, range) = ("#include <stdbool.h>", model.hir.range(name));
    let finding = Finding::doubt("missing-header", range, format!("Before C23, {} needs `{line}`.", model.quote(name)));
    Some(finding.offering([Proposal::new([model.line_at_top(name, line)]).titled(format!("add `{line}`"))]))
}
