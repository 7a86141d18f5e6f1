//! Rules out the shapes that a node cannot match, from its kind and the kind of its first part alone.

use crate::language::Language;
use crate::language::naming::shapes::{Form, RuleSet, Shape, Step};
use crate::language::tree::kinds::{Candidates, Kind};

pub fn of(language: &Language, kind: &Kind, shapes: &[&Shape]) -> Candidates {
    let may_start = |shape: &&Shape| first_part(shape).is_none_or(|part| may_match(language, kind, part));
    Candidates {
        as_whole: (0..shapes.len() as u32).filter(|&at| may_match(language, kind, shapes[at as usize])).collect(),
        as_first_part: shapes.iter().map(may_start).collect(),
    }
}

/// The rule that has a node's parts, if any shape names it.
#[inline]
pub fn own_rule(language: &Language, kind: &Kind) -> RuleSet {
    kind.own_rule.map_or(0, |rule| language.naming.bits[rule.index()])
}

fn may_match(language: &Language, kind: &Kind, shape: &Shape) -> bool {
    match &shape.form {
        // Any other rule that matches the node has the node itself as its only part.
        Form::Node(rules, steps) if *rules != 0 && parts(steps).count() > 1 => rules & own_rule(language, kind) != 0,
        Form::Node(rules, _) => *rules == 0 || rules & kind.named != 0,
        Form::OneOf(choices) => choices.iter().any(|choice| may_match(language, kind, choice)),
        Form::Terminal(terminal) => kind.terminal == Some(*terminal),
        Form::Text(spelling) => {
            kind.terminal.map(|it| &language.vocabulary[it]).is_some_and(|info| !info.literal || info.name == *spelling)
        }
        Form::Any | Form::Not(_) => true,
    }
}

/// What a node's first part has to match, if the shape says: `"print"` of `call[^ "print" "("]`.
fn first_part(shape: &Shape) -> Option<&Shape> {
    let Form::Node(_, steps) = &shape.form else { return None };
    let has_gap_first = steps.iter().take_while(|step| part(step).is_none()).any(|step| matches!(step, Step::Gap));
    let is_anchored = matches!(steps.first(), Some(Step::Start)) && !has_gap_first && parts(steps).count() > 1;
    parts(steps).next().filter(|_| is_anchored)
}

fn parts(steps: &[Step]) -> impl Iterator<Item = &Shape> {
    steps.iter().filter_map(part)
}

fn part(step: &Step) -> Option<&Shape> {
    if let Step::Keep(shape) | Step::Delete(shape) = step { Some(shape) } else { None }
}
