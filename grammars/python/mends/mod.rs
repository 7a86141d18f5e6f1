//! The fixes that only Python has, by the type of the value that is wrong.

mod calls;
mod numbers;

use darn_engine::Edit;
use darn_engine::checker::check::{Model, Proposal, insert};
use darn_engine::checker::hir::{Hir, Node, NodeId, Sequence};
use darn_engine::checker::infer::{Fault, Place, Report, Ty, Type};
use darn_engine::checker::lower::table::Export;
use darn_engine::checker::mend::Mends;
use darn_engine::checker::resolve::{Kind, ModuleId, ScopeId, Usage};
pub use numbers::convert_input;

use super::Python;
use super::checks::hides_function;
use super::sources::{culprits, decimal_commas, is_text};
use super::typing::fault;
use super::values::{Value, builtin, callee_name};

/// Modules whose names are seldom written after the module's own.
const IMPORTED_FROM: [&str; 10] = [
    "abc",
    "collections",
    "dataclasses",
    "decimal",
    "enum",
    "fractions",
    "functools",
    "itertools",
    "pathlib",
    "typing",
];

/// The short names that modules are usually imported under.
const SHORT_NAMES: [(&str, &str); 4] =
    [("np", "numpy"), ("pd", "pandas"), ("plt", "matplotlib.pyplot"), ("tk", "tkinter")];

impl Mends for Python {
    fn propose(&self, model: &Model, report: &Report) -> Vec<Proposal> {
        let (hir, node, culprits) = (model.hir, report.node, culprits(model, report));
        let mut all = Vec::new();
        for &culprit in &culprits {
            let origin = model.origin(culprit);
            match value_of(model, culprit) {
                Value::None => all.extend(calls::for_nothing(model, node, culprit)),
                Value::Tuple => all.extend(points(decimal_commas(model, origin)).or_else(|| untuple(hir, origin))),
                Value::Function | Value::Class => all.extend(calls::for_uncalled(model, report, culprit)),
                _ => {}
            }
        }
        match (report.fault, hir[node]) {
            (Fault::UnknownName, _) => all.extend(import_as(model, node)),
            (Fault::Operands { .. }, _) => all.extend(numbers::for_operands(model, node, &culprits)),
            (Fault::Mismatch { expected, found, place }, _) => {
                all.extend(calls::for_argument(model, node));
                all.extend(numbers::for_mismatch(model, node, expected, found));
                all.extend(subscript_for_each(hir, node).filter(|_| place == Place::Index));
            }
            (Fault::ArgumentCount { .. }, Node::Call { callee, .. }) => {
                all.extend(constructor(model, callee).into_iter().chain(calls::for_count(model, node)));
            }
            (Fault::NotCallable(_), Node::Call { callee, .. }) => all.extend(not_callable(model, node, callee)),
            (Fault::NotIterable(ty), _) if hir.assignment_to(node).is_none() && Value::of(model, ty).is_number() => {
                all.push(Proposal::new(wrap(hir, node, "range(", ")")));
            }
            (Fault::NotIndexable(_), Node::Index { base, .. }) => all.extend(calls::keep_as_text(model, base)),
            (Fault::UnknownMember { receiver }, _) => {
                let is_of_text =
                    model.find_member(builtin!(model, "str"), hir.text(node), Usage::Any).symbol().is_some();
                all.extend(culprits.first().filter(|_| is_of_text).and_then(|&it| calls::keep_as_text(model, it)));
                all.extend(unknown_member(model, node, receiver));
            }
            (Fault::Own { tag: fault::NO_NUMBER, .. }, _) => all.extend(calls::for_prompt(model, node)),
            (Fault::Own { tag: fault::FORMAT_COUNT, .. }, _) => all.extend(gather_values(model, node)),
            (Fault::Own { tag: fault::FORMAT, .. }, _) => all.extend(format_point(hir, node)),
            (Fault::Own { tag: fault::ITEMS, ty }, _) if Value::of(model, ty).is_number() => {
                all.push(Proposal::new(wrap(hir, node, "map(str, ", ")")));
            }
            (Fault::Own { tag: fault::FORMAT_TYPE | fault::ITEMS | fault::UNORDERED, .. }, _) => {
                all.extend(convert_input(model, node, &[node]));
            }
            _ => {}
        }
        all
    }

