//! A compiled definition.

pub mod cgol;
pub mod colourer;
pub mod costs;
pub mod definition;
pub mod judge;
#[allow(missing_docs)]
pub mod naming;
pub mod notation;
pub mod pool;
mod predictive;
pub mod stretches;
#[allow(missing_docs)]
pub mod tree;

use colourer::Colourer;
use std::any::Any;
use std::fmt::Debug;
use std::ops::Range;
use std::panic::RefUnwindSafe;
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

use crate::language::costs::{COMMON, Costs};
use crate::language::definition::advice::Advice;
use crate::language::definition::lineage::Lineage;
use crate::language::definition::{About, Definition, Level};
use crate::language::judge::Judge;
use crate::language::naming::Naming;
use crate::language::pool::Pool;
use crate::language::tree::chains::Chains;
use crate::language::tree::kinds::Kinds;
use crate::papers::dion::lr::InsertionTables;
use crate::papers::dion::predictive::Predictive;
use crate::papers::regional::replacements::Replacements;
use crate::syntax::grammar::Grammar;
use crate::syntax::lexer::Lexer;
use crate::syntax::parser::Layout;
use crate::syntax::parser::tables::{Tables, TerminalSet};
use crate::syntax::vocabulary::{Colour, Terminal, Vocabulary};
use crate::syntax::{DefinitionError, Syntax};

/// Stands first in stored tables. Tables from any other version of the engine are not read.
const STAMP: &[u8] = concat!("darn tables ", env!("CARGO_PKG_VERSION"), "\n").as_bytes();

/// A language with all its tables built.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Language {
    pub(crate) about: About,
    pub(crate) vocabulary: Vocabulary,
    pub(crate) lexer: Lexer,
    pub(crate) layout: Layout,
    pub(crate) grammar: Grammar,
    pub(crate) tables: Tables,
    pub(crate) insertion_tables: InsertionTables,
    pub(crate) advice: Advice,
    pub(crate) naming: Naming,
    pub(crate) costs: Costs,
    pub(crate) replacements: Replacements,
    /// Or the line that keeps the grammar from being LL(1), and how.
    pub(crate) predictive: Result<Predictive, (usize, String)>,
    /// By terminal: those that the parser may take next, in some state.
    followers: Vec<TerminalSet>,
    #[serde(skip)]
    pub(crate) chains: Pool<Chains>,
    #[serde(skip)]
    pub(crate) kinds: Pool<Kinds>,
    #[serde(skip)]
    pub(crate) front_end: Option<FrontEnd>,
    #[serde(skip)]
    pub(crate) judge: Option<&'static dyn Judge>,
    /// The modules that the checker has read. Like `chains`, it is only a cache.
    #[serde(skip)]
    pub(crate) modules: OnceLock<Arc<dyn Opaque>>,
}

/// The checker's rules for a built-in language, and the table of its library.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FrontEnd {
    pub semantics: &'static dyn Opaque,
    pub library: &'static str,
}

/// What a language carries for the checker, which is a later layer and alone knows its type.
pub(crate) trait Opaque: Any + Debug + Send + Sync + RefUnwindSafe {}

impl<T: Any + Debug + Send + Sync + RefUnwindSafe> Opaque for T {}

impl Lineage {
    /// Builds its tables.
    pub fn compile(&self) -> Result<Language, DefinitionError> {
        let mut language = Language::build(self).map_err(|error| self.locate(error))?;
        language.predictive = language.predictive.map_err(|(line, reason)| {
            let error = self.locate(DefinitionError::new(line, reason));
            (error.line, error.message)
        });
        Ok(language)
    }
}

/// A language that is only coloured has no fixes to rank.
fn common_costs(about: &About) -> &'static str {
    if about.level == Level::Colour { "" } else { COMMON }
}

impl Language {
    /// Builds the tables of a definition that extends no other.
    pub fn compile(definition: &str) -> Result<Language, DefinitionError> {
        Lineage::alone(definition)?.compile()
    }

