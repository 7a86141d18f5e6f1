//! Themes: a style for each role, fitted to the colours that the terminal has.

use std::collections::BTreeMap;
use std::path::Path;

use ratatui::style::{Color, Modifier, Style};
use serde::Deserialize;
use toml::Spanned;

use super::colours::ColourDepth;
use super::source::Source;

const BUILT_IN: [(&str, &str); 4] = [
    ("dark", include_str!("../../themes/dark.toml")),
    ("light", include_str!("../../themes/light.toml")),
    ("high-contrast", include_str!("../../themes/high-contrast.toml")),
    ("colour-blind", include_str!("../../themes/colour-blind.toml")),
];

/// What a piece of the screen is, as far as its style goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Role {
    Text,
    Keyword,
    Function,
    Type,
    Constant,
    String,
    Comment,
    Operator,
    Added,
    Removed,
    Control,
    LineNumber,
    CurrentLineNumber,
    Selection,
    Found,
    MatchingBracket,
    Mark,
    Ghost,
    QuietGhost,
    Deletion,
    Problem,
    Doubt,
    Bar,
    Key,
    Faint,
}

impl Role {
    const COUNT: usize = Role::Faint as usize + 1;

    /// What tells this role apart where colours cannot.
    fn without_colour(self) -> Modifier {
        match self {
            Role::Selection | Role::Bar | Role::Control => Modifier::REVERSED,
            Role::Found | Role::Mark => Modifier::UNDERLINED | Modifier::BOLD,
            Role::Ghost => Modifier::REVERSED | Modifier::DIM | Modifier::ITALIC,
            Role::Doubt => Modifier::UNDERLINED,
            Role::QuietGhost => Modifier::DIM | Modifier::ITALIC,
            Role::Deletion => Modifier::CROSSED_OUT | Modifier::UNDERLINED,
            Role::Key | Role::Problem | Role::MatchingBracket | Role::CurrentLineNumber => Modifier::BOLD,
            Role::LineNumber | Role::Faint => Modifier::DIM,
            _ => Modifier::empty(),
        }
    }
}

type Styles = [Style; Role::COUNT];

#[derive(Hash)]
pub struct Theme {
    styles: Styles,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ThemeFile {
    version: Option<Spanned<u32>>,
    inherits: Option<Spanned<String>>,
    #[serde(default)]
    styles: BTreeMap<Role, Spanned<String>>,
}

impl Theme {
    /// The theme called `name`, from `folder` or else built in.
    pub fn load(name: &str, folder: Option<&Path>, depth: ColourDepth) -> Result<Theme, String> {
        let own = folder.map(|folder| Source::read(&folder.join(format!("{name}.toml")))).transpose()?.flatten();
        let styles = match own {
            Some(source) => styles_of(&source, Some("dark"))?,
            None => built_in(name).ok_or_else(|| {
                format!("There is no theme called `{name}`. There are {}.", Theme::names(folder).join(", "))
            })?,
        };
        Ok(Theme::fitted(styles, depth))
    }

    pub fn standard(depth: ColourDepth) -> Theme {
        Theme::fitted(built_in("dark").expect("the dark theme is built in"), depth)
    }

    pub fn names(folder: Option<&Path>) -> Vec<String> {
        let mut names: Vec<String> = BUILT_IN.iter().map(|(name, _)| name.to_string()).collect();
        for entry in folder.and_then(|folder| folder.read_dir().ok()).into_iter().flatten().flatten() {
            let file_name = entry.file_name();
            let name = file_name.to_str().and_then(|name| name.strip_suffix(".toml"));
            names.extend(name.map(str::to_owned).filter(|name| !names.contains(name)));
        }
        names
    }

    /// To be laid over the style of [`Role::Text`].
    pub fn style(&self, role: Role) -> Style {
        self.styles[role as usize]
    }

