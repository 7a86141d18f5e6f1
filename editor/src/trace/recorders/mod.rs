//! Puts a recorder between darn and a program, by changing the plan that builds and runs it.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{fs, io};

use regex::bytes::Regex;

use crate::platform;
use crate::run::{self, Plan};
use crate::settings::Recipe;

const PYTHON: &str =
    concat!(include_str!("../../crash/show.py"), include_str!("steps.py"), include_str!("python_recorder.py"));
const NODE: &str = concat!(include_str!("../../crash/show.js"), include_str!("node_recorder.js"));
const GDB: &str = concat!(
    include_str!("steps.py"),
    include_str!("gdb_source.py"),
    include_str!("gdb_code.py"),
    include_str!("gdb_memory.py"),
    include_str!("gdb_calls.py"),
    include_str!("gdb_values.py"),
    include_str!("gdb_pascal.py"),
    include_str!("gdb_recorder.py"),
);
/// No file of settings is read. The only scripts that gdb may load are the system's, which show C++'s containers.
const GDB_OPTIONS: [&str; 5] = ["-nx", "-batch", "-iex", "set auto-load safe-path $datadir/auto-load", "-x"];

/// For a run of a few seconds, Java's optimiser and its parallel collector cost more than they save.
const QUICK_JAVA: [&str; 2] = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"];

/// The programs that a language needs, each with the package of Debian and Ubuntu that has it.
fn tools(language: &str) -> Option<Vec<(&'static str, &'static str)>> {
    let gdb = ("gdb", "gdb");
    Some(match language {
        "python" => vec![(platform::PYTHON, "python3")],
        "javascript" => vec![("node", "nodejs")],
        "java" => vec![("javac", "default-jdk"), ("java", "default-jdk")],
        "c" => vec![(platform::C_COMPILERS[0], "gcc"), gdb],
        "cpp" => vec![(platform::C_COMPILERS[1], "g++"), gdb],
        "pascal" => vec![("fpc", "fp-compiler"), gdb],
        _ => return None,
    })
}

pub fn has_recorder(language: &str) -> bool {
    tools(language).is_some()
}

/// The error is a sentence on why programs in this language cannot be recorded here.
pub fn can_record(language: &str) -> Result<(), String> {
    let tools = tools(language).ok_or("darn steps through Python, Java, C, C++, Pascal and JavaScript only.")?;
    if !platform::CAN_RECORD_IN_GDB && tools.iter().any(|&(program, _)| program == "gdb") {
        return Err("On this system, darn steps through Python, Java and JavaScript only.".to_owned());
    }
    match tools.into_iter().find(|(program, _)| !platform::is_on_path(program)) {
        Some((program, package)) => {
            Err(format!("Stepping needs `{program}`, which is not on the PATH. Install the package {package}."))
        }
        None => Ok(()),
    }
}

/// The recipe to record with: the given one, if it calls the language's tools directly. One that goes through `make`
/// or a script has no place for a recorder, so the usual one stands in for it.
pub fn recipe_for(language: &str, given: &Recipe) -> Recipe {
    let calls = |words: &[String], names: &[&str]| {
        let program = words.first().and_then(|word| Path::new(word).file_name()?.to_str()).unwrap_or_default();
        names.iter().any(|name| program.contains(name))
    };
    let has = |words: &[String], wanted: &[&str]| words.windows(wanted.len()).any(|found| found == wanted);
    let Recipe { build, command } = given;
    let is_fit = match language {
        "python" => calls(command, &["python"]) && has(command, &["{file}"]) && !has(command, &["-m"]),
        "javascript" => calls(command, &["node"]),
        "java" => {
            let builds = calls(build, &["javac"]) && has(build, &["-d", "{scratch}"]);
            builds && calls(command, &["java"]) && has(command, &["-cp"])
        }
        _ => calls(build, &["cc", "++", "clang", "fpc"]) && calls(command, &["{program}"]),
    };
    run::usual_recipe(language).filter(|_| !is_fit).unwrap_or_else(|| given.clone())
}

