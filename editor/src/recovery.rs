//! Recovery files: every edit is written down as it is made, so that no way of ending can lose it.
//!
//! Each open file has one, named `KEY-PROCESS-COUNT`, where the key is a hash of the file's real path. It is locked
//! while its darn lives, which is how a second darn knows of the first, and empty while there is nothing unsaved.
//!
//! ```text
//! darn recovery 1
//! FINGERPRINT PATH          of the file on disk when the edits began; `-` if there was none
//! text LENGTH ⏎ BYTES ⏎     the whole text; left out for a huge file, whose edits apply to the file on disk
//! edit START END LENGTH ⏎ BYTES ⏎
//! ```
//! It is only ever added to, and a record cut short is ignored.

use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::thread::Thread;
use std::time::Duration;

use darn_engine::Edit;

use crate::document::{Document, Grouping, Selection, edit};
use crate::files::{Fingerprint, reason};
use crate::{platform, printable};

const FIRST_LINE: &str = "darn recovery 1";
/// A larger text is not copied, as that would hold up the first key.
const MOST_BYTES_COPIED: usize = 4 << 20;
/// Work that nobody came back for is kept this long.
const KEPT_FOR: Duration = Duration::from_secs(90 * 24 * 60 * 60);

/// Does the writing on a thread of its own, so that a slow disk never holds up a key.
#[derive(Default)]
pub struct Recorder {
    waiting: Mutex<Vec<(Arc<Sheet>, Entry)>>,
    /// Held while writing, to keep the entries in order.
    writing: Mutex<()>,
    failure: Mutex<Option<String>>,
    thread: OnceLock<Option<Thread>>,
}

/// An open recovery file.
struct Sheet {
    file: File,
    /// A write failed, so that nothing after it could be read back.
    torn: AtomicBool,
}

enum Entry {
    Add(Vec<u8>),
    Clear,
}

impl Recorder {
    /// Has what is waiting written soon.
    pub fn nudge(self: &Arc<Recorder>) {
        if locked(&self.waiting).is_empty() {
            return;
        }
        let start = || {
            let recorder = self.clone();
            let write_for_ever = move || {
                loop {
                    recorder.flush();
                    std::thread::park();
                }
            };
            std::thread::Builder::new().spawn(write_for_ever).ok().map(|handle| handle.thread().clone())
        };
        match self.thread.get_or_init(start) {
            Some(thread) => thread.unpark(),
            None => self.flush(),
        }
    }

    /// Writes what is waiting now. Any thread may call it, whatever state the editor is in.
    pub fn flush(&self) {
        let _writing = locked(&self.writing);
        let entries = std::mem::take(&mut *locked(&self.waiting));
        for (sheet, entry) in entries {
            let mut file = &sheet.file;
            let outcome = match entry {
                Entry::Add(_) if sheet.torn.load(Ordering::Relaxed) => continue,
                Entry::Add(bytes) => file.write_all(&bytes),
                Entry::Clear => file.set_len(0).and_then(|()| file.rewind()),
            };
            sheet.torn.store(outcome.is_err(), Ordering::Relaxed);
            if let Err(error) = outcome {
                *locked(&self.failure) = Some(reason(&error));
            }
        }
    }

    /// Why a write failed, once.
    pub fn take_failure(&self) -> Option<String> {
        locked(&self.failure).take()
    }
}

