//! The editor and the batch commands. This library serves the `darn` binary and the fuzzer, and promises nothing.

#![doc(hidden)]

mod app;
mod assist;
mod batch;
mod cli;
mod clipboard;
mod commands;
mod document;
mod files;
mod indenting;
mod languages;
mod layout;
mod lsp;
mod platform;
mod printable;
mod reading;
mod recovery;
mod run;
mod settings;
mod table_cache;
#[cfg(test)]
mod tests;
mod tutor;
mod view;
mod wording;
mod workspace;

use std::process::ExitCode;

use clap::Parser;

/// Does what the command line says.
pub fn main() -> ExitCode {
    let cli = cli::Cli::parse();
    match cli.command {
        Some(command) => batch::finish(command.run()),
        None => app::run(cli.launch),
    }
}
