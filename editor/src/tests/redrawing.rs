//! A frame keeps the rows that have not changed, and must show the same as one that is drawn from nothing.

use super::*;
use crate::settings::Theme;

#[test]
fn a_frame_that_keeps_rows_equals_a_new_one() {
    let text = "def mean(marks):\n\ttotal = sum(marks)  # all of them\n\n\treturn total / len(marks)\n".repeat(4);
    let keys = [
        "a",
        "é",
        "(",
        "\"",
        " ",
        "<enter>",
        "<backspace>",
        "<up>",
        "<down>",
        "<down>",
        "<end>",
        "<home>",
        "<right>",
        "<shift+down>",
        "<shift+right>",
        "<pagedown>",
        "<pageup>",
        "<ctrl+z>",
        "<ctrl+f>to",
        "<esc>",
        "<alt+n>",
        "<alt+v>",
        "<alt+h>",
        "<alt+w>",
        "<alt+w>",
        "<ctrl+p>",
        "a_name_that_is_long_enough_to_reach_past_the_edge",
    ];
    let (mut random, mut editor, mut kept) =
        (fastrand::Rng::with_seed(1), editor_with("a.py", &text), Frame::default());
    for round in 0..500 {
        let key = random.choice(keys).unwrap();
        press(&mut editor, key);
        if editor.dialog.is_some() && round % 2 == 0 {
            press(&mut editor, "<esc>");
        }
        match random.u8(..40) {
            0 => editor.file_mut().window.viewport.wrap ^= true,
            1 => editor.size = Size::new(random.u16(20..70), random.u16(6..16)),
            2 => editor.settings.theme = Theme::standard([ColourDepth::True, ColourDepth::Sixteen][round % 2]),
            _ => {}
        }
        if round % 100 == 0 {
            editor.file_mut().become_text(&text.replacen("sum(marks)", "sum(marks", 1));
            editor.settle();
            editor.request_assistance(0..editor.file().document.len());
            editor.when_checked(|_| {});
            catch_up(&mut editor);
        }
        editor.settle();
        let mut new = Frame::default();
        view::draw(&editor, &mut kept);
        view::draw(&editor, &mut new);
        let mut shown = kept.clone();
        for y in 0..editor.size.height {
            assert_eq!(shown.row(y), new.row(y), "row {y} after {key} in round {round}");
        }
    }
}
