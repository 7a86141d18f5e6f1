//! What a fix takes from the author, or puts in the author's mouth. Authors do delete and add words, and the tables learn
//! how often; but such a fix does more harm if it is wrong, so it is charged again when fixes are ranked.

use super::price;
use super::proposal::{Proposal, Rewrite, Shift};
use super::rank::Candidate;
use super::slip::Slip;
use super::tuning::harm;
use crate::papers::step::{Change, Step};
use crate::site::Site;
use crate::site::trial::Verified;
use crate::syntax::lexer::Token;
use crate::syntax::vocabulary::{Class, Terminal};
use crate::text::Edit;

pub fn cost(site: &Site, candidate: &Candidate) -> f32 {
    let own = match &candidate.proposal {
        Proposal::Steps(steps) => of_steps(site, steps),
        Proposal::Rewrite(rewrite) => of_rewrite(site, rewrite, &candidate.verified),
    };
    let keeps_body_in_heading = body_in_heading(site)
        .is_some_and(|brace| candidate.edits.iter().all(|edit| edit.start >= site.tokens[brace].end));
    own + f32::from(keeps_body_in_heading) * harm::BODY_IN_HEADING
}

/// The `{` of `if (a == b {`, if C++ has read the lines below as values in braces and has stopped at the end of the first.
fn body_in_heading(site: &Site) -> Option<usize> {
    let mut openers = site.outline.openers(site.focus);
    let (brace, bracket) = (openers.next()?, openers.next()?);
    (site.text_at(site.focus) == ";"
        && site.info_at(brace).is_block()
        && site.is_name(brace - 1)
        && site.tokens[brace + 1].is_break()
        && site.is_heading(site.text_at(bracket.checked_sub(1)?)))
    .then_some(brace)
}

fn of_steps(site: &Site, steps: &[Step]) -> f32 {
    let is_twin = |at: usize, other: usize| other < site.tokens.len() && site.text_at(other) == site.text_at(at);
    let is_doubled = |at: usize| steps.len() == 1 && (is_twin(at, at + 1) || is_twin(at, at.wrapping_sub(1)));
    let drops_word =
        |step: &&Step| step.deleted(&site.tokens).is_some_and(|it| is_word(site, it)) && !is_doubled(step.at);
    let unmakes_call = |step: &Step| {
        let follows_word = |at: usize| {
            site.tokens[at].end == site.tokens[step.at].start && site.text_at(at).ends_with(char::is_alphanumeric)
        };
        step.change == Change::Delete
            && site.info_at(step.at).class == Class::Opener
            && step.at.checked_sub(1).is_some_and(follows_word)
    };
    let drops_heading = |step: &Step| {
        let is_gone =
            step.end() > step.at && step.inserted().is_none_or(|kind| !site.is_heading(&site.info(kind).name));
        steps.len() == 1 && is_gone && site.starts_line(step.at) && site.is_heading(site.text_at(step.at))
    };
    let halves_operator = |step: &Step| {
        let is_sign = |at: usize| at < site.tokens.len() && site.info_at(at).class == Class::Operator;
        let is_split = |&at: &usize| {
            is_sign(at)
                && is_sign(at + 1)
                && site.tokens[at].end < site.tokens[at + 1].start
                && site.single_token(&format!("{}{}", site.text_at(at), site.text_at(at + 1))).is_some()
        };
        step.change == Change::Delete
            && (step.at.saturating_sub(1)..=step.at).any(|at| is_split(&at) && at + 1 == site.focus)
    };
    // `main() {` becomes `main();`, and the lines below it are left with no function.
    let strands_body = |step: &Step| {
        step.inserted().is_some_and(|it| site.info(it).class == Class::Separator)
            && step.deleted(&site.tokens).is_some_and(|it| site.info(it).class == Class::BlockOpener)
            && site.tokens[step.end()].is_break()
            && site.indent_change(step.end()).is_ge()
    };
    // With no grammar to tell by, the opener that was typed is likelier to be right than the closer.
    let changes_opener = |step: &Step| {
        matches!(step.change, Change::Replace(_)) && site.info_at(step.at).nesting() > 0 && !site.has_grammar()
    };
    let invents_and_more = steps.len() > 1 && steps.iter().filter_map(Step::inserted).any(|kind| is_word(site, kind));
    let invents_empty_value = steps.windows(2).any(|pair| price::is_empty_value(site, pair[0], pair[1]));
    of_words(site, steps[0].at, steps.iter().filter(drops_word).count())
        + lost_pairs(site, steps) as f32 * harm::LOST_PAIR
        + f32::from(steps.iter().any(unmakes_call)) * harm::UNMADE_CALL
        + f32::from(steps.iter().any(drops_heading)) * harm::DROPPED_WORD
        + f32::from(steps.iter().any(halves_operator)) * harm::HALF_AN_OPERATOR
        + f32::from(steps.iter().any(strands_body)) * harm::STRANDED_BODY
        + f32::from(steps.iter().any(|&step| ends_heading(site, step))) * harm::ENDED_HEADING
        + f32::from(steps.iter().any(changes_opener)) * harm::CHANGED_OPENER
        + f32::from(invents_and_more) * harm::INVENTED_WITH_OTHER_EDITS
        + f32::from(invents_empty_value) * harm::INVENTED_EMPTY_VALUE
}

