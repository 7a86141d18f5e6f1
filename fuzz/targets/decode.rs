//! The editor's readers of files: any file's bytes, recovery files, settings, themes and a lab's settings.
//!
//! The first byte chooses the reader.

#![no_main]

use std::fs;
use std::path::Path;
use std::sync::{Arc, LazyLock};

use darn_editor::document::Document;
use darn_editor::files::{self, Fingerprint, OpenError};
use darn_editor::recovery::Journal;
use darn_editor::settings::{ColourDepth, Lab, Settings, Theme};
use darn_editor::{printable, standard_keymap};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    match input {
        [b'r', bytes @ ..] => recover(bytes),
        [b's', bytes @ ..] => read_settings(bytes),
        [_, bytes @ ..] => round_trip(bytes),
        [] => {}
    }
});

fn scratch() -> &'static Path {
    static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| tempfile::tempdir().unwrap());
    FOLDER.path()
}

fn round_trip(bytes: &[u8]) {
    let opened = match files::read(bytes, u64::MAX) {
        Err(OpenError::Binary) => return,
        outcome => outcome.unwrap(),
    };
    let (before, after) = opened.text.split_at(opened.text.floor_char_boundary(opened.text.len() / 2));
    assert_eq!(opened.form.encode(&[before, after]).unwrap(), bytes, "{}", opened.form);
    assert!(!printable::text(&opened.text).contains('\x1b'), "an escape reaches the terminal");
}

fn recover(bytes: &[u8]) {
    const ON_DISK: &str = "é = 1\r\n";
    let path = scratch().join("recovery/unnamed-left");
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, bytes).unwrap();
    let (_, others) = Journal::begin(scratch(), None, Arc::default()).unwrap();
    assert_eq!(others.leftovers.len(), usize::from(!bytes.is_empty()));
    for leftover in others.leftovers {
        for disk in [None, Some(Fingerprint::of(ON_DISK.as_bytes()))] {
            if let Ok(recovered) = leftover.read(&Document::new(ON_DISK.to_owned(), "\n"), disk) {
                assert!(str::from_utf8(recovered.text.as_bytes()).is_ok());
            }
        }
    }
}

/// The same bytes are read as each of the three kinds of TOML file.
fn read_settings(bytes: &[u8]) {
    for name in ["settings.toml", "own.toml", ".darn.toml"] {
        fs::write(scratch().join(name), bytes).unwrap();
    }
    let mut settings = Settings::standard(ColourDepth::True, standard_keymap());
    settings.folder = Some(scratch().to_owned());
    settings.read_file();
    assert!((1..=16).contains(&settings.tab_width) && (1..=16).contains(&settings.indent.text().len()));
    settings.keymap.key_names("run");
    for depth in [ColourDepth::Sixteen, settings.depth] {
        let _ = Theme::load("own", Some(scratch()), depth);
    }
    let _ = Lab::of(&scratch().join("a.c"));
}
