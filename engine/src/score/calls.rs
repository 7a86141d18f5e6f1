//! Evidence for where a bracket goes, from the calls that result: how many arguments each gets, and what follows it.

use std::ops::Range;

use super::usage::Echo;
use crate::language::costs::{Feature, Target};
use crate::papers::step::Step;
use crate::site::Site;
use crate::syntax::vocabulary::{Class, Terminal};

const LONGEST_STATEMENT: usize = 200;
const COUNTS: [&str; 5] = ["0", "1", "2", "3", "many"];

/// A name with a bracket after it.
pub struct Call {
    pub name: usize,
    pub opener: Terminal,
    pub arguments: usize,
    pub next: Terminal,
    /// Its place among the tokens given.
    span: Range<usize>,
}

/// The calls among some tokens, in the order in which they end.
pub fn calls(site: &Site, tokens: impl Iterator<Item = Echo>) -> Vec<Call> {
    let mut calls: Vec<Call> = Vec::new();
    let mut open: Vec<(Option<usize>, Terminal, usize, usize)> = Vec::new();
    let mut last = Echo { kind: Terminal::END, name: None };
    for (at, token) in tokens.enumerate().filter(|(_, token)| token.kind != Terminal::BREAK) {
        let info = site.info(token.kind);
        if let Some(call) = calls.last_mut().filter(|call| call.next == Terminal::END) {
            call.next = token.kind;
        }
        if info.nesting() > 0 {
            open.push((last.name.filter(|_| info.class == Class::Opener), token.kind, 0, at));
        } else if info.nesting() < 0 {
            if let Some((Some(name), opener, commas, start)) = open.pop() {
                let is_trailing = site.info(last.kind).opens != 0 || site.info(last.kind).name == ",";
                let arguments = (commas + usize::from(!is_trailing)).min(COUNTS.len() - 1);
                calls.push(Call { name, opener, arguments, next: Terminal::END, span: start..at + 1 });
            }
        } else if let Some((_, _, commas, _)) = open.last_mut().filter(|_| info.name == ",") {
            *commas += 1;
        }
        last = token;
    }
    calls
}

/// The features of the calls in the statement that `steps` edit, if they edit a bracket.
pub fn features<'a>(site: &'a Site, steps: &[Step], found: &mut impl FnMut(Feature<'a>)) {
    let is_bracket = |kind: Terminal| matches!(site.info(kind).class, Class::Opener | Class::Closer);
    if !steps.iter().any(|step| step.inserted().into_iter().chain(step.deleted(&site.tokens)).any(is_bracket)) {
        return;
    }
    let first = site.line_start(site.statement_start(steps[0].at));
    let range = first..site.line_stop(site.focus.saturating_sub(1).max(steps[steps.len() - 1].at));
    if range.len() > LONGEST_STATEMENT {
        return;
    }
    let mut tokens = Vec::with_capacity(range.len() + steps.len());
    let mut copied = first;
    for step in steps {
        tokens.extend((copied..step.at).map(|at| Echo::at(site, at)));
        tokens.extend(step.inserted().map(|kind| Echo { kind, name: None }));
        copied = step.end();
    }
    tokens.extend((copied..range.end).map(|at| Echo::at(site, at)));
    for call in calls(site, tokens.iter().copied()) {
        let name = Some(site.text_at(call.name)).filter(|name| name.len() > 2 && name.len() < 24).unwrap_or("NAME");
        let usage = site.echoes.calls_like(site, &call, first..range.end);
        let opener = &site.info(call.opener).name;
        let has_keyword =
            tokens[call.span.clone()].windows(2).any(|it| it[0].name.is_some() && site.info(it[1].kind).name == "=");
        let clues = [
            ["with", name, if opener == "(" { COUNTS[call.arguments] } else { opener }],
            ["then", name, &site.info(call.next).name],
            ["as", usage, opener],
            ["size", opener, COUNTS[call.arguments]],
            ["keywords", name, if has_keyword { "some" } else { "none" }],
        ];
        clues.into_iter().for_each(|clue| found(Feature { action: ["calls", ""], target: Target::NONE, clue }));
    }
}
