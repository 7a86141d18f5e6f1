//! One open document, with its problems and fixes in the protocol's terms. Columns there count UTF-16 units.

use std::ops::Range;
use std::sync::Arc;

use darn_engine::{Analysis, Analyzer, Edit, Language, Options, Problem};
use lsp_types::{
    CodeAction, CodeActionKind, Diagnostic, DiagnosticSeverity, DocumentChanges, NumberOrString, OneOf,
    OptionalVersionedTextDocumentIdentifier, Position, PublishDiagnosticsParams, TextDocumentContentChangeEvent,
    TextDocumentEdit, TextDocumentItem, TextEdit, Uri, WorkspaceEdit,
};

use crate::batch::lines::Lines;

pub struct Document {
    uri: Uri,
    version: i32,
    /// As the client has it. A few clients leave a byte-order mark in, which the engine must not see.
    text: String,
    language: Arc<Language>,
    analyzer: Analyzer,
    /// Of this version, once it has been asked for.
    analysis: Option<Analysis>,
    published: bool,
}

impl Document {
    pub fn new(TextDocumentItem { uri, version, text, .. }: TextDocumentItem, language: Arc<Language>) -> Document {
        let analyzer = Analyzer::new(language.clone(), unmarked(&text));
        Document { uri, version, text, language, analyzer, analysis: None, published: false }
    }

    /// Takes a new whole text, which is all that the server asks for.
    pub fn change(
        &mut self,
        version: i32,
        TextDocumentContentChangeEvent { text, .. }: TextDocumentContentChangeEvent,
    ) {
        let edit = difference(unmarked(&self.text), unmarked(&text));
        self.analyzer.edit(edit.start..edit.end, &edit.text);
        (self.version, self.text, self.analysis, self.published) = (version, text, None, false);
    }

    /// The diagnostics of this version, unless they have been given before.
    pub fn news(&mut self) -> Option<PublishDiagnosticsParams> {
        if std::mem::replace(&mut self.published, true) {
            return None;
        }
        let (analysis, places) = (self.analysis(), Places::new(&self.text));
        let mut diagnostics: Vec<_> = analysis.problems.iter().map(|problem| places.diagnostic(problem)).collect();
        diagnostics.extend(analysis.limit.map(|limit| Diagnostic {
            severity: Some(DiagnosticSeverity::INFORMATION),
            source: Some("darn".into()),
            message: format!("darn stopped checking: {limit}."),
            ..Diagnostic::default()
        }));
        Some(PublishDiagnosticsParams::new(self.uri.clone(), diagnostics, Some(self.version)))
    }

    /// The fixes, best first, of each problem that is marked or mended on the lines of `range`.
    pub fn quick_fixes(&mut self, range: lsp_types::Range, versioned: bool) -> Vec<CodeAction> {
        let (analysis, places) = (self.analysis(), Places::new(&self.text));
        let touches = |bytes: &Range<usize>| {
            let found = places.range(bytes.clone());
            found.start.line <= range.end.line && range.start.line <= found.end.line
        };
        let is_near = |problem: &&Problem| touches(&(problem.at..problem.at)) || problem.marks.iter().any(touches);
        let mut actions = Vec::new();
        for problem in analysis.problems.iter().filter(is_near) {
            actions.extend(problem.fixes.iter().enumerate().map(|(rank, fix)| CodeAction {
                title: fix.title.clone(),
                kind: Some(CodeActionKind::QUICKFIX),
                diagnostics: Some(vec![places.diagnostic(problem)]),
                edit: Some(self.workspace_edit(&places, &fix.edits, versioned)),
                is_preferred: Some(rank == 0 && problem.sure),
                ..CodeAction::default()
            }));
        }
        actions
    }

