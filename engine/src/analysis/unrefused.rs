//! Slips that a judge lets through, because they parse. In a language with a grammar, the checker finds these.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::pass::Pass;
use super::{judging, message};
use crate::language::Language;
use crate::language::definition::advice::Habit;
use crate::score::bounds::{FEW, MANY};
use crate::score::slip::Slip;
use crate::site::patterns::Tokens;
use crate::syntax::lexer::{LexState, Token};
use crate::syntax::vocabulary::{Class, Terminal};
use crate::text::gap::GapBuffer;
use crate::text::history::History;
use crate::text::problem::{Fix, Problem};
use crate::text::{ChangeSet, Edit, lines};

/// A shorter keyword is one letter away from too many names.
const SHORTEST_KEYWORD: usize = 5;

/// Adds those of the working text that a pass has mended, unless they are on the line that is being typed.
pub fn add_problems(language: &Language, text: &GapBuffer, pass: &mut Pass, typing_at: Option<usize>) {
    if language.judge.is_none() || text.len() > judging::LONGEST_TEXT {
        return;
    }
    let (text, Pass { analysis, history, .. }) = (text.copy_all(), pass);
    let cursor = typing_at.map(|cursor| history.working(cursor)).filter(|&at| text.is_char_boundary(at));
    let typed_line = cursor.map_or(usize::MAX..usize::MAX, |cursor| history.original(lines::around(&text, cursor)));
    for problem in problems(language, &text, history) {
        let slips = analysis.unfinished.as_mut().map(|unfinished| &mut unfinished.slips);
        let before = analysis.problems.iter().take_while(|other| other.at < problem.at).count();
        let place = match slips {
            _ if typed_line.contains(&problem.at) => continue,
            Some(slips) if problem.at < typed_line.start => before.min(std::mem::replace(slips, *slips + 1)),
            Some(slips) => before.max(*slips),
            None => before,
        };
        analysis.problems.insert(place, problem);
    }
}

/// In order, in the offsets of the user's text.
fn problems(language: &Language, text: &str, history: &History) -> Vec<Problem> {
    let mut scanner = language.lexer.scan(text.as_bytes(), 0, LexState::START);
    let tokens = std::iter::repeat_with(|| scanner.next_token()).take_while(|token| token.kind != Terminal::END);
    let tokens = Tokens { tokens: &tokens.collect::<Vec<Token>>(), text, base: 0, vocabulary: &language.vocabulary };
    let problem = |kind: &str, message: String, edit: Edit, sure: bool| {
        let edits = [edit];
        let (title, is_allowed) = (message::title_of(&edits, |range| &text[range]), history.allows(&edits));
        let [Edit { start, end, text }] = edits;
        let mark = history.original(start..end);
        let fixes = vec![Fix { title, edits: vec![Edit::new(mark.clone(), text)], placeholder: None }];
        let problem = Problem::of_syntax(kind, mark.start, message);
        is_allowed.then(|| Problem { marks: vec![mark], sure, fixes, ..problem })
    };
    let mut found = Vec::new();
    for habit in language.advice.habits.iter().filter(|habit| habit.is_always_wrong) {
        let edits = replacements(&tokens, habit).into_iter();
        found.extend(edits.filter_map(|edit| problem(&habit.name, habit.message.clone(), edit, !habit.guess)));
    }
    for edit in misspelt_keywords(language, &tokens) {
        let message = format!("`{}` looks like a misspelling of `{}`.", &text[edit.start..edit.end], edit.text);
        found.extend(problem(Slip::MisspeltKeyword.name(), message, edit, false));
    }
    found.sort_by_key(|problem| problem.at);
    found.dedup_by_key(|problem| problem.at);
    found
}

/// For a habit that is always wrong, which puts one token in the place of another.
fn replacements(text: &Tokens, habit: &Habit) -> Vec<Edit> {
    let mut edits = Vec::new();
    let Some((deleted, new)) = habit.replacement() else { return edits };
    for start in 0..text.tokens.len() {
        text.matches(&habit.pattern, start, &mut |spans: &[Range<usize>]| {
            let old = &text.tokens[spans[deleted].clone()];
            edits.push(Edit::new(old[0].start..old[old.len() - 1].end, new));
            false
        });
    }
    edits
}

/// A word that is found nowhere else and starts a statement of one or two words, as in `retrun total;` and `contiue;`.
fn misspelt_keywords(language: &Language, text: &Tokens) -> Vec<Edit> {
    let vocabulary = &language.vocabulary;
    let spelling = |token: &Token| &text.text[token.range()];
    let is_name = |token: &Token| vocabulary[token.kind].class == Class::Name;
    let mut edits = Vec::new();
    for (at, pair) in text.tokens.windows(2).enumerate() {
        let (word, rest) = (spelling(&pair[1]), &text.tokens[at + 2..]);
        let length = rest.iter().take_while(|token| is_name(token)).count();
        let is_short = length <= 1 && rest.get(length).is_some_and(|token| spelling(token) == ";");
        if !pair[0].is_break() || !is_name(&pair[1]) || !is_short || !word.bytes().all(|it| it.is_ascii_lowercase()) {
            continue;
        }
        let before = at.checked_sub(1).map(|at| spelling(&text.tokens[at]));
        let keywords = vocabulary.all().map(|kind| &vocabulary[kind]).filter(|info| info.class == Class::Keyword);
        let keywords = keywords.map(|info| &info.name).filter(|keyword| keyword.len() >= SHORTEST_KEYWORD);
        let mut near = keywords.filter(|keyword| strsim::osa_distance(word, keyword) == 1);
        if before.is_none_or(|it| matches!(it, ";" | "{" | "}" | ")" | ":" | "else")) && edits.len() < MANY {
            edits.extend(near.next().map(|keyword| Edit::new(pair[1].range(), keyword)));
        }
    }
    if edits.is_empty() {
        return edits;
    }
    let mut counts: FxHashMap<&str, usize> = FxHashMap::default();
    text.tokens
        .iter()
        .filter(|token| is_name(token))
        .for_each(|token| *counts.entry(spelling(token)).or_default() += 1);
    edits.retain(|edit| counts[&text.text[edit.start..edit.end]] == 1);
    edits.truncate(FEW);
    // A field of a class may be declared so too, and no keyword fits there.
    let fits = |edit: &Edit| {
        let mended = ChangeSet::single(edit).apply(text.text);
        language.judge.is_some_and(|judge| judge.refusal(mended.as_bytes()).is_none())
    };
    edits.retain(fits);
    edits
}
