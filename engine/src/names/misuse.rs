//! Names that are used as what they are not: a plain variable that is called or subscripted, a constant that is changed.

use super::finding::{Finding, Proposal, insert};
use super::program::{Declared, FILE, Kind, MOST_COMPARED, Meaning, Program, Use};
use super::tree::NodeId;
use super::unbound::Suspect;
use super::{MOST_FINDINGS, renaming};
use crate::language::naming::labels::Label;
use crate::language::naming::{Sort, Template, library};
use crate::text::Edit;

pub fn find(program: &Program) -> Vec<Finding> {
    let uses = program.uses.iter().filter(|place| !place.is_quiet && !program.scopes[FILE].is_open);
    let has_type = |place: &Use| program.variable(place).is_some_and(|it| it.typed.is_some());
    let findings =
        uses.filter_map(|place| {
            let suspect = || Suspect { program, name: program.tree.text(place.node), uses: vec![place] };
            let mut finding =
                called(program, place).or_else(|| subscripted(program, place)).or_else(|| changed(program, place))?;
            // With no fix of its own, a finding would have a stranger's name for its first.
            let is_hopeless = finding.proposals.is_empty() && finding.kind == "constant-changed" && has_type(place);
            if matches!(place.meaning, Meaning::Declared(_)) && !is_hopeless {
                let others = renaming::proposals(&suspect()).into_iter();
                finding.proposals.extend(others.map(|it| {
                    Proposal { message: None, ..it }.guess().because([format!("rename for {}", finding.kind)])
                }));
                finding.neither = Some(vec![format!("neither for {}", finding.kind)]);
            }
            Some(finding.fragile())
        });
    findings.take(MOST_FINDINGS).collect()
}

fn called(program: &Program, place: &Use) -> Option<Finding> {
    let (tree, call) = (&program.tree, &program.calls[place.call?]);
    let Meaning::Declared(at) = place.meaning else { return None };
    let (declared, name) = (&program.declared[at], tree.text(place.node));
    let alike = program.alike(declared);
    // Where any variable may hold a function, only one that has been given nothing but numbers is plain.
    let is_number = alike.len() <= MOST_COMPARED
        && alike.iter().all(|&at| program.declared[at].flags.has(Label::Plain))
        && (!program.naming.hoists
            || program.scopes[declared.scope].unit == program.scopes[place.scope].unit
                && tree.parent(declared.node).is_some_and(|statement| tree.end(statement) <= tree.start(place.node)));
    if !program.is_plain(declared) && !is_number {
        return None;
    }
    let is_library_function = |row: library::Row| row.kind == library::Kind::Function && program.is_brought_in(&row);
    let is_sum = |&argument: &NodeId| {
        tree.parts(argument).len() == 3 && matches!(tree.text(tree.parts(argument).start + 1), "+" | "-")
    };
    if program.naming.library.named(name).any(is_library_function) && !call.arguments.iter().any(is_sum) {
        let message = format!("Your variable `{name}` hides the function `{name}`; give the variable another name.");
        return Some(Finding::new("not-a-function", tree.range(place.node), message));
    }
    let is_array = program.sort(declared).is_some_and(|(_, levels)| levels > 0);
    let proposal = match is_array {
        _ if call.arguments.len() != 1 => None,
        true => Some(rebracket(program, call.node, place.node, ["[", "]"]).because(["subscript".to_owned()])),
        false => Some(Proposal::new([insert(tree.end(place.node), "*")]).because(["multiply".to_owned()])),
    };
    let message = match is_array {
        _ if proposal.is_none() => format!("`{name}` is not something that can be called."),
        true => format!("`{name}` is an array, so it takes `[` and `]`."),
        false => format!("`{name}` is not a function; to multiply, write a `*`."),
    };
    Some(Finding::new("not-a-function", tree.range(place.node), message).offering(proposal))
}

