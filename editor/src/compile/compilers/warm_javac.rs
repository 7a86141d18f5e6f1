//! A javac that stays running, since starting the JVM is most of a check's time. It runs `WarmJavac.java`.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use super::sandbox::{cannot_start, failure, too_slow};
use super::{Program, Said, Sandbox};
use crate::platform::{self, Running};
use crate::run::Tool;
use crate::run::complaints::{Column, Complaint, Spot, in_one_line};

/// The least memory, and the quickest start.
const JVM_OPTIONS: [&str; 6] =
    ["-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-XX:-UsePerfData", "-Xms8m", "-Xmn8m", "-Xmx256m"];
/// Processor time, which `WarmJavac.java` watches. The wait by the clock is longer, for a machine that is busy.
const MOST_TIME: Duration = Duration::from_secs(10);
const LONGEST_WAIT: Duration = Duration::from_secs(120);

pub struct WarmJavac {
    running: Running,
    lines: Receiver<String>,
}

impl WarmJavac {
    pub fn check(sandbox: &mut Sandbox, tool: &Tool, program: &Program) -> Result<Said, String> {
        let mut javac =
            sandbox.javac.take().map_or_else(|| WarmJavac::start(sandbox, tool), Ok).map_err(cannot_start)?;
        let names: Vec<_> = program.sources.iter().map(|place| escaped(&place.to_string_lossy())).collect();
        // If it has ended, that shows below, when no answer comes.
        let _ = javac.running.child.stdin.as_mut().map(|input| writeln!(input, "{}", names.join("\t")));
        let mut complaints = Vec::new();
        let failure = loop {
            let line = match javac.lines.recv_timeout(LONGEST_WAIT) {
                Ok(line) => line,
                Err(RecvTimeoutError::Timeout) => return Err(too_slow(LONGEST_WAIT)),
                Err(RecvTimeoutError::Disconnected) => return Err(javac.why_it_ended()),
            };
            match line.split('\t').map(unescaped).collect::<Vec<_>>().as_slice() {
                [word] if word == "done" => break None,
                [word] if word == "slow" => return Err(too_slow(MOST_TIME)),
                [word, why] if word == "failed" => break Some(failure(why)),
                [word, rest @ ..] if word == "error" => complaints.extend(complaint(rest)),
                _ => {}
            }
        };
        sandbox.javac = Some(javac);
        Ok(Said { complaints, failure })
    }

    fn start(sandbox: &Sandbox, tool: &Tool) -> io::Result<WarmJavac> {
        let (cache_folder, java) =
            (sandbox.cache_folder()?, Path::new("java").with_extension(std::env::consts::EXE_EXTENSION));
        std::fs::write(cache_folder.join("WarmJavac.java"), include_str!("WarmJavac.java"))?;
        let javac = if tool.program.is_symlink() { tool.program.canonicalize()? } else { tool.program.clone() };
        let mut command = sandbox.command(&javac.with_file_name(java));
        command.current_dir(cache_folder).env_remove("CLASSPATH").args(JVM_OPTIONS).arg("WarmJavac.java");
        command.arg(sandbox.copy()).arg(MOST_TIME.as_secs().to_string());
        let mut running = platform::start_limited(&command, &sandbox.limits(tool))?;
        let (output, (sender, lines)) = (running.child.stdout.take().ok_or(io::ErrorKind::BrokenPipe)?, channel());
        let read = move || BufReader::new(output).lines().map_while(Result::ok).try_for_each(|line| sender.send(line));
        platform::on_kept_thread(move || drop(read()))?;
        Ok(WarmJavac { running, lines })
    }

    fn why_it_ended(mut self) -> String {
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
