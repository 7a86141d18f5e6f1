//! Long work on a thread of its own, whose result is handed to the editor when it comes.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};

use super::{Callback, Editor};
use crate::assist::Waker;
use crate::files::reason;

pub struct Post {
    sender: Sender<Callback>,
    arrivals: Receiver<Callback>,
}

impl Default for Post {
    fn default() -> Post {
        let (sender, arrivals) = channel();
        Post { sender, arrivals }
    }
}

impl Editor {
    /// Does `work` on a new thread, and then `finish` with the editor. The error is a sentence.
    pub fn in_background<T: Send + 'static>(
        &mut self,
        work: impl FnOnce() -> Result<T, String> + Send + 'static,
        finish: impl FnOnce(&mut Editor, Result<T, String>) + Clone + Send + 'static,
    ) {
        let (sender, waker, give_up) = (self.post.sender.clone(), self.waker.clone(), finish.clone());
        let started = std::thread::Builder::new().spawn(move || {
            let result = work();
            let _ = sender.send(Box::new(move |editor| finish(editor, result)));
            waker();
        });
        if let Err(error) = started {
            give_up(self, Err(format!("darn cannot start a thread for this: {}.", reason(&error))));
        }
    }

    /// For any thread to call when what the screen shows has changed.
    pub fn repainter(&self) -> Waker {
        let (sender, waker) = (self.post.sender.clone(), self.waker.clone());
        Arc::new(move || {
            let _ = sender.send(Box::new(|_| {}));
            waker();
        })
    }

    /// Tells whether anything came.
    pub(super) fn receive_post(&mut self) -> bool {
        let arrivals: Vec<Callback> = self.post.arrivals.try_iter().collect();
        let has_news = !arrivals.is_empty();
        arrivals.into_iter().for_each(|finish| finish(self));
        has_news
    }
}
