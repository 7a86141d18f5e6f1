//! Lowers a node by the labels that the definition's `bind` lines give it.
//!
//! Most labels hold for all that is inside a node, until another takes over. Four hold for the parts beside theirs:
//! `typed`, `levels`, `signature` and `callee`.

use super::Lowering;
use crate::checker::hir::{Flags, List, Literal, Node, NodeId};
use crate::language::naming::Sort;
use crate::language::naming::labels::Label::{self, *};
use crate::language::naming::labels::Labels;
use crate::language::tree::{SyntaxId, SyntaxNode};
use crate::syntax::vocabulary::{Class as TokenClass, Colour};

/// The types of a language that has only its definition: one for each [`Sort`], in order, and one for what is `plain`.
pub const PRIMITIVES: [&str; 6] = ["whole", "real", "letter", "truth", "text", "plain"];

const OPENING: Labels = Labels::of(&[Scope, Routine, Class]);
const DECLARING: Labels = Labels::of(&[Wide, Global, Outer, Unique, Fixed, Plain, Valued]);
/// Those that say nothing about names.
const IDLE: Labels = Labels::of(&[Odd, Heading]);
/// Of two on one node, the later counts.
const ROLES: [Label; 10] = [Use, Typename, Skip, Variable, Parameter, Constant, Type, Module, Field, Tag];
/// A type that is written with more tokens than this is not plain.
const LONGEST_TYPE: usize = 8;

/// What a node inherits from the labels of the nodes around it.
#[derive(Clone, Default)]
pub struct Context {
    role: Option<Label>,
    labels: Labels,
    levels: usize,
    typed: Option<SyntaxId>,
    /// The node that has a function's parameters somewhere in it.
    signature: Option<SyntaxId>,
    is_in_declaration: bool,
    is_in_call: bool,
}

/// What inner nodes hand to the call or the class around them.
#[derive(Default)]
pub struct Gathered {
    arguments: Vec<NodeId>,
    bases: Vec<NodeId>,
}

impl<'t> Lowering<'t> {
    #[inline]
    fn labels(&self, node: SyntaxNode) -> Labels {
        self.labelling.labels(node.id).without(IDLE)
    }

    /// Whether labels affect how a node is lowered.
    #[inline]
    pub(super) fn is_bound(&self, node: SyntaxNode) -> bool {
        !self.labels(node).is_empty() || self.context.role.is_some() && self.tree.is_name(node.id)
    }

    pub(super) fn lower_bound(&mut self, node: SyntaxNode<'t>) -> NodeId {
        let (labels, outer) = (self.labels(node), self.context.clone());
        self.take_role(labels);
        let opens = !labels.only(OPENING).is_empty();
        if opens {
            self.context = Context::default();
        }
        self.context.is_in_call &= !labels.has(Argument);
        let known_bases = self.gathered.bases.len();
        let is_name = self.tree.is_name(node.id);
        let own = if is_name && self.context.role.is_some() { None } else { self.rules.lower(self, node) };
        let mut lowered = own.unwrap_or_else(|| self.other(node));
        self.context = outer;
        if opens && !labels.has(Shared) {
            lowered = self.enclose(node, labels, lowered, known_bases);
        }
        // A built-in language has loops of its own.
        lowered = self.wrap(node, if own.is_some() { labels.without(Labels::of(&[Loop])) } else { labels }, lowered);
        self.file_flags |= Flags::OPEN.when(labels.has(Unknown));
        let flags = [(Outside, Flags::OUTSIDE), (Quiet, Flags::QUIET), (Open, Flags::OPEN)];
        flags.into_iter().for_each(|(label, flag)| _ = self.flag(lowered, flag.when(labels.has(label))));
        if let Some(first) = node.tokens().next().filter(|_| labels.has(Inherits)) {
            let base = self.name(first);
            let base = self.flag(base, Flags::TYPE | Flags::QUIET);
            self.gathered.bases.push(base);
        }
        if self.context.is_in_call && labels.has(Uncounted) {
            let any = self.nothing(node);
            let spread = self.add(node, Node::Spread(any));
            self.gathered.arguments.push(spread);
        }
        if self.context.is_in_call && labels.has(Argument) {
            self.gathered.arguments.push(lowered);
            return self.nothing(node);
        }
        lowered
    }

