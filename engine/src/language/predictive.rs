//! Builds the tables of Dion's LL(1) correctors from a definition's rules.
//!
//! The LR grammar writes options out in place and makes lists left-recursive, so it is never LL(1). Here each choice
//! is a rule of its own and lists recur on the right. Without the attributes, this is the thesis's head grammar.

use std::collections::HashMap;

use super::definition::Definition;
use super::notation::rules::{Expression, WrittenRule};
use crate::papers::dion::attributes::{Attributes, Term};
use crate::papers::dion::cheapest::Cheapest;
use crate::papers::dion::predictive::{Frame, Part, Predictive};
use crate::syntax::DefinitionError;
use crate::syntax::grammar::{Grammar, Production, ProductionId, Rule, RuleInfo, Symbol};
use crate::syntax::parser::tables::TerminalSet;
use crate::syntax::vocabulary::{Terminal, Vocabulary};

const MOST_RULES: usize = 4_000;
const MOST_PRODUCTIONS: usize = 16_000;

impl Predictive {
    /// Fails with the reason why the grammar is not LL(1), or with a misuse of attributes. Every rule that the first
    /// one reaches is known to exist.
    pub fn build(definition: &Definition) -> Result<Predictive, DefinitionError> {
        let Definition { rules, vocabulary, .. } = definition;
        let top = &rules[0];
        if !definition.operators.is_empty() {
            return Err(DefinitionError::new(top.line, "Binding powers decide between its operators, not one token."));
        }
        if let Some(terminal) = vocabulary.all().find(|&terminal| !vocabulary[terminal].also.is_empty()) {
            let message = format!("`also` gives {} a second reading.", vocabulary[terminal].called);
            return Err(DefinitionError::new(top.line, message));
        }
        let is_attributed = definition.is_attributed();
        if let Some(rule) = rules.iter().find(|rule| is_attributed && !rule.parameters.is_empty()) {
            return Err(DefinitionError::new(rule.line, "A grammar with attributes has no rules with `<…>`."));
        }
        let by_name = rules.iter().map(|rule| (rule.name.as_str(), rule)).collect();
        let (grammar, bodies, frames, named, waiting) = Default::default();
        let mut builder = Builder { by_name, grammar, bodies, frames, named, waiting };
        let start = builder.new_rule(top, true, Frame { size: 0, synthesized: Vec::new() })?;
        let call = builder.call(&top.name, Vec::new(), Attributes::default(), top.line)?;
        builder.add(start, vec![call, token(Terminal::END)])?;
        while let Some(instance) = builder.waiting.pop() {
            for alternative in &instance.written.alternatives {
                let body = builder.parts(&alternative.body, &instance)?;
                builder.add(instance.rule, body)?;
            }
        }
        let Builder { grammar, bodies, frames, .. } = builder;
        let predictions = predictions(&grammar, vocabulary).map_err(|error| match is_attributed {
            true => DefinitionError::new(error.line, format!("Attributes need an LL(1) grammar. {}", error.message)),
            false => error,
        })?;
        let (cheapest, domains) = (Cheapest::build(&grammar, vocabulary), definition.domains.clone());
        let ignore_case = definition.tokens.ignore_case;
        Ok(Predictive { grammar, cheapest, predictions, bodies, frames, domains, is_attributed, ignore_case })
    }
}

fn token(terminal: Terminal) -> Part {
    Part::Token { terminal, into: None, predicates: Vec::new() }
}

fn symbols(parts: &[Part]) -> Vec<Symbol> {
    let symbol = |part: &Part| match *part {
        Part::Token { terminal, .. } => Some(Symbol::Terminal(terminal)),
        Part::Rule { rule, .. } => Some(Symbol::Rule(rule)),
        Part::Predicate(_) => None,
    };
    parts.iter().filter_map(symbol).collect()
}

struct Builder<'a> {
    by_name: HashMap<&'a str, &'a WrittenRule>,
    grammar: Grammar,
    bodies: Vec<Vec<Part>>,
    frames: Vec<Frame>,
    named: HashMap<(&'a str, Vec<Vec<Symbol>>), Rule>,
    waiting: Vec<Instance<'a>>,
}

