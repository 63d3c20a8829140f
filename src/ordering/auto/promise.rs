//! Whether a trial is worth its time, where orderings are [rated](Contest::is_rated).
//!
//! A rival that is rated some bits behind may still be ahead. What it is expected to gain about
//! halves with each [`SPREAD`] of that gap. A trial is made while this gain pays for its cost. Its
//! *shortfall* is the logarithm of the cost over the gain.

use super::Contest;
use crate::ordering::forecast::log2;

const SPREAD: f64 = 0.22;
/// A rival without a gap is worth this time, and this share of the stakes more.
const WORTH: f64 = 0.6e6;
const OF_STAKES: f64 = 0.04;
/// What a trial costs beside its step.
const OVERHEAD: f64 = 30e3;
/// Each step that must follow before the plane adds this part to the cost.
const LATER: f64 = 0.3;
/// A step gains so many times less if it commutes with one that has been taken beside it, since it
/// mostly leads to what is known.
const DETOUR: f64 = 8.0;
/// The same for a last step, which only corrects a forecast.
const LAST: f64 = 3.0;

impl Contest<'_> {
    fn shortfall(&self, gap: f64, cost: f64, weight: f64) -> f64 {
        gap / SPREAD + log2(weight * (cost + OVERHEAD) / (WORTH + OF_STAKES * self.stakes))
    }

    /// For a step that is so many bits behind the leader's at that depth.
    pub(super) fn shortfall_of_step(&self, edge: usize, gap: f64) -> f64 {
        let edge = &self.edges[edge];
        let later = self.nodes[edge.node].view.stage.remaining.len() - 3;
        let detour = if self.commuting(edge).next().is_some() { DETOUR } else { 1.0 };
        self.shortfall(gap, edge.cost, detour * (1.0 + LATER * later as f64))
    }

    /// For the last step of an ordering that is so many bits behind the best.
    pub(super) fn shortfall_of_base(&self, gap: f64, cost: f64) -> f64 {
        self.shortfall(gap, cost, LAST)
    }
}
