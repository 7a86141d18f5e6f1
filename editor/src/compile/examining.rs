//! Checks one text with the compiler. Its errors come first; trying their fixes takes longer, and is a second step.

use std::sync::atomic::{AtomicBool, Ordering};

use darn_engine::{Analyzer, ChangeSet, Edit, Fix, Problem, Side};
use regex::regex;

use super::session::Answer;
use super::{Findings, KIND, Session, Subject, Verdict, compilers, folder, placing, proposing};
use crate::document::{Document, edit};
use crate::run::complaints::Complaint;

const MOST_SHOWN: usize = 10;
/// How many fixes are tried for one problem, and for all together.
const MOST_TRIED_FOR_ONE: usize = 4;
const MOST_TRIED: usize = 8;

pub struct Examination<'a> {
    subject: &'a Subject,
    text: &'a str,
    document: Document,
    /// darn's own problems with the text.
    own: Vec<Problem>,
    /// The edits of their sure fixes, in order. The compiler gets the text with these made, so that no cascade comes back.
    sure: Vec<Edit>,
    /// What the compiler said of that text.
    said: Vec<Complaint>,
    /// For each of the findings' problems, the edits of the compiler's own suggestions.
    suggested: Vec<Vec<Vec<Edit>>>,
}

/// How a fix has fared with the compiler, the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Trial {
    /// The error is gone, and there is no new one.
    Accepted,
    /// It is gone, and there are new ones on other lines. It may have hidden those, as rustc's type errors do.
    Moved,
    Refused,
}

