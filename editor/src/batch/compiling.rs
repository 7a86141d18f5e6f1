//! `--compile`, for `darn check` and `darn fix`.

use std::collections::BTreeMap;
use std::sync::atomic::AtomicBool;
use std::sync::{Mutex, PoisonError};

use darn_engine::{Analysis, Mended, Options};

use super::Status;
use super::sources::{Loaded, Source};
use crate::compile::{self, Examination, Findings, Session, Subject, Verdict};
use crate::settings::Settings;

pub struct Compilers {
    /// Those that no thread is using. Each may keep a compiler warm.
    idle: Mutex<Vec<Session>>,
    /// By language, the user's own command that builds it.
    builds: BTreeMap<String, Vec<String>>,
}

impl Compilers {
    pub fn new() -> Compilers {
        Compilers { idle: Mutex::default(), builds: Settings::for_batch().sought.builds }
    }

    /// Adds what the compiler finds to an analysis. `None` for a language that has no compiler.
    pub fn check(
        &self,
        source: &Source,
        loaded: &Loaded,
        options: &Options,
        analysis: &mut Analysis,
    ) -> Option<Findings> {
        let (subject, text, never) =
            (self.subject(source, loaded, options)?, &loaded.file.text, AtomicBool::new(false));
        let mut examination = Examination::new(&subject, text, analysis.problems.clone());
        let findings = self.with_session(|session| {
            let mut findings = examination.ask(session, &never);
            examination.try_fixes(&mut findings, session, &never);
            findings
        });
        findings.add_to(&mut analysis.problems, text);
        if findings.verdict == Verdict::Agrees {
            (analysis.gap, analysis.unchecked) = (None, None);
        }
        Some(findings)
    }

    pub fn mend(
        &self,
        source: &Source,
        loaded: &Loaded,
        options: &Options,
        only_sure: bool,
    ) -> Option<(Mended, Findings)> {
        let subject = self.subject(source, loaded, options)?;
        Some(self.with_session(|session| compile::mend(&subject, &loaded.file.text, only_sure, session)))
    }

    fn subject(&self, source: &Source, loaded: &Loaded, options: &Options) -> Option<Subject> {
        let (language, name) = (loaded.language.clone(), &loaded.language.about().name);
        let build = self.builds.get(name).cloned().unwrap_or_default();
        compile::knows(name).then(|| Subject {
            language,
            options: options.clone(),
            siblings: source.siblings(loaded),
            build,
        })
    }

    fn with_session<T>(&self, work: impl FnOnce(&mut Session) -> T) -> T {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let mut session = idle().pop().unwrap_or_default();
        let done = work(&mut session);
        idle().push(session);
        done
    }
}

/// What to say, and the least status, if the compiler has not checked a file whose syntax darn has passed.
pub fn shortfall(findings: &Findings, source: &Source) -> Option<(String, Status)> {
    let why = findings.obstacle().filter(|_| findings.verdict != Verdict::NotAsked)?;
    let status = match findings.verdict {
        Verdict::NotInstalled => Status::Failed,
        Verdict::RefusesOther(_) => Status::Problems,
        _ => Status::Clean,
    };
    Some((format!("{} could not check {}: {why}", findings.compiler, source.name()), status))
}
