//! Sure fixes are applied without review, so each keeps the author's words, and never touches what may be valid.

use darn_engine::{Analyzer, Options, mend};

fn options(file_name: &str) -> Options {
    let mut options = Options::default();
    options.file_name = Some(file_name.to_owned());
    options
}

fn with_sure_fixes(language: &str, file_name: &str, text: &str) -> String {
    mend(&darn_grammars::load(language).unwrap(), text, &options(file_name), true).text
}

/// The text has a problem, which is listed and left.
#[track_caller]
fn is_left(language: &str, file_name: &str, text: &str) {
    let mended = mend(&darn_grammars::load(language).unwrap(), text, &options(file_name), true);
    assert_eq!(mended.text, text);
    assert!(!mended.left.problems.is_empty() && mended.left.problems.iter().all(|it| !it.sure), "{mended:#?}");
}

/// The text stays as it is, whether or not a problem is listed.
#[track_caller]
fn is_kept(language: &str, file_name: &str, text: &str) {
    assert_eq!(with_sure_fixes(language, file_name, text), text);
}

fn in_main(statements: &str) -> String {
    format!("#include <stdio.h>\nint main(void) {{\n    int a, b, c;\n    {statements}\n    return 0;\n}}\n")
}

#[test]
fn no_name_or_value_is_invented_or_dropped() {
    for text in ["os.chmod(\"a\", 0755)\n", "for i in animal list:\n    pass\n", "class = 1\n", "ok = n < 0 or > 9\n"] {
        is_left("python", "a.py", text);
    }
    for text in ["02134", "{\"zip\": 02134}", "[1.2.3]", "[.5]", "{\"a\": NaN}", "{\"a\": }"] {
        is_left("json", "a.json", text);
    }
    is_left("c", "a.c", &in_main("c = a b;"));
}

#[test]
fn no_code_becomes_a_string_or_a_comment() {
    is_left("json", "a.json", "{\"a\": Infinity, \"b\": 1}");
    is_left("c", "a.c", &in_main("printf(\"the sum \"a\" is\");"));
    is_left("python", "a.py", "total = 1\nnow we add them all up\n");
    is_left("python", "a.py", "show(a); // b\n");
}

#[test]
fn signs_keywords_and_open_quotes_are_still_mended() {
    for (broken, mended) in [
        ("a = 1", "a = 1;"),
        ("whlie (a) { a--; }", "while (a) { a--; }"),
        ("if (a and b) b++;", "if (a && b) b++;"),
        ("printf(\"a is here);", "printf(\"a is here\");"),
        ("printf(“done”);", "printf(\"done\");"),
    ] {
        assert_eq!(with_sure_fixes("c", "a.c", &in_main(broken)), in_main(mended));
    }
    assert_eq!(with_sure_fixes("json", "a.json", "{\"a\": None}"), "{\"a\": null}");
    assert_eq!(with_sure_fixes("json", "a.json", "{\"b\": [1,]}"), "{\"b\": [1]}");
    let text = "let list = [];\nshow('it\\'s an empty list);\nshow(list);\n";
    assert_eq!(with_sure_fixes("javascript", "a.js", text), text.replace("list);\nshow", "list');\nshow"));
}

#[test]
fn what_unseen_macros_could_explain_is_left() {
    for text in [
        "#include \"loop.h\"\nvoid f(int n) {\n    if unlikely(n) g(n);\n}\n",
        "#include \"lock.h\"\nvoid f(int n) {\n    enter(n)\n    n++;\n}\n",
        "#include <stdio.h>\n#ifdef WIDE\nvoid f(int n) {\n    n = 1\n    n++;\n}\n#endif\n",
        "__extern_inline int\n__NTH (lower (int c))\n{\n  return c;\n}\n",
        "{ \"red\", 1 },\n{ \"green\", 2 },\n",
        "ROW(red, 1),\nROW(green, 2),\n",
        "0x01, 0x02,\n0x03, 0x04\n",
        "red,\ngreen,\nblue\n",
        "{ \"red\", 1 },\n",
        "case 1:\n    return 2;\n",
        "int left,\nint right\n",
    ] {
        is_kept("c", "a.h", text);
        is_kept("cpp", "a.hpp", text);
    }
}

