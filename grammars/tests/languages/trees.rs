//! Parse trees and implied parentheses, in the built-in languages.

/// The grouping at the `|`.
fn grouping(language: &str, marked: &str) -> Option<String> {
    let (before, after) = marked.split_once('|').unwrap();
    darn_grammars::load(language).unwrap().grouping(&format!("{before}{after}"), before.len())
}

#[test]
fn the_expression_at_the_cursor_gets_its_implied_parentheses() {
    let cases = [
        ("python", "x = 1\n|a + b * c\ny = 2\n", "a + (b * c)"),
        ("python", "a - b - c|\n", "(a - b) - c"),
        ("python", "-a |** b ** c\n", "-(a ** (b ** c))"),
        ("python", "not a == b or c and |d\n", "(not (a == b)) or (c and d)"),
        ("python", "print(f(x) + |y * 2, z)\n", "print(f(x) + (y * 2), z)"),
        ("python", "if a |< b + 1:\n    x = 1\n    y = 2\n", "if a < (b + 1): …"),
        ("python", "def f():\n    return |a * b + c\n", "return ((a * b) + c)"),
        ("c", "void f(void) { g(); x = |(a) - b * c; }", "x = ((a) - (b * c));"),
        ("c", "void f(void) { |*p++ = a & b == c; }", "(*(p++)) = (a & (b == c));"),
        ("c", "void f(void) {\n if (a)\n  if (b) g();\n |else h();\n}", "if (a) (if (b) g(); else h();)"),
        ("pascal", "begin if a then if b then p |else q; r end.", "if a then (if b then p else q)"),
        ("pascal", "begin |if a then begin\n p; q end else r end.", "if a then begin … end else r"),
    ];
    let found = cases.map(|(language, marked, _)| grouping(language, marked).unwrap_or_default());
    assert_eq!(found, cases.map(|(.., wanted)| wanted));
}

#[test]
fn grouping_stops_at_the_first_error() {
    assert_eq!(grouping("python", "|a + b * c\nx = 1\ny = = 2\n").as_deref(), Some("a + (b * c)"));
    assert_eq!(grouping("python", "y = = 2\n|a + b * c\n"), None);
    assert_eq!(grouping("python", "a + b\n|\nc + d\n"), None);
    assert_eq!(grouping("python", "|"), None);
}

#[test]
fn a_tree_shows_rules_tokens_and_layout() {
    let json = darn_grammars::load("json").unwrap();
    let wanted = "array\n  \"[\"\n  NUMBER 1\n  \",\"\n  object\n    \"{\"\n    \"}\"\n  \"]\"\n";
    assert_eq!(json.tree("[1, {}]").as_deref(), Some(wanted));
    assert_eq!(json.tree("[1, {]"), None);
    let tree = darn_grammars::load("python").unwrap().tree("while a:\n  while b:\n    c\n").unwrap();
    let layout: Vec<&str> = tree.split_whitespace().filter(|word| word.ends_with("DENT")).collect();
    assert_eq!(layout, ["INDENT", "INDENT", "DEDENT", "DEDENT"]);
}

#[test]
fn a_very_deep_tree_needs_no_deep_stack() {
    let python = darn_grammars::load("python").unwrap();
    let text = format!("{}1\n", "1 + ".repeat(20_000));
    assert!(python.tree(&text).unwrap().contains("[20000] "));
    assert!(python.grouping(&text, 0).unwrap().ends_with('…'));
}
