//! What holds for any text in any built-in language, tried on seeded damage to its sample cases.

use std::sync::Arc;

use darn_engine::checker::query::Project;
use darn_engine::{Analysis, Analyzer, Colour, Find, Language, Level, Limit, Method, Options, mend};
use fastrand::Rng;

const SCRAPS: [&str; 24] = [
    "(", ")", "{", "}", "[", "]", "\"", "'", "\"\"\"", "/*", "*/", "\n", "\r\n", "\t", "    ", ";", ":", ",", "\\",
    "#", "é", "“", "\0", " if ",
];

fn languages(level: impl Fn(Level) -> bool) -> impl Iterator<Item = (Arc<Language>, Vec<String>)> {
    darn_grammars::all().iter().filter(move |about| level(about.level)).map(|about| {
        let cases =
            std::fs::read_to_string(format!("{}/{}/cases.txt", env!("CARGO_MANIFEST_DIR"), about.name)).unwrap();
        let texts =
            cases.split("=== ").filter_map(|case| Some(case.split_once('\n')?.1.split("---").next()?.to_owned()));
        (darn_grammars::load(&about.name).unwrap(), texts.collect())
    })
}

/// A range of the text, and a scrap or a piece of the text to put there.
fn damage(random: &mut Rng, text: &str) -> (std::ops::Range<usize>, String) {
    let range = |random: &mut Rng, longest: usize| {
        let start = text.floor_char_boundary(random.usize(..=text.len()));
        start..text.floor_char_boundary(start + random.usize(..=longest))
    };
    let new = match random.u8(..3) {
        0 => "",
        1 => random.choice(SCRAPS).unwrap(),
        _ => &text[range(random, 12)],
    };
    (range(random, 4), new.to_owned())
}

/// Set `DARN_ROUNDS` for a longer search.
fn rounds(usual: usize) -> usize {
    std::env::var("DARN_ROUNDS").map_or(usual, |rounds| rounds.parse().unwrap())
}

fn analyze(language: &Arc<Language>, text: &str) -> Analysis {
    Analyzer::new(Arc::clone(language), text).analyze(&Options::default())
}

#[test]
fn an_analysis_after_edits_equals_one_from_scratch() {
    for (language, mut texts) in languages(|level| level != Level::Colour) {
        let mut random = Rng::with_seed(1);
        let is_valid = |text: &&String| analyze(&language, text).problems.is_empty();
        let first = texts.iter().find(is_valid).unwrap();
        // Long enough for many checkpoints, where the language lets programs follow one another.
        // A judge keeps none, and takes far longer over a text that the damage has broken on every line.
        let length = if language.about().is_judged { 1000 } else { 6000 };
        let mut text = first.repeat(length / first.len() + 1);
        if !is_valid(&&text) {
            texts.sort_by_key(String::len);
            text = texts.iter().rfind(is_valid).unwrap().clone();
        }
        let mut analyzer = Analyzer::new(Arc::clone(&language), &text);
        let mut undo = Vec::new();
        for _ in 0..rounds(10) {
            let (range, new) = undo.pop_if(|_| random.bool()).unwrap_or_else(|| {
                let (range, new) = damage(&mut random, &text);
                undo.push((range.start..range.start + new.len(), text[range.clone()].to_owned()));
                (range, new)
            });
            analyzer.edit(range.clone(), &new);
            let mut options = Options::default();
            options.typing_at =
                text[range.end..].find('\n').map(|at| range.start + new.len() + at).filter(|_| random.bool());
            text.replace_range(range, &new);
            assert_eq!(
                analyzer.analyze(&options),
                Analyzer::new(Arc::clone(&language), &text).analyze(&options),
                "{text}"
            );
        }
    }
}

#[test]
fn every_fix_applies_and_taking_fixes_ends_in_a_text_that_parses() {
    for (language, texts) in languages(|level| level == Level::Grammar) {
        let mut random = Rng::with_seed(2);
        for round in 0..rounds(60) {
            let mut text = random.choice(&texts).unwrap().clone();
            text.truncate(text.floor_char_boundary(if round % 4 == 0 { random.usize(..400) } else { 600 }));
            for _ in 0..random.usize(1..5) {
                let (range, new) = damage(&mut random, &text);
                text.replace_range(range, &new);
            }
            let analysis = analyze(&language, &text);
            // Mostly at the end of a line, but a caller may name any offset at all.
            let line_ends: Vec<usize> =
                text.match_indices('\n').map(|(at, _)| at).chain([random.usize(..700)]).collect();
            let mut typing = Options::default();
            typing.typing_at = random.choice(line_ends);
            let while_typing = Analyzer::new(Arc::clone(&language), &text).analyze(&typing);
            // While the user is typing, an `#endif` may be yet to come.
            let parses = analysis.problems.iter().all(|problem| problem.kind == "unmatched-conditional");
            assert_eq!(while_typing.problems.is_empty(), parses, "{typing:?} {text:?}");
            for problem in analysis.problems.iter().chain(&while_typing.problems) {
                assert!(
                    text.is_char_boundary(problem.at)
                        && problem.marks.iter().all(|mark| text.get(mark.clone()).is_some())
                );
                for fix in &problem.fixes {
                    let fixed = fix.apply(&text);
                    assert!(fixed != text, "{text:?}");
                    assert!(fix.placeholder.clone().is_none_or(|range| fixed.get(range).is_some()), "{text:?}");
                }
            }
            let mut options = Options::default();
            options.method = if round % 3 == 0 { Method::Local } else { Method::Best };
            let mended = mend(&language, &text, &options, false);
            let left = (mended.left.problems, mended.left.limit);
            // Nothing is invented for a blank text, so that is an end too.
            let is_blank = language.spans(&mended.text, 0).iter().all(|(_, colour)| *colour == Colour::Comment);
            let is_done = is_blank || left == (Vec::new(), None);
            assert!(is_done, "{:?} {text:?} became {:?}", options.method, mended.text);
            assert_eq!(mended.fixed == 0, analysis.problems.is_empty(), "{text:?}");
        }
    }
}

