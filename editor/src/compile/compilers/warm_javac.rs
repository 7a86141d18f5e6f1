//! A javac that stays running, since starting the JVM is most of a check's time. `WarmJavac.java` is its other end.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use super::{Program, Said};
use crate::compile::session::{Bench, cannot_start, failure, too_slow};
use crate::platform::{self, Running};
use crate::run::Tool;
use crate::run::complaints::{Column, Complaint, Spot, in_one_line};

/// The least memory, and the quickest start.
const JVM_OPTIONS: [&str; 6] =
    ["-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-XX:-UsePerfData", "-Xms8m", "-Xmn8m", "-Xmx256m"];
/// Of the processor, which the other end watches. The wait by the clock is longer, for a machine that is busy.
const MOST_TIME: Duration = Duration::from_secs(10);
const LONGEST_WAIT: Duration = Duration::from_secs(120);

pub struct WarmJavac {
    running: Running,
    lines: Receiver<String>,
}

impl WarmJavac {
    pub fn check(bench: &mut Bench, tool: &Tool, program: &Program) -> Result<Said, String> {
        let mut javac = bench.javac.take().map_or_else(|| WarmJavac::start(bench, tool), Ok).map_err(cannot_start)?;
        let names: Vec<_> = program.sources.iter().map(|place| escaped(&place.to_string_lossy())).collect();
        // If it has ended, the lack of an answer tells.
        let _ = javac.running.child.stdin.as_mut().map(|input| writeln!(input, "{}", names.join("\t")));
        let mut complaints = Vec::new();
        let failure = loop {
            let line = match javac.lines.recv_timeout(LONGEST_WAIT) {
                Ok(line) => line,
                Err(RecvTimeoutError::Timeout) => return Err(too_slow(LONGEST_WAIT)),
                Err(RecvTimeoutError::Disconnected) => return Err(javac.last_words()),
            };
            match line.split('\t').map(unescaped).collect::<Vec<_>>().as_slice() {
                [word] if word == "done" => break None,
                [word] if word == "slow" => return Err(too_slow(MOST_TIME)),
                [word, why] if word == "failed" => break Some(failure(why)),
                [word, rest @ ..] if word == "error" => complaints.extend(complaint(rest)),
                _ => {}
            }
        };
        bench.javac = Some(javac);
        Ok(Said { complaints, failure })
    }

    fn start(bench: &Bench, tool: &Tool) -> io::Result<WarmJavac> {
        let (shelf, java) = (bench.shelf()?, Path::new("java").with_extension(std::env::consts::EXE_EXTENSION));
        std::fs::write(shelf.join("WarmJavac.java"), include_str!("WarmJavac.java"))?;
        let javac = if tool.program.is_symlink() { tool.program.canonicalize()? } else { tool.program.clone() };
        let mut command = bench.command(&javac.with_file_name(java));
        command.current_dir(shelf).env_remove("CLASSPATH").args(JVM_OPTIONS).arg("WarmJavac.java");
        command.arg(bench.copy()).arg(MOST_TIME.as_secs().to_string());
        let mut running = platform::start_limited(&command, &bench.limits(tool))?;
        let (output, (sender, lines)) = (running.child.stdout.take().ok_or(io::ErrorKind::BrokenPipe)?, channel());
        let read = move || BufReader::new(output).lines().map_while(Result::ok).try_for_each(|line| sender.send(line));
        platform::on_kept_thread(move || drop(read()))?;
        Ok(WarmJavac { running, lines })
    }

    fn last_words(mut self) -> String {
        let (_, mut said) = (self.running.stop(), Vec::new());
        let _ = self.running.child.stderr.take().map(|errors| errors.take(4096).read_to_end(&mut said));
        failure(&String::from_utf8_lossy(&said))
    }
}

fn complaint(fields: &[String]) -> Option<Complaint> {
    let [file, line, column, end_line, end_column, message] = fields else { return None };
    let spot = |line: &str, column: &str| {
        Some(Spot {
            file: file.clone(),
            line: line.parse().ok()?,
            column: Some(Column::Characters(column.parse().ok()?)),
        })
    };
    let complaint = Complaint::new(spot(line, column)?, &in_one_line(message.lines()));
    Some(Complaint { end: spot(end_line, end_column), ..complaint })
}

fn escaped(field: &str) -> String {
    field.replace('%', "%p").replace('\t', "%t").replace('\n', "%n").replace('\r', "%r")
}

fn unescaped(field: &str) -> String {
    field.replace("%t", "\t").replace("%n", "\n").replace("%r", "\r").replace("%p", "%")
}