impl<'a> Examination<'a> {
    /// `own` is from an analysis of the text with the subject's options.
    pub fn new(subject: &'a Subject, text: &'a str, own: Vec<Problem>) -> Examination<'a> {
        let mut sure = Vec::new();
        for fix in own.iter().filter(|it| it.sure && !it.is_doubt).filter_map(|problem| problem.fixes.first()) {
            sure = joined(&sure, &fix.edits).unwrap_or(sure);
        }
        let document = Document::new(text.to_owned(), "\n");
        Examination { subject, text, document, own, sure, said: Vec::new(), suggested: Vec::new() }
    }

    /// The problems have no fixes yet.
    pub fn ask(&mut self, session: &mut Session, cancel: &AtomicBool) -> Findings {
        let nothing = |compiler, verdict| Findings { compiler, verdict, problems: Vec::new(), accepted: Vec::new() };
        if self.own.iter().any(|problem| problem.is_syntax && !problem.sure && !problem.is_doubt) {
            return nothing(self.compiler_name(), Verdict::NotAsked);
        }
        let changes = ChangeSet::new(self.sure.clone());
        let copy = Document::new(changes.apply(self.text), "\n");
        let Answer { compiler, complaints } = session.ask(self.subject, &copy.text(), cancel);
        self.said = match complaints {
            Ok(complaints) => complaints,
            Err(verdict) => return nothing(compiler, verdict),
        };
        let mut problems: Vec<Problem> = Vec::new();
        for complaint in self.worth_showing() {
            let problem = self.in_text(placing::problem(complaint, &copy), complaint, &changes);
            let line = self.document.line(problem.at);
            if !problems.iter().any(|earlier| placing::covers(earlier, &line, &problem)) {
                problems.retain(|earlier| !placing::covers(&problem, &self.document.line(earlier.at), earlier));
                problems.push(problem);
            }
        }
        problems.truncate(MOST_SHOWN);
        problems.sort_by_key(|problem| problem.at);
        self.suggested = problems.iter_mut().map(|it| it.fixes.drain(..).map(|fix| fix.edits).collect()).collect();
        let agrees = self.sure.is_empty() && self.said.iter().all(|complaint| complaint.is_warning);
        Findings { problems, ..nothing(compiler, if agrees { Verdict::Agrees } else { Verdict::Refuses }) }
    }

    fn compiler_name(&self) -> String {
        let compiler = compilers::of(&self.subject.language.about().name);
        let program =
            compiler.map(|it| it.gather(&folder::Folder::of(self.subject, it.usual_name()), self.text.into()));
        program.map(|program| program.tool).unwrap_or_default()
    }

    /// Leaves out the errors that may only be consequences of an earlier one.
    fn worth_showing(&self) -> Vec<&Complaint> {
        let has_own = self.own.iter().any(|problem| !problem.is_doubt && !problem.sure);
        let of_syntax = regex!(r"^(?:expected|[Ss]yntax error|illegal start|'.' expected|<identifier> expected)");
        let mut shown: Vec<&Complaint> = Vec::new();
        let ignores = |kind: &str| self.subject.options.ignored_doubts.iter().any(|it| it == kind);
        let is_ignored =
            |it: &Complaint| ignores(KIND) || ignores("missing-header") && it.message.starts_with("implicit");
        for complaint in self.said.iter().filter(|it| !(it.is_warning && is_ignored(it))) {
            let name = proposing::unknown_name(&complaint.message);
            if name.is_none() || shown.iter().all(|it| proposing::unknown_name(&it.message) != name) {
                shown.push(complaint);
            }
            if !complaint.is_warning && (has_own || of_syntax.is_match(&complaint.message)) {
                break;
            }
        }
        shown
    }

    /// Moves a problem from the copy to the user's text.
    fn in_text(&self, mut problem: Problem, complaint: &Complaint, changes: &ChangeSet) -> Problem {
        let back = |start: usize, end: usize| {
            let start = changes.backward(start, Side::After);
            start..changes.backward(end, Side::Before).max(start)
        };
        problem.marks = problem.marks.iter().map(|it| back(it.start, it.end)).filter(|it| !it.is_empty()).collect();
        problem.at = back(problem.at, problem.at).start;
        problem.fixes.retain_mut(|fix| {
            let moved: Vec<Edit> = fix.edits.iter().map(|it| edit(back(it.start, it.end), it.text.clone())).collect();
            let is_apart = moved.iter().zip(&fix.edits).all(|(new, old)| new.end - new.start == old.end - old.start);
            fix.edits = moved;
            is_apart
        });
        (problem.kind, problem.noticed, problem.sure) = (KIND.to_owned(), problem.at, false);
        problem.may_settle = proposing::may_settle(&complaint.message);
        problem
    }

    /// Has the compiler try the best few fixes of the first few problems. Tells whether that has changed the findings.
    pub fn try_fixes(&self, findings: &mut Findings, session: &mut Session, cancel: &AtomicBool) -> bool {
        let (mut trials_left, before) = (MOST_TRIED, findings.clone());
        for (problem, suggested) in findings.problems.iter_mut().zip(&self.suggested) {
            let line = self.document.line(problem.at);
            let on_line = || self.own.iter().filter(|own| (line.start..=line.end).contains(&own.at));
            let own = on_line().find(|own| !own.is_doubt);
            if own.is_some_and(|own| own.sure) || trials_left == 0 {
                continue;
            }
            let mut fixes: Vec<Fix> = own.into_iter().chain(on_line()).flat_map(|own| own.fixes.clone()).collect();
            fixes.extend(proposing::fixes(self.subject, &self.document, problem, suggested));
            let mut tried: Vec<(Trial, Fix)> = Vec::new();
            for fix in fixes {
                // darn's own fixes are ranked already, so the first that is accepted will do.
                let is_settled = own.is_some() && tried.iter().any(|(trial, _)| *trial == Trial::Accepted);
                if is_settled || tried.len() == MOST_TRIED_FOR_ONE || trials_left == 0 || cancel.load(Ordering::Relaxed)
                {
                    break;
                }
                if tried.iter().all(|(_, other)| other.apply(self.text) != fix.apply(self.text))
                    && let Some(trial) = self.trial(problem, &fix.edits, session, cancel)
                {
                    trials_left -= 1;
                    tried.push((trial, fix));
                }
            }
            let is_trusted = |fix: &Fix| suggested.contains(&fix.edits) || proposing::is_safe(&fix.edits, self.text);
            tried.retain(|(trial, fix)| *trial == Trial::Accepted || *trial == Trial::Moved && is_trusted(fix));
            tried.sort_by_key(|(trial, _)| *trial);
            if let Some((own, (Trial::Accepted, fix))) = own.zip(tried.first()) {
                findings.accepted.push((own.at, fix.clone()));
            }
            problem.sure = matches!(&tried[..], [(Trial::Accepted, fix)] if proposing::is_safe(&fix.edits, self.text));
            problem.fixes = tried.into_iter().map(|(_, fix)| fix).collect();
        }
        *findings != before
    }

    /// `None` if darn can tell that the fix is no good.
    fn trial(&self, problem: &Problem, edits: &[Edit], session: &mut Session, cancel: &AtomicBool) -> Option<Trial> {
        let changes = ChangeSet::new(joined(&self.sure, edits)?);
        let text = changes.apply(self.text);
        let left = Analyzer::once(self.subject.language.clone(), &text, &self.subject.options).problems;
        let unsure = self.own.iter().filter(|it| !it.is_doubt && !it.sure).count();
        if left.iter().filter(|it| !it.is_doubt).count() > unsure || left.iter().any(|it| it.is_syntax) {
            return None;
        }
        let Ok(after) = session.ask(self.subject, &text, cancel).complaints else { return Some(Trial::Refused) };
        let line = 1 + Document::new(text, "\n").line_index(changes.forward(problem.at, Side::After));
        let is_old = |complaint: &Complaint| self.said.iter().any(|old| old.message == complaint.message);
        let own_words = problem.explanation.as_deref().unwrap_or_default().lines().next();
        let stays = |it: &Complaint| it.at.line == line && (!is_old(it) || Some(it.message.as_str()) == own_words);
        Some(match after.iter().all(is_old) && after.len() < self.said.len() {
            _ if after.iter().any(stays) => Trial::Refused,
            true => Trial::Accepted,
            false => Trial::Moved,
        })
    }
}

/// Both lists of edits as one, unless they overlap.
fn joined(first: &[Edit], second: &[Edit]) -> Option<Vec<Edit>> {
    let mut all = [first, second].concat();
    all.sort_by_key(|edit| (edit.start, edit.end));
    all.windows(2).all(|pair| pair[0].end <= pair[1].start).then_some(all)
}
