//! Brings in what the library has: a header, an import, or the owner's name in front.

use super::finding::{Finding, Proposal, insert};
use super::program::{self, Meaning, Program};
use super::spelling::Likeness;
use super::tree::NodeId;
use super::unbound::Suspect;
use crate::language::naming::Template;
use crate::language::naming::labels::Label;
use crate::language::naming::library::{Kind, Row};
use crate::text::Edit;

/// What would have to be brought in for a name to mean something by itself.
pub fn home_of<'a>(program: &Program<'a>, name: &str) -> Option<&'a str> {
    program.naming.library.named(&program.key(name)).find_map(|row| home(&row))
}

fn home<'a>(row: &Row<'a>) -> Option<&'a str> {
    if row.kind == Kind::Module { Some(row.name) } else { row.homes().next().filter(|&home| home != row.owner) }
}

pub fn proposals(suspect: &Suspect) -> Vec<Proposal> {
    let (program, name, first) = (suspect.program, suspect.name, suspect.first());
    let (library, mut proposals) = (&program.naming.library, Vec::new());
    for row in library.named(&program.key(name)) {
        let is_fit = match row.kind {
            Kind::Function => first.call.is_some() || program.naming.ignores_case || program.is_in_namespace(&row),
            Kind::Module => suspect.form() == "owner",
            Kind::Type => suspect.form() != "set" && suspect.form() != "indexed",
            Kind::Value => !program.is_set(first),
            _ => continue,
        };
        if !is_fit {
            continue;
        }
        if program.is_in_namespace(&row) && !program.has_home(row.owner) && !program.is_qualified(first) {
            proposals.extend(from_namespace(suspect, &row));
        } else if let Some(home) = home(&row) {
            let message = match row.kind {
                Kind::Module => format!("`{name}` has to be imported before it is used."),
                _ => format!("`{name}` comes from `{home}`, which this file does not bring in."),
            };
            let modules =
                program.declared.iter().filter(|it| it.kind == program::Kind::Module && row.kind == Kind::Module);
            let is_misspelt = |&node: &NodeId| Likeness::of(program.tree.text(node), name).is_near(name.len());
            if let Some(node) = modules.map(|it| it.node).find(is_misspelt) {
                let message =
                    Some(format!("`{}` is imported, which looks like a slip for `{name}`.", program.tree.text(node)));
                let proposal = Proposal::new([Edit::new(program.tree.range(node), name)]);
                proposals.push(Proposal { message, ..proposal }.guess().because(suspect.clues("import")));
            }
            for edit in import(program, &row, first.node) {
                let title = format!("add `{}`", edit.text.trim_matches([',', ' ', '\r', '\n']));
                let proposal = Proposal { message: Some(message.clone()), is_near: true, ..Proposal::new([edit]) };
                proposals.push(proposal.titled(title).because(suspect.clues("import")));
            }
        } else if let Some(root) = row.owner.split('.').next().filter(|root| !root.is_empty()) {
            let is_bound = !matches!(program.meaning(root, first), Meaning::Unbound);
            let import = library.named(root).flat_map(|root| import(program, &root, first.node)).next();
            let whole = format!("{}.{name}", row.owner);
            let edits = suspect.rewritten(&whole).chain(import.filter(|_| !is_bound));
            let message = Some(format!("`{name}` belongs to `{}`, so it is written `{whole}`.", row.owner));
            let title = format!("change `{name}` to `{whole}`{}", if is_bound { "" } else { ", and import that" });
            let proposal = Proposal { message, is_near: first.call.is_some(), ..Proposal::new(edits) }.titled(title);
            proposals.push(
                proposal.because(suspect.clues("qualify")).because([format!("qualify with import {}", !is_bound)]),
            );
        }
    }
    proposals
}

