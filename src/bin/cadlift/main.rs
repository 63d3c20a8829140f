//! The `cadlift` binary.

mod cli;

#[global_allocator]
static ALLOCATOR: cadlift::Allocator = cadlift::Allocator;

fn main() -> std::process::ExitCode {
    let program = std::env::current_exe().map_or_else(|_| "cadlift".into(), Into::into);
    cli::main(std::env::args_os().collect(), &[program]).into()
}
