//! Sense as evidence: of two fixes that both parse, the one that leaves nonsense loses.
//!
//! Only a text that parses can be judged. So a first pass mends it all, each rival is then tried in the place of its
//! problem's first fix, and if any gains by that a second pass ranks again.

use crate::language::Language;
use crate::names::sense::Sense;
use crate::score::tuning::sense::{FAULT, GREATEST_GAIN, MOST_BYTES, MOST_SLIPS, UNKNOWN_NAMES};
use crate::text::order::Order;
use crate::text::source::Source;
use crate::text::{ChangeSet, Edit};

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
}

pub fn can_judge(language: &Language, source: &Source) -> bool {
    !language.naming.is_silent() && source.len() <= MOST_BYTES
}

/// For the rivals in the last few choices. One is judged only if it could overtake the best so far.
pub fn gains(language: &Language, written: &str, choices: &[Choice]) -> Vec<Gain> {
    let judge = |taken: &[&[Edit]]| {
        let mut edits: Vec<Edit> = taken.concat();
        edits.order_by_key(|edit| (edit.start, edit.end));
        let is_apart = edits.windows(2).all(|pair| pair[0].end <= pair[1].start);
        Sense::of(language, written, &is_apart.then(|| ChangeSet::new(edits).apply(written))?)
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
            gains.extend((amount > 0.0).then(|| Gain { edits: edits.clone(), amount }));
            if behind - amount < least {
                (least, best) = (behind - amount, Some((edits, sense)));
            }
        }
        taken[number] = &choice.first;
        if let Some((edits, sense)) = best {
            (taken[number], so_far) = (edits, sense);
        }
    }
    gains
}

fn cost(sense: &Sense) -> f32 {
    sense.faults as f32 * FAULT + UNKNOWN_NAMES[sense.unknown_names.min(UNKNOWN_NAMES.len() - 1)]
}
