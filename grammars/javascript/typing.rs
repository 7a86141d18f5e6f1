//! The types of JavaScript's values. `undefined` and `null` are one type, [`Ty::NULL`]. The items of an array and the
//! results of `await` are unknown.

use darn_engine::checker::hir::{Flags, Hir, Literal, Node, NodeId};
use darn_engine::checker::infer::{Argument, Fault, Fit, Inference, Ty, Type, Types, Typing};
use darn_engine::checker::resolve::{Meaning, Scoping, Symbol, Usage};

use super::modules::EXPORTS;
use super::{ARROW, BARE, CALLABLE, CHAINED, HAS_DEFAULTS, JavaScript, OBJECT, SCOPED};

/// Arithmetic on something that is no number, which gives `NaN` or nonsense.
pub const NOT_A_NUMBER: &str = "not a number";
/// A method of the class that is called on an object, or the other way round.
pub const WRONG_OWNER: &str = "wrong owner";

impl Typing for JavaScript {
    fn infer(&self, cx: &mut Inference, node: NodeId) -> Option<Ty> {
        let hir = cx.hir();
        if hir.has(node, HAS_DEFAULTS) {
            give_defaults(cx, hir.parent(node)?);
        }
        let ty = match hir[node] {
            Node::Member { receiver, name } => member(cx, node, receiver, name),
            Node::Call { .. } | Node::Index { .. } if hir.has(node, CHAINED) => {
                cx.conditionally(|cx| cx.infer_children(node));
                Ty::UNKNOWN
            }
            Node::Call { callee, .. } if hir[callee] == Node::Name && hir.text(callee) == "require" => {
                cx.infer_plainly(node);
                required(cx, node).unwrap_or_default()
            }
            Node::Name | Node::Call { .. } | Node::Index { .. } | Node::New { .. } => cx.infer_plainly(node),
            Node::This => this(cx, node),
            Node::Super if hir.call_of(node).is_some() || cx.class(this(cx, node)).is_none() => Ty::UNKNOWN,
            Node::Class { .. } if hir.has(node, OBJECT) => {
                let class = cx.infer_plainly(node);
                cx.argument(class, 0)
            }
            Node::Block(only) if hir.has(node, SCOPED) => cx.infer(*hir.list(only).first()?),
            Node::Variable { name: Some(name), .. } if hir.has(node, BARE) => {
                cx.infer_plainly(node);
                cx.assign(name, Ty::NULL, cx.origin_of(node));
                Ty::UNKNOWN
            }
            // A field of a class gets its value later, when an object is made.
            Node::Variable { .. } if hir.parent(node).is_some_and(|it| is_class(hir, it)) => cx.conditionally(|cx| {
                cx.guard();
                cx.infer_plainly(node)
            }),
            Node::Assign { target, value, .. } if matches!(hir[target], Node::Other { .. }) => {
                let ty = cx.infer_plainly(node);
                take_apart(cx, target, value, ty);
                ty
            }
            // The right side runs only if the left has no value, or some other.
            Node::Binary { left, operator, right } if hir.text(operator) == "??" => {
                cx.infer(left);
                cx.conditionally(|cx| cx.infer(right));
                Ty::UNKNOWN
            }
            Node::Sequence { .. } => {
                cx.infer_children(node);
                cx.named("globals.Array")
            }
            Node::Other { tag: tag @ ("template" | "keys"), parts } => {
                cx.infer_children(node);
                // A loop over the keys of `undefined` does not fail, and has no turn.
                if let Some(&object) =
                    hir.list(parts).first().filter(|&&it| tag == "keys" && cx.type_of(it) == Ty::NULL)
                {
                    forget(cx, object);
                }
                cx.primitive("string")
            }
            _ => return None,
        };
        // What is missing is `undefined`, or another script's, so the run goes on with some value.
        Some(if ty == Ty::NEVER { Ty::UNKNOWN } else { ty })
    }

    fn literal(&self, types: &Types, literal: Literal, text: &str) -> Ty {
        match literal {
            Literal::Real if text.ends_with('n') => types.primitive("bigint"),
            Literal::Integer | Literal::Real => types.primitive("number"),
            Literal::Character | Literal::Text => types.primitive("string"),
            Literal::True | Literal::False => types.primitive("boolean"),
            Literal::Null => Ty::NULL,
            Literal::Other => types.named("globals.RegExp"),
        }
    }