fn locked<T>(mutex: &Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The recovery file of one open file. Dropping it leaves any unsaved work on disk.
pub struct Journal {
    path: PathBuf,
    /// The path of the open file, for a person who looks into the folder.
    subject: String,
    sheet: Arc<Sheet>,
    recorder: Arc<Recorder>,
    holds: Holds,
}

#[derive(PartialEq)]
enum Holds {
    Nothing,
    EditsToDisk,
    Text,
}

/// What other darns have left, or are writing, about the same file.
#[derive(Default)]
pub struct Others {
    pub one_is_running: bool,
    /// Newest first.
    pub leftovers: Vec<Leftover>,
}

impl Journal {
    /// `subject` is the file's real path, or `None` for a text that has no name.
    pub fn begin(
        state_folder: &Path,
        subject: Option<&Path>,
        recorder: Arc<Recorder>,
    ) -> io::Result<(Journal, Others)> {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        let folder = state_folder.join("recovery");
        platform::create_private_folder(&folder)?;
        let key =
            subject.map_or("unnamed".to_owned(), |it| Fingerprint::of(it.as_os_str().as_encoded_bytes()).to_string());
        let mut others = survey(&folder, &key)?;
        others.one_is_running &= subject.is_some();
        let (path, file) = loop {
            let path = folder.join(format!("{key}-{}-{}", std::process::id(), COUNT.fetch_add(1, Ordering::Relaxed)));
            match platform::create_new(&path, true) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
                created => break (path, created?),
            }
        };
        platform::try_lock(&file);
        let sheet = Arc::new(Sheet { file, torn: AtomicBool::new(false) });
        let subject = subject.map(printable::path).unwrap_or_default();
        Ok((Journal { path, subject, sheet, recorder, holds: Holds::Nothing }, others))
    }

    /// Catches up with the document, which has had `changes` made to it. `disk` is of the file that it came from.
    pub fn follow(&mut self, changes: &[Edit], document: &Document, disk: Option<Fingerprint>) {
        if !document.is_modified() {
            return self.clear();
        }
        if self.holds == Holds::Nothing {
            let fingerprint = disk.map_or("-".to_owned(), |disk| disk.to_string());
            self.add(format!("{FIRST_LINE}\n{fingerprint} {}\n", self.subject).into_bytes());
            self.holds = Holds::EditsToDisk;
            if disk.is_none() || changes.is_empty() || document.len() <= MOST_BYTES_COPIED {
                return self.stand_alone(document);
            }
        }
        for Edit { start, end, text } in changes {
            self.add(format!("edit {start} {end} {}\n{text}\n", text.len()).into_bytes());
        }
    }

    /// Writes the whole text, if so far the edits need the file on disk. Call it when that file has changed.
    pub fn stand_alone(&mut self, document: &Document) {
        if self.holds == Holds::EditsToDisk {
            let [before, after] = document.pieces();
            self.add(format!("text {}\n{before}{after}\n", document.len()).into_bytes());
            self.holds = Holds::Text;
        }
    }

    /// Whether all that has been flushed was written.
    pub fn is_sound(&self) -> bool {
        !self.sheet.torn.load(Ordering::Relaxed)
    }

    /// Forgets the unsaved work.
    pub fn clear(&mut self) {
        if std::mem::replace(&mut self.holds, Holds::Nothing) != Holds::Nothing {
            locked(&self.recorder.waiting).push((self.sheet.clone(), Entry::Clear));
        }
    }

    fn add(&self, bytes: Vec<u8>) {
        locked(&self.recorder.waiting).push((self.sheet.clone(), Entry::Add(bytes)));
    }
}

impl Drop for Journal {
    fn drop(&mut self) {
        self.recorder.flush();
        if self.holds == Holds::Nothing {
            let _ = fs::remove_file(&self.path);
        }
    }
}

/// Looks for the recovery files with this key, and removes any of any key that are of no more use.
fn survey(folder: &Path, key: &str) -> io::Result<Others> {
    let mut others = Others::default();
    for entry in folder.read_dir()?.flatten() {
        let Some(metadata) = entry.metadata().ok().filter(fs::Metadata::is_file) else { continue };
        let is_ours = entry.file_name().as_encoded_bytes().starts_with(key.as_bytes());
        let age = metadata.modified().ok().and_then(|time| time.elapsed().ok()).unwrap_or_default();
        // A new file is empty and unlocked for a moment.
        let is_spent = age > KEPT_FOR || (metadata.len() == 0 && age > Duration::from_secs(5));
        if !is_ours && !is_spent {
            continue;
        }
        let Ok(lock) = File::options().read(true).write(true).open(entry.path()) else { continue };
        if !platform::try_lock(&lock) {
            others.one_is_running |= is_ours;
        } else if is_ours && metadata.len() > 0 {
            others.leftovers.push(Leftover { path: entry.path(), age, file: lock });
        } else if is_spent {
            let _ = fs::remove_file(entry.path());
        }
    }
    others.leftovers.sort_by_key(|leftover| leftover.age);
    Ok(others)
}

