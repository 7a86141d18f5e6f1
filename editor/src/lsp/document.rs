//! One open document, with its problems and fixes in the protocol's terms. Columns there count UTF-16 units.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use darn_engine::{Analysis, Analyzer, Edit, Language, Options, Problem, Unchecked};
use serde_json::{Value, json};

use super::protocol::{self, FIX_ALL, Position, QUICK_FIX, Severity, remark};
use crate::assist::Asker;
use crate::assist::reported::own_words;
use crate::batch::lines::Lines;
use crate::compile::{self, Findings, Subject, Verdict};
use crate::document::{difference, edit};
use crate::siblings::Siblings;

pub struct Document {
    pub uri: String,
    /// `None` if it is no file.
    pub path: Option<PathBuf>,
    pub version: i32,
    /// As the client has it. A few clients leave a byte-order mark in, which the engine must not see.
    pub text: Arc<str>,
    pub language: Arc<Language>,
    pub siblings: Option<Arc<Siblings>>,
    analyzer: Analyzer,
    options: Options,
    /// The analysis of this version with these siblings, once it has been asked for.
    analysis: Option<Analysis>,
    is_checked: bool,
    /// What the client was last told of this version.
    published: Option<Value>,
    /// Once the compiler has been asked about this version and these siblings.
    asker: Option<Asker>,
    /// Its answer.
    compiled: Option<Findings>,
}

impl Document {
    pub fn new(uri: String, version: i32, text: String, language: Arc<Language>, mut options: Options) -> Document {
        options.file_name = uri.rsplit('/').next().map(str::to_owned);
        Document {
            path: crate::uri::path_of(&uri),
            uri,
            version,
            analyzer: Analyzer::new(language.clone(), unmarked(&text)),
            text: text.into(),
            language,
            siblings: None,
            options,
            analysis: None,
            is_checked: false,
            published: None,
            asker: None,
            compiled: None,
        }
    }

    pub fn set_siblings(&mut self, siblings: Arc<Siblings>) {
        self.options.files = Some(siblings.clone());
        (self.siblings, self.analysis, self.is_checked) = (Some(siblings), None, false);
        self.asker = None;
    }

    /// Takes a new whole text, which is all that the server asks for.
    pub fn change(&mut self, version: i32, text: String) {
        if let Some(change) = difference(unmarked(&self.text), unmarked(&text)) {
            self.analyzer.edit(change.start..change.end, &change.text);
        }
        (self.version, self.text) = (version, text.into());
        (self.analysis, self.is_checked, self.published) = (None, false, None);
        (self.asker, self.compiled) = (None, None);
    }

    /// Asks the real compiler, unless that has been done, and takes in what it has said. `builds` is by language.
    pub fn consult_compiler(&mut self, builds: &BTreeMap<String, Vec<String>>) {
        let name = &self.language.about().name;
        if !compile::knows(name) {
            return;
        }
        let asker = self.asker.get_or_insert_with(|| {
            let (language, options, siblings) = (self.language.clone(), self.options.clone(), self.siblings.clone());
            let subject = Subject { language, options, siblings, build: builds.get(name).cloned().unwrap_or_default() };
            let (mut asker, text) = (Asker::default(), Arc::clone(&self.text));
            asker.ask(move || Some((subject, unmarked(&text).to_owned())), Arc::new(|| ()));
            asker
        });
        if let Some(findings) = asker.receive() {
            (self.compiled, self.is_checked) = (Some(findings), false);
        }
    }

    pub fn awaits_compiler(&self) -> bool {
        self.asker.as_ref().is_some_and(Asker::is_waiting)
    }

    /// The diagnostics of this version, unless they have been given before.
    pub fn news(&mut self) -> Option<Value> {
        if std::mem::replace(&mut self.is_checked, true) {
            return None;
        }
        let (analysis, places) = (self.analysis(), Places::new(&self.text));
        let mut diagnostics: Vec<_> = analysis.problems.iter().map(|problem| places.diagnostic(problem)).collect();
        diagnostics.extend(analysis.limit.map(|limit| remark(0, &format!("darn stopped checking: {limit}."))));
        if let Some(unchecked @ Unchecked { line, why, .. }) = analysis.unchecked {
            diagnostics.push(remark(line as u32 - 1, &format!("This file is unchecked {}: {why}.", unchecked.lines())));
        }
        if let Some(findings) = self.compiled.as_ref().filter(|findings| findings.verdict != Verdict::NotAsked)
            && let Some(why) = findings.obstacle()
        {
            diagnostics.push(remark(0, &format!("{} could not check this file: {why}.", findings.compiler)));
        }
        let news = json!({ "uri": self.uri, "diagnostics": diagnostics, "version": self.version });
        (self.published.replace(news.clone()).as_ref() != Some(&news)).then_some(news)
    }

    /// The fixes, best first, of each problem that is marked or mended on the lines of `range`.
    pub fn quick_fixes(&mut self, range: protocol::Range, versioned: bool) -> Vec<Value> {
        let (analysis, places) = (self.analysis(), Places::new(&self.text));
        let touches = |bytes: &Range<usize>| {
            let found = places.range(bytes.clone());
            found.start.line <= range.end.line && range.start.line <= found.end.line
        };
        let is_near = |problem: &&Problem| touches(&(problem.at..problem.at)) || problem.marks.iter().any(touches);
        let mut actions = Vec::new();
        for problem in analysis.problems.iter().filter(is_near) {
            for (rank, fix) in problem.fixes.iter().enumerate().filter(|(_, fix)| is_faithful(&fix.edits)) {
                actions.push(json!({
                    "title": fix.title,
                    "kind": QUICK_FIX,
                    "diagnostics": [places.diagnostic(problem)],
                    "edit": self.workspace_edit(&places, &fix.edits, versioned),
                    "isPreferred": rank == 0 && problem.sure,
                }));
            }
        }
        actions
    }

