//! Fixes for calls whose names or brackets are in the wrong place.

use darn_engine::Edit;
use darn_engine::checker::check::{Model, Proposal, insert};
use darn_engine::checker::hir::{Hir, Node, NodeId};
use darn_engine::checker::infer::{Fault, Report, Ty};
use darn_engine::checker::resolve::ModuleId;

use super::super::calls::spells_number;
use super::super::sources::{decimal_commas, is_text};
use super::super::values::{Value, callee_name, contents};
use super::{points, value_of, wrap};

fn is_conversion(name: &str) -> bool {
    matches!(name, "int" | "float")
}

pub fn callee(hir: &Hir, call: NodeId) -> NodeId {
    if let Node::Call { callee, .. } = hir[call] { callee } else { call }
}

/// Moves the `)` that ends a call to an offset.
fn close_at(hir: &Hir, call: NodeId, offset: usize) -> Proposal {
    Proposal::new([Edit::new(hir.end(call) - 1..hir.end(call), ""), insert(offset, ")")]).titled("move the `)`")
}

/// Leaves a call's one argument in its place.
fn unwrap(hir: &Hir, call: NodeId, argument: NodeId) -> Proposal {
    Proposal::new([
        Edit::new(hir.start(call)..hir.start(argument), ""),
        Edit::new(hir.end(argument)..hir.end(call), ""),
    ])
}

/// For a value that is `None` where `place` needs something.
pub fn for_nothing(model: &Model, place: NodeId, value: NodeId) -> Vec<Proposal> {
    let (hir, call) = (model.hir, model.origin(value));
    let rename = |name: &str| Edit::new(hir.range(callee(hir, call)), name);
    let is_converted = hir.parent(value).is_some_and(|it| is_conversion(callee_name(hir, it)));
    let operated = hir.ancestors(call).skip(1).take_while(|&it| {
        hir.start(it) == hir.start(call)
            && matches!(hir[it], Node::Binary { .. } | Node::Member { .. } | Node::Call { .. })
    });
    match (callee_name(hir, call), hir.arguments(call)) {
        ("print", [_, ..]) if let Some(whole) = operated.last() => vec![close_at(hir, call, hir.end(whole))],
        ("print", &[inner]) if callee_name(hir, inner) == "input" && !is_converted => {
            vec![Proposal::new([rename("float")]).guess(), unwrap(hir, call, inner).guess()]
        }
        ("print", &[inner]) if !is_text(model, inner) || matches!(hir[inner], Node::Call { .. }) => {
            // `round(print(x), 2)`
            let outer = hir.parent(call).filter(|&it| callee_name(hir, it) == "round");
            let swapped = outer.map(|outer| {
                let edits = [Edit::new(hir.range(callee(hir, outer)), "print"), rename("round")];
                Proposal::new(edits.into_iter().chain(close_at(hir, call, hir.end(outer)).edits))
            });
            swapped.into_iter().chain([unwrap(hir, call, inner).guess()]).collect()
        }
        ("print", [] | [_]) if is_converted || hir[place] == Node::Name && place != value => {
            vec![Proposal::new([rename("input")]).guess()]
        }
        ("print", [] | [_]) => {
            let converted = |function| Proposal::new([rename(function), insert(hir.end(call), ")")]).guess();
            vec![converted("float(input"), converted("int(input"), Proposal::new([rename("input")]).guess()]
        }
        ("sort", _) if let Node::Member { receiver, .. } = hir[callee(hir, call)] => {
            let (end, between) =
                hir.arguments(call).first().map_or((hir.end(call) - 1, ""), |&it| (hir.start(it), ", "));
            vec![
                Proposal::new([insert(hir.start(call), "sorted("), Edit::new(hir.end(receiver)..end, between)]).guess(),
            ]
        }
        _ => return_for_print(model, call).into_iter().collect(),
    }
}

