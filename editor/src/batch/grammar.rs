//! `darn grammar`: the commands for those who define languages. Each has a file of its own.

use clap::Subcommand;

use super::Outcome;

#[derive(Debug, Subcommand)]
pub enum Grammar {
    /// Look a definition over: errors, conflicts, and what kind of grammar it has
    Check(super::review::Review),
    /// List the languages that darn knows, the user's own among them
    List,
    /// Learn what slips cost from broken programs and their authors' fixes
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
