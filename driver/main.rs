//! The `attrcc` command.

/// The system's allocator takes a sixth of the time of an optimised compilation.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    attrcc::run(std::env::args_os())
}
