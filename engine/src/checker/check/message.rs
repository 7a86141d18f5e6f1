//! The kind, the mark and the sentence for each fault.

use std::ops::Range;

use super::{Finding, Model};
use crate::checker::hir::{Flags, Node, NodeId};
use crate::checker::infer::{Fault, Place, Report, Ty, Type};
use crate::checker::resolve::{Kind, ModuleId, ScopeId, Symbol, Usage};
use crate::language::naming::Template;

/// `None` for a fault that only its language knows.
pub fn describe(model: &Model, report: &Report) -> Option<Finding> {
    let (hir, node) = (model.hir, report.node);
    let (own, whole) = (model.quote(node), first_line(model, node));
    let at = |kind: &str, message: String| Finding::new(kind, whole.clone(), message);
    let finding = match report.fault {
        Fault::UnknownName => {
            let is_in_function = model.module.scope(model.module.scope_of(node)).function != ScopeId::FILE;
            let may_settle = hir.call_of(node).is_some()
                || hir.has(node, Flags::TYPE)
                || is_in_function && model.naming.hoists
                || hir.class_around(node).is_some();
            let is_fragile = !model.declarations_named(hir.text(node)).is_empty();
            Finding { may_settle, is_fragile, ..at("unknown-name", unknown_name(model, node)) }
        }
        Fault::NotAType => at("wrong-type", format!("{own} is not a type.")),
        Fault::UnknownMember { receiver } => {
            let message = match (model.get(receiver), hir.parent(node).map(|member| hir[member])) {
                (Type::Module(_) | Type::Class(_), _) => format!("`{}` has no {own}.", model.spell(receiver)),
                (_, Some(Node::Member { receiver: value, .. })) => {
                    format!("{}, which has no {own}.", subject(model, value, receiver))
                }
                _ => format!("{} has no {own}.", capitalised(model.noun(receiver))),
            };
            Finding {
                may_settle: model.class(receiver).is_some_and(|it| it.module == ModuleId::MAIN),
                ..at("unknown-member", message)
            }
        }
        Fault::Unset => {
            let message = match model.meaning(node).symbol().map(|it| model.kind(it)) {
                Some(kind) if !kind.is_variable() => {
                    format!("{own} is only defined further down, so this comes too early.")
                }
                _ if report.is_partial => format!("{own} may have no value yet when this line runs."),
                _ => format!("{own} has no value yet when this line runs."),
            };
            // A later line of a loop may yet set it for the next turn.
            let may_settle = hir.ancestors(node).any(|it| matches!(hir[it], Node::Loop { .. } | Node::Each { .. }));
            Finding { may_settle, ..at("never-set", message).fragile() }
        }
        Fault::Mismatch { expected, found, place } => mismatch(model, node, expected, found, place),
        Fault::Operands { left, right } => operands(model, node, left, right)?,
        Fault::Cast { from, to } => {
            at("wrong-type", format!("{} cannot be cast to `{}`.", capitalised(model.noun(from)), model.spell(to)))
        }
        Fault::NotCallable(ty) => {
            let Node::Call { callee, .. } = hir[node] else { return None };
            let hidden = model.lookup_outside(ModuleId::MAIN, hir.text(callee), Usage::Callee).symbol();
            let message =
                match hidden.filter(|&it| model.declaring_item(callee).is_some() && !model.kind(it).is_variable()) {
                    Some(_) => format!(
                        "Your variable {0} hides the function {0}; give the variable another name.",
                        model.quote(callee)
                    ),
                    None => format!("{}, so it cannot be called.", explain(model, callee, ty)),
                };
            Finding::new("not-a-function", last_line(model, callee), message).fragile()
        }
        Fault::NotIndexable(ty) => {
            let base = if let Node::Index { base, .. } = hir[node] { base } else { node };
            let message = format!("{}, so it takes no `[` and `]`.", explain(model, base, ty));
            Finding::new("not-an-array", last_line(model, base), message).fragile()
        }
        Fault::NotIterable(ty) if hir.assignment_to(node).is_some() => {
            at("not-a-sequence", format!("{} cannot be split among {own}.", capitalised(model.noun(ty))))
        }
        Fault::NotIterable(ty) => {
            at("not-a-sequence", format!("{}, so a loop cannot go through it.", explain(model, node, ty)))
        }
        Fault::Unpacking { wanted, given } => {
            at("wrong-type", format!("{own} needs {}, but is given {given}.", counted(wanted, "value")))
        }
        Fault::ArgumentCount { function, fewest, most, .. } => {
            let given = hir.arguments(node).len();
            let takes = match (fewest, most) {
                (_, 0) => "no arguments".to_owned(),
                _ if fewest == most => counted(fewest, "argument"),
                _ if given < fewest => format!("at least {}", counted(fewest, "argument")),
                _ if given > most => format!("at most {}", counted(most, "argument")),
                _ => format!("{} that this call leaves out", counted(1, "argument").replace('1', "an")),
            };
            let name = called_name(model, node, function);
            let counts = |it: Symbol| model.hir_of(it).parameters(model.declaration(it).item).len();
            let is_overloaded = model.is_library(function)
                && model.traits.is_dynamic
                && model.owner(function).filter(|_| model.flags(function).has(Flags::CONSTRUCTOR)).map_or_else(
                    || model.alike(function).any(|it| counts(it) != counts(function)),
                    |class| model.constructors(class).len() > 1,
                );
            // The nearest overload's count is then only a bound.
            let takes = match given {
                _ if !is_overloaded || fewest != most || most == 0 => takes,
                _ if given < fewest => format!("at least {takes}"),
                _ => format!("at most {takes}"),
            };
            let message = match given {
                _ if (fewest..=most).contains(&given) => format!("`{name}` takes {takes}."),
                0 => format!("`{name}` takes {takes}, but is given none."),
                _ => format!("`{name}` takes {takes}, but is given {given}."),
            };
            wrong_arguments(model, node, message)
        }
        Fault::NoReceiver { function } => {
            let message =
                format!("`{}` is given its object as an argument, but has no parameter for it.", model.name(function));
            Finding::new("missing-self", callee_mark(model, node), message)
        }
        Fault::NoOverload { function } => {
            let given: Vec<String> = hir.arguments(node).iter().map(|&it| model.spell(model.type_of(it))).collect();
            wrong_arguments(
                model,
                node,
                format!("No `{}` takes `({})`.", called_name(model, node, function), given.join(", ")),
            )
        }
        Fault::Keyword { function, is_repeated } => {
            let Node::Keyword { name, .. } = hir[node] else { return None };
            let (called, keyword) = (called_name(model, hir.parent(node)?, function), model.quote(name));
            let message = match is_repeated {
                true => format!("`{called}` is given {keyword} twice."),
                false => format!("`{called}` has no parameter that can be named {keyword}."),
            };
            Finding::new("wrong-arguments", hir.range(name), message)
        }
        Fault::ConstantChanged(symbol) => {
            let what = if model.kind(symbol).is_variable() { "a constant" } else { "not a variable" };
            at("constant-changed", format!("{own} is {what}, so it cannot be given a value.")).fragile()
        }
        Fault::MissingReturn => {
            let name = hir.last_name(node).map_or("This function".to_owned(), |name| model.quote(name));
            let last = model.tree.tokens_in(hir.range(node)).last().map_or(whole, |&token| model.tree.range(token));
            let message = format!("{name} has to return a value, but can come to its end without one.");
            Finding { may_settle: true, ..Finding::new("missing-return", last, message).fragile() }
        }
        Fault::MissingValue { expected } => {
            at("wrong-return", format!("This `return` has to give {}.", model.noun(expected)))
        }
        Fault::Misplaced => {
            let first = *model.tree.tokens_in(hir.range(node)).first()?;
            let encloser = match hir[node] {
                Node::Return(_) => "a function",
                Node::Break(Some(_)) | Node::Continue(Some(_)) => "a statement with that label",
                _ => "a loop",
            };
            Finding::new(
                "misplaced",
                model.tree.range(first),
                format!("This `{}` is not inside {encloser}.", model.tree.text(first)),
            )
            .fragile()
        }
        Fault::Unreachable => {
            at("unreachable", "Nothing leads to this statement, so it can never run.".to_owned()).fragile()
        }
        Fault::Own { .. } => return None,
    };
    Some(finding)
}

