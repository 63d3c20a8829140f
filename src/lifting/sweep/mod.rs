//! Counts and sign tables without building most stacks.
//!
//! Two neighbours in a stack differ only in the factors that vanish on the section between them.
//! That is an [event](event::Event). The stack above one follows from the stack above the other by
//! a [step](step::Step), which computes only with the roots that those factors speak of. Most
//! cells of the two stacks then [match](limits::of_cells): an arc joins them on which nothing of
//! their level changes. So the same holds between them, one level up, with the same event. Once
//! the event affects no higher level, the two cells have equal subtrees, and share one [`Node`].
//! A cell without a match is reached from its own neighbour, by the event between those two.
//!
//! So each event costs the few cells that it creates at each level, where plain lifting pays for
//! the product of the stack sizes. A coordinate that no higher factor mentions has only events
//! without effect. [Independent parts](tree) are swept apart and multiplied, and
//! [mirror images](mirror) are shared.
//!
//! The argument rests on the theorem of the projection operator, applied to an arc instead of a
//! cell, and to some of the factors instead of all. The arcs are graphs of analytic functions over
//! a coordinate axis, so they are connected analytic submanifolds, as McCallum's, Brown's and
//! Lazard's theorems ask. Brown's also asks that no factor vanishes identically at an isolated
//! point, so no arc passes a section that has one of the projection's points.

mod crew;
mod event;
mod frame;
mod limits;
mod mirror;
mod node;
mod row;
mod step;
mod total;
mod tree;

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use self::event::{Effects, Event};
use self::frame::{Frame, Site};
use self::node::{Node, Store};
use self::row::{Model, Row};
use self::step::Step;
use self::total::{Key, Total, expand};
use self::tree::Tree;
use super::progress::WHOLE;
use super::shape::Shape;
use super::{Lifter, Progress, Tally};
use crate::error::Error;
use crate::flint::{Stop, checkpoint, stop_current};
use crate::projection::Invariance;
use crate::real::Level;
use crate::tuning::Knob;

/// Whether to sweep at all.
const SWEEP: Knob = Knob::new("sweep", 1, 0);

struct Sweep<'a> {
    lifter: &'a Lifter<'a>,
    progress: &'a Progress,
    store: &'a Store,
    effects: Effects,
    tree: Tree,
    /// For each level, whether its stacks are symmetric.
    mirrors: Vec<bool>,
    tallies: bool,
    max_cells: u64,
    /// Whether to take the cells strictly from the left, on one thread.
    is_orderly: bool,
    has_failed: AtomicBool,
    /// The cells that have been reported as progress.
    reported: AtomicU64,
}

/// The argument needs every resultant, and a stack that depends on its sample point alone. A table
/// has room for the signs of 64 factors.
pub(super) fn applies(lifter: &Lifter, tallies: bool) -> bool {
    lifter.guide.is_none()
        && lifter.dimension() > 1
        && lifter.projection.equations.iter().all(Vec::is_empty)
        && (!tallies || lifter.layout.words <= 2)
        && SWEEP.get() > 0
}

/// The number of cells of each level, and the table of the tracked signs if it is wanted.
pub(super) fn census(
    lifter: &Lifter,
    tallies: bool,
    max_cells: u64,
    progress: &Progress,
) -> Result<(Vec<u64>, Tally), Error> {
    let store = Store::new();
    let run = |is_orderly| {
        let (effects, tree) =
            (Effects::new(lifter.projection), Tree::new(lifter.projection, is_orderly));
        let is_mirrored = |level| mirror::is_mirrored(lifter, &effects, &tree, Level(level));
        let mirrors = (0..lifter.dimension()).map(is_mirrored).collect();
        let (store, (has_failed, reported)) = (&store, Default::default());
        let sweep = Sweep {
            lifter,
            progress,
            store,
            effects,
            tree,
            mirrors,
            tallies,
            max_cells,
            is_orderly,
            has_failed,
            reported,
        };
        progress.start(1);
        sweep.over(None, None, WHOLE)
    };
    let root = match run(false) {
        // Which fault is met first must not depend on the threads.
        Err(Error::NotWellOriented { .. }) => run(true),
        root => root,
    }?;
    let cells_per_level = root.total.cells.iter().rev().copied().collect();
    let (mut table, mut tally) = (Default::default(), Tally::default());
    expand(&[(root, Key::default(), 1)], &mut table)?;
    for (Key(signs, dimension), count) in table {
        tally.add(lifter, &signs[..lifter.layout.words], dimension, count);
    }
    Ok((cells_per_level, tally))
}

