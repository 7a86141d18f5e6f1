//! The types of C's expressions, where the shared rules do not give them.

use darn_engine::checker::hir::{Flags, Hir, Literal, Node, NodeId};
use darn_engine::checker::infer::{Argument, Fault, Fit, Inference, Place, Ty, Type, Types, Typing};
use darn_engine::checker::resolve::{Kind, Meaning, ModuleId, Symbol, Usage};

use super::conversions::{self, Category, decayed, is_cpp, promoted};
use super::{ARROW, C, UNION, operators};

/// A [`Fault::Own`] at a member that follows `.` where it needs `->`, or the other way round.
pub const WRONG_SIGN: &str = "wrong sign";

impl Typing for C {
    fn infer(&self, cx: &mut Inference, node: NodeId) -> Option<Ty> {
        let hir = cx.hir();
        match hir[node] {
            // A parameter that is written as an array is a pointer.
            Node::Name => {
                let ty = cx.infer_plainly(node);
                if is_undeclared_variable(cx, node) {
                    cx.fact_mut(node).meaning = Meaning::Unbound;
                    return Some(cx.report(node, Fault::UnknownName));
                }
                let is_parameter = cx.fact(node).meaning.symbol().is_some_and(|it| {
                    cx.kind(it) == Kind::Parameter
                        && !matches!(cx.get(cx.declared_type(it, Ty::UNKNOWN)), Type::Reference(_))
                });
                Some(if is_parameter { decayed(cx, cx.value(ty)) } else { ty })
            }
            Node::Member { receiver, .. } => {
                let ty = cx.infer(receiver);
                Some(member(cx, node, ty))
            }
            Node::Variable { typed: Some(typed), value: Some(value), .. } => {
                cx.infer_plainly(node);
                initialise(cx, value, cx.written(cx.module_id(), typed));
                Some(Ty::UNKNOWN)
            }
            Node::Cast { value, .. } => {
                let ty = cx.infer_plainly(node);
                initialise(cx, value, ty);
                Some(ty)
            }
            Node::Other { tag: tag @ ("comma" | "sizeof"), parts } => {
                cx.infer_children(node);
                Some(if tag == "sizeof" { cx.primitive("unsigned long") } else { cx.type_of(*hir.list(parts).last()?) })
            }
            _ => None,
        }
    }

    /// A macro has the type of a literal in its body.
    fn written(&self, types: &Types, module: ModuleId, node: NodeId) -> Option<Ty> {
        let hir = &types.module(module).hir;
        match hir[node] {
            Node::Literal(literal) if hir.has(hir.parent(node)?, Flags::MACRO) => {
                Some(self.literal(types, literal, hir.text(node)))
            }
            _ => None,
        }
    }

    fn literal(&self, types: &Types, literal: Literal, text: &str) -> Ty {
        let name = match literal {
            Literal::Integer => integer(text),
            Literal::Real if text.ends_with(|it: char| it.is_ascii_digit() || it == '.') => "double",
            Literal::Real if text.ends_with(['f', 'F']) => "float",
            Literal::Real if text.ends_with(['l', 'L']) => "long double",
            Literal::Character if text.starts_with('\'') && (text.len() == 3 || text.starts_with("'\\")) => "char",
            Literal::Character => "int",
            Literal::Text if text.starts_with('"') && text.ends_with('"') => {
                let letter = types.primitive("char");
                return types.intern(Type::Array(if is_cpp(types) {
                    types.intern(Type::Const(letter))
                } else {
                    letter
                }));
            }
            Literal::True | Literal::False => {
                if is_cpp(types) && text != "1" {
                    "bool"
                } else {
                    "int"
                }
            }
            Literal::Null => return Ty::NULL,
            _ => "",
        };
        if name.is_empty() { Ty::UNKNOWN } else { types.primitive(name) }
    }

    fn is_condition(&self, types: &Types, ty: Ty) -> bool {
        // `!(flag) * 2` may start with a cast.
        !matches!(Category::of(types, ty), Category::Void | Category::Record)
    }

    fn unary(&self, cx: &mut Inference, node: NodeId, operator: &str, operand: Ty) -> Option<Ty> {
        operators::unary(cx, node, operator, operand)
    }

    fn binary(&self, cx: &mut Inference, node: NodeId, left: Ty, operator: &str, right: Ty) -> Option<Ty> {
        operators::binary(cx, node, left, operator, right)
    }

    fn index(&self, cx: &mut Inference, node: NodeId, base: Ty, index: Ty) -> Option<Ty> {
        operators::index(cx, node, base, index)
    }

    fn converts(&self, types: &Types, from: Ty, to: Ty, value: Option<(&Hir, NodeId)>) -> Fit {
        conversions::converts(types, from, to, value)
    }

    fn casts(&self, types: &Types, from: Ty, to: Ty) -> bool {
        match (Category::of(types, from), Category::of(types, to)) {
            // `(int) (size) * n` has two casts.
            (Category::Unknown | Category::Type, _) | (_, Category::Unknown | Category::Void) => true,
            (_, Category::Record) => types.class(to).is_some_and(|class| types.flags(class).has(UNION)),
            (Category::Real, other) | (other, Category::Real) => other.is_number(),
            (from, _) => from.is_scalar(),
        }
    }

