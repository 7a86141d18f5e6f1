//! The fragments of Mauney and Fischer's section 5, and brute force.

use std::sync::Arc;

use fastrand::Rng;

use super::chart::{Chart, Input};
use super::*;
use crate::syntax::parser::Parser;
use crate::testing::{self, every_insertion, language, spelled};
use crate::{Analyzer, Language, Method, Options};

const PASCAL: &str = r#"token NAME /[a-z]+/; brackets "(" ")"; brackets "[" "]";
    insert-cost 1; delete-cost 4; replace-cost 10000;
    block = "begin" statement % ";" "end";
    statement = (variable ":=" expression | block)?;
    variable = NAME | variable "[" expression "]";
    expression = (variable | "(" expression ")") % "+";"#;

/// The text after each problem's first fix in turn, without spaces.
fn repairs(language: &Arc<Language>, text: &str, region: Region) -> Vec<String> {
    let options = Options { method: Method::Regional, region, ..Options::default() };
    let (mut text, mut repairs) = (text.to_owned(), Vec::new());
    while let Some(problem) = Analyzer::new(Arc::clone(language), &text).analyze(&options).problems.first() {
        text = problem.fixes[0].apply(&text);
        repairs.push(text.replace("begin ", "").replace(" end", "").replace(' ', ""));
    }
    repairs
}

fn fragment(text: &str, region: Region) -> Vec<String> {
    repairs(&language(PASCAL), &format!("begin {text} end"), region)
}

#[test]
fn the_fragments_of_section_5_get_their_repairs() {
    for region in [Region::Tokens(2), Region::Growing, Region::All] {
        assert_eq!(fragment("i := j a := b;", region), ["i:=j;a:=b;"]);
        assert_eq!(fragment("i := j a + b;", region), ["i:=j+a+b;"]);
    }
    for region in [Region::Tokens(5), Region::Growing, Region::All] {
        assert_eq!(fragment("i := j a[i] := b;", region), ["i:=j;a[i]:=b;"]);
        // The paper prints `i := j; a[i] := b`, which costs 3 where this costs 2.
        assert_eq!(fragment("i := j a i := b;", region), ["i:=j+a;i:=b;"]);
    }
}

#[test]
fn one_symbol_is_too_few_for_one_of_the_first_two_fragments() {
    let counts = ["i := j a := b;", "i := j a + b;"].map(|text| fragment(text, Region::Tokens(1)).len());
    assert!(counts.contains(&1) && counts.iter().any(|&count| count > 1), "{counts:?}");
}

#[test]
fn the_region_grows_past_a_subscript_of_any_length() {
    let subscript = "i + ".repeat(300) + "i";
    for (rest, inserted) in [(":= b", ';'), ("+ b", '+')] {
        let wanted = format!("i:=j{inserted}a[{subscript}]{rest}").replace(' ', "");
        assert_eq!(fragment(&format!("i := j a[{subscript}] {rest}"), Region::Growing), [wanted]);
    }
}

#[test]
fn separate_slips_are_separate_problems_unless_the_region_is_all() {
    let text = "i := j a := b; c := d; e := f; g := h k := l";
    assert_eq!(fragment(text, Region::Growing).len(), 2);
    assert_eq!(fragment(text, Region::All), ["i:=j;a:=b;c:=d;e:=f;g:=h;k:=l"]);
}

