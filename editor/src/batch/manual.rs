//! Shell completions and the man page, both made from the command line's own description.

use std::io::{self, Write};

use clap::{Args, Command};
use clap_complete::Shell;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

use super::{Outcome, Status};

const EXAMPLES: &str = "\
Examples:
  darn completions bash > ~/.local/share/bash-completion/completions/darn
  darn completions fish > ~/.config/fish/completions/darn.fish";

#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub struct Completions {
    /// The shell to complete in
    shell: Shell,
}

impl Completions {
    pub fn run(self, mut darn: Command) -> Outcome {
        // Into memory first: the generator panics on a closed pipe.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut darn, "darn", &mut script);
        if self.shell == Shell::Zsh {
            script = with_commands_first(&String::from_utf8_lossy(&script)).into_bytes();
        }
        io::stdout().write_all(&script)?;
        Ok(Status::Clean)
    }
}

/// clap's script for zsh takes the first word for a file and looks for the command in the second. Here it is either.
fn with_commands_first(script: &str) -> String {
    let script: String = script.split_inclusive('\n').filter(|line| !line.starts_with("'::files ")).collect();
    script
        .replace("\":: :_darn_commands\"", "':: :{_darn_commands; _files}'")
        .replace("case $line[2] in", "case $line[2] in\n            (*[./]*) _files && ret=0 ;;")
        .replace("$line[2]", "$line[1]")
}

/// One page, with a section for each command.
pub fn man_page(darn: Command) -> Outcome {
    let mut darn = darn.disable_help_subcommand(true);
    darn.build();
    let mut page = Vec::new();
    let man = Man::new(darn.clone());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_options_section(&mut page)?;
    write_examples(&darn, &mut page)?;
    darn.get_subcommands().try_for_each(|command| write_command(command, &mut page))?;
    io::stdout().write_all(&page)?;
    Ok(Status::Clean)
}

fn write_command(command: &Command, page: &mut Vec<u8>) -> io::Result<()> {
    if command.has_subcommands() {
        return command.get_subcommands().try_for_each(|command| write_command(command, page));
    }
    let title = command.get_bin_name().unwrap_or(command.get_name()).to_uppercase();
    let about = command.get_about().map(ToString::to_string).unwrap_or_default();
    Roff::new().control("SH", [title.as_str()]).text([roman(about)]).to_writer(page)?;
    let mut sections = Vec::new();
    let man = Man::new(command.clone());
    man.render_synopsis_section(&mut sections)?;
    man.render_options_section(&mut sections)?;
    // The sections of a page of its own become parts of this command's section.
    page.extend(String::from_utf8_lossy(&sections).replace("\n.SH ", "\n.SS ").bytes());
    write_examples(command, page)
}

fn write_examples(command: &Command, page: &mut Vec<u8>) -> io::Result<()> {
    let Some(examples) = command.get_after_help() else { return Ok(()) };
    Roff::new()
        .control("PP", [])
        .control("nf", [])
        .text([roman(examples.to_string())])
        .control("fi", [])
        .to_writer(page)
}
