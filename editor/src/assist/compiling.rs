//! When the real compiler is asked about a file, and what is shown of its answer.

use std::sync::Arc;

use darn_engine::checker::resolve::Files;
use darn_engine::{Find, Options, Problem};

use super::reported::{Reported, is_reported};
use super::{Asker, Assist, hints};
use crate::compile::{self, Findings, Subject, Verdict};
use crate::document::{Document, is_word_character};
use crate::settings::FixMode;

#[derive(Default)]
pub struct Compiling {
    asker: Asker,
    /// The count of edits and the stamp of the other files at the last question.
    asked: Option<(usize, u64)>,
    /// The text of that question, until it is changed.
    text: Option<Document>,
    /// The last answer, and whether it is to the last question.
    findings: Option<(Findings, bool)>,
    /// The problems of the last answer. They move with the text until the next.
    pub marks: Reported,
    /// The user has been told why the compiler cannot check this file.
    is_told: bool,
}

impl Compiling {
    /// For when the text has changed.
    pub fn withdraw(&mut self) {
        (self.asker, self.text) = (Asker::default(), None);
        self.findings.iter_mut().for_each(|(_, is_current)| *is_current = false);
    }

    fn current(&self) -> Option<&Findings> {
        self.findings.as_ref().filter(|(_, is_current)| *is_current).map(|(findings, _)| findings)
    }
}

impl Assist {
    /// A fact for the status bar.
    pub fn compiler_word(&self) -> Option<String> {
        let (Findings { compiler, verdict, .. }, is_current) =
            self.compiling.findings.as_ref().filter(|_| self.repairs())?;
        match verdict {
            Verdict::Agrees if self.compiler_agrees() => Some(format!("{compiler} agrees")),
            Verdict::RefusesOther(file) if *is_current => Some(format!("{compiler} refuses {file}")),
            // Typing seldom changes this, and the bar should hold still.
            Verdict::Unable(_) => Some(format!("not checked by {compiler}")),
            _ => None,
        }
    }

    /// Whether darn finds no error in the text as it is now, and the compiler has found none either.
    pub fn compiler_agrees(&self) -> bool {
        self.compiling.current().is_some_and(|findings| findings.verdict == Verdict::Agrees)
            && self.problems.iter().all(|problem| problem.is_doubt)
    }

    /// A sentence on why the compiler has not checked the file, if it was asked to.
    pub fn compiler_remark(&self) -> Option<String> {
        let (findings, _) = self.compiling.findings.as_ref()?;
        let is_hindered = matches!(findings.verdict, Verdict::Unable(_) | Verdict::RefusesOther(_));
        let why = findings.obstacle().filter(|_| is_hindered)?;
        Some(format!("{} could not check this file: {why}.", findings.compiler))
    }

    pub(super) fn ask_compiler(&mut self, document: &Document) {
        let key = (self.edit_count, self.siblings.as_ref().map_or(0, |(_, stamp)| *stamp));
        let is_wanted = self.names.sought.compiler && self.repairs() && document.len() <= compile::MOST_BYTES;
        let Some(known) = self.language.clone().filter(|it| is_wanted && compile::knows(&it.about().name)) else {
            return self.compiling = Compiling::default();
        };
        if self.compiling.asked.replace(key) == Some(key) {
            return;
        }
        let siblings = self.siblings.as_ref().map(|(siblings, _)| Arc::clone(siblings));
        let mut options = Options::default();
        (options.find, options.file_name, options.decoding) = (Find::All, self.file_name.clone(), self.decoding);
        options.files = siblings.clone().map(|siblings| siblings as Arc<dyn Files>);
        options.ignored_doubts.clone_from(&self.names.sought.ignored_doubts);
        options.recent.clone_from(&self.recent);
        let (build, text) =
            (self.names.sought.builds.get(&known.about().name).cloned().unwrap_or_default(), document.text());
        self.compiling.withdraw();
        self.compiling.text = Some(Document::new(text.clone(), "\n"));
        let subject = move || Some(Subject { language: known.load().ok()?, options, siblings, build });
        self.compiling.asker.ask(subject, text, self.waker.clone());
    }

    /// Tells whether the compiler has said something new.
    pub(super) fn hear_compiler(&mut self) -> bool {
        let Some((findings, text)) = self.compiling.asker.receive().zip(self.compiling.text.as_ref()) else {
            return false;
        };
        // A line that is half typed is no reason for the marks above it to go.
        if findings.verdict != Verdict::NotAsked || self.typing.is_none() {
            self.compiling.marks = Reported::of(findings.problems.iter().cloned(), text);
        }
        if matches!(findings.verdict, Verdict::Agrees | Verdict::Refuses) {
            self.reported.forget_outdated_errors();
        }
        let is_unable = matches!(findings.verdict, Verdict::Unable(_));
        self.compiling.findings = Some((findings, true));
        if is_unable && !std::mem::replace(&mut self.compiling.is_told, true) {
            self.news.extend(self.compiler_remark());
        }
        let mut problems = std::mem::take(&mut self.problems);
        problems.retain(|problem| !is_reported(problem));
        self.add_reported(&mut problems);
        self.problems = problems;
        true
    }

    /// Adds what the compiler and the last run have found to darn's own problems.
    pub(super) fn add_reported(&self, problems: &mut Vec<Problem>) {
        self.compiling.current().inspect(|findings| findings.promote_fixes(problems));
        let own = problems.len();
        problems.extend(self.compiling.marks.beside(problems).into_iter().filter(|it| !self.is_being_typed(it)));
        problems.extend(self.reported.beside(problems));
        if self.mode == FixMode::Hint {
            problems[own..].iter_mut().for_each(hints::hide_suggestions);
        }
    }

    /// Whether an error may only come of text that is still being typed.
    fn is_being_typed(&self, problem: &Problem) -> bool {
        let Some(cursor) = self.typing_at else { return false };
        let Some(text) = self.compiling.text.as_ref().filter(|text| cursor <= text.len()) else {
            return problem.may_settle;
        };
        let line = text.line(cursor);
        let (before, after) = (text.slice(line.start..cursor), text.slice(cursor..line.end));
        let is_open = after.trim().is_empty() && !before.trim_end().ends_with([';', '}', ')']);
        let is_name = |word: &str| word.starts_with(char::is_alphabetic) && word.chars().all(is_word_character);
        let is_in_word = problem.marks.iter().any(|mark| mark.end == cursor && is_name(&text.slice(mark.clone())));
        problem.may_settle || is_in_word || is_open && (line.start..=line.end).contains(&problem.at)
    }
}
