//! Works out the ghost, the grey text after the cursor. It is what every likely continuation of the line shares: the
//! closing quote, the closing brackets, and then a terminator where nothing else is likely to follow.
//!
//! Dion's corrector works out what must come before each closer, but none of that is shown: the cheapest way to end
//! `for (` is `;;)`, and nobody types it.

use super::{Typed, judged, terminator};
use crate::dialects::c::directives;
use crate::papers::dion::lr;
use crate::syntax::lexer::{LexState, Token};
use crate::syntax::parser::State;
use crate::syntax::vocabulary::{Class, Terminal};
use crate::text::lines;
use crate::text::problem::Unfinished;

/// The parser and the lexer after the closers so far.
struct Closing {
    state: State,
    lexer: LexState,
    ghost: Unfinished,
    /// Whether `state` is that of a likely continuation, so that it says what may follow.
    is_likely: bool,
}

/// `is_broken` tells whether the parser refuses the whole text. If it does not, nothing is left open.
pub fn of(typed: &mut Typed, is_broken: bool) -> Unfinished {
    finish(typed, is_broken).unwrap_or_default()
}

fn finish(typed: &mut Typed, is_broken: bool) -> Option<Unfinished> {
    let last = *typed.tokens.last().filter(|last| !last.is_break())?;
    let mut closing = match typed.refused() {
        // Anything but blanks after the last token is a comment.
        None if typed.text[last.end..].trim_ascii().is_empty() && !typed.text.ends_with(b"\\") => {
            let at = typed.tokens.len();
            Closing {
                state: typed.states[at],
                lexer: typed.lexer_states[at],
                ghost: Unfinished::default(),
                is_likely: true,
            }
        }
        Some(at) if is_broken && typed.tokens[at].kind == Terminal::BAD_DIRECTIVE => {
            let line = directives::closer(typed.since(at)).filter(|_| lines::first(&typed.ahead).trim().is_empty());
            return Some(Unfinished { line: line?.to_owned(), ..Unfinished::default() });
        }
        _ if is_broken => close_string(typed, typed.open_string()?)?,
        _ => return None,
    };
    let mut open = typed.open_brackets();
    let on_line = open.iter().take_while(|&&at| closes_on_last_line(typed, at)).count();
    // A list of values that has gone over one line may go over more.
    let is_long_list = |at: usize| !typed.is_on_last_line(at) && typed.info_at(at).name != "(";
    let is_likely = |at: usize| !is_long_list(at) && !may_hold_a_function(typed, at) && !has_taken_a_body(typed, at);
    let likely = open[..on_line].iter().take_while(|&&at| is_likely(at)).count();
    closing.is_likely = likely == on_line;
    open.truncate(likely);
    let ahead = Ahead::read(typed, closing.lexer, open.last().copied());
    if !is_broken && !open.is_empty() || ahead.on_line.is_some_and(|next| !may_follow_closers(typed, next)) {
        return Some(closing.ghost);
    }
    let (unclosed, closed) = open.split_at(open.len().saturating_sub(ahead.closers));
    // In `Number(marks[1▏]` the `]` after the cursor closes the inner bracket, so the missing `)` belongs after it.
    if let Some((next, &opener)) = ahead.on_line.zip(closed.first())
        && typed.language.vocabulary[next].class == Class::Closer
        && typed.info_at(opener).is_bracket()
        && typed.language.vocabulary.partners(typed.tokens[opener].kind).all(|it| it != next)
    {
        return Some(closing.ghost);
    }
    for &opener in unclosed {
        if needs_a_body(typed, closing.state, opener) {
            return Some(closing.ghost);
        }
        close(typed, opener, &mut closing)?;
    }
    if closing.is_likely && ahead.closers == 0 && ahead.on_line.is_none() && (is_broken || !ahead.goes_on) {
        let closers = &closing.ghost.line;
        let terminator = match typed.language.judge {
            Some(judge) => judged::wants_semicolon(typed, judge, closers).then(|| ";".to_owned()),
            None => terminator::after(typed, closing.state, !closers.is_empty()),
        };
        closing.ghost.line.extend(terminator);
    }
    Some(closing.ghost)
}

/// Whether closers may be offered before this token. Before a value they may not: the user is putting brackets around
/// it.
fn may_follow_closers(typed: &Typed, next: Terminal) -> bool {
    let info = &typed.language.vocabulary[next];
    matches!(info.class, Class::Closer | Class::Separator | Class::BlockOpener | Class::BlockCloser) && info.name != ","
}

