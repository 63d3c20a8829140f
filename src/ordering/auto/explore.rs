//! Which step to take next: the tree of prefixes grows where the outlook is best.
//!
//! Outlooks compare only at equal depths. So a step is judged by its *gap*: the logarithm of its
//! outlook, less that of the leader's step at the same depth. Where orderings are rated, its
//! [shortfall](super::promise) takes the place of that.

use std::ops::Range;

use itertools::Itertools;

use super::Contest;
use super::tree::{Edge, Node};
use crate::error::Error;
use crate::flint::Stop;
use crate::ordering::forecast::{exp2, log2};
use crate::ordering::{Shape, degree_sum};
use crate::tuning::Knob;

/// The greatest gaps that are promising: for the last step before the plane, where more may follow,
/// and between the times of skeletons.
const TIE: f64 = 0.015;
const DOUBT: f64 = 1.0;
const SKELETONS: f64 = 0.7;
/// With more variables left, rating every step takes too long, and the leader goes as `gmods` does.
const RATED_VARIABLES: Knob = Knob::new("rated-variables", 12, 0);
/// The search ends at this many forecasts, which bounds the stages that it keeps.
const MAX_FORECASTS: Knob = Knob::new("forecasts", 256, 1);

impl Contest<'_> {
    /// Whether the leader goes by the ratings at a node, and not as `gmods` does.
    fn leads_by_ratings(&self, node: &Node) -> bool {
        self.is_rated() && node.view.stage.remaining.len() <= RATED_VARIABLES.count()
    }

    pub(super) fn best_rated(&mut self, node: usize) -> Result<Option<usize>, Stop> {
        let mut best: Option<(usize, f64)> = None;
        for edge in self.nodes[node].edges.clone() {
            let rating = self.outlook(edge)?;
            best = best.filter(|best| best.1 <= rating).or(Some((edge, rating)));
        }
        Ok(best.map(|(edge, _)| edge))
    }

    /// The step that the leader takes from a node.
    pub(super) fn preferred(&mut self, node: usize) -> Result<Option<usize>, Stop> {
        match self.leads_by_ratings(&self.nodes[node]) {
            true => self.best_rated(node),
            false => Ok(self.nodes[node].edges.clone().next()),
        }
    }

    /// Adds the reasons for a step of the leader that has been taken.
    pub(super) fn note_decision(&mut self, edge: usize) {
        let (taken, node) = (&self.edges[edge], &self.nodes[self.edges[edge].node]);
        if node.edges.len() < 2 || taken.is_open || self.is_skeletal(node) {
            return;
        }
        let rating = |edge: &Edge| edge.outlook.unwrap_or_default();
        let mut edges = self.edges[node.edges.clone()].iter().collect_vec();
        let (criteria, score): (_, &dyn Fn(&Edge) -> usize) = if self.leads_by_ratings(node) {
            edges.sort_by(|a, b| rating(a).total_cmp(&rating(b)));
            ("outlook", &move |edge| (100.0 * exp2(rating(edge) - rating(taken))).min(1e9) as usize)
        } else {
            ("degree sum", &|edge| degree_sum(&node.view.stage.factors, edge.variable))
        };
        let scored = edges.into_iter().map(|edge| (Some(score(edge).into()), vec![edge.variable]));
        self.steps.push(self.search.step(criteria, scored));
    }

    fn outlook(&mut self, edge: usize) -> Result<f64, Stop> {
        let Edge { node, variable, outlook, time, .. } = self.edges[edge];
        if let Some(known) = outlook {
            return Ok(known);
        }
        let node = &self.nodes[node];
        let lifted = || match self.search.shape {
            shape @ Shape::Partial { .. } => node.view.floor(variable, shape).map(|f| f.lifted),
            _ => Ok(1.0),
        };
        let outlook = if self.is_skeletal(node) {
            log2(node.view.step_time(variable))
        } else if self.is_wide() {
            node.view.rating(variable, &node.above, lifted()?, time)?
        } else {
            log2(node.above.cells * lifted()? * node.view.outlook(variable)?)
        };
        self.spent += node.view.outlook_time();
        self.edges[edge].outlook = Some(outlook);
        Ok(outlook)
    }

    /// The greatest gap that is promising where more steps may follow.
    fn doubt(&self) -> f64 {
        if self.is_rated() { 0.0 } else { DOUBT }
    }

    /// The open edge with the least gap among those that can be paid for.
    fn best_edge(&mut self, among: Range<usize>) -> Result<Option<(usize, f64)>, Stop> {
        let mut leading = self.path(self.leader);
        leading.extend(self.preferred(self.leader)?);
        let [usual, most] = [false, true].map(|promising| self.allowance(promising));
        let promising = match self.search.shape {
            _ if self.is_wide() => self.doubt(),
            Shape::Truths { .. } if self.search.variables().count() == 2 => f64::INFINITY,
            Shape::Truths { .. } => SKELETONS,
            _ => TIE,
        };
        let mut best: Option<(usize, f64)> = None;
        self.spent += 5.0 * among.len() as f64;
        for edge in among {
            let Edge { is_open, cost, node, .. } = self.edges[edge];
            if !is_open || self.spent + cost > most {
                continue;
            }
            let gap = match leading.get(self.nodes[node].prefix.len()) {
                Some(&bar) => self.outlook(edge)? - self.outlook(bar)?,
                None => 0.0,
            };
            let gap = if self.is_rated() { self.shortfall_of_step(edge, gap) } else { gap };
            if (gap <= promising || self.spent + cost <= usual) && best.is_none_or(|b| gap < b.1) {
                best = Some((edge, gap));
            }
        }
        Ok(best)
    }

    /// Follows one rival after another while it is promising, until the allowance is spent.
    pub(super) fn explore(&mut self) -> Result<(), Error> {
        let mut next = None;
        while self.entries.len() < MAX_FORECASTS.count() {
            let own = self.best_edge(next.map_or(0..0, |n: usize| self.nodes[n].edges.clone()))?;
            let found = match own.filter(|&(_, gap)| gap <= self.doubt()) {
                None => self.best_edge(0..self.edges.len())?,
                own => own,
            };
            let Some((edge, _)) = found else { break };
            let (left, known) = (self.allowance(true) - self.spent, self.entries.len());
            let limit = super::patience(self.edges[edge].cost).min(left);
            next = self.take(edge, limit)?;
            self.spent += if self.edges[edge].is_open { limit } else { self.edges[edge].cost };
            if self.entries.len() > known {
                self.review();
            }
        }
        Ok(())
    }
}
