//! Sample points: chains of coordinates, each exact and each with enclosures on demand.

use std::slice;
use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::horner::Values;
use super::interval::Interval;
use super::layered::{Layered, Level};
use super::root::Root;
use super::tier::{Ladder, Rung, Tier};
use crate::flint::{Ball, Rational, Stop};
use crate::tuning::Knob;

/// An interval with fewer correct bits than this is tightened before anything is built on it.
const USEFUL_BITS: Knob = Knob::new("useful-bits", 36, 64);

#[derive(Clone)]
pub(crate) enum Coordinate {
    Rational(Rational),
    Root(Root),
}

struct Link {
    below: SamplePoint,
    level: Level,
    coordinate: Coordinate,
    interval: Interval,
    /// The enclosures of a rational. A root keeps its own.
    balls: Ladder<Ball>,
    /// Further polynomials of this level that are known to vanish here.
    vanishing: SmallVec<[Arc<Layered>; 2]>,
}

/// A point of the first few levels. The default is the point of no coordinates.
#[derive(Clone, Default)]
pub(crate) struct SamplePoint(Option<Arc<Link>>);

impl SamplePoint {
    pub(crate) fn len(&self) -> usize {
        self.0.as_ref().map_or(0, |link| link.level.0 + 1)
    }

    fn push(
        &self,
        coordinate: Coordinate,
        interval: Interval,
        vanishing: SmallVec<[Arc<Layered>; 2]>,
    ) -> Self {
        let (below, level, balls) = (self.clone(), Level(self.len()), Ladder::default());
        Self(Some(Arc::new(Link { below, level, coordinate, interval, balls, vanishing })))
    }

    pub(crate) fn with_rational(&self, value: Rational) -> Self {
        let interval = Interval::from_rational(&value);
        self.push(Coordinate::Rational(value), interval, SmallVec::new())
    }

    /// The root must lie over this point, or over a prefix of it.
    pub(crate) fn with_root(
        &self,
        root: Root,
        also_vanishing: SmallVec<[Arc<Layered>; 2]>,
    ) -> Result<Self, Stop> {
        let mut interval = root.interval();
        if interval.accuracy() < (USEFUL_BITS.get() as i64) && !interval.is_exact_zero() {
            interval = root.ball(Rung::FIRST)?.to_interval();
        }
        Ok(self.push(Coordinate::Root(root), interval, also_vanishing))
    }

    /// The point with zeros for the missing coordinates below a level.
    pub(crate) fn padded(&self, level: Level) -> Self {
        (self.len()..level.0).fold(self.clone(), |point, _| point.with_rational(0.into()))
    }

    fn links(&self) -> impl Iterator<Item = &Link> {
        std::iter::successors(self.0.as_deref(), |link| link.below.0.as_deref())
    }

    fn link(&self, level: Level) -> &Link {
        self.links().find(|link| link.level == level).expect("the point reaches the level")
    }

    pub(crate) fn coordinate(&self, level: Level) -> &Coordinate {
        &self.link(level).coordinate
    }

    /// The coordinates below a level.
    pub(crate) fn below(&self, level: Level) -> &Self {
        if level.0 == self.len() { self } else { &self.link(level).below }
    }

    /// The polynomials of a level that are known to vanish here.
    pub(super) fn vanishing(&self, level: Level) -> impl Iterator<Item = &Arc<Layered>> + Clone {
        let link = self.link(level);
        let defining = match &link.coordinate {
            Coordinate::Root(root) => Some(root.polynomial()),
            Coordinate::Rational(_) => None,
        };
        defining.into_iter().chain(&link.vanishing)
    }

    /// Enclosures of the coordinates of some levels, which ascend.
    #[inline]
    pub(super) fn values<T: Tier>(
        &self,
        levels: &[Level],
        rung: Rung,
    ) -> Result<Values<'_, T>, Stop> {
        let mut values: Values<T> = smallvec![None; levels.last().map_or(0, |level| level.0 + 1)];
        let mut links = self.links();
        for level in levels.iter().rev() {
            let link =
                links.find(|link| link.level == *level).expect("the point reaches the level");
            let ball = || link.ball(rung).map(slice::from_ref);
            values[level.0] = T::choose(|| slice::from_ref(&link.interval), ball)?.first();
        }
        Ok(values)
    }

    /// A coordinate within one unit in the last place; infinite if it is too large.
    pub(crate) fn approximate(&self, level: Level) -> Result<f64, Stop> {
        match self.coordinate(level) {
            Coordinate::Rational(value) => Ok(value.to_f64()),
            Coordinate::Root(root) => Ok(root.ball(Rung::FIRST)?.to_f64_with_error().0),
        }
    }

    /// Two rationals around a coordinate, at most 2^−`bits` apart.
    pub(crate) fn enclose(&self, level: Level, bits: u32) -> Result<(Rational, Rational), Stop> {
        let root = match self.coordinate(level) {
            Coordinate::Rational(value) => return Ok((value.clone(), value.clone())),
            Coordinate::Root(root) => root,
        };
        let width = Rational::from(1).mul_2exp(-i64::from(bits));
        let mut rung = Rung::FIRST;
        loop {
            let (low, high) = root.ball(rung)?.ends(rung.bits());
            let (low, high) = (low.midpoint_rational(), high.midpoint_rational());
            if &high - &low <= width {
                return Ok((low, high));
            }
            rung = rung.up()?;
        }
    }

    /// A coordinate's value, if it is rational by construction or over rational coordinates.
    pub(crate) fn rational(&self, level: Level) -> Result<Option<&Rational>, Stop> {
        match self.coordinate(level) {
            Coordinate::Rational(value) => Ok(Some(value)),
            Coordinate::Root(root) => root.rational(),
        }
    }

    /// As [`Self::rational`], but only where that needs no polynomial above degree two factored.
    pub(crate) fn plain_rational(&self, level: Level) -> Result<Option<&Rational>, Stop> {
        if let Coordinate::Root(root) = self.coordinate(level)
            && !root.interval().is_exact_zero()
        {
            if root.set.fibre.high - root.set.fibre.low > 2 {
                return Ok(None);
            }
            for &lower in root.polynomial().lower_levels() {
                if self.plain_rational(lower)?.is_none() {
                    return Ok(None);
                }
            }
        }
        self.rational(level)
    }
}

impl Link {
    fn ball(&self, rung: Rung) -> Result<&Ball, Stop> {
        match &self.coordinate {
            Coordinate::Root(root) => root.ball(rung),
            Coordinate::Rational(value) => {
                self.balls.get(rung, || Ok(Ball::from_rational(value, rung.bits())))
            }
        }
    }
}