    fn fitted(mut styles: Styles, depth: ColourDepth) -> Theme {
        for style in &mut styles {
            style.fg = style.fg.and_then(|colour| depth.nearest(colour));
            style.bg = style.bg.and_then(|colour| depth.nearest(colour));
        }
        if depth <= ColourDepth::Sixteen {
            // Sixteen colours have no pale backgrounds, so a role that had one gets its style for no colour.
            for role in [Role::Selection, Role::Found, Role::MatchingBracket, Role::Bar, Role::Ghost, Role::Deletion] {
                let style = &mut styles[role as usize];
                *style = Style { bg: None, ..*style }.add_modifier(role.without_colour());
            }
        }
        if depth == ColourDepth::None {
            use Role::*;
            for role in [Control, Mark, QuietGhost, Key, Problem, CurrentLineNumber, LineNumber, Faint] {
                styles[role as usize] = Style::new().add_modifier(role.without_colour());
            }
        }
        Theme { styles }
    }
}

fn built_in(name: &str) -> Option<Styles> {
    let (_, text) = BUILT_IN.iter().find(|(known, _)| *known == name)?;
    Some(styles_of(&Source::new(name, text), None).expect("the built-in themes are tested"))
}

fn styles_of(source: &Source, usual_base: Option<&str>) -> Result<Styles, String> {
    let file: ThemeFile = source.parse()?;
    source.check_version(file.version.as_ref())?;
    let mut styles = match &file.inherits {
        Some(base) => built_in(base.get_ref())
            .ok_or_else(|| source.mistake(base.span(), "`inherits` must name a built-in theme"))?,
        None => usual_base.and_then(built_in).unwrap_or([Style::new(); Role::COUNT]),
    };
    for (role, words) in &file.styles {
        styles[*role as usize] = parse_style(words.get_ref()).map_err(|why| source.mistake(words.span(), &why))?;
    }
    Ok(styles)
}

/// Reads words such as `#ffffff on blue bold`.
fn parse_style(words: &str) -> Result<Style, String> {
    let colour = |word: &str| word.parse::<Color>().map_err(|_| format!("`{word}` is not a colour or an effect"));
    let mut style = Style::new();
    let mut words = words.split_whitespace();
    while let Some(word) = words.next() {
        style = match word {
            "bold" => style.add_modifier(Modifier::BOLD),
            "dim" => style.add_modifier(Modifier::DIM),
            "italic" => style.add_modifier(Modifier::ITALIC),
            "underline" => style.add_modifier(Modifier::UNDERLINED),
            "strike" => style.add_modifier(Modifier::CROSSED_OUT),
            "reverse" => style.add_modifier(Modifier::REVERSED),
            "on" => style.bg(colour(words.next().ok_or("`on` needs a colour after it")?)?),
            _ => style.fg(colour(word)?),
        };
    }
    Ok(style)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// WCAG's contrast ratio.
    fn contrast(first: Color, second: Color) -> f64 {
        let luminance = |colour| {
            let Color::Rgb(red, green, blue) = colour else { panic!("built-in themes use #rrggbb") };
            let linear = |part: u8| ((f64::from(part) / 255.0 + 0.055) / 1.055).powf(2.4);
            0.2126 * linear(red) + 0.7152 * linear(green) + 0.0722 * linear(blue) + 0.05
        };
        let ratio = luminance(first) / luminance(second);
        ratio.max(1.0 / ratio)
    }

    #[test]
    fn every_role_of_every_built_in_theme_is_legible() {
        for (name, _) in BUILT_IN {
            let styles = built_in(name).unwrap();
            for (role, style) in styles.iter().enumerate() {
                let style = styles[Role::Text as usize].patch(*style);
                let least = if name == "high-contrast" { 7.0 } else { 3.0 };
                assert!(contrast(style.fg.unwrap(), style.bg.unwrap()) >= least, "role {role} of {name}");
            }
        }
    }

    #[test]
    fn a_mistake_names_its_line() {
        let source = Source::new("mine.toml", "[styles]\ntext = \"white\"\nghost = \"grean bold\"\n");
        assert_eq!(styles_of(&source, None).unwrap_err(), "mine.toml, line 3: `grean` is not a colour or an effect");
    }
}
