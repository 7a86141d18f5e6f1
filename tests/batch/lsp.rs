//! `darn lsp`, as a client sees it.

use std::io::{BufReader, Write};
use std::process::{Child, ChildStdout, Stdio};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use crate::lab::{DARN, Lab};

const URI: &str = "file:///class/my%20marks.py";

struct Client {
    server: Child,
    replies: BufReader<ChildStdout>,
    lab: Lab,
}

impl Client {
    fn start(capabilities: Value) -> Client {
        Client::start_with(json!({ "capabilities": capabilities }))
    }

    fn start_with(params: Value) -> Client {
        let lab = Lab::new();
        let mut server = lab.command(DARN).arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut client = Client { replies: BufReader::new(server.stdout.take().unwrap()), server, lab };
        let reply = client.ask("initialize", params);
        assert_eq!(reply["result"]["serverInfo"]["name"], "darn");
        client.tell("initialized", json!({}));
        client
    }

    fn tell(&mut self, method: &str, params: Value) {
        Message::from(Notification::new(method.into(), params)).write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    fn ask(&mut self, method: &str, params: Value) -> Value {
        let request = Request::new(1.into(), method.into(), params);
        Message::from(request).write(self.server.stdin.as_mut().unwrap()).unwrap();
        self.hear()
    }

    fn hear(&mut self) -> Value {
        serde_json::to_value(Message::read(&mut self.replies).unwrap().unwrap()).unwrap()
    }

    /// Gives the diagnostics.
    fn open(&mut self, text: &str) -> Value {
        let document = json!({ "uri": URI, "languageId": "", "version": 1, "text": text });
        self.tell("textDocument/didOpen", json!({ "textDocument": document }));
        self.hear()["params"]["diagnostics"].take()
    }

    fn actions(&mut self, line: u32, only: Value) -> Value {
        let context = json!({ "diagnostics": [], "only": only });
        let params = json!({ "textDocument": { "uri": URI }, "range": range(line, 0, 0), "context": context });
        self.ask("textDocument/codeAction", params)["result"].take()
    }

    fn stop(mut self) {
        assert_eq!(self.ask("shutdown", Value::Null)["error"], Value::Null);
        self.tell("exit", Value::Null);
        assert_eq!(self.server.wait().unwrap().code(), Some(0));
    }
}

fn range(line: u32, start: u32, end: u32) -> Value {
    json!({ "start": { "line": line, "character": start }, "end": { "line": line, "character": end } })
}

#[test]
fn positions_count_utf_16_units() {
    let mut client = Client::start(json!({}));
    let diagnostics = client.open("x = 1\r\ny = '😀é' + str('😀'\r\n");
    assert_eq!((&diagnostics[0]["range"], &diagnostics[0]["code"]), (&range(1, 15, 16), &json!("unclosed-bracket")));
    let actions = client.actions(1, Value::Null);
    assert_eq!(actions[0]["title"], "insert `)`");
    assert_eq!(actions[0]["edit"]["changes"][URI], json!([{ "range": range(1, 20, 20), "newText": ")" }]));
    assert_eq!(client.actions(0, Value::Null), json!([]));
    client.stop();
}

#[test]
fn diagnostics_follow_changes_and_go_with_the_document() {
    let mut client = Client::start(json!({}));
    assert_eq!(client.open("\u{FEFF}print(1)\n"), json!([]));
    for (version, text, marked) in [(2, "\u{FEFF}print(1\n", range(0, 6, 7)), (3, "\n\nf(2\n", range(2, 1, 2))] {
        let params =
            json!({ "textDocument": { "uri": URI, "version": version }, "contentChanges": [{ "text": text }] });
        client.tell("textDocument/didChange", params);
        let news = client.hear();
        assert_eq!(
            (&news["params"]["version"], &news["params"]["diagnostics"][0]["range"]),
            (&json!(version), &marked)
        );
    }
    client.tell("textDocument/didClose", json!({ "textDocument": { "uri": URI } }));
    assert_eq!(client.hear()["params"]["diagnostics"], json!([]));
    client.stop();
}

#[test]
fn all_sure_fixes_are_one_edit_that_names_its_version() {
    let mut client = Client::start(json!({ "workspace": { "workspaceEdit": { "documentChanges": true } } }));
    client.open("print(1\n");
    let edits = json!([{ "range": range(0, 7, 7), "newText": ")" }]);
    let actions = client.actions(0, json!(["source"]));
    assert_eq!(actions[0]["kind"], "source.fixAll");
    assert_eq!(
        actions[0]["edit"]["documentChanges"],
        json!([{ "textDocument": { "uri": URI, "version": 1 }, "edits": edits }])
    );
    client.stop();
}

#[test]
fn bad_requests_get_errors_and_the_server_goes_on() {
    let mut client = Client::start(json!({}));
    assert_eq!(client.ask("textDocument/foldingRange", json!({}))["error"]["code"], -32601);
    assert_eq!(client.ask("textDocument/codeAction", json!({ "range": 3 }))["error"]["code"], -32602);
    assert_eq!(client.actions(99, Value::Null), json!([]));
    client.stop();
}

#[test]
fn the_server_ends_when_its_client_is_gone() {
    let mut client = Client::start(json!({}));
    assert_eq!(client.server.wait().unwrap().code(), Some(1));
}

#[test]
fn a_malformed_message_gets_its_error_and_the_server_goes_on() {
    let bodies = ["{x}", "[1]", r#"{"jsonrpc":"2.0","id":7,"method":"initialize","params":{}}"#];
    let input = bodies.map(|body| format!("Content-Length: {}\r\n\r\n{body}", body.len())).concat();
    let out = Lab::new().darn_reading("lsp", input.as_bytes()).out;
    let bodies = out.split("Content-Length").filter_map(|message| message.split_once("\r\n\r\n"));
    let answers = bodies.map(|(_, body)| serde_json::from_str::<Value>(body).unwrap());
    let answers: Vec<Value> =
        answers.map(|answer| json!([answer.get("id").unwrap(), answer["error"]["code"]])).collect();
    assert_eq!(answers, [json!([null, -32700]), json!([null, -32600]), json!([7, null])]);
}

#[test]
fn a_message_with_no_length_is_named_as_the_cause() {
    let run = Lab::new().darn_reading("lsp", b"\r\n{}");
    assert_eq!((run.code, run.err.as_str()), (2, "darn: cannot talk to the client: a message has no Content-Length\n"));
}

#[test]
fn the_protocols_name_for_jsx_is_known() {
    let mut client = Client::start(json!({}));
    let document = json!({ "uri": "untitled:1", "languageId": "javascriptreact", "version": 1, "text": "Math.abs(<b>it's</b>;\n" });
    client.tell("textDocument/didOpen", json!({ "textDocument": document }));
    let diagnostics = client.hear()["params"]["diagnostics"].take();
    assert_eq!((diagnostics.as_array().unwrap().len(), &diagnostics[0]["range"]), (1, &range(0, 8, 9)));
    client.stop();
}

#[test]
fn half_a_surrogate_pair_keeps_its_place_and_is_never_rewritten() {
    let mut client = Client::start(json!({}));
    let document =
        json!({ "uri": URI, "languageId": "python", "version": 1, "text": "print(1\nx = 1\nprint('HALF'\n" });
    let message = json!({ "jsonrpc": "2.0", "method": "textDocument/didOpen", "params": { "textDocument": document } });
    let body = message.to_string().replace("HALF", r"\ud83d");
    write!(client.server.stdin.as_mut().unwrap(), "Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
    assert_eq!(client.hear()["params"]["diagnostics"].as_array().unwrap().len(), 2);
    let edits = json!([{ "range": range(0, 7, 7), "newText": ")" }, { "range": range(2, 9, 9), "newText": ")" }]);
    assert_eq!(client.actions(0, json!(["source"]))[0]["edit"]["changes"][URI], edits);
    client.stop();
}

#[test]
fn a_uri_comes_back_as_the_client_spelt_it() {
    let (mut client, uri) = (Client::start(json!({})), "file:///app/[id] é/100%/a%2Epy");
    let document = json!({ "uri": uri, "languageId": "", "version": 1, "text": "print(1\n" });
    client.tell("textDocument/didOpen", json!({ "textDocument": document }));
    assert_eq!(client.hear()["params"]["uri"], uri);
    // The client sends back what other servers have said of the place.
    let related = json!([{ "location": { "uri": uri, "range": range(0, 0, 0) }, "message": "here" }]);
    let diagnostics = json!([{ "range": range(0, 0, 0), "message": "odd", "relatedInformation": related }]);
    let context = json!({ "diagnostics": diagnostics });
    let params = json!({ "textDocument": { "uri": uri }, "range": range(0, 0, 0), "context": context });
    assert_eq!(client.ask("textDocument/codeAction", params)["result"][0]["edit"]["changes"][uri][0]["newText"], ")");
    client.stop();
}

#[test]
fn a_closer_fit_of_the_name_outweighs_the_clients_json() {
    let mut client = Client::start(json!({}));
    for (name, id, is_clean) in [("tsconfig.json", "json", true), ("a.json", "json", false), ("b.json", "jsonc", true)]
    {
        let document =
            json!({ "uri": format!("file:///{name}"), "languageId": id, "version": 1, "text": "// a\n[1,]" });
        client.tell("textDocument/didOpen", json!({ "textDocument": document }));
        assert_eq!(client.hear()["params"]["diagnostics"] == json!([]), is_clean, "{name}");
    }
    client.stop();
}

#[test]
fn before_initialize_a_request_is_refused_and_exit_gives_1() {
    let mut input = Vec::new();
    Message::from(Request::new(1.into(), "shutdown".into(), ())).write(&mut input).unwrap();
    Message::from(Notification::new("exit".into(), ())).write(&mut input).unwrap();
    let run = Lab::new().darn_reading("lsp", &input);
    assert!(run.code == 1 && run.err.is_empty() && run.out.contains("-32002"), "{}{}", run.out, run.err);
}

#[test]
fn names_are_errors_and_doubts_are_warnings_unless_the_client_wants_less() {
    let found = |options: Value| {
        let mut client = Client::start_with(json!({ "capabilities": {}, "initializationOptions": options }));
        let diagnostics = client.open("total = 3\ntotal == 4\nprint(totl)\n");
        client.stop();
        diagnostics
            .as_array()
            .unwrap()
            .iter()
            .map(|it| format!("{} {}", it["code"], it["severity"]))
            .collect::<Vec<_>>()
    };
    assert_eq!(found(Value::Null), [r#""no-effect" 2"#, r#""unknown-name" 1"#]);
    assert_eq!(found(json!({ "ignoreDoubts": ["no-effect"] })), [r#""unknown-name" 1"#]);
    assert_eq!(found(json!({ "find": "syntax" })), [""; 0]);
}

const MAIN: &str = "import shapes\nprint('é😀', shapes.area(2, 3))\n";
const SHAPES: &str = "def area(width, height):\n    return width * height\n";

impl Client {
    fn uri(&self, name: &str) -> String {
        // Wine has the root folder as a drive.
        let drive = if option_env!("DARN_TESTED").is_some() { "/Z:" } else { "" };
        format!("file://{drive}{}", self.lab.path(name).display())
    }

    /// Gives the diagnostics.
    fn open_file(&mut self, name: &str, text: &str) -> Value {
        let document = json!({ "uri": self.uri(name), "languageId": "", "version": 1, "text": text });
        self.tell("textDocument/didOpen", json!({ "textDocument": document }));
        self.hear()["params"]["diagnostics"].take()
    }

    fn ask_at(&mut self, method: &str, name: &str, line: u32, character: u32) -> Value {
        let position = json!({ "line": line, "character": character });
        let params = json!({ "textDocument": { "uri": self.uri(name) }, "position": position, "newName": "size" });
        self.ask(&format!("textDocument/{method}"), params)
    }
}

#[test]
fn questions_about_names_reach_the_files_beside_a_document() {
    let mut client = Client::start(json!({}));
    client.lab.write("shapes.py", SHAPES);
    assert_eq!(client.open_file("main.py", MAIN), json!([]));
    let (main, shapes) = (client.uri("main.py"), client.uri("shapes.py"));
    let mut ask = |method, character| client.ask_at(method, "main.py", 1, character)["result"].take();
    let [declared, used] = [(&shapes, range(0, 4, 8)), (&main, range(1, 20, 24))]
        .map(|(uri, range)| json!({ "uri": uri, "range": range }));
    assert_eq!(ask("definition", 21), declared);
    assert_eq!(ask("references", 21), json!([used, declared]));
    assert_eq!(ask("hover", 21)["contents"]["value"], "area(width, height)\na function");
    assert_eq!(ask("completion", 21)["items"][0]["detail"], "area(width, height)");
    assert_eq!(ask("signatureHelp", 28)["activeParameter"], 1);
    assert_eq!(ask("prepareRename", 21), used["range"]);
    assert_eq!(ask("rename", 21)["changes"][&shapes], json!([{ "range": declared["range"], "newText": "size" }]));
    assert_eq!(ask("definition", 900), Value::Null);
    assert_eq!(client.ask("workspace/symbol", json!({ "query": "ar" }))["result"][0]["location"], declared);
    client.stop();
}

#[test]
fn an_open_document_comes_before_the_disk_and_a_closed_file_has_its_problems_told() {
    let mut client = Client::start(json!({}));
    client.lab.write("shapes.py", format!("{SHAPES}print(widht)\n"));
    assert_eq!(client.open_file("main.py", MAIN), json!([]));
    let closed = client.hear()["params"].take();
    assert_eq!(
        (&closed["uri"], &closed["diagnostics"][0]["code"]),
        (&json!(client.uri("shapes.py")), &json!("unknown-name"))
    );
    // The first news is of `main.py`, whose call no longer fits.
    assert_eq!(client.open_file("shapes.py", "def area(side):\n    return side\n")[0]["code"], "wrong-arguments");
    assert_eq!(client.hear()["params"]["diagnostics"], json!([]));
    client.stop();
}

#[test]
fn a_rename_that_the_client_cannot_carry_out_safely_is_refused() {
    let (unsure, class) = ("class A:\n    n = 1\ndef f(a):\n    return a.n\n", "public class Pet {}\n");
    let mut client = Client::start(json!({}));
    client.open_file("a.py", unsure);
    client.open_file("Pet.java", class);
    assert!(client.ask_at("rename", "a.py", 1, 4)["error"]["message"].as_str().unwrap().ends_with("at a.py:4:14."));
    assert!(client.ask_at("rename", "Pet.java", 0, 14)["error"]["message"].as_str().unwrap().contains("size.java"));
    client.stop();

    let edits = json!({ "documentChanges": true, "resourceOperations": ["rename"], "changeAnnotationSupport": {} });
    let mut client = Client::start(json!({ "workspace": { "workspaceEdit": edits } }));
    client.open_file("a.py", unsure);
    client.open_file("Pet.java", class);
    let edit = client.ask_at("rename", "a.py", 1, 4)["result"].take();
    assert_eq!(edit["documentChanges"][0]["edits"][1]["annotationId"], "unsure");
    assert_eq!(edit["changeAnnotations"]["unsure"]["needsConfirmation"], true);
    assert_eq!(
        client.ask_at("rename", "Pet.java", 0, 14)["result"]["documentChanges"][1]["newUri"],
        client.uri("size.java")
    );
    client.stop();
}

#[test]
fn uses_are_found_in_the_other_packages_of_a_program() {
    let course = "package model;\npublic class Course { public int size() { return 1; } }\n";
    for (own, text, (line, character), user, using) in [
        ("tools/shapes.py", SHAPES, (0, 4), "main.py", "from tools.shapes import area\n"),
        (
            "model/Course.java",
            course,
            (1, 33),
            "app/Main.java",
            "package app;\nclass Main { int f(model.Course c) { return c.size(); } }",
        ),
    ] {
        let mut client = Client::start(json!({}));
        client.lab.write(own, text);
        client.lab.write(user, using);
        client.open_file(own, text);
        assert_eq!(client.ask_at("references", own, line, character)["result"][0]["uri"], client.uri(user));
        client.stop();
    }
}
