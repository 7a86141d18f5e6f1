//! What a lowering can say about a node beside its kind.

use std::ops::{BitOr, BitOrAssign};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Flags(u64);

macro_rules! flags {
    ($($(#[$doc:meta])* $name:ident)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Bit { $($name),* }

        impl Flags {
            $($(#[$doc])* pub const $name: Flags = Flags(1 << Bit::$name as u8);)*

            /// The flag that a library's table spells so: its name in small letters.
            pub fn spelt(word: &str) -> Option<Flags> {
                [$((stringify!($name), Flags::$name)),*].into_iter().find(|it| it.0.eq_ignore_ascii_case(word)).map(|it| it.1)
            }
        }
    };
}

flags! {
    // Of items
    STATIC
    /// A variable that cannot be assigned, a constant type, or a method that changes nothing.
    CONST
    /// Of a library module's own name: `import *` does not bring it in.
    PRIVATE
    PROTECTED
    ABSTRACT
    INTERFACE
    ENUM
    /// A class whose members are all static, and which may be declared in several pieces.
    NAMESPACE
    /// A class whose members its functions cannot name alone.
    HIDDEN
    CONSTRUCTOR
    /// A function that is called by being named.
    PROPERTY
    MACRO
    /// A function whose body does not run when it is called, as a generator's does not.
    LAZY
    /// What the name stands for is not what the declaration shows, as under a decorator.
    OPAQUE
    /// No other declaration in its scope may have its name.
    UNIQUE
    /// A variable that gives way to a later one of its name in its scope, as that of a pattern in Java does.
    PASSING
    /// A variable that has a value though its declaration shows none.
    INITIALISED
    /// A function whose calls may have any arguments.
    UNCOUNTED
    /// A library's name that is left out of suggestions.
    RARE

    // Of parameters
    OPTIONAL
    /// It takes all further arguments. Its type is that of one of them.
    REST
    /// It takes all further keyword arguments. Also a [`Spread`](super::Node::Spread) of such.
    KEYWORDS
    KEYWORD_ONLY
    POSITIONAL_ONLY
    /// It gets the object that the method is called on, or with `STATIC` its class.
    RECEIVER

    // Of names
    /// To assign to it declares it.
    BINDS
    /// Only a type can stand here.
    TYPE
    /// It is, or declares, a name after C's `struct`, which no other name hides.
    TAG
    /// It is declared in the nearest scope that is no class's.
    OUTER
    /// It is declared for its whole function.
    HOISTED

    // Of statements
    TESTS_LAST
    /// A case that is taken when no other is.
    DEFAULT
    /// A case that runs on into the next.
    FALLS_THROUGH
    /// A switch that always takes one of its cases.
    EXHAUSTIVE
    /// A switch that `break` leaves.
    BREAKABLE
    /// A switch that is an expression, and a `break` that gives its value.
    YIELDS

    // Of anything
    /// Its names are looked up in the scope around the present one, as those of a default value are in Python.
    OUTSIDE
    /// A scope or class that may have names which darn cannot see.
    OPEN
    /// Nothing in it is reported.
    QUIET
    /// It stands for code that was not lowered.
    SKIPPED
    /// It is spelt otherwise than the text in its range.
    SYNTHETIC

    // A language gives these a meaning of its own.
    OWN_1 OWN_2 OWN_3 OWN_4 OWN_5 OWN_6 OWN_7 OWN_8
}

impl Flags {
    pub const NONE: Flags = Flags(0);

    /// Whether it has any of them.
    #[inline]
    pub fn has(self, flags: Flags) -> bool {
        self.0 & flags.0 != 0
    }

    /// These if a condition holds, and otherwise none.
    #[inline]
    pub fn when(self, holds: bool) -> Flags {
        if holds { self } else { Flags::NONE }
    }
}

impl BitOr for Flags {
    type Output = Flags;

    #[inline]
    fn bitor(self, other: Flags) -> Flags {
        Flags(self.0 | other.0)
    }
}

impl BitOrAssign for Flags {
    #[inline]
    fn bitor_assign(&mut self, other: Flags) {
        self.0 |= other.0;
    }
}
