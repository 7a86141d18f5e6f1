//! Macros that darn understands become items, and the uses of all others are left unchecked.

use std::collections::HashSet;

use darn_engine::checker::hir::{Flags, List, Literal, Node, NodeId};
use darn_engine::checker::lower::Lowering;
use darn_engine::checker::lower::preprocessor::{Directives, Macro, Piece};

use super::super::{BRANCHES, FIXED, REDEFINES};
use super::{TYPE, VALUE, expressions, specifiers};

/// Noted of a macro that may stand for several arguments, or for none.
pub const SPREADS: &str = "spreads";
/// Noted of `int` below `#define int long long`.
pub const WIDENED: &str = "widened";
/// How many macros, each in the last one's body, a constant is followed through.
const DEEPEST: u32 = 3;
const LONGEST_CONSTANT: usize = 16;
const ARITHMETIC: [&str; 12] = ["(", ")", "+", "-", "*", "/", "%", "<<", ">>", "~", "|", "&"];

pub fn note<'t>(cx: &mut Lowering<'t>, directives: &Directives<'t>) {
    for (&name, definition) in &directives.macros {
        if name == "int" && primitive(definition) == Some("long long") {
            let is_above = |&it: &usize| cx.tree.start(it) < definition.name.start;
            let is_first = !cx.tree.tokens.iter().take_while(|it| is_above(it)).any(|&it| cx.tree.text(it) == name);
            cx.note(name, WIDENED, if is_first { usize::MAX } else { 0 });
        } else if constant(directives, definition, DEEPEST).is_some() {
            cx.note(name, VALUE, usize::MAX);
        } else if primitive(definition).is_some() {
            cx.note(name, TYPE, usize::MAX);
        } else if may_spread(directives, definition) {
            cx.note(name, SPREADS, usize::MAX);
        }
    }
}

fn may_spread(directives: &Directives, definition: &Macro) -> bool {
    let mut depth = 0;
    let mut outside = definition.body.iter().filter(|it| {
        depth += i32::from(it.text == "(") - i32::from(it.text == ")");
        depth == 0
    });
    let is_list = |it: &Piece| matches!(it.text, "," | "__VA_ARGS__") || directives.macros.contains_key(it.text);
    definition.body.is_empty() || !definition.is_settled || outside.any(is_list)
}

/// The items for the directives. The code has been lowered, and is flagged by what they do to it.
pub fn lower<'t>(cx: &mut Lowering<'t>, directives: &Directives<'t>) -> Vec<NodeId> {
    let text = cx.tree.text;
    let mentioned: HashSet<&str> = directives.mentioned.iter().map(|range| &text[range.clone()]).collect();
    let is_clear = |cx: &Lowering, it: &Macro| is_formula(it) && !cx.is_noted(&text[it.name.clone()], VALUE, 0);
    for node in cx.all().filter(|_| !directives.macros.is_empty() || !directives.conditional.is_empty()) {
        let name = |node| cx.last_name(node).map_or("", |name| cx.text(name));
        let is_unclear =
            |node| directives.macros.get(name(node)).is_some_and(|it| it.parameters.is_some() && !is_clear(cx, it));
        let flags = match cx[node] {
            Node::Call { callee, .. } => Flags::QUIET.when(is_unclear(callee)),
            Node::Function { .. } => (Flags::QUIET | Flags::OPAQUE).when(is_unclear(node)),
            Node::Variable { .. } => Flags::INITIALISED.when(mentioned.contains(name(node))),
            _ => Flags::NONE,
        };
        let is_conditional = directives.is_conditional(cx.start(node));
        cx.flag(node, flags | Flags::QUIET.when(is_conditional));
    }
    let is_keyword = |name: &&str| {
        (specifiers::primitive(&[name]).is_some() && *name != "bool" || *name == "const")
            && !cx.is_noted(name, WIDENED, 0)
    };
    let is_redefining = directives.macros.keys().any(is_keyword);
    cx.file_flags |= REDEFINES.when(is_redefining) | BRANCHES.when(!directives.conditional.is_empty());
    directives.lower(cx, |cx, definition| {
        let range = definition.name.clone();
        let (node, flags) = if let Some((piece, literal)) = constant(directives, definition, DEEPEST) {
            let (name, typed) = (cx.add(range.clone(), Node::Name), cx.add(piece.range(), Node::Literal(literal)));
            (
                Node::Variable { name: Some(name), typed: Some(typed), value: None },
                FIXED | Flags::CONST | Flags::INITIALISED,
            )
        } else if let Some(spelling) = primitive(definition) {
            let target = cx.add_spelt(range.clone(), Node::Primitive, spelling);
            (Node::Alias { name: cx.add(range.clone(), Node::Name), target }, Flags::NONE)
        } else if is_clear(cx, definition) {
            (formula(cx, definition), Flags::NONE)
        } else {
            return None;
        };
        let item = cx.add(range, node);
        Some(cx.flag(item, flags))
    })
}

