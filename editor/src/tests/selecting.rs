//! Growing a selection.

use super::{editor_with, press};

/// What each press of Ctrl+E selects, but for the whole text at the end.
fn steps(name: &str, marked: &str) -> Vec<String> {
    let (mut editor, mut steps) = (editor_with(name, marked), Vec::new());
    let text = editor.file().document.text();
    loop {
        press(&mut editor, "<ctrl+e>");
        let selected = text[editor.file().selection().range()].to_owned();
        if selected.trim() == text.trim() {
            return steps;
        }
        assert_ne!(steps.last(), Some(&selected));
        steps.push(selected);
    }
}

#[track_caller]
fn starts_with(name: &str, marked: &str, wanted: &[&str]) {
    let steps = steps(name, marked);
    assert_eq!(steps[..wanted.len().min(steps.len())], *wanted, "{name}");
}

#[test]
fn a_selection_grows_through_the_nodes_of_each_grammar() {
    let sum = ["b", "b * c", "a + b * c", "a + b * c, d, e", "(a + b * c, d, e)", "f(a + b * c, d, e)"];
    for (name, before, after) in [
        ("a.py", "def g():\n    ", "\n"),
        ("a.c", "void g(void) { ", "; }"),
        ("a.cpp", "void g() { ", "; }"),
        ("A.java", "class A { void g() { ", "; } }"),
        ("a.js", "function g() { ", " }"),
        ("a.go", "package a\nfunc g() { ", " }\n"),
        ("a.rs", "fn g() { ", "; }"),
        ("a.pas", "begin ", " end."),
    ] {
        starts_with(name, &format!("{before}f(a + |b * c, d, e){after}"), &sum);
    }
    starts_with("a.json", r#"{"a": [1, "b |c"], "d": 2}"#, &["c", "b c", "\"b c\"", "1, \"b c\"", "[1, \"b c\"]"]);
    let toml = "[a]\nb = [|1, 2]\nc = 3\n\n[d]\n";
    starts_with("a.toml", toml, &["1", "1, 2", "[1, 2]", "b = [1, 2]", "[a]\nb = [1, 2]\nc = 3"]);
    let python = "if a:\n    |b = 1\n    c = 2\nd = 3\n";
    assert_eq!(steps("a.py", python), ["b", "b = 1", "b = 1\n    c = 2", "if a:\n    b = 1\n    c = 2"]);
}

#[test]
fn where_tree_sitter_judges_its_tree_is_used() {
    for (name, text) in [("a.lua", "x = a + |b * c\ny = 1\n"), ("a.ts", "x = a + |b * c;\ny = 1;\n")] {
        starts_with(name, text, &["b", "b * c", "a + b * c", "x = a + b * c"]);
    }
}

#[test]
fn a_flat_run_of_operators_is_grouped_by_their_powers() {
    let wanted = ["d", "d * e", "c + d * e", "c + d * e - f", "b < c + d * e - f", "a && b < c + d * e - f"];
    for (name, before, after) in [
        ("A.java", "class A { boolean x = ", "; }"),
        ("a.go", "package a\nvar x = ", "\n"),
        ("a.rs", "const X: bool = ", ";"),
    ] {
        starts_with(name, &format!("{before}a && b < c + |d * e - f && g{after}"), &wanted);
    }
    let java = darn_grammars::load("java").unwrap();
    assert_eq!(java.grouping("class A { int x = a + b * c - d; }", 18).unwrap(), "int x = ((a + (b * c)) - d);");
}

#[test]
fn slips_and_macros_leave_the_structure_as_it_was_meant() {
    starts_with("a.py", "if a\n    print(f(1)\nx = |b * c + 1\n", &["b", "b * c", "b * c + 1", "x = b * c + 1"]);
    starts_with("a.py", "print(1 + |b * c\nx = 1\n", &["b", "b * c", "1 + b * c", "(1 + b * c", "print(1 + b * c"]);
    let with_macro = |body: &str| format!("#define EACH(i, n) for (i = 0; i < n; i++)\nvoid f(void) {{ {body} }}\n");
    starts_with("a.c", &with_macro("EACH(i, 9) x = |b * c + 1;"), &["b", "b * c", "b * c + 1", "x = b * c + 1"]);
    starts_with("a.c", &with_macro("EACH(i, |n) x = 1;"), &["n", "i, n", "(i, n)"]);
    starts_with("a.c", "int x = 1; // a |remark\nint y;\n", &["remark", "// a remark"]);
}

#[test]
fn a_selection_grows_by_syntax_in_a_large_text() {
    let mut editor = editor_with("a.json", &format!("[\"{}\",\n[[|1, 2], 3]]", "long ".repeat(300_000)));
    press(&mut editor, "<ctrl+e><ctrl+e><ctrl+e>");
    assert_eq!(&editor.file().document.text()[editor.file().selection().range()], "[1, 2]");
}

#[test]
fn without_a_grammar_it_grows_by_brackets_indentation_and_headings() {
    let scheme = "(define (f x)\n  (g |x \")\" #\\)))\n(f 1)\n";
    starts_with("a.scm", scheme, &["x", "g x \")\" #\\)", "(g x \")\" #\\))", "define (f x)\n  (g x \")\" #\\))"]);
    let markdown = "# A\n\n## B\n\n- one\n  - t|wo\n- three\n\n```\n# code\n```\n\n## C\n\n# D\n";
    let (list, section) = ("- one\n  - two\n- three", "## B\n\n- one\n  - two\n- three\n\n```\n# code\n```");
    let whole = format!("# A\n\n{section}\n\n## C");
    assert_eq!(steps("a.md", markdown), ["two", "- two", "- one\n  - two", list, section, &whole]);
    starts_with("a.yaml", "a:\r\n  b: |c\r\n  d: e\r\nf: g\r\n", &["c", "b: c", "a:\r\n  b: c\r\n  d: e"]);
}

#[test]
fn in_any_damaged_text_each_press_selects_more_until_all_is_selected() {
    let texts = [
        ("a.py", "def é(a):\r\n    return f\"{a + 1}é\" + [a, 'b'][0]  # c\r\n"),
        ("a.c", "#define N(a) for (;a;)\nint f() { N(1) g(a + b * c, \"é\"); }\n"),
        ("A.java", "class A { int é = a - b * c + d / e << 2 * f(g, \"\"); }"),
        ("a.js", "let é = `a${b + c * d}` + /x/.y\nf(é)\n"),
        ("a.scm", "(é [a \"b\"] ; c\n '(d))"),
        ("a.md", "# é\r\r- a (b\r  - `c`\r"),
    ];
    let mut random = fastrand::Rng::with_seed(28);
    for (name, text) in texts.iter().cycle().take(90) {
        let mut pieces: Vec<String> = text.chars().map(String::from).collect();
        for piece in [random.choice(["", "(", "}", "\"", "é", "\n"]).unwrap(), "|"] {
            let at = random.usize(..pieces.len());
            pieces[at] = if pieces[at] == "\n" { format!("\n{piece}") } else { piece.to_owned() };
        }
        let steps = steps(name, &pieces.concat());
        assert!(steps.windows(2).all(|pair| pair[1].contains(&pair[0])), "{steps:?}");
    }
}
