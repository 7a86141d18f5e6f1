//! Guesses which names are macros from headers that darn has not read. Each guess is a reading: edits that give the
//! text as a compiler might see it, mostly by removing those names.
//!
//! A guess must not explain an everyday slip away. So a call that merely lacks its `;` is taken for a macro only if its
//! name is written as a macro's is, or if the layout says that it heads the next line.

use std::ops::Range;

use crate::site::Site;
use crate::syntax::vocabulary::{Class, Colour, Terminal};
use crate::text::Edit;

/// How many tokens before the error such a macro may stand, and how many declarations.
const REGION: usize = 14;
const MOST_DECLARATIONS: usize = 8;
/// How many of the calls around the error may be a macro's, and how many tokens count as just before a place.
const MOST_CALLERS: usize = 4;
const JUST_BEFORE: usize = 4;

pub fn omissions(site: &Site) -> Vec<Vec<Edit>> {
    let around = site.outline.openers(site.focus).take(MOST_CALLERS);
    let just_closed = (site.focus.saturating_sub(JUST_BEFORE)..site.focus).filter_map(|at| site.outline.partner(at));
    let callers = around.chain(just_closed).filter_map(|at| site.token_before(at));
    // `MACRO(x)` reads as the start of a declaration, which may fail only lines later.
    let is_outermost = |at: usize| site.outline.opener(at).is_none();
    let is_in_block = site.outline.openers(site.focus).any(|at| site.info_at(at).class == Class::BlockOpener);
    let heads = (0..site.focus).rev().filter(|&at| {
        !is_in_block && is_outermost(at) && site.starts_line(at) && site.is_name(at) && is_written_as_macro(site, at)
    });
    let near = (site.focus.saturating_sub(REGION)..=site.focus).rev();
    let mut places: Vec<usize> = Vec::new();
    for at in near.chain(callers).chain(heads.take(MOST_DECLARATIONS)) {
        if site.is_name(at) && at + 2 < site.tokens.len() && !places.contains(&at) {
            places.push(at);
        }
    }
    let mut readings = omitted_specifiers(site, false);
    readings.extend(omitted_attributes(site));
    readings.extend(supplied_parameters(site));
    let mut all_bare = Vec::new();
    let mut all_whole: Vec<Edit> = Vec::new();
    for at in places {
        let next = at + 1 + usize::from(site.tokens[at + 1].is_break());
        let close = site.outline.partner(next).filter(|_| site.text_at(next) == "(");
        if may_vanish(site, at, next) {
            readings.push(vec![omit(site, at..at + 1)]);
            if (is_written_as_macro(site, at) || is_format(site, at)) && at + REGION >= site.focus {
                all_bare.extend(close.is_none().then(|| omit(site, at..at + 1)));
                all_whole.push(omit(site, at..close.unwrap_or(at) + 1));
            }
        }
        readings.extend(close.into_iter().flat_map(|close| call_readings(site, at, next, close)));
    }
    for mut edits in [all_bare, all_whole] {
        edits.sort_by_key(|edit| edit.start);
        edits.dedup_by(|inner, outer| inner.start < outer.end);
        readings.push(edits);
    }
    readings
}

/// Whether a name that is reserved for the compiler's own library stands at the error, or just before it.
pub fn is_at_reserved_name(site: &Site) -> bool {
    let is_reserved = |name: &str| {
        name.starts_with("__")
            || name.strip_prefix('_').is_some_and(|rest| rest.starts_with(char::is_uppercase) && rest.contains('_'))
    };
    (site.focus.saturating_sub(2 * REGION)..=site.focus).any(|at| site.is_name(at) && is_reserved(site.text_at(at)))
}

/// Whether a name in capitals with a `_` in it stands shortly before the error or on its line, or a reserved one is called.
pub fn is_among_macros(site: &Site) -> bool {
    let is_macro = |at: usize| {
        let (name, is_called) = (site.text_at(at), site.starts_line(at) && site.text_at(at + 1) == "(");
        let inner = name.trim_matches('_');
        inner.contains('_') && (!inner.contains(char::is_lowercase) || is_called && name.starts_with("__"))
    };
    let region = site.focus.saturating_sub(2 * REGION)..site.line_stop(site.focus).min(site.tokens.len() - 1);
    region.filter(|&at| site.is_name(at)).any(is_macro)
}

/// Whether an edit changes a name that looks like a macro's, or its arguments.
pub fn is_at_marked_name(site: &Site, edit: &Edit) -> bool {
    let first = site.token_at(edit.start);
    let name = (first.saturating_sub(2)..=first).rfind(|&at| site.is_name(at) && site.tokens[at].start <= edit.start);
    name.is_some_and(|at| {
        is_written_as_macro(site, at) || site.text_at(at).contains('_') && site.text_at(at + 1) == "("
    })
}

