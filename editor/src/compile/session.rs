//! Asks a compiler about a text, decides whether to believe it, and remembers its answers.

use std::collections::VecDeque;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use super::compilers::{self, Compiler, Precompiled, Program, Said, Sandbox};
use super::folder::{Folder, name_of};
use super::{MOST_BYTES, Subject, Verdict};
use crate::run::Tool;
use crate::run::complaints::Complaint;
use crate::{files, printable};

/// How many answers are remembered. Taking a fix that was tried, or undoing, then needs no compiler.
const MOST_REMEMBERED: usize = 16;

/// It runs one compiler at a time. Dropping it ends those that it keeps warm, and removes its files.
#[derive(Default)]
pub struct Session {
    sandbox: Option<Sandbox>,
    remembered: VecDeque<(u64, Said)>,
    has_low_priority: bool,
    not_before: Option<Instant>,
}

/// The compiler's name, and what it found in the text: errors, and warnings that newer compilers make errors.
pub(super) struct Answer {
    pub compiler: String,
    pub complaints: Result<Vec<Complaint>, Verdict>,
}

impl Session {
    /// One whose compilers run at a low priority.
    pub fn with_low_priority() -> Session {
        Session { has_low_priority: true, ..Session::default() }
    }

    /// A check that is asked for before this time copies its files and sets up the confinement, and then waits for it.
    pub fn start_no_compiler_before(&mut self, time: Instant) {
        self.not_before = Some(time);
    }

    pub(super) fn ask(&mut self, subject: &Subject, text: &str, cancel: &AtomicBool) -> Answer {
        let compiler = compilers::of(&subject.language.about().name).expect("only a known language is asked about");
        let folder = Folder::of(subject, compiler.usual_name());
        let mut program = compiler.gather(&folder, text.into());
        let complaints = self.judge(compiler, &folder, &mut program, cancel);
        Answer { compiler: program.tool, complaints }
    }

    /// Makes the next check quicker, if that can be done. It is for when nobody waits.
    pub fn warm_up(&mut self) {
        self.sandbox.iter_mut().for_each(Precompiled::build_the_last);
    }

    fn judge(
        &mut self,
        compiler: &dyn Compiler,
        folder: &Folder,
        program: &mut Program,
        cancel: &AtomicBool,
    ) -> Result<Vec<Complaint>, Verdict> {
        let tool = Tool::find(&program.tool).ok_or(Verdict::NotInstalled)?;
        if let Some(why) = program.obstacle.take() {
            return Err(Verdict::Unable(why));
        } else if program.text().len() > MOST_BYTES {
            return Err(Verdict::Unable(format!("it is larger than {} MiB", MOST_BYTES >> 20)));
        }
        let mut said = self.check(compiler, &tool, program, cancel)?;
        while compiler.add_missing_file(folder, program, &said.complaints) {
            said = self.check(compiler, &tool, program, cancel)?;
        }
        let errors = || said.complaints.iter().filter(|complaint| !complaint.is_warning);
        if let Some(doubt) = errors().find_map(|error| compiler.reason_to_doubt(folder, program, error)) {
            return Err(Verdict::Unable(printable::text(&doubt).into_owned()));
        }
        let is_own = |complaint: &Complaint| Path::new(&complaint.at.file) == program.files[0].0;
        let other = errors().next().map(|first| printable::text(&name_of(first.at.file.as_ref())).into_owned());
        let own: Vec<Complaint> = compiler.worth_showing(&said.complaints, &is_own);
        match (own.iter().any(|complaint| !complaint.is_warning), other, said.failure) {
            (false, Some(other), _) => Err(Verdict::RefusesOther(other)),
            (false, None, Some(failure)) => Err(Verdict::Unable(printable::text(&failure).into_owned())),
            _ => Ok(own),
        }
    }

    fn check(
        &mut self,
        compiler: &dyn Compiler,
        tool: &Tool,
        program: &Program,
        cancel: &AtomicBool,
    ) -> Result<Said, Verdict> {
        let mut hasher = DefaultHasher::new();
        program.hash(&mut hasher);
        let key = hasher.finish();
        if let Some((_, said)) = self.remembered.iter().find(|(own, _)| *own == key) {
            return Ok(said.clone());
        }
        let no_room = |error| Verdict::Unable(format!("no copy of it can be made: {}", files::reason(&error)));
        let sandbox = match &mut self.sandbox {
            Some(sandbox) => sandbox,
            none => none.insert(Sandbox::new(self.has_low_priority).map_err(no_room)?),
        };
        sandbox.not_before = self.not_before;
        sandbox.lay_out(program).map_err(no_room)?;
        let said = compiler.check(sandbox, tool, program, cancel).map_err(Verdict::Unable)?;
        self.remembered.truncate(MOST_REMEMBERED - 1);
        self.remembered.push_front((key, said.clone()));
        Ok(said)
    }
}
