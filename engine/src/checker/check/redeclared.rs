//! Names that are declared twice.

use std::ops::Range;

use super::{Finding, Model, Proposal};
use crate::checker::hir::{Flags, Node, NodeId};
use crate::checker::infer::Ty;
use crate::checker::resolve::{Kind, ModuleId, ScopeId, ScopeKind, Symbol};
use crate::text::Edit;

pub fn find(model: &Model) -> Vec<Finding> {
    let all = (0..model.module.declarations.len() as u32).map(|index| Symbol { module: ModuleId::MAIN, index });
    all.filter(|&it| model.flags(it).has(Flags::UNIQUE)).filter_map(|it| repeated(model, it)).collect()
}

fn repeated(model: &Model, second: Symbol) -> Option<Finding> {
    let (module, hir, own) = (model.module, model.hir, model.declaration(second));
    let (name, function) = (own.name?, module.scope(own.scope).function);
    let is_local = model.naming.forbids_hiding
        && function != ScopeId::FILE
        && matches!(own.kind, Kind::Variable | Kind::Parameter);
    if own.first == second.index && !is_local || is_local && hir.text(name) == "_" {
        return None;
    }
    let is_near = |it: ScopeId| {
        it == own.scope
            || is_local && module.scope(it).function == function && module.scope(it).kind != ScopeKind::Class
    };
    let rivals = module
        .scopes_around(own.scope)
        .take_while(|&it| is_near(it))
        .flat_map(|it| module.declared(it, module.key(hir.text(name))));
    let is_rival = |&it: &Symbol| {
        let is_apart = model.traits.has_overloads && (model.kind(it) == Kind::Function) != (own.kind == Kind::Function);
        let is_tag = |it: Symbol| model.declaration(it).name.is_some_and(|name| hir.has(name, Flags::TAG));
        it.index < second.index && model.flags(it).has(Flags::UNIQUE) && is_tag(it) == is_tag(second) && !is_apart
    };
    let first = rivals.map(|index| Symbol { index, ..second }).find(is_rival).filter(|_| !model.is_quiet(name))?;
    let (first_name, type_of) = (model.declaration(first).name?, |it| model.declared_type(it, Ty::UNKNOWN));
    let is_same = type_of(first) == type_of(second);
    let uses = || [first, second].into_iter().flat_map(|it| model.uses_of(it)).copied();
    let deepest = uses().map(|it| model.subscripts(it).1).max().unwrap_or(0);
    let is_used = uses().any(|it| (hir.start(first_name)..hir.start(name)).contains(&hir.start(it)));
    let proposals =
        [("second", second, first), ("first", first, second)].into_iter().filter_map(|(which, gone, kept)| {
            let is_possible =
                which == "second" || !is_used && !model.has_value(first) && model.declaration(first).scope == own.scope;
            let is_deep_enough = |it| model.dimensions(type_of(it)).0 >= deepest;
            let clues = [
                format!("undeclare {which}"),
                format!("undeclare {which} same {is_same}"),
                format!("undeclare with value {}", model.has_value(gone)),
                format!("undeclare and keep levels {}", is_deep_enough(kept)),
            ];
            let edit =
                model.undeclare(gone).filter(|_| is_possible && (is_deep_enough(kept) || !is_deep_enough(gone)))?;
            Some(Proposal { is_guess: !is_same, ..Proposal::new([edit]).because(clues) })
        });
    let mut finding =
        Finding::new("declared-twice", hir.range(name), format!("{} is declared already.", model.quote(name)));
    finding.marks.push(hir.range(first_name));
    Some(Finding { neither: Some(vec!["neither twice".to_owned()]), ..finding.offering(proposals).fragile() })
}

impl Model<'_> {
    /// Whether it gets a value where it is declared.
    pub fn has_value(&self, symbol: Symbol) -> bool {
        self.kind(symbol) != Kind::Variable
            || !matches!(self.item(symbol), Node::Variable { value: None, .. })
            || self.flags(symbol).has(Flags::INITIALISED)
    }

    /// A variable's own share of its declaration: `*p = 0` of `int n, *p = 0;`.
    pub fn declarator(&self, item: NodeId) -> Option<Range<usize>> {
        let (tree, name) = (self.tree, self.hir.last_name(item)?);
        let stars = (1..).take_while(|&count| self.text_beside(name, -count) == "*").last();
        let start = stars
            .and_then(|count| tree.beside_range(self.hir.range(name), -count))
            .map_or(self.hir.start(name), |it| tree.start(it));
        let own = tree.tokens_in(start..self.hir.end(item)).iter().rfind(|&&it| tree.text(it) != ";")?;
        // An item that is only a name leaves out the brackets after it.
        let whole = tree.ancestors(*own).take_while(|&it| {
            tree.start(it) >= start && tree.tokens(it).iter().all(|&it| !matches!(tree.text(it), ";" | ","))
        });
        Some(start..tree.end(whole.last().unwrap_or(*own)))
    }

    /// Takes a variable's declaration away, and leaves any assignment that it makes.
    pub fn undeclare(&self, symbol: Symbol) -> Option<Edit> {
        let (tree, own) = (self.tree, self.declaration(symbol));
        let (name, declarator) = (own.name.filter(|_| own.kind == Kind::Variable)?, self.declarator(own.item)?);
        let beside = |side| tree.beside_range(declarator.clone(), side).map_or("", |it| tree.text(it));
        let is_assigned = self.text_beside(name, 1) == "=";
        if beside(-1) == "," || beside(1) == "," {
            return (!is_assigned && !matches!(self.hir[own.item], Node::Variable { value: Some(_), .. }))
                .then(|| tree.delete_item(declarator));
        }
        // JavaScript may leave out the `;`, and the declaration then starts one word before the name.
        let (start, end) = match tree.beside_range(declarator.clone(), 1).filter(|&it| tree.text(it) == ";") {
            Some(stop) => (declarator.start, tree.end(stop)),
            None if self.traits.is_dynamic && matches!(beside(-1), "let" | "const" | "var") && beside(-2) != "(" => {
                (tree.start(tree.beside_range(declarator.clone(), -1)?), declarator.end)
            }
            None => return None,
        };
        let whole = tree.range(tree.covering(start..end));
        let is_alone = whole.end == end
            && tree
                .tokens_in(whole.start..declarator.start)
                .iter()
                .all(|&it| !matches!(tree.text(it), ";" | "," | "{"));
        match self.hir[own.item] {
            _ if !is_alone => None,
            _ if is_assigned => Some(Edit::new(whole.start..self.hir.start(name), "")),
            Node::Variable { value: None, .. } => Some(tree.delete_statement(whole)),
            _ => None,
        }
    }
}