/// Writes the recorder into `scratch`, and makes the plan use it. Gives the variables that its run must have.
pub fn install(language: &str, plan: &mut Plan, scratch: &Path) -> io::Result<&'static [(&'static str, &'static str)]> {
    let write = |name: &str, text: &str| fs::write(scratch.join(name), text).map(|()| scratch.join(name).into());
    let words = |words: &[&str]| words.iter().map(OsString::from).collect::<Vec<_>>();
    match language {
        "python" => {
            let is_file = |word: &OsString| Path::new(word).file_name() == plan.main.file_name();
            let file = plan.run.iter().position(is_file).unwrap_or(1);
            plan.run.insert(file, write("darn_recorder.py", PYTHON)?);
        }
        "javascript" => drop(plan.run.splice(1..1, ["--require".into(), write("recorder.cjs", NODE)?])),
        "java" => {
            if plan.build.is_empty() {
                let copy = copy_with_no_public_class(&plan.main, scratch)?;
                plan.build =
                    [words(&["javac", "-encoding", "UTF-8", "-d"]), vec![scratch.into(), copy.into()]].concat();
                plan.run = vec!["java".into(), "-cp".into(), scratch.into(), plan.class.clone().into()];
            }
            let recorder = write("Recorder.java", include_str!("Recorder.java"))?;
            plan.build.extend(QUICK_JAVA.map(|option| format!("-J{option}").into()));
            plan.build.extend(["-g".into(), recorder, write("Values.java", include_str!("Values.java"))?]);
            let recorder = vec!["-cp".into(), scratch.into(), "darn.Recorder".into()];
            let first = [vec![plan.run[0].clone()], words(&QUICK_JAVA), recorder];
            plan.run.splice(..0, first.concat());
        }
        _ => {
            if language == "pascal" {
                write("darnlinked.pas", include_str!("darnlinked.pas"))?;
                let units = [OsString::from("-Fu"), scratch.into()].into_iter().collect();
                let (options, file) = (words(&["-gw2", "-godwarfsets", "-O-", "-Fadarnlinked"]), plan.build.len() - 1);
                plan.build.splice(file..file, [options, vec![units]].concat());
            } else {
                // Only this gives `cout` a buffer of its own, and <iostream> takes long to compile.
                let has_own_buffer = plan.code.iter().any(|code| code.contains("sync_with_stdio"));
                let text = [if has_own_buffer { "#define DARN_IOSTREAM\n" } else { "" }, include_str!("linked.c")];
                let linked = write(&format!("linked.{language}"), &text.concat())?;
                plan.build.extend(["-g".into(), "-O0".into(), linked]);
            }
            let first = [words(&["gdb"]), words(&GDB_OPTIONS), vec![write("recorder.py", GDB)?, "--args".into()]];
            plan.run.splice(..0, first.concat());
            // gdb is to fetch no symbols, and its Python to import nothing from the program's folder and read any path.
            return Ok(&[("DEBUGINFOD_URLS", ""), ("PYTHONPATH", ""), ("PYTHONUTF8", "1")]);
        }
    }
    Ok(&[])
}

/// `java File.java` runs a public class of another name, but keeps no names of variables, and javac refuses it.
fn copy_with_no_public_class(source: &Path, scratch: &Path) -> io::Result<PathBuf> {
    let public = r#"("(?:\\.|[^"\\\n])*")|\bpublic(\s+(?:\w+\s+)?(?:class|interface|enum|record)\s)"#;
    let text = fs::read(source)?;
    let copy = scratch.join("copy").join(source.file_name().unwrap_or_default());
    fs::create_dir(scratch.join("copy"))?;
    fs::write(&copy, Regex::new(public).expect("this pattern is valid").replace_all(&text, b"$1$2"))?;
    Ok(copy)
}
