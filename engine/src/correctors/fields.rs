//! Strings with fields, such as Python's f-strings, in which a field or the string itself is left open.

use super::unclosed::{quote_of, unclosed};
use crate::score::bounds::{FEW, LONGEST_STATEMENT, MANY};
use crate::score::proposal::Rewrite;
use crate::score::slip::Slip;
use crate::site::Site;
use crate::text::Edit;

/// A field in a string that is never closed: the words after it were read as code.
pub fn open_field(site: &Site, rewrites: &mut Vec<Rewrite>) {
    let mut openers = site.outline.openers(site.focus);
    let Some(opener) = openers.find(|&at| site.is_nested(at) && site.is_nested(at + 1)) else { return };
    let Some(closer) = site.language.vocabulary.partners(site.tokens[opener].kind).next() else { return };
    let (open, close) = (site.text_at(opener), &site.info(closer).name);
    for at in (opener + 1..site.focus).rev().take(MANY) {
        let end = site.tokens[at].end;
        let rewrite = Rewrite::new(Slip::UnclosedField, at, vec![Edit::new(end..end, close)]);
        let rewrite = rewrite.marking(site.tokens[opener].range());
        rewrites.push(rewrite.says(format!("This `{open}` in the string is never closed.")));
    }
}

/// A string with fields that is still open at the end of its line. Closes there all that the line has left open, with
/// or without the brackets around the string.
pub fn unfinished_string(site: &Site, rewrites: &mut Vec<Rewrite>) {
    let Some(string) = unfinished(site) else { return };
    let Some((start, quote)) = quote_of(site, string) else { return };
    let (stop, vocabulary) = (site.line_stop(string), &site.language.vocabulary);
    let closers = |is_wanted: &dyn Fn(usize) -> bool| -> String {
        let open = site.outline.openers(stop);
        let closers =
            open.filter(|&at| is_wanted(at)).filter_map(|at| vocabulary.partners(site.tokens[at].kind).next());
        closers.map(|closer| &*vocabulary[closer].name).collect()
    };
    let inner = closers(&|at| at > string);
    let outer = closers(&|at| at < string && site.same_line(at, string) && !site.info_at(at).is_block());
    let name = vocabulary.find("NAME", false).and_then(|name| vocabulary[name].example.as_deref());
    let end = site.tokens[stop].start;
    let filler = name.filter(|_| !inner.is_empty()).unwrap_or_default();
    for value in ["", filler] {
        for outer in ["", &outer] {
            let edit = Edit::new(end..end, format!("{value}{inner}{quote}{outer}"));
            let rewrite = unclosed(string, edit, start, quote).detail("fields", outer);
            rewrites.push(Rewrite { guess: !value.is_empty(), ..rewrite });
        }
    }
}

/// The start of a string with fields that is still open at the end of its line, at or just before the error.
pub fn unfinished(site: &Site) -> Option<usize> {
    let starts =
        (0..=site.focus).rev().take(LONGEST_STATEMENT).filter(|&at| !site.is_nested(at) && site.is_nested(at + 1));
    starts.take(FEW).find(|&at| (at + 1..=site.line_stop(at)).all(|at| site.is_nested(at)))
}
