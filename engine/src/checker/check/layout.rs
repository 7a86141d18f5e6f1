//! Where the layout says one thing and the syntax another: a `;` for a body, and a line that only looks like part of one.

use super::{Finding, Model, Proposal, insert};
use crate::language::naming::labels::Label;
use crate::language::tree::{SyntaxId, Tree};
use crate::syntax::vocabulary::Class;
use crate::text::Edit;

/// No more tokens of one are read.
const LONGEST_HEADING: usize = 200;

pub fn find(model: &Model) -> Vec<Finding> {
    if model.labelling.is_empty() {
        return Vec::new();
    }
    let headings = model.tree.tokens.iter().copied().filter(|&token| model.labelling.has(token, Label::Heading));
    headings.filter_map(|end| empty_body(model, end).or_else(|| overhang(model, end))).map(Finding::fragile).collect()
}

/// The keyword that a heading starts with, given its last token.
fn keyword(tree: &Tree, end: SyntaxId) -> Option<SyntaxId> {
    if tree.spells(end, "else") { Some(end) } else { tree.tokens(tree.parent(end)?).first().copied() }
}

fn is_closer(tree: &Tree, token: SyntaxId) -> bool {
    tree.class(token) == Some(Class::BlockCloser)
}

fn empty_body(model: &Model, end: SyntaxId) -> Option<Finding> {
    let tree = model.tree;
    let stop = tree.beside(end, 1).filter(|&it| tree.spells(it, ";") && !tree.starts_line(tree.start(it)))?;
    let (next, keyword) = (tree.beside(stop, 1)?, keyword(tree, end)?);
    let is_below = tree.starts_line(tree.start(next))
        && tree.indent_width(tree.start(next)) > tree.indent_width(tree.start(keyword));
    let is_branch = !tree.parent(end).is_some_and(|it| model.labelling.has(it, Label::Loop));
    // An editor lines up what follows a `;` with the heading, so there the layout cannot tell.
    let is_idle = if is_branch { only_tests(tree, keyword, end) } else { only_counts(tree, keyword, end, next) };
    let is_body = tree.class(next) == Some(Class::BlockOpener)
        || is_below
        || is_branch && !tree.starts_line(tree.start(next))
        || is_idle;
    let message =
        format!("This `;` is the whole body of the `{}`, so what follows is not part of it.", tree.text(keyword));
    let finding = Finding::doubt("empty-body", tree.range(stop), message);
    (is_body && !is_closer(tree, next) && !tree.spells(next, "else"))
        .then(|| finding.offering([Proposal::new([Edit::new(tree.range(stop), "")])]))
}

/// The tokens of a heading after its keyword.
fn heading<'a>(tree: &Tree<'a>, keyword: SyntaxId, end: SyntaxId) -> Vec<&'a str> {
    let tokens = tree.tokens.get(tree.places(keyword).end..tree.places(end).end).unwrap_or_default();
    tokens.iter().take(LONGEST_HEADING).map(|&token| tree.text(token)).collect()
}

/// Whether a condition changes nothing and calls no function, so that with no body it is there for nothing.
fn only_tests(tree: &Tree, keyword: SyntaxId, end: SyntaxId) -> bool {
    let words = heading(tree, keyword, end);
    let changes = |word: &str| {
        matches!(word, "++" | "--" | "<<" | ">>")
            || word.ends_with('=') && words[0] == "(" && !matches!(word, "==" | "!=" | "<=" | ">=" | "===" | "!==")
    };
    // `if (scanf(…));` is a way to hush a compiler. Nobody does that with a method.
    let is_call = |three: &[&str]| {
        three[0] != "." && three[2] == "(" && three[1].ends_with(|it: char| it.is_alphanumeric() || "_)]".contains(it))
    };
    !words.is_empty() && !words.iter().any(|word| changes(word)) && !words.windows(3).any(is_call)
}

/// Whether a `for` does no more than step its variable up to a bound, and the line of `next` uses that variable.
fn only_counts(tree: &Tree, keyword: SyntaxId, end: SyntaxId, next: SyntaxId) -> bool {
    let words = heading(tree, keyword, end);
    let counter = match &words.split(|&word| word == ";").collect::<Vec<_>>()[..] {
        [_, [counter, "<" | "<=" | ">" | ">=", bound @ ..], [one, other, ")"]]
            if [one, other].contains(&counter)
                && [one, other].iter().any(|word| matches!(**word, "++" | "--"))
                && !bound.iter().any(|word| word == counter || matches!(*word, "&&" | "||")) =>
        {
            *counter
        }
        [[counter, ":=", ..] | ["(", .., counter, ":" | "of" | "in", _, ")"]] => counter,
        _ => return false,
    };
    let line_end = tree.line_end(tree.start(next));
    let mut line = tree.tokens[tree.places(next).start..].iter().take_while(|&&it| tree.start(it) < line_end);
    tree.text(keyword).eq_ignore_ascii_case("for") && line.any(|&token| tree.text(token) == counter)
}

fn overhang(model: &Model, end: SyntaxId) -> Option<Finding> {
    let (tree, (open, close)) = (model.tree, model.naming.braces.as_ref()?);
    let parent = tree.parent(end)?;
    let body =
        Some(end + 1).filter(|&body| body + 1 == tree.parts(parent).end && tree.starts_line(tree.start(body)))?;
    let (keyword, indent) = (keyword(tree, end)?, tree.indent(tree.start(body)));
    if tree.class(*tree.tokens(body).first()?) == Some(Class::BlockOpener)
        || tree.indent_width(tree.start(body)) <= tree.indent_width(tree.start(keyword))
    {
        return None;
    }
    // Where `;` parts statements, it stands between these two.
    let past = |node: SyntaxId| tree.beside(node, 1).filter(|&it| tree.spells(it, ";")).unwrap_or(node);
    let following = |&node: &SyntaxId| {
        let first = tree
            .beside(past(node), 1)
            .filter(|&it| tree.starts_line(tree.start(it)) && tree.indent(tree.start(it)) == indent)?;
        let starting = tree.ancestors(first).take_while(|&it| tree.start(it) == tree.start(first));
        starting
            .filter(|&it| tree.parent(it).is_some_and(|list| tree.holds(list, parent)) && !is_closer(tree, it))
            .last()
    };
    let lines: Vec<SyntaxId> = std::iter::successors(Some(body), following).skip(1).collect();
    let (&first, &last) = lines.first().zip(lines.last()).filter(|(first, _)| tree.tokens(**first).len() > 1)?;
    let word = tree.text(keyword);
    let message =
        format!("This line is indented as if the `{word}` owned it, but that has only one statement without `{open}`.");
    let (outer, after) = (tree.indent(tree.start(keyword)), tree.end(past(last)));
    let is_last = tree.beside(past(last), 1).is_none_or(|next| tree.starts_line(tree.start(next)));
    let closer =
        insert(if is_last { tree.line_end(after) } else { after }, format!("{}{outer}{close}", tree.line_ending()));
    let enclose = Proposal::new([insert(tree.end(end), format!(" {open}")), closer])
        .titled(format!("put the lines in `{open}` and `{close}`"));
    let dedent = lines.iter().map(|&line| Edit::new(tree.line_start(tree.start(line))..tree.start(line), outer));
    let mark = tree.start(first)..tree.end(first).min(tree.line_end(tree.start(first)));
    let proposals = [enclose, Proposal::new(dedent).titled(format!("line them up with the `{word}`"))];
    Some(Finding::doubt("misleading-indentation", mark, message).offering(proposals))
}
