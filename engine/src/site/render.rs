//! Turns edits of tokens into edits of text, spaced and indented as the text around them is. Comments stay as they are.

use std::ops::Range;

use super::Site;
use crate::papers::step::Step;
use crate::syntax::lexer::Indent;
use crate::syntax::vocabulary::{Class, Terminal};
use crate::text::{Edit, is_word_character};

/// Two kinds of token are spaced as most of the last few such pairs are, within `SPACING_TOKENS` of the error.
const SPACING_VOTES: usize = 5;
const SPACING_TOKENS: usize = 300;
/// Longer code is not lexed to its end to see how it would join its neighbour, in bytes and in tokens.
const LONGEST_LEXED: usize = 40;
const MOST_LEXED_TOKENS: usize = 20;

/// The edits of text for steps, which are in order.
pub fn steps(site: &Site, steps: &[Step]) -> Vec<Edit> {
    let mut edits = Vec::new();
    for run in steps.chunk_by(|left, right| left.end() == right.at) {
        let range = run[0].at..run[run.len() - 1].end();
        let inserted: Vec<Terminal> = run.iter().filter_map(Step::inserted).collect();
        if range.is_empty() {
            insert(site, range.start, &inserted, &mut edits);
        } else {
            edits.extend(splice(site, range, &spellings(site, &inserted)));
        }
    }
    edits
}

fn spellings<'a>(site: &Site<'a>, terminals: &[Terminal]) -> Vec<&'a str> {
    terminals.iter().filter_map(|&terminal| site.info(terminal).example.as_deref()).collect()
}

/// At a line break, a closer goes on a line of its own if its opener's contents start on theirs.
fn insert(site: &Site, at: usize, inserted: &[Terminal], edits: &mut Vec<Edit>) {
    let is_closer = site.info(inserted[0]).class == Class::BlockCloser;
    let ends_line_above = at > 1 && site.starts_line(at) && (site.is_end(at) || is_closer && !is_continued(site, at));
    let at = if ends_line_above { at - 1 } else { at };
    let mut opener = site.outline.opener(at);
    let spread = opener.filter(|&it| site.tokens[it + 1].is_break() && !site.same_line(it, at));
    let margin = spread.filter(|_| site.info(inserted[0]).nesting() < 0).and_then(|it| site.outline.anchor_break(it));
    if let Some(margin) = margin {
        let words = join(site, &spellings(site, inserted));
        let goes_on = |at: usize| site.info_at(at).class == Class::Separator || site.text_at(at) == ".";
        // The closer is missing from the front of a line such as `},`, or from a line of its own above one.
        if site.tokens[at].is_break() && !site.is_end(at + 1) && goes_on(at + 1) {
            return edits.extend(splice(site, at + 1..at + 1, &[&words]));
        }
        if at > 1 && site.info_at(at - 1).closes != 0 && site.starts_line(at - 1) && goes_on(at) {
            let end = site.tokens[at - 1].end;
            return edits.push(Edit::new(end..end, format!("{}{}{words}", site.newline(), site.blanks(margin))));
        }
    }
    if !site.tokens[at].is_break() {
        return edits.extend(splice(site, at..at, &spellings(site, inserted)));
    }
    let mut depth = 0;
    let mut own_lines: Vec<(usize, Option<usize>)> = Vec::new();
    for (index, &terminal) in inserted.iter().enumerate() {
        let info = site.info(terminal);
        if info.class == Class::BlockOpener && index == 0 && opens_blocks_on_own_line(site) {
            own_lines.push((index, site.outline.anchor_break(at)));
        }
        depth += info.nesting();
        if let Some(closed) = opener.filter(|_| depth < 0) {
            let is_spread = site.tokens[closed + 1].is_break() || info.is_block() && site.starts_line(closed);
            if is_spread && !site.same_line(closed, at) || info.is_block() && closed + 1 == at {
                own_lines.push((index, site.outline.anchor_break(closed)));
            }
            (opener, depth) = (site.outline.opener(closed), 0);
        }
    }
    let inline = &inserted[..own_lines.first().map_or(inserted.len(), |&(index, _)| index)];
    if !inline.is_empty() {
        edits.extend(splice(site, at..at, &spellings(site, inline)));
    }
    let mut text = String::new();
    for (number, &(index, anchor)) in own_lines.iter().enumerate() {
        let stop = own_lines.get(number + 1).map_or(inserted.len(), |&(index, _)| index);
        let words = join(site, &spellings(site, &inserted[index..stop]));
        text += &format!("{}{}{words}", site.newline(), anchor.map_or("", |at| site.blanks(at)));
    }
    if !text.is_empty() {
        let end = after_trailing_comment(site, at);
        match edits.last_mut().filter(|last| last.end == end) {
            Some(last) => last.text += &text,
            None => edits.push(Edit::new(end..end, text)),
        }
    }
}

