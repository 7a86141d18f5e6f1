//! The attributed S and E tables (Dion, 4.4 and A.6).
//!
//! The thesis fills them for every value of every attribute beforehand. A table of names has too many values for
//! that, so a row is filled here when it is first asked for, together with the rows that it needs.

use rustc_hash::FxHashMap;

use super::values::{Store, Value, Word};
use crate::papers::dion::attributes::{Predicate, Slot};
use crate::papers::dion::cheapest::IMPOSSIBLE;
use crate::papers::dion::predictive::Part;
use crate::syntax::grammar::{Rule, Symbol};
use crate::syntax::vocabulary::Terminal;

/// The most nodes that are made for one error or one test of a grammar.
const MOST_NODES: usize = 2_000_000;
const LONGEST_INSERTION: usize = 20_000;

#[derive(Clone, Debug, Default)]
pub struct Insertion {
    pub cost: u32,
    pub words: Vec<Word>,
}

impl Insertion {
    fn then(&self, other: &Insertion) -> Insertion {
        Insertion { cost: self.cost.saturating_add(other.cost), words: [&self.words[..], &other.words].concat() }
    }
}

/// One level of the correction tree: the cheapest insertion for each state of some variables.
#[derive(Clone, Default)]
pub struct Level {
    pub nodes: Vec<(Vec<Value>, Insertion)>,
    places: FxHashMap<Vec<Value>, usize>,
}

impl Level {
    pub fn root(frame: Vec<Value>) -> Level {
        let mut level = Level::default();
        level.offer(frame, Insertion::default());
        level
    }

    /// Returns whether that changed anything.
    pub fn offer(&mut self, frame: Vec<Value>, insertion: Insertion) -> bool {
        match self.places.get(&frame) {
            _ if insertion.cost == IMPOSSIBLE || insertion.words.len() > LONGEST_INSERTION => return false,
            Some(&at) if self.nodes[at].1.cost <= insertion.cost => return false,
            Some(&at) => self.nodes[at].1 = insertion,
            None => {
                self.places.insert(frame.clone(), self.nodes.len());
                self.nodes.push((frame, insertion));
            }
        }
        true
    }
}

/// For a rule with its inherited values.
pub struct Row {
    pub rule: Rule,
    pub frame: Vec<Value>,
    /// S, by the synthesized values.
    whole: Level,
    /// E, for the target.
    leading: Option<Insertion>,
}

/// The spellings that an inserted token is tried with, where the definition lists none.
#[derive(Clone)]
pub struct Spellings {
    /// A spelling that the text does not use. It represents all unused spellings.
    pub fresh: Value,
    /// Where the fresh one is refused, the first of these that is not stands for the rest.
    pub others: Vec<Value>,
}

pub struct Tables<'a> {
    pub store: Store<'a>,
    /// By terminal.
    spellings: Vec<Spellings>,
    target: Option<Word>,
    pub rows: Vec<Row>,
    numbers: FxHashMap<(Rule, Vec<Value>), usize>,
    nodes_made: usize,
}

