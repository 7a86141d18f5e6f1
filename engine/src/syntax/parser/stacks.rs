//! LR parsing over stacks that share their tails.
//!
//! A stack is never changed, only extended into a new one. So a fork, a checkpoint or a trial parse is a copy of one
//! number, and after an error the stack as it was before any wrong reduction is still there (Dion, 2.2).

use super::tables::{Action, StateId, Tables};
use crate::syntax::grammar::ProductionId;
use crate::syntax::vocabulary::Terminal;

/// More readings of one text than this are not followed.
pub const MOST_FORKS: usize = 200;
/// A grammar in which a rule derives itself could reduce for ever.
pub const MOST_REDUCTIONS: usize = 100_000;

/// Each checkpoint copies the stack, so an endless chain such as `!!!…` would take time that grows as its square.
pub const MOST_HEIGHT: u64 = 100_000;
const HEIGHT_MASK: u64 = (1 << 17) - 1;

/// A list of numbers in an [`Arena`], known by its last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stack(u32);

impl Stack {
    pub const EMPTY: Stack = Stack(0);
}

/// The stacks of all readings that are still alive. There is at least one.
#[derive(Clone, Copy, Debug)]
pub enum Stacks {
    One(Stack),
    Several { first: u32, count: u16 },
}

#[derive(Clone, Copy)]
struct Node {
    below: Stack,
    value: u32,
    /// Of the whole list. Its low bits are the length of that.
    hash: u64,
}

pub struct Arena {
    nodes: Vec<Node>,
    forks: Vec<Stack>,
    /// Stacks that still have to take the current terminal, and those that have.
    waiting: Vec<Stack>,
    shifted: Vec<Stack>,
    /// How many times a stack has been offered a terminal.
    pub steps: usize,
    /// Whether a stack grew too high, or readings were dropped, so that a later error proves nothing.
    pub overflowed: bool,
}

impl Arena {
    pub fn new() -> Arena {
        let nodes = vec![Node { below: Stack::EMPTY, value: 0, hash: !HEIGHT_MASK }];
        Arena { nodes, forks: Vec::new(), waiting: Vec::new(), shifted: Vec::new(), steps: 0, overflowed: false }
    }

    /// Forgets every stack.
    pub fn clear(&mut self) {
        self.nodes.truncate(1);
        self.forks.clear();
        self.overflowed = false;
    }

    #[inline]
    pub fn push(&mut self, below: Stack, value: u32) -> Stack {
        let hash = self.node(below).hash;
        let height = hash.wrapping_add(1) & HEIGHT_MASK;
        if height > MOST_HEIGHT {
            self.overflowed = true;
        }
        let hash = mix(hash, value.into()) & !HEIGHT_MASK | height;
        self.nodes.push(Node { below, value, hash });
        Stack(self.nodes.len() as u32 - 1)
    }

    #[inline]
    fn node(&self, stack: Stack) -> Node {
        self.nodes[stack.0 as usize]
    }

    #[inline]
    pub fn top(&self, stack: Stack) -> u32 {
        self.node(stack).value
    }

    #[inline]
    pub fn below(&self, stack: Stack) -> Stack {
        self.node(stack).below
    }

    #[inline]
    pub fn hash(&self, stack: Stack) -> u64 {
        self.node(stack).hash
    }

    pub fn height(&self, stack: Stack) -> usize {
        (self.hash(stack) & HEIGHT_MASK) as usize
    }

