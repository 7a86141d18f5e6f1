//! Real runs of programs that crash, from the files in `crashes/`. `DARN_BLESS=1` rewrites what they expect, and
//! `DARN_CASES=FOLDER` reads other files.
//!
//! `=== NAME` starts a program in a file of that name. Each `--- INPUT` after it starts a run, in which `|` ends a line
//! of input, and a last `^C` is pressed once the program has printed `ready`. The lines below that are the report.

use std::fs;
use std::io::{Read, Write};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};

use darn_editor::crash::{Crash, Kind, Watch};
use libtest_mimic::Trial;
use rustix::process::{Pid, Signal, kill_process};

const SANITIZED: &str = "-w -g -fsanitize=address,undefined -D_GLIBCXX_ASSERTIONS \
                         -fno-sanitize-recover=bounds,null,object-size,integer-divide-by-zero {file} -o {scratch}/program";

pub fn trials() -> Vec<Trial> {
    vec![
        needs!("python3", crashes_in_python),
        needs!("python3", pythons_hook_leaves_no_trace_and_keeps_a_labs_own_path),
        needs!("node", crashes_in_javascript),
        needs!("node", nodes_hook_leaves_no_trace),
        needs!("javac", crashes_in_java),
        needs!("cc", crashes_in_c),
        needs!("c++", crashes_in_cpp),
        needs!("go", crashes_in_go),
        needs!("rustc", crashes_in_rust),
        needs!("fpc", crashes_in_pascal),
    ]
}

fn crashes_in_python() {
    check("python", "", "python3 {file}");
}

fn crashes_in_javascript() {
    check("javascript", "", "node {file}");
}

fn crashes_in_java() {
    check("java", "javac -g -d {scratch} {file}", "java -XX:TieredStopAtLevel=1 -cp {scratch} Main");
}

fn crashes_in_c() {
    check("c", &format!("cc {SANITIZED}"), "{scratch}/program");
}

fn crashes_in_cpp() {
    check("cpp", &format!("c++ {SANITIZED}"), "{scratch}/program");
}

fn crashes_in_go() {
    check("go", "go build -o {scratch}/program {file}", "{scratch}/program");
}

fn crashes_in_rust() {
    check("rust", "rustc --edition 2021 -g -Awarnings {file} -o {scratch}/program", "{scratch}/program");
}

fn crashes_in_pascal() {
    check("pascal", "fpc -l- -v0 -gl -FE{scratch} -o{scratch}/program {file}", "{scratch}/program");
}

fn pythons_hook_leaves_no_trace_and_keeps_a_labs_own_path() {
    let program = "import os, sys\nprint(sys.path, os.environ.get('PYTHONPATH'), sys.excepthook)\nprint([][0])\n";
    let lab = Lab::with("python", "a.py", program);
    let library = lab.folder.path().join("library");
    fs::create_dir(&library).unwrap();
    fs::write(library.join("sitecustomize.py"), "print('from the lab')\n").unwrap();
    for name in ["ast", "json", "types", "re", "typing"] {
        fs::write(lab.folder.path().join(format!("{name}.py")), "print('not the library')\n").unwrap();
    }
    for path in [None, Some(&library)] {
        let command = || {
            let mut command = lab.command("python3 -B {file}");
            command.env_remove("PYTHONPATH").envs(path.map(|path| ("PYTHONPATH", path)));
            command
        };
        let (status, output, _) = lab.run(command(), "", true);
        assert_eq!(output.contains("from the lab"), path.is_some());
        assert_eq!((status, output), lab.bare(command(), ""));
    }
}

fn nodes_hook_leaves_no_trace() {
    let program = "console.log(process.env.NODE_OPTIONS, Object.keys(globalThis), Object.keys(require.cache));\n\
                   debugger;\nfor (let i = 0; i < 99; i++) try { null.x; } catch {}\nprocess.exit(3);\n";
    let lab = Lab::with("javascript", "a.js", program);
    let command = || {
        let mut command = lab.command("node {file}");
        command.env("NODE_OPTIONS", "--no-warnings");
        command
    };
    let (status, output, _) = lab.run(command(), "", true);
    assert_eq!((status, output), lab.bare(command(), ""));
}

fn check(language: &str, build: &str, run: &str) {
    let usual = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/outside/crashes");
    let path = std::env::var_os("DARN_CASES").map_or_else(usual, Into::into).join(format!("{language}.txt"));
    let (wanted, mut found) = (fs::read_to_string(&path).unwrap(), String::new());
    for case in format!("\n{wanted}").split("\n=== ").skip(1) {
        let mut parts = case.split("\n---");
        let (name, program) = parts.next().unwrap().split_once('\n').unwrap();
        let lab = Lab::with(language, name, &format!("{program}\n"));
        if !build.is_empty() {
            let (status, output) = lab.bare(lab.command(build), "");
            assert!(status.success(), "{output}");
        }
        found += &format!("\n=== {name}\n{program}\n");
        for input in parts.map(|part| part.lines().next().unwrap_or_default()) {
            let (status, output, watch) = lab.run(lab.command(run), input.trim_start(), true);
            assert!(
                !output.contains("Sanitizer") && !output.contains("#0 0x") && !output.contains("backtrace:"),
                "{output}"
            );
            if build.is_empty() && !input.ends_with("^C") {
                let (bare_status, bare_output) = lab.bare(lab.command(run), input.trim_start());
                assert_eq!((status, comparable(&output)), (bare_status, comparable(&bare_output)));
            }
            let report = watch.unwrap().explain(status, &output);
            found += &format!("---{input}\n");
            found.extend(report.crashes.iter().map(described));
            if report.crashes.is_empty() {
                found += &format!("{}\n", report.ending);
            }
        }
    }
    if std::env::var_os("DARN_BLESS").is_some() {
        return fs::write(path, found.trim_start()).unwrap();
    }
    let difference = similar::TextDiff::from_lines(wanted.as_str(), found.trim_start()).unified_diff().to_string();
    assert!(difference.is_empty(), "{difference}");
}

