//! What a definition tells the correctors: habits from other languages, how names are declared, and messages.
//!
//! Its patterns match a run of tokens, because they are used on text that does not parse. The shapes of
//! `naming/shapes.rs` look alike but match nodes of a parse tree, where `^`, `$` and `...` have other meanings.

use serde::{Deserialize, Serialize};

use crate::language::notation::reader::{Atom, Declaration};
use crate::language::notation::{is_token_name, need_terminal, terminal, terminals};
use crate::syntax::DefinitionError;
use crate::syntax::vocabulary::{Terminal, Vocabulary};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Advice {
    pub habits: Vec<Habit>,
    pub name_classes: Vec<NameClass>,
    pub messages: Vec<Message>,
    /// Text that only looks like a token, such as `“`, with the token that it stands for.
    pub look_alikes: Vec<(String, String)>,
    /// A statement that does nothing, for a block that must not be empty.
    pub filler: Option<String>,
    /// Lines that may be missing, at some level of indentation; `\t` indents once more.
    pub missing_lines: Vec<String>,
    /// Names that programs use without declaring them.
    pub known_names: Vec<String>,
    /// Keywords that stand for a value or a statement, so that inserting one is inventing it.
    pub placeholders: Vec<Terminal>,
    /// The rules that are likelier to go on with a block than to end with `;`, as a function's heading is. If none is
    /// named, all are.
    pub bodies: Vec<String>,
    /// The rules whose `;` the last statement of a block leaves out on purpose.
    pub tails: Vec<String>,
    /// The names whose calls are likely to have a function's body in them.
    pub callbacks: Vec<String>,
    /// Each rule that `bodies` and `tails` name, with the line where they do.
    #[serde(skip)]
    pub rules_named: Vec<(String, usize)>,
    pub tight: Tight,
    /// Headers that define no macro with a syntax of its own.
    pub plain_headers: Vec<String>,
    /// Patterns that show a file to be in another language, in which case its errors are not reported.
    pub foreign: Vec<Foreign>,
    /// Words that show the same when a comment at the top of the file has them.
    pub foreign_comments: Vec<String>,
    /// Patterns that may be slips, or valid in a dialect that the grammar lacks. No fix is sure in a text with one.
    pub dialects: Vec<Vec<Element>>,
    /// The names of files that are in this language whatever they hold.
    pub certain_files: Vec<String>,
    /// The starts of comments that tell the compiler to leave text out or to bring some in.
    pub directive_comments: Vec<String>,
    /// Whether compilers stop reading once the text is complete.
    pub ignores_tail: bool,
    /// Whether only a name that is written as a macro's may be guessed to be one.
    pub has_marked_macros: bool,
    /// Text that is taken to stand before an error outside all brackets, if a later line starts in one of these ways.
    pub presumptions: Vec<(String, Vec<String>)>,
}

/// The operators that a fix writes with no space, unless the text nearby spaces them.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Tight {
    /// With no space on either side, such as `.`.
    pub signs: Vec<String>,
    /// With no space after them, such as `!`.
    pub prefixes: Vec<String>,
}

impl Default for Tight {
    /// The documented default, for a definition with no `tight` line.
    fn default() -> Tight {
        let texts = |list: &str| list.split(' ').map(String::from).collect();
        Tight { signs: texts(". .. -> :: ++ --"), prefixes: texts("! ~ @") }
    }
}

/// A pattern of tokens that shows text to be in another language.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Foreign {
    pub pattern: Vec<Element>,
    /// What messages call that language.
    pub title: String,
    /// Whether only the top-level item around it goes unchecked, and not the whole file.
    pub is_embedded: bool,
    /// Whether it may as well be a slip, which is then mended if the file's language is certain.
    pub is_guess: bool,
}

/// A slip of several edits, as a pattern of tokens with its deletions and insertions marked.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Habit {
    pub name: String,
    pub pattern: Vec<Element>,
    pub message: String,
    pub cost: u32,
    /// Whether the fix is only a guess, so that it is never sure.
    pub guess: bool,
    /// Whether it is a slip even where a judge accepts it.
    pub is_always_wrong: bool,
}

