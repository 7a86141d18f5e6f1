//! `darn --tutor`: broken programs that teach the keys. They are real files in a folder that is thrown away.

use std::path::Path;

use tempfile::TempDir;

use crate::commands::{opening, standard_keymap};
use crate::files::reason;
use crate::settings::{FixMode, Settings};
use crate::workspace::Editor;

/// The Python is broken on purpose, so the sources end in `.txt` to keep checkers off them.
const LESSONS: [(&str, &str); 8] = [
    ("1-take-a-fix.py", include_str!("1-take-a-fix.txt")),
    ("2-as-you-type.py", include_str!("2-as-you-type.txt")),
    ("3-several-problems.py", include_str!("3-several-problems.txt")),
    ("4-a-choice.c", include_str!("4-a-choice.txt")),
    ("5-editing.py", include_str!("5-editing.txt")),
    ("6-running.py", include_str!("6-running.txt")),
    ("ages/7-samples.py", include_str!("7-samples.txt")),
    ("8-stepping.py", include_str!("8-stepping.txt")),
];

const SAMPLES: [(&str, &str); 6] = [
    ("ages/samples/1.in", "7\n"),
    ("ages/samples/1.out", "child\n"),
    ("ages/samples/2.in", "18\n"),
    ("ages/samples/2.out", "adult\n"),
    ("ages/samples/3.in", "40\n"),
    ("ages/samples/3.out", "adult\n"),
];

/// Writes the lessons to a temporary folder, and resets the keys and the mode of fixes to the defaults that they teach.
pub fn prepare(settings: &mut Settings) -> Result<TempDir, String> {
    (settings.keymap, settings.fixes, settings.state_folder) = (standard_keymap(), FixMode::Offer, None);
    let write = || {
        let folder = tempfile::Builder::new().prefix("darn-tutor-").tempdir()?;
        std::fs::create_dir_all(folder.path().join("ages/samples"))?;
        LESSONS.iter().chain(&SAMPLES).try_for_each(|(name, text)| std::fs::write(folder.path().join(name), text))?;
        Ok(folder)
    };
    write().map_err(|error| format!("Cannot write the lessons: {}.", reason(&error)))
}

pub fn open(editor: &mut Editor, folder: &Path) -> Result<(), String> {
    for (name, _) in LESSONS {
        opening::open(editor, &folder.join(name))?;
        editor.file_mut().name = name.to_owned();
    }
    editor.current = 0;
    Ok(())
}
