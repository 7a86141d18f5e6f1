//! Walks the labelled tree once, and notes its scopes, declarations, uses and calls.
//!
//! Most labels hold for all that is inside a node, until another takes over. Four hold for the parts beside theirs:
//! `typed`, `levels`, `signature` and `callee`.

use super::program::{Call, Declared, FILE, Few, Kind, Meaning, Program, Scope, ScopeId, Signature, Use};
use super::tree::{NodeId, Tree};
use crate::language::naming::labels::Label::{self, *};
use crate::language::naming::labels::Labels;

/// Looking a name up takes a step for each scope around it.
const DEEPEST: usize = 200;

const OPENING: Labels = Labels::of(&[Scope, Routine, Class]);
const TOLD: Labels = Labels::of(&[Typed, Levels, Label::Signature, Callee]);
const FLAGS: Labels = Labels::of(&[Wide, Global, Outer, Unique, Fixed]);

/// Of two labels on one node, the later counts.
const ROLES: [(Label, Role); 10] = [
    (Label::Use, Role::Value),
    (Typename, Role::Type),
    (Skip, Role::Nothing),
    (Variable, Role::Declares(Kind::Variable)),
    (Parameter, Role::Declares(Kind::Parameter)),
    (Constant, Role::Declares(Kind::Constant)),
    (Type, Role::Declares(Kind::Type)),
    (Module, Role::Declares(Kind::Module)),
    (Field, Role::Declares(Kind::Field)),
    (Tag, Role::Declares(Kind::Tag)),
];

#[derive(Clone, Copy, Default, PartialEq)]
enum Role {
    #[default]
    Value,
    Type,
    Nothing,
    Declares(Kind),
}

/// What a node is told by those around it.
#[derive(Clone, Copy, Default)]
struct Context {
    place: Place,
    role: Role,
    flags: Labels,
    inner: Option<ScopeId>,
    levels: usize,
    typed: Option<NodeId>,
    declaration: Option<NodeId>,
    item: Option<NodeId>,
    signature: Option<usize>,
    call: Option<usize>,
}

/// The part of a context that a new scope keeps.
#[derive(Clone, Copy, Default)]
struct Place {
    scope: ScopeId,
    depth: usize,
    is_quiet: bool,
    may_break: bool,
    may_continue: bool,
    may_return: bool,
}

pub fn walk(program: &mut Program) -> Option<()> {
    let mut waiting = vec![(Tree::ROOT..Tree::ROOT + 1, Context::default())];
    while let Some((parts, outer)) = waiting.last_mut() {
        let Some(node) = parts.next() else {
            waiting.pop();
            continue;
        };
        let (labels, parts) = (program.tree.nodes[node].labels, program.tree.parts(node));
        let is_name = program.tree.is_name(node);
        if labels.is_empty() && parts.is_empty() {
            if is_name {
                note_name(program, node, outer);
            }
            continue;
        }
        let mut context = *outer;
        if !labels.is_empty() {
            note_counts(program, node, labels, &mut context);
            enter(program, node, labels, &mut context);
            take_role(node, labels, &mut context);
        }
        if context.place.depth > DEEPEST {
            return None;
        } else if is_name {
            note_name(program, node, &context);
        } else if !parts.is_empty() {
            hear_parts(program, node, &mut context);
            waiting.push((parts, context));
        }
    }
    Some(())
}

/// Parameters and arguments.
fn note_counts(program: &mut Program, node: NodeId, labels: Labels, context: &mut Context) {
    if let Some(call) = context.call.map(|at| &mut program.calls[at]) {
        call.arguments.extend(labels.has(Argument).then_some(node));
        call.is_counted &= !labels.has(Uncounted);
    } else if let Some(signature) = context.signature.map(|at| &mut program.signatures[at]) {
        signature.parameters.extend((labels.has(Needed) || labels.has(Optional)).then_some(node));
        signature.needed += usize::from(labels.has(Needed));
        signature.has_rest |= labels.has(Rest);
        signature.is_uncounted |= labels.has(Uncounted);
    }
    if labels.has(Argument) || labels.has(Callee) && !program.tree.is_name(node) {
        context.call = None;
    }
    if labels.has(Label::Signature) {
        (context.levels, context.typed, context.declaration, context.item) = (0, None, None, None);
    }
}

/// Scopes and loops.
fn enter(program: &mut Program, node: NodeId, labels: Labels, context: &mut Context) {
    let place = &mut context.place;
    if labels.has(Outside) {
        context.inner = Some(place.scope);
        place.scope = program.scopes[place.scope].parent.unwrap_or(FILE);
    }
    place.is_quiet |= labels.has(Quiet);
    place.may_break |= labels.has(Loop) || labels.has(Switch);
    place.may_continue |= labels.has(Loop);
    let jumps = [(Break, place.may_break), (Continue, place.may_continue), (Return, place.may_return)];
    if jumps.iter().any(|&(jump, is_allowed)| labels.has(jump) && !is_allowed) {
        program.strays.push(node);
    }
    if !labels.only(OPENING).is_empty() {
        if !labels.has(Shared) {
            let id = program.scopes.len();
            let is_unit = labels.has(Routine) || labels.has(Class);
            let unit = if is_unit { id } else { program.scopes[place.scope].unit };
            program.scopes.push(Scope { parent: Some(place.scope), node, labels, unit, ..Scope::default() });
            (place.scope, place.depth) = (id, place.depth + 1);
            if is_unit {
                (place.may_break, place.may_continue, place.may_return) = (false, false, labels.has(Routine));
            }
        }
        // The parameters may be only a part of what is labelled as the signature.
        let is_signature = |it: NodeId| program.tree.is(it, Label::Signature);
        let signature = context.signature.filter(|_| program.tree.outwards(node).take(2).any(is_signature));
        *context = Context { place: *place, signature, ..Context::default() };
    }
    let (scope, tree) = (&mut program.scopes[context.place.scope], &program.tree);
    scope.is_open |= labels.has(Open);
    if labels.has(Inherits) {
        scope.parents_named.extend(tree.tokens(node).first());
    }
    program.scopes[FILE].is_open |= labels.has(Unknown);
    if labels.has(Home) {
        program.homes.push(program.key(tree.text(node)));
    }
}

