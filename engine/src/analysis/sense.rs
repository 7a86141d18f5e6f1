//! Sense as evidence: of two fixes that both parse, the one that leaves nonsense loses.
//!
//! Only a text that parses can be judged. So a first pass mends it all, each rival is then tried in the place of its
//! problem's first fix, and if any gains by that a second pass ranks again.

use crate::checker::check::Sense;
use crate::checker::with_model;
use crate::language::Language;
use crate::language::tree::Tree;
use crate::score::tuning::sense::{FAULT, GREATEST_GAIN, MOST_BYTES, MOST_SLIPS, UNKNOWN_NAMES};
use crate::text::source::Source;
use crate::text::{ChangeSet, Edit, Side};

/// How one problem was mended, in the offsets of the user's text.
pub struct Choice {
    pub first: Vec<Edit>,
    /// Those that get as far, best first, each with how much more it costs.
    pub rivals: Vec<(Vec<Edit>, f32)>,
}

/// How much likelier a fix is than its clues say.
pub struct Gain {
    pub edits: Vec<Edit>,
    pub amount: f32,
    /// Whether it is the best there is, and still makes something odd. It is then only a guess.
    pub is_odd: bool,
}

pub fn can_judge(language: &Language, source: &Source) -> bool {
    language.is_checked() && source.len() <= MOST_BYTES
}

/// For the rivals in the last few choices. One is judged only if it could overtake the best so far.
pub fn gains(language: &Language, written: &str, choices: &[Choice]) -> Vec<Gain> {
    let judge = |taken: &[&[Edit]]| {
        let mended = together(taken)?.apply(written);
        with_model(&Tree::of(language, &mended)?, None, true, |model| Sense::of(model, written))
    };
    let mut taken: Vec<&[Edit]> = choices.iter().map(|choice| &choice.first[..]).collect();
    let (Some(mut so_far), mut gains) = (judge(&taken), Vec::new()) else { return Vec::new() };
    for (number, choice) in choices.iter().enumerate().skip(choices.len().saturating_sub(MOST_SLIPS)) {
        let (mut least, mut best) = (0.0, None);
        for (edits, behind) in &choice.rivals {
            if behind - cost(&so_far).min(GREATEST_GAIN) >= least {
                break;
            }
            taken[number] = edits;
            let Some(sense) = judge(&taken).filter(|sense| sense.keeps_as_much_as(&so_far)) else { continue };
            let amount = (cost(&so_far) - cost(&sense)).min(GREATEST_GAIN);
            gains.extend((amount > 0.0).then(|| Gain { edits: edits.clone(), amount, is_odd: false }));
            if behind - amount < least {
                (least, best) = (behind - amount, Some((edits, sense)));
            }
        }
        taken[number] = &choice.first;
        if let Some((edits, sense)) = best {
            (taken[number], so_far) = (edits, sense);
        }
    }
    if let Some(changes) = together(&taken) {
        let judged = choices.iter().zip(taken).filter(|(choice, _)| !choice.rivals.is_empty());
        let odd = judged.filter(|(_, edits)| edits.iter().any(|edit| makes_oddity(written, &changes, edit, &so_far)));
        gains.extend(odd.map(|(_, edits)| Gain { edits: edits.to_vec(), amount: 0.0, is_odd: true }));
    }
    gains
}

/// `None` if they overlap.
fn together(taken: &[&[Edit]]) -> Option<ChangeSet<'static>> {
    let mut edits: Vec<Edit> = taken.concat();
    edits.sort_by_key(|edit| (edit.start, edit.end));
    edits.windows(2).all(|pair| pair[0].end <= pair[1].start).then(|| ChangeSet::new(edits))
}

/// Whether an edit lies inside something odd, as the `,` of `if (a, b < c)` does, or cuts it off, as in `int n; 0;`.
fn makes_oddity(written: &str, changes: &ChangeSet, edit: &Edit, sense: &Sense) -> bool {
    let next = written.len() - written[edit.end..].trim_start_matches([' ', '\t']).len();
    let (start, next) = (changes.forward(edit.start, Side::Before), changes.forward(next, Side::Beyond));
    sense.oddities.iter().any(|odd| odd.start < start && next < odd.end || odd.start == next)
}

fn cost(sense: &Sense) -> f32 {
    sense.faults as f32 * FAULT + UNKNOWN_NAMES[sense.unknown_names.min(UNKNOWN_NAMES.len() - 1)]
}
