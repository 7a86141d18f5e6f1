//! The editor without a terminal. In a text, `|` is the cursor and `¦` the other end of the selection.

mod bars;
mod changes;
mod cursors;
mod finishing;
mod indenting;
mod names;
mod program;
mod redrawing;
mod searching;
mod selecting;
mod windows;

use std::sync::{Arc, Mutex};
use std::time::Duration;

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::{Position, Size};
use unicode_segmentation::UnicodeSegmentation;

use crate::assist::Waker;
use crate::commands::{COMMANDS, opening, standard_keymap};
use crate::document::{Document, Selection};
use crate::languages::Languages;
use crate::layout::frame::Frame;
use crate::settings::{ColourDepth, Indent, Key, Settings};
use crate::workspace::Editor;
use crate::{input, view};

fn editor_with(name: &str, marked: &str) -> Editor {
    editor_waking(Arc::new(|| {}), name, marked)
}

fn editor_waking(waker: Waker, name: &str, marked: &str) -> Editor {
    let mut settings = Settings::standard(ColourDepth::True, standard_keymap());
    settings.sought.compiler = false;
    let mut editor = Editor::new(settings, Languages::find(), Size::new(60, 12), waker);
    opening::new_file(&mut editor);
    let language = editor.languages.for_file(name.as_ref(), "");
    let cursor = marked.replace('¦', "").find('|').unwrap_or(0);
    let file = editor.file_mut();
    file.assist.restart(language, file.assist.mode, false);
    file.indent = Indent::Spaces(4);
    file.document = Document::new(marked.replace(['|', '¦'], ""), "\n");
    file.set_selection(Selection { anchor: marked.replace('|', "").find('¦').unwrap_or(cursor), cursor });
    editor.settle();
    editor
}

/// Plain characters, and names of keys in angle brackets.
fn press(editor: &mut Editor, mut keys: &str) {
    while let Some(first) = keys.chars().next() {
        let named = keys.strip_prefix('<').and_then(|rest| rest.split_once('>'));
        let named = named.and_then(|(name, rest)| Some((name.parse().ok()?, rest)));
        let typed = (Key::new(KeyCode::Char(first), KeyModifiers::NONE), &keys[first.len_utf8()..]);
        let (key, rest) = named.unwrap_or(typed);
        strike(editor, key);
        catch_up(editor);
        keys = rest;
    }
}

fn strike(editor: &mut Editor, key: Key) {
    input::handle(editor, Event::Key(KeyEvent::new(key.code, key.modifiers)));
}

/// Lets a command finish, however busy the machine is.
fn catch_up(editor: &mut Editor) {
    while editor.waiting.is_some() {
        std::thread::sleep(Duration::from_millis(1));
        editor.receive();
    }
}

#[track_caller]
fn check(name: &str, before: &str, keys: &str, after: &str) {
    let mut editor = editor_with(name, before);
    press(&mut editor, keys);
    assert_eq!(marked_text(&editor), after);
}

fn marked_text(editor: &Editor) -> String {
    let mut text = editor.file().document.text();
    for Selection { anchor, cursor } in editor.file().cursors().in_order().into_iter().rev() {
        text.insert(cursor, '|');
        if anchor != cursor {
            text.insert(anchor + usize::from(anchor > cursor), '¦');
        }
    }
    text
}

/// The rows of the screen once the analysis is in, and the cursor.
fn screen(editor: &mut Editor) -> (Vec<String>, Option<Position>) {
    editor.when_checked(|_| {});
    catch_up(editor);
    let mut buffer = Frame::default();
    let cursor = view::draw(editor, &mut buffer).cursor;
    let rows = 0..buffer.area.height;
    (
        rows.map(|y| buffer.row(y).iter().map(|cell| cell.symbol()).collect::<String>().trim_end().to_owned())
            .collect(),
        cursor,
    )
}

