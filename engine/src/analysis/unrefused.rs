//! Slips that a judge lets through, because they parse. In a language with a grammar, the checker finds these.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::pass::Pass;
use super::{MOST_PROBLEMS, message};
use crate::correctors::habits;
use crate::language::Language;
use crate::language::judge::LONGEST_TEXT;
use crate::score::bounds::{FEW, MANY};
use crate::score::slip::Slip;
use crate::site::Site;
use crate::site::patterns::Tokens;
use crate::syntax::checkpoints::Checkpoints;
use crate::syntax::lexer::{LexState, Token};
use crate::syntax::vocabulary::{Class, Terminal};
use crate::text::history::History;
use crate::text::problem::{Fix, Problem};
use crate::text::{ChangeSet, Edit, lines};

/// A shorter keyword is one letter, or one swap of letters, away from too many names.
const SHORTEST_MISTYPED: usize = 5;
const SHORTEST_SWAPPED: usize = 4;

/// Adds those of the working text that a pass has mended, unless they are on the line that is being typed.
pub fn add_problems(language: &Language, checkpoints: &mut Checkpoints, pass: &mut Pass, typing_at: Option<usize>) {
    if language.judge.is_none() || checkpoints.source.len() > LONGEST_TEXT {
        return;
    }
    let (text, Pass { analysis, history, .. }) = (checkpoints.source.copy_all(), pass);
    let cursor = typing_at.map(|cursor| history.working(cursor)).filter(|&at| text.is_char_boundary(at));
    let typed_line = cursor.map_or(usize::MAX..usize::MAX, |cursor| history.original(lines::around(&text, cursor)));
    for problem in problems(language, checkpoints, &text, history) {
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
fn problems(language: &Language, checkpoints: &mut Checkpoints, text: &str, history: &History) -> Vec<Problem> {
    let mut scanner = language.lexer.scan(text.as_bytes(), 0, LexState::START);
    let tokens = std::iter::repeat_with(|| scanner.next_token()).take_while(|token| token.kind != Terminal::END);
    let tokens = Tokens { tokens: &tokens.collect::<Vec<Token>>(), text, base: 0, vocabulary: &language.vocabulary };
    let problem = |kind: &str, message: String, edits: Vec<Edit>, sure: bool| {
        let (title, is_allowed) = (message::title_of(&edits, |range| &text[range]), history.allows(&edits));
        let marks = vec![history.original(mark_of(tokens.tokens, &edits[0]))];
        let original = |edit: Edit| Edit::new(history.original(edit.start..edit.end), edit.text);
        let edits: Vec<Edit> = edits.into_iter().map(original).collect();
        let problem = Problem::of_syntax(kind, edits[0].start, message);
        is_allowed.then(|| Problem { marks, sure, fixes: vec![Fix { title, edits, placeholder: None }], ..problem })
    };
    let mut found = Vec::new();
    for habit in language.advice.habits.iter().filter(|habit| habit.is_always_wrong) {
        for start in tokens.starts_of(&habit.pattern).take(MOST_PROBLEMS + 1) {
            let rewrite = habits::at_focus(&Site::of_valid(language, checkpoints, &tokens.tokens[start]), habit);
            found.extend(rewrite.and_then(|it| problem(&habit.name, it.message, it.edits, !it.guess)));
        }
    }
    for edit in misspelt_keywords(language, &tokens) {
        let message = format!("`{}` looks like a misspelling of `{}`.", &text[edit.start..edit.end], edit.text);
        found.extend(problem(Slip::MisspeltKeyword.name(), message, vec![edit], false));
    }
    found.sort_by_key(|problem| problem.at);
    found.dedup_by_key(|problem| problem.at);
    found
}

/// What an edit replaces, or else the token before it.
fn mark_of(tokens: &[Token], edit: &Edit) -> Range<usize> {
    let before = &tokens[..tokens.partition_point(|token| token.start < edit.start)];
    let token = before.iter().rfind(|token| !token.is_break()).filter(|_| edit.start == edit.end);
    token.map_or(edit.start..edit.end, Token::range)
}

/// Words that start a statement, are found nowhere else, and are spelt almost as a keyword. Two swapped letters are
/// enough, as in `whiel (a) {`. Another typo counts only in a statement of one or two words, as in `contiue;`.
fn misspelt_keywords(language: &Language, text: &Tokens) -> Vec<Edit> {
    let vocabulary = &language.vocabulary;
    let spelling = |token: &Token| &text.text[token.range()];
    let is_name = |token: &Token| vocabulary[token.kind].class == Class::Name;
    let keywords = vocabulary.all().map(|kind| &vocabulary[kind]).filter(|info| info.class == Class::Keyword);
    let keywords: Vec<&str> = keywords.map(|info| info.name.as_str()).collect();
    let mut edits = Vec::new();
    for (at, pair) in text.tokens.windows(2).enumerate() {
        let (word, rest) = (spelling(&pair[1]), &text.tokens[at + 2..]);
        let before = at.checked_sub(1).map(|at| spelling(&text.tokens[at]));
        if !pair[0].is_break() || !is_name(&pair[1]) || !word.bytes().all(|it| it.is_ascii_lowercase()) {
            continue;
        }
        let length = rest.iter().take_while(|token| is_name(token)).count();
        let is_short = length <= 1
            && rest.get(length).is_some_and(|token| spelling(token) == ";")
            && before.is_none_or(|it| matches!(it, ";" | "{" | "}" | ")" | ":" | "else"));
        let is_meant = |keyword: &&&str| {
            is_short && keyword.len() >= SHORTEST_MISTYPED && strsim::osa_distance(word, keyword) == 1
                || keyword.len() >= SHORTEST_SWAPPED && differ_by_swap(word.as_bytes(), keyword.as_bytes())
        };
        if edits.len() < MANY {
            edits.extend(keywords.iter().find(is_meant).map(|&keyword| Edit::new(pair[1].range(), keyword)));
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

fn differ_by_swap(one: &[u8], other: &[u8]) -> bool {
    let same = one.iter().zip(other).take_while(|(one, other)| one == other).count();
    matches!((&one[same..], &other[same..]), ([a, b, rest @ ..], [c, d, others @ ..]) if (a, b, rest) == (d, c, others))
}
