//! The conversation with the client.

use std::collections::BTreeMap;
use std::error::Error;
use std::path::Path;

use darn_engine::Level;
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{
    DidChangeTextDocument, DidCloseTextDocument, DidOpenTextDocument, Exit, Notification as _, PublishDiagnostics,
    ShowMessage,
};
use lsp_types::request::{CodeActionRequest, Request as _, Shutdown};
use lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, DidChangeTextDocumentParams, DidCloseTextDocumentParams,
    DidOpenTextDocumentParams, MessageType, PublishDiagnosticsParams, ShowMessageParams, TextDocumentItem,
    TextDocumentSyncKind,
};
use serde_json::{from_value, json};

use super::document::Document;
use crate::batch::complain;
use crate::languages::Languages;

type Fallible<T = ()> = Result<T, Box<dyn Error>>;

/// Serves until the client leaves, and tells whether it asked for a shutdown first.
pub fn serve(connection: Connection, languages: Languages) -> Fallible<bool> {
    let (id, client) = match connection.initialize_start() {
        // The thread that was reading knows why.
        Err(error) if error.channel_is_disconnected() => return Ok(false),
        start => start?,
    };
    let capabilities = json!({
        "positionEncoding": "utf-16",
        "textDocumentSync": { "openClose": true, "change": TextDocumentSyncKind::FULL },
        "codeActionProvider": { "codeActionKinds": [CodeActionKind::QUICKFIX, CodeActionKind::SOURCE_FIX_ALL] },
    });
    let about = json!({ "name": "darn", "version": env!("CARGO_PKG_VERSION") });
    connection.initialize_finish(id, json!({ "capabilities": capabilities, "serverInfo": about }))?;
    let versioned_edits = client["capabilities"]["workspace"]["workspaceEdit"]["documentChanges"] == true;
    let documents = BTreeMap::new();
    Server { connection, languages, versioned_edits, documents, shut_down: false }.run()
}

struct Server {
    connection: Connection,
    languages: Languages,
    /// Whether the client can refuse an edit that was made for an older version.
    versioned_edits: bool,
    /// The open documents in a language that darn checks, by URI.
    documents: BTreeMap<String, Document>,
    shut_down: bool,
}

impl Server {
    fn run(mut self) -> Fallible<bool> {
        loop {
            // Analyse only when nothing is waiting: a burst of keys costs one analysis.
            let waiting = self.connection.receiver.try_recv().ok();
            if waiting.is_none() && !self.shut_down {
                self.publish()?;
            }
            match waiting.or_else(|| self.connection.receiver.recv().ok()) {
                Some(Message::Request(request)) => {
                    let response = self.answer(request);
                    self.connection.sender.send(response.into())?;
                }
                Some(Message::Notification(notification)) if notification.method != Exit::METHOD => {
                    let method = notification.method.clone();
                    if let Err(error) = self.take_note(notification) {
                        complain(format_args!("cannot follow {method}: {error}"));
                    }
                }
                Some(Message::Response(_)) => {}
                Some(Message::Notification(_)) | None => return Ok(self.shut_down),
            }
        }
    }

    fn answer(&mut self, Request { id, method, params }: Request) -> Response {
        let (code, message) = match method.as_str() {
            _ if self.shut_down => (ErrorCode::InvalidRequest, "darn has been shut down".into()),
            Shutdown::METHOD => {
                self.shut_down = true;
                return Response::new_ok(id, ());
            }
            CodeActionRequest::METHOD => match from_value(params) {
                Ok(params) => return Response::new_ok(id, self.actions(&params)),
                Err(error) => (ErrorCode::InvalidParams, error.to_string()),
            },
            _ => (ErrorCode::MethodNotFound, format!("darn does not serve {method}")),
        };
        Response::new_err(id, code as i32, message)
    }

    fn actions(&mut self, params: &CodeActionParams) -> Vec<CodeAction> {
        let Some(document) = self.documents.get_mut(params.text_document.uri.as_str()) else { return Vec::new() };
        // Kinds nest: asking for `source` asks for `source.fixAll` too.
        let asked_for = |kind: CodeActionKind| {
            let covers =
                |only: &CodeActionKind| format!("{}.", kind.as_str()).starts_with(&format!("{}.", only.as_str()));
            params.context.only.as_ref().map(|only| only.iter().any(covers))
        };
        let mut actions = Vec::new();
        if asked_for(CodeActionKind::QUICKFIX).unwrap_or(true) {
            actions = document.quick_fixes(params.range, self.versioned_edits);
        }
        if asked_for(CodeActionKind::SOURCE_FIX_ALL).unwrap_or(false) {
            actions.extend(document.all_sure_fixes(self.versioned_edits));
        }
        actions
    }

    fn take_note(&mut self, Notification { method, params }: Notification) -> Fallible {
        match method.as_str() {
            DidOpenTextDocument::METHOD => self.open(from_value::<DidOpenTextDocumentParams>(params)?.text_document)?,
            DidChangeTextDocument::METHOD => {
                let DidChangeTextDocumentParams { text_document, content_changes } = from_value(params)?;
                if let Some(document) = self.documents.get_mut(text_document.uri.as_str()) {
                    content_changes.into_iter().for_each(|change| document.change(text_document.version, change));
                }
            }
            DidCloseTextDocument::METHOD => {
                let uri = from_value::<DidCloseTextDocumentParams>(params)?.text_document.uri;
                if self.documents.remove(uri.as_str()).is_some() {
                    self.notify::<PublishDiagnostics>(PublishDiagnosticsParams::new(uri, Vec::new(), None))?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn open(&mut self, item: TextDocumentItem) -> Fallible {
        let path = item.uri.path().as_estr().decode().into_string_lossy();
        // The client's word comes first: its user may have set the language by hand.
        let known = (self.languages.all().iter().find(|known| known.about().name == item.language_id).cloned())
            .or_else(|| self.languages.for_file(Path::new(&*path), &item.text));
        match known.filter(|known| known.about().level != Level::Colour).map(|known| known.load()) {
            Some(Ok(language)) => drop(self.documents.insert(item.uri.as_str().into(), Document::new(item, language))),
            Some(Err(error)) => {
                let message = format!("darn: {error}");
                self.notify::<ShowMessage>(ShowMessageParams { typ: MessageType::ERROR, message })?;
            }
            None => {}
        }
        Ok(())
    }

    fn publish(&mut self) -> Fallible {
        let news: Vec<_> = self.documents.values_mut().filter_map(Document::news).collect();
        news.into_iter().try_for_each(|params| self.notify::<PublishDiagnostics>(params))
    }

    fn notify<N: lsp_types::notification::Notification>(&self, params: N::Params) -> Fallible {
        Ok(self.connection.sender.send(Notification::new(N::METHOD.into(), params).into())?)
    }
}