/// Whether a step puts a `;` between `else (a < b)` or `elif (a < b)` and the body that follows.
fn ends_heading(site: &Site, step: Step) -> bool {
    let is_separator = matches!(step.change, Change::Insert(kind) if site.info(kind).class == Class::Separator);
    let closer = step.at.checked_sub(1).filter(|&at| is_separator && site.text_at(at) == ")");
    let Some(opener) = closer.and_then(|at| site.outline.partner(at)).filter(|&at| at > 1) else { return false };
    let own =
        || (opener + 1..step.at - 1).filter(|&at| site.outline.opener(at) == Some(opener)).map(|at| site.text_at(at));
    let has_body = site.info_at(step.at).is_block() && site.info_at(step.at).nesting() > 0
        || site.tokens[step.at].is_break() && site.indent_change(step.at).is_gt();
    has_body
        && (site.is_name(opener - 1) || site.text_at(opener - 1) == "else")
        && (site.starts_line(opener - 1) || site.info_at(opener - 2).class == Class::BlockCloser)
        && own().any(|word| matches!(word, "==" | "!=" | "<" | ">" | "<=" | ">=" | "&&" | "||"))
        && own().all(|word| word != ",")
}

/// A slip that has a name explains what it deletes, unless it is a guess or makes up a word.
fn of_rewrite(site: &Site, rewrite: &Rewrite, verified: &Verified) -> f32 {
    let lost = |is_counted: fn(&Site, Terminal) -> bool| {
        let count = |tokens: &[Token]| tokens.iter().filter(|token| is_counted(site, token.kind)).count();
        count(&site.tokens[verified.old.clone()]).saturating_sub(count(&verified.new))
    };
    if rewrite.slip == Slip::SplitToken && rewrite.detail == [Class::Name.name(), "once"] {
        lost(is_word) as f32 * harm::DROPPED_WORD
    } else if rewrite.slip == Slip::SplitToken && joins_items(site, rewrite.at) {
        harm::JOINED_NUMBERS
    } else if rewrite.slip == Slip::ExtraQuote && rewrite.edits.first().is_some_and(|it| opens_digit(site, it)) {
        harm::BARED_DIGIT
    } else if matches!(&rewrite.edits[..], [edit] if empties_string(site, edit)) {
        harm::EMPTIED_STRING
    } else if rewrite.slip == Slip::UnquotedText && is_like_declaration(site, rewrite.at) {
        harm::QUOTED_DECLARATION
    } else if matches!(&rewrite.edits[..], [edit] if comments_out_sentence(site, rewrite.at, edit)) {
        harm::COMMENTED_SENTENCE
    } else if rewrite.guess {
        of_words(site, rewrite.at, lost(is_word)) + lost(is_sign).min(harm::MOST_SIGNS) as f32 * harm::DROPPED_SIGN
    } else if rewrite.shift.as_ref().is_some_and(|shift| ends_in_own_call(site, shift)) {
        harm::CALL_OF_ITSELF
    } else {
        0.0
    }
}

/// Whether an edit makes a comment of the line of the token `at`, which has a row of names and no statement.
fn comments_out_sentence(site: &Site, at: usize, edit: &Edit) -> bool {
    let line = site.line_start(at)..site.line_stop(at);
    let is_plain_word =
        |&at: &usize| site.is_name(at) && site.outline.opener(at).is_none_or(|opener| site.info_at(opener).is_block());
    let tokens: Vec<usize> = line.clone().take(harm::MOST_SENTENCE_TOKENS).collect();
    site.language.about.line_comment.as_deref().is_some_and(|start| edit.text.trim() == start)
        && edit.start == site.tokens[line.start].start
        && site.info_at(line.start).class != Class::Keyword
        && !site.language.advice.known_names.iter().any(|known| known == site.text_at(line.start))
        && !tokens.iter().any(|&at| matches!(site.text_at(at), "=" | ";"))
        && tokens.windows(harm::FEWEST_SENTENCE_WORDS).any(|row| row.iter().all(is_plain_word))
}

/// Whether two numbers stand side by side in brackets, and the second is not the `000` of `1 000`.
fn joins_items(site: &Site, at: usize) -> bool {
    let is_whole = |at: usize| at < site.tokens.len() && site.text_at(at).bytes().all(|byte| byte.is_ascii_digit());
    is_whole(at) && is_whole(at + 1) && site.outline.opener(at).is_some() && !site.text_at(at + 1).starts_with("00")
}

