//! A program of several files: going to names, renaming, parameters, and the problems of its other files.

use std::fs;
use std::time::Duration;

use ratatui::layout::Size;
use tempfile::TempDir;

use super::{check, editor_with, marked_text, press, screen};
use crate::commands::opening;
use crate::workspace::Editor;

const MAIN: &str = "class Main {\n    int f(Course c) {\n        return c.size(1, 2);\n    }\n}\n";
const COURSE: &str = "public class Course {\n    int size(int low, int high) {\n        return high - low;\n    }\n}\n";

/// The first file is opened, with the cursor before the first `word` in it.
fn lab(files: &[(&str, &str)], word: &str) -> (Editor, TempDir) {
    let (mut editor, folder) = (editor_with("", ""), tempfile::tempdir().unwrap());
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    editor.size = Size::new(160, 16);
    opening::open_or_warn(&mut editor, &folder.path().join(files[0].0));
    editor.file_mut().go_to(files[0].1.find(word).unwrap());
    editor.settle();
    (editor, folder)
}

/// Waits for the work of the background threads: signatures, and the other files' problems.
#[track_caller]
fn shows(editor: &mut Editor, wanted: &str) {
    for _ in 0..3000 {
        editor.request_assistance(0..editor.file().document.len());
        editor.receive();
        if screen(editor).0.concat().contains(wanted) {
            return;
        }
        std::thread::sleep(Duration::from_millis(10));
    }
    panic!("no {wanted:?} in\n{}", screen(editor).0.join("\n"));
}

#[test]
fn a_jump_crosses_files_and_comes_back() {
    let (mut editor, _folder) = lab(&[("Main.java", MAIN), ("Course.java", COURSE)], "size");
    let (there, here) = (COURSE.replace("size", "|size"), MAIN.replace("size", "|size"));
    for (keys, after) in
        [("<f12>", &there), ("<alt+,>", &here), ("<alt+l><up><enter>", &there), ("<alt+,><alt+j>siz<enter>", &there)]
    {
        press(&mut editor, keys);
        assert_eq!(marked_text(&editor), *after, "{keys}");
    }
    press(&mut editor, "<alt+,><alt+k>");
    shows(&mut editor, "`int size(int low, int high)` is a method of `Course`, declared at ");
}

#[test]
fn a_rename_in_one_file_asks_only_about_what_is_unsure() {
    check("a.py", "n = 1\nprint(n|)\n", "<alt+a>count<enter>", "count = 1\nprint(|count)\n");
    check("a.py", "n = 1\nprint(n|)\n", "<alt+a>print<enter>", "n = 1\nprint(n|)\n");
    let unsure = "class A:\n    |n = 1\ndef f(a):\n    return a.n\n";
    check("a.py", unsure, "<alt+a>m<enter>a", &unsure.replace("|n", "|m").replace("a.n", "a.m"));
    check("a.py", unsure, "<alt+a>m<enter>s", &unsure.replace("|n", "|m"));
    check("a.py", unsure, "<alt+a>m<enter>n", unsure);
}

#[test]
fn a_rename_in_several_files_is_shown_first_and_is_one_step_of_undo() {
    let (mut editor, folder) = lab(&[("Main.java", MAIN), ("Course.java", COURSE)], "Course");
    let on_disk =
        || ["Main.java", "Course.java", "Unit.java"].map(|name| fs::read_to_string(folder.path().join(name)).ok());
    let before = on_disk();
    let after = [Some(MAIN.replace("Course", "Unit")), None, Some(COURSE.replace("Course", "Unit"))];
    press(&mut editor, "<alt+a>Unit<enter>");
    shows(&mut editor, "Course.java:1  public class Course {");
    assert_eq!(on_disk(), before);
    for (keys, wanted) in
        [("y", &after), ("<ctrl+z>", &before), ("<ctrl+y>", &after), ("<f6><ctrl+w><ctrl+z>", &before)]
    {
        press(&mut editor, keys);
        assert_eq!(on_disk(), *wanted, "{keys}");
    }
}

#[test]
fn undo_leaves_a_file_that_was_edited_after_the_rename() {
    let (mut editor, folder) = lab(&[("Main.java", MAIN), ("Course.java", COURSE)], "size");
    press(&mut editor, "<alt+a>span<enter>y<f6>x<f6><ctrl+z>");
    assert_eq!(editor.file().document.text(), MAIN);
    assert_eq!(editor.files[1].document.text(), format!("x{}", COURSE.replace("size", "span")));
    assert_eq!(fs::read_to_string(folder.path().join("Main.java")).unwrap(), MAIN.replace("size", "span"));
    shows(&mut editor, "are left as they are");
}

#[test]
fn the_parameters_show_inside_a_call_and_members_when_asked_for() {
    let (mut editor, _folder) = lab(&[("Main.java", MAIN), ("Course.java", COURSE)], "2)");
    shows(&mut editor, " int size(int low, int high)");
    press(&mut editor, "<end><enter>c.");
    assert!(editor.dialog.is_none() && editor.call_at_cursor().is_none());
    press(&mut editor, "<ctrl+b><enter>");
    assert!(marked_text(&editor).contains("c.size|\n"));
}

#[test]
fn the_problems_of_other_files_are_counted_visited_and_kept_up_to_date() {
    let broken = COURSE.replace("high - low;", "hihg - low;\n    }\n    void g() {\n        int n = 1");
    let (mut editor, _folder) =
        lab(&[("Main.java", MAIN), ("Course.java", &broken), ("Other.java", "class Other { oops }")], "class");
    shows(&mut editor, "no problems here, 2 in other files");
    press(&mut editor, "<f7>");
    let rows = screen(&mut editor).0.concat();
    assert!(rows.find("Course.java:3:16").unwrap() < rows.find("Course.java:6:18").unwrap(), "{rows}");
    press(&mut editor, "<esc><ctrl+n><tab><ctrl+n><tab>");
    assert_eq!(editor.file().document.text(), broken.replace("hihg", "high").replace("= 1", "= 1;"));
    press(&mut editor, "<ctrl+home><down><end><left><left><left>, int step<up>");
    shows(&mut editor, "no problems here, 1 in other files");
}

#[test]
fn problems_are_listed_in_order_of_line() {
    check("a.py", "|pritn(1)\nif 1\n    pass\n", "<f7><down><enter>", "pritn(1)\nif 1|\n    pass\n");
}
