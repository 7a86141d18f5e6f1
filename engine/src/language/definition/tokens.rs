//! Reads the declarations that shape the lexer.

use crate::language::notation::reader::Declaration;
use crate::language::notation::{need_terminal, terminals};
use crate::syntax::DefinitionError;
use crate::syntax::lexer::tags::Tags;
use crate::syntax::lexer::written::{Spelling, WrittenLexeme, WrittenMode, WrittenTokens, escape};
use crate::syntax::lexer::{Effect, Lexeme, ModeChange, Recall, Rereading};
use crate::syntax::vocabulary::{Class, Colour, Terminal, Vocabulary};

/// The mode stack has four bits an entry.
const MOST_MODES: usize = 16;
const LONGEST_PATTERN: usize = 20_000;

impl WrittenTokens {
    pub fn new() -> WrittenTokens {
        WrittenTokens {
            lexemes: Vec::new(),
            modes: vec![WrittenMode { name: "main".to_owned(), like_main: true, skips: true, without: Vec::new() }],
            first_mode: 0,
            ignore_case: false,
            directives: Vec::new(),
            undefined: Vec::new(),
            rereadings: Vec::new(),
            recall: None,
            tags: None,
            quotes: Vec::new(),
            comments: Vec::new(),
            fragments: Vec::new(),
        }
    }

