//! Places that ask more of a value than its type: a variable, a constant, a whole number.

use darn_engine::Edit;
use darn_engine::checker::check::{Finding, Model, Proposal, explain};
use darn_engine::checker::hir::{Flags, Literal, Node, NodeId};
use darn_engine::checker::infer::{Ty, Type};
use darn_engine::checker::resolve::Kind;

use super::super::conversions::{Category, is_const, is_cpp, is_text};
use super::super::{ARROW, FIXED, SCOPED, mends};
use super::wording::no_value;

/// Whether an expression is certainly an rvalue.
pub fn is_temporary(model: &Model, node: NodeId) -> bool {
    let (hir, node) = (model.hir, model.hir.without_parentheses(node));
    let is_scalar = |node| Category::of(model, model.type_of(node)).is_scalar();
    let is_built_in = |operands: &[NodeId]| operands.iter().all(|&it| is_scalar(it));
    match hir[node] {
        _ if !is_scalar(node) && (is_cpp(model) || !model.type_of(node).is_known()) => false,
        Node::Literal(literal) => literal != Literal::Text,
        Node::Name => model.symbol(node).is_some_and(|it| {
            let flags = model.flags(it);
            flags.has(Flags::MACRO) && !is_text(model, model.type_of(node))
                || flags.has(FIXED) && flags.has(Flags::OUTER)
        }),
        Node::Call { .. } => model.meaning(node).symbol().is_some_and(|it| {
            let result = model.declared_type(it, Ty::UNKNOWN);
            let is_reference = |it| matches!(model.get(model.declared_type(it, Ty::UNKNOWN)), Type::Reference(_));
            result.is_known() && !model.alike(it).any(is_reference)
        }),
        Node::Unary { operator, operand } => hir.text(operator) != "*" && is_built_in(&[operand]),
        Node::Binary { left, right, .. } => is_built_in(&[left, right]),
        Node::And(..) | Node::Or(..) | Node::Not(_) | Node::Other { tag: "sizeof", .. } | Node::This => true,
        Node::Step { target, operator } => {
            !is_cpp(model) || hir.start(target) < hir.start(operator) && is_scalar(target)
        }
        Node::Cast { value, .. } => !matches!(hir[value], Node::Other { .. }) && !is_cpp(model),
        _ => false,
    }
}

/// Whether it is reached through something `const`.
pub fn is_read_only(model: &Model, node: NodeId) -> bool {
    let (hir, node) = (model.hir, model.hir.without_parentheses(node));
    let points_to_const = |pointer| match Category::of(model, model.type_of(pointer)) {
        Category::Pointer(inner) => is_const(model, inner) && hir[pointer] != Node::Literal(Literal::Text),
        _ => false,
    };
    match hir[node] {
        Node::Name => model.symbol(node).is_some_and(|it| {
            model.kind(it).is_variable()
                && is_const(model, model.declared_type(it, Ty::UNKNOWN))
                && !matches!(model.get(model.type_of(node)), Type::Pointer(_))
        }),
        Node::Index { base: pointer, .. } => points_to_const(pointer),
        Node::Unary { operator, operand } => hir.text(operator) == "*" && points_to_const(operand),
        Node::Member { .. }
            if hir.has(node, SCOPED)
                || model.symbol(node).is_none_or(|it| model.flags(it).has(Flags::STATIC | super::super::MUTABLE)) =>
        {
            false
        }
        Node::Member { receiver, .. } if hir.has(node, ARROW) => points_to_const(receiver),
        Node::Member { receiver, .. } => is_read_only(model, receiver),
        _ => false,
    }
}

/// The target of an assignment or a step.
pub fn target(model: &Model, whole: NodeId, target: NodeId) -> Option<Finding> {
    let (hir, ty) = (model.hir, model.type_of(target));
    let at = |kind, message: String| Some(Finding::new(kind, hir.range(target), message).fragile());
    let (is_step, own) = (matches!(hir[whole], Node::Step { .. }), || model.quote(target));
    let is_constant = model.symbol(target).is_some_and(|it| model.flags(it).has(Flags::CONST));
    match (model.get(ty), hir[whole]) {
        (Type::Array(_), _) => {
            let (message, proposal) = match mends::text_given(model, whole, target) {
                Some(("strcat", proposal)) => (", so `+` cannot add to it; `strcat` joins text to it", Some(proposal)),
                Some((_, proposal)) => (", so `=` cannot fill it; `strcpy` copies text into it", Some(proposal)),
                None => (", so it is given values one element at a time", mends::own_brackets(model, target)),
            };
            Some(at("wrong-type", format!("{} is an array{message}.", own()))?.offering(proposal))
        }
        (Type::Function(..) | Type::Class(_), _)
            if model.text_beside(target, 2) != "(" && hir[target] == Node::Name =>
        {
            at("assignment-to-value", format!("{} is {}, so it cannot be given a value.", own(), model.noun(ty)))
        }
        _ if is_constant => None,
        _ if is_temporary(model, target) && is_step => {
            at("assignment-to-value", format!("Only a variable can be counted up or down, and {} is none.", own()))
        }
        // The definition's own slips know the rest, and have fixes for them.
        _ if matches!(hir[hir.without_parentheses(target)], Node::Binary { .. } | Node::And(..) | Node::Or(..))
            && model.text_beside(target, 1) == "="
            && !hir.text(target).contains('*') =>
        {
            None
        }
        _ if is_temporary(model, target) => {
            let sign = model.tree.beside_range(hir.range(target), 1).filter(|&it| model.tree.text(it) == "=");
            let is_tested = hir.parent(whole).is_some_and(|it| !matches!(hir[it], Node::Statement(_)));
            let compare = sign.map(|it| model.tree.range(it)).filter(|_| is_tested);
            let Some(sign) = compare else {
                return at(
                    "assignment-to-value",
                    "Only a variable can stand on the left of `=`; the value goes on the right.".to_owned(),
                );
            };
            let finding =
                Finding::new("assignment-to-value", sign.clone(), "A single `=` assigns; to compare, write `==`.");
            Some(finding.offering([Proposal::new([Edit::new(sign, "==")])]))
        }
        _ if is_read_only(model, target) && Category::of(model, ty).is_scalar() => {
            at("constant-changed", format!("{} is `const` here, so it cannot be given a value.", own()))
        }
        _ => None,
    }
}

