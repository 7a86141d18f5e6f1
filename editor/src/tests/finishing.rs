//! Tab finishes the line that is being typed, and Ctrl+T mends a slip first.

use std::path::Path;

use super::{Editor, check, editor_with, press, screen};

/// Types `keys` on a line of its own inside a function, where the language needs one. The line must become `line`.
#[track_caller]
fn types(name: &str, keys: &str, line: &str) {
    let (above, below) = match name {
        "a.c" => ("int main(void) {\n    ", "\n}\n"),
        "A.java" => ("class A {\n    void f() {\n        ", "\n    }\n}\n"),
        "a.rs" => ("fn main() {\n    ", "\n}\n"),
        "a.pas" => ("program a;\nbegin\n    ", "\nend.\n"),
        _ => ("", "\n"),
    };
    check(name, &format!("{above}|{below}"), keys, &format!("{above}{line}{below}"));
}

#[test]
fn tab_closes_the_quote_and_the_brackets_and_ends_the_statement() {
    types("a.c", "printf(\"hi<Tab>", "printf(\"hi\");|");
    types("a.c", "a[f(1<Tab>", "a[f(1)];|");
    types("A.java", "int[] a = {1, 2<Tab>", "int[] a = {1, 2};|");
    types("a.py", "if (k == 1<Tab>", "if (k == 1):|");
    types("a.py", "print(f\"{a<Tab>", "print(f\"{a}\")|");
    types("a.rs", "let a = f(1<Tab>", "let a = f(1);|");
    types("a.pas", "if (a = 1<Tab>", "if (a = 1) then|");
    types("a.json", "[\"a<Tab>", "[\"a\"]|");
    check("a.c", "|", "#include <stdio.h<Tab>", "#include <stdio.h>|");
}

#[test]
fn tab_ends_nothing_that_a_body_is_likely_to_follow() {
    types("a.c", "while (i < 3<Tab> {", "while (i < 3) {|");
    types("a.c", "for (<Tab>", "for (|)");
    check("a.c", "|", "int main(void<Tab>", "int main(void)|");
    check("A.java", "class A {\n    |\n}", "void f(int n<Tab>", "class A {\n    void f(int n)|\n}");
    types("a.js", "function f(a<Tab>", "function f(a)|");
    types("a.rs", "fn f(a: u8<Tab>", "fn f(a: u8)|");
}

#[test]
fn tab_types_blanks_where_nothing_is_sure() {
    types("A.java", "ret<Tab>", "ret |");
    check("A.java", "class A {\n    |\n}", "publ<Tab>", "class A {\n    publ    |\n}");
    check("a.c", "int main() {|", "<Enter>int x = 0;<Tab>// count", "int main() {\n    int x = 0;  // count|");
    check("a.py", "def f(a):|", "<Enter>\"\"\"Sums.<Enter>a:<Tab>", "def f(a):\n    \"\"\"Sums.\n    a:  |");
    types("a.c", "f(); // g(1<Tab>", "f(); // g(1 |");
}

#[test]
fn only_ctrl_t_takes_the_closers_below() {
    check(
        "a.c",
        "|",
        "int main() {<Enter>int x = 0<Tab><Enter>return x;<Enter>}",
        "int main() {\n    int x = 0;\n    return x;\n}|",
    );
    check(
        "a.c",
        "|",
        "int main() {<Enter>if (1) {<Enter>b(<ctrl+t>",
        "int main() {\n    if (1) {\n        b();|\n    }\n}",
    );
}

#[test]
fn a_semicolon_is_offered_in_javascript_only_if_the_file_has_them() {
    check("a.js", "let a = 1;\ng(a);\n|", "f(a<Tab>", "let a = 1;\ng(a);\nf(a);|");
    check("a.js", "let a = 1\n|", "f(a<Tab>", "let a = 1\nf(a)|");
}

#[test]
fn a_quote_that_was_typed_past_goes_before_the_closers() {
    types("a.c", "printf(\"How many? );<Tab>", "printf(\"How many? \");|");
}

#[test]
fn tab_lines_up_a_word_before_it_finishes_the_line() {
    check("a.py", "|", "if a:<Enter>b<Enter>else<Tab>", "if a:\n    b\nelse:|");
}

#[test]
fn text_that_has_been_closed_in_the_wrong_quotes_is_a_slip() {
    types("A.java", "f('many ');<Tab>", "f(\"many \");|");
}

#[test]
fn unfinished_text_is_never_deleted() {
    check(
        "a.js",
        "|",
        "function f(a) {<Enter>g(a)<Enter>return `${<Tab>",
        "function f(a) {\n    g(a)\n    return `${|}`",
    );
}

#[test]
fn a_slip_above_is_named_and_mended_before_anything_is_finished() {
    for (name, keys, message, mended) in [
        (
            "a.c",
            "int main() {<Enter>int a = 1<Enter>return a;",
            "needs a `;`",
            "int main() {\n    int a = 1;\n    return a;",
        ),
        ("a.c", "int main() {<Enter>int a = 1<Enter>f(\"a", "needs a `;`", "int main() {\n    int a = 1;\n    f(\"a"),
        (
            "a.py",
            "n = int(input(\"n\")<Enter>for i in range(n):<Enter>",
            "1:19  This `(` is never closed",
            "n = int(input(\"n\"))\nfor i in range(n):\n    ",
        ),
    ] {
        let mut editor = editor_with(name, "");
        press(&mut editor, keys);
        let rows = screen(&mut editor).0.join("\n");
        assert!(rows.contains(message) && rows.matches('●').count() == 1, "{rows}");
        press(&mut editor, "<ctrl+t>");
        assert_eq!(editor.file().document.text(), mended);
        assert!(!screen(&mut editor).0.concat().contains('●'));
    }
}

