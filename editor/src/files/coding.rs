//! The encoding that a file names for itself, as in `# coding: cp850`.

use std::ops::Range;

use super::code_page::{CodePage, Decoded};

const CODINGS: &str = include_str!("codings.txt");

/// A `coding: NAME` or `coding=NAME` in a file's first two lines.
pub struct Declaration {
    /// Where the name stands.
    pub range: Range<usize>,
    pub name: String,
    /// Whether Python heeds it: it is in a `#` comment, and no code comes before it. Emacs and Vim accept it in other places too.
    pub binds_python: bool,
}

/// What Python takes a name to mean.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Coding {
    Utf8,
    Ascii,
    /// UTF-16 or UTF-32, in which the declaration itself could not be read.
    Wide,
    Page(CodePage),
    /// A Windows code page. Python refuses its unused codes, which the web reads as controls.
    WindowsPage(CodePage),
    /// It has the characters of this page, and more.
    Beyond(CodePage),
    /// One that darn has no table for.
    Other,
}

impl Declaration {
    pub fn find(bytes: &[u8]) -> Option<Declaration> {
        let (mut start, mut follows_code, mut unheeded) = (0, false, None);
        for _ in 0..2 {
            let rest = &bytes[start..];
            let line = &rest[..memchr::memchr2(b'\r', b'\n', rest).unwrap_or(rest.len())];
            follows_code |= line.trim_ascii_start().first().is_some_and(|&first| first != b'#');
            if let Some(name) = name_in(line) {
                let range = start + name.start..start + name.end;
                let name = String::from_utf8_lossy(&line[name]).into_owned();
                let declaration = Declaration { range, name, binds_python: !follows_code };
                if declaration.binds_python {
                    return Some(declaration);
                }
                unheeded = unheeded.or(Some(declaration));
            }
            let line_end = if rest[line.len()..].starts_with(b"\r\n") { 2 } else { 1 };
            start = bytes.len().min(start + line.len() + line_end);
        }
        unheeded
    }

    /// Whether it is spelt as Python's tokenizer knows UTF-8. Only so may it follow a byte-order mark.
    pub fn is_plainly_utf8(&self) -> bool {
        self.is_variant_of("utf-8")
    }

    /// Emacs adds the line ends to a name, as in `latin-1-unix`, and Python allows that for these few.
    fn is_variant_of(&self, plain: &str) -> bool {
        let name = self.name.to_ascii_lowercase().replace('_', "-");
        name.strip_prefix(plain).is_some_and(|rest| rest.is_empty() || rest.starts_with('-'))
    }

    /// `None` if Python knows no such encoding.
    pub(super) fn coding(&self) -> Option<Coding> {
        if self.is_plainly_utf8() {
            return Some(Coding::Utf8);
        } else if ["latin-1", "iso-8859-1", "iso-latin-1"].iter().any(|plain| self.is_variant_of(plain)) {
            return Some(Coding::Page(CodePage::WESTERN));
        }
        let words: Vec<&str> = self.name.split(['-', '_']).filter(|word| !word.is_empty()).collect();
        let name = words.join("_").to_ascii_lowercase();
        let spellings = [name.replace('.', "_"), name];
        let mut rows = CODINGS.lines().filter(|row| !row.starts_with('#')).filter_map(|row| row.split_once(' '));
        let (label, _) = rows.find(|(_, names)| names.split(' ').any(|name| spellings.iter().any(|it| it == name)))?;
        Some(match (label, page_called(label.trim_start_matches('~'))) {
            ("utf-8", _) => Coding::Utf8,
            ("ascii", _) => Coding::Ascii,
            ("wide", _) => Coding::Wide,
            (_, Some(page)) if label.starts_with('~') => Coding::Beyond(page),
            (_, Some(page)) if label.starts_with("windows") => Coding::WindowsPage(page),
            (_, Some(page)) => Coding::Page(page),
            (_, None) => Coding::Other,
        })
    }

    /// The code page that it names, and the text, if the bytes are valid there.
    pub(super) fn read(&self, bytes: &[u8]) -> Option<(CodePage, Decoded)> {
        let coding = self.coding();
        let page = match coding {
            Some(Coding::Page(page) | Coding::WindowsPage(page) | Coding::Beyond(page)) => page,
            Some(_) => return None,
            // A name that Python refuses may still say what was meant.
            None => page_called(&self.name).filter(|_| str::from_utf8(bytes).is_err())?,
        };
        let decoded = page.decode(bytes);
        let has_unused_code = matches!(coding, Some(Coding::WindowsPage(_))) && has_high_control(&decoded.text);
        (decoded.is_valid && !has_unused_code).then_some((page, decoded))
    }
}

/// Whether the text has a C1 control character. No one writes those, so it was read in the wrong code page.
pub(super) fn has_high_control(text: &str) -> bool {
    text.contains(|character| matches!(character, '\u{80}'..='\u{9F}'))
}

fn page_called(label: &str) -> Option<CodePage> {
    if let Ok(number) = label.parse() {
        return CodePage::dos(number);
    }
    let page = encoding_rs::Encoding::for_label(label.as_bytes())?;
    (page.is_ascii_compatible() && page != encoding_rs::UTF_8).then_some(CodePage::Web(page))
}

fn name_in(line: &[u8]) -> Option<Range<usize>> {
    memchr::memmem::find_iter(line, "coding").find_map(|at| {
        let [b':' | b'=', rest @ ..] = &line[at + "coding".len()..] else { return None };
        let start = line.len() - rest.len() + rest.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
        let length = line[start..].iter().take_while(|it| it.is_ascii_alphanumeric() || b"-_.".contains(it)).count();
        (length > 0).then_some(start..start + length)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_comment_before_any_code_binds_python() {
        let found =
            |text: &str| Declaration::find(text.as_bytes()).map(|it| (text[it.range].to_owned(), it.binds_python));
        assert_eq!(found("#!/bin/python\r\n # vim: fileencoding=cp850 :"), Some(("cp850".into(), true)));
        assert_eq!(found("\r# coding:, coding:\tl1\r"), Some(("l1".into(), true)));
        assert_eq!(found("x = 1\n# coding: gbk"), Some(("gbk".into(), false)));
        assert_eq!(found("open(f, encoding=name)"), Some(("name".into(), false)));
        assert_eq!(found("#\n#\n# coding: gbk"), None);
    }

    #[test]
    fn every_name_has_the_table_that_its_row_promises() {
        for (label, names) in CODINGS.lines().filter(|row| !row.starts_with('#')).filter_map(|row| row.split_once(' '))
        {
            for name in names.split(' ') {
                let coding = Declaration::find(format!("# coding: {name}").as_bytes()).unwrap().coding().unwrap();
                assert_eq!(coding == Coding::Other, label == "?", "{name}");
            }
        }
    }
}
