//! Finds all the problems of a text: parse, mend the first error in a working copy, and parse on.

mod blank;
mod choices;
mod explain;
mod finishing;
pub mod mend;
mod message;
mod naming;
mod open_bracket;
mod present;
pub mod repair;
mod sense;

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::analysis::repair::Error;
use crate::correctors::{Context, Gathered, Method};
use crate::dialects::{FalseAlarm, skipping};
use crate::language::Language;
use crate::language::definition::Level;
use crate::papers::dion::attributed;
use crate::papers::regional::Region;
use crate::score::editing::Editing;
use crate::score::rank::Ranked;
use crate::syntax::checkpoints::{Checkpoints, Ending};
use crate::text::history::History;
use crate::text::problem::{Analysis, Limit, Obstacle, Problem, Unchecked, Unfinished};
use crate::text::{ChangeSet, Edit};
use crate::typing::{self, Verdict};

/// How many problems are listed.
const MOST_PROBLEMS: usize = 50;

/// A text that needs more macros guessed at than this is left in peace from there on.
const MOST_FALSE_ALARMS: usize = 500;

/// Analyses a text again and again as it is edited, parsing only what the edits affect.
///
/// The result always equals that of a new analyzer for the same text.
pub struct Analyzer {
    language: Arc<Language>,
    pub(crate) text: Checkpoints,
}

/// How to analyse.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// What to look for.
    pub find: Find,
    /// The [kinds](crate::Problem::kind) of doubt to leave out.
    pub ignored_doubts: Vec<String>,
    /// Which correctors to use.
    pub method: Method,
    /// For [`Method::Regional`].
    pub region: Region,
    /// Whether each problem gets an [explanation](crate::Problem::explanation). That runs every corrector.
    pub explain: bool,
    /// Where the last few edits were made. A slip is more likely there.
    pub recent: Vec<Range<usize>>,
    /// The cursor, while the user is typing. Fixes that finish the text there are preferred, and at the end of a line
    /// they may be the only ones listed.
    pub typing_at: Option<usize>,
    /// Once this is set, the analysis ends with [`Limit::Cancelled`] after the problem in hand.
    pub cancel: Option<Arc<AtomicBool>>,
    /// The name of a corrector to switch off, to measure what it adds.
    #[doc(hidden)]
    pub without: Option<String>,
    /// The name of the text's file. A `.c` file is C whatever it holds, while a `.h` that looks like C++ is left in peace.
    #[doc(hidden)]
    pub file_name: Option<String>,
}

/// Which problems to look for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Find {
    /// What keeps a text from parsing.
    #[default]
    Syntax,
    /// Also names that are unbound or misused, and [doubts](crate::Problem::is_doubt), in a text of up to 256 KiB.
    All,
}

impl Analyzer {
    /// Takes a copy of the text; nothing is parsed yet.
    pub fn new(language: Arc<Language>, text: &str) -> Analyzer {
        Analyzer { language, text: Checkpoints::new(text) }
    }

    /// Puts `text` in the place of a range.
    ///
    /// # Panics
    /// If the range does not lie on character boundaries of the text, as [`String::replace_range`] does.
    pub fn edit(&mut self, range: Range<usize>, text: &str) {
        let own = &mut self.text;
        assert!(range.start <= range.end && own.source.is_boundary(range.start) && own.source.is_boundary(range.end));
        own.edit(range, text);
    }

    /// The problems of the text as it now stands.
    pub fn analyze(&mut self, options: &Options) -> Analysis {
        self.analyze_up_to(MOST_PROBLEMS, options)
    }

