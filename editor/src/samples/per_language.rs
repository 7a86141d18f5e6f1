//! How marking differs from F5 in each language: a fixed environment, a default time limit, and a check of syntax
//! before an interpreted program runs, so that an error of syntax gets the verdict "not built" and not "crashed".

use std::ffi::OsString;
use std::time::Duration;

use super::parts;
use crate::run::{self, Plan, words};

/// The environment of every build and run. Java would print a decimal comma in some teachers' locales, and Python
/// orders a set anew at each start. Go is to fetch nothing and to run no C compiler.
pub const VARIABLES: [(&str, &str); 8] = [
    ("LC_ALL", "C.UTF-8"),
    ("LANGUAGE", ""),
    ("PYTHONUTF8", "1"),
    ("PYTHONHASHSEED", "0"),
    ("PYTHONDONTWRITEBYTECODE", "1"),
    ("GOPROXY", "off"),
    ("GOTOOLCHAIN", "local"),
    ("CGO_ENABLED", "0"),
];

const COMPILE_PYTHON: &str = "import sys\nfor name in sys.argv[1:]: compile(open(name, 'rb').read(), name, 'exec')";

/// The limit of a run, where nobody has set one.
pub fn usual_time(language: &str) -> Duration {
    Duration::from_secs(if ["c", "cpp", "go", "rust", "pascal"].contains(&language) { 2 } else { 5 })
}

/// `memory` is the limit of a run, in bytes.
pub fn adjust(plan: &mut Plan, language: &str, memory: u64) {
    let interpreter = plan.run[..1].to_vec();
    if let Some(check) = run::syntax_check(language).filter(|_| language != "shell" || interpreter[0] == "bash") {
        plan.build = [words(check), plan.run[plan.run.len() - 1..].to_vec()].concat();
    }
    match language {
        // darn itself holds the run to the exercise's limit.
        "php" => drop(plan.run.splice(plan.run.len() - 1..plan.run.len() - 1, words(&["-d", "memory_limit=-1"]))),
        "python" => {
            let sources = parts::needed_by(language, &plan.main, |path| path.parent() == plan.main.parent());
            let sources = sources.into_iter().map(OsString::from).collect();
            plan.build = [interpreter, words(&["-I", "-S", "-c", COMPILE_PYTHON]), sources].concat();
        }
        "javascript" => plan.build = [interpreter, words(&["--check"]), plan.run[1..].to_vec()].concat(),
        "java" | "kotlin" if interpreter[0] == "java" => {
            // Left alone, the JVM sizes its heap by the machine, and lets garbage grow past the limit.
            let heap = format!("-Xmx{}m", ((memory >> 20) * 3 / 4).max(8));
            let small = ["-XX:+UseSerialGC", "-XX:-UsePerfData"];
            let own = [&*heap, "-Dfile.encoding=UTF-8", "-Djava.io.tmpdir=."];
            plan.run.splice(1..1, [words(&small), words(&own)].concat());
            if !plan.build.is_empty() {
                let quick = small.iter().chain(&["-XX:TieredStopAtLevel=1"]).map(|it| format!("-J{it}").into());
                // javac is to run no annotation processor, and kotlinc cannot write in `/tmp`.
                let own = if language == "java" { "-proc:none" } else { "-J-Djava.io.tmpdir=." };
                plan.build.splice(1..1, quick.chain([own.into()]));
            }
        }
        _ => {}
    }
}