impl Habit {
    /// The wrong quote and the right one, if the habit only changes a string's quotes, as from `'a b'` to `"a b"`.
    pub fn swapped_quotes(&self) -> Option<(char, char)> {
        use Element::{Attach, Delete, Keep};
        let [Delete(Matcher::Text(wrong)), Attach(right), Keep(Matcher::Run), rest @ ..] = &self.pattern[..] else {
            return None;
        };
        let quote = |text: &str| text.parse().ok().filter(|quote| "'\"`".contains(*quote));
        quote(wrong).zip(quote(right)).filter(|_| *rest == self.pattern[..2])
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Element {
    LineStart,
    LineEnd,
    Keep(Matcher),
    Delete(Matcher),
    /// Text that is spaced as a token would be.
    Insert(String),
    /// Text that stands directly before the next token.
    Attach(String),
    /// Matches a line end, and deletes it.
    Join,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Matcher {
    /// One token, or several that touch, with this spelling.
    Text(String),
    Terminal(Terminal),
    AnyToken,
    /// One or more tokens up to the end of the line, with brackets taken whole.
    Run,
    OneOf(Vec<Matcher>),
}

/// A kind of name, known by what stands around it where it is declared.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct NameClass {
    pub name: String,
    pub before: Vec<Element>,
    pub after: Vec<Element>,
    /// What usually follows such a name.
    pub usually: Vec<Terminal>,
}

/// A `say` line: the message for a fix that inserts, deletes or replaces one token.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Message {
    pub deleted: Option<Terminal>,
    pub inserted: Option<Terminal>,
    /// The rule that takes the inserted token, the token before the edit, and the token after it.
    pub rule: Option<String>,
    pub after: Vec<Terminal>,
    pub before: Vec<Terminal>,
    pub text: String,
}

impl Advice {
    /// Reads the rest of a declaration that starts with `keyword`, or gives `false` if it is not advice.
    pub fn read(
        &mut self,
        keyword: &str,
        declaration: &mut Declaration,
        vocabulary: &mut Vocabulary,
    ) -> Result<bool, DefinitionError> {
        match keyword {
            "habit" => self.habits.push(read_habit(declaration, vocabulary)?),
            "say" => self.messages.push(read_message(declaration, vocabulary)?),
            "filler" => self.filler = Some(declaration.need_text("a statement")?),
            "missing-line" => self.missing_lines.push(declaration.need_text("a line")?),
            "bodies" | "tails" => {
                let line = declaration.line();
                while let Some(name) = declaration.word() {
                    self.rules_named.push((name.clone(), line));
                    if keyword == "bodies" { &mut self.bodies } else { &mut self.tails }.push(name);
                }
            }
            "tight" => {
                let signs = declaration.texts();
                let prefixes = if declaration.keyword("prefixes") { declaration.texts() } else { Vec::new() };
                self.tight = Tight { signs, prefixes };
            }
            "plain-headers" => self.plain_headers.extend(declaration.texts()),
            "callbacks" => self.callbacks.extend(declaration.texts()),
            "known-names" => self.known_names.extend(declaration.texts()),
            "placeholders" => self.placeholders.extend(terminals(declaration, vocabulary)?),
            "foreign" => {
                let pattern = read_pattern(declaration, vocabulary)?;
                let title = match declaration.keyword("is") {
                    true => declaration.need_text("the name of a language")?,
                    false => "another language".to_owned(),
                };
                let (is_embedded, is_guess) = (declaration.keyword("embedded"), declaration.keyword("guess"));
                self.foreign.push(Foreign { pattern, title, is_embedded, is_guess });
            }
            "foreign-comments" => self.foreign_comments.extend(declaration.texts()),
            "dialect" => self.dialects.push(read_pattern(declaration, vocabulary)?),
            "certain-files" => self.certain_files.extend(declaration.texts()),
            "directive-comments" => self.directive_comments.extend(declaration.texts()),
            "marked-macros" => self.has_marked_macros = true,
            "ignore-tail" => self.ignores_tail = true,
            "presume" => {
                let text = declaration.need_text("the text to presume")?;
                if !declaration.keyword("if-below") {
                    return Err(declaration.wants("`if-below` and the starts of lines"));
                }
                self.presumptions.push((text, declaration.texts()));
            }
            "look-alike" => {
                let wrong = declaration.need_text("the wrong text")?;
                self.look_alikes.push((wrong, declaration.text().ok_or_else(|| declaration.wants("the right text"))?));
            }
            "names" => {
                let name = declaration.need_word("a word for this kind of name")?;
                let before = read_pattern(declaration, vocabulary)?;
                declaration.need_sign('@')?;
                let after = read_pattern(declaration, vocabulary)?;
                let usually = if declaration.keyword("usually") { terminals(declaration, vocabulary)? } else { vec![] };
                self.name_classes.push(NameClass { name, before, after, usually });
            }
            _ => return Ok(false),
        }
        Ok(true)
    }
}

fn read_habit(declaration: &mut Declaration, vocabulary: &mut Vocabulary) -> Result<Habit, DefinitionError> {
    let name = declaration.need_word("the habit's name")?;
    let pattern = read_pattern(declaration, vocabulary)?;
    if !pattern
        .iter()
        .any(|element| matches!(element, Element::Delete(_) | Element::Insert(_) | Element::Attach(_) | Element::Join))
    {
        return Err(declaration.error("A habit needs an edit: `-` before what it deletes, or `+` before what it adds."));
    }
    let cost = if declaration.keyword("cost") { declaration.need_number("a cost")? } else { 3 };
    let (guess, is_always_wrong) = (declaration.keyword("guess"), declaration.keyword("always"));
    if !declaration.keyword("says") {
        return Err(declaration.wants("`says` and a message"));
    }
    Ok(Habit { name, pattern, cost, guess, is_always_wrong, message: declaration.need_text("a message")? })
}

fn read_pattern(declaration: &mut Declaration, vocabulary: &mut Vocabulary) -> Result<Vec<Element>, DefinitionError> {
    const LONGEST: usize = 24;
    let mut pattern = Vec::new();
    while pattern.len() < LONGEST {
        pattern.push(if declaration.sign('^') {
            Element::LineStart
        } else if declaration.sign('$') {
            Element::LineEnd
        } else if declaration.sign('+') {
            Element::Insert(declaration.need_text("what to insert")?)
        } else if declaration.sign('~') {
            Element::Attach(declaration.need_text("what to insert")?)
        } else if declaration.sign('-') {
            match read_matcher(declaration, vocabulary)? {
                Some(matcher) => Element::Delete(matcher),
                None if declaration.sign('$') => Element::Join,
                None => return Err(declaration.wants("what to delete")),
            }
        } else if let Some(matcher) = read_matcher(declaration, vocabulary)? {
            Element::Keep(matcher)
        } else {
            return Ok(pattern);
        });
    }
    Err(declaration.error(format!("A pattern has fewer than {LONGEST} parts.")))
}

fn read_matcher(
    declaration: &mut Declaration,
    vocabulary: &mut Vocabulary,
) -> Result<Option<Matcher>, DefinitionError> {
    if !declaration.sign('(') {
        return read_simple_matcher(declaration, vocabulary);
    }
    let mut choices = Vec::new();
    while choices.is_empty() || declaration.sign('|') {
        choices.push(read_simple_matcher(declaration, vocabulary)?.ok_or_else(|| declaration.wants("a token"))?);
    }
    declaration.need_sign(')')?;
    Ok(Some(Matcher::OneOf(choices)))
}

fn read_simple_matcher(
    declaration: &mut Declaration,
    vocabulary: &mut Vocabulary,
) -> Result<Option<Matcher>, DefinitionError> {
    Ok(match declaration.peek() {
        // Text is not made a terminal: `elif` must stay a name in a language that has a habit about it.
        Some(Atom::Text(_)) => Some(Matcher::Text(declaration.need_text("a token")?)),
        Some(Atom::Word(word)) if is_token_name(word) => terminal(declaration, vocabulary)?.map(Matcher::Terminal),
        _ => [('_', Matcher::AnyToken), ('.', Matcher::Run)]
            .into_iter()
            .find_map(|(sign, matcher)| declaration.sign(sign).then_some(matcher)),
    })
}

fn read_message(declaration: &mut Declaration, vocabulary: &mut Vocabulary) -> Result<Message, DefinitionError> {
    let text = declaration.need_text("a message")?;
    let mut message = Message { deleted: None, inserted: None, rule: None, after: vec![], before: vec![], text };
    while let Some(word) = declaration.word() {
        match word.as_str() {
            "delete" => message.deleted = Some(need_terminal(declaration, vocabulary)?),
            "insert" => message.inserted = Some(need_terminal(declaration, vocabulary)?),
            "in" => message.rule = Some(declaration.need_word("a rule's name")?),
            "after" => message.after = terminals(declaration, vocabulary)?,
            "before" => message.before = terminals(declaration, vocabulary)?,
            _ => {
                return Err(
                    declaration.error(format!("`say` takes delete, insert, in, after and before, not `{word}`."))
                );
            }
        }
    }
    Ok(message)
}