    pub(crate) fn analyze_up_to(&mut self, most: usize, options: &Options) -> Analysis {
        let mut analysis = Analysis::default();
        if self.language.about.level == Level::Colour {
            return analysis;
        }
        if self.text.source.len() > Limit::MOST_BYTES {
            return Analysis { limit: Some(Limit::Size), ..analysis };
        }
        let mut history = History::default();
        let (mut undo, mut named) = (Vec::new(), Vec::new());
        let cursor = options.typing_at.filter(|&cursor| self.text.source.is_boundary(cursor));
        let is_language_certain = options.file_name.as_ref().is_some_and(|name| {
            let mut patterns = self.language.advice.certain_files.iter();
            patterns.any(|pattern| pattern.strip_prefix('*').map_or(pattern == name, |end| name.ends_with(end)))
        });
        analysis.limit = loop {
            let ending = parse(&self.language, &mut self.text, options.method);
            let refused = match ending {
                Ending::Accepted => None,
                Ending::TooDeep => break Some(Limit::Nesting),
                Ending::Refused { token, depth } => Some((token, depth)),
            };
            let mut horizon = None;
            if let Some(cursor) = cursor.filter(|_| analysis.unfinished.is_none()).map(|at| history.working(at)) {
                match typing::judge(&self.language, &mut self.text, cursor, refused.map(|(token, _)| token)) {
                    Verdict::Slip { horizon: at } => horizon = Some(at),
                    Verdict::Unfinished(ghost) => {
                        analysis.unfinished = Some(Unfinished { slips: analysis.problems.len(), ..ghost });
                    }
                }
            }
            let Some((token, depth)) = refused else {
                // An item that was passed over may have declared any name.
                if options.find == Find::All && analysis.problems.len() < most && analysis.unchecked.is_none() {
                    named = self.name_problems(&history, &mut analysis, options);
                }
                break None;
            };
            if options.cancel.as_ref().is_some_and(|cancel| cancel.load(Ordering::Relaxed)) {
                break Some(Limit::Cancelled);
            }
            if analysis.problems.len() == most {
                break Some(Limit::Problems);
            }
            if undo.is_empty()
                && let Some(problem) = blank::problem(&self.language, &self.text.source, token)
            {
                analysis.problems.push(problem);
                break None;
            }
            let editing = Editing::new(&history, options.typing_at, horizon, &options.recent);
            let context = Context {
                language: &self.language,
                method: options.method,
                region: options.region,
                without: options.without.as_deref(),
                history: &history,
                editing: &editing,
                is_language_certain,
                is_thorough: false,
            };
            let (text, error) = (&mut self.text, Error { token, depth, horizon });
            let outcome = match repair::gather(context, text, error) {
                Ok(Gathered { limit: Some(limit), .. }) => break Some(limit),
                Ok(gathered)
                    if analysis.unchecked.is_some_and(|it| may_follow_from(it.why, depth, &gathered, &editing)) =>
                {
                    Err((Obstacle::Directive, undo.len() < MOST_FALSE_ALARMS))
                }
                Ok(gathered) => {
                    let explanation =
                        options.explain.then(|| explain::table(context, text, error, &gathered.candidates));
                    let (problem, edits) = present::problem(context, text, token, gathered);
                    analysis.problems.push(Problem { explanation, ..problem });
                    let Some(edits) = edits else { break None };
                    Ok(edits)
                }
                Err(FalseAlarm::Tail) => break None,
                Err(FalseAlarm::ReadWith(edits)) if undo.len() < MOST_FALSE_ALARMS => Ok(edits),
                Err(FalseAlarm::ReadWith(_)) => Err((Obstacle::Macros, false)),
                Err(FalseAlarm::ItemUnchecked(why)) => Err((why, undo.len() < MOST_FALSE_ALARMS)),
                Err(FalseAlarm::RestUnchecked(why)) => Err((why, false)),
                Err(FalseAlarm::OtherLanguage(title, mark)) => {
                    analysis.problems.push(present::other_language(context, &title, mark));
                    Err((Obstacle::OtherLanguage, false))
                }
            };
            let inverse = match outcome {
                Ok(edits) => {
                    let inverse = self.text.source.inverse(&edits);
                    history.record(&edits, &inverse);
                    self.apply(&edits);
                    inverse
                }
                Err((why, may_go_on)) => {
                    // The end of the text is on no line of its own.
                    let at = self.text.source.head(token.end).trim_ascii_end().len().min(token.start);
                    let line = history.original_line(at, self.text.line_of(at));
                    let first = analysis.unchecked.unwrap_or(Unchecked { line, last_line: None, why });
                    let skipped = may_go_on.then(|| self.skip_item(at, &mut history)).flatten();
                    analysis.unchecked =
                        Some(Unchecked { last_line: skipped.as_ref().map(|(line, _)| *line), ..first });
                    let Some((_, inverse)) = skipped else { break None };
                    inverse
                }
            };
            undo.push(inverse);
        };
        undo.iter().rev().for_each(|changes| self.apply(changes.edits()));
        // Doubts give way to errors, and too many of them stop nothing.
        let errors = analysis.problems.len() + named.iter().filter(|problem| !problem.is_doubt).count();
        let (mut for_errors, mut for_doubts) = (analysis.problems.len()..MOST_PROBLEMS, errors..MOST_PROBLEMS);
        named.retain(|problem| if problem.is_doubt { for_doubts.next() } else { for_errors.next() }.is_some());
        analysis.problems.append(&mut named);
        analysis.limit = analysis.limit.or((errors > MOST_PROBLEMS).then_some(Limit::Problems));
        analysis
    }

    /// Takes the top-level item around `at` out of the working text. Gives its last line, and what puts it back.
    fn skip_item(&mut self, at: usize, history: &mut History) -> Option<(usize, ChangeSet<'static>)> {
        let edits = [skipping::item_around(&self.language, &mut self.text, at)?];
        let end = self.text.source.head(edits[0].end).trim_ascii_end().len();
        let (last_line, inverse) =
            (history.original_line(end, self.text.line_of(end)), self.text.source.inverse(&edits));
        history.record_over(&edits[0], &inverse).then(|| self.apply(&edits))?;
        Some((last_line, inverse))
    }

    pub(crate) fn apply(&mut self, edits: &[Edit]) {
        for edit in edits.iter().rev() {
            self.text.edit(edit.start..edit.end, &edit.text);
        }
    }
}

/// Whether an error may come of what made an earlier item unchecked. Branches open and close blocks for each other, and
/// a file that needs them has macros in its declarations too.
fn may_follow_from(obstacle: Obstacle, depth: u32, gathered: &Gathered, editing: &Editing) -> bool {
    let candidates = &gathered.candidates;
    let edits_block = |first: &Ranked| {
        let first = &candidates.all[first.candidate];
        let site = candidates.site(first.site);
        let has_block = |code: &str| site.language.lexer.tokens_of(code).any(|token| site.info(token.kind).is_block());
        first.edits.iter().any(|edit| has_block(&edit.text) || has_block(site.slice(edit.start..edit.end)))
    };
    obstacle == Obstacle::Directive && (depth == 0 || candidates.rank(editing).first().is_none_or(edits_block))
}

/// Parses the text. The attributed parser can refuse a token that the grammar alone takes.
fn parse(language: &Language, text: &mut Checkpoints, method: Method) -> Ending {
    let ending = text.parse(language.syntax());
    let (Method::Attributed, Ok(predictive), false) = (method, &language.predictive, ending == Ending::TooDeep) else {
        return ending;
    };
    match attributed::first_refusal(language.syntax(), predictive, &text.source.copy_all()) {
        Some(refusal) if refusal.is_by_predicate => Ending::Refused { token: refusal.token, depth: 0 },
        _ => ending,
    }
}
