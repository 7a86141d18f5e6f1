//! The tools for those who define languages and teach error repair.

use std::fs;
use std::path::Path;

use crate::lab::{DARN, Lab, Run};

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

fn project_file(path: &str) -> String {
    fs::read_to_string(Path::new(ROOT).join(path)).unwrap()
}

fn example(folder: &str, program: &str) -> Lab {
    let lab = Lab::new();
    for name in [&format!("{folder}.darn"), program] {
        lab.write(name, project_file(&format!("examples/{folder}/{name}")));
    }
    lab
}

/// Saves each block that the page says to save, and runs each `console` block. The figures of `--explain` move with
/// the learned costs, so they are not compared.
#[test]
fn the_walk_in_the_manual_works_word_for_word() {
    let (lab, page) = (Lab::new(), project_file("docs/defining-a-language.md"));
    let parts: Vec<&str> = page.split("```").collect();
    let mut commands = 0;
    for [prose, block] in parts.as_chunks().0 {
        let (kind, body) = block.split_once('\n').unwrap();
        let named = |words: &str| Some(prose.split_once(words)?.1.split_once("`:")?.0);
        if let Some(name) = named("save this as `") {
            lab.write(name, body);
        } else if let Some(name) = named("Add this to `") {
            lab.write(name, lab.read(name) + body);
        } else if kind == "console" {
            for step in format!("\n{body}").split("\n$ ").skip(1) {
                let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
                let mut printed = lab
                    .shell(&format!("{} 2>&1", command.replace("darn ", "\"$0\" ").replace(".\"$0\" ", ".darn ")))
                    .out;
                let mut shown = shown.to_owned();
                if command.contains("--explain") {
                    for text in [&mut printed, &mut shown] {
                        let rows = text.lines().filter(|row| !row.contains("best"));
                        *text =
                            rows.flat_map(str::split_whitespace).filter(|word| word.parse::<f32>().is_err()).collect();
                    }
                }
                assert_eq!(printed.trim_end(), shown.trim_end(), "{command}");
                commands += 1;
            }
        }
    }
    assert_eq!(commands, 6);
}

#[test]
fn in_pl0_a_procedure_on_its_own_gets_its_call() {
    let lab = example("pl0", "squares.pl0");
    let check = |method: &str| lab.darn(&format!("check -l pl0.darn --format short --method {method} squares.pl0")).out;
    assert_eq!(
        check("attributed"),
        "squares.pl0:10:18: This `while` needs a `do` after `last`. [insert `do`]\n\
         squares.pl0:12:5: `multiply` is a procedure, so it needs `call` before it. [insert `call`]\n"
    );
    assert!(check("local").contains("[insert `:= 0`]") || check("local").contains("[insert `:= name`]"));
    assert_eq!(check("ll").lines().count(), 2);
    assert_eq!(lab.darn("fix --guess -l pl0.darn --method attributed squares.pl0").code, 0);
    assert!(lab.read("squares.pl0").contains("last do\n  begin\n    call multiply;\n"));

    let review = lab.darn("grammar check pl0.darn");
    assert!(review.out.contains("pass the correct-prefix test") && review.out.ends_with("0 errors, 0 warnings.\n"));
}

#[test]
fn in_pl0_a_name_ends_with_its_block() {
    let lab = example("pl0", "squares.pl0");
    lab.write("a.pl0", "var x;\nprocedure p;\n  var y;\n  y := X;\nbegin y := 1 end.\n");
    let run = lab.darn("check -l pl0.darn --format short --method attributed a.pl0");
    assert_eq!(run.out, "a.pl0:5:7: `y` is not declared. [change `y` to `x`]\n");
}

#[test]
fn the_cgol_example_is_mended_and_its_dangling_operator_named() {
    let lab = example("calc", "loan.calc");
    assert_eq!(lab.darn("fix --guess -l calc.darn loan.calc").code, 0);
    assert!(lab.read("loan.calc").contains("(1 + rate, 60) in\nif rate > 0 then 9000 *"), "{}", lab.read("loan.calc"));
    assert!(lab.darn("parse -l calc.darn loan.calc").out.starts_with("binding\n  \"let\"\n  NAME rate\n"));
    let review = lab.darn("grammar check calc.darn");
    assert!(review.code == 0 && review.out.starts_with("calc.darn:16: warning: `if` dangles"), "{}", review.out);
}

