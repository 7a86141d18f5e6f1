//! Says what is wrong and what a fix does, in words for a beginner.

use std::ops::Range;

use crate::language::definition::advice::Message;
use crate::papers::step::{Change, Step};
use crate::score::proposal::Proposal;
use crate::site::Site;
use crate::syntax::grammar::RuleInfo;
use crate::syntax::parser::Parser;
use crate::syntax::vocabulary::{Class, Terminal};
use crate::text::Edit;

pub struct Description {
    pub kind: String,
    pub message: String,
    pub marks: Vec<Range<usize>>,
}

/// Gives the line of an offset, as the user's own text numbers it.
pub type LineOf<'a> = &'a mut dyn FnMut(usize) -> usize;

pub fn title(site: &Site, proposal: &Proposal, edits: &[Edit]) -> String {
    if let Proposal::Rewrite(rewrite) = proposal
        && let Some(title) = &rewrite.title
    {
        return title.clone();
    }
    title_of(edits, |range| site.slice(range))
}

/// What some edits do to a text, of which `old` gives a range.
pub fn title_of<'a>(edits: &[Edit], old: impl Fn(Range<usize>) -> &'a str) -> String {
    /// A longer list of edits is harder to read than the fix itself, which is shown in place.
    const MOST_PARTS: usize = 3;
    let parts = edits.iter().map(|edit| match (quoted(old(edit.start..edit.end)), quoted(&edit.text)) {
        (None, None) => ("change", "the spacing".to_owned()),
        (None, Some(new)) => ("insert", new),
        (Some(old), None) => ("delete", old),
        (Some(old), Some(new)) => ("change", format!("{old} to {new}")),
    });
    let mut counted: Vec<((&str, String), usize)> = Vec::new();
    for part in parts {
        match counted.iter_mut().find(|(known, _)| *known == part) {
            Some((_, count)) => *count += 1,
            None => counted.push((part, 1)),
        }
    }
    if counted.len() > MOST_PARTS {
        return "rewrite this part".to_owned();
    }
    let mut title = String::new();
    let mut last_verb = "";
    for ((verb, object), count) in counted {
        title += if title.is_empty() { "" } else { " and " };
        title += &if std::mem::replace(&mut last_verb, verb) == verb { object } else { format!("{verb} {object}") };
        title += &match count {
            1 => String::new(),
            2 => " twice".to_owned(),
            _ => format!(" {count} times"),
        };
    }
    title
}

/// The same sentence, for a fix that invents or drops something.
pub fn as_a_guess(message: String) -> String {
    match message.split_once(' ') {
        Some((first @ ("A" | "An" | "The" | "There" | "These" | "This"), rest)) => {
            format!("Perhaps {} {rest}", first.to_lowercase())
        }
        _ if message.starts_with('`') => format!("Perhaps {message}"),
        _ => message,
    }
}

/// A piece of code on one line, in backticks, cut short if it is long.
fn quoted(code: &str) -> Option<String> {
    const LONGEST: usize = 24;
    let words: String = code.split_ascii_whitespace().take(LONGEST).collect::<Vec<_>>().join(" ");
    match words.char_indices().nth(LONGEST) {
        _ if words.is_empty() => None,
        Some((cut, _)) => Some(format!("`{}…`", &words[..cut])),
        None => Some(format!("`{words}`")),
    }
}

/// For an error that nothing mends.
pub fn unmended(site: &Site) -> Description {
    let message = format!("{} was not expected here.", capitalised(&name_of(site, site.focus)));
    Description { kind: "syntax".to_owned(), message, marks: vec![site.tokens[site.focus].range()] }
}

