//! Pascal's types: how they are written, what fits them, and what operators take.
//!
//! An array with a whole number for its index is a [`Type::Array`]; any other is a tuple of its index and its element.

mod calls;
mod names;
mod statements;

pub use names::program_name;

use darn_engine::checker::hir::{Flags, Hir, Literal, Node, NodeId, Sequence};
use darn_engine::checker::infer::{Argument, Fault, Fit, Inference, Place, Ty, Type, Types, Typing};
use darn_engine::checker::resolve::{Meaning, ModuleId, Symbol, Usage};

use super::scoping::{lexical, may_be_hidden};
use super::{BORLAND, HELPED, OPERATORS, Pascal, RECORD};

/// The tags of the faults that only Pascal has.
pub mod faults {
    pub const DECLARED_LATE: &str = "declared late";
    pub const NEEDS_VARIABLE: &str = "needs a variable";
    pub const OTHER_REFERENCE: &str = "a `var` parameter of another type";
    pub const UNREADABLE: &str = "unreadable";
    pub const UNWRITABLE: &str = "unwritable";
    pub const DECIMALS: &str = "decimals";
    pub const WIDTH: &str = "width";
    pub const NOT_ORDINAL: &str = "not ordinal";
    pub const NOT_A_RECORD: &str = "not a record";
    pub const NO_STATEMENT: &str = "no statement";
    pub const COUNTER_CHANGED: &str = "counter changed";
}

/// What sort of value a type holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Family {
    Whole,
    Real,
    Truth,
    Letter,
    Text,
    Enumeration,
    Pointer,
    Array,
    Set,
    Record,
    Object,
    File,
    /// No value: a type, a routine, a unit, or what a procedure gives.
    Nothing,
    Unknown,
}

pub fn family(types: &Types, ty: Ty) -> Family {
    match types.get(ty) {
        Type::Primitive("real" | "single" | "extended") => Family::Real,
        Type::Primitive("boolean") => Family::Truth,
        Type::Primitive("char") => Family::Letter,
        Type::Primitive("string") => Family::Text,
        Type::Primitive("textfile" | "file") => Family::File,
        Type::Primitive("pointer") | Type::Pointer(_) | Type::Null => Family::Pointer,
        Type::Primitive("void") | Type::Function(..) | Type::Module(_) => Family::Nothing,
        Type::Primitive(_) => Family::Whole,
        Type::Array(_) | Type::Tuple(_) => Family::Array,
        Type::Class(inner) if !matches!(family(types, inner), Family::Object | Family::Unknown) => Family::Nothing,
        Type::Instance(class, _) if types.flags(class).has(Flags::ENUM) => Family::Enumeration,
        Type::Instance(class, _) if types.name(class) == "set of" => Family::Set,
        Type::Instance(class, _) if types.hir_of(class).has(types.hir_of(class).root(), OPERATORS) => Family::Unknown,
        Type::Instance(class, _) if types.flags(class).has(RECORD) => Family::Record,
        Type::Instance(..) => Family::Object,
        _ => Family::Unknown,
    }
}

pub fn is_ordinal(family: Family) -> bool {
    matches!(family, Family::Whole | Family::Truth | Family::Letter | Family::Enumeration | Family::Unknown)
}

/// The index and the element of an array.
pub fn array_parts(types: &Types, ty: Ty) -> Option<(Ty, Ty)> {
    match types.get(ty) {
        Type::Array(element) => Some((types.primitive("whole"), element)),
        Type::Tuple(parts) => Some((*parts.first()?, *parts.last()?)),
        _ => None,
    }
}

/// An array of characters, or a pointer to one, can stand for a string in most places.
pub fn is_like_text(types: &Types, ty: Ty) -> bool {
    let element = array_parts(types, ty).map_or_else(|| types.argument(ty, 0), |(_, element)| element);
    match family(types, ty) {
        Family::Text | Family::Letter => true,
        Family::Array | Family::Pointer => matches!(family(types, element), Family::Letter | Family::Unknown),
        _ => false,
    }
}

