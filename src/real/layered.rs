//! Polynomials arranged by a variable ordering, with the algebra that all points share.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use once_cell::race::OnceBox;
use once_cell::sync::OnceCell;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::batch::Batch;
use super::dense::Dense;
use super::horner::{Horner, Values};
use super::interval::Interval;
use super::tier::{Rung, Tier};
use crate::algebra::{Parallelism, Work, principal_coefficient};
use crate::flint::{Exponents, Poly, Stop};

/// The place of a variable in an ordering. Level 0 is the base, which is projected last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Level(pub usize);

/// Real space with its coordinates in the order of lifting.
#[derive(Debug)]
pub(crate) struct Space {
    variables: Vec<usize>,
}

impl Space {
    /// Takes the ring's variable for each level.
    pub(crate) fn new(variables: Vec<usize>) -> Arc<Self> {
        Arc::new(Self { variables })
    }

    pub(crate) fn dimension(&self) -> usize {
        self.variables.len()
    }

    pub(crate) fn variable(&self, level: Level) -> usize {
        self.variables[level.0]
    }
}

/// A polynomial that is derived from a layered one, and kept with it.
#[derive(PartialEq, Eq, Hash)]
enum Derived {
    Derivative(Level),
    Core { low: usize, high: usize, stride: usize },
    Principal { other: u64, j: usize },
}

type Slot = OnceCell<Arc<Layered>>;

/// A polynomial as a univariate one in its main variable, the one of the highest level.
///
/// The locks come first. So the fields that all threads read share no cache line with the counts of
/// an `Arc`, which all threads write.
#[repr(C)]
pub(crate) struct Layered {
    derived: Mutex<FxHashMap<Derived, Arc<Slot>>>,
    divisors: Mutex<FxHashMap<u64, bool>>,
    id: u64,
    poly: Arc<Poly>,
    space: Arc<Space>,
    /// The levels of the variables that occur, ascending.
    levels: SmallVec<[Level; 8]>,
    coefficients: Vec<Horner>,
    batch: OnceBox<Batch>,
    irreducible: bool,
    /// The ids of some divisors, which threads can read without the lock.
    recent_divisors: [AtomicU64; 4],
    /// These are asked for too often to take a lock.
    exact_coefficients: OnceBox<Box<[Slot]>>,
}

impl Layered {
    pub(crate) fn new(poly: Poly, space: &Arc<Space>) -> Arc<Self> {
        Self::build(poly.into(), space, false)
    }

    /// For a polynomial that is known to be irreducible.
    pub(crate) fn irreducible(poly: impl Into<Arc<Poly>>, space: &Arc<Space>) -> Arc<Self> {
        Self::build(poly.into(), space, true)
    }

    fn build(poly: Arc<Poly>, space: &Arc<Space>, irreducible: bool) -> Arc<Self> {
        static NEXT_ID: AtomicU64 = AtomicU64::new(1);
        let degrees = poly.degrees();
        let occurs = |level: &Level| degrees[space.variable(*level)] > 0;
        let levels: SmallVec<_> = (0..space.dimension()).map(Level).filter(occurs).collect();
        let by_level = |e: Exponents| space.variables.iter().map(|&v| e[v]).collect::<Exponents>();
        let mut terms: Vec<_> = poly.terms().map(|(n, e)| (n, by_level(e))).collect();
        terms.sort_by_cached_key(|(_, e)| Reverse(e.iter().rev().copied().collect::<Exponents>()));
        let coefficients = match levels.last() {
            None => vec![Horner::new(&terms, 0)],
            Some(&Level(main)) => {
                let mut all: Vec<_> = (0..=terms[0].1[main]).map(|_| Horner::new(&[], 0)).collect();
                for group in terms.chunk_by(|a, b| a.1[main] == b.1[main]) {
                    all[group[0].1[main] as usize] = Horner::new(group, main);
                }
                all
            }
        };
        Arc::new(Self {
            id: NEXT_ID.fetch_add(1, Ordering::Relaxed),
            poly,
            space: Arc::clone(space),
            levels,
            coefficients,
            batch: OnceBox::new(),
            irreducible,
            recent_divisors: Default::default(),
            exact_coefficients: OnceBox::new(),
            derived: Mutex::default(),
            divisors: Mutex::default(),
        })
    }

    pub(crate) fn poly(&self) -> &Poly {
        &self.poly
    }

    pub(crate) fn space(&self) -> &Arc<Space> {
        &self.space
    }

    pub(crate) fn levels(&self) -> &[Level] {
        &self.levels
    }

    /// The level of the main variable; none for a constant.
    pub(crate) fn level(&self) -> Option<Level> {
        self.levels.last().copied()
    }

    /// The levels that occur in the coefficients.
    pub(crate) fn lower_levels(&self) -> &[Level] {
        self.levels.split_last().map_or(&[], |(_, lower)| lower)
    }

