//! The evidence that only the mended text gives: how far it parses, whether its indentation then agrees with its
//! brackets, and whether it uses names as the rest of the text does.

use std::cell::OnceCell;

use super::calls;
use super::proposal::Proposal;
use super::usage::Echo;
use crate::dialects::lisp::{self, Misfit};
use crate::language::costs::{Clue, Feature, Target};
use crate::site::Site;
use crate::site::outline::Misfits;
use crate::site::trial::{Progress, Verified};
use crate::syntax::lexer::Token;
use crate::syntax::parser::stacks::mix;
use crate::syntax::vocabulary::{Class, Terminal};

/// What it costs for a name to be followed by what usually follows its class, and by something else.
const USUAL_FOLLOWER: f32 = -3.0;
const UNUSUAL_FOLLOWER: f32 = 1.0;
/// One bracket may put many lines out of line, and the fix that mends the last of them must still gain by it.
const MOST_ALIGNED_LINES: i32 = 40;

/// The site as it is before any fix, to compare with.
#[derive(Default)]
pub struct Evidence {
    misfits: OnceCell<Misfits>,
    shapes: OnceCell<Shapes>,
}

/// By token: the hash of the tokens before it, and that of those from it on with its multiplier.
struct Shapes {
    heads: Vec<u64>,
    tails: Vec<(u64, u64)>,
}

fn feature<'a>(action: &'a str, clue: Clue<'a>) -> Feature<'a> {
    Feature { action: [action, ""], target: Target::NONE, clue }
}

/// What is still broken after a fix, given how far the best of its rivals gets.
pub fn remainder(site: &Site, progress: Progress, furthest: Progress) -> Feature<'static> {
    let failure = site.index_of(progress);
    let gain = failure.saturating_sub(site.focus);
    let distance = match gain {
        _ if progress == Progress::ACCEPTED => "nothing",
        _ if site.is_end(failure) && failure < site.tokens.len() => "the-end",
        ..=1 => "next-token",
        2..=3 => "soon",
        _ if site.same_line(failure, site.focus) => "this-line",
        4..=12 => "nearby",
        _ => "further-on",
    };
    let rivals = match furthest {
        _ if progress == furthest => "best",
        Progress::ACCEPTED => "avoidable",
        _ => "outrun",
    };
    feature("leaves", ["broken", distance, rivals])
}

impl Evidence {
    /// The cost that needs no table; `found` gets the features.
    pub fn features<'a>(
        &self,
        site: &'a Site,
        proposal: &Proposal,
        verified: &Verified,
        found: &mut impl FnMut(Feature<'a>),
    ) -> f32 {
        self.layout(site, verified, found);
        let Proposal::Steps(steps) = proposal else { return 0.0 };
        calls::features(site, steps, found);
        let mut cost = 0.0;
        for run in steps.chunk_by(|left, right| left.end() == right.at).take(3) {
            let (from, to) = (run[0].at, run[run.len() - 1].end());
            let old =
                |range: std::ops::Range<usize>| range.filter(|&at| at < site.tokens.len()).map(|at| Echo::at(site, at));
            let inserted = run.iter().filter_map(|step| step.inserted()).map(|kind| Echo { kind, name: None });
            let left = old(from.saturating_sub(2)..from);
            let seam = from.min(2);
            let tokens: Vec<Echo> = left.chain(inserted.take(4)).chain(old(to..to + 2)).collect();
            let unseen = tokens
                .windows(3)
                .filter(|it| site.echoes.count_of_kinds(site, [it[0].kind, it[1].kind, it[2].kind]) == 0);
            let size = if site.tokens.len() < 80 { "short-text" } else { "long-text" };
            found(feature("writes", ["unseen-runs", ["0", "1", "2", "3"][unseen.count().min(3)], size]));
            for pair in tokens[seam.saturating_sub(1)..tokens.len().saturating_sub(1)].windows(2) {
                cost += name_features(site, pair[0], pair[1], found);
            }
            for at in (from..to).filter(|&at| site.is_name(at)) {
                found(feature(
                    "drops",
                    ["name", if site.echoes.count_of_name(site, at) > 1 { "familiar" } else { "once" }, ""],
                ));
            }
        }
        cost
    }

