//! Fixes for a name that nothing declares.

use super::rank::roughly;
use super::{declaring, imports, renaming};
use crate::checker::check::{Finding, Model, Proposal, insert};
use crate::checker::hir::{Flags, Node, NodeId};
use crate::checker::infer::{Fault, Ty};
use crate::checker::resolve::{Kind, Meaning, ModuleId, ScopeId, Symbol, Usage};
use crate::checker::spelling::{Likeness, is_nearly_usual};
use crate::language::naming::{Sort, Template};
use crate::syntax::vocabulary::Class;
use crate::text::Edit;

/// Uses of one name in one function, which are one slip.
pub struct Suspect<'m> {
    pub model: &'m Model<'m>,
    pub name: &'m str,
    pub uses: Vec<NodeId>,
}

/// Whether a name is likely to be a slip of the keys for one in scope, or for one that beginners use.
pub fn is_nearly_known(model: &Model, node: NodeId) -> bool {
    let name = model.hir.text(node);
    let is_near = |&it: &Symbol| model.name(it) != name && Likeness::of(name, model.name(it)).is_near(name.len());
    is_nearly_usual(model.language, name) || model.symbols_around(node).iter().any(is_near)
}

pub fn proposals(model: &Model, finding: &mut Finding) -> Vec<Proposal> {
    let (hir, reports) = (model.hir, &model.inferred.reports);
    let at = |start: usize| {
        reports[reports.partition_point(|it| hir.start(it.node) < start)..]
            .iter()
            .take(8)
            .find(|it| it.fault == Fault::UnknownName)
    };
    let uses: Vec<NodeId> = finding
        .marks
        .iter()
        .filter_map(|mark| at(mark.start).filter(|it| hir.range(it.node) == *mark))
        .map(|it| it.node)
        .collect();
    let Some(&first) = uses.first() else { return Vec::new() };
    let suspect = Suspect { model, name: hir.text(first), uses };
    let ways = [imports::proposals, renaming::proposals, declaring::proposals, Suspect::rewritings];
    let mut proposals: Vec<Proposal> = ways.iter().flat_map(|propose| propose(&suspect)).collect();
    if model.traits.passes_receiver && suspect.own_object().as_deref() == Some(suspect.name) {
        // The object's own name is a slip for no other, though a parameter may be a slip for it.
        proposals.retain(|it| {
            it.is_near && suspect.meaning_of(&it.edits[0].text).symbol().is_some_and(|it| !model.is_library(it))
        });
        proposals.extend(suspect.as_first_parameter().filter(|_| proposals.is_empty()));
    }
    // A class that may well be in another file is no slip for one that is spelt quite otherwise.
    proposals.retain(|it| it.is_near || !finding.is_doubt || !suspect.name.starts_with(char::is_uppercase));
    finding.neither = Some(suspect.clues("neither"));
    proposals
}

impl<'m> Suspect<'m> {
    pub fn first(&self) -> NodeId {
        self.uses[0]
    }

    pub fn call(&self) -> Option<NodeId> {
        self.model.hir.call_of(self.first())
    }

    pub fn is_set(&self, node: NodeId) -> bool {
        let (hir, whole) = (self.model.hir, self.model.subscripts(node).0);
        let is_address = |it: NodeId| matches!(hir[it], Node::Unary { operator, .. } if hir.text(operator) == "&");
        let is_read_into = |it: NodeId| matches!(hir[it], Node::Binary { operator, right, .. } if hir.text(operator) == ">>" && right == whole);
        hir.assignment_to(whole).is_some()
            || hir
                .parent(whole)
                .is_some_and(|it| is_address(it) || is_read_into(it) && self.model.checks.may_set(hir, whole))
    }

    /// What another name would mean in the place of the first use.
    pub fn meaning_of(&self, name: &str) -> Meaning {
        self.model.lookup(ModuleId::MAIN, name, self.first(), Usage::of(self.model.hir, self.first()))
    }

    /// The declarations of its name anywhere in the file.
    pub fn namesakes(&self) -> impl DoubleEndedIterator<Item = Symbol> + Clone {
        self.model.declarations_named(self.name).iter().copied()
    }

    /// Whether the name starts a subscript that must be a number, as one must where letters have quotes of their own.
    pub fn is_numeric_subscript(&self) -> bool {
        self.model.text_beside(self.first(), -1) == "[" && self.model.naming.write(Template::Letter, &[]).is_some()
    }

