//! Decompositions that are not sign-invariant for all projection factors.

use std::borrow::Cow;

use super::Cell;
use crate::flint::Stop;

/// Says which factors split the cylinder over each cell, and what each cell of the last level is.
pub(crate) trait Guide: Sync {
    /// The factors of the next level to lift with; none stands for all.
    fn factors(&self, base: &Cell) -> Result<Option<Cow<'_, [usize]>>, Stop>;

    /// Whether those factors always keep their degrees, and have only simple, distinct roots.
    fn is_regular(&self) -> bool {
        false
    }

    /// The guide's own number for a cell: for a sector, or for a section of the factor at a place
    /// of the list.
    fn child(&self, _base: &Cell, _factor: Option<usize>) -> usize {
        0
    }

    /// A character for each polynomial or formula.
    fn label(&self, cell: &Cell) -> Result<String, Stop>;
}
