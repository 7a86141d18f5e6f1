//! What an editor needs of a definition to indent lines as they are typed, without building any table.

use serde::{Deserialize, Serialize};

use crate::language::notation::reader::Declaration;
use crate::syntax::DefinitionError;

/// How a language's lines are indented.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Indenting {
    /// The words that start a line whose body is indented under it, even with no token to open that.
    pub headings: Vec<String>,
    /// The lines that line up with an earlier one.
    pub alignments: Vec<Alignment>,
    /// The families of brackets whose members are all literal tokens.
    pub brackets: Vec<BracketFamily>,
    /// The openers among those that count only at the start of a line, or after a `=`.
    pub leading: Vec<String>,
    /// What starts and ends strings.
    pub quotes: Vec<String>,
    /// Whether indentation decides where blocks end.
    pub offside: bool,
    /// Whether words are the same in either case.
    pub ignores_case: bool,
    /// Set if text is indented between tags, as in HTML. It lists the elements with no closing tag, such as `br`.
    pub empty_elements: Option<Vec<String>>,
}

/// A line that starts with one of `words` lines up with the line above that one of `partners` heads.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Alignment {
    pub words: Vec<String>,
    pub partners: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct BracketFamily {
    /// The opener, any middlers, and the closer.
    pub words: Vec<String>,
    pub is_block: bool,
}

impl Indenting {
    /// The family of brackets that stands for all opening and closing tags.
    pub const TAGS: [&str; 2] = ["<>", "</>"];

    /// Takes what it needs from the rest of a declaration that starts with `keyword`.
    pub(super) fn read(&mut self, keyword: &str, declaration: &mut Declaration) -> Result<(), DefinitionError> {
        match keyword {
            "headings" => {
                self.headings.extend(declaration.texts());
                declaration.need_end()?;
            }
            "align" => {
                let words = declaration.texts();
                if !declaration.keyword("with") {
                    return Err(declaration.wants("`with` and the words to line up with"));
                }
                self.alignments.push(Alignment { words, partners: declaration.texts() });
                declaration.need_end()?;
            }
            "brackets" => {
                let family = BracketFamily { words: declaration.texts(), is_block: declaration.keyword("block") };
                self.brackets.extend((family.words.len() > 1 && declaration.peek().is_none()).then_some(family));
            }
            "tags" => {
                self.empty_elements.get_or_insert_default().extend(declaration.texts());
                self.brackets.push(BracketFamily { words: Self::TAGS.map(str::to_owned).into(), is_block: true });
                declaration.need_end()?;
            }
            "leading" => {
                self.leading.extend(declaration.texts());
                declaration.need_end()?;
            }
            "quotes" => self.quotes.extend(declaration.texts()),
            "offside" => self.offside = true,
            "ignore-case" => self.ignores_case = true,
            _ => {}
        }
        Ok(())
    }
}
