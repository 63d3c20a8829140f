//! A polynomial with its coefficients rounded, and its real roots on lines.

use std::array;
use std::cell::Cell;

use smallvec::{SmallVec, smallvec};

use super::lanes::{LANES, Lanes, mean, positions, powers, root_counts, sign_changes};
use crate::algebra::gcd;
use crate::flint::{Exponents, Stop, checkpoint};
use crate::formula::Variable;
use crate::projection::Polynomial;

/// Where lines are put on each side of zero, the most telling places first. None is a simple
/// fraction, since that is where problems have their special points.
pub(super) const GRID: [f64; LANES / 2] = [
    2903.7, 0.4713, 1.3717, 3.3119, 0.1103, 13.037, 0.8311, 2.1307, 0.0031, 5.3171, 131.71, 0.2609,
    8.1913, 31.793, 0.0293, 1.0e7,
];

/// The whole grid, in ascending order.
const ASCENDING: Lanes = {
    let mut sorted = [0.0; LANES];
    let mut i = 0;
    while i < GRID.len() {
        let (mut rank, mut j) = (0, 0);
        while j < GRID.len() {
            rank += (GRID[j] < GRID[i]) as usize;
            j += 1;
        }
        (sorted[LANES / 2 + rank], sorted[LANES / 2 - 1 - rank]) = (GRID[i], -GRID[i]);
        i += 1;
    }
    sorted
};

/// What is known of a polynomial's coefficients in one variable.
#[derive(Clone, Copy, Default)]
pub(super) struct Lead {
    /// The terms and the total degree of the leading one.
    pub terms: usize,
    pub degree: usize,
    /// As bits, the powers that have a term with another variable, and those with one without.
    mixed: u64,
    pure: u64,
}

impl Lead {
    /// Whether no coefficient is a constant other than zero.
    pub(super) fn may_vanish(self) -> bool {
        self.pure & !self.mixed == 0
    }
}

pub(super) struct Sketch {
    poly: Polynomial,
    terms: Vec<(f64, Exponents)>,
    pub variables: SmallVec<[Variable; 4]>,
    /// The same as bits. All from the 64th on share one.
    pub support: u64,
    /// For each variable.
    leads: SmallVec<[Lead; 8]>,
    /// For each variable, the greatest common divisor of its exponents.
    pub strides: SmallVec<[usize; 8]>,
    /// The least and the greatest total degree of a term.
    pub totals: (usize, usize),
    /// The size of the greatest coefficient, in words.
    pub words: f64,
    /// The real roots that a search on the grid finds, if there is only one variable.
    pub roots: SmallVec<[f64; 4]>,
    /// For each variable, the result of `mean_roots` once it is known.
    means: SmallVec<[Cell<Option<f64>>; 4]>,
}

/// 2ᵉ for an e ≤ 0; zero if that is too small.
fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((1023 + exponent).max(0) as u64) << 52)
}

impl Sketch {
    pub(super) fn new(poly: &Polynomial) -> Self {
        let (height, size) = (poly.poly().height(), poly.poly().ring().size());
        let mut sketch = Self {
            poly: poly.clone(),
            terms: Vec::with_capacity(poly.poly().term_count()),
            variables: (0..size).map(Variable).filter(|&v| poly.degree(v) > 0).collect(),
            support: 0,
            leads: smallvec![Lead::default(); size],
            strides: smallvec![0; size],
            totals: (usize::MAX, 0),
            words: height as f64 / 64.0,
            roots: SmallVec::new(),
            means: smallvec![Cell::new(None); size],
        };
        for (integer, exponents) in poly.poly().terms() {
            let total = exponents.iter().sum::<u64>() as usize;
            sketch.totals = (total.min(sketch.totals.0), total.max(sketch.totals.1));
            for &variable in &sketch.variables {
                let (stride, exponent) =
                    (&mut sketch.strides[variable.0], exponents[variable.0] as usize);
                if *stride != 1 {
                    *stride = gcd(*stride, exponent);
                }
                let lead = &mut sketch.leads[variable.0];
                *if exponent < total { &mut lead.mixed } else { &mut lead.pure } |=
                    1 << exponent.min(63);
                if exponent == poly.degree(variable) {
                    (lead.terms, lead.degree) = (lead.terms + 1, lead.degree.max(total - exponent));
                }
            }
            let (fraction, exponent) = integer.to_f64_and_exponent();
            let scale = power_of_two((exponent - height as i64).min(0));
            sketch.terms.push((fraction * scale, exponents));
        }
        sketch.support = sketch.variables.iter().fold(0, |all, v| all | 1 << v.0.min(63));
        if let [variable] = sketch.variables[..] {
            sketch.roots = sketch.search_roots(variable);
        }
        sketch
    }

