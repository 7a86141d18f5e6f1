//! Fixes that only Java has.

use darn_engine::Edit;
use darn_engine::checker::check::{Model, Proposal, insert};
use darn_engine::checker::hir::{Flags, Hir, Literal, Node, NodeId};
use darn_engine::checker::infer::{Fault, Place, Report, Ty, Type};
use darn_engine::checker::lower::table::Export;
use darn_engine::checker::mend::Mends;
use darn_engine::checker::resolve::{Meaning, ModuleId, Symbol, Usage};
use darn_engine::checker::spelling::Likeness;

use super::Java;
use super::checks::{is_a, member_parts};
use super::conversions::{boxed, casts, is_number, string, unboxed};
use super::typing::{ABSTRACT_MADE, NO_ARRAY};

/// How many arguments of a call are tried in another order.
const MOST_SWAPPED: usize = 8;

impl Mends for Java {
    fn propose(&self, model: &Model, report: &Report) -> Vec<Proposal> {
        let (hir, node) = (model.hir, report.node);
        let found = match report.fault {
            Fault::UnknownName => unknown_name(model, node),
            Fault::UnknownMember { receiver } if let Type::Module(package) = model.get(receiver) => {
                in_package(model, node, package)
            }
            Fault::NotIterable(ty) => {
                let view = if ty == string(model) { ".toCharArray()" } else { ".keySet()" };
                let has_view = ty == string(model) || is_a(model, ty, "java.util.Map");
                (has_view && is_primary(hir, node)).then(|| Proposal::new([insert(hir.end(node), view)]).guess())
            }
            Fault::UnknownMember { receiver } => unknown_member(model, node, receiver),
            Fault::NotIndexable(ty) => subscript(model, node, ty),
            Fault::Mismatch { place: Place::Argument { function, .. }, expected, found } => hir
                .parent(node)
                .and_then(|call| swapped(model, call, function))
                .or_else(|| respelt(model, node, found, expected)),
            Fault::Mismatch { place: Place::Assignment(target), expected, found } => {
                respelt(model, node, found, expected).or_else(|| retyped(model, target, expected, found))
            }
            Fault::Mismatch { expected, found, .. } => respelt(model, node, found, expected),
            Fault::NoOverload { function } => swapped(model, node, function),
            Fault::Operands { left, right: Some(right) } if left == right && left == string(model) => {
                ordered(model, node)
            }
            Fault::ConstantChanged(symbol) => not_final(model, symbol),
            Fault::Unset => first_value(model, node),
            Fault::MissingReturn => last_return(model, node),
            Fault::Unreachable => model
                .statement_around(node)
                .map(|it| Proposal::new([model.tree.delete_statement(hir.range(it))]).guess()),
            Fault::Own { tag: NO_ARRAY, ty } => {
                hir.parent(node).and_then(|it| retyped(model, it, ty, model.intern(Type::Array(ty))))
            }
            Fault::Own { tag: ABSTRACT_MADE, ty } => {
                concrete_class(model, ty).zip(hir.last_name(node)).map(|((class, import), name)| {
                    Proposal::new(import.into_iter().chain([Edit::new(hir.range(name), class)])).guess()
                })
            }
            _ => None,
        };
        found.into_iter().collect()
    }

    fn conversions(&self, model: &Model, value: NodeId, from: Ty, to: Ty) -> Vec<(String, String)> {
        let (source, target, text) = (unboxed(model, from), unboxed(model, to), string(model));
        let (open, close) = if is_primary(model.hir, value) { ("", "") } else { ("(", ")") };
        let cast = |name: &str| (format!("({name}) {open}"), close.to_owned());
        let found = match (source, target) {
            ("void", _) | (_, "void") => None,
            (_, "char") if from == text => Some((open.to_owned(), format!("{close}.charAt(0)"))),
            _ if from == text && !target.is_empty() => {
                let class = model.spell(boxed(model, to));
                Some((format!("{class}.parse{}(", if target == "int" { "Int" } else { &class }), ")".to_owned()))
            }
            _ if to == text && !source.is_empty() => Some(("String.valueOf(".to_owned(), ")".to_owned())),
            _ if is_number(source) && is_number(target) => Some(cast(target)),
            ("", _) if from != Ty::NULL && casts(model, from, to) && model.class(from).is_some() => {
                Some(cast(&model.spell(to)))
            }
            _ if to == text && model.class(from).is_some() => Some((open.to_owned(), format!("{close}.toString()"))),
            _ => None,
        };
        found.into_iter().collect()
    }

