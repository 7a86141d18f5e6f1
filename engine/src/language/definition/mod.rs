//! Reads a language definition. `docs/defining-a-language.md` gives the format.

mod about;
pub mod advice;
pub mod indenting;
pub mod lineage;
mod loops;
pub mod tokens;

pub use about::{About, Level};
use advice::Advice;
pub use indenting::Indenting;
use lineage::Lineage;

use super::cgol::{self, Operator};
use super::naming::Naming;
use super::notation::reader::Declaration;
use super::notation::rules::{self, Expression, WrittenRule};
use super::notation::{flatten, need_terminal, terminals};
use crate::papers::regional::replacements::Replacements;
use crate::syntax::DefinitionError;
use crate::syntax::grammar::{Grammar, Grouping, Power};
use crate::syntax::lexer::written::WrittenTokens;
use crate::syntax::parser::Layout;
use crate::syntax::vocabulary::{Class, Colour, Terminal, Vocabulary};

const FORMAT_VERSION: u32 = 1;

/// A definition as it was written, before any table is built.
pub struct Definition {
    pub about: About,
    pub vocabulary: Vocabulary,
    pub tokens: WrittenTokens,
    pub rules: Vec<WrittenRule>,
    pub powers: Vec<(Terminal, Power)>,
    pub layout: Layout,
    pub advice: Advice,
    pub naming: Naming,
    pub replacements: Replacements,
    /// CGOL productions. If there are any, the rules are derived from them.
    pub operators: Vec<Operator>,
    /// The only spellings that the attributed parser allows some tokens.
    pub domains: Vec<(Terminal, Vec<String>)>,
    /// Each family of brackets: its opener, any middlers, and its closer.
    brackets: Vec<Vec<Terminal>>,
    /// In the order given; no terminals means all.
    insert_costs: Vec<(u32, Vec<Terminal>)>,
    delete_costs: Vec<(u32, Vec<Terminal>)>,
}

impl Definition {
    pub fn read(lineage: &Lineage) -> Result<Definition, DefinitionError> {
        let declarations = lineage.declarations.clone();
        let mut definition = Definition {
            about: About::read(&declarations)?,
            vocabulary: Vocabulary::new(),
            tokens: WrittenTokens::new(),
            rules: Vec::new(),
            powers: Vec::new(),
            layout: Layout::default(),
            advice: Advice::default(),
            naming: Naming::default(),
            replacements: Replacements::default(),
            operators: Vec::new(),
            domains: Vec::new(),
            brackets: Vec::new(),
            insert_costs: Vec::new(),
            delete_costs: Vec::new(),
        };
        let mut first_lines = vec![1; definition.vocabulary.len()];
        for mut declaration in declarations {
            let line = declaration.line();
            definition.declare(&mut declaration)?;
            if !definition.operators.is_empty() && (!definition.rules.is_empty() || !definition.powers.is_empty()) {
                let message = "A definition has either rules or productions, and productions carry their own powers.";
                return Err(DefinitionError::new(line, message));
            }
            if !definition.naming.bans.is_empty() && definition.about.level != Level::Grammar {
                return Err(DefinitionError::new(line, "Only a language with a full grammar can `forbid` anything."));
            }
            first_lines.resize(definition.vocabulary.len(), line);
        }
        definition.check_tokens_have_patterns(&first_lines)?;
        definition.check_advice_names_rules()?;
        definition.tokens.complete(&definition.vocabulary);
        definition.settle_costs();
        definition.naming.ignores_case = definition.tokens.ignore_case;
        if !definition.operators.is_empty() {
            cgol::add_atoms(&mut definition.operators, &definition.vocabulary);
            definition.rules = cgol::derive::rules(&definition.operators, &definition.vocabulary)?;
        } else if definition.rules.is_empty() {
            definition.rules = definition.skeleton_rules();
        }
        Ok(definition)
    }

    /// The rules in plain BNF.
    pub fn grammar(&self) -> Result<Grammar, DefinitionError> {
        if !self.operators.is_empty() {
            return cgol::derive::grammar(&self.rules, &self.vocabulary);
        }
        let mut powers = vec![None; self.vocabulary.len()];
        for &(terminal, power) in &self.powers {
            powers[terminal.index()] = Some(power);
        }
        let grammar = flatten::flatten(&self.rules, powers)?;
        loops::refuse(&grammar).map(|()| grammar)
    }