#[test]
fn fifty_unclosed_brackets_are_one_problem() {
    let python = darn_grammars::load("python").unwrap();
    let text = format!("x = {}1\ny = 2\n", "f([".repeat(25));
    let problems = analyze(&python, &text).problems;
    assert_eq!(problems.len(), 1);
    assert_eq!(problems[0].fixes[0].apply(&text), format!("x = {}1{}\ny = 2\n", "f([".repeat(25), "])".repeat(25)));
}

#[test]
fn limits_are_named_and_keep_the_problems_before_them() {
    let c = darn_grammars::load("c").unwrap();
    let deep = analyze(&c, &format!("int a\nint b = 1;\nint c = {};", "(".repeat(100_000)));
    assert_eq!((deep.problems.len(), deep.limit), (1, Some(Limit::Nesting)));
    let many = analyze(&c, &format!("void f() {{\n{}}}\n", "    g()\n".repeat(80)));
    assert_eq!((many.problems.len(), many.limit), (50, Some(Limit::Problems)));
    assert_eq!(analyze(&c, &" ".repeat(Limit::MOST_BYTES + 1)).limit, Some(Limit::Size));
}

#[test]
fn a_brace_left_out_far_above_the_end_is_put_back_where_the_indentation_says() {
    let c = darn_grammars::load("c").unwrap();
    let others: String =
        (0..400).map(|number| format!("int f{number}(int n) {{\n    return n + {number};\n}}\n\n")).collect();
    let program = |brace: &str| {
        format!("{others}int g(int n) {{\n    while (n > 9) {{\n        n--;\n{brace}    return n;\n}}\n\n{others}")
    };
    let problems = analyze(&c, &program("")).problems;
    assert_eq!(problems.len(), 1);
    assert_eq!(problems[0].message, "The `{` on line 1602 is never closed.");
    assert_eq!(problems[0].fixes[0].apply(&program("")), program("    }\n"));
}

#[test]
fn the_place_of_the_last_edit_decides_between_equal_fixes() {
    let python = darn_grammars::load("python").unwrap();
    let text = "total = scale(base(3, 4, 5)\n";
    let first_fix =
        |options: &Options| Analyzer::new(Arc::clone(&python), text).analyze(options).problems[0].fixes[0].apply(text);
    assert_eq!(first_fix(&Options::default()), "total = scale(base(3, 4, 5))\n");
    let mut options = Options::default();
    options.recent.push(20..20);
    options.typing_at = Some(20);
    assert_eq!(first_fix(&options), "total = scale(base(3), 4, 5)\n");
}

#[test]
fn an_invented_value_is_a_placeholder_and_never_sure() {
    let c = darn_grammars::load("c").unwrap();
    let text = "void wait(int n) {\n    while (n<) n--;\n}\n";
    let problem = &analyze(&c, text).problems[0];
    let fix = &problem.fixes[0];
    assert!(!problem.sure);
    assert_eq!(fix.placeholder, Some(33..33 + "name".len()));
}

#[test]
fn damaged_tables_are_not_read() {
    let mut bytes = darn_grammars::load("json").unwrap().to_bytes();
    assert_eq!(Language::from_bytes(&bytes).unwrap().about().name, "json");
    let middle = bytes.len() / 2;
    bytes[middle] ^= 1;
    assert!(Language::from_bytes(&bytes).is_none());
}

#[test]
fn a_half_typed_statement_is_finished_without_swallowing_the_lines_below() {
    let c = darn_grammars::load("c").unwrap();
    let (typed, below) = ("int f(int n) {\n    n = g(n,", "\n    struct pair { int a, b; } p;\n    return n;\n}\n");
    let mut options = Options::default();
    options.typing_at = Some(typed.len());
    let text = format!("{typed}{below}");
    let problems = Analyzer::new(c, &text).analyze(&options).problems;
    let fix = &problems[0].fixes[0];
    let mut mended = fix.apply(&text);
    mended.replace_range(fix.placeholder.clone().unwrap(), "?");
    assert_eq!((problems.len(), mended), (1, format!("{typed} ?);{below}")));
}

