//! The clues that price an edit where it stands: its neighbours, its line, its spacing, and how far off the error is.

use std::cmp::Ordering;

use super::action::{Action, Feature, Link};
use super::bounds::{ADJACENT, SEVERAL};
use super::clue::Clue;
use super::proposal::{Proposal, Rewrite};
use crate::language::costs::{Target, hash};
use crate::papers::step::{Change, Step};
use crate::site::Site;
use crate::syntax::vocabulary::{Class, Terminal, TerminalInfo};

/// The clues for an edit that leaves the token before `at` on its left and the token `next` on its right.
fn clues<'a>(site: &Site<'a>, at: usize, next: usize) -> [Clue<'a>; 14] {
    let back = |count: usize| at.checked_sub(count).map_or("BREAK", |at| site.word(at));
    let opener = site.outline.opener(at);
    let inside = opener.map_or("nothing", |at| site.word(at));
    let owner = opener.and_then(|at| at.checked_sub(1)).map_or("", |at| site.word(at));
    let head = site.word(site.line_start(site.statement_start(at)));
    let distance = distance(site, at);
    [
        Clue::Always,
        Clue::After(back(1)),
        Clue::Before(site.word(next)),
        Clue::Error(distance),
        Clue::Inside(inside, owner),
        Clue::Line(head, inside),
        Clue::Between(back(1), site.word(next)),
        Clue::AfterTwo(back(2), back(1)),
        Clue::BeforeTwo(site.word(next), site.word(next + 1)),
        Clue::ErrorAt(distance, site.word(site.focus)),
        Clue::Spaced(spacing(site, at), if next > at { spacing(site, next) } else { fit(site, at) }),
        Clue::Skeleton(imbalance(site, at), if next > at && site.outline.is_marked(at) { "marked" } else { "" }),
        Clue::LineBefore(head, site.word(next)),
        Clue::SpacedAfter(spacing(site, at), back(1)),
    ]
}

fn distance(site: &Site, at: usize) -> &'static str {
    let Some(tokens) = site.focus.checked_sub(at) else { return "passed" };
    let is_line_above = site.starts_line(site.focus) && site.same_line(at, site.focus - 1);
    match (tokens, site.same_line(at, site.focus), is_line_above) {
        (0, ..) => "here",
        (1, false, _) => "past-line-end",
        (2, false, true) => "past-last-token",
        (_, false, true) => "next-line",
        (..=12, false, false) => "lines-on",
        (_, false, false) => "far-on",
        (1, ..) => "next",
        (2, ..) => "two-on",
        (3..=6, ..) => "soon",
        _ => "later-in-line",
    }
}

/// What lies between the token `at` and the one before.
fn spacing(site: &Site, at: usize) -> &'static str {
    let (Some(before), Some(token)) = (site.tokens.get(at.wrapping_sub(1)), site.tokens.get(at)) else { return "edge" };
    let names = |names: [&'static str; 3], at| names[(site.indent_change(at) as isize + 1) as usize];
    match token.start - before.end {
        _ if token.is_break() => names(["end-then-out", "end-then-level", "end-then-in"], at),
        _ if before.is_break() => names(["start-out", "start-level", "start-in"], at - 1),
        0 => "tight",
        1 => "space",
        _ => "wide",
    }
}

/// At a line break, how the next line is indented relative to the open bracket.
fn fit(site: &Site, at: usize) -> &'static str {
    let at = if site.starts_line(at) { at - 1 } else { at };
    let Some(opener) = site.outline.opener(at).filter(|_| site.tokens[at].is_break()) else { return "" };
    let is_closed_next = site.outline.partner(opener) == Some(at + 1);
    match (site.tokens[at].indent.width().cmp(&site.outline.anchor(opener)), is_closed_next) {
        (Ordering::Less, _) => "outside-opener",
        (Ordering::Equal, true) => "closes-opener",
        (Ordering::Equal, false) => "level-with-opener",
        (Ordering::Greater, _) => "inside-opener",
    }
}

/// How the brackets on this line are unbalanced, or else those in the site.
fn imbalance(site: &Site, at: usize) -> &'static str {
    let marks = &site.outline.marks;
    let from = site.line_start(site.statement_start(at));
    let near = marks[marks.partition_point(|mark| mark.token < from)..].first();
    match (near.filter(|mark| mark.token < at || site.same_line(mark.token, at)), marks.last()) {
        (Some(mark), _) if mark.opens != 0 => "unclosed-here",
        (Some(_), _) => "unopened-here",
        (None, Some(mark)) if mark.opens != 0 => "unclosed-elsewhere",
        (None, Some(_)) => "unopened-elsewhere",
        (None, None) => "balanced",
    }
}

