use fastrand::Rng;

use super::*;
use crate::syntax::parser::Parser;
use crate::testing::{self, definition};

fn remarks(body: &str) -> Vec<String> {
    let shown = |remark: Remark| format!("{} {:?}: {}", remark.line, remark.severity, remark.message);
    review(&definition(body)).into_iter().map(shown).collect()
}

#[track_caller]
fn assert_has(body: &str, start: &str) {
    let remarks = remarks(body);
    assert!(remarks.iter().any(|remark| remark.starts_with(start)), "{remarks:#?}");
}

#[test]
fn every_undefined_rule_is_named_at_its_line() {
    assert_eq!(
        remarks("top = stmt;\nstmts = \"go\";\nspare = while;"),
        [
            "1 Error: There is no rule `stmt`. Did you mean `stmts`?",
            "3 Error: There is no rule `while`. Write one, or put \"while\" in quotes if it is a keyword.",
        ]
    );
}

#[test]
fn a_first_line_without_its_semicolon_does_not_swallow_the_next() {
    let remarks = review("darn 1\nfiles \"*.a\";\nlanguage \"a\";");
    assert_eq!(remarks[0].message, "Before `files`, this needs a `;`.");
}

#[test]
fn unreachable_and_unproductive_rules_are_found() {
    assert_has(
        "top = \"a\";\nspare = \"b\" spare?;",
        "2 Warning: Nothing leads from the first rule, `top`, to `spare`.",
    );
    assert_has("top = \"a\" | loop;\nloop = \"(\" loop \")\";", "2 Error: No text matches `loop`");
}

#[test]
fn a_conflict_comes_with_an_example_until_powers_settle_it() {
    let sums = r#"sum = sum "+" sum | "n";"#;
    assert_has(sums, "1 Warning: Conflict. After `n + n`, before `+`, `sum` can end, or `sum` can go on.");
    assert!(remarks(&format!(r#"left 1 "+"; {sums}"#)).iter().all(|remark| remark.starts_with("1 Note")));
    assert_has(
        "top = a | b;\na = \"x\";\nb = \"x\";",
        "3 Warning: Conflict. After `x`, before the end of the file, `b` can end, and so can `a` (line 2).",
    );
}

#[test]
fn the_reason_why_a_grammar_is_not_ll1_is_given() {
    let not = "Note: The grammar is not LL(1), which only `--method ll` needs.";
    assert_has(r#"list = "[" ("n" % ",")? "]";"#, "1 Note: The grammar is LL(1)");
    assert_has("top = sum;\nsum = sum \"+\" \"n\" | \"n\";", &format!("2 {not} `sum` starts with itself"));
    assert_has(r#"top = "a" "b" | "a" "c";"#, &format!("1 {not} In `top`, two choices can start with `a`"));
    assert_has(r#"s = "if" s ("else" s)? | "go";"#, &format!("1 {not} In `s`, `else` can both start"));
}

#[test]
fn g1_and_g2_are_insert_correctable_and_g3_is_not() {
    assert_has(r#"e = e "+" t | t; t = "a" | "(" e ")";"#, "1 Note: The grammar is insert-correctable");
    let g1 = r#"e = t more; more = "*" t more | ; t = "b" | "[" e "]";"#;
    assert_has(g1, "1 Note: The grammar is insert-correctable");
    let g3 = r#"s = "(" s ")" | "a";"#;
    assert_has(g3, "1 Note: The grammar is not insert-correctable: after `a`, no insertion makes room for `(`");
    let language = testing::language(g3);
    let closer = testing::terminals(&language, ")")[0];
    let text =
        insert_correctable::counter_example(&language, &Paths::new(&language), closer, &mut 1_000).ok().flatten();
    assert_eq!(text, Some(testing::terminals(&language, "a")));
}

#[test]
fn insert_correctability_agrees_with_the_corrector_in_random_grammars() {
    let mut random = Rng::with_seed(26);
    let (mut safe, mut refuted) = (0, 0);
    for _ in 0..200 {
        let language = testing::random_language(&mut random, "");
        let paths = Paths::new(&language);
        let is_deterministic = conflicts::find(&language, &paths).is_empty();
        for terminal in testing::alphabet(&language.vocabulary) {
            let mut parser = Parser::new(language.syntax());
            let example = insert_correctable::counter_example(&language, &paths, terminal, &mut { usize::MAX });
            match example {
                Ok(Some(_)) => refuted += 1,
                Err(_) => assert!(!is_deterministic),
                Ok(None) => {
                    let (_, state) = testing::random_prefix(&mut parser, &mut random, 6);
                    assert!(
                        crate::papers::dion::lr::correct(&language.insertion_tables, &mut parser, state, [terminal])
                            .is_some()
                    );
                    safe += 1;
                }
            }
        }
    }
    assert!(safe > 20 && refuted > 20, "{safe} safe and {refuted} not");
}

#[test]
fn an_operator_that_dangles_is_shown_with_its_reading() {
    let body = |end: &str| format!("token NAME /[a-z]+/ example \"a\";\n\"if\" ~ \"then\" ~ [\"else\" ~] {end}, 6;");
    assert_has(
        &body(""),
        "2 Warning: `if` dangles: it takes any `else` that follows it, so `if a then if a then a else a` is read as \
         `if a then (if a then a else a)`.",
    );
    assert!(remarks(&body("\"fi\"")).iter().all(|remark| remark.contains("Note")));
}

#[test]
fn a_definition_that_would_blow_up_the_tables_is_refused() {
    // The last 18 tokens all have to be remembered, which takes 2^18 states.
    let rules: String = (0..18).map(|n| format!("r{n} = (\"a\" | \"b\") r{};\n", n + 1)).collect();
    assert_has(
        &format!("top = (\"a\" | \"b\") top | \"a\" r0;\n{rules}r18 = \"c\";"),
        "1 Error: The grammar needs too large",
    );
    assert_has("top = grow<\"a\">;\ngrow<x> = x | grow<(x x)>;", "2 Error: The grammar grows too large");
    assert_has("top = grow<\"a\">;\ngrow<x> = x | grow<(x | x)>;", "2 Error: The grammar grows too large");
}
