//! A fix that adds a line puts it where it takes effect, and a fix that could not help is not offered.

use crate::common::Folder;

/// The text after each fix of its only problem, best first.
fn fixed(language: &str, file: &str, text: &str) -> Vec<String> {
    let problems = Folder::of(&[(file, text)]).problems(language);
    assert_eq!(problems.len(), 1, "{problems:?}");
    problems[0].fixes.iter().map(|fix| fix.apply(text)).collect()
}

#[test]
fn global_goes_inside_a_function_of_one_line() {
    assert_eq!(
        fixed("python", "lab.py", "total = 0\ndef add(n): total += n\n"),
        ["total = 0\ndef add(n): global total; total += n\n", "total = 0\ndef add(n): total = 0; total += n\n"]
    );
}

#[test]
fn a_first_value_goes_above_a_loop_that_is_all_of_its_function() {
    assert_eq!(
        fixed("python", "lab.py", "def add(marks):\n    for mark in marks:\n        total += mark\n"),
        ["def add(marks):\n    total = 0\n    for mark in marks:\n        total += mark\n"]
    );
}

#[test]
fn no_statement_is_added_for_the_variable_of_a_lambda() {
    assert_eq!(fixed("python", "lab.py", "total = 0\nadd = lambda n: (total := total + n)\n"), [""; 0]);
}

#[test]
fn a_class_is_not_imported_where_only_a_variable_can_stand() {
    let imports = |statement: &str| {
        let fixes =
            fixed("java", "Lab.java", &format!("class Lab {{\n    void f() {{\n        {statement}\n    }}\n}}\n"));
        fixes.iter().filter(|text| text.starts_with("import java.util.Scanner;")).count()
    };
    assert_eq!((imports("Object keys = Scanner;"), imports("Scanner keys = null;")), (0, 1));
}

#[test]
fn a_class_that_is_called_gets_its_import_together_with_new() {
    let fixes = fixed("java", "Lab.java", "class Lab {\n    Object dice = Random();\n}\n");
    assert_eq!(fixes[0], "import java.util.Random;\nclass Lab {\n    Object dice = new Random();\n}\n");
}

#[test]
fn a_header_is_not_included_again_for_a_tag_that_lacks_its_struct() {
    let fixes = fixed("c", "lab.c", "#include <time.h>\ntm now;\n");
    assert_eq!(fixes[0], "#include <time.h>\nstruct tm now;\n");
    assert!(fixes.iter().all(|text| text.matches("#include").count() == 1), "{fixes:?}");
}

#[test]
fn a_number_literal_is_turned_into_text_only_beside_words() {
    let fixes = fixed("python", "lab.py", "print(input(\"How many? \") + 1)\n");
    assert_eq!(fixes[0], "print(int(input(\"How many? \")) + 1)\n");
    assert!(fixes.iter().all(|text| !text.contains("str(")), "{fixes:?}");
    assert_eq!(fixed("python", "lab.py", "print(\"Page \" + 1)\n")[0], "print(\"Page \" + str(1))\n");
}

#[test]
fn a_case_label_of_pascal_may_end_with_a_dot() {
    let text = "program p;\nvar day: (Monday, Friday);\nbegin\n  day := Friday;\n  case day of\n    Monday.: writeln(1)\n  end\nend.\n";
    assert_eq!(Folder::of(&[("p.pas", text)]).problems("pascal"), []);
}
