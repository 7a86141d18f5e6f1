//! Indentation follows the typing, and the fixes.

use super::{check, editor_with, press};

/// Typing the lines of `program` without their indentation gives it back. `←` is a Backspace.
#[track_caller]
fn lays_out(name: &str, program: &str) {
    let keys: Vec<&str> = program.lines().map(str::trim_start).collect();
    let mut editor = editor_with(name, "");
    press(&mut editor, &keys.join("<Enter>").replace('←', "<Backspace>"));
    assert_eq!(editor.file().document.text(), program.replace('←', ""));
}

#[test]
fn a_new_line_is_indented_as_the_code_above_says() {
    check("a.py", "if a:  # why|", "<Enter>b", "if a:  # why\n    b|");
    check("a.py", "# note:|", "<Enter>b", "# note:\nb|");
    check("a.py", "if a:\r\n    b|", "<Enter><Backspace>c", "if a:\r\n    b\r\nc|");
    check("a.py", "if a:|", "<Enter><Enter>b", "if a:\n\n    b|");
    check("a.c", "void f() {|}", "<Enter>", "void f() {\n    |\n}");
    check("a.txt", "a\r|b", "c<Enter>", "a\rc\r|b");
    check("a.txt", "  if a:|", "<Enter>else:", "  if a:\n  else:|");
}

#[test]
fn the_parts_of_a_statement_line_up() {
    lays_out("a.py", "if a:\n    if b:\n        c\n    elif d:\n        e\n    else:\n        f\nelse:\n    g");
    lays_out("a.py", "try:\n    for a in b:\n        c\nexcept KeyError:\n    d\nfinally:\n    e");
    lays_out("a.py", "match a:\n    case 1:\n        b\n    case _:\n        c");
    lays_out("a.py", "if a:\n    elsewhere = 1\n    excepted = 2");
    lays_out(
        "a.c",
        "switch (a) {\n    case 1:\n    case 2:\n        if (b) {\n            c();\n        }\n    default:\n        d();\n}",
    );
    lays_out(
        "a.c",
        "switch (a) {\n    case 1:\n        switch (b) {\n            case 2:\n                c();\n        }\n}",
    );
    lays_out("a.lua", "if a then\n    b()\nelseif c then\n    d()\nelse\n    e()\nend\nf()");
}

#[test]
fn a_level_that_the_user_chose_stands() {
    lays_out("a.py", "if a:\n    for b in c:\n        d\n    ←else:\n        e");
}

#[test]
fn a_body_without_braces_is_indented_for_one_statement() {
    lays_out("a.c", "for (;;)\n    if (a)\n        b();\n    else if (c)\n        d();\n    else\n        e();\nf();");
    lays_out("a.c", "if (a)\n{\n    b();\n}\nelse\n{\n    while (c)\n        d();\n}");
    lays_out("a.c", "if (a) {\n    if (b) {\n        c();\n    }\n    else\n        d();\n} else\n    e();\nf();");
    lays_out("a.c", "if (a &&\n    b) {\n    c(\"}\"); // {\n}");
    lays_out("a.js", "do {\n    if (a) b()\n    c()\n} while (d)\ne()");
    lays_out(
        "a.pas",
        "var\n    a: integer;\nbegin\n    if a then\n    begin\n        b;\n    end\n    else\n        c;\n    d\nend.",
    );
}

#[test]
fn a_heading_that_lacks_its_colon_still_has_a_body() {
    lays_out("a.py", "for a in b\n    if a: c\n    def d(e: int)\n        f");
    lays_out("a.py", "a = [\n    b\n    for b in c\n    if b\n]\nd");
    lays_out("a.py", "def a():\n    \"\"\"Counts\n    for each word\n    if any:\n    \"\"\"\n    b");
}

