//! The types of Java's expressions, where they are not those that all languages share.

use darn_engine::checker::hir::{Flags, Hir, Literal, Node, NodeId, Sequence};
use darn_engine::checker::infer::{Argument, Fault, Fit, Inference, Place, Ty, Type, Types, Typing};
use darn_engine::checker::resolve::{Meaning, ModuleId, Symbol, Usage};

use super::constants::{self, Constant};
use super::conversions::{self, boxed, is_number, is_whole, object, promoted, sole_method, string, unboxed};
use super::{Java, SUPPLIED, is_lambda, is_referred_to, scoping, tag};

/// The tags of [`Fault::Own`].
pub const ABSTRACT_MADE: &str = "abstract";
pub const CAPITAL_PACKAGE: &str = "capital package";
pub const NO_ARRAY: &str = "no array";
pub const NEVER_INSTANCE: &str = "never an instance";
pub const NO_SUBJECT: &str = "no subject";

const COLLECTIONS: [&str; 15] = [
    "Collection",
    "List",
    "ArrayList",
    "LinkedList",
    "Vector",
    "Stack",
    "Queue",
    "Deque",
    "ArrayDeque",
    "PriorityQueue",
    "Set",
    "HashSet",
    "Map",
    "HashMap",
    "Iterator",
];

impl Typing for Java {
    fn infer(&self, cx: &mut Inference, node: NodeId) -> Option<Ty> {
        let hir = cx.hir();
        match hir[node] {
            Node::Name if starts_package(hir, node) && cx.meaning_of(ModuleId::MAIN, node) == Meaning::Unbound => {
                Some(Ty::UNKNOWN)
            }
            Node::Call { callee, .. } => Some(call(cx, node, callee)),
            Node::New { class, .. } => Some(creation(cx, node, class)),
            Node::Function { .. } if is_lambda(hir, node) => Some(lambda(cx, node)),
            Node::Variable { typed: Some(typed), value: Some(value), .. } => {
                cx.infer_plainly(node);
                let ty = cx.value(cx.substitute(cx.written(ModuleId::MAIN, typed), &[]));
                expect_array(cx, value, ty);
                Some(Ty::UNKNOWN)
            }
            Node::Cast { to, .. } if matches!(hir[to], Node::UnionOf(_)) => {
                cx.infer_children(node);
                Some(Ty::UNKNOWN)
            }
            Node::Block(_) if hir.has(node, Flags::YIELDS) => Some(switch_value(cx, node)),
            Node::Case { labels, body } => {
                let subject = hir
                    .parent(node)
                    .and_then(|it| if let Node::Switch { subject, .. } = hir[it] { Some(subject) } else { None })?;
                hir.list(labels).iter().for_each(|&it| label(cx, it, subject));
                Some(cx.infer(body))
            }
            Node::Throw(Some(value)) => {
                cx.infer_plainly(node);
                cx.expect(value, cx.named("java.lang.Throwable"), Place::Assignment(node));
                Some(Ty::UNKNOWN)
            }
            Node::Other { tag, parts } => own(cx, node, tag, hir.list(parts)),
            _ => None,
        }
    }

    /// A collection that does not say what it holds takes anything, and gives an `Object`.
    fn written(&self, types: &Types, module: ModuleId, node: NodeId) -> Option<Ty> {
        let (own, hir) = (types.module(module), &types.module(module).hir);
        let is_declared =
            |it| matches!(hir[it], Node::Variable { .. } | Node::Function { .. }) && !hir.has(it, Flags::PASSING);
        if own.is_library || hir[node] != Node::Name || !hir.parent(node).is_some_and(is_declared) {
            return None;
        }
        let class = types
            .class_named(module, node)
            .filter(|&it| types.is_library(it) && COLLECTIONS.contains(&types.name(it)))?;
        let arguments: Vec<Ty> = types.type_parameters(class).map(|_| loosely(types, object(types))).collect();
        Some(types.instance(class, &arguments))
    }