pub fn describe(site: &Site, parser: &mut Parser, proposal: &Proposal, edits: &[Edit], line_of: LineOf) -> Description {
    let removed = edits.iter().filter(|edit| edit.start < edit.end).map(|edit| {
        let text = site.slice(edit.start..edit.end);
        let kept = if text.trim_ascii().is_empty() { text } else { text.trim_ascii_start() };
        edit.end - kept.len()..edit.end - kept.len() + kept.trim_ascii_end().len().max(1)
    });
    let mut marks: Vec<Range<usize>> = removed.collect();
    let (kind, message) = match proposal {
        Proposal::Rewrite(rewrite) => {
            marks = rewrite.mark.clone().map_or(marks, |mark| vec![mark]);
            (rewrite.slip.name(), rewrite.message.clone())
        }
        Proposal::Steps(steps) => {
            // Dion's corrector writes a replacement as an insertion and a deletion.
            let steps = &match steps[..] {
                [Step { at, change: Change::Insert(new) }, last] if last == Step::delete(at) => {
                    vec![Step { at, change: Change::Replace(new) }]
                }
                _ => steps.clone(),
            };
            let rule = steps[0]
                .inserted()
                .or(steps[0].deleted(&site.tokens))
                .map(|terminal| rules_taking(site, parser, steps[0].at, terminal))
                .unwrap_or_default();
            let (kind, message, partner) = explain(site, steps, &rule, edits[0].start, line_of);
            marks.extend(partner.map(|at| site.tokens[at].range()));
            let own =
                site.language.advice.messages.iter().find(|it| steps.len() == 1 && applies(site, it, steps[0], &rule));
            (kind, own.map_or(message, |own| own.text.clone()))
        }
    };
    marks.sort_by_key(|mark| mark.start);
    Description { kind: kind.to_owned(), message, marks }
}

/// The rules that would take this terminal at `at`.
fn rules_taking<'a>(site: &Site<'a>, parser: &mut Parser, at: usize, terminal: Terminal) -> Vec<&'a RuleInfo> {
    let language = site.language;
    let Some(state) = site.states.get(at).copied().and_then(|state| parser.insert(state, terminal)) else {
        return Vec::new();
    };
    let arena = &parser.arena;
    let tops = arena.each(&state.stacks).iter().filter_map(|&stack| arena.states(stack).next());
    let items = tops.flat_map(|state| &language.tables.kernels[state.index()]);
    items.map(|item| language.grammar.rule(language.grammar.production(item.production).rule)).collect()
}

fn applies(site: &Site, message: &Message, step: Step, rules: &[&RuleInfo]) -> bool {
    let is_among = |kinds: &[Terminal], at: Option<usize>| {
        kinds.is_empty()
            || at.is_some_and(|at| kinds.contains(&site.tokens[at].kind) || kinds.contains(&site.info_at(at).counts_as))
    };
    (message.inserted, message.deleted) == (step.inserted(), step.deleted(&site.tokens))
        && message.rule.as_ref().is_none_or(|name| rules.iter().any(|rule| rule.name == *name))
        && is_among(&message.after, site.token_before(step.at))
        && is_among(&message.before, token_from(site, step.end()))
}

fn token_from(site: &Site, at: usize) -> Option<usize> {
    (at..site.tokens.len()).find(|&at| !site.tokens[at].is_break())
}

