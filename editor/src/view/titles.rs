//! The titles of two windows, and the rule between them.

use ratatui::style::Style;

use super::bars::end_of;
use super::canvas::Canvas;
use crate::settings::Role;
use crate::workspace::Editor;

pub fn draw(editor: &Editor, canvas: &mut Canvas) {
    let Some(other) = editor.other_window() else { return };
    let front = (editor.file(), &editor.file().window);
    for ((file, window), style) in [(front, canvas.theme.style(Role::Key)), (other, canvas.theme.style(Role::Faint))] {
        let (area, is_front) = (window.area(), std::ptr::eq(window, front.1));
        let (y, width) = (area.y.saturating_sub(1), usize::from(area.width));
        // The stroke tells them apart where there is no colour.
        canvas.write(area.x, y, &if is_front { "━" } else { "─" }.repeat(width), style);
        let name = format!("{}{}", file.name, if file.document.is_modified() { " (modified)" } else { "" });
        canvas.write(area.x + 2, y, &format!(" {} ", end_of(&name, width.saturating_sub(5))), Style::new());
        if area.x > 0 {
            (y..area.bottom()).for_each(|y| _ = canvas.write_as(area.x - 1, y, "│", Role::Faint));
        }
    }
}
