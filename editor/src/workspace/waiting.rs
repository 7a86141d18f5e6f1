//! Commands that need the worker's answer. One whose answer is late finishes when it comes, unless a key comes first.

use super::Editor;
use crate::assist::{Answer, Task};

type Callback = Box<dyn FnOnce(&mut Editor, Answer) + Send>;

pub struct Waiting {
    /// The version of the text that the command was given on.
    version: u64,
    callback: Callback,
}

impl Editor {
    /// Calls `callback` once the problems are those of the text as it is now.
    pub fn when_checked(&mut self, callback: impl FnOnce(&mut Editor) + Send + 'static) {
        self.consult(None, Box::new(|editor, _| callback(editor)));
    }

    /// Likewise, with the answer to `task`.
    pub fn when_done(&mut self, task: Task, callback: impl FnOnce(&mut Editor, Answer) + Send + 'static) {
        self.consult(Some(task), Box::new(callback));
    }

    fn consult(&mut self, task: Option<Task>, callback: Callback) {
        self.refresh_siblings(self.current);
        let file = self.file_mut();
        file.settle();
        if file.assist.consult(&file.document, task) {
            let answer = file.assist.take_answer();
            callback(self, answer);
        } else {
            self.waiting = Some(Waiting { version: file.assist.version(), callback });
            self.warn("darn is still working on this file. Wait, or press any key to go on without it.");
        }
    }

    /// Finishes the waiting command if its answer is in. Tells whether it did.
    pub(super) fn resume(&mut self) -> bool {
        let assist = &mut self.files[self.current].assist;
        if self.dialog.is_some() || self.waiting.as_ref().is_some_and(|waiting| waiting.version != assist.version()) {
            self.stop_waiting();
            return false;
        }
        let Some(Waiting { callback, .. }) = self.waiting.take_if(|_| assist.is_ready()) else { return false };
        let answer = assist.take_answer();
        self.notice = None;
        callback(self, answer);
        self.settle();
        true
    }

    pub fn stop_waiting(&mut self) {
        if self.waiting.take().is_some() {
            self.file_mut().assist.withdraw_task();
        }
    }
}