    pub(super) fn main_variable(&self) -> usize {
        self.space.variable(self.level().expect("the polynomial is not constant"))
    }

    /// The degree in the main variable.
    pub(crate) fn degree(&self) -> usize {
        self.coefficients.len() - 1
    }

    /// Whether this is the minimal polynomial of its roots.
    pub(super) fn is_minimal(&self) -> bool {
        self.irreducible && self.levels.len() == 1
    }

    pub(super) fn nested_coefficients(&self) -> &[Horner] {
        &self.coefficients
    }

    /// The coefficients at a point. Only a factor meets enough points to repay a batch.
    pub(super) fn intervals(&self, values: &Values<Interval>) -> Dense<Interval> {
        if self.irreducible && self.levels.len() > 1 {
            let batch = self.batch.get_or_init(|| Box::new(Batch::new(&self.coefficients)));
            return batch.evaluate(&self.coefficients, values);
        }
        self.coefficients.iter().map(|c| c.evaluate(values, Rung::FIRST)).collect()
    }

    pub(super) fn evaluate<T: Tier>(&self, values: &Values<T>, rung: Rung) -> T {
        let (lead, rest) = self.coefficients.split_last().expect("there is a coefficient");
        let mut sum = lead.evaluate(values, rung);
        if let Some(x) = self.level().and_then(|level| values[level.0]) {
            for coefficient in rest.iter().rev() {
                sum.mul_assign(x, rung);
                sum.add_assign(&coefficient.evaluate(values, rung), rung);
            }
        }
        sum
    }

    fn derive(
        &self,
        key: Derived,
        compute: impl FnOnce() -> Result<Poly, Stop>,
    ) -> Result<Arc<Self>, Stop> {
        let mut derived = self.derived.lock().unwrap_or_else(PoisonError::into_inner);
        let slot = Arc::clone(derived.entry(key).or_default());
        drop(derived);
        slot.get_or_try_init(|| Ok(Self::new(compute()?, &self.space))).cloned()
    }

    pub(crate) fn coefficient(&self, power: usize) -> Result<&Arc<Self>, Stop> {
        let empty = || Box::new(self.coefficients.iter().map(|_| Slot::new()).collect());
        self.exact_coefficients.get_or_init(empty)[power].get_or_try_init(|| {
            Ok(Self::new(self.poly.coefficient(self.main_variable(), power), &self.space))
        })
    }

    pub(crate) fn derivative(&self, level: Level) -> Result<Arc<Self>, Stop> {
        let compute = || Ok(self.poly.derivative(self.space.variable(level)));
        self.derive(Derived::Derivative(level), compute)
    }

    /// `Σ c(low + k·stride)·xᵏ`, over the coefficients c from `low` to `high`.
    pub(super) fn core(
        self: &Arc<Self>,
        low: usize,
        high: usize,
        stride: usize,
    ) -> Result<Arc<Self>, Stop> {
        if (low, high, stride) == (0, self.degree(), 1) {
            return Ok(Arc::clone(self));
        }
        let new = |power| (low..=high).contains(&power).then(|| (power - low) / stride);
        let compute = || Ok(self.poly.with_powers(self.main_variable(), new));
        self.derive(Derived::Core { low, high, stride }, compute)
    }

    /// `psc_j` of two polynomials with the same main variable.
    pub(super) fn principal(&self, other: &Self, j: usize) -> Result<Arc<Self>, Stop> {
        // The younger one keeps it, so what serves only one point goes away with that point.
        let (young, old) = if self.id > other.id { (self, other) } else { (other, self) };
        young.derive(Derived::Principal { other: old.id, j }, || {
            let (variable, work) = (self.main_variable(), Work::unlimited());
            principal_coefficient(
                &self.poly,
                &other.poly,
                variable,
                j,
                Parallelism::Forbidden,
                &work,
            )
            .map(|poly| poly.primitive())
        })
    }

    /// For primitive polynomials that live as long as the decomposition.
    pub(super) fn has_divisor_among<'a>(
        &self,
        mut others: impl Iterator<Item = &'a Arc<Self>> + Clone,
    ) -> bool {
        let slot = |other: &Self| &self.recent_divisors[other.id as usize % 4];
        if others.clone().any(|other| slot(other).load(Ordering::Relaxed) == other.id) {
            return true;
        }
        let found = others.find(|other| self.is_multiple_of(other));
        found.inspect(|other| slot(other).store(other.id, Ordering::Relaxed)).is_some()
    }

    fn is_multiple_of(&self, divisor: &Self) -> bool {
        let memo = || self.divisors.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&known) = memo().get(&divisor.id) {
            return known;
        }
        let answer = self.poly.divide(&divisor.poly).is_some();
        memo().insert(divisor.id, answer);
        answer
    }
}
