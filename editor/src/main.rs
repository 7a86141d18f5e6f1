//! The `darn` command.

mod app;
mod assist;
mod batch;
mod cli;
mod clipboard;
mod commands;
mod document;
mod editor;
mod files;
mod indenting;
mod languages;
mod lsp;
mod platform;
mod printable;
mod reading;
mod recovery;
mod run;
mod settings;
mod table_cache;
mod tutor;
mod view;
mod wording;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    let cli = cli::Cli::parse();
    match cli.command {
        Some(command) => batch::finish(command.run()),
        None => app::run(cli.launch),
    }
}
