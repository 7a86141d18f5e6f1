//! Questions that appear by themselves, perhaps in the middle of a word.
//!
//! One stands below the text while the typing goes on. Only Esc, or Ctrl with an answer's letter, is taken by it.

use crossterm::event::{KeyCode, KeyModifiers};

use super::{Editor, OpenFile, Question};
use crate::layout::panel;
use crate::settings::Key;

pub struct Standing {
    pub question: Question,
    /// What it means to press Esc.
    pub escape_label: &'static str,
    /// It lapses once the file is saved or reloaded.
    pub is_about_disk: bool,
}

impl Question {
    /// Has it stand whenever `file` is in front.
    pub fn stand(self, file: &mut OpenFile, escape_label: &'static str) {
        file.questions.push(Standing { question: self, escape_label, is_about_disk: false });
    }
}

impl Editor {
    /// The one that is shown. It waits while the pane has the keys, where Ctrl+D means the end of input.
    pub fn standing(&self) -> Option<&Standing> {
        self.file().questions.last().filter(|_| self.dialog.is_none() && !self.pane.has_keys())
    }

    /// Its rows, below those of any notice. They leave half of the screen to the text.
    pub fn standing_rows(&self) -> Option<Vec<String>> {
        let question = &self.standing()?.question.text;
        let text = self.notice.as_ref().map_or(question.clone(), |notice| format!("{}\n{question}", notice.text));
        let mut rows = panel::wrapped(&text, self.size);
        rows.truncate(panel::most_rows(self.size).div_ceil(2));
        Some(rows)
    }

    /// Tells whether `key` answered or closed the standing question.
    pub fn answer_standing(&mut self, key: Key) -> bool {
        let Some(Standing { question, .. }) = self.standing() else { return false };
        let letter = key.code.as_char().filter(|_| key.modifiers == KeyModifiers::CONTROL);
        let answer = letter.and_then(|letter| question.answer_with(letter));
        if answer.is_none() && key.code != KeyCode::Esc {
            return false;
        }
        if let Some((standing, index)) = self.file_mut().questions.pop().zip(answer) {
            standing.question.give_answer(index, self);
        }
        true
    }
}
