//! What darn says about itself.

use crate::lab::Lab;

#[test]
fn version_and_help() {
    let lab = Lab::new();
    assert_eq!(lab.darn("--version").out, format!("darn {}\n", env!("CARGO_PKG_VERSION")));
    for words in ["--help", "check --help", "fix --help"] {
        let run = lab.darn(words);
        assert!(run.code == 0 && run.out.contains("Examples:\n  darn "), "{}", run.out);
    }
}

#[test]
fn a_wrong_argument_exits_with_2_and_is_named() {
    let lab = Lab::with(&[("a.py", "")]);
    for option in ["--format", "--method", "--language", "--jobs"] {
        let run = lab.darn(&format!("check {option} guess a.py"));
        assert!(run.code == 2 && run.err.contains("guess"), "{}", run.err);
    }
}

#[test]
fn zsh_looks_for_the_command_in_the_first_word() {
    let script = Lab::new().darn("completions zsh").out;
    assert!(script.contains("{_darn_commands; _files}") && script.contains("darn-command-$line[1]"), "{script}");
    assert!(!script.contains("$line[2]") && !script.contains("::files"), "{script}");
}

#[test]
fn the_tutor_takes_no_file() {
    let run = Lab::new().darn("--tutor a.py");
    assert!(run.code == 2 && run.err.contains("cannot be used with"), "{}", run.err);
}

#[test]
fn the_man_page_covers_every_command() {
    let page = Lab::new().darn("man-page").out;
    for part in [".TH darn 1", ".SH \"DARN CHECK\"", ".SH \"DARN GRAMMAR LIST\"", r"\-\-sure", "Exit status"] {
        assert!(page.contains(part), "{part}");
    }
}
