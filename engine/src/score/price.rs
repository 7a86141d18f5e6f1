//! The clues that price an edit where it stands: its neighbours, its line, its spacing, and how far off the error is.

use std::cmp::Ordering;

use super::proposal::{Proposal, Rewrite};
use crate::language::costs::{ALWAYS, Action, Clue, Feature, Target, hash};
use crate::papers::step::{Change, Step};
use crate::site::Site;
use crate::syntax::vocabulary::{Class, Terminal, TerminalInfo};

const CLUE_COUNT: usize = 14;
/// A replacement has two tokens to vary, so by exact token it is priced on the first few clues only.
const FEW: usize = 6;
/// Steps after this many are priced by their plain costs alone.
const MOST_PRICED_STEPS: usize = 8;
const MOST_PRICED_CLOSERS: usize = 3;

/// The clues for an edit that leaves the token before `at` on its left and the token `next` on its right.
fn clues<'a>(site: &Site<'a>, at: usize, next: usize) -> [Clue<'a>; CLUE_COUNT] {
    let back = |count: usize| at.checked_sub(count).map_or("BREAK", |at| site.word(at));
    let opener = site.outline.opener(at);
    let inside = opener.map_or("nothing", |at| site.word(at));
    let owner = opener.and_then(|at| at.checked_sub(1)).map_or("", |at| site.word(at));
    let head = site.word(site.line_start(site.statement_start(at)));
    let distance = distance(site, at);
    [
        ALWAYS,
        ["after", back(1), ""],
        ["before", site.word(next), ""],
        ["error", distance, ""],
        ["inside", inside, owner],
        ["line", head, inside],
        ["between", back(1), site.word(next)],
        ["after-two", back(2), back(1)],
        ["before-two", site.word(next), site.word(next + 1)],
        ["error-at", distance, site.word(site.focus)],
        ["spaced", spacing(site, at), if next > at { spacing(site, next) } else { fit(site, at) }],
        ["skeleton", imbalance(site, at), if next > at && site.outline.is_marked(at) { "marked" } else { "" }],
        ["line-before", head, site.word(next)],
        ["spaced-after", spacing(site, at), back(1)],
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

/// At a line break, how the next line stands to the bracket that is open.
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

/// What the skeleton makes of the brackets on this line, or else of those in the site.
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

/// How a step stands to those before it in the same fix.
#[derive(Clone, Copy)]
pub enum Link {
    EmptyPair,
    Partner,
    OldPartner,
    TheSame,
    Moved,
    DeleteNext,
    AddNext,
    Elsewhere,
}

impl Link {
    /// As actions in a table of costs, in the order of the variants.
    pub const NAMES: [&str; 8] = [
        "then-empty-pair",
        "then-partner",
        "then-old-partner",
        "then-the-same",
        "then-moved",
        "then-delete-next",
        "then-add-next",
        "then-elsewhere",
    ];

    #[inline]
    pub fn of(site: &Site, before: &[Step], step: Step) -> Link {
        let last = before[before.len() - 1];
        let is_adjacent = last.end() == step.at;
        let closes = step.inserted().map_or(0, |kind| site.info(kind).closes);
        let opens_it = |it: &Step| it.inserted().is_some_and(|kind| site.info(kind).opens & closes != 0);
        let deletes_partner = |it: &Step| it.change == Change::Delete && site.outline.partner(it.at) == Some(step.at);
        let (inserted, deleted) = (step.inserted(), step.deleted(&site.tokens));
        if closes != 0 && before.iter().any(opens_it) {
            if is_adjacent { Link::EmptyPair } else { Link::Partner }
        } else if inserted.is_none() && before.iter().any(deletes_partner) {
            Link::OldPartner
        } else if (last.inserted(), last.deleted(&site.tokens)) == (inserted, deleted) {
            Link::TheSame
        } else if (last.inserted(), last.deleted(&site.tokens)) == (deleted, inserted) {
            Link::Moved
        } else if is_adjacent {
            if inserted.is_none() { Link::DeleteNext } else { Link::AddNext }
        } else {
            Link::Elsewhere
        }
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

pub fn price(site: &Site, proposal: &Proposal) -> f32 {
    let mut weights = 0.0;
    features(site, proposal, &mut |feature| weights += site.language.costs.weight(&feature)) + weights
}

fn step_features<'a>(site: &Site<'a>, steps: &[Step], found: &mut impl FnMut(Feature<'a>)) -> f32 {
    let mut plain = 0.0;
    for (count, &step) in steps.iter().enumerate() {
        let (inserted, deleted) = (step.inserted(), step.deleted(&site.tokens));
        // Brackets that are all left open at one place are one slip, however many they are.
        let closes_there =
            |other: &Step| other.at == step.at && other.inserted().is_some_and(|it| site.info(it).nesting() < 0);
        if count >= MOST_PRICED_CLOSERS && steps[count - MOST_PRICED_CLOSERS..=count].iter().all(closes_there) {
            continue;
        }
        plain += plain_cost(site, deleted, inserted);
        if count >= MOST_PRICED_STEPS {
            continue;
        }
        if count > 0 && is_empty_value(site, steps[count - 1], step) {
            found(Feature { action: ["then-empty-pair", ""], target: Target::NONE, clue: ["as", "value", ""] });
        }
        let Some(targets) = inserted.or(deleted).map(|kind| targets(site, kind)) else { continue };
        found(Feature { action: ["edit", ""], target: Target::NONE, clue: ["error", distance(site, step.at), ""] });
        for (rank, clue) in clues(site, step.at, step.end()).into_iter().enumerate() {
            for action in actions(site, step.at, step.change, rank) {
                targets.into_iter().for_each(|target| found(Feature { action, target, clue }));
            }
        }
        if count > 0 {
            let action = [Link::NAMES[Link::of(site, &steps[..count], step) as usize], ""];
            let word = |step: Step| step.inserted().map_or(site.word(step.at), |kind| &site.info(kind).name);
            for clue in [ALWAYS, ["of", word(steps[count - 1]), word(step)]] {
                found(Feature { action, target: Target::NONE, clue });
            }
        }
    }
    plain
}

fn actions<'a>(site: &Site<'a>, at: usize, change: Change, clue: usize) -> impl Iterator<Item = Action<'a>> {
    let actions = match change {
        Change::Insert(_) => [Some(["insert", ""]), None],
        Change::Delete => [Some(["delete", ""]), None],
        Change::Replace(_) => {
            let class = site.info(site.info_at(at).counts_as).class;
            [Some(["replace", class.name()]), (clue < FEW).then(|| ["replace", site.word(at)])]
        }
    };
    actions.into_iter().flatten()
}

fn plain_cost(site: &Site, deleted: Option<Terminal>, inserted: Option<Terminal>) -> f32 {
    let delete = deleted.map_or(0, |kind| site.info(kind).delete_cost);
    let insert = inserted.map_or(0, |kind| site.info(kind).insert_cost);
    // One wrong token is more likely than a missing one and an extra one side by side, above all `=` for `==`.
    let is_alike = deleted.zip(inserted).is_some_and(|(wrong, right)| {
        let (wrong, right) = (site.info(wrong), site.info(right));
        let is_sign = |info: &TerminalInfo| matches!(info.class, Class::Operator | Class::Separator);
        is_sign(wrong)
            && is_sign(right)
            && matches!(
                (wrong.name.as_bytes(), right.name.as_bytes()),
                ([one], [first, second]) | ([first, second], [one]) if one == first || one == second
            )
            && (wrong.name.len() == 2
                || right.name.as_bytes()[0] == right.name.as_bytes()[1]
                || right.name.starts_with(':'))
    });
    delete.max(insert) as f32 + if is_alike { 0.0 } else { delete.min(insert) as f32 / 2.0 }
}

fn rewrite_features<'a>(site: &Site<'a>, rewrite: &'a Rewrite, found: &mut impl FnMut(Feature<'a>)) -> f32 {
    let [first, second] = &rewrite.detail;
    let around = clues(site, rewrite.at, rewrite.at);
    let own = [["kind", first, ""], ["and", second, ""], ["kind", first, second]];
    let own = own.into_iter().take(if second.is_empty() { usize::from(!first.is_empty()) } else { 3 });
    for clue in [0, 1, 2, 3, 5, 8, 9, 11].map(|rank| around[rank]).into_iter().chain(own) {
        found(Feature { action: [&rewrite.name, ""], target: Target::NONE, clue });
    }
    // Kinds that the pairs never show must keep up with those that training makes cheaper.
    let likelihood = if rewrite.cost <= 3.0 { "likely" } else { "unlikely" };
    found(Feature { action: ["rewrite", ""], target: Target::NONE, clue: ["plainly", likelihood, ""] });
    for [name, first, second] in &rewrite.shared {
        found(Feature { action: ["shift", ""], target: Target::NONE, clue: [name, first, second] });
    }
    rewrite.cost
}

