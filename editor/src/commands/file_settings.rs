//! Choosing a file's language, indentation and lab settings from its path and its text.

use std::path::Path;

use crate::settings::{EditorConfig, Indent, Lab};
use crate::workspace::Editor;
use crate::{printable, signs};

/// How much of a text's start tells its language and indentation.
const SAMPLE_BYTES: usize = 32 << 10;

/// Switches a `.h` file to C++ once it holds a class, and a `.js` file to JSX once it holds tags.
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

pub fn editor_config(editor: &mut Editor, path: Option<&Path>) -> EditorConfig {
    let config = path.map_or(Ok(EditorConfig::default()), EditorConfig::of);
    config.map_err(|mistake| editor.warn(mistake)).unwrap_or_default()
}

pub fn choose_language_and_indent(editor: &mut Editor, config: EditorConfig) {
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
