//! The restrictions of IV.A, the Parse Theorem of V.A, and the derived grammar, on random definitions.

use fastrand::Rng;

use super::expression::Expression;
use super::pattern::Pattern;
use super::{Operator, parser};
use crate::Lineage;
use crate::language::definition::Definition;
use crate::syntax::parser::Parser;
use crate::syntax::vocabulary::Terminal;
use crate::testing::{self, definition, language, mended, spelled};
use crate::{Language, Method};

const CALCULATOR: &str = r#"token NAME /[a-z]/; brackets "(" ")";
    "if" ~ "then" ~ ("else" ~ | λ), 6;
    ~ "+" ~, 20, 20 "sum"; ~ "*" ~, 21, 21; ~ "^" ~, 22, 21; "-" ~, 20; ~ "!", 30;
    "(" ~ ")", 0; ~ "(" ~ ("," ~)* ")", 25, 0;"#;

fn error(body: &str) -> String {
    Language::compile(&definition(&format!("token NAME /[a-z]/; {body}"))).unwrap_err().to_string()
}

#[test]
fn each_restriction_is_enforced() {
    // Examples 1' and 4 of III.A.
    assert!(
        error(r#""IF" ~ ("THEN" ~ | "THEN" ~ "ELSE" ~), 6;"#).contains("Two choices of this pattern start with `THEN`")
    );
    assert!(error(r#""FOO" ~ ("BAR" | λ) "BAR", 2;"#).contains("`BAR` can both continue one part"));
    language(r#"token NAME /[a-z]/; "FOO" ~ "BAR" ("BAR" | λ), 2;"#);
    assert!(error(r#""FOO" ("A" ["A"])*;"#).contains("`A` can both continue what is repeated"));
    assert!(error("\"-\" ~, 1;\n\"-\";").starts_with("line 2: `-` already has a production without a left"));
    assert!(error("~ \"-\" ~, 1, 1;\n~ \"-\", 1;").starts_with("line 2: `-` already has a production with a left"));
    assert!(error("~ \",\" ~, 1, 1;\n\"[\" ~ (\",\" ~)* \"]\", 0;").contains("cannot be a delimiter on line 2"));
    assert!(error(r#"~ "+" ~, 0, 0;"#).contains("left binding power of 0"));
    assert!(error(r#"~ "+" ~, 1;"#).contains("a right binding power"));
    assert!(error(r#"~ "+" ~, 1, 1; top = NAME;"#).contains("either rules or productions"));
}

#[test]
fn a_language_of_productions_is_parsed_and_mended() {
    let language = language(CALCULATOR);
    let grouping = |text| language.grouping(text, 0).unwrap();
    assert_eq!(grouping("a + b * c ^ d ^ e + f"), "(a + (b * (c ^ (d ^ e)))) + f");
    assert_eq!(grouping("- a * b + c"), "(- (a * b)) + c");
    assert_eq!(grouping("if a then if b then c else d"), "if a then (if b then c else d)");
    assert_eq!(language.tree("a + b!").unwrap(), "sum\n  NAME a\n  \"+\"\n  postfix !\n    NAME b\n    \"!\"\n");
    for method in [Method::Best, Method::Skeleton, Method::Local, Method::Regional] {
        assert_eq!(mended(&language, "a * (b + c", method), "a * (b + c)");
    }
    assert_eq!(mended(&language, "if a b else c", Method::Regional), "if a then b else c");
}

fn random_pattern(random: &mut Rng, depth: usize) -> String {
    let mut inner = || random_pattern(random, depth.saturating_sub(1));
    let (first, second) = if depth == 0 { Default::default() } else { (inner(), inner()) };
    match random.usize(..if depth == 0 { 3 } else { 8 }) {
        0 => "λ".to_owned(),
        // `p` may be a prefix operator too.
        1 => format!("\"{}\"", random.choice(["d", "e", "f", "p"]).unwrap()),
        2 | 3 => format!("\"{}\" ~", random.choice(["d", "e", "f", "p"]).unwrap()),
        4 | 5 => format!("{first} {second}"),
        6 => format!("({first} | {second})"),
        _ => format!("({first})*"),
    }
}

/// Up to six productions that keep the restrictions, and the operand `a`.
fn random_definition(random: &mut Rng) -> (String, Vec<Operator>, Language) {
    let mut text = definition("\"a\";\n");
    for (left, token) in [("", "p"), ("", "q"), ("", "r"), ("~", "r"), ("~", "s"), ("~", "t")] {
        let (right, depth) = (random.choice(["", "~"]).unwrap(), random.usize(..3));
        let left_power = if left.is_empty() { String::new() } else { format!(", {}", random.u32(1..5)) };
        let pattern = random_pattern(random, depth);
        let longer = format!("{text}{left} \"{token}\" {right} {pattern}{left_power}, {};\n", random.u32(0..5));
        if Lineage::alone(&longer).and_then(|it| Definition::read(&it)).is_ok() {
            text = longer;
        }
    }
    let (operators, language) =
        (Definition::read(&Lineage::alone(&text).unwrap()).unwrap().operators, Language::compile(&text).unwrap());
    (text, operators, language)
}

/// Any tree of the definition, grammatical or not.
fn random_tree(operators: &[Operator], random: &mut Rng, depth: usize) -> Expression {
    fn annotate(pattern: &Pattern, random: &mut Rng, labels: &mut Vec<(Terminal, bool)>) {
        match pattern {
            Pattern::Label(label) => labels.push(*label),
            Pattern::Sequence(parts) => parts.iter().for_each(|part| annotate(part, random, labels)),
            Pattern::Choice(choices) => annotate(&choices[random.usize(..choices.len())], random, labels),
            Pattern::Repeated(inner) => (0..random.usize(..3)).for_each(|_| annotate(inner, random, labels)),
        }
    }
    let operator = if depth == 0 || random.u8(..4) == 0 { 0 } else { random.usize(..operators.len()) };
    let mut labels = Vec::new();
    annotate(&operators[operator].pattern, random, &mut labels);
    let mut argument = || random_tree(operators, random, depth - 1);
    Expression {
        operator,
        left: operators[operator].left_power.map(|_| Box::new(argument())),
        right: operators[operator].has_right.then(|| Box::new(argument())),
        annotations: labels
            .into_iter()
            .map(|(label, has_argument)| (label, has_argument.then(&mut argument)))
            .collect(),
    }
}

/// The writing of a random tree, sometimes with a token changed, added or dropped.
fn random_text(operators: &[Operator], language: &Language, random: &mut Rng) -> Vec<Terminal> {
    let mut tokens = random_tree(operators, random, 3).written(operators);
    if random.bool() {
        let (at, token) = (random.usize(..tokens.len()), random.choice(testing::alphabet(&language.vocabulary)));
        tokens.splice(at..at + random.usize(..2), token.filter(|_| random.bool()));
    }
    tokens
}

#[test]
fn parsing_the_writing_of_a_tree_returns_it_exactly_if_it_is_grammatical() {
    let mut random = Rng::with_seed(1975);
    let mut counts = [0; 2];
    for _ in 0..200 {
        let (text, operators, language) = random_definition(&mut random);
        for _ in 0..60 {
            let tree = random_tree(&operators, &mut random, 3);
            let (tokens, is_grammatical) = (tree.written(&operators), tree.fault(&operators).is_none());
            let is_returned = parser::parse(&operators, &tokens) == Some(tree);
            assert_eq!(is_returned, is_grammatical, "{text}{}", spelled(&language, &tokens));
            counts[usize::from(is_grammatical)] += usize::from(tokens.len() > 3);
        }
    }
    assert!(counts.iter().all(|&count| count > 1_000), "{counts:?}");
}

#[test]
fn whatever_parses_is_the_writing_of_a_grammatical_tree() {
    let mut random = Rng::with_seed(2);
    let mut parsed = 0;
    for _ in 0..200 {
        let (text, operators, language) = random_definition(&mut random);
        for _ in 0..60 {
            let tokens = random_text(&operators, &language, &mut random);
            let Some(tree) = parser::parse(&operators, &tokens) else { continue };
            assert_eq!((tree.fault(&operators), &tree.written(&operators)), (None, &tokens), "{text}");
            parsed += usize::from(tokens.len() > 3);
        }
    }
    assert!(parsed > 1_000, "{parsed}");
}

#[test]
fn the_derived_grammar_accepts_exactly_what_the_parser_does_and_never_forks() {
    let mut random = Rng::with_seed(3);
    let mut counts = [0; 2];
    for _ in 0..300 {
        let (text, operators, language) = random_definition(&mut random);
        assert!(crate::review(&text).iter().all(|remark| !remark.message.starts_with("Conflict")), "{text}");
        for _ in 0..60 {
            let tokens = random_text(&operators, &language, &mut random);
            let mut parser = Parser::new(language.syntax());
            let start = parser.start();
            let accepts = testing::take_all(&mut parser, start, &[&tokens[..], &[Terminal::END]].concat()).is_some();
            assert_eq!(accepts, parser::parse(&operators, &tokens).is_some(), "{text}{}", spelled(&language, &tokens));
            counts[usize::from(accepts)] += usize::from(tokens.len() > 3);
        }
    }
    assert!(counts.iter().all(|&count| count > 1_000), "{counts:?}");
}

/// How deep each token lies in a tree that is printed as [`Language::tree`] prints it.
fn depths(tree: &Expression, operators: &[Operator], depth: usize, found: &mut Vec<usize>) {
    let own = depth + usize::from(tree.written(operators).len() > 1);
    tree.left.iter().for_each(|left| depths(left, operators, own, found));
    found.push(own);
    tree.right.iter().for_each(|right| depths(right, operators, own, found));
    for (_, argument) in &tree.annotations {
        found.push(own);
        argument.iter().for_each(|argument| depths(argument, operators, own, found));
    }
}

#[test]
fn the_derived_grammar_gives_the_tree_that_the_parser_does() {
    let mut random = Rng::with_seed(4);
    for _ in 0..100 {
        let (text, operators, language) = random_definition(&mut random);
        for _ in 0..20 {
            let tokens = random_tree(&operators, &mut random, 3).written(&operators);
            let Some(tree) = parser::parse(&operators, &tokens) else { continue };
            let mut wanted = Vec::new();
            depths(&tree, &operators, 0, &mut wanted);
            let printed = language.tree(&spelled(&language, &tokens)).unwrap();
            let found: Vec<usize> = printed.lines().filter_map(|line| Some(line.find('"')? / 2)).collect();
            assert_eq!(found, wanted, "{text}{printed}");
        }
    }
}
