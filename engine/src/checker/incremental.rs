//! After an edit inside one function of a long text, checks that function and keeps the other findings.
//!
//! The bodies that do not bear on it are blanked out, so every offset stays as it is and no stage needs to know.
//!
//! ```text
//! def area(r):             def area(r):          kept: `total` calls it
//!     return 3 * r * r         return 3 * r * r
//! def greet(name):         def greet(name):      blanked
//!     print(name)              pass
//! def total(rs):           def total(rs):        edited
//!     return area(rs[0])       return area(rs[0])
//! ```
//!
//! Wherever that could give another result than a check of the whole text, the whole text is checked.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashSet;

use super::assemble::with_outline;
use super::check::{Finding, LONG_TEXT, Model};
use super::checked::Checked;
use super::hir::{Flags, Node, NodeId};
use super::infer::Fault;
use super::resolve::{Files, ScopeId, ScopeKind};
use super::spelling::whole_words;
use crate::language::Language;
use crate::language::tree::Tree;
use crate::syntax::vocabulary::{Class, Terminal};
use crate::text::is_word_character;

/// How often the check is made again with further bodies that it turned out to need.
const MOST_ROUNDS: usize = 4;

/// What is kept of the last check.
pub struct Memo {
    text: String,
    checked: Checked,
    /// The functions that are in no other, in order.
    functions: Vec<Function>,
    /// What the code outside them mentions, and the functions that it has had read.
    outside: (FxHashSet<String>, BTreeSet<usize>),
    files: Recording,
}

#[derive(Clone)]
struct Function {
    whole: Range<usize>,
    /// What can be blanked out; `None` if the body has no such part.
    inside: Option<Range<usize>>,
    /// The fields and outer variables that it assigns.
    writes: BTreeSet<String>,
    /// The numbers of the functions whose bodies were read for its sake.
    consulted: BTreeSet<usize>,
}

/// Checks a text, and leaves in `memo` what the next check can start from. `None` if it does not parse.
pub fn check(
    language: &Language,
    text: &str,
    files: Option<&Arc<dyn Files>>,
    most: usize,
    memo: &mut Option<Memo>,
) -> Option<Checked> {
    if let Some(old) = memo.as_mut().filter(|old| old.files.still_holds(files) && old.checked.findings.len() <= most)
        && old.update(language, text, most).is_some()
    {
        return Some(old.checked.clone());
    }
    *memo = None;
    let (tree, files) = (Tree::of(language, text)?, Recording::of(files));
    with_outline(&tree, files.as_files(), &[], |model| {
        let checked = Checked::of(model, most, |_| true);
        // A fault that one function causes in another belongs to both.
        let is_separable = checked.is_whole && model.inferred.reports.iter().all(|report| report.call.is_none());
        (checked, (text.len() > LONG_TEXT && is_separable).then(|| survey(model)))
    })
    .map(|(checked, survey)| {
        *memo = survey.map(|(functions, outside)| Memo {
            text: text.to_owned(),
            checked: checked.clone(),
            functions,
            outside,
            files,
        });
        checked
    })
}

