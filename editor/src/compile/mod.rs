//! Has the real compiler check a copy of a text.
