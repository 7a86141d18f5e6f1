//! Where a name is declared, and all the places that mean the same thing by it.

use std::ops::Range;

use super::program::{FILE, Kind, Program, ScopeId};
use super::tree::NodeId;
use crate::language::Language;
use crate::language::naming::labels::{Label, Labels};

/// The places of one name.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Occurrences {
    /// The first place that declares it, if the text does.
    pub declaration: Option<Range<usize>>,
    /// In the order of the text, with the declaration.
    pub places: Vec<Range<usize>>,
    /// Whether some places are matched by their spelling alone, as those after a dot are.
    pub member: bool,
}

/// What a name's token stands for.
#[derive(Clone, Copy, PartialEq)]
enum Identity {
    DeclaredIn(ScopeId),
    /// A field, or a word after a dot.
    Member,
    /// A keyword argument, a label or a part of a module's path.
    Word,
    Undeclared,
}

/// Of the name that holds or ends at an offset. `None` if there is none, or the text does not parse.
pub fn of_name_at(language: &Language, text: &str, at: usize) -> Option<Occurrences> {
    let program = super::read(language, text)?;
    let tree = &program.tree;
    let is_here = |range: &Range<usize>| (range.start..=range.end).contains(&at);
    let macro_names = || program.directives.macros.values().map(|it| it.name.clone());
    let names = tree.tokens.iter().copied().filter(|&token| tree.is_name(token));
    let node = names.clone().find(|&name| is_here(&tree.range(name)));
    let name = node.map(|node| tree.text(node)).or_else(|| Some(&text[macro_names().find(is_here)?]))?;
    let alike = names.filter(|&other| program.key(tree.text(other)) == program.key(name));
    let in_macros: Vec<Range<usize>> = program.directives.mentions(text, name).collect();
    let (Some(node), false) = (node, program.directives.macros.contains_key(name)) else {
        let declaration = macro_names().find(|range| &text[range.clone()] == name);
        let places = alike.map(|node| tree.range(node)).chain(in_macros).chain(declaration.clone());
        return Some(Occurrences { declaration, places: in_order(places), member: false });
    };

    let own = identity(&program, node);
    let is_of_class = |it| matches!(it, Identity::DeclaredIn(scope) if program.scopes[scope].labels.has(Label::Class));
    let is_member = |it| it == Identity::Member || is_of_class(it);
    let is_same = |&other: &NodeId| match (own, identity(&program, other)) {
        (Identity::DeclaredIn(scope), Identity::Word) => names_parameter(&program, other, scope),
        (own, other) => own == other || is_member(own) && is_member(other),
    };
    let nodes: Vec<NodeId> = alike.filter(is_same).collect();
    let declarations = program.declarations_of(name).iter().map(|&at| &program.declared[at]);
    let declarations = declarations.filter(|it| nodes.contains(&it.node));
    // A function's body is of more use than its prototype, and `global x` declares nothing.
    let is_mention = |flags: Labels| flags.has(Label::Global) || flags.has(Label::Outer);
    let declaration =
        declarations.min_by_key(|it| (is_mention(it.flags), it.kind == Kind::Function && it.inner.is_none()));
    let in_macros = if own == Identity::DeclaredIn(FILE) { in_macros } else { Vec::new() };
    Some(Occurrences {
        declaration: declaration.map(|it| tree.range(it.node)),
        member: !in_macros.is_empty() || nodes.iter().any(|&node| identity(&program, node) == Identity::Member),
        places: in_order(nodes.iter().map(|&node| tree.range(node)).chain(in_macros)),
    })
}

fn in_order(places: impl Iterator<Item = Range<usize>>) -> Vec<Range<usize>> {
    let mut places: Vec<Range<usize>> = places.collect();
    places.sort_by_key(|place| place.start);
    places
}

fn identity(program: &Program, node: NodeId) -> Identity {
    let (tree, name) = (&program.tree, program.tree.text(node));
    let declared = program.declarations_of(name).iter().map(|&at| &program.declared[at]).find(|it| it.node == node);
    let scope = match (declared, program.use_at(node)) {
        (Some(declared), _) if declared.kind == Kind::Field => return Identity::Member,
        (Some(declared), _) if declared.kind != Kind::Tag => Some(declared.scope),
        // What darn cannot see may hide a declaration, but the user means the one that is there.
        (_, Some(place)) => match program.visible(name, place.scope, tree.start(node), |_| true) {
            Ok(at) => Some(program.declared[at].scope),
            Err(_) => program.outwards(place.scope).find(|&it| program.members.contains_key(&(it, program.key(name)))),
        },
        _ if matches!(tree.text_beside(node, -1), "." | "?." | "->" | "::") => return Identity::Member,
        _ => return Identity::Word,
    };
    scope.map_or(Identity::Undeclared, |scope| Identity::DeclaredIn(home(program, name, scope)))
}

/// The scope that a name belongs to, past those that only share it.
fn home(program: &Program, name: &str, scope: ScopeId) -> ScopeId {
    for outer in program.outwards(scope) {
        let Some(declarations) = program.members.get(&(outer, program.key(name))) else { continue };
        let has = |label| declarations.iter().any(|&at| program.declared[at].flags.has(label));
        if has(Label::Global) {
            return FILE;
        } else if !has(Label::Outer) {
            return outer;
        }
    }
    scope
}

/// Whether a word is the `width` of `area(width=2)`, where `scope` is that of `area`.
fn names_parameter(program: &Program, word: NodeId, scope: ScopeId) -> bool {
    let tree = &program.tree;
    let call = tree.outwards(word).find_map(|outer| program.calls.iter().find(|call| call.node == outer));
    let Some(&callee) = call.and_then(|call| tree.tokens(call.callee).last()) else { return false };
    // A class is called with the parameters of a function in it.
    let is_its = |inner: ScopeId| {
        inner == scope || program.scopes[inner].labels.has(Label::Class) && program.scopes[scope].parent == Some(inner)
    };
    let mut called = program.declarations_of(tree.text(callee)).iter().filter_map(|&at| program.declared[at].inner);
    tree.text_beside(word, 1) == "=" && called.any(is_its)
}
