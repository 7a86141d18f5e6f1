//! How a declaration is written out for the user, and which parameter of a call the cursor is at.

use std::ops::Range;

use super::project::Project;
use super::{guess, is_word_character, word_at};
use crate::checker::check::Model;
use crate::checker::hir::{Flags, Node, NodeId};
use crate::checker::infer::{Ty, Type};
use crate::checker::resolve::{Kind, ModuleId, Symbol};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    pub text: String,
    pub parameters: Vec<Parameter>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parameter {
    /// In the signature's text.
    pub range: Range<usize>,
    name: String,
    flags: Flags,
}

/// The brackets that the cursor is in, as far as the text before it shows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OpenCall {
    /// Where the `(` is.
    pub opener: usize,
    /// How many arguments come before the one at the cursor, and that one's keyword if it has any.
    position: usize,
    keyword: Option<String>,
}

impl OpenCall {
    /// `before` ends at the cursor, and starts at the offset `start`. `is_code` tells an offset from one in a string or a comment.
    pub fn find(before: &str, start: usize, is_code: impl Fn(usize) -> bool) -> Option<OpenCall> {
        let (mut depth, mut position, mut argument) = (0, 0, None);
        for (at, sign) in
            before.rmatch_indices(['(', ')', '[', ']', '{', '}', ',', ';']).filter(|(at, _)| is_code(start + at))
        {
            match (sign, depth) {
                (")" | "]" | "}", _) => depth += 1,
                ("(" | "[" | "{", 1..) => depth -= 1,
                (",", 0) => (position, argument) = (position + 1, argument.or(Some(at + 1))),
                ("(", 0) if before[..at].trim_end().ends_with(|it| is_word_character(it) || it == '>') => {
                    let rest = before[argument.unwrap_or(at + 1)..].trim_start();
                    let keyword =
                        rest.split_once('=').filter(|(_, value)| !value.starts_with('=')).map(|it| it.0.trim_end());
                    let keyword = keyword.filter(|it| it.chars().all(is_word_character)).map(str::to_owned);
                    return Some(OpenCall { opener: start + at, position, keyword });
                }
                ("(" | "[", 0) => (position, argument) = (0, None),
                ("{" | ";", 0) => return None,
                _ => {}
            }
        }
        None
    }

    /// The number of the parameter that the argument at the cursor is for.
    pub fn parameter_in(&self, signature: &Signature) -> Option<usize> {
        let all = &signature.parameters;
        let with = |flags: Flags| all.iter().position(|it| it.flags.has(flags));
        if let Some(keyword) = &self.keyword {
            return all.iter().position(|it| it.name == *keyword).or_else(|| with(Flags::KEYWORDS));
        }
        let is_positional =
            all.get(self.position).is_some_and(|it| !it.flags.has(Flags::KEYWORD_ONLY | Flags::KEYWORDS));
        with(Flags::REST).filter(|&rest| rest <= self.position).or(is_positional.then_some(self.position))
    }

    /// The number of the first signature that has a parameter for the argument at the cursor.
    pub fn best_of(&self, signatures: &[Signature]) -> usize {
        signatures.iter().position(|it| self.parameter_in(it).is_some()).unwrap_or(0)
    }
}

impl Project {
    /// Those of the functions that a call may be of, the likeliest first. `at` is the cursor.
    pub fn signatures(&self, call: &OpenCall, at: usize) -> Vec<Signature> {
        let text = self.text(self.own()).unwrap_or_default();
        let start = word_at(&text, text[..call.opener].trim_end().len()).start;
        // The arguments so far may be half written, and the callee is all that matters.
        let emptied = |end: &str| format!("{}{end}{}", &text[..=call.opener], &text[at..]);
        let is_closed = text[at..].trim_start().starts_with([')', ',']);
        let drafts = [text.to_string(), emptied(""), emptied(");"), emptied(if is_closed { "" } else { ")" })];
        let found = self.with_draft(&drafts, start..call.opener + 1, |model, moved| {
            let (hir, opener) = (model.hir, moved + call.opener - start);
            let is_it = |&node: &NodeId| match hir[node] {
                Node::Call { callee, .. } | Node::New { class: callee, .. } => model
                    .tree
                    .text
                    .get(hir.end(callee)..opener)
                    .is_some_and(|between| between.trim_matches([' ', '<', '>']).is_empty()),
                _ => false,
            };
            model.module.nodes().find(is_it).map(|node| of_call(model, node))
        });
        found.flatten().unwrap_or_default()
    }
}

fn of_call(model: &Model, call: NodeId) -> Vec<Signature> {
    let (Node::Call { callee, .. } | Node::New { class: callee, .. }) = model.hir[call] else { return Vec::new() };
    let (mut functions, receiver) = match guess::types(model, callee).first().map(|&ty| model.get(ty)) {
        Some(Type::Function(function, receiver)) => (model.overloads(function, receiver).0, receiver),
        Some(Type::Class(instance)) => {
            (model.class(instance).map(|it| model.constructors(it)).unwrap_or_default(), instance)
        }
        _ => return Vec::new(),
    };
    functions.sort_by_key(|&it| model.meaning(call).symbol() != Some(it));
    let mut all: Vec<Signature> = Vec::new();
    for signature in functions.into_iter().map(|it| of_function(model, it, receiver)) {
        if all.iter().all(|it| it.text != signature.text) {
            all.push(signature);
        }
    }
    all
}