/// "`age` is text, because it comes from `input()` on line 2", with no full stop.
pub fn explain(model: &Model, node: NodeId, ty: Ty) -> String {
    let (hir, mut origin) = (model.hir, model.origin(node));
    // Of a variable with several values, only one that has this type explains anything.
    if model.alternatives(model.type_of(node)).len() > 1 && !model.alternatives(model.type_of(origin)).contains(&ty) {
        origin = model.values_given(node).find(|&it| model.type_of(it) == ty).unwrap_or(hir.without_parentheses(node));
    }
    if origin == hir.without_parentheses(node) {
        return subject(model, node, ty);
    }
    let source = match hir[origin] {
        Node::Call { callee, arguments } if !hir.list(arguments).is_empty() => {
            format!("`{}()`", super::model::brief(hir.text(callee)))
        }
        _ => model.quote(origin),
    };
    format!("{}, because it comes from {source} on line {}", subject(model, node, ty), model.line_of(origin))
}

fn subject(model: &Model, node: NodeId, ty: Ty) -> String {
    let is_sometimes = model.alternatives(model.type_of(node)).len() > model.alternatives(ty).len();
    let verb = match model.hir[model.hir.without_parentheses(node)] {
        _ if is_sometimes => "can be",
        Node::Call { .. } => "gives",
        _ => "is",
    };
    format!("{} {verb} {}", model.quote(node), model.noun(ty))
}

