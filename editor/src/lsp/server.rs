//! The conversation with the client.

use std::collections::BTreeMap;
use std::error::Error;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::mpsc::Receiver;

use darn_engine::{Find, Level, Options};
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{
    DidChangeTextDocument, DidCloseTextDocument, DidOpenTextDocument, Exit, Notification as _, PublishDiagnostics,
    ShowMessage,
};
use lsp_types::request::{CodeActionRequest, Initialize, Request as _, Shutdown};
use lsp_types::{CodeActionKind, MessageType, Range, TextDocumentSyncKind};
use serde::Deserialize;
use serde_json::{Value, from_value, json};

use super::document::Document;
use super::transport::Incoming;
use crate::batch::complain;
use crate::languages::Languages;

type Fallible<T = ()> = Result<T, Box<dyn Error>>;

/// Serves until the client leaves, and tells whether it asked for a shutdown first.
pub fn serve(messages: Receiver<io::Result<Incoming>>, languages: Languages) -> Fallible<bool> {
    Server {
        messages,
        languages,
        options: Options::default(),
        versioned_edits: false,
        documents: BTreeMap::new(),
        stage: Stage::New,
    }
    .run()
}

#[derive(PartialEq)]
enum Stage {
    New,
    Serving,
    ShutDown,
}

// A URI is kept as the client spelt it, for that is how it knows the document. Many leave a `[` or a space raw, and the
// types of `lsp_types` refuse those.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Opened {
    uri: String,
    language_id: String,
    version: i32,
    text: String,
}

#[derive(Deserialize)]
struct Changed {
    uri: String,
    version: i32,
}

#[derive(Deserialize)]
struct Named {
    uri: String,
}

#[derive(Deserialize)]
struct Change {
    text: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct ActionsWanted {
    text_document: Named,
    range: Range,
    context: Context,
}

/// Its diagnostics are not read. They may be any server's, and hold URIs.
#[derive(Deserialize)]
struct Context {
    only: Option<Vec<CodeActionKind>>,
}

struct Server {
    messages: Receiver<io::Result<Incoming>>,
    languages: Languages,
    options: Options,
    /// Whether the client can refuse an edit that was made for an older version.
    versioned_edits: bool,
    /// The open documents in a language that darn checks, by URI.
    documents: BTreeMap<String, Document>,
    stage: Stage,
}

impl Server {
    fn run(mut self) -> Fallible<bool> {
        loop {
            // Analyse only when nothing is waiting: a burst of keys costs one analysis.
            let waiting = self.messages.try_recv().ok();
            if waiting.is_none() && self.stage == Stage::Serving {
                self.publish()?;
            }
            let message = waiting.or_else(|| self.messages.recv().ok()).transpose();
            let message = match message.map_err(cut_off)? {
                Some(Incoming::Malformed(answer)) => {
                    send_json(&answer)?;
                    continue;
                }
                Some(Incoming::Message(message)) => Some(message),
                None => None,
            };
            match message {
                Some(Message::Request(request)) => send(self.answer(request))?,
                Some(Message::Notification(notification)) if notification.method != Exit::METHOD => {
                    let method = notification.method.clone();
                    if let Err(error) = self.take_note(notification) {
                        complain(format_args!("cannot follow {method}: {error}"));
                    }
                }
                Some(Message::Response(_)) => {}
                Some(Message::Notification(_)) | None => return Ok(self.stage == Stage::ShutDown),
            }
        }
    }