    fn take_role(&mut self, labels: Labels) {
        let context = &mut self.context;
        if labels.has(Use) || labels.has(Typename) || labels.has(Signature) {
            let role = context.role.filter(|_| labels.has(Signature));
            *context =
                Context { role, signature: context.signature, is_in_call: context.is_in_call, ..Context::default() };
        }
        context.role = ROLES.into_iter().rev().find(|&role| labels.has(role)).or(context.role).filter(|&it| it != Use);
        if labels.has(Function) {
            (context.levels, context.labels) = (0, context.labels.without(Labels::of(&[Unique])));
            match context.role {
                Some(Type | Field | Parameter) => context.typed = None,
                _ => context.role = Some(Function),
            }
        }
        context.labels.add(labels.only(DECLARING));
        context.is_in_declaration |= labels.has(Declaration);
    }

    fn nothing(&mut self, node: SyntaxNode) -> NodeId {
        self.tagged(node.range().end..node.range().end, "", &[])
    }

    fn enclose(&mut self, node: SyntaxNode<'t>, labels: Labels, inside: NodeId, known_bases: usize) -> NodeId {
        if labels.has(Routine) {
            let (none, body) = (List::EMPTY, Some(self.group(node, &[inside])));
            let function =
                Node::Function { name: None, generics: none, parameters: none, returns: None, throws: none, body };
            return self.add(node, function);
        } else if !labels.has(Class) {
            return self.block(node, &[inside]);
        }
        let name = node.parts().find(|&part| self.names_class(part)).map(|name| self.name(name));
        let bases = self.gathered.bases.split_off(known_bases);
        let (bases, members) = (self.add_list(&bases), self.add_list(&[inside]));
        let class = self.add(node, Node::Class { name, generics: List::EMPTY, bases, members });
        self.flag(class, Flags::UNCOUNTED | Flags::HIDDEN.when(labels.has(Private)))
    }

    fn names_class(&self, node: SyntaxNode) -> bool {
        let is_in_class = node.parent().is_some_and(|it| self.labels(it).has(Class) && !self.labels(it).has(Shared));
        is_in_class && self.tree.is_name(node.id) && self.labels(node).has(Type) && self.labels(node).has(Outside)
    }

    /// Makes it the statement or the target that its labels say.
    fn wrap(&mut self, node: SyntaxNode, labels: Labels, mut inner: NodeId) -> NodeId {
        let is_target = labels.has(Set) && matches!(self[inner], Node::Name | Node::Index { .. });
        let jumps = [(Break, Node::Break(None)), (Continue, Node::Continue(None)), (Return, Node::Return(None))];
        let outer = match jumps.into_iter().find(|&(label, _)| labels.has(label)) {
            Some((_, jump)) => Node::Other {
                tag: "",
                parts: {
                    let jump = self.add(node, jump);
                    self.add_list(&[inner, jump])
                },
            },
            None if is_target && labels.has(Updated) => Node::Step { target: inner, operator: self.word(node) },
            None if is_target => Node::Assign { target: inner, operator: None, value: self.nothing(node) },
            None if labels.has(Loop) => {
                Node::Loop { test: Some(self.nothing(node)), step: None, body: inner, otherwise: None }
            }
            None if labels.has(Switch) => {
                let case = self.add(node, Node::Case { labels: List::EMPTY, body: inner });
                Node::Switch { subject: self.nothing(node), cases: self.add_list(&[case]) }
            }
            None if labels.has(Home) => Node::Import { module: self.word(node), member: None, binding: None },
            None => self[inner],
        };
        if outer != self[inner] {
            inner = self.add(node, outer);
            self.flag(inner, Flags::BREAKABLE.when(labels.has(Switch)));
        }
        if labels.has(Statement) && !labels.has(Outside) { self.group(node, &[inner]) } else { inner }
    }