/// A function that ends by printing its result, or by only working it out, can return it.
fn return_for_print(model: &Model, call: NodeId) -> Option<Proposal> {
    let (hir, function) = (model.hir, model.meaning(call).symbol().filter(|it| it.module == ModuleId::MAIN)?);
    let Node::Function { body: Some(body), .. } = model.item(function) else { return None };
    let last = if let Node::Group(statements) = hir[body] { *hir.list(statements).last()? } else { body };
    let edits = match hir[last] {
        Node::Statement(shown) if callee_name(hir, shown) == "print" => {
            let &[value] = hir.arguments(shown) else { return None };
            vec![
                Edit::new(hir.start(shown)..hir.start(value), "return "),
                Edit::new(hir.end(value)..hir.end(shown), ""),
            ]
        }
        Node::Statement(value) if model.type_of(value) != Ty::NULL => vec![insert(hir.start(value), "return ")],
        Node::Assign { target, .. } if hir[target] == Node::Name && model.tree.starts_line(hir.start(last)) => {
            let (ending, indent) = (model.tree.line_ending(), model.tree.indent(hir.start(last)));
            vec![insert(model.tree.line_end(hir.end(last)), format!("{ending}{indent}return {}", hir.text(target)))]
        }
        _ => return None,
    };
    Some(Proposal::new(edits).guess().titled(format!("make `{}` return its result", model.name(function))))
}

/// For a function or class that is only named.
pub fn for_uncalled(model: &Model, report: &Report, value: NodeId) -> Option<Proposal> {
    let (hir, origin) = (model.hir, model.origin(value));
    let conversion = hir.parent(origin).filter(|&it| is_conversion(callee_name(hir, it)));
    // `float(input)("Price: ")`
    if let Some((inner, outer)) = conversion.zip(conversion.and_then(|it| hir.call_of(it))) {
        return Some(close_at(hir, inner, hir.end(outer)));
    }
    match (report.fault, hir[report.node]) {
        // `sqrt*(x)`
        (Fault::Operands { .. }, Node::Binary { left, operator, right })
            if left == value && hir.text(operator) == "*" && hir.text(right).starts_with('(') =>
        {
            Some(Proposal::new([Edit::new(hir.end(left)..hir.start(right), "")]))
        }
        (Fault::Operands { .. }, _) if hir.text(origin) == "input" => {
            Some(Proposal::new(wrap(hir, origin, "float(", "())")).guess())
        }
        (Fault::Operands { .. } | Fault::Mismatch { .. }, _) if is_conversion(hir.text(origin)) && origin != value => {
            Some(Proposal::new([insert(hir.end(origin), "(input())")]).guess())
        }
        (Fault::UnknownMember { .. } | Fault::NotIndexable(_), _)
            if matches!(hir[origin], Node::Member { .. }) || hir.text(origin) == "input" =>
        {
            Some(Proposal::new([insert(hir.end(origin), "()")]))
        }
        _ => None,
    }
}

/// `float(input("Price: "))` for `input(float("Price: "))`, and `int(input())` for `input(int)`.
pub fn turn_inside_out(model: &Model, input: NodeId, inner: NodeId) -> Option<Vec<Edit>> {
    let (hir, name) = (model.hir, callee(model.hir, inner));
    let new = if name == inner { "input()" } else { "input" };
    let is_inverted = callee_name(hir, input) == "input" && is_conversion(hir.text(name));
    is_inverted.then(|| vec![Edit::new(hir.range(callee(hir, input)), hir.text(name)), Edit::new(hir.range(name), new)])
}

/// For text that `int` or `float` cannot read.
pub fn for_prompt(model: &Model, text: NodeId) -> Option<Proposal> {
    let (hir, written) = (model.hir, contents(model.hir, text)?);
    let call = hir.parent(text)?;
    if let Some(edits) = hir.parent(call).and_then(|outer| turn_inside_out(model, outer, call)) {
        Some(Proposal::new(edits).titled(format!("put `input` inside `{}`", callee_name(hir, call))))
    } else if spells_number(written, false) {
        Some(Proposal::new([Edit::new(hir.range(callee(hir, call)), "float")]).guess())
    } else if spells_number(&written.replace(',', "."), false) {
        points(hir.text(text).find(',').map(|at| hir.start(text) + at))
    } else if !model.declarations_named(written).is_empty()
        && model
            .declarations_named(written)
            .iter()
            .any(|&it| hir.end(model.declaration(it).item) < model.tree.line_start(hir.start(text)))
    {
        Some(Proposal::new([Edit::new(hir.range(text), written)]).guess())
    } else {
        Some(Proposal::new(wrap(hir, text, "input(", ")")).guess())
    }
}

