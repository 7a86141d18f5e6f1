//! The command line.

use std::ffi::OsString;

use clap::{Args, Parser};

/// A terminal text editor that mends syntax as you type
#[derive(Debug, Parser)]
#[command(name = "darn", version)]
pub struct Cli {
    #[command(flatten)]
    pub edit: Edit,
}

/// What to open when no command is named.
#[derive(Debug, Args)]
pub struct Edit {
    /// Files to edit: FILE, FILE:LINE:COLUMN, +LINE FILE, or - for standard input
    #[arg(value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    pub files: Vec<OsString>,
    /// The files' language: a name, or the path of a definition
    #[arg(long, short, value_name = "NAME|PATH")]
    pub language: Option<String>,
    /// Learn the keys by mending a few broken programs
    #[arg(long)]
    pub tutor: bool,
}