    /// A node that the language has no rule for. Its parts are lowered, and with no label its names are uses.
    pub fn other(&mut self, node: SyntaxNode<'t>) -> NodeId {
        if self.tree.is_name(node.id) {
            return self.lower_name(node);
        } else if let Some(literal) = self.literal(node) {
            return self.add(node, Node::Literal(literal));
        }
        let (outer, known) = (self.context.clone(), self.gathered.arguments.len());
        let labelled = |cx: &Self, label| node.parts().find(|&part| cx.labels(part).has(label));
        let callee = labelled(self, Callee);
        self.read_sibling_labels(node);
        let (mut head, mut parts) = (None, Vec::new());
        for part in node.parts() {
            let labels = self.labels(part);
            if part.token().is_empty()
                || self.tree.is_name(part.id)
                || !labels.is_empty()
                || self.literal(part).is_some()
            {
                self.context.is_in_call = callee.map_or(outer.is_in_call, |callee| callee.id != part.id);
                let lowered = self.lower(part);
                match self[lowered] {
                    _ if head.is_none() && !labels.only(Labels::of(&[Callee, Indexed, Owner])).is_empty() => {
                        head = Some((part, lowered))
                    }
                    Node::Other { tag: "", parts: List::EMPTY } if self.flags(lowered) == Flags::NONE => {}
                    _ => parts.push(lowered),
                }
            }
        }
        self.context = outer;
        let Some((first, head)) = head else { return self.tagged(node, "", &parts) };
        let member =
            node.parts().skip_while(|part| part.id != first.id).nth(2).filter(|part| self.tree.is_name(part.id));
        let whole = match (self.labels(first), member) {
            (labels, _) if labels.has(Callee) => {
                let arguments = self.gathered.arguments.split_off(known);
                Node::Call { callee: head, arguments: self.add_list(&arguments) }
            }
            (labels, _) if labels.has(Indexed) => {
                Node::Index { base: head, index: self.tagged(node, "", &std::mem::take(&mut parts)) }
            }
            (_, Some(member)) if parts.is_empty() => Node::Member { receiver: head, name: self.name(member) },
            _ => Node::Parentheses(head),
        };
        let whole = self.add(node, whole);
        parts.insert(0, whole);
        if parts.len() == 1 { whole } else { self.tagged(node, "", &parts) }
    }

    /// Reads the labels that one part of a node passes to its siblings, such as the type of a declaration.
    fn read_sibling_labels(&mut self, node: SyntaxNode) {
        for part in node.parts() {
            let (labels, context) = (self.labels(part), &mut self.context);
            if labels.has(Typed) {
                context.typed = Some(part.id);
            }
            if labels.has(Levels) {
                context.levels += count_levels(part);
                // What points to a function is a variable, and not of the type that the function returns.
                if context.role == Some(Function) {
                    (context.role, context.typed) = (Some(Variable), None);
                }
            }
            if labels.has(Signature) {
                context.signature = Some(node.id);
            }
        }
    }

    fn literal(&self, token: SyntaxNode) -> Option<Literal> {
        let (info, text) = (self.tree.info(token.id).filter(|info| info.class == TokenClass::Value)?, token.text());
        Some(match info.colour {
            Colour::Number if text.contains('.') => Literal::Real,
            Colour::Number if text.bytes().all(|byte| byte.is_ascii_digit()) => Literal::Integer,
            Colour::Text if text.starts_with('\'') && text.replace('\\', "").chars().count() <= 3 => Literal::Character,
            Colour::Text if text.ends_with(['"', '\'']) => Literal::Text,
            _ => Literal::Other,
        })
    }

    fn lower_name(&mut self, token: SyntaxNode<'t>) -> NodeId {
        let Context { role, labels, typed, levels, signature, is_in_declaration, .. } = self.context;
        let name = match role {
            Some(Skip | Field | Tag) => return self.nothing(token),
            Some(Type) if self.names_class(token) => return self.nothing(token),
            _ => self.name(token),
        };
        let (mut flags, none) = (Flags::NONE, List::EMPTY);
        let item = match role {
            None => return name,
            Some(Typename) => return self.flag(name, Flags::TYPE),
            _ if labels.has(Global) || labels.has(Outer) => return self.shared(token, name, labels.has(Global)),
            Some(Type) => Node::Alias { name, target: self.nothing(token) },
            Some(Module) => Node::Import { module: self.word(token), member: None, binding: Some(name) },
            Some(Function) => {
                let parameters = signature.and_then(|signature| self.parameters_in(self.tree.node(signature)));
                flags |= Flags::UNCOUNTED.when(parameters.is_none());
                Node::Function {
                    name: Some(name),
                    generics: none,
                    parameters: parameters.unwrap_or(none),
                    returns: None,
                    throws: none,
                    body: None,
                }
            }
            _ => {
                flags |= Flags::INITIALISED
                    .when(role != Some(Variable) || !is_in_declaration || labels.has(Valued) || typed.is_none());
                Node::Variable {
                    name: Some(name),
                    typed: self.type_of(token, typed, levels, labels.has(Plain)),
                    value: None,
                }
            }
        };
        let item = self.add(token, item);
        let more = [(Wide, Flags::HOISTED), (Unique, Flags::UNIQUE), (Fixed, Flags::CONST)];
        self.flag(item, more.into_iter().fold(flags, |flags, (label, flag)| flags | flag.when(labels.has(label))))
    }

