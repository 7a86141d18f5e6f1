//! Runs every language's `cases.txt`, and its `names.txt` with names and doubts looked for.
//!
//! A case is `=== title`, a text, and then either `--- valid`, or one `--- line:column message [first fix]` for each
//! problem followed by the mended text. With `DARN_BLESS=1` the `---` lines of broken texts are rewritten from what the
//! engine says, for you to review; the mended text is always yours to write. It has the first fix of each
//! doubt taken too. `DARN_LANGUAGE=c` runs one language alone.
//!
//! Cases are training pairs too, and training does not fit every one. Where the title ends in `(not first)`, the mended
//! text need only be reached by some choice among the fixes that are listed.

use std::sync::Arc;
use std::{env, fs};

use darn_engine::{Analyzer, Find, Language, Level, Options, mend};

fn report(language: &Arc<Language>, text: &str, options: &Options) -> String {
    let analysis = Analyzer::new(Arc::clone(language), text).analyze(options);
    assert_eq!(analysis.limit, None, "{text}");
    let lines = analysis.problems.iter().map(|problem| {
        let before = &text[..problem.at];
        let column = before.rsplit('\n').next().unwrap_or_default().chars().count() + 1;
        let title = problem.fixes.first().map_or("no fix", |fix| &fix.title);
        let doubt = if problem.is_doubt { "Doubt: " } else { "" };
        format!("--- {}:{column} {doubt}{} [{title}]\n", before.matches('\n').count() + 1, problem.message)
    });
    Some(lines.collect::<String>()).filter(|lines| !lines.is_empty()).unwrap_or("--- valid\n".to_owned())
}

/// The text with every fix taken, or `None` if something that has a fix is left.
fn wholly_mended(language: &Arc<Language>, text: &str, options: &Options) -> Option<String> {
    let mut mended = mend(language, text, options, false);
    for _ in 0..10 {
        match mended.left.problems.iter().find(|problem| problem.is_syntax || !problem.fixes.is_empty()) {
            Some(doubt) if doubt.is_doubt => {
                mended = mend(language, &doubt.fixes[0].apply(&mended.text), options, false)
            }
            Some(_) => break,
            None => return Some(mended.text),
        }
    }
    None
}

/// Whether taking one of the first problem's fixes, at most so many times over, can give the wanted text.
fn is_reached(language: &Arc<Language>, text: &str, wanted: &str, options: &Options, times: usize) -> bool {
    let problems = Analyzer::new(Arc::clone(language), text).analyze(options).problems;
    let mut fixes = problems.iter().take(times.min(1)).flat_map(|problem| &problem.fixes);
    text == wanted || fixes.any(|fix| is_reached(language, &fix.apply(text), wanted, options, times - 1))
}

#[test]
fn every_case_gets_its_message_and_its_fix() {
    let all = darn_grammars::all().iter().filter(|about| about.level != Level::Colour);
    run(&all.map(|about| about.name.as_str()).collect::<Vec<_>>(), "cases.txt", &Options::default());
}

#[test]
fn every_case_about_names_gets_its_message_and_its_fix() {
    let mut options = Options::default();
    options.find = Find::All;
    run(&["c", "cpp", "java", "javascript", "pascal", "python"], "names.txt", &options);
}

fn run(names: &[&str], file_name: &str, options: &Options) {
    let bless = env::var_os("DARN_BLESS").is_some();
    let mut failures = Vec::new();
    for about in darn_grammars::all().iter().filter(|about| names.contains(&about.name.as_str())) {
        if env::var("DARN_LANGUAGE").is_ok_and(|only| only != about.name) {
            continue;
        }
        let language = darn_grammars::load(&about.name).unwrap();
        assert_eq!(language.about(), about);
        let path = format!("{}/{}/{file_name}", env!("CARGO_MANIFEST_DIR"), about.name);
        let file = fs::read_to_string(&path).unwrap_or_else(|error| panic!("{path}: {error}"));
        let mut blessed = String::new();
        assert!(file.starts_with("=== "), "{path} has no case");
        for case in format!("\n{file}").split("\n=== ").skip(1) {
            let case = format!("{}\n", case.trim_end_matches('\n'));
            let (title, rest) = case.split_once('\n').unwrap();
            let lines: Vec<&str> = rest.split_inclusive('\n').collect();
            let first =
                lines.iter().position(|line| line.starts_with("---")).unwrap_or_else(|| panic!("{title}: no `---`"));
            let count = lines[first..].iter().take_while(|line| line.starts_with("---")).count();
            let [text, expected, mended] =
                [&lines[..first], &lines[first..first + count], &lines[first + count..]].map(<[_]>::concat);
            let found = report(&language, &text, options);
            let expected = if bless && !mended.is_empty() { found.clone() } else { expected };
            let result = wholly_mended(&language, &text, options).unwrap_or("(not mended)\n".to_owned());
            let wanted = if expected == "--- valid\n" && mended.is_empty() { &text } else { &mended };
            let is_listed = || title.ends_with("(not first)") && is_reached(&language, &text, wanted, options, 4);
            if found != expected || result != *wanted && !is_listed() {
                failures.push(format!("=== {}: {title}\n{text}{found}{result}", about.name));
            }
            blessed += &format!("=== {title}\n{text}{expected}{mended}\n");
        }
        if bless {
            fs::write(&path, blessed.trim_end().to_owned() + "\n").unwrap();
        }
    }
    assert!(failures.is_empty(), "these gave:\n\n{}", failures.join("\n"));
}
