//! Faults that fuzzing and hard inputs brought to light, each in a small input.

use darn_engine::{Analyzer, Language, Limit, Method, Options, mend};

fn mended(language: &str, text: &str) -> String {
    mend(&darn_grammars::load(language).unwrap(), text, &Options::default(), false).text
}

#[test]
fn a_very_long_string_is_closed_at_its_end() {
    let words = "some words ".repeat(60) + "end";
    assert_eq!(mended("c", &format!("char *s = \"{words};\n")), format!("char *s = \"{words}\";\n"));
    assert_eq!(mended("python", &format!("print(\"{words})\n")), format!("print(\"{words}\")\n"));
}

#[test]
fn a_rule_that_loops_without_a_token_is_refused() {
    let refusal = |rules: &str| {
        let error = Language::compile(&format!("darn 1; language \"loop\";\n{rules}")).err()?;
        Some(format!("{} {}", error.line, error.message.split([',', ':']).next()?))
    };
    let cases = [
        ("sum = term | \"1\";\nterm = sum;", Some("2 `sum` can stand for just `sum` again")),
        ("list = item*;\nitem = \"a\"?;", Some("2 `list` repeats a part that can match nothing")),
        (
            "sum = sign sum \"+\" | \"1\";\nsign = \"-\"?;",
            Some("2 `sum` starts with itself after a rule that can match nothing"),
        ),
        ("sum = \"-\"? sum \"+\" | \"1\";", None),
        ("list = item % \",\";\nitem = \"a\"?;", None),
    ];
    for (rules, expected) in cases {
        assert_eq!(refusal(rules).as_deref(), expected, "{rules}");
    }
}

#[test]
fn a_regional_repair_copes_with_an_open_quote_at_the_start_of_the_next_line() {
    let mut options = Options::default();
    options.method = Method::Regional;
    let mended = mend(&darn_grammars::load("python").unwrap(), "if x\n    \"a\n", &options, false);
    assert_eq!(mended.text, "if x:\n    \"a\"\n");
}

#[test]
fn a_macro_is_known_though_only_another_macro_far_above_uses_it() {
    let filler = "int f(int a) {\n    return a;\n}\n".repeat(200);
    let macros = "#define upto(i, n) for (int i = 0; i < n; i++)\n#define digits(i) upto(i, 10)\n";
    let text = format!("{macros}{filler}void g(void) {{\n    digits(k) {{\n        f(k);\n    }}\n}}\n");
    assert_eq!(mended("c", &text), text);
}

#[test]
fn a_string_that_is_longer_than_a_site_is_closed_at_its_end() {
    let words = "some words ".repeat(2000) + "end";
    assert_eq!(mended("c", &format!("char *s = \"{words};\nint n;\n")), format!("char *s = \"{words}\";\nint n;\n"));
}

#[test]
fn an_endless_chain_of_operators_is_past_the_limit_of_nesting() {
    let limit = |length: usize| {
        let text = format!("x = {}y;\n", "!".repeat(length));
        mend(&darn_grammars::load("javascript").unwrap(), &text, &Options::default(), false).left.limit
    };
    assert_eq!((limit(20_000), limit(200_000)), (None, Some(Limit::Nesting)));
}

#[test]
fn a_python_class_in_a_c_file_does_not_pass_for_cpp() {
    let has_problems = |text: &str| mended("c", text) != text;
    assert!(has_problems("class Pair:\n    left = 1\n"));
    assert!(!has_problems("class Pair : Base {\n    int left;\n};\n"));
}

#[test]
fn mending_does_not_go_round_in_a_circle_among_macros() {
    let text = "#include \"shapes.h\"\n\nAPI int area(const shape \u{fffd}*it) NOll = all_shapes();\n    int sum = 0;\n    \
                list_for_each(it, all)\n        sum += area(it);\n    return sum;\n}\nEND_DECLARATIONS\n";
    let mended = mend(&darn_grammars::load("c").unwrap(), text, &Options::default(), false);
    assert!(mended.fixed < 12 && mended.left.problems.is_empty(), "{mended:?}");
}

#[test]
fn a_token_right_after_a_guessed_macro_still_gets_a_fix() {
    let text = "#include \"a.h\"\n\nAPI int area(f(t list[*it() PURE;\nAPI item *list_of(item) all(void);\n";
    let mut options = Options::default();
    options.method = Method::Local;
    assert_eq!(mend(&darn_grammars::load("c").unwrap(), text, &options, false).left.problems, []);
}

#[test]
fn the_built_in_tables_name_only_known_clues() {
    let tables: Vec<&str> = darn_grammars::all().iter().filter_map(|about| darn_grammars::costs(&about.name)).collect();
    assert!(tables.iter().any(|table| table.lines().count() > 1_000));
    for table in tables {
        assert_eq!(darn_engine::review_costs(table), []);
    }
}

