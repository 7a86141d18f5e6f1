//! The editor on a real terminal: starting, the threads, and every way of ending.
//!
//! ```text
//! main thread     reads a key ─ changes the editor ─ paints ─ wakes the others
//! painter         paints what the workers found, and what a burst of keys left unpainted
//! workers         one for each file, to analyse and colour it; two for signatures and other files; one for the compiler
//! console         write to a running program and read from it (run::Console)
//! recorder        writes recovery files
//! watchers        wait for a signal, a dead terminal (endings) or a write to the file on disk
//! ```
//! A key is painted by the thread that read it, before any other work starts; a letter in a word is echoed even before
//! that. All of them block while idle.

mod arguments;
mod endings;
mod screen;
mod terminal;

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::ops::Range;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use ratatui::layout::Size;

use crate::clipboard::Clipboard;
use crate::commands::{encoding, opening, paths, standard_keymap};
use crate::languages::Languages;
use crate::layout::frame::Frame;
use crate::platform::{self, FolderWatch, Keyboard};
use crate::settings::Settings;
use crate::workspace::{Callback, Editor, Question, TerminalRequest};
use crate::{batch, files, input, tutor, view};
pub use arguments::Launch;
use arguments::Target;
use screen::Screen;
use terminal::{Model, Terminal};

/// Keys that come closer together than this, as in a paste, are painted in one frame.
const FRAME: Duration = Duration::from_millis(3);
/// An endless pipe is refused here, before it has used up the memory.
const MOST_PIPED_BYTES: u64 = 1 << 30;

pub fn run(launch: Launch) -> ExitCode {
    platform::keep_heap_small();
    match start(launch) {
        Ok(()) => ExitCode::SUCCESS,
        Err(why) => {
            batch::complain(why);
            ExitCode::from(2)
        }
    }
}

/// What the painter is woken for.
enum Wake {
    News,
    UnpaintedKeys,
    /// A file of this name was written beside one that is open.
    Written(OsString),
}

struct App {
    editor: Editor,
    terminal: Arc<Terminal>,
    screen: Screen,
    frame: Frame,
    /// Keys have been handled since the last paint.
    is_behind: bool,
    watch: Option<FolderWatch>,
    watched: Option<Watched>,
}

/// The file in front, whose folder is watched for writes.
struct Watched {
    path: PathBuf,
    /// Where its links lead.
    real: PathBuf,
}

fn start(launch: Launch) -> Result<(), String> {
    let model = Model::from_environment()?;
    let (mut settings, mut mistakes) = Settings::load(standard_keymap());
    let languages = Languages::find();
    mistakes.extend(languages.faults().iter().map(ToString::to_string));
    if let Some(Ok(named)) = launch.language.as_deref().map(|name| languages.named(name)) {
        mistakes.extend(languages.faults_of(&named).iter().map(ToString::to_string));
    }
    let lessons = launch.tutor.then(|| tutor::prepare(&mut settings)).transpose()?;
    let (wakes, woken) = mpsc::channel();
    let news = wakes.clone();
    let mut editor = Editor::new(settings, languages, Size::ZERO, Arc::new(move || drop(news.send(Wake::News))));
    editor.clipboard = Clipboard::shared_with_desktop(model.most_bytes_copied());
    match &lessons {
        Some(folder) => tutor::open(&mut editor, folder.path())?,
        None => open_all(&mut editor, launch)?,
    }
    if !mistakes.is_empty() {
        Question::new(format!("darn has started without these settings:\n{}", mistakes.join("\n")))
            .stand(editor.file_mut(), "Close");
    }

    let no_terminal = |error| format!("the editor needs a terminal ({}); `darn check` does not", files::reason(&error));
    let terminal = Arc::new(Terminal::open(model, editor.settings.mouse).map_err(no_terminal)?);
    let recorder = editor.recorder.clone();
    let (screen, frame) = (Screen::new(model), Frame::default());
    let app = App { editor, terminal: terminal.clone(), screen, frame, is_behind: false, watch: None, watched: None };
    let app = Arc::new(Mutex::new(app));
    let outcome = endings::guard(&app, &terminal, &recorder).and_then(|()| serve(&app, woken, &wakes));
    let mut app = lock(&app);
    app.editor.pane.stop();
    app.close_journals();
    terminal.give_back();
    outcome.map_err(no_terminal)
}

