//! Whole folders: which files count, in what order, and their summary.

use crate::lab::{BROKEN, Lab, MENDED};

#[test]
fn a_folder_gives_its_programs_in_order_and_honours_gitignore() {
    let lab = Lab::with(&[
        ("z.py", MENDED),
        ("ada/b.py", BROKEN),
        ("ada/.gitignore", "build/\n*.py\n!b.py\n"),
        ("ada/build/b.py", BROKEN),
        ("ada/ignored.py", BROKEN),
        (".hidden/a.py", BROKEN),
        ("README.md", "(("),
        ("notes", "(("),
        ("script", "#!/usr/bin/python3\nx = 1\n"),
    ]);
    let run = lab.darn("check --format json .");
    assert_eq!((run.code, run.paths()), (1, ["ada/b.py", "script", "z.py"].map(String::from).into()));
    assert_eq!(lab.darn("check --format json ada/ignored.py").paths(), ["ada/ignored.py"]);
}

#[test]
fn rules_above_a_folder_count_only_inside_a_repository() {
    let lab = Lab::with(&[(".gitignore", "b.py\n"), ("class/a.py", MENDED), ("class/b.py", MENDED)]);
    assert_eq!(lab.darn("check --format json class").paths(), ["class/a.py", "class/b.py"]);
    lab.write(".git/HEAD", "");
    assert_eq!(lab.darn("check --format json class").paths(), ["class/a.py"]);
}

#[test]
fn a_language_picks_its_files_out_of_a_folder() {
    let lab = Lab::with(&[("a.py", BROKEN), ("b.c", "int x"), ("notes.txt", BROKEN)]);
    assert_eq!(lab.darn("fix --language python .").code, 0);
    assert_eq!(["a.py", "b.c", "notes.txt"].map(|name| lab.read(name)), [MENDED, "int x", BROKEN]);
}

#[test]
fn a_folder_with_nothing_to_check_does_not_pass() {
    let run = Lab::with(&[("class/notes.txt", "")]).darn("check class");
    assert_eq!((run.code, run.err.as_str()), (2, "darn: found no file in a language that darn checks under class\n"));
}

#[test]
fn an_unreadable_folder_is_named_and_the_rest_are_checked() {
    let lab = Lab::with(&[("ada/a.py", BROKEN), ("bob/a.py", BROKEN)]);
    lab.set_mode("ada", 0o000);
    let run = lab.darn_unprivileged("check --format short ada bob");
    lab.set_mode("ada", 0o755);
    assert_eq!((run.code, run.err.as_str()), (2, "darn: cannot check ada: you do not have permission to read it\n"));
    assert!(run.out.starts_with("bob/a.py:2:12: "), "{}", run.out);
}

#[test]
fn the_order_is_the_same_on_any_number_of_threads() {
    let lab = Lab::new();
    let names: Vec<String> = (0..60).map(|number| format!("{number:02}.py")).collect();
    for (number, name) in names.iter().enumerate() {
        lab.write(name, "x = 1\n".repeat(if number % 7 == 0 { 2000 } else { 0 }) + BROKEN);
    }
    let many = lab.darn("check --format json --jobs 8 .");
    assert_eq!(many.paths(), names);
    assert_eq!(many.out, lab.darn("check --format json --jobs 1 .").out);
}

fn class() -> Lab {
    let colons = "if 1\n    pass\nwhile 1\n    pass\nif 2\n    pass\n";
    Lab::with(&[("=ada.py", "-max(1, 'é'\n"), ("bob.py", BROKEN), ("cy.py", colons), ("di.py", MENDED)])
}

#[test]
fn a_summary_ranks_kinds_by_the_files_that_have_them() {
    let run = class().darn("check --summary .");
    let expected = "\
Kind               Problems  Files      Example
unclosed-bracket          2      2  ██  =ada.py:1
missing-separator         3      1  █   cy.py:1

5 problems in 3 of 4 files.
";
    assert_eq!((run.code, run.out.as_str()), (1, expected));
}

#[test]
fn csv_keeps_names_and_source_as_text() {
    let example = r#""'=ada.py",1,12,"This `(` is never closed.","insert `)`","'-max(1, 'é'""#;
    let headings = "path,line,column,message,fix,source\r\n";
    let run = class().darn("check --summary --format csv .");
    let expected = format!("\u{FEFF}kind,problems,files,{headings}\"unclosed-bracket\",2,2,{example}\r\n");
    assert!(run.out.starts_with(&expected), "{}", run.out);
    let run = class().darn("check --format csv =ada.py");
    assert_eq!(run.out, format!("\u{FEFF}kind,{headings}\"unclosed-bracket\",{example}\r\n"));
}

#[test]
fn braces_in_gitignore_are_plain_characters() {
    let lab = Lab::with(&[(".gitignore", "{a,b}.py\r\n{{name}}/\nopen{.py\n\\{c\\}.py\n"), (".ignore", "{x,y}.py\n")]);
    for name in ["a.py", "{a,b}.py", "{{name}}/d.py", "name/d.py", "open{.py", "{c}.py", "x.py"] {
        lab.write(name, MENDED);
    }
    assert_eq!(lab.darn("check --format json .").paths(), ["a.py", "name/d.py"]);
}

#[test]
fn the_nearest_rule_wins_and_gits_stop_at_a_repository() {
    let lab = Lab::with(&[(".git/info/exclude", "a.py\n"), (".gitignore", "b.py\n/c.py\n"), ("own/.git", "")]);
    lab.write("sub/.gitignore", "!b.py\n");
    for name in ["a.py", "b.py", "c.py", "own/b.py", "sub/a.py", "sub/b.py", "sub/c.py"] {
        lab.write(name, MENDED);
    }
    assert_eq!(lab.darn("check --format json .").paths(), ["own/b.py", "sub/b.py", "sub/c.py"]);
}

#[test]
fn a_capital_c_is_checked_as_what_it_holds() {
    let lab = Lab::with(&[
        ("DOS.C", "#include <stdio.h>\n/* a new class */\nint main(void) { puts(\"std::cout\") }\n"),
        ("stream.C", "#include <iostream.h>\nint main() { cout << 1; }\n"),
        ("swap.C", "void swap(int &a, int &b) {}\n"),
    ]);
    let files = lab.darn("check --find syntax --format json .").json();
    let found =
        files.iter().map(|file| (file["language"].as_str().unwrap(), file["problems"].as_array().unwrap().len()));
    assert_eq!(found.collect::<Vec<_>>(), [("c", 1), ("cpp", 0), ("cpp", 0)]);
    assert_eq!(lab.darn("check --format json --language c .").paths(), ["DOS.C"]);
}
