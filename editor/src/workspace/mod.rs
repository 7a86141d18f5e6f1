//! The whole state of the editor. It knows no command, draws nothing and never touches the terminal.

mod cursors;
mod dialog;
mod field;
mod line_ends;
mod open_file;
mod pane;
mod post;
mod program;
mod questions;
mod replacement;
mod search;
mod siblings;
mod split;
mod standing;
mod waiting;
mod window;

use std::ops::Range;
use std::sync::Arc;
use std::time::Instant;

use ratatui::layout::Size;
use regex::Regex;

use crate::assist::Waker;
use crate::clipboard::Clipboard;
use crate::languages::Languages;
use crate::layout::panel;
use crate::recovery::Recorder;
use crate::settings::Settings;
pub use cursors::MOST_CURSORS;
pub use dialog::{Callback, Dialog, Item, Picker, Preview, Prompt, Question, Standing};
pub use field::{Field, Input};
pub use open_file::{Disk, OpenFile, Stamp};
pub use pane::{Basis, Content, Ended, Feed, Kind, Output, Pane, Part, Samples, Stepper, Work};
use post::Post;
pub use program::{Elsewhere, Program};
pub use questions::{Asked, Extent, Spot};
pub use replacement::Replacement;
pub use search::{Purpose, Query, Search};
pub use split::Split;
use waiting::Waiting;
pub use window::Window;

pub struct Editor {
    /// Never empty once the first file is opened.
    pub files: Vec<OpenFile>,
    pub current: usize,
    pub split: Split,
    pub dialog: Option<Dialog>,
    /// Shown until the next key.
    pub notice: Option<Notice>,
    pub settings: Settings,
    pub languages: Languages,
    /// What has been read of the files beside the open ones.
    pub disk: std::sync::Arc<crate::siblings::Disk>,
    pub program: Program,
    /// The places that jumps were made from, the latest last.
    pub trail: Vec<Spot>,
    /// For each renaming that saved its files, what each was before and after.
    pub renamings: Vec<Vec<[FileVersion; 2]>>,
    pub clipboard: Clipboard,
    pub query: Query,
    pub size: Size,
    /// Set by a command, and carried out by `app`, which alone may touch the terminal.
    pub terminal_request: Option<TerminalRequest>,
    pub recorder: Arc<Recorder>,
    pub waker: Waker,
    /// The name of the command that the key before this one gave, if it gave one.
    pub last_command: &'static str,
    pub waiting: Option<Waiting>,
    pub last_event: Instant,
    pub last_click: Option<Click>,
    pub pane: Pane,
    post: Post,
}

#[derive(Clone)]
pub struct FileVersion {
    pub path: std::path::PathBuf,
    pub text: Arc<str>,
}

#[derive(Clone, Copy)]
pub struct Click {
    pub time: Instant,
    pub offset: usize,
    /// 2 for a double click.
    pub count: usize,
}

pub struct Notice {
    pub text: String,
    pub is_warning: bool,
}

pub enum TerminalRequest {
    Quit,
    Suspend,
    Redraw,
    Copy(String),
    /// Work to do with the terminal as a shell leaves it, which returns what to do once it is taken back.
    Lend(Box<dyn FnOnce() -> Callback + Send>),
}

impl Editor {
    pub fn new(settings: Settings, languages: Languages, size: Size, waker: Waker) -> Editor {
        Editor {
            files: Vec::new(),
            current: 0,
            split: Split::default(),
            dialog: None,
            disk: Default::default(),
            program: Program::default(),
            trail: Vec::new(),
            renamings: Vec::new(),
            notice: None,
            settings,
            languages,
            clipboard: Clipboard::default(),
            query: Query::default(),
            size,
            terminal_request: None,
            recorder: Arc::default(),
            waker,
            last_command: "",
            waiting: None,
            last_event: Instant::now(),
            last_click: None,
            pane: Pane::default(),
            post: Post::default(),
        }
    }

    pub fn file(&self) -> &OpenFile {
        &self.files[self.current]
    }

    pub fn file_mut(&mut self) -> &mut OpenFile {
        &mut self.files[self.current]
    }

    pub fn say(&mut self, text: impl Into<String>) {
        self.notice = Some(Notice { text: text.into(), is_warning: false });
    }

    pub fn warn(&mut self, text: impl Into<String>) {
        self.notice = Some(Notice { text: text.into(), is_warning: true });
    }

    pub fn finish_command(&mut self, name: &'static str) {
        self.file_mut().window.goal_column = None;
        self.last_command = name;
    }

    /// Passes the latest edits on to all that depends on the text, and brings the cursor into view.
    pub fn settle(&mut self) {
        self.files.iter_mut().for_each(OpenFile::settle);
        // On a full disk, why the save failed matters more.
        if self.notice.is_none()
            && let Some(why) = self.recorder.take_failure()
        {
            self.warn(format!("Unsaved work cannot be kept for recovery: {why}. Save often."));
        }
        self.arrange();
    }

    /// Shares the screen among the windows and the pane, and brings the cursor into view.
    pub fn arrange(&mut self) {
        let focus = self.preview().and_then(|preview| preview.fix.edits.first()).map(|edit| edit.start);
        self.pane.follow(&self.files);
        self.fit_output();
        self.place_windows();
        let file = self.file_mut();
        file.window.viewport.reveal(&file.document, focus.unwrap_or(file.cursor()));
    }

    /// The room for the text and its gutter. The pane takes some of it, and so does a dialog of several rows.
    fn text_size(&self) -> Size {
        let size = self.size;
        let extra_rows = match &self.dialog {
            Some(Dialog::Question(question)) => {
                panel::wrapped(&question.text, size).len().min(panel::most_rows(size)) - 1
            }
            Some(Dialog::Picker(picker)) => panel::list_rows(picker.matching().len(), size),
            _ => self.standing_rows().map_or(0, |rows| rows.len() - 1),
        };
        let taken = (panel::BAR_ROWS + self.rows_for_pane()).saturating_add(extra_rows as u16);
        Size::new(size.width, size.height.saturating_sub(taken))
    }

    /// Takes in what other threads have finished. Tells whether there is anything new to paint.
    pub fn receive(&mut self) -> bool {
        let mut changed = self.receive_post() | self.file_mut().receive() | self.program.receive() | self.resume();
        if let Some(other) = self.other_file() {
            changed |= self.files[other].receive();
        }
        let news = std::mem::take(&mut self.file_mut().assist.news);
        if !news.is_empty() {
            // What is already said may matter as much, as that the file is read-only.
            let earlier = self.notice.take().map(|notice| notice.text);
            self.warn(earlier.into_iter().chain(news).collect::<Vec<_>>().join(" "));
        }
        changed
    }

    pub fn request_changed_lines(&mut self) {
        let (file, waker) = (&mut self.files[self.current], self.waker.clone());
        if let Some(path) = &file.path {
            file.changed_lines.request(path, file.form, &file.document, move || waker());
        }
    }

    /// The fix that is chosen in the list of fixes.
    pub fn preview(&self) -> Option<&Preview> {
        let Some(Dialog::Picker(picker)) = &self.dialog else { return None };
        picker.matching().nth(picker.chosen)?.preview.as_ref()
    }

    /// What is being searched for and where, while the search is open.
    pub fn highlighted_pattern(&self) -> Option<(&Regex, Range<usize>)> {
        let Some(Dialog::Search(search)) = &self.dialog else { return None };
        Some((self.query.pattern()?, search.scope().unwrap_or(0..usize::MAX)))
    }
}