/// Whether the text elsewhere puts a block's closer in front of this line's first token, as in `} else`.
fn is_continued(site: &Site, at: usize) -> bool {
    site.tokens
        .windows(2)
        .any(|pair| pair[1].kind == site.tokens[at].kind && site.info(pair[0].kind).class == Class::BlockCloser)
        && site.tokens[at].kind != Terminal::END
}

fn opens_blocks_on_own_line(site: &Site) -> bool {
    let openers = (0..site.tokens.len()).filter(|&at| site.info_at(at).class == Class::BlockOpener);
    openers.map(|at| if site.starts_line(at) { 1 } else { -1 }).sum::<i32>() > 0
}

/// Where a new line can go in after the line that the `BREAK` at `at` ends.
fn after_trailing_comment(site: &Site, at: usize) -> usize {
    let start = site.tokens[at].start;
    let end = site.line_end(start).min(site.tokens[at].end);
    let trailing = site.slice(start..end);
    let runs_on =
        |(open, close): &(String, String)| trailing.rfind(open).is_some_and(|at| !trailing[at..].contains(close));
    if site.language.lexer.comments.iter().any(runs_on) { start } else { end }
}

/// The edits that put `words` in the place of some tokens.
pub fn splice(site: &Site, tokens: Range<usize>, words: &[&str]) -> Vec<Edit> {
    if let Some(at) = tokens.clone().find(|&at| site.tokens[at].is_break()) {
        let parts = [(tokens.start..at, words), (at + 1..tokens.end, &[])];
        let parts = parts.into_iter().filter(|(range, words)| !range.is_empty() || !words.is_empty());
        return parts.flat_map(|(range, words)| splice(site, range, words)).collect();
    }
    // The neighbours on the same line, and the blank space that parts them from what is edited.
    let left = tokens.start.checked_sub(1).filter(|&at| !site.tokens[at].is_break());
    let right = Some(tokens.end).filter(|&at| site.tokens.get(at).is_some_and(|it| it.kind > Terminal::BREAK));
    let word = join(site, words);
    let space_before =
        left.is_some_and(|at| wants_space(site, site.text_at(at), &word) && !ends_type_arguments(site, at, &word));
    let space_after = right.is_some_and(|at| wants_space(site, &word, site.text_at(at)));
    let pad =
        |before: bool, after: bool| format!("{}{word}{}", if before { " " } else { "" }, if after { " " } else { "" });
    if tokens.is_empty() {
        let next = site.tokens[tokens.start].start;
        let last = left.map_or(next, |at| site.tokens[at].end);
        return vec![match (last < next, space_before, space_after) {
            (true, true, false) => Edit::new(next..next, &word),
            (true, false, false)
                if (is_opener(site, &word) || is_tight(site, &word)) && site.slice(last..next) == " " =>
            {
                Edit::new(last..next, &word)
            }
            // The author of `len(s-1` writes this sign with no blanks.
            (false, false, true) if right.is_some_and(|at| is_closer_before_sign(site, &word, at)) => {
                Edit::new(last..last, &word)
            }
            (is_spaced, ..) => Edit::new(last..last, pad(space_before, space_after && !is_spaced)),
        }];
    }
    let (start, end) = (site.tokens[tokens.start].start, site.tokens[tokens.end - 1].end);
    if tokens.clone().skip(1).any(|at| !site.slice(site.tokens[at - 1].end..site.tokens[at].start).trim().is_empty()) {
        let first = Edit::new(site.tokens[tokens.start].range(), &word);
        return [first].into_iter().chain(tokens.skip(1).map(|at| Edit::new(site.tokens[at].range(), ""))).collect();
    }
    let blank_before = left.map_or(0, |at| {
        let gap = site.slice(site.tokens[at].end..start);
        gap.len() - gap.trim_end_matches([' ', '\t']).len()
    });
    let rest = site.slice(end..site.base + site.text.len());
    let blank_after = rest.len() - rest.trim_start_matches([' ', '\t']).len();
    if !word.is_empty() {
        let is_like_for_like = words.len() == 1
            && site.single_token(&word).map(|it| site.info(it).class) == Some(site.info_at(tokens.start).class);
        let before =
            left.is_some_and(|at| would_fuse(site, site.text_at(at), &word)) || space_before && !is_like_for_like;
        let after =
            right.is_some_and(|at| would_fuse(site, &word, site.text_at(at))) || space_after && !is_like_for_like;
        let hugs = !space_before && !is_like_for_like;
        return vec![Edit::new(
            start - if hugs { blank_before } else { 0 }..end,
            pad(before && blank_before == 0, after && blank_after == 0),
        )];
    }
    vec![match (left, right) {
        (None, None) => Edit::new(site.line_holding_only(start..end).unwrap_or(start..end + blank_after), ""),
        (None, _) => Edit::new(start..end + blank_after, ""),
        (Some(_), None) => Edit::new(start - blank_before..end, ""),
        (Some(left), Some(right)) => {
            let (left, right) = (site.text_at(left), site.text_at(right));
            match (blank_before, blank_after) {
                (0, 0) => Edit::new(start..end, if would_fuse(site, left, right) { " " } else { "" }),
                _ if !wants_space(site, left, right) => Edit::new(start - blank_before..end + blank_after, ""),
                (0, _) | (_, 0) => Edit::new(start..end, ""),
                _ => Edit::new(start..end + blank_after, ""),
            }
        }
    }]
}