/// The quote that starts a token. A long one is for several lines, and is not closed on its first.
pub fn short_quote<'a>(typed: &Typed<'a>, at: usize) -> Option<&'a str> {
    let text = &typed.text[typed.tokens[at].range()];
    let text = &text[text.iter().take_while(|byte| byte.is_ascii_alphanumeric()).count()..];
    let quotes = typed.language.lexer.quotes.iter().filter(|quote| text.starts_with(quote.as_bytes()));
    quotes.max_by_key(|quote| quote.len()).map(String::as_str).filter(|quote| quote.chars().count() == 1)
}

fn close_string(typed: &mut Typed, string: usize) -> Option<Closing> {
    let quote = short_quote(typed, string)?;
    // A prefix such as `r` has been lexed as a name.
    let has_prefix = string > 0
        && typed.tokens[string - 1].end == typed.tokens[string].start
        && typed.info_at(string - 1).class == Class::Name;
    let start = string - usize::from(has_prefix);
    // If all the line's quotes pair up, the cursor is inside a string that is already closed.
    let line = [typed.since(start), lines::first(&typed.ahead).as_bytes()].concat();
    let mut scanner = typed.language.lexer.scan(&line, 0, typed.lexer_states[start].within_line());
    let mut kinds = std::iter::repeat_with(|| scanner.next_token().kind).take_while(|&kind| kind != Terminal::END);
    if !kinds.any(|kind| kind == Terminal::OPEN_QUOTE) {
        return None;
    }
    // A character, or an escape, may still lack its letter.
    ["", "n"].into_iter().find_map(|letter| {
        let whole = [typed.since(start), letter.as_bytes(), quote.as_bytes()].concat();
        let mut scanner = typed.language.lexer.scan(&whole, 0, typed.lexer_states[start].within_line());
        let token = Some(scanner.next_token()).filter(|token| token.end == whole.len())?;
        let state = typed.take(typed.states[start], token.kind)?;
        let ghost = Unfinished { line: quote.to_owned(), is_lacking: !letter.is_empty(), ..Unfinished::default() };
        Some(Closing { state, lexer: scanner.state, ghost, is_likely: true })
    })
}

/// Whether a call is likely to have a function's body in it, and so to close on a later line.
fn may_hold_a_function(typed: &Typed, opener: usize) -> bool {
    let callbacks = &typed.language.advice.callbacks;
    let Some(name) = opener.checked_sub(1).map(|at| &typed.text[typed.tokens[at].range()]) else { return false };
    let starts_with_parameters = typed.tokens.get(opener + 1).is_some_and(|it| it.kind == typed.tokens[opener].kind);
    callbacks.iter().any(|callback| callback.as_bytes() == name)
        || !callbacks.is_empty() && starts_with_parameters && typed.info_at(opener - 1).class == Class::Name
}

/// Whether a line in the bracket ends in `:`. Below `def area(width:`, the closer belongs on that line and not here.
fn has_taken_a_body(typed: &Typed, opener: usize) -> bool {
    (opener + 1..typed.tokens.len()).any(|at| typed.tokens[at].is_break() && typed.info_at(at - 1).name == ":")
}

/// Whether a bracket, or a string with fields, is not laid out to close on a line of its own.
pub fn closes_on_last_line(typed: &mut Typed, opener: usize) -> bool {
    let info = typed.info_at(opener);
    if !info.is_bracket() {
        return typed.is_on_last_line(opener) && short_quote(typed, opener).is_some();
    }
    let next = typed.tokens.get(opener + 1).copied();
    if info.name.starts_with(char::is_alphabetic) || next.is_some_and(|next| next.is_break()) {
        return false;
    }
    if !info.is_block() || typed.lexer_states[opener].is_nested() {
        return true;
    }
    // Braces round values close as other brackets do; those round statements close on a line of their own.
    let semicolon = typed.language.vocabulary.find(";", true);
    next.is_some()
        && typed.is_on_last_line(opener)
        && semicolon.and_then(|semicolon| typed.take(typed.states[opener + 1], semicolon)).is_none()
}

/// Whether the bracket cannot close yet, and a block of statements can come first: `each(function (a)`.
fn needs_a_body(typed: &mut Typed, state: State, opener: usize) -> bool {
    let vocabulary = &typed.language.vocabulary;
    let mut takes =
        |signs: &[&str]| signs.iter().try_fold(state, |it, sign| typed.take(it, vocabulary.find(sign, true)?));
    takes(&[")"]).is_none()
        && takes(&["{", ";"]).is_some()
        && opener + 1 < typed.tokens.len()
        && typed.info_at(typed.tokens.len() - 1).class != Class::Opener
}

