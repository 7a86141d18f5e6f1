//! The tests of the built-in languages. They are one program, so that it is linked once and its slow tests overlap.

mod cases;
mod colours;
mod common;
mod harmless;
mod headers;
mod incremental;
mod java_programs;
mod judged;
mod places;
mod programs;
mod properties;
mod python_modules;
mod queries;
mod regressions;
mod scripts;
mod sure;
mod trees;
mod typing;
mod unchecked;
mod useful_fixes;
