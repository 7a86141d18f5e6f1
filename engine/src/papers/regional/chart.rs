//! The least-cost repair of a region (Mauney and Fischer, sections 3 and 4).
//!
//! The paper attaches costs to the parser of Graham, Harrison and Ruzzo. This attaches them to Earley's, which builds
//! the same dotted productions one column at a time, and so is cubic in the region too:
//!
//! ```text
//! insert    the dot moves over a symbol, at the cost of the cheapest text for it, and the input stays
//! delete    the input moves, and the dot stays
//! replace   both move, though the terminals differ
//! ```
//!
//! The LR stack stands for the grammar of legal continuations of section 4: each of its states is a column to the
//! left of the region, whose items cost nothing.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::replacements::Replacements;
use crate::papers::dion::cheapest::{Cheapest, IMPOSSIBLE};
use crate::papers::step::Step;
use crate::syntax::grammar::{Item, Rule, Symbol};
use crate::syntax::parser::stacks::Stack;
use crate::syntax::parser::tables::StateId;
use crate::syntax::parser::{Parser, State};
use crate::syntax::vocabulary::Terminal;

/// Bounds the chart's memory to about 150 MB.
const MOST_ENTRIES: usize = 4_000_000;

/// One terminal of the region. The steps of a repair are placed by its `at`.
#[derive(Clone, Copy, Debug)]
pub struct Input {
    pub at: usize,
    pub kind: Terminal,
}

#[derive(Clone, Debug)]
pub struct Repair {
    pub cost: u32,
    pub steps: Vec<Step>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    /// Only layout, which is never edited, could mend the region.
    NoRepair,
    TooLarge,
}

/// Where an item began.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Origin {
    Column(u32),
    /// An index into [`Chart::stacks`].
    Stack(u32),
}

#[derive(Clone, Copy)]
struct Entry {
    item: Item,
    origin: Origin,
    /// The cost of all edits from the start of the region, and of those since `origin`.
    total: u32,
    inner: u32,
    previous: Option<u32>,
    how: How,
}

/// What led from the previous entry to this one.
#[derive(Clone, Copy)]
enum How {
    Freely,
    Inserted { symbol: Symbol, input: u32 },
    Deleted { input: u32 },
    Replaced { by: Terminal, input: u32 },
    Completed { child: u32 },
}

/// A place between two terminals. A token that can be read as several has places within it, where nothing is edited.
struct Column {
    input: u32,
    is_within: bool,
    /// The readings of what follows, each with the column that it leads to.
    readings: Vec<(Terminal, usize)>,
    /// The column after the whole token.
    after: usize,
}

pub struct Chart<'a> {
    parser: &'a Parser<'a>,
    cheapest: &'a Cheapest,
    replacements: &'a Replacements,
    region: &'a [Input],
    stacks: Vec<Stack>,
    stack_numbers: FxHashMap<u64, u32>,
    /// The items of an LR state that wait for a rule.
    stack_waiting: FxHashMap<StateId, FxHashMap<Rule, Vec<Item>>>,
    entries: Vec<Entry>,
    /// The entries of a column that wait for a rule.
    waiting: FxHashMap<(u32, Rule), Vec<u32>>,
    agenda: Agenda,
}

/// The entries of the column in hand, cheapest first. A dearer duplicate can be in no least-cost repair (section 3).
#[derive(Default)]
struct Agenda {
    offered: Vec<Entry>,
    order: BinaryHeap<Reverse<(u32, u32)>>,
    least: FxHashMap<(Item, Origin), u32>,
    /// Entries that cost more are left out.
    bound: u32,
    least_left_out: u32,
    offers: usize,
}

impl Agenda {
    fn admits(&mut self, total: u32) -> bool {
        self.offers += 1;
        if total > self.bound {
            self.least_left_out = self.least_left_out.min(total);
        }
        total <= self.bound
    }

    fn offer(&mut self, entry: Entry) {
        if !self.admits(entry.total) {
            return;
        }
        let least = self.least.entry((entry.item, entry.origin)).or_insert(IMPOSSIBLE);
        if entry.total < *least {
            *least = entry.total;
            self.order.push(Reverse((entry.total, self.offered.len() as u32)));
            self.offered.push(entry);
        }
    }

    fn next(&mut self) -> Option<(usize, Entry)> {
        loop {
            let Reverse((_, number)) = self.order.pop()?;
            let entry = self.offered[number as usize];
            if self.least[&(entry.item, entry.origin)] == entry.total {
                return Some((number as usize, entry));
            }
        }
    }
}

impl Entry {
    /// The entry that follows this one, which is numbered `number`.
    fn then(&self, number: u32, item: Item, cost: u32, how: How) -> Entry {
        let (total, inner) = (self.total.saturating_add(cost), self.inner.saturating_add(cost));
        Entry { item, origin: self.origin, total, inner, previous: Some(number), how }
    }
}