    fn literal(&self, types: &Types, literal: Literal, text: &str) -> Ty {
        types.primitive(match literal {
            Literal::Integer if constants::is_long(text) => "long",
            Literal::Integer => "int",
            Literal::Real if text.ends_with(['f', 'F']) => "float",
            Literal::Real => "double",
            Literal::Character => "char",
            Literal::True | Literal::False => "boolean",
            Literal::Text => return string(types),
            Literal::Null => return Ty::NULL,
            Literal::Other => return Ty::UNKNOWN,
        })
    }

    fn is_condition(&self, types: &Types, ty: Ty) -> bool {
        unboxed(types, ty) == "boolean"
    }

    fn unary(&self, cx: &mut Inference, _: NodeId, operator: &str, operand: Ty) -> Option<Ty> {
        let name = unboxed(cx, operand);
        match operator {
            _ if !operand.is_known() => Some(Ty::UNKNOWN),
            "++" | "--" => is_number(name).then_some(operand),
            "~" => is_whole(name).then(|| cx.primitive(promoted(name, name))),
            _ => is_number(name).then(|| cx.primitive(promoted(name, name))),
        }
    }

    fn binary(&self, cx: &mut Inference, node: NodeId, left: Ty, operator: &str, right: Ty) -> Option<Ty> {
        let (one, other, text) = (unboxed(cx, left), unboxed(cx, right), string(cx));
        let is_known = left.is_known() && right.is_known();
        let both = |test: fn(&str) -> bool| (test(one) || !left.is_known()) && (test(other) || !right.is_known());
        let number = if is_known || one == "double" || other == "double" {
            cx.primitive(promoted(one, other))
        } else {
            Ty::UNKNOWN
        };
        let is_function = |ty| matches!(cx.get(ty), Type::Function(..));
        match operator {
            _ if one == "void" || other == "void" || is_function(left) || is_function(right) => None,
            "+" if left == text || right == text => {
                (matches!(cx.hir()[node], Node::Binary { .. }) || cx.fits(text, left)).then_some(text)
            }
            "+" if !is_known => Some(Ty::UNKNOWN),
            "+" | "-" | "*" | "/" | "%" => both(is_number).then_some(number),
            "<" | ">" | "<=" | ">=" => both(is_number).then(|| self.truth(cx)),
            "==" | "!=" => (!is_known || conversions::compares(cx, left, right)).then(|| self.truth(cx)),
            "&" | "|" | "^" if one == "boolean" || other == "boolean" => {
                both(|it| it == "boolean").then(|| self.truth(cx))
            }
            "&" | "|" | "^" => both(is_whole).then_some(number),
            _ => both(is_whole).then(|| if left.is_known() { cx.primitive(promoted(one, one)) } else { left }),
        }
    }

    fn index(&self, cx: &mut Inference, node: NodeId, base: Ty, _: Ty) -> Option<Ty> {
        let (Type::Array(element), Node::Index { index, .. }) = (cx.get(base), cx.hir()[node]) else { return None };
        cx.expect(index, cx.primitive("int"), Place::Index);
        Some(element)
    }

    fn element(&self, types: &Types, iterable: Ty) -> Option<Ty> {
        let ancestor = types.class(types.named("java.lang.Iterable"));
        match (types.get(iterable), ancestor) {
            (Type::Array(element), _) => Some(element),
            (Type::Instance(class, _), Some(ancestor)) if types.extends(class, ancestor) != Some(false) => {
                Some(types.argument(types.as_ancestor(iterable, ancestor).unwrap_or_default(), 0))
            }
            (_, ancestor) => ancestor.is_none().then_some(Ty::UNKNOWN),
        }
    }

    fn converts(&self, types: &Types, from: Ty, to: Ty, value: Option<(&Hir, NodeId)>) -> Fit {
        conversions::converts(types, from, to, value)
    }

    fn casts(&self, types: &Types, from: Ty, to: Ty) -> bool {
        conversions::casts(types, from, to)
    }