    /// Reads the rest of a declaration that starts with `keyword`, or gives `false` if it is not about tokens.
    pub fn read(
        &mut self,
        keyword: &str,
        declaration: &mut Declaration,
        vocabulary: &mut Vocabulary,
    ) -> Result<bool, DefinitionError> {
        let line = declaration.line();
        match keyword {
            "token" => self.read_token(declaration, vocabulary)?,
            "ignore-case" => self.ignore_case = true,
            "start-in" => self.first_mode = self.need_mode(declaration)?,
            "keep-blanks" => self.modes[0].skips = false,
            "match-tags" => {
                let [open, empty, close, wrong] = terminals(declaration, vocabulary)?[..] else {
                    return Err(
                        declaration.wants("four tokens: an opening tag, an empty end, a closing tag and a wrong one")
                    );
                };
                self.tags = Some(Tags { open, empty, close, wrong });
            }
            "preprocessor" => self.directives.extend(declaration.texts()),
            "undefined" => self.undefined.extend(declaration.texts()),
            "reread" => self.rereadings.push(read_rereading(declaration, vocabulary)?),
            "recall" => {
                let Rereading { from, to, after, unless } = read_rereading(declaration, vocabulary)?;
                if unless || self.recall.replace(Recall { from, to, after }).is_some() {
                    return Err(DefinitionError::new(
                        line,
                        "A language has at most one `recall`, and it takes `after`.",
                    ));
                }
                vocabulary[to].also.push(vec![from]);
                (vocabulary[to].counts_as, vocabulary[to].example) = (from, None);
            }
            "fragment" => {
                let name = declaration.need_word("the fragment's name")?;
                let pattern = self.need_pattern(declaration)?;
                self.fragments.push((format!("{{{name}}}"), format!("(?:{pattern})")));
            }
            "skip" => {
                let pattern = self.need_pattern(declaration)?;
                let effect = if declaration.keyword("joins-lines") { Effect::Join } else { Effect::Skip };
                self.add(Spelling::Pattern(pattern), Terminal::OPEN_QUOTE, effect, line);
            }
            "comment" => self.read_comment(declaration)?,
            "quotes" => self.quotes.extend(declaration.texts().into_iter().filter(|quote| !quote.is_empty())),
            "mode" => {
                let name = declaration.need_word("the mode's name")?;
                let like_main = declaration.keyword("like-main");
                let skips = like_main || declaration.keyword("spaced");
                let without = if declaration.keyword("without") { terminals(declaration, vocabulary)? } else { vec![] };
                if self.modes.len() == MOST_MODES {
                    return Err(declaration.error(format!("A lexer has at most {MOST_MODES} modes.")));
                }
                self.modes.push(WrittenMode { name, like_main, skips, without });
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn read_comment(&mut self, declaration: &mut Declaration) -> Result<(), DefinitionError> {
        let line = declaration.line();
        let open = declaration.need_text("what starts the comment")?;
        let (spelling, effect) = match declaration.text().filter(|close| !close.is_empty()) {
            Some(close) => {
                self.comments.push((open.clone(), close.clone()));
                let reopen = declaration.keyword("nested").then(|| open.clone());
                (Spelling::Literal(open), Effect::Comment { close, reopen })
            }
            None => {
                let whole_line = || format!(r"{}[^\r\n]*", escape(&open));
                (Spelling::Pattern(self.pattern(declaration)?.unwrap_or_else(whole_line)), Effect::Skip)
            }
        };
        self.add(spelling, Terminal::OPEN_QUOTE, effect, line);
        Ok(())
    }

    fn read_token(
        &mut self,
        declaration: &mut Declaration,
        vocabulary: &mut Vocabulary,
    ) -> Result<(), DefinitionError> {
        let line = declaration.line();
        let terminal = need_terminal(declaration, vocabulary)?;
        let spelling = match self.pattern(declaration)? {
            Some(pattern) => Spelling::Pattern(pattern),
            None if vocabulary[terminal].literal => Spelling::Literal(vocabulary[terminal].name.clone()),
            None => return Err(declaration.wants("a pattern between slashes")),
        };
        let mut written = self.add(spelling, terminal, Effect::Token, line).clone();
        while let Some(option) = declaration.word() {
            match option.as_str() {
                "called" => vocabulary[terminal].called = declaration.need_text("what messages call it")?,
                "example" => vocabulary[terminal].example = Some(declaration.need_text("an example")?),
                "says" => vocabulary[terminal].says = Some(declaration.need_text("a message")?),
                "colour" => {
                    let (colour, class) = read_colour(declaration)?;
                    (vocabulary[terminal].colour, vocabulary[terminal].class) = (colour, class);
                }
                "in" => {
                    written.modes.clear();
                    while written.modes.is_empty() || declaration.sign(',') {
                        written.modes.push(self.need_mode(declaration)?);
                    }
                }
                "push" => written.lexeme.change = ModeChange::Push(self.need_mode(declaration)?),
                "switch" => written.lexeme.change = ModeChange::Switch(self.need_mode(declaration)?),
                "pop" => written.lexeme.change = ModeChange::Pop,
                "not-after" => written.not_after = terminals(declaration, vocabulary)?,
                "leaves" => written.lexeme.leaves = declaration.need_number("a number of bytes")? as usize,
                "here-document" => written.lexeme.effect = Effect::HereDocument,
                "fenced" => {
                    let [after, before, close] = <[String; 3]>::try_from(declaration.texts()).map_err(|_| {
                        declaration.wants("three texts: what stands before the fence, what after, and the closer")
                    })?;
                    written.lexeme.effect = Effect::Fenced { after, before, close, skip: declaration.keyword("skip") };
                }
                _ => return Err(DefinitionError::new(line, format!("A token has no option `{option}`."))),
            }
        }
        self.lexemes.pop();
        self.lexemes.push(written);
        Ok(())
    }

    /// Adds the implied lexemes: one for each literal that has none yet, and those for unclosed quotes.
    pub fn complete(&mut self, vocabulary: &Vocabulary) {
        for terminal in vocabulary.all().filter(|&terminal| vocabulary[terminal].literal) {
            let declared = |written: &WrittenLexeme| {
                written.lexeme.terminal == terminal
                    && written.modes.contains(&0)
                    && matches!(written.spelling, Spelling::Literal(_))
            };
            if !self.lexemes.iter().any(declared) {
                self.add(Spelling::Literal(vocabulary[terminal].name.clone()), terminal, Effect::Token, 1);
            }
        }
        for quote in self.quotes.clone() {
            self.add(Spelling::Pattern(escape(&quote)), Terminal::OPEN_QUOTE, Effect::Token, 1);
        }
    }

    fn add(&mut self, spelling: Spelling, terminal: Terminal, effect: Effect, line: usize) -> &WrittenLexeme {
        let letters = matches!(&spelling, Spelling::Pattern(pattern) if pattern.starts_with(r"\a"));
        let lexeme = Lexeme { terminal, effect, change: ModeChange::Stay, letters, leaves: 0 };
        self.lexemes.push(WrittenLexeme { spelling, lexeme, modes: vec![0], not_after: Vec::new(), line });
        &self.lexemes[self.lexemes.len() - 1]
    }

    fn pattern(&self, declaration: &mut Declaration) -> Result<Option<String>, DefinitionError> {
        let Some(mut pattern) = declaration.pattern() else { return Ok(None) };
        for (name, fragment) in &self.fragments {
            if pattern.len() + pattern.matches(name).count() * fragment.len() > LONGEST_PATTERN {
                return Err(declaration.error("This pattern is too long once its fragments are written out."));
            }
            pattern = pattern.replace(name, fragment);
        }
        Ok(Some(pattern))
    }

    fn need_pattern(&self, declaration: &mut Declaration) -> Result<String, DefinitionError> {
        self.pattern(declaration)?.ok_or_else(|| declaration.wants("a pattern between slashes"))
    }

    fn need_mode(&self, declaration: &mut Declaration) -> Result<u8, DefinitionError> {
        let name = declaration.need_word("a mode's name")?;
        let at = self.modes.iter().position(|mode| mode.name == name);
        at.map(|at| at as u8).ok_or_else(|| declaration.error(format!("No `mode {name};` stands above this line.")))
    }
}

/// The new kind is shown and spelled as the old one is, and has no pattern of its own.
fn read_rereading(declaration: &mut Declaration, vocabulary: &mut Vocabulary) -> Result<Rereading, DefinitionError> {
    let from = need_terminal(declaration, vocabulary)?;
    if !declaration.keyword("as") {
        return Err(declaration.wants("`as`"));
    }
    let to = need_terminal(declaration, vocabulary)?;
    let unless = declaration.keyword("unless-after");
    if !unless && !declaration.keyword("after") {
        return Err(declaration.wants("`after` or `unless-after`"));
    }
    let old = vocabulary[from].clone();
    let new = &mut vocabulary[to];
    (new.called, new.example, new.class, new.colour) = (old.called, old.example, old.class, old.colour);
    Ok(Rereading { from, to, after: terminals(declaration, vocabulary)?, unless })
}

fn read_colour(declaration: &mut Declaration) -> Result<(Colour, Class), DefinitionError> {
    let colours = [
        ("keyword", Colour::Keyword, Class::Keyword),
        ("name", Colour::Name, Class::Name),
        ("number", Colour::Number, Class::Value),
        ("text", Colour::Text, Class::Value),
        ("comment", Colour::Comment, Class::Other),
        ("operator", Colour::Operator, Class::Operator),
        ("function", Colour::Function, Class::Name),
        ("type", Colour::Type, Class::Name),
        ("added", Colour::Added, Class::Other),
        ("removed", Colour::Removed, Class::Other),
    ];
    let found = colours.into_iter().find(|(name, ..)| declaration.keyword(name));
    let (_, colour, class) = found.ok_or_else(|| {
        declaration.wants("keyword, name, number, text, comment, operator, function, type, added or removed")
    })?;
    Ok((colour, class))
}
