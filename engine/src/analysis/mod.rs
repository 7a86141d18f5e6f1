//! Finds all the problems of a text: parse, mend the first error in a working copy, and parse on.

mod blank;
mod exact;
mod explain;
mod finishing;
pub mod mend;
mod message;
mod open_bracket;
mod present;
pub mod repair;

use std::cell::RefCell;
use std::ops::Range;
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::analysis::repair::{Context, Repair};
use crate::dialects::Excuse;
use crate::language::Language;
use crate::language::definition::Level;
use crate::papers::regional::Region;
use crate::syntax::checkpoints::{Checkpoints, Ending};
use crate::text::Edit;
use crate::text::history::History;
use crate::text::problem::{Analysis, Limit, Obstacle, Unchecked, Unfinished};
use crate::typing::{self, Verdict};

/// How many problems are listed.
const MOST_PROBLEMS: usize = 50;

/// A text that needs more macros guessed at than this is left in peace from there on.
const MOST_EXCUSED: usize = 500;

/// Analyses a text again and again as it is edited, parsing only what the edits affect.
///
/// The result always equals that of a new analyzer for the same text.
pub struct Analyzer {
    language: Arc<Language>,
    pub(crate) text: RefCell<Checkpoints>,
}

/// How to analyse.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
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
}

/// Which correctors propose fixes. Quotes and comments left open are mended first by every method.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// All of them.
    #[default]
    Best,
    /// Brackets alone, after Meertens and van Vliet. The analysis ends at an error of another kind.
    Skeleton,
    /// Dion's locally least-cost correction alone.
    Local,
    /// Mauney and Fischer's least-cost repair of [`Options::region`].
    Regional,
    /// Dion's LL(1) corrector. In a language that [does not support](Language::supports) it, as `Local`.
    Ll,
    /// Dion's attributed LL(1) corrector, which also finds what only the grammar's predicates forbid. Likewise.
    Attributed,
}

impl Method {
    pub(crate) const ALL: [Method; 6] =
        [Method::Best, Method::Skeleton, Method::Local, Method::Regional, Method::Ll, Method::Attributed];

    pub(crate) fn name(self) -> &'static str {
        ["best", "skeleton", "local", "regional", "ll", "attributed"][self as usize]
    }
}

impl Language {
    /// Whether a method can work on this language; if not, a phrase that says why.
    pub fn supports(&self, method: Method) -> Result<(), String> {
        let title = &self.about.title;
        match (method, &self.predictive) {
            (Method::Ll | Method::Attributed, Err(_)) => Err(format!("the grammar of {title} is not LL(1)")),
            (Method::Attributed, Ok(predictive)) if !predictive.is_attributed => {
                Err(format!("the grammar of {title} has no attributes"))
            }
            _ => Ok(()),
        }
    }
}

impl FromStr for Method {
    type Err = String;

    fn from_str(name: &str) -> Result<Method, String> {
        let unknown = || format!("there is no method `{name}`; choose {}", Method::ALL.map(Method::name).join(", "));
        Method::ALL.into_iter().find(|method| method.name() == name).ok_or_else(unknown)
    }
}

impl Analyzer {
    /// Takes a copy of the text; nothing is parsed yet.
    pub fn new(language: Arc<Language>, text: &str) -> Analyzer {
        Analyzer { language, text: RefCell::new(Checkpoints::new(text)) }
    }

    /// Puts `text` in the place of a range.
    ///
    /// # Panics
    /// If the range does not lie on character boundaries of the text, as [`String::replace_range`] does.
    pub fn edit(&mut self, range: Range<usize>, text: &str) {
        let own = self.text.get_mut();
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
        if self.text.get_mut().source.len() > Limit::MOST_BYTES {
            return Analysis { limit: Some(Limit::Size), ..analysis };
        }
        let mut history = History::default();
        let mut undo = Vec::new();
        let cursor = options.typing_at.filter(|&cursor| self.text.get_mut().source.is_boundary(cursor));
        analysis.limit = loop {
            let ending = exact::parse(&self.language, self.text.get_mut(), options.method);
            let refused = match ending {
                Ending::Accepted => None,
                Ending::TooDeep => break Some(Limit::Nesting),
                Ending::Refused { token, depth } => Some((token, depth)),
            };
            let mut horizon = None;
            if let Some(cursor) = cursor.filter(|_| analysis.unfinished.is_none()).map(|at| history.working(at)) {
                match typing::judge(&self.language, self.text.get_mut(), cursor, refused.map(|(token, _)| token)) {
                    Verdict::Slip { horizon: at } => horizon = Some(at),
                    Verdict::Unfinished(ghost) => {
                        analysis.unfinished = Some(Unfinished { slips: analysis.problems.len(), ..ghost });
                    }
                }
            }
            let Some((token, depth)) = refused else { break None };
            if options.cancel.as_ref().is_some_and(|cancel| cancel.load(Ordering::Relaxed)) {
                break Some(Limit::Cancelled);
            }
            if analysis.problems.len() == most {
                break Some(Limit::Problems);
            }
            if undo.is_empty()
                && let Some(problem) = blank::problem(&self.language, &self.text.get_mut().source, token)
            {
                analysis.problems.push(problem);
                break None;
            }
            let context = Context {
                language: &self.language,
                text: &self.text,
                options,
                history: &history,
                horizon,
                is_thorough: false,
            };
            let edits = match Repair::of(context, token, depth) {
                Ok(mut repair) => {
                    if let Err(limit) = repair.make_exact(context) {
                        break Some(limit);
                    }
                    let explanation = options.explain.then(|| explain::table(&repair, context, depth));
                    let (problem, edits) = repair.into_problem(context);
                    analysis.problems.push(crate::Problem { explanation, ..problem });
                    edits
                }
                Err(Excuse::Macro(edits)) if undo.len() < MOST_EXCUSED => Some(edits),
                Err(Excuse::Tail) => None,
                Err(excuse) => {
                    let why = if let Excuse::Unchecked(why) = excuse { why } else { Obstacle::Macros };
                    let line = history.original_line(token.start, self.text.get_mut().line_of(token.start));
                    analysis.unchecked = Some(Unchecked { line, why });
                    None
                }
            };
            let Some(edits) = edits else { break None };
            let inverse = self.text.get_mut().source.inverse(&edits);
            history.record(&edits, &inverse);
            self.apply(&edits);
            undo.push(inverse);
        };
        undo.iter().rev().for_each(|changes| self.apply(changes.edits()));
        analysis
    }

    pub(crate) fn apply(&mut self, edits: &[Edit]) {
        for edit in edits.iter().rev() {
            self.text.get_mut().edit(edit.start..edit.end, &edit.text);
        }
    }
}