fn subscripted(program: &Program, place: &Use) -> Option<Finding> {
    let (tree, name) = (&program.tree, program.tree.text(place.node));
    let finding = |message| Finding::new("not-an-array", tree.range(place.node), message);
    if place.levels == 0 {
        return None;
    }
    let is_bracketed = tree.text_beside(place.node, 1) == "[";
    if matches!(place.meaning, Meaning::Library(row) if row.arguments().is_some() && is_bracketed) {
        let proposal = rebracket(program, tree.parent(place.node)?, place.node, ["(", ")"]);
        return Some(finding(format!("`{name}` is a function, so it takes `(` and `)`.")).offering([proposal]));
    }
    let declared = program.variable(place)?;
    let (_, levels) = program.sort(declared).filter(|&(sort, levels)| sort != Sort::Text && levels < place.levels)?;
    let element = tree.outwards(place.node).nth(levels)?;
    // C lets the subscript and the array change places.
    let inside = tree.parts(tree.parent(element)?).filter(|&part| part != element);
    if inside.filter_map(|part| program.value(part)).any(|value| value.levels > 0 || value.sort == Some(Sort::Text)) {
        return None;
    }
    let cut = [tree.start(place.whole)..tree.start(element), tree.end(element)..tree.end(place.whole)];
    let cut = Proposal::new(cut.map(|range| Edit::new(range, ""))).guess();
    let deeper = deepen(program, declared, place).map(|proposal| proposal.guess().because(["deepen".to_owned()]));
    // A parameter that is never used without a subscript is an array.
    let may_cut = deeper.is_none() || declared.kind != Kind::Parameter;
    let cut = may_cut.then(|| cut.because([format!("cut subscript bracketed {is_bracketed}")]));
    let proposals = cut.into_iter().chain(deeper);
    let message = match levels {
        0 => format!("`{name}` is a single value, not an array."),
        _ => format!("`{}` is a single value, not an array.", tree.text(element)),
    };
    Some(finding(message).offering(proposals))
}

/// Makes a variable an array, if all its uses take it for one.
fn deepen(program: &Program, declared: &Declared, place: &Use) -> Option<Proposal> {
    let mut uses = program
        .uses_of(program.tree.text(place.node))
        .filter(|it| program.variable(it).is_some_and(|it| it.node == declared.node));
    let is_possible =
        (declared.kind == Kind::Parameter || !program.has_value(declared)) && uses.all(|it| it.levels == place.levels);
    let size = program.naming.write(Template::Array, &[]).filter(|_| is_possible)?;
    if declared.kind == Kind::Parameter && place.levels == 1 {
        return Some(Proposal::new([insert(program.tree.end(declared.item), size.replace(char::is_numeric, ""))]));
    }
    let placeholder = Some(size.trim_matches(|c: char| !c.is_ascii_digit()).to_owned());
    let edit = insert(program.tree.end(declared.item), size.repeat(place.levels.checked_sub(declared.levels)?));
    Some(Proposal { placeholder, ..Proposal::new([edit]) })
}

fn changed(program: &Program, place: &Use) -> Option<Finding> {
    let declared = program
        .variable(place)
        .filter(|it| it.flags.has(Label::Fixed) && place.levels == 0 && program.is_set(place))?;
    // A typed constant may get its value later, or be a pointer to what is constant. Its address is free to take.
    let is_plain = program.has_value(declared) && program.sort(declared).is_some_and(|(_, levels)| levels == 0);
    if declared.typed.is_some() && !is_plain || program.tree.text_beside(place.node, -1) == "&" {
        return None;
    }
    let what = if declared.kind == Kind::Function { "not a variable" } else { "a constant" };
    let message = format!("`{}` is {what}, so it cannot be given a value.", program.tree.text(place.node));
    let keyword = declared.declaration.and_then(|statement| program.tree.tokens(statement).first());
    let variable = program.naming.write(Template::DeclareInPlace, &[]).filter(|it| !it.contains('{'));
    let edit =
        keyword.zip(variable).map(|(&keyword, variable)| Edit::new(program.tree.range(keyword), variable.trim()));
    let proposal = edit.map(|edit| Proposal::new([edit]).because(["unfix".to_owned()]));
    Some(Finding::new("constant-changed", program.tree.range(place.node), message).offering(proposal))
}

/// Changes the brackets that follow `name` and end `whole`.
fn rebracket(program: &Program, whole: NodeId, name: NodeId, brackets: [&str; 2]) -> Proposal {
    let tree = &program.tree;
    let old = tree.beside(name, 1).into_iter().chain(tree.tokens(whole).last().copied());
    Proposal::new(old.zip(brackets).map(|(old, new)| Edit::new(tree.range(old), new)))
}