/// Whether two steps insert brackets with nothing in them where no call or block can be meant.
pub fn is_empty_value(site: &Site, first: Step, second: Step) -> bool {
    let follows_operand = first.at > 0 && (site.is_name(first.at - 1) || site.info_at(first.at - 1).closes != 0);
    let is_block = first.inserted().is_some_and(|kind| site.info(kind).is_block());
    matches!(Link::of(site, &[first], second), Link::EmptyPair) && !follows_operand && !is_block
}

/// The plain cost of a proposal; `found` gets each of its features.
pub fn features<'a>(site: &'a Site, proposal: &'a Proposal, found: &mut impl FnMut(Feature<'a>)) -> f32 {
    match proposal {
        Proposal::Steps(steps) => step_features(site, steps, found),
        Proposal::Rewrite(rewrite) => rewrite_features(site, rewrite, found),
    }
}

pub fn of(site: &Site, proposal: &Proposal) -> f32 {
    let mut weights = 0.0;
    features(site, proposal, &mut |feature| weights += feature.weight(&site.language.costs)) + weights
}

fn step_features<'a>(site: &Site<'a>, steps: &[Step], found: &mut impl FnMut(Feature<'a>)) -> f32 {
    let mut plain = 0.0;
    for (count, &step) in steps.iter().enumerate() {
        let (inserted, deleted) = (step.inserted(), step.deleted(&site.tokens));
        // Brackets that are all left open at one place are one slip, however many they are.
        let closes_there =
            |other: &Step| other.at == step.at && other.inserted().is_some_and(|it| site.info(it).nesting() < 0);
        if count >= ADJACENT && steps[count - ADJACENT..=count].iter().all(closes_there) {
            continue;
        }
        plain += plain_cost(site, deleted, inserted);
        if count >= SEVERAL {
            continue;
        }
        if count > 0 && is_empty_value(site, steps[count - 1], step) {
            found(Action::Then(Link::EmptyPair).with(Clue::As("value", "")));
        }
        let Some(targets) = inserted.or(deleted).map(|kind| targets(site, kind)) else { continue };
        found(Action::Edit.with(Clue::Error(distance(site, step.at))));
        let (action, exact) = actions(site, step.at, step.change);
        for clue in clues(site, step.at, step.end()) {
            for action in [Some(action), exact.filter(|_| clue.prices_exact_replacements())].into_iter().flatten() {
                targets.into_iter().for_each(|target| found(Feature { action, target, clue }));
            }
        }
        if count > 0 {
            let action = Action::Then(Link::of(site, &steps[..count], step));
            let word = |step: Step| step.inserted().map_or(site.word(step.at), |kind| &site.info(kind).name);
            found(action.with(Clue::Always));
            found(action.with(Clue::Of(word(steps[count - 1]), word(step))));
        }
    }
    plain
}

/// The action of a change. A replacement has two: one names the class of the replaced token, and one the exact token.
fn actions<'a>(site: &Site<'a>, at: usize, change: Change) -> (Action<'a>, Option<Action<'a>>) {
    match change {
        Change::Insert(_) => (Action::Insert, None),
        Change::Delete => (Action::Delete, None),
        Change::Replace(_) => {
            let class = site.info(site.info_at(at).counts_as).class;
            (Action::Replace(class.name()), Some(Action::Replace(site.word(at))))
        }
    }
}

/// A replacement is one slip, so it costs the greater of its deletion and its insertion, and half of the other.
fn plain_cost(site: &Site, deleted: Option<Terminal>, inserted: Option<Terminal>) -> f32 {
    let delete = deleted.map_or(0, |kind| site.info(kind).delete_cost);
    let insert = inserted.map_or(0, |kind| site.info(kind).insert_cost);
    let is_alike = deleted.zip(inserted).is_some_and(|(wrong, right)| is_near_miss(site.info(wrong), site.info(right)));
    delete.max(insert) as f32 + if is_alike { 0.0 } else { delete.min(insert) as f32 / 2.0 }
}

/// Whether one operator is the other with a character too many, or with one missing, as `=` is for `==` and for `:=`.
fn is_near_miss(wrong: &TerminalInfo, right: &TerminalInfo) -> bool {
    let is_sign = |info: &TerminalInfo| matches!(info.class, Class::Operator | Class::Separator);
    is_sign(wrong)
        && is_sign(right)
        && match (wrong.name.as_bytes(), right.name.as_bytes()) {
            ([first, second], [one]) => one == first || one == second,
            ([one], [first, second]) => (one == first || one == second) && (first == second || *first == b':'),
            _ => false,
        }
}

