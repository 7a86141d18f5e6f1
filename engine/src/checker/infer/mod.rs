//! Gives each expression a type, and reports what cannot work.
//!
//! One walk serves all languages. It follows the flow of control, with what is known of each variable at each point:
//! whether it has a value, and in a dynamic language, of which types. [`Ty::UNKNOWN`] fits everything, and a fault is
//! certain only where every possible type fails.

mod calls;
mod expressions;
mod fault;
mod generics;
mod inlining;
mod state;
mod statements;
mod types;
mod variables;
mod walk;

pub use calls::Argument;
pub use fault::{Fault, Place, Report};
pub use types::{Ty, Type, Types};
pub use walk::{Fact, Inference, Inferred, infer};

use super::hir::{Hir, Literal, NodeId};
use super::resolve::{ModuleId, Scoping, Symbol};

/// How well a value suits a type. Of several overloads, the one whose worst argument fits best is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    Exact,
    /// It is widened, or is of a subclass.
    Close,
    /// It is boxed or narrowed.
    Loose,
    No,
}

impl Fit {
    pub fn when(self, holds: bool) -> Fit {
        if holds { self } else { Fit::No }
    }
}

/// A language's rules for types.
///
/// No method is given a union: each alternative is asked about in turn. An operand may be [`Ty::UNKNOWN`].
/// `None` means that the operation cannot work, and the walk then reports it.
pub trait Typing: Scoping {
    /// Takes over any node, statements too. With `None`, or through [`Inference::infer_plainly`], the usual rules apply.
    fn infer(&self, _: &mut Inference, _: NodeId) -> Option<Ty> {
        None
    }

    /// The same for a type that is written out.
    fn written(&self, _: &Types, _: ModuleId, _: NodeId) -> Option<Ty> {
        None
    }

    fn literal(&self, types: &Types, literal: Literal, text: &str) -> Ty;

    /// The type of `!x`, and of `a && b` in a language that declares types.
    fn truth(&self, types: &Types) -> Ty {
        self.literal(types, Literal::True, "")
    }

    /// Whether a known type can be tested by `if`.
    fn is_condition(&self, _: &Types, _: Ty) -> bool {
        true
    }

    /// `node` is a [`Unary`](super::hir::Node::Unary) or a [`Step`](super::hir::Node::Step).
    fn unary(&self, cx: &mut Inference, node: NodeId, operator: &str, operand: Ty) -> Option<Ty>;

    /// `node` is a [`Binary`](super::hir::Node::Binary), or an assignment such as `+=`.
    fn binary(&self, cx: &mut Inference, node: NodeId, left: Ty, operator: &str, right: Ty) -> Option<Ty>;

    /// The base is known. A wrong index is for this method to report.
    fn index(&self, cx: &mut Inference, node: NodeId, base: Ty, index: Ty) -> Option<Ty>;

    /// What a loop over a known type gives each time.
    fn element(&self, _: &Types, _iterable: Ty) -> Option<Ty> {
        Some(Ty::UNKNOWN)
    }

    /// Both types are known, and they differ. The expression is given where there is one, as a constant may fit
    /// where its type does not.
    fn converts(&self, types: &Types, from: Ty, to: Ty, value: Option<(&Hir, NodeId)>) -> Fit;

    /// Whether a cast between two known types is allowed.
    fn casts(&self, _: &Types, _from: Ty, _to: Ty) -> bool {
        true
    }

    /// The type of `test ? a : b` in a language that declares types.
    fn common(&self, _: &Types, one: Ty, other: Ty) -> Ty {
        if one == other { one } else { Ty::UNKNOWN }
    }

    /// The instance that has the members of a type that is no class, such as an array; `None` if it has no members.
    fn class_of(&self, _: &Types, _: Ty) -> Option<Ty> {
        Some(Ty::UNKNOWN)
    }

    /// The result of calling a known type that is no function; `None` if that cannot be called.
    fn call_value(&self, _: &mut Inference, _call: NodeId, _callee: Ty, _: &[Argument]) -> Option<Ty> {
        None
    }

    /// Hears that a call has found its function or constructor, and may improve on the result.
    fn called(&self, _: &mut Inference, _call: NodeId, _function: Symbol, _: &[Argument], result: Ty) -> Ty {
        result
    }

    /// What a generic function's type parameter stands for, when an argument makes it this known type.
    fn inferred(&self, _: &Types, ty: Ty) -> Ty {
        ty
    }

    /// Tells the walk what follows from a test being true or false, by [`Inference::narrow`] and its like. `test` has
    /// been inferred, and is no `and`, `or` or `not`.
    fn narrow(&self, _: &mut Inference, _test: NodeId, _holds: bool) {}

    /// What can be relied on of a value once other code may have changed it: `list` of `list[int]`.
    fn stored(&self, _: &Types, ty: Ty) -> Ty {
        ty
    }

    /// Whether a variable of this type has no value until it is assigned.
    fn starts_unset(&self, _: &Types, _: Ty) -> bool {
        true
    }

    /// Whether this mention of a variable may give it a value, as `&n` may.
    fn may_set(&self, _: &Hir, _name: NodeId) -> bool {
        false
    }

    /// How the language writes a type, where [`Types::spell`] would be wrong.
    fn spell(&self, _: &Types, _: Ty) -> Option<String> {
        None
    }
}
