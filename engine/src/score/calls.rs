//! Clues to where a bracket goes, from the calls that result: how many arguments each gets, and what follows it.

use std::cell::OnceCell;
use std::ops::Range;

use super::action::{Action, Feature};
use super::clue::Clue;
use super::grouping;
use super::tuning::{CALLED_NAME_LENGTHS, MOST_STEPS_FOR_CALLS};
use crate::papers::step::Step;
use crate::site::Site;
use crate::site::usage::Mention;
use crate::syntax::vocabulary::{Class, Terminal};

/// In tokens. A longer one is a table of data.
const LONGEST_STATEMENT: usize = 200;
const COUNTS: [&str; 5] = ["0", "1", "2", "3", "many"];

/// The calls of a site before any fix, once they are needed.
#[derive(Default)]
pub struct Calls(OnceCell<Vec<Call>>);

impl Calls {
    /// The features of the calls in the statement that `steps` edit, if they edit a bracket.
    pub fn features<'a>(&self, site: &'a Site, steps: &[Step], found: &mut impl FnMut(Feature<'a>)) {
        let is_bracket = |kind: Terminal| matches!(site.info(kind).class, Class::Opener | Class::Closer);
        if !steps.iter().any(|step| step.inserted().into_iter().chain(step.deleted(&site.tokens)).any(is_bracket)) {
            return;
        }
        let first = site.line_start(site.statement_start(steps[0].at));
        let range = first..site.line_stop(site.focus.saturating_sub(1).max(steps[steps.len() - 1].at));
        if range.len() > LONGEST_STATEMENT || steps.len() > MOST_STEPS_FOR_CALLS {
            return;
        }
        let mut tokens = Vec::with_capacity(range.len() + steps.len());
        let (mut copied, mut inserted) = (first, Vec::new());
        for step in steps {
            tokens.extend((copied..step.at).map(|at| Mention::at(site, at)));
            inserted.extend(step.inserted().map(|_| tokens.len()));
            tokens.extend(step.inserted().map(|kind| Mention { kind, name: None }));
            copied = step.end();
        }
        tokens.extend((copied..range.end).map(|at| Mention::at(site, at)));
        grouping::features(site, &tokens.iter().map(|it| it.kind).collect::<Vec<_>>(), &inserted, found);
        for call in calls(site, tokens.iter().copied()) {
            let name = Some(site.text_at(call.name))
                .filter(|name| CALLED_NAME_LENGTHS.contains(&name.len()))
                .unwrap_or("NAME");
            let usage = self.familiarity(site, &call, first..range.end);
            let opener = &site.info(call.opener).name;
            let has_keyword = tokens[call.span.clone()]
                .windows(2)
                .any(|it| it[0].name.is_some() && site.info(it[1].kind).name == "=");
            let clues = [
                Clue::With(name, if opener == "(" { COUNTS[call.arguments] } else { opener }),
                Clue::Then(name, &site.info(call.next).name),
                Clue::As(usage, opener),
                Clue::Size(opener, COUNTS[call.arguments]),
                Clue::Keywords(name, if has_keyword { "some" } else { "none" }),
            ];
            clues.into_iter().for_each(|clue| found(Action::Calls.with(clue)));
        }
    }

    /// How a call compares with those of the same name outside the tokens of its `statement`.
    fn familiarity(&self, site: &Site, call: &Call, statement: Range<usize>) -> &'static str {
        let mut familiarity = "never-before";
        for other in self.0.get_or_init(|| calls(site, (0..site.tokens.len()).map(|at| Mention::at(site, at)))) {
            if statement.contains(&other.name) || site.text_at(other.name) != site.text_at(call.name) {
                continue;
            }
            if (other.opener, other.arguments) == (call.opener, call.arguments) {
                return "elsewhere";
            }
            familiarity = "nowhere-else";
        }
        familiarity
    }
}

/// A name with a bracket after it.
struct Call {
    name: usize,
    opener: Terminal,
    arguments: usize,
    next: Terminal,
    /// Its place among the tokens given.
    span: Range<usize>,
}

/// The calls among some tokens, in the order in which they end.
fn calls(site: &Site, tokens: impl Iterator<Item = Mention>) -> Vec<Call> {
    let mut calls: Vec<Call> = Vec::new();
    let mut open: Vec<(Option<usize>, Terminal, usize, usize)> = Vec::new();
    let mut last = Mention { kind: Terminal::END, name: None };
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