    fn import(&self, model: &Model, export: &Export) -> Option<String> {
        match export.keyword {
            "module" => Some(format!("import {}", export.module)),
            _ if !model.declarations_named(&export.name).is_empty() => None,
            _ => IMPORTED_FROM
                .contains(&&*export.module)
                .then(|| format!("from {} import {}", export.module, export.name)),
        }
    }

    fn import_alone(&self, model: &Model, export: &Export, above: NodeId) -> Option<Proposal> {
        let (hir, name, module) = (model.hir, &export.name, &export.module);
        if export.keyword == "module" || !model.declarations_named(name).is_empty() {
            return None;
        }
        let imports =
            model.module.declarations.iter().filter(|it| it.kind == Kind::Import && it.scope == ScopeId::FILE);
        let listed = imports.filter(|it| hir.end(it.item) <= hir.start(above)).filter_map(|it| match hir[it.item] {
            Node::Import { module: own, member: Some(_), binding } if hir.text(own) == &**module => binding,
            _ => None,
        });
        let line = format!("from {module} import {name}");
        let proposal = match listed.map(|it| hir.end(it)).max() {
            Some(end) => Proposal::new([insert(end, format!(", {name}"))]).titled(format!("import `{name}` too")),
            None => Proposal::new([model.line_at_top(above, &line)]).titled(format!("add `{line}`")),
        };
        let is_listed = proposal.edits[0].text.starts_with(',');
        Some(proposal.because([format!("import alone in a list {is_listed}")]))
    }

    fn conversions(&self, model: &Model, value: NodeId, from: Ty, to: Ty) -> Vec<(String, String)> {
        let is_operand = model
            .hir
            .parent(value)
            .is_some_and(|it| matches!(model.hir[it], Node::Binary { .. } | Node::Assign { .. }));
        let is_written = matches!(model.hir[value], Node::Literal(_) | Node::Other { .. });
        let function = match (Value::of(model, from), Value::of(model, to)) {
            (Value::Text, Value::Int) if !is_written => "int",
            (Value::Text, Value::Float | Value::Number) if !is_written => "float",
            (Value::Float, Value::Int) if !is_operand => "int",
            (Value::Int | Value::Float | Value::Number, Value::Text) if !is_operand => "str",
            (Value::Stream | Value::View | Value::Range, Value::List) => "list",
            _ => return Vec::new(),
        };
        vec![(format!("{function}("), ")".to_owned())]
    }
}

fn value_of(model: &Model, node: NodeId) -> Value {
    Value::of(model, model.type_of(node))
}

pub fn wrap(hir: &Hir, node: NodeId, before: &str, after: &str) -> [Edit; 2] {
    [insert(hir.start(node), before), insert(hir.end(node), after)]
}

/// `import numpy as np`, where `np` is used and nothing imports from `numpy` yet.
fn import_as(model: &Model, name: NodeId) -> Option<Proposal> {
    let hir = model.hir;
    let (short, module) = SHORT_NAMES.into_iter().find(|(short, _)| *short == hir.text(name))?;
    let imports_it = |it: NodeId| matches!(hir[it], Node::Import { module: own, .. } if hir.text(own) == module);
    if Usage::of(hir, name) != Usage::Receiver || model.module.nodes().any(imports_it) {
        return None;
    }
    let line = format!("import {module} as {short}");
    let message = Some(format!("`{short}` is the usual short name of `{module}`, which has to be imported."));
    // It may not be installed.
    Some(
        Proposal { message, ..Proposal::new([model.line_at_top(name, &line)]) }.guess().titled(format!("add `{line}`")),
    )
}

/// Makes decimal points of commas.
fn points(commas: impl IntoIterator<Item = usize>) -> Option<Proposal> {
    let edits: Vec<Edit> = commas.into_iter().map(|at| Edit::new(at..at + 1, ".")).collect();
    (!edits.is_empty()).then(|| Proposal::new(edits))
}

/// Spells `__init__` rightly, in a class that has none.
fn constructor(model: &Model, callee: NodeId) -> Option<Proposal> {
    let class = model.symbol(callee).filter(|&it| model.kind(it) == Kind::Class && it.module == ModuleId::MAIN)?;
    let mut members =
        model.declared_in(class).filter(|_| model.constructors(class).iter().all(|&it| model.is_library(it)));
    let meant = members.find(|&it| matches!(model.name(it).trim_matches('_'), "init" | "int" | "Init" | "innit"))?;
    let message = Some("The method that sets up an object is `__init__`, and this class has none.".to_owned());
    let edit = Edit::new(model.hir.range(model.declaration(meant).name?), "__init__");
    Some(Proposal { message, ..Proposal::new([edit]).guess() })
}

