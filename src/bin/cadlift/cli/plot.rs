//! `cadlift plot`.

use std::path::PathBuf;

use cadlift::{Error, PlotOptions, Rational};
use clap::Args;
use serde_json::json;

use super::invocation::Invocation;
use super::options::Common;
use super::output::print_json;

#[derive(Args)]
#[command(after_help = "\
Examples:
  cadlift plot examples/circles.txt --order y,x --order x,y -o circles.svg
  cadlift plot -e 'exists x: x^3 + p*x + q = 0 and -1 < x < 1' -o region.png
  cadlift plot -e 'x^2 + y^2 + z^2 - 1, x*y - z' --slice z=1/4 -o slice.svg")]
pub struct Arguments {
    /// The picture, an .svg or a .png file
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// The ordering, as y,x. Given twice, it draws both side by side
    #[arg(long, value_name = "NAMES")]
    order: Vec<String>,
    /// How to choose the ordering otherwise
    #[arg(long, value_name = "NAME", default_value = "auto")]
    heuristic: String,
    /// Values for the other variables, as z=1/2,w=0
    #[arg(long, value_name = "VALUES", value_delimiter = ',', value_parser = assignment)]
    slice: Vec<(String, Rational)>,
    /// Colour formulas by the signs of their polynomials, instead of by truth
    #[arg(long)]
    signs: bool,
    /// The ranges of the two variables, as -2,2,0,1 [default: around every point cell]
    #[arg(long, value_name = "RANGES", allow_hyphen_values = true, value_parser = window)]
    window: Option<[[f64; 2]; 2]>,
    #[command(flatten)]
    pub common: Common,
}

fn assignment(text: &str) -> Result<(String, Rational), String> {
    let (name, value) = text.split_once('=').ok_or("expected a name, = and a number")?;
    Ok((name.trim().into(), value.trim().parse().map_err(|error| format!("{error}"))?))
}

fn window(text: &str) -> Result<[[f64; 2]; 2], &'static str> {
    match text
        .split(',')
        .map(|end| end.trim().parse().ok())
        .collect::<Option<Vec<f64>>>()
        .as_deref()
    {
        Some(&[left, right, bottom, top]) => Ok([[left, right], [bottom, top]]),
        _ => Err("expected four numbers with commas"),
    }
}

pub fn run(arguments: &Arguments, invocation: &Invocation) -> Result<(), Error> {
    let values: Vec<_> =
        arguments.slice.iter().map(|(name, value)| (name.as_str(), value.clone())).collect();
    let problem = invocation.problem()?;
    let problem = if values.is_empty() { problem } else { problem.slice(&values)? };
    let mut options = PlotOptions::default();
    (options.orders, options.by_signs, options.window) =
        (arguments.order.clone(), arguments.signs, arguments.window);
    let engine = invocation.engine().heuristic(cadlift::heuristic(&arguments.heuristic)?);
    let picture = invocation.watch(|| engine.plot(&problem, &options))?;
    invocation.guard_files()?;
    picture.save(&arguments.output)?;
    if arguments.common.json {
        print_json(&json!({"output": arguments.output.to_string_lossy()}))
    } else {
        Ok(())
    }
}
