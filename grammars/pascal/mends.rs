//! The fixes that only Pascal has.

use darn_engine::Edit;
use darn_engine::checker::check::{Model, Proposal, insert};
use darn_engine::checker::hir::{Literal, Node, NodeId};
use darn_engine::checker::infer::{Fault, Place, Report, Ty, Type};
use darn_engine::checker::mend::{Mends, is_nearly_known};
use darn_engine::checker::resolve::{Kind, ModuleId, Usage};

use super::Pascal;
use super::typing::{Family, family, faults};

impl Mends for Pascal {
    fn propose(&self, model: &Model, report: &Report) -> Vec<Proposal> {
        propose(model, report).into_iter().collect()
    }

    fn conversions(&self, model: &Model, value: NodeId, from: Ty, to: Ty) -> Vec<(String, String)> {
        let names: &[&str] = match (family(model, from), family(model, to)) {
            (Family::Real, Family::Whole) => &["round", "trunc"],
            (Family::Letter | Family::Enumeration | Family::Truth, Family::Whole) => &["ord"],
            (Family::Whole, Family::Letter) => &["chr"],
            (Family::Whole, Family::Text) => &["IntToStr"],
            (Family::Real, Family::Text) => &["FloatToStr"],
            (Family::Text, Family::Whole) => &["StrToInt"],
            (Family::Text, Family::Real) => &["StrToFloat"],
            (Family::Text, Family::Letter) if model.hir[value] == Node::Name => {
                return vec![(String::new(), "[1]".to_owned())];
            }
            (Family::Whole, Family::Truth) if model.hir[value] == Node::Name => {
                return vec![(String::new(), " <> 0".to_owned())];
            }
            (Family::Pointer, _) if model.argument(from, 0) == to => return vec![(String::new(), "^".to_owned())],
            _ => &[],
        };
        let is_there = |name: &&&str| {
            model.lookup(ModuleId::MAIN, name, value, Usage::Callee).symbol().is_some_and(|it| model.is_library(it))
        };
        names.iter().filter(is_there).map(|name| (format!("{name}("), ")".to_owned())).collect()
    }
}

fn propose(model: &Model, report: &Report) -> Option<Proposal> {
    let (hir, node) = (model.hir, report.node);
    match (report.fault, hir[node]) {
        (Fault::Mismatch { expected, found, place }, _) => {
            let pair = (family(model, found), family(model, expected));
            match (pair, hir[node]) {
                ((Family::Real, Family::Whole), _) => whole_division(model, node),
                ((Family::Text | Family::Letter, Family::Whole | Family::Real), Node::Literal(_)) => {
                    unquoted(model, node)
                }
                ((Family::Whole, Family::Text | Family::Letter), Node::Literal(_)) if place != Place::Index => {
                    let is_fit = pair.1 == Family::Text || hir.text(node).len() == 1;
                    is_fit.then(|| Proposal::new([Edit::new(hir.range(node), format!("'{}'", hir.text(node)))]).guess())
                }
                _ => None,
            }
        }
        (Fault::Operands { left, right: Some(right) }, Node::Binary { left: one, operator, right: other }) => {
            match (family(model, left), hir.text(operator), family(model, right)) {
                (_, "and" | "or", _) => bracketed(model, node, operator),
                (Family::Text | Family::Letter, "+", _) | (_, "+", Family::Text | Family::Letter) => {
                    commas(model, node)
                }
                (Family::Real, "div", _) | (_, "div", Family::Real) => {
                    Some(Proposal::new([Edit::new(hir.range(operator), "/")]).guess())
                }
                (Family::Whole | Family::Real, _, _) => unquoted(model, other),
                _ => unquoted(model, one),
            }
        }
        (Fault::UnknownMember { receiver }, _) if matches!(model.get(receiver), Type::Pointer(_)) => {
            let Node::Member { receiver: pointer, .. } = hir[hir.parent(node)?] else { return None };
            model.find_member(model.argument(receiver, 0), hir.text(node), Usage::Any).symbol()?;
            Some(Proposal::new([insert(hir.end(pointer), "^")]))
        }
        (Fault::Operands { left, right: None }, Node::Unary { operator, .. }) if hir.text(operator) == "^" => {
            (family(model, left) == Family::Record).then(|| Proposal::new([Edit::new(hir.range(operator), "")]))
        }
        (Fault::Cast { to, .. }, Node::Call { callee, .. }) if family(model, to) == Family::Whole => {
            Some(Proposal::new([Edit::new(hir.range(callee), "trunc")]).guess())
        }
        (Fault::Own { tag: faults::DECIMALS, .. }, Node::Other { parts, .. }) => {
            Some(Proposal::new([Edit::new(hir.end(*hir.list(parts).get(1)?)..hir.end(node), "")]).guess())
        }
        (Fault::Own { tag: faults::DECLARED_LATE, .. }, _) => forward(model, node),
        (Fault::Own { tag: faults::NOT_ORDINAL, .. }, Node::Name) => retyped(model, node, "integer"),
        (Fault::Own { tag: faults::OTHER_REFERENCE, ty }, Node::Name) => retyped(model, node, &model.spell(ty)),
        (Fault::Unset, _) => first_value(model, node),
        (Fault::UnknownName, _) => declared(model, node),
        _ => None,
    }
}

