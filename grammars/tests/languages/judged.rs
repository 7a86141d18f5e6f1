//! The languages that tree-sitter judges: what is marked, what is only left unchecked, and what typing sees.

use darn_engine::{Analysis, Analyzer, Obstacle, Options, lines, mend};
use fastrand::Rng;

fn analyze(language: &str, text: &str) -> Analysis {
    Analyzer::new(darn_grammars::load(language).unwrap(), text).analyze(&Options::default())
}

/// The line and the first fix of each problem, and then the lines that are unchecked.
fn report(language: &str, text: &str) -> Vec<String> {
    let analysis = analyze(language, text);
    let problems = analysis.problems.iter().map(|it| format!("{}: {}", lines::number(text, it.at), it.fixes[0].title));
    problems.chain(analysis.unchecked.map(|it| it.lines())).collect()
}

/// The valid and the mended texts of a language's cases.
fn valid_texts(language: &str) -> Vec<String> {
    let cases = std::fs::read_to_string(format!("{}/{language}/cases.txt", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let texts = cases.split("=== ").skip(1).map(|case| match case.split_once("--- valid") {
        Some((text, _)) => text.split_once('\n').unwrap().1,
        None => case.rsplit_once("\n--- ").unwrap().1.split_once('\n').unwrap().1,
    });
    texts.map(str::to_owned).collect()
}

fn judged() -> impl Iterator<Item = &'static str> {
    darn_grammars::all().iter().filter(|about| about.is_judged).map(|about| about.name.as_str())
}

#[test]
fn a_statement_that_no_likely_fix_mends_is_unchecked_and_the_rest_is_checked() {
    let text = "<?php\n$a = 1;\nthis line is not code at all;\n$b = 2\necho $b;\n";
    assert_eq!(report("php", text), ["4: insert `;`", "in line 3"]);
    assert!(!analyze("php", text).problems[0].sure);
}

#[test]
fn unchecked_lines_are_named_in_order_though_the_later_one_is_skipped_first() {
    assert_eq!(report("ruby", "count = 1\ncount +\nstep 1 2 3 4\n"), ["in lines 2 to 3"]);
}

#[test]
fn no_fix_has_the_judge_take_a_keyword_for_a_name() {
    assert_eq!(report("lua", "if ready then\n  (print(2))\nend\n"), ["in lines 1 to 3"]);
    assert_eq!(report("typescript", "if (ready) run();\nelse wait();\nelse stop();\n"), ["in line 3"]);
}

#[test]
fn the_bracket_around_a_slip_may_be_the_first_token_in_view() {
    for blanks in 0..8 {
        let text = format!("marks = {{{}{}1 2}}\n", " ".repeat(blanks), "1, ".repeat(998));
        assert_eq!(report("lua", &text), ["1: insert `,`"]);
    }
}

#[test]
fn valid_syntax_that_the_judge_lacks_is_never_marked() {
    for (language, text) in [
        ("typescript", "interface Box<out T> {\n  value: T;\n}\n"),
        ("typescript", "type Twice = {\n  <A>(a: A): Box<A>\n  <A>(a: A, b: A): Box<A>\n};\n"),
        ("typescript", "export declare const a: import(\"./b\").Box<{\n  c: 1;\n}>;\n"),
        ("typescript", "let as = rows<{ readonly count: number }>`all`;\ntype A = {\n  b: string\n  in: string\n};\n"),
        (
            "typescript",
            "export interface All<A extends Box<any>, B extends string = string>\n  extends\n    Box<A>\n{}\n",
        ),
        ("typescript", "declare const hooks: { add: (any) => void }\n"),
        ("kotlin", "class Marks\nprivate constructor(\n    val most: Int\n)\n"),
        ("css", "tr:nth-child(2n-1) td {\n  top: 0;\n}\n"),
        ("shell", "for name do\n  echo \"$name\"\ndone\n"),
        ("css", "a {\n  top: 0;;\n  background: url(../b.png);\n}\n"),
    ] {
        assert_eq!(analyze(language, text).problems, [], "{text}");
    }
}

#[test]
fn a_text_is_valid_if_one_reading_reaches_its_end_though_another_fails_there() {
    assert_eq!(report("typescript", "const wrap = (mark: Mark): unknown => ({ [key]: mark })\n"), [""; 0]);
}

#[test]
fn a_separator_between_two_words_is_never_sure_as_the_first_may_be_a_new_keyword() {
    let problems = analyze("typescript", "function twice(count number) {\n  return 2 * count;\n}\n").problems;
    assert_eq!((problems[0].fixes[0].title.as_str(), problems[0].sure), ("insert `:`", false));
    assert!(analyze("csharp", "int total = 0\nConsole.WriteLine(total);\n").problems[0].sure);
}

#[test]
fn a_slip_far_down_a_long_text_gets_the_same_fix() {
    let method = "    void Show(int mark)\n    {\n        if (mark > 1) { A(); }\n        else { B(); }\n    }\n";
    let broken = method.replace("else", "esle");
    let text = format!("class Marks\n{{\n{}{broken}{method}}}\n", method.repeat(2_000));
    assert_eq!(report("csharp", &text), ["10006: change `esle` to `else`"]);
}

#[test]
fn in_a_text_that_is_too_long_for_the_judge_brackets_are_still_checked() {
    let text = "print(1, 2)\n".repeat(100_000) + "print(1 2)\nprint(3\n";
    assert_eq!(report("lua", &text), ["100002: insert `)`", "from line 1"]);
    assert_eq!(analyze("lua", &text).unchecked.unwrap().why, Obstacle::Length);
}

#[test]
fn a_slip_that_parses_is_listed_in_its_place() {
    let text = "if (mark => 50) Pass();\nint total = 0\nShow(total);\n";
    assert_eq!(report("csharp", text), ["1: change `=>` to `>=`", "2: insert `;`"]);
}

#[test]
fn other_line_ends_give_the_same_fixes() {
    for ending in ["\r\n", "\r"] {
        let text = "// é\nint total = 0\nShow(total);\n".replace('\n', ending);
        assert_eq!(report("csharp", &text), ["2: insert `;`"]);
    }
}

#[test]
fn typing_a_valid_text_shows_nothing() {
    for name in judged() {
        // While an `#if` is typed, darn may say that it cannot check its branches.
        for text in valid_texts(name).into_iter().filter(|text| !text.starts_with("#if")) {
            let mut analyzer = Analyzer::new(darn_grammars::load(name).unwrap(), "");
            for (at, key) in text.char_indices() {
                analyzer.edit(at..at, &key.to_string());
                let mut options = Options::default();
                (options.typing_at, options.stops_at_cursor) = (Some(at + key.len_utf8()), key != '\n');
                let analysis = analyzer.analyze(&options);
                let slips = analysis.unfinished.map_or(analysis.problems.len(), |it| it.slips);
                assert_eq!((slips, analysis.unchecked), (0, None), "{name}: {:?}", &text[..at + key.len_utf8()]);
            }
        }
    }
}

#[test]
fn the_ghost_has_a_semicolon_only_where_a_statement_needs_one() {
    let method = "class Marks {\n    int most = 9;\n    void Show() {\n        int count = 0;\n        ";
    for (language, above, line, ghost) in [
        ("csharp", method, "int n = int.Parse(Console.ReadLine(", "));"),
        ("csharp", method, "Console.WriteLine(\"Hel", "\");"),
        ("csharp", method, "Console.WriteLine(count)", ";"),
        ("csharp", method, "if (count > 1", ")"),
        ("csharp", method, "for (int i = Least(", "))"),
        ("csharp", method, "count = Cou", ""),
        ("csharp", "class Marks {\n    ", "void Show(int count", ")"),
        ("php", "<?php\n$a = 1;\n", "echo strlen($a", ");"),
        ("php", "<?php\n", "foreach ($marks as $mark", ")"),
        ("php", "<?php\n", "usort($marks, function ($a, $b", ")"),
        ("typescript", "", "console.log(1", ")"),
        ("typescript", "", "marks.forEach((mark", ")"),
        ("lua", "", "print(1", ")"),
        ("css", "p {\n  ", "color: rgb(1, 2, 3", ")"),
    ] {
        let (text, mut options) = (format!("{above}{line}"), Options::default());
        options.typing_at = Some(text.len());
        let analysis = Analyzer::new(darn_grammars::load(language).unwrap(), &text).analyze(&options);
        assert_eq!(analysis.unfinished.unwrap().line, ghost, "{line}");
    }
}

#[test]
fn a_missing_semicolon_shows_once_the_next_line_has_a_whole_word() {
    let slips = |text: &str| {
        let mut options = Options::default();
        options.typing_at = Some(text.len());
        let analysis = Analyzer::new(darn_grammars::load("csharp").unwrap(), text).analyze(&options);
        let count = analysis.unfinished.unwrap().slips;
        analysis.problems.into_iter().take(count).map(|it| it.fixes[0].title.clone()).collect::<Vec<_>>()
    };
    assert_eq!(slips("void F() {\n    int a = 1\n    Conso"), [""; 0]);
    assert_eq!(slips("void F() {\n    int a = 1\n    Console.Wr"), ["insert `;`"]);
}

#[test]
fn a_missing_closer_shows_once_the_next_line_has_its_brace() {
    let (text, mut options) = ("class Marks\n{\n    static void Main(\n    {\n}\n", Options::default());
    options.typing_at = text.rfind("\n}");
    let analysis = Analyzer::new(darn_grammars::load("csharp").unwrap(), text).analyze(&options);
    assert_eq!((analysis.unfinished.unwrap().slips, &*analysis.problems[0].fixes[0].title), (1, "insert `)`"));
}

#[test]
fn any_damage_gives_fixes_that_apply_and_taking_them_ends() {
    let scraps = ["(", "}", "\"", "`", "@", "<<A", "${", "\\", "\n", "\r", ",", ";", "é", "\0", " if ", ""];
    for name in judged() {
        let (language, texts, mut random) = (darn_grammars::load(name).unwrap(), valid_texts(name), Rng::with_seed(3));
        for _ in 0..std::env::var("DARN_ROUNDS").map_or(15, |rounds| rounds.parse().unwrap()) {
            let mut text = texts[random.usize(..texts.len())].clone() + &texts[random.usize(..texts.len())];
            for _ in 0..random.usize(1..4) {
                let start = text.floor_char_boundary(random.usize(..=text.len()));
                let end = text.floor_char_boundary(start + random.choice([0, 1, 3, 1_000]).unwrap());
                text.replace_range(start..end, random.choice(scraps).unwrap());
            }
            let mut typing = Options::default();
            typing.typing_at = Some(random.usize(..=text.len()));
            let problems = Analyzer::new(language.clone(), &text).analyze(&typing).problems;
            for fix in problems.iter().flat_map(|problem| &problem.fixes) {
                assert_ne!(fix.apply(&text), text, "{name}");
            }
            let mended = mend(&language, &text, &Options::default(), false);
            assert!(mended.fixed < 40 && mended.left.problems.iter().all(|it| it.fixes.is_empty()), "{name}: {text:?}");
        }
    }
}
