//! The `darn` command.

mod batch;
mod cli;
mod files;
mod languages;
mod lsp;
mod platform;
mod printable;
mod table_cache;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    let cli = cli::Cli::parse();
    match cli.command {
        Some(command) => batch::finish(command.run()),
        None => edit(cli.edit),
    }
}

fn edit(cli::Edit { files, language, tutor }: cli::Edit) -> ExitCode {
    eprintln!("darn: this build has no editor to open {files:?} (language {language:?}, tutor {tutor})");
    ExitCode::from(2)
}
