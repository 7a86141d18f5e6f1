//! One pass over the syntax: parse, mend the first error in the working text, and parse on.

mod judged;

use std::sync::atomic::Ordering;

use super::judging;
use super::repair::{self, Error, Judged};
use super::{Analyzer, Options, blank, explain, finishing, present, shortlist};
use crate::correctors::{Context, Gathered, Method};
use crate::dialects::{self, FalseAlarm, skipping};
use crate::language::Language;
use crate::papers::dion::attributed;
use crate::score::bounds::FEW;
use crate::score::editing::Editing;
use crate::score::rank::{Candidates, Ranked};
use crate::syntax::checkpoints::{Checkpoints, Ending};
use crate::syntax::lexer::Token;
use crate::syntax::vocabulary::{Terminal, TerminalInfo};
use crate::text::history::History;
use crate::text::problem::{Analysis, Limit, Obstacle, Problem, Unchecked, Unfinished};
use crate::text::{ChangeSet, Edit};
use crate::typing::{self, Verdict};

/// A text that needs more macros guessed at than this is not checked from there on.
const MOST_FALSE_ALARMS: usize = 500;
/// An error within this many bytes after the cursor is taken to be caused by what is being typed.
const NEAR_CURSOR: usize = 300;

/// What a pass has found, and what it has done to the working text.
#[derive(Default)]
pub struct Pass {
    pub analysis: Analysis,
    pub history: History,
    /// Whether the working text now parses.
    pub is_mended: bool,
    /// Whether some error may be valid code to a compiler, which knows more macros or dialects.
    pub may_be_valid: bool,
    /// Whether the checker could not compare the fixes of some slip, as later ones kept the text from parsing.
    pub has_unread_rivals: bool,
    /// The first fix of each problem by an earlier pass, in the offsets of the user's text.
    earlier: Vec<Vec<Edit>>,
    inverses: Vec<ChangeSet<'static>>,
    /// How many more bytes the language's judge may read, while it is still asked.
    judges_budget: Option<usize>,
    /// How many statements have been left out because the judge refuses them.
    skipped: usize,
}

/// How a pass goes on from an error.
enum Next {
    Edit(Vec<Edit>),
    /// Leaves the top-level item, or all the rest, unchecked.
    SkipItem(Obstacle),
    SkipRest(Obstacle),
    /// No fix satisfies the judge, so it may be the judge that is wrong.
    Overrule,
    Stop(Option<Limit>),
}

impl Pass {
    /// Finds up to `most` problems, and leaves them mended in the analyzer's text until [`Pass::undo`].
    pub fn run(analyzer: &mut Analyzer, most: usize, options: &Options, earlier: Vec<Vec<Edit>>) -> Pass {
        let mut pass = Pass { earlier, judges_budget: judged::budget(analyzer, options), ..Pass::default() };
        pass.analysis.limit = pass.mend_all(analyzer, most, options);
        pass
    }

    /// What a pass would make of a text that is known to parse.
    pub fn of_valid_text() -> Pass {
        Pass { is_mended: true, ..Pass::default() }
    }

    pub fn undo(&mut self, analyzer: &mut Analyzer) {
        self.inverses.drain(..).rev().for_each(|changes| analyzer.apply(changes.edits()));
    }