/// Whether the checked file has one of the flags of a file.
pub fn file_is(types: &Types, flags: Flags) -> bool {
    types.main().hir.has(types.main().hir.root(), flags)
}

fn set_of(types: &Types, element: Ty) -> Ty {
    let class = types.library("system").and_then(|system| types.exported(system, "set of", Usage::Any).symbol());
    let element = if family(types, element) == Family::Whole { types.primitive("whole") } else { element };
    class.map_or(Ty::UNKNOWN, |class| types.instance(class, &[element]))
}

/// The type of a constant's value, as far as its text shows that.
fn constant_type(types: &Types, module: ModuleId, node: NodeId) -> Ty {
    let hir = &types.module(module).hir;
    let found = types.nested(|| match hir[node] {
        Node::Literal(literal) => Pascal.literal(types, literal, ""),
        Node::Unary { operand: inner, .. } | Node::Parentheses(inner) => constant_type(types, module, inner),
        Node::Name => lexical(types, module, node).symbol().map_or(Ty::UNKNOWN, |symbol| match types.item(symbol) {
            Node::Variable { typed: None, value: Some(value), .. } => constant_type(types, symbol.module, value),
            Node::Variable { .. } if types.flags(symbol).has(Flags::CONST) => types.declared_type(symbol, Ty::UNKNOWN),
            _ => Ty::UNKNOWN,
        }),
        _ => Ty::UNKNOWN,
    });
    found.unwrap_or_default()
}

impl Typing for Pascal {
    fn infer(&self, cx: &mut Inference, node: NodeId) -> Option<Ty> {
        let hir = cx.hir();
        let ty = match hir[node] {
            Node::Name => names::name(cx, node),
            Node::Member { receiver, name } => names::member(cx, node, receiver, name),
            Node::Call { callee, .. } => {
                let (callee, arguments) = (cx.infer(callee), cx.infer_arguments(node));
                match cx.get(callee) {
                    Type::Function(function, receiver) => calls::call(cx, node, function, receiver, &arguments),
                    _ => cx.call(node, callee, &arguments),
                }
            }
            Node::Sequence { kind: Sequence::Set, items } => {
                cx.infer_children(node);
                // Only an array of any values, which is written just so, may have items that are not ordinal.
                if hir
                    .parent(node)
                    .is_some_and(|it| matches!(hir[it], Node::Binary { operator, .. } if hir.text(operator) == "in"))
                {
                    hir.list(items).iter().for_each(|&item| _ = statements::expect_ordinal(cx, item));
                }
                let mut families = hir.list(items).iter().map(|&it| family(cx, cx.type_of(it)));
                let first = families.next().filter(|&first| is_ordinal(first) && families.all(|it| it == first));
                set_of(cx, first.map_or(Ty::UNKNOWN, |_| cx.type_of(hir.list(items)[0])))
            }
            Node::Other { tag: tag @ ("range" | "subrange" | "format"), parts } => {
                cx.infer_children(node);
                // A `case` may have a range of strings.
                if let [first, last] = *hir.list(parts)
                    && tag != "format"
                    && !matches!(hir[hir.parent(node)?], Node::Case { .. })
                    && statements::expect_ordinal(cx, first)
                {
                    cx.expect(last, cx.type_of(first), Place::Element);
                }
                cx.type_of(*hir.list(parts).first()?)
            }
            _ => return statements::infer(cx, node),
        };
        Some(ty)
    }

