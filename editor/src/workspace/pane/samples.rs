//! How the program did on its samples, and which of them is shown.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use super::Basis;
use crate::samples::{Case, Marks, Unbuilt, Verdict};

pub struct Samples {
    pub basis: Basis,
    /// `None` until they have all run.
    pub marks: Option<Marks>,
    /// An index into the cases.
    pub chosen: usize,
    /// How many rows the user has scrolled from where the first difference is in view.
    pub scroll: isize,
    /// The work in progress: running the samples, or recording a run on one.
    pub work: Option<Arc<Work>>,
}

#[derive(Default)]
pub struct Work {
    title: Mutex<String>,
    pub cancel: AtomicBool,
}

impl Samples {
    pub fn new(basis: Basis) -> Samples {
        Samples { basis, marks: None, chosen: 0, scroll: 0, work: None }
    }

    pub fn cases(&self) -> &[Case] {
        self.marks.as_ref().map_or(&[], |marks| &marks.cases)
    }

    pub fn case(&self) -> Option<&Case> {
        self.cases().get(self.chosen)
    }

    pub fn unbuilt(&self) -> Option<&Unbuilt> {
        self.marks.as_ref()?.unbuilt.as_ref()
    }

    /// Whether there is a chosen sample, and a program that has run on it.
    pub fn can_step(&self) -> bool {
        self.case().is_some() && self.unbuilt().is_none()
    }

    /// Whether the program has run on the chosen sample, and failed it.
    pub fn shows_failure(&self) -> bool {
        self.can_step() && self.case().is_some_and(|case| case.verdict != Verdict::Passed)
    }

    pub fn choose(&mut self, index: usize) {
        (self.chosen, self.scroll) = (index.min(self.cases().len().saturating_sub(1)), 0);
    }

    pub fn begin_work(&mut self, title: String) -> Arc<Work> {
        self.abandon_work();
        self.work.insert(Arc::new(Work { title: Mutex::new(title), ..Work::default() })).clone()
    }

    /// Tells whether the result of `work` is still wanted.
    pub fn end_work(&mut self, work: &Arc<Work>) -> bool {
        self.work.take_if(|own| Arc::ptr_eq(own, work)).is_some()
    }

    pub fn abandon_work(&mut self) {
        self.work.take().inspect(|work| work.stop());
    }
}

impl Work {
    pub fn title(&self) -> String {
        self.title.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub fn set_title(&self, title: String) {
        *self.title.lock().unwrap_or_else(PoisonError::into_inner) = title;
    }

    pub fn stop(&self) {
        self.cancel.store(true, Ordering::Relaxed);
    }

    pub fn is_stopped(&self) -> bool {
        self.cancel.load(Ordering::Relaxed)
    }
}
