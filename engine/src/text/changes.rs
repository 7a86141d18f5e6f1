//! Edits that are made together: how to apply them, take them back, and follow a position through them.

use std::borrow::Cow;
use std::ops::Range;

/// Puts `text` in the place of the bytes `start..end`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Edit {
    /// The first byte replaced.
    pub start: usize,
    /// One past the last byte replaced; `start` for an insertion.
    pub end: usize,
    /// What stands there afterwards; empty for a deletion.
    pub text: String,
}

impl Edit {
    #[doc(hidden)]
    pub fn new(range: Range<usize>, text: impl Into<String>) -> Edit {
        Edit { start: range.start, end: range.end, text: text.into() }
    }

    /// How many bytes longer the text gets.
    pub(crate) fn growth(&self) -> isize {
        self.text.len() as isize - (self.end - self.start) as isize
    }
}

/// Edits of one old text, in order of position and without overlap, that together make a new text.
///
/// It can borrow the edits, so a temporary one needs no allocation.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ChangeSet<'a> {
    edits: Cow<'a, [Edit]>,
}

/// Where a position goes when an edit is made just there, or around it.
///
/// ```text
///              insertion at it    replacement around it
/// old          a|b                a[x|y]b
/// Before       a|NEWb             a|NEWb
/// After        aNEW|b             a|NEWb
/// Beyond       aNEW|b             aNEW|b
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// It stays with the text before it, as the top of a window does.
    Before,
    /// It stays with the text after it, as a cursor does.
    After,
    /// It goes past all new text that touches it.
    Beyond,
}

