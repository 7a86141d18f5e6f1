//! The user's own languages and costs, and the cache of their tables.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::PathBuf;

use serde_json::json;

use crate::lab::{BROKEN, Lab};

const SETTINGS: &str = if cfg!(target_os = "macos") {
    "../home/Library/Application Support/darn/languages"
} else {
    "../home/.config/darn/languages"
};
const CACHE: &str =
    if cfg!(target_os = "macos") { "../home/Library/Caches/darn/tables" } else { "../home/.cache/darn/tables" };

const SUMS: &str = r#"darn 1;
language "sums" "Sums";
files "*.sum";
token NUMBER /[0-9]+/;
brackets "(" ")";
left 1 "+" "*";
sum = sum "+" sum | sum "*" sum | "(" sum ")" | NUMBER;
"#;
const UNCLOSED: &str = "a.sum:1:11: This `(` is never closed. [insert `)`]\n";

fn lab() -> Lab {
    Lab::with(&[("a.sum", "1 * (2 + 3\n"), ("sums.darn", SUMS)])
}

fn cache(lab: &Lab) -> PathBuf {
    let entries: Vec<_> = fs::read_dir(lab.path(CACHE)).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert_eq!(entries.len(), 1);
    entries[0].clone()
}

#[test]
fn a_definition_serves_from_a_path_and_from_the_settings_folder() {
    let lab = lab();
    assert_eq!(lab.darn("check --format short --language sums.darn a.sum").out, UNCLOSED);
    assert_eq!(lab.darn("check a.sum").code, 2);
    lab.write(format!("{SETTINGS}/mine.darn"), SUMS);
    assert_eq!(lab.darn("check --format short a.sum").out, UNCLOSED);
    let list = lab.darn("grammar list").out;
    assert!(list.lines().any(|row| row.starts_with("sums ") && row.ends_with("mine.darn)")), "{list}");
}

#[test]
fn a_definition_replaces_the_built_in_language_of_its_name() {
    let lab = Lab::with(&[("a.json", "1 + 2")]);
    lab.write(format!("{SETTINGS}/json.darn"), SUMS.replace("\"sums\"", "\"json\""));
    assert_eq!(lab.darn("check --language json a.json").code, 0);
}

#[test]
fn a_faulty_definition_is_named_with_its_line_and_spares_other_languages() {
    let lab = lab();
    lab.write("sums.darn", SUMS.replace("| NUMBER", "| numeral"));
    let run = lab.darn("check --language sums.darn a.sum");
    assert!(run.code == 2 && run.err.starts_with("darn: sums.darn:7: ") && run.err.contains("numeral"), "{}", run.err);

    lab.write(format!("{SETTINGS}/bad.darn"), "not a definition");
    lab.write("a.py", BROKEN);
    let run = lab.darn("check a.py");
    assert!(run.code == 1 && run.err.contains("bad.darn:1: "), "{}", run.err);
}

