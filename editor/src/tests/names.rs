//! Problems with names and doubts, as the user meets them, and completion.

use super::{check, editor_with, press, screen};
use crate::settings::{FixMode, Sought};
use crate::workspace::Editor;

fn kinds(editor: &mut Editor) -> Vec<String> {
    screen(editor);
    editor.file().assist.problems.iter().map(|problem| problem.kind.clone()).collect()
}

/// Types as a person does, whose every key is analysed before the next.
fn type_slowly(editor: &mut Editor, text: &str) -> Vec<String> {
    for character in text.chars() {
        assert_eq!(kinds(editor), [""; 0], "before the end of {text:?}");
        press(editor, &if character == '\n' { "<enter>".to_owned() } else { character.to_string() });
    }
    kinds(editor)
}

const DOUBTFUL: &str = "int main() {\n    int n = 1;\n    if (n = 2) return 1;\n}\n";

#[test]
fn a_misspelt_name_is_marked_once_its_line_is_ended() {
    let mut editor = editor_with("a.c", "#include <stdio.h>\nint main() {\n    |");
    press(&mut editor, " <backspace>");
    assert_eq!(type_slowly(&mut editor, "pritnf(\"hi\");\n"), ["unknown-name"]);
    press(&mut editor, "int n");
    assert_eq!(kinds(&mut editor), ["unknown-name"]);
    press(&mut editor, "<ctrl+t>");
    assert_eq!(editor.file().document.text(), "#include <stdio.h>\nint main() {\n    printf(\"hi\");\n    int n");
    assert_eq!(kinds(&mut editor), [""; 0]);
}

#[test]
fn a_function_that_is_not_written_yet_is_marked_only_when_the_typist_moves_on() {
    let mut editor = editor_with("a.py", "|");
    assert_eq!(type_slowly(&mut editor, "def main():\ngreet()\n"), [""; 0]);
    press(&mut editor, "<up>");
    assert_eq!(kinds(&mut editor), ["unknown-name"]);
}

#[test]
fn marks_below_give_way_to_typing_that_may_settle_them() {
    let mut editor = editor_with("a.py", "|\nprint(total)\nprint(count)\n");
    assert_eq!(kinds(&mut editor), ["unknown-name"; 2]);
    press(&mut editor, "t");
    assert_eq!(kinds(&mut editor), [""; 0]);
    press(&mut editor, "otal = 1<down>");
    assert_eq!(kinds(&mut editor), ["unknown-name"]);
}

#[test]
fn a_doubt_below_stays_without_the_unfinished_text_being_mended() {
    let mut editor = editor_with("a.c", &format!("|\n{DOUBTFUL}"));
    assert_eq!(kinds(&mut editor), ["assignment-in-condition"]);
    press(&mut editor, "int f(");
    assert_eq!(kinds(&mut editor), ["assignment-in-condition"]);
    assert!(editor.file().assist.options().stops_at_cursor);
}

#[test]
fn a_doubt_speaks_only_on_its_own_line_where_tab_takes_its_fix() {
    let mut editor = editor_with("a.c", DOUBTFUL);
    let rows = screen(&mut editor).0.join("\n");
    assert!(rows.contains("○  3     if (n = 2) return 1;") && rows.contains("no problems, 1 doubt"), "{rows}");
    assert!(!rows.contains("assigns"), "{rows}");
    press(&mut editor, "<ctrl+n>");
    assert!(screen(&mut editor).0.join("\n").contains("3:11  A single `=` assigns"));
    press(&mut editor, "<tab>");
    assert_eq!(editor.file().document.text(), DOUBTFUL.replace("n = 2", "n == 2"));
}

#[test]
fn hints_cover_doubts_and_settings_turn_them_off() {
    let restarted = |mode, names, ignored: &[&str]| {
        let mut editor = editor_with("a.c", DOUBTFUL);
        let assist = &mut editor.file_mut().assist;
        assist.names.sought = Sought {
            names,
            ignored_doubts: ignored.iter().map(|kind| kind.to_string()).collect(),
            ..Sought::default()
        };
        assist.restart(assist.language.clone(), mode, false);
        editor
    };
    let mut editor = restarted(FixMode::Hint, true, &["empty-body"]);
    press(&mut editor, "<ctrl+n><ctrl+t>");
    assert!(screen(&mut editor).0.join("\n").contains("This condition does more than test."));
    assert_eq!(editor.file().document.text(), DOUBTFUL);
    assert_eq!(kinds(&mut restarted(FixMode::Offer, true, &["assignment-in-condition"])), [""; 0]);
    assert_eq!(kinds(&mut restarted(FixMode::Offer, false, &[])), [""; 0]);
}

#[test]
fn a_word_is_completed_from_what_is_in_scope() {
    let others = "def f(rainfall):\n    pass\ndef g(rainbow):\n    print(";
    check("a.py", &format!("{others}rain|"), "<ctrl+b>", &format!("{others}rainbow|"));
    check("a.py", "import math\nmath.sq|", "<alt+/>", "import math\nmath.sqrt|");
    check("a.py", "price = 1\npri|", "<ctrl+b><down><enter>", "price = 1\nprint|");
    check("a.py", "zzz|", "<ctrl+b>", "zzz|");
    check("a.rs", "fn long_name() { lon|", "<ctrl+b>", "fn long_name() { long_name|");
    let start = "class A { void f() { System.out.printl";
    check("A.java", &format!("{start}|"), "<ctrl+b>", &format!("{start}n|"));
}
