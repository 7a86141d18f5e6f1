//! No fix damages a program: what holds for every fix that is shown, tried on seeded slips in the lab programs.

use std::fs;
use std::ops::Range;
use std::sync::{Arc, LazyLock};

use darn_engine::{Analysis, Analyzer, Colour, Edit, Fix, Language, Options, Problem};
use fastrand::Rng;

fn analyze(language: &Arc<Language>, text: &str) -> Analysis {
    Analyzer::new(Arc::clone(language), text).analyze(&Options::default())
}

fn titles(language: &str, text: &str) -> Vec<String> {
    let problems = analyze(&darn_grammars::load(language).unwrap(), text).problems;
    problems[0].fixes.iter().map(|fix| fix.title.clone()).collect()
}

/// Where the strings and comments of a text are.
fn prose(language: &Language, text: &str) -> Vec<Range<usize>> {
    let spans = language.spans(text, 0).into_iter();
    spans.filter(|(_, colour)| matches!(colour, Colour::Text | Colour::Comment)).map(|(range, _)| range).collect()
}

fn for_each_slip(mut check: impl FnMut(&Arc<Language>, &str, &Problem)) {
    static SLIPS: LazyLock<Vec<(Arc<Language>, String, Problem)>> = LazyLock::new(slips);
    for (language, text, problem) in &*SLIPS {
        check(language, text, problem);
    }
}

/// Programs that have lost, gained or changed one sign of their code, each with its first problem.
fn slips() -> Vec<(Arc<Language>, String, Problem)> {
    let mut random = Rng::with_seed(14);
    let mut slips = Vec::new();
    for name in ["c", "java", "javascript", "python"] {
        let language = darn_grammars::load(name).unwrap();
        let folder = format!("{}/../tests/programs/{name}", env!("CARGO_MANIFEST_DIR"));
        let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
        paths.sort();
        for _ in 0..60 {
            let mut text = fs::read_to_string(random.choice(&paths).unwrap()).unwrap();
            let prose = prose(&language, &text);
            let signs = text.match_indices(|c| "()[]{},;:=+".contains(c)).map(|(at, _)| at);
            let at =
                random.choice(signs.filter(|at| !prose.iter().any(|it| it.contains(at))).collect::<Vec<_>>()).unwrap();
            match random.u8(..4) {
                0 => text.insert(at, random.choice(['(', ')', ',', ']', '=']).unwrap()),
                1 => text.replace_range(at..=at, random.choice([",", ")", "[", ":"]).unwrap()),
                _ => text.replace_range(at..=at, " "),
            }
            if let Some(problem) = analyze(&language, &text).problems.into_iter().next() {
                slips.push((Arc::clone(&language), text, problem));
            }
        }
    }
    assert!(slips.len() > 150, "{}", slips.len());
    slips
}

fn is_made_of_edits(fix: &Fix) -> bool {
    ["insert `", "delete `", "change `"].iter().any(|verb| fix.title.starts_with(verb))
}

/// The start of a piece of code, as a title shows it.
fn shown(code: &str) -> String {
    code.split_whitespace().collect::<Vec<_>>().join(" ").chars().take(20).collect()
}

#[test]
fn a_title_names_every_edit() {
    for_each_slip(|_, text, problem| {
        for fix in problem.fixes.iter().filter(|fix| is_made_of_edits(fix)) {
            for piece in fix.edits.iter().flat_map(|edit| [&text[edit.start..edit.end], &edit.text]).map(shown) {
                assert!(piece.is_empty() || fix.title.contains(&format!("`{piece}")), "{fix:?}\n{text}");
            }
        }
    });
}

#[test]
fn the_inside_of_a_string_or_comment_changes_only_if_the_title_says_so() {
    for_each_slip(|language, text, problem| {
        let prose = prose(language, text);
        for fix in &problem.fixes {
            let touches = |edit: &&Edit| prose.iter().any(|it| edit.start < it.end && it.start < edit.end);
            let says_so =
                fix.title.contains(['"', '\'', '\\']) || fix.title.contains("``") || fix.title.contains("quotes");
            assert!(says_so || fix.edits.iter().filter(touches).count() == 0, "{fix:?}\n{text}");
        }
    });
}

#[test]
fn no_fix_has_an_edit_that_it_could_do_without() {
    for_each_slip(|language, text, problem| {
        for fix in problem.fixes.iter().filter(|fix| is_made_of_edits(fix) && fix.edits.len() > 1) {
            for spared in 0..fix.edits.len() {
                let mut part = fix.clone();
                part.edits.remove(spared);
                assert!(!analyze(language, &part.apply(text)).problems.is_empty(), "{fix:?}\n{text}");
            }
        }
    });
}

#[test]
fn a_first_fix_keeps_the_authors_words_where_only_a_sign_was_wrong() {
    let words = |text: &str| text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).count();
    let (mut all, mut dropping) = (0, Vec::new());
    for_each_slip(|_, text, problem| {
        all += 1;
        if words(&problem.fixes[0].apply(text)) < words(text) {
            assert!(!problem.sure || problem.kind != "extra-token", "{problem:?}\n{text}");
            dropping.push(problem.fixes[0].title.clone());
        }
    });
    assert!(dropping.len() * 50 <= all, "{dropping:?} of {all}");
}

#[test]
fn alternatives_are_ones_that_a_person_might_mean() {
    let python = darn_grammars::load("python").unwrap();
    for text in ["print(len(marks)\n", "n = len(marks\n", "n = len(marks]\n"] {
        for fix in &analyze(&python, text).problems[0].fixes {
            let mended = fix.apply(text);
            assert!(!mended.contains(",)") && !mended.contains("len["), "{mended}");
        }
    }
    assert_eq!(titles("c", "void f(int n) {\n    n = 1\n    g(n);\n}\n").iter().find(|it| it.contains(";;")), None);
    assert_eq!(titles("python", "p = \"C:\\Users\\new\"\n")[..2], ["insert `r`", "double each `\\`"]);
}

#[test]
fn a_guess_is_worded_as_one() {
    let problems = analyze(&darn_grammars::load("c").unwrap(), "void wait(void) {\n    while () tick();\n}\n").problems;
    assert!(problems[0].message.starts_with("Perhaps "), "{problems:?}");
}