    fn import(&self, _: &Model, export: &Export) -> Option<String> {
        let package =
            export.module.strip_suffix(&*export.name).and_then(|it| it.strip_suffix('.')).unwrap_or(&export.module);
        (export.keyword == "class").then(|| format!("import {package}.{};", export.name))
    }
}

/// Whether a cast or a `.` beside an expression takes all of it.
pub fn is_primary(hir: &Hir, node: NodeId) -> bool {
    matches!(
        hir[node],
        Node::Name
            | Node::Literal(_)
            | Node::This
            | Node::Parentheses(_)
            | Node::Member { .. }
            | Node::Index { .. }
            | Node::Call { .. }
            | Node::New { .. }
    )
}

/// A class's name, with the import that it needs above a node.
pub fn in_scope(model: &Model, class: Symbol, place: NodeId) -> Option<(String, Option<Edit>)> {
    let name = model.name(class);
    let import = match model.lookup(ModuleId::MAIN, name, place, Usage::Type) {
        Meaning::Symbol(known) if known == class => None,
        Meaning::Unbound | Meaning::Unseen if model.is_library(class) && model.owner(class).is_none() => {
            let export = model.exports_named(name).iter().find(|it| *it.module == model.module(class.module).name)?;
            let first = model.module.classes().map(|it| model.module.declaration(it).item).next()?;
            Some(model.line_at_top(first, &Java.import(model, export)?))
        }
        _ => return None,
    };
    Some((name.to_owned(), import))
}

/// The usual class for a collection's interface, with its import.
pub fn concrete_class(model: &Model, ty: Ty) -> Option<(String, Option<Edit>)> {
    let concrete = match model.library_class(ty) {
        "List" | "Collection" => model.named("java.util.ArrayList"),
        "Set" => model.named("java.util.HashSet"),
        "Map" => model.named("java.util.HashMap"),
        "Queue" | "Deque" => model.named("java.util.ArrayDeque"),
        _ => ty,
    };
    let class = model
        .class(concrete)
        .filter(|&it| model.is_library(it) && !model.flags(it).has(Flags::ABSTRACT | Flags::ENUM))?;
    in_scope(model, class, model.hir.root())
}

pub fn not_final(model: &Model, symbol: Symbol) -> Option<Proposal> {
    let (tree, Node::Variable { typed: Some(typed), .. }) = (model.tree, model.item(symbol)) else { return None };
    let words = (1..=2)
        .filter(|_| symbol.module == ModuleId::MAIN)
        .filter_map(|back| tree.beside_range(model.hir.range(typed), -back));
    let word = { words }.find(|&it| tree.text(it) == "final")?;
    Some(Proposal::new([Edit::new(tree.start(word)..tree.start(tree.beside(word, 1)?), "")]).guess())
}

fn takes_none(model: &Model, method: Symbol, receiver: Ty) -> bool {
    model
        .overloads(method, receiver)
        .0
        .iter()
        .any(|&it| model.hir_of(it).parameters(model.declaration(it).item).is_empty())
}

/// The line that imports the library's class of this name. Of several, that in `java.util` is the likeliest.
fn import_of_class(model: &Model, name: &str) -> Option<String> {
    let classes = model.exports_named(name).iter().filter(|it| it.keyword == "class");
    Java.import(model, classes.min_by_key(|it| !it.module.starts_with("java.util."))?)
}

