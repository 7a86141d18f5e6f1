//! What a definition can say about a part of a tree. `docs/defining-a-language.md` explains each word.

use serde::{Deserialize, Serialize};

macro_rules! labels {
    ($($label:ident $word:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Label { $($label),* }

        impl Label {
            pub const ALL: &[(Label, &str)] = &[$((Label::$label, $word)),*];
        }
    };
}

labels! {
    // Scopes
    Scope "scope" Routine "routine" Class "class" Private "private" Shared "shared" Outside "outside"
    Inherits "inherits" Open "open" Unknown "unknown" Home "home"
    // What the names in a part are
    Use "use" Typename "typename" Skip "skip" Variable "variable" Parameter "parameter" Constant "constant"
    Type "type" Module "module" Field "field" Tag "tag" Function "function"
    // How they are declared
    Wide "wide" Global "global" Unique "unique" Fixed "fixed" Plain "plain" Typed "typed" Levels "levels"
    Declaration "declaration" Item "item" Valued "valued" Outer "outer"
    // How they are used
    Set "set" Updated "updated" Indexed "indexed" Owner "owner" Counter "counter" Quiet "quiet" Qualified "qualified"
    // Functions and calls
    Signature "signature" Needed "needed" Optional "optional" Rest "rest" Uncounted "uncounted"
    Callee "callee" Argument "argument"
    // Statements
    Statement "statement" Preamble "preamble" Heading "heading" Loop "loop" Switch "switch"
    Break "break" Continue "continue" Return "return"
    // What shapes' tests ask about
    Gives "gives" Void "void" Static "static" Falls "falls" Tail "tail"
    Whole "whole" Real "real" Letter "letter" Text "text"
    // What only tells syntax fixes apart
    Odd "odd"
}

const _: () = assert!(Label::ALL.len() <= u64::BITS as usize);

/// A set of labels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Labels(u64);

impl Labels {
    pub const fn of(labels: &[Label]) -> Labels {
        match labels {
            [] => Labels(0),
            [first, rest @ ..] => Labels(1 << *first as u8 | Labels::of(rest).0),
        }
    }

    #[inline]
    pub fn has(self, label: Label) -> bool {
        self.0 >> label as u8 & 1 != 0
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn with(self, other: Labels) -> Labels {
        Labels(self.0 | other.0)
    }

    pub fn add(&mut self, other: Labels) {
        self.0 |= other.0;
    }

    pub fn only(self, other: Labels) -> Labels {
        Labels(self.0 & other.0)
    }

    #[inline]
    pub fn without(self, other: Labels) -> Labels {
        Labels(self.0 & !other.0)
    }
}
