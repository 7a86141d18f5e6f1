//! The checker's rules for Java.

mod checks;
mod constants;
mod conversions;
mod lower;
mod mends;
mod scoping;
mod typing;

use darn_engine::checker::hir::{Flags, Hir, Node, NodeId};

pub struct Java;

/// A method that has `@Override`.
const OVERRIDES: Flags = Flags::OWN_1;
/// A method that is `native`, or a member that the compiler supplies, as it does a record's accessors.
const SUPPLIED: Flags = Flags::OWN_2;
/// A variable that `try` closes.
const RESOURCE: Flags = Flags::OWN_3;
/// A base after a class's `extends`, as against `implements`.
const SUPERCLASS: Flags = Flags::OWN_4;
const PUBLIC: Flags = Flags::OWN_5;
/// A block of a class that runs when the class is loaded, or an object is made.
const INITIALISER: Flags = Flags::OWN_6;
/// The `Name<>` of a `new`, whose type arguments are left to the compiler.
const DIAMOND: Flags = Flags::OWN_7;

/// The tags of Java's own nodes, with their parts.
mod tag {
    /// A word.
    pub const PACKAGE: &str = "package";
    /// A chain of members, or a word for `import module`. With `STATIC` it is of members, and with `REST` it ends in `*`.
    pub const IMPORT: &str = "import";
    /// The type, and the values.
    pub const ANNOTATION: &str = "@";
    /// A member.
    pub const METHOD_REFERENCE: &str = "::";
    /// The type, the sizes, and any initialiser.
    pub const NEW_ARRAY: &str = "new[]";
    /// The value, and a type or a pattern.
    pub const INSTANCEOF: &str = "instanceof";
    /// A record's type, and the patterns for its parts.
    pub const PATTERN: &str = "pattern";
    /// The type before `.class`, `.this` and `.super`.
    pub const CLASS: &str = "class";
    pub const THIS: &str = "this";
    pub const SUPER: &str = "super";
    /// The value that a case of a `switch` expression gives.
    pub const YIELD: &str = "yield";
    /// The test after a case's `when`.
    pub const GUARD: &str = "when";
    /// The test, and any message.
    pub const ASSERT: &str = "assert";
    /// An expression, and then what else has to be walked: type arguments, or the `a` of `a.new B()`.
    pub const FIRST: &str = "first";
}

/// The parts of a node that has this tag.
fn tagged<'h>(hir: &'h Hir, node: NodeId, wanted: &str) -> Option<&'h [NodeId]> {
    match hir[node] {
        Node::Other { tag, parts } if tag == wanted => Some(hir.list(parts)),
        _ => None,
    }
}

/// Whether a function is a lambda, as against a method, a constructor or an initialiser.
fn is_lambda(hir: &Hir, node: NodeId) -> bool {
    matches!(hir[node], Node::Function { name: None, .. }) && !hir.has(node, INITIALISER | Flags::CONSTRUCTOR)
}

/// Whether a member is written with `::`.
fn is_referred_to(hir: &Hir, member: NodeId) -> bool {
    hir.parent(member).is_some_and(|it| tagged(hir, it, tag::METHOD_REFERENCE).is_some())
}