/// A name that lacks its `new`, its `()`, or the class that it belongs to.
fn unknown_name(model: &Model, node: NodeId) -> Option<Proposal> {
    let (hir, name, usage) = (model.hir, model.hir.text(node), Usage::of(model.hir, node));
    let find = |usage| model.lookup(ModuleId::MAIN, name, node, usage).symbol();
    let edit = match (usage, hir.call_of(node)) {
        (Usage::Callee, _) if find(Usage::Type).is_some() => insert(hir.start(node), "new "),
        (Usage::Callee, _) if let Some(line) = import_of_class(model, name) => {
            let proposal = Proposal::new([model.line_at_top(node, &line), insert(hir.start(node), "new ")]);
            return Some(proposal.guess().titled(format!("insert `new`, and add `{line}`")));
        }
        (_, Some(call)) if find(Usage::Value).is_some() => {
            return without_call(model, node, call, model.declared_type(find(Usage::Value)?, Ty::UNKNOWN));
        }
        (Usage::Value | Usage::Receiver, _)
            if find(Usage::Callee).is_some_and(|it| takes_none(model, it, Ty::UNKNOWN)) =>
        {
            let is_guess = hir.assignment_to(node).is_some()
                || model.declarations_named(name).iter().any(|&it| model.kind(it).is_variable());
            return (!is_guess).then(|| Proposal::new([insert(hir.end(node), "()")]));
        }
        (Usage::Type | Usage::Receiver, _) if let Some(class) = class_beside(model, name) => {
            let uses =
                model.inferred.reports.iter().filter(|it| it.fault == Fault::UnknownName && hir.text(it.node) == name);
            let own = uses.filter(|it| {
                hir.function_around(it.node) == hir.function_around(node) && Usage::of(hir, it.node) != Usage::Value
            });
            let message = Some(format!("There is no `{name}` here; it looks like a slip for `{class}`."));
            let proposal = Proposal::new(own.map(|it| Edit::new(hir.range(it.node), &*class)))
                .titled(format!("change `{name}` to `{class}`"));
            return Some(Proposal {
                message,
                is_near: true,
                is_guess: !class.eq_ignore_ascii_case(name) || usage != Usage::Type,
                ..proposal
            });
        }
        _ => {
            let owner = match usage {
                Usage::Callee if matches!(name, "print" | "println" | "printf") => "System.out",
                Usage::Receiver if name == "out" => "System",
                _ if name.len() > 1
                    && model
                        .find_member(model.named("java.lang.Math"), name, usage)
                        .symbol()
                        .is_some_and(|it| model.flags(it).has(Flags::STATIC)) =>
                {
                    "Math"
                }
                _ => return None,
            };
            let message = Some(format!("`{name}` belongs to `{owner}`, so it is written `{owner}.{name}`."));
            let unknown = model.inferred.reports.iter().filter(|it| it.fault == Fault::UnknownName).map(|it| it.node);
            let uses = unknown.filter(|&it| {
                hir.text(it) == name
                    && Usage::of(hir, it) == usage
                    && hir.function_around(it) == hir.function_around(node)
            });
            return Some(Proposal {
                message,
                is_near: true,
                is_guess: matches!(name, "max" | "min" | "print" | "log"),
                ..Proposal::new(uses.map(|it| insert(hir.start(it), format!("{owner}."))))
                    .titled(format!("insert `{owner}.`"))
            });
        }
    };
    Some(Proposal { is_near: true, ..Proposal::new([edit]) })
}

/// The class of another file in the folder that is spelt nearly so. A name with no capital has to differ only in that.
pub fn class_beside(model: &Model, name: &str) -> Option<String> {
    let (files, is_capital) = (model.files?.list(), name.starts_with(char::is_uppercase));
    let is_near = |class: &&str| match Likeness::of(name, class) {
        Likeness::Case => *class != name,
        likeness => is_capital && likeness.is_near(name.len()),
    };
    let is_there = |class: &&str| model.lookup_outside(ModuleId::MAIN, class, Usage::Type).symbol().is_some();
    let is_variable = |&it: &Symbol| model.kind(it).is_variable();
    let classes = files.iter().filter_map(|file| file.strip_suffix(".java"));
    let found = classes.filter(is_near).find(is_there).map(str::to_owned);
    found.filter(|_| is_capital || !model.declarations_named(name).iter().any(is_variable))
}