    fn written(&self, types: &Types, module: ModuleId, node: NodeId) -> Option<Ty> {
        let hir = &types.module(module).hir;
        let part = |parts, at: usize| hir.list(parts).get(at).copied();
        Some(match hir[node] {
            Node::Name => {
                let symbol = lexical(types, module, node).symbol().filter(|&it| !may_be_hidden(types, module, it));
                symbol.map_or(Ty::UNKNOWN, |it| types.type_declared_by(it))
            }
            Node::ArrayOf { element, size: Some(size) } => {
                let (index, element) = (types.written(module, size), types.written(module, element));
                let is_numbered = family(types, index) == Family::Whole;
                types.intern(if is_numbered { Type::Array(element) } else { Type::Tuple([index, element].into()) })
            }
            Node::Other { tag: "open array", parts } => {
                types.intern(Type::Tuple([Ty::UNKNOWN, types.written(module, part(parts, 0)?)].into()))
            }
            Node::Other { tag: "subrange", parts } => {
                let first = constant_type(types, module, part(parts, 0)?);
                if is_ordinal(family(types, first)) { first } else { Ty::UNKNOWN }
            }
            Node::Other { tag: "set", parts } => set_of(types, types.written(module, part(parts, 0)?)),
            Node::Other { tag: tag @ ("string" | "file"), .. } => types.primitive(tag),
            Node::Other { tag: "enumerated", .. } => {
                types.instance(types.symbol_of(module, hir.class_around(node)?)?, &[])
            }
            _ => return None,
        })
    }

    fn literal(&self, types: &Types, literal: Literal, _: &str) -> Ty {
        types.primitive(match literal {
            Literal::Integer => "whole",
            Literal::Real => "real",
            Literal::Character => "char",
            Literal::Text => "string",
            Literal::True | Literal::False => "boolean",
            Literal::Null => return Ty::NULL,
            Literal::Other => return Ty::UNKNOWN,
        })
    }

    fn is_condition(&self, types: &Types, ty: Ty) -> bool {
        matches!(family(types, ty), Family::Truth | Family::Unknown)
    }

    fn unary(&self, cx: &mut Inference, _: NodeId, operator: &str, operand: Ty) -> Option<Ty> {
        match (operator, family(cx, operand)) {
            (_, Family::Unknown) | ("^", Family::Object | Family::File) => Some(Ty::UNKNOWN),
            // `sizeof` takes the type that a pointer's type leads to.
            ("^", Family::Nothing) if matches!(cx.get(operand), Type::Class(_)) => Some(Ty::UNKNOWN),
            ("^", Family::Pointer) => Some(cx.argument(operand, 0)),
            ("not", Family::Truth) | ("+" | "-", Family::Real) => Some(operand),
            ("not" | "+" | "-", Family::Whole) => Some(cx.primitive("whole")),
            _ => None,
        }
    }

    fn binary(&self, cx: &mut Inference, _: NodeId, left: Ty, operator: &str, right: Ty) -> Option<Ty> {
        use Family::{Array, Letter, Nothing, Object, Pointer, Real, Set, Text, Truth, Unknown, Whole};
        let (one, other) = (family(cx, left), family(cx, right));
        let are_texts = is_like_text(cx, left) && is_like_text(cx, right) && (one, other) != (Pointer, Pointer);
        let has_math = || cx.lookup_outside(cx.module_id(), "power", Usage::Any) != Meaning::Unbound;
        let result = match (one, operator, other) {
            (_, "as", _) => return Some(if let Type::Class(class) = cx.get(right) { class } else { Ty::UNKNOWN }),
            (_, "is", _) | (Unknown, "=" | "<>" | "<" | ">" | "<=" | ">=" | "in", _) => "boolean",
            (_, "=" | "<>" | "<" | ">" | "<=" | ">=" | "in", Unknown) => "boolean",
            (Unknown, ..) | (.., Unknown) => return Some(Ty::UNKNOWN),
            (_, "in", Set) if is_ordinal(one) && cx.fits(left, cx.argument(right, 0)) => "boolean",
            (Whole | Real, "=" | "<>" | "<" | ">" | "<=" | ">=", Whole | Real) => "boolean",
            (_, "=" | "<>" | "<" | ">" | "<=" | ">=", _) if are_texts || is_ordinal(one) && left == right => "boolean",
            (Pointer | Object, "=" | "<>" | "<" | ">" | "<=" | ">=", Pointer | Object) => "boolean",
            // A dynamic array is a pointer, and a routine may be compared with a variable that holds one.
            (Array | Pointer, "=" | "<>", Array | Pointer | Set) | (Pointer, "=" | "<>", Nothing) => "boolean",
            (Nothing, "=" | "<>", Pointer) => "boolean",
            (Set, "=" | "<>" | "<=" | ">=", Set) if cx.fits(left, right) => "boolean",
            (Set, "+" | "-" | "*" | "><", Set) if cx.fits(left, right) => return Some(left),
            (Array | Set, "+", Array | Set) if one != other || one == Array && !are_texts => return Some(Ty::UNKNOWN),
            (Pointer, "+" | "-", Whole) => return Some(left),
            (Whole, "+", Pointer) | (Pointer, "-" | "+", Pointer | Array) | (Array, "+" | "-", Whole) if !are_texts => {
                return (one != Array || is_like_text(cx, left)).then_some(Ty::UNKNOWN);
            }
            (Pointer, "-", Array) | (Array, "-", Pointer) => "whole",
            (Text | Letter | Array | Pointer, "+", _) if are_texts => "string",
            (Whole | Real, "/", Whole | Real) => "real",
            (Whole | Real, "**", Whole | Real) => return Some(Ty::UNKNOWN),
            (Whole, "+" | "-" | "*" | "div" | "mod" | "and" | "or" | "xor" | "shl" | "shr" | "<<" | ">>", Whole) => {
                "whole"
            }
            (Whole | Real, "+" | "-" | "*", Whole | Real) => "real",
            (Whole | Real, "mod", Whole | Real) if has_math() => "real",
            (Truth, "and" | "or" | "xor", Truth) => "boolean",
            _ => return None,
        };
        Some(cx.primitive(result))
    }

