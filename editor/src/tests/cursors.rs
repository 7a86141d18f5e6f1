//! Several cursors.

use super::{check, editor_with, press};

#[test]
fn the_next_match_gets_a_cursor() {
    check("a.txt", "a|b abc ab Ab", "<alt+n><alt+n><alt+n>", "¦ab| abc ¦ab| Ab");
    check("a.txt", "¦ab|c abd", "<alt+n>x", "x|c x|d");
    check("a.txt", "n n |n", "<alt+n><alt+n><alt+x>m", "n m| m|");
    check("a.txt", "¦a|aa", "<alt+n><alt+n>xy", "xy|xy|xy|");
    check("a.txt", "|n n", "<alt+n><alt+n><Esc>", "n n|");
}

#[test]
fn a_column_keeps_its_place_past_short_lines_and_tabs() {
    check("a.txt", "abcd|e\n\n\tx", "<alt+shift+Down><alt+shift+Down>", "abcd|e\n|\n\t|x");
    check("a.txt", "a\r\nb|\r\nc", "<alt+shift+Up><alt+shift+Down><alt+shift+Down>;", "a\r\nb;|\r\nc;|");
    check("a.txt", "¦a\nbc\n|d", "<alt+m>,<Home>-", "-|a,\n-|bc,\nd");
}

#[test]
fn each_cursor_types_erases_and_indents() {
    check("a.py", "if a:|\nif b:", "<alt+shift+Down><Enter>c", "if a:\n    c|\nif b:\n    c|");
    check("a.txt", "a|\nb", "<alt+shift+Down><Backspace><Backspace>", "|");
    check("a.txt", "|a\nb", "<alt+shift+Down><Tab><Tab><shift+Tab>", "    |a\n    |b");
    check("a.py", "|a = a\na", "<alt+n><alt+n><alt+n><ctrl+/>", "¦# a| = ¦a|\n¦# a|");
    check("a.txt", "|a b\nc d", "<alt+shift+Down><ctrl+shift+Right><Delete>", "| b\n| d");
}

#[test]
fn each_cursor_is_indented_by_its_own_block() {
    let nested = "f() {\n    if (a) {\n        |x;\n    }\n    x;\n}\n";
    let broken = "f() {\n    if (a) {\n        x(\n            |;\n    }\n    x(\n        |;\n}\n";
    check("a.c", nested, "<alt+n><alt+n><Right>(<Enter>", broken);
    let open = "f() {\n    |x\ng() {\n    if (a) {\n        x\n";
    check("a.c", open, "<alt+n><alt+n>}", "f() {\n}|\ng() {\n    if (a) {\n    }|\n");
    // These two are too far apart to share a reading of the text.
    let gap = "pass\n".repeat(20_000);
    let after = format!("if a:\n    |\n{gap}if b:\n    if a:\n        |");
    check("a.py", &format!("if |a:\n{gap}if b:\n    if a:"), "<alt+n><alt+n><End><Enter>", &after);
}

#[test]
fn cursors_that_erase_into_each_other_leave_the_far_ones_in_place() {
    check("a.txt", "ab¦x|cxd one x\nx", "<alt+n><alt+n><alt+n><Right><alt+Backspace>y", "y|d one y|\ny|");
}

#[test]
fn undo_takes_back_all_cursors_at_once_and_brings_them_back() {
    check("a.txt", "|n + n", "<alt+n><alt+n>sum<ctrl+z>", "¦n| + ¦n|");
    check("a.txt", "|n + n", "<alt+n><alt+n>sum<Esc><ctrl+z><ctrl+y>s", "sums| + sums|");
}

#[test]
fn each_cursor_pastes_what_it_cut() {
    check("a.txt", "|a=1\nb=2", "<alt+shift+Down><shift+Right><ctrl+x><End><ctrl+v>", "=1a|\n=2b|");
    check("a.txt", "¦x|\nb", "<ctrl+c><Right><alt+shift+Down><ctrl+v>", "xx|\nbx|");
    check("a.txt", "|a\nb\nc\n", "<alt+shift+Down><ctrl+x><Down><ctrl+v>", "c\na\nb\n|");
}

#[test]
fn too_many_cursors_are_refused() {
    let mut editor = editor_with("a.txt", &"a\n".repeat(1001));
    press(&mut editor, "<ctrl+a><alt+m>");
    assert_eq!(editor.file().cursor_count(), 1);
    assert!(editor.notice.unwrap().text.contains("1000 cursors at most"));
}

#[test]
fn the_lines_of_all_cursors_move_together() {
    check("a.txt", "|a\nb\nc\nd\n", "<alt+shift+Down><alt+Down>", "c\n|a\n|b\nd\n");
    check("a.txt", "|n 1\r\nb\r\nn 2 n\r\nd", "<alt+n><alt+n><alt+n><alt+Down>", "b\r\n¦n| 1\r\nd\r\n¦n| 2 ¦n|");
    check("a.txt", "a\n|n\nb\nn\n", "<alt+n><alt+n><alt+Up>", "¦n|\na\n¦n|\nb\n");
    check("a.txt", "a\n|n\nb\nn\n", "<alt+n><alt+n><alt+Up><ctrl+z>", "a\n¦n|\nb\n¦n|\n");
    check("a.txt", "|n\nb\nn\n", "<alt+n><alt+n><alt+Down>", "¦n|\nb\n¦n|\n");
}
