//! Counting matches, replacing in a selection, and what a replacement means.

use crossterm::event::Event;

use super::{check, editor_with, press, screen};
use crate::input;

#[test]
fn replacing_keeps_to_the_selection() {
    check("a.txt", "a\n¦a\na\n|a", "<ctrl+r>a<Enter>b<Enter>a", "a\n|b\nb\na");
    check("a.txt", "a\n¦a\na\n|a", "<ctrl+r>a<Down><Enter>bbb<Enter>yyy", "a\nbbby|\nbbb\na");
    check("a.txt", "a ¦a + a| a", "<ctrl+r>a<Enter>b<Enter>a", "a |b + b a");
    check("a.txt", "¦a\nb\n|c", "<ctrl+r><ctrl+x>^<Enter>-<Enter>a", "-|a\n-b\nc");
    check("a.txt", "¦a\nb|c", "<ctrl+r><ctrl+x>\\w+<Enter>-<Enter>a", "|-\n-c");
    // A selection that is itself the query does not limit the replacing.
    check("a.txt", "¦a b| a b", "<ctrl+r><Enter>c<Enter>a", "|c c");
    check("a.txt", "¦cat| a", "<ctrl+r>a<Enter>o<Enter>a", "c|ot o");
}

#[test]
fn a_group_ends_at_its_last_digit_and_must_exist() {
    check("a.txt", "|ab", "<ctrl+r><ctrl+x>(a)<Enter>$1_old<Enter>a", "|a_oldb");
    check("a.txt", "|ab", "<ctrl+r><ctrl+x>(?P<it>a)|(c)<Enter>${it}1$2 $$1 $ \\\\n<Enter>a", "|a1 $1 $ \\nb");
    let mut editor = editor_with("a.txt", "ab");
    press(&mut editor, "<ctrl+r><ctrl+x>(a)<Enter>$2<Enter>");
    assert!(screen(&mut editor).0[10].contains("There is no group `2`"));
    assert_eq!(editor.file().document.text(), "ab");
}

#[test]
fn matches_are_counted() {
    let mut editor = editor_with("a.txt", "a |a a");
    for (keys, count) in
        [("<ctrl+f>a", "2 of 3"), ("<Down><Down>", "1 of 3, round to the top"), ("<Enter><f3>", "2 of 3.")]
    {
        press(&mut editor, keys);
        assert!(screen(&mut editor).0[10].ends_with(count), "{keys}");
    }
}

/// Replaces all in a text with each kind of line end. The terminal pastes both fields, with CR for a line end.
#[track_caller]
fn replaces(is_regex: bool, before: &str, query: &str, with: &str, after: &str) {
    for ending in ["\n", "\r\n", "\r"] {
        let mut editor = editor_with("a.txt", &before.replace('\n', ending));
        press(&mut editor, if is_regex { "<ctrl+r><ctrl+x>" } else { "<ctrl+r>" });
        for field in [query, with] {
            input::handle(&mut editor, Event::Paste(field.replace('\n', "\r")));
            press(&mut editor, "<Enter>");
        }
        press(&mut editor, "a");
        assert_eq!(editor.file().document.text(), after.replace('\n', ending), "{query:?} with {ending:?}");
    }
}

#[test]
fn pasted_lines_are_found_and_put_in_with_the_files_line_ends() {
    for is_regex in [false, true] {
        replaces(is_regex, "a\nb\nc\n", "a\nb", "x\ny\nz", "x\ny\nz\nc\n");
    }
}

#[test]
fn an_expression_takes_a_line_end_as_one_character() {
    replaces(true, "a\nb\n", r"\n", ",", "a,b,");
    replaces(true, "a\nb\n\nc\n", r"\n\n", r"\n", "a\nb\nc\n");
    replaces(true, "a b\nc\n", r"\s", "_", "a_b_c_");
    replaces(true, "a\nb\n", r"[^\n]+", "<$0>", "<a>\n<b>\n");
    replaces(true, "a\nb\n", r"(?s)a.b", "c", "c\n");
    replaces(true, "a\nb\n", r"x*", "-", "-a-\n-b-\n");
    check("a.txt", "|a\r\nb\r\n", "<ctrl+r><ctrl+x>\\r<Enter><Enter>a", "a|\nb\n");
}

#[test]
fn no_line_follows_the_last_line_end() {
    replaces(true, "a\nb\n", "$", ";", "a;\nb;\n");
    replaces(true, "a\nb", "$", ";", "a;\nb;");
    replaces(true, "a\n\nb\n", "^", "-", "-a\n-\n-b\n");
}