    fn mend_all(&mut self, analyzer: &mut Analyzer, most: usize, options: &Options) -> Option<Limit> {
        let cursor = options.typing_at.filter(|&cursor| analyzer.text.source.is_boundary(cursor));
        loop {
            let (language, text) = (&*analyzer.language, &mut analyzer.text);
            let refused = match parse(language, text, options.method) {
                Ending::Accepted => None,
                Ending::TooDeep => return Some(Limit::Nesting),
                Ending::Refused { token, depth } => Some((token, depth)),
            };
            let (mut error, mut is_in_text) = (refused.map(Error::parsed), false);
            let typing_at = cursor.filter(|_| self.analysis.unfinished.is_none()).map(|at| self.history.working(at));
            if let Some(cursor) = typing_at.filter(|_| self.judges_budget.is_some()) {
                let settled = judging::settled_end(language, text, cursor);
                error = self.ask_judge(language, text, error, Some(settled));
            }
            let analysis = &mut self.analysis;
            if let Some(cursor) = typing_at.filter(|_| error.is_none_or(|error| error.horizon.is_none())) {
                match typing::judge(language, text, cursor, refused.map(|(token, _)| token)) {
                    Verdict::Slip { horizon } => error = error.map(|error| Error { horizon: Some(horizon), ..error }),
                    Verdict::Unterminated { .. } if analysis.problems.len() == most => return Some(Limit::Problems),
                    Verdict::Unterminated { end } => {
                        let problem = finishing::unterminated(self.history.original(end..end).start);
                        analysis.problems.push(problem);
                        self.take(analyzer, &[Edit::new(end..end, ";")]);
                        continue;
                    }
                    Verdict::Unfinished { ghost, is_in_text: is_open } => {
                        is_in_text = is_open;
                        analysis.unfinished = Some(Unfinished { slips: analysis.problems.len(), ..ghost });
                    }
                }
            }
            // The judge can read past the cursor only once the brackets of the unfinished line are closed.
            let is_below_wanted = analysis.unfinished.is_some() && !options.stops_at_cursor;
            if cursor.is_none() || is_below_wanted && (typing_at.is_none() || error.is_none()) {
                error = self.ask_judge(language, text, error, None);
            }
            let analysis = &mut self.analysis;
            let Some(error @ Error { token, .. }) = error else {
                self.is_mended = true;
                return None;
            };
            let is_near = cursor.is_some_and(|cursor| token.start <= self.history.working(cursor) + NEAR_CURSOR);
            // The checker can only compare the fixes of a slip once all the text is mended.
            let has_no_slips = analysis.unfinished.as_ref().is_some_and(|it| it.slips == 0);
            if options.stops_at_cursor && has_no_slips && analysis.unchecked.is_none() && !is_in_text {
                // An error further down may be a false alarm, which only mending it shows.
                analysis.is_cut_short = is_near || token.kind == Terminal::END;
                if analysis.is_cut_short {
                    return None;
                }
            }
            if options.cancel.as_ref().is_some_and(|cancel| cancel.load(Ordering::Relaxed)) {
                return Some(Limit::Cancelled);
            }
            if analysis.problems.len() == most {
                return Some(Limit::Problems);
            }
            if self.inverses.is_empty()
                && let Some(problem) = blank::problem(language, &text.source, token)
            {
                analysis.problems.push(problem);
                return None;
            }
            let may_guess = self.inverses.len() < MOST_FALSE_ALARMS;
            let mut next = self.mend_error(language, text, error, options);
            if let (Next::Overrule, Some(parsed)) = (&next, judged::without_judge(error, refused)) {
                next = self.mend_error(language, text, parsed, options);
            }
            match next {
                Next::Edit(edits) => self.take(analyzer, &edits),
                Next::SkipItem(why) | Next::SkipRest(why) => {
                    let line = self.line_of(text, token);
                    let may_go_on = may_guess && matches!(next, Next::SkipItem(_));
                    let at = place_of(text, token);
                    let item = may_go_on.then(|| skipping::item_around(language, text, at));
                    let last_line = item.flatten().and_then(|item| self.skip(analyzer, item));
                    self.leave_unchecked(Unchecked { line, last_line, why });
                    last_line?;
                }
                Next::Overrule => {
                    let is_being_typed = self.analysis.unfinished.is_some() && (is_near || token.kind == Terminal::END);
                    let typed_line = error.horizon.map(|at| self.history.original_line(at, text.line_of(at)));
                    let unchecked = self.skip_refused(analyzer, error);
                    // A judge that looks ahead may refuse a statement of several lines until its end is typed.
                    let is_unfinished = typed_line.zip(unchecked.last_line).is_some_and(|(typed, last)| last >= typed);
                    if !is_being_typed && !is_unfinished {
                        self.leave_unchecked(unchecked);
                    }
                }
                Next::Stop(limit) => return limit,
            }
        }
    }