/// For a tuple that is made by a stray comma, or by brackets too many, as in `round((x, 2))`.
fn untuple(hir: &Hir, tuple: NodeId) -> Option<Proposal> {
    let Node::Sequence { kind: Sequence::Tuple, items } = hir[tuple] else { return None };
    let (start, end, text) = (hir.start(tuple), hir.end(tuple), hir.text(tuple));
    let edits = match hir.list(items) {
        [_] if text.ends_with(',') => vec![Edit::new(end - 1..end, "")],
        [_, _] if matches!(callee_name(hir, hir.parent(tuple)?), "round" | "pow" | "range") => {
            vec![Edit::new(start..start + 1, ""), Edit::new(end - 1..end, "")]
        }
        _ => return None,
    };
    Some(Proposal::new(edits).guess())
}

/// `grid[row][column]` for `grid[row, column]`.
fn subscript_for_each(hir: &Hir, index: NodeId) -> Option<Proposal> {
    let Node::Sequence { kind: Sequence::Tuple, items } = hir[index] else { return None };
    let gaps = hir.list(items).windows(2).map(|pair| Edit::new(hir.end(pair[0])..hir.start(pair[1]), "]["));
    (!hir.text(index).starts_with('(')).then(|| Proposal::new(gaps).guess())
}

fn not_callable(model: &Model, call: NodeId, callee: NodeId) -> Vec<Proposal> {
    let (hir, arguments) = (model.hir, model.hir.arguments(call));
    let opener = model.tree.beside_range(hir.range(callee), 1).map_or(hir.end(callee), |it| model.tree.start(it));
    let between = |text: &str| Proposal::new([Edit::new(hir.end(callee)..opener, text)]).guess();
    let is_product = matches!(*arguments, [only] if matches!(hir[only], Node::Binary { .. }));
    match (value_of(model, callee), hir[callee]) {
        _ if hides_function(model, callee) && !is_product => rename_variable(model, callee).into_iter().collect(),
        (Value::Text, Node::Literal(_)) if hir.text(callee).contains('%') => vec![between(" % ")],
        (Value::Text, Node::Literal(_)) if hir.text(callee).contains('{') => vec![between(".format")],
        (Value::Text, Node::Literal(_)) if hir.parent(call).is_some_and(|it| callee_name(hir, it) == "print") => {
            vec![between(", ")]
        }
        // `random(…)`, where the module has a member of its own name.
        (Value::Module, Node::Name)
            if model.find_member(model.type_of(callee), hir.text(callee), Usage::Any).symbol().is_some() =>
        {
            vec![between(&format!(".{}", hir.text(callee)))]
        }
        (Value::Text, _) if arguments.len() == 1 && !is_text(model, arguments[0]) && is_product => {
            let multiply =
                |it: Proposal| Proposal::new(it.edits.into_iter().chain([insert(hir.end(callee), " * ")])).guess();
            convert_input(model, call, &[callee]).into_iter().map(multiply).collect()
        }
        _ => Vec::new(),
    }
}

/// Gives a variable that hides a function another name, wherever it is not called.
fn rename_variable(model: &Model, callee: NodeId) -> Option<Proposal> {
    let (hir, name) = (model.hir, model.hir.text(callee));
    let new = match name {
        "sum" => "total".to_owned(),
        "max" => "largest".to_owned(),
        "min" => "smallest".to_owned(),
        "len" => "length".to_owned(),
        "str" => "text".to_owned(),
        "list" => "items".to_owned(),
        _ => format!("{name}_value"),
    };
    let new = if model.declarations_named(&new).is_empty() { new } else { format!("{name}_value") };
    let first = |it: NodeId| model.meaning(it).symbol().map(|symbol| (symbol.module, model.declaration(symbol).first));
    let is_variable = |&it: &NodeId| hir[it] == Node::Name && first(it) == first(callee) && hir.call_of(it).is_none();
    let edits = model.module.nodes().filter(is_variable).map(|it| Edit::new(hir.range(it), &new));
    let proposal = Proposal::new(edits).guess().titled(format!("call the variable `{new}`"));
    model.declarations_named(&new).is_empty().then_some(proposal)
}

