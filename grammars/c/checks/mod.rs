//! What gcc makes of each fault, and the pass over the nodes for C's other rules.

pub mod declarations;
pub mod directives;
mod quotes;
pub mod redeclared;
mod unseen;
pub mod values;
pub mod wording;

use darn_engine::checker::Sort;
use darn_engine::checker::check::{Checks, Finding, Model, Severity, usual_severity};
use darn_engine::checker::hir::{Flags, Literal, Node, NodeId};
use darn_engine::checker::infer::{Fault, Place, Report, Ty, Type, Types};
use darn_engine::checker::resolve::{Kind, Meaning, ModuleId, Usage};

use super::conversions::{Category, is_cpp, is_text};
use super::scoping::{Sources, is_macro};
use super::{BRANCHES, C, EXTERN, REDEFINES};

impl Checks for C {
    /// With macros that darn cannot see, a library's header may mean something else than it seems to.
    fn is_fragment(&self, model: &Model) -> bool {
        matches!(model.extension(), "h" | "hpp" | "hh" | "hxx" | "h++" | "tcc" | "ipp") && model.has_unseen_import()
    }

    /// What only gcc 14 refuses is a doubt, since older ones build it.
    fn severity(&self, model: &Model, report: &Report) -> Option<Severity> {
        let (hir, node, category) = (model.hir, report.node, |ty| Category::of(model, ty));
        let is_tolerated = |one: Category, other: Category| {
            one.is_address() && (other.is_address() || other == Category::Integer)
                || one == Category::Integer && other.is_address()
        };
        let is_doubt = match report.fault {
            Fault::UnknownName if hir.has(node, Flags::TAG) && !needs_size(model, node) => return None,
            Fault::UnknownName if hir.call_of(node).is_some() => may_link(model, hir.text(node)),
            Fault::Mismatch { place: Place::Index | Place::Case | Place::Condition, .. } => false,
            Fault::Mismatch { expected, place: Place::Return(_), .. } if category(expected) == Category::Void => true,
            Fault::Mismatch { expected, found, .. } => {
                is_tolerated(category(found), category(expected)) || is_unprototyped(model, hir.parent(node)?)
            }
            Fault::Operands { left, right } => {
                let (left, right) = (category(left), right.map(category));
                let sign = if let Node::Binary { operator, .. } = hir[node] { hir.text(operator) } else { "" };
                let is_lenient = matches!(sign, "==" | "!=" | "<" | ">" | "<=" | ">=")
                    || matches!(sign, "+" | "-") && (left == Category::Function || right == Some(Category::Function));
                right.is_some_and(|right| is_lenient && is_tolerated(left, right))
            }
            // A header may have a macro of that name, or the program a function in the place of one that is not standard.
            Fault::ArgumentCount { function, .. } if model.is_library(function) && model.has_unseen_import() => {
                return None;
            }
            Fault::ArgumentCount { .. } => is_unprototyped(model, node),
            Fault::MissingValue { .. } => true,
            _ => false,
        };
        severity(model, report).map(|usual| if is_doubt { Severity::Doubt } else { usual })
    }

    fn describe(&self, model: &Model, report: &Report) -> Option<Finding> {
        wording::describe(model, report)
    }

    fn noun(&self, types: &Types, ty: Ty) -> Option<String> {
        match types.get(ty) {
            Type::Array(_) if is_text(types, ty) => Some("text".to_owned()),
            Type::Pointer(inner) if is_text(types, ty) && types.value(inner) != inner => Some("text".to_owned()),
            Type::Array(_) => Some("an array".to_owned()),
            Type::Pointer(inner) if !types.value(inner).is_known() => Some("a pointer".to_owned()),
            _ => None,
        }
    }

    fn sort(&self, types: &Types, ty: Ty) -> Option<Sort> {
        match (types.primitive_name(ty), Category::of(types, ty)) {
            ("char" | "signed char" | "unsigned char", _) => Some(Sort::Letter),
            ("bool", _) if is_cpp(types) => Some(Sort::Truth),
            (_, Category::Integer) => Some(Sort::Whole),
            (_, Category::Real) => Some(Sort::Real),
            _ => None,
        }
    }

