//! The `darn` command.

fn main() -> std::process::ExitCode {
    darn_editor::main()
}