    fn answer(&mut self, Request { id, method, params }: Request) -> Response {
        let (code, message) = match method.as_str() {
            Initialize::METHOD if self.stage == Stage::New => return Response::new_ok(id, self.initialize(&params)),
            _ if self.stage == Stage::New => (ErrorCode::ServerNotInitialized, "darn has not been initialized".into()),
            _ if self.stage == Stage::ShutDown => (ErrorCode::InvalidRequest, "darn has been shut down".into()),
            Shutdown::METHOD => {
                self.stage = Stage::ShutDown;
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

    fn initialize(&mut self, client: &Value) -> Value {
        self.stage = Stage::Serving;
        self.versioned_edits = client["capabilities"]["workspace"]["workspaceEdit"]["documentChanges"] == true;
        let wishes = &client["initializationOptions"];
        self.options.find = if wishes["find"] == "syntax" { Find::Syntax } else { Find::All };
        self.options.ignored_doubts = from_value(wishes["ignoreDoubts"].clone()).unwrap_or_default();
        let capabilities = json!({
            "positionEncoding": "utf-16",
            "textDocumentSync": { "openClose": true, "change": TextDocumentSyncKind::FULL },
            "codeActionProvider": { "codeActionKinds": [CodeActionKind::QUICKFIX, CodeActionKind::SOURCE_FIX_ALL] },
        });
        json!({ "capabilities": capabilities, "serverInfo": { "name": "darn", "version": env!("CARGO_PKG_VERSION") } })
    }

    fn actions(&mut self, params: &ActionsWanted) -> Vec<Value> {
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

    fn take_note(&mut self, Notification { method, mut params }: Notification) -> Fallible {
        let mut part = |name: &str| params.get_mut(name).map(Value::take).unwrap_or_default();
        match method.as_str() {
            _ if self.stage == Stage::New => {}
            DidOpenTextDocument::METHOD => self.open(from_value(part("textDocument"))?)?,
            DidChangeTextDocument::METHOD => {
                let Changed { uri, version } = from_value(part("textDocument"))?;
                let changes: Vec<Change> = from_value(part("contentChanges"))?;
                if let Some(document) = self.documents.get_mut(&uri) {
                    changes.into_iter().for_each(|change| document.change(version, change.text));
                }
            }
            DidCloseTextDocument::METHOD => {
                let Named { uri } = from_value(part("textDocument"))?;
                if self.documents.remove(&uri).is_some() {
                    notify(PublishDiagnostics::METHOD, json!({ "uri": uri, "diagnostics": [] }))?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn open(&mut self, Opened { uri, language_id, version, text }: Opened) -> Fallible {
        let known = self.languages.for_file_called(name_of(&language_id), &path_of(&uri), &text);
        match known.filter(|known| known.about().level != Level::Colour).map(|known| known.load()) {
            Some(Ok(language)) => drop(
                self.documents.insert(uri.clone(), Document::new(uri, version, text, language, self.options.clone())),
            ),
            Some(Err(error)) => {
                notify(ShowMessage::METHOD, json!({ "type": MessageType::ERROR, "message": format!("darn: {error}") }))?
            }
            None => {}
        }
        Ok(())
    }

    fn publish(&mut self) -> Fallible {
        let mut news = self.documents.values_mut().filter_map(Document::news);
        news.try_for_each(|params| notify(PublishDiagnostics::METHOD, params))
    }
}

fn notify(method: &str, params: Value) -> Fallible {
    send(Notification::new(method.into(), params))
}

fn send(message: impl Into<Message>) -> Fallible {
    Ok(message.into().write(&mut io::stdout().lock()).map_err(cut_off)?)
}

/// For an answer with no id, which a [`Message`] cannot be.
fn send_json(body: &str) -> Fallible {
    let mut out = io::stdout().lock();
    Ok(write!(out, "Content-Length: {}\r\n\r\n{body}", body.len()).and_then(|()| out.flush()).map_err(cut_off)?)
}

fn cut_off(error: io::Error) -> String {
    format!("cannot talk to the client: {error}")
}

/// darn's name for a language, where the protocol's or Vim's is another.
fn name_of(language_id: &str) -> &str {
    match language_id {
        "javascriptreact" | "javascript.jsx" => "jsx",
        "cs" => "csharp",
        "racket" => "scheme",
        other => other,
    }
}

/// A URI without its query and its escapes. Only the file's name at its end matters.
fn path_of(uri: &str) -> PathBuf {
    let mut pieces = uri.split(['?', '#']).next().unwrap_or(uri).split('%');
    let mut bytes = Vec::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        match piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].iter().chain(&piece.as_bytes()[2..])),
            None => bytes.extend(b"%".iter().chain(piece.as_bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned().into()
}