fn take_role(node: NodeId, labels: Labels, context: &mut Context) {
    if labels.has(Label::Use) || labels.has(Typename) {
        let Context { place, signature, call, .. } = *context;
        *context = Context { place, signature, call, ..Context::default() };
    }
    if let Some((_, role)) = ROLES.iter().rev().find(|(label, _)| labels.has(*label)) {
        context.role = *role;
    }
    if labels.has(Function) {
        (context.levels, context.flags) = (0, context.flags.without(Labels::of(&[Unique])));
        match context.role {
            Role::Declares(Kind::Type | Kind::Field | Kind::Parameter) => context.typed = None,
            _ => context.role = Role::Declares(Kind::Function),
        }
    }
    context.flags = context.flags.with(labels.only(FLAGS));
    if labels.has(Declaration) {
        context.declaration = Some(node);
    }
    if labels.has(Item) {
        context.item = Some(node);
    }
}

/// What the parts of a node tell one another.
fn hear_parts(program: &mut Program, node: NodeId, context: &mut Context) {
    let tree = &program.tree;
    for part in tree.parts(node) {
        let labels = tree.nodes[part].labels.only(TOLD);
        if labels.is_empty() {
            continue;
        }
        if labels.has(Typed) {
            context.typed = Some(part);
        }
        if labels.has(Levels) {
            context.levels += count_levels(tree, part);
            // What points to a function is a variable, and not of the type that the function returns.
            if context.role == Role::Declares(Kind::Function) {
                (context.role, context.typed) = (Role::Declares(Kind::Variable), None);
            }
        }
        if labels.has(Label::Signature) {
            (context.signature, context.call) = (Some(program.signatures.len()), None);
            program.signatures.push(Signature { node: part, ..Signature::default() });
        }
        if labels.has(Callee) {
            context.call = Some(program.calls.len());
            program.calls.push(Call { node, callee: part, arguments: Few::new(), is_counted: true });
            // A macro may do anything with its arguments.
            context.place.is_quiet |= tree.is_name(part) && program.directives.macros.contains_key(tree.text(part));
        }
    }
}

/// How often its first token stands in it outside brackets: two for `**` and for `[][]`.
fn count_levels(tree: &Tree, node: NodeId) -> usize {
    let (tokens, mut depth, mut count) = (tree.tokens(node), 0, 0);
    for &token in tokens.iter().take(DEEPEST) {
        count += usize::from(depth == 0 && tree.text(token) == tree.text(tokens[0]));
        depth += tree.info(token).map_or(0, |info| info.nesting());
    }
    count
}

fn note_name(program: &mut Program, node: NodeId, context: &Context) {
    let (tree, Place { scope, is_quiet, .. }) = (&program.tree, context.place);
    let key = program.key(tree.text(node));
    let kind = match context.role {
        Role::Nothing => return,
        Role::Declares(kind) => kind,
        role => {
            let levels = tree.outwards(node).take_while(|&it| tree.is(it, Indexed)).count();
            let whole = tree.outwards(node).nth(levels).unwrap_or(node);
            let (is_type, call) = (role == Role::Type, context.call.filter(|_| tree.is(node, Callee)));
            program.occurrences.entry(key).or_default().uses.push(program.uses.len());
            return program.uses.push(Use {
                node,
                whole,
                levels,
                scope,
                is_type,
                is_quiet,
                call,
                meaning: Meaning::Unbound,
            });
        }
    };
    let Context { inner, flags, levels, typed, declaration, signature, .. } = *context;
    let class = || program.outwards(scope).find(|&it| program.scopes[it].labels.has(Class));
    let home = match kind {
        Kind::Field => class().unwrap_or(scope),
        _ if flags.has(Wide) => program.scopes[scope].unit,
        _ => scope,
    };
    let (item, signature) = (context.item.unwrap_or(node), signature.filter(|_| kind == Kind::Function));
    let flags = flags.with(tree.nodes[node].labels.only(Labels::of(&[Plain, Updated])));
    for scope in [home].into_iter().chain((flags.has(Global) && home != FILE).then_some(FILE)) {
        let id = program.declared.len();
        program.declared.push(Declared {
            node,
            kind,
            scope,
            inner,
            flags,
            levels,
            typed,
            declaration,
            item,
            signature,
        });
        program.occurrences.entry(key.clone()).or_default().declared.push(id);
        if !matches!(kind, Kind::Field | Kind::Tag) {
            program.members.entry((scope, key.clone())).or_default().push(id);
            program.scopes[scope].declared.push(id);
        }
    }
}
