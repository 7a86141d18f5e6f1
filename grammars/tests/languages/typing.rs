//! What is offered while the user is typing. `▏` is the cursor.

use darn_engine::{Analyzer, Options, Problem};

const C_BELOW: &str = "\nstruct pair {\n    int left;\n};\n\nint twice(int n) {\n    return 2 * n;\n}\n";
const PYTHON_BELOW: &str = "\n\"\"\"Pairs.\"\"\"\nclass Pair:\n    left = 1\n";

fn problems(language: &str, marked: &str) -> Vec<Problem> {
    let mut options = Options::default();
    options.typing_at = marked.find('▏');
    Analyzer::new(darn_grammars::load(language).unwrap(), &marked.replace('▏', "")).analyze(&options).problems
}

/// Types `typed` above other code. Every problem must then be mended by adding text, and all that is added is `added`.
#[track_caller]
fn finishes(language: &str, typed: &str, added: &str) {
    let below = if language == "python" { PYTHON_BELOW } else { C_BELOW };
    let problems = problems(language, &format!("{typed}▏\n{below}"));
    let edits: Vec<_> = problems.iter().flat_map(|problem| &problem.fixes[0].edits).collect();
    assert!(edits.iter().all(|edit| (edit.start, edit.end) == (typed.len(), typed.len())), "{problems:#?}");
    assert_eq!(edits.iter().map(|edit| edit.text.as_str()).collect::<String>(), added);
}

#[test]
fn a_statement_is_finished_and_then_its_blocks() {
    finishes("c", "void f(int a) {\n    if (a ==", " name);\n}");
    finishes("c", "void f(int a) {\n    while (a) {\n        a = g(b[", "name]);\n    }\n}");
    finishes("python", "def half(n", "):\n    pass");
    finishes("python", "if ready:\n    total = sum([1, 2", "])");
}

#[test]
fn a_closer_comes_with_what_must_follow_it() {
    finishes("c", "struct point {\n    int x", ";\n};");
    let callback = problems("javascript", "run(function () {\n    go();▏\nstop();\n");
    assert_eq!((callback.len(), callback[0].fixes[0].title.as_str()), (1, "insert `});`"));
}

#[test]
fn a_string_is_closed_at_the_cursor_and_so_is_its_call() {
    finishes("python", "with open(\"mark", "\"):\n    pass");
    finishes("c", "void f(void) {\n    puts(\"done\\", "\\\");\n}");
    finishes("c", "void f(void) {\n    putchar('", " ');\n}");
}

#[test]
fn a_quote_left_out_of_a_whole_call_still_goes_before_the_bracket() {
    let fixes = &problems("python", "print(\"hello)▏\n")[0].fixes;
    assert!(fixes.iter().any(|fix| fix.apply("print(\"hello)\n") == "print(\"hello\")\n"), "{fixes:?}");
}

#[test]
fn the_blocks_that_the_next_line_leaves_are_finished_too() {
    finishes("python", "try:\n    if ready:", "\n        pass\nexcept Exception:\n    raise");
    finishes("python", "try:\n    first = marks[", "name]\nfinally: pass");
}

#[test]
fn a_block_begun_inside_a_function_is_closed_before_the_lines_that_were_there() {
    let text = "void f(int a) {\n    if (a) {▏\n    g(a);\n}\n";
    let problems = problems("c", text);
    assert_eq!(problems.len(), 1);
    assert_eq!(
        problems[0].fixes[0].apply(&text.replace('▏', "")),
        "void f(int a) {\n    if (a) {\n    }\n    g(a);\n}\n"
    );
}

#[test]
fn a_long_block_is_closed_in_line_with_its_opener() {
    let typed = format!("int f(int a) {{\n{}    return a;", "    a = a * 3 + 1;\n".repeat(400));
    finishes("c", &typed, "\n}");
}

#[test]
fn a_header_above_an_indented_body_gets_its_opener() {
    let problems = problems("c", "int main(void)▏\n    int a = 1;\n    return a;\n}\n");
    assert_eq!((problems.len(), problems[0].fixes[0].title.as_str()), (1, "insert `{`"));
}

