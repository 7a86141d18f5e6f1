//! Where one word stands in one file, what it means at each place, and which of its declarations must be renamed together.

use super::meaning::{self, Role};
use super::project::{Location, Project, file_of, is_linked, starts_of, stem_of};
use super::{Refusal, is_word_character, unread};
use crate::checker::check::Model;
use crate::checker::hir::{Flags, Literal, Node, NodeId};
use crate::checker::resolve::{Kind, Meaning, ModuleId, ScopeId, Symbol, Usage};

/// A declaration in any model: its file, and where its name starts in that file's model.
pub type Key = (String, usize);

#[derive(Default)]
pub struct Mentions {
    pub all: Vec<Mention>,
    pub declared: Vec<Declared>,
    /// Pairs of declarations that have to keep one name, as a method and the one that it overrides do.
    pub links: Vec<(Key, Key)>,
    /// Whether a program starts in this file, in a language whose files are linked.
    pub has_entry_point: bool,
}

pub struct Mention {
    pub place: Location,
    pub what: What,
    pub form: Form,
    /// Whether it is the name of a function that has its body here.
    pub is_definition: bool,
}

pub enum What {
    Declaration(Key),
    /// Something of the library's.
    Foreign,
    /// With the name of the receiver or the module that it is taken from, and whether it is called.
    Unknown {
        role: Role,
        source: String,
        is_called: bool,
    },
    /// A string that the program may use as the name.
    Text {
        is_member: bool,
    },
    /// In a macro, or in other code that the model lacks.
    Unread {
        is_member: bool,
    },
}

/// Whether one token is two names at once, so that renaming one of them has to split it.
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Alone,
    /// The key and the variable of JavaScript's `{size}`.
    Key,
    Value,
    /// What an import binds, where that is also the name in the module.
    Imported,
}

/// From where a declaration can be named.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    Local,
    /// By a keyword in any call.
    Parameter,
    Member,
    File,
}

pub struct Declared {
    pub key: Key,
    pub kind: Kind,
    pub flags: Flags,
    pub reach: Reach,
    /// Why it has to keep its name.
    pub fixed: Option<Refusal>,
    /// Whether it is a key of an object that is written out, as `{ size: 1 }` is.
    pub is_key: bool,
    /// What darn cannot check about it.
    pub caution: Option<String>,
    /// For a name with external linkage: whether this is its definition. `None` for any other name.
    pub external: Option<bool>,
    /// For an import from a module that darn cannot read, that module's name.
    pub unseen_source: Option<String>,
}

impl Project {
    /// `None` if the file cannot be made to parse.
    pub(super) fn mentions(&self, file: &str, word: &str) -> Option<Mentions> {
        self.with_model(file, |model| {
            let mut reader = Reader { project: self, model, file, word, found: Mentions::default() };
            reader.read_declarations();
            reader.read_names();
            reader.read_the_rest();
            // A fix may have invented or moved a name.
            let text = self.text(file).unwrap_or_default();
            reader
                .found
                .all
                .retain(|it| text.get(it.place.start..it.place.end).is_some_and(|it| self.is_same(it, word)));
            reader.found
        })
    }
}

/// `None` for a declaration of the library's.
pub fn key_of(model: &Model, file: &str, symbol: Symbol) -> Option<Key> {
    let name = model.declaration(symbol).name.filter(|_| !model.is_library(symbol))?;
    Some((file_of(file, model.module(symbol.module)), model.hir_of(symbol).start(name)))
}

struct Reader<'a, 'm> {
    project: &'a Project,
    model: &'a Model<'m>,
    file: &'a str,
    word: &'a str,
    found: Mentions,
}

impl Reader<'_, '_> {
    fn key(&self, symbol: Symbol) -> Option<Key> {
        key_of(self.model, self.file, symbol)
    }

    fn link(&mut self, one: Symbol, other: Symbol) {
        let pair = self.key(one).zip(self.key(other));
        self.found.links.extend(pair);
    }

    fn has_name_with(&self, symbol: Symbol, flags: Flags) -> bool {
        self.model.declaration(symbol).name.is_some_and(|name| self.model.hir_of(symbol).has(name, flags))
    }

    /// In Java a field, a method and a class may have one name and be three things.
    fn is_same_sort(&self, one: Symbol, other: Symbol) -> bool {
        let sort = |it| {
            (self.model.kind(it) == Kind::Function, self.model.kind(it).is_type(), self.has_name_with(it, Flags::TAG))
        };
        let is_implied = |it| self.has_name_with(it, Flags::SYNTHETIC) || self.model.flags(it).has(Flags::MACRO);
        self.model.traits.is_dynamic || sort(one) == sort(other) || is_implied(one) || is_implied(other)
    }

