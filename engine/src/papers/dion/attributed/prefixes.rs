//! Tests the correct prefix property (Dion, 4.5): whatever the parser has taken can still be finished.

use super::spellings;
use super::tables::{Level, Tables};
use super::values::Store;
use crate::papers::dion::predictive::{Part, Predictive};
use crate::syntax::Syntax;
use crate::syntax::grammar::Rule;
use crate::syntax::vocabulary::Terminal;

/// Where a token's spellings are not listed, texts with this many different ones are tried.
const NAMES_IN_PREFIX: usize = 2;
/// Finishing may use more, or running out of new names would look like a dead end.
const NAMES_IN_ALL: usize = 4;

#[derive(Debug, PartialEq, Eq)]
pub enum Verdict {
    Holds,
    /// The rule cannot be finished once it has begun with these tokens.
    Fails {
        rule: Rule,
        after: Vec<Terminal>,
    },
    TooLarge,
}

/// Theorem 4.5.1 asks this of each rule that can be predicted. A shift predicate may stand on any token here, not just
/// on a production's first, so it is asked of the rest of each production, from each place that the parser can reach.
pub fn test(syntax: Syntax, predictive: &Predictive) -> Verdict {
    let mut store = Store::new(predictive);
    let [few, more] = [NAMES_IN_PREFIX, NAMES_IN_ALL].map(|count| spellings(syntax, &mut store, &[], count));
    let mut reaching = Tables::new(store, few);
    let start = &predictive.body(predictive.grammar.rule(Rule::START).productions[0])[0];
    let whole = reaching.expand(&Level::root(Vec::new()), start, &mut None);
    let mut places = Vec::new();
    for number in 0..reaching.rows.len() {
        let rule = reaching.rows[number].rule;
        for &production in &predictive.grammar.rule(rule).productions {
            let (body, mut level) = (predictive.body(production), Level::root(reaching.rows[number].frame.clone()));
            for (at, part) in body.iter().enumerate() {
                level = reaching.expand(&level, part, &mut None);
                let has_taken = body[..=at].iter().any(|part| !matches!(part, Part::Predicate(_)));
                places
                    .extend(level.nodes.iter().filter(|_| has_taken).map(|node| (rule, node.clone(), &body[at + 1..])));
            }
        }
    }
    if reaching.is_exhausted() {
        return Verdict::TooLarge;
    }
    // The shortest example comes first, and of those the innermost rule.
    places.reverse();
    places.sort_by_key(|(_, (_, before), _)| (before.words.is_empty(), before.words.len()));
    let mut finishing = Tables::new(reaching.store, more);
    for (rule, (frame, before), rest) in places {
        let ends = rest.iter().fold(Level::root(frame), |level, part| finishing.expand(&level, part, &mut None));
        if finishing.is_exhausted() {
            return Verdict::TooLarge;
        }
        if ends.nodes.is_empty() {
            return Verdict::Fails { rule, after: before.words.iter().map(|word| word.terminal).collect() };
        }
    }
    if whole.nodes.is_empty() { Verdict::Fails { rule: Rule::START, after: Vec::new() } } else { Verdict::Holds }
}