/// Whether the text ends, outside all brackets, in a line that a macro starts.
pub fn ends_in_macro(site: &Site) -> bool {
    let last = site.token_before(site.focus).filter(|_| site.is_end(site.focus) && site.states[site.focus].depth == 0);
    let start = last.map(|last| site.line_start(site.outline.partner(last).unwrap_or(last)));
    start.is_some_and(|at| site.is_name(at) && is_written_as_macro(site, at) && site.outline.opener(at).is_none())
}

/// Readings of a declaration such as `API_EXPORT size_t f()`: without the names before the declared one, or with only
/// the last of them left as the type.
pub fn omitted_specifiers(site: &Site, is_doubtful: bool) -> Vec<Vec<Edit>> {
    let start = words_before(site, site.focus).last().unwrap_or(site.focus);
    let length = (start..site.tokens.len()).take(2 * REGION).take_while(|&at| is_word(site, at)).count();
    // The last word is what is declared, unless a `*` follows.
    let is_pointer = start + length < site.tokens.len() && site.text_at(start + length) == "*";
    let words = start..(start + length).saturating_sub(usize::from(!is_pointer));
    let names: Vec<usize> = words.clone().filter(|&at| site.is_name(at)).collect();
    // A name that starts several lines is likelier to be a macro than a misspelt keyword.
    let is_repeated = names.first().is_some_and(|&first| {
        let is_twin = |&at: &usize| site.starts_line(at) && site.text_at(at) == site.text_at(first);
        site.outline.opener(first).is_none() && (0..site.tokens.len()).filter(is_twin).count() > 1
    });
    let is_marked = |&at: &usize| is_written_as_macro(site, at) || site.text_at(at).contains('_');
    if !names.iter().any(is_marked) && !is_repeated
        || is_doubtful && !is_repeated && names.len() < 2 && !names.iter().any(|&at| is_written_as_macro(site, at))
    {
        return Vec::new();
    }
    let without =
        |kept: Option<usize>| names.iter().filter(|&&at| Some(at) != kept).map(|&at| omit(site, at..at + 1)).collect();
    let mut readings = vec![without(names.last().copied()), without(None)];
    if is_repeated {
        // Remove all its uses at once, since the last one alone would no longer count as repeated.
        let is_twin = |&at: &usize| site.starts_line(at) && site.text_at(at) == site.text_at(names[0]);
        let is_before_keyword = |&at: &usize| site.info_at(at + 1).class == Class::Keyword;
        let twins = (names[0]..site.tokens.len() - 1).filter(is_twin).filter(is_before_keyword);
        readings.push(twins.map(|at| omit(site, at..at + 1)).collect());
    }
    readings
}

/// The names, each perhaps with arguments, that stand between a function's parameters and its `;` or its body.
pub fn omitted_attributes(site: &Site) -> Option<Vec<Edit>> {
    let outermost = site.outline.openers(site.focus).last().unwrap_or(site.focus);
    let is_marked_name =
        |at: usize| site.is_name(at) && (is_written_as_macro(site, at) || site.text_at(at).contains('_'));
    let follows_call = |&at: &usize| site.token_before(at).is_some_and(|it| site.text_at(it) == ")");
    let candidates =
        (outermost.saturating_sub(JUST_BEFORE)..=outermost).filter(|&at| site.outline.opener(at).is_none());
    let first = candidates.filter(|&at| is_marked_name(at)).find(follows_call)?;
    let mut end = first;
    loop {
        let next = end + usize::from(site.tokens.get(end)?.is_break());
        site.tokens.get(next + 1)?;
        if !is_marked_name(next) {
            return matches!(site.text_at(next), ";" | "{").then(|| vec![omit(site, first..end)]);
        }
        end = if site.text_at(next + 1) == "(" { site.outline.partner(next + 1)? } else { next } + 1;
    }
}

/// Inserts `()` before a function's body, where a macro in its heading may stand for the parameters.
pub fn supplied_parameters(site: &Site) -> Option<Vec<Edit>> {
    let name = site.token_before(site.focus).filter(|&at| site.is_name(at))?;
    let is_alone = site.starts_line(name) && site.text_at(name).contains('_');
    let is_macro = is_alone || words_before(site, name + 1).any(|at| site.is_name(at) && is_written_as_macro(site, at));
    let is_body = site.info_at(site.focus).class == Class::BlockOpener && site.states[site.focus].depth == 0;
    (is_macro && is_body).then(|| vec![Edit::new(site.tokens[name].end..site.tokens[name].end, "()")])
}

/// Whether the name may be a macro that expands to nothing, to a keyword, or to a piece of a string.
fn may_vanish(site: &Site, at: usize, next: usize) -> bool {
    let before = site.token_before(at);
    let is_specifier = is_word(site, next)
        && before.is_none_or(|it| is_word(site, it) || site.starts_line(at) || "(,".contains(site.text_at(it)));
    let is_outermost = site.outline.opener(at).is_none();
    let is_in_text = before.is_some_and(|it| is_text(site, it)) || is_text(site, next);
    let is_beside_name = before.is_some_and(|it| site.is_name(it) && is_written_as_macro(site, it));
    is_written_as_macro(site, at) && (!is_operand(site, at) || is_in_text || is_beside_name)
        || is_in_text && is_format(site, at)
        || is_specifier && next == at + 1 && site.info_at(next).class == Class::Keyword
        || is_specifier && next == at + 1 && (site.text_at(at).contains('_') || site.starts_line(at) && is_outermost)
        || is_specifier && is_outermost && before.is_none_or(|it| matches!(site.text_at(it), ";" | "}"))
}