    fn unary(&self, cx: &mut Inference, node: NodeId, operator: &str, operand: Ty) -> Option<Ty> {
        Some(match operator {
            "typeof" => cx.primitive("string"),
            "delete" => cx.primitive("boolean"),
            "void" => Ty::NULL,
            "await" => Ty::UNKNOWN,
            "+" => cx.primitive("number"),
            _ => arithmetic(cx, node, operand, operand),
        })
    }

    fn binary(&self, cx: &mut Inference, node: NodeId, left: Ty, operator: &str, right: Ty) -> Option<Ty> {
        let text = cx.primitive("string");
        Some(match operator {
            "==" | "!=" | "===" | "!==" | "in" | "instanceof" => cx.primitive("boolean"),
            "<" | ">" | "<=" | ">=" => {
                if let Some(ty) = [left, right].into_iter().find(|&it| matches!(cx.get(it), Type::Function(..))) {
                    cx.report(node, Fault::Own { tag: NOT_A_NUMBER, ty });
                }
                cx.primitive("boolean")
            }
            "&&" | "||" | "??" => Ty::UNKNOWN,
            "+" if left == text || right == text => {
                if left == Ty::NULL && matches!(cx.hir()[node], Node::Assign { .. }) {
                    cx.report(node, Fault::Own { tag: NOT_A_NUMBER, ty: left });
                }
                text
            }
            "+" if [left, right].iter().any(|&it| cx.class(it).is_some()) => Ty::UNKNOWN,
            "+" if !left.is_known() || !right.is_known() => {
                if matches!(cx.hir()[node], Node::Assign { .. }) {
                    arithmetic(cx, node, left, Ty::UNKNOWN);
                }
                Ty::UNKNOWN
            }
            _ => arithmetic(cx, node, left, right),
        })
    }

    fn index(&self, cx: &mut Inference, _: NodeId, base: Ty, index: Ty) -> Option<Ty> {
        let is_letter = cx.primitive_name(base) == "string" && cx.primitive_name(index) == "number";
        (base != Ty::NULL).then_some(if is_letter { base } else { Ty::UNKNOWN })
    }

    fn element(&self, types: &Types, iterable: Ty) -> Option<Ty> {
        match types.get(iterable) {
            Type::Primitive("string") => Some(iterable),
            Type::Null | Type::Primitive(_) | Type::Function(..) => None,
            // A method `[Symbol.iterator]` has a computed name, which leaves its object open.
            Type::Instance(class, _) if types.flags(class).has(OBJECT) && types.ancestry(class).is_complete => None,
            _ => Some(Ty::UNKNOWN),
        }
    }

    fn converts(&self, _: &Types, _: Ty, _: Ty, _: Option<(&Hir, NodeId)>) -> Fit {
        Fit::Close
    }

    fn class_of(&self, types: &Types, ty: Ty) -> Option<Ty> {
        Some(match types.get(ty) {
            Type::Null => return None,
            Type::Primitive("string") => types.named("globals.String"),
            Type::Primitive("number") => types.named("globals.Number"),
            Type::Primitive("boolean") => types.named("globals.Boolean"),
            Type::Primitive("bigint") => types.named("globals.BigInt"),
            Type::Function(..) => types.named("globals.Function"),
            _ => Ty::UNKNOWN,
        })
    }

    fn call_value(&self, cx: &mut Inference, _: NodeId, callee: Ty, _: &[Argument]) -> Option<Ty> {
        let Type::Class(instance) = cx.get(callee) else {
            return (cx.library_class(callee) == "Function").then_some(Ty::UNKNOWN);
        };
        let class = cx.class(instance).filter(|&it| cx.flags(it).has(CALLABLE))?;
        Some(match cx.name(class) {
            "String" | "Date" => cx.primitive("string"),
            "Number" => cx.primitive("number"),
            "Boolean" => cx.primitive("boolean"),
            "BigInt" => cx.primitive("bigint"),
            "Array" | "RegExp" => instance,
            _ => Ty::UNKNOWN,
        })
    }