#[test]
fn no_alternative_is_the_first_fix_with_an_idle_edit_added() {
    let python = darn_grammars::load("python").unwrap();
    let text =
        "def report(marks: list[int]):\n    mean = sum(marks) / len(marks)\n    if mean >= 70\n        print(mean)\n";
    let fixes = &analyze(&python, text).problems[0].fixes;
    assert_eq!(fixes[0].title, "insert `:`");
    assert!(fixes[1..].iter().all(|fix| !fix.edits.contains(&fixes[0].edits[0])), "{fixes:?}");
}

#[test]
fn a_fix_for_a_name_keeps_the_text_parsing_and_taking_fixes_ends() {
    let (mut options, mut fixes) = (Options::default(), 0);
    options.find = Find::All;
    for name in ["c", "java", "javascript", "pascal", "python"] {
        let (language, mut random) = (darn_grammars::load(name).unwrap(), Rng::with_seed(7));
        let cases = std::fs::read_to_string(format!("{}/{name}/names.txt", env!("CARGO_MANIFEST_DIR"))).unwrap();
        let texts: Vec<&str> =
            cases.split("\n=== ").filter_map(|case| case.split_once('\n')?.1.split("---").next()).collect();
        for round in 0..rounds(150) {
            let mut text = random.choice(&texts).unwrap().replace('\n', if round % 5 == 0 { "\r\n" } else { "\n" });
            for _ in 0..random.usize(..3) {
                let (range, new) = damage(&mut random, &text);
                text.replace_range(range, &new);
            }
            let mut analyzer = Analyzer::new(Arc::clone(&language), &text);
            let (syntax, all) = (analyze(&language, &text), analyzer.analyze(&options));
            assert!(
                syntax.problems.iter().zip(&all.problems).all(|(alone, among)| alone.message == among.message),
                "{text:?}"
            );
            for problem in &all.problems {
                assert!(problem.marks.iter().all(|mark| text.get(mark.clone()).is_some()), "{text:?}");
                for fixed in problem.fixes.iter().map(|fix| fix.apply(&text)) {
                    assert!(fixed != text, "{text:?}");
                    // A header that darn does not know excuses what its macros might explain.
                    let may_be_broken = !syntax.problems.is_empty() || problem.kind == "unknown-header";
                    assert!(may_be_broken || analyze(&language, &fixed).problems.is_empty(), "{fixed:?}");
                    fixes += usize::from(!problem.is_syntax);
                }
            }
            assert!(mend(&language, &text, &options, false).fixed < 100, "{text:?}");
            let cursor = text.floor_char_boundary(random.usize(..=text.len()));
            let start = text[..cursor].trim_end_matches(darn_engine::is_word_character).len();
            let project = Project::new(language.clone(), &text, None);
            assert!(project.completions(cursor).iter().all(|it| it.word.starts_with(&text[start..cursor])), "{text:?}");
            for place in project.uses(cursor).into_iter().flat_map(|uses| uses.all).map(|it| it.place) {
                assert!(text.get(place.start..place.end).is_some_and(|name| !name.is_empty()), "{text:?}");
            }
        }
    }
    assert!(fixes > 100);
}

/// `Analyzer::once` runs with caches that other texts have filled, and the full analysis with empty ones.
#[test]
fn a_single_look_at_a_text_equals_an_analysis_with_checkpoints() {
    for (language, texts) in languages(|level| level == Level::Grammar) {
        let (mut random, mut valid) = (Rng::with_seed(6), 0);
        for round in 0..rounds(40) {
            let mut text = mend(&language, random.choice(&texts).unwrap(), &Options::default(), false).text;
            if round % 3 == 0 {
                let (range, new) = damage(&mut random, &text);
                text.replace_range(range, &new);
            }
            let mut options = Options::default();
            options.find = if round % 2 == 0 { Find::All } else { Find::Syntax };
            let afresh = Analyzer::new(Arc::new(Language::clone(&language)), &text).analyze(&options);
            assert_eq!(Analyzer::once(Arc::clone(&language), &text, &options), afresh, "{text:?}");
            valid += usize::from(afresh.problems.is_empty());
        }
        assert!(valid >= 10, "{valid} in {}", language.about().name);
    }
}

#[test]
fn a_single_look_stops_where_checkpoints_do() {
    let python = darn_grammars::load("python").unwrap();
    let limit = |text: String| Analyzer::once(Arc::clone(&python), &text, &Options::default()).limit;
    let nested = |depth| format!("x = {}{}\n", "[".repeat(depth), "]".repeat(depth));
    assert_eq!([limit(nested(2000)), limit(nested(2001))], [None, Some(Limit::Nesting)]);
    assert_eq!(limit(format!("x = {}1\n", "- ".repeat(100_001))), Some(Limit::Nesting));
}