impl Memo {
    /// Gives `None`, and is of no more use, if the whole text has to be checked.
    fn update(&mut self, language: &Language, text: &str, most: usize) -> Option<()> {
        let (old, new) = (self.text.as_bytes(), text.as_bytes());
        if old == new {
            return Some(());
        }
        let start = shared(old.chunks(64), new.chunks(64), <[u8]>::to_vec);
        let tail =
            shared(old[start..].rchunks(64), new[start..].rchunks(64), |chunk| chunk.iter().rev().copied().collect());
        let (end, growth) = (old.len() - tail, new.len() as isize - old.len() as isize);
        let edited = self.function_at(start)?;
        let before = self.functions[edited].clone();
        before.inside.as_ref().filter(|inside| inside.start <= start && end <= inside.end + 1)?;
        let has_directives = !language.lexer.directives.is_empty();
        if has_directives && (old[start..end].contains(&b'#') || new[start..new.len() - tail].contains(&b'#')) {
            return None;
        }
        let lines = |bytes: &[u8]| memchr::memchr2_iter(b'\n', b'\r', bytes).count();
        let moves_lines = lines(&old[start..end]) != lines(&new[start..new.len() - tail]);
        let old_words: FxHashSet<String> = words(&self.text[before.whole.clone()]).map(str::to_owned).collect();
        self.shift(edited, end, growth);

        let refreshed = self.dependents(language, text, edited)?;
        let mut kept: BTreeSet<usize> = refreshed
            .iter()
            .flat_map(|&at| &self.functions[at].consulted)
            .chain(&refreshed)
            .chain(&self.outside.1)
            .copied()
            .collect();
        for _ in 0..MOST_ROUNDS {
            let with_writers = self.with_writers(text, &kept);
            let (outline, blanked) = self.outline(language, text, &with_writers)?;
            let is_refreshed =
                |finding: &Finding| self.function_at(finding.marks[0].start).is_some_and(|at| refreshed.contains(&at));
            let (checked, (functions, _), is_separable) =
                with_outline(&Tree::of(language, &outline)?, self.files.as_files(), &blanked, |model| {
                    (
                        Checked::of(model, most, is_refreshed),
                        survey(model),
                        model.inferred.reports.iter().all(|report| report.call.is_none()),
                    )
                })?;
            let starts = |all: &[Function]| all.iter().map(|it| it.whole.start).collect::<Vec<_>>();
            let is_alike = starts(&functions) == starts(&self.functions) && functions[edited].writes == before.writes;
            let is_enclosed = functions.get(edited).is_some_and(|it| {
                it.whole.end >= new.len() - tail
                    || language.layout.offside && text[it.whole.end..new.len() - tail].trim().is_empty()
            });
            if !is_alike || !is_enclosed || !is_separable || !checked.is_whole || checked.gap != self.checked.gap {
                return None;
            }
            // A language's own checks, and its judgement of a missing member, may read any body.
            let is_local = |it: &Finding| match it.report {
                Some(report) => {
                    !matches!(report.fault, Fault::UnknownMember { .. }) || !language.rules().traits().is_dynamic
                }
                None => it.extent.is_some(),
            };
            if !checked.findings.iter().all(is_local) {
                return None;
            }
            let needed: BTreeSet<usize> = refreshed.iter().flat_map(|&at| &functions[at].consulted).copied().collect();
            if !needed.is_subset(&kept) {
                kept.extend(needed);
                continue;
            }
            let mut others: Vec<Finding> =
                self.checked.findings.iter().filter(|it| !is_refreshed(it)).cloned().collect();
            // An unknown name is one finding for several functions, and its fixes go by what they all do with it.
            let name =
                |finding: &Finding| text.get(finding.marks[0].clone()).filter(|_| finding.kind == "unknown-name");
            let own = functions[edited].whole.clone();
            let is_shared = |name: &str| [&text[..own.start], &text[own.end..]].iter().any(|rest| has_word(rest, name));
            let is_mentioned = |name: &str| old_words.contains(name) || has_word(&text[own.clone()], name);
            let names_line = |it: &Finding| {
                it.proposals
                    .iter()
                    .filter_map(|it| it.title.as_ref())
                    .chain([&it.message])
                    .any(|words| words.contains(" line "))
            };
            let old_names = self.checked.findings.iter().filter(|it| is_refreshed(it) && it.kind == "unknown-name");
            if checked.findings.iter().filter_map(name).any(is_shared)
                || { old_names }
                    .any(|it| it.marks.iter().any(|mark| mark.start < before.whole.start || mark.start > own.end))
                || others.iter().any(|it| name(it).is_some_and(is_mentioned) || moves_lines && names_line(it))
            {
                return None;
            }
            others.extend(checked.findings);
            others.sort_by_key(|finding| (finding.marks[0].start, finding.is_doubt));
            refreshed.iter().for_each(|&at| self.functions[at] = functions[at].clone());
            (self.checked.findings, self.text) = (others, text.to_owned());
            return (self.checked.findings.len() <= most).then_some(());
        }
        None
    }

    fn function_at(&self, offset: usize) -> Option<usize> {
        function_at(&self.functions, offset)
    }

    /// Moves all that lies after the end of an edit in a function.
    fn shift(&mut self, edited: usize, end: usize, growth: isize) {
        let own = self.functions[edited].whole.clone();
        let shift = |offset: &mut usize| *offset = offset.saturating_add_signed(growth);
        for (number, Function { whole, inside, .. }) in self.functions.iter_mut().enumerate().skip(edited) {
            for range in [whole].into_iter().chain(inside) {
                shift(&mut range.end);
                if number > edited {
                    shift(&mut range.start);
                }
            }
        }
        for finding in &mut self.checked.findings {
            // The edited function's own are about to be replaced, and only have to stay inside it.
            if own.contains(&finding.marks[0].start) {
                finding.marks[0] = own.start..own.start;
            }
            let edits = finding
                .proposals
                .iter_mut()
                .flat_map(|it| &mut it.edits)
                .flat_map(|edit| [&mut edit.start, &mut edit.end]);
            let marks = finding.marks.iter_mut().flat_map(|mark| [&mut mark.start, &mut mark.end]);
            marks.chain(edits).filter(|offset| **offset >= end).for_each(shift);
        }
    }

