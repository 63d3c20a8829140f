//! Runs QEPCAD B as the peer.

use std::io::Write;
use std::process::{Command, Stdio};

use cadlift::{Engine, Problem, QeOptions, Syntax};

/// QEPCAD's own seconds, which leave out its start-up, and the text after `Cells` in its
/// statistics. There is nothing if it is missing or takes over 20 s.
fn run(script: &str) -> Option<(f64, String)> {
    let mut command = Command::new("timeout");
    command.args(["20", "qepcad", "-noecho", "+N50000000", "+L20000"]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().ok()?;
    child.stdin.take()?.write_all(script.as_bytes()).ok()?;
    let output = String::from_utf8(child.wait_with_output().ok()?.stdout).ok()?;
    let after = |start: &str| output.lines().find_map(|line| line.trim().strip_prefix(start));
    let total = output.lines().find(|line| line.contains("Total time with garbage collection"));
    let time = total
        .and_then(|line| line.rsplit(':').next())
        .or(after("System time after the initialization:"));
    let millis = time?.split_whitespace().next()?;
    Some((millis.parse::<f64>().ok()? / 1000.0, after("Cells").unwrap_or_default().into()))
}

/// The seconds and the cells of a full CAD.
pub fn full_cad(problem: &Problem, order: &[&str]) -> Option<(f64, u64)> {
    let base: Vec<_> = order.iter().rev().copied().collect();
    let atoms: Vec<_> =
        problem.polynomials().iter().map(|p| format!("{} > 0", p.replace('*', " "))).collect();
    let header = format!("[]\n({})\n{}\n[{}].", base.join(","), base.len(), atoms.join(" /\\ "));
    let (seconds, cells) = run(&format!("{header}\nfull-cad\ngo\ngo\ngo\nd-stat\nquit\n"))?;
    Some((seconds, cells.split_whitespace().nth(order.len() - 1)?.parse().ok()?))
}

/// The seconds of an elimination, for a prenex formula and the ordering that cadlift chooses.
/// QEPCAD gets the matrix already simplified.
pub fn eliminate(text: &str) -> Option<f64> {
    let problem: Problem = text.parse().ok()?;
    let (prefix, matrix) = text.rsplit_once(':')?;
    let matrix = Engine::new().qe(&matrix.parse().ok()?, &QeOptions::new()).ok()?;
    let base: Vec<_> = Engine::new().choose(&problem).ok()?.order.into_iter().rev().collect();
    let kind = |name: &String| {
        let binds = |block: &&str| block.split([' ', ',']).any(|word| word == name);
        let block = prefix.split(':').find(binds)?;
        Some(format!("({} {name})", if block.contains("exists") { 'E' } else { 'A' }))
    };
    let quantifiers: Vec<_> = base.iter().filter_map(kind).collect();
    let (free, matrix) = (base.len() - quantifiers.len(), matrix.text(Syntax::Qepcad)?);
    Some(
        run(&format!(
            "[]\n({})\n{free}\n{}[{matrix}].\nfinish\n",
            base.join(","),
            quantifiers.concat()
        ))?
        .0,
    )
}