impl<'a> Sweep<'a> {
    /// All that lies over a cell, or over the origin. It is derived from what lies over another, if
    /// that comes with the event between them. It reports a `share` of the whole run as done.
    fn over(
        &self,
        site: Option<Site>,
        from: Option<(&Node<'a>, &Event)>,
        share: u64,
    ) -> Result<Arc<Node<'a>>, Error> {
        let parent = site.map(|site| site.frame.level);
        let (branches, first) = (self.tree.branches(parent), parent.map_or(0, |level| level.0 + 1));
        let node = |level, from, share| {
            self.node(&Frame::new(self.lifter, site, level), first, from, share)
        };
        if let [level] = *branches {
            return node(level, from, share);
        }
        // A branch of one level takes no time to speak of.
        let deep = branches.iter().filter(|&&level| self.tree.above(level) > 0).count() as u64;
        let mut children = Vec::with_capacity(branches.len());
        for (place, &level) in branches.iter().enumerate() {
            let from = from.and_then(|(old, event)| Some((old.children[place].as_ref()?, event)));
            let share = if self.tree.above(level) > 0 { share / deep } else { 0 };
            children.push(match from {
                Some((old, event))
                    if event.reach & self.tree.within(level) == 0 && !old.total.needs_point =>
                {
                    self.progress.advance(share);
                    Arc::clone(old)
                }
                _ => node(level, from.map(|(old, event)| (&**old, event)), share)?,
            });
        }
        if deep == 0 && share > 0 {
            self.progress.advance(share);
        }
        let total = Total::of_product(&children, self.tallies, |cells| self.check_size(cells))?;
        Ok(self.store.node(2 * first, None, total, children.into_iter().map(Some).collect()))
    }

    /// The same for one branch. `first` is the level after its parent.
    fn node(
        &self,
        frame: &Frame,
        first: usize,
        from: Option<(&Node<'a>, &Event)>,
        share: u64,
    ) -> Result<Arc<Node<'a>>, Error> {
        checkpoint()?;
        let (levels, is_last) = (self.lifter.dimension(), self.tree.above(frame.level) == 0);
        let (mut matches, mut unsettled) = Default::default();
        let shape = match from.and_then(|(old, event)| Some((old.shape.as_ref()?, event))) {
            None => Arc::new(frame.build()?),
            Some((old, event)) => match Step::new(frame, old, event, &self.effects)? {
                None => Arc::clone(old),
                Some(step) => {
                    let shape = step.shape()?;
                    if !is_last {
                        (matches, unsettled) = (Some(step.matches(&shape)), step.unsettled(&shape));
                    }
                    Arc::new(shape)
                }
            },
        };
        let needs_point = self.check_orientation(frame, &shape)?;
        self.check_size(shape.len() as u64)?;
        let signs = self.tallies.then(|| shape.signs(&self.lifter.layout, frame.level));
        let signs = signs.as_deref().unwrap_or_default();
        let (mut total, children) = if is_last {
            (Total::of_stack(shape.len(), levels - frame.level.0, signs), Vec::new())
        } else {
            let model = from.map(|(old, event)| Model {
                children: &old.children,
                matches: matches.as_deref(),
                event: event.and(&self.effects, frame.level, &unsettled),
            });
            Row::new(self, frame, &shape, signs, model, share).run()?
        };
        total.needs_point |= needs_point;
        total.cells.resize(levels - first, 1);
        Ok(self.store.node(2 * frame.level.0 + 1, Some(shape), total, children))
    }

    /// Only over a point can a stack make a vanishing factor's order constant. Returns whether
    /// this one has to.
    fn check_orientation(&self, frame: &Frame, shape: &Shape) -> Result<bool, Error> {
        let mut factors = shape.nullified().map(|f| &self.lifter.projection[frame.id(f as u32)]);
        match factors.find(|factor| factor.invariance == Invariance::Order) {
            Some(factor) if frame.dimension > 0 => Err(Error::NotWellOriented {
                polynomial: self.lifter.names.poly(factor.poly.poly()),
                dimension: frame.dimension,
            }),
            found => Ok(found.is_some()),
        }
    }

    fn report(&self, share: u64, cells: u64) -> Result<(), Stop> {
        let cells = self.reported.fetch_add(cells, Relaxed).saturating_add(cells);
        self.progress.advance(share);
        self.progress.set_cells(cells);
        // The branches of a fork each report their own cells, whose sum may pass their product.
        if cells > self.max_cells && !self.tree.has_forks() {
            self.check_size(cells)
        } else {
            Ok(())
        }
    }

    /// The decomposition has at least this many cells.
    #[inline]
    fn check_size(&self, cells: u64) -> Result<(), Stop> {
        if cells > self.max_cells { Err(stop_current(Stop::CellLimit)) } else { Ok(()) }
    }
}