/// The recovery file of a darn that ended with unsaved work.
pub struct Leftover {
    pub path: PathBuf,
    pub age: Duration,
    /// Locked, and so on Windows the only way to read it.
    file: File,
}

pub struct Recovered {
    pub text: String,
    /// The file on disk is no longer the one that this work began from.
    pub disk_has_changed: bool,
}

impl Leftover {
    /// `on_disk` is the file's text now, and `disk` its fingerprint. The error is a phrase for the user.
    pub fn read(&self, on_disk: &Document, disk: Option<Fingerprint>) -> Result<Recovered, String> {
        let (mut file, mut bytes) = (&self.file, Vec::new());
        file.rewind().and_then(|()| file.read_to_end(&mut bytes)).map_err(|error| reason(&error))?;
        replay(&bytes, on_disk, disk).map_err(str::to_owned)
    }

    pub fn remove(&self) {
        let _ = fs::remove_file(&self.path);
    }
}

fn replay(mut bytes: &[u8], on_disk: &Document, disk: Option<Fingerprint>) -> Result<Recovered, &'static str> {
    if take_line(&mut bytes) != Some(FIRST_LINE) {
        return Err("it is damaged, or from another version of darn");
    }
    let began_from = take_line(&mut bytes).and_then(|line| line.split(' ').next()?.parse().ok());
    let disk_has_changed = began_from != disk;
    let mut document = None;
    while let Some((place, text)) = take_record(&mut bytes) {
        match place[..] {
            [] => document = Some(Document::new(text.to_owned(), "\n")),
            [start, end] => {
                if document.is_none() && !disk_has_changed {
                    document = Some(Document::new(on_disk.text(), "\n"));
                }
                let Some(document) = &mut document else { continue };
                let is_boundary = |at| at <= document.len() && document.byte(at).is_none_or(|byte| byte & 0xC0 != 0x80);
                if start > end || !is_boundary(start) || !is_boundary(end) {
                    break;
                }
                document.apply(&[edit(start..end, text)], Selection::default(), None, Grouping::Alone);
            }
            _ => break,
        }
    }
    let missing = if disk_has_changed { "it holds edits to the file as it was before" } else { "it was cut short" };
    Ok(Recovered { text: document.ok_or(missing)?.text(), disk_has_changed })
}

fn take_line<'a>(bytes: &mut &'a [u8]) -> Option<&'a str> {
    let line = bytes.split_off(..memchr::memchr(b'\n', bytes)? + 1)?;
    str::from_utf8(line).ok().map(str::trim_end)
}

/// The numbers before a record's length, and its text.
fn take_record<'a>(bytes: &mut &'a [u8]) -> Option<(Vec<usize>, &'a str)> {
    let mut numbers =
        take_line(bytes)?.split(' ').skip(1).map(|word| word.parse().ok()).collect::<Option<Vec<usize>>>()?;
    let text = bytes.split_off(..numbers.pop()?.checked_add(1)?)?.strip_suffix(b"\n")?;
    Some((numbers, str::from_utf8(text).ok()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_cut_at_any_byte_gives_the_text_after_its_last_whole_record() {
        let written = "darn recovery 1\n- \ntext 3\né\n\nedit 0 0 1\na\nedit 1 3 2\nbc\n".as_bytes();
        let empty = Document::new(String::new(), "\n");
        let mut texts: Vec<_> =
            (0..=written.len()).map(|end| replay(&written[..end], &empty, None).ok().map(|it| it.text)).collect();
        texts.dedup();
        assert_eq!(texts, [None, Some("é\n".to_owned()), Some("aé\n".to_owned()), Some("abc\n".to_owned())]);
    }

    #[test]
    fn edits_without_a_text_apply_only_to_the_file_that_they_were_made_to() {
        let disk = Fingerprint::of(b"big");
        let written = format!("darn recovery 1\n{disk} /a\nedit 3 3 3\nger\n");
        let on_disk = Document::new("big".to_owned(), "\n");
        assert_eq!(replay(written.as_bytes(), &on_disk, Some(disk)).unwrap().text, "bigger");
        assert!(replay(written.as_bytes(), &on_disk, Some(Fingerprint::of(b"pig"))).is_err());
    }
}