#[test]
fn every_definition_in_the_project_is_valid_in_the_language_of_definitions() {
    let words = ["check", "-l", "darn", "grammars", "examples"];
    let Run { code, out, .. } = Lab::new().command(DARN).current_dir(ROOT).args(words).output().unwrap().into();
    assert!(code == 0 && out.starts_with("No problems in "), "grammars/darn/darn.darn needs the new form:\n{out}");
}

#[test]
fn grammar_check_names_each_slip_of_a_definition_at_its_line() {
    let lab = Lab::with(&[
        ("a.darn", "darn 1;\nlanguage \"a\"\ntop = \"a\" rest;\nrest ::= \"b\";\n"),
        ("b.darn", "darn 7;"),
    ]);
    let run = lab.darn("grammar check a.darn");
    let places: Vec<&str> = run.out.lines().map(|line| line.split(": ").next().unwrap()).collect();
    assert_eq!((run.code, places), (1, vec!["a.darn:2", "a.darn:4", "a.darn"]), "{}", run.out);
    assert!(lab.darn("grammar check b.darn").out.contains("format 7"));
    let run = lab.darn("grammar check missing.darn b.darn");
    assert!(run.code == 2 && run.err.contains("missing.darn") && run.out.contains("b.darn"));
}

#[test]
fn parse_gives_problems_in_the_place_of_a_tree() {
    let lab = Lab::with(&[("a.json", "[1, 2"), ("a.lua", "x = 1")]);
    let run = lab.darn("parse a.json");
    assert!(run.code == 1 && run.out.is_empty() && run.err.starts_with("a.json:1:6: "), "{}", run.err);
    let run = lab.darn("parse a.lua");
    assert!(run.code == 2 && run.err.contains("but not its grammar"), "{}", run.err);
}

#[test]
fn a_method_or_flag_that_cannot_work_is_refused() {
    let lab = Lab::with(&[("a.py", "x = (1\n"), ("a.json", "[1 2]")]);
    for (words, reason) in [
        ("check --method ll a.py", "the grammar of Python is not LL(1)"),
        ("fix --method attributed a.json", "the grammar of JSON has no attributes"),
        ("check --region 3 a.py", "--method regional"),
        ("check --method regional --region 0 a.py", "a region is a number"),
        ("check --explain --format json a.py", "--explain"),
        ("check --summary --format json a.py", "--summary"),
    ] {
        let run = lab.darn(words);
        assert!(run.code == 2 && run.err.contains(reason), "{words}: {}", run.err);
    }
    assert_eq!(lab.darn_reading("fix -l json --method ll -", b"[1 2]").out, "[1, 2]");
}

#[test]
fn the_regional_method_keeps_to_the_statement_in_python() {
    let fixed = |text: &str, flags: &str| {
        Lab::new().darn_reading(&format!("fix -l python --method regional{flags} -"), text.as_bytes()).out
    };
    let (open, close) = ("(".repeat(50), ")".repeat(50));
    let fifty = [format!("x = {open}1\ny = 2\n"), format!("x = {open}1{close}\ny = 2\n")];
    for (broken, mended) in [
        ("if x > 1\n    y = 2\n", "if x > 1:\n    y = 2\n"),
        ("x = f(1,\n      g(2)\ny = 3\n", "x = f(1,\n      g(2))\ny = 3\n"),
        ("while f(x:\n    x = 1\n", "while f(x):\n    x = 1\n"),
        ("def f():\n    return [1\n", "def f():\n    return [1]\n"),
        ("x = 1\n  y = 2\n", "x = 1\ny = 2\n"),
        (&fifty[0], &fifty[1]),
    ] {
        for flags in ["", " --region 5", " --region all"] {
            assert_eq!(fixed(broken, flags), mended, "{flags}");
        }
    }
}
