//! `darn grammar`: the commands for those who define languages. Each has a file of its own.

use clap::Subcommand;

use super::Outcome;

#[derive(Debug, Subcommand)]
pub enum Grammar {
    /// Check a definition for errors and conflicts, and say what class of grammar it has
    Check(super::review::Review),
    /// List the languages that darn knows, the user's own among them
    List,
    /// Train the ranking of fixes on broken programs and their authors' own fixes
    Train(super::train::Train),
}

impl Grammar {
    pub fn run(self) -> Outcome {
        match self {
            Grammar::Check(review) => review.run(),
            Grammar::List => super::list_languages::run(),
            Grammar::Train(train) => train.run(),
        }
    }
}