/// Renders an insertion that starts new lines under the offside rule. `indents` are the open levels, innermost first.
pub fn lines(site: &Site, deleted: Range<usize>, inserted: &[Terminal], indents: Vec<Indent>) -> Option<Vec<Edit>> {
    let blanks_of = |indent: &Indent| {
        let line = (0..deleted.start).rev().find(|&at| site.tokens[at].is_break() && site.tokens[at].indent == *indent);
        line.map_or_else(|| " ".repeat(indent.columns.into()), |at| site.blanks(at).to_owned())
    };
    let mut levels: Vec<String> = indents.iter().rev().map(blanks_of).collect();
    let starts_line = site.starts_line(deleted.start) && site.states[deleted.start].depth == 0;
    // The first of these goes on the line that is already there.
    let mut lines: Vec<(String, Vec<&str>)> = vec![(String::new(), Vec::new())];
    let mut is_fresh = starts_line;
    for &terminal in inserted {
        match terminal {
            Terminal::NEWLINE => is_fresh = true,
            Terminal::INDENT => levels.push(format!("{}{}", levels.last()?, site.indent_unit())),
            Terminal::DEDENT => _ = levels.pop(),
            _ => {
                if std::mem::take(&mut is_fresh) {
                    lines.push((levels.last()?.clone(), Vec::new()));
                }
                lines.last_mut()?.1.extend(site.info(terminal).example.as_deref());
            }
        }
    }
    let mut text = String::new();
    for (blanks, words) in &lines[1..] {
        text += &format!("{}{blanks}{}", site.newline(), join(site, words));
    }
    let next = site.tokens[deleted.end];
    if next.kind > Terminal::BREAK {
        text += &if is_fresh { format!("{}{}", site.newline(), levels.last()?) } else { " ".to_owned() };
    }
    let (mut start, mut end) = (site.tokens[deleted.start].start, next.start);
    if site.starts_line(deleted.start) && site.is_end(deleted.start) {
        start = site.tokens[deleted.start - 1].start;
        end = start;
    } else if starts_line {
        // What precedes the line's first token stays, comments included; only its line end is written anew.
        let gap = site.text_at(deleted.start - 1);
        start -= gap.len() - gap.trim_end().len();
    }
    let first = join(site, &lines[0].1);
    let is_spaced = !first.is_empty()
        && (deleted.start == 0
            || site.starts_line(deleted.start)
            || wants_space(site, site.text_at(deleted.start - 1), &first));
    Some(vec![Edit::new(start..end, format!("{}{first}{text}", if is_spaced { " " } else { "" }))])
}

