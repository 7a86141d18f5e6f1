//! Two windows on the screen. Each has a title above it.
//!
//! Commands know only the window in front, which is that of the current file. The other one is held by the file that it
//! shows, so that it follows that file's edits and goes when the file does.

use std::ops::Range;

use ratatui::layout::{Rect, Size};

use super::{Editor, OpenFile, Window};
use crate::document::Cursors;

/// With less room than this for each, only the window in front is shown.
const SMALLEST: Size = Size::new(12, 2);
/// One stretch of a text is coloured. Two windows that are further apart than this cannot both be in it.
const MOST_BYTES_COLOURED: usize = 256 << 10;

/// How two windows share the screen, while there are two.
#[derive(Clone, Copy, Default)]
pub struct Split {
    pub is_stacked: bool,
    /// The second is the right one, or the lower.
    pub is_second_in_front: bool,
}

impl Split {
    /// For the text of the window in front, and of the other.
    fn areas(self, room: Size) -> Option<[Rect; 2]> {
        let Size { width, height } = room;
        let [first, second] = if self.is_stacked {
            [Rect::new(0, 0, width, height / 2), Rect::new(0, height / 2, width, height - height / 2)]
        } else {
            // A column between them is left for a rule.
            let left = width.saturating_sub(1) / 2;
            [Rect::new(0, 0, left, height), Rect::new(left + 1, 0, width.saturating_sub(left + 1), height)]
        };
        let areas = if self.is_second_in_front { [second, first] } else { [first, second] };
        (first.width >= SMALLEST.width && first.height >= SMALLEST.height)
            .then(|| areas.map(|area| Rect { y: area.y + 1, height: area.height - 1, ..area }))
    }
}

impl Editor {
    /// The index of the file in the window that is not in front.
    pub fn other_file(&self) -> Option<usize> {
        self.files.iter().position(|file| file.other_window.is_some())
    }

    /// The window that is not in front, if there is one and it has room.
    pub fn other_window(&self) -> Option<(&OpenFile, &Window)> {
        let file = &self.files[self.other_file()?];
        Some((file, file.other_window.as_ref().filter(|window| !window.area().is_empty())?))
    }

    /// Opens a second window on the same place, and goes to it. If there are two, it only arranges them.
    pub fn split_window(&mut self, is_stacked: bool) {
        if self.other_file().is_none() {
            self.leave_window();
            self.split.is_second_in_front = true;
        }
        self.split.is_stacked = is_stacked;
        self.place_windows();
        if let Some(file) = self.other_file().map(|index| &mut self.files[index])
            && let Some(other) = &mut file.other_window
        {
            other.viewport.reveal(&file.document, other.cursors.main.cursor);
        }
    }

    pub fn go_to_other_window(&mut self) {
        self.files.iter_mut().for_each(OpenFile::settle);
        let Some(index) = self.other_file() else { return };
        let other = self.files[index].other_window.take();
        self.leave_window();
        self.current = index;
        self.file_mut().window = other.unwrap_or_default();
        self.split.is_second_in_front ^= true;
    }

    fn leave_window(&mut self) {
        let file = self.file_mut();
        file.assist.stop_typing();
        file.settle();
        file.other_window = Some(Window { cursors: Cursors::one(file.selection()), ..file.window.clone() });
    }

    /// Closes the window in front, of two. Its file stays open.
    pub fn close_window(&mut self) {
        self.go_to_other_window();
        self.files.iter_mut().for_each(|file| file.other_window = None);
    }

    /// Takes away the file in front, which is not the only one, and its windows.
    pub fn remove_file(&mut self) {
        let index = self.current;
        self.close_window();
        self.files.remove(index);
        self.current = (self.current - usize::from(self.current > index)).min(self.files.len() - 1);
    }

    pub fn place_windows(&mut self) {
        let (room, other) = (self.text_size(), self.other_file());
        let areas = other.and_then(|_| self.split.areas(room));
        let [front, behind] = areas.unwrap_or([Rect::new(0, 0, room.width, room.height), Rect::ZERO]);
        let file = self.file_mut();
        file.window.place(front, &file.document);
        if let Some(file) = other.map(|index| &mut self.files[index]) {
            file.other_window.iter_mut().for_each(|window| window.place(behind, &file.document));
        }
    }

    /// Sets the workers going for what is in view. `visible` is that of the window in front.
    pub fn request_assistance(&mut self, mut visible: Range<usize>) {
        let other = self.other_window().map(|(file, window)| window.viewport.visible(&file.document));
        if let Some((index, other)) = self.other_file().zip(other) {
            let both = visible.start.min(other.start)..visible.end.max(other.end);
            if index != self.current {
                self.refresh_siblings(index);
                let file = &mut self.files[index];
                file.assist.request(&file.document, other);
            } else if both.len() <= MOST_BYTES_COLOURED {
                visible = both;
            }
        }
        self.refresh_siblings(self.current);
        let file = self.file_mut();
        file.assist.request(&file.document, visible);
        self.request_program();
    }
}
