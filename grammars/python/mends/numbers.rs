//! Fixes that make a number of text, text of a number, or a whole number of a decimal one.

use darn_engine::Edit;
use darn_engine::checker::check::{Model, Proposal, insert};
use darn_engine::checker::hir::{Hir, Literal, Node, NodeId, Sequence};
use darn_engine::checker::infer::Ty;

use super::super::sources::{ingredients, is_text, typed_in};
use super::super::values::{Value, callee_name, contents};
use super::calls::{callee, turn_inside_out};
use super::{value_of, wrap};

/// How many nodes of a statement are searched for more text that was typed in.
const MOST_SEARCHED: usize = 200;

pub fn for_operands(model: &Model, node: NodeId, operands: &[NodeId]) -> Vec<Proposal> {
    let hir = model.hir;
    let (Node::Binary { operator, .. } | Node::Assign { operator: Some(operator), .. }) = hir[node] else {
        return convert_input(model, node, operands);
    };
    let (sign, &[left, right]) = (hir.text(operator), operands) else { return Vec::new() };
    let mut all = convert_input(model, node, operands);
    let is_number = |it: NodeId| value_of(model, it).is_number();
    match sign {
        "^" if is_number(left) && is_number(right) => {
            let statement = model.statement_around(node).unwrap_or(node);
            let carets = hir.descendants(statement).filter(|&it| hir[it] == Node::Word && hir.text(it) == "^");
            all.push(Proposal::new(carets.map(|it| Edit::new(hir.range(it), "**"))));
        }
        "&" | "|" if hir.parent(node).is_some_and(|it| is_comparison(model, it)) => {
            let word = if sign == "&" { "and" } else { "or" };
            all.insert(0, Proposal::new([Edit::new(hir.end(left)..hir.start(right), format!(" {word} "))]).guess());
        }
        "+" if is_text(model, left) != is_text(model, right) => all.extend(join_as_text(model, node, left, right)),
        "+" if value_of(model, left) == Value::List && hir[node] != (Node::Binary { left, operator, right }) => {
            all.push(Proposal::new([
                Edit::new(hir.end(left)..hir.start(right), ".append("),
                insert(hir.end(right), ")"),
            ]));
        }
        "+" if value_of(model, left) == Value::List && is_number(right) => {
            all.push(Proposal::new(wrap(hir, right, "[", "]")).guess())
        }
        _ => {}
    }
    // `"%.2f" % total / 3` fills in the format first.
    if let Node::Binary { operator, right: value, .. } = hir[left]
        && hir.text(operator) == "%"
        && is_text(model, left)
        && matches!(sign, "*" | "/" | "//" | "+" | "-")
    {
        all.insert(0, Proposal::new([insert(hir.start(value), "("), insert(hir.end(outermost(model, node)), ")")]));
    }
    for (text, other) in [(left, right), (right, left)] {
        all.extend(unquote(model, text).filter(|_| is_number(other) || sign != "+"));
        all.extend(ask(model, text).filter(|_| sign != "+"));
        all.extend(round_brackets(model, text));
    }
    all
}

fn is_comparison(model: &Model, node: NodeId) -> bool {
    matches!(model.hir[node], Node::Binary { operator, .. } if matches!(model.hir.text(operator), "<" | "<=" | ">" | ">=" | "==" | "!="))
}

/// The whole run of arithmetic that a node starts.
fn outermost(model: &Model, node: NodeId) -> NodeId {
    let hir = model.hir;
    let is_arithmetic = |&it: &NodeId| matches!(hir[it], Node::Binary { operator, .. } if matches!(hir.text(operator), "+" | "-" | "*" | "/" | "//" | "**"));
    hir.ancestors(node).take_while(is_arithmetic).last().unwrap_or(node)
}

/// `5` for `"5"`.
fn unquote(model: &Model, text: NodeId) -> Option<Proposal> {
    let origin = model.origin(text);
    let digits = contents(model.hir, origin)?.replace(',', ".");
    let is_number = digits.parse::<f64>().is_ok() && digits.ends_with(|it: char| it.is_ascii_digit());
    is_number.then(|| Proposal::new([Edit::new(model.hir.range(origin), digits)]).guess())
}

