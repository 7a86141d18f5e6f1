//! The command line. Each batch command keeps its own arguments beside its code.

use clap::{CommandFactory, Parser, Subcommand};

use crate::app::Launch;
use crate::{batch, lsp};

const EXAMPLES: &str = "\
Examples:
  darn marks.py            Edit a file; Tab takes the fix that is shown
  darn main.c:12:5         Edit it at line 12, column 5
  darn --tutor             Learn the keys
  darn check main.c        Say what is wrong, and how to mend it
  darn fix --diff main.c   Show what `darn fix main.c` would change
  darn test marks.py       Run it on the samples beside it
  darn trace marks.py      Show each step of a run
  darn ./check             Edit a file that is named like a command";

/// A terminal text editor that mends programs as you type
#[derive(Debug, Parser)]
#[command(name = "darn", version, args_conflicts_with_subcommands = true, after_help = EXAMPLES, max_term_width = 100)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub launch: Launch,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Report problems, with their fixes
    Check(batch::check::Check),
    /// Apply the sure fixes in place, and list what is left
    Fix(batch::fix::Fix),
    /// Run a program, or a class's programs, on an exercise's samples
    Test(batch::test::Test),
    /// Run a program, and print each step with its variables
    Trace(batch::trace::Trace),
    /// Print the parse tree of a file
    Parse(batch::parse::Parse),
    /// Work with language definitions
    #[command(subcommand)]
    Grammar(batch::grammar::Grammar),
    /// Serve problems and fixes to another editor, by the Language Server Protocol
    Lsp(lsp::Lsp),
    /// Print a script that completes darn's arguments in a shell
    Completions(batch::manual::Completions),
    /// Print the man page
    ManPage,
}

impl Command {
    pub fn run(self) -> batch::Outcome {
        match self {
            Command::Check(check) => check.run(),
            Command::Fix(fix) => fix.run(),
            Command::Test(test) => test.run(),
            Command::Trace(trace) => trace.run(),
            Command::Parse(parse) => parse.run(),
            Command::Grammar(grammar) => grammar.run(),
            Command::Lsp(lsp) => lsp.run(),
            Command::Completions(completions) => completions.run(Cli::command()),
            Command::ManPage => batch::manual::man_page(Cli::command()),
        }
    }
}
