//! What sort of value an expression has, where that is plain to see.

use super::program::{Declared, Kind, MOST_COMPARED, Meaning, Program};
use super::tree::NodeId;
use crate::language::naming::labels::Label;
use crate::language::naming::{Sort, Template};

/// How deep into an expression it looks.
const DEEPEST: usize = 6;
/// The same, for the values that a variable with no type is given. These must not be variables in their turn.
const DEEPEST_GIVEN: usize = 3;

const LABELS: [(Label, Sort); 4] =
    [(Label::Whole, Sort::Whole), (Label::Real, Sort::Real), (Label::Letter, Sort::Letter), (Label::Text, Sort::Text)];

impl Program<'_> {
    /// Also of a name where it is declared. `None` for an array or a pointer.
    pub fn sort_of(&self, node: NodeId) -> Option<Sort> {
        self.sort_within(node, DEEPEST, true)
    }

    /// The declaration that a name is, or means.
    pub fn declaration_of(&self, node: NodeId) -> Option<&Declared> {
        let start = self.tree.is_name(node).then(|| self.tree.start(node))?;
        match self.use_at(node) {
            Some(place) => self.variable(place),
            None => self.declared.get(self.declared.binary_search_by_key(&start, |it| self.tree.start(it.node)).ok()?),
        }
    }

    /// One declaration, with a body if any has, of the function that a call is of. All must be of one type.
    pub fn function_called(&self, call: NodeId) -> Option<&Declared> {
        let tree = &self.tree;
        let callee = tree.parts(call).find(|&part| tree.is(part, Label::Callee) && tree.is_name(part))?;
        let Meaning::Declared(at) = self.use_at(callee)?.meaning else { return None };
        let (meant, namesakes) = (&self.declared[at], self.declarations_of(tree.text(callee)));
        let scope = &self.scopes[meant.scope];
        // The library or a base class may have another of that name.
        let may_be_another = scope.is_open
            || !scope.ancestors.is_empty()
            || namesakes.len() > MOST_COMPARED
            || self.naming.library.named(tree.text(callee)).any(|row| self.is_included(&row));
        let is_alike = |it: &Declared| {
            it.kind == Kind::Function && tree.text_beside(it.node, -1) == tree.text_beside(meant.node, -1)
        };
        let mut all = namesakes.iter().map(|&at| &self.declared[at]);
        (!may_be_another && all.clone().all(is_alike)).then(|| all.find(|it| it.inner.is_some()).unwrap_or(meant))
    }

    fn sort_within(&self, node: NodeId, depth: usize, follows_variables: bool) -> Option<Sort> {
        let (tree, depth) = (&self.tree, depth.checked_sub(1)?);
        if let Some(sort) = self.literal(node) {
            let is_letter = tree.text(node).ends_with('\'') && self.naming.write(Template::Letter, &[]).is_some();
            return Some(match sort {
                Sort::Letter | Sort::Text if is_letter => Sort::Letter,
                Sort::Letter => Sort::Text,
                other => other,
            });
        }
        if let Some(declared) = self.declaration_of(node) {
            return match declared.typed {
                Some(_) => self.sort(declared).filter(|&(_, levels)| levels == 0).map(|(sort, _)| sort),
                None => follows_variables.then(|| self.sort_given(declared))?,
            };
        }
        if tree.is_name(node) {
            return None;
        } else if let Some(value) = self.value(node) {
            return value.sort.filter(|_| value.levels == 0);
        }
        let (parts, inner) = (tree.parts(node), |part| self.sort_within(part, depth, follows_variables));
        let first = Some(parts.start).filter(|_| !parts.is_empty())?;
        // A label goes by the name that is called, which the text may have given to something of its own.
        if let Some((_, sort)) = LABELS.into_iter().find(|&(label, _)| tree.is(node, label))
            && self.declarations_of(tree.text(first)).is_empty()
        {
            return Some(sort);
        }
        if let Some(function) = self.function_called(node) {
            // Only if nothing, such as a `*`, stands between its type and its name.
            let typed = function.typed.filter(|&typed| tree.beside(typed, 1) == Some(function.node))?;
            return self.sort_written(typed).filter(|&(_, levels)| levels == 0).map(|(sort, _)| sort);
        }
        match (parts.len() == 3).then(|| (tree.text(first), tree.text(first + 1)))? {
            ("(", _) => inner(first + 1),
            (_, "+" | "-" | "*" | "/" | "%") => match (inner(first + 2)?, inner(first)?) {
                (Sort::Whole, Sort::Whole) => Some(Sort::Whole),
                (Sort::Whole | Sort::Real, Sort::Whole | Sort::Real) => Some(Sort::Real),
                _ => None,
            },
            _ => None,
        }
    }

    /// Where each assignment is a declaration: the sort of all that a variable is given.
    fn sort_given(&self, declared: &Declared) -> Option<Sort> {
        let tree = &self.tree;
        if declared.kind != Kind::Variable {
            return None;
        }
        let given = |&at: &usize| {
            let name = self.declared[at].node;
            let parts = tree.parts(tree.parent(name)?);
            let is_assigned =
                self.declared[at].kind == Kind::Variable && parts == (name..name + 3) && tree.text(name + 1) == "=";
            is_assigned.then(|| self.sort_within(name + 2, DEEPEST_GIVEN, false))?
        };
        let mut sorts = self.naming.is_in_order.then(|| self.alike(declared))?.iter().map(given);
        let first = sorts.next()??;
        let namesakes = self.declarations_of(tree.text(declared.node));
        let is_followed = namesakes.len() <= MOST_COMPARED
            && !self.scopes[declared.scope].is_open
            && !namesakes.iter().any(|&at| self.declared[at].flags.has(Label::Outer));
        (is_followed && sorts.all(|sort| sort == Some(first))).then_some(first)
    }
}