    fn common(&self, types: &Types, one: Ty, other: Ty) -> Ty {
        let (first, second) = (unboxed(types, one), unboxed(types, other));
        // With a narrow type, the result depends on whether the other branch is a constant.
        let is_wide = |name| matches!(name, "int" | "long" | "float" | "double");
        match (one, other) {
            _ if one == other => one,
            _ if is_wide(first) && is_wide(second) => types.primitive(promoted(first, second)),
            (Ty::NULL, ty) | (ty, Ty::NULL) if first.is_empty() && second.is_empty() => ty,
            _ => Ty::UNKNOWN,
        }
    }

    fn class_of(&self, types: &Types, ty: Ty) -> Option<Ty> {
        match types.get(ty) {
            Type::Array(element) => Some(types.with_arguments(types.named("array.[]"), &[element])),
            Type::Primitive(_) | Type::Null => None,
            _ => Some(Ty::UNKNOWN),
        }
    }

    fn inferred(&self, types: &Types, ty: Ty) -> Ty {
        match types.get(ty) {
            Type::Null | Type::Function(..) | Type::Union(_) | Type::Primitive("void") => Ty::UNKNOWN,
            // One that has a bound is that, and no `Object`, when it comes from a raw type.
            _ if ty == object(types) => Ty::UNKNOWN,
            _ => loosely(types, boxed(types, ty)),
        }
    }

    fn narrow(&self, cx: &mut Inference, test: NodeId, holds: bool) {
        if constants::value(cx, test) == Some(Constant::Truth(!holds)) {
            cx.rule_out();
        }
    }

    fn spell(&self, types: &Types, ty: Ty) -> Option<String> {
        match types.get(ty) {
            Type::Const(inner) if matches!(types.get(inner), Type::Reference(_)) => {
                Some(types.spell(types.value(inner)))
            }
            Type::Const(_) | Type::Reference(_) if !types.value(ty).is_known() => Some("?".to_owned()),
            Type::Const(inner) => Some(format!("? extends {}", types.spell(inner))),
            Type::Reference(inner) => Some(format!("? super {}", types.spell(inner))),
            Type::Instance(class, all) if all.first() == Some(&loosely(types, object(types))) => {
                Some(types.name(class).to_owned())
            }
            Type::Array(_) => Some(types.spell(types.argument(ty, 0)) + "[]"),
            Type::Instance(class, _) if types.name(class).is_empty() => {
                Some(types.name(*types.ancestry(class).classes.get(1)?).to_owned())
            }
            _ => None,
        }
    }
}

/// Marks a type argument as one that also stands for its supertypes and subtypes.
fn loosely(types: &Types, ty: Ty) -> Ty {
    types.intern(Type::Const(types.intern(Type::Reference(ty))))
}

/// Whether a name seems to be the start of a package's, as `org` of `org.money.Rates.TAX` is.
fn starts_package(hir: &Hir, name: NodeId) -> bool {
    let step = |&inner: &NodeId| {
        hir.parent(inner).filter(|&it| matches!(hir[it], Node::Member { receiver, .. } if receiver == inner))
    };
    let mut members = std::iter::successors(step(&name), step).enumerate();
    let is_class = |(depth, member): (usize, NodeId)| {
        let last = hir.last_name(member).map_or("", |it| hir.text(it));
        let is_class_name = last.starts_with(char::is_uppercase) && (depth > 0 || last.contains(char::is_lowercase));
        hir.has(member, Flags::TYPE) || is_class_name && (step(&member).is_some() || is_referred_to(hir, member))
    };
    hir.text(name).starts_with(char::is_lowercase) && members.any(is_class)
}