    fn layout<'a>(&self, site: &Site<'a>, verified: &Verified, found: &mut impl FnMut(Feature<'a>)) {
        let vocabulary = &site.language.vocabulary;
        let old = &site.tokens[verified.old.clone()];
        let is_structure = |token: &&Token| token.is_break() || vocabulary[token.kind].is_bracket();
        let kinds = |tokens| <[Token]>::iter(tokens).filter(is_structure).map(|token: &Token| token.kind);
        if kinds(old).eq(kinds(&verified.new)) {
            return;
        }
        for (misfit, change) in site.language.layout.aligned.then(|| lisp::change(site, verified)).into_iter().flatten()
        {
            let name = if misfit == Misfit::Outside { "lines-outside" } else { "lines-adrift" };
            for _ in 0..change.abs().min(MOST_ALIGNED_LINES) {
                found(feature(if change < 0 { "mends" } else { "makes" }, [name, "", ""]));
            }
        }
        let before = *self.misfits.get_or_init(|| Misfits::of(vocabulary, site.tokens.iter()));
        let after = verified.misfits(site);
        let is_tidy = (before.closers.min(after.closers) + before.siblings.min(after.siblings)) * 12 <= before.lines;
        let neatness = if is_tidy { "tidy" } else { "ragged" };
        let changes = [
            ("misplaced-closers", after.closers - before.closers, neatness),
            ("unindented-contents", after.contents - before.contents, neatness),
            ("unaligned-lines", after.siblings - before.siblings, neatness),
            ("unmatched-brackets", after.unmatched - before.unmatched, ""),
        ];
        // Each misfit counts alike, so a fix that mends one more always wins.
        for (name, change, neatness) in changes {
            for _ in 0..change.abs().min(6) {
                found(feature(if change < 0 { "mends" } else { "makes" }, [name, neatness, ""]));
            }
        }
    }

    /// Equal for fixes that give the same program but for spelling and spacing.
    pub fn shape(&self, site: &Site, verified: &Verified) -> u64 {
        const BASE: u64 = 0x9e37_79b9_7f4a_7c15;
        let digit = |token: &Token| match site.info(site.info(token.kind).counts_as) {
            _ if token.is_break() => site.language.layout.offside.then(|| mix(1, token.indent.columns.into())),
            info if info.class == Class::Value && info.says.is_none() => Some(mix(2, info.colour as u64)),
            info => Some(mix(3, info.counts_as.0.into())),
        };
        let extend =
            |hash: u64, token: &Token| digit(token).map_or(hash, |it| hash.wrapping_mul(BASE).wrapping_add(it));
        let Shapes { heads, tails } =
            self.shapes.get_or_init(|| {
                let mut heads = vec![0];
                let mut tails = vec![(0u64, 1u64)];
                for (first, last) in site.tokens.iter().zip(site.tokens.iter().rev()) {
                    heads.push(extend(heads[heads.len() - 1], first));
                    let (hash, power) = tails[tails.len() - 1];
                    tails.push(digit(last).map_or((hash, power), |it| {
                        (hash.wrapping_add(it.wrapping_mul(power)), power.wrapping_mul(BASE))
                    }));
                }
                tails.reverse();
                Shapes { heads, tails }
            });
        let (tail, power) = tails[verified.old.end];
        verified.new.iter().fold(heads[verified.old.start], extend).wrapping_mul(power).wrapping_add(tail)
    }
}

/// The evidence on two tokens that a fix makes neighbours.
fn name_features<'a>(site: &Site<'a>, left: Echo, right: Echo, found: &mut impl FnMut(Feature<'a>)) -> f32 {
    for (name, other, name_is_first) in [(left, right, true), (right, left, false)] {
        let Some(at) = name.name else { continue };
        let usage = match site.echoes.count_of_pair(site, name, other.kind, name_is_first) {
            0 if site.echoes.count_of_name(site, at) > 1 => "never",
            0 => "unknown",
            _ => "as-elsewhere",
        };
        let action = if name_is_first { "follows-name" } else { "precedes-name" };
        found(feature(action, ["usage", usage, ""]));
        found(feature(action, ["usage", usage, &site.info(other.kind).name]));
    }
    let Some(class) = left.name.and_then(|at| site.echoes.class_of(site, at)) else { return 0.0 };
    found(feature("follows-name", ["declared", &class.name, &site.info(right.kind).name]));
    match &class.usually[..] {
        [] => 0.0,
        usually if usually.contains(&right.kind) => USUAL_FOLLOWER,
        _ if right.kind == Terminal::BREAK => 0.0,
        _ => UNUSUAL_FOLLOWER,
    }
}
