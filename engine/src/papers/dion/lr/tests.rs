//! The examples of Dion's chapters 2 and 3, and brute force.

use fastrand::Rng;

use super::insertion::Inserter;
use super::{Correction, correct};
use crate::Method;
use crate::syntax::parser::tables::StateId;
use crate::syntax::parser::{Parser, State};
use crate::syntax::vocabulary::Terminal;
use crate::testing::{self, every_insertion, language, mended, spelled, take_all, terminals};

const G1: &str = r#"insert-cost 1; delete-cost 9; e = t more; more = "*" t more | ; t = "b" | "[" e "]";"#;
const G2: &str = r#"insert-cost 1; delete-cost 9; e = e "+" t | t; t = "a" | "(" e ")";"#;
const G3: &str = r#"insert-cost 1; delete-cost 9; s = "(" s ")" | "a";"#;

/// The thesis does not print its grammar. This is Jensen and Wirth's as far as figure 3.3.1 needs it, with the costs
/// of A.4.
const PASCAL: &str = r#"
    token ID /[a-z]+/ example "id"; token CONSTANT /[0-9]+/ example "0"; token RELOP /[<>]/; token MULTOP /[*\/]/;
    program = "program" ID "(" ID % "," ")" ";" ("var" (ID % "," ":" type ";")+)? "begin" statement % ";" "end" ".";
    type = simple_type | "array" "[" simple_type % "," "]" "of" type;
    simple_type = ID | (CONSTANT | ID) ".." (CONSTANT | ID);
    statement = (CONSTANT ":")? (variable ":=" expression | ID ("(" expression % "," ")")? | "goto" CONSTANT
        | "begin" statement % ";" "end" | "if" expression "then" statement ("else" statement)?)?;
    variable = ID | variable "[" expression % "," "]" | variable "." ID;
    expression = simple ((RELOP | "=") simple)?;
    simple = ("+" | "-")? term | simple ("+" | "-" | "or") term;
    term = factor % MULTOP;
    factor = variable | CONSTANT | ID "(" expression % "," ")" | "(" expression ")" | "not" factor
        | "[" (expression (".." expression)?) % "," "]";
    delete-cost 20; delete-cost 1 "program"; delete-cost 15 ","; delete-cost 25 "then";
    insert-cost 1 "program" "of"; insert-cost 2 ";" "," ":"; insert-cost 3 "+" "-" "=" ".."; insert-cost 4 "then";
    insert-cost 5 MULTOP RELOP "or"; insert-cost 6 ":=" "goto" "end" "]"; insert-cost 7 ")" "not" "[";
    insert-cost 8 "(" "begin"; insert-cost 9 CONSTANT; insert-cost 10 ID "." "var" "else" "array"; insert-cost 15 "if";
"#;

fn stacks(parser: &Parser, state: &State) -> Vec<Vec<StateId>> {
    parser.arena.each(&state.stacks).iter().map(|&stack| parser.arena.states(stack).collect()).collect()
}

/// What each direction inserts between a prefix and the next token; an empty `next` is the end of the text.
fn insertions(body: &str, prefix: &str, next: &str) -> [Option<String>; 2] {
    let language = language(body);
    let mut parser = Parser::new(language.syntax());
    let start = parser.start();
    let state = take_all(&mut parser, start, &terminals(&language, prefix)).unwrap();
    let next = terminals(&language, next).pop().unwrap_or(Terminal::END);
    assert!(parser.take(state, next).is_err());
    let (inserter, stack) = (Inserter::new(language.syntax(), &language.insertion_tables), &stacks(&parser, &state)[0]);
    [inserter.top_down(stack, next), inserter.bottom_up(stack, next)]
        .map(|insertion| (insertion.cost != u32::MAX).then(|| spelled(&language, &insertion.terminals)))
}

fn both(inserted: &str) -> [Option<String>; 2] {
    [Some(inserted.to_owned()), Some(inserted.to_owned())]
}

#[test]
fn g1_is_corrected_from_the_stack_as_it_was_before_the_wrong_reductions() {
    // Example 2.2.1: once `more` has been reduced to nothing before `]`, no insertion is possible.
    assert_eq!(insertions(G1, "b", "]"), both("* [ b"));
    assert_eq!(mended(&language(G1), "b]", Method::Local).replace(' ', ""), "b*[b]");
}

#[test]
fn g2_gets_the_corrections_of_example_2_4_2() {
    assert_eq!(insertions(G2, "((", ""), both("a ) )"));
    assert_eq!(insertions(G2, "a", "a"), both("+"));
    assert_eq!(mended(&language(G2), "((", Method::Local).replace(' ', ""), "((a))");
    assert_eq!(mended(&language(G2), "aa", Method::Local).replace(' ', ""), "a+a");
}

#[test]
fn g3_needs_a_deletion_where_g2_does_not() {
    assert_eq!(insertions(G2, "(a)", ")"), both("+ ( a"));
    assert_eq!(insertions(G3, "(a)", ")"), [None, None]);
    assert_eq!(mended(&language(G3), "(a))", Method::Local), "(a)");
}