#[test]
fn a_doubled_subscript_is_no_attribute() {
    for text in ["int f(void) { return marks[[i]]; }\n", "int marks[[size]];\n"] {
        assert_ne!(mended("c", text), text);
    }
}

#[test]
fn lines_are_not_joined_over_a_comment() {
    assert!(mended("javascript", "throw // why\n  new Error();\n").contains("// why\n"));
}

/// The rows of `--explain` for the first problem by one method, each as its corrector and its fix.
fn explained(language: &str, text: &str, method: Method, without: Option<&str>) -> Vec<String> {
    let mut options = Options::default();
    (options.method, options.explain, options.without) = (method, true, without.map(String::from));
    let analysis = Analyzer::new(darn_grammars::load(language).unwrap(), text).analyze(&options);
    let rows: Vec<&str> = analysis.problems[0].explanation.as_deref().unwrap().lines().collect();
    let (corrector, fix) = (rows[0].find("corrector").unwrap(), rows[0].find("fix").unwrap());
    let own = rows[1..].iter().take_while(|row| row[..corrector] == rows[1][..corrector]);
    own.map(|row| format!("{} {}", row[corrector..].split(' ').next().unwrap(), &row[fix..])).collect()
}

#[test]
fn each_corrector_has_its_own_name_and_can_be_switched_off() {
    let first = |text: &str, method, without| explained("c", text, method, without).remove(0);
    let text = "int size = 4\nint count;\n";
    assert_eq!(first(text, Method::Best, None), "beam insert `;`");
    assert_eq!(first(text, Method::Best, Some("beam")), "local insert `;`");
    assert_eq!(first(text, Method::Regional, None), "regional insert `;`");
    assert_eq!(first("int size = 4 4;\n", Method::Local, Some("local")), "last-resort delete `4`");
}

#[test]
fn the_skeleton_alone_mends_brackets_within_a_line_without_the_beam_search() {
    let mut options = Options::default();
    options.method = Method::Skeleton;
    for (broken, fixed) in [
        ("int n = abs(k;\n", "int n = abs(k);\n"),
        ("int n = abs(k + 1];\n", "int n = abs(k + 1);\n"),
        ("int n = abs(k));\n", "int n = abs(k);\n"),
        ("int n = abs(row[k;\n", "int n = abs(row[k]);\n"),
        ("void f(int k) { if k > 0) k = 0; }\n", "void f(int k) { if (k > 0) k = 0; }\n"),
    ] {
        assert_eq!(mend(&darn_grammars::load("c").unwrap(), broken, &options, false).text, fixed);
        let rows = explained("c", broken, Method::Skeleton, None);
        assert!(rows.iter().all(|row| row.starts_with("skeleton ")), "{rows:?}");
    }
}

#[test]
fn dion_is_asked_though_another_corrector_has_a_fix() {
    let rows = explained("json", "{\"tags\": [\"red\" \"blue\",]}\n", Method::Best, Some("beam"));
    assert!(rows.iter().any(|row| row.starts_with("quotes ")), "{rows:?}");
    assert!(rows.contains(&"local insert `,`".to_owned()), "{rows:?}");
}

#[test]
fn a_quote_may_be_a_letter_of_several_bytes() {
    let definition = r#"darn 1; language "odd"; token NAME /[a-z]+/; quotes "é"; s = NAME;"#;
    let language = std::sync::Arc::new(Language::compile(definition).unwrap());
    assert_eq!(mend(&language, "xé#é+)", &Options::default(), false).text.trim(), "x");
}

#[test]
fn a_line_that_a_form_feed_has_dedented_gets_no_empty_fix() {
    let mut options = Options::default();
    options.find = darn_engine::Find::All;
    let text = "def f(n):\n    n += 1\n   \x0creturn n\n";
    let problems = Analyzer::new(darn_grammars::load("python").unwrap(), text).analyze(&options).problems;
    assert_eq!((problems[0].kind.as_str(), &problems[0].fixes[..]), ("misplaced", &[][..]));
}

#[test]
fn a_question_may_be_asked_anywhere_in_a_text_with_letters_of_several_bytes() {
    let text = "#include <stdio.h>\nint main(void) {\n    printf(\"é\");\n    puts(\"ß\");\n}\n";
    let project = darn_engine::checker::query::Project::new(darn_grammars::load("c").unwrap(), text, None);
    let mut names = Vec::new();
    for (at, _) in text.char_indices() {
        names.extend(project.uses(at).map(|uses| uses.name));
        let _ =
            (project.rename(at, "anew", true), project.describe(at), project.declaration(at), project.completions(at));
    }
    names.dedup();
    assert_eq!(names, ["main"]);
}
