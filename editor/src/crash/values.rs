//! The values that a hook has written down.
//!
//! ASCII's record separator ends a record, and its unit separator a field. A record is `frame PATH LINE`, or
//! `value CODE TYPE SHOWN LENGTH NAME…` for an expression in the frame before it.

pub struct Snapshot {
    pub file: String,
    pub line: usize,
    pub values: Vec<Value>,
}

#[derive(Clone, Debug)]
pub struct Value {
    /// The expression, as the source has it.
    pub code: String,
    /// The runtime's name for its type.
    pub type_name: String,
    pub shown: String,
    pub length: Option<usize>,
    /// The keys of a dictionary, as they would be written, or the members of an object.
    pub names: Vec<String>,
}

pub fn read(notes: &str) -> Vec<Snapshot> {
    let mut snapshots: Vec<Snapshot> = Vec::new();
    for record in notes.split('\x1e') {
        match (&record.split('\x1f').collect::<Vec<_>>()[..], snapshots.last_mut()) {
            (&["frame", file, line], _) => {
                snapshots.push(Snapshot { file: file.to_owned(), line: line.parse().unwrap_or(0), values: Vec::new() });
            }
            (&["value", code, type_name, shown, length, ref names @ ..], Some(snapshot)) => {
                snapshot.values.push(Value {
                    code: code.to_owned(),
                    type_name: type_name.to_owned(),
                    shown: shown.to_owned(),
                    length: length.parse().ok(),
                    names: names.iter().map(|&name| name.to_owned()).collect(),
                })
            }
            _ => {}
        }
    }
    snapshots
}

impl Value {
    pub fn integer(&self) -> Option<i64> {
        self.shown.parse().ok()
    }

    pub fn is_text(&self) -> bool {
        matches!(self.type_name.as_str(), "str" | "string")
    }

    /// Without its quotes, if all of it is shown. Escapes stay as they are written.
    pub fn text(&self) -> Option<&str> {
        self.shown.strip_prefix(['\'', '"'])?.strip_suffix(['\'', '"']).filter(|_| self.is_text())
    }
}