/// A written rule with values for its parameters.
struct Instance<'a> {
    rule: Rule,
    written: &'a WrittenRule,
    arguments: Vec<Vec<Part>>,
}

impl<'a> Builder<'a> {
    fn parts(&mut self, expression: &Expression, within: &Instance) -> Result<Vec<Part>, DefinitionError> {
        Ok(match expression {
            Expression::Terminal(terminal) => vec![token(*terminal)],
            Expression::Predicate(predicate) => vec![Part::Predicate(predicate.clone())],
            Expression::Spelling { terminal, into } => {
                vec![Part::Token { terminal: *terminal, into: Some(*into), predicates: Vec::new() }]
            }
            Expression::Rule { name, arguments, attributes, line } => {
                if let Some(at) = within.written.parameters.iter().position(|parameter| parameter == name) {
                    return Ok(within.arguments[at].clone());
                }
                let arguments = arguments.iter().map(|argument| self.parts(argument, within));
                let arguments = arguments.collect::<Result<_, _>>()?;
                vec![self.call(name, arguments, attributes.clone(), *line)?]
            }
            Expression::Sequence(expressions) => {
                let mut parts = Vec::new();
                for expression in expressions {
                    parts.extend(self.parts(expression, within)?);
                    if parts.len() > MOST_PRODUCTIONS {
                        return Err(too_large(within.written.line));
                    }
                }
                parts
            }
            Expression::Choice(choices) if choices.len() == 1 => self.parts(&choices[0], within)?,
            Expression::Choice(choices) => {
                let (rule, call) = self.made_up(within)?;
                for choice in choices {
                    let body = self.parts(choice, within)?;
                    self.add(rule, body)?;
                }
                vec![call]
            }
            Expression::List { item, separator } => {
                let (rule, call) = self.made_up(within)?;
                let list = [self.parts(item, within)?, vec![call]].concat();
                let more = [self.parts(separator, within)?, list.clone()].concat();
                self.add(rule, more)?;
                self.add(rule, Vec::new())?;
                list
            }
        })
    }

    fn call(
        &mut self,
        name: &str,
        arguments: Vec<Vec<Part>>,
        attributes: Attributes,
        line: usize,
    ) -> Result<Part, DefinitionError> {
        let written = self.by_name[name];
        let variables = &written.variables;
        let wanted = (variables.inherited, variables.synthesized.len());
        if (attributes.inherited.len(), attributes.synthesized.len()) != wanted {
            let (given, back) = wanted;
            let message =
                format!("`{name}` is given {given} and hands back {back} values; write as many in its `[…]`.");
            return Err(DefinitionError::new(line, message));
        }
        let key = (written.name.as_str(), arguments.iter().map(|parts| symbols(parts)).collect());
        if !self.named.contains_key(&key) {
            let frame = Frame { size: variables.names.len(), synthesized: variables.synthesized.clone() };
            let rule = self.new_rule(written, false, frame)?;
            self.waiting.push(Instance { rule, written, arguments });
            self.named.insert(key.clone(), rule);
        }
        Ok(Part::Rule { rule: self.named[&key], attributes })
    }

    /// A rule for a part of another. It is given all of that one's variables and hands them all back.
    fn made_up(&mut self, within: &Instance) -> Result<(Rule, Part), DefinitionError> {
        let size = within.written.variables.names.len();
        let rule = self.new_rule(within.written, true, Frame { size, synthesized: (0..size).collect() })?;
        let attributes =
            Attributes { inherited: (0..size).map(Term::Variable).collect(), synthesized: (0..size).collect() };
        Ok((rule, Part::Rule { rule, attributes }))
    }

    fn new_rule(&mut self, written: &WrittenRule, made_up: bool, frame: Frame) -> Result<Rule, DefinitionError> {
        let WrittenRule { name, line, .. } = written;
        if self.frames.len() == MOST_RULES {
            return Err(too_large(*line));
        }
        self.grammar.rules.push(RuleInfo {
            name: name.clone(),
            label: None,
            line: *line,
            made_up,
            productions: vec![],
        });
        self.frames.push(frame);
        Ok(Rule(self.frames.len() as u16 - 1))
    }