    /// How the name is used, as a word for clues.
    pub fn form(&self) -> &'static str {
        match Usage::of(self.model.hir, self.first()) {
            Usage::Type | Usage::Tag => "type",
            Usage::Callee => "call",
            _ if self.model.subscripts(self.first()).1 > 0 => "indexed",
            Usage::Receiver => "owner",
            _ if self.is_set(self.first()) => "set",
            _ => "value",
        }
    }

    /// Writes `text` in the place of each use.
    pub fn rewritten(&self, text: &str) -> impl Iterator<Item = Edit> {
        self.uses.iter().map(move |&node| Edit::new(self.model.hir.range(node), text))
    }

    /// The clues that weigh one way of mending against the others.
    pub fn clues(&self, way: &str) -> Vec<String> {
        let (model, form) = (self.model, self.form());
        let usage = match self.uses.iter().filter(|&&it| self.is_set(it)).count() {
            0 => "read",
            sets if sets == self.uses.len() => "set",
            _ => "both",
        };
        let mut clues = vec![
            way.to_owned(),
            format!("{way} as {form}"),
            format!("{way} uses {}", roughly(self.uses.len(), 4)),
            format!("{way} only {usage}"),
            format!("{way} length {}", roughly(self.name.len(), 4)),
        ];
        let is_counter = self.uses.iter().any(|&node| renaming::counters(model, node).any(|it| it == node));
        let facts = [
            (is_counter, "counts"),
            (self.namesakes().next().is_some(), "declared elsewhere"),
            (model.naming.hoists, "hoisting"),
        ];
        clues.extend(facts.iter().filter(|(holds, _)| *holds).map(|(_, fact)| format!("{way} {fact}")));
        clues
    }

    /// The type that its place asks for: that of what it is given to, joined with or compared with.
    pub fn expected_type(&self, node: NodeId) -> Ty {
        let (model, hir, whole) = (self.model, self.model.hir, self.model.subscripts(node).0);
        let Some(parent) = hir.parent(whole) else { return Ty::UNKNOWN };
        let ty = match hir[parent] {
            Node::Binary { left: one, right: other, .. } | Node::Assign { target: one, value: other, .. } => {
                model.type_of(if one == whole { other } else { one })
            }
            Node::Variable { name: Some(name), .. } => model.type_of(name),
            Node::Return(_) => hir
                .function_around(parent)
                .and_then(|it| model.symbol_of(ModuleId::MAIN, it))
                .map_or(Ty::UNKNOWN, |it| model.declared_type(it, Ty::UNKNOWN)),
            Node::Call { .. } | Node::New { .. } => {
                let parameter = hir
                    .arguments(parent)
                    .iter()
                    .position(|&it| it == whole)
                    .zip(model.meaning(parent).symbol())
                    .and_then(|(at, function)| {
                        model.symbol_of(
                            function.module,
                            *model.hir_of(function).parameters(model.declaration(function).item).get(at)?,
                        )
                    });
                parameter.map_or(Ty::UNKNOWN, |it| model.declared_type(it, Ty::UNKNOWN))
            }
            _ => Ty::UNKNOWN,
        };
        Some(model.value(ty)).filter(|it| it.is_known()).unwrap_or_default()
    }

    fn own_object(&self) -> Option<String> {
        Some(self.model.naming.write(Template::Own, &[("name", "")])?.strip_suffix('.')?.to_owned())
    }

    /// Makes it the first parameter of the method that it is in.
    fn as_first_parameter(&self) -> Option<Proposal> {
        let (model, hir, name) = (self.model, self.model.hir, self.name);
        let is_method = |&it: &NodeId| {
            model
                .symbol_of(ModuleId::MAIN, it)
                .is_some_and(|it| model.kind(it) == Kind::Function && model.owner(it).is_some())
        };
        let method = hir.ancestors(self.first()).find(is_method)?;
        let message = Some(format!("A method gets its object as its first parameter, so that must be `{name}`."));
        Some(Proposal { message, is_near: true, ..first_parameter(model, method, name)? }.because(["own".to_owned()]))
    }

    /// What keeps the word and changes how it is read: quotes, `self.`, a missing space.
    fn rewritings(suspect: &Suspect) -> Vec<Proposal> {
        let (model, name, first, mut proposals) = (suspect.model, suspect.name, suspect.first(), Vec::new());
        let (language, hir) = (model.language, model.hir);
        let mut offer = |way: &str, text: &str, is_near: bool, message: Option<String>, more: Vec<String>| {
            let proposal = Proposal::new(suspect.rewritten(text)).titled(format!("change `{name}` to `{text}`"));
            proposals.push(
                Proposal { is_near, is_guess: !is_near, message, ..proposal }.because(suspect.clues(way)).because(more),
            );
        };
        let write = |template| model.naming.write(template, &[("name", name)]);

        // Another language's word may itself be misspelt, as `lenght` is.
        let is_meant = |wrong: &str| wrong == name || name.len() > 4 && Likeness::of(name, wrong) == Likeness::Swapped;
        for (_, right) in model.naming.mistaken.iter().filter(|(wrong, _)| is_meant(wrong) && suspect.form() != "set") {
            let is_word = language.lexer.tokens_of(right).all(|it| language.vocabulary[it.kind].class == Class::Name);
            if !is_word || suspect.meaning_of(right) != Meaning::Unbound {
                let message =
                    (name.len() > 1).then(|| format!("{} writes `{right}`, not `{name}`.", language.about.title));
                offer("mistaken", right, name.len() > 1, message, vec![format!("mistaken {}", name.len().min(2))]);
            }
        }
        let class = hir.class_around(first).and_then(|class| model.symbol_of(ModuleId::MAIN, class));
        let is_member = class.is_some_and(|class| {
            model.member(class, name, Usage::Any).symbol().is_some_and(|it| !model.is_library(it))
        });
        if let Some(text) = write(Template::Own)
            .filter(|_| is_member && model.module.scope(model.module.scope_of(first)).function != ScopeId::FILE)
        {
            offer(
                "own",
                &text,
                true,
                Some(format!("`{name}` belongs to the object, so it is written `{text}`.")),
                Vec::new(),
            );
        }
        let is_tag =
            hir.has(first, Flags::TYPE) && model.lookup(ModuleId::MAIN, name, first, Usage::Tag).symbol().is_some();
        if let Some(text) = write(Template::Tag).filter(|_| is_tag) {
            offer("tag", &text, true, Some(format!("This type is called `{text}`.")), Vec::new());
        }
        let is_value =
            |&it: &NodeId| Usage::of(hir, it) == Usage::Value && model.subscripts(it).1 == 0 && !suspect.is_set(it);
        if suspect.uses.iter().all(is_value) && !suspect.is_numeric_subscript() {
            let is_letter = name.chars().count() == 1 && write(Template::Letter).is_some();
            let (way, template) = if is_letter { ("letter", Template::Letter) } else { ("text", Template::Text) };
            let before = model
                .tree
                .beside_range(hir.range(first), -1)
                .and_then(|it| model.tree.info(it))
                .map_or("", |info| &info.name);
            let is_alone = hir.parent(first).is_some_and(|it| hir.arguments(it).first() == Some(&first));
            let letter = match name {
                "a" | "A" | "z" | "Z" if is_letter => name,
                _ if is_letter => "other",
                _ if name.starts_with(char::is_uppercase) => "capital",
                _ => "small",
            };
            let partner: Option<Sort> = model.sort(suspect.expected_type(first));
            let more = [
                format!("beside {partner:?}"),
                format!("first argument {is_alone}"),
                format!("spelt {letter}"),
                format!("after {before}"),
            ];
            if let Some(text) = write(template) {
                let message = format!("`{name}` is not a variable; as text, it needs quotes.");
                offer(way, &text, false, Some(message), more.map(|clue| format!("{way} {clue}")).into());
            }
        }
        for (at, _) in name.char_indices().skip(1).take(12) {
            let (head, tail) = name.split_at(at);
            let (is_number, anywhere) = (tail.bytes().all(|byte| byte.is_ascii_digit()), |name| {
                model.lookup(ModuleId::MAIN, name, first, Usage::Any).symbol()
            });
            let more = vec![format!("split before number {is_number}")];
            let is_known = is_number || anywhere(tail).is_some();
            match anywhere(head) {
                _ if is_known && language.vocabulary.find(head, true).is_some() => {
                    offer(
                        "space",
                        &format!("{head} {tail}"),
                        true,
                        Some(format!("`{head}` needs a space after it.")),
                        more,
                    );
                }
                // `yupper()` for `y.upper()`
                Some(it)
                    if tail.len() > 2
                        && model
                            .find_member(renaming::type_near(model, it, first), tail, Usage::Any)
                            .symbol()
                            .is_some() =>
                {
                    offer(
                        "dot",
                        &format!("{head}.{tail}"),
                        true,
                        Some(format!("`{head}` needs a `.` before `{tail}`.")),
                        Vec::new(),
                    );
                }
                _ if !is_known || suspect.form() != "value" => {}
                Some(it) if model.is_library(it) && !model.kind(it).is_variable() && head.len() > 2 => {
                    offer("brackets", &format!("{head}({tail})"), false, None, more);
                }
                Some(it)
                    if model.kind(it).is_variable() && model.levels(renaming::type_near(model, it, first)).0 == 0 =>
                {
                    offer("product", &format!("{head}*{tail}"), false, None, more);
                }
                _ => {}
            }
        }
        proposals
    }
}

/// Gives a function of the checked file a new first parameter.
pub fn first_parameter(model: &Model, function: NodeId, name: &str) -> Option<Proposal> {
    let (tree, own) = (model.tree, model.hir.last_name(function)?);
    let opener = tree.beside_range(model.hir.range(own), 1).filter(|&it| tree.text(it) == "(")?;
    let text = if model.hir.parameters(function).is_empty() { name.to_owned() } else { format!("{name}, ") };
    Some(Proposal::new([insert(tree.end(opener), text)]).titled(format!("add the parameter `{name}`")))
}
