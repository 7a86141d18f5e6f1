//! Past a limit, darn says which, and never calls the file clean.

use crate::lab::Lab;

#[test]
fn too_deep_a_nesting_is_a_failure() {
    let text = "[".repeat(300_000);
    let lab = Lab::with(&[("a.json", &text)]);
    let run = lab.darn("check --format json a.json");
    assert_eq!((run.code, run.err.as_str()), (2, "darn: stopped checking a.json: the text nests too deeply\n"));
    assert_eq!(run.json()[0]["error"], "the text nests too deeply");
    assert_eq!((lab.darn("fix a.json").code, lab.read("a.json")), (2, text));
}

#[test]
fn too_many_problems_to_list_are_still_problems_and_all_get_fixed() {
    let lab = Lab::with(&[("a.py", &"if x\n    pass\n".repeat(60))]);
    let run = lab.darn("check --format short a.py");
    assert_eq!((run.code, run.out.lines().count()), (1, 50));
    assert_eq!(run.err, "darn: stopped checking a.py: there are too many problems to list them all\n");
    assert_eq!((lab.darn("fix a.py").code, lab.read("a.py")), (0, "if x:\n    pass\n".repeat(60)));
}

#[test]
fn a_report_on_a_very_long_line_stays_short() {
    let items = "1, ".repeat(50_000);
    let run = Lab::with(&[("a.json", &format!("[{items}[] [], {items}1]"))]).darn("check a.json");
    assert!(run.code == 1 && run.out.len() < 1500 && run.out.contains("[], [], 1"), "{}", run.out);
}
