//! The name at an offset, and what a name means where inference has left no record of that.

use super::project::{Project, is_linked};
use super::{guess, unread, word_at};
use crate::checker::check::Model;
use crate::checker::hir::{Flags, Hir, Node, NodeId};
use crate::checker::resolve::{Kind, Meaning, ModuleId, Symbol, Usage};

/// How a name finds its declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Through the scopes around it.
    Plain,
    /// Through an object or a module.
    Member,
    /// Among the parameters of the function that is called.
    Keyword,
    /// In the module that is imported from.
    Imported,
}

pub fn role(hir: &Hir, name: NodeId) -> Role {
    let Some(parent) = hir.parent(name) else { return Role::Plain };
    let is_argument = || hir.parent(parent).is_some_and(|call| hir.arguments(call).contains(&parent));
    match hir[parent] {
        Node::Keyword { name: own, .. } if own == name && is_argument() => Role::Keyword,
        Node::Member { name: own, .. } | Node::Keyword { name: own, .. } if own == name => Role::Member,
        Node::Import { member: Some(own), .. } if own == name => Role::Imported,
        _ => Role::Plain,
    }
}

/// The names that the text has, as against those that a lowering supplies.
pub fn written_names<'m>(model: &Model<'m>) -> impl Iterator<Item = NodeId> + 'm {
    let hir = model.hir;
    model.module.nodes().filter(move |&it| hir[it] == Node::Name && !hir.has(it, Flags::SYNTHETIC))
}

/// Whether a name is, or declares, a member.
pub fn is_key(model: &Model, name: NodeId) -> bool {
    let declared = model.symbol_of(ModuleId::MAIN, name).filter(|_| model.module.is_declared_name(name));
    role(model.hir, name) != Role::Plain || declared.is_some_and(|it| model.owner(it).is_some())
}

/// The name that holds or ends at an offset. Of the two in JavaScript's `{size}`, it is the variable.
pub fn name_at(model: &Model, at: usize) -> Option<NodeId> {
    let hir = model.hir;
    let here = written_names(model).filter(|&it| (hir.start(it)..=hir.end(it)).contains(&at));
    here.min_by_key(|&it| (hir.end(it) == at, is_key(model, it)))
}

/// What a name is known to mean. An import is not followed.
pub fn of_name(model: &Model, name: NodeId) -> Meaning {
    let (hir, module, text) = (model.hir, model.module, model.hir.text(name));
    let is_its = |meaning: Meaning| match meaning {
        Meaning::Symbol(symbol) => module.key(model.name(symbol)) == module.key(text),
        other => matches!(other, Meaning::Module(_)),
    };
    if module.is_declared_name(name) {
        return model.meaning_of(ModuleId::MAIN, name);
    } else if let Some(found) = own_type_parameter(model, name) {
        return Meaning::Symbol(found);
    } else if is_linked(model)
        && role(hir, name) == Role::Member
        && let Some(found) = macro_for(model, name)
    {
        return Meaning::Symbol(found);
    } else if is_its(model.meaning(name)) {
        return model.meaning(name);
    }
    match (role(hir, name), hir.receiver_of(name)) {
        (Role::Plain, _) => {
            // An unseen base class or import may shadow this declaration, but the user most likely means the visible one.
            let (key, usage, mut scopes) =
                (module.key(text), Usage::of(hir, name), module.visible_scopes(module.scope_of(name)));
            let seen = scopes.find_map(|scope| module.find_in(model.checks, scope, key, usage, hir.start(name)));
            let seen = seen.map(|index| Meaning::Symbol(Symbol { module: ModuleId::MAIN, index }));
            model.meaning_of(ModuleId::MAIN, name).or_else(|| seen.unwrap_or(Meaning::Unbound))
        }
        (Role::Imported, _) => in_imported_module(model, name),
        (_, Some(receiver)) => match model.resolve(ModuleId::MAIN, receiver) {
            // The constructor in C++'s `Shape::Shape`.
            class @ Meaning::Symbol(it) if model.kind(it) == Kind::Class && is_its(class) => class,
            owner => model.member_of(owner, text, Usage::of(hir, name)),
        },
        _ => Meaning::Unseen,
    }
}

/// What the name after `from shapes import` is in that module.
pub fn in_imported_module(model: &Model, name: NodeId) -> Meaning {
    let source = model.hir.parent(name).and_then(|import| model.imported(ModuleId::MAIN, import));
    source.map_or(Meaning::Unseen, |source| model.module_member(source, model.hir.text(name), Usage::Any))
}

/// The `T` in the name of C++'s `template <class T> void Stack<T>::push()`, which stands outside the function's scope.
fn own_type_parameter(model: &Model, name: NodeId) -> Option<Symbol> {
    let (hir, function) = (model.hir, model.hir.function_around(name)?);
    let Node::Function { name: Some(whole), .. } = hir[function] else { return None };
    let mut generics = model.type_parameters(model.symbol_of(ModuleId::MAIN, function)?);
    generics.find(|&it| hir.holds(whole, name) && role(hir, name) == Role::Plain && model.name(it) == hir.text(name))
}

/// What a word means at the end of the file.
fn in_whole_file(model: &Model, word: &str) -> Meaning {
    model.exported(ModuleId::MAIN, word, Usage::Any).or_else(|| model.lookup_outside(ModuleId::MAIN, word, Usage::Any))
}

/// The macro that takes the place of a member's name, as `#define pb push_back` does in `all.pb(1)`.
fn macro_for(model: &Model, name: NodeId) -> Option<Symbol> {
    let found = in_whole_file(model, model.hir.text(name)).symbol()?;
    let (hir, own) = (model.hir_of(found), model.declaration(found).name?);
    let is_defined =
        model.flags(found).has(Flags::MACRO) && !model.is_library(found) && !hir.has(own, Flags::SYNTHETIC);
    let applies = !hir.source[hir.end(own)..].starts_with('(') || model.text_beside(name, 1) == "(";
    (is_defined && applies).then_some(found)
}

impl Project {
    /// The word at an offset of a file's model and what it is likely to mean, be it a name or a word in a directive.
    pub(super) fn meaning_at<'m>(&self, file: &str, model: &Model<'m>, at: usize) -> Option<(&'m str, Meaning)> {
        if let Some(name) = name_at(model, at) {
            let likely = || {
                self.load_related(file, model);
                guess::member(model, name).map_or(Meaning::Unbound, Meaning::Symbol)
            };
            return Some((model.hir.text(name), of_name(model, name).or_else(likely)));
        }
        let range = word_at(model.tree.text, at);
        let word = &model.tree.text[range.clone()];
        let is_code = unread::starts_of(model, word).contains(&range.start);
        let around = || model.lookup(ModuleId::MAIN, word, model.node_covering(range), Usage::Any);
        is_code.then(|| (word, around().or_else(|| in_whole_file(model, word))))
    }
}