fn own(cx: &mut Inference, node: NodeId, tag: &str, parts: &[NodeId]) -> Option<Ty> {
    let (hir, &first) = (cx.hir(), parts.first()?);
    Some(match tag {
        tag::IMPORT => {
            import(cx, first, hir.has(node, Flags::STATIC) && !hir.has(node, Flags::REST));
            Ty::UNKNOWN
        }
        tag::FIRST | tag::YIELD => {
            cx.infer_children(node);
            cx.type_of(first)
        }
        tag::ASSERT | tag::GUARD => {
            cx.branch(first, |_| {}, |cx| _ = parts.get(1).map(|&message| cx.infer(message)));
            Ty::UNKNOWN
        }
        tag::CLASS => {
            let class = cx.infer_type(first);
            cx.with_arguments(cx.named("java.lang.Class"), &[Java.inferred(cx, class)])
        }
        tag::THIS => cx.infer_type(first),
        tag::SUPER => {
            let named = cx.infer_type(first);
            Some(named)
                .filter(|&it| cx.class(it).is_some_and(|it| cx.flags(it).has(Flags::INTERFACE)))
                .unwrap_or_default()
        }
        tag::NEW_ARRAY => {
            let array = cx.infer_type(first);
            for &part in &parts[1..] {
                cx.infer(part);
                let is_size = !matches!(hir[part], Node::Sequence { .. });
                cx.expect(part, if is_size { cx.primitive("int") } else { array }, Place::Index);
                expect_array(cx, part, array);
            }
            array
        }
        tag::INSTANCEOF => {
            let (from, &test) = (cx.infer(first), parts.last()?);
            cx.infer(test);
            let written = if let Node::Variable { typed, .. } = hir[test] { typed? } else { test };
            let to = cx.value(cx.substitute(cx.written(ModuleId::MAIN, written), &[]));
            if from.is_known()
                && to.is_known()
                && (!cx.primitive_name(from).is_empty() || !conversions::casts(cx, from, to))
            {
                cx.report(node, Fault::Own { tag: NEVER_INSTANCE, ty: to });
            }
            Java.truth(cx)
        }
        tag::METHOD_REFERENCE => method_reference(cx, first),
        _ => return None,
    })
}

/// Gives each name of an import's path its meaning.
fn import(cx: &mut Inference, path: NodeId, is_member: bool) -> Meaning {
    let hir = cx.hir();
    if hir[path] == Node::Name && matches!(hir.text(path), "Java" | "Javax") {
        cx.report(path, Fault::Own { tag: CAPITAL_PACKAGE, ty: Ty::UNKNOWN });
    }
    let Node::Member { receiver, name } = hir[path] else { return scoping::owner_at(cx, ModuleId::MAIN, path) };
    let owner = import(cx, receiver, false);
    let meaning = match owner {
        Meaning::Symbol(_) if is_member => cx.member_of(owner, hir.text(name), Usage::Any),
        Meaning::Unbound => Meaning::Unseen,
        _ => scoping::owner_at(cx, ModuleId::MAIN, path),
    };
    cx.fact_mut(name).meaning = meaning;
    if meaning == Meaning::Unbound && owner != Meaning::Unseen {
        let receiver = cx.type_of_meaning(owner, Ty::UNKNOWN);
        cx.report(name, Fault::UnknownMember { receiver });
    }
    meaning
}

/// Reports values in braces that stand where no array is wanted.
fn expect_array(cx: &mut Inference, value: NodeId, ty: Ty) {
    let (hir, Node::Sequence { kind: Sequence::Initialiser, items }) = (cx.hir(), cx.hir()[value]) else { return };
    match cx.get(ty) {
        Type::Array(element) => hir.list(items).iter().for_each(|&item| expect_array(cx, item, element)),
        _ if ty.is_known() => _ = cx.report(value, Fault::Own { tag: NO_ARRAY, ty }),
        _ => {}
    }
}

fn method_reference(cx: &mut Inference, method: NodeId) -> Ty {
    let hir = cx.hir();
    let Node::Member { receiver, name } = hir[method] else { return (cx.infer(method), Ty::UNKNOWN).1 };
    if hir.has(method, Flags::TYPE) {
        return (cx.infer(method), Ty::UNKNOWN).1;
    }
    let receiver = Some(cx.infer(receiver)).filter(|&it| cx.alternatives(it).len() == 1).unwrap_or_default();
    let meaning = cx.find_member(receiver, hir.text(name), Usage::Callee);
    cx.fact_mut(name).meaning = meaning;
    if meaning == Meaning::Unbound {
        return cx.report(name, Fault::UnknownMember { receiver });
    }
    cx.type_of_meaning(meaning, receiver)
}

