//! Python programs of several files.

use crate::common::Folder;

const SHAPES: &str =
    "class Disc:\n    def __init__(self, r):\n        self.r = r\ndef area(r):\n    return 3 * r * r\n";

fn messages(files: &[(&str, &str)]) -> Vec<String> {
    Folder::of(files).problems("python").into_iter().map(|problem| problem.message).collect()
}

#[test]
fn a_module_beside_the_file_is_read() {
    let main = "import shapes\nfrom shapes import Disc\nprint(shapes.aera(1), Disc(1).r, Disc(1).d)\nDisc()\n";
    let wanted = [
        "`shapes` has no `aera`; it looks like a slip for `area`.",
        "`Disc(1)` gives a `Disc`, which has no `d`.",
        "`Disc` takes 1 argument, but is given none.",
    ];
    assert_eq!(messages(&[("main.py", main), ("shapes.py", SHAPES)]), wanted);
}

#[test]
fn a_package_and_a_relative_import_are_read() {
    let files = [
        ("main.py", "from kit import *\nfrom kit import other\nprint(area(), other)\n"),
        ("kit/__init__.py", "from .shapes import area\n"),
        ("kit/shapes.py", SHAPES),
    ];
    assert_eq!(messages(&files), ["`area` takes 1 argument, but is given none."]);
}

#[test]
fn a_file_with_a_standard_name_leaves_both_unread() {
    let main = ("main.py", "import statistics\nprint(statistics.area(1), statistics.mean([1]))\n");
    assert_eq!(messages(&[main]), ["`statistics` has no `area`."]);
    assert_eq!(messages(&[main, ("statistics.py", SHAPES)]), [""; 0]);
}

#[test]
fn a_file_that_imports_itself_is_doubted() {
    let wanted = ["This file is called `random.py`, so it imports itself; give the file another name."];
    assert_eq!(messages(&[("random.py", "import random\nprint(random.randint(1, 6))\n")]), wanted);
}

#[test]
fn a_file_that_is_not_imported_declares_nothing() {
    assert_eq!(messages(&[("main.py", "print(area(1))\n"), ("shapes.py", SHAPES)]), ["`area` is not defined."]);
}

#[test]
fn a_module_of_ones_own_is_no_slip_for_a_standard_one() {
    assert_eq!(messages(&[("main.py", "import maths\n"), ("maths.py", SHAPES)]), [""; 0]);
}

#[test]
fn a_package_has_the_names_of_its_files() {
    let files = [("__init__.py", "from .shapes import *\nprint(shapes.area)\n"), ("shapes.py", SHAPES)];
    assert_eq!(messages(&files), [""; 0]);
}

#[test]
fn the_library_takes_the_calls_that_its_stubs_describe_too_narrowly() {
    let text = "import calendar, os, string, sys\n\
        print(sys.getsizeof(1, [0]))\n\
        print(os.stat_result(range(10), {}))\n\
        print(string.Template('$mapping').substitute({}, mapping=1))\n\
        calendar.format(['a', 'b'])\n\
        print(sys.getsizeof())\n";
    let problems = Folder::of(&[("lab.py", text)]).problems("python");
    let messages: Vec<&str> = problems.iter().map(|problem| problem.message.as_str()).collect();
    assert_eq!(messages, ["`getsizeof` takes at least 1 argument, but is given none."]);
}
