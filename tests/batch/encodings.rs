//! One program in many forms: `check` finds the same problem in each, and `fix` keeps the form.

use std::fs;

use encoding_rs::{BIG5, Encoding, GBK, ISO_8859_2, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};
use serde_json::json;

use crate::lab::Lab;

const BROKEN: &str = "# café\nname = 'Zoë'\nprint('é', name\nprint(1)\n";
const MENDED: &str = "# café\nname = 'Zoë'\nprint('é', name)\nprint(1)\n";

type Encode = fn(&str) -> Vec<u8>;

const FORMS: [(&str, Encode); 12] = [
    ("CRLF", |text| text.replace('\n', "\r\n").into()),
    ("CR", |text| text.replace('\n', "\r").into()),
    ("mixed line ends", |text| text.replacen('\n', "\r\n", 2).into()),
    ("no final newline", |text| text.trim_end().into()),
    ("UTF-8 with a mark", |text| marked(text).into()),
    ("UTF-16LE", |text| marked(text).encode_utf16().flat_map(u16::to_le_bytes).collect()),
    ("UTF-16BE", |text| marked(text).encode_utf16().flat_map(u16::to_be_bytes).collect()),
    ("UTF-32LE", |text| marked(text).chars().flat_map(|character| u32::from(character).to_le_bytes()).collect()),
    ("Latin-1", latin_1),
    ("Windows-1252", |text| [latin_1(text), b"# \x93\x80\x94\n".into()].concat()),
    ("invalid UTF-8 with a mark", |text| [marked(text).as_bytes(), b"# \xE9\n"].concat()),
    ("NULs", |text| format!("{text}# \0\0\n").into()),
];

fn marked(text: &str) -> String {
    format!("\u{FEFF}{text}")
}

fn latin_1(text: &str) -> Vec<u8> {
    text.chars().map(|character| character as u8).collect()
}

#[test]
fn check_finds_the_same_problem_in_every_form() {
    let lab = Lab::new();
    for (form, encode) in FORMS {
        lab.write("a.py", encode(BROKEN));
        let run = lab.darn("check --format short a.py");
        let rest = run.out.split_inclusive('\n').filter(|line| !line.contains("Python cannot read"));
        assert_eq!(rest.collect::<String>(), "a.py:3:16: This `(` is never closed. [insert `)`]\n", "{form}");
    }
}

#[test]
fn fix_keeps_every_form_in_a_file_and_in_a_pipe() {
    let lab = Lab::new();
    for (form, encode) in FORMS {
        lab.write("a.py", encode(BROKEN));
        let is_refused = form.starts_with("UTF-16") || ["UTF-32LE", "Latin-1", "Windows-1252"].contains(&form);
        assert_eq!(lab.darn("fix a.py").code, i32::from(is_refused), "{form}");
        assert_eq!(fs::read(lab.path("a.py")).unwrap(), encode(MENDED), "{form}");
        assert_eq!(lab.darn_reading("fix --language python -", &encode(BROKEN)).raw_out, encode(MENDED), "{form}");
    }
}

#[test]
fn a_code_page_raises_no_false_alarm() {
    let lab = Lab::new();
    // Read as Windows-1252, the name would be `÷` and the string would end in a backslash.
    lab.write("russian.py", b"# coding: cp1251\n\xF7 = 1\n");
    lab.write("japanese.py", b"# coding: shift_jis\nx = '\x95\x5C'\n");
    lab.write("undeclared.json", encoding_rs::SHIFT_JIS.encode("[\"これは九九の表\"]").0);
    assert_eq!(lab.darn("check .").out, "No problems in 3 files.\n");
}

#[test]
fn a_diff_is_in_the_files_own_code_page() {
    let lab = Lab::new();
    lab.write("a.py", latin_1("print('é'\r\n"));
    let expected = "--- a.py\n+++ a.py\n@@ -1,1 +1,1 @@\n-print('é'\r\n+print('é')\r\n";
    assert_eq!(lab.darn("fix --diff a.py").raw_out, latin_1(expected));
}

