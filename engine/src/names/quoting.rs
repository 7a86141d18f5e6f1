//! Where a language has one kind of quote for a letter and another for text: the wrong kind, and `/n` for `\n`.

use super::MOST_FINDINGS;
use super::finding::{Finding, Proposal};
use super::program::Program;
use super::tree::NodeId;
use crate::language::naming::{Sort, Template};
use crate::text::Edit;

pub fn find(program: &Program) -> Vec<Finding> {
    let has_letters = program.naming.write(Template::Letter, &[]).is_some();
    let findings = program.tree.tokens.iter().filter(|_| has_letters).filter_map(|&token| {
        let text = program.tree.text(token);
        let (quote, inside) =
            (text.chars().next().filter(|quote| "'\"".contains(*quote))?, text.get(1..text.len() - 1)?);
        slash_for_backslash(program, token, inside).or_else(|| match quote {
            '\'' => long_letter(program, token, inside),
            _ => text_for_letter(program, token, inside),
        })
    });
    findings.take(MOST_FINDINGS).collect()
}

fn slash_for_backslash(program: &Program, token: NodeId, inside: &str) -> Option<Finding> {
    let before = inside.strip_suffix("/n").filter(|before| !before.ends_with(['y', 'Y']) && !before.contains('/'))?;
    let slash = program.tree.start(token) + 1 + before.len();
    let finding = Finding::doubt("wrong-quotes", slash..slash + 2, "A new line is written `\\n`, not `/n`.");
    Some(finding.offering([Proposal::new([Edit::new(slash..slash + 1, "\\")])]))
}

/// C takes it for a number. Four capitals are the usual way to write a tag.
fn long_letter(program: &Program, token: NodeId, inside: &str) -> Option<Finding> {
    let is_tag = inside.len() == 4 && !inside.contains(char::is_lowercase);
    if inside.chars().nth(1).is_none() || inside.starts_with('\\') && !inside[1..].contains(' ') || is_tag {
        return None;
    }
    let text = program.naming.write(Template::Text, &[("name", inside)]).filter(|_| !inside.contains('"'));
    Some(requoted(program, token, text, "Single quotes hold one character; text goes in double quotes."))
}

/// One letter in double quotes, given to a variable for a letter or compared with one.
fn text_for_letter(program: &Program, token: NodeId, inside: &str) -> Option<Finding> {
    let tree = &program.tree;
    if inside.chars().count() != 1 || inside == "'" || !matches!(tree.text_beside(token, -1), "=" | "==" | "!=") {
        return None;
    }
    let parts = Some(tree.parts(tree.parent(token)?)).filter(|parts| parts.len() == 3 && parts.end == token + 1)?;
    let letter = program.naming.write(Template::Letter, &[("name", inside)]);
    (program.sort_of(parts.start) == Some(Sort::Letter))
        .then(|| requoted(program, token, letter, "Double quotes make text; one character goes in single quotes."))
}

fn requoted(program: &Program, token: NodeId, text: Option<String>, message: &str) -> Finding {
    let range = program.tree.range(token);
    Finding::doubt("wrong-quotes", range.clone(), message)
        .offering(text.map(|text| Proposal::new([Edit::new(range, text)])))
}
