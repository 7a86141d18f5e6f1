//! The conversation with the client.

use std::collections::{BTreeMap, BTreeSet};
use std::error::Error;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::Duration;

use darn_engine::{Find, Level, Options, Survey};
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde::Deserialize;
use serde_json::{Value, from_value, json};

use super::document::{Document, unmarked};
use super::program::{Abilities, Program};
use super::protocol::{FIX_ALL, FULL_SYNC, QUICK_FIX, Range, Severity};
use super::transport::Incoming;
use crate::batch::complain;
use crate::languages::Languages;
use crate::settings::Settings;
use crate::siblings::{self, Disk, Siblings};
use crate::uri;

/// The files that are not open are checked once no message has come for this long.
const PAUSE: Duration = Duration::from_millis(200);
/// How often the compiler's answer is looked for, while one is due.
const TICK: Duration = Duration::from_millis(10);

const PUBLISH_DIAGNOSTICS: &str = "textDocument/publishDiagnostics";

type Fallible<T = ()> = Result<T, Box<dyn Error>>;

/// Serves until the client leaves, and tells whether it asked for a shutdown first.
pub fn serve(messages: Receiver<io::Result<Incoming>>, languages: Languages, compiles: bool) -> Fallible<bool> {
    Server {
        messages,
        languages,
        options: Options::default(),
        builds: compiles.then(|| Settings::for_batch().sought.builds),
        client: Abilities::default(),
        disk: Arc::default(),
        surveys: BTreeMap::new(),
        closed: BTreeMap::new(),
        is_surveyed: true,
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

// A URI is kept as the client spelt it, for that is how it knows the document. Many leave a `[` or a space
// unescaped, which a strict parser of URIs would refuse.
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
    only: Option<Vec<String>>,
}

struct Server {
    messages: Receiver<io::Result<Incoming>>,
    languages: Languages,
    options: Options,
    /// If the real compiler is asked: by language, the user's own command that builds it.
    builds: Option<BTreeMap<String, Vec<String>>>,
    client: Abilities,
    disk: Arc<Disk>,
    /// By an open document's folder, with the name of its language after it.
    surveys: BTreeMap<PathBuf, Survey>,
    /// By URI, the diagnostics that were last published for files that are not open.
    closed: BTreeMap<String, Value>,
    is_surveyed: bool,
    /// The open documents in a language that darn checks, by URI.
    documents: BTreeMap<String, Document>,
    stage: Stage,
}

impl Server {
    fn run(mut self) -> Fallible<bool> {
        loop {
            // Analyse only when nothing is waiting: a burst of keys costs one analysis.
            let mut waiting = self.messages.try_recv().ok();
            if waiting.is_none() && self.stage == Stage::Serving {
                self.publish()?;
                waiting = (!self.is_surveyed).then(|| self.messages.recv_timeout(PAUSE).ok()).flatten();
                if waiting.is_none() && !std::mem::replace(&mut self.is_surveyed, true) {
                    self.publish_closed()?;
                }
                if waiting.is_none() && self.documents.values().any(Document::awaits_compiler) {
                    match self.messages.recv_timeout(TICK) {
                        Err(RecvTimeoutError::Timeout) => continue,
                        other => waiting = other.ok(),
                    }
                }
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
                Some(Message::Notification(notification)) if notification.method != "exit" => {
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
            "initialize" if self.stage == Stage::New => return Response::new_ok(id, self.initialize(&params)),
            _ if self.stage == Stage::New => (ErrorCode::ServerNotInitialized, "darn has not been initialized".into()),
            _ if self.stage == Stage::ShutDown => (ErrorCode::InvalidRequest, "darn has been shut down".into()),
            "shutdown" => {
                self.stage = Stage::ShutDown;
                return Response::new_ok(id, ());
            }
            "textDocument/codeAction" => match from_value(params) {
                Ok(params) => return Response::new_ok(id, self.actions(&params)),
                Err(error) => (ErrorCode::InvalidParams, error.to_string()),
            },
            _ => match self.about_program(&method, &params) {
                Ok(result) => return Response::new_ok(id, result),
                Err(error) => error,
            },
        };
        Response::new_err(id, code as i32, message)
    }

    fn about_program(&self, method: &str, params: &Value) -> Result<Value, (ErrorCode, String)> {
        type Answerer<'a> = &'a dyn Fn(&Program, usize) -> Result<Value, String>;
        let text = |name: &str| params[name].as_str().unwrap_or_default();
        let name = method.strip_prefix("textDocument/").unwrap_or(method);
        let answer: Answerer = match name {
            "definition" => &|program, at| Ok(program.definition(at)),
            "references" => &|program, at| Ok(program.references(at, params["context"]["includeDeclaration"] != false)),
            "hover" => &|program, at| Ok(program.hover(at)),
            "completion" => &|program, at| Ok(program.completion(at)),
            "signatureHelp" => &|program, at| Ok(program.signature_help(at)),
            "prepareRename" => &|program, at| program.prepare_rename(at),
            "rename" => &|program, at| program.rename(at, text("newName"), self.client),
            "documentSymbol" => &|program, _| Ok(program.symbols(false, "").into()),
            "workspace/symbol" => return Ok(self.workspace_symbols(text("query"))),
            _ => return Err((ErrorCode::MethodNotFound, format!("darn does not serve {method}"))),
        };
        let position =
            if name == "documentSymbol" { Ok(Default::default()) } else { from_value(params["position"].clone()) };
        let position =
            position.map_err(|error| (ErrorCode::InvalidParams, format!("the position is wrong: {error}")))?;
        let Some(document) = params["textDocument"]["uri"].as_str().and_then(|uri| self.documents.get(uri)) else {
            return Ok(Value::Null);
        };
        let program = Program::of(document, &self.documents, matches!(name, "references" | "rename"));
        answer(&program, program.offset(position)).map_err(|why| (ErrorCode::RequestFailed, why))
    }

    /// The functions and classes in the folders of the open documents.
    fn workspace_symbols(&self, query: &str) -> Value {
        let mut seen = BTreeSet::new();
        let firsts = self.documents.values().filter(|it| {
            let folder = it.path.as_deref().and_then(Path::parent);
            folder.is_none() || seen.insert((folder, &it.language.about().name))
        });
        firsts.flat_map(|it| Program::of(it, &self.documents, false).symbols(true, query)).collect()
    }

    /// Has each document that may use the changed file read it again. An open file is read from the client, not the disk.
    fn refresh_siblings(&mut self, changed: &str) {
        let Some(changed) = uri::path_of(changed) else { return };
        let texts = self.documents.values().filter_map(|it| Some((it.path.clone()?, unmarked(&it.text).into())));
        let texts: Vec<(PathBuf, Arc<str>)> = texts.collect();
        for document in self.documents.values_mut() {
            let about = document.language.about();
            if let Some(path) =
                document.path.as_deref().filter(|own| *own == changed || siblings::is_kin(about, own, &changed))
            {
                document.set_siblings(Siblings::of(path, about, texts.clone(), &self.disk));
            }
        }
        self.is_surveyed = false;
    }

    fn initialize(&mut self, client: &Value) -> Value {
        self.stage = Stage::Serving;
        let edits = &client["capabilities"]["workspace"]["workspaceEdit"];
        self.client = Abilities {
            versions: edits["documentChanges"] == true,
            renames_files: edits["resourceOperations"].as_array().is_some_and(|all| all.contains(&"rename".into())),
            confirms: edits["changeAnnotationSupport"].is_object(),
        };
        let wishes = &client["initializationOptions"];
        self.options.find = if wishes["find"] == "syntax" { Find::Syntax } else { Find::All };
        self.options.ignored_doubts = from_value(wishes["ignoreDoubts"].clone()).unwrap_or_default();
        if wishes["compile"] == true {
            self.builds = Some(Settings::for_batch().sought.builds);
        }
        let capabilities = json!({
            "positionEncoding": "utf-16",
            "textDocumentSync": { "openClose": true, "change": FULL_SYNC },
            "codeActionProvider": { "codeActionKinds": [QUICK_FIX, FIX_ALL] },
            "definitionProvider": true,
            "referencesProvider": true,
            "hoverProvider": true,
            "documentSymbolProvider": true,
            "workspaceSymbolProvider": true,
            "completionProvider": {},
            "signatureHelpProvider": { "triggerCharacters": ["(", ","] },
            "renameProvider": { "prepareProvider": true },
        });
        json!({ "capabilities": capabilities, "serverInfo": { "name": "darn", "version": env!("CARGO_PKG_VERSION") } })
    }

    fn actions(&mut self, params: &ActionsWanted) -> Vec<Value> {
        let Some(document) = self.documents.get_mut(params.text_document.uri.as_str()) else { return Vec::new() };
        // Kinds nest: asking for `source` asks for `source.fixAll` too.
        let asked_for = |kind: &str| {
            let covers = |only: &String| format!("{kind}.").starts_with(&format!("{only}."));
            params.context.only.as_ref().map(|only| only.iter().any(covers))
        };
        let mut actions = Vec::new();
        if asked_for(QUICK_FIX).unwrap_or(true) {
            actions = document.quick_fixes(params.range, self.client.versions);
        }
        if asked_for(FIX_ALL).unwrap_or(false) {
            actions.extend(document.all_sure_fixes(self.client.versions));
        }
        actions
    }

    fn take_note(&mut self, Notification { method, mut params }: Notification) -> Fallible {
        let subject = params["textDocument"]["uri"].as_str().unwrap_or_default().to_owned();
        let mut part = |name: &str| params.get_mut(name).map(Value::take).unwrap_or_default();
        match method.as_str() {
            _ if self.stage == Stage::New => {}
            "textDocument/didOpen" => self.open(from_value(part("textDocument"))?)?,
            "textDocument/didChange" => {
                let Changed { uri, version } = from_value(part("textDocument"))?;
                let changes: Vec<Change> = from_value(part("contentChanges"))?;
                if let Some(document) = self.documents.get_mut(&uri) {
                    changes.into_iter().for_each(|change| document.change(version, change.text));
                }
            }
            "textDocument/didClose" => {
                let Named { uri } = from_value(part("textDocument"))?;
                if self.documents.remove(&uri).is_some() {
                    self.closed.retain(|own, _| uri::path_of(own) != uri::path_of(&uri));
                    notify(PUBLISH_DIAGNOSTICS, json!({ "uri": uri, "diagnostics": [] }))?;
                }
            }
            _ => return Ok(()),
        }
        self.refresh_siblings(&subject);
        Ok(())
    }

    fn open(&mut self, Opened { uri, language_id, version, text }: Opened) -> Fallible {
        let known = self.languages.for_file_called(name_of(&language_id), Path::new(&uri::decoded(&uri)), &text);
        match known.filter(|known| known.about().level != Level::Colour).map(|known| known.load()) {
            Some(Ok(language)) => drop(
                self.documents.insert(uri.clone(), Document::new(uri, version, text, language, self.options.clone())),
            ),
            Some(Err(error)) => notify(
                "window/showMessage",
                json!({ "type": Severity::Error as u8, "message": format!("darn: {error}") }),
            )?,
            None => {}
        }
        Ok(())
    }

    fn publish(&mut self) -> Fallible {
        if let Some(builds) = &self.builds {
            self.documents.values_mut().for_each(|document| document.consult_compiler(builds));
        }
        let mut news = self.documents.values_mut().filter_map(Document::news);
        news.try_for_each(|params| notify(PUBLISH_DIAGNOSTICS, params))
    }

    /// Publishes what has changed of the problems in the open documents' programs, in the files that are not open.
    fn publish_closed(&mut self) -> Fallible {
        let (mut found, mut surveys) = (BTreeMap::new(), BTreeMap::new());
        for (document, path) in self.documents.values().filter_map(|it| Some((it, it.path.as_deref()?))) {
            let key = path.with_file_name(&document.language.about().name);
            let survey = surveys.entry(key).or_insert_with_key(|key| self.surveys.remove(key).unwrap_or_default());
            found.extend(Program::of(document, &self.documents, false).closed_files(survey, &self.options));
        }
        self.surveys = surveys;
        let old = std::mem::replace(&mut self.closed, found);
        let is_open = |uri: &String| self.documents.values().any(|it| it.path == uri::path_of(uri));
        let cleared =
            old.keys().filter(|uri| !self.closed.contains_key(*uri) && !is_open(uri)).map(|uri| (uri, json!([])));
        let changed =
            self.closed.iter().filter(|(uri, new)| old.get(*uri) != Some(new)).map(|(uri, new)| (uri, new.clone()));
        cleared
            .chain(changed)
            .try_for_each(|(uri, all)| notify(PUBLISH_DIAGNOSTICS, json!({ "uri": uri, "diagnostics": all })))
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