/// `div` for each `/` between whole numbers, where that makes the value whole.
fn whole_division(model: &Model, value: NodeId) -> Option<Proposal> {
    let (hir, mut waiting, mut edits) = (model.hir, vec![value], Vec::new());
    while let Some(node) = waiting.pop() {
        match hir[hir.without_parentheses(node)] {
            _ if family(model, model.type_of(node)) == Family::Whole => {}
            Node::Binary { left, operator, right } => {
                let space = |at: usize| if model.tree.text[at..].starts_with(char::is_whitespace) { "" } else { " " };
                let word = format!("{}div{}", space(hir.end(left)), space(hir.end(operator)));
                edits.extend((hir.text(operator) == "/").then(|| Edit::new(hir.range(operator), word)));
                waiting.extend([left, right]);
            }
            _ => return None,
        }
    }
    Some(Proposal::new(edits).guess())
}

/// `5` for `'5'`.
fn unquoted(model: &Model, value: NodeId) -> Option<Proposal> {
    let inside = model.hir.text(value).trim_matches('\'');
    let is_quoted = matches!(model.hir[value], Node::Literal(Literal::Text | Literal::Character));
    (is_quoted && inside.starts_with(|it: char| it.is_ascii_digit()) && inside.parse::<f64>().is_ok())
        .then(|| Proposal::new([Edit::new(model.hir.range(value), inside)]).guess())
}

/// `(n > 0) and done` for `n > 0 and done`, in which the `and` is worked out first.
fn bracketed(model: &Model, node: NodeId, operator: NodeId) -> Option<Proposal> {
    let hir = model.hir;
    let Node::Binary { left, right, .. } = hir[node] else { return None };
    let whole = hir.parent(node).filter(
        |&it| matches!(hir[it], Node::Binary { operator, .. } if hir.text(operator).starts_with(['=', '<', '>'])),
    )?;
    let (start, end) = if hir.start(whole) < hir.start(node) {
        (hir.start(whole), hir.end(left))
    } else {
        (hir.start(right), hir.end(whole))
    };
    let message = Some(format!(
        "`{}` is worked out before a comparison, so the comparison needs `(` and `)`.",
        hir.text(operator)
    ));
    Some(Proposal { message, ..Proposal::new([insert(start, "("), insert(end, ")")]) })
}

/// `writeln('Age: ', age)` for `writeln('Age: ' + age)`.
fn commas(model: &Model, node: NodeId) -> Option<Proposal> {
    let hir = model.hir;
    let joint = |it: NodeId| match hir[it] {
        Node::Binary { left, operator, .. } if hir.text(operator) == "+" => {
            Some(Edit::new(hir.end(left)..hir.end(operator), ","))
        }
        _ => None,
    };
    let call = hir.ancestors(node).find(|&it| joint(it).is_none())?;
    matches!(model.library_call(call), "write" | "writeln")
        .then(|| Proposal::new(hir.ancestors(node).map_while(joint)).guess().titled("part the values with `,`"))
}