fn close(typed: &mut Typed, opener: usize, closing: &mut Closing) -> Option<()> {
    let (language, token) = (typed.language, typed.tokens[opener]);
    let text = match language.vocabulary.partners(token.kind).next() {
        Some(closer) => &language.vocabulary[closer].name,
        None => short_quote(typed, opener)?,
    };
    let mut scanner = language.lexer.scan(text.as_bytes(), 0, closing.lexer.within_line());
    let closer = scanner.next_token().kind;
    let mut state = closing.state;
    if typed.take(state, closer).is_none() {
        let lacking = lr::correct(&language.insertion_tables, &mut typed.parser, state, [closer])?.inserted;
        // The cheapest way to a `)` in `for (i` is `for (i()`.
        closing.is_likely &= lacking.iter().all(|&terminal| !language.vocabulary[terminal].is_bracket());
        state = lacking.into_iter().try_fold(state, |state, terminal| typed.take(state, terminal))?;
        closing.ghost.is_lacking = true;
    }
    let is_padded = language.vocabulary[token.kind].is_block() && typed.text.get(token.end) == Some(&b' ');
    if is_padded && !(closing.ghost.line.is_empty() && typed.text.ends_with(b" ")) {
        closing.ghost.line.push(' ');
    }
    closing.ghost.line += text;
    (closing.state, closing.lexer) = (typed.take(state, closer)?, scanner.state);
    Some(())
}

/// What stands after the cursor in the same statement.
struct Ahead {
    /// The next token on the cursor's line.
    on_line: Option<Terminal>,
    /// Whether the next line is laid out as part of this statement.
    goes_on: bool,
    /// How many of the open brackets are closed there.
    closers: usize,
}

impl Ahead {
    fn read(typed: &Typed, lexer: LexState, outermost: Option<usize>) -> Ahead {
        let vocabulary = &typed.language.vocabulary;
        let first_line = &typed.tokens[..outermost.unwrap_or(typed.tokens.len())];
        let margin = first_line.iter().rfind(|token| token.is_break()).map_or(0, |token| token.indent.width());
        // Inside a string's text, the lines below would be read as more of it.
        let text = if lexer.is_nested() { lines::first(&typed.ahead) } else { &typed.ahead };
        let mut scanner = typed.language.lexer.scan(text.as_bytes(), 0, lexer.within_line());
        let mut ahead = Ahead { on_line: None, goes_on: false, closers: 0 };
        let (mut line_break, mut depth): (Option<Token>, usize) = (None, 0);
        loop {
            let token = scanner.next_token();
            let info = &vocabulary[token.kind];
            if token.is_break() {
                line_break = Some(token);
                continue;
            } else if token.kind == Terminal::END {
                return ahead;
            }
            match line_break.take() {
                Some(gap) if gap.indent.width() > margin || matches!(info.class, Class::Closer | Class::Separator) => {
                    ahead.goes_on = true;
                }
                Some(_) => return ahead,
                None if !ahead.goes_on => _ = ahead.on_line.get_or_insert(token.kind),
                None => {}
            }
            match info.nesting() {
                1.. => depth += 1,
                ..0 if depth > 0 => depth -= 1,
                ..0 => ahead.closers += 1,
                0 => {}
            }
        }
    }
}

/// Whether the open string ends in what would finish the line, as in `puts("done);`. The user has then typed past the
/// place of its quote. `ghost` is that quote and the rest.
pub fn is_typed_into(typed: &Typed, string: usize, ghost: &str) -> bool {
    let mut rest = ghost.chars();
    let (inside, rest) = (String::from_utf8_lossy(typed.since(string)), rest.next().map_or("", |_| rest.as_str()));
    let Some(words) = inside.trim_end().strip_suffix(rest).filter(|_| rest.starts_with([')', ']'])) else {
        return false;
    };
    let is_matched = words.matches(['(', '[']).count() > words.matches([')', ']']).count();
    // A `)` may be part of the text: a menu's line starts with `1)` or `a)`, and a smiley ends in `:)`.
    let line = words.rsplit("\\n").next().unwrap_or(words);
    let word = line.rsplit(|c: char| !c.is_alphanumeric()).next().unwrap_or_default();
    let is_label = match word.len() {
        0 => words.ends_with([':', ';', '-']),
        length => length == 1 || word.bytes().all(|byte| byte.is_ascii_digit()),
    };
    !is_matched && (rest.len() > 1 || !is_label)
}