    fn common(&self, types: &Types, one: Ty, other: Ty) -> Ty {
        match Category::of(types, one).is_number() && Category::of(types, other).is_number() {
            _ if one == other => one,
            true => promoted(types, one, other),
            false => Ty::UNKNOWN,
        }
    }

    fn class_of(&self, types: &Types, ty: Ty) -> Option<Ty> {
        (Category::of(types, ty) == Category::Unknown).then_some(Ty::UNKNOWN)
    }

    fn call_value(&self, cx: &mut Inference, call: NodeId, callee: Ty, arguments: &[Argument]) -> Option<Ty> {
        match cx.get(callee) {
            // `(size) (a + b)` is a cast, and so is `(size) (row)[0]`, which is not of that type.
            Type::Class(_) => Some(Ty::UNKNOWN),
            Type::Pointer(inner) if matches!(Category::of(cx, inner), Category::Function | Category::Unknown) => {
                Some(cx.call(call, cx.value(inner), arguments))
            }
            _ => None,
        }
    }

    fn starts_unset(&self, types: &Types, ty: Ty) -> bool {
        matches!(types.get(ty), Type::Primitive(_) | Type::Pointer(_))
    }

    fn may_set(&self, hir: &Hir, name: NodeId) -> bool {
        let Some(whole) = hir.ancestors(name).skip(1).find(|&it| !matches!(hir[it], Node::Parentheses(_))) else {
            return false;
        };
        let is_unread = |it: NodeId| match hir[it] {
            Node::Other { tag, .. } => matches!(tag, "sizeof" | "unevaluated"),
            Node::Cast { to, .. } => hir.text(to) == "void",
            _ => hir.has(it, Flags::QUIET),
        };
        let is_address = match hir[whole] {
            Node::Unary { operator, .. } => hir.text(operator) == "&",
            Node::Binary { left, operator, .. } => hir.text(operator) == "&" && hir.text(left).ends_with([')', '"']),
            _ => false,
        };
        is_address || hir.ancestors(name).any(is_unread)
    }

    fn spell(&self, types: &Types, ty: Ty) -> Option<String> {
        match types.get(ty) {
            Type::Null => Some("NULL".to_owned()),
            Type::Function(..) => Some("function".to_owned()),
            Type::Instance(class, _) => {
                let (name, flags) = (types.name(class), types.flags(class));
                let keyword = if flags.has(Flags::ENUM) {
                    "enum"
                } else if flags.has(UNION) {
                    "union"
                } else {
                    "struct"
                };
                let is_tag = types.declaration(class).name.is_some_and(|it| types.hir_of(class).has(it, Flags::TAG));
                is_tag.then(|| {
                    name.split_once('@').map_or_else(|| format!("{keyword} {name}"), |(shown, _)| shown.to_owned())
                })
            }
            _ => None,
        }
    }
}

/// Whether a name that only the library has, such as `index` or `count`, is used as a variable of the program's own.
fn is_undeclared_variable(cx: &Inference, name: NodeId) -> bool {
    let (hir, symbol) = (cx.hir(), cx.fact(name).meaning.symbol());
    let Some(symbol) = symbol.filter(|&it| cx.is_library(it) && cx.owner(it).is_none()) else { return false };
    let is_unusual = cx.flags(symbol).has(Flags::RARE) || cx.module(symbol.module).name.starts_with("std/");
    let is_misused = hir.parent(name).is_some_and(|whole| match hir[whole] {
        Node::Assign { target, value, .. } => target == name && !matches!(hir[value], Node::Parentheses(_)),
        Node::Step { .. } => true,
        // A stream takes functions such as `endl`.
        Node::Binary { operator, .. } if matches!(hir.text(operator), "<<" | ">>") => {
            !cx.hir_of(symbol).text(cx.declaration(symbol).item).contains("(stream:")
                && !hir.text(name).starts_with("set")
        }
        Node::Binary { operator, .. } => is_unusual && !matches!(hir.text(operator), "==" | "!="),
        Node::Index { .. } => is_unusual,
        _ => false,
    });
    is_misused && matches!(cx.kind(symbol), Kind::Function | Kind::Class) && super::scoping::Sources::of(cx).is_complete
}

/// Empty for a number with a suffix that darn does not know.
fn integer(text: &str) -> &'static str {
    let is_hexadecimal = text.starts_with("0x") || text.starts_with("0X");
    let digits = text.trim_end_matches(['u', 'U', 'l', 'L']);
    let (longs, is_unsigned) = (text[digits.len()..].matches(['l', 'L']).count(), text.contains(['u', 'U']));
    let value = if is_hexadecimal { u64::from_str_radix(&digits[2..], 16) } else { digits.parse() };
    match (longs, is_unsigned, value) {
        (.., Err(_)) => "",
        (0, false, Ok(..=0x7fff_ffff)) => "int",
        (0, _, Ok(..=0xffff_ffff)) if is_unsigned || is_hexadecimal => "unsigned int",
        (0 | 1, false, _) => "long",
        (0 | 1, true, _) => "unsigned long",
        (_, false, _) => "long long",
        (_, true, _) => "unsigned long long",
    }
}

