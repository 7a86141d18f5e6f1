//! The values of constant expressions. A constant may fit a type that is narrower than its own, and makes a loop endless.

use darn_engine::checker::hir::{Flags, Literal, Node, NodeId};
use darn_engine::checker::infer::Types;
use darn_engine::checker::resolve::ModuleId;

/// How many nodes are read for one value.
const MOST_STEPS: u32 = 200;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Constant {
    Whole(i64),
    Truth(bool),
    /// It is a constant or may be one, and darn does not know its value.
    Other,
}

/// `None` for what is surely no constant.
pub fn value(types: &Types, node: NodeId) -> Option<Constant> {
    evaluate(types, ModuleId::MAIN, node, &mut { MOST_STEPS })
}

fn evaluate(types: &Types, module: ModuleId, node: NodeId, steps: &mut u32) -> Option<Constant> {
    let (hir, Some(left)) = (&types.module(module).hir, steps.checked_sub(1)) else { return Some(Constant::Other) };
    *steps = left;
    let mut part = |node| evaluate(types, module, node, steps);
    let known = match hir[node] {
        Node::Literal(Literal::Integer) => integer(hir.text(node)).map(|it| match is_long(hir.text(node)) {
            true => Constant::Whole(it as i64),
            false => Constant::Whole(i64::from(it as i32)),
        }),
        Node::Literal(Literal::Character) => match hir.text(node).as_bytes() {
            &[_, letter, _] => Some(Constant::Whole(letter.into())),
            _ => None,
        },
        Node::Literal(literal @ (Literal::True | Literal::False)) => Some(Constant::Truth(literal == Literal::True)),
        Node::Literal(Literal::Real | Literal::Text) => None,
        Node::Parentheses(inner) => Some(part(inner)?),
        Node::Cast { value, .. } => part(value).map(|_| None)?,
        Node::Conditional { test, then, otherwise } => part(test).and(part(then)).and(part(otherwise)).map(|_| None)?,
        Node::Not(inner) => operate(part(inner)?, "!=", Constant::Truth(true)),
        Node::And(left, right) => operate(part(left)?, "&", part(right)?),
        Node::Or(left, right) => operate(part(left)?, "|", part(right)?),
        Node::Unary { operator, operand } => operate(Constant::Whole(0), hir.text(operator), part(operand)?),
        Node::Binary { left, operator, right } => operate(part(left)?, hir.text(operator), part(right)?),
        Node::Name | Node::Member { .. } => {
            let Some(symbol) = types.resolve(module, node).symbol() else {
                return (!is_of_object(types, module, node)).then_some(Constant::Other);
            };
            match types.item(symbol) {
                _ if !types.flags(symbol).has(Flags::CONST) => return None,
                _ if types.is_library(symbol) => None,
                Node::Variable { value: Some(value), .. } => {
                    let ty = types.primitive_name(types.declared_type(symbol, Default::default()));
                    Some(evaluate(types, symbol.module, value, steps)?).filter(|_| !matches!(ty, "float" | "double"))
                }
                _ => return None,
            }
        }
        _ => return None,
    };
    Some(known.unwrap_or(Constant::Other))
}

/// Whether a node is a member of a value, as `marks.length` is, and not of a class.
fn is_of_object(types: &Types, module: ModuleId, node: NodeId) -> bool {
    let hir = &types.module(module).hir;
    let Node::Member { receiver, .. } = hir[node] else { return false };
    !matches!(hir[receiver], Node::Name | Node::Member { .. })
        || types.resolve(module, receiver).symbol().is_some_and(|it| types.kind(it).is_variable())
}

fn operate(left: Constant, operator: &str, right: Constant) -> Option<Constant> {
    use Constant::{Truth, Whole};
    let whole = |value: Option<i64>| value.filter(|&it| i32::try_from(it).is_ok()).map(Whole);
    match (left, operator, right) {
        (Constant::Other, ..) | (.., Constant::Other) => None,
        (_, "==" | "!=", _) => Some(Truth((left == right) == (operator == "=="))),
        (Truth(left), "&", Truth(right)) => Some(Truth(left && right)),
        (Truth(left), "|", Truth(right)) => Some(Truth(left || right)),
        (Whole(left), _, Whole(right)) => match operator {
            "+" => whole(left.checked_add(right)),
            "-" => whole(left.checked_sub(right)),
            "*" => whole(left.checked_mul(right)),
            "/" => whole(left.checked_div(right)),
            "<" | ">=" => Some(Truth((left < right) == (operator == "<"))),
            ">" | "<=" => Some(Truth((left > right) == (operator == ">"))),
            _ => None,
        },
        _ => None,
    }
}

pub fn is_long(literal: &str) -> bool {
    literal.ends_with(['l', 'L'])
}

/// `None` if it is too large for any type, or is octal and has an 8 or a 9.
pub fn integer(literal: &str) -> Option<u64> {
    let digits = literal.trim_end_matches(['l', 'L']).replace('_', "");
    let (digits, radix) = match digits.as_bytes() {
        [b'0', b'x' | b'X', ..] => (&digits[2..], 16),
        [b'0', b'b' | b'B', ..] => (&digits[2..], 2),
        [b'0', ..] => (&digits[..], 8),
        _ => (&digits[..], 10),
    };
    u64::from_str_radix(digits, radix).ok()
}
