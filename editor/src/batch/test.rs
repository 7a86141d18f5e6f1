//! `darn test`.

use super::Outcome;

#[derive(Debug, clap::Args)]
pub struct Test {}

impl Test {
    pub fn run(self) -> Outcome {
        Err("`darn test` is not built yet".into())
    }
}