/// The literal that gives its type to a macro such as `10`, `"yes"` or `(SIZE * 1.5)`.
fn constant<'t>(directives: &Directives<'t>, definition: &Macro<'t>, depth: u32) -> Option<(Piece<'t>, Literal)> {
    let body = &definition.body;
    let is_open = |it: Option<&Piece>, ends: &[&str]| {
        it.is_some_and(|it| ARITHMETIC.contains(&it.text) && !ends.contains(&it.text))
    };
    let is_partial = is_open(body.first(), &["(", "-", "~"]) || is_open(body.last(), &[")"]);
    if definition.parameters.is_some() || !definition.is_settled || body.len() > LONGEST_CONSTANT || is_partial {
        return None;
    }
    let operands = body.iter().filter(|it| !ARITHMETIC.contains(&it.text)).map(|piece| match piece.is_name {
        true => constant(directives, directives.macros.get(piece.text)?, depth.checked_sub(1)?),
        false => Some((*piece, expressions::literal(piece.token, piece.text)?)),
    });
    let operands: Vec<_> = operands.collect::<Option<_>>()?;
    let width = |(piece, literal): &(Piece, Literal)| {
        (*literal == Literal::Real, piece.text.contains(['l', 'L']), piece.text.len())
    };
    let is_number = |it: &(Piece, Literal)| matches!(it.1, Literal::Integer | Literal::Real);
    operands.iter().copied().max_by_key(width).filter(|_| body.len() == 1 || operands.iter().all(is_number))
}

/// The type of a macro such as `long long`.
fn primitive(definition: &Macro) -> Option<&'static str> {
    let words: Vec<&str> = definition.body.iter().map(|it| it.text).collect();
    specifiers::primitive(&words).filter(|_| definition.parameters.is_none() && definition.is_settled)
}

/// Whether it only computes with all its arguments, as a function would.
fn is_formula(definition: &Macro) -> bool {
    let Some(parameters) = definition.parameters.as_ref().filter(|it| it.len() <= LONGEST_CONSTANT) else {
        return false;
    };
    let signs = ["(", ")", "+", "-", "*", "/", "%", "<", ">", "<=", ">=", "==", "!=", "&&", "||", "!", "?", ":"];
    let is_part = |it: &Piece| {
        signs.contains(&it.text)
            || matches!(it.token, "NUMBER" | "CHARACTER")
            || parameters.iter().any(|own| own.text == it.text)
    };
    let is_used = |own: &Piece| own.is_name && definition.body.iter().any(|it| it.text == own.text);
    definition.is_settled
        && !parameters.is_empty()
        && parameters.iter().all(is_used)
        && definition.body.iter().all(is_part)
}

fn formula(cx: &mut Lowering, definition: &Macro) -> Node {
    let mut parameters = Vec::new();
    for piece in definition.parameters.iter().flatten() {
        parameters.push(cx.add(piece.range(), Node::Variable { name: None, typed: None, value: None }));
    }
    let (name, parameters) = (Some(cx.add(definition.name.clone(), Node::Name)), cx.add_list(&parameters));
    Node::Function { name, generics: List::EMPTY, parameters, returns: None, throws: List::EMPTY, body: None }
}