    /// The functions whose findings the edit may change. `None` if it may change what is known outside all functions.
    fn dependents(&self, language: &Language, text: &str, edited: usize) -> Option<BTreeSet<usize>> {
        // Where types are declared, no function's findings depend on the body of another.
        if !language.rules().traits().is_dynamic {
            return Some([edited].into());
        }
        let writes = &self.functions[edited].writes;
        if self.outside.1.contains(&edited) || writes.iter().any(|name| self.outside.0.contains(name)) {
            return None;
        }
        let mut all = BTreeSet::from([edited]);
        all.extend(
            writes
                .iter()
                .flat_map(|name| whole_words(text, name, is_name_character))
                .filter_map(|at| self.function_at(at)),
        );
        let callers =
            self.functions.iter().enumerate().filter(|(_, it)| !it.consulted.is_disjoint(&all)).map(|(at, _)| at);
        Some(callers.chain(all.iter().copied()).collect())
    }

    /// Adds the functions that assign what these, or the code outside all, mention.
    fn with_writers(&self, text: &str, kept: &BTreeSet<usize>) -> BTreeSet<usize> {
        let mentioned: FxHashSet<&str> =
            kept.iter().flat_map(|&at| words(text.get(self.functions[at].whole.clone()).unwrap_or_default())).collect();
        let is_writer = |it: &Function| {
            it.writes.iter().any(|name| mentioned.contains(name.as_str()) || self.outside.0.contains(name))
        };
        (0..self.functions.len()).filter(|at| kept.contains(at) || is_writer(&self.functions[*at])).collect()
    }

    /// The text with the other bodies blanked, and where those functions start.
    fn outline(&self, language: &Language, text: &str, kept: &BTreeSet<usize>) -> Option<(String, Vec<usize>)> {
        let (mut bytes, mut blanked) = (text.as_bytes().to_vec(), Vec::new());
        let filler = language.advice.filler.as_deref().unwrap_or_default().as_bytes();
        for (_, function) in self.functions.iter().enumerate().filter(|(at, _)| !kept.contains(at)) {
            let Some(inside) = function.inside.clone().and_then(|inside| bytes.get_mut(inside)) else { continue };
            if inside.get(..filler.len()).is_some_and(|start| !start.contains(&b'\n') && !start.contains(&b'\r')) {
                inside.iter_mut().for_each(|byte| *byte = if matches!(*byte, b'\n' | b'\r') { *byte } else { b' ' });
                inside[..filler.len()].copy_from_slice(filler);
                blanked.push(function.whole.start);
            }
        }
        Some((String::from_utf8(bytes).ok()?, blanked))
    }
}

/// How many bytes two texts share from one end, given their chunks from there.
fn shared<'a>(
    one: impl Iterator<Item = &'a [u8]>,
    other: impl Iterator<Item = &'a [u8]>,
    bytes: fn(&[u8]) -> Vec<u8>,
) -> usize {
    let mut count = 0;
    for (one, other) in one.zip(other) {
        if one != other {
            return count + bytes(one).into_iter().zip(bytes(other)).take_while(|(one, other)| one == other).count();
        }
        count += one.len();
    }
    count
}

fn function_at(functions: &[Function], offset: usize) -> Option<usize> {
    functions
        .partition_point(|it| it.whole.start <= offset)
        .checked_sub(1)
        .filter(|&at| offset <= functions[at].whole.end)
}

fn is_name_character(character: char) -> bool {
    is_word_character(character) || character == '$'
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|it| !is_name_character(it)).filter(|word| !word.is_empty())
}

fn has_word(text: &str, word: &str) -> bool {
    whole_words(text, word, is_name_character).next().is_some()
}

type Survey = (Vec<Function>, (FxHashSet<String>, BTreeSet<usize>));

