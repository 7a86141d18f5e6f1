//! The editor and the batch commands. This library serves the `darn` binary and the fuzzer, and promises nothing.

#![doc(hidden)]

mod app;
mod assist;
mod batch;
mod changed_lines;
mod cli;
mod clipboard;
mod commands;
mod compile;
pub mod crash;
pub mod document;
mod family;
pub mod files;
mod indenting;
mod input;
mod languages;
mod layout;
mod lsp;
mod places;
mod platform;
pub mod printable;
pub mod recovery;
mod run;
pub mod samples;
pub mod settings;
mod siblings;
mod signs;
mod table_cache;
#[cfg(test)]
mod tests;
pub mod trace;
mod tutor;
mod undecoded;
mod uri;
mod view;
mod wording;
mod workspace;

use std::process::ExitCode;

use clap::Parser;

pub use commands::standard_keymap;
pub use run::complaints;

/// Does what the command line says.
pub fn main() -> ExitCode {
    if let Some(code) = platform::serve_as_helper() {
        return code;
    }
    let cli = cli::Cli::parse();
    match cli.command {
        Some(command) => batch::finish(command.run()),
        None => app::run(cli.launch),
    }
}