/// Puts `str` around each piece of a sum of text that is not text. A number literal, as in `count + 1`, shows that
/// arithmetic is meant, so a sum with one gets no such fix, unless it is added straight to words: `"Page " + 1`.
fn join_as_text(model: &Model, node: NodeId, left: NodeId, right: NodeId) -> Option<Proposal> {
    let hir = model.hir;
    let later = hir.ancestors(node).skip(1).map_while(|it| match hir[it] {
        Node::Binary { operator, right, .. } if hir.text(operator) == "+" && !hir.holds(right, node) => Some(right),
        _ => None,
    });
    let is_changed = matches!(hir[node], Node::Assign { .. });
    let needs_it = |&it: &NodeId| {
        !is_text(model, it)
            && !matches!(value_of(model, it), Value::Unknown | Value::None | Value::Function | Value::Class)
    };
    let pieces: Vec<NodeId> =
        [left, right].into_iter().skip(usize::from(is_changed)).chain(later).filter(needs_it).collect();
    let is_words = |it: NodeId| contents(hir, it).is_some_and(|text| text.parse::<f64>().is_err());
    if pieces.iter().any(|&it| is_number_literal(hir, it)) && !is_words(left) && !is_words(right) {
        return None;
    }
    let edits = pieces.iter().flat_map(|&it| match hir[it] {
        Node::Parentheses(_) => wrap(hir, it, "str", ""),
        _ => wrap(hir, it, "str(", ")"),
    });
    // Beside words that are written out, nothing else can be meant.
    let has_words = [left, right].iter().any(|&it| hir.descendants(it).any(is_words));
    (!pieces.is_empty()).then(|| Proposal { is_guess: !has_words, ..Proposal::new(edits) })
}

fn is_number_literal(hir: &Hir, node: NodeId) -> bool {
    match hir[node] {
        Node::Parentheses(inner) | Node::Unary { operand: inner, .. } => is_number_literal(hir, inner),
        node => matches!(node, Node::Literal(Literal::Integer | Literal::Real)),
    }
}

pub fn for_mismatch(model: &Model, value: NodeId, expected: Ty, found: Ty) -> Vec<Proposal> {
    let hir = model.hir;
    let wants = |test: fn(Value) -> bool| model.alternatives(expected).iter().any(|&it| test(Value::of(model, it)));
    match Value::of(model, found) {
        Value::Text if wants(Value::is_number) || model.primitive_name(expected) == "numeric" => {
            convert_input(model, value, &[value])
                .into_iter()
                .chain(unquote(model, value))
                .chain(ask(model, value))
                .collect()
        }
        Value::List | Value::Set if let Some(proposal) = round_brackets(model, value) => vec![proposal],
        Value::Float | Value::Unknown if wants(|it| it == Value::Int) => {
            let leaves = ingredients(model, value, |it| value_of(model, it) == Value::Float);
            let mut edits = Vec::new();
            for leaf in leaves.into_iter().filter(|&it| callee_name(hir, it) == "float") {
                edits.push(Edit::new(hir.range(callee(hir, leaf)), "int"));
            }
            let is_slash = |&it: &NodeId| hir[it] == Node::Word && hir.text(it) == "/";
            let slashes = hir.descendants(model.origin(value)).filter(is_slash);
            edits.extend(slashes.map(|it| Edit::new(hir.range(it), "//")));
            vec![Proposal::new(edits).guess()]
        }
        Value::List | Value::Text | Value::Tuple if wants(|it| it == Value::Int) && is_range_bound(model, value) => {
            vec![Proposal::new(wrap(hir, value, "len(", ")")).guess()]
        }
        _ => Vec::new(),
    }
}

fn is_range_bound(model: &Model, value: NodeId) -> bool {
    model.hir.parent(value).is_some_and(|call| callee_name(model.hir, call) == "range")
}

/// Converts what is typed in where it is read: these values, and any others that their statement does arithmetic with.
pub fn convert_input(model: &Model, place: NodeId, values: &[NodeId]) -> Vec<Proposal> {
    let hir = model.hir;
    let whole = hir.ancestors(place).take_while(|&it| is_expression(hir[it])).last().unwrap_or(place);
    // A loop often reads the same variable again.
    let again = values.iter().flat_map(|&it| model.values_given(it)).filter(|&it| hir.start(it) > hir.start(place));
    let again = again.filter(|&it| {
        hir.ancestors(it).any(|whole| matches!(hir[whole], Node::Loop { .. }) && hir.holds(whole, place))
    });
    let mut sources: Vec<NodeId> = values.iter().copied().chain(again).flat_map(|it| typed_in(model, it)).collect();
    if sources.is_empty() {
        return Vec::new();
    }
    let others =
        hir.descendants(whole).take(MOST_SEARCHED).filter(|&it| hir[it] == Node::Name && is_counted_with(model, it));
    sources.extend(others.flat_map(|it| typed_in(model, it)));
    sources.sort();
    sources.dedup();
    let functions = if is_whole(model, values, whole) { ["int", "float"] } else { ["float", "int"] };
    let proposal = |function: &str| {
        let title = match sources[..] {
            [only] => format!("convert the input on line {} with `{function}`", model.line_of(only)),
            _ => format!("convert the {} inputs with `{function}`", sources.len()),
        };
        Proposal::new(sources.iter().flat_map(|&source| convert(model, source, function))).guess().titled(title)
    };
    functions.map(proposal).into()
}

