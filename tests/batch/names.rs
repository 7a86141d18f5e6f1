//! `--find all`: names and doubts in `check` and `fix`.

use serde_json::Value;

use crate::lab::Lab;

const MISSPELT: &str = "total = 3\nprint(totl)\n";
const DOUBTFUL: &str = "total = 3\ntotal == 4\n";

#[test]
fn names_are_looked_at_only_when_asked() {
    let lab = Lab::with(&[("a.py", MISSPELT)]);
    assert_eq!((lab.darn("check a.py").code, lab.darn("fix a.py").code, lab.read("a.py").as_str()), (0, 0, MISSPELT));
    assert_eq!(lab.darn("check --find all a.py").code, 1);
    assert_eq!((lab.darn("fix --find all a.py").code, lab.read("a.py").as_str()), (0, "total = 3\nprint(total)\n"));
}

#[test]
fn a_doubt_is_listed_and_changes_neither_the_status_nor_the_file() {
    let lab = Lab::with(&[("a.py", DOUBTFUL)]);
    let run = lab.darn("check --find all a.py");
    assert!(run.out.starts_with("a.py:2:7: Doubt: This compares"), "{}", run.out);
    assert!(run.out.ends_with("No problems in 1 file, and 1 doubt.\n"), "{}", run.out);
    assert_eq!((run.code, lab.darn("fix --find all a.py").code, lab.read("a.py").as_str()), (0, 0, DOUBTFUL));
    assert_eq!(lab.darn("check --find all --ignore-doubts empty-body,no-effect a.py").out, "No problems in 1 file.\n");
}

#[test]
fn json_and_the_summary_tell_doubts_from_errors() {
    let lab = Lab::with(&[("a.py", &format!("{DOUBTFUL}print(totl)\nprint(1\n"))]);
    let record: Value = serde_json::from_str(&lab.darn("check --find all --format json a.py").out).unwrap();
    let found = record["problems"].as_array().unwrap().iter().map(|it| format!("{} {}", it["kind"], it["severity"]));
    let wanted = [r#""unclosed-bracket" "error""#, r#""no-effect" "doubt""#, r#""unknown-name" "error""#];
    assert_eq!(found.collect::<Vec<_>>(), wanted);
    let summary = lab.darn("check --find all --summary a.py").out;
    assert!(
        summary.contains("\nno-effect (doubt) ") && summary.ends_with("2 problems in 1 file, and 1 doubt.\n"),
        "{summary}"
    );
}

#[test]
fn a_teachers_language_follows_names() {
    let definition = include_str!("../../examples/pl0/pl0.darn");
    let program =
        "const max = 9;\nvar count;\nprocedure step;\n  count := cuont + 1;\nbegin\n  max := 1;\n  call count\nend.\n";
    let lab = Lab::with(&[("pl0.darn", definition), ("a.pl0", program)]);
    let run = lab.darn("check --find all --format short --language pl0.darn a.pl0");
    let wanted = [
        "a.pl0:4:12: There is no `cuont` here; it looks like a slip for `count`. [change `cuont` to `count`]",
        "a.pl0:6:3: `max` is a constant, so it cannot be given a value. [change `max` to `count`]",
        "a.pl0:7:8: `count` is not something that can be called. [change `count` to `step`]",
    ];
    assert_eq!(run.out.lines().collect::<Vec<_>>(), wanted);
}

#[test]
fn a_library_is_read_from_beside_its_definition_and_without_it_no_name_is_unknown() {
    let definition = "darn 1; language \"calls\"; token NAME /[a-z]+/; file = call*; call = NAME \"!\";\nlibrary; bind call[NAME:callee];";
    let lab = Lab::with(&[("calls.darn", definition), ("a.txt", "forward! forwrad!")]);
    let check = || lab.darn("check --find all --format short --language calls.darn a.txt");
    assert_eq!(check().code, 0);
    std::fs::write(lab.path("calls.names"), "forward\tfunction\n").unwrap();
    assert!(check().out.ends_with("[change `forwrad` to `forward`]\n"), "{}", check().out);
    std::fs::write(lab.path("calls.names"), "forward\tverb\n").unwrap();
    assert!(check().code == 2 && check().err.contains("calls.names:1: A row is a name"), "{}", check().err);
}
