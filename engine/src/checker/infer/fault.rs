//! What inference finds wrong, as data. Later stages give it words and fixes.

use super::Ty;
use crate::checker::hir::NodeId;
use crate::checker::resolve::Symbol;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Report {
    /// Where it is reported. The comment on each kind of [`Fault`] says which node that is.
    pub node: NodeId,
    pub fault: Fault,
    /// Whether it fails for only some of the possible types, or only on a branch of a function for one call's types.
    pub is_partial: bool,
    /// The call whose arguments led to it, if it was found by following one into its function.
    pub call: Option<NodeId>,
    /// How many tests stand between the start of its function and it.
    pub(super) conditions: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    /// At the name.
    UnknownName,
    /// At the member's name. Also for one that an import asks of a module.
    UnknownMember { receiver: Ty },
    /// At the name of a variable that has no value, or with `is_partial`, may have none.
    Unset,
    /// At a name that stands for a type, and is none.
    NotAType,
    /// At the value.
    Mismatch { expected: Ty, found: Ty, place: Place },
    /// At the operation. One with a single operand has no `right`.
    Operands { left: Ty, right: Option<Ty> },
    /// At the cast.
    Cast { from: Ty, to: Ty },
    /// At the call.
    NotCallable(Ty),
    /// At the subscript.
    NotIndexable(Ty),
    /// At what is looped over or unpacked.
    NotIterable(Ty),
    /// At the targets.
    Unpacking { wanted: usize, given: usize },
    /// At the call. `function` is the nearest overload, or a class that declares no constructor. `skipped` says
    /// how many of its parameters the call does not write, as it does not write `self`.
    ArgumentCount { function: Symbol, fewest: usize, most: usize, skipped: usize },
    /// At the call of a method that has no parameter for its object.
    NoReceiver { function: Symbol },
    /// At the call, where several overloads take so many arguments, and none takes these.
    NoOverload { function: Symbol },
    /// At a keyword argument that names no parameter, or one that has a value already.
    Keyword { function: Symbol, is_repeated: bool },
    /// At the target.
    ConstantChanged(Symbol),
    /// At a function that has a type, and can run to its end.
    MissingReturn,
    /// At a `return` with no value.
    MissingValue { expected: Ty },
    /// At a `break`, `continue` or `return` with nothing to leave.
    Misplaced,
    /// At the first statement that nothing leads to.
    Unreachable,
    /// One that only its language knows, which also gives it words.
    Own { tag: &'static str, ty: Ty },
}

/// Where a value is needed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Place {
    /// With the target, or the [`Variable`](crate::checker::hir::Node::Variable) that it initialises.
    Assignment(NodeId),
    Argument {
        function: Symbol,
        parameter: Symbol,
    },
    /// With the function.
    Return(NodeId),
    Condition,
    Index,
    /// An item of an array's initialiser.
    Element,
    /// A label of a `switch`.
    Case,
}
