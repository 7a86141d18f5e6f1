//! The `darn` command.

fn main() {}
