//! `cadlift tticad`.

use cadlift::{ConstraintOrder, Error};
use clap::Args;

use super::cad;
use super::invocation::Invocation;

#[derive(Args)]
#[command(after_help = "\
Formulas are separated by `;`. The default method is regular-chains.

Examples:
  cadlift tticad examples/two-formulas.txt --order y,x --tree
  cadlift tticad -e 'x^2 + y^2 = 1 and x*y > 0; x = y' --method projection --list")]
pub struct Arguments {
    /// The order of formulas and of their equations: given, ec, ccd or combined. With projection,
    /// the equation that comes first is the designated one
    #[arg(long, value_name = "NAME", default_value = "ec")]
    constraint_order: ConstraintOrder,
    #[command(flatten)]
    pub shared: cad::Shared,
}

pub fn run(arguments: &Arguments, invocation: &Invocation) -> Result<(), Error> {
    let configure = |engine: cadlift::Engine| {
        engine.truth_table_invariant(true).constraint_order(arguments.constraint_order)
    };
    cad::run(&arguments.shared, invocation, configure)
}
