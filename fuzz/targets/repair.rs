//! The lexer, parser and correctors, on any text in a built-in language.
//!
//! ```text
//! LANGUAGE ⏎ METHOD FLAGS TEXT, then up to three times: 0xFF PLACE PLACE LENGTH NEW-TEXT
//! ```

#![no_main]

use std::ops::Range;
use std::sync::{Arc, LazyLock};

use darn_engine::{Analysis, Analyzer, Colour, Fix, Language, Level, Limit, Method, Options, mend};

use libfuzzer_sys::{Corpus, fuzz_target};

mod soundness;

/// A valid text is repeated to about this length, to span several checkpoints.
const LONG: usize = 1500;
/// A text with more problems is slow and shows nothing new, so it is not bred from.
const MOST_PROBLEMS: usize = 3;
const METHODS: [Method; 8] = {
    use Method::*;
    [Best, Best, Best, Local, Skeleton, Regional, Ll, Attributed]
};

static LANGUAGES: LazyLock<Vec<Arc<Language>>> =
    LazyLock::new(|| darn_grammars::all().iter().map(|about| darn_grammars::load(&about.name).unwrap()).collect());

fuzz_target!(|input: &[u8]| -> Corpus {
    let Some(line_end) = input.iter().position(|&byte| byte == b'\n') else { return Corpus::Reject };
    let (name, &[_, method, flags, ref rest @ ..]) = input.split_at(line_end) else { return Corpus::Reject };
    let any = &LANGUAGES[name.iter().map(|&byte| usize::from(byte)).sum::<usize>() % LANGUAGES.len()];
    let language = LANGUAGES.iter().find(|language| language.about().name.as_bytes() == name).unwrap_or(any);
    let [is_typing, is_recent, is_long] = [1, 2, 4].map(|flag| flags & flag != 0);
    let mut options = Options::default();
    options.method = METHODS[usize::from(method) % METHODS.len()];

    let mut parts = rest.split(|&byte| byte == 0xFF);
    let mut text = String::from_utf8_lossy(parts.next().unwrap_or_default()).into_owned();
    if is_long && !text.is_empty() {
        let long = text.repeat(LONG / text.len() + 1);
        let is_valid = |text: &str| analyze(language, text, &options) == Analysis::default();
        if is_valid(&text) && is_valid(&text.repeat(2)) {
            text = long;
        }
    }
    // The simplest corrector is quick to tell rubbish, on which the others would spend most of the time.
    let mut quick = Options::default();
    quick.method = Method::Local;
    if analyze(language, &text, &quick).problems.len() > MOST_PROBLEMS {
        return Corpus::Reject;
    }
    let mut analyzer = Analyzer::new(Arc::clone(language), &text);
    let mut analysis = analyzer.analyze(&options);
    if analysis.problems.len() > MOST_PROBLEMS {
        soundness::check(language, &text, &analysis);
        return Corpus::Reject;
    }
    let mut is_edited = false;
    for part in parts.take(3) {
        let Some((range, new)) = edit_of(part, &text) else { continue };
        analyzer.edit(range.clone(), &new);
        text.replace_range(range.clone(), &new);
        let written = range.start..range.start + new.len();
        options.typing_at = is_typing.then_some(written.end);
        options.recent = is_recent.then_some(written).into_iter().collect();
        analysis = analyzer.analyze(&options);
        is_edited = true;
    }
    let case = format!("{} {options:?} {text:?}", language.about().name);
    if is_edited {
        assert!(analysis == analyze(language, &text, &options), "differs from scratch: {case}");
    }
    soundness::check(language, &text, &analysis);
    // Each of these costs several analyses, so an input gets one or the other.
    match flags & 8 {
        0 => check_mending(language, &text, options.method, &analysis, &case),
        _ => check_progress(language, &text, &options, &analysis, &case),
    }
    Corpus::Keep
});

fn analyze(language: &Arc<Language>, text: &str, options: &Options) -> Analysis {
    Analyzer::new(Arc::clone(language), text).analyze(options)
}

fn edit_of(bytes: &[u8], text: &str) -> Option<(Range<usize>, String)> {
    let (&[high, low, length], new) = bytes.split_first_chunk()?;
    let start = text.floor_char_boundary(usize::from(u16::from_be_bytes([high, low])) % (text.len() + 1));
    Some((start..text.floor_char_boundary(start + usize::from(length % 16)), String::from_utf8_lossy(new).into_owned()))
}

/// After any fix of the first problem, the parser gets at least as far as it did.
fn check_progress(language: &Arc<Language>, text: &str, options: &Options, analysis: &Analysis, case: &str) {
    // Of two slips on a line, a judge's may show only once the parser's own is mended, though it lies before that.
    let Some(problem) = analysis.problems.first().filter(|_| !language.about().is_judged) else { return };
    let mut plain = Options::default();
    plain.method = options.method;
    // A quote or comment left open is noticed at the end of its line, but the parser stopped where it opens.
    let line_start = text[..problem.noticed].rfind(['\n', '\r']).map_or(0, |at| at + 1);
    let is_line_end = text[problem.noticed..].chars().next().is_none_or(|next| matches!(next, '\n' | '\r'));
    let quotes = language.spans(text, 0).into_iter().filter(|(_, colour)| is_line_end && *colour == Colour::Text);
    let opener = quotes.map(|(range, _)| range.start).find(|start| (line_start..problem.noticed).contains(start));
    let stop = opener.unwrap_or(problem.noticed);
    // Without its `main`, a Java file with no class is refused further up.
    let mains = |text: &str| text.lines().filter(|line| line.contains("void main")).count();
    for fix in problem.fixes.iter().filter(|fix| mains(&fix.apply(text)) == mains(text)) {
        if let Some(next) = analyze(language, &fix.apply(text), &plain).problems.first() {
            assert!(next.noticed >= moved(stop, fix), "a fix falls short: {case} {fix:?} {}", next.noticed);
        }
    }
}

/// Where an offset is after a fix. One within an edit goes to the start of that edit.
fn moved(offset: usize, fix: &Fix) -> usize {
    fix.edits.iter().rev().fold(offset, |offset, edit| {
        if edit.end < offset { offset - (edit.end - edit.start) + edit.text.len() } else { offset.min(edit.start) }
    })
}

fn check_mending(language: &Arc<Language>, text: &str, method: Method, analysis: &Analysis, case: &str) {
    let mut options = Options::default();
    options.method = method;
    let mended = mend(language, text, &options, false);
    if analysis.problems.is_empty() {
        assert!(mended.fixed == 0 && mended.text == text, "a valid text is changed: {case}");
    }
    let must_end_well = language.about().level == Level::Grammar && matches!(method, Method::Best | Method::Local);
    if must_end_well && mended.left.limit != Some(Limit::Nesting) {
        // Nothing is invented for a text of only space and comments.
        let is_blank = language.spans(&mended.text, 0).iter().all(|(_, colour)| *colour == Colour::Comment);
        assert!(is_blank || mended.left.problems.is_empty(), "problems are left: {case} {mended:?}");
    }
}
