//! Waiting for the terminal to send something, or to change its size, on Unix.

use std::fs::File;
use std::io::{self, Read};
use std::os::fd::{AsRawFd, RawFd};
use std::os::unix::net::UnixStream;
use std::time::Duration;

use crossterm::event::Event;
use filedescriptor::{POLLIN, pollfd};
use rustix::termios::{SpecialCodeIndex, tcgetattr};
use signal_hook::SigId;
use signal_hook::consts::{SIGHUP, SIGWINCH};

use super::key_sequences::{Decoder, Habits};
use super::terminal_input;

/// How long the rest of a key's bytes may take over a slow link. Esc alone is never waited on.
const PATIENCE: Duration = Duration::from_millis(500);

pub struct Keyboard {
    device: File,
    resizes: SignalPipe,
    decoder: Decoder,
}

impl Keyboard {
    /// Changes of size are heard of from now on.
    pub fn open() -> io::Result<Keyboard> {
        let device = terminal_input()?;
        let name = std::env::var("TERM").unwrap_or_default();
        let erase = tcgetattr(&device).map(|modes| modes.special_codes[SpecialCodeIndex::VERASE]);
        let habits = Habits {
            erases_with_delete: erase == Ok(0x7f) && !name.starts_with("vt10"),
            escapes_shift_tab: name.starts_with("linux"),
        };
        Ok(Keyboard { device, resizes: SignalPipe::of(SIGWINCH)?, decoder: Decoder::new(habits) })
    }

    pub fn read(&mut self) -> io::Result<Event> {
        loop {
            if let Some(event) = self.decoder.next_event() {
                return Ok(event);
            }
            let patience = match self.decoder.unfinished() {
                [] => None,
                [0x1b] | [0x1b, 0x1b] => Some(Duration::ZERO),
                _ => Some(PATIENCE),
            };
            match wait_for([(self.device.as_raw_fd(), POLLIN), self.resizes.awaited()], patience)? {
                [_, true] => {
                    self.resizes.empty();
                    if let Ok((width, height)) = crossterm::terminal::size() {
                        return Ok(Event::Resize(width, height));
                    }
                }
                [true, _] => self.take_in(),
                _ => {
                    if let Some(event) = self.decoder.give_up_waiting() {
                        return Ok(event);
                    }
                }
            }
        }
    }

    fn take_in(&mut self) {
        let mut chunk = [0; 4096];
        let count = read_terminal(&self.device, &mut chunk);
        self.decoder.feed(&chunk[..count]);
    }
}

/// Never returns from a terminal that has died: that ends the process as a hang-up does.
fn read_terminal(mut device: &File, chunk: &mut [u8]) -> usize {
    match device.read(chunk) {
        Ok(count @ 1..) => count,
        Err(error) if matches!(error.kind(), io::ErrorKind::Interrupted | io::ErrorKind::WouldBlock) => 0,
        _ => loop {
            let _ = signal_hook::low_level::raise(SIGHUP);
            std::thread::park();
        },
    }
}

/// Which of these are ready for their events; none if `patience` ran out. macOS's own `poll` cannot wait on a terminal.
pub(super) fn wait_for<const N: usize>(
    awaited: [(RawFd, i16); N],
    patience: Option<Duration>,
) -> io::Result<[bool; N]> {
    let mut polled = awaited.map(|(fd, events)| pollfd { fd, events, revents: 0 });
    loop {
        match filedescriptor::poll(&mut polled, patience) {
            Ok(_) => return Ok(polled.map(|it| it.revents != 0)),
            Err(filedescriptor::Error::Poll(error) | filedescriptor::Error::Io(error))
                if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(io::Error::other(error)),
        }
    }
}

/// Becomes readable when a signal has come.
struct SignalPipe(UnixStream, SigId);

impl SignalPipe {
    pub fn of(signal: i32) -> io::Result<SignalPipe> {
        let (reader, writer) = UnixStream::pair()?;
        reader.set_nonblocking(true)?;
        Ok(SignalPipe(reader, signal_hook::low_level::pipe::register(signal, writer)?))
    }

    pub fn awaited(&self) -> (RawFd, i16) {
        (self.0.as_raw_fd(), POLLIN)
    }

    pub fn empty(&self) {
        while matches!((&self.0).read(&mut [0; 64]), Ok(1..)) {}
    }
}

impl Drop for SignalPipe {
    fn drop(&mut self) {
        signal_hook::low_level::unregister(self.1);
    }
}