    fn read_declarations(&mut self) {
        let model = self.model;
        self.found.has_entry_point = is_linked(model) && !model.declarations_named("main").is_empty();
        for &symbol in model.declarations_named(self.word) {
            if let Some(first) = model.alike(symbol).find(|&it| self.is_same_sort(symbol, it)) {
                self.link(symbol, first);
            }
            for other in self.counterparts(symbol) {
                self.link(symbol, other);
            }
            let declared = self.declared(symbol);
            self.found.declared.extend(declared);
        }
        // A class may implement an interface's method with one that it inherits from another base.
        for index in model.module.classes() {
            let inherited = self.overridable(Symbol { module: ModuleId::MAIN, index }, self.word);
            inherited.windows(2).for_each(|pair| self.link(pair[0], pair[1]));
        }
    }

    /// The members of a name in a class and in all that it extends, if one takes the place of another.
    fn overridable(&self, class: Symbol, name: &str) -> Vec<Symbol> {
        let (model, key) = (self.model, self.model.module.key(name));
        let ancestry = model.ancestry(class);
        let all = ancestry.classes.iter().flat_map(|&class| model.own_members(class, key, Usage::Any));
        all.filter(|&it| model.traits.is_dynamic || model.kind(it) == Kind::Function).collect()
    }

    /// The declarations in other scopes that it stands for.
    fn counterparts(&self, symbol: Symbol) -> Vec<Symbol> {
        let (model, own) = (self.model, self.model.declaration(symbol));
        let function = model.hir.parent(own.item).and_then(|it| model.symbol_of(ModuleId::MAIN, it));
        let class = function.and_then(|it| model.owner(it));
        match (model.item(symbol), function.zip(class)) {
            (Node::Import { member: Some(member), .. }, _) if model.hir.range(member) == self.range_of(symbol) => {
                meaning::in_imported_module(model, member).symbol().into_iter().collect()
            }
            // The compiler supplies it for a field, as it does in a Java record's constructor.
            (_, Some((_, class))) if own.kind == Kind::Parameter && self.has_name_with(symbol, Flags::SYNTHETIC) => {
                model.member(class, self.word, Usage::Value).symbol().into_iter().collect()
            }
            // A keyword has to suit each method that the call may reach.
            (_, Some((function, class)))
                if self.reach(symbol) == Reach::Parameter && !model.flags(function).has(Flags::CONSTRUCTOR) =>
            {
                let parameter = |method: Symbol| {
                    let mut named = model
                        .module(method.module)
                        .declared(model.declaration(method).inner?, model.module.key(self.word));
                    named.next().map(|index| Symbol { index, ..method }).filter(|&it| model.kind(it) == Kind::Parameter)
                };
                self.overridable(class, model.name(function)).into_iter().filter_map(parameter).collect()
            }
            // Pascal's headings of one routine have to agree in their names.
            _ if own.kind == Kind::Parameter && model.naming.ignores_case => {
                let heading = |it: Symbol| {
                    let function = model.hir.parent(model.declaration(it).item)?;
                    let name = model.module.key(model.hir.text(model.hir.last_name(function)?));
                    Some((
                        name,
                        model.hir.parameters(function).len(),
                        matches!(model.hir[function], Node::Function { body: None, .. }),
                    ))
                };
                let is_announced = |&it: &Symbol| {
                    let both = heading(it).zip(heading(symbol)).filter(|_| model.kind(it) == Kind::Parameter);
                    both.is_some_and(|((name, count, is_bare), own)| is_bare && (name, count) == (own.0, own.1))
                };
                model.declarations_named(self.word).iter().copied().filter(is_announced).collect()
            }
            // A header or a prototype may declare it too.
            _ if is_linked(model)
                && (own.scope == ScopeId::FILE || own.kind == Kind::Function && model.owner(symbol).is_none()) =>
            {
                let usage = if self.has_name_with(symbol, Flags::TAG) { Usage::Tag } else { Usage::Any };
                let outside = model.lookup_outside(ModuleId::MAIN, self.word, usage).symbol();
                let here = model.exported(ModuleId::MAIN, self.word, usage).symbol();
                outside.into_iter().chain(here).filter(|&it| self.is_same_sort(symbol, it)).collect()
            }
            _ => Vec::new(),
        }
    }

    fn range_of(&self, symbol: Symbol) -> std::ops::Range<usize> {
        self.model.declaration(symbol).name.map_or(0..0, |name| self.model.hir.range(name))
    }

