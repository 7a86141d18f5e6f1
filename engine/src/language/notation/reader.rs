//! Cuts the text of a definition into declarations: runs of atoms, each ended by `;`.

use crate::syntax::DefinitionError;
use crate::text::{is_word_character, lines};

#[derive(Clone, Debug, PartialEq)]
pub enum Atom {
    Word(String),
    Text(String),
    Pattern(String),
    Number(u32),
    /// One punctuation character; `...` is given as `.`.
    Sign(char),
}

/// One declaration, read from the front.
#[derive(Clone, Debug)]
pub struct Declaration {
    atoms: Vec<(Atom, usize)>,
    next: usize,
    last_line: usize,
}

pub fn declarations(text: &str) -> Result<Vec<Declaration>, DefinitionError> {
    let mut all = Vec::new();
    let mut atoms = Vec::new();
    let mut line = 1;
    let mut rest = text.trim_start_matches('\u{feff}');
    while let Some(first) = rest.chars().next() {
        let is_word = |c: char| is_word_character(c) || c == '-';
        let mut length = first.len_utf8();
        match first {
            '\n' => line += 1,
            '\r' if !rest.starts_with("\r\n") => line += 1,
            '#' => length = lines::end(rest, 0),
            ';' if atoms.is_empty() => {}
            ';' => all.push(Declaration { atoms: std::mem::take(&mut atoms), next: 0, last_line: line }),
            '"' | '/' => {
                length = quoted_length(rest, first)
                    .ok_or_else(|| DefinitionError::new(line, format!("This `{first}` is not closed on its line.")))?;
                let inner = &rest[1..length - 1];
                let atom = if first == '"' { Atom::Text(unescape(inner)) } else { Atom::Pattern(inner.to_owned()) };
                atoms.push((atom, line));
            }
            '0'..='9' => {
                length = rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len());
                let number = rest[..length].parse().ok().filter(|&number| number <= 10_000);
                let number = number.ok_or_else(|| DefinitionError::new(line, "Numbers go up to 10000."))?;
                atoms.push((Atom::Number(number), line));
            }
            _ if first.is_whitespace() => {}
            _ if first.is_alphabetic() => {
                length = rest.find(|c| !is_word(c)).unwrap_or(rest.len());
                atoms.push((Atom::Word(rest[..length].to_owned()), line));
            }
            _ => {
                if rest.starts_with("...") {
                    length = 3;
                }
                atoms.push((Atom::Sign(first), line));
            }
        }
        rest = &rest[length..];
    }
    match atoms.last() {
        Some(&(_, line)) => Err(DefinitionError::new(line, "This declaration needs a `;` at its end.")),
        None => Ok(all),
    }
}

fn quoted_length(text: &str, quote: char) -> Option<usize> {
    let mut escaped = false;
    for (at, c) in text.char_indices().skip(1) {
        match c {
            '\r' | '\n' => return None,
            _ if escaped => escaped = false,
            '\\' => escaped = true,
            _ if c == quote => return Some(at + 1),
            _ => {}
        }
    }
    None
}

fn unescape(text: &str) -> String {
    let mut result = String::new();
    let mut chars = text.chars();
    while let Some(c) = chars.next() {
        result.push(match if c == '\\' { chars.next() } else { None } {
            Some('n') => '\n',
            Some('t') => '\t',
            Some(other) => other,
            None => c,
        });
    }
    result
}

/// For merging a definition with its parent.
impl Declaration {
    pub fn of(atoms: impl IntoIterator<Item = Atom>, line: usize) -> Declaration {
        Declaration { atoms: atoms.into_iter().map(|atom| (atom, line)).collect(), next: 0, last_line: line }
    }

    /// The atoms that are yet to be read.
    pub fn atoms(&self) -> impl Iterator<Item = &Atom> {
        self.atoms[self.next..].iter().map(|(atom, _)| atom)
    }

    pub fn last_line(&self) -> usize {
        self.last_line
    }

    /// The word that starts it, unless that is a rule's name.
    pub fn keyword_first(&self) -> Option<&str> {
        match self.atoms.first() {
            Some((Atom::Word(word), _)) if !self.is_rule() && self.change_of_rule().is_none() => Some(word),
            _ => None,
        }
    }

    /// The first sign of `name |= …` or `name -= …`.
    pub fn change_of_rule(&self) -> Option<char> {
        match self.atoms[..] {
            [_, (Atom::Sign(sign @ ('|' | '-')), _), (Atom::Sign('='), _), ..] => Some(sign),
            _ => None,
        }
    }

    pub fn move_down(&mut self, lines: usize) {
        self.atoms.iter_mut().for_each(|(_, line)| *line += lines);
        self.last_line += lines;
    }

    pub fn replace_in_texts(&mut self, old: &str, new: &str) {
        for (atom, _) in &mut self.atoms {
            match atom {
                Atom::Text(text) if text.contains(old) => *text = text.replace(old, new),
                _ => {}
            }
        }
    }

    /// Where the alternatives of a rule start.
    fn body_start(&self) -> usize {
        self.atoms.iter().position(|(atom, _)| *atom == Atom::Sign('=')).map_or(self.atoms.len(), |at| at + 1)
    }

