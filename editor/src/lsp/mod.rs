//! `darn lsp`: the problems, the fixes and the questions about names, served to other editors by the Language Server Protocol.

mod document;
mod program;
mod protocol;
mod server;
mod transport;

use clap::Args;

use crate::batch::{self, Outcome, Status};

const EXAMPLES: &str = "\
Example, in Neovim:
  :lua vim.lsp.start({ name = 'darn', cmd = { 'darn', 'lsp' } })";

#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub struct Lsp {
    /// Ask the real compiler too, whenever a document has stayed the same for a moment
    #[arg(long)]
    compile: bool,
    /// Some clients always pass this; there is no other transport.
    #[arg(long, hide = true)]
    stdio: bool,
}

impl Lsp {
    pub fn run(self) -> Outcome {
        let languages = batch::find_languages();
        let orderly = server::serve(transport::messages()?, languages, self.compile)?;
        // The protocol asks for 1 from a server that ends without having been shut down.
        Ok(if orderly { Status::Clean } else { Status::Problems })
    }
}