    /// Several unchecked stretches are reported as one, which covers them all.
    fn leave_unchecked(&mut self, stretch: Unchecked) {
        let first = self.analysis.unchecked.unwrap_or(stretch);
        let last_line = first.last_line.zip(stretch.last_line).map(|(one, other)| one.max(other));
        self.analysis.unchecked = Some(Unchecked { line: first.line.min(stretch.line), last_line, ..first });
    }

    /// The line of a token in the user's text.
    fn line_of(&self, text: &mut Checkpoints, token: Token) -> usize {
        let at = place_of(text, token);
        self.history.original_line(at, text.line_of(at))
    }

    /// Makes edits in the working text.
    fn take(&mut self, analyzer: &mut Analyzer, edits: &[Edit]) {
        let inverse = analyzer.text.source.inverse(edits);
        self.history.record(edits, &inverse);
        analyzer.apply(edits);
        self.inverses.push(inverse);
    }

    fn mend_error(&mut self, language: &Language, text: &mut Checkpoints, error: Error, options: &Options) -> Next {
        let editing = Editing::new(&self.history, options.typing_at, error.horizon, &options.recent);
        let is_language_certain = options.file_name.as_ref().is_some_and(|name| {
            let mut patterns = language.advice.certain_files.iter();
            patterns.any(|pattern| pattern.strip_prefix('*').map_or(pattern == name, |end| name.ends_with(end)))
        });
        let context = Context {
            language,
            method: options.method,
            region: options.region,
            without: options.without.as_deref(),
            history: &self.history,
            editing: &editing,
            is_language_certain,
            slack: 0.0,
        };
        let unchecked = self.analysis.unchecked;
        match repair::gather(context, text, error) {
            Ok(Gathered { limit: Some(limit), .. }) => Next::Stop(Some(limit)),
            Ok(gathered) if unchecked.is_some_and(|it| may_follow_from(it.why, error.depth, &gathered, &editing)) => {
                Next::SkipItem(Obstacle::Directive)
            }
            Ok(gathered) => {
                let Gathered { candidates, parsers, bytes_judged, .. } = gathered;
                let spent = judging::COST_OF_TRIALS * bytes_judged;
                self.judges_budget = self.judges_budget.map(|budget| budget.saturating_sub(spent));
                // What is still being typed need make no sense yet.
                let later = self.analysis.unfinished.is_none().then(|| self.later_fixes());
                let ranked = shortlist::ranked(context, &text.source, &candidates, later.as_deref());
                let is_overruled = match error.judged {
                    Judged::No => false,
                    Judged::Agrees => ranked.is_empty(),
                    Judged::Alone { parsed, .. } => {
                        // A statement that has been left out may have held the partner of a bracket.
                        let may_lack_partner = parsed.is_none() && self.skipped > 0;
                        !judging::is_slip(&candidates, &ranked, parsed.map(|it| it.0))
                            || may_lack_partner && edits_token(&candidates, &ranked[0], TerminalInfo::is_bracket)
                    }
                };
                if is_overruled {
                    return Next::Overrule;
                }
                self.has_unread_rivals |= later.is_some() && ranked.len() > 1 && ranked[0].reading.faults.is_empty();
                let explanation = options.explain.then(|| explain::table(context, text, error, &candidates, &ranked));
                let (mut problem, taken) = present::problem(context, text, error.token, &candidates, parsers, &ranked);
                if let Judged::Alone { parsed: None, .. } = error.judged {
                    let first = &candidates.all[ranked[0].candidate];
                    problem.sure &= !judging::may_be_new_syntax(candidates.site(first.site), first);
                }
                let sure_fix = taken.as_ref().filter(|_| problem.sure).map(|edits| edits[0].start);
                // Text that is only unfinished says nothing of its dialect.
                self.may_be_valid = self.may_be_valid
                    || self.analysis.unfinished.is_none()
                        && dialects::may_be_valid(candidates.site(0), &mut text.source, sure_fix);
                self.analysis.problems.push(Problem { explanation, ..problem });
                taken.map_or(Next::Stop(None), Next::Edit)
            }
            Err(FalseAlarm::UnknownToJudge) => Next::Overrule,
            Err(FalseAlarm::Tail) => Next::Stop(None),
            Err(FalseAlarm::ReadWith { edits, is_guess }) if self.inverses.len() < MOST_FALSE_ALARMS => {
                self.may_be_valid |= is_guess;
                Next::Edit(edits)
            }
            Err(FalseAlarm::ReadWith { .. }) => Next::SkipRest(Obstacle::Macros),
            Err(FalseAlarm::ItemUnchecked(why)) => Next::SkipItem(why),
            Err(FalseAlarm::RestUnchecked(why)) => Next::SkipRest(why),
            Err(FalseAlarm::OtherLanguage(title, mark)) => {
                self.analysis.problems.push(present::other_language(context, &title, mark));
                Next::SkipRest(Obstacle::OtherLanguage)
            }
        }
    }

