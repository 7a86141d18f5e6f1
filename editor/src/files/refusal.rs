//! Why Python would refuse a file before it reads a token of it.

use super::Form;
use super::coding::{Coding, Declaration};
use super::form::Encoding;
use crate::undecoded::Undecoded;

/// A problem with a Python file's encoding. It has no fix, as no edit of the text mends it.
#[derive(Clone, Debug, PartialEq)]
pub struct Refusal {
    /// The offset in the text of what is to blame.
    pub at: usize,
    /// One sentence that says what is wrong.
    pub cause: String,
}

impl Refusal {
    /// The `kind` of this problem.
    pub const KIND: &str = "encoding";
    /// The name of the language that it applies to.
    pub const LANGUAGE: &str = "python";

    /// Why Python would refuse a file that holds `text` in this form. `None` if any version of Python takes it.
    pub fn of(text: &str, form: Form) -> Option<Refusal> {
        let refuse = |at, cause: String| Some(Refusal { at, cause });
        if !form.extends_ascii() {
            return refuse(0, format!("Python cannot read a file in {form}."));
        }
        let not_utf8 = |at| refuse(at, "Python cannot read this file, which is not in UTF-8.".into());
        let Some(declaration) = Declaration::find(text.as_bytes()).filter(|it| it.binds_python) else {
            return first_outside_utf8(text, form, form.byte_order_mark).and_then(not_utf8);
        };
        let (at, name) = (declaration.range.start, &declaration.name);
        let is_misnamed = match declaration.coding() {
            None => return refuse(at, format!("Python knows no encoding called `{name}`.")),
            Some(_) if form.byte_order_mark && !declaration.is_plainly_utf8() => {
                return refuse(at, format!("After a byte-order mark Python takes only `utf-8`, not `{name}`."));
            }
            Some(Coding::Utf8) => {
                return first_outside_utf8(text, form, declaration.is_plainly_utf8()).and_then(not_utf8);
            }
            Some(Coding::Ascii) => !text.is_ascii(),
            Some(Coding::Wide) => true,
            Some(Coding::Page(_) | Coding::WindowsPage(_)) => declaration.read(&form.encode(&[text]).ok()?).is_none(),
            Some(Coding::Beyond(_) | Coding::Other) => false,
        };
        let cause = format!("Python cannot read this file, which is not in `{name}` as it says.");
        is_misnamed.then_some(Refusal { at, cause })
    }

    /// The cause, and what to do about it outside the editor.
    pub fn message(&self) -> String {
        format!("{} Open it in darn, and choose \"Save as UTF-8\".", self.cause)
    }
}

/// Once they are told that a file is UTF-8, some versions of Python pass over whatever its comments hold.
fn first_outside_utf8(text: &str, form: Form, spare_comments: bool) -> Option<usize> {
    let is_utf8 = form.encoding == Encoding::Utf8;
    if is_utf8 && !form.stand_ins {
        return None;
    }
    let mut may_be_comment = false;
    for (at, character) in text.char_indices() {
        let is_outside = if is_utf8 { Undecoded::of(character).is_some() } else { !character.is_ascii() };
        match character {
            '#' => may_be_comment = spare_comments,
            '\r' | '\n' => may_be_comment = false,
            _ if is_outside && !may_be_comment => return Some(at),
            _ => {}
        }
    }
    None
}