/// The readings of the name `at` with arguments from `open` to `close`.
fn call_readings(site: &Site, at: usize, open: usize, close: usize) -> Vec<Vec<Edit>> {
    let after = (close + 1).min(site.tokens.len() - 1);
    let is_operand = is_operand(site, at);
    let is_in_text = site.token_before(at).is_some_and(|it| is_text(site, it)) || is_text(site, after);
    let has_underscore = site.text_at(at).contains('_');
    let heads_statement = match site.tokens[after].is_break() {
        true => {
            let opens_block = after + 1 < site.tokens.len() && site.info_at(after + 1).class == Class::BlockOpener;
            let is_indented = site.tokens[after].indent.width() > site.outline.anchor(at);
            let is_outermost = site.outline.opener(at).is_none();
            site.starts_line(at) && (opens_block || has_underscore && (is_indented || is_outermost))
        }
        false => site.info_at(after).class == Class::BlockOpener || site.starts_line(at) && is_word(site, after),
    };
    let is_type = !is_operand && (is_word(site, after) || site.text_at(after) == "*");
    // A type, a statement or a bare operator is no function's argument, but may be a macro's.
    let is_strange = (open + 1..close).any(|at| match site.info_at(at).class {
        Class::Keyword => site.text_at(at) != "sizeof",
        Class::BlockOpener => true,
        Class::Operator => ",)".contains(site.text_at(at + 1)) && !matches!(site.text_at(at), "++" | "--"),
        _ => site.text_at(at) == ";" || site.text_at(at) == "," && site.text_at(at + 1) == "," && has_underscore,
    });
    let holds_statements = is_strange && site.starts_line(at) && (open..close).any(|at| site.text_at(at) == ";");
    let is_attribute = has_underscore && (site.outline.opener(at).is_none() || site.text_at(open + 1) == "(");
    let is_capitalised = site.text_at(at).starts_with(char::is_uppercase);
    let mut readings = Vec::new();
    if is_written_as_macro(site, at) && (!is_operand || is_in_text)
        || (heads_statement || holds_statements || is_attribute && is_declared_later(site, after)) && !is_operand
    {
        readings.push(vec![omit(site, at..close + 1)]);
    }
    if is_written_as_macro(site, at) && at < site.focus || is_strange || is_type && (has_underscore || is_capitalised) {
        readings.push(vec![omit(site, open..close + 1)]);
        readings.push(vec![Edit::new(site.tokens[open].end..site.tokens[close].start, "")]);
    }
    readings
}

/// Whether the name is written as macros' names are: `LIMIT`, `_nonnull`, `PyAPI_FUNC`, `STRING_end`.
pub fn is_written_as_macro(site: &Site, at: usize) -> bool {
    let name = site.text_at(at);
    let is_capitals =
        |part: &str| part.len() > 1 && part.contains(char::is_uppercase) && !part.contains(char::is_lowercase);
    name.starts_with('_') || is_capitals(name) || name.split('_').any(is_capitals)
}

/// Whether the name looks like one of the standard format macros, such as `PRIu64`.
fn is_format(site: &Site, at: usize) -> bool {
    site.text_at(at).get(..3).is_some_and(|start| start.bytes().all(|byte| byte.is_ascii_uppercase()))
}

/// Whether a name with parameters comes next, so that the call before it was not the function that is declared.
fn is_declared_later(site: &Site, at: usize) -> bool {
    let at = at + usize::from(site.tokens[at].is_break());
    at + 1 < site.tokens.len() && site.is_name(at) && site.text_at(at + 1) == "("
}

fn is_operand(site: &Site, at: usize) -> bool {
    site.token_before(at).is_some_and(|before| {
        let ends_type = site.text_at(before) == "*" || site.text_at(before).ends_with('>') && site.starts_line(at);
        site.info_at(before).class == Class::Operator && !ends_type || site.text_at(before) == "return"
    })
}

/// The run of words that ends just before `end`, nearest first.
fn words_before(site: &Site, end: usize) -> impl Iterator<Item = usize> {
    (0..end).rev().take(REGION).take_while(|&at| is_word(site, at))
}

fn is_word(site: &Site, at: usize) -> bool {
    matches!(site.info_at(at).class, Class::Keyword | Class::Name)
}

fn is_text(site: &Site, at: usize) -> bool {
    site.info_at(at).colour == Colour::Text && site.tokens[at].kind > Terminal::AUTO_SEMICOLON
}

fn omit(site: &Site, tokens: Range<usize>) -> Edit {
    Edit::new(site.tokens[tokens.start].start..site.tokens[tokens.end - 1].end, " ")
}