    fn check(&self, model: &Model) -> Vec<Finding> {
        let mut pass = Pass::new(model);
        model.module.nodes().for_each(|node| pass.visit(node));
        pass.finish()
    }
}

/// What C and C++ agree on.
pub fn severity(model: &Model, report: &Report) -> Option<Severity> {
    let (hir, node) = (model.hir, report.node);
    // A macro with parameters leaves its name free for a variable or a member.
    let hides_macro = |name: NodeId| {
        is_macro(model, hir.text(name), name) && model.symbol(name).is_none_or(|it| !model.flags(it).has(Flags::MACRO))
    };
    let is_array = |target| matches!(model.get(model.type_of(target)), Type::Array(_));
    let is_unclear = |&it: &NodeId| is_opaque(model, if let Node::Call { callee, .. } = hir[it] { callee } else { it });
    match report.fault {
        Fault::Unreachable => None,

        // The pass over the nodes says that the target can take no value at all.
        Fault::Mismatch { expected, place: Place::Assignment(target), .. }
            if model.primitive_name(expected) == "void" || is_array(target) =>
        {
            None
        }
        Fault::Operands { .. }
            if hir
                .parent(node)
                .is_some_and(|it| matches!(hir[it], Node::Assign { target, .. } if is_array(target))) =>
        {
            None
        }
        Fault::Operands { .. } if matches!(hir[node], Node::Assign { target, .. } if is_array(target)) => None,
        _ if is_excused(model, node) => None,
        Fault::MissingReturn => never_returns_value(model, node).then_some(Severity::Doubt),
        Fault::UnknownMember { .. } if hides_macro(node) => None,
        Fault::NotCallable(_) if matches!(hir[node], Node::Call { callee, .. } if hir.last_name(callee).is_some_and(hides_macro)) => {
            None
        }
        Fault::ArgumentCount { .. } | Fault::NoOverload { .. } if hir.arguments(node).iter().any(is_unclear) => None,
        // A branch that is not read may open a loop, or set a variable.
        Fault::Misplaced | Fault::Unset if hir.has(hir.root(), BRANCHES) => None,
        Fault::Unset
            if model
                .symbol(node)
                .is_some_and(|it| model.uses_near(it, node).iter().take(NEAR).any(|&it| is_excused(model, it))) =>
        {
            None
        }
        _ => usual_severity(report),
    }
}

/// Whether a plain variable is given several values, and so lacks its `[]`.
pub fn has_several_values(model: &Model, name: NodeId) -> bool {
    let item = model.declaring_item(name).map(|item| model.hir[item]);
    let Some(Node::Variable { value: Some(value), .. }) = item else { return false };
    matches!(model.hir[value], Node::Other { tag: "braces", parts } if model.hir.list(parts).len() > 1)
        && !model.primitive_name(model.type_of(name)).is_empty()
}

/// Whether a name may be a macro that darn does not understand.
pub fn is_opaque(model: &Model, name: NodeId) -> bool {
    let is_unclear = |it| model.flags(it).has(Flags::OPAQUE) && model.flags(it).has(Flags::MACRO);
    model.hir[name] == Node::Name
        && model.meaning(name).symbol().map_or(model.meaning(name) == Meaning::Unseen, is_unclear)
}

/// Whether the compiler may read something else here than darn does.
pub fn is_excused(model: &Model, node: NodeId) -> bool {
    let hir = model.hir;
    hir.has(hir.root(), REDEFINES)
        || hir.ancestors(node).any(|it| {
            hir.has(it, Flags::QUIET) || matches!(hir[it], Node::Call { callee, .. } if is_opaque(model, callee))
        })
        || is_near_unseen_macro(model, node)
}