#[test]
fn a_brace_missing_elsewhere_is_not_put_at_the_cursor() {
    let below = "int g(int a) {\n    return a;\n}\n\n".repeat(200);
    let text = format!("void f(int a) {{\n    a++;\n\n{below}void h(int a) {{\n    a--;▏\n}}\n");
    let problems = problems("c", &text);
    assert_eq!((problems.len(), problems[0].at), (1, "void f(int a) {\n    a++;".len()));
}

#[test]
fn a_macro_that_heads_a_block_needs_no_finishing() {
    let text = "#define each(i) for (int i = 0; i < 9; i++)\nvoid f(void) {\n    each(k)▏\n    {\n    }\n}\n";
    assert_eq!(problems("c", text), []);
}

/// The ghost on the cursor's line, and the closers below it.
fn ghosts(language: &str, marked: &str) -> [String; 2] {
    let mut options = Options::default();
    options.typing_at = marked.find('▏');
    let analysis = Analyzer::new(darn_grammars::load(language).unwrap(), &marked.replace('▏', "")).analyze(&options);
    let unfinished = analysis.unfinished.unwrap();
    assert_eq!(unfinished.slips, 0);
    [unfinished.line, unfinished.below]
}

#[test]
fn the_closers_below_are_those_of_the_open_blocks() {
    assert_eq!(ghosts("java", "class A {\n  void f() {\n    int[] a = {1, 2}▏"), [";", "\n  }\n}"]);
    assert_eq!(ghosts("c", "struct point {\n  int x▏"), [";", "\n};"]);
    assert_eq!(ghosts("pascal", "program p;\nbegin\n  writeln('a▏"), ["');", "\nend."]);
    assert_eq!(ghosts("rust", "fn main() {\n    if a {\n        let b = f(1▏"), [");", "\n    }\n}"]);
    assert_eq!(ghosts("json", "{\n  \"a\": [1▏"), ["]", "\n}"]);
    assert_eq!(ghosts("java", "class A {\n  int a = f(new int[] {▏);\n}\n"), ["", ""]);
}

#[test]
fn a_call_that_holds_a_function_closes_below_as_the_file_would_close_it() {
    assert_eq!(ghosts("javascript", "test('adds▏"), ["'", ""]);
    assert_eq!(ghosts("javascript", "test('adds', () => {\n  go(1▏"), [")", "\n})"]);
    assert_eq!(ghosts("javascript", "start();\nstop();\ntest('adds', () => {\n  go(1▏"), [");", "\n});"]);
}

#[test]
fn a_semicolon_is_offered_only_to_an_author_who_keeps_to_them() {
    for (marked, ghost) in [
        ("let a = 1;\nlet b = 2▏", ";"),
        ("let a = 1;\nshow(a▏", ")"),
        ("let a = 1;\nlet b = 2;\nshow(a▏", ");"),
        ("let a = 1;\nlet b = 2;\nlet c = 3\nlet d = 4;\nshow(a▏", ")"),
        ("let a = 1;\nlet b = 2;\nshow(a▏\nshow(b)\nshow(a + b)\n", ")"),
        ("show(1▏\nshow(2)\nshow(3)\nshow(4);\n", ")"),
        ("show(1▏\nshow(2);\nif (a)\n  show(3);\nconst p = {\n  x: 1\n};\n", ");"),
    ] {
        assert_eq!(ghosts("javascript", marked)[0], ghost, "{marked}");
    }
}

#[test]
fn a_bracket_that_the_cursor_passes_through_gets_no_second_closer() {
    assert_eq!(ghosts("javascript", "let n = Number(input[1▏]\n")[0], "");
    assert_eq!(ghosts("javascript", "let n = Number(input[1▏)\n")[0], "]");
}

#[test]
fn a_string_that_the_cursor_passes_through_gets_no_second_quote() {
    assert_eq!(ghosts("javascript", "show(upper('A▏da')\n")[0], "");
    assert_eq!(ghosts("python", "print(len(\"▏Ada\")\n")[0], "");
    assert_eq!(ghosts("python", "print(\"A▏, \"b\")\n")[0], "\"");
}

#[test]
fn a_brace_that_has_just_been_typed_is_not_blamed_for_the_line_above() {
    let text = "class A\n{\n    int f(int a)\n    {\n        while (a < 9\n        {▏\n        return a;\n    }\n}\n";
    assert_eq!(problems("java", text)[0].fixes[0].title, "insert `)`");
}

