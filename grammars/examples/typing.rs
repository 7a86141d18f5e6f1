//! darn as a library: follow a text through its edits, and take a fix.
//!
//! Run it with `cargo run -p darn-grammars --example typing`.

use darn_engine::{Analyzer, Options};

fn main() {
    let python = darn_grammars::load("python").expect("Python is built in");
    let mut text = String::from("marks = [62, 48, 75]\n");
    let mut analyzer = Analyzer::new(python, &text);

    // The analyzer has a copy of the text. Told of each edit, it parses again only what that affects.
    let typed = "print(sum(marks) / len(marks)\n";
    analyzer.edit(text.len()..text.len(), typed);
    text += typed;

    let analysis = analyzer.analyze(&Options::default());
    for problem in &analysis.problems {
        let line = text[..problem.at].matches('\n').count() + 1;
        println!("line {line}: {} ({})", problem.message, problem.kind);
        for fix in &problem.fixes {
            println!("  {}", fix.title);
        }
    }

    // Fixes come best first.
    if let Some(fix) = analysis.problems.first().and_then(|problem| problem.fixes.first()) {
        print!("\n{}", fix.apply(&text));
    }
}
