//! The `attrcc` command.

fn main() -> std::process::ExitCode {
    attrcc::run(std::env::args_os())
}