/// Whether `word`, after the token `last`, is the `>` for a `<` that touches the words on both its sides.
fn ends_type_arguments(site: &Site, last: usize, word: &str) -> bool {
    let touches = |at: usize| site.tokens[at - 1].end == site.tokens[at].start;
    let is_tight_opener = |at: usize| site.text_at(at) == "<" && touches(at) && touches(at + 1);
    let splits = site.single_token(">>").is_some_and(|kind| !site.info(kind).also.is_empty());
    word.starts_with('>')
        && splits
        && (site.line_start(last) + 1..last).rev().take(MOST_LEXED_TOKENS).any(is_tight_opener)
}

fn is_tight(site: &Site, word: &str) -> bool {
    site.language.advice.tight.signs.iter().any(|sign| sign == word)
}

fn is_opener(site: &Site, word: &str) -> bool {
    site.single_token(word).is_some_and(|kind| site.info(kind).class == Class::Opener)
}

fn is_closer_before_sign(site: &Site, word: &str, next: usize) -> bool {
    matches!(word, ")" | "]") && site.info_at(next).class == Class::Operator
}

fn join(site: &Site, words: &[&str]) -> String {
    let mut text = String::new();
    for (at, word) in words.iter().enumerate() {
        if at > 0 && wants_space(site, words[at - 1], word) {
            text.push(' ');
        }
        text += word;
    }
    text
}

/// Whether two pieces of code would be lexed differently with nothing between them.
fn would_fuse(site: &Site, left: &str, right: &str) -> bool {
    if left.len() > LONGEST_LEXED || right.is_empty() || left.is_empty() {
        return left.ends_with(is_word_character) && right.starts_with(is_word_character);
    }
    let both: String = left.chars().chain(right.chars().take(4)).collect();
    left.ends_with(is_word_character) && right.starts_with(is_word_character)
        || site.language.lexer.tokens_of(&both).all(|token| token.end != left.len())
}

/// Whether to put a space between two pieces of code: as the text nearby does, or else as is customary.
pub fn wants_space(site: &Site, left: &str, right: &str) -> bool {
    let kinds =
        |text| site.language.lexer.tokens_of(text).take(MOST_LEXED_TOKENS).map(|token| site.info(token.kind).counts_as);
    let (Some(first), Some(second)) = (kinds(left).last(), kinds(right).next()) else { return false };
    if would_fuse(site, left, right) {
        return true;
    }
    let near = &site.tokens[site.focus.saturating_sub(SPACING_TOKENS)..site.focus];
    let alike = near.windows(2).rev().filter(|pair| pair[0].kind == first && pair[1].kind == second);
    let votes: i32 = alike.take(SPACING_VOTES).map(|pair| if pair[0].end < pair[1].start { 1 } else { -1 }).sum();
    if votes != 0 {
        return votes > 0;
    }
    let tight = &site.language.advice.tight;
    let is_sign = |text: &str| !text.starts_with(char::is_alphabetic);
    match (site.info(first).class, site.info(second).class) {
        (_, Class::Separator) => false,
        (_, Class::Closer) if is_sign(right) => false,
        (Class::Opener, _) if is_sign(left) => false,
        (Class::Name | Class::Closer | Class::Value, Class::Opener) if is_sign(right) => false,
        (Class::BlockOpener, Class::BlockCloser) => false,
        _ => !is_tight(site, left) && !is_tight(site, right) && !tight.prefixes.iter().any(|sign| sign == left),
    }
}

/// Merges edits that touch.
pub fn joined(mut edits: Vec<Edit>) -> Vec<Edit> {
    edits.dedup_by(|next, last| {
        let touches = last.end == next.start;
        if touches {
            last.text += &next.text;
            last.end = next.end;
        }
        touches
    });
    edits
}
