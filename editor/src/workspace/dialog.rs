//! What the editor asks the user: a question, a line of text, or a choice from a list.

use crossterm::event::KeyCode;
use darn_engine::Fix;

use super::{Editor, Field, Input, Search};
use crate::layout::panel;

/// What to do once the user has chosen.
pub type Callback = Box<dyn FnOnce(&mut Editor) + Send>;
type CallbackWithText = Box<dyn FnOnce(&mut Editor, String) + Send>;

/// While one is open it takes all keys. Esc always closes it and does nothing.
///
/// It is taken out of the editor to handle a key, and puts itself back if it stays open.
pub enum Dialog {
    Question(Question),
    Prompt(Prompt),
    Picker(Picker),
    Search(Search),
}

/// Text to read, which scrolls if it is long, and any answers to it.
pub struct Question {
    pub text: String,
    pub answers: Vec<Answer>,
    pub scroll: usize,
}

/// A question that stays below the text while the user goes on typing. See `standing.rs`.
pub struct Standing {
    pub question: Question,
    /// The label of Esc in the bar of keys.
    pub escape_label: &'static str,
    /// Whether it is withdrawn once the file is saved or reloaded.
    pub is_about_disk: bool,
}

pub struct Answer {
    pub letter: char,
    pub label: &'static str,
    callback: Callback,
}

impl Question {
    pub fn new(text: impl Into<String>) -> Question {
        Question { text: text.into(), answers: Vec::new(), scroll: 0 }
    }

    pub fn answer(
        mut self,
        letter: char,
        label: &'static str,
        callback: impl FnOnce(&mut Editor) + Send + 'static,
    ) -> Self {
        self.answers.push(Answer { letter, label, callback: Box::new(callback) });
        self
    }

    pub fn ask(self, editor: &mut Editor) {
        editor.dialog = Some(Dialog::Question(self));
    }

    pub(super) fn answer_with(&self, letter: char) -> Option<usize> {
        self.answers.iter().position(|answer| answer.letter.eq_ignore_ascii_case(&letter))
    }

    pub(super) fn give_answer(mut self, index: usize, editor: &mut Editor) {
        (self.answers.swap_remove(index).callback)(editor);
    }

    pub fn handle(mut self, editor: &mut Editor, input: Input) {
        let Input::Key(key) = input else { return self.ask(editor) };
        if let Some(index) = key.character().and_then(|letter| self.answer_with(letter)) {
            return self.give_answer(index, editor);
        }
        if self.answers.is_empty() && (key.code == KeyCode::Enter || matches!(key.character(), Some('q' | 'Q'))) {
            return;
        }
        let most = panel::hidden_lines(&self.text, editor.size);
        self.scroll = self.scroll.saturating_add_signed(list_step(key.code, editor.size.height.into())).min(most);
        self.ask(editor);
    }
}

/// How far a key moves in a list.
fn list_step(code: KeyCode, height: usize) -> isize {
    let page = height.saturating_sub(4).max(1) as isize;
    match code {
        KeyCode::Up => -1,
        KeyCode::Down => 1,
        KeyCode::PageUp => -page,
        KeyCode::PageDown => page,
        _ => 0,
    }
}

pub struct Prompt {
    pub label: String,
    pub field: Field,
    callback: CallbackWithText,
}

impl Prompt {
    pub fn ask(
        editor: &mut Editor,
        label: &str,
        text: &str,
        callback: impl FnOnce(&mut Editor, String) + Send + 'static,
    ) {
        let prompt = Prompt { label: label.to_owned(), field: Field::new(text), callback: Box::new(callback) };
        editor.dialog = Some(Dialog::Prompt(prompt));
    }

    pub fn handle(mut self, editor: &mut Editor, input: Input) {
        if input.code() == Some(KeyCode::Enter) {
            return (self.callback)(editor, self.field.text());
        }
        self.field.handle(&input);
        editor.dialog = Some(Dialog::Prompt(self));
    }
}

/// Makes an item of what is typed, and says whether it belongs first rather than last.
type ItemMaker = fn(&str) -> (Item, bool);

/// A list that narrows as the user types.
pub struct Picker {
    pub label: String,
    pub field: Field,
    items: Vec<Item>,
    /// Indexes of the items that match, best first.
    matching: Vec<usize>,
    /// An index into `matching`.
    pub chosen: usize,
    from_text: Option<ItemMaker>,
    /// How many of `items` were there from the start.
    listed: usize,
}

