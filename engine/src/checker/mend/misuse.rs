//! Fixes for a name that is used wrongly: a scalar variable that is called or subscripted, or a constant that is assigned.

use super::renaming;
use super::suspect::Suspect;
use crate::checker::check::{Finding, Model, Proposal, insert};
use crate::checker::hir::{Node, NodeId};
use crate::checker::infer::{Fault, Report, Ty, Type};
use crate::checker::resolve::{Kind, ModuleId, Symbol, Usage};
use crate::language::naming::{Sort, Template};
use crate::text::Edit;

pub fn proposals(model: &Model, report: &Report, finding: &mut Finding) -> Vec<Proposal> {
    let (hir, node) = (model.hir, report.node);
    let (subject, mut proposals) = match (report.fault, hir[node]) {
        (Fault::NotCallable(ty), Node::Call { callee, .. }) => (callee, called(model, node, callee, ty)),
        (Fault::NotIndexable(ty), Node::Index { base, .. }) => (base, subscripted(model, node, base, ty)),
        (Fault::ConstantChanged(symbol), _) => (node, changed(model, symbol).into_iter().collect()),
        _ => return Vec::new(),
    };
    // With no fix of its own, the first fix would be a change to some unrelated name.
    let is_hopeless = proposals.is_empty() && model.language.front_end.is_some();
    if hir[subject] == Node::Name && model.declaring_item(subject).is_some() && !is_hopeless && !model.traits.is_dynamic
    {
        let others = renaming::proposals(&Suspect::new(model, hir.text(subject), vec![subject])).into_iter();
        proposals.extend(
            others.map(|it| Proposal { message: None, ..it }.guess().because([format!("rename for {}", finding.kind)])),
        );
        finding.neither = Some(vec![format!("neither for {}", finding.kind)]);
    }
    proposals
}

fn called(model: &Model, call: NodeId, callee: NodeId, ty: Ty) -> Vec<Proposal> {
    let (hir, name) = (model.hir, model.hir.text(callee));
    let is_sum =
        |it: NodeId| matches!(hir[it], Node::Binary { operator, .. } if matches!(hir.text(operator), "+" | "-"));
    let hides = hir[callee] == Node::Name
        && model
            .lookup_outside(ModuleId::MAIN, name, Usage::Callee)
            .symbol()
            .is_some_and(|it| !model.kind(it).is_variable());
    let is_alone = model.statement_around(call).is_some_and(|it| hir.text(it).trim_end_matches(';') == hir.text(call));
    let proposal = match (hir.arguments(call), model.sort(ty)) {
        _ if let Some(proposal) = unhide(model, callee, hides) => proposal,
        // Without its brackets it would do nothing.
        ([], _) if is_alone => return Vec::new(),
        (arguments, _) if hides && !arguments.iter().any(|&it| is_sum(it)) => return Vec::new(),
        _ if !model.tree.text[hir.end(callee)..].trim_start().starts_with('(') => return Vec::new(),
        ([], _) => Proposal::new([Edit::new(hir.end(callee)..hir.end(call), "")]).because(["drop call".to_owned()]),
        ([_], Some(Sort::Whole | Sort::Real | Sort::Letter)) => {
            let is_spaced = model.tree.text[model.tree.line_start(hir.start(call))..model.tree.line_end(hir.end(call))]
                .contains([' '])
                && hir.text(call).contains(' ');
            let gap =
                hir.end(callee)..hir.end(call) - hir.text(call)[hir.end(callee) - hir.start(call)..].trim_start().len();
            let message = Some(format!("{} is not a function; to multiply, write a `*`.", model.quote(callee)));
            Proposal { message, ..Proposal::new([Edit::new(gap, if is_spaced { " * " } else { "*" })]) }
                .titled("insert `*`")
                .because(["multiply".to_owned()])
        }
        ([_], _) if !matches!(model.get(ty), Type::Null | Type::Module(_) | Type::Primitive(_)) => {
            rebracket(model, call, callee, ["[", "]"]).because(["subscript".to_owned()])
        }
        _ => return Vec::new(),
    };
    vec![proposal]
}

