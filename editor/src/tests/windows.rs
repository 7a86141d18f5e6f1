//! Two windows, and random keys over windows and cursors.

use crossterm::event::{Event, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};

use super::{check, editor_with, press, screen};
use crate::commands::opening;
use crate::document::Document;
use crate::layout::frame::Frame;
use crate::{input, view};

#[test]
fn each_window_on_a_file_has_its_own_cursor_which_follows_the_edits() {
    check("a.txt", "one\ntw|o", "<alt+v><ctrl+Home>zero<Enter><alt+o>!", "zero\none\ntw!|o");
    check("a.txt", "one\ntw|o", "<alt+h><ctrl+a><Delete><alt+o>!", "!|");
    check("a.txt", "|a", "<alt+v><End>b<ctrl+w>c<ctrl+z><ctrl+z>", "a|");
}

#[test]
fn windows_stand_side_by_side_or_stacked() {
    let mut editor = editor_with("a.txt", "|one");
    press(&mut editor, "<alt+v>x");
    let (rows, cursor) = screen(&mut editor);
    assert_eq!(rows[0], "── untitled (modified) ──────│━━ untitled (modified) ━━━━━━━");
    assert_eq!((rows[1].as_str(), cursor), ("   1 xone                    │   1 xone", Some((36, 1).into())));
    press(&mut editor, "<alt+h>");
    let (rows, cursor) = screen(&mut editor);
    assert_eq!((rows[1].as_str(), rows[5].as_str(), cursor), ("   1 xone", "   1 xone", Some((6, 5).into())));
    input::handle(&mut editor, Event::Resize(60, 5));
    assert_eq!(screen(&mut editor).0[..2], ["   1 xone", ""]);
}

#[test]
fn random_keys_over_windows_and_cursors_can_all_be_undone() {
    let keys = "<alt+v> <alt+h> <alt+o> <alt+o> <alt+w> <f6> <alt+n> <alt+n> <alt+n> <alt+x> <alt+m> <alt+shift+Up> \
        <alt+shift+Down> <alt+shift+Down> <Esc> <Left> <Right> <Up> <Down> <Home> <End> <PageDown> <shift+Left> \
        <shift+Down> <ctrl+shift+Right> <ctrl+a> <f4> <Enter> <Tab> <shift+Tab> <alt+t> <Backspace> <Delete> \
        <ctrl+backspace> <ctrl+delete> <ctrl+x> <ctrl+c> <ctrl+v> <ctrl+d> <ctrl+/> <alt+Up> <ctrl+z> <ctrl+y> <ctrl+t> \
        <ctrl+r>a<Enter>é<Enter>a a a <Space> é 漢 \u{301} ( ) { } \" ; else";
    let keys: Vec<&str> = keys.split(' ').collect();
    let texts = ["int f(int a) {\r\n\tif (a) {\r\n\t\ta = a + 1; // é漢\r\n\t}\r\n}", "a a\n\n  a\rb (a\n"];
    for seed in 0..std::env::var("DARN_ROUNDS").map_or(12, |rounds| rounds.parse().unwrap()) {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut editor = editor_with(["a.c", "a.txt", "a.py"][seed as usize % 3], texts[0]);
        opening::new_file(&mut editor);
        editor.file_mut().document = Document::new(texts[1].to_owned(), "\n");
        editor.current = 0;
        for _ in 0..250 {
            let (click, drag) = (MouseEventKind::Down(MouseButton::Left), MouseEventKind::Drag(MouseButton::Left));
            let kind = [click, click, drag, MouseEventKind::ScrollDown][random.usize(..4)];
            let modifiers = [KeyModifiers::NONE, KeyModifiers::ALT][random.usize(..2)];
            let mouse = MouseEvent { kind, column: random.u16(..70), row: random.u16(..16), modifiers };
            match random.usize(..30) {
                0 => input::handle(&mut editor, Event::Resize(random.u16(..70), random.u16(..20))),
                1..4 => input::handle(&mut editor, Event::Mouse(mouse)),
                4 => input::handle(&mut editor, Event::Paste("p\rq".to_owned())),
                // Copies of copies would grow without bound.
                _ if editor.file().document.len() > 2000 => press(&mut editor, "<Esc><ctrl+a><Delete>"),
                _ => press(&mut editor, keys[random.usize(..keys.len())]),
            }
            view::draw(&editor, &mut Frame::default());
            for file in &editor.files {
                for window in [&file.window].into_iter().chain(&file.other_window) {
                    let all = window.cursors().in_order();
                    assert!(all.iter().all(|&it| file.document.snapped(it) == it), "seed {seed}: {all:?}");
                    assert!(
                        all.is_sorted_by(|one, next| one.range().end <= next.range().start),
                        "seed {seed}: {all:?}"
                    );
                }
            }
        }
        for (file, first) in editor.files.iter_mut().zip(texts) {
            while file.redo() {}
            let last = file.document.text();
            while file.undo() {}
            assert_eq!((file.document.text().as_str(), file.document.is_modified()), (first, false), "seed {seed}");
            while file.redo() {}
            assert_eq!(file.document.text(), last, "seed {seed}");
        }
    }
}
