//! `cadlift solve`.

use cadlift::{Error, Format, InputError};
use clap::Args;
use serde_json::json;

use super::options::Common;
use super::output::{print, print_json};
use super::session::Session;

#[derive(Args)]
#[command(after_help = "\
A check that reaches a limit prints `unknown`, the script goes on, and the exit code is 3.

Examples:
  cadlift solve examples/sphere.smt2
  cadlift solve -e '(declare-const x Real) (assert (= (* x x) 2)) (check-sat) (get-model)'")]
pub struct Arguments {
    #[command(flatten)]
    pub common: Common,
}

pub fn run(session: &Session) -> Result<(), Error> {
    if session.common.format.is_some_and(|format| format != Format::Smtlib) {
        return Err(InputError::new(
            "`solve` runs SMT-LIB scripts; `qe` decides formulas in the other formats",
        )
        .into());
    }
    let mut responses = Vec::new();
    session.engine().solve(session.input()?, |response| match session.common.json {
        true => {
            responses.push(response.to_owned());
            Ok(())
        }
        false => print(&format!("{response}\n")),
    })?;
    if session.common.json { print_json(&json!({"responses": responses})) } else { Ok(()) }
}