/// Opens the row's namespace or writes it in front, and adds the row's header if that is missing too.
fn from_namespace(suspect: &Suspect, row: &Row) -> Vec<Proposal> {
    let (program, name, node) = (suspect.program, suspect.name, suspect.first().node);
    let write = |template| program.naming.write(template, &[("home", row.owner), ("name", name)]);
    let (Some(whole), Some(opening)) = (write(Template::Qualified), write(Template::Opening)) else {
        return Vec::new();
    };
    let header = import(program, row, node).pop().filter(|_| !program.is_included(row));
    let more = header.as_ref().map_or(String::new(), |it| format!(", and add `{}`", it.text.trim()));
    let message = Some(format!("`{name}` belongs to `{}`: write `{whole}`, or `{opening}` at the top.", row.owner));
    let proposal = |edits: Vec<Edit>, title: String| {
        Proposal { message: message.clone(), is_near: true, ..Proposal::new(edits) }.titled(title + &more)
    };
    let mut line = line_above(program, node, &opening);
    if let Some(header) = &header {
        line.text.insert_str(0, &header.text);
    }
    let opened = proposal(vec![line], format!("add `{opening}`"));
    let written = proposal(
        header.into_iter().chain(suspect.rewritten(&whole)).collect(),
        format!("change `{name}` to `{whole}`"),
    );
    // A program that spells the namespace out elsewhere means to do so here.
    let mut both =
        if program.uses.iter().any(|it| program.is_qualified(it)) { [written, opened] } else { [opened, written] };
    both[0].clues = suspect.clues("import");
    both[1].clues = suspect.clues("qualify");
    both.into()
}

/// The ways to bring a row in above a node.
pub fn import(program: &Program, row: &Row, above: NodeId) -> Vec<Edit> {
    let Some(home) = home(row) else { return Vec::new() };
    let write = |template| program.naming.write(template, &[("home", home), ("name", row.name)]);
    if let Some((text, end)) = write(Template::ImportBeside).zip(last_above(program, Label::Home, above)) {
        return vec![insert(end, text)];
    }
    write(Template::Import).map(|line| line_above(program, above, &line)).into_iter().collect()
}

/// Where the last node with a label ends, of those above a node.
fn last_above(program: &Program, label: Label, above: NodeId) -> Option<usize> {
    let tree = &program.tree;
    tree.labelled(label).map(|node| tree.end(node)).filter(|&end| end <= tree.start(above)).max()
}

/// Adds a line after the headers or imports at the top.
fn line_above(program: &Program, above: NodeId, line: &str) -> Edit {
    let (tree, ending) = (&program.tree, program.tree.line_ending());
    let header =
        program.directives.headers.iter().map(|header| header.end).rfind(|&end| end <= tree.start(tree.tokens[0]));
    match header.or_else(|| last_above(program, Label::Preamble, above)) {
        Some(end) if tree.line_end(end) <= tree.start(above) => insert(tree.line_end(end), format!("{ending}{line}")),
        Some(end) => insert(end, format!(" {line}")),
        None => insert(tree.line_start(tree.start(tree.tokens[0])), format!("{line}{ending}")),
    }
}

/// Headers that do not exist, and are spelt nearly as a usual one is.
pub fn misspelt_headers(program: &Program) -> Vec<Finding> {
    let (text, library, mut findings) = (program.tree.text, &program.naming.library, Vec::new());
    for range in program.directives.headers.iter().filter(|range| text[..range.start].ends_with('<')) {
        let written = &text[range.clone()];
        if program.naming.lacks_library || library.named(written).next().is_some() {
            continue;
        }
        let usual = program.naming.usual.iter().filter(|it| library.named(it).any(|row| row.kind == Kind::Home));
        let small = written.to_lowercase().replace(' ', "");
        // C++'s headers once had `.h`.
        let is_old_name = |header: &str| small.strip_suffix(".h") == Some(header);
        let distance_to = |header: &str| if is_old_name(header) { 1 } else { strsim::osa_distance(&small, header) };
        let nearest = usual.map(|header| (distance_to(header), header)).min();
        let Some((distance @ ..=2, header)) = nearest.filter(|_| small.len() >= 4) else { continue };
        let is_wanted =
            |name: &str| library.named(name).any(|row| home(&row) == Some(header) && !program.is_brought_in(&row));
        let is_needed = program
            .uses
            .iter()
            .any(|it| matches!(it.meaning, Meaning::Unseen) && is_wanted(program.tree.text(it.node)));
        if is_needed || distance < 2 {
            let message = format!("There is no standard header `{written}`; it looks like a slip for `{header}`.");
            let finding = Finding { is_doubt: !is_needed, ..Finding::new("unknown-header", range.clone(), message) };
            findings.push(finding.offering([Proposal::new([Edit::new(range.clone(), header)])]));
        }
    }
    findings
}
