//! C and C++ programs with headers of their own.

use crate::common::Folder;

fn messages(language: &str, files: &[(&str, &str)]) -> Vec<String> {
    Folder::of(files).problems(language).into_iter().map(|problem| problem.message).collect()
}

const SHAPES: &str = "#ifndef SHAPES_H\n#define SHAPES_H\n#include \"units.h\"\n\
    typedef struct { int width; } Box;\nint area(Box *box);\n#endif\n";
const UNITS: &str = "#pragma once\n#include \"shapes.h\"\n#define SCALE 2.5\n";

#[test]
fn a_header_gives_its_types_functions_and_macros_through_guards_and_circles() {
    let main =
        "#include \"shapes.h\"\nint main(void) {\n    Box box = {1};\n    return area() + 1 % SCALE + box.depth;\n}\n";
    let wanted = [
        "`area` takes 1 argument, but is given none.",
        "`%` takes only whole numbers; `fmod` gives the remainder of others.",
        "`box` is a `Box`, which has no `depth`.",
    ];
    assert_eq!(messages("c", &[("main.c", main), ("shapes.h", SHAPES), ("units.h", UNITS)]), wanted);
}

#[test]
fn a_header_that_comes_back_to_itself_declares_nothing_twice() {
    assert_eq!(messages("c", &[("shapes.h", SHAPES), ("units.h", UNITS)]), [""; 0]);
}

#[test]
fn a_function_is_compared_with_its_prototype_in_a_header() {
    let source = "#include \"shapes.h\"\nint area(Box box) { return box.width; }\n";
    let wanted = ["`area` has other parameters here than where it is first declared."];
    assert_eq!(messages("c", &[("shapes.c", source), ("shapes.h", SHAPES), ("units.h", UNITS)]), wanted);
}

#[test]
fn a_class_in_a_header_has_its_members_and_brings_its_own_headers() {
    let header = "#pragma once\n#include <string>\nusing namespace std;\n\
        class Pupil {\n    int age;\npublic:\n    string name() const;\n};\n";
    let main = "#include \"pupil.h\"\nstring Pupil::name() const { return to_string(age); }\n\
        int main() {\n    Pupil pupil;\n    string own = pupil.name();\n    return pupil.age;\n}\n";
    let wanted = ["`age` is private in `Pupil`, so it cannot be used here."];
    assert_eq!(messages("cpp", &[("main.cpp", main), ("pupil.h", header)]), wanted);
}