/// Valid programs that would be broken if they were read as Windows-1252.
const MISREAD: [(&str, &Encoding, &str); 11] = [
    ("a.c", BIG5, "int main(void) {\n    puts(\"成功\");\n}\n"),
    ("a.c", BIG5, "int main(void) { // 功\n    if (1) { // 功\n        f();\n    }\n}\n"),
    ("a.c", SHIFT_JIS, "int main(void) {\n    puts(\"表\");\n}\n"),
    ("a.c", GBK, "int main(void) {\n    puts(\"運籠\");\n}\n"),
    ("A.java", SHIFT_JIS, "class A {\n    int 本 = 1;\n}\n"),
    ("A.java", GBK, "class A {\n    char c = '中';\n}\n"),
    ("A.java", WINDOWS_1250, "class A {\n    int zł = 1;\n}\n"),
    ("A.java", WINDOWS_1250, "class A {\n    int ilość, mąka;\n}\n"),
    ("A.java", WINDOWS_1250, "class A {\n    int zł;\n}\n"),
    ("A.java", ISO_8859_2, "class A {\n    int mąż = 1;\n}\n"),
    ("A.java", WINDOWS_1251, "class A {\n    int ч = 1;\n}\n"),
];

#[test]
fn a_wrong_guess_yields_no_sure_fix() {
    let lab = Lab::new();
    let misread = MISREAD.map(|(name, page, text)| (name, page.encode(text).0.into_owned()));
    // `größe` from DOS, a Shift JIS character that has a second code, and a brace that Shift JIS would swallow.
    let others: [(&str, &[u8]); 3] = [
        ("B.java", b"class B { int gr\x94\xE1e; }\n"),
        ("b.c", b"char *s = \"\xED\x5C\";\n"),
        ("C.java", b"enum C { CAF\xC9, TH\xE9}\n"),
    ];
    for (name, valid) in misread.into_iter().chain(others.map(|(name, bytes)| (name, bytes.to_vec()))) {
        lab.write(name, &valid);
        lab.darn(&format!("fix --sure {name}"));
        assert_eq!(fs::read(lab.path(name)).unwrap(), valid, "{}", valid.escape_ascii());
        let problems = lab.darn(&format!("check --format short {name}")).out;
        assert!(problems.lines().all(|line| line.contains("encoding was guessed wrongly")), "{problems}");
    }
}

#[test]
fn an_ordinary_slip_in_a_guessed_encoding_is_mended() {
    let lab = Lab::new();
    for (page, text) in [
        (WINDOWS_1252, "#include <stdio.h>\n// Größe\nint main(void) {\n    printf(\"café\\n\")§\n    return 0;\n}\n"),
        (WINDOWS_1251, "#include <stdio.h>\nint main(void) {\n    puts(\"Введите число\")§\n    return 0;\n}\n"),
    ] {
        let [valid, broken] = [";", ""].map(|end| page.encode(&text.replace('§', end)).0.into_owned());
        lab.write("a.c", &broken);
        assert_eq!(lab.darn("fix --find syntax a.c").err, "a.c: fixed 1 problem\n", "{text}");
        assert_eq!(fs::read(lab.path("a.c")).unwrap(), valid, "{text}");
    }
}

#[test]
fn a_word_processors_quotes_are_still_found_in_a_code_page() {
    let lab = Lab::new();
    lab.write("a.c", WINDOWS_1252.encode("void f(void) { puts(“Good morning”); }\n").0);
    let problem = &lab.darn("check --find syntax --format json a.c").json()[0]["problems"][0];
    assert_eq!((&problem["kind"], &problem["sure"]), (&json!("look-alike"), &json!(false)));
}

#[test]
fn utf_16_without_a_mark_is_refused_by_name() {
    let lab = Lab::new();
    lab.write("a.py", BROKEN.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>());
    let run = lab.darn("fix a.py");
    assert!(run.code == 2 && run.err.contains("UTF-16 with no byte-order mark"), "{}", run.err);
}