/// `input()` for `int(input())`, where the value is used as text.
pub fn keep_as_text(model: &Model, value: NodeId) -> Option<Proposal> {
    let (hir, origin) = (model.hir, model.origin(value));
    let &[inner] = hir.arguments(origin) else { return None };
    (is_conversion(callee_name(hir, origin)) && is_text(model, inner)).then(|| unwrap(hir, origin, inner).guess())
}

/// For an argument of the wrong type.
pub fn for_argument(model: &Model, value: NodeId) -> Vec<Proposal> {
    let hir = model.hir;
    let Some(call) = hir.parent(value).filter(|&it| hir.arguments(it).contains(&value)) else { return Vec::new() };
    match (callee_name(hir, call), hir.arguments(call)) {
        ("int" | "float", [_]) if value_of(model, value) == Value::List && callee_name(hir, value) == "split" => {
            let is_unpacked = hir
                .parent(call)
                .is_some_and(|it| matches!(hir[it], Node::Assign { target, .. } if hir[target] != Node::Name));
            let (before, after) = if is_unpacked { ("map(", "") } else { ("list(map(", ")") };
            let comma = Edit::new(hir.end(callee(hir, call))..hir.start(value), ", ");
            vec![Proposal::new(wrap(hir, call, before, after).into_iter().chain([comma])).guess()]
        }
        ("int" | "str" | "sqrt" | "sum" | "round", [_, _, ..]) if !is_text(model, value) => for_count(model, call),
        ("len", [_]) => keep_as_text(model, value).into_iter().collect(),
        _ => Vec::new(),
    }
}

/// For a call with too many arguments, or too few.
pub fn for_count(model: &Model, call: NodeId) -> Vec<Proposal> {
    let (hir, name, arguments) = (model.hir, model.library_call(call), model.hir.arguments(call));
    let (Some(&first), Some(&last)) = (arguments.first(), arguments.last()) else { return Vec::new() };
    let mut commas: Vec<usize> = decimal_commas(model, call).collect();
    // The last comma of `round(x*1,5,2)` is a real one.
    commas.retain(|&comma| name != "round" || comma + 1 != hir.start(last));
    let mut all: Vec<Proposal> = points(commas).into_iter().collect();
    let outer = hir.parent(call).filter(|&it| callee_name(hir, it) == "round" && hir.arguments(it).len() == 1);
    let gather = |before: &str, after: &str| {
        Proposal::new([insert(hir.start(first), before), insert(hir.end(last), after)]).guess()
    };
    match (name, arguments) {
        // `round(sqrt(x, 2))`
        (_, [.., before, _]) if outer.is_some() && value_of(model, last) == Value::Int => {
            all.push(close_at(hir, call, hir.end(*before)))
        }
        ("input", [_, _])
            if hir.parent(call).is_some_and(|it| is_conversion(callee_name(hir, it)))
                && value_of(model, last) == Value::Int
                && hir[last] != Node::Name =>
        {
            all.push(Proposal::new([Edit::new(hir.end(first)..hir.end(last), "")]).guess());
        }
        ("input", [_, _, ..]) => {
            let joints = arguments.windows(2).map(|pair| Edit::new(hir.end(pair[0])..hir.start(pair[1]), " + "));
            let texts = arguments.iter().filter(|&&it| !is_text(model, it)).flat_map(|&it| wrap(hir, it, "str(", ")"));
            all.push(Proposal::new(joints.chain(texts)).guess().titled("join the prompt with `+`"));
        }
        ("float", [_, _]) if is_text(model, first) => {
            all.push(Proposal::new([insert(hir.start(call), "round("), insert(hir.end(first), ")")]).guess());
        }
        ("float" | "int" | "str", [_, _]) if value_of(model, last) == Value::Int => {
            all.push(Proposal::new([Edit::new(hir.range(callee(hir, call)), "round")]).guess());
        }
        ("append", [_, _, ..]) => all.push(gather("(", ")")),
        ("sum" | "len" | "sorted" | "choice" | "mean" | "array" | "list", [_, _, ..]) => all.push(gather("[", "]")),
        _ => {}
    }
    // `print(round(x, 2, "km"))`
    if let [.., before, _] = *arguments
        && hir.parent(call).is_some_and(|it| callee_name(hir, it) == "print")
        && is_text(model, last)
    {
        all.push(close_at(hir, call, hir.end(before)));
    }
    all
}