/// Whether an edit makes `split("",)` of `split(",)`, or `end="" )` of `end=" )`: what was to be the text is left outside.
fn empties_string(site: &Site, edit: &Edit) -> bool {
    let is_quote = edit.start == edit.end && site.language.lexer.quotes.contains(&edit.text);
    let (before, rest) = (site.slice(site.base..edit.start), site.slice(edit.start..site.line_end(edit.start)));
    let outside = rest.strip_prefix(&edit.text).or(before.ends_with(&edit.text).then_some(rest)).filter(|_| is_quote);
    outside.is_some_and(|text| text.starts_with([',', ' ']) && text.trim_start_matches([',', ' ']).starts_with(')'))
        || is_quote && rest.split_once(&edit.text).is_some_and(|(_, after)| after.starts_with(",)"))
}

/// Whether `int n` starts here, with a name that the text has elsewhere.
fn is_like_declaration(site: &Site, at: usize) -> bool {
    at + 1 < site.tokens.len()
        && site.info_at(at).class == Class::Keyword
        && site.is_name(at + 1)
        && site.usage.count_of_name(site, at + 1) > 1
}

/// Whether an edit is of the quote in `- '0;`.
fn opens_digit(site: &Site, edit: &Edit) -> bool {
    let mut rest = site.slice(edit.end..site.line_end(edit.end)).chars();
    rest.next().is_some_and(|next| next.is_ascii_digit())
        && !rest.next().is_some_and(char::is_alphanumeric)
        && !site.slice(site.base..edit.start).ends_with(char::is_alphanumeric)
}

/// Whether lines go under the heading of a function, and the last of them starts with a call of that.
fn ends_in_own_call(site: &Site, shift: &Shift) -> bool {
    let is_call = |at: usize| at + 1 < site.tokens.len() && site.is_name(at) && site.text_at(at + 1) == "(";
    let heading = shift.head_above.filter(|&at| site.info_at(at).class == Class::Keyword && is_call(at + 1));
    shift.last_head > shift.first_head
        && is_call(shift.last_head)
        && heading.is_some_and(|at| site.text_at(at + 1) == site.text_at(shift.last_head))
}

/// What it costs to insert a closer before the token `at`, where closing at the line's end does as well. That changes how
/// the text between the two places groups.
pub fn of_early_closer(site: &Site, at: usize) -> f32 {
    // In a run of closers, any place gives the same text as the last.
    let at = (at..site.tokens.len()).find(|&at| site.info_at(at).class != Class::Closer).unwrap_or(at);
    let Some(opener) = site.outline.opener(at).filter(|&opener| opener > 1) else { return harm::EARLY_CLOSER };
    let is_operator = |&at: &usize| site.info_at(at).class == Class::Operator && site.text_at(at) != ".";
    let is_senseless = if site.is_name(opener - 1) {
        // `show(n) + 1;` throws its sum away, and `f() 2` is two values.
        site.starts_line(opener - 1)
            && is_operator(&at)
            && !site.text_at(at).ends_with('=')
            && site.text_at(opener) == "("
            && site.outline.opener(opener).is_none_or(|it| site.info_at(it).is_block())
            || is_word(site, site.tokens[at].kind)
    } else {
        // Nobody groups a lone value, as in `(random()) * n`.
        is_operator(&at)
            && !(opener + 1..at).filter(is_operator).any(|inner| site.outline.opener(inner) == Some(opener))
    };
    if is_senseless { harm::SENSELESS_EARLY_CLOSER } else { harm::EARLY_CLOSER }
}

/// For dropping so many words, from the token `at` on.
fn of_words(site: &Site, at: usize, dropped: usize) -> f32 {
    if dropped == 0 {
        return 0.0;
    }
    let line = site.line_start(at)..site.line_stop(at);
    let is_note = line.clone().all(|at| site.is_name(at) || matches!(site.text_at(at), ":" | "." | "..."));
    if is_note && dropped == line.filter(|&at| site.is_name(at)).count() {
        return harm::DROPPED_NOTE;
    }
    harm::DROPPED_WORD + (dropped.min(harm::MOST_WORDS) - 1) as f32 * harm::FURTHER_DROPPED_WORD
}

fn is_word(site: &Site, kind: Terminal) -> bool {
    matches!(site.info(site.info(kind).counts_as).class, Class::Name | Class::Value) || kind == Terminal::BAD_DIRECTIVE
}

fn is_sign(site: &Site, kind: Terminal) -> bool {
    site.info(kind).is_bracket() || site.info(kind).class == Class::Operator
}

/// How many pairs of brackets, with something between them, the steps take out and put no others in the place of.
pub fn lost_pairs(site: &Site, steps: &[Step]) -> usize {
    let is_lost = |step: &&Step| step.end() > step.at && step.inserted().is_none_or(|it| !site.info(it).is_bracket());
    let closes = |opener: &&Step| {
        let closer = site.outline.partner(opener.at).filter(|&closer| closer > opener.at + 1);
        steps.iter().filter(is_lost).any(|step| Some(step.at) == closer)
    };
    steps.iter().filter(is_lost).filter(closes).count()
}
