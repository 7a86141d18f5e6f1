//! `break`, `continue` and `return` with nothing to leave.

use super::MOST_FINDINGS;
use super::finding::{Finding, Proposal, insert};
use super::program::Program;
use super::tree::NodeId;
use crate::language::naming::labels::Label;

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
    let moved = tree.nodes[above].tokens.end..tree.nodes[outer].tokens.end;
    let firsts = tree.tokens[moved]
        .iter()
        .filter(|&&token| tree.starts_line(token) && tree.indent(tree.start(token)).starts_with(old));
    let edits: Vec<_> = firsts.map(|&token| insert(tree.line_start(tree.start(token)) + old.len(), more)).collect();
    let title = if edits.len() == 1 { "indent this line".to_owned() } else { format!("indent {} lines", edits.len()) };
    (edits.len() <= MOST_LINES).then(|| Proposal { is_guess: edits.len() > 1, ..Proposal::new(edits) }.titled(title))
}
