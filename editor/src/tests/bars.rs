//! What the bars say, and what they keep back in hint mode.

use super::{editor_with, press, screen};
use crate::settings::{ColourDepth, FixMode, Theme};
use crate::workspace::Editor;

fn with_hints(name: &str, text: &str) -> Editor {
    let mut editor = editor_with(name, text);
    let assist = &mut editor.file_mut().assist;
    assist.restart(assist.language.clone(), FixMode::Hint, false);
    editor
}

#[test]
fn stepping_is_offered_only_in_a_language_that_has_a_stepper() {
    let is_offered = |name| crate::view::hint::Hint::of(&editor_with(name, ""), "step", "Step").is_some();
    assert_eq!(["a.py", "a.lua", "a.txt"].map(is_offered), [true, false, false]);
}

#[test]
fn the_status_bar_names_the_language_and_only_what_is_left_out() {
    for (name, facts) in [
        ("a.py", "untitled  Python  no problems"),
        ("a.lua", "untitled  Lua (syntax only)"),
        ("a.scm", "untitled  Scheme (only brackets are checked)"),
        ("a.md", "untitled  Markdown (not checked)"),
    ] {
        let status = screen(&mut editor_with(name, "")).0.swap_remove(9);
        assert!(status.contains(facts), "{status}");
    }
}

#[test]
fn a_hint_never_names_the_fix() {
    for (name, text, fix, hint) in [
        ("a.py", "pritn(1)\n", "print", "This name is not known here."),
        ("a.py", "import math\nmath.flor(1)\n", "floor", "member"),
        ("a.py", "whiel True:\n    pass\n", "while", "Look closely at the spelling here."),
        ("a.py", "if True\n    pass\n", "`:`", "Something is missing here."),
        ("a.py", "print(1 && 2)\n", "and", "Something is wrong here."),
        ("a.c", "int a = 1\nint b;\n", "`;`", "Something is missing here."),
    ] {
        let mut editor = with_hints(name, text);
        for keys in ["<ctrl+n>", "<f7>"] {
            press(&mut editor, keys);
            let rows = screen(&mut editor).0;
            let shown = rows[..rows.len() - 1].join("\n");
            assert!(shown.contains(hint) && !shown.contains(fix), "{shown}");
        }
    }
}

#[test]
fn the_key_for_the_next_problem_is_offered_only_where_it_leads_somewhere() {
    let keys = |text| screen(&mut with_hints("a.py", text)).0.swap_remove(11);
    assert!(keys("|x = 1\npritn(1)\n").starts_with(" ^N Go there"));
    assert!(keys("x = 1\n|pritn(1)\n").starts_with(" ^S Save"));
    assert!(keys("x = 1\npri|tn(1)\n").starts_with(" ^S Save"));
    assert!(keys("|pritn(1)\nlne([])\n").starts_with(" ^N Next"));
}

#[test]
fn without_tints_an_arrow_parts_a_replacement_from_what_it_replaces() {
    let row = |depth, text| {
        let mut editor = editor_with("a.py", text);
        editor.settings.theme = Theme::standard(depth);
        screen(&mut editor).0.swap_remove(0)
    };
    for depth in [ColourDepth::None, ColourDepth::Sixteen] {
        assert_eq!(row(depth, "|pritn(1)\n"), "●  1 pritn→print(1)");
        assert_eq!(row(depth, "pritn(1)|\n"), "●  1 pritn(1)   → print(1)");
        assert_eq!(row(depth, "|print(1\n"), "●  1 print(1)");
    }
}
