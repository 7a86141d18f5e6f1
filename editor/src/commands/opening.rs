//! Opening files, with all that is found out on the way: language, indentation and lab settings.

use std::path::{Path, PathBuf};

use super::encoding;
use super::restoring::begin_journal;
use crate::assist::Assist;
use crate::changed_lines::ChangedLines;
use crate::document::Document;
use crate::files::{self, Form, OpenError, Opened};
use crate::settings::{EditorConfig, Indent, Lab};
use crate::workspace::{Disk, Editor, OpenFile, Window};
use crate::{places, printable, signs};

/// How much of a text's start tells its language and indentation.
const SAMPLE_BYTES: usize = 32 << 10;

/// Brings the file to the front, opening it if need be. The error is a sentence for the user.
pub fn open(editor: &mut Editor, path: &Path) -> Result<(), String> {
    if let Some(index) = index_of(editor, path) {
        editor.current = index;
        return Ok(());
    }
    let opened = match files::open(path) {
        Ok(opened) => Some(opened),
        Err(OpenError::Missing) if path.file_name().is_some() => None,
        Err(why) => return Err(format!("Cannot open {}: {why}.", printable::path(path))),
    };
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let name = printable::path(path);
    if opened.is_none() {
        editor.say(format!("{name} is a new file."));
    } else if opened.as_ref().is_some_and(|opened| opened.read_only) {
        let save = editor.settings.keymap.how_to("save");
        editor.warn(format!("{name} is read-only. {save} saves your changes under another name."));
    }
    add(editor, name, Some(absolute), opened);
    Ok(())
}

pub fn new_file(editor: &mut Editor) {
    add(editor, "untitled".to_owned(), None, None);
}

/// What came through a pipe is nowhere else, and so counts as unsaved.
pub fn open_piped(editor: &mut Editor, opened: Opened) {
    add(editor, "untitled".to_owned(), None, Some(opened));
    let document = &mut editor.file_mut().document;
    document.set_modified(!document.is_empty());
}

pub fn index_of(editor: &Editor, path: &Path) -> Option<usize> {
    let wanted = (!editor.files.is_empty()).then(|| real_path(path))?;
    editor.files.iter().position(|file| file.path.as_deref().is_some_and(|path| real_path(path) == wanted))
}

/// A path as short as the user would write it.
pub fn from_working_folder(path: &Path) -> &Path {
    std::env::current_dir().ok().and_then(|folder| path.strip_prefix(folder).ok()).unwrap_or(path)
}

/// The same for every way of naming a file, even one that does not exist yet.
pub fn real_path(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let in_real_folder = || Some(absolute.parent()?.canonicalize().ok()?.join(absolute.file_name()?));
    absolute.canonicalize().ok().or_else(in_real_folder).unwrap_or(absolute)
}

fn add(editor: &mut Editor, name: String, path: Option<PathBuf>, opened: Option<Opened>) {
    let disk = opened.as_ref().zip(path.as_ref()).map(|(it, path)| Disk::holding(it.fingerprint, path, it.read_only));
    let (text, form) = opened.map_or((String::new(), Form::default()), |opened| (opened.text, opened.form));
    let config = editor_config(editor, path.as_deref());
    editor.files.push(OpenFile {
        document: Document::new(text, config.line_ending.unwrap_or("\n")),
        name,
        path,
        form,
        refusal: None,
        disk: disk.unwrap_or_default(),
        indent: editor.settings.indent,
        assist: Assist::new(None, editor.settings.fixes, editor.settings.sought.clone(), editor.waker.clone()),
        window: Window::new(editor.settings.wrap),
        other_window: None,
        journal: None,
        questions: Vec::new(),
        closers: Vec::new(),
        changed_lines: ChangedLines::default(),
    });
    editor.current = editor.files.len() - 1;
    choose_language_and_indent(editor, config);
    encoding::check_refusal(editor);
    let (file, folder) = (&mut editor.files[editor.current], editor.settings.state_folder.as_deref());
    if let (Some(folder), Some(path), Some(fingerprint)) = (folder, &file.path, file.disk.fingerprint)
        && let Some(offset) = places::recall(folder, &real_path(path), fingerprint)
    {
        file.go_to(file.document.floor(offset));
    }
    begin_journal(editor);
}

