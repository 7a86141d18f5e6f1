//! `darn trace` on real programs, mostly from the files in `tracing/`. `DARN_BLESS=1` rewrites what they expect.
//!
//! `=== NAME` starts a file. `--- ARGUMENTS < INPUT` starts a run, and the lines below it are its steps: the depth, the
//! function and the line, the variables that differ from the step before, and what the step prints.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use libtest_mimic::Trial;
use regex::regex;
use serde_json::{Value, json};

use crate::lab::{DARN, Lab, Run};
use crate::pty::Home;

pub fn trials() -> Vec<Trial> {
    vec![
        needs!("python3", steps_in_python),
        needs!("node", steps_in_javascript),
        needs!("javac", steps_in_java),
        needs!("gdb", steps_in_c),
        needs!("gdb", steps_in_cpp),
        needs!("fpc", steps_in_pascal),
        needs!("python3", the_table_has_a_column_for_each_variable_and_rows_for_output),
        needs!("python3", a_file_as_windows_saves_it_gives_the_same_steps),
        needs!("python3", a_flood_is_stopped_and_its_steps_are_kept),
        needs!("gdb", input_is_typed_as_the_program_runs_and_ctrl_c_keeps_the_steps),
        needs!("cc", a_missing_debugger_is_named_with_its_package),
    ]
}

fn steps_in_python() {
    check("python");
}

fn steps_in_javascript() {
    check("javascript");
}

fn steps_in_java() {
    check("java");
}

fn steps_in_c() {
    check("c");
}

fn steps_in_cpp() {
    check("cpp");
}

fn steps_in_pascal() {
    check("pascal");
}

fn the_table_has_a_column_for_each_variable_and_rows_for_output() {
    let lab = Lab::with(&[("a.py", "total = 0\nfor mark in input().split():\n    total += int(mark)\nprint(total)\n")]);
    let run = lab.darn_reading("trace a.py", b"4 5\n");
    let wanted = "\
step  line  total  mark
   1     1
   2     2  0
   3     3  0      '4'
   4     2  4      '4'
   5     3  4      '5'
   6     2  9      '5'
   7     4  9      '5'
         4  prints: 9↵
 end        9      '5'

The program has finished.
";
    assert_eq!((run.code, &*run.out), (0, wanted));
}

fn a_file_as_windows_saves_it_gives_the_same_steps() {
    let (lab, name) = (Lab::new(), "it's é $x/-a b.py");
    lab.write(name, "\u{feff}if True:\r\n\té = 'ü'\r\nprint(len(é))");
    let run: Run = lab.command(DARN).args(["trace", "--format", "json", name]).output().unwrap().into();
    let last = json!({
        "file": name, "line": 3, "function": "<module>", "depth": 1, "variables": {"é": "'ü'"}, "output": "1\n"
    });
    assert_eq!((run.code, run.json().len(), &run.json()[2]), (0, 3, &last));
}

fn a_flood_is_stopped_and_its_steps_are_kept() {
    let run = Lab::with(&[("a.py", "while True:\n    print('x' * 999999)\n")]).darn("trace --format json a.py");
    assert!(run.err.contains("stopped at the limit of 4 MiB of output"), "{}", run.err);
    let printed: usize = run.json().iter().filter_map(|step| step["output"].as_str()).map(str::len).sum();
    assert_eq!((run.code, printed), (1, 4 << 20));
}

fn input_is_typed_as_the_program_runs_and_ctrl_c_keeps_the_steps() {
    let program = "#include <stdio.h>\nint main(void) {\nint n;\nprintf(\"Number? \");\nscanf(\"%d\", &n);\n\
                   printf(\"Again %d? \", n + 1);\nscanf(\"%d\", &n);\n}\n";
    let home = Home::with(&[("a.c", program)]);
    let mut terminal = home.shell("\"$0\" trace a.c; sleep 60");
    terminal.shows("Number?").press("41\r").shows("Again 42?").press("\x03");
    terminal.shows("   3     6  41").shows("stopped with Ctrl+C");
}

fn a_missing_debugger_is_named_with_its_package() {
    let lab = Lab::with(&[("a.c", "int main(void) {}\n"), ("a.go", "package main\n")]);
    let run = lab.shell("mkdir bin && ln -s \"$(command -v cc)\" bin/cc && PATH=$PWD/bin \"$0\" trace a.c");
    let wanted = "darn: cannot trace a.c: Stepping needs `gdb`, which is not on the PATH. Install the package gdb.\n";
    assert_eq!((run.code, &*run.err), (2, wanted));
    assert!(lab.darn("trace a.go").err.contains("Python, Java, C, C++, Pascal and JavaScript only"));
}

fn check(language: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../tests/outside/tracing/{language}.txt"));
    let (wanted, mut found, lab) = (fs::read_to_string(&path).unwrap(), String::new(), Lab::new());
    for file in format!("\n{}", wanted.trim_end()).split("\n=== ").skip(1) {
        let mut parts = file.split("\n--- ");
        let (name, text) = parts.next().unwrap().split_once('\n').unwrap();
        lab.write(name, format!("{text}\n"));
        found += &format!("=== {name}\n{text}\n");
        for line in parts.map(|part| part.lines().next().unwrap()) {
            let (arguments, input) = line.split_once(" < ").unwrap_or((line, ""));
            let command = format!("trace --format json --seconds 100 {arguments}");
            let run = lab.darn_reading(&command, format!("{input}\n").as_bytes());
            found += &format!("--- {line}\n{}{}status {}\n", described(&run.json()), run.err, run.code);
        }
    }
    if std::env::var_os("DARN_BLESS").is_some() {
        return fs::write(path, found).unwrap();
    }
    let difference = similar::TextDiff::from_lines(&wanted, &found).unified_diff().to_string();
    assert!(difference.is_empty(), "{difference}");
}

/// Each call's variables are compared with those at its own step before.
fn described(steps: &[Value]) -> String {
    let (mut lines, mut earlier) = (String::new(), BTreeMap::<u64, &Value>::new());
    for step in steps {
        let [file, function] = ["file", "function"].map(|field| step[field].as_str().unwrap());
        let (depth, variables) = (step["depth"].as_u64().unwrap(), step["variables"].as_object().unwrap());
        let file = if step["file"] == steps[0]["file"] { String::new() } else { format!("{file} ") };
        lines += &format!("{depth} {file}{function}:{}", step["line"]);
        earlier.retain(|&other, _| other <= depth);
        let before = earlier.insert(depth, step).filter(|before| before["function"] == function);
        let before = before.map_or(&Value::Null, |before| &before["variables"]);
        for (name, value) in variables.iter().filter(|(name, value)| before[name] != **value) {
            lines += &format!("  {name}={}", regex!("0x[0-9a-f]+").replace_all(value.as_str().unwrap(), "0x…"));
        }
        let gone = before.as_object().into_iter().flatten().filter(|(name, _)| !variables.contains_key(*name));
        lines.extend(gone.map(|(name, _)| format!("  {name} goes")));
        lines.extend(step.get("output").map(|output| format!("  prints {output}")));
        lines.push('\n');
    }
    lines
}