    pub fn is_attributed(&self) -> bool {
        !self.domains.is_empty() || self.rules.iter().any(|rule| rule.variables.is_used)
    }

    fn declare(&mut self, declaration: &mut Declaration) -> Result<(), DefinitionError> {
        let vocabulary = &mut self.vocabulary;
        if declaration.is_production() {
            return cgol::read(declaration, vocabulary, &mut self.operators);
        }
        if declaration.is_rule() {
            self.rules.push(rules::read(declaration, vocabulary)?);
            return declaration.need_end();
        }
        let line = declaration.line();
        let keyword = declaration.need_word("a rule's name or a word such as `token`")?;
        match keyword.as_str() {
            "darn" => _ = declaration.number(),
            // `About` has read these.
            "language" | "files" | "interpreters" | "indent-after" | "relative" | "skeleton" | "headings" | "align"
            | "tags" | "leading" => {
                return Ok(());
            }
            "brackets" => self.read_brackets(declaration)?,
            "offside" => self.layout.offside = true,
            "aligned" => self.layout.aligned = true,
            "semicolons" => self.read_semicolons(declaration)?,
            "left" | "right" | "neither" => {
                let grouping = match keyword.as_str() {
                    "left" => Grouping::Left,
                    "right" => Grouping::Right,
                    _ => Grouping::Neither,
                };
                let power = Power { level: declaration.need_number("a binding power")?, grouping };
                self.powers.extend(terminals(declaration, vocabulary)?.into_iter().map(|terminal| (terminal, power)));
            }
            "insert-cost" | "delete-cost" => {
                let costs = if keyword == "insert-cost" { &mut self.insert_costs } else { &mut self.delete_costs };
                costs.push((declaration.need_number("a cost")?.max(1), terminals(declaration, vocabulary)?));
            }
            "replace-cost" => {
                let cost = declaration.need_number("a cost")?.max(1);
                let old = terminals(declaration, vocabulary)?;
                let new = if declaration.keyword("by") { terminals(declaration, vocabulary)? } else { Vec::new() };
                self.replacements.add(cost, old, new);
            }
            "values" => {
                let (terminal, first) = (need_terminal(declaration, vocabulary)?, declaration.need_text("a spelling")?);
                self.domains.push((terminal, [vec![first], declaration.texts()].concat()));
            }
            "also" => self.read_other_readings(declaration)?,
            _ if self.tokens.read(&keyword, declaration, vocabulary)? => {}
            _ if self.advice.read(&keyword, declaration, vocabulary)? => {}
            _ if self.naming.read(&keyword, declaration, vocabulary)? => {}
            _ => {
                let message = format!("`{keyword}` starts no declaration. If it is a rule, it needs a `=` after it.");
                return Err(DefinitionError::new(line, message));
            }
        }
        declaration.need_end()
    }

    fn read_semicolons(&mut self, declaration: &mut Declaration) -> Result<(), DefinitionError> {
        let layout = &mut self.layout;
        layout.semicolons = true;
        layout.is_strict = declaration.keyword("strict");
        let lists = [
            ("closers", &mut layout.semicolon_closers),
            ("after", &mut layout.semicolon_after),
            ("before", &mut layout.semicolon_before),
        ];
        for (keyword, list) in lists {
            if declaration.keyword(keyword) {
                *list = terminals(declaration, &mut self.vocabulary)?;
            }
        }
        Ok(())
    }

    fn read_other_readings(&mut self, declaration: &mut Declaration) -> Result<(), DefinitionError> {
        let subjects = terminals(declaration, &mut self.vocabulary)?;
        if !declaration.keyword("as") {
            return Err(declaration.wants("`as`"));
        }
        let mut reading = vec![need_terminal(declaration, &mut self.vocabulary)?];
        reading.extend(terminals(declaration, &mut self.vocabulary)?);
        for subject in subjects {
            if let [name] = reading[..]
                && self.vocabulary[name].class == Class::Name
            {
                self.vocabulary[subject].counts_as = name;
            }
            self.vocabulary[subject].also.push(reading.clone());
        }
        Ok(())
    }

