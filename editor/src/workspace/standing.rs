//! Standing questions: those that darn asks unprompted, such as whether to reload a file that has changed on disk.
//!
//! One may appear in the middle of a word, so it stays below the text while the typing goes on. It takes only Esc, and
//! Ctrl with the letter of an answer.

use crossterm::event::{KeyCode, KeyModifiers};

use super::{Editor, OpenFile, Question, Standing};
use crate::layout::panel;
use crate::settings::Key;

impl Question {
    /// Shows it as a standing question whenever `file` is in front.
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