#[test]
fn python_refuses_some_encodings_and_takes_others() {
    let cases: [(&[u8], Option<&str>); 20] = [
        (b"x = 1\n# caf\xE9\n", Some("2:6: Python cannot read this file, which is not in UTF-8.")),
        (b"x = 1\n# coding: latin-1\n'\xE9'\n", Some("3:2: Python cannot read this file, which is not in UTF-8.")),
        (b"# coding: utf-8\n'\xE9'\n", Some("2:2: Python cannot read this file, which is not in UTF-8.")),
        (b"\xEF\xBB\xBF'\xC3\xA9\xC3\xA9\xFF'\n", Some("1:4: Python cannot read this file, which is not in UTF-8.")),
        (b"\xFF\xFEx\0\n\0", Some("1:1: Python cannot read a file in UTF-16LE.")),
        (b"# coding: utf-9\n", Some("1:11: Python knows no encoding called `utf-9`.")),
        (b"# coding: x-sjis\n'\x95\x5C'\n", Some("1:11: Python knows no encoding called `x-sjis`.")),
        (b"# coding: utf-16\n", Some("1:11: Python cannot read this file, which is not in `utf-16`")),
        (b"# coding: ascii\n'\xC3\xA9'\n", Some("1:11: Python cannot read this file, which is not in `ascii`")),
        (b"# coding: cp1252\n'\xE2\x80\x9D'\n", Some("1:11: Python cannot read this file, which is not in `cp1252`")),
        (b"# coding: gbk\n'\xE9'\n", Some("1:11: Python cannot read this file, which is not in `gbk`")),
        (b"\xEF\xBB\xBF# coding: latin-1\n", Some("1:11: After a byte-order mark Python takes only `utf-8`")),
        (b"\xEF\xBB\xBF# coding: UTF_8\n", None),
        (b"# coding: utf-8\n# caf\xE9\n", None),
        (b"# coding: latin-1\n'\x81'\n", None),
        (b"#!/bin/python\n# -*- coding: cp850 -*-\ngr\x94\xE1e = 1\n", None),
        (b"# coding=437\nm\xA0s = 1\n", None),
        (b"# coding: shiftjis\n'\x95\x5C'\n", None),
        (b"# coding: mac-greek\n'\xE1'\n", None),
        (b"open(name, encoding=chosen)\n", None),
    ];
    let lab = Lab::new();
    for (bytes, refusal) in cases {
        lab.write("a.py", bytes);
        let (run, count) = (lab.darn("check --find syntax --format short a.py"), usize::from(refusal.is_some()));
        assert_eq!((run.code as usize, run.out.lines().count()), (count, count), "{}", bytes.escape_ascii());
        assert!(refusal.is_none_or(|refusal| run.out.starts_with(&format!("a.py:{refusal}"))), "{}", run.out);
    }
}

#[test]
fn a_refusal_is_a_problem_in_every_format_and_fix_converts_nothing() {
    let (lab, bytes) = (Lab::new(), b"name = 'Zo\xEB'\n");
    lab.write("a.py", bytes);
    let message = "Python cannot read this file, which is not in UTF-8. Open it in darn, and choose \"Save as UTF-8\".";
    let text = format!("a.py:1:11: {message}\n   1 | name = 'Zoë'\n     |           ^\n\n1 problem in 1 file.\n");
    assert_eq!(lab.darn("check a.py").out, text);
    let problem = &lab.darn("check --format json a.py").json()[0]["problems"][0];
    let expected =
        json!({ "line": 1, "column": 11, "kind": "encoding", "message": message, "sure": false, "fixes": [] });
    expected.as_object().unwrap().iter().for_each(|(field, value)| assert_eq!(&problem[field], value));
    assert!(lab.darn("check --format csv a.py").out.contains("\r\n\"encoding\",\"a.py\",1,11,\"Python cannot"));
    assert!(lab.darn("check --summary a.py").out.contains("\nencoding         1      1"));
    let run = lab.darn("fix a.py");
    assert_eq!((run.code, run.err), (1, format!("a.py:1:11: {message}\n")));
    assert_eq!(fs::read(lab.path("a.py")).unwrap(), bytes);
}
