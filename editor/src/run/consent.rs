//! Remembering which of a lab's commands the user has agreed to run.
//!
//! Each agreement is an empty file in `agreed-1/` of the state folder, named by a SHA-256 hash of the lab's path and
//! its commands. No other command can be made to have that name.

use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use crate::platform;
use crate::settings::Recipe;

pub struct Consent {
    /// `None` for a user without a state folder, who is asked every time.
    record: Option<PathBuf>,
}

impl Consent {
    pub fn new(state_folder: Option<&Path>, lab: &Path, recipe: &Recipe) -> Consent {
        let mut hash = Sha256::new();
        let words = recipe.build.iter().chain(&recipe.command).map(String::as_bytes);
        hash.update((recipe.build.len() as u64).to_le_bytes());
        for part in words.chain([lab.as_os_str().as_encoded_bytes()]) {
            hash.update((part.len() as u64).to_le_bytes());
            hash.update(part);
        }
        let name: String = hash.finalize().iter().map(|byte| format!("{byte:02x}")).collect();
        Consent { record: state_folder.map(|folder| folder.join("agreed-1").join(name)) }
    }

    pub fn is_given(&self) -> bool {
        self.record.as_ref().is_some_and(|record| record.exists())
    }

    /// If it cannot be recorded, the user is asked again next time.
    pub fn give(&self) {
        if let Some((record, folder)) = self.record.as_ref().and_then(|record| Some((record, record.parent()?))) {
            let _ = platform::create_private_folder(folder).and_then(|()| platform::create_new(record, true));
        }
    }
}
