//! `darn trace`.

use super::Outcome;

#[derive(Debug, clap::Args)]
pub struct Trace {}

impl Trace {
    pub fn run(self) -> Outcome {
        Err("`darn trace` is not built yet".into())
    }
}