#[test]
fn tab_takes_the_fix_on_its_line_and_otherwise_indents() {
    check("a.py", "print(max(1, 2|", "<Tab>", "print(max(1, 2))|");
    check("a.py", "|", "print(max(1, 2<Tab>", "print(max(1, 2))|");
    check("a.py", "|", "print(max(1, 2<Tab><ctrl+z>", "print(max(1, 2|");
    check("a.py", "|print(1\n", "<Tab>", "    |print(1\n");
    check("a.py", "¦print(1|\n", "<Tab>", "¦    print(1|\n");
    check("a.py", "x = 1|\nprint(1\n", "<Tab>", "x = 1   |\nprint(1\n");
    check("a.txt", "print(1|", "<Tab>", "print(1 |");
}

#[test]
fn the_cursor_stays_inside_the_blocks_that_a_fix_closes() {
    check("a.c", "int main() {\n    f(1|", "<Tab>", "int main() {\n    f(1);|\n}");
    check("a.c", "int main() {\n    f(|", "1<ctrl+t>", "int main() {\n    f(1);|\n}");
    check("a.c", "int main() {|\r\n", "<Enter><ctrl+t>", "int main() {\r\n    |\r\n}\r\n");
    check("A.java", "|", "class A {<Enter>void f() {<Enter><ctrl+t>", "class A {\n    void f() {\n        |\n    }\n}");
}

#[test]
fn a_late_answer_is_used_only_if_nothing_came_before_it() {
    // The worker calls the waker before it starts on a task, and so stands still for as long as the gate is shut.
    let gate = Arc::new(Mutex::new(()));
    let for_waker = gate.clone();
    let mut editor = editor_waking(Arc::new(move || drop(for_waker.lock())), "a.py", "|if a\n    b + c * d\n");
    let sure = COMMANDS.iter().find(|command| command.name == "take-sure-fixes").unwrap();
    type Interruption = fn(&mut Editor);
    let interruptions: [(Interruption, &str); 4] = [
        (|editor| press(editor, "<Right>"), "if a\n"),
        (|editor| press(editor, "<End>b"), "if ab\n"),
        (|editor| editor.file_mut().become_text("if z\n    pass\n"), "if z\n"),
        (|_| {}, "if z:\n"),
    ];
    for (interrupt, first_line) in interruptions {
        let shut = gate.lock().unwrap();
        // A change of options that has the worker report on the problems before it comes to the task.
        editor.file_mut().assist.start_typing();
        editor.settle();
        sure.perform(&mut editor, false);
        assert!(editor.notice.as_ref().unwrap().text.contains("still working"));
        interrupt(&mut editor);
        editor.settle();
        drop(shut);
        catch_up(&mut editor);
        screen(&mut editor);
        assert!(editor.file().document.text().starts_with(first_line), "{}", editor.file().document.text());
    }
}

#[test]
fn a_text_that_was_not_checked_to_its_end_is_not_called_clean() {
    let mut editor = editor_with("a.json", &"[".repeat(300_000));
    press(&mut editor, "<ctrl+n>");
    let rows = screen(&mut editor).0.concat();
    assert!(rows.contains("partly checked") && rows.contains("nests too deeply"), "{rows}");
}

#[test]
fn a_fix_off_screen_is_shown_before_it_is_taken() {
    check("a.py", "|x = 1\nprint(1\n", "<ctrl+t>", "|x = 1\nprint(1)\n");
    let filler = "x = 1\n".repeat(40);
    check("a.py", &format!("|{filler}print(1\n"), "<ctrl+t>", &format!("{filler}print(1|\n"));
    check("a.py", &format!("|{filler}print(1\n"), "<ctrl+t><ctrl+t>", &format!("{filler}print(1)|\n"));
}

#[test]
fn problems_are_visited_in_turn_and_sure_fixes_are_one_step() {
    let broken = "|if a\n    pass\nwhile b\n    pass\n";
    check("a.py", broken, "<ctrl+n><ctrl+n>", "if a\n    pass\nwhile b|\n    pass\n");
    check("a.py", broken, "<ctrl+n><ctrl+n><ctrl+n>", "if a|\n    pass\nwhile b\n    pass\n");
    check("a.py", broken, "<f7><Down><Enter><Tab>", "if a\n    pass\nwhile b:|\n    pass\n");
    let broken = "|def a()\n    pass\ndef b()\n    pass\n";
    check("a.py", broken, "<ctrl+p>sure<Enter>", "|def a():\n    pass\ndef b():\n    pass\n");
    check("a.py", broken, "<ctrl+p>sure<Enter><ctrl+z>", broken);
    check("a.py", "print(1|", "<ctrl+p>repair<Enter><ctrl+t>", "print(1|");
    check("a.txt", "print(1|", "<ctrl+p>language<Enter>python<Enter><Tab>", "print(1)|");
}

