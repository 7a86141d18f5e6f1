//! Java programs of several files.

use crate::common::Folder;

const PUPIL: (&str, &str) = (
    "Pupil.java",
    "public class Pupil { private int age; public Pupil(String name, int age) {} public int getAge() { return age; } }",
);

/// The kind of each problem of a method's body, and the body after its first fix.
fn found(body: &str, others: &[(&str, &str)]) -> Vec<(String, String)> {
    found_in("import java.util.*;", body, others)
}

fn found_in(heading: &str, body: &str, others: &[(&str, &str)]) -> Vec<(String, String)> {
    let (start, end) = (format!("{heading} class Main {{ void run() {{ "), " } }");
    let text = format!("{start}{body}{end}");
    let problems = Folder::of(&[&[("Main.java", text.as_str())], others].concat()).problems("java");
    let outcome = |problem: &darn_engine::Problem| {
        let mended =
            problem.fixes.first().map_or(String::new(), |fix| fix.apply(&text).replace(&start, "").replace(end, ""));
        (problem.kind.to_string(), mended)
    };
    problems.iter().map(outcome).collect()
}

fn one(kind: &str, mended: &str) -> Vec<(String, String)> {
    vec![(kind.to_owned(), mended.to_owned())]
}

#[test]
fn a_class_in_another_file_is_checked_as_one_in_this() {
    assert_eq!(found("int n = new Pupil(\"Ada\", 9).getAge();", &[PUPIL]), []);
    assert_eq!(found("new Pupil(9, \"Ada\");", &[PUPIL]), one("wrong-type", "new Pupil(\"Ada\", 9);"));
    assert_eq!(found("Pupil p = null; p.getage();", &[PUPIL]), one("unknown-member", "Pupil p = null; p.getAge();"));
    assert_eq!(
        found("Pupil p = null; int n = p.age;", &[PUPIL]),
        one("private-member", "Pupil p = null; int n = p.getAge();")
    );
    assert_eq!(found("Pupl p = null;", &[PUPIL]), one("unknown-name", "Pupil p = null;"));
}

#[test]
fn any_file_of_the_folder_may_declare_a_class() {
    let shapes = ("Shapes.java", "class Dot { void draw() {} } class Line {}");
    assert_eq!(found("new Dot().drow();", &[shapes]), one("unknown-member", "new Dot().draw();"));
    assert_eq!(found("new Square();", &[shapes]), one("unseen-name", ""));
}

#[test]
fn unrelated_programs_do_not_confuse_each_other() {
    let (first, second) =
        (("One.java", "class Node { int value; } class Stack {}"), ("Two.java", "class Node { int key; }"));
    assert_eq!(found("int n = new Node().key; new Stack<String>().push(\"a\");", &[first, second]), []);
}

#[test]
fn a_class_that_does_not_parse_may_have_any_member() {
    assert_eq!(found("new Pupil().anything();", &[("Pupil.java", "class Pupil { void f( }")]), []);
}

#[test]
fn a_file_named_after_a_class_hides_the_librarys() {
    let stack = ("Stack.java", "class Stack { void put(int n) {} }");
    assert_eq!(found("new Stack().put(1);", &[stack]), []);
    assert_eq!(found_in("import java.util.Stack;", "new Stack<String>().push(\"a\");", &[stack]), []);
}

#[test]
fn a_public_class_in_a_file_of_another_name_is_a_doubt() {
    let text = "public class Lab { Lab() {} Lab next; }";
    let problems = Folder::of(&[("Week1.java", text)]).problems("java");
    assert_eq!(problems.iter().map(|it| (&*it.kind, it.is_doubt)).collect::<Vec<_>>(), [("file-name", true)]);
    assert_eq!(problems[0].fixes[0].apply(text), "public class Week1 { Week1() {} Week1 next; }");
}
