//! What the user and their lab have chosen. A mistake in a file yields a message, and never stops the editor.

mod colours;
mod indentation;
mod keys;
mod lab;
mod source;
mod theme;

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::Deserialize;
use toml::Spanned;

pub use colours::{ColourDepth, SIXTEEN};
pub use indentation::{EditorConfig, Indent};
pub use keys::{Key, Keymap};
pub use lab::{Amount, Lab, Testing};
use source::Source;
pub use theme::{Role, Theme};

pub struct Settings {
    /// Holds `settings.toml` and `themes/`.
    pub folder: Option<PathBuf>,
    /// Holds recovery files and the lab commands that the user agreed to.
    pub state_folder: Option<PathBuf>,
    pub theme: Theme,
    pub depth: ColourDepth,
    pub keymap: Keymap,
    pub indent: Indent,
    pub tab_width: usize,
    pub wrap: bool,
    pub mouse: bool,
    pub auto_close: bool,
    pub fixes: FixMode,
    pub sought: Sought,
    /// By language.
    pub run: BTreeMap<String, Recipe>,
}

/// How much help is given, from least to most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum FixMode {
    Off,
    /// Say where and what is wrong, and let the user type the fix.
    Hint,
    Offer,
}

/// What is looked for beside slips of syntax.
#[derive(Clone, Debug, Default)]
pub struct Sought {
    /// Whether the checker looks at names and types, and gives doubts.
    pub names: bool,
    pub ignored_doubts: Vec<String>,
    /// Whether the real compiler is asked in a pause.
    pub compiler: bool,
    /// By language, the user's own command that builds it.
    pub builds: BTreeMap<String, Vec<String>>,
}

/// The value of `find`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Finding {
    Syntax,
    All,
}

impl Sought {
    /// Leaves out what a file of settings does not want.
    pub fn narrowed(&self, find: Option<Finding>, ignored_doubts: &[String], compile: Option<bool>) -> Sought {
        let ignored_doubts = [&self.ignored_doubts, ignored_doubts].concat();
        let names = self.names && find != Some(Finding::Syntax);
        let compiler = names && self.compiler && compile != Some(false);
        Sought { names, ignored_doubts, compiler, builds: self.builds.clone() }
    }
}

/// How to run a program. Each list is a program and its arguments.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Recipe {
    #[serde(default)]
    pub build: Vec<String>,
    pub command: Vec<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct SettingsFile {
    version: Option<Spanned<u32>>,
    theme: Option<Spanned<String>>,
    colours: Option<ColourDepth>,
    indent: Option<Indent>,
    tab_width: Option<Spanned<usize>>,
    wrap: Option<bool>,
    mouse: Option<bool>,
    auto_close: Option<bool>,
    fixes: Option<FixMode>,
    find: Option<Finding>,
    compile: Option<bool>,
    #[serde(default)]
    ignore_doubts: Vec<String>,
    #[serde(default)]
    keys: BTreeMap<String, Spanned<String>>,
    #[serde(default)]
    run: BTreeMap<String, Recipe>,
}

impl Settings {
    /// The settings of a user who has no folders.
    pub fn standard(depth: ColourDepth, keymap: Keymap) -> Settings {
        Settings {
            folder: None,
            state_folder: None,
            theme: Theme::standard(depth),
            depth,
            keymap,
            indent: Indent::Spaces(4),
            tab_width: 4,
            wrap: true,
            mouse: true,
            auto_close: false,
            fixes: FixMode::Offer,
            sought: Sought { names: true, compiler: true, ..Sought::default() },
            run: BTreeMap::new(),
        }
    }

    /// The user's settings, and the mistakes in them. `keymap` has the standard keys.
    pub fn load(keymap: Keymap) -> (Settings, Vec<String>) {
        let mut settings = Settings::in_users_folders(keymap);
        if std::env::var_os("TERM_PROGRAM").is_some_and(|program| program == "vscode") {
            // VS Code keeps the first keys of these to itself, so the bars had better show the second.
            for (key, command) in [("f2", "commands"), ("f9", "run"), ("f10", "quit")] {
                settings.keymap.bind(key, command).expect("these are standard bindings");
            }
        }
        let mistakes = settings.read_file();
        (settings, mistakes)
    }

    /// The user's settings, for a command that has no keys. Telling of mistakes in them is left to the editor.
    pub fn for_batch() -> Settings {
        let mut settings = Settings::in_users_folders(Keymap::new(std::iter::empty()));
        settings.read_file();
        settings
    }

    fn in_users_folders(keymap: Keymap) -> Settings {
        let mut settings = Settings::standard(ColourDepth::from_environment(), keymap);
        if let Some(folders) = crate::platform::folders() {
            settings.folder = Some(folders.config_dir().to_owned());
            settings.state_folder = Some(folders.state_dir().unwrap_or(folders.data_local_dir()).to_owned());
        }
        settings
    }

    /// Takes in the settings file of `folder`, and gives the mistakes in it.
    pub fn read_file(&mut self) -> Vec<String> {
        match self.path().map_or(Ok(None), |path| Source::read(&path)) {
            Ok(Some(source)) => self.take(&source).unwrap_or_else(|mistake| vec![mistake]),
            Ok(None) => Vec::new(),
            Err(mistake) => vec![mistake],
        }
    }

    /// Why none of the settings file can be used, if that is so.
    pub fn fault(&self) -> Option<String> {
        let source = Source::read(&self.path()?).transpose()?;
        source.and_then(|source| source.check_version(source.parse::<SettingsFile>()?.version.as_ref())).err()
    }

    pub fn path(&self) -> Option<PathBuf> {
        self.folder.as_ref().map(|folder| folder.join("settings.toml"))
    }

    pub fn themes_folder(&self) -> Option<PathBuf> {
        self.folder.as_ref().map(|folder| folder.join("themes"))
    }

    /// Fails if none of the file can be used, and otherwise lists the values that could not.
    fn take(&mut self, source: &Source) -> Result<Vec<String>, String> {
        let file: SettingsFile = source.parse()?;
        source.check_version(file.version.as_ref())?;
        let mut mistakes = Vec::new();
        self.indent = file.indent.unwrap_or(self.indent);
        self.wrap = file.wrap.unwrap_or(self.wrap);
        self.mouse = file.mouse.unwrap_or(self.mouse);
        self.auto_close = file.auto_close.unwrap_or(self.auto_close);
        self.fixes = file.fixes.unwrap_or(self.fixes);
        self.sought = self.sought.narrowed(file.find, &file.ignore_doubts, file.compile);
        self.sought.builds = file.run.iter().map(|(language, it)| (language.clone(), it.build.clone())).collect();
        self.run = file.run;
        match file.tab_width {
            Some(width) if indentation::WIDTHS.contains(width.get_ref()) => self.tab_width = width.into_inner(),
            Some(width) => mistakes.push(source.mistake(width.span(), "`tab-width` must be from 1 to 16")),
            None => {}
        }
        if let Some(depth) = file.colours {
            self.depth = depth;
            self.theme = Theme::standard(depth);
        }
        if let Some(name) = file.theme {
            match Theme::load(name.get_ref(), self.themes_folder().as_deref(), self.depth) {
                Ok(theme) => self.theme = theme,
                Err(why) => mistakes.push(source.mistake(name.span(), &why)),
            }
        }
        for (key, command) in &file.keys {
            if let Err(why) = self.keymap.bind(key, command.get_ref()) {
                mistakes.push(source.mistake(command.span(), &why));
            }
        }
        Ok(mistakes)
    }
}