#[test]
fn a_line_that_is_left_without_its_semicolon_is_marked_at_once() {
    for (name, before, keys, mended) in [
        ("A.java", "|", "class A {<Enter>int mark<Enter>", "class A {\n    int mark;\n    "),
        ("A.java", "|", "class A {<Enter>int mark<Enter>pu", "class A {\n    int mark;\n    pu"),
        ("a.c", "|", "int main() {<Enter>printf(\"a\")<Enter>", "int main() {\n    printf(\"a\");\n    "),
        ("a.c", "void f() {\n    |\n}\n", "g()<Enter>", "void f() {\n    g();\n    \n}\n"),
    ] {
        let mut editor = editor_with(name, before);
        press(&mut editor, keys);
        let rows = screen(&mut editor).0.join("\n");
        assert!(rows.contains("`;`") && rows.matches('●').count() == 1, "{rows}");
        press(&mut editor, "<ctrl+t>");
        assert_eq!(editor.file().document.text(), mended);
    }
}

#[test]
fn a_line_that_may_well_go_on_is_not_marked() {
    for (name, keys) in [
        ("a.c", "int main()<Enter>"),
        ("a.c", "struct point<Enter>"),
        ("a.c", "int main() {<Enter>if (1)<Enter>"),
        ("a.c", "int main() {<Enter>int a = 1 +<Enter>"),
        ("a.c", "int main() {<Enter>int a = 1<Enter>+ 2"),
        ("A.java", "public class A<Enter>"),
        ("a.js", "let a = 1;<Enter>a = 2<Enter>"),
        ("a.pas", "begin<Enter>writeln(1)<Enter>"),
        ("a.rs", "fn f() -> u8 {<Enter>g(1)<Enter>"),
    ] {
        let mut editor = editor_with(name, "");
        press(&mut editor, keys);
        assert!(!screen(&mut editor).0.concat().contains('●'), "{keys}");
    }
}

#[test]
fn a_teachers_language_is_finished_and_indented_too() {
    let definition = Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples/pl0/pl0.darn");
    let mut editor = editor_with("a.txt", "");
    let language = editor.languages.named(definition.to_str().unwrap()).ok();
    let assist = &mut editor.file_mut().assist;
    assist.restart(language, assist.mode, false);
    press(&mut editor, "var a;<Enter>begin<Enter>while a < (3<Tab><Enter>a := a + 1<Enter>end.");
    assert_eq!(editor.file().document.text(), "var a;\nbegin\n    while a < (3) do\n        a := a + 1\nend.");
}

/// The grey ghost on the cursor's line.
fn ghost(editor: &mut Editor) -> String {
    screen(editor);
    let file = editor.file();
    file.assist.ghosts(&file.document, file.selection()).map(|[line, _]| line.text).unwrap_or_default()
}

/// Whether the text ends in a heading whose body is a lone `;` or `{}`, or in `pass`.
fn ends_in_empty_body(line: &str) -> bool {
    let line = line.trim().trim_start_matches("else ");
    let is_heading = ["if ", "for ", "while ", "if(", "for(", "while("].iter().any(|word| line.starts_with(word));
    let mut depth = 0;
    let condition_end = line.find(|c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        c == ')' && depth == 0
    });
    is_heading && condition_end.is_some_and(|end| line[end + 1..].trim() == ";") || line.ends_with(") {}")
}

#[test]
fn tab_at_any_ghost_keeps_all_that_was_typed_and_writes_no_empty_body() {
    let mut random = fastrand::Rng::with_seed(12);
    let programs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/programs");
    for language in ["c", "python", "java", "javascript"] {
        let mut paths: Vec<_> = programs.join(language).read_dir().unwrap().map(|it| it.unwrap().path()).collect();
        paths.sort();
        random.shuffle(&mut paths);
        let mut taken = 0;
        for path in &paths[..3] {
            let program = std::fs::read_to_string(path).unwrap();
            let mut editor = editor_with(path.file_name().unwrap().to_str().unwrap(), "");
            let keys = screen(&mut editor).0.pop();
            for line in program.lines() {
                let start = editor.file().document.line_start(editor.file().cursor());
                let blanks = &line[..line.len() - line.trim_start().len()];
                let end = editor.file().document.len();
                editor.file_mut().replace(start..end, blanks, crate::document::Grouping::Alone);
                for character in line.trim_start().chars() {
                    press(&mut editor, &character.to_string());
                    let (before, ghost) = (editor.file().document.text(), ghost(&mut editor));
                    assert!(editor.file().assist.problems.is_empty(), "{before}");
                    assert_eq!(screen(&mut editor).0.pop(), keys, "{before}");
                    if !ghost.is_empty() && random.bool() {
                        press(&mut editor, "<Tab>");
                        let after = editor.file().document.text();
                        assert_eq!(after, format!("{before}{ghost}"));
                        assert!(!ghost.contains(char::is_alphanumeric) && !ghost.contains('\n'), "{after}");
                        let last = after.lines().last().unwrap();
                        assert!(!ends_in_empty_body(last) || ends_in_empty_body(line), "{after}");
                        press(&mut editor, "<ctrl+z>");
                        taken += 1;
                    }
                }
                press(&mut editor, "<Enter>");
            }
            let typed = editor.file().document.text();
            assert!(typed.split_whitespace().eq(program.split_whitespace()), "{typed}");
        }
        assert!(taken > 50, "{language}: {taken}");
    }
}