#[test]
fn typing_far_down_a_long_comment_or_string_finds_nothing() {
    let prose = "Marks are kept in order.\n".repeat(200);
    assert_eq!(problems("python", &format!("x = 1\n\"\"\"\n{prose}and▏\n\"\"\"\n")), []);
    assert_eq!(problems("c", &format!("int x;\n/*\n{prose}and▏\n*/\n")), []);
}

#[test]
fn what_is_only_unfinished_can_be_left_unmended_with_the_same_ghost() {
    for (marked, count) in [
        ("void f(int a) {\n    g(a▏\n}\n", 0),
        ("void f(int a) {\n    a++\n    g(a▏\n}\n", 2),
        ("void f(int a) {\n    puts(\"a▏\n}\n", 1),
    ] {
        let mut analyzer = Analyzer::new(darn_grammars::load("c").unwrap(), &marked.replace('▏', ""));
        let mut options = Options::default();
        options.typing_at = marked.find('▏');
        let whole = analyzer.analyze(&options);
        options.stops_at_cursor = true;
        let short = analyzer.analyze(&options);
        assert_eq!((&short.unfinished, &short.problems[..]), (&whole.unfinished, &whole.problems[..count]), "{marked}");
        assert_eq!(short.is_cut_short, count < whole.problems.len(), "{marked}");
    }
}

#[test]
fn one_semicolon_is_enough_whatever_is_broken_below() {
    let text =
        "class A {\n    void f() {\n        int n = 3\n        System.out.println(\"n is \" + n \"!\");\n    }\n}\n";
    assert_eq!(problems("java", text)[0].fixes[0].title, "insert `;`");
}

#[test]
fn a_semicolon_for_the_body_of_a_loop_is_never_sure() {
    assert!(!problems("c", "void f(int n) {\n    while (n--)\n}\n")[0].sure);
    assert!(problems("c", "void f(int n) {\n    do {\n        g();\n    } while (n--)\n}\n")[0].sure);
}

#[test]
fn a_statement_is_not_made_a_declaration_of_the_call_below_it() {
    assert_eq!(problems("c", "void f(int a) {\n    a++\n    g(a▏\n}\n")[0].fixes[0].title, "insert `;`");
}

#[test]
fn no_fix_gains_by_also_taking_out_the_brace_that_was_just_typed() {
    let marked = "function f(row)
{
    for (let i = 1; i < row.length i++)
    {▏
    return row
}
";
    assert_eq!(problems("javascript", marked)[0].fixes[0].title, "insert `;`");
}

#[test]
fn two_declarations_are_not_made_a_function_with_a_value() {
    let marked = "int main() {\n    int choice\n    double balance = 100.0;▏\n";
    assert_eq!(problems("c", marked)[0].fixes[0].title, "insert `;`");
}

#[test]
fn the_body_of_a_loop_is_not_made_a_list_in_its_heading() {
    let marked = "int main() {\n    int marks[2] = {};\n    for (auto mark : marks {\n        show(mark);▏\n";
    assert_eq!(problems("cpp", marked)[0].fixes[0].title, "insert `)`");
    let marked = "int main() {\n    int a = 1, b = 2;\n    if (a - 1 == b {\n        a += b;▏\n";
    assert!(problems("cpp", marked)[0].fixes.iter().take(2).any(|fix| fix.title == "insert `)`"));
    let list = "int main() {\n    int marks[] = {\n        1;▏\n";
    assert_eq!(problems("cpp", list)[0].fixes[0].title, "insert `}`");
}

#[test]
fn a_bracket_that_a_heading_left_open_is_not_closed_in_its_body() {
    let ghost = |typed: &str| {
        let mut options = Options::default();
        options.typing_at = Some(typed.len());
        Analyzer::new(darn_grammars::load("python").unwrap(), typed).analyze(&options).unfinished.unwrap().line
    };
    assert_eq!(ghost("def resize(self, width:\n    self.width = width"), "");
    assert_eq!(ghost("def resize(self,\n           width"), "):");
}

#[test]
fn a_fix_that_makes_nonsense_where_it_edits_is_never_sure() {
    let sure = |test: &str| {
        problems(
            "c",
            &format!("int f(int a, int b, int c) {{\n    if ({test})\n        return 1;\n    return 0;\n}}\n"),
        )[0]
        .sure
    };
    assert!(!sure("a + b <= c || a c <= b"));
    assert!(sure("f(a, b, c"));
}