    /// A name that is the file's, or that of the function around.
    fn shared(&mut self, token: SyntaxNode, name: NodeId, is_global: bool) -> NodeId {
        let (share, again) = (self.add(token, Node::Share { name, is_global }), self.name(token));
        let (target, value) = (self.flag(again, Flags::BINDS), self.nothing(token));
        let assignment = self.add(token, Node::Assign { target, operator: None, value });
        self.tagged(token, "", &[share, assignment])
    }

    /// One with no name for each parameter; `None` if they cannot be counted.
    fn parameters_in(&mut self, holder: SyntaxNode<'t>) -> Option<List> {
        let (mut waiting, mut parameters) = (holder.parts().rev().collect::<Vec<_>>(), Vec::new());
        while let Some(node) = waiting.pop() {
            let labels = self.labels(node);
            let is_signature = |it: SyntaxNode| self.labels(it).has(Signature);
            let is_another = node.parts().any(|part| is_signature(part) || self.labels(part).has(Callee))
                || !labels.only(OPENING).is_empty() && !is_signature(node) && !node.parent().is_some_and(is_signature);
            if labels.has(Uncounted) && !node.parts().any(|part| self.labels(part).has(Callee)) {
                return None;
            }
            for (label, flags) in [(Needed, Flags::NONE), (Optional, Flags::OPTIONAL), (Rest, Flags::REST)] {
                if labels.has(label) {
                    let parameter = self.add(node, Node::Variable { name: None, typed: None, value: None });
                    parameters.push(self.flag(parameter, flags));
                }
            }
            waiting.extend(node.parts().rev().filter(|_| !is_another));
        }
        Some(self.add_list(&parameters))
    }

    /// A type that is made of the definition's plain words and `[]` alone is known. Any other is only a range.
    fn type_of(&mut self, name: SyntaxNode, typed: Option<SyntaxId>, levels: usize, is_plain: bool) -> Option<NodeId> {
        let Some(typed) = typed.map(|typed| self.tree.node(typed)) else {
            return is_plain.then(|| self.add_spelt(name, Node::Primitive, "plain"));
        };
        let (naming, mut sort, mut levels) = (&self.tree.language.naming, None, levels);
        let is_known = typed.tokens().len() <= LONGEST_TYPE
            && typed.tokens().all(|token| {
                let own = naming.types.iter().find(|(word, _)| self.tree.spells(token.id, word)).map(|&(_, sort)| sort);
                // Of `long double` and `unsigned char`, the word that is not for whole numbers counts.
                sort = sort.filter(|&sort| sort != Sort::Whole).or(own).or(sort);
                levels += usize::from(token.text() == "[");
                own.is_some()
                    || matches!(token.text(), "[" | "]")
                    || self.tree.class(token.id) == Some(TokenClass::Keyword)
            });
        let element = match sort.filter(|_| is_known) {
            Some(sort) => self.add_spelt(typed, Node::Primitive, PRIMITIVES[sort as usize]),
            None => self.tagged(typed, "", &[]),
        };
        Some(
            (0..levels.min(LONGEST_TYPE))
                .fold(element, |element, _| self.add(typed, Node::ArrayOf { element, size: None })),
        )
    }
}

/// How often its first token stands in it outside brackets: two for `**` and for `[][]`.
fn count_levels(node: SyntaxNode) -> usize {
    let (first, mut depth, mut count) = (node.tokens().next().map(SyntaxNode::text), 0, 0);
    for token in node.tokens().take(200) {
        count += usize::from(depth == 0 && Some(token.text()) == first);
        depth += node.tree.info(token.id).map_or(0, |info| info.nesting());
    }
    count
}
