//! What a definition tells the checker: scopes, declarations, and code that parses but is wrong.

pub mod labels;
pub mod library;
pub mod shapes;

use library::Library;
use serde::{Deserialize, Serialize};
use shapes::{RuleSet, Shape, ShapeReader};

use super::notation::reader::Declaration;
use crate::syntax::DefinitionError;
use crate::syntax::grammar::Grammar;
use crate::syntax::vocabulary::Vocabulary;

/// The internal keyword that a child's `drop doubt KIND;` becomes. It has a space, so no definition can write it.
pub const DROPPED: &str = "dropped kind";

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Naming {
    /// The shapes that label the tree.
    pub bindings: Vec<Shape>,
    pub slips: Vec<Slip>,
    /// What is forbidden, each with its message.
    pub bans: Vec<(Shape, String)>,
    /// The kinds of problem that a child definition has dropped, each with whether it is a doubt. They are filtered out
    /// afterwards, since a built-in language finds most in Rust and has no line to remove.
    pub dropped: Vec<(String, bool)>,
    /// The rules that shapes name, in the order of their bits, each with the line that first names it.
    pub rules_named: Vec<(String, usize)>,
    /// For each rule of the grammar: its bit in a [`RuleSet`], or 0 if no shape names it.
    pub bits: Vec<RuleSet>,

    pub library: Library,
    /// Whether the definition needs a library table and has not been given one.
    pub lacks_library: bool,
    pub ignores_case: bool,
    /// Whether a variable is known in all of its scope, even above where it is declared.
    pub hoists: bool,
    /// Whether a hoisted name still has no value until the statement that declares it has run.
    pub is_in_order: bool,
    /// Whether a local variable may not hide another of the same function.
    pub forbids_hiding: bool,
    /// Whether a library's function may be called without its header.
    pub has_implicit_functions: bool,
    pub siblings: Siblings,
    /// The library's names that programs often declare for themselves, in another file.
    pub often_own: Vec<String>,
    /// Prefixes of names that are never reported as unknown, as the compiler or the system may supply them.
    pub trusted: Vec<String>,
    /// The library's names, headers and modules that beginners often use, in addition to the `known-names`.
    pub usual: Vec<String>,
    /// Common members, such as `append`. Fixes and completion prefer them.
    pub members: Vec<String>,
    /// Words from other languages, each with what this one has for it.
    pub mistaken: Vec<(String, String)>,

    pub types: Vec<(String, Sort)>,
    pub formats: Vec<Format>,
    pub templates: Vec<(Template, String)>,
    /// What opens and what closes a block.
    pub braces: Option<(String, String)>,
}

/// Which names may come from another file, with nothing in this one to show it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Siblings {
    #[default]
    None,
    Types,
    All,
}

/// The kind of a primitive type: integer, floating-point, character, boolean or string.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Sort {
    Whole,
    Real,
    Letter,
    Truth,
    Text,
}

/// A `write` line: text that fixes are made from. Each has an example from a built-in language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Template {
    /// `#include <{home}>`
    Import,
    /// `, {home}`
    ImportBeside,
    /// `{type} {name};`
    Declare,
    /// `{type} `
    DeclareInPlace,
    /// `[100]`
    Array,
    /// `*`
    Pointer,
    /// ` = 0`
    Zero,
    /// `global {name}`
    Share,
    /// `this.{name}`
    Own,
    /// `struct {name}`
    Tag,
    /// `"{name}"`
    Text,
    /// `'{name}'`
    Letter,
    /// The message for a name that is not defined.
    Unbound,
    /// `{home}::{name}`
    Qualified,
    /// `using namespace {home};`
    Opening,
    /// `static `
    Static,
    /// `{heading};`
    Prototype,
}

/// A function that takes a format in the notation of `printf`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Format {
    pub function: String,
    /// How many arguments come before the format.
    pub position: usize,
    pub style: FormatStyle,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum FormatStyle {
    Prints,
    Scans,
    /// Prints, with a `%s` that takes anything and a `%n` that takes nothing.
    Converts,
}

/// A shape that is wrong, or doubtful, with its fix marked in it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Slip {
    pub kind: String,
    pub shape: Shape,
    pub message: String,
    pub is_doubt: bool,
    pub is_guess: bool,
    /// Whether code that is yet to be typed may remove it.
    pub may_settle: bool,
}

