//! Finds all the problems of a text: a pass mends its syntax in a working copy, and the checker reads that.

mod blank;
mod choices;
mod conditionals;
mod conflicts;
pub mod encoding;
mod explain;
mod finishing;
pub mod judging;
pub mod mend;
mod message;
pub mod naming;
mod open_bracket;
mod pass;
mod present;
pub mod queries;
pub mod repair;
pub mod shortlist;
pub mod structure;
mod sureness;
mod unrefused;
mod words;

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use crate::analysis::encoding::Decoding;
use crate::analysis::pass::Pass;
use crate::checker::incremental::Memo;
use crate::checker::resolve::Files;
use crate::correctors::Method;
use crate::language::Language;
use crate::language::definition::Level;
use crate::language::tree::Tree;
use crate::language::tree::derive::derive;
use crate::papers::regional::Region;
use crate::score::bounds::FEW;
use crate::syntax::checkpoints::Checkpoints;
use crate::syntax::terminals::Taken;
use crate::text::Edit;
use crate::text::problem::{Analysis, Limit, Obstacle, Unchecked};

/// How many problems are listed.
const MOST_PROBLEMS: usize = 50;

/// Analyses a text again and again as it is edited, parsing only what the edits affect.
///
/// The result always equals that of a new analyzer for the same text.
pub struct Analyzer {
    language: Arc<Language>,
    pub(crate) text: Checkpoints,
    memo: Option<Memo>,
    /// Cleared once the text is found to have no marker of a merge conflict, so that a key need not search it all.
    may_have_conflicts: bool,
    /// How many of the checker's findings get their fixes. Some are never shown, so it is twice as many as are listed.
    most_findings: usize,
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
    /// With `typing_at`: do not mend a text that is only unfinished at the cursor, unless a string is open there.
    #[doc(hidden)]
    pub stops_at_cursor: bool,
    /// Once this is set, the analysis ends with [`Limit::Cancelled`] after the problem in hand.
    pub cancel: Option<Arc<AtomicBool>>,
    /// The name of a corrector to switch off, to measure what it adds.
    #[doc(hidden)]
    pub without: Option<String>,
    /// The name of the text's file. A `.c` file is C whatever it holds, while a `.h` that looks like C++ is not checked.
    #[doc(hidden)]
    pub file_name: Option<String>,
    /// The files beside the text, which may declare what it uses.
    #[doc(hidden)]
    pub files: Option<Arc<dyn Files>>,
    /// No fix is sure where a wrong guess at the encoding could have caused the problem.
    #[doc(hidden)]
    pub decoding: Decoding,
}

/// Which problems to look for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Find {
    /// What keeps a text from parsing.
    #[default]
    Syntax,
    /// Also unknown names, wrong types, and [doubts](crate::Problem::is_doubt).
    All,
}

impl Analyzer {
    /// Takes a copy of the text; nothing is parsed yet.
    pub fn new(language: Arc<Language>, text: &str) -> Analyzer {
        let text = Checkpoints::new(text);
        Analyzer { language, text, memo: None, may_have_conflicts: true, most_findings: 2 * MOST_PROBLEMS }
    }

    /// Puts `text` in the place of a range.
    ///
    /// # Panics
    /// If the range does not lie on character boundaries of the text, as [`String::replace_range`] does.
    pub fn edit(&mut self, range: Range<usize>, text: &str) {
        let own = &mut self.text;
        assert!(range.start <= range.end && own.source.is_boundary(range.start) && own.source.is_boundary(range.end));
        own.edit(range.clone(), text);
        self.may_have_conflicts |= conflicts::has_marker(&own.source, range.start..range.start + text.len());
    }

    /// The problems of the text as it now stands.
    pub fn analyze(&mut self, options: &Options) -> Analysis {
        self.analyze_up_to(MOST_PROBLEMS, options)
    }

