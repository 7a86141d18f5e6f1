//! Names, types and doubts in `check` and `fix`.

use serde_json::Value;

use crate::lab::Lab;

const MISSPELT: &str = "total = 3\nprint(totl)\n";
const DOUBTFUL: &str = "total = 3\ntotal == 4\n";

#[test]
fn names_are_looked_at_unless_only_syntax_is_asked_for() {
    let lab = Lab::with(&[("a.py", MISSPELT)]);
    let codes = (lab.darn("check --find syntax a.py").code, lab.darn("fix --find syntax a.py").code);
    assert_eq!((codes, lab.read("a.py").as_str()), ((0, 0), MISSPELT));
    assert_eq!((lab.darn("check a.py").code, lab.darn("check --find all a.py").code), (1, 1));
    assert_eq!((lab.darn("fix a.py").code, lab.read("a.py").as_str()), (0, "total = 3\nprint(total)\n"));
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
        "a.pl0:7:8: `count` is a plain value, so it cannot be called. [change `count` to `step`]",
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

const STATS: &str =
    "#ifndef STATS_H\n#define STATS_H\n#include <math.h>\ndouble mean(int marks[], int count);\n#endif\n";

#[test]
fn names_are_followed_through_a_header_beside_the_file() {
    let main =
        "#include \"stats.h\"\n\nint main(void) {\n    int marks[] = {3, 4};\n    return sqrt(maen(marks, 2));\n}\n";
    let lab = Lab::with(&[("stats.h", STATS), ("main.c", main)]);
    let wanted = "main.c:5:17: There is no `maen` here; it looks like a slip for `mean`. [change `maen` to `mean`]\n";
    assert_eq!(lab.darn("check --find all --format short main.c").out, wanted);
    assert_eq!((lab.darn("fix --guess main.c").code, lab.read("main.c")), (0, main.replace("maen", "mean")));
    assert_eq!(lab.read("stats.h"), STATS);
}

#[test]
fn a_header_that_is_missing_or_cannot_be_followed_may_declare_any_name() {
    let murky = "#ifdef BIG\nextern int least;\n#else\nextern int fewest;\n#endif\n";
    let lab = Lab::with(&[("murky.h", murky), ("far.h", "#include <curses.h>\n")]);
    for header in ["absent.h", "murky.h", "far.h"] {
        lab.write("main.c", format!("#include \"{header}\"\nint main(void) {{ return most; }}\n"));
        let run = lab.darn("check --find all main.c");
        let wanted = "No problems in 1 file.\nIn 1 file, unknown names could not be looked for.\n";
        assert_eq!((run.code, run.out.as_str()), (0, wanted), "{header}");
    }
    assert_eq!(lab.darn("check --find all --format json main.c").json()[0]["names_unchecked"], true);
    assert_eq!(lab.darn("check --find syntax --format json main.c").json()[0].get("names_unchecked"), None);
}

#[test]
fn headers_that_include_each_other_are_read_once() {
    let lab = Lab::with(&[
        ("a.h", "#pragma once\n#include \"b.h\"\nint one(void);\n"),
        ("b.h", "#pragma once\n#include \"a.h\"\nint two(void);\n"),
        ("main.c", "#include \"a.h\"\n#include \"b.h\"\nint main(void) { return one() + two(3); }\n"),
    ]);
    let problems = &lab.darn("check --find all --format json main.c").json()[0]["problems"];
    assert_eq!((problems.as_array().unwrap().len(), &problems[0]["kind"]), (1, &"wrong-arguments".into()));
}

#[test]
fn a_header_outside_the_folder_is_not_read() {
    let lab = Lab::with(&[
        ("stats.h", STATS),
        ("lab/main.c", "#include \"../stats.h\"\nint main(void) { return mean(1); }\n"),
    ]);
    let run = lab.darn("check lab/main.c");
    assert_eq!(run.out, "No problems in 1 file.\nIn 1 file, unknown names could not be looked for.\n");
}

#[test]
fn code_that_nests_too_deeply_is_said_to_be_left_out() {
    let deep = format!("total = {}1\nprint(1 + 'a')\n", "1 + ".repeat(5_000));
    let run = Lab::with(&[("a.py", &deep)]).darn("check a.py");
    assert!(run.out.starts_with("a.py:2:9: "), "{}", run.out);
    assert!(
        run.out.ends_with("In 1 file, some code nests too deeply for its names and types to be checked.\n"),
        "{}",
        run.out
    );
}

#[test]
fn a_crowded_folder_is_said_to_be_left_out() {
    let lab = Lab::with(&[("Main.java", "class Main { Pupil pupil; }\n")]);
    assert!(lab.darn("check Main.java").out.contains("`Pupil`"));
    (0..401).for_each(|number| lab.write(format!("A{number}.java"), format!("class A{number} {{}}\n")));
    let wanted =
        "No problems in 1 file.\nIn 1 file, what other files declare was not checked, as there are too many of them.\n";
    assert_eq!(lab.darn("check Main.java").out, wanted);
}

#[test]
fn modules_that_import_each_other_are_checked() {
    let lab = Lab::with(&[
        ("one.py", "from two import *\nfrom two import loop\ndef first(n): return n\nsecond()\n"),
        ("two.py", "from one import *\nfrom one import loop\ndef second(n): return first(n)\n"),
    ]);
    let said = lab.darn("check --format short one.py two.py").out;
    assert!(said.starts_with("one.py:4:1: `second` takes 1 argument") && said.lines().count() == 1, "{said}");
}

#[test]
fn hundreds_of_misspelt_names_are_all_mended() {
    let letters = |number: usize| -> String {
        number.to_string().bytes().flat_map(|digit| [char::from(digit + 49); 2]).collect()
    };
    let text: String = (100..400).map(|number| format!("total_{0} = 1\nprint(totla_{0})\n", letters(number))).collect();
    let lab = Lab::with(&[("a.py", &text)]);
    assert_eq!((lab.darn("fix --guess a.py").code, lab.read("a.py")), (0, text.replace("totla", "total")));
}

#[test]
fn a_line_that_may_fail_on_purpose_is_only_listed() {
    let mistake = "for line in len([1]): pass";
    let texts = [
        format!("try:\n    {mistake}\nexcept Exception:\n    pass\n"),
        format!(
            "def test(expect):\n    def fails():\n        {mistake}\n    expect(fails)\ndef fails():\n    pass\nfails()\n"
        ),
        "def test(expect):\n    expect(lambda: 3 + \"marks\")\n".to_owned(),
    ];
    for text in texts {
        let lab = Lab::with(&[("a.py", &text)]);
        lab.darn("fix a.py");
        assert_eq!(lab.read("a.py"), text);
    }
    let called = "def show(count):\n    for line in len(count):\n        print(line)\nshow([1])\n";
    let lab = Lab::with(&[("a.py", called)]);
    assert_eq!((lab.darn("fix a.py").code, lab.read("a.py")), (0, called.replace("len(count)", "range(len(count))")));
}

#[test]
fn nothing_is_said_of_a_stub_or_of_a_header_that_leans_on_unseen_ones() {
    let lab = Lab::with(&[
        ("a.pyi", "size: int\nreveal_type(size)\n"),
        ("api.h", "#include <exports.h>\nAPI(int) one(void);\nAPI(char) two(int);\n"),
        (
            "bare.h",
            "#ifndef B_H\n#define B_H\nLibAPI_FUNC(int) Lib_One(Thing *x);\n#define Lib_One(x) f(x)\nLibAPI_FUNC(Thing *) Lib_Two(long);\n#endif\n",
        ),
    ]);
    assert_eq!(
        lab.darn("check a.pyi api.h bare.h").out,
        "No problems in 3 files.\nIn 3 files, unknown names could not be looked for.\n"
    );
    lab.write("own.h", "#ifndef OWN_H\n#define OWN_H\nint one(void);\nchar one(void);\n#endif\n");
    assert_eq!(lab.darn("check --format json own.h").json()[0]["problems"][0]["kind"], "declared-twice");
}

#[test]
fn a_class_may_convert_itself_to_two_types() {
    let text = "#include <string>\nstruct Mark {\n    operator int() const { return 1; }\n    operator double() const { return 1; }\n};\n";
    assert_eq!(Lab::with(&[("a.cpp", text)]).darn("check a.cpp").out, "No problems in 1 file.\n");
}

#[test]
fn a_call_that_stands_alone_keeps_its_brackets() {
    let text = "const book = new Map();\nbook();\n";
    let lab = Lab::with(&[("a.js", text)]);
    assert_eq!((lab.darn("fix --guess a.js").code, lab.read("a.js").as_str()), (1, text));
}

#[test]
fn a_header_that_only_brings_a_name_along_is_a_guess() {
    let text = "#include <cstdio>\nint main() { throw std::bad_alloc(); }\n";
    let lab = Lab::with(&[("a.cpp", text)]);
    assert!(lab.darn("check a.cpp").out.contains("`bad_alloc` needs a header, such as"));
    assert_eq!((lab.darn("fix a.cpp").code, lab.read("a.cpp").as_str()), (1, text));
}