    fn reach(&self, symbol: Symbol) -> Reach {
        let (model, own) = (self.model, self.model.declaration(symbol));
        let takes_keywords =
            model.traits.passes_receiver && !model.flags(symbol).has(Flags::RECEIVER | Flags::REST | Flags::KEYWORDS);
        match own.kind {
            _ if model.owner(symbol).is_some() => Reach::Member,
            Kind::Parameter if takes_keywords => Reach::Parameter,
            Kind::Function if is_linked(model) => Reach::File,
            // An import in a function leads to another file, and so does a parameter that stands for a field.
            Kind::Import => Reach::File,
            _ if own.scope == ScopeId::FILE || self.has_name_with(symbol, Flags::SYNTHETIC) => Reach::File,
            _ => Reach::Local,
        }
    }

    fn declared(&self, symbol: Symbol) -> Option<Declared> {
        let (model, word) = (self.model, self.word);
        let (kind, flags, reach) = (model.kind(symbol), model.flags(symbol), self.reach(symbol));
        let is_external = is_linked(model) && reach == Reach::File && !flags.has(Flags::STATIC | Flags::MACRO);
        let external = match model.item(symbol) {
            Node::Function { body: definition, .. } | Node::Variable { value: definition, .. } if is_external => {
                Some(definition.is_some())
            }
            _ => None,
        };
        let unseen_source = match model.item(symbol) {
            Node::Import { module, member: Some(member), .. }
                if model.hir.range(member) == self.range_of(symbol)
                    && matches!(model.import_target(symbol), Meaning::Unseen | Meaning::Unbound) =>
            {
                Some(model.hir.text(module).to_owned())
            }
            _ => None,
        };
        let has_unseen_base = |&class: &Symbol| {
            let has_bases = matches!(model.item(class), Node::Class { bases, .. } if !model.hir.list(bases).is_empty());
            has_bases && !model.ancestry(class).is_complete
        };
        let class =
            model.owner(symbol).filter(|_| kind == Kind::Function && !flags.has(Flags::PRIVATE | Flags::STATIC));
        let caution = class
            .filter(has_unseen_base)
            .map(|_| format!("`{word}` may override a method of a class that darn cannot see."));
        let literal = model.owner(symbol).map(|class| model.declaration(class).item).filter(|_| kind == Kind::Field);
        let is_passed =
            literal.is_some_and(|it| model.hir.parent(it).is_some_and(|call| model.hir.arguments(call).contains(&it)));
        let caution = caution.or_else(|| {
            is_passed.then(|| format!("`{word}` is a key of an argument, and what is called may look for it."))
        });
        Some(Declared {
            key: self.key(symbol)?,
            kind,
            flags,
            reach,
            fixed: self.why_fixed(symbol),
            is_key: model.traits.is_dynamic && model.owner(symbol).is_some_and(|it| model.name(it).is_empty()),
            caution,
            external,
            unseen_source,
        })
    }

    fn why_fixed(&self, symbol: Symbol) -> Option<Refusal> {
        let (model, word) = (self.model, self.word);
        let count = |it: Symbol| model.hir_of(it).parameters(model.declaration(it).item).len();
        let is_overridden = |&it: &Symbol| {
            let is_alike = model.kind(symbol) == Kind::Function && count(it) == count(symbol);
            model.is_library(it) && (model.traits.is_dynamic || is_alike)
        };
        let overridden =
            model.owner(symbol).and_then(|class| self.overridable(class, word).into_iter().find(is_overridden));
        // As `__str__` and `operator+` are.
        let is_special = word.len() > 4 && word.starts_with("__") && word.ends_with("__")
            || !word.chars().all(|it| is_word_character(it) || "$#&".contains(it));
        let is_entry_point = word == "main" && model.kind(symbol) == Kind::Function && !model.traits.is_dynamic;
        if let Some(base) = overridden.and_then(|it| model.owner(it)) {
            Some(format!(
                "`{word}` overrides the one of the library's `{}`, so it has to keep its name.",
                model.name(base)
            ))
        } else if is_special || is_entry_point || model.traits.is_dynamic && model.flags(symbol).has(Flags::CONSTRUCTOR)
        {
            Some(format!("{} finds `{word}` by that name, so it has to keep it.", model.language.about.title))
        } else {
            None
        }
    }

