//! Reading the client's messages.
//!
//! A text in JavaScript may hold half a surrogate pair, and one in Rust may not. It becomes U+FFFD, which is one
//! UTF-16 unit too, so that every position stays right.

use std::io::{self, BufRead, Read};
use std::sync::LazyLock;
use std::sync::mpsc::{Receiver, channel};

use lsp_server::{ErrorCode, Message};
use regex::bytes::{Captures, Regex};
use serde_json::{Value, json};

pub enum Incoming {
    Message(Message),
    /// What came was no message. This is the whole answer to it, as JSON.
    Malformed(String),
}

/// The messages on standard input, up to its end or the first whose end cannot be found.
pub fn messages() -> io::Result<Receiver<io::Result<Incoming>>> {
    let (sender, receiver) = channel();
    std::thread::Builder::new().spawn(move || {
        while let Some(message) = read(&mut io::stdin().lock()).transpose() {
            let is_last = message.is_err();
            if sender.send(message).is_err() || is_last {
                break;
            }
        }
    })?;
    Ok(receiver)
}

fn read(input: &mut impl BufRead) -> io::Result<Option<Incoming>> {
    let mut length = None;
    loop {
        let mut header = String::new();
        if input.read_line(&mut header)? == 0 {
            return Ok(None);
        }
        match header.split_once(':') {
            Some((name, value)) if name.eq_ignore_ascii_case("Content-Length") => length = value.trim().parse().ok(),
            Some(_) => {}
            None if header.trim().is_empty() => break,
            None => return Err(io::Error::other(format!("{header:?} is no header"))),
        }
    }
    let mut body = Vec::new();
    input.take(length.ok_or_else(|| io::Error::other("a message has no Content-Length"))?).read_to_end(&mut body)?;
    Ok(Some(parse(&without_lone_surrogates(&body))))
}

/// JSON-RPC has a code for what is no JSON, and one for JSON that is no message. Their answers have a null id.
fn parse(body: &str) -> Incoming {
    let (code, message) = match serde_json::from_str(body).map(serde_json::from_value) {
        Ok(Ok(message)) => return Incoming::Message(message),
        Ok(Err(_)) => (ErrorCode::InvalidRequest, "this is no request, response or notification".to_owned()),
        Err(error) => (ErrorCode::ParseError, format!("this is not JSON: {error}")),
    };
    let error = json!({ "code": code as i32, "message": message });
    Incoming::Malformed(json!({ "jsonrpc": "2.0", "id": Value::Null, "error": error }).to_string())
}

fn without_lone_surrogates(json: &[u8]) -> String {
    // An escaped backslash and a whole pair are matched only to be passed over. Some clients send a half unescaped.
    static HALF: LazyLock<Regex> = LazyLock::new(|| {
        let kept = r"\\\\|\\u[dD][89abAB][[:xdigit:]]{2}\\u[dD][c-fC-F][[:xdigit:]]{2}";
        let half = r"\\u[dD][89a-fA-F][[:xdigit:]]{2}|\xED[\xA0-\xBF][\x80-\xBF]";
        Regex::new(&format!("(?-u)({kept})|{half}")).expect("this pattern is valid")
    });
    let replace = |found: &Captures| found.get(1).map_or("\u{FFFD}".as_bytes(), |kept| kept.as_bytes()).to_vec();
    String::from_utf8_lossy(&HALF.replace_all(json, replace)).into_owned()
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_a_half_on_its_own_is_replaced() {
        let json = [br"\ud83d \ud83d\ud83d\ude00\ude00 \\ud83d \\\uDC00 ".as_slice(), b"\xED\xA0\xBD"].concat();
        assert_eq!(super::without_lone_surrogates(&json), r"� �\ud83d\ude00� \\ud83d \\� �");
    }
}
