//! The sizes of the last level's stacks, mostly without building them.
//!
//! Along a stack of the level below, a factor's number of real roots changes only where its leading
//! coefficient or its discriminant vanishes, and roots of two factors meet only where their
//! resultant does. At a simple zero of one resultant, exactly one pair meets. So a stack need be
//! built only at and after the other sections.

use rustc_hash::FxHashMap;

use super::{Lifter, Stack};
use crate::error::Error;
use crate::projection::{FactorId, Product};
use crate::real::Level;

/// Stands for a zero that may change a factor's own roots.
const CHANGES_ROOTS: usize = 1 << 24;

/// For each factor that matters to the last level, the sum of its exponents in the resultants, or
/// [`CHANGES_ROOTS`].
pub(super) struct Counter(FxHashMap<FactorId, usize>);

impl Counter {
    /// There is none unless the projection has all that the argument needs.
    pub(super) fn new(lifter: &Lifter) -> Option<Self> {
        let projection = lifter.projection;
        let top = projection.levels.last().filter(|_| lifter.guide.is_none())?;
        let mut weights = FxHashMap::<_, usize>::default();
        let mut add = |product: &Product, weight: usize| {
            product
                .iter()
                .for_each(|&(id, power)| *weights.entry(id).or_default() += power * weight);
        };
        for (i, factor) in top.iter().enumerate() {
            add(factor.leading.as_ref()?, CHANGES_ROOTS);
            add(factor.discriminant.as_ref()?, CHANGES_ROOTS);
            for j in 0..i {
                add(projection.resultant(Level(lifter.dimension() - 1), i, j)?, 1);
            }
        }
        Some(Self(weights))
    }

    fn weight(&self, level: Level, zeros: impl Iterator<Item = (usize, usize)>) -> usize {
        let weight = |(index, order): (_, usize)| {
            self.0.get(&FactorId { level, index }).map_or(0, |w| w.saturating_mul(order))
        };
        zeros.map(weight).fold(0, usize::saturating_add)
    }

    /// The number of cells above a stack of the last level but one. There is no answer if
    /// something that matters vanishes on the whole stack.
    pub(super) fn above(&self, stack: &Stack) -> Result<Option<u64>, Error> {
        let mut ancestors = stack.base.ancestry().take(stack.level().0);
        let matters = |cell: &super::Cell| {
            let zeros = cell.zeros.iter().map(|&(factor, order)| (factor as usize, order as usize));
            self.weight(Level(cell.depth() - 1), zeros) > 0
        };
        if ancestors.any(matters)
            || self.weight(stack.level(), stack.nullified().map(|f| (f, 1))) > 0
        {
            return Ok(None);
        }
        let build = |position| {
            Ok::<_, Error>(Stack::new(stack.lifter, &stack.cell(position)?)?.len() as u64)
        };
        let mut sector = build(0)?;
        let mut total = sector;
        for position in (1..stack.len()).step_by(2) {
            let weight = self.weight(stack.level(), stack.roots_at(position));
            total += if weight <= 1 { sector - 2 * weight as u64 } else { build(position)? };
            if weight >= CHANGES_ROOTS {
                sector = build(position + 1)?;
            }
            total += sector;
        }
        Ok(Some(total))
    }
}