/// A first value for a variable of a type that `0` does not suit.
fn first_value(model: &Model, node: NodeId) -> Option<Proposal> {
    let (ty, end) = (model.type_of(node), model.declarator(model.declaring_item(node)?)?.end);
    let value = match model.primitive_name(ty) {
        "boolean" => "false",
        "char" => "' '",
        "" if ty == string(model) => "\"\"",
        "" if let Some((class, import)) =
            concrete_class(model, ty).filter(|_| is_a(model, ty, "java.util.Collection")) =>
        {
            return Some(Proposal::new(import.into_iter().chain([insert(end, format!(" = new {class}<>()"))])).guess());
        }
        // `null` would only put the fault off until the run, if nothing else gives it a value.
        "" if unboxed(model, ty).is_empty()
            && model.uses_of(model.symbol(node)?).iter().any(|&it| model.hir.assignment_to(it).is_some()) =>
        {
            "null"
        }
        _ => return None,
    };
    Some(Proposal::new([insert(end, format!(" = {value}"))]).guess())
}

/// The class or package that is spelt nearly so in a package, or else the class of that name in another.
fn in_package(model: &Model, node: NodeId, package: ModuleId) -> Option<Proposal> {
    let (hir, written, prefix) = (model.hir, model.hir.text(node), format!("{}.", model.module(package).name));
    let below =
        model.exports().iter().filter(|it| it.keyword == "module").filter_map(|it| it.name.strip_prefix(&prefix));
    let near = below
        .map(|name| (Likeness::of(written, name), name))
        .filter(|(it, name)| it.is_near(written.len().max(name.len())));
    let edit = match model.exports_named(written).iter().find(|it| it.keyword == "class" && !it.flags.has(Flags::RARE))
    {
        Some(class) => Edit::new(hir.range(hir.parent(node)?), &*class.module),
        None => Edit::new(hir.range(node), near.min_by_key(|&(likeness, _)| likeness as u8)?.1),
    };
    Some(Proposal::new([edit]).guess())
}

/// A variable that is called: `marks(i)` for `marks[i]`, `total()` for `total`, or `a(b + c)` for a product.
fn without_call(model: &Model, name: NodeId, call: NodeId, ty: Ty) -> Option<Proposal> {
    let hir = model.hir;
    Some(match *hir.arguments(call) {
        [] => Proposal::new([Edit::new(hir.end(name)..hir.end(call), "")]),
        [index] if matches!(model.get(ty), Type::Array(_)) => around(hir, name, index, call, ["[", "]"]),
        [_] if is_number(unboxed(model, ty)) => Proposal::new([insert(hir.end(name), " * ")]).guess(),
        [_] if is_a(model, ty, "java.util.List") => Proposal::new([insert(hir.end(name), ".get")]).guess(),
        _ => return None,
    })
}

/// Rewrites what stands between `head` and `inner`, and between `inner` and the end of `whole`.
fn around(hir: &Hir, head: NodeId, inner: NodeId, whole: NodeId, [before, after]: [&str; 2]) -> Proposal {
    Proposal::new([
        Edit::new(hir.end(head)..hir.start(inner), before),
        Edit::new(hir.end(inner)..hir.end(whole), after),
    ])
}