impl<'a> Chart<'a> {
    /// `cheapest` prices insertions.
    pub fn new(
        parser: &'a Parser<'a>,
        cheapest: &'a Cheapest,
        replacements: &'a Replacements,
        region: &'a [Input],
    ) -> Chart<'a> {
        let (stacks, stack_numbers, stack_waiting, entries, waiting, agenda) = Default::default();
        Chart { parser, cheapest, replacements, region, stacks, stack_numbers, stack_waiting, entries, waiting, agenda }
    }

    /// The cheapest edits after which the parser takes the whole region from `state`. Their cost is known to be at
    /// least `floor`. The work done is taken from `effort`.
    ///
    /// Most repairs are cheap, so the chart is first built without costly entries. The limit on cost is raised until
    /// a repair is found.
    pub fn repair(mut self, state: &State, floor: u32, effort: &mut usize) -> Result<Repair, Failure> {
        let columns = self.columns();
        self.agenda.bound = floor;
        let outcome = loop {
            match self.fill(state, &columns, *effort) {
                Err(Failure::NoRepair) if self.agenda.least_left_out < IMPOSSIBLE => {
                    let wider = self.agenda.bound.saturating_add(self.agenda.bound / 2);
                    self.agenda.bound = self.agenda.least_left_out.max(wider).min(IMPOSSIBLE - 1);
                }
                outcome => break outcome,
            }
        };
        *effort = effort.saturating_sub(self.agenda.offers);
        outcome.map(|last| Repair { cost: last.total, steps: self.steps(last) })
    }

    fn columns(&self) -> Vec<Column> {
        let mut columns: Vec<Column> = Vec::new();
        for (input, &Input { kind, .. }) in (0..).zip(self.region) {
            let also = &self.parser.syntax.vocabulary[kind].also;
            let first = columns.len();
            let after = first + 1 + also.iter().map(|reading| reading.len() - 1).sum::<usize>();
            columns.push(Column { input, is_within: false, readings: vec![(kind, after)], after });
            for reading in also {
                let mut from = first;
                for &part in &reading[..reading.len() - 1] {
                    let within = columns.len();
                    columns[from].readings.push((part, within));
                    columns.push(Column { input, is_within: true, readings: Vec::new(), after });
                    from = within;
                }
                columns[from].readings.push((reading[reading.len() - 1], after));
            }
        }
        columns
    }

    /// The cheapest entry after the last column.
    fn fill(&mut self, state: &State, columns: &[Column], effort: usize) -> Result<Entry, Failure> {
        let parser = self.parser;
        self.entries.clear();
        self.waiting.clear();
        self.agenda.least_left_out = IMPOSSIBLE;
        let mut arrivals = vec![Vec::new(); columns.len() + 1];
        for &stack in parser.arena.each(&state.stacks) {
            for &item in &parser.syntax.tables.kernels[parser.arena.top(stack) as usize] {
                let origin = self.below(stack, item.dot);
                arrivals[0].push(Entry { item, origin, total: 0, inner: 0, previous: None, how: How::Freely });
            }
        }
        for (number, column) in columns.iter().enumerate() {
            self.agenda.offered.clear();
            self.agenda.least.clear();
            std::mem::take(&mut arrivals[number]).into_iter().for_each(|entry| self.agenda.offer(entry));
            let arrived = self.agenda.offered.len();
            let mut completed = FxHashSet::default();
            while let Some((offered, entry)) = self.agenda.next() {
                if self.agenda.offers > effort || self.entries.len() > MOST_ENTRIES {
                    return Err(Failure::TooLarge);
                }
                let own = self.entries.len() as u32;
                self.entries.push(entry);
                // Deleting before inserting costs the same as after, so only what has just arrived tries it.
                self.scan(own, column, offered < arrived, &mut arrivals);
                let grammar = parser.syntax.grammar;
                let rule = grammar.production(entry.item.production).rule;
                match grammar.rest(entry.item).first() {
                    Some(&symbol) => self.pass(own, symbol, number as u32, column),
                    // A rule that began in this column has been passed over as an insertion.
                    None if entry.origin == Origin::Column(number as u32) => {}
                    None if completed.insert((rule, entry.origin)) => self.complete(own, rule),
                    None => {}
                }
            }
        }
        arrivals[columns.len()].iter().copied().min_by_key(|entry| entry.total).ok_or(Failure::NoRepair)
    }

    /// Moves an entry over the column's terminal: as it is, replaced or deleted.
    fn scan(&mut self, own: u32, column: &Column, may_delete: bool, arrivals: &mut [Vec<Entry>]) {
        let syntax = self.parser.syntax;
        let (entry, input) = (self.entries[own as usize], column.input);
        let kind = self.region[input as usize].kind;
        let is_editable = !column.is_within && kind != Terminal::END && !kind.is_layout();
        let mut arrive = |to: usize, next: Entry| {
            if self.agenda.admits(next.total) {
                arrivals[to].push(next);
            }
        };
        if let Some(&Symbol::Terminal(wanted)) = syntax.grammar.rest(entry.item).first() {
            for &(_, to) in column.readings.iter().filter(|(reading, _)| *reading == wanted) {
                arrive(to, entry.then(own, entry.item.advanced(), 0, How::Freely));
            }
            if is_editable && wanted != kind && syntax.vocabulary[wanted].example.is_some() {
                let cost = self.replacements.cost(syntax.vocabulary, kind, wanted);
                arrive(column.after, entry.then(own, entry.item.advanced(), cost, How::Replaced { by: wanted, input }));
            }
        }
        if may_delete && kind == Terminal::AUTO_SEMICOLON {
            arrive(column.after, entry.then(own, entry.item, 0, How::Freely));
        } else if may_delete && is_editable {
            let cost = syntax.vocabulary[kind].delete_cost;
            arrive(column.after, entry.then(own, entry.item, cost, How::Deleted { input }));
        }
    }

    /// Inserts the symbol after the dot, and predicts it if it is a rule.
    fn pass(&mut self, own: u32, symbol: Symbol, number: u32, column: &Column) {
        let entry = self.entries[own as usize];
        let cost = self.cheapest.cost(&[symbol]);
        if cost == 0 || !column.is_within {
            let how = How::Inserted { symbol, input: column.input };
            self.agenda.offer(entry.then(own, entry.item.advanced(), cost, how));
        }
        let Symbol::Rule(rule) = symbol else { return };
        let waiting = self.waiting.entry((number, rule)).or_default();
        waiting.push(own);
        if waiting.len() == 1 {
            for &production in &self.parser.syntax.grammar.rule(rule).productions {
                let (item, origin) = (Item { production, dot: 0 }, Origin::Column(number));
                self.agenda.offer(Entry { item, origin, inner: 0, previous: None, how: How::Freely, ..entry });
            }
        }
    }

    /// Moves on the items that wait for the rule that an entry has finished.
    fn complete(&mut self, child: u32, rule: Rule) {
        let (entry, how) = (self.entries[child as usize], How::Completed { child });
        match entry.origin {
            Origin::Column(column) => {
                // They are sorted cheapest first.
                for &number in &self.waiting[&(column, rule)] {
                    let parent = self.entries[number as usize];
                    let next = parent.then(number, parent.item.advanced(), entry.inner, how);
                    self.agenda.offer(next);
                    if next.total > self.agenda.bound {
                        break;
                    }
                }
            }
            Origin::Stack(number) => {
                let stack = self.stacks[number as usize];
                for item in self.waiting_in_stack(stack, rule) {
                    let origin = self.below(stack, item.dot);
                    self.agenda.offer(Entry { item: item.advanced(), origin, previous: None, how, ..entry });
                }
            }
        }
    }

    fn waiting_in_stack(&mut self, stack: Stack, rule: Rule) -> Vec<Item> {
        let (syntax, state) = (self.parser.syntax, StateId(self.parser.arena.top(stack) as u16));
        let by_rule = self.stack_waiting.entry(state).or_insert_with(|| {
            let mut by_rule: FxHashMap<Rule, Vec<Item>> = FxHashMap::default();
            for item in syntax.grammar.closure(&syntax.tables.kernels[state.index()]) {
                if let Some(&Symbol::Rule(rule)) = syntax.grammar.rest(item).first() {
                    by_rule.entry(rule).or_default().push(item);
                }
            }
            by_rule
        });
        by_rule.get(&rule).cloned().unwrap_or_default()
    }

    fn below(&mut self, stack: Stack, count: u16) -> Origin {
        let arena = &self.parser.arena;
        let stack = arena.popped(stack, count);
        Origin::Stack(*self.stack_numbers.entry(arena.hash(stack)).or_insert_with(|| {
            self.stacks.push(stack);
            self.stacks.len() as u32 - 1
        }))
    }

    /// Reads the edits back from the last entry. Those before a rule that is still unfinished are found through the
    /// cheapest entry that predicted it.
    fn steps(&self, last: Entry) -> Vec<Step> {
        let grammar = self.parser.syntax.grammar;
        let place = |input: u32| self.region[input as usize].at;
        let mut steps = Vec::new();
        let mut unfinished = Some(last);
        while let Some(outer) = unfinished {
            let mut waiting = vec![outer];
            while let Some(entry) = waiting.pop() {
                waiting.extend(entry.previous.map(|number| self.entries[number as usize]));
                match entry.how {
                    How::Freely => {}
                    How::Completed { child } => waiting.push(self.entries[child as usize]),
                    How::Deleted { input } => steps.push(Step::delete(place(input))),
                    How::Replaced { by, input } => steps.push(Step::replace(place(input), by)),
                    How::Inserted { symbol, input } => {
                        let mut terminals = Vec::new();
                        self.cheapest.write(grammar, &[symbol], &mut terminals);
                        steps.extend(terminals.into_iter().rev().map(|it| Step::insert(place(input), it)));
                    }
                }
            }
            let rule = grammar.production(outer.item.production).rule;
            unfinished = match outer.origin {
                Origin::Column(column) => Some(self.entries[self.waiting[&(column, rule)][0] as usize]),
                Origin::Stack(_) => None,
            };
        }
        steps.reverse();
        steps
    }
}