    /// Gives a rule that has no label the label of `other`.
    pub fn labelled_as(mut self, other: &Declaration) -> Declaration {
        let label = |rule: &Declaration| match &rule.atoms[..rule.body_start()] {
            [.., (label @ Atom::Text(_), _), (Atom::Sign('='), _)] if rule.is_rule() => Some(label.clone()),
            _ => None,
        };
        if let (None, Some(label)) = (label(&self), label(other)) {
            self.atoms.insert(self.body_start() - 1, (label, self.line()));
        }
        self
    }

    pub fn alternatives(&self) -> Vec<Declaration> {
        let mut depth = 0;
        let is_between = |(atom, _): &(Atom, usize)| {
            depth += i32::from(*atom == Atom::Sign('(')) - i32::from(*atom == Atom::Sign(')'));
            depth == 0 && *atom == Atom::Sign('|')
        };
        let runs = self.atoms[self.body_start()..].split(is_between);
        runs.map(|atoms| Declaration { atoms: atoms.to_vec(), next: 0, last_line: self.last_line }).collect()
    }

    pub fn set_alternatives(&mut self, alternatives: Vec<Declaration>) {
        self.atoms.truncate(self.body_start());
        for (number, alternative) in alternatives.into_iter().enumerate() {
            self.atoms.extend((number > 0).then(|| (Atom::Sign('|'), alternative.line())));
            self.atoms.extend(alternative.atoms);
        }
    }
}

impl Declaration {
    /// The line of the next atom.
    pub fn line(&self) -> usize {
        self.atoms.get(self.next).map_or(self.last_line, |&(_, line)| line)
    }

    pub fn error(&self, message: impl Into<String>) -> DefinitionError {
        DefinitionError::new(self.line(), message)
    }

    /// An error that says what should stand at the next atom.
    pub fn wants(&self, what: &str) -> DefinitionError {
        let found = match self.peek() {
            None => "the `;`".to_owned(),
            Some(Atom::Word(word)) => format!("`{word}`"),
            Some(Atom::Text(text)) => format!("`{text:?}`"),
            Some(Atom::Pattern(pattern)) => format!("`/{pattern}/`"),
            Some(Atom::Number(number)) => format!("`{number}`"),
            Some(Atom::Sign(sign)) => format!("`{sign}`"),
        };
        self.error(format!("Before {found}, this needs {what}."))
    }

    /// Whether it has the form `name = …`, `name "label" = …`, `name<…` or `name[…`.
    pub fn is_rule(&self) -> bool {
        let atom = |at: usize| self.atoms.get(at).map(|(atom, _)| atom);
        matches!(
            (atom(1), atom(2)),
            (Some(Atom::Sign('=' | '<' | '[')), _) | (Some(Atom::Text(_)), Some(Atom::Sign('=')))
        )
    }

    /// Whether it starts as a CGOL production does.
    pub fn is_production(&self) -> bool {
        matches!(self.peek(), Some(Atom::Text(_) | Atom::Sign('~')))
    }

    pub fn peek(&self) -> Option<&Atom> {
        self.atoms.get(self.next).map(|(atom, _)| atom)
    }

    fn take_if<T>(&mut self, pick: impl FnOnce(&Atom) -> Option<T>) -> Option<T> {
        let picked = self.peek().and_then(pick);
        self.next += usize::from(picked.is_some());
        picked
    }

    pub fn word(&mut self) -> Option<String> {
        self.take_if(|atom| if let Atom::Word(word) = atom { Some(word.clone()) } else { None })
    }

    pub fn text(&mut self) -> Option<String> {
        self.take_if(|atom| if let Atom::Text(text) = atom { Some(text.clone()) } else { None })
    }

    pub fn pattern(&mut self) -> Option<String> {
        self.take_if(|atom| if let Atom::Pattern(pattern) = atom { Some(pattern.clone()) } else { None })
    }

    pub fn number(&mut self) -> Option<u32> {
        self.take_if(|atom| if let Atom::Number(number) = atom { Some(*number) } else { None })
    }

    pub fn sign(&mut self, sign: char) -> bool {
        self.take_if(|atom| (*atom == Atom::Sign(sign)).then_some(())).is_some()
    }

    pub fn keyword(&mut self, keyword: &str) -> bool {
        self.take_if(|atom| matches!(atom, Atom::Word(word) if word == keyword).then_some(())).is_some()
    }

    pub fn texts(&mut self) -> Vec<String> {
        std::iter::from_fn(|| self.text()).collect()
    }

    pub fn need_word(&mut self, what: &str) -> Result<String, DefinitionError> {
        self.word().ok_or_else(|| self.wants(what))
    }

    pub fn need_text(&mut self, what: &str) -> Result<String, DefinitionError> {
        self.text().filter(|text| !text.is_empty()).ok_or_else(|| self.wants(&format!("{what}, in double quotes")))
    }

    pub fn need_number(&mut self, what: &str) -> Result<u32, DefinitionError> {
        self.number().ok_or_else(|| self.wants(what))
    }

    pub fn need_sign(&mut self, sign: char) -> Result<(), DefinitionError> {
        if self.sign(sign) { Ok(()) } else { Err(self.wants(&format!("a `{sign}`"))) }
    }

    pub fn need_end(&self) -> Result<(), DefinitionError> {
        if self.peek().is_none() { Ok(()) } else { Err(self.wants("a `;`")) }
    }
}
