//! How a file is indented.

use std::fmt::Display;
use std::io::Cursor;
use std::path::Path;

use ec4rs::property::{EndOfLine, IndentSize, IndentStyle, TabWidth};
use ec4rs::{ConfigParser, Properties, PropertiesSource};
use serde::Deserialize;

use super::source::Source;
use crate::printable;

/// One level of indentation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(try_from = "toml::Value")]
pub enum Indent {
    Tab,
    Spaces(usize),
}

/// The widths that an indent or a tab may have.
pub const WIDTHS: std::ops::RangeInclusive<usize> = 1..=16;

impl TryFrom<toml::Value> for Indent {
    type Error = &'static str;

    fn try_from(value: toml::Value) -> Result<Indent, &'static str> {
        match value.as_integer().and_then(|width| usize::try_from(width).ok()) {
            Some(width) if WIDTHS.contains(&width) => Ok(Indent::Spaces(width)),
            _ if value.as_str() == Some("tab") => Ok(Indent::Tab),
            _ => Err("`indent` must be a number of spaces from 1 to 16, or \"tab\""),
        }
    }
}

impl Indent {
    pub fn text(self) -> String {
        match self {
            Indent::Tab => "\t".to_owned(),
            Indent::Spaces(width) => " ".repeat(width),
        }
    }

    /// Whether a tab means something in this file that spaces do not, so that no setting may turn it into them.
    pub fn must_be_tab(path: &Path) -> bool {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let is_makefile = matches!(name.as_str(), "makefile" | "gnumakefile" | "makefile.am" | "makefile.in");
        is_makefile || [".mk", ".mak", ".make", ".tsv", ".tab"].iter().any(|ending| name.ends_with(ending))
    }

    /// Tabs if most indented lines start with one, or else the commonest increase in indentation.
    pub fn detect(text: &str) -> Option<Indent> {
        let (mut with_tabs, mut with_spaces, mut previous) = (0, 0, 0);
        let mut steps = [0; 9];
        for line in text.lines().filter(|line| !line.trim().is_empty()).take(1000) {
            let width = line.len() - line.trim_start_matches(' ').len();
            if line.starts_with('\t') {
                with_tabs += 1;
            } else if !line[width..].starts_with('*') {
                with_spaces += usize::from(width > 0);
                if let step @ 2..=8 = width.saturating_sub(previous) {
                    steps[step] += 1;
                }
                previous = width;
            }
        }
        if with_tabs > with_spaces {
            return Some(Indent::Tab);
        }
        // A tie goes to the last.
        [7, 6, 5, 3, 8, 2, 4]
            .into_iter()
            .filter(|&step| steps[step] > 0)
            .max_by_key(|&step| steps[step])
            .map(Indent::Spaces)
    }
}

const FILE_NAME: &str = ".editorconfig";

/// What the `.editorconfig` files say about one file.
#[derive(Default)]
pub struct EditorConfig {
    style: Option<IndentStyle>,
    size: Option<usize>,
    pub tab_width: Option<usize>,
    pub line_ending: Option<&'static str>,
}

impl EditorConfig {
    /// `path` is absolute.
    pub fn of(path: &Path) -> Result<EditorConfig, String> {
        let mut properties = properties_of(path)?;
        properties.use_fallbacks();
        let size = match properties.get::<IndentSize>() {
            Ok(IndentSize::Value(size)) if WIDTHS.contains(&size) => Some(size),
            _ => None,
        };
        Ok(EditorConfig {
            style: properties.get().ok(),
            size,
            tab_width: properties.get().ok().map(|TabWidth::Value(width)| width).filter(|width| WIDTHS.contains(width)),
            line_ending: properties.get().ok().map(|ending| match ending {
                EndOfLine::Lf => "\n",
                EndOfLine::CrLf => "\r\n",
                EndOfLine::Cr => "\r",
            }),
        })
    }

    /// Overrides only what the files set: `indent_size` alone does not choose between tabs and spaces.
    pub fn indent(&self, usual: Indent) -> Indent {
        match (self.style, usual) {
            (Some(IndentStyle::Tabs), _) | (None, Indent::Tab) => Indent::Tab,
            (_, Indent::Spaces(width)) => Indent::Spaces(self.size.unwrap_or(width)),
            (Some(IndentStyle::Spaces), Indent::Tab) => Indent::Spaces(self.size.unwrap_or(4)),
        }
    }
}

/// `ec4rs` would find the files too, but it opens whatever has the name, and reads it to its end.
fn properties_of(path: &Path) -> Result<Properties, String> {
    let mistake = |folder: &Path, why: &dyn Display| format!("{}: {why}", printable::path(&folder.join(FILE_NAME)));
    let mut nearest_first = Vec::new();
    for folder in path.ancestors().skip(1) {
        let Some(source) = Source::read(&folder.join(FILE_NAME))? else { continue };
        let parser = ConfigParser::new(Cursor::new(source.text)).map_err(|why| mistake(folder, &why))?;
        let is_root = parser.is_root;
        nearest_first.push((folder, parser));
        if is_root {
            break;
        }
    }
    let mut properties = Properties::new();
    for (folder, mut parser) in nearest_first.into_iter().rev() {
        let below = path.strip_prefix(folder).unwrap_or(path);
        parser.apply_to(&mut properties, below).map_err(|why| mistake(folder, &why))?;
    }
    Ok(properties)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn indentation_is_read_from_the_text() {
        assert_eq!(Indent::detect("a\n  b\n    c\nd\n"), Some(Indent::Spaces(2)));
        assert_eq!(Indent::detect("/*\n * a\n * b\n */\nf() {\n\tb;\n}\n"), Some(Indent::Tab));
        assert_eq!(Indent::detect("a\nb\n"), None);
    }
}
