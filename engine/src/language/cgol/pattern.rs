//! Annotation patterns, with their sets *first* and *cont* and their three restrictions (IV.A).

use std::collections::BTreeSet;

use crate::syntax::vocabulary::Terminal;

pub type Delimiters = BTreeSet<Terminal>;

/// A delimiter, and whether an argument follows it.
pub type Label = (Terminal, bool);

#[derive(Clone, Debug)]
pub enum Pattern {
    Label(Label),
    /// With no parts, λ.
    Sequence(Vec<Pattern>),
    Choice(Vec<Pattern>),
    Repeated(Box<Pattern>),
}

/// A broken restriction, with a delimiter that breaks it.
#[derive(Debug, PartialEq, Eq)]
pub enum Breach {
    /// In `qr`, it is in both cont(q) and first(r).
    Sequence(Terminal),
    /// In `(q|r)`, it is in both first(q) and first(r).
    Choice(Terminal),
    /// In `(q)*`, it is in both cont(q) and first(q).
    Repeated(Terminal),
}

impl Pattern {
    pub const EMPTY: Pattern = Pattern::Sequence(Vec::new());

    pub fn matches_empty(&self) -> bool {
        match self {
            Pattern::Label(_) => false,
            Pattern::Sequence(parts) => parts.iter().all(Pattern::matches_empty),
            Pattern::Choice(choices) => choices.iter().any(Pattern::matches_empty),
            Pattern::Repeated(_) => true,
        }
    }

    /// The delimiters that can start a match.
    pub fn first(&self) -> Delimiters {
        match self {
            Pattern::Label((delimiter, _)) => Delimiters::from([*delimiter]),
            Pattern::Sequence(parts) => {
                let count = parts.iter().take_while(|part| part.matches_empty()).count();
                parts.iter().take(count + 1).flat_map(Pattern::first).collect()
            }
            Pattern::Choice(choices) => choices.iter().flat_map(Pattern::first).collect(),
            Pattern::Repeated(inner) => inner.first(),
        }
    }

    /// The delimiters that can make a match into a longer one.
    pub fn cont(&self) -> Delimiters {
        let mut cont: Delimiters = match self {
            Pattern::Label(_) => Delimiters::new(),
            Pattern::Sequence(parts) => {
                let count = parts.iter().rev().take_while(|part| part.matches_empty()).count();
                parts.iter().rev().take(count + 1).flat_map(Pattern::cont).collect()
            }
            Pattern::Choice(choices) => choices.iter().flat_map(Pattern::cont).collect(),
            Pattern::Repeated(inner) => inner.cont(),
        };
        if self.matches_empty() {
            cont.extend(self.first());
        }
        cont
    }

    /// The delimiters that can follow a match that began with `labels`: cont(ω).
    pub fn cont_after(&self, labels: impl IntoIterator<Item = Label>) -> Delimiters {
        let rest = labels.into_iter().try_fold(self.clone(), |rest, label| rest.after(label));
        rest.map(|rest| rest.first()).unwrap_or_default()
    }

    /// What is left to match after one label, if a match can start with it. The restrictions leave at most one way.
    fn after(&self, label: Label) -> Option<Pattern> {
        match self {
            Pattern::Label(own) => (*own == label).then_some(Pattern::EMPTY),
            Pattern::Choice(choices) => choices.iter().find_map(|choice| choice.after(label)),
            Pattern::Repeated(inner) => Some(Pattern::Sequence(vec![inner.after(label)?, self.clone()])),
            Pattern::Sequence(parts) => {
                let count = parts.iter().take_while(|part| part.matches_empty()).count();
                let (at, rest) =
                    (0..).zip(parts).take(count + 1).find_map(|(at, part)| Some((at, part.after(label)?)))?;
                Some(Pattern::Sequence([&[rest], &parts[at + 1..]].concat()))
            }
        }
    }

    pub fn breach(&self) -> Option<Breach> {
        let shared = |left: &Delimiters, right: Delimiters| left.intersection(&right).next().copied();
        match self {
            Pattern::Label(_) => None,
            Pattern::Sequence(parts) => {
                let mut cont = Delimiters::new();
                parts.iter().find_map(|part| {
                    let breach = part.breach().or_else(|| shared(&cont, part.first()).map(Breach::Sequence));
                    cont.retain(|_| part.matches_empty());
                    cont.extend(part.cont());
                    breach
                })
            }
            Pattern::Choice(choices) => {
                let mut first = Delimiters::new();
                choices.iter().find_map(|choice| {
                    let breach = choice.breach().or_else(|| shared(&first, choice.first()).map(Breach::Choice));
                    first.extend(choice.first());
                    breach
                })
            }
            Pattern::Repeated(inner) => {
                inner.breach().or_else(|| shared(&inner.cont(), inner.first()).map(Breach::Repeated))
            }
        }
    }

    /// Every label in it.
    pub fn labels(&self) -> Vec<Label> {
        match self {
            Pattern::Label(label) => vec![*label],
            Pattern::Sequence(parts) | Pattern::Choice(parts) => parts.iter().flat_map(Pattern::labels).collect(),
            Pattern::Repeated(inner) => inner.labels(),
        }
    }

    /// Some short matches, shortest first.
    pub fn examples(&self) -> Vec<Vec<Label>> {
        const MOST: usize = 24;
        let mut examples = match self {
            Pattern::Label(label) => vec![vec![*label]],
            Pattern::Choice(choices) => choices.iter().flat_map(Pattern::examples).collect(),
            Pattern::Repeated(inner) => [Vec::new()].into_iter().chain(inner.examples()).collect(),
            Pattern::Sequence(parts) => parts.iter().fold(vec![Vec::new()], |heads, part| {
                let tails = part.examples();
                heads
                    .iter()
                    .flat_map(|head| tails.iter().map(move |tail| [&head[..], tail].concat()))
                    .take(MOST)
                    .collect()
            }),
        };
        examples.sort_by_key(Vec::len);
        examples.truncate(MOST);
        examples
    }
}
