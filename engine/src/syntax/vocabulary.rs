//! The terminals of a language: what they are called, what they cost, and which are brackets.

use std::ops::{Index, IndexMut};

use serde::{Deserialize, Serialize};

/// A kind of token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Terminal(pub u16);

impl Terminal {
    pub const END: Terminal = Terminal(0);
    /// The blank space and comments between two lines' tokens. One stands first in every text, and one before `END`.
    pub const BREAK: Terminal = Terminal(1);
    /// A character that starts no token.
    pub const STRAY: Terminal = Terminal(2);
    /// The start of a string or comment that has no end.
    pub const OPEN_QUOTE: Terminal = Terminal(3);
    /// A preprocessor line that is not well formed.
    pub const BAD_DIRECTIVE: Terminal = Terminal(4);
    // The parser makes these four from line breaks.
    pub const NEWLINE: Terminal = Terminal(5);
    pub const INDENT: Terminal = Terminal(6);
    pub const DEDENT: Terminal = Terminal(7);
    pub const AUTO_SEMICOLON: Terminal = Terminal(8);

    pub const BUILT_IN: [(&str, &str); 9] = [
        ("END", "the end of the file"),
        ("BREAK", "the end of the line"),
        ("STRAY", "a stray character"),
        ("OPEN_QUOTE", "an open quote"),
        ("BAD_DIRECTIVE", "a preprocessor line"),
        ("NEWLINE", "a new line"),
        ("INDENT", "an indented block"),
        ("DEDENT", "the end of the block"),
        ("AUTO_SEMICOLON", "the end of the statement"),
    ];
    pub const MOST: usize = 512;

    #[inline]
    pub fn index(self) -> usize {
        self.0.into()
    }

    pub fn is_layout(self) -> bool {
        (Terminal::NEWLINE..=Terminal::AUTO_SEMICOLON).contains(&self)
    }
}

/// The rough part that a terminal plays. Costs and spacing fall back on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Class {
    Opener,
    Closer,
    BlockOpener,
    BlockCloser,
    Separator,
    Operator,
    Keyword,
    Name,
    Value,
    Other,
}

impl Class {
    /// In the order of the variants.
    pub const NAMES: [&str; 10] = [
        "<opener>",
        "<closer>",
        "<block-opener>",
        "<block-closer>",
        "<separator>",
        "<operator>",
        "<keyword>",
        "<name>",
        "<value>",
        "<other>",
    ];

    pub fn name(self) -> &'static str {
        Class::NAMES[self as usize]
    }

    /// The costs of inserting and of deleting, where a definition gives none.
    pub fn plain_costs(self) -> (u32, u32) {
        match self {
            Class::Closer | Class::BlockCloser | Class::Separator => (3, 5),
            Class::Opener | Class::BlockOpener => (5, 6),
            Class::Operator => (6, 6),
            Class::Keyword => (8, 8),
            Class::Name | Class::Value => (7, 8),
            Class::Other => (4, 4),
        }
    }
}

/// How to colour a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Colour {
    /// A reserved word.
    Keyword,
    /// A name of the author's.
    Name,
    /// A number.
    Number,
    /// A string or character.
    Text,
    /// A comment.
    Comment,
    /// Any other sign.
    Operator,
    /// A bracket that is not a word.
    Bracket,
    /// A name that is called or defined: a function, a key, a target.
    Function,
    /// A name of a type, or of anything else that is set apart.
    Type,
    /// A line that a patch adds.
    Added,
    /// A line that a patch takes away.
    Removed,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct TerminalInfo {
    /// The spelling of a literal, or the upper-case name of a pattern.
    pub name: String,
    pub literal: bool,
    /// How a message names it: "`;`", "a name".
    pub called: String,
    /// The text that stands for it when it is inserted. Without one it is never inserted.
    pub example: Option<String>,
    /// For a token that is always a mistake, the reason.
    pub says: Option<String>,
    pub class: Class,
    pub colour: Colour,
    pub insert_cost: u32,
    pub delete_cost: u32,
    /// The families of brackets that it opens and closes, one bit each.
    pub opens: u64,
    pub closes: u64,
    /// Whether it closes and then opens, as `else` between `if` and `fi` does. Otherwise it does one or the other.
    pub middler: bool,
    /// Other ways for the parser to read it: a soft keyword as a name, `>>` as `>` `>`.
    pub also: Vec<Vec<Terminal>>,
    /// The terminal that it counts as in clues: a soft keyword is mostly a name.
    pub counts_as: Terminal,
}