    /// What `darn fix --sure` would do, if anything.
    pub fn all_sure_fixes(&self, versioned: bool) -> Option<CodeAction> {
        let text = unmarked(&self.text);
        let mended = darn_engine::mend(&self.language, text, &Options::default(), true);
        (mended.text != text).then(|| CodeAction {
            title: "take all sure fixes".into(),
            kind: Some(CodeActionKind::SOURCE_FIX_ALL),
            edit: Some(self.workspace_edit(&Places::new(&self.text), &[difference(text, &mended.text)], versioned)),
            ..CodeAction::default()
        })
    }

    fn analysis(&mut self) -> Analysis {
        self.analysis.get_or_insert_with(|| self.analyzer.analyze(&Options::default())).clone()
    }

    fn workspace_edit(&self, places: &Places, edits: &[Edit], versioned: bool) -> WorkspaceEdit {
        let edits = edits.iter().map(|edit| TextEdit::new(places.range(edit.start..edit.end), edit.text.clone()));
        if !versioned {
            return WorkspaceEdit::new([(self.uri.clone(), edits.collect())].into());
        }
        let text_document = OptionalVersionedTextDocumentIdentifier::new(self.uri.clone(), self.version);
        let change = TextDocumentEdit { text_document, edits: edits.map(OneOf::Left).collect() };
        WorkspaceEdit { document_changes: Some(DocumentChanges::Edits(vec![change])), ..WorkspaceEdit::default() }
    }
}

fn unmarked(text: &str) -> &str {
    text.strip_prefix('\u{FEFF}').unwrap_or(text)
}

/// Turns the engine's offsets into the client's positions.
struct Places<'a> {
    lines: Lines<'a>,
    mark_length: usize,
}

impl Places<'_> {
    fn new(text: &str) -> Places<'_> {
        Places { lines: Lines::new(text), mark_length: text.len() - unmarked(text).len() }
    }

    fn range(&self, bytes: Range<usize>) -> lsp_types::Range {
        let [start, end] = [bytes.start, bytes.end].map(|offset| offset + self.mark_length).map(|offset| {
            Position::new(self.lines.line_of(offset) as u32, self.lines.before(offset).encode_utf16().count() as u32)
        });
        lsp_types::Range { start, end }
    }

    fn diagnostic(&self, problem: &Problem) -> Diagnostic {
        Diagnostic {
            range: self.range(problem.marks.first().cloned().unwrap_or(problem.at..problem.at)),
            severity: Some(DiagnosticSeverity::ERROR),
            code: Some(NumberOrString::String(problem.kind.clone())),
            source: Some("darn".into()),
            message: problem.message.clone(),
            ..Diagnostic::default()
        }
    }
}

/// The one edit that turns `old` into `new`. It splits no character, and no CRLF, which a position cannot name.
fn difference(old: &str, new: &str) -> Edit {
    let is_boundary =
        |at: usize| old.is_char_boundary(at) && !(old[..at].ends_with('\r') && old[at..].starts_with('\n'));
    let same = |(one, other): &(u8, u8)| one == other;
    let prefix = old.bytes().zip(new.bytes()).take_while(same).count();
    let start = (0..=prefix).rfind(|&at| is_boundary(at)).unwrap_or(0);
    let suffix = old[start..].bytes().rev().zip(new[start..].bytes().rev()).take_while(same).count();
    let end = (old.len() - suffix..old.len()).find(|&at| is_boundary(at)).unwrap_or(old.len());
    Edit { start, end, text: new[start..new.len() - (old.len() - end)].into() }
}

#[cfg(test)]
mod tests {
    use super::difference;

    #[test]
    fn a_difference_is_small_and_splits_nothing() {
        let cases = [
            ("f(1", "f(1)", 3..3, ")"),
            ("aaa", "aa", 2..3, ""),
            ("xéy", "xèy", 1..3, "è"),
            ("xéy", "xũy", 1..3, "ũ"),
            ("a\r\nb", "a\rb", 1..3, "\r"),
            ("same", "same", 4..4, ""),
        ];
        for (old, new, range, text) in cases {
            let edit = difference(old, new);
            assert_eq!((edit.start..edit.end, edit.text.as_str()), (range, text));
        }
    }
}
