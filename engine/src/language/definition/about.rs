//! What an editor needs to know about a language before it loads any tables.

use serde::{Deserialize, Serialize};

use super::FORMAT_VERSION;
use super::indenting::Indenting;
use crate::language::notation::reader::{Declaration, declarations};
use crate::syntax::DefinitionError;

/// The names, files and editing habits of a language.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct About {
    /// The name for command lines and JSON: `python`.
    pub name: String,
    /// The name for people: `Python`.
    pub title: String,
    /// How much of the language is checked.
    pub level: Level,
    /// File names, each with at most one `*`: `*.py`.
    pub files: Vec<String>,
    /// Programs that a `#!` line may name.
    pub interpreters: Vec<String>,
    /// What starts a comment that runs to the end of its line.
    pub line_comment: Option<String>,
    /// What opens and closes a comment.
    pub block_comment: Option<(String, String)>,

    /// The tokens after which a new line is indented further.
    pub indent_after: Vec<String>,
    /// The language whose learned costs serve when this one has none.
    pub relative: Option<String>,
    /// How its lines are indented, beside `indent_after`.
    #[doc(hidden)]
    pub indenting: Indenting,
    /// Whether another parser checks the rest of the syntax, though the definition is a skeleton.
    #[doc(hidden)]
    pub is_judged: bool,
}

/// How much of a language is checked.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Level {
    /// All of its syntax.
    Grammar,
    /// Brackets, quotes and comments.
    Skeleton,
    /// Nothing: it is only coloured.
    #[default]
    Colour,
}

impl About {
    /// Reads the heading of a definition. This builds no tables, so it is quick.
    pub fn of(definition: &str) -> Result<About, DefinitionError> {
        About::read(&declarations(definition)?)
    }

    /// A list of them as bytes, which are far quicker to read than their definitions.
    #[doc(hidden)]
    pub fn list_to_bytes(list: &[About]) -> Vec<u8> {
        postcard::to_allocvec(list).expect("every part of it can be written")
    }

    /// Reads what [`About::list_to_bytes`] of the same version of the engine wrote.
    #[doc(hidden)]
    pub fn list_from_bytes(bytes: &[u8]) -> Option<Vec<About>> {
        postcard::from_bytes(bytes).ok()
    }

    pub(super) fn read(declarations: &[Declaration]) -> Result<About, DefinitionError> {
        check_version(declarations.first())?;
        let mut about = About::default();
        for declaration in declarations {
            if declaration.is_rule() || declaration.is_production() {
                about.level = if about.level == Level::Skeleton { Level::Skeleton } else { Level::Grammar };
                continue;
            }
            let mut declaration = declaration.clone();
            match declaration.word().unwrap_or_default().as_str() {
                "language" => {
                    about.name = declaration.need_text("the language's name")?;
                    about.title = declaration.text().unwrap_or_else(|| about.name.clone());
                }
                "files" => about.files.extend(declaration.texts()),
                "interpreters" => about.interpreters.extend(declaration.texts()),
                "indent-after" => about.indent_after.extend(declaration.texts()),
                "relative" => about.relative = Some(declaration.need_text("a language's name")?),
                "skeleton" => about.level = Level::Skeleton,
                "comment" => {
                    match &declaration.texts()[..] {
                        [start] => _ = about.line_comment.get_or_insert(start.clone()),
                        [open, close] => _ = about.block_comment.get_or_insert((open.clone(), close.clone())),
                        _ => {}
                    }
                    continue;
                }
                other => {
                    about.indenting.read(other, &mut declaration)?;
                    continue;
                }
            }
            declaration.need_end()?;
        }
        if about.name.is_empty() {
            return Err(DefinitionError::new(1, "The definition needs a name, such as `language \"tiny\" \"Tiny\";`."));
        }
        Ok(about)
    }

    /// The language of a file: the one with the longest pattern that fits its name (the first on a tie), or else the
    /// one that its `#!` line names.
    pub fn choose<'a>(
        among: impl IntoIterator<Item = &'a About>,
        file_name: &str,
        first_line: &str,
    ) -> Option<&'a About> {
        let among: Vec<&About> = among.into_iter().collect();
        let by_name = |name: &str| {
            let fit = |about: &About| about.files.iter().filter(|pattern| fits(pattern, name)).map(String::len).max();
            among.iter().rev().filter_map(|&about| Some((fit(about)?, about))).max_by_key(|(length, _)| *length)
        };
        if let Some((_, about)) = by_name(file_name).or_else(|| by_name(&file_name.to_lowercase())) {
            return Some(about);
        }
        let words = first_line.strip_prefix("#!")?.split_whitespace();
        let program = words
            .map(|word| word.rsplit('/').next().unwrap_or(word))
            .find(|word| *word != "env" && !word.starts_with('-') && !word.contains('='))?;
        let program = program.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.');
        among.into_iter().find(|about| about.interpreters.iter().any(|name| name == program))
    }
}

#[inline(always)]
fn fits(pattern: &str, name: &str) -> bool {
    // Most differ in their last byte.
    if !pattern.ends_with('*') && pattern.as_bytes().last() != name.as_bytes().last() {
        return false;
    }
    match pattern.bytes().position(|byte| byte == b'*') {
        Some(star) => name.strip_suffix(&pattern[star + 1..]).is_some_and(|rest| rest.starts_with(&pattern[..star])),
        None => pattern == name,
    }
}

pub(super) fn check_version(first: Option<&Declaration>) -> Result<(), DefinitionError> {
    let version = first.cloned().and_then(|mut first| first.keyword("darn").then(|| first.number()).flatten());
    let message = match version {
        Some(1..=FORMAT_VERSION) => return Ok(()),
        Some(other) => format!("This definition is in format {other}, and this darn reads format {FORMAT_VERSION}."),
        None => format!("A definition starts with its format: `darn {FORMAT_VERSION};`."),
    };
    Err(DefinitionError::new(first.map_or(1, Declaration::line), message))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_language_comes_from_the_most_exact_name_then_from_the_first_line() {
        let about = |text: &str| About::of(&format!("darn 1; {text}")).unwrap();
        let all = [
            about(r#"language "data"; files "*.dat";"#),
            about(r#"language "settings"; files "setup*.dat"; interpreters "setup";"#),
        ];
        let chosen = |name, line| About::choose(&all, name, line).map(|about| about.name.as_str());
        assert_eq!(chosen("MARKS.DAT", ""), Some("data"));
        assert_eq!(chosen("setup.lab.dat", ""), Some("settings"));
        assert_eq!(chosen("run", "#!/usr/bin/env -S setup3.11 -u"), Some("settings"));
        assert_eq!(chosen("run", "setup"), None);
    }

    #[test]
    fn a_later_format_is_refused_by_name() {
        assert!(About::of("darn 2; language \"x\";").unwrap_err().message.contains("format 2"));
    }
}