#[test]
fn a_plain_slip_is_sure_beside_a_header_of_ones_own() {
    let text = "#include \"list.h\"\nint twice(int n) {\n    int both = n + n;\n    return both;\n}\n";
    assert_eq!(with_sure_fixes("c", "a.c", &text.replace("n + n;", "n + n")), text);
    let text = "#ifndef POINT_H\n#define POINT_H\nclass Point {\n    int x;\n};\n#endif\n";
    assert_eq!(with_sure_fixes("cpp", "a.hpp", &text.replace("};", "}")), text);
}

#[test]
fn another_dialect_is_left() {
    for text in [
        "function half(n: number): number {\n  return n / 2;\n}\n",
        "import type { Row } from './row';\nconst rows: Array<Row> = [];\n",
        "type Id = string;\n",
        "const twice = (n: Id) => n + n;\n",
        "class Box {\n  size: ?Size;\n}\n",
    ] {
        is_left("javascript", "a.js", text);
    }
    for text in [
        "struct A { void f(this A& self) {} };",
        "auto f = []() static { return 1; };",
        "int f(int a) pre(a > 0) { return a; }",
    ] {
        is_left("cpp", "a.cpp", &format!("#include <iostream>\n{text}\n"));
    }
    is_left("rust", "a.rs", "trait Sink { fn put(u8, &str) {} }\n");
    is_left("rust", "a.rs", "fn main() {\n    let async = 1;\n    let dyn = async + 1;\n}\n");
    is_left("rust", "a.rs", "trait Sink {\n    fn put(&self, Vec<u8>);\n}\n");
    is_kept("pascal", "a.pas", "{$mode macpas}\n{$macro on}\nunit a;\ninterface\nuses b, c, d;\nend.\n");
    is_kept("json", "a.json", "{\"a\": 1}\n{\"a\": 2}\n");

    let flow = "// @flow\nexport opaque type Id = string;\n";
    let left = mend(&darn_grammars::load("javascript").unwrap(), flow, &options("a.js"), false);
    assert!(left.text == flow && left.left.problems.is_empty() && left.left.unchecked.is_some(), "{left:#?}");
}

#[test]
fn a_fix_that_only_moves_the_error_along_its_line_is_left() {
    let text = "program p;\nprocedure q;\nbegin\n  writeln(1);\nend.\n";
    is_left("pascal", "a.pas", text);
}

#[test]
fn a_merge_conflict_is_one_problem_with_no_fix_in_every_language() {
    let conflict = "<<<<<<< HEAD\na\n||||||| base\nb\n=======\nc\n>>>>>>> topic\n";
    for about in darn_grammars::all().iter().filter(|about| about.level != darn_engine::Level::Colour) {
        let language = darn_grammars::load(&about.name).unwrap();
        for text in [conflict.to_owned(), conflict.replace('\n', "\r\n"), "a\n=======\nc\n>>>>>>> topic".to_owned()] {
            let once = Analyzer::once(language.clone(), &text, &Options::default());
            let found: Vec<_> = once.problems.iter().map(|it| (it.kind.as_str(), it.sure, it.fixes.len())).collect();
            assert_eq!(found, [("merge-conflict", false, 0)], "{}", about.name);
            assert_eq!(mend(&language, &text, &Options::default(), false).text, text);
        }
    }
    let python = darn_grammars::load("python").unwrap();
    let count = |text: &str| Analyzer::new(python.clone(), text).analyze(&Options::default()).problems.len();
    assert_eq!((count(&conflict.repeat(2)), count(&format!("sample = '''\n{conflict}'''\n"))), (2, 0));
}

#[test]
fn a_name_that_may_be_another_thing_is_not_renamed_unseen() {
    let language = darn_grammars::load("python").unwrap();
    let mut options = options("a.py");
    options.find = darn_engine::Find::All;
    let with_sure_names = |text: &str| mend(&language, text, &options, true).text;
    assert_eq!(with_sure_names("width = 2\nprint(width, widht)\n"), "width = 2\nprint(width, width)\n");
    for text in [
        "size_x = 2\nprint(size_x * size_y)\n",
        "class Falcon:\n    legs = 2\nprint(falcon.legs)\n",
        "def agrees(answer):\n    return answer == yes\n",
    ] {
        assert_eq!(with_sure_names(text), text);
    }
}
