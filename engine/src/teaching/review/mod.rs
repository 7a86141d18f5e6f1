//! Reviews a definition for its author: what is wrong with it, what may surprise, and which correctors it allows.

mod conflicts;
mod insert_correctable;
mod paths;
#[cfg(test)]
mod tests;

use std::collections::HashSet;

use paths::Paths;

use crate::language::Language;
use crate::language::cgol::dangling;
use crate::language::definition::lineage::Lineage;
use crate::language::definition::{Definition, Level};
use crate::language::notation::flatten;
use crate::language::notation::rules::WrittenRule;
use crate::papers::dion::attributed::prefixes::{self, Verdict};
use crate::syntax::DefinitionError;
use crate::syntax::grammar::Rule;
use crate::syntax::vocabulary::Terminal;

/// One finding about a definition.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Remark {
    /// Counted from 1.
    pub line: usize,
    /// How much it matters.
    pub severity: Severity,
    /// What was found, and what to do.
    pub message: String,
}

/// How much a [`Remark`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// The definition needs mending.
    Error,
    /// It works, but perhaps not as meant.
    Warning,
    /// A property of the grammar.
    Note,
}

impl From<DefinitionError> for Remark {
    fn from(error: DefinitionError) -> Remark {
        Remark { line: error.line, severity: Severity::Error, message: error.message }
    }
}

fn warning((line, message): (usize, String)) -> Remark {
    Remark { line, severity: Severity::Warning, message }
}

fn note(line: usize, message: String) -> Remark {
    Remark { line, severity: Severity::Note, message }
}

/// The errors of a definition, then its warnings, each in order of line, and then notes on its grammar.
pub fn review(definition: &str) -> Vec<Remark> {
    Lineage::alone(definition).map_or_else(|error| vec![error.into()], |lineage| lineage.review())
}

impl Lineage {
    /// What [`review`] gives, without the warnings that its parent gets too.
    pub fn review(&self) -> Vec<Remark> {
        let mut remarks = all_remarks(self);
        let old = self.parent().map(all_remarks).unwrap_or_default();
        remarks.retain(|new| new.severity != Severity::Warning || old.iter().all(|old| old.message != new.message));
        for remark in &mut remarks {
            let error = self.locate(DefinitionError::new(remark.line, &remark.message));
            (remark.line, remark.message) = (error.line, error.message);
        }
        remarks.sort_by_key(|it| (it.severity, if it.severity == Severity::Note { 0 } else { it.line }));
        remarks.dedup();
        remarks
    }
}

fn all_remarks(lineage: &Lineage) -> Vec<Remark> {
    let mut remarks = Vec::new();
    if let Err(error) = gather(lineage, &mut remarks) {
        remarks.push(error.into());
    }
    remarks
}

fn gather(lineage: &Lineage, remarks: &mut Vec<Remark>) -> Result<(), DefinitionError> {
    let definition = Definition::read(lineage)?;
    remarks.extend(undefined_rules(&definition.rules));
    if !remarks.is_empty() {
        return Ok(());
    }
    if definition.about.level == Level::Grammar {
        remarks
            .extend(unreachable_rules(&definition.rules).filter(|(line, _)| !lineage.is_inherited(*line)).map(warning));
    }
    let language = Language::build(lineage)?;
    if language.about.level != Level::Grammar {
        return Ok(());
    }
    let paths = Paths::new(&language);
    remarks.extend(conflicts::find(&language, &paths).into_iter().map(warning));
    remarks.extend(dangling::find(&definition.operators, &|token| spell(&language, &[token])).into_iter().map(warning));
    let top = definition.rules[0].line;
    remarks.push(match &language.predictive {
        Ok(_) => note(top, "The grammar is LL(1), so `--method ll` works on it.".to_owned()),
        Err((line, reason)) => {
            note(*line, format!("The grammar is not LL(1), which only `--method ll` needs. {reason}"))
        }
    });
    remarks.push(note(top, insert_correctable::verdict(&language, &paths)));
    remarks.extend(correct_prefixes(&language, top));
    Ok(())
}

fn undefined_rules(written: &[WrittenRule]) -> Vec<Remark> {
    const MOST: usize = 50;
    let names: HashSet<&str> = written.iter().map(|rule| rule.name.as_str()).collect();
    let undefined = written.iter().flat_map(WrittenRule::uses).filter(|(name, _)| !names.contains(name));
    undefined.take(MOST).map(|(name, line)| flatten::undefined(name, names.iter().copied(), line).into()).collect()
}

fn unreachable_rules(written: &[WrittenRule]) -> impl Iterator<Item = (usize, String)> {
    let first = written[0].name.as_str();
    let (mut reached, mut waiting) = (HashSet::from([first]), vec![first]);
    while let Some(name) = waiting.pop() {
        let used = written.iter().filter(|rule| rule.name == name).flat_map(WrittenRule::uses);
        waiting.extend(used.map(|(name, _)| name).filter(|name| reached.insert(name)));
    }
    written.iter().filter(move |rule| !reached.contains(rule.name.as_str())).map(
        move |WrittenRule { name, line, .. }| {
            (
                *line,
                format!("Nothing leads from the first rule, `{first}`, to `{name}`. Use it in a rule, or delete it."),
            )
        },
    )
}

fn correct_prefixes(language: &Language, top: usize) -> Option<Remark> {
    let predictive = language.predictive.as_ref().ok().filter(|predictive| predictive.is_attributed)?;
    Some(match prefixes::test(language.syntax(), predictive) {
        Verdict::Holds => {
            note(top, "The attributes pass the correct-prefix test: what is begun can be finished.".into())
        }
        Verdict::TooLarge => note(top, "The attributes have too many values for the correct-prefix test.".into()),
        Verdict::Fails { rule: Rule::START, .. } => {
            warning((top, "The correct-prefix test fails: no text satisfies the predicates.".to_owned()))
        }
        Verdict::Fails { rule, after } => {
            let rule = predictive.grammar.rule(rule);
            let start = if after.is_empty() { String::new() } else { format!(" after `{}`", spell(language, &after)) };
            let message = format!(
                "The correct-prefix test fails: in `{}`, the predicates may let nothing follow{start}, and then no \
                 correction exists. Put a predicate directly after the token that leads there.",
                rule.name
            );
            warning((rule.line, message))
        }
    })
}

/// An example text. Only its end is shown if it is long.
fn spell(language: &Language, terminals: &[Terminal]) -> String {
    const LONGEST: usize = 30;
    let word = |&terminal: &Terminal| {
        let info = &language.vocabulary[terminal];
        info.example.as_deref().unwrap_or(&info.name)
    };
    let cut = terminals.len().saturating_sub(LONGEST);
    (cut > 0).then_some("…").into_iter().chain(terminals[cut..].iter().map(word)).collect::<Vec<_>>().join(" ")
}
