//! The cells of one stack, shared among threads.
//!
//! A thread that joins has no neighbour to start from, so it lifts one more subtree on its own. Over
//! the base that may cost as much as a hundred derived ones. So no cells are dealt out beforehand:
//! each thread sweeps on until it meets another. The second starts from the far end, and any later
//! one in the middle of the longest gap, if that repays the start.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use itertools::Itertools;
use rayon::Scope;

use super::node::{Child, Node};
use super::row::Row;
use super::total::Sum;
use crate::error::Error;
use crate::flint::Stop;

/// Fewer cells than this are left to the thread that is next to them.
pub(super) const LEAST_GAP: usize = 3;

/// The nanoseconds of the subtrees so far. They decide which thread takes a cell, and nothing else.
#[derive(Default)]
struct Times {
    /// Of the last one that had no neighbour.
    alone: AtomicU64,
    /// Of all the others, and their number.
    derived: (AtomicU64, AtomicU64),
}

impl Times {
    fn record(&self, time: Duration, is_alone: bool) {
        if is_alone {
            self.alone.store(time.as_nanos() as u64, Relaxed);
        } else {
            self.derived.0.fetch_add(time.as_nanos() as u64, Relaxed);
            self.derived.1.fetch_add(1, Relaxed);
        }
    }

    /// Whether so many cells repay a start without a neighbour. They do until more is known.
    fn repay_a_start(&self, cells: usize) -> bool {
        let mean = self.derived.0.load(Relaxed).checked_div(self.derived.1.load(Relaxed));
        mean.is_none_or(|mean| mean.saturating_mul(cells as u64) >= self.alone.load(Relaxed))
    }
}

/// Which cells of a stack have been taken.
struct Claims(Box<[AtomicBool]>);

impl Claims {
    /// All before `open` are taken.
    fn new(open: Range<usize>) -> Self {
        Self((0..open.end).map(|position| AtomicBool::new(position < open.start)).collect())
    }

    fn take(&self, position: usize) -> bool {
        self.0.get(position).is_some_and(|claim| !claim.swap(true, Relaxed))
    }

    fn longest_gap(&self) -> Range<usize> {
        let runs = self.0.iter().map(|claim| claim.load(Relaxed)).dedup_with_count();
        let gaps = runs.scan(0, |end, (count, is_taken)| {
            *end += count;
            Some(if is_taken { 0..0 } else { *end - count..*end })
        });
        gaps.max_by_key(Range::len).unwrap_or_default()
    }

    /// Takes a cell for one more thread. It is a sector, which is the cheaper to lift over.
    fn take_start(&self, times: &Times) -> Option<usize> {
        loop {
            let gap = self.longest_gap();
            if gap.len() < LEAST_GAP || !times.repay_a_start(gap.len() / 2) {
                return None;
            }
            let far = if gap.end == self.0.len() { gap.end - 1 } else { gap.start + gap.len() / 2 };
            if self.take(far & !1) {
                return Some(far & !1);
            }
        }
    }
}

/// What one thread has found.
struct Part<'a> {
    sum: Sum<'a>,
    kept: Vec<(usize, Arc<Node<'a>>)>,
}

struct Crew<'c, 'r, 'a> {
    row: &'c Row<'r, 'a>,
    claims: Claims,
    /// Kept for a stack over the origin alone. Elsewhere a start mostly has a match.
    times: Times,
    parts: Mutex<Vec<Result<Part<'a>, Error>>>,
}

