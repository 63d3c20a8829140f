//! The size of a decomposition of the plane, from the curves' real roots on a few vertical lines.
//!
//! Between two lines something happens where a curve's number of roots changes, where it has a pole,
//! and where it crosses a horizontal or vertical factor. Each such event adds two stacks.

use std::array;
use std::rc::Rc;

use smallvec::SmallVec;

use super::lanes::{LANES, Lanes, mean, positions, powers, root_counts, sign_changes, value_at};
use super::sketch::{GRID, Sketch};
use crate::flint::{Stop, checkpoint};
use crate::formula::Variable;

/// The most vertical factors that get a line on each side.
const KNOTS: usize = 9;
/// Their relative distance from those lines.
const OFFSET: f64 = 1.0 / 1024.0;

/// Events fall together at zero and on vertical factors, so those get a narrow strip each.
fn lines(verticals: &[f64]) -> Lanes {
    let beside = |&root: &f64| [root * (1.0 - OFFSET), root * (1.0 + OFFSET)];
    let knots = verticals.iter().filter(|&&root| root != 0.0).take(KNOTS).flat_map(beside);
    let grid = GRID.iter().flat_map(|&x| [-x, x]);
    let mut all = [-OFFSET / 8.0, OFFSET / 8.0].into_iter().chain(knots).chain(grid);
    let mut lines: Lanes = array::from_fn(|_| all.next().expect("the grid alone fills the lanes"));
    lines.sort_unstable_by(f64::total_cmp);
    lines
}

fn is_narrow(low: f64, high: f64) -> bool {
    (low < 0.0 && high > 0.0) || high - low < 3.0 * OFFSET * high.abs()
}

/// The expected numbers of cells on the x-axis and in the plane.
pub(super) fn sweep(factors: &[Rc<Sketch>], y: Variable, x: Variable) -> Result<[f64; 2], Stop> {
    let roots = |variable| -> SmallVec<[f64; 16]> {
        let own = factors.iter().filter(|f| f.variables[..] == [variable]);
        own.flat_map(|f| f.roots.iter().copied()).collect()
    };
    let (verticals, horizontals) = (roots(x), roots(y));
    let curves = factors.iter().filter(|f| f.variables.len() == 2);
    let lines = lines(&verticals);
    let table = powers(&lines, curves.clone().map(|f| f.degree(x)).max().unwrap_or(0));
    let mut sections = [horizontals.len() as f64; LANES];
    let mut events = [0.0; LANES];
    // Crossings of two curves cost too much to find, so each pair gets its usual share.
    let (mut crossings, mut earlier_roots) = (0.0, 0.0);
    for (earlier, curve) in curves.enumerate() {
        checkpoint()?;
        let rows = curve.on_lines(y, |_| &table);
        let counts = root_counts(&rows);
        (0..LANES).for_each(|i| sections[i] += counts[i]);
        let turns =
            (1..LANES).fold(0, |bits, i| bits | u32::from(counts[i - 1] != counts[i]) << (i - 1));
        positions(turns | sign_changes(&rows[rows.len() - 1])).for_each(|i| events[i] += 1.0);
        let is_even = curve.strides[y.0].is_multiple_of(2);
        for &level in &horizontals {
            if !(is_even && level < 0.0 && horizontals.contains(&-level)) {
                positions(sign_changes(&value_at(&rows, level))).for_each(|i| events[i] += 1.0);
            }
        }
        crossings += (earlier as f64 + mean(&counts) * earlier_roots) / 4.0;
        earlier_roots += mean(&counts);
    }
    let mut known = [0.0; LANES];
    for root in verticals {
        known[lines[1..LANES - 1].partition_point(|&line| line < root)] += 1.0;
    }
    let mut base = 1.0 + 2.0 * crossings;
    let mut plane = base * (2.0 * mean(&sections) + 1.0);
    for i in 0..LANES - 1 {
        let points: f64 = match is_narrow(lines[i], lines[i + 1]) {
            true => f64::min(events[i], 1.0).max(known[i]),
            false => events[i] + known[i],
        };
        base += 2.0 * points;
        plane += 2.0 * points * (sections[i] + sections[i + 1] + 1.0);
    }
    Ok([base, plane])
}