fn unknown_member(model: &Model, node: NodeId, receiver: Ty) -> Option<Proposal> {
    let (hir, member) = (model.hir, model.hir.parent(node)?);
    let ((owner, name), call) = (member_parts(model, member)?, hir.call_of(member));
    let find = |usage| model.find_member(receiver, name, usage).symbol();
    let Some(call) = call else {
        let is_method = find(Usage::Callee).is_some_and(|it| takes_none(model, it, receiver))
            && hir.assignment_to(member).is_none();
        return is_method.then(|| Proposal { is_near: true, ..Proposal::new([insert(hir.end(node), "()")]) });
    };
    let (is_array, is_plain) =
        (matches!(model.get(receiver), Type::Array(_)), !model.primitive_name(receiver).is_empty());
    let rewritten = |text: &str| Proposal::new([Edit::new(hir.start(node)..hir.end(call), text)]);
    match (name, hir.arguments(call)) {
        _ if let Some(field) = find(Usage::Value) => {
            without_call(model, node, call, model.declared_type(field, receiver))
        }
        ("size", []) if is_array => Some(rewritten("length")),
        ("get" | "charAt", &[index]) if is_array => Some(around(hir, owner, index, call, ["[", "]"])),
        ("equals", &[other]) if is_plain && is_primary(hir, other) => match hir.parent(call).map(|it| (it, hir[it])) {
            Some((not, Node::Not(_))) => {
                let edits = around(hir, owner, other, call, [" != ", ""]).edits;
                Some(Proposal::new(edits.into_iter().chain([Edit::new(hir.start(not)..hir.start(call), "")])))
            }
            Some((_, Node::Binary { .. } | Node::Member { .. })) => None,
            _ => Some(around(hir, owner, other, call, [" == ", ""])),
        },
        ("nextChar", []) if model.library_class(receiver) == "Scanner" => Some(rewritten("next().charAt(0)").guess()),
        ("print" | "println" | "printf", _) if hir.text(owner) == "System" => {
            Some(Proposal::new([insert(hir.start(node), "out.")]))
        }
        // `letter.isDigit()` is `Character.isDigit(letter)`.
        (_, []) if is_plain => {
            let class = boxed(model, receiver);
            model.find_member(class, name, Usage::Callee).symbol()?;
            let text = format!("{}.{name}({})", model.spell(class), hir.text(owner));
            Some(Proposal::new([Edit::new(hir.range(call), text)]).guess())
        }
        _ => None,
    }
}

/// `word[i]` and `list[i]`.
fn subscript(model: &Model, node: NodeId, ty: Ty) -> Option<Proposal> {
    let (hir, Node::Index { base, index }) = (model.hir, model.hir[node]) else { return None };
    let (getter, setter) = match () {
        () if ty == string(model) => (".charAt(", None),
        () if is_a(model, ty, "java.util.List") => (".get(", Some(".set(")),
        () if is_a(model, ty, "java.util.Map") => (".get(", Some(".put(")),
        () => return None,
    };
    match hir.assignment_to(node).map(|it| hir[it]) {
        None => Some(around(hir, base, index, node, [getter, ")"])),
        Some(Node::Assign { operator: None, value, .. }) => Some(Proposal::new([
            Edit::new(hir.end(base)..hir.start(index), setter?),
            Edit::new(hir.end(index)..hir.start(value), ", "),
            insert(hir.end(value), ")"),
        ])),
        Some(_) => None,
    }
}

/// Two arguments that fit once they change places.
fn swapped(model: &Model, call: NodeId, function: Symbol) -> Option<Proposal> {
    let (hir, arguments) = (model.hir, model.hir.arguments(call));
    let receiver = member_parts(model, call).map_or(Ty::UNKNOWN, |(it, _)| model.type_of(it));
    let parameters = model.hir_of(function).parameters(model.declaration(function).item);
    let fits_all = |&(one, other): &(usize, usize)| {
        let mut order = arguments.to_vec();
        order.swap(one, other);
        order
            .iter()
            .zip(parameters)
            .all(|(&it, &parameter)| model.fits(model.type_of(it), model.parameter_type(function, parameter, receiver)))
    };
    let pairs = (0..arguments.len().min(MOST_SWAPPED)).flat_map(|other| (0..other).map(move |one| (one, other)));
    let (one, other) = { pairs }.find(fits_all).filter(|_| parameters.len() == arguments.len())?;
    let (one, other) = (arguments[one], arguments[other]);
    let edits = [Edit::new(hir.range(one), hir.text(other)), Edit::new(hir.range(other), hir.text(one))];
    Some(Proposal::new(edits).guess().titled(format!("swap {} and {}", model.quote(one), model.quote(other))))
}