    fn called(&self, cx: &mut Inference, call: NodeId, function: Symbol, _: &[Argument], result: Ty) -> Ty {
        let is_async = || cx.hir_of(function).text(cx.declaration(function).item).starts_with("async");
        match cx.hir()[call] {
            Node::New { .. } if cx.library_class(result) == "Object" => Ty::UNKNOWN,
            Node::Call { .. } if cx.flags(function).has(Flags::LAZY) && is_async() => {
                let heading = cx.hir_of(function).text(cx.declaration(function).item).split('(').next();
                if heading.is_some_and(|it| it.contains('*')) { Ty::UNKNOWN } else { cx.named("globals.Promise") }
            }
            _ => result,
        }
    }

    fn narrow(&self, cx: &mut Inference, test: NodeId, holds: bool) {
        let hir = cx.hir();
        match hir[test] {
            Node::Name if holds => {
                let present = cx.alternatives(cx.type_of(test)).into_iter().filter(|&it| it != Ty::NULL);
                cx.narrow(test, cx.join_all(present));
            }
            Node::Binary { left, operator, right } => {
                let is_of_kinds = matches!(hir.text(operator), "in" | "instanceof");
                for side in [left, right].map(|it| hir.without_parentheses(it)) {
                    match hir[side] {
                        Node::Unary { operator, operand } if hir.text(operator) == "typeof" => forget(cx, operand),
                        _ if is_of_kinds || cx.alternatives(cx.type_of(side)).contains(&Ty::NULL) => forget(cx, side),
                        Node::Member { receiver, name } if hir.text(name) == "constructor" => forget(cx, receiver),
                        Node::Member { name, .. } if cx.fact(name).meaning.symbol().is_none() => forget(cx, side),
                        _ => {}
                    }
                }
            }
            // It may be a test of what kind of value an argument is.
            Node::Call { .. } => {
                let function = cx.fact(test).meaning.symbol().filter(|&it| cx.is_library(it));
                if function.is_none_or(|it| cx.name(it).starts_with("is")) {
                    hir.arguments(test).iter().for_each(|&argument| forget(cx, argument));
                }
            }
            Node::Member { .. } | Node::Index { .. } => forget(cx, test),
            Node::Assign { target, .. } => forget(cx, target),
            _ => {}
        }
    }
}

/// After a test that darn does not follow, what it tested may be anything.
fn forget(cx: &mut Inference, node: NodeId) {
    let hir = cx.hir();
    let node = hir.without_parentheses(node);
    match hir[node] {
        Node::Name if cx.fact(node).meaning.symbol().is_some_and(|it| cx.is_library(it)) => {}
        Node::Name if cx.type_of(node).is_known() => cx.narrow(node, Ty::UNKNOWN),
        Node::Assign { target, .. } => forget(cx, target),
        // The member may be missing, or be of another type than it starts with.
        Node::Member { receiver, .. } if cx.type_of(receiver).is_known() => {
            let is_library = cx.fact(node).meaning.symbol().is_some_and(|it| cx.is_library(it));
            if !is_library && cx.primitive_name(cx.type_of(node)) != "boolean" {
                cx.guard();
            }
        }
        _ => {}
    }
}

fn is_class(hir: &Hir, node: NodeId) -> bool {
    matches!(hir[node], Node::Class { .. }) && !hir.has(node, OBJECT)
}

/// A parameter that is given `undefined` gets its default value, so it may be anything.
fn give_defaults(cx: &mut Inference, function: NodeId) {
    let hir = cx.hir();
    for &parameter in hir.parameters(function) {
        match hir[parameter] {
            Node::Variable { name: Some(name), value: Some(_), .. } => _ = cx.assign(name, Ty::UNKNOWN, None),
            Node::Variable { value: Some(pattern), .. } => _ = cx.infer(pattern),
            _ => {}
        }
    }
}

fn arithmetic(cx: &mut Inference, node: NodeId, left: Ty, right: Ty) -> Ty {
    let is_odd = |&ty: &Ty| ty == Ty::NULL || matches!(cx.get(ty), Type::Function(..));
    if let Some(ty) = [left, right].into_iter().find(is_odd) {
        cx.report(node, Fault::Own { tag: NOT_A_NUMBER, ty });
        return Ty::UNKNOWN;
    }
    // The operands are both numbers or both big integers.
    match [left, right].map(|it| cx.primitive_name(it)) {
        ["", ""] => Ty::UNKNOWN,
        ["bigint", _] | [_, "bigint"] => cx.primitive("bigint"),
        _ => cx.primitive("number"),
    }
}