fn call(cx: &mut Inference, node: NodeId, callee: NodeId) -> Ty {
    let (hir, function) = (cx.hir(), cx.infer(callee));
    let arguments = cx.infer_arguments(node);
    if matches!(hir[callee], Node::This | Node::Super) {
        cx.construct(node, function, &arguments);
        walk_lambdas(cx, node, function, &arguments);
        return cx.primitive("void");
    }
    let result = cx.call(node, function, &arguments);
    let receiver = if let Type::Function(_, receiver) = cx.get(function) { receiver } else { Ty::UNKNOWN };
    walk_lambdas(cx, node, receiver, &arguments);
    match hir.parent(node).map(|it| hir[it]) {
        // Type arguments that are written out take the place of those that would be inferred.
        Some(Node::Other { tag: tag::FIRST, .. }) => Ty::UNKNOWN,

        _ => result,
    }
}

fn creation(cx: &mut Inference, node: NodeId, class: NodeId) -> Ty {
    let hir = cx.hir();
    let base = if let Node::Class { bases, .. } = hir[class] { hir.list(bases).first().copied() } else { None };
    // The arguments are evaluated before the fields of a class with no name are.
    let arguments = cx.infer_arguments(node);
    let (made, written) = (cx.infer_type(class), base.unwrap_or(class));
    let named = cx.value(cx.substitute(cx.written(ModuleId::MAIN, written), &[]));
    let named = if hir.has(node, Flags::OUTER) { Ty::UNKNOWN } else { named };
    let flags = cx.class(named).map_or(Flags::NONE, |it| cx.flags(it));
    if flags.has(Flags::ABSTRACT) && base.is_none() || flags.has(Flags::ENUM) && !hir.has(node, SUPPLIED) {
        cx.report(written, Fault::Own { tag: ABSTRACT_MADE, ty: named });
    } else {
        cx.construct(node, named, &arguments);
    }
    walk_lambdas(cx, node, named, &arguments);
    if base.is_none() { named } else { made }
}

/// A lambda that is an argument is walked once its call has found the method, which gives its parameters their types.
fn lambda(cx: &mut Inference, node: NodeId) -> Ty {
    let hir = cx.hir();
    match hir.parent(node).map(|it| hir[it]) {
        Some(Node::Call { .. } | Node::New { .. }) => {}
        Some(Node::Variable { typed: Some(typed), .. }) => {
            let target = cx.value(cx.substitute(cx.written(ModuleId::MAIN, typed), &[]));
            walk_lambda(cx, node, target);
        }
        Some(Node::Return(_)) => walk_lambda(cx, node, cx.expected_result()),
        _ => walk_lambda(cx, node, Ty::UNKNOWN),
    }
    cx.symbol_of(ModuleId::MAIN, node).map_or(Ty::UNKNOWN, |it| cx.intern(Type::Function(it, Ty::UNKNOWN)))
}

fn walk_lambdas(cx: &mut Inference, call: NodeId, receiver: Ty, arguments: &[Argument]) {
    let hir = cx.hir();
    for (at, argument) in arguments.iter().enumerate().filter(|(_, it)| is_lambda(hir, it.node)) {
        let rivals = cx.fact(call).meaning.symbol().and_then(|function| match cx.owner(function) {
            Some(class) if cx.flags(function).has(Flags::CONSTRUCTOR) => Some(cx.constructors(class)),
            _ => Some(cx.overloads(function, receiver)).filter(|it| it.1).map(|it| it.0),
        });
        let wanted = |function: Symbol| {
            let parameters = cx.hir_of(function).parameters(cx.declaration(function).item);
            let ty = cx.value(cx.parameter_type(function, *parameters.get(at).or(parameters.last())?, receiver));
            let is_counted =
                parameters.len() == arguments.len() || cx.hir_of(function).has(*parameters.last()?, Flags::REST);
            (is_counted && cx.fits(argument.ty, ty)).then_some(ty)
        };
        let target = rivals
            .into_iter()
            .flatten()
            .filter_map(wanted)
            .reduce(|one, other| if one == other { one } else { Ty::UNKNOWN });
        walk_lambda(cx, argument.node, target.unwrap_or_default());
    }
}

