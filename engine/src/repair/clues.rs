//! The clues that price an edit where it stands: its neighbours, its line, its spacing, and how far off the error is.

use std::cmp::Ordering;

use super::proposal::{Change, Proposal, Rewrite, Step};
use super::site::Site;
use crate::costs::{ALWAYS, Action, Clue, Feature, Target, hash};
use crate::vocabulary::{Class, Terminal, TerminalInfo};

const CLUE_COUNT: usize = 14;
/// A replacement has two tokens to vary, so by exact token it is priced on the first few clues only.
const FEW: usize = 6;
/// Steps after this many are priced by their plain costs alone.
const MOST_PRICED_STEPS: usize = 8;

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

/// How a step stands to those before it in the same fix, as an action.
pub fn link(site: &Site, before: &[Step], step: Step) -> &'static str {
    let opens = |kind: Option<Terminal>| kind.map_or(0, |kind| site.info(kind).opens);
    let closes = |kind: Option<Terminal>| kind.map_or(0, |kind| site.info(kind).closes);
    let last = before[before.len() - 1];
    let is_adjacent = last.end() == step.at;
    if before.iter().any(|it| opens(it.inserted()) & closes(step.inserted()) != 0) {
        if is_adjacent { "then-empty-pair" } else { "then-partner" }
    } else if step.change == Change::Delete
        && before.iter().any(|it| it.change == Change::Delete && site.outline.partner(it.at) == Some(step.at))
    {
        "then-old-partner"
    } else if (last.inserted(), last.deleted(site)) == (step.inserted(), step.deleted(site)) {
        "then-the-same"
    } else if (last.inserted(), last.deleted(site)) == (step.deleted(site), step.inserted()) {
        "then-moved"
    } else if is_adjacent {
        if step.change == Change::Delete { "then-delete-next" } else { "then-add-next" }
    } else {
        "then-elsewhere"
    }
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
        let (inserted, deleted) = (step.inserted(), step.deleted(site));
        plain += plain_cost(site, deleted, inserted);
        if count >= MOST_PRICED_STEPS {
            continue;
        }
        let Some(subject) = inserted.or(deleted).map(|kind| site.info(kind).counts_as) else { continue };
        let targets = [Target::terminal(subject), Target::class(site.info(subject).class)];
        found(Feature { action: ["edit", ""], target: Target::NONE, clue: ["error", distance(site, step.at), ""] });
        for (rank, clue) in clues(site, step.at, step.end()).into_iter().enumerate() {
            for action in actions(site, step.at, step.change, rank) {
                targets.into_iter().for_each(|target| found(Feature { action, target, clue }));
            }
        }
        if count > 0 {
            let action = [link(site, &steps[..count], step), ""];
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

/// What every single edit at one token costs. Equal to [`price`], but with one look-up for all terminals.
pub struct Prices {
    pub delete: f32,
    /// By terminal.
    pub insert: Vec<f32>,
    pub replace: Vec<f32>,
}

impl Prices {
    pub fn at(site: &Site, at: usize) -> Prices {
        let vocabulary = &site.language.vocabulary;
        let own = site.tokens[at].kind;
        let hashes = |next| clues(site, at, next).map(|clue| hash(&clue));
        let (before, instead) = (hashes(at), hashes(at + 1));
        let any_edit = site.weight("edit", ["error", distance(site, at), ""]);
        let weights = |change: Change, clues: &[u64]| {
            let mut weights = vec![0.0; Target::count(vocabulary)];
            for (which, action) in actions(site, at, change, 0).enumerate() {
                let action = hash(&action);
                for &clue in &clues[..if which == 0 { CLUE_COUNT } else { FEW }] {
                    site.language.costs.row(action, clue).iter().for_each(|(target, it)| weights[target.index()] += it);
                }
            }
            move |kind: Terminal| {
                let kind = vocabulary[kind].counts_as;
                any_edit
                    + weights[Target::terminal(kind).index()]
                    + weights[Target::class(vocabulary[kind].class).index()]
            }
        };
        let (insert, replace) = (weights(Change::Insert(own), &before), weights(Change::Replace(own), &instead));
        Prices {
            delete: plain_cost(site, Some(own), None) + weights(Change::Delete, &instead)(own),
            insert: vocabulary.all().map(|kind| plain_cost(site, None, Some(kind)) + insert(kind)).collect(),
            replace: vocabulary.all().map(|kind| plain_cost(site, Some(own), Some(kind)) + replace(kind)).collect(),
        }
    }
}