/// How many tokens on each side of a node, and at the start of its function, are searched for a macro.
const NEAR: usize = 48;

/// Whether a word near a node looks like a macro from a header that darn cannot read.
fn is_near_unseen_macro(model: &Model, node: NodeId) -> bool {
    let (hir, tree) = (model.hir, model.tree);
    let is_macro = |&token: &usize| {
        let word = tree.text(token);
        let is_spelt_so = word.len() > 2 && !word.contains(char::is_lowercase) || word.starts_with('_');
        tree.is_name(token)
            && is_spelt_so
            && match model.lookup(ModuleId::MAIN, word, node, Usage::Any) {
                Meaning::Symbol(it) => {
                    let flags = model.flags(it);
                    !model.is_library(it)
                        && (flags.has(Flags::OPAQUE) || model.kind(it) == Kind::Function && !flags.has(Flags::MACRO))
                }
                _ => true,
            }
    };
    let functions: Vec<NodeId> = hir.ancestors(node).filter(|&it| matches!(hir[it], Node::Function { .. })).collect();
    // `for_each(item, list) {` reads as a function in a function.
    let is_nested = !is_cpp(model) && functions.len() > 1;
    let declaration = model.symbol(node).filter(|it| it.module == ModuleId::MAIN).map(|it| model.declaration(it).item);
    let near = |place: NodeId| {
        let at = tree.place_at(hir.start(place));
        &tree.tokens[at.saturating_sub(NEAR)..tree.tokens.len().min(at + NEAR)]
    };
    let mut places = [node].into_iter().chain(functions.last().copied()).chain(declaration);
    !Sources::of(model).is_complete && (is_nested || places.any(|place| near(place).iter().any(is_macro)))
}

/// Whether a function with a type has no `return` at all, and does not end in a call that may be its way out.
fn never_returns_value(model: &Model, function: NodeId) -> bool {
    let (hir, name) = (model.hir, model.hir.last_name(function));
    let result =
        model.symbol_of(ModuleId::MAIN, function).map_or(Ty::UNKNOWN, |it| model.declared_type(it, Ty::UNKNOWN));
    let may_leave = |it: NodeId| match hir[it] {
        Node::Return(_) | Node::Throw(_) | Node::Goto(_) => true,
        Node::Call { callee, .. } => {
            matches!(model.library_call(it), "assert" | "exit") || !model.type_of(callee).is_known()
        }
        _ => is_opaque(model, it) || hir.has(it, Flags::TYPE) && model.meaning(it) == Meaning::Unbound,
    };
    name.is_some_and(|name| hir.text(name) != "main")
        && model.value(result).is_known()
        && !hir.descendants(function).any(may_leave)
        && !hir.text(function).contains("asm")
}

/// Whether a type is that of something whose size must be known, unlike the type that a pointer points to.
fn needs_size(model: &Model, typed: NodeId) -> bool {
    let hir = model.hir;
    let user = hir.ancestors(typed).skip(1).find(|&it| !matches!(hir[it], Node::ArrayOf { .. }));
    user.is_some_and(|user| match hir[user] {
        Node::Variable { name, .. } => {
            name.is_some() && !hir.has(user, EXTERN) && model.text_beside(typed, -2) != "extern"
        }
        Node::Other { tag, .. } => tag == "sizeof",
        _ => false,
    })
}

/// Whether a function that is not declared may be found when the program is linked.
fn may_link(model: &Model, name: &str) -> bool {
    !model.exports_named(name).is_empty()
        || model.declarations_named("main").is_empty()
        || model.declarations_named(name).iter().any(|&it| matches!(model.item(it), Node::Function { .. }))
        || is_in_sibling(model, name)
}

/// A file with a `main` of its own is another program.
fn is_in_sibling(model: &Model, name: &str) -> bool {
    let is_part =
        |path: &String| model.files.and_then(|files| files.read(path)).is_some_and(|text| !text.contains("main"));
    model.siblings_with(name).is_some_and(|paths| paths.iter().any(is_part))
}

