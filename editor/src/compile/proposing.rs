//! Fixes for an error that the compiler has found. They are only proposals, for it has yet to try them.

use std::ops::Range;

use darn_engine::checker::check::describe;
use darn_engine::checker::mend::{propose, rank::rank};
use darn_engine::checker::query::Project;
use darn_engine::checker::spelling::Likeness;
use darn_engine::checker::{Tree, with_model};
use darn_engine::{Edit, Fix, Problem, lines};
use regex::{Regex, regex};

use super::{Subject, placing};
use crate::document::{Document, edit, is_word_character};
use crate::run::plain::{self, Parts, tidied};

const MOST_SPELLINGS: usize = 2;
const UNKNOWN_NAME: [&str; 21] = [
    "TS{_}: Cannot find name '{name}'",
    "TS{_}: Property '{name}' does not exist",
    "CS0103: The name '{name}'",
    "CS{_}does not contain a definition for '{name}'",
    "'{name}' undeclared",
    "'{name}' was not declared",
    "'{name}' does not name a type",
    "'{name}' is not a member of",
    "implicit declaration of function '{name}'",
    "use of undeclared identifier '{name}'",
    "unknown type name '{name}'",
    "{_}no member named '{name}'",
    "cannot find symbol; symbol: method {name}(",
    "cannot find symbol; symbol: {_} {name};",
    "undefined: {_}.{name}",
    "undefined: {name}",
    "{_}.{name} undefined (",
    "cannot find {_} '{name}' in",
    "no {_} '{name}'",
    "Identifier not found \"{name}\"",
    "{_}idents no member \"{name}\"",
];

/// The name that a compiler's message says it does not know.
pub fn unknown_name(message: &str) -> Option<String> {
    let message = tidied(message);
    let name = UNKNOWN_NAME.iter().find_map(|pattern| Parts::of(pattern, &message)?.get("name"))?;
    name.chars().all(is_word_character).then(|| name.to_owned())
}

/// Whether an error is likely to go away as the user types on, as it does for a variable that Go finds unused.
pub fn may_settle(message: &str) -> bool {
    let signs = regex!(
        r"(?:and|but) not used|missing return|found `\(\)`|non-exhaustive|type annotations needed|not all trait items|does not override abstract|symbol: method|^cannot find function|Forward declaration"
    );
    signs.is_match(message)
}

/// The best first. `suggested` has the edits of the compiler's own suggestions.
pub fn fixes(subject: &Subject, document: &Document, problem: &Problem, suggested: &[Vec<Edit>]) -> Vec<Fix> {
    let (text, line) = (document.text(), document.line(problem.at));
    let message = problem.explanation.as_deref().and_then(|words| words.lines().next()).unwrap_or_default();
    // A compiler offers any name that is somewhat like the unknown one, such as `y1` from <math.h> for `y`.
    let is_far = |edits: &[Edit]| {
        respelling(edits, &text)
            .is_some_and(|(old, new)| unknown_name(message).as_deref() == Some(old) && !is_near(old, new))
    };
    let mut all: Vec<Vec<Edit>> = suggested.iter().filter(|edits| !is_far(edits)).cloned().collect();
    all.extend(of_checker(subject, &text, &line));
    all.extend(unknown_name(message).into_iter().flat_map(|name| spellings(subject, &text, &name, problem.at, &line)));
    all.extend(
        remedies(message, &text, problem.at, &line)
            .map(|it| vec![edit(it.start..it.end, document.with_line_ending(&it.text))]),
    );
    let titled = all.into_iter().map(|edits| (placing::title(&edits, document), edits));
    Problem::reported(0..0, String::new(), false, titled.collect()).fixes
}

/// Whether a fix invents no name or value and drops none: it corrects a spelling, or only says what the code means.
pub fn is_safe(edits: &[Edit], text: &str) -> bool {
    let is_plain = |edit: &Edit| match (text[edit.start..edit.end].trim(), edit.text.trim()) {
        (".", "->") | ("->", ".") | ("", "mut" | "!" | "std::") => true,
        ("", new) => ["#include <", "use std::", "import \""].iter().any(|start| new.starts_with(start)),
        _ => false,
    };
    edits.iter().all(is_plain) || respelling(edits, text).is_some_and(|(old, new)| is_near(old, new))
}

