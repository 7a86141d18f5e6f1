//! The sentence for an index that is out of range, from whichever of the code, the index and the length are known.

use std::ops::Range;

use super::outline::{Form, Operation};
use super::phrases::{alternatives, is_literal, quoted};
use super::site::Site;
use super::values::Value;
use crate::wording::counted;

/// `subject[index]`, or `subject.get(index)`.
pub struct Access {
    pub whole: Range<usize>,
    pub subject: Range<usize>,
    pub index: Range<usize>,
    /// Whether it reads an item, so that the same code with another index names that item.
    is_item: bool,
}

#[derive(Clone, Copy, Default)]
pub struct Bounds {
    pub index: Option<i64>,
    pub length: Option<usize>,
    pub is_text: bool,
}

impl Access {
    pub fn of(site: &Site, operation: &Operation) -> Option<Access> {
        let Operation { form, whole, left, name, right, arguments } = operation.clone();
        match (form, &arguments[..]) {
            (Form::Subscript, _) => Some(Access { whole, subject: left, index: right, is_item: true }),
            (Form::Call, [index, ..]) => {
                let subject = site.code(&(left.start..name.start)).trim_end().strip_suffix('.')?.trim_end();
                let is_item = matches!(site.code(&name), "get" | "at" | "charAt");
                Some(Access { whole, subject: left.start..left.start + subject.len(), index: index.clone(), is_item })
            }
            _ => None,
        }
    }

    /// `given`, with what the values add to it.
    pub fn bounds(&self, site: &Site, given: Bounds) -> Bounds {
        let subject = site.value(&self.subject).filter(|value| !matches!(&*value.type_name, "dict" | "set"));
        Bounds {
            index: given.index.or_else(|| site.integer(&self.index)),
            length: given.length.or(subject.and_then(|value| value.length)),
            is_text: given.is_text || subject.is_some_and(Value::is_text),
        }
    }
}

impl Bounds {
    /// `None` if that is not known. In Python, a negative index counts from the end.
    pub fn is_outside(&self, language: &str) -> Option<bool> {
        let (index, length) = (self.index?, i64::try_from(self.length?).ok()?);
        Some(index >= length || index < if language == "python" { -length } else { 0 })
    }
}

/// With no `accesses`, it names no code. With several, it names what they share, or else each.
pub fn sentence(site: Option<&Site>, accesses: &[Access], given: Bounds) -> Option<String> {
    let code = |range: &Range<usize>| site.map_or("", |site| site.code(range));
    let shared = accesses.first().filter(|first| accesses.iter().all(|it| code(&it.subject) == code(&first.subject)));
    let only = shared.filter(|_| accesses.len() == 1);
    let Bounds { index, length, is_text } = site.zip(only).map_or(given, |(site, only)| only.bounds(site, given));
    let subject = shared.map(|access| quoted(code(&access.subject)));
    let item = |index: i64| match shared.filter(|access| access.is_item) {
        Some(Access { whole, index: at, .. }) => {
            format!(
                "is {}",
                quoted(&format!("{}{index}{}", code(&(whole.start..at.start)), code(&(at.end..whole.end))))
            )
        }
        None => format!("has the index {index}"),
    };
    if shared.is_none()
        && let Some(places) = alternatives(accesses.iter().map(|access| code(&access.whole)))
    {
        return Some(match (index, length) {
            (Some(index), Some(0)) => format!("In {places}, the index is {index}, but there are no items"),
            (Some(index @ 0..), Some(length)) => {
                format!("In {places}, the index is {index}, but the last item has the index {}", length - 1)
            }
            (Some(index), _) => format!("In {places}, the index is {index}, which is out of range"),
            (None, _) => format!("In {places}, the index is out of range"),
        });
    }
    let named = only.map(|access| code(&access.index)).filter(|code| !is_literal(code));
    let lead = match (index, named) {
        (Some(index), Some(code)) => format!("{} is {index}", quoted(code)),
        (Some(index), None) => format!("The index is {index}"),
        (None, Some(code)) => format!("The index {} is out of range", quoted(code)),
        (None, None) => "An index is out of range".to_owned(),
    };
    let is_negative = index.is_some_and(|index| index < 0);
    let is_python = site.is_some_and(|site| site.source.language == "python");
    let one = if is_text { "character" } else { "item" };
    let Some(length) = length else {
        return match (subject, index) {
            _ if is_negative && !is_python => Some(format!("{lead}, but the first {one} {}", item(0))),
            (Some(subject), Some(_)) => Some(format!("{lead}, and {subject} has no {one} there")),
            (Some(subject), None) => Some(format!("{lead}: {subject} has no {one} there")),
            (None, Some(_)) => Some(format!("{lead}, which is out of range")),
            (None, None) => None,
        };
    };
    let (subject, count) = (subject.unwrap_or("what it indexes".to_owned()), i64::try_from(length).ok()?);
    let items = counted(length, one, &format!("{one}s"));
    Some(match length {
        0 => format!("{lead}, but {subject} is empty"),
        _ if is_negative && is_python => format!("{lead}, and {subject} has {items}: the first {}", item(-count)),
        _ if is_negative => format!("{lead}, but the first {one} {}", item(0)),
        _ => format!("{lead}, and {subject} has {items}: the last {}", item(count - 1)),
    })
}