impl Model<'_> {
    /// What a message calls a value of a type: "text", "a whole number", "an `int[]`".
    pub fn noun(&self, ty: Ty) -> String {
        if let Some(own) = self.checks.noun(self, ty) {
            return own;
        }
        match self.get(ty) {
            Type::Unknown | Type::Never => "a value".to_owned(),
            Type::Function(..) => "a function".to_owned(),
            Type::Class(_) => "a type".to_owned(),
            Type::Module(_) => "a module".to_owned(),
            Type::Null => format!("`{}`", self.spell(ty)),
            Type::Primitive("void") => "no value".to_owned(),
            Type::Union(all) => {
                let mut nouns: Vec<String> = all.iter().map(|&it| self.noun(it)).collect();
                nouns.dedup();
                nouns.join(" or ")
            }
            _ => {
                let name = self.spell(ty);
                format!(
                    "{} `{name}`",
                    if name.starts_with(['a', 'e', 'i', 'o', 'A', 'E', 'I', 'O']) || name.starts_with("un") {
                        "an"
                    } else {
                        "a"
                    }
                )
            }
        }
    }
}

fn mismatch(model: &Model, node: NodeId, expected: Ty, found: Ty, place: Place) -> Finding {
    let (hir, wanted) = (model.hir, model.noun(expected));
    let mark = first_line(model, node);
    let need = match place {
        Place::Return(function) if model.primitive_name(expected) == "void" => {
            let name = hir.last_name(function).map_or("This function".to_owned(), |name| model.quote(name));
            return Finding::new("wrong-return", mark, format!("{name} is `void`, so it cannot return a value."));
        }
        Place::Return(function) => {
            format!(
                "{} has to return {wanted}",
                hir.last_name(function).map_or("This function".to_owned(), |name| model.quote(name))
            )
        }
        Place::Assignment(target) => {
            let name = if matches!(hir[target], Node::Variable { .. }) { hir.last_name(target) } else { None };
            format!("{} holds {wanted}", model.quote(name.unwrap_or(target)))
        }
        Place::Argument { function, .. } => {
            let call = hir.ancestors(node).skip(1).find(|&it| matches!(hir[it], Node::Call { .. } | Node::New { .. }));
            format!(
                "`{}` needs {wanted} here",
                call.map_or(model.name(function), |call| called_name(model, call, function))
            )
        }
        Place::Condition => format!("A test has to be {wanted}"),
        Place::Index => format!("An index here has to be {wanted}"),
        Place::Element => format!("Each item has to be {wanted}"),
        Place::Case => format!("Each case has to be {wanted}"),
    };
    let kind = if matches!(model.get(found), Type::Function(..)) { "not-called" } else { "wrong-type" };
    Finding::new(kind, mark, format!("{need}, but {}.", explain(model, node, found)))
}