/// Declares a routine `forward`, above the one that uses it.
fn forward(model: &Model, name: NodeId) -> Option<Proposal> {
    let (hir, item) = (model.hir, model.declaring_item(name)?);
    let Node::Function { body: Some(body), .. } = hir[item] else { return None };
    let is_beside = |&it: &NodeId| {
        matches!(hir[it], Node::Function { .. }) && model.module.scope_of(it) == model.module.scope_of(item)
    };
    let heading =
        model.tree.text[hir.start(item)..model.tree.end(model.tree.beside_range(hir.range(body), -1)?)].to_owned();
    let edit =
        model.tree.insert_before(hir.start(hir.ancestors(name).find(is_beside)?), &format!("{heading} forward;"));
    Some(Proposal::new([edit]).titled(format!("declare {} `forward`", model.quote(name))))
}

fn retyped(model: &Model, name: NodeId, ty: &str) -> Option<Proposal> {
    let (hir, item) = (model.hir, model.declaring_item(name)?);
    let Node::Variable { typed: Some(typed), .. } = hir[item] else { return None };
    let is_alone = model.text_beside(item, -1) != "," && model.text_beside(item, 1) == ":" && hir[typed] == Node::Name;
    is_alone.then(|| {
        Proposal::new([Edit::new(hir.range(typed), ty)]).guess().titled(format!("make {} `{ty}`", model.quote(name)))
    })
}

/// The `begin` … `end` of the routine or program that a node is in, with its scope's node.
fn block_around(model: &Model, node: NodeId) -> Option<NodeId> {
    let hir = model.hir;
    let is_whole = |&it: &NodeId| {
        hir.parent(it).is_some_and(|parent| {
            parent == hir.root() || hir.parent(parent).is_some_and(|it| matches!(hir[it], Node::Function { .. }))
        })
    };
    hir.ancestors(node)
        .find(is_whole)
        .filter(|&it| hir.text(it).get(..5).is_some_and(|word| word.eq_ignore_ascii_case("begin")))
}

fn first_value(model: &Model, name: NodeId) -> Option<Proposal> {
    let (hir, block) = (model.hir, block_around(model, name)?);
    let statement = hir.ancestors(name).find(|&it| hir.parent(it) == Some(block))?;
    let value = if model.text_beside(name, 1) == "*" { 1 } else { 0 };
    Some(
        Proposal::new([model.tree.insert_before(hir.start(statement), &format!("{} := {value};", hir.text(name)))])
            .guess(),
    )
}

/// Declares a variable that is given a value: beside others of its type, or else just above the `begin`.
fn declared(model: &Model, node: NodeId) -> Option<Proposal> {
    let (hir, name, block) = (model.hir, model.hir.text(node), block_around(model, node)?);
    let given = |it: NodeId| match hir[hir.parent(it)?] {
        Node::Assign { target, value, .. } if target == it => Some(model.type_of(value)),
        Node::Each { target, iterable, .. } if target == it => {
            Some(hir.descendants(iterable).nth(1).map_or(Ty::UNKNOWN, |first| model.type_of(first)))
        }
        Node::Call { .. } => model.library_call(hir.parent(it)?).starts_with("read").then_some(Ty::UNKNOWN),
        _ => None,
    };
    let uses = hir
        .descendants(block)
        .take(4_000)
        .filter(|&it| hir[it] == Node::Name && hir.text(it).eq_ignore_ascii_case(name));
    let types: Vec<Ty> = uses.filter_map(given).collect();
    let real = types.iter().find(|&&it| family(model, it) == Family::Real);
    let ty =
        real.or(types.iter().find(|it| it.is_known())).or(types.first()).filter(|_| !is_nearly_known(model, node))?;
    let ty = if ty.is_known() { model.spell(*ty) } else { "integer".to_owned() };
    if ty.is_empty() || ty.contains([' ', '?']) || matches!(ty.as_str(), "nil" | "void") {
        return None;
    }
    let own = model.module.scope(model.module.scope(model.module.scope_of(block)).function).declarations.iter();
    let own = own.map(|&it| model.module.declaration(it)).filter(|it| it.kind == Kind::Variable);
    let kin = own.rev().find(|it| {
        matches!(hir[it.item], Node::Variable { typed: Some(typed), value: None, .. } if hir.text(typed).eq_ignore_ascii_case(&ty))
    });
    let edit = match kin {
        Some(kin) => insert(hir.end(kin.item), format!(", {name}")),
        None => model.tree.insert_before(hir.start(block), &format!("var {name}: {ty};")),
    };
    Some(Proposal::new([edit]).guess().titled(format!("declare `{name}` as `{ty}`")))
}
