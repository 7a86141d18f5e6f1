//! Definitions in format 1, and tables of costs.

use crate::lab::Lab;
use crate::{FOLDERS, sample};

fn lab_with(name: &str) -> Lab {
    Lab::with(&[(name, &sample(name))])
}

fn first_fix(lab: &Lab, text: &str) -> String {
    let run = lab.darn_reading("check --format json --language robot.darn -", text.as_bytes());
    assert_eq!(run.err, "");
    run.json()[0]["problems"][0]["fixes"][0]["title"].as_str().unwrap().into()
}

#[test]
fn a_definition_keeps_its_tokens_rules_and_advice() {
    let lab = Lab::new();
    lab.write(format!("../home/{}/languages/robot.darn", FOLDERS[0]), sample("robot.darn"));
    lab.write(
        "a.robot",
        "(* a (* b *) *) SET speed to 2 ** -1.5; # c\nwhile speed < 3 do go 1, \\\n (north); say 'hi'; end\n",
    );
    lab.write("Robotfile", "rest;\n");
    lab.write("script", "#!/bin/robot\nrest;\n");
    let run = lab.darn("check .");
    assert_eq!((run.out.as_str(), run.err.as_str()), ("No problems in 3 files.\n", ""));

    lab.write("a.robot", "walk 1;\nrest\nrest;\nsay ´a';\n");
    let said = lab.darn("check --format short a.robot").out;
    assert!(said.contains("The robot knows `go`, not `walk`.") && said.contains("Each command of the robot"), "{said}");
    assert_eq!(lab.darn("fix a.robot").code, 0);
    assert_eq!(lab.read("a.robot"), "go 1;\nrest;\nrest;\nsay 'a';\n");
    assert_eq!(lab.darn_reading("check --language robot -", b"go 1 < 2 < 3;").code, 1);
}

#[test]
fn cgol_productions_keep_their_powers() {
    let run = lab_with("sums.darn").darn_reading("parse --language sums.darn -", b"if 1 then 2! + nil");
    let words: Vec<&str> = run.out.split_whitespace().collect();
    assert_eq!(words.join(" "), r#"prefix if "if" NUMBER 1 "then" sum postfix ! NUMBER 2 "!" "+" "nil""#);
}

#[test]
fn attributes_keep_their_predicates() {
    let words = "check --format short --method attributed --language declared.darn -";
    let run = lab_with("declared.darn").darn_reading(words, b"var a use b");
    assert_eq!(run.out, "<stdin>:1:11: `b` is not declared. [change `b` to `a`]\n");
}

#[test]
fn a_trained_table_counts_and_so_does_each_of_its_clues_alone() {
    let (lab, slip, table) = (lab_with("robot.darn"), "go 5 6;\n", sample("robot.tsv"));
    assert_eq!(first_fix(&lab, slip), "insert `,`");
    lab.write("robot.tsv", &table);
    assert_eq!(first_fix(&lab, slip), "insert `^`");
    for line in table.lines().filter(|line| line.starts_with("insert ^")) {
        lab.write("robot.tsv", format!("{}\t-9\n", line.rsplit_once('\t').unwrap().0));
        assert_eq!(first_fix(&lab, slip), "insert `^`", "{line}");
    }
}

#[test]
fn no_verb_or_clue_is_complained_of() {
    let lab = Lab::with(&[("a.c", "int x\n")]);
    lab.write(format!("../home/{}/languages/c.tsv", FOLDERS[0]), sample("c.tsv"));
    let run = lab.darn("check a.c");
    assert_eq!((run.code, run.err.as_str()), (1, ""));
}
