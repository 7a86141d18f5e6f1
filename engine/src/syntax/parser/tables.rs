//! The LR(0) automaton with LALR(1) lookaheads (DeRemer and Pennello). Conflicts that binding powers do not settle
//! are kept, for the parser to fork on.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::syntax::DefinitionError;
use crate::syntax::grammar::{Grammar, Grouping, Item, ProductionId, Rule, Symbol};
use crate::syntax::vocabulary::Terminal;

/// An action has two bits for its kind and fourteen for a state, a production or a fork.
const MOST_STATES: usize = 1 << 14;
const MOST_ITEMS: usize = 4_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct StateId(pub u16);

impl StateId {
    pub const START: StateId = StateId(0);

    #[inline]
    pub fn index(self) -> usize {
        self.0.into()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Action {
    Reject,
    Shift(StateId),
    Reduce(ProductionId),
    /// Several of the above; see [`Tables::fork`].
    Fork(u16),
}

impl Action {
    fn packed(self) -> u16 {
        match self {
            Action::Reject => 0,
            Action::Shift(state) => state.0 << 2 | 1,
            Action::Reduce(production) => production.0 << 2 | 2,
            Action::Fork(fork) => fork << 2 | 3,
        }
    }

    #[inline]
    fn unpacked(packed: u16) -> Action {
        match packed & 3 {
            0 => Action::Reject,
            1 => Action::Shift(StateId(packed >> 2)),
            2 => Action::Reduce(ProductionId(packed >> 2)),
            _ => Action::Fork(packed >> 2),
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Tables {
    /// By state.
    pub kernels: Vec<Vec<Item>>,
    terminal_count: usize,
    /// By terminal, then by state: all the reductions that one token sets off read the same row.
    actions: Vec<u16>,
    forks: Vec<Vec<u16>>,
    /// The rows of the goto table, laid over one another where their entries do not collide.
    gotos: Vec<StateId>,
    goto_rows: Vec<u32>,
    /// By production: its rule and its length.
    reductions: Vec<(Rule, u16)>,
}

impl Tables {
    #[inline]
    pub fn action(&self, state: StateId, terminal: Terminal) -> Action {
        self.actions_before(terminal)(state)
    }

    /// The actions of every state before one terminal.
    #[inline]
    pub fn actions_before(&self, terminal: Terminal) -> impl Fn(StateId) -> Action {
        let row = &self.actions[terminal.index() * self.kernels.len()..];
        move |state| Action::unpacked(row[state.index()])
    }

    pub fn fork(&self, fork: u16) -> impl Iterator<Item = Action> {
        self.forks[usize::from(fork)].iter().copied().map(Action::unpacked)
    }

    /// Only for a rule that `state` predicts.
    #[inline]
    pub fn goto(&self, state: StateId, rule: Rule) -> StateId {
        self.gotos_from(state)(rule)
    }

    /// The same for every rule of one state.
    #[inline]
    pub fn gotos_from(&self, state: StateId) -> impl Fn(Rule) -> StateId {
        let row = &self.gotos[self.goto_rows[state.index()] as usize..];
        move |rule| row[rule.index()]
    }

    #[inline]
    pub fn reduction(&self, production: ProductionId) -> (Rule, u16) {
        self.reductions[usize::from(production.0)]
    }

    /// By terminal: those for which some state that it leads to has an action.
    pub fn followers(&self, grammar: &Grammar) -> Vec<TerminalSet> {
        let mut followers = vec![TerminalSet::default(); self.terminal_count];
        for (state, kernel) in (0..).map(StateId).zip(&self.kernels).skip(1) {
            let symbols = &grammar.production(kernel[0].production).symbols;
            if let Symbol::Terminal(last) = symbols[usize::from(kernel[0].dot) - 1] {
                let terminals = (0..self.terminal_count as u16).map(Terminal);
                terminals
                    .filter(|&next| self.action(state, next) != Action::Reject)
                    .for_each(|next| followers[last.index()].insert(next));
            }
        }
        followers
    }

    pub fn build(grammar: &Grammar, terminal_count: usize) -> Result<Tables, DefinitionError> {
        let automaton = Automaton::build(grammar)?;
        let lookaheads = automaton.lookaheads(grammar);
        let mut forks: Vec<Vec<u16>> = Vec::new();
        let mut actions = Vec::with_capacity(automaton.kernels.len() * terminal_count);
        for terminal in (0..terminal_count as u16).map(Terminal) {
            for (edges, reductions) in automaton.edges.iter().zip(&lookaheads) {
                let shift = edges.get(&Symbol::Terminal(terminal)).copied();
                let reduces = reductions.iter().filter(|(_, set)| set.contains(terminal)).map(|(&id, _)| id);
                actions.push(match &settle(grammar, terminal, shift, reduces)[..] {
                    [] => Action::Reject.packed(),
                    [only] => *only,
                    several => {
                        let fork = forks.iter().position(|fork| fork == several).unwrap_or_else(|| {
                            forks.push(several.to_vec());
                            forks.len() - 1
                        });
                        if fork >= MOST_STATES {
                            return Err(too_large(grammar));
                        }
                        Action::Fork(fork as u16).packed()
                    }
                });
            }
        }
        let (gotos, goto_rows) = overlay_gotos(&automaton.edges);
        let reductions = grammar.productions.iter().map(|it| (it.rule, it.symbols.len() as u16)).collect();
        Ok(Tables { kernels: automaton.kernels, terminal_count, actions, forks, gotos, goto_rows, reductions })
    }
}

/// The packed actions that binding powers leave standing.
fn settle(
    grammar: &Grammar,
    terminal: Terminal,
    shift: Option<StateId>,
    reduces: impl Iterator<Item = ProductionId>,
) -> Vec<u16> {
    let mut actions = Vec::new();
    let mut shift_wins = None;
    for production in reduces {
        let (shifts, reduces) = match (shift, grammar.powers[terminal.index()], grammar.production(production).power) {
            (Some(_), Some(next), Some(level)) if next.level == level => {
                (next.grouping == Grouping::Right, next.grouping == Grouping::Left)
            }
            (Some(_), Some(next), Some(level)) => (next.level > level, next.level < level),
            _ => (true, true),
        };
        shift_wins = Some(shift_wins.unwrap_or(true) && shifts);
        actions.extend(reduces.then(|| Action::Reduce(production).packed()));
    }
    actions.extend(shift.filter(|_| shift_wins != Some(false)).map(|state| Action::Shift(state).packed()));
    actions
}

fn overlay_gotos(edges: &[BTreeMap<Symbol, StateId>]) -> (Vec<StateId>, Vec<u32>) {
    // No edge leads to the start state, so it stands for a free slot.
    let mut gotos: Vec<StateId> = Vec::new();
    let mut rows = Vec::new();
    for edges in edges {
        let row: Vec<(usize, StateId)> = edges
            .iter()
            .filter_map(|(symbol, &to)| if let Symbol::Rule(rule) = symbol { Some((rule.index(), to)) } else { None })
            .collect();
        let fits = |base: &usize| {
            row.iter().all(|&(rule, to)| gotos.get(base + rule).is_none_or(|&old| old == StateId::START || old == to))
        };
        let base = (gotos.len().saturating_sub(2_000)..).find(fits).unwrap_or(gotos.len());
        for (rule, to) in row {
            gotos.resize(gotos.len().max(base + rule + 1), StateId::START);
            gotos[base + rule] = to;
        }
        rows.push(base as u32);
    }
    (gotos, rows)
}

fn too_large(grammar: &Grammar) -> DefinitionError {
    let message = "The grammar needs too large a table: look for rules that start alike, and share their start.";
    DefinitionError::new(grammar.rule(Rule::START).line, message)
}

struct Automaton {
    kernels: Vec<Vec<Item>>,
    edges: Vec<BTreeMap<Symbol, StateId>>,
}

impl Automaton {
    fn build(grammar: &Grammar) -> Result<Automaton, DefinitionError> {
        let mut kernels = vec![vec![Item { production: ProductionId(0), dot: 0 }]];
        let mut numbers: FxHashMap<Vec<Item>, StateId> = FxHashMap::default();
        let mut edges = Vec::new();
        let mut item_count = 0;
        while let Some(kernel) = kernels.get(edges.len()) {
            let mut successors: BTreeMap<Symbol, Vec<Item>> = BTreeMap::new();
            for item in grammar.closure(kernel) {
                item_count += 1;
                if let Some(&symbol) = grammar.rest(item).first() {
                    successors.entry(symbol).or_default().push(item.advanced());
                }
            }
            let number = |(symbol, mut kernel): (Symbol, Vec<Item>)| {
                kernel.sort();
                let state = numbers.entry(kernel).or_insert_with_key(|kernel| {
                    kernels.push(kernel.clone());
                    StateId(kernels.len() as u16 - 1)
                });
                (symbol, *state)
            };
            edges.push(successors.into_iter().map(number).collect());
            if kernels.len() > MOST_STATES || item_count > MOST_ITEMS {
                return Err(too_large(grammar));
            }
        }
        Ok(Automaton { kernels, edges })
    }

    /// For each state, the productions that it may reduce and the terminals before which it does.
    fn lookaheads(&self, grammar: &Grammar) -> Vec<BTreeMap<ProductionId, TerminalSet>> {
        let empty = grammar.derives(|_| false);
        let is_empty = |symbol: &Symbol| matches!(symbol, Symbol::Rule(rule) if empty[rule.index()]);
        let mut transitions = Vec::new();
        for (from, edges) in self.edges.iter().enumerate() {
            for (symbol, to) in edges {
                if let Symbol::Rule(rule) = *symbol {
                    transitions.push((from, rule, to.index()));
                }
            }
        }
        let numbers: FxHashMap<(usize, Rule), usize> =
            transitions.iter().enumerate().map(|(number, &(from, rule, _))| ((from, rule), number)).collect();

        let mut follows = vec![TerminalSet::default(); transitions.len()];
        let (mut reads, mut includes, mut lookbacks) = (Vec::new(), Vec::new(), Vec::new());
        for (number, &(from, rule, to)) in transitions.iter().enumerate() {
            for symbol in self.edges[to].keys() {
                match *symbol {
                    Symbol::Terminal(terminal) => follows[number].insert(terminal),
                    Symbol::Rule(next) if is_empty(symbol) => reads.push((number, numbers[&(to, next)])),
                    Symbol::Rule(_) => {}
                }
            }
            for &production in &grammar.rule(rule).productions {
                let symbols = &grammar.production(production).symbols;
                let mut state = from;
                for (at, symbol) in symbols.iter().enumerate() {
                    if let Symbol::Rule(inner) = *symbol
                        && symbols[at + 1..].iter().all(is_empty)
                    {
                        includes.push((numbers[&(state, inner)], number));
                    }
                    state = self.edges[state][symbol].index();
                }
                lookbacks.push((state, production, number));
            }
        }
        spread(&mut follows, &reads);
        spread(&mut follows, &includes);

        let mut lookaheads = vec![BTreeMap::<ProductionId, TerminalSet>::new(); self.kernels.len()];
        for (state, production, number) in lookbacks {
            lookaheads[state].entry(production).or_default().absorb(follows[number]);
        }
        lookaheads
    }
}

/// Grows the sets until the first of each pair holds the second.
fn spread(sets: &mut [TerminalSet], pairs: &[(usize, usize)]) {
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for &(into, from) in pairs {
            let from = sets[from];
            changed |= sets[into].absorb(from);
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct TerminalSet([u64; Terminal::MOST / 64]);

impl TerminalSet {
    pub fn insert(&mut self, terminal: Terminal) {
        self.0[terminal.index() / 64] |= 1 << (terminal.0 % 64);
    }

    pub fn contains(&self, terminal: Terminal) -> bool {
        self.0[terminal.index() / 64] >> (terminal.0 % 64) & 1 == 1
    }

    /// Whether that added anything.
    pub fn absorb(&mut self, other: TerminalSet) -> bool {
        let before = *self;
        self.0.iter_mut().zip(other.0).for_each(|(word, more)| *word |= more);
        before != *self
    }
}
