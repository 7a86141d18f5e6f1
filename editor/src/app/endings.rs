//! A signal, a dead terminal or a panic must leave the work recoverable and the terminal usable.
//!
//! The recorder already holds every edit, so saving the work needs nothing from the editor, which may be stuck.

use std::io::{self, Write};
use std::sync::{Arc, Mutex, mpsc};
use std::time::Duration;

use super::terminal::Terminal;
use super::{App, lock};
use crate::assist;
use crate::platform::{self, Ending};
use crate::recovery::Recorder;

pub fn guard(app: &Arc<Mutex<App>>, terminal: &Arc<Terminal>, recorder: &Arc<Recorder>) -> io::Result<()> {
    platform::survive_size_limit();
    guard_panics(terminal.clone(), recorder.clone());
    let device = terminal.device.try_clone()?;
    let (app, terminal, recorder) = (app.clone(), terminal.clone(), recorder.clone());
    let end = move |ending: Ending| {
        if ending.from_keyboard && !terminal.is_taken() {
            return;
        }
        recorder.flush();
        let (app, terminal) = (app.clone(), terminal.clone());
        // Taking the lock lets a save finish, and keeping it lets nothing else start.
        wait_at_most(Duration::from_secs(3), move || {
            let mut app = lock(&app);
            app.close_journals();
            app.editor.pane.stop();
            std::mem::forget(app);
        });
        recorder.flush();
        wait_at_most(Duration::from_secs(1), move || terminal.give_back());
        std::process::exit(ending.exit_code);
    };
    platform::watch_for_endings(device, Arc::new(end))
}

fn guard_panics(terminal: Arc<Terminal>, recorder: Arc<Recorder>) {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !assist::note_panic(panic) {
            recorder.flush();
            terminal.give_back();
            report(panic);
            let _ = writeln!(io::stderr(), "darn has crashed. Open your file again to get back any unsaved work.");
            std::process::exit(101);
        }
    }));
}

/// For what may block for ever, as a write does on a terminal that has stalled.
fn wait_at_most(patience: Duration, work: impl FnOnce() + Send + 'static) {
    let (done, until_done) = mpsc::channel();
    let _ = std::thread::Builder::new().spawn(move || {
        work();
        let _ = done.send(());
    });
    let _ = until_done.recv_timeout(patience);
}
