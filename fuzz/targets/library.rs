//! The reader of a library's table of signatures.

#![no_main]

use darn_engine::checker::lower::table;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let text = String::from_utf8_lossy(input);
    for export in table::exports(&text) {
        assert!(table::section(&text, &export.module).is_none_or(|rows| text.contains(rows)));
    }
    let (_, misread) = table::lower(text.to_string().into(), &["int", "char", "unsigned"]);
    assert!(misread.iter().all(|row| text.contains(row)));
});