fn operands(model: &Model, node: NodeId, left: Ty, right: Option<Ty>) -> Option<Finding> {
    let hir = model.hir;
    let (first, operator, second) = match hir[node] {
        Node::Binary { left, operator, right }
        | Node::Assign { target: left, operator: Some(operator), value: right } => (left, operator, Some(right)),
        Node::Unary { operator, operand } | Node::Step { target: operand, operator } => (operand, operator, None),
        _ => return None,
    };
    let sign = &model.tree.text[hir.range(operator)];
    let Some((second, right)) = second.zip(right) else {
        return Some(Finding::new(
            "wrong-type",
            hir.range(operator),
            format!("{}, so `{sign}` does not work on it.", explain(model, first, left)),
        ));
    };
    let is_function = |ty: Ty| matches!(model.get(ty), Type::Function(..));
    // The operand to speak of is the one whose type is the less plain to see.
    let obscurity = |node: NodeId, ty: Ty| {
        let is_copy = model.origin(node) != hir.without_parentheses(node);
        let is_odd =
            is_function(ty) || ty == Ty::NULL || model.sort(ty) == Some(crate::language::naming::Sort::Text) && is_copy;
        (ty.is_known(), !matches!(hir[node], Node::Literal(_)), is_odd, model.sort(ty).is_none())
    };
    let (culprit, ty, other) =
        if obscurity(second, right) > obscurity(first, left) { (second, right, left) } else { (first, left, right) };
    let both =
        if other.is_known() { format!("{} and {}", model.noun(left), model.noun(right)) } else { "it".to_owned() };
    let message = format!("{}, and `{sign}` does not work on {both}.", explain(model, culprit, ty));
    Some(Finding::new(if is_function(ty) { "not-called" } else { "wrong-type" }, hir.range(operator), message))
}

fn unknown_name(model: &Model, node: NodeId) -> String {
    let (module, name) = (model.module, model.hir.text(node));
    let scope = module.scope_of(node);
    let namesakes = model.declarations_named(name).iter().map(|&it| model.declaration(it));
    let mut elsewhere = namesakes.filter(|it| matches!(it.kind, Kind::Variable | Kind::Parameter));
    let own = elsewhere.clone().find(|it| module.scope(it.scope).function == module.scope(scope).function);
    match own.or_else(|| elsewhere.next()) {
        Some(it)
            if module.scopes_around(scope).any(|around| around == it.scope)
                && !model.naming.hoists
                && it.name > Some(node) =>
        {
            format!("`{name}` is used before it is declared.")
        }
        Some(it) if module.scopes_around(scope).any(|around| around == it.scope) => {
            format!("`{name}` is a variable, so it cannot be used like this.")
        }
        Some(_) if own.is_some() => format!("`{name}` is known only inside the block that declares it."),
        Some(it) if module.scope(it.scope).function != ScopeId::FILE => {
            format!("`{name}` belongs to another function, and is not known here.")
        }
        _ => model
            .naming
            .write(Template::Unbound, &[("name", name)])
            .unwrap_or_else(|| format!("`{name}` is not declared.")),
    }
}

fn wrong_arguments(model: &Model, call: NodeId, message: String) -> Finding {
    // A class may yet get another method of that name.
    let may_settle = model.traits.has_overloads && model.hir.class_around(call).is_some();
    Finding { may_settle, ..Finding::new("wrong-arguments", callee_mark(model, call), message).fragile() }
}

fn callee_name(model: &Model, call: NodeId) -> Option<NodeId> {
    match model.hir[call] {
        Node::Call { callee, .. } | Node::New { class: callee, .. } => model.hir.last_name(callee),
        _ => None,
    }
}

fn callee_mark(model: &Model, call: NodeId) -> Range<usize> {
    first_line(model, callee_name(model, call).unwrap_or(call))
}

fn called_name<'m>(model: &'m Model, call: NodeId, function: Symbol) -> &'m str {
    let class = model.owner(function).filter(|_| model.flags(function).has(Flags::CONSTRUCTOR));
    callee_name(model, call).map_or(model.name(class.unwrap_or(function)), |name| model.hir.text(name))
}

/// A mark stays on one line.
fn first_line(model: &Model, node: NodeId) -> Range<usize> {
    model.hir.start(node)..model.hir.end(node).min(model.tree.line_end(model.hir.start(node)))
}

fn last_line(model: &Model, node: NodeId) -> Range<usize> {
    let (end, line) = (model.hir.end(node), model.tree.line_start(model.hir.end(node)));
    model.hir.start(node).max(line + model.tree.indent(line).len()).min(end)..end
}

fn counted(count: usize, what: &str) -> String {
    format!("{count} {what}{}", if count == 1 { "" } else { "s" })
}

pub fn capitalised(words: String) -> String {
    words.get(..1).map_or(String::new(), str::to_uppercase) + words.get(1..).unwrap_or_default()
}