/// A literal that lacks its suffix or has quotes too many, or a `Scanner`'s method for another type.
fn respelt(model: &Model, value: NodeId, found: Ty, expected: Ty) -> Option<Proposal> {
    let (hir, text) = (model.hir, model.hir.text(value));
    let literal = if let Node::Unary { operand, .. } = hir[value] { operand } else { value };
    let suffix = match (hir[literal], unboxed(model, expected)) {
        (Node::Literal(Literal::Real), "float") if !text.ends_with(['d', 'D']) => "f",
        (Node::Literal(Literal::Integer), "double")
            if model.primitive_name(found) == "int" && !text.contains(['x', 'b']) =>
        {
            ".0"
        }
        (Node::Literal(Literal::Integer), "long") => "L",
        (Node::Literal(Literal::Text), target) => {
            let inside = text.trim_matches('"');
            let is_plain = match target {
                "boolean" => matches!(inside, "true" | "false"),
                "int" | "long" => inside.parse::<i32>().is_ok(),
                _ => {
                    target == "double"
                        && inside.parse::<f64>().is_ok()
                        && inside.starts_with(|it: char| it.is_ascii_digit())
                }
            };
            return is_plain.then(|| Proposal::new([Edit::new(hir.range(value), inside)]).guess());
        }
        (Node::Literal(Literal::Integer), "boolean") if matches!(text, "0" | "1") => {
            return Some(
                Proposal::new([Edit::new(hir.range(value), if text == "1" { "true" } else { "false" })]).guess(),
            );
        }
        _ => return None,
    };
    Some(Proposal::new([insert(hir.end(value), suffix)]))
}

/// A variable that is given an array of its type, or each item of something, has the wrong type itself.
fn retyped(model: &Model, variable: NodeId, expected: Ty, found: Ty) -> Option<Proposal> {
    let (hir, Node::Variable { typed: Some(typed), .. }) = (model.hir, model.hir[variable]) else { return None };
    let is_item = hir.parent(variable).is_some_and(|it| matches!(hir[it], Node::Each { .. }));
    let is_array = model.intern(Type::Array(expected)) == found
        && !matches!(hir[variable], Node::Variable { value: Some(it), .. } if hir[it] == Node::Name);
    let spelt = model.spell(found);
    let is_possible =
        (is_item || is_array) && hir.end(typed) < hir.start(hir.last_name(variable)?) && !spelt.contains('?');
    is_possible.then(|| Proposal::new([Edit::new(hir.range(typed), spelt)]).guess())
}

/// `a < b` of two strings.
fn ordered(model: &Model, node: NodeId) -> Option<Proposal> {
    let (hir, Node::Binary { left, operator, right }) = (model.hir, model.hir[node]) else { return None };
    let is_order = matches!(hir.text(operator), "<" | ">" | "<=" | ">=") && is_primary(hir, left);
    is_order.then(|| around(hir, left, right, node, [".compareTo(", &format!(") {} 0", hir.text(operator))]))
}

/// For a method that returns only on some paths: a last `return` with the value that means "not found".
fn last_return(model: &Model, method: NodeId) -> Option<Proposal> {
    let (tree, hir, Node::Function { body: Some(body), .. }) = (model.tree, model.hir, model.hir[method]) else {
        return None;
    };
    let (Node::Block(statements), symbol) = (hir[body], model.symbol_of(ModuleId::MAIN, method)?) else { return None };
    let returned =
        hir.descendants(body).filter_map(|it| if let Node::Return(value) = hir[it] { value } else { None }).last()?;
    let (&last, ty) = (hir.list(statements).last()?, model.declared_type(symbol, Ty::UNKNOWN));
    let is_outer = model.declaring_item(returned).and_then(|it| hir.parent(hir.parent(it)?)) == Some(body);
    let value = match model.primitive_name(ty) {
        _ if matches!(hir[last], Node::Statement(value) if model.type_of(value) == ty && matches!(hir[value], Node::Call { .. })) =>
        {
            return None;
        }
        _ if is_outer => hir.text(returned),
        "boolean" if hir.text(returned) == "false" => "true",
        "boolean" => "false",
        "int" if hir[returned] == Node::Name && !matches!(hir[last], Node::If { .. }) => "-1",
        "char" => "' '",
        "" if ty == string(model) => "\"\"",
        "" => "null",
        _ => "0",
    };
    let text = format!("return {value};");
    let edit = match tree.starts_line(hir.start(last)) && tree.line_end(hir.end(last)) < hir.end(body) {
        true => insert(
            tree.line_end(hir.end(last)),
            format!("{}{}{text}", tree.line_ending(), tree.indent(hir.start(last))),
        ),
        false => insert(hir.end(last), format!(" {text}")),
    };
    Some(Proposal { placeholder: Some(value.to_owned()), ..Proposal::new([edit]).guess() })
}