fn member(cx: &mut Inference, node: NodeId, receiver: NodeId, name: NodeId) -> Ty {
    let (hir, mut owner) = (cx.hir(), cx.infer(receiver));
    let may_be_missing = hir.has(node, CHAINED) && cx.alternatives(owner).contains(&Ty::NULL);
    let is_class = matches!(cx.get(owner), Type::Class(_));
    // A class is a function too.
    let is_of_function = || cx.find_member(cx.named("globals.Function"), hir.text(name), Usage::Any).symbol().is_some();
    if may_be_missing || is_class && is_of_function() {
        owner = Ty::UNKNOWN;
    } else if owner == Ty::NULL {
        return cx.report(name, Fault::UnknownMember { receiver: owner });
    }
    let ty = cx.infer_member(node, owner);
    let found =
        cx.fact(name).meaning.symbol().filter(|&it| cx.owner(it).is_some() && cx.alternatives(owner).len() == 1);
    match found {
        Some(symbol) if cx.flags(symbol).has(Flags::STATIC) != is_class => {
            let is_only = cx.alike(symbol).count() == 1 && !cx.main().assigns_member(hir.text(name));
            let has_base = cx.member_holder(owner).and_then(|it| cx.class(it)) != cx.owner(symbol);
            if is_only && !has_base && hir.call_of(node).is_some() {
                cx.report(name, Fault::Own { tag: WRONG_OWNER, ty: owner });
            }
            Ty::UNKNOWN
        }
        _ => ty,
    }
}

/// In a method, its object or its class. Any other function may be called on anything.
fn this(cx: &Inference, node: NodeId) -> Ty {
    let hir = cx.hir();
    let is_owner = |&it: &NodeId| match hir[it] {
        Node::Function { .. } => !hir.has(it, ARROW),
        _ => hir.parent(it).is_some_and(|parent| is_class(hir, parent)),
    };
    let class = hir.ancestors(node).find(is_owner).and_then(|owner| {
        let field = hir.parent(owner).filter(|&it| matches!(hir[it], Node::Variable { .. }));
        let class = hir.parent(field.unwrap_or(owner)).filter(|&it| matches!(hir[it], Node::Class { .. }))?;
        Some((cx.instance(cx.symbol_of(cx.module_id(), class)?, &[]), hir.has(field.unwrap_or(owner), Flags::STATIC)))
    });
    class.map_or(
        Ty::UNKNOWN,
        |(instance, is_static)| if is_static { cx.intern(Type::Class(instance)) } else { instance },
    )
}

/// What a file beside this one gives to `require`.
fn required(cx: &mut Inference, call: NodeId) -> Option<Ty> {
    let hir = cx.hir();
    let path = hir.arguments(call).first().filter(|&&it| hir[it] == Node::Literal(Literal::Text))?;
    let module = JavaScript.locate(cx, cx.module_id(), hir.text(*path).trim_matches(['"', '\'', '`']))?;
    let exports = cx.exported(module, EXPORTS, Usage::Any);
    Some(cx.type_of_meaning(exports, Ty::UNKNOWN))
}

/// Looks up the keys of a pattern that has been walked, and reports a value that cannot be taken apart.
fn take_apart(cx: &mut Inference, pattern: NodeId, value: NodeId, ty: Ty) {
    let hir = cx.hir();
    let Node::Other { tag, parts } = hir[pattern] else { return };
    if tag == "array pattern" {
        cx.infer_element(value, ty);
    } else if tag == "object pattern" && ty.is_known() && cx.alternatives(ty).len() == 1 {
        for &entry in hir.list(parts) {
            if let Node::Assign { value: part, .. } = hir[entry]
                && let Node::Other { parts, .. } = hir[part]
                && let Some(Node::Keyword { name, value: default }) = hir.list(parts).first().map(|&it| hir[it])
            {
                let meaning = cx.find_member(ty, hir.text(name), Usage::Value);
                cx.fact_mut(name).meaning = meaning;
                let has_default = matches!(hir[default], Node::Other { parts, .. } if !hir.list(parts).is_empty());
                if meaning == Meaning::Unbound && !has_default && !cx.main().assigns_member(hir.text(name)) {
                    cx.report(name, Fault::UnknownMember { receiver: ty });
                }
            }
        }
    }
}