fn walk_lambda(cx: &mut Inference, node: NodeId, target: Ty) {
    let (hir, method) = (cx.hir(), sole_method(cx, target));
    let own = hir.parameters(node);
    let wanted = method.map_or(&[][..], |it| cx.types.hir_of(it).parameters(cx.declaration(it).item));
    let method = method.filter(|_| {
        wanted.len() == own.len()
            && wanted.iter().all(|&it| method.is_some_and(|method| !cx.hir_of(method).has(it, Flags::REST)))
    });
    let types: Vec<Ty> =
        wanted.iter().filter_map(|&it| Some(cx.value(cx.parameter_type(method?, it, target)))).collect();
    let untyped = || own.iter().zip(&types).filter(|(it, _)| matches!(hir[**it], Node::Variable { typed: None, .. }));
    untyped().for_each(|(&parameter, &ty)| _ = cx.assign(parameter, ty, None));
    cx.infer_plainly(node);
    untyped().filter_map(|(&it, &ty)| Some((hir.last_name(it)?, ty))).for_each(|(name, ty)| cx.fact_mut(name).ty = ty);
    let result = method.map_or(Ty::UNKNOWN, |it| cx.declared_type(it, target));
    if let Node::Function { body: Some(body), .. } = hir[node]
        && cx.primitive_name(result) != "void"
    {
        cx.expect(body, result, Place::Return(node));
    }
}

/// A label of an enum's `switch` is one of its constants, whatever else has that name.
fn label(cx: &mut Inference, node: NodeId, subject: NodeId) {
    let (hir, ty) = (cx.hir(), cx.type_of(subject));
    let is_enum = cx.class(ty).is_some_and(|class| cx.flags(class).has(Flags::ENUM | Flags::OPEN));
    match hir[node] {
        Node::Name if is_enum => {
            let meaning = cx.find_member(ty, hir.text(node), Usage::Value);
            (cx.fact_mut(node).meaning, cx.fact_mut(node).ty) = (meaning, ty);
            if meaning == Meaning::Unbound {
                cx.report(node, Fault::UnknownMember { receiver: cx.intern(Type::Class(ty)) });
            }
        }
        Node::Name if !ty.is_known() => {
            cx.fact_mut(node).meaning = cx.meaning_of(ModuleId::MAIN, node).or_else(|| Meaning::Unseen);
        }
        Node::Variable { .. } | Node::Other { .. } => _ = cx.infer(node),
        _ => {
            cx.infer(node);
            if matches!(unboxed(cx, ty), "long" | "float" | "double" | "boolean" | "void") {
                cx.report(subject, Fault::Own { tag: NO_SUBJECT, ty });
            } else {
                cx.expect(node, ty, Place::Case);
            }
        }
    }
}

/// Known only if all of its cases give one type.
fn switch_value(cx: &mut Inference, block: NodeId) -> Ty {
    cx.infer_children(block);
    let (hir, mut ty) = (cx.hir(), Ty::NEVER);
    hir.each_child(block, |switch| {
        let Node::Switch { cases, .. } = hir[switch] else { return };
        for &case in hir.list(cases) {
            let Node::Case { body, .. } = hir[case] else { continue };
            if !matches!(hir[body], Node::Throw(_)) {
                ty = if ty == Ty::NEVER || ty == cx.type_of(body) { cx.type_of(body) } else { Ty::UNKNOWN };
            }
        }
    });
    if ty.is_known() { ty } else { Ty::UNKNOWN }
}