impl<'a> Tables<'a> {
    pub fn new(store: Store<'a>, spellings: Vec<Spellings>) -> Tables<'a> {
        Tables { store, spellings, target: None, rows: Vec::new(), numbers: FxHashMap::default(), nodes_made: 0 }
    }

    /// Starts anew, with E leading up to `target`.
    pub fn aim_at(&mut self, target: Word) {
        self.target = Some(target);
        self.rows.clear();
        self.numbers.clear();
    }

    /// Whether the work has been cut short, so that an insertion may be missing or not the cheapest.
    pub fn is_exhausted(&self) -> bool {
        self.nodes_made > MOST_NODES
    }

    /// The level after one more part (figure 4.4.2, lines 11 to 41). `best` gets any cheaper way to the target.
    pub fn expand(&mut self, level: &Level, part: &'a Part, best: &mut Option<Insertion>) -> Level {
        let filled = self.rows.len();
        let next = self.expand_by_known(level, part, best);
        if self.rows.len() == filled {
            return next;
        }
        self.fill_from(filled);
        self.expand_by_known(level, part, best)
    }

    /// Goes over the productions of the new rows until nothing gets cheaper (STable and ETable of A.6).
    fn fill_from(&mut self, first: usize) {
        let predictive = self.store.predictive;
        let mut changed = true;
        while std::mem::take(&mut changed) && !self.is_exhausted() {
            let count = self.rows.len();
            // A row is asked for after the row that needs it, so the later ones go first.
            for number in (first..count).rev() {
                let rule = self.rows[number].rule;
                for &production in &predictive.grammar.rule(rule).productions {
                    let (mut level, mut leading) = (Level::root(self.rows[number].frame.clone()), None);
                    for part in predictive.body(production) {
                        level = self.expand_by_known(&level, part, &mut leading);
                    }
                    let row = &mut self.rows[number];
                    changed |= leading.is_some_and(|leading| improve(&mut row.leading, leading));
                    for (frame, insertion) in level.nodes {
                        let synthesized = predictive.frames[rule.index()].synthesized.iter().map(|&slot| frame[slot]);
                        changed |= row.whole.offer(synthesized.collect(), insertion);
                    }
                }
            }
            changed |= self.rows.len() > count;
        }
    }

    fn expand_by_known(&mut self, level: &Level, part: &'a Part, best: &mut Option<Insertion>) -> Level {
        let predictive = self.store.predictive;
        let mut next = Level::default();
        for (frame, before) in &level.nodes {
            if self.is_exhausted() {
                break;
            }
            self.nodes_made += 1;
            match part {
                Part::Predicate(predicate) => {
                    let mut frame = frame.clone();
                    if self.store.apply(predicate, &mut frame).is_ok() {
                        next.offer(frame, before.clone());
                    }
                }
                Part::Token { terminal, into, predicates } => {
                    let target = self.target.filter(|target| target.terminal == *terminal);
                    if target.is_some_and(|it| self.store.shift(it, *into, predicates, &mut frame.clone()).is_ok()) {
                        improve(best, before.clone());
                    }
                    let cost = predictive.cheapest.cost(&[Symbol::Terminal(*terminal)]);
                    for (word, frame) in self.shifts(*terminal, *into, predicates, frame) {
                        next.offer(frame, before.then(&Insertion { cost, words: vec![word] }));
                    }
                }
                Part::Rule { rule, attributes } => {
                    let inherited = self.store.inherited(attributes, frame, predictive.frames[rule.index()].size);
                    let number = *self.numbers.entry((*rule, inherited)).or_insert_with_key(|(rule, frame)| {
                        self.rows.push(Row {
                            rule: *rule,
                            frame: frame.clone(),
                            whole: Level::default(),
                            leading: None,
                        });
                        self.rows.len() - 1
                    });
                    let row = &self.rows[number];
                    self.nodes_made += row.whole.nodes.len();
                    row.leading.iter().for_each(|leading| _ = improve(best, before.then(leading)));
                    for (values, whole) in &row.whole.nodes {
                        let mut frame = frame.clone();
                        attributes.synthesized.iter().zip(values).for_each(|(&slot, &value)| frame[slot] = value);
                        next.offer(frame, before.then(whole));
                    }
                }
            }
        }
        next
    }

    /// The words that can be inserted for a token, each with the variables after it.
    fn shifts(
        &mut self,
        terminal: Terminal,
        into: Option<Slot>,
        predicates: &'a [Predicate],
        frame: &[Value],
    ) -> Vec<(Word, Vec<Value>)> {
        let Tables { store, spellings, target, .. } = self;
        let domain = store.predictive.domain(terminal);
        let domain: Option<Vec<Value>> = domain.map(|texts| texts.iter().map(|text| store.word(text)).collect());
        let mut attempt = |&spelling: &Value| {
            let (word, mut frame) = (Word { terminal, spelling }, frame.to_vec());
            store.shift(word, into, predicates, &mut frame).ok().map(|()| (word, frame))
        };
        if let Some(domain) = domain {
            return domain.iter().filter_map(attempt).collect();
        }
        let Spellings { fresh, others } = &spellings[terminal.index()];
        let any = attempt(fresh).or_else(|| others.iter().filter(|_| into.is_some()).find_map(&mut attempt));
        let target = target.filter(|target| target.terminal == terminal && into.is_some());
        any.into_iter().chain(target.and_then(|target| attempt(&target.spelling))).collect()
    }
}

/// Returns whether `new` was cheaper.
fn improve(best: &mut Option<Insertion>, new: Insertion) -> bool {
    let is_cheaper = new.cost < best.as_ref().map_or(IMPOSSIBLE, |best| best.cost);
    if is_cheaper {
        *best = Some(new);
    }
    is_cheaper
}
