//! A file's encoding in the editor: telling that Python refuses it, and changing it to UTF-8.

use crate::document::{Grouping, edit};
use crate::files::{self, Declaration, Form};
use crate::workspace::{Editor, OpenFile};

/// Warns if Python would refuse the current file for the encoding that it has on disk.
pub fn check_refusal(editor: &mut Editor) {
    let file = editor.file_mut();
    let is_python = file.assist.about().is_some_and(|about| about.name == files::Refusal::LANGUAGE);
    let form = file.form;
    file.refusal = if is_python { files::Refusal::of(file.document.as_str(), form) } else { None };
    if let Some(advice) = advice(editor) {
        let earlier = editor.notice.take().map(|notice| notice.text).filter(|text| !text.ends_with(&advice));
        editor.warn(earlier.into_iter().chain([advice]).collect::<Vec<_>>().join(" "));
    }
}

/// Why Python refuses the current file, and the key that mends that.
pub fn advice(editor: &Editor) -> Option<String> {
    let refusal = editor.file().refusal()?;
    Some(format!("{} {} saves it as UTF-8.", refusal.cause, editor.settings.keymap.how_to("save-as-utf-8")))
}

/// Makes UTF-8 the file's encoding. A `coding:` comment changes too, or the file would be misread from now on.
pub fn become_utf8(file: &mut OpenFile) {
    let declaration = Declaration::find(file.document.as_str().as_bytes());
    if let Some(declaration) = declaration.filter(|it| it.binds_python && !it.is_plainly_utf8()) {
        file.apply(&[edit(declaration.range, "utf-8")], None, Grouping::Alone);
    }
    file.form = Form::default();
    file.document.set_modified(true);
}