/// The kind of slip, the sentence, and the token to blame beside those that are deleted.
fn explain(
    site: &Site,
    steps: &[Step],
    rules: &[&RuleInfo],
    place: usize,
    line_of: LineOf,
) -> (&'static str, String, Option<usize>) {
    let step = steps[0];
    let mut pointing_at = |at: usize| match line_of(site.tokens[at].start) {
        line if line == line_of(place) && (site.same_line(at, step.at) || !site.info_at(at).is_block()) => {
            format!("this {}", name_of(site, at))
        }
        line => format!("the {} on line {line}", name_of(site, at)),
    };
    let (inserted, deleted) =
        (step.inserted().map(|it| site.info(it)), step.deleted(&site.tokens).map(|it| site.info(it)));
    let own = name_of(site, step.at);
    if let Some(reason) = deleted.and_then(|info| info.says.clone()) {
        return ("bad-token", reason, None);
    }
    let opener = site.outline.opener(step.at);
    let closed =
        opener.filter(|&at| inserted.is_some_and(|info| info.closes & site.info_at(at).opens != 0 && !info.middler));
    let pair = steps[1..]
        .iter()
        .filter_map(Step::inserted)
        .map(|it| site.info(it))
        .find(|closer| inserted.is_some_and(|info| info.opens & closer.closes != 0));
    match (inserted, deleted, closed, pair) {
        (Some(open), None, _, Some(close)) => {
            let message = format!(
                "{} and {} are missing {}.",
                open.called,
                close.called,
                if steps[1].at == step.at { "here" } else { "around what follows" }
            );
            ("missing-brackets", message, None)
        }
        (Some(open), Some(_), _, Some(close)) => {
            ("wrong-bracket", format!("These brackets should be {} and {}.", open.called, close.called), None)
        }
        (Some(_), None, Some(opener), _) => {
            ("unclosed-bracket", format!("{} is never closed.", capitalised(&pointing_at(opener))), Some(opener))
        }
        (Some(right), Some(wrong), Some(opener), _) if wrong.is_bracket() => {
            let message =
                format!("{} must be closed with {}, not {own}.", capitalised(&pointing_at(opener)), right.called);
            ("wrong-bracket", message, Some(opener))
        }
        (Some(right), Some(_), ..) => {
            ("wrong-token", format!("{} cannot stand here; {} can.", capitalised(&own), right.called), None)
        }
        (Some(info), None, ..)
            if info.opens != 0
                && !info.middler
                && let Some(closer) = closer_of(site, step.at, info.opens) =>
        {
            (
                "unopened-bracket",
                format!("{} has no {} to match it.", capitalised(&pointing_at(closer)), info.called),
                Some(closer),
            )
        }
        (Some(info), None, ..) => {
            let kind = match info.class {
                Class::Separator => "missing-separator",
                Class::Keyword => "missing-keyword",
                Class::Name | Class::Value => "missing-value",
                Class::Operator => "missing-operator",
                _ => "missing-token",
            };
            let needed =
                if info.literal { format!("{} {}", article(&info.name), info.called) } else { info.called.clone() };
            let before = site.token_before(step.at);
            let place = match before {
                _ if site.tokens[step.at].is_break() && info.class == Class::Separator && info.name != "," => {
                    "at its end".to_owned()
                }
                Some(before) if !site.starts_line(step.at) => format!("after {}", name_of(site, before)),
                _ => format!("before {own}"),
            };
            // Without its keyword, there is no `if` yet to speak of.
            let label = rules.iter().find_map(|rule| rule.label.as_ref());
            let message = match label.filter(|&label| info.literal && *label != info.called) {
                Some(label) => format!("This {label} needs {needed} {place}."),
                None if place == "at its end" => format!("This line needs {needed} {place}."),
                None => format!("{} is missing {place}.", capitalised(&needed)),
            };
            (kind, message, None)
        }
        (None, deleted, ..) => extra(site, steps, deleted.map_or(0, |info| info.nesting()), &own),
    }
}

fn extra(site: &Site, steps: &[Step], nesting: i32, own: &str) -> (&'static str, String, Option<usize>) {
    let at = steps[0].at;
    let is_doubled = [site.token_before(at), token_from(site, at + 1)]
        .into_iter()
        .flatten()
        .any(|other| site.text_at(other) == site.text_at(at));
    let (kind, message) = match nesting {
        _ if steps.len() > 1 && steps.iter().all(|step| step.change == Change::Delete) => {
            ("extra-token", "These do not belong here.".to_owned())
        }
        _ if site.tokens[at].kind == Terminal::STRAY => {
            ("stray-character", format!("The character {own} has no meaning here."))
        }
        ..0 => ("extra-bracket", format!("This {own} has nothing to close.")),
        1.. => ("extra-bracket", format!("This {own} is never closed, and is not needed.")),
        0 if is_doubled => ("extra-token", format!("There is one {own} too many.")),
        0 => match site.token_before(at).filter(|_| !site.starts_line(at)) {
            Some(before) => ("extra-token", format!("This {own} does not belong after {}.", name_of(site, before))),
            None => ("extra-token", format!("This {own} does not belong here.")),
        },
    };
    (kind, message, None)
}

/// The closer that an opener inserted at `at` would pair with.
fn closer_of(site: &Site, at: usize, opens: u64) -> Option<usize> {
    let mut depth = 1;
    (at..site.tokens.len()).find(|&at| {
        let info = site.info_at(at);
        depth += if (info.opens | info.closes) & opens != 0 { info.nesting() } else { 0 };
        depth == 0
    })
}

fn name_of(site: &Site, at: usize) -> String {
    let info = site.info_at(at);
    let text = quoted(site.text_at(at)).filter(|_| site.tokens[at].kind > Terminal::BREAK);
    text.unwrap_or_else(|| info.called.clone())
}

fn article(word: &str) -> &'static str {
    if word.starts_with(['a', 'e', 'i', 'o', '=']) { "an" } else { "a" }
}

fn capitalised(text: &str) -> String {
    let mut chars = text.chars();
    chars.next().into_iter().flat_map(char::to_uppercase).chain(chars).collect()
}