/// For the next time that it is opened.
pub fn remember_place(editor: &Editor, file: &OpenFile) {
    if let (Some(folder), Some(path), Some(fingerprint)) =
        (&editor.settings.state_folder, &file.path, file.disk.fingerprint)
    {
        places::remember(folder, &real_path(path), fingerprint, file.cursor());
    }
}

/// Works out again all that follows from the path of the file in front, which has just been saved under a new one.
pub fn take_new_path(editor: &mut Editor) {
    let config = editor_config(editor, editor.file().path.clone().as_deref());
    choose_language_and_indent(editor, config);
    editor.file_mut().settle();
    begin_journal(editor);
}

/// A header that has come to hold a class is C++, and a script that has come to hold tags is JSX.
pub fn choose_again_by_text(editor: &mut Editor) {
    let file = editor.file();
    let Some(path) = file.path.as_deref().filter(|path| signs::is_ambiguous(path)) else { return };
    let sample = file.document.slice(0..file.document.floor(SAMPLE_BYTES));
    let shown = editor.languages.for_file(path, &sample);
    let (own, new) =
        (file.assist.about().map(|it| it.name.as_str()), shown.as_ref().map(|it| it.about().name.as_str()));
    if matches!(own.zip(new), Some(("c", "cpp") | ("javascript", "jsx"))) {
        let assist = &mut editor.file_mut().assist;
        assist.restart(shown, assist.mode, assist.muted);
    }
}

fn editor_config(editor: &mut Editor, path: Option<&Path>) -> EditorConfig {
    let config = path.map_or(Ok(EditorConfig::default()), EditorConfig::of);
    config.map_err(|mistake| editor.warn(mistake)).unwrap_or_default()
}

fn choose_language_and_indent(editor: &mut Editor, config: EditorConfig) {
    // A text with no name belongs to the lab of the working folder.
    let path = editor.file().path.clone().or_else(|| std::path::absolute("untitled").ok()).unwrap_or_default();
    let lab = Lab::of(&path).map_err(|mistake| editor.warn(mistake)).unwrap_or_default();
    let document = &editor.file().document;
    let sample = document.slice(0..document.floor(SAMPLE_BYTES)).into_owned();
    let labs = lab.language_name().map(|name| editor.languages.named(&name)).transpose();
    let labs = labs.map_err(|why| editor.warn(format!("{}: {why}", printable::path(&lab.path)))).unwrap_or_default();
    let language = editor.languages.for_file_in_lab(labs.as_ref(), &path, &sample);
    let (settings, file) = (&editor.settings, &mut editor.files[editor.current]);
    // What the file already does comes before the lab's choice, as Python forbids a mixture.
    let usual = Indent::detect(&sample).or(lab.indent).unwrap_or(settings.indent);
    file.indent = if Indent::must_be_tab(&path) { Indent::Tab } else { config.indent(usual) };
    file.window.viewport.tab_width = config.tab_width.unwrap_or(settings.tab_width);
    let mode = settings.fixes.min(lab.fixes.unwrap_or(settings.fixes));
    file.assist.names.sought = settings.sought.narrowed(lab.find, &lab.ignore_doubts, lab.compile);
    file.assist.file_name = path.file_name().map(|name| name.to_string_lossy().into_owned());
    file.assist.restart(language.or(file.assist.language.clone()), mode, file.assist.muted);
}

/// An untouched new text gives way to the file.
pub fn open_or_warn(editor: &mut Editor, path: &Path) {
    let blank = Some(editor.current).filter(|_| editor.file().is_blank() && editor.file().other_window.is_none());
    match (open(editor, path), blank) {
        (Err(why), _) => editor.warn(why),
        (Ok(()), Some(blank)) => {
            let mut questions = editor.files.remove(blank).questions;
            editor.current -= usize::from(editor.current > blank);
            // One with no answers tells of the settings, and not of that text.
            questions.retain(|standing| standing.question.answers.is_empty());
            editor.file_mut().questions.append(&mut questions);
        }
        (Ok(()), None) => {}
    }
}

/// With `~/` for the home folder, as in a shell.
pub fn typed_path(text: &str) -> PathBuf {
    text.strip_prefix("~/").zip(std::env::home_dir()).map_or_else(|| text.into(), |(rest, home)| home.join(rest))
}
