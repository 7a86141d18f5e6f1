//! The steps of a pass that concern a language's judge: how much it may read, and going on past what it refuses.

use super::Pass;
use crate::analysis::judging;
use crate::analysis::repair::{Error, Judged};
use crate::analysis::{Analyzer, Options};
use crate::correctors::Method;
use crate::language::Language;
use crate::language::judge::LONGEST_TEXT;
use crate::syntax::checkpoints::Checkpoints;
use crate::syntax::lexer::Token;
use crate::text::Edit;
use crate::text::problem::{Obstacle, Unchecked};

/// A text in which the judge refuses more statements than this is not judged from there on.
const MOST_SKIPPED: usize = 10;

/// How many bytes the judge may read in one pass, if it is to be asked.
pub fn budget(analyzer: &Analyzer, options: &Options) -> Option<usize> {
    let is_short = analyzer.text.source.len() <= LONGEST_TEXT;
    let is_asked = analyzer.language.judge.is_some() && options.method == Method::Best;
    is_asked.then_some(if is_short { judging::MOST_BYTES } else { 0 })
}

/// The parser's own error, to mend where no fix satisfies the judge. There is none if it lies in what is being typed.
pub fn without_judge(judged: Error, refused: Option<(Token, u32)>) -> Option<Error> {
    let parsed = Error { horizon: judged.horizon, ..Error::parsed(refused?) };
    parsed.horizon.is_none_or(|horizon| parsed.token.start < horizon).then_some(parsed)
}

impl Pass {
    /// The judge's error if that comes before the `parsed` one, and otherwise that. See [`judging::first_error`].
    pub(super) fn ask_judge(
        &mut self,
        language: &Language,
        text: &mut Checkpoints,
        parsed: Option<Error>,
        end: Option<usize>,
    ) -> Option<Error> {
        let Some(budget) = self.judges_budget else { return parsed };
        self.judges_budget = budget.checked_sub(text.source.len());
        if self.judges_budget.is_some() {
            return judging::first_error(language, text, parsed, end);
        }
        let mended = self.analysis.problems.last().map_or(0, |last| self.history.working(last.at));
        let line = self.history.original_line(mended, text.line_of(mended));
        self.leave_unchecked(Unchecked { line, last_line: None, why: Obstacle::Length });
        parsed
    }

    /// Takes the statement that the judge refuses out of the working text, or else asks the judge no more.
    pub(super) fn skip_refused(&mut self, analyzer: &mut Analyzer, error: Error) -> Unchecked {
        let text = &mut analyzer.text;
        let statement = match error.judged {
            Judged::Alone { refusal, .. } if self.skipped < MOST_SKIPPED => {
                judging::statement_to_skip(&analyzer.language, text, refusal)
            }
            _ => None,
        };
        let first = statement.as_ref().map_or(error.token, |range| Token { start: range.start, ..error.token });
        let line = self.line_of(text, first);
        let last_line = statement.and_then(|range| self.skip(analyzer, Edit::new(range, "")));
        self.skipped += 1;
        self.judges_budget.take_if(|_| last_line.is_none());
        Unchecked { line, last_line, why: Obstacle::Refused }
    }
}