    pub(super) fn degree(&self, variable: Variable) -> usize {
        self.poly.degree(variable)
    }

    pub(super) fn lead(&self, variable: Variable) -> Lead {
        self.leads[variable.0]
    }

    pub(super) fn term_count(&self) -> usize {
        self.terms.len()
    }

    fn search_roots(&self, variable: Variable) -> SmallVec<[f64; 4]> {
        let mut dense: SmallVec<[f64; 16]> = smallvec![0.0; self.degree(variable) + 1];
        self.terms.iter().for_each(|(c, exponents)| dense[exponents[variable.0] as usize] = *c);
        if let [constant, lead] = dense[..] {
            return [-constant / lead].into_iter().filter(|root| root.is_finite()).collect();
        }
        let changes = |points: &Lanes| {
            let step = |sum: Lanes, c: &f64| array::from_fn(|i| sum[i] * points[i] + c);
            positions(sign_changes(&dense.iter().rev().fold([0.0; LANES], step)))
        };
        let narrow = |mut low: f64, mut high: f64| {
            for _ in 0..4 {
                let width = (high - low) / (LANES - 1) as f64;
                let points = array::from_fn(|i| low + width * i as f64);
                let Some(i) = changes(&points).next() else { break };
                (low, high) = (points[i], points[i + 1]);
            }
            low.midpoint(high)
        };
        changes(&ASCENDING).map(|i| narrow(ASCENDING[i], ASCENDING[i + 1])).collect()
    }

    /// The coefficients in `main` on each line. `powers` gives those of the other coordinates.
    pub(super) fn on_lines<'a>(
        &self,
        main: Variable,
        powers: impl Fn(Variable) -> &'a [Lanes],
    ) -> Vec<Lanes> {
        let mut rows = vec![[0.0; LANES]; self.degree(main) + 1];
        for (coefficient, exponents) in &self.terms {
            let mut term = [*coefficient; LANES];
            for &other in self.variables.iter().filter(|&&v| v != main && exponents[v.0] > 0) {
                let power = &powers(other)[exponents[other.0] as usize];
                (0..LANES).for_each(|i| term[i] *= power[i]);
            }
            let row = &mut rows[exponents[main.0] as usize];
            (0..LANES).for_each(|i| row[i] += term[i]);
        }
        rows
    }

    /// The mean number of real roots on lines along a variable that are scattered through space.
    pub(super) fn mean_roots(&self, main: Variable) -> Result<f64, Stop> {
        let known = &self.means[main.0];
        let mean = known.get().map_or_else(|| self.mean_roots_at(main, scattered), Ok)?;
        known.set(Some(mean));
        Ok(mean)
    }

    /// The same for lines in the hyperplanes on which another variable has some values.
    pub(super) fn mean_roots_within(
        &self,
        main: Variable,
        fixed: Variable,
        values: &[f64],
    ) -> Result<f64, Stop> {
        let cycle = || array::from_fn(|i| values[i % values.len()]);
        self.mean_roots_at(main, |v| if v == fixed { cycle() } else { scattered(v) })
    }

    fn mean_roots_at(
        &self,
        main: Variable,
        coordinate: impl Fn(Variable) -> Lanes,
    ) -> Result<f64, Stop> {
        Ok(match self.degree(main) {
            degree @ (0 | 1) => degree as f64,
            _ if self.variables.len() == 1 => self.roots.len() as f64,
            _ => {
                checkpoint()?;
                let others = self.variables.iter().filter(|&&v| v != main);
                let table: SmallVec<[_; 4]> =
                    others.map(|&v| (v, powers(&coordinate(v), self.degree(v)))).collect();
                let of = |v| &table.iter().find(|(own, _)| *own == v).expect("it is listed").1[..];
                mean(&root_counts(&self.on_lines(main, of)))
            }
        })
    }
}

/// Values of a coordinate, half of them within about ±1, in an order of the variable's own.
fn scattered(Variable(v): Variable) -> Lanes {
    let step = [1, 13, 7, 23, 5, 11, 27, 9][v % 8];
    array::from_fn(|i| {
        let t = (((i * step + 5 * v) % LANES) as f64 + 0.47) / (LANES / 2) as f64 - 1.0;
        1.3 * t / (1.03 - t * t)
    })
}