impl<'a> ChangeSet<'a> {
    /// From a vector or a slice of edits.
    pub fn new(edits: impl Into<Cow<'a, [Edit]>>) -> ChangeSet<'a> {
        ChangeSet { edits: edits.into() }
    }

    /// From one edit.
    pub fn single(edit: &'a Edit) -> ChangeSet<'a> {
        ChangeSet::new(std::slice::from_ref(edit))
    }

    /// The edits, at the offsets of the old text.
    pub fn edits(&self) -> &[Edit] {
        &self.edits
    }

    /// The new text.
    pub fn apply(&self, old: &str) -> String {
        let mut new = String::with_capacity(old.len().saturating_add_signed(self.growth()));
        let mut copied = 0;
        for edit in self.edits() {
            new.push_str(&old[copied..edit.start]);
            new.push_str(&edit.text);
            copied = edit.end;
        }
        new + &old[copied..]
    }

    /// The changes that turn the new text back into the old, of which `copy_old` gives a range.
    pub fn inverse(&self, mut copy_old: impl FnMut(Range<usize>) -> String) -> ChangeSet<'static> {
        ChangeSet::new(self.ranges().map(|(old, new)| Edit::new(new, copy_old(old))).collect::<Vec<_>>())
    }

    /// Where an offset of the old text is in the new.
    pub fn forward(&self, offset: usize, side: Side) -> usize {
        follow(self.ranges(), offset, side)
    }

    /// Where an offset of the new text was in the old.
    pub fn backward(&self, offset: usize, side: Side) -> usize {
        follow(self.ranges().map(|(old, new)| (new, old)), offset, side)
    }

    /// How many bytes longer the new text is.
    pub fn growth(&self) -> isize {
        self.edits.iter().map(Edit::growth).sum()
    }

    /// For each edit, what it replaces in the old text and what it is in the new.
    pub(crate) fn ranges(&self) -> impl Iterator<Item = (Range<usize>, Range<usize>)> {
        let mut growth = 0;
        self.edits.iter().map(move |edit| {
            let start = edit.start.saturating_add_signed(growth);
            growth += edit.growth();
            (edit.start..edit.end, start..start + edit.text.len())
        })
    }

    /// Whether edits of the new text, in order, touch only what it has kept of the old.
    pub(crate) fn is_untouched_by(&self, later: &[Edit]) -> bool {
        let mut written = self.ranges().map(|(_, new)| new).peekable();
        later.iter().all(|edit| {
            while written.next_if(|range| range.end <= edit.start).is_some() {}
            written.peek().is_none_or(|range| edit.end <= range.start)
        })
    }

    /// Adds edits of the new text that [touch none of its own](ChangeSet::is_untouched_by). Gives the index that each
    /// then has in [`ChangeSet::edits`].
    pub(crate) fn compose(&mut self, later: &[Edit]) -> Vec<usize> {
        let mut own = std::mem::take(self.edits.to_mut()).into_iter().peekable();
        let (all, mut numbers, mut growth) = (self.edits.to_mut(), Vec::new(), 0);
        for edit in later {
            while let Some(before) =
                own.next_if(|it| it.start.saturating_add_signed(growth) + it.text.len() <= edit.start)
            {
                growth += before.growth();
                all.push(before);
            }
            numbers.push(all.len());
            let start = edit.start.saturating_add_signed(-growth);
            all.push(Edit::new(start..start + (edit.end - edit.start), &edit.text));
        }
        all.extend(own);
        numbers
    }
}

/// Follows an offset from one text to another, given each range of the first that is replaced and what replaces it.
fn follow(replacements: impl Iterator<Item = (Range<usize>, Range<usize>)>, mut offset: usize, side: Side) -> usize {
    let (mut passed_from, mut passed_to) = (0, 0);
    for (from, to) in replacements {
        if offset < from.start || offset == from.start && side == Side::Before {
            break;
        }
        if offset < from.end && side != Side::Beyond {
            return to.start;
        }
        offset = offset.max(from.end);
        (passed_from, passed_to) = (from.end, to.end);
    }
    offset - passed_from + passed_to
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;

    #[test]
    fn each_side_goes_where_the_diagram_shows() {
        let sides = [Side::Before, Side::After, Side::Beyond];
        let (insertion, replacement) = (Edit::new(1..1, "NEW"), Edit::new(1..3, "NEW"));
        assert_eq!(sides.map(|side| ChangeSet::single(&insertion).forward(1, side)), [1, 4, 4]);
        let changes = ChangeSet::single(&replacement);
        assert_eq!(sides.map(|side| changes.forward(1, side)), [1, 1, 4]);
        assert_eq!(sides.map(|side| changes.forward(2, side)), [1, 1, 4]);
        assert_eq!(sides.map(|side| changes.forward(3, side)), [4, 4, 4]);
        assert_eq!(sides.map(|side| changes.backward(3, side)), [1, 1, 3]);
    }

    /// They insert only capitals, so that new text can be told from old.
    fn random_edits(random: &mut Rng, length: usize) -> Vec<Edit> {
        let mut places: Vec<usize> = (0..2 * random.usize(..4)).map(|_| random.usize(..=length)).collect();
        places.sort_unstable();
        places.chunks(2).map(|pair| Edit::new(pair[0]..pair[1], &"XYZ"[random.usize(..4)..])).collect()
    }

    #[test]
    fn changes_invert_compose_and_follow_each_letter_that_they_keep() {
        const OLD: &str = "abcdefghijklmnop";
        let mut random = Rng::with_seed(13);
        let mut composed = 0;
        for _ in 0..2000 {
            let mut changes = ChangeSet::new(random_edits(&mut random, OLD.len()));
            let new = changes.apply(OLD);
            assert_eq!(changes.inverse(|range| OLD[range].to_owned()).apply(&new), OLD);
            for (at, letter) in new.char_indices() {
                let Some(was) = OLD.find(letter) else { continue };
                assert_eq!((changes.forward(was, Side::After), changes.backward(at, Side::After)), (at, was));
                assert_eq!(changes.forward(was + 1, Side::Before), at + 1);
            }
            let later = random_edits(&mut random, new.len());
            if changes.is_untouched_by(&later) {
                assert!(later.iter().all(|edit| !new[edit.start..edit.end].contains(char::is_uppercase)));
                changes.compose(&later);
                assert_eq!(changes.apply(OLD), ChangeSet::new(&later).apply(&new));
                composed += 1;
            }
        }
        assert!(composed > 500, "{composed}");
    }
}