fn unknown_member(model: &Model, name: NodeId, receiver: Ty) -> Vec<Proposal> {
    let (hir, text) = (model.hir, model.hir.text(name));
    let Some((member, Node::Member { receiver: value, .. })) = hir.parent(name).map(|it| (it, hir[it])) else {
        return Vec::new();
    };
    let function = model.lookup(ModuleId::MAIN, text, name, Usage::Callee).symbol();
    let is_function =
        function.is_some_and(|it| model.is_library(it) && matches!(model.kind(it), Kind::Function | Kind::Class));
    let mut all = Vec::new();
    if let Type::Module(_) = model.get(receiver) {
        // `datetime.now()` is a method of the class `datetime` in the module `datetime`.
        let own = model.find_member(receiver, hir.text(value), Usage::Any);
        if model.member_of(own, text, Usage::Any).symbol().is_some() {
            let module = hir.text(value);
            let is_only_use = |&it: &NodeId| match hir.parent(it).map(|parent| hir[parent]) {
                Some(Node::Member { name, .. }) => model.meaning(name).symbol().is_none(),
                _ => true,
            };
            let mut uses =
                model.module.nodes().filter(|&it| hir[it] == Node::Name && model.meaning(it) == model.meaning(value));
            let import = model.declaring_item(value).filter(|&it| hir.text(it) == format!("import {module}"));
            if let Some(import) = import.filter(|_| uses.all(|it| is_only_use(&it))) {
                all.push(Proposal::new([insert(hir.start(import), format!("from {module} "))]).guess());
            }
            all.push(Proposal::new([insert(hir.end(value), format!(".{module}"))]).guess());
        } else if is_function {
            // `math.round(x)`
            all.push(Proposal::new([Edit::new(hir.start(value)..hir.start(name), "")]).guess());
        }
    } else if matches!(model.get(receiver), Type::Class(_)) && hir.text(value) == text {
        // `datetime.datetime`, after `from datetime import datetime`.
        all.push(Proposal::new([Edit::new(hir.end(value)..hir.end(name), "")]));
    } else if let Some(call) = hir.call_of(member).filter(|_| is_function && receiver != Ty::NULL) {
        // `round(x, 2)` for `x.round(2)`
        let (end, between) = hir.arguments(call).first().map_or((hir.end(call) - 1, ""), |&it| (hir.start(it), ", "));
        // A function gives a new value, where a method would have changed the old one.
        let is_alone = hir.parent(call).is_some_and(|it| matches!(hir[it], Node::Statement(_)));
        let kept = if is_alone { format!("{} = ", hir.text(value)) } else { String::new() };
        let edits = [insert(hir.start(value), format!("{kept}{text}(")), Edit::new(hir.end(value)..end, between)];
        all.push(Proposal::new(edits).guess().titled(format!("call `{text}` as a function")));
    } else if hir.call_of(member).is_none()
        && !model.declarations_named(text).is_empty()
        && hir.parent(member).is_some_and(|it| callee_name(hir, it) == "print")
    {
        // `print("Total". total)`
        all.push(Proposal::new([Edit::new(hir.end(value)..hir.start(name), ", ")]).guess());
    }
    all
}

/// `"%d %d" % (a, b)` for `"%d %d" % a, b` among a call's arguments.
fn gather_values(model: &Model, values: NodeId) -> Option<Proposal> {
    let hir = model.hir;
    let whole = hir.parent(values).filter(|&it| matches!(hir[it], Node::Binary { .. }))?;
    let Node::Binary { left, operator, .. } = hir[whole] else { return None };
    let wanted = super::formats::percent_letters(super::values::contents(hir, left)?)?.len();
    let arguments = hir.arguments(hir.parent(whole)?);
    let at = arguments.iter().position(|&it| it == whole)?;
    if wanted == 0 {
        return Some(Proposal::new([Edit::new(hir.end(left)..hir.end(operator), ",")]).guess());
    }
    let last = *arguments.get(at + wanted - 1).filter(|_| wanted > 1 && value_of(model, values) != Value::Tuple)?;
    Some(Proposal::new([insert(hir.start(values), "("), insert(hir.end(last), ")")]))
}

/// `.2f` for `,2f`.
fn format_point(hir: &Hir, format: NodeId) -> Option<Proposal> {
    let is_precision =
        |(at, _): &(usize, &str)| matches!(hir.text(format).as_bytes()[at + 1..], [b'0'..=b'9', b'f', ..]);
    points(hir.text(format).match_indices(",").filter(is_precision).map(|(at, _)| hir.start(format) + at))
}