    /// The problems of a text that will not be edited. Most are valid, and for those no checkpoint is made.
    #[doc(hidden)]
    pub fn once(language: Arc<Language>, text: &str, options: &Options) -> Analysis {
        let mut analyzer = Analyzer::new(Arc::clone(&language), text);
        let language = &*language;
        let may_be_plain = language.about.level == Level::Grammar
            && text.len() <= Limit::MOST_BYTES
            && options.method == Method::Best
            && options.typing_at.is_none()
            && !conflicts::has_marker(&analyzer.text.source, 0..usize::MAX);
        let needs_tree = may_be_plain && options.find == Find::All && language.is_checked();
        let tree = needs_tree.then(|| Tree::of(language, text)).flatten();
        let is_plain = match &tree {
            Some(tree) => tree.is_within_limits,
            // Inserting semicolons takes the repair parser anyway.
            None if language.layout.semicolons => false,
            None => {
                may_be_plain
                    && !needs_tree
                    && derive(language, text, &mut ()) == Taken::Whole { is_within_limits: true }
            }
        };
        match is_plain {
            true => analyzer.conclude(Pass::of_valid_text(), tree, MOST_PROBLEMS, options),
            false => analyzer.analyze(options),
        }
    }

    pub(crate) fn analyze_up_to(&mut self, most: usize, options: &Options) -> Analysis {
        if self.language.about.level == Level::Colour {
            return Analysis::default();
        }
        if self.text.source.len() > Limit::MOST_BYTES {
            return Analysis { limit: Some(Limit::Size), ..Analysis::default() };
        }
        self.may_have_conflicts = self.may_have_conflicts && conflicts::has_marker(&self.text.source, 0..usize::MAX);
        let mut problems = Vec::new();
        if self.may_have_conflicts {
            problems = conflicts::problems(&self.language, &self.text.source);
        }
        if !problems.is_empty() {
            let limit = (problems.len() > most).then_some(Limit::Problems);
            problems.truncate(most);
            let unchecked = Some(Unchecked { line: 1, last_line: None, why: Obstacle::Conflict });
            return Analysis { problems, limit, unchecked, ..Analysis::default() };
        }
        // The checker needs the whole text mended, even if only its first problem is wanted.
        let can_check = shortlist::can_check(&self.language, options.method, &self.text.source);
        let reach = if can_check { most.max(FEW) } else { most };
        let mut pass = Pass::run(self, reach, options, Vec::new());
        if can_check && pass.is_mended && pass.has_unread_rivals && pass.analysis.problems.len() > 1 {
            pass.undo(self);
            let firsts = pass.analysis.problems.into_iter().filter_map(|it| it.fixes.into_iter().next());
            pass = Pass::run(self, reach, options, firsts.map(|fix| fix.edits).collect());
        }
        self.conclude(pass, None, most, options)
    }

    /// Adds what is found in the text that a pass has mended. Its tree may have been built already.
    fn conclude(&mut self, mut pass: Pass, tree: Option<Tree>, most: usize, options: &Options) -> Analysis {
        let mut named = Vec::new();
        if pass.is_mended && pass.analysis.problems.len() < most {
            named = self.name_problems(&pass.history, &mut pass.analysis, tree, options);
        }
        if pass.is_mended && options.method == Method::Best {
            unrefused::add_problems(&self.language, &mut self.text, &mut pass, options.typing_at);
        }
        pass.undo(self);
        let mut analysis = pass.analysis;
        // While the user is typing, an `#endif` may be yet to come.
        if pass.is_mended && options.method == Method::Best && options.typing_at.is_none() {
            let found = conditionals::problem(&self.language, &mut self.text.source);
            analysis.problems.extend(found);
        }
        if analysis.problems.len() > most {
            analysis.problems.truncate(most);
            analysis.limit = Some(Limit::Problems);
        }
        // Errors get the places in the list before doubts do. Leaving out doubts does not count as reaching a limit.
        let errors = analysis.problems.len() + named.iter().filter(|problem| !problem.is_doubt).count();
        let listed = self.most_findings / 2;
        let (mut for_errors, mut for_doubts) = (analysis.problems.len()..listed, errors..listed);
        named.retain(|problem| if problem.is_doubt { for_doubts.next() } else { for_errors.next() }.is_some());
        analysis.problems.append(&mut named);
        analysis.limit = analysis.limit.or((errors > listed).then_some(Limit::Problems));
        if options.decoding != Decoding::Certain && !analysis.problems.is_empty() {
            encoding::weaken(&mut analysis.problems, &self.text.source.copy_all(), options.decoding);
        }
        sureness::review(&mut analysis, pass.may_be_valid, &self.text.source);
        analysis
    }

    pub(crate) fn apply(&mut self, edits: &[Edit]) {
        for edit in edits.iter().rev() {
            self.edit(edit.start..edit.end, &edit.text);
        }
    }
}