impl TerminalInfo {
    /// By how much it changes the depth of brackets.
    #[inline]
    pub fn nesting(&self) -> i32 {
        i32::from(self.opens != 0) - i32::from(self.closes != 0)
    }

    pub fn is_bracket(&self) -> bool {
        self.opens | self.closes != 0
    }

    pub fn is_block(&self) -> bool {
        matches!(self.class, Class::BlockOpener | Class::BlockCloser)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Vocabulary {
    terminals: Vec<TerminalInfo>,
}

impl Vocabulary {
    pub fn new() -> Vocabulary {
        let mut vocabulary = Vocabulary { terminals: Vec::new() };
        for (name, called) in Terminal::BUILT_IN {
            let terminal = vocabulary.add(name, false);
            vocabulary[terminal].called = called.to_owned();
            vocabulary[terminal].class = Class::Other;
        }
        vocabulary
    }

    /// The terminal of this name, added if it is new.
    pub fn add(&mut self, name: &str, literal: bool) -> Terminal {
        if let Some(terminal) = self.find(name, literal) {
            return terminal;
        }
        let (class, colour) = match name {
            "," | ";" | ":" if literal => (Class::Separator, Colour::Operator),
            _ if literal && name.starts_with(|c: char| c.is_alphabetic() || c == '_') => {
                (Class::Keyword, Colour::Keyword)
            }
            _ if literal => (Class::Operator, Colour::Operator),
            "NAME" => (Class::Name, Colour::Name),
            "NUMBER" => (Class::Value, Colour::Number),
            _ => (Class::Value, Colour::Text),
        };
        let terminal = Terminal(self.terminals.len() as u16);
        self.terminals.push(TerminalInfo {
            name: name.to_owned(),
            literal,
            called: if literal { format!("`{name}`") } else { format!("a {}", name.to_lowercase().replace('_', " ")) },
            example: literal.then(|| name.to_owned()),
            says: None,
            class,
            colour,
            insert_cost: 0,
            delete_cost: 0,
            opens: 0,
            closes: 0,
            middler: false,
            also: Vec::new(),
            counts_as: terminal,
        });
        terminal
    }

    pub fn find(&self, name: &str, literal: bool) -> Option<Terminal> {
        self.all().find(|&terminal| self[terminal].literal == literal && self[terminal].name == name)
    }

    pub fn len(&self) -> usize {
        self.terminals.len()
    }

    pub fn all(&self) -> impl Iterator<Item = Terminal> + use<> {
        (0..self.terminals.len() as u16).map(Terminal)
    }

    /// A token that may be read as a name is coloured as one, unless its pattern was given a colour of its own.
    pub fn colour_of(&self, terminal: Terminal) -> Colour {
        let info = &self[terminal];
        if info.literal || info.colour == Colour::Text { self[info.counts_as].colour } else { info.colour }
    }

    /// The brackets that can stand at the other end from `bracket`.
    pub fn partners(&self, bracket: Terminal) -> impl Iterator<Item = Terminal> {
        let info = &self[bracket];
        self.all().filter(move |&other| {
            !self[other].middler && (self[other].opens & info.closes) | (self[other].closes & info.opens) != 0
        })
    }
}

impl Index<Terminal> for Vocabulary {
    type Output = TerminalInfo;

    #[inline]
    fn index(&self, terminal: Terminal) -> &TerminalInfo {
        &self.terminals[terminal.index()]
    }
}

impl IndexMut<Terminal> for Vocabulary {
    fn index_mut(&mut self, terminal: Terminal) -> &mut TerminalInfo {
        &mut self.terminals[terminal.index()]
    }
}
