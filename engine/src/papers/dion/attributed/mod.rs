//! Dion's attributed LL(1) corrector (chapter 4): a locally least-cost correction that also satisfies the predicates
//! of the grammar, so that it knows what a name was declared as.

mod parser;
pub mod prefixes;
mod tables;
#[cfg(test)]
mod tests;
mod values;

use parser::Activation;
use rustc_hash::FxHashSet;
use tables::{Insertion, Level, Spellings, Tables};
use values::{Store, Value, Word};

use super::cheapest::IMPOSSIBLE;
use super::predictive::Predictive;
use crate::syntax::lexer::{LexState, Token};
use crate::syntax::vocabulary::Terminal;
use crate::syntax::{Syntax, terminals};

/// How many tokens a correction may delete.
const MOST_DELETED: usize = 2_000;
const NEW_NAMES: usize = 2;

/// Delete this many tokens, then insert.
pub struct Correction {
    pub deleted: usize,
    pub inserted: Vec<(Terminal, String)>,
    pub cost: u32,
}

/// The first token that the attributed parser refuses.
pub struct Refusal<'a> {
    pub token: Token,
    /// Whether the grammar alone would have taken it.
    pub is_by_predicate: bool,
    pub says: Option<&'a str>,
    syntax: Syntax<'a>,
    store: Store<'a>,
    before: Vec<Word>,
}

/// Gives `None` if the text has no error, or if the first is one of indentation.
pub fn first_refusal<'a>(syntax: Syntax<'a>, predictive: &'a Predictive, text: &str) -> Option<Refusal<'a>> {
    let mut store = Store::new(predictive);
    let taken = terminals::taken(syntax, text.as_bytes());
    let mut before: Vec<Word> = taken.iter().map(|token| word(&mut store, text, token)).collect();
    if let Err((number, says)) = parser::parse(&mut store, &before) {
        before.truncate(number);
        return Some(Refusal { token: taken[number], is_by_predicate: true, says, syntax, store, before });
    }
    let end = taken.last().map_or(0, |last| last.end);
    let token =
        tokens_from(syntax, text, end).next().filter(|_| taken.last().is_none_or(|it| it.kind != Terminal::END))?;
    Some(Refusal { token, is_by_predicate: false, says: None, syntax, store, before })
}

fn word(store: &mut Store, text: &str, token: &Token) -> Word {
    Word { terminal: token.kind, spelling: store.word(&text[token.range()]) }
}

/// Without line breaks, and with `END` last.
fn tokens_from<'a>(syntax: Syntax<'a>, text: &'a str, offset: usize) -> impl Iterator<Item = Token> + 'a {
    let mut scanner = syntax.lexer.scan(text.as_bytes(), 0, LexState::START);
    let first = scanner.next_token();
    std::iter::successors(Some(first), move |last| (last.kind != Terminal::END).then(|| scanner.next_token()))
        .filter(move |token| !token.is_break() && token.start >= offset)
}

impl Refusal<'_> {
    /// Figure 4.4.3: as in the LR corrector, only the first occurrence of each attributed terminal is tried.
    pub fn correct(self, text: &str) -> Option<Correction> {
        let Refusal { token, syntax, mut store, before, .. } = self;
        let stack = parser::parse(&mut store, &before).ok()?;
        let tokens = tokens_from(syntax, text, token.start).take(MOST_DELETED);
        let input: Vec<Word> = tokens.map(|token| word(&mut store, text, &token)).collect();
        // The names written last are the likeliest to be meant.
        let used: Vec<Word> = before.iter().rev().chain(&input).copied().collect();
        let spellings = spellings(syntax, &mut store, &used, NEW_NAMES);
        let mut tables = Tables::new(store, spellings);
        let (mut least, mut best, mut deletion_cost) = (IMPOSSIBLE, None, 0u32);
        for (deleted, &next) in input.iter().enumerate() {
            if deletion_cost >= least || tables.is_exhausted() {
                break;
            }
            if !input[..deleted].contains(&next)
                && let Some(insertion) = insert(&mut tables, &stack, next, least - deletion_cost)
            {
                (least, best) = (deletion_cost + insertion.cost, Some((deleted, insertion.words)));
            }
            deletion_cost = deletion_cost.saturating_add(syntax.vocabulary[next.terminal].delete_cost);
        }
        let (deleted, words) = best?;
        let spelled = |word: &Word| (word.terminal, tables.store.text(word.spelling).to_owned());
        Some(Correction { deleted, inserted: words.iter().map(spelled).collect(), cost: least })
    }
}

/// The cheapest insertion below `limit` after which the parser takes `next` (figure 4.4.2).
///
/// Each level of the correction tree holds the ways to finish the stack down to one more symbol. They differ in the
/// attributes that they leave, and only those that are cheaper than the best insertion so far are followed.
fn insert(tables: &mut Tables, stack: &[Activation], next: Word, limit: u32) -> Option<Insertion> {
    let predictive = tables.store.predictive;
    tables.aim_at(next);
    let mut best = Some(Insertion { cost: limit, words: Vec::new() });
    let mut level = Level::root(stack.last()?.frame.clone());
    for (depth, activation) in stack.iter().rev().enumerate() {
        if depth > 0 {
            let mut below = Level::default();
            for (finished, insertion) in level.nodes {
                let mut frame = activation.frame.clone();
                activation.receive(predictive, &mut frame, &finished);
                below.offer(frame, insertion);
            }
            level = below;
        }
        for part in &predictive.body(activation.production)[activation.at + usize::from(depth > 0)..] {
            level = tables.expand(&level, part, &mut best);
            level.nodes.retain(|(_, insertion)| best.as_ref().is_none_or(|best| insertion.cost < best.cost));
        }
        if level.nodes.is_empty() {
            break;
        }
    }
    best.filter(|best| best.cost < limit)
}

/// For each terminal, the spellings in `used` and `count` new ones. This maps an endless domain into finite classes.
fn spellings(syntax: Syntax, store: &mut Store, used: &[Word], count: usize) -> Vec<Spellings> {
    let of_terminal = |terminal: Terminal| {
        let info = &syntax.vocabulary[terminal];
        let example = info.example.as_deref().unwrap_or_default();
        let mut seen = FxHashSet::default();
        let own = used.iter().filter(|word| word.terminal == terminal && seen.insert(word.spelling));
        let mut others: Vec<Value> = own.map(|word| word.spelling).collect();
        let endings =
            [String::new()].into_iter().chain((2..10).map(|n| n.to_string())).chain(('a'..='z').map(String::from));
        let mut new = endings
            .take(if info.literal { 0 } else { usize::MAX })
            .map(|ending| format!("{example}{ending}"))
            .filter(|text| syntax.lexer.tokens_of(text).map(|token| token.kind).eq([terminal]))
            .map(|text| store.word(&text))
            .filter(|spelling| !seen.contains(spelling))
            .take(count)
            .collect::<Vec<_>>()
            .into_iter();
        let fresh = new.next().unwrap_or_else(|| store.word(example));
        others.extend(new);
        Spellings { fresh, others }
    };
    syntax.vocabulary.all().map(of_terminal).collect()
}
