//! Flattens rules in EBNF to BNF.
//!
//! Choices and options are written out in place, because a rule that derives nothing makes an LR parser decide early,
//! and so fork. Only repetitions, and sequences with very many forms, get rules of their own.

use std::collections::HashMap;

use super::rules::{Expression, WrittenRule};
use crate::syntax::DefinitionError;
use crate::syntax::grammar::{Grammar, Power, Production, ProductionId, Rule, RuleInfo, Symbol};
use crate::syntax::vocabulary::Terminal;

const MOST_FORMS_IN_PLACE: usize = 64;
const MOST_RULES: usize = 2_000;
const MOST_PRODUCTIONS: usize = 16_000;
const LONGEST_PRODUCTION: usize = 200;

/// Every string of symbols that an expression stands for.
type Forms = Vec<Vec<Symbol>>;

/// The grammar of the rules that the first one reaches.
pub fn flatten(written: &[WrittenRule], powers: Vec<Option<Power>>) -> Result<Grammar, DefinitionError> {
    let mut by_name = HashMap::new();
    for rule in written {
        if let Some(first) = by_name.insert(rule.name.as_str(), rule) {
            let message = format!("`{}` already has a rule, on line {}: join the two with `|`.", rule.name, first.line);
            return Err(DefinitionError::new(rule.line, message));
        }
    }
    let grammar = Grammar { powers, ..Grammar::default() };
    let mut flattener = Flattener { by_name, grammar, named: HashMap::new(), made_up: HashMap::new(), waiting: vec![] };
    let first = &written[0];
    let start = flattener.new_rule(first, true)?;
    let top = flattener.named(&first.name, Vec::new(), first.line)?;
    flattener.add(start, vec![Symbol::Rule(top), Symbol::Terminal(Terminal::END)], None)?;
    while let Some(instance) = flattener.waiting.pop() {
        for alternative in &instance.written.alternatives {
            for symbols in flattener.forms(&alternative.body, &instance)? {
                flattener.add(instance.rule, symbols, alternative.power)?;
            }
        }
    }
    let grammar = flattener.grammar;
    let productive = grammar.derives(|_| true);
    match grammar.rules.iter().zip(productive).rev().find(|(rule, productive)| !productive && !rule.made_up) {
        Some((rule, _)) => Err(DefinitionError::new(
            rule.line,
            format!("No text matches `{}`, because it never ends: give it an alternative that does.", rule.name),
        )),
        None => Ok(grammar),
    }
}

struct Flattener<'a> {
    by_name: HashMap<&'a str, &'a WrittenRule>,
    grammar: Grammar,
    named: HashMap<(&'a str, Vec<Forms>), Rule>,
    /// By the forms of the item, and of the separator if it is a list. Equal repetitions share one rule, or the parser
    /// would have to choose between them.
    made_up: HashMap<(Forms, Option<Forms>), Rule>,
    waiting: Vec<Instance<'a>>,
}

/// A written rule with values for its parameters.
struct Instance<'a> {
    rule: Rule,
    written: &'a WrittenRule,
    arguments: Vec<Forms>,
}

impl<'a> Flattener<'a> {
    fn forms(&mut self, expression: &Expression, within: &Instance<'a>) -> Result<Forms, DefinitionError> {
        let one = |rule| vec![vec![Symbol::Rule(rule)]];
        Ok(match expression {
            Expression::Terminal(terminal) | Expression::Spelling { terminal, .. } => {
                vec![vec![Symbol::Terminal(*terminal)]]
            }
            Expression::Predicate(_) => vec![Vec::new()],
            Expression::Rule { name, arguments, line, .. } => {
                if let Some(at) = within.written.parameters.iter().position(|parameter| parameter == name) {
                    return Ok(within.arguments[at].clone());
                }
                let arguments = arguments.iter().map(|argument| self.forms(argument, within));
                let arguments = arguments.collect::<Result<_, _>>()?;
                one(self.named(name, arguments, *line)?)
            }
            Expression::Choice(choices) => {
                let forms = choices.iter().map(|choice| self.forms(choice, within));
                let forms = forms.collect::<Result<Vec<_>, _>>()?.concat();
                if forms.len() > MOST_PRODUCTIONS {
                    return Err(too_large(within.written.line));
                }
                forms
            }
            Expression::Sequence(parts) => {
                let mut forms = vec![Vec::new()];
                for part in parts {
                    let mut tails = self.forms(part, within)?;
                    if forms.len() * tails.len() > MOST_FORMS_IN_PLACE && tails.len() > 1 {
                        tails = one(self.made_up(tails, None, within)?);
                    }
                    forms = joined(&forms, &tails);
                    if forms.iter().any(|form| form.len() > LONGEST_PRODUCTION) {
                        return Err(too_large(within.written.line));
                    }
                }
                forms
            }
            Expression::List { item, separator } => {
                let (items, separators) = (self.forms(item, within)?, self.forms(separator, within)?);
                one(self.made_up(items, Some(separators), within)?)
            }
        })
    }