/// Figure 3.3.1 as printed. Each correction is `«deleted|inserted»`.
const FIGURE: &str = "program example(input, output); var a, b : array[1..5 «|,» 1..10] of integer;
    i, j, k, l : integer;
    begin 3: i «|:=» + j > k + l * 4 «|; if 0» then go «|:=» 2 else k «|:=» is «|[» 2 «|]» ;
    a «|:=» 1 «,|+» 2 «|; id» := b[3*(i+4 «|)» , j* «|0» /k ] «|;» if i = l then «|if 0» then goto 3; 2: end.";

#[test]
fn each_correction_of_figure_3_3_1_is_found_or_beaten_on_cost() {
    let language = language(PASCAL);
    let pieces: Vec<Vec<Terminal>> = FIGURE.split(['«', '|', '»']).map(|piece| terminals(&language, piece)).collect();
    let mut parser = Parser::new(language.syntax());
    let mut state = parser.start();
    let mut differences = Vec::new();
    for at in (0..pieces.len() - 1).step_by(3) {
        let [kept, deleted, inserted] = [&pieces[at], &pieces[at + 1], &pieces[at + 2]];
        state = take_all(&mut parser, state, kept).unwrap();
        let input = (at + 1..pieces.len()).filter(|at| at % 3 != 2).flat_map(|at| pieces[at].clone());
        let found = correct(&language.insertion_tables, &mut parser, state, input).unwrap();
        let cost = deleted.iter().map(|&it| language.vocabulary[it].delete_cost).sum::<u32>()
            + inserted.iter().map(|&it| language.vocabulary[it].insert_cost).sum::<u32>();
        if found != (Correction { deleted: deleted.len(), inserted: inserted.clone(), cost }) {
            assert!(found.cost <= cost);
            let (printed, own) = (spelled(&language, inserted), spelled(&language, &found.inserted));
            differences.push(format!("{printed} at {cost}, {own} at {}", found.cost));
        }
        state = take_all(&mut parser, state, inserted).unwrap();
    }
    assert_eq!(pieces.len() / 3, 14, "the thesis counts 14 errors");
    // A name alone is a procedure call here, and a number can be a label, so a `;` at 2 lets the parser take either.
    let wanted = [":= at 6, ; at 2", ":= at 6, ; at 2", "[ at 7, ; at 2", ":= at 6, ; at 2", "+ at 18, ; at 17"];
    assert_eq!(differences, wanted);
}

/// The least cost of deleting some of `input` and inserting anything, if it is at most `budget`.
fn least_cost_by_trying_all(parser: &mut Parser, state: State, input: &[Terminal], budget: u32) -> Option<u32> {
    let mut costs = Vec::new();
    for (inserted, state) in every_insertion(parser, state, budget) {
        let mut cost = inserted;
        for &next in input {
            costs.extend(parser.take(state, next).is_ok().then_some(cost));
            cost += parser.syntax.vocabulary[next].delete_cost;
        }
    }
    costs.into_iter().min().filter(|&cost| cost <= budget)
}

#[test]
fn the_correction_has_the_least_cost_in_random_grammars() {
    const BUDGET: u32 = 7;
    let mut random = Rng::with_seed(1978);
    let mut compared = 0;
    for _ in 0..150 {
        let language = testing::random_language(&mut random, "");
        for _ in 0..12 {
            let mut parser = Parser::new(language.syntax());
            let (prefix, state) = testing::random_prefix(&mut parser, &mut random, 6);
            let input = testing::random_input(&language, &mut random, 4);
            let correction = correct(&language.insertion_tables, &mut parser, state, input.iter().copied())
                .expect("any text has a correction");
            let least = least_cost_by_trying_all(&mut parser, state, &input, BUDGET);
            if parser.arena.overflowed {
                continue;
            }
            let case = format!("{} | {}", spelled(&language, &prefix), spelled(&language, &input));
            assert_eq!(Some(correction.cost).filter(|&cost| cost <= BUDGET), least, "{case}");
            let info = |terminal: &Terminal| &language.vocabulary[*terminal];
            let deleted: u32 = input[..correction.deleted].iter().map(|it| info(it).delete_cost).sum();
            let inserted: u32 = correction.inserted.iter().map(|it| info(it).insert_cost).sum();
            assert_eq!(deleted + inserted, correction.cost, "{case}");
            compared += usize::from(least.is_some_and(|cost| cost > 0));
        }
    }
    assert!(compared > 500, "only {compared} cases needed a correction");
}

#[test]
fn top_down_and_bottom_up_cost_the_same_in_random_grammars() {
    let mut random = Rng::with_seed(24);
    for _ in 0..150 {
        let language = testing::random_language(&mut random, "");
        let inserter = Inserter::new(language.syntax(), &language.insertion_tables);
        for _ in 0..6 {
            let mut parser = Parser::new(language.syntax());
            let (prefix, state) = testing::random_prefix(&mut parser, &mut random, 10);
            for stack in stacks(&parser, &state).iter().take(4) {
                for next in testing::alphabet(&language.vocabulary).into_iter().chain([Terminal::END]) {
                    let (down, up) = (inserter.top_down(stack, next), inserter.bottom_up(stack, next));
                    assert_eq!(down.cost, up.cost, "{} before {next:?}", spelled(&language, &prefix));
                }
            }
        }
    }
}
