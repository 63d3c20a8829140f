//! The least ordering under measures of whole projections, by branch and bound.

use std::sync::Arc;

use itertools::Itertools;

use super::measures::degree_sum;
use super::search::Allowance;
use super::{Choice, Measure, Score, Search};
use crate::error::Error;
use crate::flint::Stop;
use crate::formula::Variable;
use crate::projection::Stage;

/// How many of the best orderings are given as reasons.
const SHOWN: usize = 5;
/// The work charged for weighing one factor at one node, so that cheap steps are not free.
const WEIGHING: u64 = 1000;

struct Explorer<'a> {
    search: &'a Search<'a>,
    measures: &'a [Measure],
    allowance: Allowance,
    /// The best orderings so far, the best first. Ties go to the lexicographically first.
    best: Vec<(Score, Vec<Variable>)>,
}

impl Explorer<'_> {
    fn explore(&mut self, path: &mut Vec<Arc<Stage>>) -> Result<(), Stop> {
        let stage = Arc::clone(path.last().expect("a path has the root"));
        // Trying low degrees first finds a good ordering early, which prunes the most.
        let candidates = self.search.blocks.next(&stage.prefix).into_iter();
        for variable in candidates.sorted_by_key(|&v| degree_sum(&stage.factors, v)) {
            let bounds = self.measures.iter().map(|measure| measure.bound(path, Some(variable)));
            let prefix = stage.prefix.iter().copied().chain([variable]).collect();
            let candidate = (Score(bounds.try_collect()?), prefix);
            self.allowance.spend(WEIGHING * (10 + stage.factors.len() as u64));
            if stage.remaining.len() == 1 {
                self.best.insert(self.best.partition_point(|known| *known < candidate), candidate);
                self.best.truncate(SHOWN);
            } else if self.best.first().is_some_and(|best| *best < candidate) {
                continue;
            } else if self.allowance.is_spent() {
                self.allowance.sufficed = false;
            } else if let Some(next) = self.allowance.try_step(&stage, variable)? {
                path.push(next);
                self.explore(path)?;
                path.pop();
            }
        }
        Ok(())
    }
}

impl Search<'_> {
    /// Later measures break the ties of earlier ones. If the budget allows no whole projection,
    /// the degree sums choose.
    pub(super) fn exhaustive(&self, measures: &[Measure]) -> Result<Choice, Error> {
        let mut explorer =
            Explorer { search: self, measures, allowance: self.allowance(), best: Vec::new() };
        explorer.explore(&mut vec![Arc::clone(&self.projector.root)])?;
        let complete = explorer.allowance.sufficed;
        let Some((score, order)) = explorer.best.first().cloned() else {
            return Ok(Choice { complete, ..self.stepwise("degree sum", degree_sum)? });
        };
        let criteria = measures.iter().map(|measure| measure.name()).join(", ");
        let ranked = explorer.best.into_iter().map(|(score, order)| (Some(score), order));
        let steps = vec![self.step(&criteria, ranked)];
        Ok(Choice { score: Some(score), steps, complete, ..self.fixed(order) })
    }
}