    fn named(&mut self, name: &str, arguments: Vec<Forms>, line: usize) -> Result<Rule, DefinitionError> {
        let Some(&written) = self.by_name.get(name) else {
            return Err(undefined(name, self.by_name.keys().copied(), line));
        };
        if arguments.len() != written.parameters.len() {
            let message = format!("`{name}` takes {} arguments, not {}.", written.parameters.len(), arguments.len());
            return Err(DefinitionError::new(line, message));
        }
        let key = (written.name.as_str(), arguments);
        if let Some(&rule) = self.named.get(&key) {
            return Ok(rule);
        }
        let rule = self.new_rule(written, false)?;
        self.waiting.push(Instance { rule, written, arguments: key.1.clone() });
        self.named.insert(key, rule);
        Ok(rule)
    }

    fn made_up(&mut self, items: Forms, separators: Option<Forms>, within: &Instance) -> Result<Rule, DefinitionError> {
        let key = (items, separators);
        if let Some(&rule) = self.made_up.get(&key) {
            return Ok(rule);
        }
        let rule = self.new_rule(within.written, true)?;
        let (items, separators) = &key;
        let separators = separators.as_deref().unwrap_or_default();
        if items.len() * (separators.len() + 1) > MOST_PRODUCTIONS {
            return Err(too_large(within.written.line));
        }
        let longer = joined(&joined(&[vec![Symbol::Rule(rule)]], separators), items);
        for symbols in items.iter().cloned().chain(longer).filter(|symbols| *symbols != [Symbol::Rule(rule)]) {
            self.add(rule, symbols, None)?;
        }
        self.made_up.insert(key, rule);
        Ok(rule)
    }

    fn new_rule(&mut self, written: &WrittenRule, made_up: bool) -> Result<Rule, DefinitionError> {
        let rules = &mut self.grammar.rules;
        if rules.len() >= MOST_RULES {
            return Err(too_large(written.line));
        }
        let label = written.label.clone().filter(|_| !made_up);
        rules.push(RuleInfo { name: written.name.clone(), label, line: written.line, made_up, productions: vec![] });
        Ok(Rule(rules.len() as u16 - 1))
    }

    fn add(&mut self, rule: Rule, symbols: Vec<Symbol>, power: Option<u32>) -> Result<(), DefinitionError> {
        let grammar = &mut self.grammar;
        if grammar.productions.len() >= MOST_PRODUCTIONS {
            return Err(too_large(grammar.rule(rule).line));
        }
        if grammar.rule(rule).productions.iter().any(|&id| grammar.production(id).symbols == symbols) {
            return Ok(());
        }
        let power = power.or_else(|| {
            symbols.iter().rev().find_map(|symbol| match symbol {
                Symbol::Terminal(terminal) => grammar.powers[terminal.index()].map(|power| power.level),
                Symbol::Rule(_) => None,
            })
        });
        grammar.rules[rule.index()].productions.push(ProductionId(grammar.productions.len() as u16));
        grammar.productions.push(Production { rule, symbols, power });
        Ok(())
    }
}

/// The error for a name that is not among the `known` rules.
pub fn undefined<'a>(name: &str, known: impl Iterator<Item = &'a str>, line: usize) -> DefinitionError {
    let advice = match known.map(|known| (strsim::osa_distance(known, name), known)).min() {
        Some((..=2, known)) => format!("Did you mean `{known}`?"),
        _ => format!("Write one, or put \"{name}\" in quotes if it is a keyword."),
    };
    DefinitionError::new(line, format!("There is no rule `{name}`. {advice}"))
}

fn joined(heads: &[Vec<Symbol>], tails: &[Vec<Symbol>]) -> Forms {
    heads.iter().flat_map(|head| tails.iter().map(move |tail| [&head[..], tail].concat())).collect()
}

fn too_large(line: usize) -> DefinitionError {
    DefinitionError::new(line, "The grammar grows too large at this rule: give its optional parts rules of their own.")
}