    fn read_names(&mut self) {
        let (model, hir) = (self.model, self.model.hir);
        let mut names: Vec<NodeId> =
            meaning::written_names(model).filter(|&it| self.project.is_same(hir.text(it), self.word)).collect();
        names.sort_by_key(|&it| hir.start(it));
        for together in names.chunk_by(|&one, &other| hir.range(one) == hir.range(other)) {
            let has_both = together.iter().any(|&it| meaning::is_key(model, it))
                && together.iter().any(|&it| !meaning::is_key(model, it));
            for &name in together {
                let form = match hir.parent(name).map(|parent| hir[parent]) {
                    Some(Node::Import { module, member, .. }) if hir.holds(member.unwrap_or(module), name) => {
                        if model.module.is_declared_name(name) { Form::Imported } else { Form::Key }
                    }
                    _ if has_both && meaning::is_key(model, name) => Form::Key,
                    _ if has_both => Form::Value,
                    _ => Form::Alone,
                };
                let form = if form == Form::Key && !has_both { Form::Alone } else { form };
                let has_body = |it: NodeId| {
                    matches!(hir[it], Node::Function { body: Some(_), .. }) && hir.last_name(it) == Some(name)
                };
                let (what, is_definition) = (self.what(name), hir.ancestors(name).take(3).any(has_body));
                self.found.all.push(Mention {
                    place: self.project.location(self.file, hir.range(name)),
                    what,
                    form,
                    is_definition,
                });
            }
        }
    }

    fn what(&mut self, name: NodeId) -> What {
        let (model, hir) = (self.model, self.model.hir);
        let (role, receiver) = (meaning::role(hir, name), hir.receiver_of(name));
        let meaning = meaning::of_name(model, name);
        if let Some(symbol) = meaning.symbol() {
            // A value of several types has a member in each.
            for ty in receiver.into_iter().flat_map(|it| model.alternatives(model.type_of(it))) {
                model
                    .find_member(ty, self.word, Usage::of(hir, name))
                    .symbol()
                    .into_iter()
                    .for_each(|it| self.link(symbol, it));
            }
            return self.key(symbol).map_or(What::Foreign, What::Declaration);
        }
        let whole = hir.parent(name).filter(|_| role != Role::Plain).unwrap_or(name);
        let is_for_library =
            role == Role::Keyword && hir.parent(whole).is_some_and(|call| !model.library_call(call).is_empty());
        let is_of_library =
            receiver.is_some_and(|it| !model.traits.is_dynamic && !model.library_class(model.type_of(it)).is_empty());
        if is_for_library || is_of_library || matches!(meaning, Meaning::Module(_)) {
            return What::Foreign;
        }
        let source = match hir[whole] {
            Node::Import { module, .. } => hir.text(module),
            _ => receiver.map_or("", |it| hir.text(hir.last_name(it).unwrap_or(it))),
        };
        What::Unknown { role, source: source.to_owned(), is_called: hir.call_of(whole).is_some() }
    }

    /// Adds the occurrences that are not names in the model: those in strings, in macros and in skipped `#if` branches.
    fn read_the_rest(&mut self) {
        let (model, hir, tree, length) = (self.model, self.model.hir, self.model.tree, self.word.len());
        let (mut unread, mut covered) = (unread::starts_of(model, self.word), Vec::new());
        let mut add = |start: usize, what: What| {
            let place = self.project.location(self.file, start..start + length);
            self.found.all.push(Mention { place, what, form: Form::Alone, is_definition: false });
        };
        for node in model.module.nodes() {
            let text = &tree.text[hir.range(node)];
            match hir[node] {
                Node::Name if self.project.is_same(hir.text(node), self.word) && text.len() == length => {
                    covered.push(hir.start(node))
                }
                Node::Word | Node::Primitive if !text.starts_with('~') => {
                    covered.extend(starts_of(text, self.word).map(|at| hir.start(node) + at));
                }
                Node::Literal(Literal::Text)
                    if text.trim_matches(['"', '\'']) == self.word && model.checks.may_be_a_name(model, node) =>
                {
                    // A list of names outside any class is of the file's own, as Python's `__all__` is.
                    let is_listed = hir.parent(node).is_some_and(|it| matches!(hir[it], Node::Sequence { .. }));
                    let is_member = !is_listed || hir.class_around(node).is_some();
                    add(hir.start(node) + (text.len() - length) / 2, What::Text { is_member });
                }
                _ => {}
            }
        }
        let tokens = tree.tokens.iter().filter(|&&it| tree.text(it) == self.word && tree.is_name(it));
        unread.extend(tokens.map(|&token| tree.start(token)));
        covered.sort();
        for start in unread.into_iter().filter(|start| covered.binary_search(start).is_err()) {
            let before = tree.text[..start].trim_end();
            add(start, What::Unread { is_member: before.ends_with('.') || before.ends_with("->") });
        }
    }
}

impl Declared {
    /// Whether the language finds it by the name of its file, as Java does a class.
    pub fn names_its_file(&self, project: &Project, word: &str) -> bool {
        let is_found_so = !project.traits().is_dynamic && !project.traits().reexports && project.traits().has_overloads;
        is_found_so && self.kind == Kind::Class && self.reach == Reach::File && stem_of(&self.key.0) == word
    }
}
