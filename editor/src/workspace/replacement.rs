//! What a match is replaced with.
//!
//! The regex crate would read `$1_old` as a group called `1_old`, and put nothing for a group that is not there. Here a
//! number ends at its last digit, and a group that is not there is a mistake.

use regex::{Captures, Regex};

#[derive(Clone)]
pub struct Replacement(Vec<Part>);

#[derive(Clone)]
enum Part {
    Text(String),
    Group(usize),
}

impl Replacement {
    pub fn plain(text: &str) -> Replacement {
        Replacement(vec![Part::Text(text.to_owned())])
    }

    /// Reads `$1`, `${1}`, `$name`, `${name}`, `$$`, `\n`, `\t` and `\\`. The error is a sentence for the user.
    pub fn for_pattern(pattern: &Regex, mut text: &str, line_ending: &str) -> Result<Replacement, String> {
        let escapes = [("$$", "$"), ("\\\\", "\\"), ("\\n", line_ending), ("\n", line_ending), ("\\t", "\t")];
        let mut parts = Vec::new();
        while !text.is_empty() {
            let (part, length) = if let Some((escape, meaning)) = escapes.iter().find(|it| text.starts_with(it.0)) {
                (Part::Text(meaning.to_string()), escape.len())
            } else if let Some((name, length)) = group_name(text) {
                let number = name.parse().ok().filter(|&number| number < pattern.captures_len());
                let index = number.or_else(|| pattern.capture_names().position(|known| known == Some(name)));
                let mistake = || format!("There is no group `{name}`; `$$` is a dollar sign.");
                (Part::Group(index.ok_or_else(mistake)?), length)
            } else {
                let length = text.ceil_char_boundary(1);
                (Part::Text(text[..length].to_owned()), length)
            };
            parts.push(part);
            text = &text[length..];
        }
        Ok(Replacement(parts))
    }

    pub fn text_for(&self, captures: &Captures) -> String {
        let mut text = String::new();
        for part in &self.0 {
            text += match part {
                Part::Text(text) => text,
                Part::Group(index) => captures.get(*index).map_or("", |group| group.as_str()),
            };
        }
        text
    }
}

/// The group that `text` starts by naming, and how many bytes that takes.
fn group_name(text: &str) -> Option<(&str, usize)> {
    let rest = text.strip_prefix('$')?;
    if let Some(inside) = rest.strip_prefix('{') {
        return inside.split_once('}').map(|(name, _)| (name, name.len() + 3));
    }
    let is_number = rest.starts_with(|first: char| first.is_ascii_digit());
    let belongs = |it: char| it.is_ascii_digit() || !is_number && (it.is_alphabetic() || it == '_');
    let length = rest.len() - rest.trim_start_matches(belongs).len();
    (length > 0).then(|| (&rest[..length], length + 1))
}
