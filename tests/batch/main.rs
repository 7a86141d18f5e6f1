//! The batch commands of the real binary, on real files.

#![cfg(unix)]

mod check;
mod encodings;
mod fix;
mod folders;
mod lab;
mod languages;
mod limits;
mod lsp;
mod manual;
mod names;
mod saving;
mod teaching;
mod terminal;