fn rewrite_features<'a>(site: &Site<'a>, rewrite: &'a Rewrite, found: &mut impl FnMut(Feature<'a>)) -> f32 {
    let action = Action::Slip(rewrite.slip.name());
    for clue in clues(site, rewrite.at, rewrite.at).into_iter().filter(|clue| clue.prices_rewrites()) {
        found(action.with(clue));
    }
    let [first, second] = &rewrite.detail;
    if !first.is_empty() || !second.is_empty() {
        found(action.with(Clue::Kind(first, "")));
    }
    if !second.is_empty() {
        found(action.with(Clue::And(second)));
        found(action.with(Clue::Kind(first, second)));
    }
    // A kind of slip with few training pairs is priced by the features that it shares with the others.
    found(Action::Rewrite.with(Clue::Error(distance(site, rewrite.at))));
    found(Action::Rewrite.with(Clue::Plainly(if rewrite.guess { "unlikely" } else { "likely" })));
    for note in &rewrite.notes {
        [action, Action::Rewrite].into_iter().for_each(|action| found(action.with(Clue::Kind(note, ""))));
    }
    for clue in rewrite.shift.iter().flat_map(|shift| shift.clues(site)) {
        found(Action::Shift.with(clue));
    }
    rewrite.cost as f32
}

/// Prices every single edit at a token as [`of`] would, but with one look-up a clue for all terminals together.
pub struct Pricer {
    /// What can be inserted, with its two targets and its plain cost.
    insertable: Vec<(Terminal, [Target; 2], f32)>,
    weights: Vec<f32>,
}

impl Pricer {
    pub fn new(site: &Site, insertable: impl Iterator<Item = Terminal>) -> Pricer {
        let insertable = insertable.map(|kind| (kind, targets(site, kind), plain_cost(site, None, Some(kind))));
        Pricer { insertable: insertable.collect(), weights: vec![0.0; Target::count(&site.language.vocabulary)] }
    }

    /// The edits at a token that cost less than `limit`, cheapest first.
    pub fn edits_at(&mut self, site: &Site, at: usize, is_removable: bool, limit: f32) -> Vec<(f32, Change)> {
        let own = site.tokens[at].kind;
        let any_edit = Action::Edit.with(Clue::Error(distance(site, at))).weight(&site.language.costs);
        let weight =
            |weights: &[f32], [own, class]: [Target; 2]| any_edit + weights[own.index()] + weights[class.index()];
        let mut edits = Vec::with_capacity(32);
        let mut offer = |price: f32, change: Change| edits.extend((price < limit).then_some((price, change)));

        let before = clues(site, at, at);
        let mut hashes = before.map(|clue| (clue, hash(&clue.words())));
        self.weigh(site, at, Change::Insert(own), &hashes);
        for &(kind, targets, plain) in &self.insertable {
            offer(plain + weight(&self.weights, targets), Change::Insert(kind));
        }
        if is_removable {
            // Many clues are the same as for an insertion, and need no hashing again.
            for (hashed, clue) in hashes.iter_mut().zip(clues(site, at, at + 1)) {
                if !clue.words().into_iter().zip(hashed.0.words()).all(|(now, before)| std::ptr::eq(now, before)) {
                    *hashed = (clue, hash(&clue.words()));
                }
            }
            self.weigh(site, at, Change::Delete, &hashes);
            offer(plain_cost(site, Some(own), None) + weight(&self.weights, targets(site, own)), Change::Delete);
            self.weigh(site, at, Change::Replace(own), &hashes);
            for &(kind, targets, plain) in self.insertable.iter().filter(|(kind, ..)| *kind != own) {
                let weight = weight(&self.weights, targets);
                if plain + weight < limit {
                    offer(plain_cost(site, Some(own), Some(kind)) + weight, Change::Replace(kind));
                }
            }
        }
        edits.sort_by(|one, other| one.0.total_cmp(&other.0));
        edits
    }

    fn weigh(&mut self, site: &Site, at: usize, change: Change, clues: &[(Clue, u64)]) {
        self.weights.fill(0.0);
        let (action, exact) = actions(site, at, change);
        let mut add = |action: u64, clue: u64| {
            for &(target, weight) in site.language.costs.row(action, clue) {
                self.weights[target.index()] += weight;
            }
        };
        let action = hash(&action.words());
        for &(_, clue) in clues {
            add(action, clue);
        }
        if let Some(exact) = exact.map(|exact| hash(&exact.words())) {
            for &(_, clue) in clues.iter().filter(|(clue, _)| clue.prices_exact_replacements()) {
                add(exact, clue);
            }
        }
    }
}

fn targets(site: &Site, kind: Terminal) -> [Target; 2] {
    let kind = site.info(kind).counts_as;
    [Target::terminal(kind), Target::class(site.info(kind).class)]
}
