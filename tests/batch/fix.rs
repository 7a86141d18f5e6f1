//! `darn fix`: what it changes, and what it says.

use std::os::unix::fs::MetadataExt;

use crate::lab::{BROKEN, Lab, MENDED};

#[test]
fn a_broken_file_is_mended_and_a_clean_one_is_not_touched() {
    let lab = Lab::with(&[("a.py", BROKEN), ("b.py", MENDED)]);
    let stamp = || lab.path("b.py").metadata().map(|file| (file.ino(), file.modified().unwrap())).unwrap();
    let before = stamp();
    let run = lab.darn("fix a.py b.py");
    assert_eq!((run.code, run.out.as_str(), run.err.as_str()), (0, "", "a.py: fixed 1 problem\n"));
    assert_eq!((lab.read("a.py").as_str(), stamp()), (MENDED, before));
    assert_eq!(lab.darn("fix a.py b.py").err, "Nothing to fix in 2 files.\n");
}

#[test]
fn a_guess_is_listed_and_left_unless_it_is_asked_for() {
    let text = "def hide()\n    os.chmod(\"a\", 0755)\n";
    let sure = text.replace("hide()", "hide():");
    for flags in ["", " --sure"] {
        let lab = Lab::with(&[("a.py", text)]);
        let run = lab.darn(&format!("fix{flags} a.py"));
        assert_eq!((run.code, lab.read("a.py")), (1, sure.clone()));
        assert!(run.err.starts_with("a.py: fixed 1 problem\na.py:2:") && run.err.contains("--guess"), "{}", run.err);
    }
    let lab = Lab::with(&[("a.py", text)]);
    assert_eq!((lab.darn("fix --guess a.py").code, lab.darn("check a.py").code), (0, 0));
    assert_eq!(lab.darn("fix --guess --sure a.py").code, 2);
}

#[test]
fn diff_only_shows() {
    let lab = Lab::with(&[("a.py", BROKEN), ("b.py", MENDED)]);
    let run = lab.darn("fix --diff a.py b.py");
    assert_eq!(run.out, "--- a.py\n+++ a.py\n@@ -1,2 +1,2 @@\n total = 3\n-print(total\n+print(total)\n");
    assert_eq!((run.code, lab.read("a.py").as_str()), (1, BROKEN));
    assert_eq!(lab.darn("fix --diff b.py").code, 0);
}

#[test]
fn clean_standard_input_passes_through() {
    let run = Lab::new().darn_reading("fix --language python -", MENDED.as_bytes());
    assert_eq!((run.code, run.out.as_str(), run.err.as_str()), (0, MENDED, ""));
}

#[test]
fn a_file_under_several_names_is_mended_once() {
    let lab = Lab::with(&[("a.py", BROKEN)]);
    let run = lab.shell("ln a.py b.py && ln -s a.py c.py && \"$0\" fix a.py ./a.py b.py c.py .");
    assert_eq!((run.code, run.err.as_str(), lab.read("b.py").as_str()), (0, "a.py: fixed 1 problem\n", MENDED));
}

#[test]
fn nothing_is_invented_for_a_blank_file() {
    for (name, text) in [
        ("a.json", ""),
        ("a.json", "\u{FEFF} \r\n"),
        ("a.pas", "\n"),
        ("a.pas", "{ to do }\n"),
        ("a.jsonc", "// none\n"),
    ] {
        let lab = Lab::with(&[(name, text)]);
        let run = lab.darn(&format!("fix {name}"));
        assert!(lab.read(name) == text && !run.err.contains("fixed") && !run.err.contains('['), "{}", run.err);
        assert_eq!(run.code, lab.darn(&format!("check {name}")).code);
        assert_eq!(lab.darn(&format!("fix --diff {name}")).out, "");
    }
    let run = Lab::with(&[("a.json", "")]).darn("check --format json a.json");
    assert_eq!((run.code, &run.json()[0]["problems"][0]["fixes"]), (1, &serde_json::json!([])));
}
