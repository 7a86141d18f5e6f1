//! Checks a format that is written out against its values: `"%d" % n`, `"{:.2f}".format(n)` and `f"{n:.2f}"`.

use darn_engine::checker::hir::{Node, NodeId, Sequence};
use darn_engine::checker::infer::{Argument, Fault, Inference, Ty, Type};

use super::typing::fault;
use super::values::{Value, contents};

fn report(cx: &mut Inference, node: NodeId, tag: &'static str) {
    cx.report(node, Fault::Own { tag, ty: cx.type_of(node) });
}

/// The letter of each value that a `%` format takes. `None` if Python cannot read the format.
pub fn percent_letters(format: &str) -> Option<Vec<char>> {
    let (mut letters, mut rest) = (Vec::new(), format.chars());
    while rest.any(|it| it == '%') {
        let letter =
            rest.find(|it| !"#0- +123456789.hlL".contains(*it)).filter(|it| "diouxXeEfFgGcrsa%".contains(*it))?;
        letters.extend((letter != '%').then_some(letter));
    }
    Some(letters)
}

pub fn check_percent(cx: &mut Inference, format: NodeId, values: NodeId) {
    let hir = cx.hir();
    let Some(text) = contents(hir, format).filter(|text| !text.contains("%(") && !text.contains('*')) else { return };
    let Some(letters) = percent_letters(text) else { return report(cx, format, fault::FORMAT) };
    let ty = cx.type_of(values);
    let given = match (hir[hir.without_parentheses(values)], cx.get(ty), Value::of(cx, ty)) {
        (_, Type::Tuple(items), _) if items.len() != letters.len() => return report(cx, values, fault::FORMAT_COUNT),
        (Node::Sequence { kind: Sequence::Tuple, items }, Type::Tuple(_), _) => hir.list(items),
        (.., Value::Tuple | Value::Other | Value::Unknown) => return,
        // Whatever takes `[` and `]` may go with a format that has no field.
        (.., Value::Dict | Value::List | Value::Range | Value::Object) if letters.is_empty() => return,
        _ if letters.len() != 1 => return report(cx, values, fault::FORMAT_COUNT),
        _ => &[values],
    };
    for (&value, letter) in given.iter().zip(letters) {
        let suits = match Value::of(cx, cx.type_of(value)) {
            Value::Float => !"oxXc".contains(letter),
            Value::Int | Value::Number | Value::Object | Value::Other | Value::Unknown => true,
            _ => "crsa".contains(letter),
        };
        if !suits {
            report(cx, value, fault::FORMAT_TYPE);
        }
    }
}

/// What follows the `:` of a field. `written` is the node that has it.
pub fn check_specification(cx: &mut Inference, value: NodeId, specification: &str, written: NodeId) {
    let (kind, ty) = (Value::of(cx, cx.type_of(value)), cx.type_of(value));
    if specification.is_empty() || specification.contains('\\') || kind.is_unknown() || kind == Value::Object {
        return;
    }
    let Some((letter, has_precision)) = read_specification(specification) else {
        return report(cx, written, fault::FORMAT);
    };
    let suits = match (kind, letter) {
        (Value::Text, _) => matches!(letter, None | Some('s')),
        (Value::Int, None | Some('b' | 'c' | 'd' | 'n' | 'o' | 'x' | 'X')) => !has_precision,
        (Value::Float, Some('b' | 'c' | 'd' | 'o' | 'x' | 'X')) => false,
        _ => kind.is_number() && letter != Some('s'),
    };
    if !suits && ty != Ty::NEVER {
        report(cx, value, fault::FORMAT_TYPE);
    }
}

/// `[[fill]align][sign][z][#][0][width][grouping][.precision[grouping]][type]`: its type, and whether it has a precision.
fn read_specification(specification: &str) -> Option<(Option<char>, bool)> {
    let aligned = specification.char_indices().take(2).filter(|(_, it)| "<>=^".contains(*it)).last();
    let mut rest = aligned.map_or(specification, |(at, _)| &specification[at + 1..]);
    for signs in ["+- ", "z", "#"] {
        rest = rest.strip_prefix(|it| signs.contains(it)).unwrap_or(rest);
    }
    let after_number = |text: &str| {
        let rest = text.trim_start_matches(char::is_numeric);
        text.len() - rest.strip_prefix([',', '_']).unwrap_or(rest).len()
    };
    rest = &rest[after_number(rest)..];
    let precision = rest.strip_prefix('.');
    if let Some(digits) = precision {
        rest = &digits[Some(after_number(digits)).filter(|&length| length > 0)?..];
    }
    (rest.len() <= 1 && "bcdeEfFgGnosxX%".contains(rest)).then(|| (rest.chars().next(), precision.is_some()))
}

pub fn check_braces(cx: &mut Inference, call: NodeId, format: NodeId, arguments: &[Argument]) {
    let hir = cx.hir();
    let Some(text) = contents(hir, format).filter(|text| !text.contains("{{")) else { return };
    let mut automatic = 0..;
    for piece in text.split('{').skip(1) {
        // A field inside another is not read.
        let Some((field, _)) = piece.split_once('}') else { return };
        let (path, specification) = field.split_once(':').unwrap_or((field, ""));
        let name = path.split(['.', '[', '!']).next().unwrap_or_default();
        let number = if name.is_empty() { automatic.next() } else { name.parse().ok() };
        let given = match number {
            Some(number) => arguments.get(number).filter(|it| it.node == it.value),
            None => arguments
                .iter()
                .find(|it| matches!(hir[it.node], Node::Keyword { name: own, .. } if hir.text(own) == name)),
        };
        match given {
            Some(given) if name == path => check_specification(cx, given.value, specification, format),
            Some(_) => {}
            None => return report(cx, call, fault::FORMAT_COUNT),
        }
    }
}
