//! Keys, their names, and the commands that they are bound to.

use std::fmt;
use std::str::FromStr;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

const NAMES: [(&str, KeyCode); 15] = [
    ("Enter", KeyCode::Enter),
    ("Tab", KeyCode::Tab),
    ("Esc", KeyCode::Esc),
    ("Space", KeyCode::Char(' ')),
    ("Backspace", KeyCode::Backspace),
    ("Delete", KeyCode::Delete),
    ("Insert", KeyCode::Insert),
    ("Home", KeyCode::Home),
    ("End", KeyCode::End),
    ("PageUp", KeyCode::PageUp),
    ("PageDown", KeyCode::PageDown),
    ("Up", KeyCode::Up),
    ("Down", KeyCode::Down),
    ("Left", KeyCode::Left),
    ("Right", KeyCode::Right),
];

const MODIFIERS: [(&str, KeyModifiers); 3] =
    [("Ctrl+", KeyModifiers::CONTROL), ("Alt+", KeyModifiers::ALT), ("Shift+", KeyModifiers::SHIFT)];

/// A key, in one form however the terminal reports it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Key {
    pub code: KeyCode,
    pub modifiers: KeyModifiers,
}

impl Key {
    pub fn new(code: KeyCode, modifiers: KeyModifiers) -> Key {
        let others = modifiers - KeyModifiers::CONTROL;
        let (code, modifiers) = match (code, modifiers.contains(KeyModifiers::CONTROL)) {
            (KeyCode::BackTab, _) => (KeyCode::Tab, modifiers | KeyModifiers::SHIFT),
            // A terminal sends one byte for all the keys of each of these arms.
            (KeyCode::Char('7' | '_'), true) => (KeyCode::Char('/'), modifiers),
            (KeyCode::Char('5'), true) => (KeyCode::Char(']'), modifiers),
            (KeyCode::Char('h'), true) => (KeyCode::Backspace, others),
            (KeyCode::Char('j' | 'm'), true) => (KeyCode::Enter, others),
            (KeyCode::Char('i'), true) => (KeyCode::Tab, others),
            (KeyCode::Char(_), _) => (code, modifiers - KeyModifiers::SHIFT),
            _ => (code, modifiers),
        };
        Key { code, modifiers }
    }

    /// The character that this key types.
    pub fn character(self) -> Option<char> {
        self.code.as_char().filter(|_| self.modifiers.is_empty())
    }

    pub fn without(self, modifiers: KeyModifiers) -> Key {
        Key { modifiers: self.modifiers - modifiers, ..self }
    }

    /// As the key bar writes it: `^S`.
    pub fn short_name(self) -> String {
        self.to_string().replace("Ctrl+", "^")
    }
}

impl From<KeyEvent> for Key {
    fn from(event: KeyEvent) -> Key {
        Key::new(event.code, event.modifiers)
    }
}

impl FromStr for Key {
    type Err = String;

    fn from_str(name: &str) -> Result<Key, String> {
        let lower_case = name.to_lowercase();
        let mut rest = lower_case.as_str();
        let mut modifiers = KeyModifiers::NONE;
        while let Some((prefix, modifier)) = MODIFIERS
            .iter()
            .find(|(prefix, _)| rest.get(..prefix.len()).is_some_and(|at| at.eq_ignore_ascii_case(prefix)))
        {
            modifiers |= *modifier;
            rest = &rest[prefix.len()..];
        }
        let named = NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(rest)).map(|(_, code)| *code);
        let function = || rest.strip_prefix('f')?.parse().ok().filter(|number| (1..=24).contains(number));
        let code = named.or_else(|| function().map(KeyCode::F)).or_else(|| rest.parse().ok().map(KeyCode::Char));
        match code {
            Some(KeyCode::Char(_)) if modifiers.contains(KeyModifiers::SHIFT) => {
                Err(format!("terminals cannot tell `{name}` from the same key without Shift"))
            }
            Some(code) => Ok(Key::new(code, modifiers)),
            None => Err(format!("`{name}` is not a key; keys look like `ctrl+s`, `alt+up` or `f5`")),
        }
    }
}

impl fmt::Display for Key {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (prefix, _) in MODIFIERS.iter().filter(|(_, modifier)| self.modifiers.contains(*modifier)) {
            out.write_str(prefix)?;
        }
        match (NAMES.iter().find(|(_, code)| *code == self.code), self.code) {
            (Some((name, _)), _) => out.write_str(name),
            (None, KeyCode::Char(character)) => write!(out, "{}", character.to_uppercase()),
            (None, code) => write!(out, "{code}"),
        }
    }
}

/// It knows commands only by their names. A command's first key here is the one that the bars show.
pub struct Keymap {
    commands: Vec<&'static str>,
    bindings: Vec<(Key, &'static str)>,
}

impl Keymap {
    /// From the name of each command, and those of its standard keys.
    pub fn new(commands: impl Iterator<Item = (&'static str, &'static [&'static str])>) -> Keymap {
        let mut keymap = Keymap { commands: Vec::new(), bindings: Vec::new() };
        for (command, keys) in commands {
            keymap.commands.push(command);
            keymap
                .bindings
                .extend(keys.iter().map(|key| (key.parse().expect("the standard keys are tested"), command)));
        }
        keymap
    }

    /// Binds the key called `key` to the command called `command`, or to nothing for `none`.
    pub fn bind(&mut self, key: &str, command: &str) -> Result<(), String> {
        let key: Key = key.parse()?;
        if let Some(character) = key.character() {
            return Err(format!("`{character}` is needed for typing; add `ctrl+` or `alt+`"));
        }
        let found = self.commands.iter().copied().find(|known| *known == command);
        if found.is_none() && command != "none" {
            return Err(format!("there is no command called `{command}`; the help page lists them"));
        }
        self.bindings.retain(|(bound, _)| *bound != key);
        self.bindings.splice(0..0, found.map(|command| (key, command)));
        Ok(())
    }

    pub fn command(&self, key: Key) -> Option<&'static str> {
        self.bindings.iter().find(|(bound, _)| *bound == key).map(|(_, command)| *command)
    }

    pub fn keys<'a>(&'a self, command: &'a str) -> impl Iterator<Item = Key> + 'a {
        self.bindings.iter().filter(move |(_, bound)| *bound == command).map(|(key, _)| *key)
    }

    /// All the keys of a command: `Ctrl+P, F2`.
    pub fn key_names(&self, command: &str) -> String {
        self.keys(command).map(|key| key.to_string()).collect::<Vec<_>>().join(", ")
    }

    /// How a message tells the user to give a command.
    pub fn how_to(&self, command: &str) -> String {
        self.keys(command).next().map_or_else(|| format!("The command `{command}`"), |key| key.to_string())
    }
}