    /// From the top down.
    pub fn values(&self, stack: Stack) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(stack), |&stack| Some(self.below(stack)))
            .take_while(|&stack| stack != Stack::EMPTY)
            .map(|stack| self.top(stack))
    }

    /// The LR states of a stack, from the top down.
    pub fn states(&self, stack: Stack) -> impl Iterator<Item = StateId> {
        self.values(stack).map(|value| StateId(value as u16))
    }

    pub fn each<'a>(&'a self, stacks: &'a Stacks) -> &'a [Stack] {
        match stacks {
            Stacks::One(stack) => std::slice::from_ref(stack),
            Stacks::Several { first, count } => &self.forks[*first as usize..][..usize::from(*count)],
        }
    }

    pub fn gather(&mut self, stacks: &[Stack]) -> Option<Stacks> {
        match stacks {
            [] => None,
            [only] => Some(Stacks::One(*only)),
            _ => {
                let first = self.forks.len() as u32;
                self.forks.extend(stacks);
                Some(Stacks::Several { first, count: stacks.len() as u16 })
            }
        }
    }

    /// The readings of both.
    pub fn union(&mut self, left: Option<Stacks>, right: Option<Stacks>) -> Option<Stacks> {
        let (Some(left), Some(right)) = (left, right) else { return left.or(right) };
        self.shifted.clear();
        for stacks in [left, right] {
            for at in 0..self.each(&stacks).len() {
                self.keep(self.each(&stacks)[at]);
            }
        }
        self.gather_shifted()
    }

    /// The stacks after taking `terminal`, if any can.
    #[inline(always)]
    pub fn shift(&mut self, tables: &Tables, stacks: Stacks, terminal: Terminal) -> Option<Stacks> {
        match stacks {
            Stacks::One(stack) => match self.run(tables, stack, terminal) {
                Run::Shifted(stack) => return Some(Stacks::One(stack)),
                Run::Rejected => return None,
                Run::Forked(stack) => self.waiting.push(stack),
            },
            Stacks::Several { first, count } => {
                self.waiting.extend(self.forks[first as usize..][..count.into()].iter().rev());
            }
        }
        self.shift_waiting(tables, terminal)
    }

    /// The deterministic loop. Most tokens are shifted or rejected at once, so only that much is inlined.
    #[inline(always)]
    fn run(&mut self, tables: &Tables, stack: Stack, terminal: Terminal) -> Run {
        self.steps += 1;
        match tables.action(StateId(self.top(stack) as u16), terminal) {
            Action::Shift(next) => Run::Shifted(self.push(stack, next.0.into())),
            Action::Reject => Run::Rejected,
            Action::Fork(_) => Run::Forked(stack),
            Action::Reduce(production) => self.reduce_and_run(tables, stack, production, terminal),
        }
    }

    /// The top state stays out of the arena until it has to be kept.
    fn reduce_and_run(&mut self, tables: &Tables, stack: Stack, first: ProductionId, terminal: Terminal) -> Run {
        let action = tables.actions_before(terminal);
        let (mut rule, length) = tables.reduction(first);
        let mut below = self.popped(stack, length);
        let mut goto = tables.gotos_from(StateId(self.top(below) as u16));
        for _ in 0..MOST_REDUCTIONS {
            let state = goto(rule);
            match action(state) {
                Action::Reduce(production) => {
                    let (next, length) = tables.reduction(production);
                    rule = next;
                    if length != 1 {
                        below =
                            if length == 0 { self.push(below, state.0.into()) } else { self.popped(below, length - 1) };
                        goto = tables.gotos_from(StateId(self.top(below) as u16));
                    }
                }
                Action::Shift(next) => {
                    let top = self.push(below, state.0.into());
                    return Run::Shifted(self.push(top, next.0.into()));
                }
                Action::Reject => return Run::Rejected,
                Action::Fork(_) => return Run::Forked(self.push(below, state.0.into())),
            }
        }
        self.overflowed = true;
        Run::Rejected
    }

    #[inline]
    pub fn popped(&self, stack: Stack, count: u16) -> Stack {
        (0..count).fold(stack, |stack, _| self.below(stack))
    }

    fn shift_waiting(&mut self, tables: &Tables, terminal: Terminal) -> Option<Stacks> {
        self.shifted.clear();
        let mut forked: Vec<Stack> = Vec::new();
        while let Some(stack) = self.waiting.pop() {
            let stack = match self.run(tables, stack, terminal) {
                Run::Rejected => continue,
                Run::Shifted(stack) => {
                    self.keep(stack);
                    continue;
                }
                Run::Forked(stack) => stack,
            };
            // Only the first fork goes unrecorded, which saves an allocation in the usual case.
            if !self.waiting.is_empty() || !self.shifted.is_empty() || !forked.is_empty() {
                if forked.iter().any(|&other| self.equal(stack, other)) {
                    continue;
                }
                if forked.len() > 10 * MOST_FORKS {
                    self.overflowed = true;
                    self.waiting.clear();
                    break;
                }
                forked.push(stack);
            }
            let Action::Fork(fork) = tables.action(StateId(self.top(stack) as u16), terminal) else { continue };
            for action in tables.fork(fork) {
                match action {
                    Action::Shift(next) => {
                        let next = self.push(stack, next.0.into());
                        self.keep(next);
                    }
                    Action::Reduce(production) => {
                        let reduced = self.reduce(tables, stack, production);
                        self.waiting.push(reduced);
                    }
                    Action::Reject | Action::Fork(_) => {}
                }
            }
        }
        self.gather_shifted()
    }

    fn reduce(&mut self, tables: &Tables, stack: Stack, production: ProductionId) -> Stack {
        let (rule, length) = tables.reduction(production);
        let below = self.popped(stack, length);
        self.push(below, tables.goto(StateId(self.top(below) as u16), rule).0.into())
    }

    /// Equal forks are merged, or nesting would multiply them.
    fn keep(&mut self, stack: Stack) {
        if self.shifted.iter().any(|&other| self.equal(stack, other)) {
            return;
        }
        if self.shifted.len() < MOST_FORKS {
            self.shifted.push(stack);
        } else {
            self.overflowed = true;
        }
    }

    fn gather_shifted(&mut self) -> Option<Stacks> {
        let shifted = std::mem::take(&mut self.shifted);
        let stacks = self.gather(&shifted);
        self.shifted = shifted;
        stacks
    }

    fn equal(&self, left: Stack, right: Stack) -> bool {
        self.hash(left) == self.hash(right)
    }
}

enum Run {
    Shifted(Stack),
    Forked(Stack),
    Rejected,
}

/// Well-mixed bits stand for a stack wherever two are compared.
#[inline]
pub fn mix(hash: u64, value: u64) -> u64 {
    let product = u128::from(hash ^ value.wrapping_mul(0x2545_f491_4f6c_dd1d)) * 0x9e37_79b9_7f4a_7c15;
    (product >> 64) as u64 ^ product as u64
}
