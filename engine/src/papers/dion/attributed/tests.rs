//! The examples of Dion's chapter 4, and brute force.

use fastrand::Rng;

use super::prefixes::{self, Verdict};
use super::*;
use crate::testing::{self, definition, language, mended};
use crate::{Analyzer, Language, Method, Options};

/// AG2 of example 4.3.1, with the costs of example 4.4.1.
const AG2: &str = r#"token IDENT /[a-z]/; values IDENT "x" "y"; insert-cost 1; delete-cost 1;
    program = dec_list[empty, ^symtab] stmt_list[symtab] "end";
    dec_list[symtab, ^symtab] = "dcl" {"x" not in symtab or "y" not in symtab}
        var_dec[symtab, ^id] {add id to symtab} dec_list[symtab, ^symtab] | ;
    var_dec[symtab, ^id] = IDENT[^id] {id not in symtab};
    stmt_list[symtab] = "use" {symtab is not empty} var[symtab] stmt_list[symtab] | ;
    var[symtab] = IDENT[^id] {id in symtab says "`{}` is not declared."};"#;

fn correction(language: &Language, text: &str) -> Option<Correction> {
    first_refusal(language.syntax(), language.predictive.as_ref().unwrap(), text)
        .map(|refusal| refusal.correct(text).unwrap())
}

#[test]
fn example_4_4_1_gets_its_declaration() {
    // `dcl x` and deleting `use x` both cost 2, and the thesis keeps the first that it finds.
    assert_eq!(mended(&language(AG2), "use x end", Method::Attributed), "dcl x use x end");
    assert_eq!(correction(&language(AG2), "use x end").unwrap().cost, 2);
}

#[test]
fn a_predicate_gives_its_own_message_and_only_to_its_method() {
    let mut analyzer = Analyzer::new(language(AG2), "dcl x use y end");
    assert_eq!(analyzer.analyze(&Options::default()).problems, []);
    let problems = analyzer.analyze(&Options { method: Method::Attributed, ..Options::default() }).problems;
    assert_eq!(problems.len(), 1);
    assert_eq!((problems[0].message.as_str(), problems[0].sure), ("`y` is not declared.", false));
    assert_eq!(problems[0].fixes[0].apply("dcl x use y end"), "dcl x use x end");
}

#[test]
fn the_correct_prefix_test_fails_without_s6_or_s2() {
    let verdict = |body: &str| {
        let language = language(body);
        let predictive = language.predictive.as_ref().unwrap();
        match prefixes::test(language.syntax(), predictive) {
            Verdict::Fails { rule, after } => {
                format!("{} after {}", predictive.grammar.rule(rule).name, testing::spelled(&language, &after))
            }
            other => format!("{other:?}"),
        }
    };
    assert_eq!(verdict(AG2), "Holds");
    assert_eq!(verdict(&AG2.replace("{symtab is not empty}", "")), "stmt_list after use");
    let without_s2 = AG2.replace(r#"{"x" not in symtab or "y" not in symtab}"#, "");
    assert_eq!(verdict(&without_s2), "dec_list after dcl");
    // With endless names the table is never full, so s2 is not needed.
    assert_eq!(verdict(&without_s2.replace(r#"/[a-z]/; values IDENT "x" "y""#, "/[a-z]+/")), "Holds");
}

#[test]
fn a_text_that_no_correction_exists_for_still_gets_a_problem() {
    let mut analyzer = Analyzer::new(language(&AG2.replace("{symtab is not empty}", "")), "use x end");
    let problems = analyzer.analyze(&Options { method: Method::Attributed, ..Options::default() }).problems;
    assert_eq!(problems.iter().map(|problem| (problem.at, problem.fixes.len())).collect::<Vec<_>>(), [(4, 0)]);
}

#[test]
fn misused_attributes_are_refused_at_their_line() {
    let error = |body: &str| Language::compile(&definition(body)).unwrap_err().to_string();
    assert!(error("top = \"a\"\n{n in names};").starts_with("line 2: Nothing to the left of here sets `n`"));
    assert!(error("top = inner;\ninner[^n] = \"a\";").starts_with("line 2: This rule hands back `n`, but never"));
    assert!(error("top = \"a\"\ninner;\ninner[n] = \"a\";").starts_with("line 2: `inner` is given 1 and hands back 0"));
    assert!(
        error("top = \"a\"[^n] | \"a\" \"b\";").contains("Attributes need an LL(1) grammar. In `top`, two choices")
    );
    assert!(error("top = \"a\"[empty];").contains("A token hands back its spelling"));
}

#[test]
fn the_correction_has_the_least_cost() {
    const WORDS: [&str; 5] = ["dcl", "use", "end", "x", "y"];
    const BUDGET: u32 = 5;
    let mut random = Rng::with_seed(44);
    let mut compared = 0;
    for _ in 0..12 {
        let costs = [(); 4].map(|()| (random.u32(1..4), random.u32(1..6)));
        let declared = ["\"dcl\"", "\"use\"", "\"end\"", "IDENT"].iter().zip(costs);
        let declared: String = declared
            .map(|(token, (add, drop))| format!("insert-cost {add} {token}; delete-cost {drop} {token};"))
            .collect();
        let language = language(&format!("{AG2}{declared}"));
        let predictive = language.predictive.as_ref().unwrap();
        let costs_of = |word: &str| costs[WORDS.iter().position(|known| *known == word).unwrap().min(3)];
        // How many words the parser takes; the end of the text counts as one.
        let taken = |words: &[&str]| {
            let text = words.join(" ");
            first_refusal(language.syntax(), predictive, &text).map_or(words.len() + 1, |refusal| refusal.before.len())
        };
        for _ in 0..30 {
            let mut words = ["dcl", "y", "use", "y"][..random.usize(..5)].to_vec();
            words.extend((0..random.usize(..4)).map(|_| WORDS[random.usize(..5)]));
            let Some(found) = correction(&language, &words.join(" ")) else { continue };
            let (prefix, input) = words.split_at(taken(&words));
            let mut least = u32::MAX;
            let mut waiting = vec![(0, prefix.to_vec())];
            while let Some((cost, start)) = waiting.pop() {
                for deleted in (0..=input.len()).filter(|&at| taken(&[&start, &input[at..]].concat()) > start.len()) {
                    least = least.min(cost + input[..deleted].iter().map(|word| costs_of(word).1).sum::<u32>());
                }
                let longer = WORDS.map(|word| (cost + costs_of(word).0, [&start[..], &[word]].concat()));
                waiting
                    .extend(longer.into_iter().filter(|(cost, words)| *cost <= BUDGET && taken(words) >= words.len()));
            }
            assert_eq!(found.cost.min(BUDGET + 1), least.min(BUDGET + 1), "{words:?} with {costs:?}");
            compared += usize::from(least <= BUDGET);
        }
    }
    assert!(compared > 150, "{compared}");
}