/// Without unittest's time, and without the line that node quotes above an error. That is one of node's own once a
/// debugger has looked at a rejected promise.
fn comparable(output: &str) -> String {
    regex::regex!(r"(?m)^(?:node:|file:|/).*:[0-9]+\n.*\n *\^+\n| in [0-9.]+s$").replace_all(output, "").into_owned()
}

/// The line, what is marked and the sentence; the line with each fix; and the calls, unless they add nothing.
fn described(crash: &Crash) -> String {
    let Some(place) = &crash.place else { return format!("{}\n", crash.sentence) };
    let text = fs::read_to_string(&place.path).unwrap();
    let problem = crash.problem(&text).unwrap();
    let kind = if crash.kind == Kind::Warning { "warning " } else { "" };
    let mut lines = format!("{kind}{} «{}» {}\n", place.line, &text[problem.marks[0].clone()], crash.sentence);
    for fix in &problem.fixes {
        let mended = fix.apply(&text);
        let changed = mended.lines().zip(text.lines()).find(|(new, old)| new != old).unwrap().0;
        lines += &format!("  fix: {}  →  {}\n", fix.title, changed.trim());
    }
    let calls = crash.calls.iter().map(|call| match call.times {
        // How deep a runtime goes differs between machines.
        1 => call.to_string(),
        _ => format!("{}, line {} again and again", call.function, call.line),
    });
    if crash.kind == Kind::Crash && (crash.calls.len() > 1 || crash.calls[0].times > 1) {
        lines += &format!("  calls: {}\n", calls.collect::<Vec<_>>().join(" < "));
    }
    lines
}

struct Lab {
    language: String,
    name: String,
    folder: tempfile::TempDir,
    scratch: tempfile::TempDir,
}

impl Lab {
    fn with(language: &str, name: &str, program: &str) -> Lab {
        let [folder, scratch] =
            ["my lab é (1)", "scratch é "].map(|name| tempfile::TempDir::with_prefix(name).unwrap());
        fs::write(folder.path().join(name), program).unwrap();
        Lab { language: language.to_owned(), name: name.to_owned(), folder, scratch }
    }

    fn command(&self, line: &str) -> Command {
        let (file, scratch) = (format!("./{}", self.name), self.scratch.path().to_str().unwrap());
        let mut words = line.split(' ').map(|word| word.replace("{file}", &file).replace("{scratch}", scratch));
        let mut command = Command::new(words.next().unwrap());
        command.args(words).current_dir(self.folder.path()).env_remove("RUST_BACKTRACE");
        command
    }

    fn bare(&self, command: Command, input: &str) -> (ExitStatus, String) {
        let (status, output, _) = self.run(command, input, false);
        (status, output)
    }

    fn run(&self, mut command: Command, input: &str, is_watched: bool) -> (ExitStatus, String, Option<Watch>) {
        let file = self.folder.path().join(&self.name);
        let watch = is_watched.then(|| Watch::prepare(&self.language, &file, self.scratch.path(), &mut command));
        let (mut reader, writer) = std::io::pipe().unwrap();
        let mut child =
            command.stdin(Stdio::piped()).stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap();
        drop(command);
        let mut keyboard = child.stdin.take();
        let _ = keyboard.as_mut().unwrap().write_all(input.trim_end_matches("^C").replace('|', "\n").as_bytes());
        let mut must_interrupt = input.ends_with("^C");
        keyboard.take_if(|_| !must_interrupt);
        let (mut output, mut chunk) = (Vec::new(), vec![0; 1 << 16]);
        while let count @ 1.. = reader.read(&mut chunk).unwrap() {
            output.extend(&*watch.as_ref().map_or(chunk[..count].into(), |watch| watch.hear(&chunk[..count])));
            if must_interrupt && String::from_utf8_lossy(&output).contains("ready") {
                must_interrupt = false;
                wait_until_settled(child.id());
                if !watch.as_ref().unwrap().interrupt(child.id()) {
                    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
                }
            }
        }
        (child.wait().unwrap(), String::from_utf8_lossy(&output).into_owned(), watch)
    }
}

/// Until the program has used five ticks of processor time, or has twice been seen asleep.
fn wait_until_settled(process: u32) {
    let look = || {
        let threads = fs::read_dir(format!("/proc/{process}/task")).into_iter().flatten().flatten();
        let stats: Vec<String> = threads.flat_map(|thread| fs::read_to_string(thread.path().join("stat"))).collect();
        let field = |stat: &String, at: usize| stat.rsplit(") ").next().unwrap().split(' ').nth(at).unwrap().to_owned();
        let ticks: u64 = stats.iter().map(|stat| field(stat, 11).parse::<u64>().unwrap()).sum();
        (ticks, stats.iter().all(|stat| field(stat, 0) == "S"))
    };
    let (start, mut sleeps) = (look().0, 0);
    while sleeps < 2 && look().0 < start + 5 {
        std::thread::sleep(std::time::Duration::from_millis(20));
        sleeps = if look().1 { sleeps + 1 } else { 0 };
    }
}
