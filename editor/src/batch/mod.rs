//! The commands that run without the editor.
//!
//! A command is one file: its clap arguments, and a `run` that gives an [`Outcome`]. [`sources`] turns paths into
//! texts with their languages, [`workers`] spreads them over the cores, and [`console`] is the way to the user.

pub mod check;
mod compiling;
mod console;
mod csv;
mod diff;
mod excerpt;
pub mod fix;
pub mod grammar;
mod json;
pub mod lines;
mod list_languages;
pub mod manual;
pub mod parse;
mod recipes;
mod report;
mod review;
mod sources;
mod summary;
pub mod test;
mod test_class;
mod test_report;
pub mod trace;
mod trace_table;
mod train;
mod workers;

use std::error::Error;
use std::io;
use std::process::ExitCode;

use darn_engine::Limit;

pub use console::{complain, find_languages};

/// How a command ended. An error is printed after `darn: `, and counts as [`Status::Failed`].
pub type Outcome = Result<Status, Box<dyn Error>>;

/// The exit code. Of several files', the greatest counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    #[default]
    Clean = 0,
    Problems = 1,
    Failed = 2,
}

impl Status {
    /// Of one file. Too many problems to list are still problems; any other limit leaves the answer unknown.
    fn of(problems: usize, limit: Option<Limit>) -> Status {
        match (problems, limit) {
            (0, None) => Status::Clean,
            (_, None | Some(Limit::Problems)) => Status::Problems,
            _ => Status::Failed,
        }
    }
}

/// Says what went wrong, if anything did, and gives the exit code.
pub fn finish(outcome: Outcome) -> ExitCode {
    let status = outcome.unwrap_or_else(|error| {
        match error.downcast_ref::<io::Error>() {
            // Whoever was reading has seen enough, as `head` does.
            Some(error) if error.kind() == io::ErrorKind::BrokenPipe => {}
            Some(error) => complain(format_args!("cannot write the output: {}", crate::files::reason(error))),
            None => complain(error),
        }
        Status::Failed
    });
    ExitCode::from(status as u8)
}
