//! The `darn` command.

mod cli;
mod files;
mod platform;
mod printable;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    edit(cli::Cli::parse().edit)
}

fn edit(cli::Edit { files, language, tutor }: cli::Edit) -> ExitCode {
    eprintln!("darn: this build has no editor to open {files:?} (language {language:?}, tutor {tutor})");
    ExitCode::from(2)
}