pub fn address(model: &Model, operand: NodeId) -> Option<Finding> {
    let message = || format!("Only a variable has an address, and {} is none.", model.quote(operand));
    is_temporary(model, operand).then(|| Finding::new("address-of-value", model.hir.range(operand), message()))
}

/// A `void` argument that no parameter's type has refused already, as among the further arguments of `printf`.
pub fn void_argument(model: &Model, call: NodeId) -> Option<Finding> {
    let is_void = |&&it: &&NodeId| {
        matches!(model.hir[it], Node::Call { .. }) && model.primitive_name(model.type_of(it)) == "void"
    };
    let argument = *model.hir.arguments(call).iter().find(is_void)?;
    let is_function = model.meaning(call).symbol().is_some_and(|it| !model.flags(it).has(Flags::MACRO));
    is_function.then(|| Finding::new("wrong-type", model.hir.range(argument), no_value(model, argument)))
}

/// A name in an expression whose value is known only when the program runs.
pub fn variable_in(model: &Model, value: NodeId, is_const_enough: bool) -> Option<NodeId> {
    let (hir, mut waiting) = (model.hir, vec![value]);
    while let Some(node) = waiting.pop() {
        match hir[node] {
            Node::Name if let Some(symbol) = model.symbol(node).filter(|&it| model.kind(it).is_variable()) => {
                let (flags, ty) = (model.flags(symbol), model.declared_type(symbol, Ty::UNKNOWN));
                let is_fixed = flags.has(FIXED | Flags::MACRO)
                    || is_const_enough && (flags.has(Flags::CONST) || is_const(model, ty));
                if !is_fixed && Category::of(model, ty).is_number() && model.kind(symbol) != Kind::Field {
                    return Some(node);
                }
            }
            Node::Call { callee, .. } if !is_cpp(model) => {
                let is_own = |it| !model.flags(it).has(Flags::MACRO) && !model.is_library(it);
                if model.symbol(callee).is_some_and(is_own) {
                    return Some(node);
                }
            }
            Node::Unary { operator, .. } | Node::Binary { operator, .. } if hir.text(operator) == "&" => {}
            Node::Unary { .. } | Node::Binary { .. } | Node::Parentheses(_) | Node::Other { tag: "braces", .. } => {
                hir.each_child(node, |child| waiting.push(child));
            }
            _ => {}
        }
    }
    None
}

/// Says that something has to be a whole number, if it is certainly none.
pub fn whole_number(model: &Model, value: NodeId, what: &str) -> Option<Finding> {
    let ty = model.type_of(value);
    let is_wrong = match Category::of(model, ty) {
        Category::Unknown | Category::Integer => false,
        // A class may convert itself.
        Category::Record => !is_cpp(model) || model.class(ty).is_some_and(|it| model.is_library(it)),
        _ => true,
    };
    let message = || format!("{what} has to be a whole number, but {}.", explain(model, value, ty));
    is_wrong
        .then(|| Finding::new("wrong-type", model.hir.range(value), message()).offering(mends::as_letter(model, value)))
}

pub fn switch(model: &Model, subject: NodeId, cases: &[NodeId]) -> Option<Finding> {
    let (hir, mut seen) = (model.hir, std::collections::HashSet::new());
    let labels =
        cases.iter().flat_map(|&case| if let Node::Case { labels, .. } = hir[case] { hir.list(labels) } else { &[] });
    let wrong_label = |&label: &NodeId| {
        let at = |kind, message: String| Some(Finding::new(kind, hir.range(label), message).fragile());
        match variable_in(model, label, true) {
            _ if model.is_quiet(label) => None,
            Some(name) => at("wrong-type", format!("A `case` needs a constant, and {} is none.", model.quote(name))),
            None if model.type_of(label).is_known()
                && model.text_beside(label, -1) == "case"
                && !seen.insert(hir.text(label)) =>
            {
                at("declared-twice", format!("This `switch` has a `case {}` already.", hir.text(label)))
            }
            None => whole_number(model, label, "A `case`"),
        }
    };
    whole_number(model, subject, "What a `switch` tests").or_else(|| { labels }.find_map(wrong_label))
}

pub fn stray_case(model: &Model, label: NodeId) -> Option<Finding> {
    let (hir, tree) = (model.hir, model.tree);
    let first = *tree.tokens_in(hir.range(label)).first()?;
    let is_stray = !hir.ancestors(label).any(|it| matches!(hir[it], Node::Switch { .. })) && !hir.source_has("#define");
    is_stray.then(|| {
        Finding::new("misplaced", tree.range(first), format!("This `{}` is not inside a `switch`.", tree.text(first)))
            .fragile()
    })
}