/// The type of a member, whose receiver has been walked.
pub fn member(cx: &mut Inference, node: NodeId, receiver: Ty) -> Ty {
    let is_arrow = cx.hir().has(node, ARROW);
    let holder = match Category::of(cx, receiver) {
        Category::Pointer(inner) if is_arrow => cx.value(inner),
        Category::Pointer(inner) if matches!(Category::of(cx, inner), Category::Record | Category::Unknown) => {
            cx.report(node, Fault::Own { tag: WRONG_SIGN, ty: receiver });
            cx.value(inner)
        }
        Category::Record if is_arrow => {
            cx.report(node, Fault::Own { tag: WRONG_SIGN, ty: receiver });
            receiver
        }
        _ => receiver,
    };
    let ty = cx.infer_member(node, holder);
    // After the wrong sign has been reported, nothing more is said about the member.
    if holder != receiver && !is_arrow { Ty::NEVER } else { ty }
}

/// Checks values in braces, which have been walked, against what they initialise.
fn initialise(cx: &mut Inference, value: NodeId, ty: Ty) {
    let (hir, ty) = (cx.hir(), cx.value(ty));
    let Node::Other { tag: "braces", parts } = hir[value] else { return };
    let mut fields = cx.class(ty).map_or(Vec::new(), |class| plain_fields(cx, class)).into_iter();
    for &item in hir.list(parts) {
        let wanted = match (hir[item], cx.get(ty)) {
            (Node::Keyword { .. } | Node::Other { tag: "at", .. }, _) => {
                fields = Vec::new().into_iter();
                designate(cx, item, ty);
                continue;
            }
            (Node::Spread(_), _) => return,
            (_, Type::Array(element)) => element,
            (_, Type::Instance(..)) => fields.next().map_or(Ty::UNKNOWN, |field| cx.declared_type(field, ty)),
            _ => ty,
        };
        if !fill(cx, item, wanted, ty) {
            fields = Vec::new().into_iter();
        }
    }
}

/// False if the item may be only the first of several that fill one place, for inner braces may be left out.
fn fill(cx: &mut Inference, item: NodeId, wanted: Ty, whole: Ty) -> bool {
    let (node, category) = (cx.hir()[item], Category::of(cx, wanted));
    if matches!(node, Node::Other { tag: "braces", .. }) {
        initialise(cx, item, wanted);
    } else if matches!(cx.get(cx.value(wanted)), Type::Array(_)) || !category.is_scalar() {
        return node == Node::Literal(Literal::Text) && conversions::is_text(cx, wanted);
    } else if !(node == Node::Literal(Literal::Text) && category == Category::Integer && cx.class(whole).is_none()) {
        cx.expect(item, wanted, Place::Element);
    }
    true
}

fn designate(cx: &mut Inference, item: NodeId, ty: Ty) {
    let (hir, ty) = (cx.hir(), cx.value(ty));
    match hir[item] {
        Node::Keyword { name, value } => {
            let meaning = cx.class(ty).map_or(Meaning::Unseen, |class| cx.member(class, hir.text(name), Usage::Value));
            cx.fact_mut(name).meaning = meaning;
            if meaning == Meaning::Unbound {
                cx.report(name, Fault::UnknownMember { receiver: ty });
            }
            designate(cx, value, meaning.symbol().map_or(Ty::UNKNOWN, |field| cx.declared_type(field, ty)));
        }
        Node::Other { tag: "at", parts } if let [_, value] = *hir.list(parts) => {
            let is_range = matches!(hir[value], Node::Other { tag: "at", .. });
            designate(cx, value, if is_range { Ty::UNKNOWN } else { cx.argument(ty, 0) });
        }
        _ => _ = fill(cx, item, ty, Ty::UNKNOWN),
    }
}

/// In order, the fields that values in braces go to; none where darn cannot tell.
fn plain_fields(types: &Types, class: Symbol) -> Vec<Symbol> {
    let (hir, members) = (types.hir_of(class), types.declared_in(class));
    let fields: Vec<Symbol> =
        members.filter(|&it| types.kind(it) == Kind::Field && !types.flags(it).has(Flags::STATIC)).collect();
    let is_odd = |&field: &Symbol| {
        let own = types.declaration(field);
        let is_grouped = |it: NodeId| matches!(hir[it], Node::Group(_)) && hir.has(it, UNION);
        own.name.is_none() || hir.ancestors(own.item).any(is_grouped) || hir.has(own.item, Flags::QUIET)
    };
    let is_plain =
        !types.is_library(class) && types.constructors(class).is_empty() && types.ancestry(class).classes.len() == 1;
    if is_plain && types.ancestry(class).is_complete && !fields.iter().any(is_odd) { fields } else { Vec::new() }
}
