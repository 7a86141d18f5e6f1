//! Where darn cannot judge a text it says so, and it gives up no more than it must.

use darn_engine::{Analysis, Analyzer, Find, Options};

fn analyze(language: &str, file_name: &str, text: &str) -> Analysis {
    let mut options = Options::default();
    options.file_name = Some(file_name.to_owned());
    Analyzer::new(darn_grammars::load(language).unwrap(), text).analyze(&options)
}

/// The line and the first fix of each problem, and then the lines that are unchecked.
fn report(language: &str, file_name: &str, text: &str) -> Vec<String> {
    let analysis = analyze(language, file_name, text);
    let problems = analysis.problems.iter().map(|problem| {
        let title = problem.fixes.first().map_or(&problem.message, |fix| &fix.title);
        format!("{}: {title}", text[..problem.at].matches('\n').count() + 1)
    });
    problems.chain(analysis.unchecked.map(|it| it.lines())).collect()
}

#[test]
fn a_c_file_is_c_whatever_it_holds_and_a_header_need_not_be() {
    let colons = "int f(int x, int a, int b) {\n    x = x ? a :: b;\n    return x\n}\n";
    assert_eq!(report("c", "a.c", colons), ["2: delete `:`", "3: insert `;`"]);
    assert_eq!(report("c", "a.h", colons), ["from line 2"]);
    let using = "#include <iostream>\nusing namespace std;\nint main() {\n    int a = 1\n    return a;\n}\n";
    assert_eq!(report("c", "a.c", using), ["2: delete `using namespace std;`", "4: insert `;`"]);
    assert_eq!(
        report("c", "a.c", "int main() {\n    std::cout << 1;\n}\n"),
        ["2: This is C++, but the file's name says that it is C.", "from line 2"]
    );
}

#[test]
fn checking_goes_on_at_the_next_top_level_item() {
    let c = "#include \"a.h\"\nint f(int a) {\n  a++\n  return g(a\n#if A\n  b c d\n#endif\n  );\n}\n\nint h(void) {\n  return 1\n}\n";
    assert_eq!(report("c", "a.c", c), ["3: insert `;`", "12: insert `;`", "in lines 6 to 9"]);
    assert_eq!(report("c", "a.c", &c.replace("1\n}", "1;\n}\n}")), ["3: insert `;`", "from line 6"]);
    let jsx = "function A() {\n  return <p>it's {a}</p>;\n}\n\nfunction b() {\n  f(1;\n}\n";
    assert_eq!(report("javascript", "a.js", jsx), ["6: insert `)`", "in lines 2 to 3"]);
    let pascal = "program p;\nprocedure a;\nvar x: integer;\nbegin\n  {$ifdef A} x := 1 {$endif} {$ifdef B} x := 2 {$endif}\nend;\n\n\
                  procedure b;\nvar y: integer;\nbegin\n  y := (1 + 2;\nend;\nbegin\nend.\n";
    assert_eq!(report("pascal", "a.pas", pascal), ["11: insert `)`", "in lines 5 to 6"]);
    assert_eq!(report("pascal", "a.pas", &pascal.replace("(1 + 2", "3")), ["in lines 5 to 6"]);
}

#[test]
fn a_line_of_a_megabyte_in_the_wrong_quotes_has_its_problems() {
    let text = format!("[{}1]", "{'a': 'b'}, ".repeat(80_000));
    let problems = analyze("json", "a.json", &text).problems;
    assert_eq!((problems.len(), problems[0].kind.as_str()), (50, "single-quotes"));
    assert_eq!(problems[0].fixes[0].title, "change `'` to `\"` 16 times");
}

#[test]
fn a_name_from_an_item_that_was_passed_over_is_not_unknown() {
    let mut options = Options::default();
    options.find = Find::All;
    let text = "function Page() {\n  return <p>hi</p>;\n}\n\nconsole.log(Page());\n";
    let analysis = Analyzer::new(darn_grammars::load("javascript").unwrap(), text).analyze(&options);
    assert_eq!((analysis.problems, analysis.unchecked.is_some()), (Vec::new(), true));
}