/// Fills the slots from `start` on. `neighbour` is the subtree before that.
pub(super) fn share<'a>(
    row: &Row<'_, 'a>,
    (start, neighbour): (usize, Child<'a>),
    slots: &mut [Child<'a>],
    sum: &mut Sum<'a>,
) -> Result<(), Error> {
    let claims = Claims::new(start + 1..slots.len());
    let crew = Crew { row, claims, times: Times::default(), parts: Mutex::default() };
    rayon::in_place_scope(|scope| {
        // While a thread has a task on offer, it makes no offers in the stacks above.
        scope.spawn(|scope| crew.help(scope));
        scope.spawn(|scope| crew.help(scope));
        crew.work(start, neighbour);
    });
    let mut parts = crew.parts.into_inner().unwrap_or_else(PoisonError::into_inner);
    // The cause of a failure goes before the threads that it has stopped.
    parts.sort_by_key(|part| matches!(part, Err(Error::Cancelled)));
    for part in parts {
        let part = part?;
        sum.join(part.sum)?;
        part.kept.into_iter().for_each(|(position, child)| slots[position] = Some(child));
    }
    Ok(Stop::unless(crew.claims.longest_gap().is_empty(), "the threads leave no cell out")?)
}

impl<'a> Crew<'_, '_, 'a> {
    fn help<'s>(&'s self, scope: &Scope<'s>) {
        if let Some(start) = self.claims.take_start(&self.times) {
            scope.spawn(|scope| self.help(scope));
            self.work(start, None);
        }
    }

    /// Sweeps from a cell that has been taken, and then from others while there are gaps.
    fn work(&self, start: usize, mut neighbour: Child<'a>) {
        let mut part = Part { sum: self.row.empty_sum(), kept: Vec::new() };
        let others = std::iter::from_fn(|| self.claims.take_start(&self.times));
        let mut starts = [start].into_iter().chain(others);
        let result = starts.try_for_each(|start| self.spread(start, neighbour.take(), &mut part));
        self.parts.lock().unwrap_or_else(PoisonError::into_inner).push(result.map(|()| part));
    }

    /// To the right and then to the left, each as far as the cells are free.
    fn spread(&self, start: usize, before: Child<'a>, part: &mut Part<'a>) -> Result<(), Error> {
        let first = self.visit(start, before.map(|node| (node, start - 1)), part)?;
        let spare = start.checked_sub(1).filter(|&left| !self.claims.0[left].load(Relaxed));
        let spare = spare.map(|_| Arc::clone(&first));
        self.sweep(start, first, 1, part)?;
        spare.map_or(Ok(()), |first| self.sweep(start, first, -1, part))
    }

    fn sweep(
        &self,
        mut position: usize,
        mut node: Arc<Node<'a>>,
        step: isize,
        part: &mut Part<'a>,
    ) -> Result<(), Error> {
        while let Some(next) = position.checked_add_signed(step).filter(|&p| self.claims.take(p)) {
            (node, position) = (self.visit(next, Some((node, position)), part)?, next);
        }
        Ok(())
    }

    fn visit(
        &self,
        position: usize,
        neighbour: Option<(Arc<Node<'a>>, usize)>,
        part: &mut Part<'a>,
    ) -> Result<Arc<Node<'a>>, Error> {
        let (start, mut slot) = (self.row.is_root().then(Instant::now), None);
        let from = neighbour.as_ref().map(|(node, place)| (node, *place));
        let child = self.row.visit(position, from, &mut slot, &mut part.sum)?;
        part.kept.extend(slot.map(|child| (position, child)));
        if let Some(start) = start {
            self.times.record(start.elapsed(), from.is_none());
        }
        Ok(child)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn threads_start_at_the_far_end_and_then_halve_the_gaps() {
        let (claims, times) = (Claims::new(1..17), Times::default());
        let starts = std::iter::from_fn(|| claims.take_start(&times)).collect_vec();
        assert_eq!(starts, [16, 8, 12, 4, 14, 10, 6, 2]);
        assert!(claims.take(1) && !claims.take(1) && !claims.take(17));
    }

    /// A start costs as much as ten derived subtrees, and takes over half of a gap.
    #[test]
    fn a_gap_is_left_alone_unless_it_repays_a_start() {
        let times = Times::default();
        times.record(Duration::from_micros(50), true);
        [4, 6].into_iter().for_each(|micros| times.record(Duration::from_micros(micros), false));
        assert_eq!(Claims::new(2..21).take_start(&times), None);
        assert_eq!(Claims::new(1..21).take_start(&times), Some(20));
    }
}