    fn add(&mut self, rule: Rule, parts: Vec<Part>) -> Result<(), DefinitionError> {
        if self.bodies.len() == MOST_PRODUCTIONS {
            return Err(too_large(self.grammar.rule(rule).line));
        }
        let mut body = Vec::new();
        for part in parts {
            match (body.last_mut(), part) {
                (Some(Part::Token { predicates, .. }), Part::Predicate(predicate)) => predicates.push(predicate),
                (_, part) => body.push(part),
            }
        }
        self.grammar.rules[rule.index()].productions.push(ProductionId(self.bodies.len() as u16));
        self.grammar.productions.push(Production { rule, symbols: symbols(&body), power: None });
        self.bodies.push(body);
        Ok(())
    }
}

fn too_large(line: usize) -> DefinitionError {
    DefinitionError::new(line, "The grammar grows too large for an LL(1) table at this rule.")
}

/// The table of a strong LL(1) parser, or the first line at which one token does not decide.
fn predictions(grammar: &Grammar, vocabulary: &Vocabulary) -> Result<Vec<Vec<Option<ProductionId>>>, DefinitionError> {
    let empty = grammar.derives(|_| false);
    // What can start `symbols` when `then` follows them.
    let starts = |firsts: &[TerminalSet], symbols: &[Symbol], then: TerminalSet| {
        let mut set = TerminalSet::default();
        for symbol in symbols {
            match *symbol {
                Symbol::Terminal(terminal) => set.insert(terminal),
                Symbol::Rule(rule) => _ = set.absorb(firsts[rule.index()]),
            }
            if !matches!(symbol, Symbol::Rule(rule) if empty[rule.index()]) {
                return set;
            }
        }
        set.absorb(then);
        set
    };
    let mut firsts = vec![TerminalSet::default(); grammar.rules.len()];
    let mut follows = firsts.clone();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for Production { rule, symbols, .. } in &grammar.productions {
            let first = starts(&firsts, symbols, TerminalSet::default());
            changed |= firsts[rule.index()].absorb(first);
            for (at, symbol) in symbols.iter().enumerate() {
                if let Symbol::Rule(inner) = symbol {
                    let follow = starts(&firsts, &symbols[at + 1..], follows[rule.index()]);
                    changed |= follows[inner.index()].absorb(follow);
                }
            }
        }
    }
    let mut table = vec![vec![None; vocabulary.len()]; grammar.rules.len()];
    let mut clashes = Vec::new();
    for (id, Production { rule, symbols, .. }) in (0..).map(ProductionId).zip(&grammar.productions) {
        let set = starts(&firsts, symbols, follows[rule.index()]);
        let row = &mut table[rule.index()];
        let mut terminals = vocabulary.all().filter(|&terminal| set.contains(terminal));
        let clash = terminals.find(|terminal| row[terminal.index()].replace(id).is_some());
        clashes.extend(clash.map(|terminal| (grammar.rule(*rule).line, *rule, terminal)));
    }
    let Some((line, rule, terminal)) = clashes.into_iter().min() else { return Ok(table) };
    let RuleInfo { name, productions, made_up, .. } = grammar.rule(rule);
    let called = &vocabulary[terminal].called;
    let starts_with_itself = |&id: &ProductionId| grammar.production(id).symbols.first() == Some(&Symbol::Rule(rule));
    let message = if !made_up && productions.iter().any(starts_with_itself) {
        format!("`{name}` starts with itself; write it as a repetition, with `*` or `%`.")
    } else if empty[rule.index()] && follows[rule.index()].contains(terminal) {
        format!("In `{name}`, {called} can both start a part that may be left out and follow it.")
    } else {
        format!("In `{name}`, two choices can start with {called}; write their common start once.")
    };
    Err(DefinitionError::new(line, message))
}
