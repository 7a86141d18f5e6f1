//! Renaming never changes what a program does: each of `tests/programs` is run before and after all its names are changed.

use std::fs;
use std::path::Path;

use darn_engine::checker::query::Project;
use regex::Regex;

use crate::lab::Lab;

/// What a new name has after the old one. It is taken out of the output, as a program may print its own names.
const MARK: &str = "_zq[0-9]+";
const INPUT: &str = "3\n2\n1\n4\n5\n6\n7\n0\n0\n0\n0\n";

pub fn python_runs_the_same_with_every_name_changed() {
    compare("python", "true", "python3 $file");
}

pub fn javascript_runs_the_same_with_every_name_changed() {
    compare("javascript", "true", "node $file");
}

pub fn java_runs_the_same_with_every_name_changed() {
    compare(
        "java",
        "javac *.java",
        "java -XX:TieredStopAtLevel=1 $(sed -n 's/^public class \\([A-Za-z_0-9]*\\).*/\\1/p' $file)",
    );
}

pub fn c_runs_the_same_with_every_name_changed() {
    compare("c", "for file in *.c; do cc -w $file -o $file.out -lm || exit; done", "./$file.out");
}

pub fn cpp_runs_the_same_with_every_name_changed() {
    compare("cpp", "for file in *.cpp; do c++ -w $file -o $file.out || exit; done", "./$file.out");
}

/// Renames each word in turn, and gives the new text and the count of renamings.
fn with_every_name_changed(language: &str, mut text: String) -> (String, usize) {
    let (language, word) = (darn_grammars::load(language).unwrap(), Regex::new("[A-Za-z_][A-Za-z_0-9]*").unwrap());
    let (mut count, mut from) = (0, 0);
    while let Some(found) = word.find_at(&text, from) {
        let (at, old, project) = (found.start(), found.as_str(), Project::new(language.clone(), &text, None));
        from = found.end();
        if !old.contains("_zq") && project.renamable(at).is_ok() {
            let renaming = project.rename(at, &format!("{old}_zq{count}"), true);
            (text, count) =
                (renaming.unwrap_or_else(|why| panic!("{old}: {why}\n{text}")).changes[0].new_text(), count + 1);
        }
    }
    (text, count)
}

fn compare(language: &str, build: &str, run: &str) {
    let (labs, mark) = ([Lab::new(), Lab::new()], Regex::new(MARK).unwrap());
    let mut programs = Vec::new();
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/programs").join(language)).unwrap() {
        let (path, name) = (entry.as_ref().unwrap().path(), entry.unwrap().file_name().into_string().unwrap());
        let old = fs::read_to_string(path).unwrap();
        let (new, count) = with_every_name_changed(language, old.clone());
        assert!(count >= 2, "{name} has only {count} names");
        // Java's file goes by the name of its class.
        let class = new.lines().find_map(|line| line.strip_prefix("public class ")?.split(' ').next());
        let names = [name.clone(), class.map_or(name, |class| format!("{class}.java"))];
        labs[0].write(&names[0], &old);
        labs[1].write(&names[1], &new);
        programs.push((names, old.to_lowercase().contains("rand"), new));
    }
    for lab in &labs {
        lab.write("input", INPUT);
        let built = lab.shell(build);
        assert_eq!(built.code, 0, "{}", built.err);
    }
    for (names, is_random, text) in programs {
        let [before, after] =
            [0, 1].map(|at| labs[at].shell(&format!("ulimit -t 5; file={}; {run} < input | head -c 4000", names[at])));
        // A program that draws a number at random can only be held to meeting no unknown name.
        if is_random {
            assert!(
                !["NameError", "ReferenceError", "TypeError"]
                    .iter()
                    .any(|it| after.err.contains(it) && !before.err.contains(it)),
                "{}",
                after.err
            );
        } else {
            assert_eq!(mark.replace_all(&after.out, ""), before.out, "{text}\n{}", after.err);
            assert_eq!(after.err.is_empty(), before.err.is_empty(), "{text}\n{}", after.err);
        }
    }
}
