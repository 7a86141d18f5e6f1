//! The requests that are about a document's whole program.

use std::collections::BTreeMap;
use std::sync::Arc;

use darn_engine::checker::query::{Completion, Entry, Location, OpenCall, Project, Renaming};
use darn_engine::checker::resolve::{Files, Kind};
use darn_engine::{Colour, Options, Survey};
use serde_json::{Value, json};

use super::document::{Document, Places, unmarked};
use super::protocol::{CompletionItemKind, Position, SymbolKind};
use crate::siblings::Siblings;
use crate::uri;

/// The id of the annotation on edits that the user has to confirm.
const UNSURE: &str = "unsure";

/// What a client can do with an edit.
#[derive(Clone, Copy, Default)]
pub struct Abilities {
    /// It can refuse an edit that was made for an older version.
    pub versions: bool,
    pub renames_files: bool,
    pub confirms: bool,
}

/// The program of one open document.
pub struct Program<'a> {
    project: Project,
    own: &'a Document,
    siblings: Option<Arc<Siblings>>,
    open: &'a BTreeMap<String, Document>,
}

/// One file as the client has it.
struct File<'a> {
    uri: String,
    text: Arc<str>,
    open: Option<&'a Document>,
}

impl<'a> Program<'a> {
    pub fn of(own: &'a Document, open: &'a BTreeMap<String, Document>, with_packages: bool) -> Program<'a> {
        let text = unmarked(&own.text);
        let siblings = own.siblings.clone().map(|it| if with_packages { Arc::new(it.with_packages(text)) } else { it });
        let project = Project::new(Arc::clone(&own.language), text, siblings.clone().map(|it| it as Arc<dyn Files>));
        Program { project, own, siblings, open }
    }

    fn file(&self, name: &str) -> File<'a> {
        let path = self.siblings.as_ref().filter(|_| name != self.project.own()).map(|it| it.path_of(name));
        let open = if path.is_none() { Some(self.own) } else { self.open.values().find(|it| it.path == path) };
        match open {
            Some(document) => File { uri: document.uri.clone(), text: Arc::clone(&document.text), open },
            None => File {
                uri: uri::of(&path.unwrap_or_default()),
                text: self.project.text(name).unwrap_or_default(),
                open,
            },
        }
    }

    fn locations<'b>(&self, all: impl IntoIterator<Item = &'b Location>) -> Vec<Value> {
        let (all, mut found): (Vec<&Location>, _) = (all.into_iter().collect(), Vec::new());
        for together in all.chunk_by(|one, other| one.file == other.file) {
            let file = self.file(&together[0].file);
            let places = Places::new(&file.text);
            found.extend(together.iter().map(|it| json!({ "uri": file.uri, "range": places.range(it.start..it.end) })));
        }
        found
    }

    pub fn offset(&self, position: Position) -> usize {
        Places::new(&self.own.text).offset(position)
    }

    pub fn definition(&self, at: usize) -> Value {
        self.locations(&self.project.declaration(at)).pop().unwrap_or_default()
    }

    pub fn references(&self, at: usize, with_declarations: bool) -> Value {
        let uses = self.project.uses(at).map(|uses| uses.all).unwrap_or_default();
        self.locations(uses.iter().filter(|it| with_declarations || !it.is_declaration).map(|it| &it.place)).into()
    }

    pub fn hover(&self, at: usize) -> Value {
        let hover = |it: darn_engine::checker::query::Description| json!({ "contents": { "kind": "plaintext", "value": format!("{}\n{}", it.code, it.what) } });
        self.project.describe(at).map(hover).unwrap_or_default()
    }

    /// The functions and classes whose name has the letters of `query` in order.
    pub fn symbols(&self, with_others: bool, query: &str) -> Vec<Value> {
        let mut entries = self.project.outline(with_others);
        entries.retain(|entry| {
            let mut letters = entry.name.chars().flat_map(char::to_lowercase);
            query.to_lowercase().chars().all(|wanted| letters.any(|it| it == wanted))
        });
        let symbol = |(entry, location): (&Entry, Value)| {
            let kind = match () {
                () if entry.is_class => SymbolKind::Class,
                () if entry.owner.is_empty() => SymbolKind::Function,
                () => SymbolKind::Method,
            };
            json!({ "name": entry.name, "kind": kind as u8, "location": location, "containerName": entry.owner })
        };
        entries.iter().zip(self.locations(entries.iter().map(|entry| &entry.place))).map(symbol).collect()
    }

    pub fn completion(&self, at: usize) -> Value {
        let all = self.project.completions(at);
        let item = |(rank, it): (usize, &Completion)| {
            let kind = match it.kind {
                Some(Kind::Function) => CompletionItemKind::Function,
                Some(Kind::Field) => CompletionItemKind::Field,
                Some(kind) if kind.is_type() => CompletionItemKind::Class,
                Some(_) => CompletionItemKind::Variable,
                None => CompletionItemKind::Text,
            };
            json!({ "label": it.word, "detail": it.detail, "kind": kind as u8, "sortText": format!("{rank:04}") })
        };
        json!({ "isIncomplete": all.len() >= Completion::MOST, "items": all.iter().enumerate().map(item).collect::<Vec<_>>() })
    }

    pub fn signature_help(&self, at: usize) -> Value {
        let text = unmarked(&self.own.text);
        let spans = self.own.language.spans(text, 0);
        let is_code = |at: usize| {
            let span = spans.get(spans.partition_point(|(range, _)| range.end <= at));
            span.is_none_or(|(range, colour)| at < range.start || !matches!(colour, Colour::Text | Colour::Comment))
        };
        let Some(call) = OpenCall::find(&text[..at], 0, is_code) else { return Value::Null };
        let (all, mut signatures) = (self.project.signatures(&call, at), Vec::new());
        for signature in &all {
            let units = |end: usize| signature.text[..end].encode_utf16().count();
            let labels =
                signature.parameters.iter().map(|it| json!({ "label": [units(it.range.start), units(it.range.end)] }));
            signatures.push(json!({ "label": signature.text, "parameters": labels.collect::<Vec<_>>() }));
        }
        let best = call.best_of(&all);
        let help = |signature| json!({ "signatures": signatures, "activeSignature": best, "activeParameter": call.parameter_in(signature) });
        all.get(best).map(help).unwrap_or_default()
    }

    pub fn prepare_rename(&self, at: usize) -> Result<Value, String> {
        let uses = self.project.renamable(at)?;
        let mut places = uses.all.iter().map(|it| &it.place).filter(|it| it.file == self.project.own());
        let own = places.find(|it| (it.start..=it.end).contains(&at));
        Ok(self.locations(own).pop().map(|mut it| it["range"].take()).unwrap_or_default())
    }

    pub fn rename(&self, at: usize, new: &str, client: Abilities) -> Result<Value, String> {
        let renaming = self.project.rename(at, new, true).map_err(|why| format!("Not renamed: {why}"))?;
        if !(renaming.is_sure() || client.confirms && client.versions) {
            return Err(format!("Not renamed, as this editor cannot ask you first. {}", self.doubts(&renaming)));
        }
        if let Some((from, to)) = renaming.moved.as_ref().filter(|_| !(client.renames_files && client.versions)) {
            return Err(format!("Not renamed: {from} has to become {to}, and this editor cannot rename a file."));
        }
        let (mut by_uri, mut steps) = (serde_json::Map::new(), Vec::new());
        for change in &renaming.changes {
            let (file, mut edits) = (self.file(&change.file), Vec::new());
            let places = Places::new(&file.text);
            for (edit, is_sure) in &change.edits {
                let mut edit = places.edit(edit);
                if !is_sure || !renaming.cautions.is_empty() {
                    edit["annotationId"] = UNSURE.into();
                }
                edits.push(edit);
            }
            steps.push(json!({ "textDocument": { "uri": file.uri, "version": file.open.map(|it| it.version) }, "edits": edits }));
            by_uri.insert(file.uri, edits.into());
        }
        let moved = renaming.moved.iter().map(|(from, to)| (self.file(from).uri, self.file(to).uri));
        steps.extend(moved.map(|(from, to)| json!({ "kind": "rename", "oldUri": from, "newUri": to })));
        let mut edit = if client.versions { json!({ "documentChanges": steps }) } else { json!({ "changes": by_uri }) };
        if !renaming.is_sure() {
            let note = json!({ "label": "darn is not sure", "description": self.doubts(&renaming), "needsConfirmation": true });
            edit["changeAnnotations"] = json!({ UNSURE: note });
        }
        Ok(edit)
    }

    fn doubts(&self, renaming: &Renaming) -> String {
        let mut places = Vec::new();
        for change in &renaming.changes {
            let lines = crate::batch::lines::Lines::new(&change.text);
            let unsure = change.edits.iter().filter(|(_, is_sure)| !is_sure);
            places.extend(unsure.map(|(edit, _)| format!("{}:{}", change.file, lines.place(edit.start))));
        }
        let list = format!("darn cannot tell whether `{}` is the same one at {}.", renaming.old, places.join(", "));
        renaming.cautions.iter().cloned().chain((!places.is_empty()).then_some(list)).collect::<Vec<_>>().join(" ")
    }

    /// By URI, the diagnostics of its files that are not open and have any.
    pub fn closed_files(&self, survey: &mut Survey, options: &Options) -> Vec<(String, Value)> {
        let others = survey.others(&self.project, options).unwrap_or_default();
        let published = others.iter().filter(|other| !other.problems.is_empty()).filter_map(|other| {
            let (file, places) = (self.file(&other.file), Places::new(&other.text));
            let diagnostics: Vec<_> = other.problems.iter().map(|problem| places.diagnostic(problem)).collect();
            file.open.is_none().then(|| (file.uri, json!(diagnostics)))
        });
        published.collect()
    }
}
