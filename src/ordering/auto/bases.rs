//! The last steps of the best orderings, and the real roots that they leave.
//!
//! A forecast errs most in the cells of the base, since it cannot see where curves meet in one point.
//! Counting those removes over half of what a choice by forecasts loses. The winner needs its step
//! anyway.

use super::{Contest, Standing};
use crate::error::Error;
use crate::ordering::forecast::log2;

/// These steps may take this part of what promising rivals get.
const OF_ALLOWANCE: f64 = 0.5;

impl Contest<'_> {
    /// The rival that is most worth its last step, if that can be paid for.
    fn challenger(&self, ranking: &[usize], left: f64) -> Option<usize> {
        let best = &self.entries[ranking[0]];
        let shortfall = |&place: &usize| {
            let entry = &self.entries[place];
            let mut known = self.entries.iter().filter(|other| other.has_base).chain([best]);
            let is_open = entry.standing == Standing::Forecast
                && entry.base_cost <= left
                && !known.any(|other| other.forecast.is_like(&entry.forecast));
            let gap = is_open.then(|| log2(entry.cells() / best.cells()))?;
            Some((self.shortfall_of_base(gap, entry.base_cost), place))
        };
        let least = ranking.iter().filter_map(shortfall).min_by(|a, b| a.0.total_cmp(&b.0));
        least.filter(|&(shortfall, _)| shortfall <= 0.0).map(|(_, place)| place)
    }

    /// Goes on until the best ordering has no challenger.
    pub(super) fn count_bases(&mut self) -> Result<(), Error> {
        let end = self.spent + OF_ALLOWANCE * self.allowance(true);
        loop {
            let (ranking, left) = (self.ranking(), end - self.spent);
            let Some(challenger) = self.challenger(&ranking, left) else { return Ok(()) };
            let place = if self.entries[ranking[0]].has_base { challenger } else { ranking[0] };
            if self.entries[place].base_cost > left {
                return Ok(());
            }
            self.count_base(place, left)?;
        }
    }

    /// A step that needs more work than is `left` only gets a higher expected time.
    pub(super) fn count_base(&mut self, place: usize, left: f64) -> Result<(), Error> {
        let entry = &mut self.entries[place];
        let (stage, forecast) = (&self.nodes[entry.node].view.stage, &mut entry.forecast);
        let limit = super::patience(entry.base_cost).min(left);
        entry.has_base = true;
        match stage.eliminate_within(forecast.order[forecast.order.len() - 2], limit as u64)? {
            Some(base) => {
                forecast.rate_with(&base)?;
                self.spent += base.work as f64;
            }
            None => {
                forecast.last_step = forecast.last_step.max(2.0 * limit);
                self.spent += limit;
            }
        }
        Ok(())
    }
}
