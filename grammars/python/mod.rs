//! The checker's rules for Python.

use darn_engine::checker::SyntaxNode;
use darn_engine::checker::check::Checks;
use darn_engine::checker::hir::{Hir, Literal, NodeId};
use darn_engine::checker::infer::{Fit, Inference, Ty, Types, Typing};
use darn_engine::checker::lower::{Lower, Lowering};
use darn_engine::checker::mend::Mends;
use darn_engine::checker::resolve::{Scoping, Traits};

pub struct Python;

impl Lower for Python {
    fn lower<'t>(&self, _: &mut Lowering<'t>, _: SyntaxNode<'t>) -> Option<NodeId> {
        None
    }
}

impl Scoping for Python {
    fn traits(&self) -> &'static Traits {
        &Traits::PLAIN
    }
}

impl Typing for Python {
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

impl Checks for Python {}

impl Mends for Python {}
