//! Between `file:` URIs and paths.

use std::path::{Path, PathBuf};

/// A URI without its query and its escapes.
pub fn decoded(uri: &str) -> String {
    let mut pieces = uri.split(['?', '#']).next().unwrap_or(uri).split('%');
    let mut bytes = Vec::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        match piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].iter().chain(&piece.as_bytes()[2..])),
            None => bytes.extend(b"%".iter().chain(piece.as_bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

/// `None` unless it names a file on this machine.
pub fn path_of(uri: &str) -> Option<PathBuf> {
    let path = decoded(uri.strip_prefix("file:///")?);
    Some(if cfg!(windows) { path } else { format!("/{path}") }.into())
}

pub fn of(path: &Path) -> String {
    let path = path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    let escaped = |byte: u8| match byte.is_ascii_alphanumeric() || b"/-._~:".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    format!("file:///{}", path.trim_start_matches('/').bytes().map(escaped).collect::<String>())
}