#[test]
fn an_invented_value_is_left_selected() {
    check("a.py", "def |(a): pass", "<Tab>area", "def area|(a): pass");
}

#[test]
fn the_list_of_fixes_shows_each_in_place_and_takes_the_chosen_one() {
    let mut editor = editor_with("a.py", "x = (a + b * c|\n");
    press(&mut editor, "<ctrl+l>");
    let first = screen(&mut editor).0[0].clone();
    press(&mut editor, "<Down>");
    assert_ne!(screen(&mut editor).0[0], first);
    let second = editor.file().assist.problems[0].fixes[1].apply("x = (a + b * c\n");
    press(&mut editor, "<Enter>");
    assert_eq!(editor.file().document.text(), second);
}

#[test]
fn half_typed_code_is_never_marked() {
    for (name, before, keys) in [
        ("a.py", "x = 1\n|\ny = 2\nprint(y)\n", "for i in range(len(\"ab c\")):<Enter>print(i + 1, [i])"),
        ("a.py", "|\nprint(2)\n", "def area(width, height):<Enter>return width * height"),
        ("a.c", "int main(void) {\n    |\n    return 0;\n}\n", "if (f(1) == 2) {<Enter>puts(\"a b\");<Enter>}"),
        ("a.c", "void f(int n) {\n    while (n) {\n        g();\n        |", "if (n % 2) n--;"),
        ("a.json", "|", "{<Enter>\"a\": [1, true],<Enter>\"b\": null<Enter>}"),
    ] {
        let mut editor = editor_with(name, before);
        screen(&mut editor);
        for key in keys.replace("<Enter>", "\n").chars() {
            press(&mut editor, &key.to_string().replace('\n', "<Enter>"));
            let rows = screen(&mut editor).0;
            assert!(rows.iter().all(|row| !row.starts_with('●')), "{}", rows.join("\n"));
        }
    }
}

#[test]
fn what_was_left_unfinished_is_marked_once_the_cursor_leaves() {
    let mut editor = editor_with("a.py", "|\nx = 1\n");
    press(&mut editor, "print(max(1, 2");
    assert_eq!(screen(&mut editor).0[0], "   1 print(max(1, 2))");
    press(&mut editor, "<Down>");
    assert_eq!(screen(&mut editor).0[0], "●  1 print(max(1, 2))");
}

#[test]
fn a_ghost_never_moves_the_cursor() {
    let (rows, cursor) = screen(&mut editor_with("a.c", "int a = 1 int b;|\n"));
    assert_eq!((rows[0].as_str(), cursor), ("●  1 int a = 1 int b;   → int a = 1; int b;", Some(Position::new(21, 0))));
    let unclosed = "void f() {\n    g();\n\nvoid h() {\n}\n";
    assert_eq!(screen(&mut editor_with("a.c", &format!("{unclosed}|"))).1, Some(Position::new(5, 5)));
    assert!(screen(&mut editor_with("a.c", unclosed)).0.contains(&"     }".to_owned()));
}

#[test]
fn a_slip_that_has_been_typed_past_is_marked_at_once() {
    for keys in ["x = (1))", "while x = 3:"] {
        let mut editor = editor_with("a.py", "|\n");
        press(&mut editor, keys);
        assert!(screen(&mut editor).0[0].starts_with('●'), "{keys}");
    }
}

#[test]
fn a_slip_on_the_line_above_stays_marked_while_a_string_is_typed() {
    let mut editor = editor_with("a.c", "int main(void) {\n    |\n}\n");
    screen(&mut editor);
    for key in ["int n = 3", "<Enter>", "puts(", "\"", "ab"] {
        press(&mut editor, key);
        screen(&mut editor);
    }
    assert_eq!(screen(&mut editor).0[1..3], ["●  2     int n = 3;", "   3     puts(\"ab\");"]);
}

