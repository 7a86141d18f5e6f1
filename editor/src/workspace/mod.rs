//! The whole state of the editor, and what each event does to it. It never touches the terminal.

mod dialog;
mod mouse;
mod open_file;
mod waiting;

use std::sync::Arc;
use std::time::{Duration, Instant};

use crossterm::event::{Event, KeyCode, KeyEventKind, KeyModifiers};
use ratatui::layout::Size;
use regex::Regex;

use crate::assist::Waker;
use crate::clipboard::Clipboard;
use crate::commands::search::Query;
use crate::commands::{self, Action, Command};
use crate::languages::Languages;
use crate::recovery::Recorder;
use crate::run::Job;
use crate::settings::{Key, Settings};
use crate::view;
pub use dialog::{Deed, Dialog, Field, Input, Item, Picker, Preview, Prompt, Question};
pub use open_file::{Disk, OpenFile, Stamp};
use waiting::Waiting;

/// The first key after a pause this long has the file on disk looked at. An idle editor does nothing at all.
const PAUSE: Duration = Duration::from_millis(700);

pub struct Editor {
    /// Never empty once the first file is opened.
    pub files: Vec<OpenFile>,
    pub current: usize,
    pub dialog: Option<Dialog>,
    /// Shown until the next key.
    pub notice: Option<Notice>,
    pub settings: Settings,
    pub languages: Languages,
    pub clipboard: Clipboard,
    pub query: Query,
    pub size: Size,
    /// What is wanted of the terminal.
    pub errand: Option<Errand>,
    pub recorder: Arc<Recorder>,
    pub waker: Waker,
    /// The name of the command that the key before this one gave, if it gave one.
    pub last_command: &'static str,
    pub waiting: Option<Waiting>,
    last_event: Instant,
    last_click: Option<(Instant, usize)>,
}

pub struct Notice {
    pub text: String,
    pub is_warning: bool,
}

pub enum Errand {
    Quit,
    Suspend,
    Redraw,
    Copy(String),
    Run(Job),
}