    /// Its errors are at the lines of the whole lineage.
    pub(crate) fn build(lineage: &Lineage) -> Result<Language, DefinitionError> {
        let mut definition = Definition::read(lineage)?;
        let vocabulary = &mut definition.vocabulary;
        let lexer = Lexer::build(&definition.tokens, vocabulary.len())?;
        for terminal in vocabulary.all().skip(Terminal::BUILT_IN.len()) {
            let info = &mut vocabulary[terminal];
            if info.example.is_none() && info.says.is_none() {
                info.example = lexer.shortest_example(terminal);
            }
        }
        let grammar = definition.grammar()?;
        let predictive = match Predictive::build(&definition) {
            Err(error) if definition.is_attributed() => return Err(error),
            outcome => outcome.map_err(|error| (error.line, error.message)),
        };
        let Definition { about, vocabulary, layout, advice, mut naming, replacements, .. } = definition;
        naming.link(&grammar);
        let tables = Tables::build(&grammar, vocabulary.len())?;
        let insertion_tables = InsertionTables::build(&grammar, &vocabulary);
        let costs = Costs::of_table(common_costs(&about), &vocabulary)?;
        let followers = tables.followers(&grammar);
        Ok(Language {
            about,
            vocabulary,
            lexer,
            layout,
            grammar,
            tables,
            insertion_tables,
            advice,
            naming,
            costs,
            replacements,
            predictive,
            followers,
            chains: Pool::default(),
            kinds: Pool::default(),
            front_end: None,
            judge: None,
            modules: OnceLock::new(),
        })
    }

    /// Ranks fixes by a table that `darn grammar train` wrote, in place of any earlier one. Lines about tokens that
    /// this language lacks are passed over, so a relative's table serves too.
    pub fn with_costs(self, table: &str) -> Result<Language, DefinitionError> {
        let common = common_costs(&self.about);
        let mut language = self.with_only_costs(common)?;
        language.costs.add_table(table, &language.vocabulary)?;
        Ok(language)
    }

    /// The same without the table that all languages share.
    #[doc(hidden)]
    pub fn with_only_costs(mut self, table: &str) -> Result<Language, DefinitionError> {
        self.costs = Costs::of_table(table, &self.vocabulary)?;
        Ok(self)
    }

    /// Adds a table of the names that the language's library declares.
    #[doc(hidden)]
    pub fn with_library(mut self, table: &str) -> Result<Language, DefinitionError> {
        self.naming.library.add(table)?;
        self.naming.lacks_library = false;
        self.modules = OnceLock::new();
        Ok(self)
    }

    /// Has another parser check all the syntax of a language whose definition is a skeleton.
    #[doc(hidden)]
    pub fn with_judge(mut self, judge: &'static dyn Judge) -> Language {
        (self.judge, self.about.is_judged) = (Some(judge), true);
        self
    }

    pub(crate) fn syntax(&self) -> Syntax<'_> {
        let Language { vocabulary, lexer, layout, grammar, tables, .. } = self;
        Syntax { vocabulary, lexer, layout, grammar, tables }
    }

    /// A quick test that can spare a trial parse: `false` only if no text has these two tokens side by side on a line.
    pub(crate) fn may_follow(&self, first: Terminal, second: Terminal) -> bool {
        second <= Terminal::BREAK
            || self.layout.semicolons
            || self.followers[first.index()].contains(second)
            || !self.vocabulary[first].also.is_empty()
            || !self.vocabulary[second].also.is_empty()
    }

    /// Its names, files and editing habits.
    pub fn about(&self) -> &About {
        &self.about
    }

    /// The tables, for [`Language::from_bytes`] of the same version of the engine.
    #[doc(hidden)]
    pub fn to_bytes(&self) -> Vec<u8> {
        let body = postcard::to_allocvec(self).expect("every part of a language can be written");
        [STAMP, &checksum(&body), &body].concat()
    }

    /// Gives `None` for bytes that are damaged or that another version wrote.
    #[doc(hidden)]
    pub fn from_bytes(bytes: &[u8]) -> Option<Language> {
        let (sum, body) = bytes.strip_prefix(STAMP)?.split_first_chunk()?;
        (*sum == checksum(body)).then(|| postcard::from_bytes(body).ok())?
    }

    /// The tokens and comments of a text that end after `from`, in order, each with its colour.
    #[doc(hidden)]
    pub fn spans(&self, text: &str, from: usize) -> Vec<(Range<usize>, Colour)> {
        let mut spans = Colourer::default().spans(self, text, from..usize::MAX);
        let has_directives = !self.lexer.directives.is_empty();
        spans.retain(|(range, colour)| {
            !(has_directives && *colour == Colour::Comment && text[range.start..].starts_with('#'))
        });
        spans
    }
}

fn checksum(bytes: &[u8]) -> [u8; 8] {
    let word = |chunk: &[u8]| chunk.iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
    bytes
        .chunks(8)
        .fold(bytes.len() as u64, |sum, chunk| crate::syntax::parser::stacks::mix(sum, word(chunk)))
        .to_le_bytes()
}