#[test]
fn missing_indentation_is_shown_as_dots_on_its_own_line() {
    assert_eq!(
        screen(&mut editor_with("a.py", "|def f(x):\nreturn x\n")).0[..2],
        ["   1 def f(x):", "●  2 ····return x"]
    );
}

#[test]
fn the_last_edits_are_given_as_evidence_in_todays_offsets() {
    let mut editor = editor_with("a.py", "a = 1\nb = 2|\n");
    press(&mut editor, "34<ctrl+Home>xy");
    let options = editor.file().assist.options();
    assert_eq!((options.recent, options.typing_at), (vec![13..15, 0..2], Some(2)));
    press(&mut editor, "<Down>");
    assert_eq!(editor.file().assist.options().typing_at, None);
}

#[test]
fn a_fix_that_is_not_sure_says_that_there_is_a_choice() {
    let mut editor = editor_with("a.py", "x = (a + b * c|\n");
    screen(&mut editor);
    for sure in [true, false] {
        editor.file_mut().assist.problems[0].sure = sure;
        assert_eq!(screen(&mut editor).0.concat().contains("There is a choice."), !sure);
    }
}

#[test]
fn grouping_is_spelt_out() {
    let mut editor = editor_with("a.py", "x = a |+ b * c\n");
    press(&mut editor, "<alt+g>");
    assert!(screen(&mut editor).0[10].contains("a + (b * c)"));
    let mut editor = editor_with("a.py", &format!("x = a |+ b * c\n#{}\n", "-".repeat(1 << 20)));
    press(&mut editor, "<alt+g>");
    assert!(editor.notice.unwrap().text.starts_with("Grouping is off"));
}

#[test]
fn the_cursor_moves_and_erases_by_grapheme() {
    check("a.txt", "ae\u{301}👩‍🔬|", "<Backspace>", "ae\u{301}|");
    check("a.txt", "|e\u{301}🇫🇮x", "<Right><Delete>", "e\u{301}|x");
    check("a.txt", "a\r\n|b", "<Backspace>", "a|b");
    check("a.txt", "漢字|\nabcdef", "<Down>", "漢字\nabcd|ef");
    check("a.txt", "abcd|\n\nabcdef", "<Down><Down>", "abcd\n\nabcd|ef");
    check("a.txt", "|one, two_2", "<ctrl+Right><ctrl+Right><ctrl+shift+Right>", "one,¦ two_2|");
    check("a.txt", "  ab|", "<Home>x<Home><Home>", "|  xab");
}

#[test]
fn lines_are_indented_commented_moved_and_duplicated() {
    check("a.txt", "¦a\n\nb\n|c", "<Tab>", "¦    a\n\n    b\n|c");
    check("a.txt", "¦      a\n\tb|", "<shift+Tab>", "¦    a\nb|");
    check("a.py", "¦  a\n\n    b|", "<ctrl+7>", "¦  # a\n\n  #   b|");
    check("a.py", "¦  # a\n  #b|", "<ctrl+/>", "¦  a\n  b|");
    check("a.txt", "a\r\nb|", "<alt+Up>", "b|\r\na");
    check("a.txt", "a|\nb\nc", "<alt+Down><alt+Down><alt+Down>", "b\nc\na|");
    check("a.txt", "a|b", "<ctrl+d>", "ab\na|b");
}

#[test]
fn text_is_selected_cut_and_pasted() {
    check("a.txt", "|abc", "<f4><Right><Right><ctrl+x><End><ctrl+v>", "cab|");
    check("a.txt", "|a\nb\nc\nd", "<ctrl+k><ctrl+k><Down><ctrl+v>", "c\na\nb\n|d");
    check("a.txt", "¦a\r\nb\nc|", "<ctrl+x><ctrl+v>", "a\r\nb\nc|");
    check("a.py", "f(ab| + c, d)", "<ctrl+e><ctrl+e>", "f(¦ab + c|, d)");
    check("a.py", "f(ab| + c, d)", "<ctrl+e><ctrl+e><ctrl+e><alt+e>", "f(¦ab + c|, d)");
    check("a.txt", "|(a(b))", "<ctrl+]>", "(a(b)|)");
}