    /// How an earlier pass mended the problems after the present one, if they are few, in the offsets of the working text.
    fn later_fixes(&self) -> Vec<Edit> {
        let later = self.earlier.get(self.analysis.problems.len() + 1..).filter(|later| later.len() < FEW);
        let working = |edit: &Edit| {
            let start = self.history.working(edit.start);
            Edit::new(start..self.history.working(edit.end).max(start), &edit.text)
        };
        later.into_iter().flatten().flatten().map(working).collect()
    }

    /// Takes a stretch out of the working text, and gives its last line.
    fn skip(&mut self, analyzer: &mut Analyzer, removal: Edit) -> Option<usize> {
        let (text, edits) = (&mut analyzer.text, [removal]);
        let end = text.source.head(edits[0].end).trim_ascii_end().len();
        let (last_line, inverse) = (self.history.original_line(end, text.line_of(end)), text.source.inverse(&edits));
        self.history.record_over(&edits[0], &inverse).then(|| analyzer.apply(&edits))?;
        self.inverses.push(inverse);
        Some(last_line)
    }
}

/// Where a token starts. The end of the text is on no line of its own, so it counts as on the last.
fn place_of(text: &mut Checkpoints, token: Token) -> usize {
    text.source.head(token.end).trim_ascii_end().len().min(token.start)
}

/// Whether an error may be caused by the directive that made an earlier item unchecked. An `#if` branch can open a block
/// that a later one closes, and a file with such branches usually has macros in its declarations too.
fn may_follow_from(obstacle: Obstacle, depth: u32, gathered: &Gathered, editing: &Editing) -> bool {
    let candidates = &gathered.candidates;
    let edits_block = |first: &Ranked| edits_token(candidates, first, TerminalInfo::is_block);
    obstacle == Obstacle::Directive && (depth == 0 || candidates.rank(editing).first().is_none_or(edits_block))
}

/// Whether a fix inserts or deletes a token that passes a test.
fn edits_token(candidates: &Candidates, fix: &Ranked, test: fn(&TerminalInfo) -> bool) -> bool {
    let fix = &candidates.all[fix.candidate];
    let site = candidates.site(fix.site);
    let has_one = |code: &str| site.language.lexer.tokens_of(code).any(|token| test(site.info(token.kind)));
    fix.edits.iter().any(|edit| has_one(&edit.text) || has_one(site.slice(edit.start..edit.end)))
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
