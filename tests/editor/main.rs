//! The editor from outside: the real binary, a real pseudo-terminal, real files.

mod display;
mod editing;
mod lab;
mod mending;
mod opening;
mod pty;
mod recovery;
mod running;
mod saving;
mod searching;
mod terminals;
mod windows;
mod working;