#[test]
fn undo_goes_by_words() {
    check("a.txt", "|", "one two<ctrl+z>", "one |");
    check("a.txt", "|", "one two<ctrl+z><ctrl+z><ctrl+y>", "one |");
}

#[test]
fn text_is_found_and_replaced() {
    check("a.txt", "|a Cat, a cat", "<ctrl+f>cat<Enter>", "a ¦Cat|, a cat");
    check("a.txt", "|a Cat, a cat", "<ctrl+f>cat<ctrl+t><Enter>", "a Cat, a ¦cat|");
    check("a.txt", "|a.b axb", "<ctrl+f>a.b<Down><Enter>", "¦a.b| axb");
    check("a.txt", "|x x x", "<ctrl+f>x<Enter><shift+f3>", "x x ¦x|");
    check("a.txt", "a |a a", "<ctrl+r>a<Enter>aa<Enter>yny", "aa| aa a");
    check("a.txt", "a |a a", "<ctrl+r>a<Enter>$0<Enter>a", "$0 |$0 $0");
    check("a.txt", "a |a a", "<ctrl+r>a<Enter>b<Enter>a<ctrl+z>", "a |a a");
    check("a.txt", "|f1\r\ng2\r\n", "<ctrl+r><ctrl+x>(.)(\\d)$<Enter>$2\\n$1<Enter>a", "|1\r\nf\r\n2\r\ng\r\n");
    check("a.txt", "|é\né", "<ctrl+r><ctrl+x>^<Enter>-<Enter>yy", "-é\n-|é");
    check("a.txt", "|a(", "<ctrl+f><ctrl+x>(<Enter><Esc>", "|a(");
    check("a.txt", "|a\nbéc\nd", "<ctrl+g>2:3<Enter>", "a\nbé|c\nd");
}

#[test]
fn every_command_has_a_name_and_keys_of_its_own() {
    let keymap = standard_keymap();
    for command in COMMANDS {
        assert_eq!(COMMANDS.iter().filter(|other| other.name == command.name).count(), 1);
        assert!(keymap.keys(command.name).all(|key| keymap.command(key) == Some(command.name)));
    }
}

/// A text as a plain string, with all of its past.
struct Model {
    text: String,
    anchor: usize,
    cursor: usize,
    past: Vec<String>,
}

impl Model {
    fn neighbour(&self, forwards: bool) -> usize {
        let mut boundaries = self.text.grapheme_indices(true).map(|(at, _)| at);
        match forwards {
            true => boundaries.find(|&at| at > self.cursor).unwrap_or(self.text.len()),
            false => boundaries.rfind(|&at| at < self.cursor).unwrap_or(0),
        }
    }

    fn replace_selection(&mut self, text: &str) {
        let start = self.anchor.min(self.cursor);
        self.text.replace_range(start..self.anchor.max(self.cursor), text);
        (self.anchor, self.cursor) = (start + text.len(), start + text.len());
    }
}

