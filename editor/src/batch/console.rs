//! Standard output and standard error: colour, complaints and the line of progress.

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};
use std::time::{Duration, Instant};

use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};

use crate::languages::Languages;
use crate::printable;

pub const WRONG: Style = AnsiColor::Red.on_default().bold();
pub const DOUBTFUL: Style = AnsiColor::Yellow.on_default();
pub const MENDED: Style = AnsiColor::Green.on_default().bold();
pub const STRONG: Style = Style::new().bold();
pub const FAINT: Style = Style::new().dimmed();

/// A run shorter than this shows no progress.
const PATIENCE: Duration = Duration::from_millis(500);
/// How often the progress is drawn.
pub const TICK: Duration = Duration::from_millis(100);

/// Prints one line on standard error. Unlike `eprintln!`, it does not panic on a closed pipe.
pub fn complain(message: impl Display) {
    let _ = writeln!(io::stderr(), "darn: {}", printable::text(&message.to_string()));
}

/// Finds the languages, and complains of each of the user's definitions that cannot be read.
pub fn find_languages() -> Languages {
    let languages = Languages::find();
    languages.faults().iter().for_each(complain);
    languages
}

/// Whether a stream takes colour: it is a terminal, and `NO_COLOR` and its kin do not say otherwise.
#[derive(Clone, Copy)]
pub struct Palette {
    coloured: bool,
}

impl Palette {
    pub fn of_output() -> Palette {
        Palette { coloured: AutoStream::choice(&io::stdout()) != ColorChoice::Never }
    }

    pub fn of_errors() -> Palette {
        Palette { coloured: AutoStream::choice(&io::stderr()) != ColorChoice::Never }
    }

    pub fn paint(self, style: Style, text: impl Display) -> String {
        if self.coloured { format!("{style}{text}{style:#}") } else { text.to_string() }
    }
}

/// Both streams, kept in order with each other and clear of the line of progress.
pub struct Console {
    out: BufWriter<StdoutLock<'static>>,
    /// When the progress is next drawn; `None` if nobody is watching.
    progress_due: Option<Instant>,
    progress_shown: bool,
}

impl Console {
    pub fn new() -> Console {
        let progress_due = io::stderr().is_terminal().then(|| Instant::now() + PATIENCE);
        Console { out: BufWriter::new(io::stdout().lock()), progress_due, progress_shown: false }
    }

    /// Writes results to standard output.
    pub fn print(&mut self, bytes: impl AsRef<[u8]>) -> io::Result<()> {
        if !bytes.as_ref().is_empty() {
            self.clear_progress();
        }
        self.out.write_all(bytes.as_ref())
    }

    /// Writes whole lines, already printable, to standard error.
    pub fn remark(&mut self, lines: &str) -> io::Result<()> {
        if !lines.is_empty() {
            self.flush()?;
            let _ = io::stderr().write_all(lines.as_bytes());
        }
        Ok(())
    }

    /// Like [`complain`], after all that was printed before.
    pub fn complain(&mut self, message: impl Display) -> io::Result<()> {
        self.flush()?;
        complain(message);
        Ok(())
    }

    /// Shows how far a long run has come, on a terminal. Cheap enough to call for every file.
    pub fn progress(&mut self, state: impl Display) -> io::Result<()> {
        if self.progress_due.is_some_and(|due| due <= Instant::now()) {
            self.out.flush()?;
            let _ = io::stderr().write_all(format!("\r{state}\x1B[K").as_bytes());
            (self.progress_due, self.progress_shown) = (Some(Instant::now() + TICK), true);
        }
        Ok(())
    }

    /// Call it last: dropping the console would hide a failure to write.
    pub fn flush(&mut self) -> io::Result<()> {
        self.clear_progress();
        self.out.flush()
    }

    fn clear_progress(&mut self) {
        if std::mem::take(&mut self.progress_shown) {
            let _ = io::stderr().write_all(b"\r\x1B[K");
        }
    }
}

impl Drop for Console {
    fn drop(&mut self) {
        self.clear_progress();
    }
}
