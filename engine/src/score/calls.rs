//! Clues to where a bracket goes, from the pairs that result: how many arguments a call gets, and how the operators
//! inside a pair bind beside those around it. People write `(a - b) * c`, and seldom `(a - b * c)` or `f(i != 0)`.

use std::cell::OnceCell;

use super::action::{Action, Feature};
use super::bounds::{LONGEST_STATEMENT, SEVERAL};
use super::clue::Clue;
use crate::papers::step::Step;
use crate::site::Site;
use crate::site::usage::Mention;
use crate::syntax::vocabulary::{Class, Terminal};

/// The operators that nearly all languages share, lowest precedence first. The first four levels are those of
/// conditions.
const LEVELS: [&[&str]; 7] = [
    &["||", "or"],
    &["&&", "and"],
    &["|", "^", "&"],
    &["==", "!=", "===", "!==", "<", ">", "<=", ">=", "<>"],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%", "//", "div", "mod"],
];

/// The pairs of a site before any fix, once they are needed.
#[derive(Default)]
pub struct Calls(OnceCell<Vec<Pair>>);

/// Round or square brackets, by their places among some tokens.
#[derive(Default)]
struct Pair {
    start: usize,
    end: usize,
    /// The site's token for the name before it, if there is one.
    callee: Option<usize>,
    arguments: usize,
    has_keyword: bool,
    /// The lowest precedence level of an operator directly inside it.
    loosest: Option<usize>,
}

impl Calls {
    /// The features of the pairs in the statement that `steps` edit, if they edit a bracket.
    pub fn features<'a>(&self, site: &'a Site, steps: &[Step], found: &mut impl FnMut(Feature<'a>)) {
        let is_bracket = |kind: Terminal| matches!(site.info(kind).class, Class::Opener | Class::Closer);
        let mut edited = steps.iter().flat_map(|step| step.inserted().into_iter().chain(step.deleted(&site.tokens)));
        let first = site.line_start(site.statement_start(steps[0].at));
        let range = first..site.line_stop(site.focus.saturating_sub(1).max(steps[steps.len() - 1].at));
        if !edited.any(is_bracket) || range.len() > LONGEST_STATEMENT || steps.len() > SEVERAL {
            return;
        }
        let (mut tokens, mut copied, mut inserted) = (Vec::new(), first, Vec::new());
        for step in steps {
            tokens.extend((copied..step.at).map(|at| Mention::at(site, at)));
            inserted.extend(step.inserted().map(|_| tokens.len()));
            tokens.extend(step.inserted().map(|kind| Mention { kind, name: None }));
            copied = step.end();
        }
        tokens.extend((copied..range.end).map(|at| Mention::at(site, at)));
        let word = |at: usize| tokens.get(at).map_or("END", |token| &site.info(token.kind).name);
        for pair in pairs(site, &tokens) {
            let (opener, before) = (word(pair.start), pair.start.wrapping_sub(1));
            let holds = match (pair.loosest, level(site, &tokens, before).max(level(site, &tokens, pair.end + 1))) {
                _ if !inserted.contains(&pair.start) && !inserted.contains(&pair.end) => "",
                _ if site.is_heading(word(before)) => "",
                _ if ends_operand(site, &tokens, before) && matches!(word(pair.start + 1), "+" | "-") => "sign-first",
                (Some(0..=3), _) if ends_operand(site, &tokens, before) => "test",
                _ if ends_operand(site, &tokens, before) => "",
                (None, _) => "no-operator",
                (_, None) => "everything",
                (inner, outer) => ["looser", "as-tight", "tighter"][(inner.cmp(&outer) as isize + 1) as usize],
            };
            if !holds.is_empty() {
                found(Action::Writes.with(Clue::Pair(opener, holds)));
            }
            let Some(name) = pair.callee.map(|at| site.text_at(at)) else { continue };
            let all = || pairs(site, &(0..site.tokens.len()).map(|at| Mention::at(site, at)).collect::<Vec<_>>());
            let is_namesake = |it: &&Pair| it.callee.is_some_and(|at| !range.contains(&at) && site.text_at(at) == name);
            let is_alike = |it: &Pair| site.word(it.start) == opener && it.arguments == pair.arguments;
            let usage = match self.0.get_or_init(all).iter().filter(is_namesake).map(is_alike).max() {
                Some(true) => "elsewhere",
                Some(false) => "nowhere-else",
                None => "never-before",
            };
            let count = ["0", "1", "2", "3"].get(pair.arguments).unwrap_or(&"many");
            // A name of one or two letters is the author's and no library's, so it gets no weights of its own.
            let name = if name.len() > 2 { name } else { "NAME" };
            let clues = [
                Clue::With(name, if opener == "(" { count } else { opener }),
                Clue::Then(name, word(pair.end + 1)),
                Clue::As(usage, opener),
                Clue::Size(opener, count),
                Clue::Keywords(name, if pair.has_keyword { "some" } else { "none" }),
            ];
            clues.into_iter().for_each(|clue| found(Action::Calls.with(clue)));
        }
    }
}

fn ends_operand(site: &Site, tokens: &[Mention], at: usize) -> bool {
    tokens.get(at).is_some_and(|it| matches!(site.info(it.kind).class, Class::Name | Class::Value | Class::Closer))
}

/// The precedence level of the token at `at`, if it is a binary operator.
fn level(site: &Site, tokens: &[Mention], at: usize) -> Option<usize> {
    let sign = tokens.get(at).filter(|_| ends_operand(site, tokens, at.wrapping_sub(1)))?;
    LEVELS.iter().position(|level| level.contains(&site.info(sign.kind).name.as_str()))
}

/// The pairs of brackets among the tokens, in the order in which they close.
fn pairs(site: &Site, tokens: &[Mention]) -> Vec<Pair> {
    let (mut closed, mut open) = (Vec::new(), Vec::<Pair>::new());
    let mut last = Mention { kind: Terminal::END, name: None };
    for (at, &token) in tokens.iter().enumerate().filter(|(_, token)| token.kind != Terminal::BREAK) {
        let (info, before) = (site.info(token.kind), site.info(last.kind));
        if info.nesting() > 0 {
            open.push(Pair { start: at, callee: last.name, ..Pair::default() });
        } else if info.nesting() < 0 {
            let has_item = usize::from(before.opens == 0 && before.name != ",");
            let pair = open.pop().filter(|_| info.class == Class::Closer);
            closed.extend(pair.map(|it| Pair { end: at, arguments: it.arguments + has_item, ..it }));
        } else if let Some(pair) = open.last_mut() {
            pair.arguments += usize::from(info.name == ",");
            pair.has_keyword |= info.name == "=" && last.name.is_some();
            pair.loosest = level(site, tokens, at).into_iter().chain(pair.loosest).min();
        }
        last = token;
    }
    closed
}
