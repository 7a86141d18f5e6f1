//! `darn test`.

use super::Outcome;

#[derive(Debug, clap::Args)]
pub struct Test {
    /// darn starts itself with this, to limit and confine a program
    #[arg(long, hide = true, exclusive = true, num_args = 1.., allow_hyphen_values = true)]
    as_helper: Option<Vec<std::ffi::OsString>>,
}

impl Test {
    pub fn run(self) -> Outcome {
        if let Some(arguments) = self.as_helper {
            std::process::exit(crate::platform::serve_as_helper(arguments));
        }
        Err("`darn test` is not built yet".into())
    }
}
