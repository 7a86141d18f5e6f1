//! JavaScript and Pascal programs of several files, and JSX.

use crate::common::Folder;

fn messages(language: &str, files: &[(&str, &str)]) -> Vec<String> {
    Folder::of(files).problems(language).into_iter().map(|problem| problem.message).collect()
}

#[test]
fn an_import_is_checked_against_what_its_file_exports() {
    let shapes = "export class Disc { area() { return 3; } }\nconst side = 1, kept = 2;\nexport { side as edge };\n";
    let main = "import all, { Disc, edge, kept } from './shapes.js';\nnew Disc().aera(all, edge, kept);\n";
    let wanted = [
        "`shapes.js` has no `export default`, so the names that come from it go in `{` and `}`.",
        "`shapes.js` does not export `kept`.",
        "A `Disc` has no `aera`; it looks like a slip for `area`.",
    ];
    assert_eq!(messages("javascript", &[("main.js", main), ("shapes.js", shapes)]), wanted);
}

#[test]
fn a_file_that_passes_on_all_of_another_may_export_anything() {
    let files = [("main.js", "import { any } from './all.js';\nany();\n"), ("all.js", "export * from 'maths';\n")];
    assert_eq!(messages("javascript", &files), [""; 0]);
}

#[test]
fn require_gives_what_its_file_assigns_to_its_exports() {
    let sums = "function double(n) { return 2 * n; }\nmodule.exports = { double };\n";
    let main = "const sums = require('./sums');\nsums.double(1);\nsums.duble(1);\n";
    let wanted = ["An object has no `duble`; it looks like a slip for `double`."];
    assert_eq!(messages("javascript", &[("main.js", main), ("sums.js", sums)]), wanted);
}

#[test]
fn only_a_capitalised_tag_is_a_name() {
    let text = "const Badge = () => <b title=\"x\">word</b>;\nexport default () => <Bagde size={1}>more</Bagde>;\n";
    let problems = Folder::of(&[("row.jsx", text)]).problems("jsx");
    assert_eq!(problems.len(), 1);
    assert!(problems[0].fixes.iter().any(|fix| fix.apply(text) == text.replace("Bagde", "Badge")));
}

#[test]
fn a_unit_beside_the_program_gives_its_interface() {
    let unit = "unit Sums;\ninterface\nfunction Twice(n: integer): integer;\nimplementation\nvar calls: integer;\n\
        function Twice(n: integer): integer; begin Twice := 2 * n end;\nend.\n";
    let main = "uses Sums;\nbegin\n  writeln(Twice(2.5));\n  writeln(Sums.Twice(2), calls * 2)\nend.\n";
    let found = Folder::of(&[("main.pas", main), ("sums.pas", unit)]).problems("pascal");
    let marked: Vec<_> = found.iter().map(|problem| &main[problem.at..][..3]).collect();
    assert_eq!(marked, ["2.5", "cal"]);
    assert_eq!(messages("pascal", &[("main.pas", main)]), [""; 0]);
}