    fn index(&self, cx: &mut Inference, node: NodeId, base: Ty, _: Ty) -> Option<Ty> {
        let Node::Index { index, .. } = cx.hir()[node] else { return None };
        let (wanted, element) = match family(cx, base) {
            Family::Text => (cx.primitive("whole"), cx.primitive("char")),
            Family::Array => array_parts(cx, base)?,
            Family::Pointer if !file_is(cx, BORLAND) => (cx.primitive("whole"), cx.argument(base, 0)),
            Family::Pointer | Family::Object | Family::Unknown => return Some(Ty::UNKNOWN),
            _ => return None,
        };
        cx.expect(index, wanted, Place::Index);
        Some(element)
    }

    fn element(&self, types: &Types, iterable: Ty) -> Option<Ty> {
        match family(types, iterable) {
            Family::Text | Family::Letter => Some(types.primitive("char")),
            Family::Array => Some(array_parts(types, iterable)?.1),
            Family::Whole | Family::Real | Family::Truth => None,
            _ => Some(Ty::UNKNOWN),
        }
    }

    fn converts(&self, types: &Types, from: Ty, to: Ty, _: Option<(&Hir, NodeId)>) -> Fit {
        use Family::{
            Array, Enumeration, File, Letter, Nothing, Object, Pointer, Real, Set, Text, Truth, Unknown, Whole,
        };
        let (one, other) = (family(types, from), family(types, to));
        let is_alike = |from: Ty, to: Ty| types.nested(|| types.fit(from, to, None) <= Fit::Close).unwrap_or(true);
        match (one, types.primitive_name(to), other) {
            (Unknown, ..) | (.., Unknown) => Fit::Close,
            // `inc` and `dec` also move a pointer.
            (_, "ordinal", _) => Fit::Close.when(is_ordinal(one) || one == Pointer),
            (_, "measurable", _) => Fit::Close.when(matches!(one, Array | Set) || is_like_text(types, from)),
            (_, "printable", _) => {
                Fit::Close.when(matches!(one, Whole | Real | Truth | Enumeration) || is_like_text(types, from))
            }
            (Whole, _, Whole) | (Real, _, Real) | (File, _, File) => Fit::Close,
            (Whole, _, Real) => Fit::Loose,
            (Set, _, Set) => Fit::Close.when(is_alike(types.argument(from, 0), types.argument(to, 0))),
            (Array, _, Array)
                if array_parts(types, from)
                    .zip(array_parts(types, to))
                    .is_some_and(|(from, to)| is_alike(from.1, to.1)) =>
            {
                Fit::Close
            }
            // An open array can be given one element.
            (_, _, Array)
                if array_parts(types, to)
                    .is_some_and(|(index, element)| !index.is_known() && types.fits(from, element)) =>
            {
                Fit::Loose
            }
            (Set | Pointer, _, Array) | (Array, _, Pointer) => Fit::Loose,
            (Pointer, _, Pointer) => Fit::Close.when(file_is(types, BORLAND) || is_like_pointer(types, from, to)),
            (Pointer | Object, _, Pointer | Object) => Fit::Loose,
            (Nothing, _, Pointer) => Fit::Loose.when(matches!(types.get(from), Type::Function(..))),
            (Text | Letter | Array | Pointer, _, Text | Array | Pointer) => {
                Fit::Loose.when(is_like_text(types, from) && is_like_text(types, to))
            }
            _ => Fit::No,
        }
    }

