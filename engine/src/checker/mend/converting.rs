//! Fixes for a value of the wrong type: call it, convert it, quote it otherwise, or change the type that is declared.

use super::evidence::type_word;
use crate::checker::check::{Model, Proposal, insert};
use crate::checker::hir::{Literal, Node, NodeId};
use crate::checker::infer::{Place, Ty, Type};
use crate::language::naming::{Sort, Template};
use crate::text::Edit;

/// How much of a value is searched for a call.
const MOST_SEARCHED: usize = 16;

pub fn mismatch(model: &Model, value: NodeId, expected: Ty, found: Ty, place: Place) -> Vec<Proposal> {
    let mut proposals: Vec<Proposal> =
        calling(model, value, found).into_iter().chain(requoting(model, value, expected)).collect();
    let declared = match place {
        Place::Assignment(target) if matches!(model.hir[target], Node::Variable { .. }) => Some(target),
        Place::Assignment(target) if model.hir[target] == Node::Name => model.declaring_item(target),
        Place::Return(function) => Some(function),
        _ => None,
    };
    let retyped = declared.and_then(|item| retyping(model, item, found));
    let conversions = model.alternatives(expected).into_iter().flat_map(|to| converting(model, value, found, to));
    let clues = [
        format!("retype for {}", source_of(model, value)),
        format!("retype {} as {}", type_word(model, expected), type_word(model, found)),
    ];
    let calls =
        model.hir.descendants(value).take(MOST_SEARCHED).filter(|&it| matches!(model.hir[it], Node::Call { .. }));
    let function =
        calls.map(|it| model.library_call(it)).find(|it| !it.is_empty()).map(|it| format!("retype after {it}"));
    proposals.extend(conversions.chain(retyped.map(|it| it.because(clues).because(function))));
    proposals
}

pub fn operands(model: &Model, node: NodeId, left: Ty, right: Option<Ty>) -> Vec<Proposal> {
    let sides = match (model.hir[node], right) {
        (Node::Binary { left: one, right: other, .. }, Some(right)) => vec![(one, left, right), (other, right, left)],
        (Node::Assign { value, .. }, Some(right)) => vec![(value, right, left)],
        (Node::Unary { operand, .. }, _) => vec![(operand, left, Ty::UNKNOWN)],
        _ => Vec::new(),
    };
    let calls = sides.iter().filter_map(|&(operand, ty, _)| calling(model, operand, ty));
    let requoted = sides.iter().filter_map(|&(operand, _, other)| requoting(model, operand, other));
    // In `count + 1` it is the variable that should be a number, and not the 1 that should be text.
    let has_name = sides.iter().any(|&(operand, ..)| model.hir[operand] == Node::Name);
    let is_meant =
        |operand: NodeId| has_name && matches!(model.hir[operand], Node::Literal(Literal::Integer | Literal::Real));
    let converted = sides
        .iter()
        .filter(|&&(operand, _, other)| other.is_known() && !is_meant(operand))
        .flat_map(|&(operand, ty, other)| converting(model, operand, ty, other));
    calls.chain(requoted).chain(converted).collect()
}

/// What makes a value, as words for clues.
fn source_of(model: &Model, value: NodeId) -> &'static str {
    match (model.hir[value], model.hir[model.origin(value)]) {
        (Node::Literal(_), _) => "a constant",
        (_, Node::Call { .. }) => "a call",
        _ => "a value",
    }
}

/// Adds the `()` to a function or class that is only named, where it is named.
pub fn calling(model: &Model, value: NodeId, ty: Ty) -> Option<Proposal> {
    let (hir, origin) = (model.hir, model.origin(value));
    let is_callable = match model.get(ty) {
        Type::Function(..) => true,
        Type::Class(_) => model.traits.calls_construct,
        _ => false,
    };
    let proposal =
        Proposal { is_near: true, ..Proposal::new([insert(hir.end(origin), "()")]) }.because(["call it".to_owned()]);
    (is_callable && matches!(hir[origin], Node::Name | Node::Member { .. })).then_some(proposal)
}

