//! Lines that have changed since the save.

use super::{check, editor_with, press, screen};

#[test]
fn deleted_lines_leave_a_mark_and_can_be_read() {
    let mut editor = editor_with("a.txt", "one\n|\ttwo\nthree\nfour\n");
    press(&mut editor, "<ctrl+k><ctrl+k>");
    assert_eq!(screen(&mut editor).0[..3], ["   1 one", "-  2 four", "   3"]);
    press(&mut editor, "<alt+c>");
    assert_eq!(
        screen(&mut editor).0[8..11],
        [" 2 lines were deleted here since the last save:", " -       two", " -   three"]
    );
    press(&mut editor, "t");
    assert_eq!(screen(&mut editor).0[..4], ["   1 one", "   2     two", "   3 three", "   4 four"]);
}

#[test]
fn one_change_is_taken_back_and_the_others_stay() {
    let (text, keys) = ("|a\r\nb\r\nc\r\nd", "x<Down><Down><Down><End><Enter>y");
    check("a.txt", text, &format!("{keys}<alt+c>t"), "xa\r\nb\r\nc\r\nd|");
    check("a.txt", text, &format!("{keys}<alt+c>nt"), "|a\r\nb\r\nc\r\nd\r\ny");
    check("a.txt", text, &format!("{keys}<alt+c>t<ctrl+z>"), "xa\r\nb\r\nc\r\nd\r\ny|");
    check("a.txt", text, &format!("{keys}<alt+c><Esc>"), "xa\r\nb\r\nc\r\nd\r\ny|");
}

#[test]
fn a_line_that_is_typed_back_as_it_was_has_not_changed() {
    let mut editor = editor_with("a.txt", "one|\n");
    press(&mut editor, "<Backspace>e<alt+c>");
    assert_eq!(editor.notice.unwrap().text, "No line has changed since the last save.");
}