    /// What `darn fix` would do, if anything.
    pub fn all_sure_fixes(&self, versioned: bool) -> Option<Value> {
        let text = unmarked(&self.text);
        let mended = darn_engine::mend(&self.language, text, &self.options, true);
        let edits = replacements(text, &mended.text);
        (!edits.is_empty() && is_faithful(&edits)).then(|| {
            let edit = self.workspace_edit(&Places::new(&self.text), &edits, versioned);
            json!({ "title": "take all sure fixes", "kind": FIX_ALL, "edit": edit })
        })
    }

    fn analysis(&mut self) -> Analysis {
        let mut analysis = self.analysis.get_or_insert_with(|| self.analyzer.analyze(&self.options)).clone();
        self.compiled.iter().for_each(|findings| findings.add_to(&mut analysis.problems, unmarked(&self.text)));
        analysis
    }

    fn workspace_edit(&self, places: &Places, edits: &[Edit], versioned: bool) -> Value {
        let edits: Vec<Value> = edits.iter().map(|edit| places.edit(edit)).collect();
        if !versioned {
            return json!({ "changes": { self.uri.as_str(): edits } });
        }
        json!({ "documentChanges": [{ "textDocument": { "uri": self.uri, "version": self.version }, "edits": edits }] })
    }
}

/// U+FFFD may stand for half a surrogate pair of the client's, so it is never sent back in its place.
fn is_faithful(edits: &[Edit]) -> bool {
    edits.iter().all(|edit| !edit.text.contains(char::REPLACEMENT_CHARACTER))
}

/// The text without its byte-order mark.
pub fn unmarked(text: &str) -> &str {
    text.strip_prefix('\u{FEFF}').unwrap_or(text)
}

/// Turns the engine's offsets into the client's positions.
pub struct Places<'a> {
    lines: Lines<'a>,
    mark_length: usize,
}

impl Places<'_> {
    pub fn new(text: &str) -> Places<'_> {
        Places { lines: Lines::new(text), mark_length: text.len() - unmarked(text).len() }
    }

    /// A position past the end of its line or of the text is taken to be at that end.
    pub fn offset(&self, Position { line, character }: Position) -> usize {
        let text = self.lines.text;
        if line as usize > self.lines.line_of(text.len()) {
            return text.len() - self.mark_length;
        }
        let (line, mut units) = (self.lines.range(line as usize), 0);
        let within = text[line.clone()].find(|it: char| {
            units += it.len_utf16();
            units > character as usize
        });
        within.map_or(line.end, |at| line.start + at).saturating_sub(self.mark_length)
    }

    pub fn range(&self, bytes: Range<usize>) -> protocol::Range {
        let [start, end] = [bytes.start, bytes.end].map(|offset| offset + self.mark_length).map(|offset| Position {
            line: self.lines.line_of(offset) as u32,
            character: self.lines.before(offset).encode_utf16().count() as u32,
        });
        protocol::Range { start, end }
    }

    pub fn edit(&self, edit: &Edit) -> Value {
        json!({ "range": self.range(edit.start..edit.end), "newText": edit.text })
    }

    pub fn diagnostic(&self, problem: &Problem) -> Value {
        let range = self.range(problem.marks.first().cloned().unwrap_or(problem.at..problem.at));
        let message = match own_words(problem).and_then(|it| it.lines().next()).filter(|it| *it != problem.message) {
            Some(words) => format!("{}\n{words}", problem.message),
            None => problem.message.clone(),
        };
        let mut diagnostic =
            protocol::diagnostic(range, if problem.is_doubt { Severity::Warning } else { Severity::Error }, &message);
        diagnostic["code"] = problem.kind.as_str().into();
        diagnostic
    }
}

/// The edits that turn `old` into `new` and leave each U+FFFD alone, if both texts have as many.
fn replacements(old: &str, new: &str) -> Vec<Edit> {
    let [olds, news] = [old, new].map(|text| text.split_inclusive(char::REPLACEMENT_CHARACTER).collect::<Vec<_>>());
    if olds.len() != news.len() {
        return replacement(old, new).into_iter().collect();
    }
    let (mut edits, mut start) = (Vec::new(), 0);
    for (old, new) in olds.into_iter().zip(news) {
        edits.extend(replacement(old, new).map(|it| edit(start + it.start..start + it.end, it.text)));
        start += old.len();
    }
    edits
}

/// The one edit that turns `old` into `new`. It splits no CRLF, as a position cannot name the middle of one.
fn replacement(old: &str, new: &str) -> Option<Edit> {
    let least = difference(old, new)?;
    let splits = |at: usize| usize::from(old[..at].ends_with('\r') && old[at..].starts_with('\n'));
    let (start, end) = (least.start - splits(least.start), least.end + splits(least.end));
    Some(edit(start..end, &new[start..new.len() - (old.len() - end)]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_replacement_splits_no_line_end() {
        assert_eq!(replacement("f(1", "f(1)"), Some(edit(3..3, ")")));
        assert_eq!(replacement("a\r\nb", "a\rb"), Some(edit(1..3, "\r")));
        assert_eq!(replacement("a\r\nb", "a;\nb"), Some(edit(1..3, ";\n")));
    }
}
