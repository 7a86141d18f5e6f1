//! The rules for a language that has only its definition. Its types are the plain ones that `types` lists.

use super::check::Checks;
use super::hir::{Hir, Literal, NodeId};
use super::infer::{Fit, Inference, Ty, Types, Typing};
use super::lower::{Lower, Lowering};
use super::mend::Mends;
use super::resolve::{Scoping, Traits};
use crate::language::tree::SyntaxNode;

pub struct Plain;

impl Lower for Plain {
    fn lower<'t>(&self, _: &mut Lowering<'t>, _: SyntaxNode<'t>) -> Option<NodeId> {
        None
    }
}

impl Scoping for Plain {
    fn traits(&self) -> &'static Traits {
        &Traits::PLAIN
    }
}

impl Typing for Plain {
    fn literal(&self, _: &Types, _: Literal, _: &str) -> Ty {
        Ty::UNKNOWN
    }

    fn unary(&self, _: &mut Inference, _: NodeId, _: &str, _: Ty) -> Option<Ty> {
        Some(Ty::UNKNOWN)
    }

    fn binary(&self, _: &mut Inference, _: NodeId, _: Ty, _: &str, _: Ty) -> Option<Ty> {
        Some(Ty::UNKNOWN)
    }

    fn index(&self, _: &mut Inference, _: NodeId, _: Ty, _: Ty) -> Option<Ty> {
        Some(Ty::UNKNOWN)
    }

    fn converts(&self, _: &Types, _: Ty, _: Ty, _: Option<(&Hir, NodeId)>) -> Fit {
        Fit::Close
    }
}

impl Checks for Plain {}

impl Mends for Plain {}