impl Editor {
    pub fn new(settings: Settings, languages: Languages, size: Size, waker: Waker) -> Editor {
        Editor {
            files: Vec::new(),
            current: 0,
            dialog: None,
            notice: None,
            settings,
            languages,
            clipboard: Clipboard::default(),
            query: Query::default(),
            size,
            errand: None,
            recorder: Arc::default(),
            waker,
            last_command: "",
            waiting: None,
            last_event: Instant::now(),
            last_click: None,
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

    pub fn handle(&mut self, event: Event) {
        let after_pause = self.last_event.elapsed() > PAUSE;
        match event {
            Event::Key(key) if key.kind != KeyEventKind::Release => self.input(Input::Key(key.into()), after_pause),
            Event::Paste(text) => self.input(Input::Paste(text), after_pause),
            Event::Mouse(mouse) => self.mouse(mouse),
            Event::Resize(width, height) => {
                self.size = Size::new(width, height);
                self.errand = Some(Errand::Redraw);
                self.settle();
            }
            Event::FocusGained => self.look_at_disk(),
            _ => {}
        }
    }

    pub fn look_at_disk(&mut self) {
        if self.dialog.is_none() {
            commands::disk::look(self);
            // With nothing to tell, a view that the wheel has scrolled stays where it is.
            if self.dialog.is_some() || self.notice.is_some() {
                self.settle();
            }
        }
    }

    fn input(&mut self, input: Input, after_pause: bool) {
        self.notice = None;
        self.stop_waiting();
        // A clean text is reloaded before the key can make it modified; a question waits until the key is done.
        let looks = after_pause && self.dialog.is_none();
        let was_modified = self.file().document.is_modified();
        if looks && !was_modified {
            commands::disk::look(self);
            self.file_mut().settle();
        }
        self.dispatch(input);
        if looks && was_modified && self.dialog.is_none() && self.errand.is_none() {
            self.file_mut().settle();
            commands::disk::look(self);
        }
        self.settle();
        self.last_event = Instant::now();
    }

    fn dispatch(&mut self, input: Input) {
        let keymap = &self.settings.keymap;
        let command = match input {
            Input::Key(key) => keymap.command(key),
            Input::Paste(_) => None,
        };
        match (input, self.dialog.take()) {
            // Esc and a quick next key arrive as Alt and that key.
            (Input::Key(key), dialog) if command.is_none() && follows_escape(key) => {
                self.dialog = dialog;
                self.dispatch(Input::Key(Key::new(KeyCode::Esc, KeyModifiers::NONE)));
                self.dispatch(Input::Key(key.without(KeyModifiers::ALT)));
            }
            (input, Some(dialog)) => match command.map(|command| command.name) {
                _ if input.code() == Some(KeyCode::Esc) => {}
                Some("copy") => {}
                Some("quit") => commands::files::quit(self),
                Some("paste") => {
                    let pasted = Input::Paste(self.clipboard.paste().text);
                    dialog.handle(self, pasted);
                }
                _ => dialog.handle(self, input),
            },
            (Input::Paste(text), None) => {
                commands::clipboard::insert_pasted(self.file_mut(), &text);
                self.finish_command("");
            }
            (Input::Key(key), None) => self.press(key, command),
        }
    }

    fn press(&mut self, key: Key, command: Option<&'static Command>) {
        if let Some(character) = key.character() {
            commands::typing::type_character(self.file_mut(), character);
            self.finish_command("");
        } else if let Some(command) = command {
            self.perform(command, false);
        } else if let Some(command) = self.settings.keymap.command(key.without(KeyModifiers::SHIFT)) {
            self.perform(command, true);
        } else {
            self.say(format!("{key} does nothing. {} lists the commands.", self.settings.keymap.how_to("commands")));
        }
    }

    /// `selecting` makes a move extend the selection.
    pub fn perform(&mut self, command: &'static Command, selecting: bool) {
        match command.action {
            Action::Move(motion) => {
                commands::moving::perform(self.file_mut(), motion, selecting);
                self.last_command = command.name;
                return;
            }
            Action::Edit(edit) => edit(self.file_mut()),
            Action::Do(deed) => deed(self),
        }
        self.finish_command(command.name);
    }

    fn finish_command(&mut self, name: &'static str) {
        self.file_mut().goal_column = None;
        self.last_command = name;
    }

    /// Brings all that follows the text up to date, and the cursor into view.
    pub fn settle(&mut self) {
        self.files.iter_mut().for_each(OpenFile::settle);
        if self.dialog.is_none() {
            self.dialog = self.file_mut().questions.pop().map(Dialog::Question);
        }
        // On a full disk, why the save failed matters more.
        if self.notice.is_none()
            && let Some(why) = self.recorder.take_failure()
        {
            self.warn(format!("Unsaved work cannot be kept for recovery: {why}. Save often."));
        }
        let focus = self.preview().and_then(|preview| preview.fix.edits.first()).map(|edit| edit.start);
        let size = view::text_size(self);
        let file = self.file_mut();
        file.viewport.size = size;
        file.viewport.fit_gutter(&file.document);
        file.viewport.reveal(&file.document, focus.unwrap_or(file.document.cursor()));
    }

    /// Takes in what other threads have finished. Tells whether there is anything new to paint.
    pub fn receive(&mut self) -> bool {
        let changed = self.file_mut().assist.receive() | self.resume();
        let news = std::mem::take(&mut self.file_mut().assist.news);
        if !news.is_empty() {
            // What is already said may matter as much, as that the file is read-only.
            let earlier = self.notice.take().map(|notice| notice.text);
            self.warn(earlier.into_iter().chain(news).collect::<Vec<_>>().join(" "));
        }
        changed
    }

    /// The fix that is chosen in the list of fixes.
    pub fn preview(&self) -> Option<&Preview> {
        let Some(Dialog::Picker(picker)) = &self.dialog else { return None };
        picker.matching().nth(picker.chosen)?.preview.as_ref()
    }

    /// What is being searched for, while the search is open.
    pub fn highlighted_pattern(&self) -> Option<&Regex> {
        self.query.pattern().filter(|_| matches!(self.dialog, Some(Dialog::Search(_))))
    }
}

fn follows_escape(key: Key) -> bool {
    key.modifiers.contains(KeyModifiers::ALT) && matches!(key.code, KeyCode::Char(_) | KeyCode::Enter | KeyCode::Tab)
}
