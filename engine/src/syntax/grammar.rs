//! A context-free grammar in plain BNF, with binding powers.

use serde::{Deserialize, Serialize};

use super::vocabulary::Terminal;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Grammar {
    /// The first is [`Rule::START`].
    pub rules: Vec<RuleInfo>,
    pub productions: Vec<Production>,
    /// By terminal.
    pub powers: Vec<Option<Power>>,
}

/// A nonterminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Rule(pub u16);

impl Rule {
    /// Has one production, the first: the definition's first rule, then `END`.
    pub const START: Rule = Rule(0);

    #[inline]
    pub fn index(self) -> usize {
        self.0.into()
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct RuleInfo {
    pub name: String,
    /// How a message names the construct: "`if`", "statement".
    pub label: Option<String>,
    /// Where the definition gives it.
    pub line: usize,
    /// Whether it was made up for a repetition or a group, rather than written.
    pub made_up: bool,
    pub productions: Vec<ProductionId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct ProductionId(pub u16);

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Production {
    pub rule: Rule,
    pub symbols: Vec<Symbol>,
    /// How tightly it binds: as given with `@`, or else as its last terminal that has a power.
    pub power: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Symbol {
    Terminal(Terminal),
    Rule(Rule),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Power {
    pub level: u32,
    pub grouping: Grouping,
}

/// How operators of one power group.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Grouping {
    Left,
    Right,
    Neither,
}

/// A production with a dot in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Item {
    pub production: ProductionId,
    pub dot: u16,
}

impl Item {
    pub fn advanced(self) -> Item {
        Item { dot: self.dot + 1, ..self }
    }
}

impl Grammar {
    #[inline]
    pub fn production(&self, id: ProductionId) -> &Production {
        &self.productions[usize::from(id.0)]
    }

    #[inline]
    pub fn rule(&self, rule: Rule) -> &RuleInfo {
        &self.rules[rule.index()]
    }

    /// The symbols after the dot.
    pub fn rest(&self, item: Item) -> &[Symbol] {
        &self.production(item.production).symbols[item.dot.into()..]
    }

    /// The kernel's items, then those that they predict.
    pub fn closure(&self, kernel: &[Item]) -> Vec<Item> {
        let mut items = kernel.to_vec();
        let mut predicted = vec![false; self.rules.len()];
        let mut next = 0;
        while let Some(&item) = items.get(next) {
            next += 1;
            if let Some(&Symbol::Rule(rule)) = self.rest(item).first()
                && !std::mem::replace(&mut predicted[rule.index()], true)
            {
                items.extend(self.rule(rule).productions.iter().map(|&production| Item { production, dot: 0 }));
            }
        }
        items
    }

    /// For each rule, whether it derives some string of the terminals that `allowed` picks.
    pub fn derives(&self, allowed: impl Fn(Terminal) -> bool) -> Vec<bool> {
        let mut derives = vec![false; self.rules.len()];
        loop {
            let mut changed = false;
            for production in &self.productions {
                let fits = |symbol: &Symbol| match *symbol {
                    Symbol::Terminal(terminal) => allowed(terminal),
                    Symbol::Rule(rule) => derives[rule.index()],
                };
                if !derives[production.rule.index()] && production.symbols.iter().all(fits) {
                    derives[production.rule.index()] = true;
                    changed = true;
                }
            }
            if !changed {
                return derives;
            }
        }
    }
}