#[test]
fn a_fix_that_changes_a_depth_shifts_the_lines_that_followed_the_slip() {
    check(
        "a.py",
        "|if a:\n    b\n    else:\n        c\n        d\ne\n",
        "<ctrl+t>",
        "|if a:\n    b\nelse:\n    c\n    d\ne\n",
    );
    check(
        "a.c",
        "|void f() {\n    if (a) {\n        b();\n        else {\n            c();\n        }\n    }\n",
        "<ctrl+t>",
        "|void f() {\n    if (a) {\n        b();\n    }\n    else {\n        c();\n    }\n}\n",
    );
    // These lines stand where they belong already.
    check(
        "a.c",
        "|void f() {\n    if (a) {\n        b();\n    c();\n}\n",
        "<ctrl+t>",
        "|void f() {\n    if (a) {\n        b();\n    }\n    c();\n}\n",
    );
}

#[track_caller]
fn reindents(name: &str, before: &str, after: &str) {
    for ending in ["\n", "\r\n"] {
        let mut editor = editor_with(name, &before.replace('\n', ending));
        press(&mut editor, "<alt+i>");
        assert_eq!(editor.file().document.text(), after.replace('\n', ending));
        assert!(editor.notice.unwrap().text.starts_with("Re-indented"));
    }
}

#[test]
fn reindenting_keeps_each_statement_in_its_block() {
    reindents(
        "a.py",
        "if a:\n  b = [\n1,\n2]\n  c = (3 +\n4)\n  d = 5\ne = 6\n",
        "if a:\n    b = [\n1,\n2]\n    c = (3 +\n4)\n    d = 5\ne = 6\n",
    );
    reindents("a.py", "if a:\n  b = 1 # c:\\\n  if b:\n   d\n", "if a:\n    b = 1 # c:\\\n    if b:\n        d\n");
    reindents("a.py", "if a:\n  b = 1 + \\\n    2\n  c\n", "if a:\n    b = 1 + \\\n      2\n    c\n");
    reindents("a.py", "if a:\n  b\n\x0c\n\x0c  c\n\x0cd\n", "if a:\n    b\n\x0c\n\x0c    c\n\x0cd\n");
    reindents("a.py", "if a:\n if b:\n \tc\n d\n", "if a:\n    if b:\n        c\n    d\n");
    reindents("A.java", "class A {\n// c:\\\nint b;\n}\n", "class A {\n    // c:\\\n    int b;\n}\n");
}

#[test]
fn reindenting_leaves_text_as_it_is() {
    for name in ["a.js", "a.ts"] {
        reindents(
            name,
            "if (a) {\nf(`\n${b}\n ${c}\n`);\ng();\n}\n",
            "if (a) {\n    f(`\n${b}\n ${c}\n`);\n    g();\n}\n",
        );
    }
    reindents(
        "a.kt",
        "fun f() {\nval a = \"\"\"\n${b}\n\"\"\"\ng()\n}\n",
        "fun f() {\n    val a = \"\"\"\n${b}\n\"\"\"\n    g()\n}\n",
    );
    reindents(
        "a.php",
        "<?php\nif ($a) {\nf();\n?>\n<pre>\n one\ntwo</pre>\n<?php\ng();\n}\n",
        "<?php\nif ($a) {\n    f();\n    ?>\n<pre>\n one\ntwo</pre>\n<?php\n    g();\n}\n",
    );
    let branches = "#if A\n#else\nputs(R\"(\nb)\");\n#endif\n";
    reindents(
        "a.cpp",
        &format!("void f() {{\n{branches}g();\n}}\n"),
        &format!("void f() {{\n{branches}    g();\n}}\n"),
    );
}

#[test]
fn reindenting_that_would_change_the_blocks_changes_nothing() {
    let mut editor = editor_with("a.py", "¦if a:\n  b\n|  c\n");
    press(&mut editor, "<alt+i>");
    assert_eq!(editor.file().document.text(), "if a:\n  b\n  c\n");
    assert!(editor.notice.unwrap().text.contains("part of a block"));
}