fn open_all(editor: &mut Editor, launch: Launch) -> Result<(), String> {
    let language =
        launch.language.map(|name| editor.languages.named(&name)).transpose().map_err(|why| why.to_string())?;
    let mut targets = arguments::targets(launch.files);
    if targets.is_empty() && !io::stdin().is_terminal() {
        targets.push(Target { path: None, place: None });
    }
    let is_alone = targets.len() == 1;
    for Target { path, place } in targets {
        match path {
            Some(path) if is_alone && path.is_dir() => crate::commands::file_picker::start_in(editor, &path)?,
            Some(path) => opening::open(editor, &path)?,
            None => {
                let piped = files::read(io::stdin(), MOST_PIPED_BYTES);
                opening::open_piped(editor, piped.map_err(|why| format!("Cannot read standard input: {why}."))?);
            }
        }
        if let Some(place) = place {
            let file = editor.file_mut();
            file.go_to(file.document.offset_of(place));
        }
    }
    if editor.files.is_empty() {
        opening::new_file(editor);
        editor.say("New to darn? `darn --tutor` teaches it in ten minutes.");
    }
    if language.is_some() {
        for index in (0..editor.files.len()).rev() {
            editor.current = index;
            let assist = &mut editor.file_mut().assist;
            assist.restart(language.clone(), assist.mode, false);
            encoding::check_refusal(editor);
        }
    }
    editor.current = 0;
    Ok(())
}

fn lock(app: &Mutex<App>) -> MutexGuard<'_, App> {
    app.lock().unwrap_or_else(PoisonError::into_inner)
}

fn serve(shared: &Arc<Mutex<App>>, woken: Receiver<Wake>, wakes: &Sender<Wake>) -> io::Result<()> {
    // This comes before the size is read, so that no change of it is missed.
    let mut keyboard = Keyboard::open()?;
    lock(shared).begin(wakes.clone())?;
    let for_painter = shared.clone();
    std::thread::Builder::new().spawn(move || paint_when_woken(&for_painter, &woken))?;
    let mut last_paint = None::<Instant>;
    loop {
        let event = keyboard.read()?;
        let mut app = lock(shared);
        #[cfg(debug_assertions)]
        assert!(
            !event.as_key_event().is_some_and(|key| key.code.is_function_key(24)),
            "F24 crashes a debug build, to test what a crash leaves"
        );
        let is_burst = last_paint.is_some_and(|time| time.elapsed() < FRAME);
        let mut is_echoed = false;
        if let Some(letter) = input::letter_to_type(&app.editor, &event).filter(|_| !is_burst && !app.is_behind) {
            let App { terminal, screen, .. } = &mut *app;
            if let echo @ [_, ..] = screen.echo(letter) {
                terminal.write(echo);
                is_echoed = true;
                give_way();
            }
        }
        input::handle(&mut app.editor, event);
        // One request may lead to another: a save with sudo borrows the terminal, and may then go on to quit.
        while let Some(request) = app.editor.terminal_request.take() {
            match request {
                TerminalRequest::Quit => return Ok(()),
                TerminalRequest::Redraw => app.screen = Screen::new(app.terminal.model),
                TerminalRequest::Copy(text) => app.terminal.copy(&text),
                TerminalRequest::Suspend => {
                    app.editor.recorder.flush();
                    app.terminal.give_back();
                    platform::suspend();
                    app.resume()?;
                    input::check_disk(&mut app.editor);
                }
                TerminalRequest::Lend(loan) => app = lend(shared, app, loan)?,
            }
        }
        if last_paint.is_none_or(|time| time.elapsed() >= FRAME) && app.terminal.is_taken() {
            let visible = app.send_frame();
            if !is_echoed {
                give_way();
            }
            app.start_work(visible);
            last_paint = Some(Instant::now());
        } else if !std::mem::replace(&mut app.is_behind, true) {
            let _ = wakes.send(Wake::UnpaintedKeys);
        }
    }
}