/// Takes away a variable that hides a function and is good for nothing else.
fn unhide(model: &Model, callee: NodeId, hides_library: bool) -> Option<Proposal> {
    let mut namesakes = model.declarations_named(model.hir.text(callee)).iter();
    if !hides_library && !namesakes.any(|&it| model.kind(it) == Kind::Function && model.owner(it).is_none()) {
        return None;
    }
    let symbol = model.meaning(callee).symbol().filter(|&it| it.module == ModuleId::MAIN && !model.has_value(it))?;
    let is_only_called = model.uses_of(symbol).iter().all(|&it| model.hir.call_of(it).is_some());
    let proposal = Proposal::new([model.undeclare(symbol).filter(|_| is_only_called)?]);
    Some(proposal.guess().titled(format!("delete the variable {}", model.quote(callee))).because(["unhide".to_owned()]))
}

fn subscripted(model: &Model, whole: NodeId, base: NodeId, ty: Ty) -> Vec<Proposal> {
    let hir = model.hir;
    if model.text_beside(base, 1) != "[" {
        return Vec::new();
    } else if matches!(model.get(ty), Type::Function(..) | Type::Class(_)) {
        let message = Some(format!("{} is a function, so it takes `(` and `)`.", model.quote(base)));
        return vec![Proposal { message, ..rebracket(model, whole, base, ["(", ")"]) }];
    }
    let outermost = model.subscripts(base).0;
    let cut = Proposal::new([Edit::new(hir.end(base)..hir.end(outermost), "")])
        .guess()
        .because(["cut subscript bracketed true".to_owned()]);
    let name =
        hir.descendants(base).find(|&it| !matches!(hir[it], Node::Index { .. })).filter(|&it| hir[it] == Node::Name);
    let symbol = name.and_then(|name| model.meaning(name).symbol()).filter(|it| it.module == ModuleId::MAIN);
    let deeper = symbol.zip(name).and_then(|(symbol, name)| deepen(model, symbol, model.subscripts(name).1));
    // A parameter that is never used without a subscript is an array.
    let may_cut = deeper.is_none() || symbol.is_some_and(|it| model.kind(it) != Kind::Parameter);
    may_cut.then_some(cut).into_iter().chain(deeper.map(|it| it.guess().because(["deepen".to_owned()]))).collect()
}

/// Makes a variable an array, if all its uses take it for one.
fn deepen(model: &Model, symbol: Symbol, levels: usize) -> Option<Proposal> {
    let is_parameter = model.kind(symbol) == Kind::Parameter;
    let is_possible = (is_parameter || !model.has_value(symbol))
        && model.uses_of(symbol).iter().all(|&it| model.subscripts(it).1 == levels);
    let (size, end) = (
        model.naming.write(Template::Array, &[]).filter(|_| is_possible)?,
        model.declarator(model.declaration(symbol).item)?.end,
    );
    if is_parameter && levels == 1 {
        return Some(Proposal::new([insert(end, size.replace(char::is_numeric, ""))]));
    }
    let placeholder = Some(size.trim_matches(|c: char| !c.is_ascii_digit()).to_owned());
    let more = levels.checked_sub(model.dimensions(model.declared_type(symbol, Ty::UNKNOWN)).0)?;
    Some(Proposal { placeholder, ..Proposal::new([insert(end, size.repeat(more))]) })
}

/// JavaScript's `let` for its `const`.
fn changed(model: &Model, symbol: Symbol) -> Option<Proposal> {
    let (tree, name) = (model.tree, model.declaration(symbol).name.filter(|_| symbol.module == ModuleId::MAIN)?);
    let variable = model.naming.write(Template::DeclareInPlace, &[]).filter(|it| !it.contains('{'))?;
    let mut firsts =
        tree.ancestors(tree.covering(model.hir.range(name))).take(4).filter_map(|it| tree.tokens(it).first());
    let keyword = firsts.find(|&&it| tree.text(it) == "const")?;
    Some(Proposal::new([Edit::new(tree.range(*keyword), variable.trim())]).because(["unfix".to_owned()]))
}

/// Changes the brackets that follow `head` and end `whole`.
fn rebracket(model: &Model, whole: NodeId, head: NodeId, brackets: [&str; 2]) -> Proposal {
    let (tree, hir) = (model.tree, model.hir);
    let old = tree.beside_range(hir.range(head), 1).into_iter().chain(tree.tokens_in(hir.range(whole)).last().copied());
    Proposal::new(old.zip(brackets).map(|(old, new)| Edit::new(tree.range(old), new)))
}