/// Whether a call stands above every declaration that gives its function's parameters.
fn is_unprototyped(model: &Model, call: NodeId) -> bool {
    let Node::Call { callee, .. } = model.hir[call] else { return false };
    let is_above = |it| {
        !model.flags(it).has(Flags::UNCOUNTED) && model.hir.start(model.declaration(it).item) < model.hir.start(call)
    };
    model.symbol(callee).is_some_and(|it| {
        it.module == ModuleId::MAIN && matches!(model.item(it), Node::Function { .. }) && !model.alike(it).any(is_above)
    })
}

/// The findings of one pass over the nodes.
pub struct Pass<'m> {
    pub model: &'m Model<'m>,
    pub sources: Sources,
    findings: Vec<Finding>,
    /// The names that only what darn cannot read could declare.
    unseen: Vec<NodeId>,
    /// The names that have been reported. Each is reported once.
    told: std::collections::HashSet<&'m str>,
}

impl<'m> Pass<'m> {
    pub fn new(model: &'m Model<'m>) -> Pass<'m> {
        Pass { model, sources: Sources::of(model), findings: Vec::new(), unseen: Vec::new(), told: Default::default() }
    }

    pub fn add(&mut self, node: NodeId, finding: Option<Finding>) {
        self.findings.extend(finding.filter(|_| !is_excused(self.model, node)));
    }

    /// The same, unless there has been one about this word.
    pub fn add_once(&mut self, node: NodeId, word: &'m str, find: impl FnOnce(&Self) -> Option<Finding>) {
        if !self.told.contains(word)
            && let Some(finding) = find(self).filter(|_| !is_excused(self.model, node))
        {
            self.told.insert(word);
            self.findings.push(finding);
        }
    }

    pub fn visit(&mut self, node: NodeId) {
        let (model, hir) = (self.model, self.model.hir);
        let finding = match hir[node] {
            Node::Name => return self.visit_name(node),
            Node::Literal(Literal::Text | Literal::Character) => quotes::at(model, node),
            Node::Assign { target, .. } | Node::Step { target, .. } => values::target(model, node, target),
            Node::Unary { operator, operand } if hir.text(operator) == "&" => values::address(model, operand),
            Node::Call { .. } => values::void_argument(model, node),
            Node::Switch { subject, cases } => values::switch(model, subject, hir.list(cases)),
            Node::Other { tag: "case", .. } => values::stray_case(model, node),
            Node::ArrayOf { .. } => declarations::array(model, node),
            Node::Variable { .. } => declarations::variable(model, node).or_else(|| redeclared::at(model, node)),
            Node::Function { .. } => declarations::function(model, node).or_else(|| redeclared::at(model, node)),
            Node::Class { .. } | Node::Alias { .. } => redeclared::at(model, node),
            Node::Import { module, .. } => directives::unknown_header(model, node, module),
            _ => None,
        };
        self.add(node, finding);
    }

    fn visit_name(&mut self, node: NodeId) {
        let (model, name) = (self.model, self.model.hir.text(node));
        match model.meaning(node) {
            Meaning::Unseen if Usage::of(model.hir, node) != Usage::Type => self.unseen.push(node),
            Meaning::Symbol(symbol) if symbol.module == ModuleId::MAIN => {
                let declared_at = model.hir.start(model.declaration(symbol).item);
                if declared_at > model.hir.start(node) {
                    self.add_once(node, name, |pass| redeclared::late(pass, node, symbol));
                }
            }
            Meaning::Symbol(symbol) if matches!(name, "bool" | "true" | "false") && model.is_library(symbol) => {
                self.add_once(node, "bool", |pass| directives::missing_truth(pass, node));
            }
            _ => {}
        }
    }

    pub fn finish(mut self) -> Vec<Finding> {
        self.findings.extend(directives::punctuation(self.model));
        self.findings.extend(unseen::misspelt(self.model, &self.unseen));
        self.findings
    }
}
