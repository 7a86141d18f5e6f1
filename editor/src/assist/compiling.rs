//! When the real compiler is asked about a file, and what is shown of its answer.

use std::sync::{Arc, Mutex, PoisonError};

use darn_engine::checker::resolve::Files;
use darn_engine::{Edit, Find, Options, Problem};

use super::reported::{Reported, is_reported};
use super::{Asker, Assist, MOST_EDITS_FOLLOWED, hints};
use crate::compile::{self, Findings, Subject, Verdict};
use crate::document::{Document, is_word_character};
use crate::settings::FixMode;

#[derive(Default)]
pub struct Compiling {
    asker: Asker,
    /// The count of edits and the stamp of the other files at the last question.
    asked: Option<(usize, u64)>,
    text: Option<Arc<Mutex<SharedText>>>,
    /// The last answer, and whether it is to the last question.
    findings: Option<(Findings, bool)>,
    /// The problems of the last answer. They move with the text until the next.
    pub marks: Reported,
    /// The user has been told why the compiler cannot check this file.
    is_told: bool,
}

/// A copy of the text for the compiler's thread. A key only adds its edit, so that its cost does not grow with the file.
struct SharedText {
    text: String,
    /// Not yet made to `text`.
    edits: Vec<Edit>,
}

impl SharedText {
    fn current(&mut self) -> String {
        self.edits.drain(..).for_each(|edit| self.text.replace_range(edit.start..edit.end, &edit.text));
        self.text.clone()
    }
}

impl Compiling {
    pub fn move_through(&mut self, change: &Edit) {
        self.marks.move_through(change);
        self.withdraw();
        self.text.take_if(|text| {
            let edits = &mut text.lock().unwrap_or_else(PoisonError::into_inner).edits;
            edits.push(change.clone());
            edits.len() > MOST_EDITS_FOLLOWED
        });
    }

    fn withdraw(&mut self) {
        self.asker = Asker::default();
        self.findings.iter_mut().for_each(|(_, is_current)| *is_current = false);
    }

    fn current(&self) -> Option<&Findings> {
        self.findings.as_ref().filter(|(_, is_current)| *is_current).map(|(findings, _)| findings)
    }
}

impl Assist {
    /// What the status bar says of the compiler, such as `gcc agrees`.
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
        let build = self.names.sought.builds.get(&known.about().name).cloned().unwrap_or_default();
        let copy = || Arc::new(Mutex::new(SharedText { text: document.text(), edits: Vec::new() }));
        let text = Arc::clone(self.compiling.text.get_or_insert_with(copy));
        let question = move || {
            let subject = Subject { language: known.load().ok()?, options, siblings, build };
            Some((subject, text.lock().unwrap_or_else(PoisonError::into_inner).current()))
        };
        self.compiling.withdraw();
        self.compiling.asker.ask(question, self.waker.clone());
    }

    /// Tells whether the compiler has said something new.
    pub(super) fn hear_compiler(&mut self, document: &Document) -> bool {
        let Some(findings) = self.compiling.asker.receive() else { return false };
        // A line that is half typed is no reason for the marks above it to go.
        if findings.verdict != Verdict::NotAsked || self.typing.is_none() {
            self.compiling.marks = Reported::of(findings.problems.iter().cloned(), document);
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
        self.add_reported(&mut problems, document);
        self.problems = problems;
        true
    }

    /// Adds what the compiler and the last run have found to darn's own problems.
    pub(super) fn add_reported(&self, problems: &mut Vec<Problem>, document: &Document) {
        self.compiling.current().inspect(|findings| findings.promote_fixes(problems));
        let own = problems.len();
        problems
            .extend(self.compiling.marks.beside(problems).into_iter().filter(|it| !self.is_being_typed(it, document)));
        problems.extend(self.reported.beside(problems));
        if self.mode == FixMode::Hint {
            problems[own..].iter_mut().for_each(hints::hide_suggestions);
        }
    }

    /// Whether an error may only be there because the text is still being typed.
    fn is_being_typed(&self, problem: &Problem, text: &Document) -> bool {
        let Some(cursor) = self.typing_at else { return false };
        let line = text.line(cursor);
        let (before, after) = (text.slice(line.start..cursor), text.slice(cursor..line.end));
        let is_open = after.trim().is_empty() && !before.trim_end().ends_with([';', '}', ')']);
        let is_name = |word: &str| word.starts_with(char::is_alphabetic) && word.chars().all(is_word_character);
        let is_in_word = problem.marks.iter().any(|mark| mark.end == cursor && is_name(&text.slice(mark.clone())));
        problem.may_settle || is_in_word || is_open && (line.start..=line.end).contains(&problem.at)
    }
}
