//! `break`, `continue` and `return` with nothing to leave, and labels that were meant for cases.

use super::MOST_FINDINGS;
use super::finding::{Finding, Proposal, insert};
use super::program::Program;
use super::spelling::Likeness;
use super::tree::NodeId;
use crate::language::naming::labels::Label;
use crate::text::Edit;

/// How many lines are indented to bring one under the function or loop above.
const MOST_LINES: usize = 12;

pub fn find(program: &Program) -> Vec<Finding> {
    let strays = program.strays.iter().filter(|_| !program.directives.is_murky);
    strays.take(MOST_FINDINGS).map(|&jump| finding(program, jump)).collect()
}

fn finding(program: &Program, jump: NodeId) -> Finding {
    let tree = &program.tree;
    let (home, words) =
        if tree.is(jump, Label::Return) { (Label::Routine, "a function") } else { (Label::Loop, "a loop") };
    let statement = tree.outwards(jump).find(|&node| tree.is(node, Label::Statement));
    let is_alone = |&statement: &NodeId| tree.tokens(statement).first() == Some(&jump) && home == Label::Loop;
    let deletion =
        statement.filter(is_alone).map(|statement| Proposal::new([tree.delete_statement(statement)]).guess());
    let indentation = tree.language.layout.offside.then(|| indent_under(program, jump, home)).flatten();
    let message = format!("This `{}` is not inside {words}.", tree.text(jump));
    Finding::new("misplaced", tree.range(jump), message).offering(indentation.into_iter().chain(deletion)).fragile()
}

/// Indents the lines from the end of the last function or loop down to the jump's statement, as its body is.
fn indent_under(program: &Program, jump: NodeId, home: Label) -> Option<Proposal> {
    let tree = &program.tree;
    let is_below = |node: NodeId| tree.end(node) <= tree.start(jump);
    let above = tree.labelled(home).filter(|&node| is_below(node) && tree.text(node).contains(['\n', '\r']));
    let above = above.max_by_key(|&node| (tree.end(node), std::cmp::Reverse(tree.start(node))))?;
    let body = tree.labelled(Label::Statement).filter(|&it| tree.holds(above, it) && tree.starts_line(it));
    let outer =
        tree.outwards(jump).filter(|&it| tree.is(it, Label::Statement) && tree.start(it) >= tree.end(above)).last()?;
    let old = tree.indent(tree.start(outer));
    let body = body.filter(|&it| tree.indent(tree.start(it)).len() > old.len()).min_by_key(|&it| tree.start(it))?;
    let more = tree.indent(tree.start(body)).strip_prefix(old)?;
    let moved = tree.places(above).end..tree.places(outer).end;
    let firsts = tree.tokens[moved]
        .iter()
        .filter(|&&token| tree.starts_line(token) && tree.indent(tree.start(token)).starts_with(old));
    let edits: Vec<_> = firsts.map(|&token| insert(tree.line_start(tree.start(token)) + old.len(), more)).collect();
    let title = if edits.len() == 1 { "indent this line".to_owned() } else { format!("indent {} lines", edits.len()) };
    (edits.len() <= MOST_LINES).then(|| Proposal { is_guess: edits.len() > 1, ..Proposal::new(edits) }.titled(title))
}

/// `defualt:` and `case1:` in a `switch`, which nothing jumps to.
pub fn misspelt_labels(program: &Program) -> Vec<Finding> {
    let tree = &program.tree;
    let has_cases = tree.language.vocabulary.find("default", true).is_some();
    let is_label = |&&token: &&NodeId| {
        has_cases && tree.is_name(token) && tree.text_beside(token, 1) == ":" && tree.starts_line(token)
    };
    let findings = tree.tokens.iter().filter(is_label).filter_map(|&label| {
        let name = tree.text(label);
        let meant = match name.strip_prefix("case") {
            Some(number) if number.parse::<u32>().is_ok() => format!("case {number}"),
            _ => Likeness::of(name, "default").is_near(name.len()).then(|| "default".to_owned())?,
        };
        let is_in_switch = tree.outwards(label).take(4).any(|outer| tree.is(outer, Label::Switch));
        let message = format!("`{name}:` is only a label, so the `switch` never comes here; write `{meant}:`.");
        let proposal = Proposal::new([Edit::new(tree.range(label), meant)]);
        (is_in_switch && tree.text.matches(name).count() == tree.text.matches(&format!("{name}:")).count())
            .then(|| Finding::doubt("misspelt-label", tree.range(label), message).offering([proposal]))
    });
    findings.take(MOST_FINDINGS).collect()
}
