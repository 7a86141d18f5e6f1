//! Dion's LL(1) corrector (1.4), with the deeper stack search and the deletions that make it locally least-cost.

use super::Correction;
use super::cheapest::IMPOSSIBLE;
use super::predictive::Predictive;
use crate::syntax::grammar::{Rule, Symbol};
use crate::syntax::vocabulary::{Terminal, Vocabulary};

/// The parse stack after a prefix, top first.
///
/// The token in error is never shown to the parser, so nothing has been predicted by mistake (the immediate error
/// detection property).
pub fn stack_after(predictive: &Predictive, prefix: impl IntoIterator<Item = Terminal>) -> Option<Vec<Symbol>> {
    let mut stack = vec![Symbol::Rule(Rule::START)];
    for next in prefix {
        loop {
            match stack.pop()? {
                Symbol::Terminal(terminal) if terminal == next => break,
                Symbol::Terminal(_) => return None,
                Symbol::Rule(rule) => {
                    stack.extend(predictive.grammar.production(predictive.predict(rule, next)?).symbols.iter().rev());
                }
            }
        }
    }
    stack.reverse();
    Some(stack)
}

/// The cheapest correction before `input`.
///
/// Figure 1.4.1 stops at the first stack symbol that can yield the next token. `leading_cost` goes on down the stack
/// for as long as finishing the symbols above is cheaper than the best insertion found.
pub fn correct(
    predictive: &Predictive,
    vocabulary: &Vocabulary,
    stack: &[Symbol],
    input: &[Terminal],
) -> Option<Correction> {
    let Predictive { grammar, cheapest, .. } = predictive;
    let mut occurred = vec![false; vocabulary.len()];
    let (mut least, mut best, mut deletion_cost) = (IMPOSSIBLE, None, 0u32);
    for (deleted, &next) in input.iter().enumerate() {
        if deletion_cost >= least {
            break;
        }
        if !std::mem::replace(&mut occurred[next.index()], true) {
            let cost = cheapest.leading_cost(stack, next).0.saturating_add(deletion_cost);
            if cost < least {
                (least, best) = (cost, Some(deleted));
            }
        }
        deletion_cost = deletion_cost.saturating_add(vocabulary[next].delete_cost);
    }
    let mut correction = Correction { deleted: best?, inserted: Vec::new(), cost: least };
    cheapest.write_leading(grammar, stack, input[correction.deleted], &mut correction.inserted);
    Some(correction)
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::Method;
    use crate::papers::dion::lr;
    use crate::syntax::parser::Parser;
    use crate::testing::{self, language, mended, spelled};

    #[test]
    fn a_deeper_stack_symbol_wins_when_it_is_cheaper() {
        // Figure 1.4.1 would take the `x` from `inner`, at a cost of 5.
        let language = language(r#"insert-cost 1; insert-cost 5 "d"; top = "a" inner "x"; inner = "c" | "d" "x";"#);
        assert_eq!(mended(&language, "a x", Method::Ll), "a c x");
    }

    #[test]
    fn it_deletes_where_nothing_can_be_inserted() {
        assert_eq!(mended(&language(r#"s = "(" s ")" | "a";"#), "(a))", Method::Ll), "(a)");
    }

    #[test]
    fn it_follows_the_offside_rule() {
        let language =
            language(r#"offside; file = line*; line = "go" NEWLINE | "if" ":" NEWLINE INDENT line+ DEDENT;"#);
        assert_eq!(mended(&language, "if:\n  if:\n    go\nif\n  go\n", Method::Ll), "if:\n  if:\n    go\nif:\n  go\n");
    }

    #[test]
    fn it_costs_the_same_as_the_lr_corrector_in_random_grammars() {
        let mut random = Rng::with_seed(14);
        let mut grammars = 0;
        while grammars < 60 {
            let language = testing::random_language(&mut random, "");
            let Ok(predictive) = &language.predictive else { continue };
            grammars += 1;
            for _ in 0..40 {
                let mut parser = Parser::new(language.syntax());
                let (prefix, state) = testing::random_prefix(&mut parser, &mut random, 8);
                let input = testing::random_input(&language, &mut random, 4);
                let stack = stack_after(predictive, prefix.iter().copied()).unwrap();
                let own = correct(predictive, &language.vocabulary, &stack, &input).unwrap();
                let other = lr::correct(&language.insertion_tables, &mut parser, state, input.iter().copied()).unwrap();
                assert_eq!(own.cost, other.cost, "{} | {}", spelled(&language, &prefix), spelled(&language, &input));
                let taken = [&own.inserted[..], &input[own.deleted..=own.deleted]].concat();
                assert!(testing::take_all(&mut parser, state, &taken).is_some());
            }
        }
    }
}