#[test]
fn random_keys_agree_with_a_plain_string() {
    for seed in 0..25 {
        let mut random = fastrand::Rng::with_seed(seed);
        let original = "first\n\tsec漢ond e\u{301}\r\n\x1b[0m third";
        let mut editor = editor_with("a.txt", original);
        let mut model = Model { text: original.to_owned(), anchor: 0, cursor: 0, past: vec![original.to_owned()] };
        for _ in 0..200 {
            let mut follows_editor = false;
            match random.usize(..12) {
                0..3 => {
                    let typed = ["a", "é", "漢", "🙂", "("][random.usize(..5)];
                    press(&mut editor, typed);
                    model.replace_selection(typed);
                }
                3 => {
                    let pasted = ["x y", "\n", "one\n\ttwo\n", "👩‍🔬"][random.usize(..4)];
                    input::handle(&mut editor, Event::Paste(pasted.replace('\n', "\r")));
                    model.replace_selection(pasted);
                }
                choice @ 4..6 => {
                    press(&mut editor, if choice == 4 { "<Delete>" } else { "<Backspace>" });
                    if model.anchor == model.cursor {
                        model.anchor = model.neighbour(choice == 4);
                    }
                    model.replace_selection("");
                }
                choice @ 6..8 => {
                    press(&mut editor, if choice == 6 { "<shift+Right>" } else { "<shift+Left>" });
                    model.cursor = model.neighbour(choice == 6);
                }
                8 => input::handle(&mut editor, Event::Resize(random.u16(..50), random.u16(..14))),
                9 => {
                    press(&mut editor, ["<ctrl+z>", "<ctrl+z><ctrl+z>", "<ctrl+y>"][random.usize(..3)]);
                    model.text = editor.file().document.text();
                    assert!(model.past.contains(&model.text), "seed {seed}: undo made a text that never was");
                    follows_editor = true;
                }
                _ => {
                    press(&mut editor, ["<Up>", "<Down>", "<End>", "<PageDown>", "<shift+Up>"][random.usize(..5)]);
                    follows_editor = true;
                }
            }
            let (file, document) = (editor.file(), &editor.file().document);
            if follows_editor {
                Selection { anchor: model.anchor, cursor: model.cursor } = file.selection();
            }
            assert_eq!((document.text(), file.cursor()), (model.text.clone(), model.cursor), "seed {seed}");
            assert_eq!(document.line_index(model.cursor), model.text[..model.cursor].matches('\n').count());
            model.past.push(model.text.clone());
            let has_room = editor.size.width > 12 && editor.size.height > 4 && editor.notice.is_none();
            assert!(screen(&mut editor).1.is_some() || !has_room, "seed {seed}: the cursor is out of view");
        }
        while editor.file_mut().undo() {}
        assert_eq!(editor.file().document.text(), original);
        assert!(!editor.file().document.is_modified());
    }
}

#[test]
fn any_keys_at_any_size_can_all_be_undone() {
    let touches_files = ["save", "save-as-utf-8", "open", "close", "quit", "commands"];
    let touches_files = [&touches_files[..], &["run", "run-again", "run-samples", "step", "step-from-cursor"]].concat();
    let mut keys: Vec<String> = (COMMANDS.iter().filter(|command| !touches_files.contains(&command.name)))
        .flat_map(|command| command.keys.iter().map(|key| format!("<{key}>")))
        .collect();
    keys.extend(
        ["a", "y", "n", " ", "(", "}", "\"", "\u{301}", "漢", "<Esc>", "<Esc>", "<Enter>", "<Tab>"].map(String::from),
    );
    keys.extend(["<shift+Down>", "<shift+Left>", "<ctrl+t>"].map(String::from));
    for seed in 0..6 {
        let mut random = fastrand::Rng::with_seed(seed);
        let (name, original) = [
            ("a.py", "def f(a:\r\n\tif a = 1\n        print('é漢\u{202e}, [a)\n\r\n  x"),
            ("a.c", "int main() {\r  if (a {\r  puts(\"é);\r"),
            ("a.pas", "program p; begin { é } x := (1;\n"),
        ][seed as usize % 3];
        let mut editor = editor_with(name, original);
        for _ in 0..250 {
            let kind = [
                MouseEventKind::Down(MouseButton::Left),
                MouseEventKind::Drag(MouseButton::Left),
                MouseEventKind::ScrollDown,
            ];
            let (column, row, modifiers) = (random.u16(..40), random.u16(..12), KeyModifiers::NONE);
            match random.usize(..30) {
                0 => input::handle(&mut editor, Event::Resize(random.u16(..70), random.u16(..16))),
                choice @ 1..4 => input::handle(
                    &mut editor,
                    Event::Mouse(MouseEvent { kind: kind[choice - 1], column, row, modifiers }),
                ),
                4 => editor.file_mut().window.viewport.wrap ^= true,
                _ => press(&mut editor, &keys[random.usize(..keys.len())]),
            }
            // Once with the old problems moved along, and once with the new.
            view::draw(&editor, &mut Frame::default());
            assert!(!screen(&mut editor).0.concat().contains(['\u{202e}', '\r', '\t']));
        }
        while editor.file_mut().undo() {}
        assert_eq!(editor.file().document.text(), original, "seed {seed}");
        assert_eq!(editor.file().path, None, "seed {seed} has saved a file in the working folder");
    }
}
