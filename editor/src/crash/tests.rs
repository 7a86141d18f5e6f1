//! Reports that no runtime here would write. Real runs are in `tests/outside/crashes/`.

use std::path::Path;
use std::process::{Command, ExitStatus};

use super::{Report, Watch};

fn failed() -> ExitStatus {
    Command::new(std::env::current_exe().unwrap()).arg("--no-such-option").output().unwrap().status
}

fn explained(language: &str, path: &Path, status: ExitStatus, output: &str) -> Report {
    Watch::unprepared(language, path).explain(status, output)
}

/// What is marked, the sentence, and the text with the fix.
fn python(text: &str, line: usize, rest: &str) -> (String, String, String) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.py");
    std::fs::write(&path, text).unwrap();
    let output = format!("Traceback (most recent call last):\r\n  File \"a.py\", line {line}, in <module>\r\n{rest}\n");
    let report = explained("python", &path, failed(), &output);
    let [crash] = &report.crashes[..] else { panic!("{:?}", report.crashes) };
    // The editor's text has no byte order mark, and the user may have changed its line ends.
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
    let problem = crash.problem(&text).unwrap();
    let fixed = problem.fixes.first().map(|fix| fix.apply(&text)).unwrap_or_default();
    (text[problem.marks[0].clone()].to_owned(), crash.sentence.clone(), fixed)
}

#[test]
fn the_suggestions_of_python_3_15_become_fixes() {
    let missing = "AttributeError: 'Cart' object has no attribute";
    let rest = format!("{missing} 'totl'. Did you mean '.total' instead of '.totl'?");
    let sentence = "`cart` is a value of type `Cart`, which has no `totl`; did you mean `total`?";
    assert_eq!(python("cart.totl\n", 1, &rest), ("cart.totl".into(), sentence.into(), "cart.total\n".into()));
    let rest = format!("{missing} 'total'. Did you mean '.bill.total' instead of '.total'?");
    assert_eq!(python("cart.total\n", 1, &rest).2, "cart.bill.total\n");
    // `size` is no slip of the keys for `price`, whatever Python says.
    let rest = format!("{missing} 'size'. Did you mean '.price' instead of '.size'?");
    assert_eq!(python("cart.size\n", 1, &rest).2, "");
}

#[test]
fn a_file_is_explained_alike_however_it_was_saved() {
    let rest = "    print(a / b, c / d)\n                 ~~^~~\nZeroDivisionError: division by zero";
    let wanted = ("c / d".to_owned(), "`d` is 0, and this divides by it.".to_owned(), String::new());
    for (text, line) in [
        ("\u{feff}print(a / b, c / d)\r\n", 1),
        ("if a:\r\n\tprint(a / b, c / d)\r\n", 2),
        ("a = 1\rprint(a / b, c / d)\r", 2),
        ("# é\nprint(a / b, c / d)", 2),
    ] {
        assert_eq!(python(text, line, rest), wanted, "{text:?}");
    }
}

#[test]
fn a_mark_goes_when_its_line_has_changed() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.py");
    std::fs::write(&path, "1 / 0\n").unwrap();
    let report = explained("python", &path, failed(), "  File \"a.py\", line 1\nZeroDivisionError: division by zero");
    assert!(report.crashes[0].problem("1 / 0\nmore\n").is_some());
    assert!(report.crashes[0].problem("1 / 2\n").is_none() && report.crashes[0].problem("").is_none());
}

/// A program can print anything, and its source can change while it runs.
#[test]
fn a_damaged_report_or_source_gives_printable_sentences_and_marks_within_the_text() {
    let cases = [
        (
            "python",
            "é[i] = f(é.b) / 2\n",
            "  File \"a\", line 1, in f\n    é[i] = f(é.b) / 2\n    ~^^^\nIndexError: list index out of range",
        ),
        ("python", "x = é + 1\n", "  File \"a\", line 1\nTypeError: can only concatenate str (not \"int\") to str"),
        (
            "javascript",
            "é.b.c(1);\n",
            "/a:1\né\n^\n\nTypeError: Cannot read properties of undefined (reading 'c')\n    at f (a:1:5)",
        ),
        (
            "java",
            "class A { int é = a[1] / b.get(2); }\n",
            "Exception in thread \"main\" java.lang.IndexOutOfBoundsException: Index 2 out of bounds for length 1\n\tat A.f(a:1)",
        ),
        (
            "c",
            "int f() { return *é + a[1]; }\n",
            "a:1:25: runtime error: index 1 out of bounds for type 'int [1]'\n    #0 0x1 in f a:1\n",
        ),
        (
            "rust",
            "fn f() { é[1]; }\n",
            "thread 'main' panicked at a:1:10:\nindex out of bounds: the len is 1 but the index is 1",
        ),
        (
            "go",
            "func f() { é.b[1] = 1 }\n",
            "panic: nil pointer dereference\n\ngoroutine 1 [running]:\nmain.f()\n\ta:1 +0x1\n",
        ),
        ("pascal", "begin a[1] := é^ end.\n", "Runtime error 216 at $1\n  $1  F,  line 1 of a\n"),
    ];
    let (folder, status, mut seed) = (tempfile::tempdir().unwrap(), failed(), 7u64);
    let path = folder.path().join("a");
    let mut damaged = |text: &str| {
        let mut pick = |count: usize| {
            seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            (seed >> 33) as usize % count
        };
        let mut pieces: Vec<String> = text.chars().map(String::from).collect();
        let at = pick(pieces.len());
        pieces[at] = ["", "é", "\n", "[", "(", "0", "99999999999999999999", "\x1b[2J", "."][pick(9)].to_owned();
        pieces.concat()
    };
    let mut marked = 0;
    for (language, text, output) in cases.iter().cycle().take(400) {
        let text = damaged(text);
        std::fs::write(&path, &text).unwrap();
        for crash in explained(language, &path, status, &damaged(output)).crashes {
            assert!(!crash.sentence.contains(char::is_control) && !crash.said.contains(char::is_control));
            let Some(problem) = crash.problem(&text) else { continue };
            assert!(problem.marks.iter().all(|mark| text.get(mark.clone()).is_some()), "{text:?}");
            marked += 1;
        }
    }
    assert!(marked > 200, "{marked}");
}