    fn read_brackets(&mut self, declaration: &mut Declaration) -> Result<(), DefinitionError> {
        let family = terminals(declaration, &mut self.vocabulary)?;
        let [open, ref middlers @ .., close] = family[..] else {
            return Err(declaration.wants("an opening and a closing bracket"));
        };
        let bit = 1u64.checked_shl(self.brackets.len() as u32);
        let bit = bit.ok_or_else(|| declaration.error("A language has at most 64 families of brackets."))?;
        let classes = if declaration.keyword("block") {
            (Class::BlockOpener, Class::BlockCloser)
        } else {
            (Class::Opener, Class::Closer)
        };
        for (bracket, class) in [(open, classes.0), (close, classes.1)] {
            let info = &mut self.vocabulary[bracket];
            info.class = class;
            if info.colour == Colour::Operator {
                info.colour = Colour::Bracket;
            }
        }
        self.vocabulary[open].opens |= bit;
        self.vocabulary[close].closes |= bit;
        for &middler in middlers {
            let info = &mut self.vocabulary[middler];
            (info.opens, info.closes, info.middler) = (info.opens | bit, info.closes | bit, true);
        }
        self.brackets.push(family);
        Ok(())
    }

    fn check_tokens_have_patterns(&self, first_lines: &[usize]) -> Result<(), DefinitionError> {
        for terminal in self.vocabulary.all().skip(Terminal::BUILT_IN.len()) {
            let info = &self.vocabulary[terminal];
            let is_rereading = self.tokens.rereadings.iter().any(|rereading| rereading.to == terminal)
                || self.tokens.recall.as_ref().is_some_and(|recall| recall.to == terminal);
            if !info.literal
                && !is_rereading
                && self.tokens.lexemes.iter().all(|written| written.lexeme.terminal != terminal)
            {
                let message = format!("There is no token `{0}`. Declare it: `token {0} /pattern/;`.", info.name);
                return Err(DefinitionError::new(first_lines[terminal.index()], message));
            }
        }
        Ok(())
    }

    fn check_advice_names_rules(&self) -> Result<(), DefinitionError> {
        let known = || self.rules.iter().map(|rule| rule.name.as_str());
        let mut named = self.advice.rules_named.iter().chain(&self.naming.rules_named);
        match named.find(|(name, _)| known().all(|known| known != name)) {
            Some((name, line)) => Err(flatten::undefined(name, known(), *line)),
            None => Ok(()),
        }
    }

    fn settle_costs(&mut self) {
        for terminal in self.vocabulary.all() {
            let given = |costs: &[(u32, Vec<Terminal>)]| {
                let applies = |named: &[Terminal]| named.is_empty() || named.contains(&terminal);
                costs.iter().rev().find(|(_, named)| applies(named)).map(|&(cost, _)| cost)
            };
            let info = &mut self.vocabulary[terminal];
            let (insert, delete) = info.class.plain_costs();
            info.insert_cost = given(&self.insert_costs).unwrap_or(insert);
            info.delete_cost = given(&self.delete_costs).unwrap_or(delete);
            if info.example.is_none() {
                info.example = [("NAME", "name"), ("NUMBER", "0")]
                    .into_iter()
                    .find_map(|(name, example)| (info.name == name).then(|| example.to_owned()));
            }
        }
    }

    /// The grammar of a language that gives none: any tokens, so long as the brackets nest.
    fn skeleton_rules(&self) -> Vec<WrittenRule> {
        let item = Expression::rule("item".to_owned(), 1);
        let items = || item.clone().repeated().optional();
        let plain = self.vocabulary.all().skip(Terminal::BUILT_IN.len()).filter(|&terminal| {
            let info = &self.vocabulary[terminal];
            !info.is_bracket() && info.says.is_none()
        });
        let mut bodies: Vec<_> = plain.chain([Terminal::STRAY]).map(Expression::Terminal).collect();
        for family in &self.brackets {
            let brackets: Vec<_> = family.iter().copied().map(Expression::Terminal).collect();
            let [open, middlers @ .., close] = &brackets[..] else { continue };
            let mut parts = vec![open.clone(), items()];
            if !middlers.is_empty() {
                let part = Expression::Sequence(vec![Expression::Choice(middlers.to_vec()), items()]);
                parts.push(part.repeated().optional());
            }
            parts.push(close.clone());
            bodies.push(Expression::Sequence(parts));
        }
        vec![WrittenRule::plain("text", 1, vec![items()]), WrittenRule::plain("item", 1, bodies)]
    }
}
