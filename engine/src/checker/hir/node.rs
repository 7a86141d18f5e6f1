//! The kinds of node that every language is lowered to.

use std::num::NonZeroU32;

/// The number of a node in its [`Hir`](super::Hir).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(pub(super) NonZeroU32);

impl NodeId {
    #[inline]
    pub fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

/// Some nodes in order. [`Hir::list`](super::Hir::list) gives them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct List(pub(super) u32);

impl List {
    pub const EMPTY: List = List(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Node {
    // Expressions
    /// A name that is used or declared.
    Name,
    /// Text that is never looked up: an operator, a label, the name of a module.
    Word,
    Literal(Literal),
    This,
    Super,
    Parentheses(NodeId),
    /// `name` is a [`Node::Name`]. A member that is assigned and has `BINDS` declares a field of the class around it.
    Member {
        receiver: NodeId,
        name: NodeId,
    },
    Index {
        base: NodeId,
        index: NodeId,
    },
    Call {
        callee: NodeId,
        arguments: List,
    },
    /// `class` is a type, or a [`Node::Class`] with no name.
    New {
        class: NodeId,
        arguments: List,
    },
    /// An argument that is passed by name. `name` is a [`Node::Name`].
    Keyword {
        name: NodeId,
        value: NodeId,
    },
    /// An argument or item that stands for any number of them.
    Spread(NodeId),
    /// Each `operator` is a [`Node::Word`].
    Unary {
        operator: NodeId,
        operand: NodeId,
    },
    Binary {
        left: NodeId,
        operator: NodeId,
        right: NodeId,
    },
    And(NodeId, NodeId),
    Or(NodeId, NodeId),
    Not(NodeId),
    /// The operator of `+=` is spelt `+`. A target may be a [`Node::Variable`], or a sequence of targets.
    Assign {
        target: NodeId,
        operator: Option<NodeId>,
        value: NodeId,
    },
    /// `++` or `--`, on either side.
    Step {
        target: NodeId,
        operator: NodeId,
    },
    Conditional {
        test: NodeId,
        then: NodeId,
        otherwise: NodeId,
    },
    Cast {
        to: NodeId,
        value: NodeId,
    },
    Sequence {
        kind: Sequence,
        items: List,
    },

    // Types. A name or a member can be one too.
    /// One of the language's [primitives](crate::checker::resolve::Traits::primitives), spelt just so.
    Primitive,
    /// In a library's table, a name with the module that declares it: `java.util.List`.
    Path,
    Generic {
        base: NodeId,
        arguments: List,
    },
    ArrayOf {
        element: NodeId,
        size: Option<NodeId>,
    },
    PointerTo(NodeId),
    ReferenceTo(NodeId),
    UnionOf(List),
    /// The result of a function that never returns.
    Never,

    // Items
    /// With no name it is a lambda, or with no body either a function's type. A name that is a [`Node::Member`]
    /// belongs to a class that is declared elsewhere. The parameters are [`Node::Variable`]s, as are the generics.
    Function {
        name: Option<NodeId>,
        generics: List,
        parameters: List,
        returns: Option<NodeId>,
        throws: List,
        body: Option<NodeId>,
    },
    /// Also an interface, record, enumeration, namespace or object literal.
    Class {
        name: Option<NodeId>,
        generics: List,
        bases: List,
        members: List,
    },
    /// In a language that declares types, one with a value and no `typed` has the type of that value.
    Variable {
        name: Option<NodeId>,
        typed: Option<NodeId>,
        value: Option<NodeId>,
    },
    Alias {
        name: NodeId,
        target: NodeId,
    },
    /// `module` is a [`Node::Word`]. `binding` is declared as the module, or as its `member`; with neither, all its
    /// names are brought in. `member` and `binding` may be one node.
    Import {
        module: NodeId,
        member: Option<NodeId>,
        binding: Option<NodeId>,
    },
    /// Python's `global` and `nonlocal`: to assign to this name declares nothing in the function.
    Share {
        name: NodeId,
        is_global: bool,
    },

    // Statements
    /// Statements with a scope of their own.
    Block(List),
    /// Statements with none.
    Group(List),
    /// An expression whose value is not used.
    Statement(NodeId),
    If {
        test: NodeId,
        then: NodeId,
        otherwise: Option<NodeId>,
    },
    /// `while`, and `for` less its first part. With `TESTS_LAST` it is `do`. `otherwise` runs when the test fails.
    Loop {
        test: Option<NodeId>,
        step: Option<NodeId>,
        body: NodeId,
        otherwise: Option<NodeId>,
    },
    Each {
        target: NodeId,
        iterable: NodeId,
        body: NodeId,
        otherwise: Option<NodeId>,
    },
    Switch {
        subject: NodeId,
        cases: List,
    },
    Case {
        labels: List,
        body: NodeId,
    },
    /// `otherwise` runs after a body that threw nothing.
    Try {
        body: NodeId,
        handlers: List,
        otherwise: Option<NodeId>,
        finally: Option<NodeId>,
    },
    Return(Option<NodeId>),
    Throw(Option<NodeId>),
    /// Each label is a [`Node::Word`].
    Break(Option<NodeId>),
    Continue(Option<NodeId>),
    Labelled {
        label: NodeId,
        body: NodeId,
    },
    Goto(Option<NodeId>),

    /// Anything else. Its parts are checked in order, and its type is unknown unless the language knows the `tag`.
    Other {
        tag: &'static str,
        parts: List,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Literal {
    Integer,
    Real,
    Character,
    Text,
    True,
    False,
    Null,
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sequence {
    Tuple,
    List,
    Set,
    /// Keys and values by turns.
    Map,
    /// Values in braces, which take their type from what they initialise.
    Initialiser,
}
