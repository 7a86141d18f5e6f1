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
    let cost = || {
        let out = lab.darn_reading("check --explain --format short --language robot.darn -", slip.as_bytes()).out;
        let row = out.lines().find(|row| row.ends_with("insert `^`")).unwrap_or_else(|| panic!("{out}"));
        row.split_whitespace().nth(3).unwrap().parse::<f32>().unwrap()
    };
    // The table has fourteen lines of -0.4 for this fix.
    lab.write("robot.tsv", &table);
    let once = cost();
    lab.write("robot.tsv", table.repeat(2));
    assert!((once - cost() - 5.6).abs() < 0.15, "{once} and {}", cost());
    for line in table.lines().filter(|line| line.starts_with("insert ^")) {
        lab.write("robot.tsv", format!("{}\t-15\n", line.rsplit_once('\t').unwrap().0));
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

/// The line, the kind and the first fix of each problem in a sample, with a definition and its library.
fn findings(language: &str, program: &str) -> Vec<String> {
    let names = [format!("{language}.darn"), format!("{language}.names"), program.to_owned()];
    let lab = Lab::new();
    names.iter().for_each(|name| lab.write(name, sample(name)));
    let run = lab.darn(&format!("check --find all --format json --language {language}.darn {program}"));
    assert_eq!(run.err, "");
    let words = |it: &serde_json::Value| it.as_str().unwrap_or("no fix").to_owned();
    let problems = run.json()[0]["problems"].as_array().unwrap().clone();
    problems
        .iter()
        .map(|it| format!("{} {}: {}", it["line"], words(&it["kind"]), words(&it["fixes"][0]["title"])))
        .collect()
}

#[test]
fn bind_slip_and_doubt_lines_and_a_table_of_names_find_what_they_found() {
    let found = findings("plotter", "slips.plot");
    let wanted = [
        "4 unknown-name: change `sidde` to `side`",
        "6 wrong-arguments: delete `, 2`",
        "8 unknown-name: add `use pen;`",
        "9 unknown-name: change `print` to `draw`",
        "11 not-called: insert `()`",
        "12 real-index: no fix",
        "13 declared-twice: delete `var int count;`",
        "14 misplaced: delete `stop;`",
    ];
    assert!(wanted.iter().all(|it| found.iter().any(|own| own == it)), "{found:#?}");
    assert!(
        found.iter().any(|it| it.starts_with("12 unknown-name"))
            && !found.iter().any(|it| it.starts_with(['1', '2', '3', '5']) && it[1..].starts_with(' '))
    );
}

#[test]
fn a_definition_that_extends_c_keeps_its_rules_bans_drops_and_library() {
    let wanted = [
        "3 unknown-name: change `get_mrak` to `get_mark`",
        "5 real-test: no fix",
        "6 real-test: no fix",
        "6 forbidden: no fix",
        "8 wrong-arguments: insert `mean`",
    ];
    let found = findings("course", "course-slips.c");
    assert_eq!(found[..found.len() - 1], wanted);
    assert!(found[wanted.len()].starts_with("8 unknown-name"), "{found:#?}");
}
