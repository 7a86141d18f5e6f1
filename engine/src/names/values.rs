//! The little that darn knows of types: which are plain, and what a simple operand is.

use super::program::{Declared, Kind, Meaning, Program, Use};
use super::tree::NodeId;
use crate::language::naming::Sort;
use crate::language::naming::labels::Label;
use crate::syntax::vocabulary::{Class, Colour};

/// A type that is written with more tokens than this is not plain.
const LONGEST_TYPE: usize = 8;

/// What a literal, a variable or one of its elements is.
#[derive(Clone, Copy)]
pub struct Value {
    pub sort: Option<Sort>,
    pub levels: usize,
    /// Where its type is written.
    pub typed: Option<NodeId>,
}

impl Program<'_> {
    /// The sort of its type and how many levels it has, if that type is made of plain words and `[]` alone.
    pub fn sort(&self, declared: &Declared) -> Option<(Sort, usize)> {
        let typed = declared.typed.filter(|_| matches!(declared.kind, Kind::Variable | Kind::Parameter))?;
        self.sort_written(typed).map(|(sort, levels)| (sort, levels + declared.levels))
    }

    /// The same, of a type alone.
    pub fn sort_written(&self, typed: NodeId) -> Option<(Sort, usize)> {
        let tokens = Some(self.tree.tokens(typed)).filter(|tokens| tokens.len() <= LONGEST_TYPE)?;
        let (mut sort, mut levels) = (None, 0);
        for &token in tokens {
            let word = self.tree.text(token);
            match self.naming.types.iter().find(|(name, _)| self.key(word) == self.key(name)) {
                _ if self.directives.macros.contains_key(word) => return None,
                // Of `long double` and `unsigned char`, the word that is not for whole numbers counts.
                Some((_, own)) => sort = sort.filter(|&sort| sort != Sort::Whole).or(Some(*own)),
                None if word == "[" => levels += 1,
                None if word == "]"
                    || self.tree.info(token).is_some_and(|it| it.name == word && it.class == Class::Keyword) => {}
                None => return None,
            }
        }
        Some((sort?, levels))
    }

    /// Whether it is surely no function.
    pub fn is_plain(&self, declared: &Declared) -> bool {
        self.sort(declared).is_some()
    }

    /// The variable that a use means, unless its scope declares that name in two ways.
    pub fn variable(&self, place: &Use) -> Option<&Declared> {
        let Meaning::Declared(at) = place.meaning else { return None };
        Some(&self.declared[at]).filter(|declared| self.alike(declared).len() == 1)
    }

    /// The use that a node is, with any subscripts.
    pub fn operand(&self, node: NodeId) -> Option<&Use<'_>> {
        let mut inner = node;
        while !self.tree.is_name(inner) {
            inner = self.tree.parts(inner).find(|&part| self.tree.is(part, Label::Indexed))?;
        }
        self.use_at(inner)
    }

    pub fn value(&self, node: NodeId) -> Option<Value> {
        if let Some(sort) = self.literal(node) {
            return Some(Value { sort: Some(sort), levels: 0, typed: None });
        }
        let place = self.operand(node)?;
        let declared = self.variable(place).filter(|it| matches!(it.kind, Kind::Variable | Kind::Parameter))?;
        let subscripts = self.tree.outwards(place.node).position(|it| it == node)?;
        let (sort, levels) = self.sort(declared).map_or((None, declared.levels), |(sort, levels)| (Some(sort), levels));
        Some(Value { sort, levels: levels.checked_sub(subscripts)?, typed: declared.typed })
    }

    pub fn literal(&self, node: NodeId) -> Option<Sort> {
        let text = self.tree.text(node);
        match self.tree.info(node).filter(|info| info.class == Class::Value && !text.is_empty())?.colour {
            Colour::Number if text.contains('.') => Some(Sort::Real),
            Colour::Number => text.bytes().all(|byte| byte.is_ascii_digit()).then_some(Sort::Whole),
            _ if text.starts_with('\'') && text.replace('\\', "").chars().count() <= 3 => Some(Sort::Letter),
            _ => text.ends_with(['"', '\'']).then_some(Sort::Text),
        }
    }
}