#[test]
fn only_the_global_repair_edits_before_the_error() {
    let language =
        language(r#"insert-cost 1; delete-cost 9; replace-cost 2 "x" by "y"; top = "x" "a" | "y" "a" "b" "c";"#);
    assert_eq!(repairs(&language, "x a b c", Region::All), ["yabc"]);
    assert_eq!(repairs(&language, "x a b c", Region::Growing), ["xa"]);
}

#[test]
fn fifty_open_brackets_are_closed_in_one_repair() {
    let (open, close) = ("(".repeat(50), ")".repeat(50));
    for rest in [String::new(), "; a := b + c".repeat(200)] {
        let language = language(&PASCAL.replace("replace-cost 10000;", "insert-cost 3 \")\";"));
        let wanted = format!("i:={open}j{close}{rest}").replace(' ', "");
        assert_eq!(repairs(&language, &format!("begin i := {open}j{rest} end"), Region::Growing), [wanted]);
    }
}

#[test]
fn open_brackets_do_not_turn_the_statements_below_into_a_list_or_a_block() {
    for block in ["", r#"| item "{" top "}""#] {
        let language =
            language(&format!(r#"top = (item ";")*; item = "n" | item "+" "n" | "(" item % "," ")" {block};"#));
        let rest = "; n + n + n + n".repeat(100) + ";";
        let wanted = format!("{}n{}{rest}", "(".repeat(50), ")".repeat(50)).replace(' ', "");
        assert_eq!(repairs(&language, &format!("{}n{rest}", "(".repeat(50)), Region::Growing), [wanted]);
    }
}

/// The least cost, up to `budget`, of any edits after which the parser takes all of `input`.
fn least_cost_by_trying_all(
    language: &Language,
    parser: &mut Parser,
    state: State,
    input: &[Terminal],
    budget: u32,
) -> Option<u32> {
    let Some((&next, rest)) = input.split_first() else { return Some(0) };
    let mut least = None;
    for (inserted, state) in every_insertion(parser, state, budget) {
        let mut moves = vec![(0, parser.take(state, next).ok())];
        if next != Terminal::END {
            moves.push((language.vocabulary[next].delete_cost, Some(state)));
            for other in testing::alphabet(&language.vocabulary) {
                moves.push((
                    language.replacements.cost(&language.vocabulary, next, other),
                    parser.take(state, other).ok(),
                ));
            }
        }
        for (cost, state) in moves.into_iter().filter_map(|(cost, state)| Some((inserted + cost, state?))) {
            if let Some(left) = least.unwrap_or(budget + 1u32).checked_sub(cost + 1) {
                least = least_cost_by_trying_all(language, parser, state, rest, left).map(|more| cost + more).or(least);
            }
        }
    }
    least
}

#[test]
fn the_repair_has_the_least_cost_in_random_grammars() {
    const BUDGET: u32 = 6;
    let mut random = Rng::with_seed(1981);
    let mut with_several_edits = 0;
    for round in 0..200 {
        let more = ["", "replace-cost 2;", "replace-cost 1 \"a\" by \"b\"; also \"d\" as \"b\" \"c\";"][round % 3];
        let language = testing::random_language(&mut random, more);
        for _ in 0..8 {
            let mut parser = Parser::new(language.syntax());
            let (prefix, state) = testing::random_prefix(&mut parser, &mut random, 5);
            let mut input = testing::random_input(&language, &mut random, 5);
            input.truncate(input.len() - usize::from(input.len() > 1 && random.bool()));
            let region: Vec<Input> = input.iter().enumerate().map(|(at, &kind)| Input { at, kind }).collect();
            let repair = Chart::new(&parser, &language.insertion_tables.cheapest, &language.replacements, &region)
                .repair(&state, 0, &mut { usize::MAX })
                .unwrap();
            let case = format!("{} | {} in round {round}", spelled(&language, &prefix), spelled(&language, &input));

            let (mut repaired, mut cost, vocabulary) = (Vec::new(), 0, &language.vocabulary);
            for (at, &kind) in input.iter().enumerate() {
                let steps: Vec<&Step> = repair.steps.iter().filter(|step| step.at == at).collect();
                for step in &steps {
                    repaired.extend(step.inserted());
                    cost += match step.inserted() {
                        Some(new) if step.end() == at => vocabulary[new].insert_cost,
                        Some(new) => language.replacements.cost(vocabulary, kind, new),
                        None => vocabulary[kind].delete_cost,
                    };
                }
                repaired.extend(steps.iter().all(|step| step.end() == at).then_some(kind));
            }
            let is_taken = testing::take_all(&mut parser, state, &repaired).is_some();
            let least = least_cost_by_trying_all(&language, &mut parser, state, &input, BUDGET);
            if parser.arena.overflowed {
                continue;
            }
            assert!(is_taken && cost == repair.cost, "{case}: {repair:?}");
            // Brute force can also insert a token for the sake of its second reading, which no corrector does.
            if more.contains("also") {
                assert!(least.is_some_and(|least| least <= cost) || cost > BUDGET, "{case}");
            } else {
                assert_eq!(Some(cost).filter(|&cost| cost <= BUDGET), least, "{case}");
                with_several_edits += usize::from(least.is_some() && repair.steps.len() > 1);
            }
        }
    }
    assert!(with_several_edits > 150, "{with_several_edits}");
}

#[test]
fn a_token_with_a_second_reading_needs_no_edit() {
    let language = language(r#"also ">>" as ">" ">"; top = "go" type; type = "t" ("<" type ">")?;"#);
    assert_eq!(repairs(&language, "t<t<t>>", Region::All), ["got<t<t>>"]);
}

#[test]
fn a_region_too_large_to_repair_exactly_is_refused() {
    let language = language(PASCAL);
    let mut parser = Parser::new(language.syntax());
    let start = parser.start();
    let region: Vec<Input> =
        testing::terminals(&language, "] ] ] ]").into_iter().map(|kind| Input { at: 0, kind }).collect();
    assert_eq!(
        Chart::new(&parser, &language.insertion_tables.cheapest, &language.replacements, &region)
            .repair(&start, 0, &mut 10)
            .unwrap_err(),
        Failure::TooLarge
    );
}