    fn class_of(&self, types: &Types, ty: Ty) -> Option<Ty> {
        match types.get(ty) {
            Type::Pointer(inner) if file_is(types, BORLAND) => Some(inner),
            Type::Pointer(inner) if family(types, inner) == Family::Record => None,
            _ => file_is(types, HELPED).then_some(Ty::UNKNOWN),
        }
    }

    /// `integer(c)` is a cast.
    fn call_value(&self, cx: &mut Inference, call: NodeId, callee: Ty, arguments: &[Argument]) -> Option<Ty> {
        let Type::Class(to) = cx.get(callee) else {
            // An interface may stand for a routine.
            return matches!(family(cx, callee), Family::Object | Family::Unknown).then_some(Ty::UNKNOWN);
        };
        let [Argument { ty: from, .. }] = *arguments else { return None };
        let is_refused = match (cx.primitive_name(from), cx.primitive_name(to)) {
            ("real", "integer") => true,
            ("whole" | "integer" | "real", "string") => !file_is(cx, BORLAND),
            _ => false,
        };
        if is_refused {
            cx.report(call, Fault::Cast { from, to });
        }
        Some(to)
    }

    fn called(&self, cx: &mut Inference, _: NodeId, function: Symbol, arguments: &[Argument], result: Ty) -> Ty {
        calls::called(cx, function, arguments, result)
    }

    fn starts_unset(&self, types: &Types, ty: Ty) -> bool {
        matches!(family(types, ty), Family::Whole | Family::Real)
    }

    fn may_set(&self, hir: &Hir, name: NodeId) -> bool {
        hir.parent(name).is_some_and(|parent| match hir[parent] {
            Node::Call { callee, .. } => {
                !["write", "writeln"].iter().any(|it| hir.text(callee).eq_ignore_ascii_case(it))
            }
            Node::Other { tag, .. } => matches!(tag, "address" | ""),
            _ => false,
        })
    }

    fn spell(&self, types: &Types, ty: Ty) -> Option<String> {
        Some(match types.get(ty) {
            Type::Null => "nil".to_owned(),
            Type::Primitive("whole") => "integer".to_owned(),
            Type::Primitive("textfile") => "text".to_owned(),
            Type::Pointer(inner) => format!("^{}", types.spell(inner)),
            Type::Array(_) | Type::Tuple(_) => format!("array of {}", types.spell(array_parts(types, ty)?.1)),
            _ if family(types, ty) == Family::Set => format!("set of {}", types.spell(types.argument(ty, 0))),
            _ => return None,
        })
    }
}

/// A pointer fits another unless both lead to known types of different sorts, or to different records.
fn is_like_pointer(types: &Types, from: Ty, to: Ty) -> bool {
    let (from, to) = (types.argument(from, 0), types.argument(to, 0));
    match (family(types, from), family(types, to)) {
        (Family::Unknown | Family::Object, _) | (_, Family::Unknown | Family::Object) => true,
        (Family::Record, Family::Record) => from == to,
        (one, other) => one == other,
    }
}