/// Prices every single edit at a token as [`price`] would, but with one look-up a clue for all terminals together.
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
        let any_edit = site.weight("edit", ["error", distance(site, at), ""]);
        let weight =
            |weights: &[f32], [own, class]: [Target; 2]| any_edit + weights[own.index()] + weights[class.index()];
        let mut edits = Vec::with_capacity(32);
        let mut offer = |price: f32, change: Change| edits.extend((price < limit).then_some((price, change)));

        let before = clues(site, at, at);
        let mut hashes = before.map(|clue| hash(&clue));
        self.weigh(site, at, Change::Insert(own), &hashes);
        for &(kind, targets, plain) in &self.insertable {
            offer(plain + weight(&self.weights, targets), Change::Insert(kind));
        }
        if is_removable {
            for ((hash_of_clue, clue), before) in hashes.iter_mut().zip(clues(site, at, at + 1)).zip(before) {
                if !clue.iter().zip(before).all(|(now, before)| std::ptr::eq(*now, before)) {
                    *hash_of_clue = hash(&clue);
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
        edits.sort_by(|left, right| left.0.total_cmp(&right.0));
        edits
    }

    fn weigh(&mut self, site: &Site, at: usize, change: Change, clues: &[u64]) {
        self.weights.fill(0.0);
        for (action, count) in actions(site, at, change, 0).zip([CLUE_COUNT, FEW]) {
            let action = hash(&action);
            for &(target, weight) in clues[..count].iter().flat_map(|&clue| site.language.costs.row(action, clue)) {
                self.weights[target.index()] += weight;
            }
        }
    }
}

fn targets(site: &Site, kind: Terminal) -> [Target; 2] {
    let kind = site.info(kind).counts_as;
    [Target::terminal(kind), Target::class(site.info(kind).class)]
}