fn survey(model: &Model) -> Survey {
    let (module, hir) = (model.module, model.hir);
    let is_outside = |scope: ScopeId| module.scope(scope).function == ScopeId::FILE;
    let outermost =
        module.scopes.iter().filter(|it| it.kind == ScopeKind::Function && it.parent.is_some_and(is_outside));
    let with_bodies =
        outermost.map(|scope| scope.node).filter(|&it| matches!(hir[it], Node::Function { body: Some(_), .. }));
    let function = |node| Function {
        whole: hir.range(node),
        inside: inside(model, node),
        writes: BTreeSet::new(),
        consulted: BTreeSet::new(),
    };
    let (mut functions, mut outside): Survey = (with_bodies.map(function).collect(), Default::default());
    functions.sort_by_key(|it| it.whole.start);
    for name in module.nodes().filter(|&it| hir[it] == Node::Name) {
        let whole = hir
            .parent(name)
            .filter(|&it| matches!(hir[it], Node::Member { name: own, .. } if own == name))
            .unwrap_or(name);
        let is_local =
            || whole == name && module.binding(name).is_some_and(|it| !is_outside(module.declaration(it).scope));
        if is_outside(module.scope_of(name)) {
            outside.0.extend((!module.is_declared_name(name)).then(|| hir.text(name).to_owned()));
        } else if (hir.assignment_to(whole).is_some() || hir.has(whole, Flags::BINDS) || module.is_declared_name(name))
            && !is_local()
            && let Some(at) = function_at(&functions, hir.start(name))
        {
            functions[at].writes.insert(hir.text(name).to_owned());
        }
    }
    for &(offset, callee) in &model.inferred.consulted {
        let callee = function_at(&functions, hir.start(callee));
        match function_at(&functions, offset) {
            Some(at) => functions[at].consulted.extend(callee),
            None => outside.1.extend(callee),
        }
    }
    (functions, outside)
}

/// What lies between the brackets of a function's body, or is indented under it.
fn inside(model: &Model, function: NodeId) -> Option<Range<usize>> {
    let (tree, Node::Function { body: Some(body), .. }) = (model.tree, model.hir[function]) else { return None };
    let block = tree.covering(model.hir.range(body));
    let (&first, &last) = tree.tokens(block).first().zip(tree.tokens(block).last())?;
    let is_indented = |node| tree.parts(node).take(2).any(|part| tree.terminal(part) == Some(Terminal::INDENT));
    let inside = match tree.ancestors(block).take(2).find(|&it| is_indented(it)) {
        Some(block) => tree.start(*tree.tokens(block).first()?)..tree.end(*tree.tokens(block).last()?),
        None if tree.class(first) == Some(Class::BlockOpener) && tree.class(last) == Some(Class::BlockCloser) => {
            tree.end(first)..tree.start(last)
        }
        None => return None,
    };
    let has_directive = !model.language.lexer.directives.is_empty() && tree.text[inside.clone()].contains('#');
    (!has_directive && model.hir.start(function) < inside.start && inside.end <= model.hir.end(function))
        .then_some(inside)
}

/// Passes a program's other files on, and remembers what they were.
#[derive(Debug)]
struct Recording {
    files: Option<Arc<dyn Files>>,
    read: Mutex<Vec<(String, Option<Arc<str>>)>>,
    listed: Mutex<Option<Arc<[String]>>>,
}

impl Recording {
    fn of(files: Option<&Arc<dyn Files>>) -> Recording {
        Recording { files: files.cloned(), read: Mutex::default(), listed: Mutex::default() }
    }

    fn as_files(&self) -> Option<&dyn Files> {
        self.files.as_ref().map(|_| self as &dyn Files)
    }

    fn still_holds(&self, files: Option<&Arc<dyn Files>>) -> bool {
        let Some((old, new)) = self.files.as_ref().zip(files) else { return self.files.is_none() && files.is_none() };
        Arc::ptr_eq(old, new)
            && self
                .listed
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .as_ref()
                .is_none_or(|listed| *listed == new.list())
            && self
                .read
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .iter()
                .all(|(path, text)| *text == new.read(path))
    }
}

impl Files for Recording {
    fn own_name(&self) -> &str {
        self.files.as_ref().map_or("", |files| files.own_name())
    }

    fn read(&self, path: &str) -> Option<Arc<str>> {
        let mut read = self.read.lock().unwrap_or_else(PoisonError::into_inner);
        let at = read.binary_search_by(|(own, _)| own.as_str().cmp(path)).unwrap_or_else(|at| {
            read.insert(at, (path.to_owned(), self.files.as_ref().and_then(|files| files.read(path))));
            at
        });
        read[at].1.clone()
    }

    fn list(&self) -> Arc<[String]> {
        let mut listed = self.listed.lock().unwrap_or_else(PoisonError::into_inner);
        Arc::clone(listed.get_or_insert_with(|| self.files.as_ref().map(|files| files.list()).unwrap_or_default()))
    }
}
