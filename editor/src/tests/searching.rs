//! Counting matches, replacing in a selection, and what a replacement means.

use super::{check, editor_with, press, screen};

#[test]
fn replacing_keeps_to_the_selection() {
    check("a.txt", "a\n¦a\na\n|a", "<ctrl+r>a<Enter>b<Enter>a", "a\n|b\nb\na");
    check("a.txt", "a\n¦a\na\n|a", "<ctrl+r>a<Down><Enter>bbb<Enter>yyy", "a\nbbby|\nbbb\na");
    check("a.txt", "a ¦a + a| a", "<ctrl+r>a<Enter>b<Enter>a", "a |b + b a");
    check("a.txt", "¦a\nb\n|c", "<ctrl+r><ctrl+x>^<Enter>-<Enter>a", "-|a\n-b\nc");
    check("a.txt", "¦a\nb|c", "<ctrl+r><ctrl+x>\\w+<Enter>-<Enter>a", "|-\n-c");
    // What is searched for is no bound.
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
