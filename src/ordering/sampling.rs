//! The heuristic `auto`: `gmods`, checked against its near rivals by lifting a few cells of each.
//!
//! Degrees tell well which orderings are hopeless, but not which of the plausible ones has the
//! fewest real roots. So the rivals are those whose `mods` is not far above that of `gmods`, and
//! each one's cells are estimated from evenly spread sectors (Knuth, 1975). They may take a fixed
//! share of the work that the decomposition itself is expected to take.

use std::sync::Arc;

use itertools::Itertools;

use super::measures::degree_sum;
use super::{Choice, Measure, Search};
use crate::error::Error;
use crate::flint::Rational;
use crate::formula::Variable;
use crate::lifting::{Cell, Lifter, SignLayout, Stack};
use crate::projection::Stage;

/// About the work of building one cell.
const WORK_PER_CELL: u64 = 150;
/// The least work charged for a step, so that even empty ones use up the budget.
const STEP: u64 = 10_000;
/// The most paths through the tree of cells in one estimate.
const PATHS: usize = 48;
/// A rival's `mods` may be this many times that of `gmods`.
const SPREAD: i64 = 3;
/// Rivals may take this part of the expected work, and [`FLOOR`] more.
const SHARE: u64 = 4;
const FLOOR: u64 = 4_000_000;

struct Sampler<'a> {
    search: &'a Search<'a>,
    left: u64,
    /// A rival's `mods` may be at most this.
    ceiling: Rational,
    /// The estimated cells of each ordering so far.
    found: Vec<(u64, Vec<Variable>)>,
}

/// The estimated number of cells above a cell, from a number of paths.
fn cells_above(
    lifter: &Lifter,
    cell: &Arc<Cell>,
    paths: usize,
    turn: &mut usize,
) -> Result<f64, Error> {
    let stack = Stack::new(lifter, cell)?;
    if cell.depth() + 1 >= lifter.dimension() {
        return Ok(stack.len() as f64);
    }
    let sectors = stack.len().div_ceil(2);
    let taken = paths.min(sectors);
    let mut sum = 0.0;
    for i in 0..taken {
        // Multiples of the golden ratio spread the offsets evenly.
        *turn += 1;
        let offset = (*turn as f64 * 0.618_033_988_75).fract();
        let sector = ((i as f64 + offset) / taken as f64 * sectors as f64) as usize;
        sum += cells_above(lifter, &stack.cell(2 * sector.min(sectors - 1))?, paths / taken, turn)?;
    }
    Ok(sum / taken as f64 * stack.len() as f64)
}

impl Sampler<'_> {
    fn estimate(&mut self, order: Vec<Variable>) -> Result<(), Error> {
        let projection = self.search.projector.project(&order)?;
        let lifter = Lifter::new(&projection, SignLayout::new(&projection, []), self.search.names);

        self.left =
            self.left.saturating_sub(WORK_PER_CELL * (PATHS * projection.ids().count()) as u64);
        match cells_above(&lifter, &lifter.origin(), PATHS, &mut 0) {
            Err(Error::NotWellOriented { .. }) => self.found.push((u64::MAX >> 1, order)),
            cells => self.found.push(((cells? as u64).min(u64::MAX >> 1), order)),
        }
        Ok(())
    }

    /// The first path is that of `gmods`, so rivals that share more of it come earlier.
    fn explore(&mut self, path: &mut Vec<Arc<Stage>>, first: &[Variable]) -> Result<(), Error> {
        let stage = Arc::clone(path.last().expect("a path has the root"));
        let candidates = self.search.blocks.next(&stage.prefix).into_iter();
        for variable in candidates.sorted_by_key(|&v| degree_sum(&stage.factors, v)) {
            let order = stage.prefix.iter().copied().chain([variable]).collect_vec();
            let is_first = first.starts_with(&order);
            if !is_first
                && (self.left == 0 || Measure::Mods.bound(path, Some(variable))? > self.ceiling)
            {
                continue;
            } else if stage.remaining.len() == 1 {
                if !is_first {
                    self.estimate(order)?;
                }
            } else if let Some(next) =
                stage.eliminate_within(variable, if is_first { u64::MAX } else { self.left })?
            {
                self.left = self.left.saturating_sub(if is_first { 0 } else { next.work + STEP });
                path.push(next);
                self.explore(path, first)?;
                path.pop();
            } else {
                self.left = 0;
            }
        }
        Ok(())
    }
}

impl Search<'_> {
    pub(super) fn sampled(&self) -> Result<Choice, Error> {
        let first = self.stepwise("degree sum", degree_sum)?;
        let Some((&last, prefix)) =
            first.variables.split_last().filter(|_| !first.steps.is_empty())
        else {
            return Ok(first);
        };
        // The last real step is the costliest, and `gmods` itself does not need it.
        let mut path = self.projector.path(&prefix[..prefix.len() - 1])?;
        match path[path.len() - 1]
            .eliminate_within(prefix[prefix.len() - 1], self.budget / SHARE)?
        {
            Some(stage) => path.push(stage),
            None => return Ok(first),
        }
        let ceiling = &Measure::Mods.bound(&path, Some(last))? * &SPREAD.into();
        let mut sampler = Sampler { search: self, left: 0, ceiling, found: Vec::new() };
        sampler.estimate(first.variables.clone())?;
        let projecting: u64 = path.iter().map(|stage| stage.work).sum();
        let expected = sampler.found[0].0.saturating_mul(WORK_PER_CELL).saturating_add(projecting);
        sampler.left = (expected / SHARE + FLOOR).min(self.budget);
        sampler.explore(&mut path[..1].to_vec(), &first.variables)?;
        let ranked = sampler.found.into_iter().sorted_by_key(|&(cells, _)| cells).collect_vec();
        let best = self.fixed(ranked[0].1.clone());
        let scored =
            ranked.into_iter().map(|(cells, order)| (Some((cells as usize).into()), order));
        Ok(Choice {
            steps: [first.steps, vec![self.step("estimated cells", scored)]].concat(),
            ..best
        })
    }
}