fn is_expression(node: Node) -> bool {
    !matches!(node, Node::Group(_) | Node::If { .. } | Node::Loop { .. } | Node::Each { .. } | Node::Class { .. })
}

/// Whether a name is an operand of arithmetic or of `<`, with no text that is written out beside it.
fn is_counted_with(model: &Model, name: NodeId) -> bool {
    let hir = model.hir;
    match hir.parent(name).map(|it| (it, hir[it])) {
        Some((_, Node::Binary { left, operator, right })) if !hir.text(operator).contains(['i']) => {
            [left, right].iter().all(|&it| !is_text(model, it) || !typed_in(model, it).is_empty())
                && (hir.text(operator) != "+"
                    || !hir.text(outermost(model, hir.parent(name).unwrap_or(name))).contains(['"', '\'']))
        }
        Some((call, Node::Call { .. })) => matches!(callee_name(hir, call), "range" | "round" | "abs" | "sqrt" | "pow"),
        _ => false,
    }
}

/// Whether the program seems to count in whole numbers with these values, which stand in the expression `whole`.
fn is_whole(model: &Model, values: &[NodeId], whole: NodeId) -> bool {
    let (hir, text) = (model.hir, model.tree.text);
    let needs_whole = |value: NodeId| {
        let mut around = hir.ancestors(value).skip(1).skip_while(|&it| {
            matches!(hir[it], Node::Parentheses(_))
                || matches!(hir[it], Node::Binary { operator, .. } if matches!(hir.text(operator), "+" | "-"))
        });
        around.next().is_some_and(|it| match hir[it] {
            Node::Index { index, .. } => hir.holds(index, value),
            Node::Binary { left, operator, .. } => {
                matches!(hir.text(operator), "%" | "//") && hir[left] != Node::Literal(Literal::Text)
            }
            _ => callee_name(hir, it) == "range",
        })
    };
    let variables = values.iter().filter_map(|&it| model.meaning(it).symbol().filter(|_| hir[it] == Node::Name));
    let uses = variables.flat_map(|it| model.uses_near(it, whole).iter().take(MOST_SEARCHED));
    let is_decimal = |it: NodeId| match hir[it] {
        Node::Word | Node::Literal(Literal::Text) => hir.text(it) == "/" || has_precision(hir.text(it)),
        _ => value_of(model, it) == Value::Float || matches!(callee_name(hir, it), "round" | "sqrt"),
    };
    let is_usual = text.contains("int(input") || !["float(", "round(", "math"].iter().any(|word| text.contains(word));
    values.iter().chain(uses).any(|&it| needs_whole(it))
        || is_usual && !hir.descendants(whole).take(MOST_SEARCHED).any(is_decimal)
}

/// Whether a format has something like `.2f`.
fn has_precision(format: &str) -> bool {
    format.as_bytes().windows(3).any(|it| matches!(it, [b'.', b'0'..=b'9', b'f']))
}

/// `float(input("Price: "))` for `("Price: ")`.
fn ask(model: &Model, text: NodeId) -> Option<Proposal> {
    let (hir, origin) = (model.hir, model.origin(text));
    let brackets = hir.parent(origin).filter(|&it| hir[it] == Node::Parentheses(origin) && hir[text] == Node::Name)?;
    contents(hir, origin).filter(|it| it.contains(char::is_alphabetic))?;
    Some(Proposal::new(wrap(hir, brackets, "float(input", ")")).guess())
}

/// `(a + b) / 2` for `[a + b] / 2`, as mathematics has it.
fn round_brackets(model: &Model, value: NodeId) -> Option<Proposal> {
    let (hir, origin) = (model.hir, model.origin(value));
    let Node::Sequence { kind: Sequence::List | Sequence::Set, items } = hir[origin] else { return None };
    let edits = [
        Edit::new(hir.start(origin)..hir.start(origin) + 1, "("),
        Edit::new(hir.end(origin) - 1..hir.end(origin), ")"),
    ];
    matches!(*hir.list(items), [only] if matches!(hir[only], Node::Binary { .. })).then(|| Proposal::new(edits).guess())
}

fn convert(model: &Model, source: NodeId, function: &str) -> Vec<Edit> {
    let hir = model.hir;
    let is_unpacked = hir
        .parent(source)
        .is_some_and(|it| matches!(hir[it], Node::Assign { target, .. } if hir[target] != Node::Name));
    match (callee_name(hir, source), hir.arguments(source)) {
        ("str", _) => vec![Edit::new(hir.range(callee(hir, source)), function)],
        ("input", &[inner]) if let Some(edits) = turn_inside_out(model, source, inner) => edits,
        _ if value_of(model, source) != Value::List => wrap(hir, source, &format!("{function}("), ")").into(),
        _ if is_unpacked => wrap(hir, source, &format!("map({function}, "), ")").into(),
        _ => wrap(hir, source, &format!("list(map({function}, "), "))").into(),
    }
}
