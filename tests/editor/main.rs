//! The editor from outside: the real binary, a real pseudo-terminal, real files.

mod display;
mod lab;
mod mending;
mod opening;
mod pty;
mod recovery;
mod saving;
