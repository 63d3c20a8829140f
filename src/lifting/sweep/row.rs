//! The subtrees over the cells of one stack, each from the best neighbour that it has.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use smallvec::SmallVec;

use super::Sweep;
use super::crew;
use super::event::Event;
use super::frame::{Frame, Site};
use super::node::{Child, Node};
use super::total::{Key, Sum, Total};
use super::tree::Levels;
use crate::error::Error;
use crate::lifting::progress::{LEAST_SHARE, WHOLE};
use crate::lifting::shape::Shape;
use crate::tuning::Knob;

/// The table of this many subtrees over the base is summed in one go.
const SETTLED: Knob = Knob::new("sweep-terms", 256, 0);

/// The stack that this one was derived from.
pub(super) struct Model<'r, 'a> {
    pub children: &'r [Child<'a>],
    /// The position there for each position here; none if they are the same.
    pub matches: Option<&'r [u32]>,
    pub event: Event<'r>,
}

pub(super) struct Row<'r, 'a> {
    sweep: &'r Sweep<'a>,
    frame: &'r Frame<'r>,
    shape: &'r Shape,
    /// The sign words of each cell, if signs are tallied.
    signs: &'r [u128],
    model: Option<Model<'r, 'a>>,
    /// The levels that depend on this one.
    above: Levels,
    /// In a symmetric stack, the positions of the sections that matter above.
    dividers: SmallVec<[u32; 32]>,
    /// The number of cells that are not mirror images of earlier ones.
    own: usize,
    /// The share of the whole run, and that of one cell.
    share: (u64, u64),
}

impl<'r, 'a> Row<'r, 'a> {
    pub(super) fn new(
        sweep: &'r Sweep<'a>,
        frame: &'r Frame<'r>,
        shape: &'r Shape,
        signs: &'r [u128],
        model: Option<Model<'r, 'a>>,
        share: u64,
    ) -> Self {
        let mut dividers = SmallVec::<[u32; 32]>::new();
        if sweep.mirrors[frame.level.0] {
            for (section, members) in (0..).zip(shape.sections.iter()) {
                let mut members = members.iter();
                if members.any(|m| m.is_mark() || sweep.effects.reach(frame.level, m.factor) > 0) {
                    dividers.push(2 * section + 1);
                }
            }
        }
        let own = match dividers.len() {
            0 => shape.len(),
            count => dividers[count / 2] as usize + count % 2,
        };
        let share = (share, share / own as u64);
        Self {
            sweep,
            frame,
            shape,
            signs,
            model,
            above: sweep.tree.above(frame.level),
            dividers,
            own,
            share,
        }
    }

    /// The mirror images that a cell stands for. Between two dividers all subtrees are equal, so
    /// the cell just before a divider stands for all that are opposite to its stretch.
    #[inline]
    fn images(&self, position: usize) -> Range<usize> {
        let (dividers, count) = (&self.dividers, self.dividers.len());
        if count == 0 {
            return 0..0;
        }
        let Ok(place) = dividers.binary_search(&(position as u32 | 1)) else { return 0..0 };
        let opposite = dividers[count - 1 - place] as usize;
        match position % 2 {
            1 if opposite > position => opposite..opposite + 1,
            0 if 2 * place < count => {
                opposite + 1..dividers.get(count - place).map_or(self.shape.len(), |&d| d as usize)
            }
            _ => 0..0,
        }
    }

    #[inline]
    fn matched(&self, position: usize) -> Option<(&'r Arc<Node<'a>>, &Event<'r>)> {
        let model = self.model.as_ref()?;
        let place = model.matches.map_or(position, |matches| matches[position] as usize);
        Some((model.children.get(place)?.as_ref()?, &model.event))
    }

    pub(super) fn is_root(&self) -> bool {
        self.frame.is_root()
    }

