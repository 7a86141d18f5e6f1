//! Searching the files under the working folder, with a list to jump from.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use regex::Regex;

use super::file_picker::paths_under_folder;
use super::opening::open_or_warn;
use super::paths::{index_of, real_path};
use crate::document::{Document, Place, Selection};
use crate::files::{self, OpenError};
use crate::printable;
use crate::wording::counted;
use crate::workspace::{Editor, Item, Picker};

/// The editor takes no key during a search, so it stops at either of these two limits, and says so.
const LONGEST_SEARCH: Duration = Duration::from_secs(2);
const MOST_LINES_LISTED: usize = 2000;
const MOST_BYTES_SEARCHED: u64 = 16 << 20;
/// How much of a line is listed before and after the start of its match.
const BYTES_BEFORE: usize = 30;
const BYTES_AFTER: usize = 160;

/// The first match on a line.
struct Hit {
    place: Place,
    length: usize,
    excerpt: String,
}

/// Lists the lines that the query matches. A file that is open is searched as it is here, and not as it is on disk.
pub fn list_matches(editor: &mut Editor) {
    let Some(pattern) = editor.query.pattern() else { return };
    let deadline = Instant::now() + LONGEST_SEARCH;
    let (paths, mut is_whole) = paths_under_folder(LONGEST_SEARCH / 2);
    let open: Vec<Option<PathBuf>> = editor.files.iter().map(|file| file.path.as_deref().map(real_path)).collect();
    let (folder, here) = (real_path(Path::new(".")), editor.file().document.place_of(editor.file().cursor()).line);
    let (mut items, mut files_with_hits, mut unread, mut chosen) = (Vec::new(), 0, 0, 0);
    for path in paths {
        if Instant::now() > deadline || items.len() > MOST_LINES_LISTED {
            is_whole = false;
            break;
        }
        let real = Some(folder.join(&path));
        let index = open.iter().position(|other| *other == real);
        let text = match index {
            Some(index) => editor.files[index].document.text(),
            None => match files::read_unasked(&path, MOST_BYTES_SEARCHED) {
                Ok(text) => text,
                Err(why) => {
                    unread += usize::from(matches!(why, OpenError::TooLarge(_) | OpenError::Unreadable(_)));
                    continue;
                }
            },
        };
        let hits = hits(pattern, text, MOST_LINES_LISTED + 1 - items.len());
        files_with_hits += usize::from(!hits.is_empty());
        for hit in hits {
            // Searching again after a jump then goes on down the list.
            if index == Some(editor.current) && hit.place.line == here {
                chosen = items.len() + 1;
            }
            let (label, path) =
                (format!("{}:{}  {}", printable::path(&path), hit.place.line, hit.excerpt), path.clone());
            items.push(Item::new(label, "", move |editor| jump(editor, &path, &hit)));
        }
    }
    let gaps = match (is_whole && items.len() <= MOST_LINES_LISTED, unread) {
        (false, _) => " (the search stopped early)".to_owned(),
        (true, 0) => String::new(),
        (true, _) => format!(" ({} too large or unreadable)", counted(unread, "file was", "files were")),
    };
    if items.is_empty() {
        return editor.warn(format!("`{}` is in no file of this folder{gaps}.", editor.query.text));
    }
    let label =
        format!("{} in {}{gaps}", counted(items.len(), "line", "lines"), counted(files_with_hits, "file", "files"));
    let chosen = chosen % items.len();
    let mut picker = Picker::new(label, items);
    picker.chosen = chosen;
    picker.ask(editor);
}

fn hits(pattern: &Regex, text: String, most: usize) -> Vec<Hit> {
    if !pattern.is_match(&text) {
        return Vec::new();
    }
    let document = Document::new(text.clone(), "\n");
    let (mut hits, mut from) = (Vec::new(), Some(0));
    while let Some(found) = from.filter(|_| hits.len() < most).and_then(|from| pattern.find_at(&text, from)) {
        if found.start() == text.len() && document.line(text.len()).is_empty() {
            break;
        }
        let at = document.floor(found.start());
        let line = document.line(at);
        let start = document.floor(at.saturating_sub(BYTES_BEFORE)).max(line.start);
        let cut = if start > document.indentation(at).end { "…" } else { "" };
        let shown = text[start..document.floor(at + BYTES_AFTER).min(line.end)].trim().replace('\t', " ");
        hits.push(Hit { place: document.place_of(at), length: found.len(), excerpt: format!("{cut}{shown}") });
        from = document.next_line_start(at);
    }
    hits
}

fn jump(editor: &mut Editor, path: &Path, hit: &Hit) {
    open_or_warn(editor, path);
    if index_of(editor, path) == Some(editor.current) {
        let file = editor.file_mut();
        let start = file.document.offset_of(hit.place);
        file.select(Selection::of(start..start + hit.length));
    }
}