pub struct Item {
    pub label: String,
    pub detail: String,
    pub preview: Option<Preview>,
    callback: Callback,
}

/// A fix to show in place while its item is chosen.
pub struct Preview {
    pub problem_at: usize,
    pub fix: Fix,
}

impl Item {
    pub fn new(
        label: impl Into<String>,
        detail: impl Into<String>,
        callback: impl FnOnce(&mut Editor) + Send + 'static,
    ) -> Item {
        Item { label: label.into(), detail: detail.into(), preview: None, callback: Box::new(callback) }
    }
}

impl Picker {
    pub fn new(label: impl Into<String>, items: Vec<Item>) -> Picker {
        let (matching, listed) = ((0..items.len()).collect(), items.len());
        Picker { label: label.into(), field: Field::new(""), items, matching, chosen: 0, from_text: None, listed }
    }

    pub fn or_what_is_typed(self, from_text: ItemMaker) -> Picker {
        Picker { from_text: Some(from_text), ..self }
    }

    pub fn ask(self, editor: &mut Editor) {
        editor.dialog = Some(Dialog::Picker(self));
    }

    pub fn matching(&self) -> impl ExactSizeIterator<Item = &Item> {
        self.matching.iter().map(|&index| &self.items[index])
    }

    pub fn handle(mut self, editor: &mut Editor, input: Input) {
        if let (Some(KeyCode::Enter | KeyCode::Tab), Some(&index)) = (input.code(), self.matching.get(self.chosen)) {
            return (self.items.swap_remove(index).callback)(editor);
        }
        let step = input.code().map_or(0, |code| list_step(code, panel::MOST_LIST_ROWS + 3));
        self.chosen = self.chosen.saturating_add_signed(step).min(self.matching.len().saturating_sub(1));
        let before = self.field.text();
        self.field.handle(&input);
        if self.field.text() != before {
            self.narrow();
        }
        self.ask(editor);
    }

    fn narrow(&mut self) {
        let typed = self.field.text();
        let wanted = typed.to_lowercase();
        self.items.truncate(self.listed);
        let mut ranked = Vec::new();
        for (index, item) in self.items.iter().enumerate() {
            if let Some(looseness) = looseness(&wanted, &item.label.to_lowercase()) {
                ranked.push((looseness, index));
            }
        }
        ranked.sort();
        self.matching = ranked.into_iter().map(|(_, index)| index).collect();
        let is_listed = self.items.iter().any(|item| item.label == typed);
        if let Some(make_item) = self.from_text
            && !typed.is_empty()
            && !is_listed
        {
            let (item, first) = make_item(&typed);
            self.matching.insert(if first { 0 } else { self.matching.len() }, self.items.len());
            self.items.push(item);
        }
        self.chosen = 0;
    }
}

/// How loosely `wanted` matches `label`, where less is better; `None` unless its letters are there in order.
fn looseness(wanted: &str, label: &str) -> Option<usize> {
    if wanted.is_empty() || label == wanted {
        return Some(0);
    }
    let starts_word = |at: usize| !label[..at].ends_with(char::is_alphanumeric);
    let in_one_piece =
        label.match_indices(wanted).map(|(at, _)| if at == 0 { 1 } else { 3 - usize::from(starts_word(at)) });
    if let Some(looseness) = in_one_piece.min() {
        return Some(looseness);
    }
    let (mut from, mut looseness) = (0, 4);
    for letter in wanted.chars().filter(|letter| *letter != ' ') {
        let at = from + label[from..].find(letter)?;
        looseness += if at == from { 0 } else { 3 - 2 * usize::from(starts_word(at)) };
        from = at + letter.len_utf8();
    }
    Some(looseness)
}

#[cfg(test)]
mod tests {
    use super::looseness;

    #[test]
    fn closer_matches_come_first() {
        let labels = ["main", "main.c", "src/main.c", "domain.c", "my/arrays/in.c"];
        assert!(labels.map(|label| looseness("main", label).unwrap()).is_sorted_by(|one, next| one < next));
        assert_eq!(looseness("main", "mania"), None);
    }
}