#[test]
fn tables_are_cached_and_rebuilt_when_damaged_or_stale() {
    let lab = lab();
    let check = || lab.darn("check --format short --language sums.darn a.sum").out;
    assert_eq!(check(), UNCLOSED);
    let (sound, inode) = (fs::read(cache(&lab)).unwrap(), cache(&lab).metadata().unwrap().ino());
    assert_eq!((check().as_str(), cache(&lab).metadata().unwrap().ino()), (UNCLOSED, inode));

    let mut flipped = sound.clone();
    flipped[sound.len() / 2] ^= 1;
    for damaged in [&flipped, &sound[..sound.len() / 2], b""] {
        fs::write(cache(&lab), damaged).unwrap();
        assert_eq!(check(), UNCLOSED);
        assert!(fs::read(cache(&lab)).unwrap() == sound);
    }

    lab.write("a.sum", "1 - 2\n");
    assert_ne!(check(), "");
    lab.write("sums.darn", SUMS.replace(r#""*""#, r#""-""#));
    assert_eq!(check(), "");
}

#[test]
fn a_cache_that_cannot_be_written_does_no_harm() {
    let lab = lab();
    lab.write(CACHE, "a file in the folder's place");
    let run = lab.darn("check --format short --language sums.darn a.sum");
    assert_eq!((run.out.as_str(), run.err.as_str()), (UNCLOSED, ""));
}

#[test]
fn a_folder_of_json_leaves_out_json_with_comments() {
    let lab = Lab::with(&[("a.json", "1"), ("tsconfig.json", "{} // fine")]);
    assert_eq!(lab.darn("check --format json --language json .").paths(), ["a.json"]);
}

#[test]
fn training_teaches_a_language_the_fix_that_its_authors_make() {
    let lab = lab();
    for operator in ["*", "+"] {
        let pair = |n| json!({"broken": format!("({n}) (2)"), "fixed": format!("({n}) {operator} (2)")}).to_string();
        lab.write(
            "pairs.jsonl",
            (0..30).map(|n| pair(n) + "\n").collect::<String>() + r#"{"broken":"1","fixed":null}"#,
        );
        let run = lab.darn("grammar train sums.darn pairs.jsonl --output sums.tsv");
        assert_eq!((run.code, run.err.as_str()), (0, "Learning from 30 pairs.\n"));
        assert_eq!(lab.darn("grammar train sums.darn pairs.jsonl").out, lab.read("sums.tsv"));
        let mended = lab.darn_reading("fix --language sums.darn -", b"(7) (8)").out;
        assert_eq!(mended.replace(' ', ""), format!("(7){operator}(8)"));
    }
}

#[test]
fn a_built_in_language_takes_the_users_costs() {
    let lab = Lab::new();
    for fixed in ["x = [f + 1]\n", "x = [f, 1]\n"] {
        let broken = "x = [f(1]\n";
        lab.write("pairs.jsonl", format!("{}\n", json!({"broken": broken, "fixed": fixed})).repeat(30));
        assert_eq!(lab.darn("grammar train python pairs.jsonl --adapt --output python.tsv").code, 0);
        lab.write(format!("{SETTINGS}/python.tsv"), lab.read("python.tsv"));
        let mended = lab.darn_reading("fix --guess --find syntax --language python -", broken.as_bytes()).out;
        assert_eq!(mended.replace(' ', ""), fixed.replace(' ', ""));
    }
}

#[test]
fn bad_pairs_and_bad_costs_are_named_with_their_lines() {
    let lab = lab();
    for (pairs, complaint) in [
        ("{\"broken\":\"1 +\",\"fixed\":\"1\"}\n{\"broken\":\"\"}", "missing field `fixed` at line 2"),
        ("{\"broken\":\"1\",\"fixed\":\"1\"}", "learned nothing from 1 pair"),
    ] {
        lab.write("pairs.jsonl", pairs);
        let run = lab.darn("grammar train sums.darn pairs.jsonl");
        assert!(run.code == 2 && run.err.contains(complaint), "{}", run.err);
    }
    lab.write("sums.darn", SUMS.replace("files", "relative \"c\"; files"));
    lab.write("sums.tsv", "# costs\nnonsense\n");
    let run = lab.darn("check --language sums.darn a.sum");
    assert!(run.code == 2 && run.err.starts_with("darn: sums.tsv:2: "), "{}", run.err);
}

#[test]
fn a_definition_and_its_costs_may_have_any_line_ends() {
    for end in ["\r", "\r\n"] {
        let (lab, check) = (lab(), "check --format short --language sums.darn a.sum");
        lab.write("a.sum", "1 2\n");
        lab.write("sums.darn", format!("# Sums\n{SUMS}").replace('\n', end));
        for sign in ["+", "*"] {
            lab.write("sums.tsv", format!("# Costs{end}insert {sign}\talways\t-9{end}"));
            assert!(lab.darn(check).out.ends_with(&format!("[insert `{sign}`]\n")), "{end:?} {sign}");
        }
        lab.write("sums.darn", SUMS.replace("| NUMBER", "| numeral").replace('\n', end));
        assert!(lab.darn(check).err.contains("sums.darn:7: "), "{end:?}");
    }
}

#[test]
fn a_table_of_costs_that_names_an_unknown_clue_gets_a_warning_and_is_still_used() {
    let lab = Lab::new();
    let warning = "tsv:2: There is no clue `aftr`, so this line counts for nothing. Did you mean `after`?\n";
    lab.write("a.py", "print(1))\n");
    assert!(lab.darn("check --format short a.py").out.contains("[delete `)`]"));
    lab.write(format!("{SETTINGS}/python.tsv"), "insert (\talways\t-30\ninsert (\taftr NAME\t-1\n");
    let run = lab.darn("check --format short a.py");
    assert!(run.code == 1 && run.out.contains("[insert `(`"), "{}", run.out);
    assert_eq!(run.err.matches(&format!("python.{warning}")).count(), 1, "{}", run.err);

    lab.write("sums.darn", SUMS);
    lab.write("sums.tsv", format!("# costs\n{}", "insert +\taftr NUMBER\t-1\n".repeat(5)));
    lab.write("a.sum", "1 + 2");
    let run = lab.darn("check --language sums.darn a.sum");
    assert!(run.code == 0 && run.err.contains(&format!("darn: sums.{warning}")), "{}", run.err);
    assert!(run.err.contains("darn: sums.tsv: and 2 more like those.\n"), "{}", run.err);
}

#[test]
fn a_child_is_compiled_again_when_its_parent_changes() {
    let lab = lab();
    lab.write("more.darn", "darn 1; language \"more\"; extends \"sums\"; sum |= \"-\" NUMBER;");
    lab.write("a.sum", "-1 / 2\n");
    assert_eq!(lab.darn("check --language more.darn a.sum").code, 1);
    lab.write("sums.darn", SUMS.replace(r#""*""#, r#""/""#));
    assert_eq!(lab.darn("check --language more.darn a.sum").code, 0);
    assert!(lab.darn("grammar check more.darn").out.ends_with("0 errors, 0 warnings.\n"));

    lab.write("sums.darn", format!("{SUMS}extends \"more\";"));
    let run = lab.darn("check --language more.darn a.sum");
    assert!(
        run.code == 2 && run.err.contains("more.darn:1: In `sums`, line 8: Extending `more` goes round"),
        "{}",
        run.err
    );
    lab.write("more.darn", "darn 1; language \"more\";\nextends \"nothing\";");
    assert!(lab.darn("grammar check more.darn").out.starts_with("more.darn:2: error: There is no built-in language"));
}

#[test]
fn a_teacher_forbids_part_of_a_built_in_language_and_keeps_the_rest() {
    let lab =
        Lab::with(&[("a.c", "#include <stdio.h>\nint main(void) {\nagain:\n    prinf(\"a\");\n    goto again;\n}\n")]);
    let course = "darn 1; language \"c\"; extends \"c\"; forbid \"goto\" says \"Use a loop.\";";
    lab.write(format!("{SETTINGS}/c.darn"), course);
    let run = lab.darn("check --find syntax --format short a.c");
    assert_eq!((run.code, run.out.as_str()), (1, "a.c:5:5: Use a loop.\n"));
    assert!(lab.darn("check --format short --find all a.c").out.contains("[change `prinf` to `printf`]"));
}
