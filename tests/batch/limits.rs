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
    assert_eq!((lab.darn("fix --find syntax a.py").code, lab.read("a.py")), (0, "if x:\n    pass\n".repeat(60)));
}

#[test]
fn a_report_on_a_very_long_line_stays_short() {
    let items = "1, ".repeat(50_000);
    let run = Lab::with(&[("a.json", &format!("[{items}[] [], {items}1]"))]).darn("check a.json");
    assert!(run.code == 1 && run.out.len() < 1500 && run.out.contains("[], [], 1"), "{}", run.out);
}

#[test]
fn where_darn_cannot_judge_it_says_from_which_line_and_why() {
    let guessed = format!("#include \"api.h\"\nvoid f(void) {{\n{}}}\n", "for_each(p, all)\n    g(p);\n".repeat(600));
    let cases = [
        ("a.mjs", "let a = 1;\nlet b = <p>hi</p>;\n", 2, "it looks like another language or dialect"),
        ("a.h", "int a;\n\n@interface B\n", 3, "it looks like another language or dialect"),
        ("a.pas", "begin\n{$i more.inc}\nelse x\nend.\n", 3, "a compiler directive decides what is read there"),
        ("a.c", &guessed, 1004, "it uses macros that darn cannot follow"),
    ];
    for (name, text, line, why) in cases {
        let (lab, said) = (Lab::with(&[(name, text)]), format!("darn: {name} is unchecked from line {line}: {why}\n"));
        for command in ["check", "fix"] {
            let run = lab.darn(&format!("{command} {name}"));
            assert_eq!((run.code, run.out.as_str(), run.err.as_str()), (0, "", said.as_str()));
        }
        let file = &lab.darn(&format!("check --format json {name}")).json()[0];
        assert_eq!(file["unchecked"], serde_json::json!({ "line": line, "why": why }));
    }
}

#[test]
fn an_unchecked_file_is_not_counted_as_clean_and_a_tail_is_not_unchecked() {
    let lab = Lab::with(&[("a.mjs", "let b = <p>hi</p>;\n"), ("b.pas", "begin end.\nNot read.\n")]);
    assert_eq!(lab.darn("check .").out, "No problems in 1 file; 1 more could not be checked.\n");
    assert_eq!(lab.darn("check --format json b.pas").json()[0].get("unchecked"), None);
}

#[test]
fn check_says_where_it_went_on_and_where_only_brackets_were_checked() {
    let lab = Lab::with(&[("a.mjs", "let b = <p>\n  hi</p>;\nlet c = 1;\n"), ("b.scm", "(define (f) (if))\n")]);
    assert!(lab.darn("check a.mjs").err.starts_with("darn: a.mjs is unchecked in lines 1 to 2: "));
    assert_eq!(lab.darn("check --format json a.mjs").json()[0]["unchecked"]["last_line"], 2);
    let said = lab.darn("check b.scm").out;
    assert_eq!(said, "No problems in 1 file.\nIn 1 file, only brackets, quotes and comments were checked.\n");
}