fn is_near(written: &str, meant: &str) -> bool {
    written != meant && Likeness::of(written, meant).is_near(written.len().max(meant.len()))
}

/// The old and the new name, if the edits do no more than change one.
fn respelling<'a>(edits: &'a [Edit], text: &'a str) -> Option<(&'a str, &'a str)> {
    let [edit] = edits else { return None };
    let names = (&text[edit.start..edit.end], edit.text.as_str());
    [names.0, names.1].iter().all(|it| !it.is_empty() && it.chars().all(is_word_character)).then_some(names)
}

/// The checker's fixes for the faults on a line, also for those that it was not certain enough to report.
fn of_checker(subject: &Subject, text: &str, line: &Range<usize>) -> Vec<Vec<Edit>> {
    let Some(tree) = Tree::of(&subject.language, text) else { return Vec::new() };
    let proposed = with_model(&tree, subject.options.files.as_deref(), false, |model| {
        let mut all = Vec::new();
        for report in model.inferred.reports.iter().filter(|it| line.contains(&model.hir.start(it.node))) {
            let Some(mut finding) = describe(model, report) else { continue };
            finding.report = Some(*report);
            propose(model, &mut finding);
            rank(model.language, &mut finding, &mut |_| true);
            all.extend(finding.proposals.into_iter().filter(|it| it.placeholder.is_none()).map(|it| it.edits));
        }
        all
    });
    proposed.unwrap_or_default()
}

/// The names that could stand in the place of an unknown one, and are spelt nearly so.
fn spellings(subject: &Subject, text: &str, name: &str, at: usize, line: &Range<usize>) -> Vec<Vec<Edit>> {
    let is_whole = |&at: &usize| {
        !text[..at].ends_with(is_word_character) && !text[at + name.len()..].starts_with(is_word_character)
    };
    let starts = text[line.clone()].match_indices(name).map(|(start, _)| line.start + start).filter(is_whole);
    let Some(start) = starts.min_by_key(|start| start.abs_diff(at)) else { return Vec::new() };
    let project = Project::new(subject.language.clone(), text, subject.options.files.clone());
    let first = name.chars().next().map_or(0, char::len_utf8);
    let known = [start, start + first].into_iter().flat_map(|at| project.completions(at)).map(|it| it.word);
    let written = text.split(|it| !is_word_character(it)).map(str::to_owned);
    let mut near: Vec<String> = Vec::new();
    for word in known.chain(written).filter(|word| is_near(name, word)) {
        if !near.contains(&word) {
            near.push(word);
        }
    }
    near.sort_by_key(|word| Likeness::of(name, word) as u8);
    near.into_iter().take(MOST_SPELLINGS).map(|word| vec![edit(start..start + name.len(), word)]).collect()
}

/// Those that `remedies.txt` has for a message.
fn remedies<'a>(message: &str, text: &'a str, at: usize, line: &'a Range<usize>) -> impl Iterator<Item = Edit> + 'a {
    let message = tidied(message);
    let rows = plain::rows(include_str!("remedies.txt"), &message).filter_map(|(parts, row)| {
        let (old, new) = row.split_once(" =>")?;
        Some((
            Regex::new(&parts.fill_with(old, regex::escape)).ok()?,
            parts.fill(new.trim()).replace('␣', " ").replace('↵', "\n"),
        ))
    });
    rows.collect::<Vec<_>>().into_iter().filter_map(move |(old, new)| {
        let end = lines::next_start(text, line.end);
        let found = old.captures_iter(&text[..end]).filter_map(|found| found.get(1));
        let nearest = found.min_by_key(|it| (it.start() < line.start, it.start().abs_diff(at)))?;
        Some(edit(nearest.range(), new))
    })
}