/// Leaves the terminal to `work`, and then takes it back and does what `work` returns.
fn lend<'a>(
    shared: &'a Mutex<App>,
    app: MutexGuard<'a, App>,
    work: impl FnOnce() -> Callback,
) -> io::Result<MutexGuard<'a, App>> {
    let terminal = app.terminal.clone();
    app.editor.recorder.flush();
    terminal.give_back();
    // A hang-up must be able to end the editor meanwhile.
    drop(app);
    let afterwards = work();
    terminal.give_back();
    let mut app = lock(shared);
    afterwards(&mut app.editor);
    app.resume()?;
    Ok(app)
}

fn paint_when_woken(shared: &Mutex<App>, woken: &Receiver<Wake>) {
    for wake in woken {
        if matches!(wake, Wake::UnpaintedKeys) {
            std::thread::sleep(FRAME);
        }
        let mut app = lock(shared);
        let is_in_front = |name| app.watched.as_ref().is_some_and(|watched| watched.real.file_name() == Some(name));
        let is_written = matches!(&wake, Wake::Written(name) if is_in_front(name)) && app.terminal.is_taken();
        if is_written {
            input::check_disk(&mut app.editor);
        }
        let is_beside = matches!(&wake, Wake::Written(name) if !is_written && app.editor.is_kin(name.as_ref()));
        app.editor.program.disk_changes += u64::from(is_beside);
        if app.editor.receive() || app.is_behind || is_written || is_beside {
            app.paint();
        } else {
            app.editor.request_program();
        }
    }
}

/// Lets what has just been written reach the terminal. Linux tends to pass it on with the core that wrote it, so more
/// work at once would hold it up. Merely yielding the core does not do on a busy machine.
fn give_way() {
    std::thread::sleep(Duration::from_micros(100));
}

impl App {
    /// Shows the first frame before any work that it does not need.
    fn begin(&mut self, wakes: Sender<Wake>) -> io::Result<()> {
        self.take_terminal()?;
        self.editor.arrange();
        self.send_frame();
        give_way();
        self.watch = FolderWatch::start(move |name| drop(wakes.send(Wake::Written(name))));
        self.editor.settle();
        self.paint();
        Ok(())
    }

    /// For after another program has had the terminal.
    fn resume(&mut self) -> io::Result<()> {
        self.take_terminal()?;
        self.editor.settle();
        self.paint();
        Ok(())
    }

    fn take_terminal(&mut self) -> io::Result<()> {
        self.terminal.take()?;
        // A serial line may not know its size.
        let (width, height) =
            crossterm::terminal::size().ok().filter(|size| size.0 > 0 && size.1 > 0).unwrap_or((80, 24));
        self.editor.size = Size::new(width, height);
        self.screen = Screen::new(self.terminal.model);
        Ok(())
    }

    fn paint(&mut self) {
        if self.terminal.is_taken() {
            let visible = self.send_frame();
            self.start_work(visible);
        }
    }

    /// Gives the part of the text that is in view.
    fn send_frame(&mut self) -> Range<usize> {
        self.is_behind = false;
        self.editor.receive();
        let drawn = view::draw(&self.editor, &mut self.frame);
        self.terminal.write(self.screen.update(&mut self.frame, drawn.cursor));
        drawn.visible
    }

    /// Wakes the other threads for what the last frame still lacks.
    fn start_work(&mut self, visible: Range<usize>) {
        self.editor.request_assistance(visible);
        self.editor.request_changed_lines();
        self.editor.recorder.nudge();
        self.watch_file_in_front();
    }

    fn watch_file_in_front(&mut self) {
        if let (Some(watch), Some(path)) = (&self.watch, &self.editor.file().path)
            && self.watched.as_ref().is_none_or(|watched| watched.path != *path)
        {
            let real = paths::real_path(path);
            real.parent().inspect(|folder| watch.add(folder));
            self.watched = Some(Watched { path: path.clone(), real });
        }
    }

    /// Journals that hold unsaved work stay on disk.
    fn close_journals(&mut self) {
        self.editor.files.iter_mut().for_each(|file| file.journal = None);
    }
}