    pub(super) fn empty_sum(&self) -> Sum<'a> {
        Sum::new(self.sweep.lifter.dimension() - self.frame.level.0 - 1)
    }

    /// Whether these cells are the parts of the whole run.
    fn has_parts(&self) -> bool {
        self.share.0 == WHOLE && self.frame.is_root()
    }

    /// The total, and the children that are worth keeping.
    pub(super) fn run(&self) -> Result<(Total<'a>, Vec<Child<'a>>), Error> {
        let sweep = self.sweep;
        if self.has_parts() {
            sweep.progress.start(self.own);
        }
        let mut sum = self.empty_sum();
        let mut children = vec![None; self.own];
        // Starting from a cell that has a match saves lifting one on its own.
        let first = match self.model.is_some() && !sweep.is_orderly {
            true => (0..self.own).find(|&position| self.matched(position).is_some()).unwrap_or(0),
            false => 0,
        };
        self.rightward(first, &mut children, &mut sum)?;
        let mut neighbour = children[first].clone();
        for (position, slot) in children[..first].iter_mut().enumerate().rev() {
            let from = neighbour.as_ref().map(|node| (node, position + 1));
            neighbour = Some(self.visit(position, from, slot, &mut sum)?);
        }
        if self.is_root() {
            sum.settle()?;
        }
        if self.share.0 > 0 {
            sweep.progress.advance(self.share.0 - self.share.1 * self.own as u64);
        }
        Ok((sum.finish(self.shape.len()), children))
    }

    /// Fills the slots from `start` on. A thread that has nothing else on offer shares what is left.
    fn rightward(
        &self,
        start: usize,
        slots: &mut [Child<'a>],
        sum: &mut Sum<'a>,
    ) -> Result<(), Error> {
        let may_share =
            self.share.1 > 0 && !self.sweep.is_orderly && rayon::current_num_threads() > 1;
        let mut neighbour = None;
        for position in start..slots.len() {
            if may_share
                && slots.len() - position > crew::LEAST_GAP
                && rayon_core::current_thread_has_pending_tasks() == Some(false)
            {
                crew::share(self, (position, neighbour), slots, sum)?;
                return Ok(self.sweep.check_size(sum.last())?);
            }
            let from = neighbour.as_ref().map(|node| (node, position - 1));
            neighbour = Some(self.visit(position, from, &mut slots[position], sum)?);
        }
        Ok(())
    }

    /// Finds the subtree over a cell, and adds it for that cell and its mirror images.
    #[inline]
    pub(super) fn visit(
        &self,
        position: usize,
        neighbour: Option<(&Arc<Node<'a>>, usize)>,
        slot: &mut Child<'a>,
        sum: &mut Sum<'a>,
    ) -> Result<Arc<Node<'a>>, Error> {
        let sweep = self.sweep;
        let (child, source) = match self.matched(position) {
            Some((old, event)) if self.is_same(old, event) => (Arc::clone(old), Source::Shared),
            matched => self.find(position, matched, neighbour)?,
        };
        let before = sum.last();
        self.add(&child, position, sum)?;
        self.images(position).try_for_each(|image| self.add(&child, image, sum))?;
        sweep.check_size(sum.last())?;
        if self.share.0 > 0 {
            let (share, cells) = (self.share.1, sum.last() - before);
            match source {
                Source::Reported => sweep.report(0, cells - child.total.cells[0])?,
                _ => sweep.report(share, cells)?,
            }
        }
        // Nothing is derived from a stack over the origin.
        if self.is_root() {
            if self.has_parts() {
                sweep.progress.finish_part();
            }
            if sum.terms() >= SETTLED.count() || !sweep.store.has_room() {
                sum.settle()?;
            }
        } else if source == Source::Shared || child.children.is_empty() || sweep.store.has_room() {
            *slot = Some(Arc::clone(&child));
        } else {
            sum.settle()?;
        }
        Ok(child)
    }

    #[inline]
    fn add(&self, child: &Arc<Node<'a>>, position: usize, sum: &mut Sum<'a>) -> Result<(), Error> {
        if let Some(&signs) = self.signs.get(position) {
            sum.add_term(child, Key::of_cell(signs, position));
        }
        sum.add(&child.total)
    }

    #[inline]
    fn is_same(&self, old: &Node, event: &Event) -> bool {
        event.reach & self.above == 0 && !old.total.needs_point
    }

    /// Takes the event whose effects end the lowest.
    fn find(
        &self,
        position: usize,
        matched: Option<(&Arc<Node<'a>>, &Event)>,
        neighbour: Option<(&Arc<Node<'a>>, usize)>,
    ) -> Result<(Arc<Node<'a>>, Source), Error> {
        let (sweep, frame) = (self.sweep, self.frame);
        let between = neighbour.map(|(_, place)| self.shape.sections.get(place.min(position) / 2));
        let between = between.filter(|members| !members.iter().any(|member| member.is_mark()));
        let factors: SmallVec<[u32; 8]> = between.into_iter().flatten().map(|m| m.factor).collect();
        let event = Event::new(&sweep.effects, frame.level, &factors, position % 2 == 1);
        let beside = between.and(neighbour).map(|(node, _)| (node, &event));
        let from =
            beside.into_iter().chain(matched).min_by_key(|(_, event)| event.reach & self.above);
        if let Some((old, _)) = from.filter(|(old, event)| self.is_same(old, event)) {
            return Ok((Arc::clone(old), Source::New));
        }
        if sweep.has_failed.load(Relaxed) {
            return Err(Error::Cancelled);
        }
        let reports = self.share.1 >= LEAST_SHARE && self.above.count_ones() > 1;
        let site = Site { frame, shape: self.shape, position };
        let from = from.map(|(old, event)| (&**old, event));
        let child = sweep.over(Some(site), from, if reports { self.share.1 } else { 0 });
        let child = child.inspect_err(|_| sweep.has_failed.store(true, Relaxed))?;
        Ok((child, if reports { Source::Reported } else { Source::New }))
    }
}

/// Where a subtree has come from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Source {
    /// The model holds it already.
    Shared,
    New,
    /// It is new, and has reported its own progress.
    Reported,
}
