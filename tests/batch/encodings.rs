//! One program in many forms: `check` finds the same problem in each, and `fix` keeps the form.

use std::fs;

use crate::lab::Lab;

const BROKEN: &str = "# café\nname = 'Zoë'\nprint('é', name\nprint(1)\n";
const MENDED: &str = "# café\nname = 'Zoë'\nprint('é', name)\nprint(1)\n";

type Encode = fn(&str) -> Vec<u8>;

const FORMS: [(&str, Encode); 15] = [
    ("CRLF", |text| text.replace('\n', "\r\n").into()),
    ("CR", |text| text.replace('\n', "\r").into()),
    ("mixed line ends", |text| text.replacen('\n', "\r\n", 2).into()),
    ("no final newline", |text| text.trim_end().into()),
    ("UTF-8 with a mark", |text| marked(text).into()),
    ("UTF-16LE", |text| marked(text).encode_utf16().flat_map(u16::to_le_bytes).collect()),
    ("UTF-16BE", |text| marked(text).encode_utf16().flat_map(u16::to_be_bytes).collect()),
    ("UTF-16LE without a mark", |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
    ("UTF-16BE without a mark", |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
    ("UTF-32LE", |text| marked(text).chars().flat_map(|character| u32::from(character).to_le_bytes()).collect()),
    ("Latin-1", latin_1),
    ("Windows-1252", |text| [latin_1(text), b"# \x93\x80\x94\x81\n".into()].concat()),
    ("invalid UTF-8", |text| [text.as_bytes(), b"# \xFF\xC3\n"].concat()),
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
        assert_eq!(run.out, "a.py:3:16: This `(` is never closed. [insert `)`]\n", "{form}");
    }
}

#[test]
fn fix_keeps_every_form_in_a_file_and_in_a_pipe() {
    let lab = Lab::new();
    for (form, encode) in FORMS {
        lab.write("a.py", encode(BROKEN));
        assert_eq!(lab.darn("fix a.py").code, 0, "{form}");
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