/// Whether a type stands after its name, as in Python and Pascal.
fn is_type_last(model: &Model) -> bool {
    model.traits.is_dynamic || model.naming.ignores_case
}

/// `int count`, or `count: int`. Either part may be empty.
pub fn typed(model: &Model, name: &str, ty: &str) -> String {
    match () {
        () if name.is_empty() || ty.is_empty() => format!("{name}{ty}"),
        () if is_type_last(model) => format!("{name}: {ty}"),
        () if ty.ends_with('*') => format!("{ty}{name}"),
        () => format!("{ty} {name}"),
    }
}

/// The type that a variable is declared with or a function returns, as a member of `receiver`. Empty if none is written.
fn written_type(model: &Model, symbol: Symbol, member: Symbol, receiver: Ty) -> String {
    let (Node::Variable { typed: Some(node), .. } | Node::Function { returns: Some(node), .. }) = model.item(symbol)
    else {
        return String::new();
    };
    let mut bindings = model.bindings_for(receiver, member);
    bindings.retain(|(_, ty)| ty.is_known());
    // A type parameter that is not bound yet is shown by its name.
    let generics = model.owner(member).into_iter().chain([member]).flat_map(|it| model.type_parameters(it));
    bindings.extend(generics.map(|it| (it, model.intern(Type::Parameter(it)))));
    let spelt = model.spell(model.substitute(model.written(symbol.module, node), &bindings));
    match spelt.as_str() {
        "?" if model.is_library(symbol) => String::new(),
        _ if spelt.contains('?') && !model.is_library(symbol) => on_one_line(model.hir_of(symbol).text(node)),
        _ => spelt,
    }
}

fn on_one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

pub fn of_function(model: &Model, function: Symbol, receiver: Ty) -> Signature {
    let (hir, item) = (model.hir_of(function), model.declaration(function).item);
    let is_constructor = model.flags(function).has(Flags::CONSTRUCTOR) && !model.naming.ignores_case;
    let name = model.name(model.owner(function).filter(|_| is_constructor).unwrap_or(function));
    let result = if is_constructor { String::new() } else { written_type(model, function, function, receiver) };
    let mut text = if is_type_last(model) { format!("{name}(") } else { format!("{}(", typed(model, name, &result)) };
    let mut parameters = Vec::new();
    for &node in hir.parameters(item).iter().skip(model.skipped_parameters(function, receiver)) {
        let Some(symbol) = model.symbol_of(function.module, node) else { continue };
        let (name, flags) = (model.name(symbol), hir.flags(node));
        text += if parameters.is_empty() { "" } else { ", " };
        let start = text.len();
        text += &of_parameter(model, symbol, function, receiver);
        parameters.push(Parameter { range: start..text.len(), name: name.to_owned(), flags });
    }
    text += ")";
    if is_type_last(model) && !result.is_empty() {
        text += &format!("{}{result}", if model.traits.is_dynamic { " -> " } else { ": " });
    }
    Signature { text, parameters }
}

fn of_parameter(model: &Model, parameter: Symbol, function: Symbol, receiver: Ty) -> String {
    let (name, flags) = (model.name(parameter), model.flags(parameter));
    if model.traits.is_dynamic && !model.is_library(parameter) {
        return on_one_line(model.hir_of(parameter).text(model.declaration(parameter).item));
    }
    let ty = written_type(model, parameter, function, receiver);
    match () {
        () if flags.has(Flags::KEYWORDS) => format!("**{name}"),
        () if flags.has(Flags::REST) && model.traits.passes_receiver => format!("*{name}"),
        () if flags.has(Flags::REST) && (ty.is_empty() || is_type_last(model)) => format!("...{name}"),
        () if flags.has(Flags::REST) => typed(model, name, &format!("{ty}...")),
        () if name.is_empty() && ty.is_empty() => "value".to_owned(),
        () if flags.has(Flags::OPTIONAL) => format!("[{}]", typed(model, name, &ty)),
        () => typed(model, name, &ty),
    }
}

/// Any declaration on one line: `int count`, `area(width, height)`, `class Course`.
pub fn of_symbol(model: &Model, symbol: Symbol, receiver: Ty) -> String {
    let name = model.name(symbol);
    match model.kind(symbol) {
        Kind::Function => of_function(model, symbol, receiver).text,
        Kind::Class if model.flags(symbol).has(Flags::INTERFACE) => format!("interface {name}"),
        Kind::Class if model.flags(symbol).has(Flags::ENUM) => format!("enum {name}"),
        Kind::Class if model.traits.is_dynamic || model.traits.has_overloads => format!("class {name}"),
        _ => {
            let declared = written_type(model, symbol, symbol, receiver);
            let own = model.declaration(symbol).name.filter(|_| symbol.module == ModuleId::MAIN && declared.is_empty());
            let inferred = own.map(|name| model.type_of(name)).filter(|ty| ty.is_known()).map(|ty| model.spell(ty));
            typed(model, name, &inferred.unwrap_or(declared))
        }
    }
}
