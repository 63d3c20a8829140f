//! The `cadlift` command.

mod cad;
mod options;
mod order;
mod orderings;
mod output;
mod qe;
mod session;
mod solve;
mod tticad;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

#[global_allocator]
static ALLOCATOR: cadlift::Allocator = cadlift::Allocator;

/// Exact cylindrical algebraic decomposition.
#[derive(Parser)]
#[command(
    version,
    max_term_width = 100,
    after_help = "\
Exit codes: 0 an answer, 1 an input/output failure or a bug, 2 bad input, 3 a limit was reached,
4 the projection operator is not valid for this input."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Build a sign-invariant CAD of polynomials
    Cad(cad::Arguments),
    /// Choose a variable ordering and say why, without building a CAD
    Order(order::Arguments),
    /// Tabulate measures, cells and time for every admissible ordering
    Orderings(orderings::Arguments),
    /// Eliminate the quantifiers of a formula, or simplify one that has none
    Qe(qe::Arguments),
    /// Run an SMT-LIB script
    Solve(solve::Arguments),
    /// Build a truth-table invariant CAD of formulas
    Tticad(tticad::Arguments),
}

fn main() -> ExitCode {
    let cli = match Cli::try_parse() {
        Ok(cli) => cli,
        Err(error) => return output::usage_error(&error),
    };
    match cli.command {
        Command::Qe(arguments) => session::run(&arguments.common, |s| qe::run(&arguments, s)),
        Command::Solve(arguments) => session::run(&arguments.common, solve::run),
        Command::Cad(arguments) => session::run(&arguments.shared.common, |s| {
            cad::run(&arguments.shared, s, |engine| engine)
        }),
        Command::Tticad(arguments) => {
            session::run(&arguments.shared.common, |s| tticad::run(&arguments, s))
        }
        Command::Order(arguments) => session::run(&arguments.common, |s| order::run(&arguments, s)),
        Command::Orderings(arguments) => {
            session::run(&arguments.common, |s| orderings::run(&arguments, s))
        }
    }
}