impl Naming {
    /// Reads the rest of a declaration that starts with `keyword`, or gives `false` if it is not about names.
    pub fn read(
        &mut self,
        keyword: &str,
        declaration: &mut Declaration,
        vocabulary: &mut Vocabulary,
    ) -> Result<bool, DefinitionError> {
        match keyword {
            "bind" => {
                let mut reader = ShapeReader { declaration, vocabulary, rules: &mut self.rules_named };
                while reader.declaration.peek().is_some() {
                    self.bindings.push(reader.outermost()?);
                }
            }
            "slip" | "doubt" => self.read_slip(keyword == "doubt", declaration, vocabulary)?,
            "forbid" => {
                let shape = ShapeReader { declaration, vocabulary, rules: &mut self.rules_named }.needed(0)?;
                choose(declaration, &[("says", ())])?;
                self.bans.push((shape, declaration.need_text("a message")?));
            }
            DROPPED => {
                let is_doubt = choose(declaration, &[("doubt", true), ("slip", false)])?;
                self.dropped.push((declaration.need_word("a kind")?, is_doubt));
            }
            "library" => self.lacks_library = true,
            "built-in" => {
                let kind = choose(declaration, &["value", "function", "type"].map(|word| (word, word)))?;
                let table: String = declaration.texts().iter().map(|name| format!("{name}\t{kind}\n")).collect();
                self.library.add(&table).map_err(|_| declaration.error("One of these is not a name."))?;
            }
            "hoisting" => self.hoists = true,
            "in-order" => self.is_in_order = true,
            "members" => self.members.extend(declaration.texts()),
            "no-hiding" => self.forbids_hiding = true,
            "implicit-functions" => self.has_implicit_functions = true,
            "siblings" => {
                self.siblings = choose(declaration, &[("types", Siblings::Types), ("all", Siblings::All)])?;
                self.often_own.extend(declaration.texts());
            }
            "trusted" => self.trusted.extend(declaration.texts()),
            "usual" => self.usual.extend(declaration.texts()),
            "mistaken" => {
                let wrong = declaration.texts();
                choose(declaration, &[("for", ())])?;
                let right = declaration.need_text("what this language has")?;
                self.mistaken.extend(wrong.into_iter().map(|wrong| (wrong, right.clone())));
            }
            "types" => {
                use Sort::*;
                let sorts = [("whole", Whole), ("real", Real), ("letter", Letter), ("truth", Truth), ("text", Text)];
                let sort = choose(declaration, &sorts)?;
                self.types.extend(declaration.texts().into_iter().map(|name| (name, sort)));
            }
            "formats" => {
                use FormatStyle::*;
                let style = choose(declaration, &[("prints", Prints), ("scans", Scans), ("converts", Converts)])?;
                let position = declaration.need_number("how many arguments come before the format")? as usize;
                self.formats.extend(declaration.texts().into_iter().map(|function| Format {
                    function,
                    position,
                    style,
                }));
            }
            "write" => {
                use Template::*;
                let templates = [
                    ("import", Import),
                    ("import-beside", ImportBeside),
                    ("declaration", Declare),
                    ("declaration-in-place", DeclareInPlace),
                    ("array", Array),
                    ("pointer", Pointer),
                    ("zero", Zero),
                    ("sharing", Share),
                    ("own", Own),
                    ("tag", Tag),
                    ("text", Text),
                    ("letter", Letter),
                    ("unbound", Unbound),
                    ("qualified", Qualified),
                    ("opening", Opening),
                    ("static", Static),
                    ("prototype", Prototype),
                ];
                self.templates.push((choose(declaration, &templates)?, declaration.need_text("what to write")?));
            }
            "braces" => self.braces = Some((declaration.need_text("an opener")?, declaration.need_text("a closer")?)),
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn read_slip(
        &mut self,
        is_doubt: bool,
        declaration: &mut Declaration,
        vocabulary: &mut Vocabulary,
    ) -> Result<(), DefinitionError> {
        let kind = declaration.need_word("a word for this kind of problem")?;
        let shape = ShapeReader { declaration, vocabulary, rules: &mut self.rules_named }.outermost()?;
        let (is_guess, may_settle) = (declaration.keyword("guess"), declaration.keyword("later"));
        choose(declaration, &[("says", ())])?;
        let message = declaration.need_text("a message")?;
        self.slips.push(Slip { kind, shape, message, is_doubt, is_guess, may_settle });
        Ok(())
    }

    /// Ties the rules that shapes name to those of the grammar.
    pub fn link(&mut self, grammar: &Grammar) {
        let bit = |name: &str| self.rules_named.iter().position(|(named, _)| named == name).map_or(0, |at| 1 << at);
        self.bits = grammar.rules.iter().map(|rule| if rule.made_up { 0 } else { bit(&rule.name) }).collect();
    }

    /// Whether the definition gives the checker nothing to do.
    pub fn is_silent(&self) -> bool {
        self.bindings.is_empty() && self.slips.is_empty()
    }

    /// The template with each `{word}` of `values` filled in, if the definition has it.
    pub fn write(&self, template: Template, values: &[(&str, &str)]) -> Option<String> {
        let (_, text) = self.templates.iter().find(|(which, _)| *which == template)?;
        Some(values.iter().fold(text.clone(), |text, (word, value)| text.replace(&format!("{{{word}}}"), value)))
    }

    /// The type to declare for a value of this sort.
    pub fn type_of(&self, sort: Sort) -> Option<&str> {
        self.types.iter().find(|(_, own)| *own == sort).map(|(name, _)| name.as_str())
    }
}

fn choose<T: Copy>(declaration: &mut Declaration, choices: &[(&str, T)]) -> Result<T, DefinitionError> {
    choices.iter().find(|(word, _)| declaration.keyword(word)).map(|(_, choice)| *choice).ok_or_else(|| {
        declaration.wants(&choices.iter().map(|(word, _)| format!("`{word}`")).collect::<Vec<_>>().join(" or "))
    })
}