/// Where the value was read in, if it was, and where it is used.
fn converting(model: &Model, value: NodeId, from: Ty, to: Ty) -> Vec<Proposal> {
    let (hir, origin) = (model.hir, model.origin(value));
    let is_source = origin != hir.without_parentheses(value)
        && matches!(hir[origin], Node::Call { .. })
        && model.sort(to) != Some(Sort::Text)
        && model.type_of(origin) == from;
    let places = is_source.then_some(origin).into_iter().chain([value]);
    let proposals = places.flat_map(|place| {
        model.language.rules().conversions(model, place, from, to).into_iter().map(move |(before, after)| {
            let title =
                format!("write `{before}{}{after}`", if hir.text(place).len() > 12 { "…" } else { hir.text(place) });
            let title = if place == value { title } else { format!("{title} on line {}", model.line_of(place)) };
            let clues = [
                format!("convert {} from {}", type_word(model, from), source_of(model, value)),
                format!("convert below its source {}", is_source && place == value),
            ];
            let proposal = Proposal::new([insert(hir.start(place), before), insert(hir.end(place), after)]);
            proposal.guess().titled(title).because(clues)
        })
    });
    proposals.collect()
}

/// `'a'` for `"a"`, and the other way round.
fn requoting(model: &Model, value: NodeId, wanted: Ty) -> Option<Proposal> {
    let text = model.hir.text(value);
    let inside = text.get(1..text.len().checked_sub(1)?).filter(|inside| !inside.contains(['"', '\'']))?;
    let is_text = |ty: Ty| {
        model.sort(ty) == Some(Sort::Text)
            || model.dimensions(ty).0 == 1 && model.sort(model.dimensions(ty).1) == Some(Sort::Letter)
    };
    let template = match model.hir[value] {
        Node::Literal(Literal::Text)
            if !is_text(wanted) && matches!(model.sort(wanted), Some(Sort::Letter | Sort::Whole)) =>
        {
            let is_one = inside.strip_prefix('\\').unwrap_or(inside).chars().count() == 1 && text.starts_with('"');
            let is_digit =
                model.sort(wanted) == Some(Sort::Whole) && inside.starts_with(|it: char| it.is_ascii_digit());
            (is_one && !is_digit).then_some(Template::Letter)?
        }
        Node::Literal(Literal::Character) if is_text(wanted) => Template::Text,
        _ => return None,
    };
    model.naming.write(Template::Letter, &[])?;
    let edit = Edit::new(model.hir.range(value), model.naming.write(template, &[("name", inside)])?);
    Some(Proposal::new([edit]).because(["requote".to_owned()]))
}

/// Changes the type of a variable or a function of the checked file, if it is a single word that is that one's own.
fn retyping(model: &Model, item: NodeId, ty: Ty) -> Option<Proposal> {
    let (hir, name) = (model.hir, model.hir.last_name(item)?);
    let (Node::Variable { typed: Some(typed), .. } | Node::Function { returns: Some(typed), .. }) = hir[item] else {
        return None;
    };
    let is_simple =
        matches!(hir[typed], Node::Primitive | Node::Name | Node::Generic { .. }) && !hir.range(typed).is_empty();
    let is_spelt = matches!(model.get(ty), Type::Primitive(_) | Type::Instance(..))
        && model.primitive_name(ty) != "void"
        && !model.spell(ty).contains('?');
    let next =
        model.declarator(item).and_then(|it| model.tree.beside_range(it, 1)).map_or("", |it| model.tree.text(it));
    let is_shared = matches!(hir[item], Node::Variable { .. }) && (model.text_beside(name, -1) == "," || next == ",");
    let title = format!("make {} `{}`", model.quote(name), model.spell(ty));
    (is_simple && is_spelt && !is_shared)
        .then(|| Proposal::new([Edit::new(hir.range(typed), model.spell(ty))]).guess().titled(title))
}
